"""`inspection` over every start in the load, against sums over the load's single cycles."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from studies.test_inspection import inspect, warns

import fcgl
from fcgl._engine import worst_start
from support import PLATE, life, paris_life

# The growth from 3 to 10 mm takes this sum of the cubed ranges, in MPa.
NEEDED = paris_life(first=3e-3) * 100.0**3


def step(level, cycles=None, more=""):
    count = f", cycles = {cycles}" if cycles else ""
    return f"constant {{ max = {level} MPa, R = 0{count}{more} }}"


def steps(*parts, more=""):
    return f"sequence {{ steps = [{', '.join(parts)}]{more} }}"


def codes(found):
    return [warning.code for warning in found.warnings]


def shortest(levels, needed=NEEDED, durations=None):
    """Over every start in a pass of these cycles, which repeats."""
    count = len(levels)
    passes = math.ceil(needed / np.sum(levels**3.0)) + 2
    damage = np.append(0, np.cumsum(np.tile(levels**3.0, passes)))
    ages = np.append(
        0, np.cumsum(np.tile(np.ones(count) if durations is None else durations, passes))
    )
    return (ages[np.searchsorted(damage, damage[:count] + needed)] - ages[:count]).min()


def test_a_storm_that_the_scenarios_crack_misses_sets_the_shortest_interval():
    load = steps(step(50, 2e5), step(320, 11_000), step(50, 6e7), more=", frequency = 2 Hz")
    found = inspect(load=load, crack="0.3 mm")
    in_storm = paris_life(first=3e-3, stress=320)
    assert found.growth.cycles == pytest.approx(paris_life(first=3e-3, stress=50), rel=1e-4)
    assert found.shortest_interval.cycles == pytest.approx(in_storm / 2, rel=1e-3)
    assert found.shortest_interval.time == pytest.approx(in_storm / 4, rel=1e-3)
    assert codes(found) == ["shorter-interval"]


def rows(draw):
    level, cycles = draw(st.integers(30, 300)), int(10 ** draw(st.floats(0.5, 3.5)))
    return step(level, cycles), np.full(cycles, level)


@st.composite
def nested(draw, depth=2):
    if depth < 2 and (not depth or draw(st.booleans())):
        return rows(draw)
    texts, levels = zip(*draw(st.lists(nested(depth - 1), min_size=2, max_size=3)), strict=True)
    times = draw(st.integers(1, 12)) if depth < 2 else 1
    text = steps(*texts, more=f", repeat = {times}" if depth < 2 else "")
    return text, np.tile(np.concatenate(levels), times)


@settings(max_examples=20)
@given(nested())
def test_the_shortest_growth_under_any_nest_of_steps_is_found(load):
    text, levels = load
    found = inspect(load=text, law__C="2e-9 m/cycle")
    expected = shortest(levels, NEEDED / 200)
    assert 0.99 * expected - 3 <= 2 * found.shortest_interval.cycles <= expected / 0.95 + 3
    assert "starts-untried" not in codes(found)


def test_a_burst_in_a_long_record_is_found(tmp_path):
    peaks = np.random.default_rng(1).uniform(20, 60, 60_000).round(2)
    peaks[41_000:41_400] *= 4
    (tmp_path / "r.csv").write_text("s [MPa]\n" + "".join(f"0\n{peak}\n" for peak in peaks))
    text = f"{PLATE}analysis i = inspection {{ scenario = s, detectable = 3 mm }}"
    changes = {"s.load": 'history { file = "r.csv" }', "s.law.C": "2e-9 m/cycle"}
    found = fcgl.loads(text, folder=tmp_path).run(set=changes)["i"]
    assert 2 * found.shortest_interval.cycles == pytest.approx(shortest(peaks, NEEDED / 200), 0.02)
    assert codes(found) == ["shorter-interval"]


def test_the_end_of_a_long_ramp_is_found():
    ramp = f"ramp {{ start = {step(100)}, end = {step(200)}, cycles = 1e9 }}"
    found = inspect(load=ramp)
    assert 2 * found.shortest_interval.cycles == pytest.approx(paris_life(3e-3, stress=200), 2e-3)
    assert codes(found) == ["shorter-interval"]


def test_cycles_and_time_each_have_their_own_worst_start():
    slow, fast = step(200, 1e6, ", frequency = 0.01 Hz"), step(100, 1e7, ", frequency = 10 Hz")
    found = inspect(load=steps(step(80, 1e7, ", frequency = 1 Hz"), slow, fast)).shortest_interval
    assert found.cycles == pytest.approx(paris_life(3e-3, stress=200) / 2, rel=1e-4)
    assert found.time == pytest.approx(paris_life(3e-3) / 20, rel=1e-4)


def test_a_step_in_a_harsher_medium_is_found():
    text = PLATE.replace("law      =", "material = m\n  #") + (
        'use "environments"\n'
        "law dry = paris { C = 1e-11 m/cycle, m = 3, K_ref = K }\n"
        "material m { laws = { air = dry, seawater = dry { C = 9e-11 m/cycle } } }"
    )
    load = steps(step(100, 5e6), step(100, 1e5, ", environment = seawater"))
    found = inspect(text=text, load=load)
    assert 2 * found.shortest_interval.cycles == pytest.approx(paris_life(3e-3, C=9e-11), 1e-4)


def test_a_long_hold_is_found():
    found = inspect(
        law="wei_landes { inert = paris { C = 1e-11 m/cycle, m = 3, K_ref = K }, "
        "velocity = 1e-7 m/s, K_iscc = K }",
        load=steps(
            step(10, 5e7, ", frequency = 1 Hz"), "hold { level = 100 MPa, duration = 2 day }"
        ),
    )
    assert found.shortest_interval.time == pytest.approx(7e-3 / 1e-7 / 2, rel=0.02)


def test_a_crack_with_two_sizes_meets_the_storm_in_its_worst_shape():
    geometry = "surface_crack { thickness = 30 mm, width = 600 mm, aspect = 0.2 }"
    found = inspect(geometry=geometry, load=steps(step(60, 5e7), step(250, 1e5)))
    alone = life(geometry=geometry, load=step(250), crack="3 mm")
    assert 2 * found.shortest_interval.cycles == pytest.approx(alone.cycles, rel=1e-3)


def test_a_crack_that_comes_after_the_overload_is_not_retarded():
    found = inspect(
        "detectable = 1 mm",
        PLATE + "material t { yield_strength = 300 MPa }",
        material="t",
        law__C="2e-8 m/cycle",
        until__crack="1.5 mm",
        load=steps(step(250, 1), step(100), more=", repeat = 1"),
        interaction="wheeler { exponent = 1.5 }",
    )
    expected = paris_life(1e-3, 1.5e-3, C=2e-8)
    assert 2 * found.shortest_interval.cycles == pytest.approx(expected, rel=0.02)


def test_a_storm_after_the_end_of_the_service_does_not_count():
    found = inspect(load=steps(step(100, 5e6), step(300, 1e5)), until__cycles=4e6)
    assert found.shortest_interval.cycles == pytest.approx(found.interval.cycles)
    assert found.warnings == []


def test_a_short_block_is_quiet():
    found = inspect(load=steps(step(80, 5000), step(200, 100)))
    assert found.shortest_interval.cycles == pytest.approx(found.interval.cycles, rel=0.02)
    assert found.warnings == []


def test_starts_that_were_not_tried_are_warned_of(monkeypatch):
    monkeypatch.setattr(worst_start, "_MOST_RUNS", 10)
    load = steps(*(step(100 + number % 2, 1e5) for number in range(200)))
    assert codes(inspect(load=load)) == ["starts-untried"]
    assert inspect(load=steps(step(100, 1e5), step(101, 1e5))).warnings == []


TOUGH = PLATE + "material t { toughness = 24 MPa*m^0.5, yield_strength = 250 MPa }"
RARE_PEAK = steps(step(70, 750_000), step(200, 1))
CRITICAL = (24 / 200) ** 2 / math.pi


@pytest.mark.parametrize("crack", ["1 mm", "6 mm"])
def test_the_critical_size_is_that_under_the_highest_peak(crack):
    found = inspect(text=TOUGH, material="t", load=RARE_PEAK, crack=crack)
    assert found.life.crack > 1.1 * CRITICAL
    assert found.critical == pytest.approx(CRITICAL, rel=1e-6)


def test_the_worst_crack_is_critical_just_as_the_peak_comes():
    found = inspect(text=TOUGH, material="t", load=RARE_PEAK)
    expected = paris_life(3e-3, CRITICAL, stress=70)
    assert 2 * found.shortest_interval.cycles == pytest.approx(expected, rel=5e-3)


def test_a_detectable_crack_that_the_peak_breaks_has_no_interval():
    found = inspect("detectable = 5 mm", TOUGH, material="t", load=RARE_PEAK)
    assert (found.status, found.shortest_interval.cycles) == ("found", 0)
    assert warns(found, "no interval is short enough")


def test_the_critical_size_follows_the_laws_own_toughness_and_net_yield():
    law = "forman { C = 1e-10 m/cycle, n = 3, K_ref = K, toughness = 24 * K }"
    assert inspect(law=law, load=RARE_PEAK).critical == pytest.approx(CRITICAL, rel=1e-6)
    changes = {"geometry": "centre_crack { width = 30 mm }", "until__net_yield": True}
    found = inspect("detectable = 2 mm", TOUGH, material="t", load=RARE_PEAK, **changes)
    assert found.critical == pytest.approx(15e-3 * (1 - 200 / 250), rel=1e-6)


def test_the_critical_size_of_a_surface_crack_is_where_a_constant_peak_breaks_it():
    changes = {
        "material": "t",
        "geometry": "surface_crack { thickness = 30 mm, width = 600 mm, aspect = 0.3 }",
        "until": "{}",
    }
    rare = inspect(text=TOUGH, load=steps(step(70, 3e6), step(200, 1)), **changes)
    assert rare.critical == pytest.approx(life(TOUGH, load=step(200), **changes).crack, rel=1e-3)
    assert rare.life.crack > 1.05 * rare.critical


def test_a_warning_of_the_worst_start_alone_is_passed_on_with_its_name():
    @fcgl.model(source="a test")
    class Hasty(fcgl.Law):
        """Warns of a short life."""

        def rate(self, tip):
            return 1e-11 * (tip.dK / 1e6) ** 3

        def cautions(self, outcome):
            return ["this life is short"] * (outcome.cycles < 2e4)

    found = inspect(models={"own": Hasty}, law="own", load=steps(step(100, 5e6), step(300, 1e5)))
    assert codes(found) == ["shorter-interval", "own"]
    assert found.warnings[1].startswith("for a crack that becomes detectable 5,000,000 cycles into")


def test_a_storm_that_the_law_cannot_take_is_said_to_be_untried():
    law = "formula { rate = fn(dK) => where(dK < 25 * K, 1, -1) * 1e-11 m * (dK / K)^3 }"
    found = inspect(law=law, load=steps(step(100, 5e6), step(300, 1e5)))
    assert found.growth.cycles == pytest.approx(paris_life(first=3e-3))
    assert codes(found) == ["size-untried"]
    assert warns(found, "at other places in the load is untried")
