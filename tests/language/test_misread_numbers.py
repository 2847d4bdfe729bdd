"""Angles, steps in degrees, speeds and lists that are read in another way than was meant."""

import math
import re

import pytest
from language.test_unit_slips import LETS, PART, codes, warnings

import fcgl
from support import MPA, life, paris_life, run

OWN = f"""{LETS}
let tilt = 60
let slope = 60 deg
let k = 2 MPa/K
let hot = 70 degC
let cold = 30 degC
let thermal = fn(T) => k * T
let from_cold = fn(T) => k * T - k * cold
let at_hot = k * hot
let at_cold = k * cold
"""


@pytest.mark.parametrize(
    ("stress", "code"),
    [
        ("150 MPa * cos(40)^2", "angle-unit"),
        ("150 MPa * abs(sin(-22.5))", "angle-unit"),
        ("150 MPa * cos(2 * tilt)", "angle-unit"),
        ("30 MPa * abs(tan(5))", "angle-unit"),
        ("150 MPa * max(sin([0, 15, 75]))", "angle-unit"),
        ("150 MPa * sin(90 - slope)", "angle-unit"),
        ("150 MPa * cos(slope * pi / 180)", "angle-unit"),
        ("90 MPa / 40 degC * (hot - cold)", "absolute-temperature"),
        ("90 MPa * (hot - cold) / 40 degC", "absolute-temperature"),
        ("120 MPa / 50 degC * 40 K", "absolute-temperature"),
        ("120 MPa * 40 delta_degC / 50 degC", "absolute-temperature"),
        ("72 delta_degF * (120 MPa / 90 degF)", "absolute-temperature"),
        ("(hot - cold) * (90 MPa / 100 °F)", "absolute-temperature"),
        ("200 GPa * (1e-3 / 100 degC) * abs(cold - hot)", "absolute-temperature"),
        ("9 kN / 40 degC / 100 mm^2 * (hot - cold)", "absolute-temperature"),
        ("k * hot + k * cold", "absolute-temperature"),
        ("k * hot - 1.5 MPa/K * cold", "absolute-temperature"),
        ("2 * at_hot - at_cold", "absolute-temperature"),
        ("at_hot - 600 MPa", "absolute-temperature"),
        ("at_hot - at_cold + k * room / 9", "absolute-temperature"),
        ("max(k * room, 0 MPa) / 9 + at_hot - at_cold", "absolute-temperature"),
        ("rho * (60 Hz * 0.9 m)^2", "angular-speed"),
        ("rho * 60 cycles/s * shaft * 1 m^2", "angular-speed"),
        ("20 MPa + 2 kg * 0.3 m * (3600 / 1 min)^2 / 90 mm^2", "angular-speed"),
        ("rho * (0.06 kHz)^2 * pi * 1 m^2", "angular-speed"),
    ],
)
def test_a_slip_warns(stress, code):
    assert set(codes("load.max", stress, OWN)) == {code}


@pytest.mark.parametrize(
    ("stress", "megapascals"),
    [
        ("180 MPa * cos(slope)", 90),
        ("180 MPa * cos(tilt * pi / 180)", 90),
        ("180 MPa * cos(tilt * 1 deg)", 90),
        ("180 MPa * sin(pi / 2 - slope)", 90),
        ("90 MPa * sin(pi * slope / 120 deg)", 90),
        ("90 MPa * sin(2)", 90 * math.sin(2)),
        ("90 MPa * sin(8 rad)", 90 * math.sin(8)),
        ("90 MPa * max(cos(linspace(0, 4 * pi, 9)))", 90),
        ("90 MPa / 40 delta_degC * (hot - cold)", 90),
        ("120 MPa / 50 delta_degC * 40 K", 96),
        ("120 MPa / 50 degC * 300 K", 120 * 300 / 323.15),
        ("700 MPa / 20 degC * 40 K", 28_000 / 293.15),
        ("90 MPa / 313.15 K * (hot - cold) * 9", 9 * 3600 / 313.15),
        ("700 MPa / cold * (hot - cold)", 28_000 / 303.15),
        ("700 MPa * (hot - cold) / room", 28_000 / 293.15),
        ("700 MPa / 0 degC * (hot - cold)", 28_000 / 273.15),
        ("700 MPa / cold * 40 K", 28_000 / 303.15),
        (
            "50 MPa * exp(900 K * (hot - cold) / 40 degC / 50 degC)",
            50 * math.exp(36e3 / 313.15 / 323.15),
        ),
        ("k * hot - k * cold", 80),
        ("10 MPa + k * hot - 86 degF * k", 90),
        ("k * 343.15 K - k * cold", 80),
        ("-(k * cold) + k * hot", 80),
        ("1e-5 K^-1 * hot * 200 GPa - 1e-5 K^-1 * cold * 200 GPa", 80),
        ("thermal(hot) - thermal(cold)", 80),
        ("from_cold(hot)", 80),
        ("at_hot - at_cold", 80),
        ("rho * (2 * pi * 50 Hz * 0.3 m)^2", 7800 * (30 * math.pi) ** 2 / MPA),
        ("rho * (2 * pi * 3000 / 1 min * 0.3 m)^2", 7800 * (30 * math.pi) ** 2 / MPA),
        ("rho * (360 deg * 50 Hz * 0.3 m)^2", 7800 * (30 * math.pi) ** 2 / MPA),
        ("4 * 9.87 * rho * (50 Hz * 0.3 m)^2", 39.48 * 7800 * 225 / MPA),
        ("rho * (500 / 1 s * 0.2 m)^2", 78),
        ("rho * (500 s^-1 * 0.2 m)^2", 78),
        ("rho * (6000 m / 1 min)^2", 78),
        ("80 MPa * (60 Hz / shaft)^2", 115.2),
        ("0.03 MPa/Hz^2 * (50 Hz)^2", 75),
    ],
)
def test_a_right_use_has_its_value_and_is_quiet(stress, megapascals):
    result = run(f"{OWN}{PART}scenario t = s {{ load.max = {stress} }}")["t"]
    assert result.cycles == pytest.approx(paris_life(stress=megapascals), rel=1e-6)
    assert not result.warnings


def test_the_file_warns_of_terms_only_until_their_sum_drops_the_zero():
    assert len(fcgl.loads(OWN).warnings) == 2
    assert not fcgl.loads(f"{OWN}let swing = at_hot - at_cold").warnings


def test_the_zero_drops_out_of_a_traced_function_too():
    rate = "fn(dK, T) => 1e-11 m * (1 + 0.1 K^-1 * T - 0.1 K^-1 * 20 degC) * (dK / 1 MPa√m)^3"
    result = life(PART, law=f"formula {{ rate = {rate} }}", material="{ temperature = 50 degC }")
    assert result.cycles == pytest.approx(paris_life(C=4e-11), rel=1e-6)
    assert not result.warnings


def test_a_sweep_of_bare_angles_warns():
    text = f"""let tilt = 0{PART}analysis a = sweep {{
      scenario = s {{ load.max = 150 MPa * cos(tilt)^2 }}, vary = {{ tilt = [0, 15, 35] }} }}"""
    assert {warning.code for warning in run(text)["a"].warnings} == {"angle-unit"}


def record(values):
    return f"history {{ values = {values}, scale = 0.02 MPa }}"


@pytest.mark.parametrize(
    "values",
    ["[0, 4,500]", "[-1,250.5, 900]", "[0, 4500, 9, 4,000]", "[0,4,000]", "[10, 1,200,300]"],
)
def test_a_comma_in_a_number_warns(values):
    is_tiny = values == "[0,4,000]"
    assert codes("load", record(values)) == ["small-load"] * is_tiny + ["comma-in-number"]


@pytest.mark.parametrize(
    "values",
    ["[0,900,100,800]", "[0,900, 0,800]", "[10,900, 20,80]", "[10,900,\n20,800]", "[9, 1000,900]"],
)
def test_a_list_without_spaces_or_in_pairs_is_quiet(values):
    assert not codes("load", record(values))


def test_the_advice_for_thousands_gives_their_life():
    (warning,) = warnings("load", record("[0, 4,500]"))
    result = life(PART, load=record(f"[0, {re.search(r'as ([0-9_]+)', warning)[1]}]"))
    assert result.cycles == pytest.approx(paris_life(stress=90), rel=1e-6)
    assert not result.warnings


def test_an_override_gives_a_further_factor_through_the_old_one():
    text = f"""{PART}scenario t = s {{ load.max = 20 MPa, load.scale = 3 }}
    scenario u = t {{ load.scale = 1.5 * t.load.scale }}"""
    assert run(text)["u"].cycles == pytest.approx(paris_life(stress=90), rel=1e-6)
