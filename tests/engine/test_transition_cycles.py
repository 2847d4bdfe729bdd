"""Swings that span steps, against the `rainflow` package on the record written out."""

import pytest
import rainflow
from engine.by_hand import METHODS, constant, sequence
from hypothesis import given, settings
from hypothesis import strategies as st

from support import life, paris_life

# The growth is a sum over the counted cycles that depends on both ends of each.
LAW = """formula { rate = fn(stress_max, stress_range) =>
  1e-11 m * (stress_range / 10 MPa)^3 * (2 + stress_max / 100 MPa) }"""


def damage(points):
    cycles = rainflow.extract_cycles(points)
    return sum(1e-11 * n * (r / 10) ** 3 * (2 + (mean + r / 2) / 100) for r, mean, n, *_ in cycles)


def as_loop(points):
    top = points.index(max(points))
    # The repeated end keeps the package from dropping a record of only one swing.
    return [*points[top:], *points[: top + 1], points[top]]


def hold(level):
    return f"hold {{ level = {level} MPa, duration = 1 s }}"


# Each load is drawn as its text and its record of levels.
def _cycles(ends, count):
    low, high = sorted(ends)
    return constant(high, low, count), [low, high] * count


def _ramp(start, end, count):
    (low, high), (last_low, last_high) = sorted(start), sorted(end)
    text = f"""ramp {{ cycles = {count}, start = constant {{ max = {high} MPa, min = {low} MPa }},
        end = constant {{ max = {last_high} MPa, min = {last_low} MPa }} }}"""
    shares = [n / (count - 1) for n in range(count)]
    pairs = [(low + (last_low - low) * s, high + (last_high - high) * s) for s in shares]
    return text, [level for pair in pairs for level in pair]


def _sequence(steps, repeat):
    texts, records = zip(*steps, strict=True)
    points = [level for record in records for level in record]
    return sequence(*texts, more=f"repeat = {repeat}"), points * repeat


levels = st.integers(-5, 10).map(lambda n: 10 * n)
ends = st.lists(levels, min_size=2, max_size=2, unique=True)
cycles = st.builds(_cycles, ends, st.integers(1, 5))
holds = levels.map(lambda level: (hold(level), [level]))
ramps = st.builds(_ramp, ends, ends, st.integers(2, 6))


def sequences(steps):
    return st.builds(_sequence, st.lists(steps, min_size=2, max_size=4), st.integers(1, 5))


def assert_counted_as_rainflow(load, method):
    text, points = load
    result = life(load=text, law=LAW, method=method)
    assert result.status == "load_end"
    assert result.crack - 1e-3 == pytest.approx(damage(as_loop(points)), rel=1e-7, abs=1e-17)


@settings(max_examples=60)
@given(sequences(cycles | holds), st.sampled_from(METHODS))
def test_steps_and_holds_count_as_rainflow_does(load, method):
    assert_counted_as_rainflow(load, method)


@settings(max_examples=60)
@given(sequences(cycles | holds | sequences(cycles | holds)), st.sampled_from(METHODS))
def test_nested_repeats_count_as_rainflow_does(load, method):
    assert_counted_as_rainflow(load, method)


@given(sequences(cycles | ramps))
def test_ramps_count_as_rainflow_does(load):
    assert_counted_as_rainflow(load, '"cycles"')


def test_two_narrow_steps_hold_one_wide_swing():
    result = life(load=sequence((100, 90, 10), (10, 0, 10)))
    passes = paris_life(stress=(100**3 + 18 * 10**3) ** (1 / 3))
    assert result.cycles == pytest.approx(20 * passes, abs=40)


def test_holds_alone_make_a_cycle():
    result = life(load=sequence(hold(0), hold(100)))
    assert result.time == pytest.approx(2 * paris_life(), abs=6)


def test_ranges_that_lie_inside_one_another_add_nothing():
    result = life(load=sequence((100, 0, 1), (70, 30, 9)))
    passes = paris_life(stress=(100**3 + 9 * 40**3) ** (1 / 3))
    assert result.cycles == pytest.approx(10 * passes, abs=20)
