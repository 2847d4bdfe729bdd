"""Valid uses of units that are most likely not meant, and the right ones beside them."""

import math
import re

import pytest

import fcgl
from support import MPA, PLATE, life, paris_life, refusal, run

LETS = """
let room = 20 degC
let gas = 8.314 J/(mol*K)
let omega = 500 rad/s
let shaft = 3000 rpm
let rho = 7800 kg/m^3
"""
# Without the `let K` of `PLATE`.
PART = PLATE.replace("let K = 1 MPa*m^0.5", "").replace("K_ref = K", "K_ref = 1 MPa*m^0.5")


def warnings(field, expression, lets=LETS):
    return run(f"{lets}{PART}scenario t = s {{ {field} = {expression} }}")["t"].warnings


def codes(field, expression, lets=LETS):
    return [warning.code for warning in warnings(field, expression, lets)]


def first(text):
    with pytest.raises(fcgl.Error) as caught:
        fcgl.loads(text)
    return caught.value.diagnostics[0]


@pytest.mark.parametrize(
    "stress",
    [
        *(f"200 GPa * (11e-6 / 1 {scale}) * 40 K" for scale in ("degC", "°C", "℃", "degF", "°F")),
        "2 MPa * (1.0 degC)^-1 * 40 K",
        "100 MPa * (400 K / 1 degF)",
        "2 MPa/K * 40 degC",
        "104 °F * 1 MPa/delta_degF",
        "200 GPa * (11e-6 K^-1 * 40 degC)",
        "200 GPa * 40 degC * (11e-6 / 1 K)",
        "2 MPa * 40 degC / 1 K",
        "80 MPa / (60 degC - room) * 40 degC",
        "80 MPa * (40 degC / (60 degC - room))",
        "2 kN/K * 40 degC / 1000 mm^2",
        "0.01 mm/K * 40 degC / 1 m * 200 GPa",
        "max(2 MPa/K * [10, 40] degC)",
        "-2 MPa/K * max(-40 degC, -50 degC) * -1",
        "50 MPa * 2^((320 K - 293 K) / 10 degC)",
    ],
)
def test_a_degree_taken_for_an_absolute_temperature_warns(stress):
    # Dividing by 274 K in place of 1 K also leaves a load that is too small to be meant.
    is_tiny = stress.endswith("* 40 K")
    assert codes("load.max", stress) == ["small-load"] * is_tiny + ["absolute-temperature"]


@pytest.mark.parametrize(
    ("stress", "megapascals"),
    [
        ("200 GPa * (11e-6 / 1 delta_degC) * 40 delta_degC", 88),
        ("200 GPa * (6e-6 / 1 delta_degF) * (150 degF - 70 degF)", 96),
        ("1 MPa/delta_degF * 40 K", 72),
        ("2 MPa/K * (60 degC - 293.15 K)", 80),
        ("0.4 MPa/K * (room - 77.15 K)", 86.4),
        ("1 MPa * ((40 degC - 0 degF) / 1 delta_degF)", 104),
        ("0.3 MPa * (room / 1 K)", 0.3 * 293.15),
        ("90 MPa * 60 degC / room", 90 * 333.15 / 293.15),
        ("90 MPa / room * 60 degC", 90 * 333.15 / 293.15),
        ("90 MPa / 293.15 K * 60 degC", 90 * 333.15 / 293.15),
        ("90 MPa * (1 / room * 60 degC)", 90 * 333.15 / 293.15),
        ("90 MPa * (room^-1 * 60 degC)", 90 * 333.15 / 293.15),
        ("40 mol * gas / 1 L * room", 40 * 8.314 * 293.15 / 1000),
        ("200 MPa * exp(-2 kJ/mol / (gas * room))", 200 * math.exp(-2000 / 8.314 / 293.15)),
        ("200 MPa * exp(-1 / (gas / 2 kJ/mol * room))", 200 * math.exp(-2000 / 8.314 / 293.15)),
        ("rho * (2 * pi * omega * 0.2 m)^2", 7800 * 100**2 / MPA),
        ("4 * pi^2 * rho * omega^2 * 0.04 m^2", 7800 * 100**2 / MPA),
        ("rho * (pi * 0.6 m * shaft)^2", 7800 * (30 * math.pi) ** 2 / MPA),
        ("39.48 * rho * shaft^2 * 0.1 m^2", 39.48 * 7800 * 250 / MPA),
        ("80 MPa * (omega / 400 rad/s)^2", 125),
        ("80 MPa * (shaft / 50 Hz)^2", 80),
        ("80 MPa / (50 Hz)^2 * shaft^2", 80),
        ("1e-5 MPa/rpm^2 * shaft^2", 90),
        ("50 kJ/s / (2 * pi * omega) / 1 cm^3", 100),
        ("90 MPa * sin(2 * pi * omega * 2 ms)", 90 * math.sin(1)),
        ("80 MPa * sin(90 deg) * pi / 3.14", 80 * math.pi / 3.14),
    ],
)
def test_a_right_use_has_its_value_and_is_quiet(stress, megapascals):
    result = run(f"{LETS}{PART}scenario t = s {{ load.max = {stress} }}")["t"]
    assert result.cycles == pytest.approx(paris_life(stress=megapascals), rel=1e-6)
    assert not result.warnings


def test_the_advice_for_a_formula_fitted_in_degrees_gives_its_life():
    def heated(reading):
        rate = f"fn(dK, T) => 1e-11 m * (1 + {reading} / 100) * (dK / 1 MPa*m^0.5)^3"
        return life(PART, law=f"formula {{ rate = {rate} }}", material="{ temperature = 300 °F }")

    (warning,) = heated("T / 1 °F").warnings
    result = heated(re.search(r"write (.*?),", warning)[1])
    assert not result.warnings
    assert result.cycles == pytest.approx(paris_life(C=4e-11), rel=1e-6)


def test_a_sweep_through_one_degree_is_quiet():
    text = f"""let T = 20 degC{PART}
    analysis a = sweep {{ scenario = s {{ load.max = 90 MPa * (280 K / T) }}
      vary = {{ T = [0, 1, 2] degC }} }}"""
    assert not run(text)["a"].warnings


@pytest.mark.parametrize("value", ["20 delta_degC", "20 * 1 delta_degC", "20 degC - 5 degC"])
def test_a_difference_is_no_temperature(value):
    assert "difference" in first(f"environment e {{ temperature = {value} }}").message


@pytest.mark.parametrize(
    "slip",
    [
        "70 degF + 9 degF",
        "2 * 9 °F",
        "1 MPa/degF",
        "1 MPa/F",
        "6e-6 / degF",
        "normal(70 degF, 9 degF)",
    ],
)
def test_a_difference_in_fahrenheit_is_not_advised_into_kelvin(slip):
    assert "delta_degF" in first(f"let x = {slip}").hint


def test_the_advice_on_temperatures_holds():
    hint = first("let x = ln(300 K)").hint
    readings = re.findall(r"T / 1 K|\(T - 0 \w+\) / 1 \w+", hint)
    checks = [f"check close({r}, {x})" for r, x in zip(readings, (373.15, 100, 212), strict=True)]
    back = re.search(r"from which (.*) gives", first("let x = 5 * 1 degF").hint)[1]
    assert run("\n".join(["let T = 100 degC\nlet x = 212", *checks, f"check {back} == T"])).passed


@pytest.mark.parametrize(
    ("field", "expression"),
    [
        ("load.frequency", "omega / (2 * pi)"),
        ("load.frequency", "omega / 2 / pi"),
        ("load.frequency", "omega / 6.283"),
        ("load.frequency", "0.159 * omega"),
        ("load.frequency", "1 / (2 * pi / omega)"),
        ("load.frequency", "omega / 1 Hz / (2 * pi) * 1 Hz"),
        ("load.frequency", "max([100, 200] rad/min / (2 * pi))"),
        ("load.frequency", "omega / 360 deg"),
        ("load.frequency", "shaft / 60"),
        ("load.frequency", "3000 cycles/min / 60"),
        ("load.frequency", "900 cycles/h / 3600"),
        ("load.max", "500 MPa * sin(omega * 2 ms)"),
        ("load.frequency", "1 / (60 / shaft)"),
        ("load.frequency", "2 * pi * 5 Hz"),
        ("load.frequency", "2 * pi * omega"),
        ("load.frequency", "500 rad / 1 s"),
        ("load.frequency", "500 rad·s⁻¹"),
        ("load.frequency", "where(2 * pi * 50 Hz > omega, 1 Hz, 2 Hz)"),
        ("load.frequency", "min(2 * pi * shaft, omega)"),
        ("until.cycles", "omega * 10 min / (2 * pi)"),
        ("load.max", "90 MPa / abs(1 - (2 * pi * 5 Hz / omega)^2)"),
        ("load.max", "rho * omega^2 * (0.2 m)^2"),
        ("load.max", "50 MPa + rho * (shaft * 0.2 m)^2"),
        ("load.max", "50 kJ/s / omega / 10 cm^3"),
        ("load.max", "rho * (2 * pi * shaft / 60 * 9 m)^2"),
    ],
)
def test_a_speed_that_is_converted_twice_or_not_at_all_warns(field, expression):
    assert set(codes(field, expression)) == {"angular-speed"}


@pytest.mark.parametrize(
    ("frequency", "hertz"),
    [
        ("omega", 500 / math.tau),
        ("3 * omega / 2", 750 / math.tau),
        ("shaft / 30", 50 / 30),
        ("60 * shaft", 3000),
        ("2 * pi * omega / (2 * pi)", 500 / math.tau),
        ("500 rad / 1 s / (2 * pi)", 500 / math.tau),
        ("sqrt(1 kN/m / 10 kg) / (2 * pi)", 10 / math.tau),
        ("20 m/s / (pi * 0.5 m)", 40 / math.pi),
        ("shaft * pi * 100 mm / 10 mm", 500 * math.pi),
        ("min(omega, shaft)", 50),
    ],
)
def test_a_right_frequency_has_its_value_and_is_quiet(frequency, hertz):
    result = life(LETS + PART, load__frequency=frequency)
    assert result.time == pytest.approx(paris_life() / hertz, rel=1e-6)
    assert not result.warnings


@pytest.mark.parametrize(
    ("let", "frequency", "mended", "hertz"),
    [
        ("day = 8 h", "90 cycles/day", "90 cycles / day", 90 / 28_800),
        ("day = 0.5 day", "90 / 2 day", "90 / (2 * day)", 90 / 86_400),
        ("year = 2000 h", "1e6 / 1 year", "1e6 / (1 * year)", 1e6 / 7.2e6),
        ("h = 45 min", "90 cycles/h", "90 cycles / h", 90 / 2700),
    ],
)
def test_a_let_that_is_passed_over_for_a_unit_warns(let, frequency, mended, hertz):
    text = f"let {let}{PART}"
    for found in (
        warnings("load.frequency", frequency, f"let {let}"),
        life(text, load__frequency=frequency).warnings,
    ):
        assert [warning.code for warning in found] == ["name-as-unit"]
    result = life(text, load__frequency=mended)
    assert result.time == pytest.approx(paris_life() / hertz, rel=1e-6)
    assert not result.warnings


def test_an_argument_that_is_passed_over_for_a_unit_warns():
    lets = "let often = fn(day) => 90 cycles/day"
    assert codes("load.frequency", "often(8 h)", lets) == ["name-as-unit"]


@pytest.mark.parametrize(
    ("lets", "field", "value"),
    [
        ("let m = 3", "law.m", "m"),
        ("let m = 3", "crack", "0.002 m"),
        ("let N = 50 kN", "load.max", "90 N/mm^2"),
        ("let h = 20 mm", "load.frequency", "90 cycles/h"),
        ("let h = 2 h\nlet often = 1 / h", "load.frequency", "90 cycles/h"),
        ("let day = 23.95 h", "load.frequency", "90 cycles/day"),
        ("let cycles = 1e5", "until.cycles", "2e5 cycles"),
        ("let hours = 100 h", "load.frequency", "90 / 2 hours"),
        ("let cycle = constant { max = 90 MPa, R = 0 }", "load", "cycle"),
        ("let day = s.result.cycles * 1 s", "load.frequency", "9 Hz"),
    ],
)
def test_a_name_beside_the_unit_that_was_meant_is_quiet(lets, field, value):
    assert not warnings(field, value, lets)


@pytest.mark.parametrize(
    ("lines", "name"),
    [
        ("let A = 100 mm^2\nscenario t = s { load.max = 10 kN/A }", "A"),
        ("let A = 100 mm^2\nlet stress = 10 kN/A\nscenario t = s { load.max = stress }", "A"),
        ("let L = 9 mm\nlet x = 1 MPa + 10 kN/L / 10 mm", "L"),
        ("let h = 2 mm\nscenario t = s { crack = 2 h }", "h"),
        ("let g = 9.81 m/s^2\nscenario t = s { load.max = 900 kg*g / 90 mm^2 }", "g"),
        ("let stress = fn(A) => 10 kN/A\nscenario t = s { load.max = stress(90 mm^2) }", "A"),
    ],
)
def test_an_error_names_the_name_that_was_read_as_a_unit(lines, name):
    assert re.match(f"`{name}` .* is read as a unit", first(PART + lines).hint)


def test_an_error_in_a_setting_names_it_too_and_its_advice_runs():
    text = "let A = 125 mm^2" + PART
    assert "`A` in `kN/A` is read as a unit" in refusal(life, text, load__max="10 kN/A")
    assert life(text, load__max="10 kN / A").cycles == pytest.approx(paris_life(stress=80))


def test_an_error_that_only_a_run_finds_names_it_too():
    fields = "load.max = 10 kN/A, crack = s.result.crack / 2"
    assert "read as a unit" in refusal(run, f"let A = 1 cm^2{PART}scenario t = s {{ {fields} }}")


@pytest.mark.parametrize("field", ["load.max = 5 kN", "crack = 1 MPa*m", "law.C = 1e-11 m^3"])
def test_an_error_of_another_cause_does_not_blame_the_name(field):
    text = f"let m = 3\nlet A = 1 mm^2\nlet x = 1 kN/A{PART}scenario t = s {{ {field} }}"
    assert "read as a unit" not in str(first(text))


@pytest.mark.parametrize(
    ("field", "advice"),
    [
        ("law.m = [8, 3]", "`table`"),
        ("law = [s.law, s.law]", "`table`"),
        ("load.max = [80, 90] MPa", "`spectrum`"),
        ("load = [s.load, s.load]", "`sequence`"),
        ("geometry = custom { Y = [1, 1.2] }", "`interpolate"),
        ("crack = [1, 2] mm", "`sweep`"),
        ("crack = uniform(1 mm, 2 mm)", "`monte_carlo`"),
    ],
)
def test_a_list_for_one_value_is_pointed_to_what_takes_it(field, advice):
    assert advice in first(f"{PART}scenario t = s {{ {field} }}").hint.partition(";")[0]


def test_the_advice_for_two_slopes_gives_the_life_of_both():
    bend = (6 / 100) ** 2 / math.pi
    steep = {"C": 1e-11 / 6**2, "m": 5.0}
    exact = paris_life(last=bend, **steep) + paris_life(first=bend)
    rates = f"[{steep['C']}, {1e-11 * 6**3}, {1e-11 * 50**3}] m/cycle"
    table = f"table {{ dK = [1, 6, 50] MPa*m^0.5, rate = {rates} }}"
    formula = (
        "formula { rate = fn(dK) => 1e-11 m * (dK / K)^3 * where(dK < 6 * K, (dK / K / 6)^2, 1) }"
    )
    for law in (table, formula):
        assert life(law=law).cycles == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize(
    ("unit", "advice"),
    [
        ("cps", "`Hz`"),
        ("rps", "`Hz`"),
        ("kpsi", "`ksi`"),
        ("Nm", "`N*m`"),
        ("KN", "`kN`"),
        ("hrs", "`hr`"),
        ("cylces", "`cycles`"),
        ("MHz", "1e6 Hz"),
        ("Mpsi", "1e6 psi"),
        ("mbar", "1e-3 bar"),
        ("kcycles", "1e3 cycles"),
        ("months", "30.44 day"),
        ("MPa/C", "`delta_degC`"),
    ],
)
def test_a_guess_at_an_unknown_unit_keeps_the_amount(unit, advice):
    assert advice in first(f"let x = 1 {unit}").hint


def test_a_guess_at_a_field_says_that_it_is_a_half():
    assert "half the length" in first("geometry g = surface_crack { length = 9 mm }").hint
