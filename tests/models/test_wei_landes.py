"""Wei and Landes's superposition, against integrals over one cycle."""

import math

import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from support import life, paris_life, refusal

WET = """
let u = 1 MPa*m^0.5
law dry = paris { C = 1e-11 m/cycle, m = 3, K_ref = u }
scenario s {
  geometry = k_control
  law      = wei_landes { inert = dry, velocity = 1e-6 m/s, K_iscc = 20 * u }
  load     = constant { max = 30 * u, min = 5 * u, frequency = 2 Hz }
  crack    = 1 mm
  until    = { crack = 11 mm }
}
"""
INERT = 1e-11 * 25**3
SQUARED = "fn(K) => 1e-9 m/s * (K / u)^2"
PLATE = {
    "geometry": "infinite_plate",
    "load": "constant { max = 200 MPa, R = 0, frequency = 2 Hz }",
}


def wet(**changes):
    return life(WET, **changes)


def corrosion(waveform, velocity, high=30.0, low=5.0):
    """Growth in a cycle of half a second, from the half that falls."""
    shape = {"sine": lambda x: (1 + math.cos(math.pi * x)) / 2, "triangle": lambda x: 1 - x}

    def K(x):
        return low + (high - low) * shape[waveform](x)

    if high <= 20:
        return 0.0
    if waveform == "square":
        return 0.25 * (velocity(high) + (velocity(low) if low > 20 else 0))
    crossing = 1 if low >= 20 else brentq(lambda x: K(x) - 20, 0, 1)
    return 0.5 * quad(lambda x: velocity(K(x)), 0, crossing)[0]


def near(value):
    return pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize("low", [5, 24, -10])
@pytest.mark.parametrize("waveform", ["sine", "triangle", "square"])
@pytest.mark.parametrize(
    ("text", "velocity"),
    [("1e-6 m/s", lambda K: 1e-6), (SQUARED, lambda K: 1e-9 * K**2)],
    ids=["plateau", "function"],
)
def test_the_velocity_is_integrated_over_the_wave(text, velocity, waveform, low):
    inert, added = 1e-11 * (30 - max(low, 0)) ** 3, corrosion(waveform, velocity, low=low)
    result = wet(law__velocity=text, load__waveform=f'"{waveform}"', load__min=f"{low} * u")
    assert result.cycles == near(0.01 / (inert + added))
    assert result.time == near(result.cycles / 2)
    assert result.details["environment_share"] == near(added / (inert + added))


def test_the_rising_share_of_a_triangle_does_not_matter():
    result = wet(load__waveform='"triangle"', load__rise="0.9")
    assert result.cycles == near(0.01 / (INERT + 1e-6 * 0.5 * 10 / 25))


def test_a_dwell_adds_time_at_the_peak():
    result = wet(law__velocity=SQUARED, load__dwell="3 s")
    added = corrosion("sine", lambda K: 1e-9 * K**2) + 3 * 1e-9 * 30**2
    assert result.cycles == near(0.01 / (INERT + added))
    assert result.time == near(3.5 * result.cycles)


def test_below_K_iscc_the_inert_law_is_left():
    result = wet(law__K_iscc="31 * u", load__dwell="3 s")
    assert result.cycles == near(0.01 / INERT)
    assert result.details["environment_share"] == 0


def test_K_iscc_comes_from_the_material():
    law = "wei_landes { inert = dry, velocity = 1e-6 m/s }"
    result = wet(law=law, material="{ K_iscc = 20 * u }")
    assert result.cycles == near(0.01 / (INERT + corrosion("sine", lambda K: 1e-6)))


def test_corrosion_goes_on_below_the_inert_threshold():
    result = wet(law__inert__threshold="26 * u")
    assert result.cycles == near(0.01 / corrosion("sine", lambda K: 1e-6))
    assert result.details["environment_share"] == near(1)


def test_a_crack_that_grows_through_K_iscc():
    def rates(a):
        K = 200 * math.sqrt(math.pi * a)
        return 1e-11 * K**3, corrosion("sine", lambda K: 1e-6, K, 0)

    onset = 0.01 / math.pi
    cycles = paris_life(1e-3, onset, 200) + quad(lambda a: 1 / sum(rates(a)), onset, 0.011)[0]
    share = quad(lambda a: rates(a)[1] / sum(rates(a)), onset, 0.011)[0] / 0.01
    result = wet(**PLATE)
    assert result.cycles == near(cycles)
    assert result.details["environment_share"] == pytest.approx(share, rel=1e-4)


@pytest.mark.parametrize(("velocity", "share"), [(1e-6, 1), (1e-7, 0)])
def test_max_takes_the_larger_term(velocity, share):
    result = wet(law__combine='"max"', law__velocity=f"{velocity} m/s")
    assert result.cycles == near(0.01 / max(INERT, corrosion("sine", lambda K: velocity)))
    assert result.details["environment_share"] == pytest.approx(share)


def test_a_hold_grows_the_crack_without_cycles():
    load = "hold { level = 400 MPa, duration = 1 day }"
    result = wet(geometry="infinite_plate", load=load, law__velocity=SQUARED)
    assert (result.status, result.cycles) == ("crack_limit", 0)
    assert result.time == near(math.log(11) / (1e-9 * 400**2 * math.pi))
    assert result.details["environment_share"] == near(1)


@pytest.mark.parametrize(("level", "growth"), [(30, 3.6e-3), (19, 0)])
def test_a_hold_that_ends(level, growth):
    result = wet(load=f"hold {{ level = {level} * u, duration = 1 h }}")
    assert result.status == "load_end"
    assert (result.time, result.crack) == (near(3600), near(1e-3 + growth))


def test_holds_between_cycles():
    load = """sequence { repeat = 20, steps = [
      constant { max = 30 * u, min = 5 * u, frequency = 2 Hz, cycles = 100 },
      hold { level = 25 * u, duration = 60 s },
    ] }"""
    result = wet(load=load)
    per_block = 100 * (INERT + corrosion("sine", lambda K: 1e-6)) + 60e-6
    assert result.status == "load_end"
    assert (result.time, result.crack) == (near(20 * 110), near(1e-3 + 20 * per_block))


def test_a_cyclic_load_needs_a_frequency():
    assert "frequency" in refusal(wet, load="constant { max = 30 * u, R = 0 }")


def test_the_inert_law_must_work_on_K():
    text = 'use "materials/mild_steel"' + WET
    assert "based on K" in refusal(life, text, law__inert="endo_linear")


def test_an_interaction_that_retards_stress_corrosion_warns():
    peak = "constant { max = 60 * u, R = 0, cycles = 1 }"
    dwells = "constant { max = 25 * u, R = 0, cycles = 100, dwell = 10 s }"
    load = f"sequence {{ frequency = 1 Hz, steps = [{peak}, {dwells}] }}"
    wheeler = "wheeler { exponent = 1.5, yield_strength = 400 MPa }"
    plain, retarded = life(WET, load=load), life(WET, load=load, interaction=wheeler)
    assert retarded.time > 2 * plain.time
    assert "also retards the stress corrosion" in retarded.warnings[0]
    assert not plain.warnings
    assert not life(WET, interaction=wheeler).warnings
    level = f"sequence {{ frequency = 1 Hz, steps = [{dwells}, {dwells} {{ dwell = 5 s }}] }}"
    assert not life(WET, load=level, interaction=wheeler).warnings
    assert not life(WET, load=load, interaction=wheeler, law="dry").warnings
