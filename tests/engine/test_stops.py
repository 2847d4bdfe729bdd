"""Each way for a run to end, with the cycles, time and crack at that moment."""

import math

import pytest
from engine.by_hand import METHODS, constant, intensity, paris_size, sequence, size_at

import fcgl
from support import PLATE, life, paris_life, refusal

C = 1e-9
QUICK = PLATE.replace("1e-11", "1e-9").replace("R = 0", "R = 0, frequency = 4 Hz")
# Y falls as 1/a, so that K is 100 MPa √(π/a) mm.
SHEDDING = "custom { Y = fn(a) => 1 mm / a }"

STOPS = {
    "crack_limit": ({}, 0.01),
    "fracture": ({"material": "{ toughness = 15 MPa*m^0.5 }"}, size_at(15)),
    "cycle_limit": ({"until__cycles": 5000}, paris_size(5000, C=C)),
    "time_limit": ({"until__time": "10 min"}, paris_size(2400, C=C)),
    "rate_limit": ({"until__rate": "1e-6 m/cycle"}, size_at(10)),
    "load_end": ({"load__cycles": 3000}, paris_size(3000, C=C)),
    "geometry_limit": ({"geometry": "custom { Y = fn(a) => 1, max_crack = 6 mm }"}, 0.006),
}


@pytest.mark.parametrize("status", STOPS)
def test_integration_lands_on_the_stop(status):
    changes, crack = STOPS[status]
    result, cycles = life(QUICK, **changes), paris_life(last=crack, C=C)
    assert result.status == status
    found = result.cycles, result.time, result.crack
    assert found == pytest.approx((cycles, cycles / 4, crack), rel=1e-8)


@pytest.mark.parametrize("status", STOPS)
def test_stepping_lands_within_a_few_cycles_of_the_stop(status):
    changes, crack = STOPS[status]
    result = life(QUICK, method='"cycles"', **changes)
    assert result.status == status
    # Whole cycles lag the integral by half the log of the rise in rate, and are rounded up.
    lag = 0.75 * math.log(crack / 1e-3)
    assert -1e-6 <= result.cycles - paris_life(last=crack, C=C) <= lag + 1
    assert result.time == result.cycles / 4
    assert result.crack == pytest.approx(crack, rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_the_first_of_several_stops_ends_the_run(method):
    until = "{ crack = 10 mm, cycles = 4001, time = 1000 s, rate = 1e-5 m/cycle }"
    result = life(QUICK, until=until, load__cycles=4002, method=method)
    assert (result.status, result.cycles, result.time) == ("time_limit", 4000, 1000)


def test_fracture_goes_by_the_peak_and_growth_by_the_range():
    result = life(
        load="constant { max = 200 MPa, R = 0.5 }", material="{ toughness = 30 MPa*m^0.5 }"
    )
    assert result.status == "fracture"
    assert result.cycles == pytest.approx(paris_life(last=size_at(30, 200)), rel=1e-8)


@pytest.mark.parametrize("method", METHODS)
def test_a_crack_that_is_critical_from_the_start(method):
    result = life(material="{ toughness = 5 MPa*m^0.5 }", method=method)
    assert (result.status, result.cycles, result.crack) == ("fracture", 0, 1e-3)


def test_fracture_at_a_hump_in_K():
    table = "interpolate([0.5, 4, 4.1, 4.2, 12] mm, [1, 1, 3, 1, 1])"
    result = life(geometry=f"custom {{ Y = {table} }}", material="{ toughness = 30 MPa*m^0.5 }")
    assert result.status == "fracture"
    assert 4e-3 < result.crack < 4.1e-3


@pytest.mark.parametrize("method", METHODS)
def test_net_section_yield(method):
    result = life(
        QUICK,
        geometry="centre_crack { width = 20 mm }",
        material="{ yield_strength = 250 MPa }",
        until="{ net_yield = true }",
        method=method,
    )
    assert result.status == "net_yield"
    assert result.crack == pytest.approx(0.01 * (1 - 100 / 250), rel=1e-3)


def test_the_end_of_the_K_solution_is_warned_of():
    result = life(geometry="centre_crack { width = 20 mm }")
    assert result.status == "geometry_limit"
    assert result.crack == pytest.approx(0.0095, rel=1e-12)
    assert any("K solution" in warning for warning in result.warnings)


def test_time_is_unknown_without_a_frequency():
    assert life().time is None


def test_a_scenario_that_nothing_can_stop_is_refused():
    assert "until" in refusal(life, PLATE.replace("until    = { crack = 10 mm }", ""))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "changes",
    [
        {"law__threshold": "6 MPa*m^0.5"},
        {"law__threshold": "6 MPa*m^0.5", "load": sequence((100, 0, 3), (50, 0, 7))},
        {"load": "constant { max = -10 MPa, min = -100 MPa }"},
    ],
    ids=["threshold", "block", "compression"],
)
def test_arrest_from_the_start(changes, method):
    result = life(method=method, **changes)
    assert (result.status, result.crack) == ("arrest", 1e-3)
    assert result.cycles == result.time == math.inf
    assert "no growth" in result.reason
    assert result.to_dict()["cycles"] is result.to_dict()["time"] is None


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "load", ["constant { max = 100 MPa, R = 0 }", sequence((100, 0, 2), (50, 0, 3))]
)
def test_arrest_in_mid_life(load, method):
    result = life(
        QUICK, geometry=SHEDDING, law__threshold="4.5 MPa*m^0.5", load=load, method=method
    )
    assert (result.status, result.cycles) == ("arrest", math.inf)
    rest = 1e-3 * (intensity(1e-3) / 4.5) ** 2
    # A stepped crack overshoots by at most one cycle's growth.
    assert -1e-12 <= result.crack - rest <= C * 4.5**3


@pytest.mark.parametrize("power", [0.5, 1, 2])
def test_an_arrest_that_is_approached_ever_more_slowly(power):
    result = life(law=f"formula {{ rate = fn(a) => 1e-8 m * max(1 - a / 5 mm, 0)^{power} }}")
    assert (result.status, result.cycles) == ("arrest", math.inf)
    assert result.crack == pytest.approx(5e-3, rel=1e-8)


def test_arrest_in_a_dip_of_K():
    table = "interpolate([0.5, 4, 4.1, 4.2, 12] mm, [1, 1, 0.1, 1, 1])"
    result = life(geometry=f"custom {{ Y = {table} }}", law__threshold="2 MPa*m^0.5")
    assert result.status == "arrest"
    assert 4e-3 < result.crack < 4.1e-3


def test_a_rest_is_no_arrest_if_a_higher_load_follows():
    load = sequence((20, 0, 1e12), "constant { max = 100 MPa, R = 0 }")
    result = life(load=load, law__threshold="3 MPa*m^0.5")
    assert result.status == "crack_limit"
    assert result.cycles - 1e12 == pytest.approx(paris_life(), abs=0.01)


def test_a_finite_load_below_the_threshold_runs_out():
    result = life(load=constant(20, 0, 1e9), law__threshold="3 MPa*m^0.5")
    assert (result.status, result.cycles, result.crack) == ("load_end", 1e9, 1e-3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"geometry": "centre_crack { width = 30 mm }"}, "needs a `yield_strength`"),
        ({"material": "{ yield_strength = 300 MPa }"}, "has a net section"),
    ],
)
def test_net_yield_says_what_it_lacks(changes, words):
    with pytest.raises(fcgl.Error, match=words):
        life(until__net_yield="true", **changes)


@pytest.mark.parametrize("method", ['"auto"', '"cycles"'])
@pytest.mark.parametrize("limit", ["6.5 mm", "7 mm", "8 mm"])
def test_a_last_step_past_the_critical_size_and_the_limit_is_a_fracture(method, limit):
    # Kmax is 14 MPa√m at 6.24 mm, and there a cycle adds millimetres.
    law = "paris { C = 2 um/cycle, m = 3, K_ref = K }"
    material = "{ toughness = 14 MPa*m^0.5 }"
    found = life(PLATE, law=law, material=material, method=method, until__crack=limit)
    assert found.status == "fracture"


@pytest.mark.parametrize(
    ("geometry", "levels", "words"),
    [
        ("infinite_plate", "max = 600 MPa, R = 0", "reaches 600 MPa"),
        ("centre_crack { width = 1 m }", "max = 100 MPa, min = -600 MPa", "reaches -600 MPa"),
        ("centre_crack { width = 1 m }", "max = 600 MPa, R = 0", "the net section yields"),
    ],
)
def test_a_stress_beyond_yield_warns_once(geometry, levels, words):
    text = PLATE + "material weak { yield_strength = 400 MPa }"
    text += "\nmaterial strong { yield_strength = 700 MPa }"
    changes = {"geometry": geometry, "load": f"constant {{ {levels} }}"}
    changes["law__compression"] = '"full"'
    [warning] = life(text, material="weak", **changes).warnings
    assert words in warning
    assert not life(text, material="strong", **changes).warnings
