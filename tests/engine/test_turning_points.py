"""Each counted row points to its valley and its peak among the load's turning points."""

import numpy as np
import pytest
from engine.by_hand import constant, sequence
from engine.problems import history, problem
from engine.test_loads import ramp
from hypothesis import given, settings
from hypothesis import strategies as st

from support import MPA

RECORDS = st.lists(st.integers(-9, 9), min_size=3, max_size=14).filter(lambda v: len(set(v)) > 1)
ROWS = st.tuples(st.integers(1, 9), st.integers(-9, 0), st.sampled_from([1, 2, 50]))
STEPS = st.one_of(
    ROWS.map(lambda row: constant(*row)),
    st.integers(-9, 9).map(lambda level: f"hold {{ level = {level} MPa, duration = 5 s }}"),
    st.builds(history, RECORDS, st.sampled_from(["", "repeat = 4", "gate = 3 MPa"])),
)


def schedule_of(load):
    return problem(f"load = {load}").scenario.schedule


def ends_of(schedule):
    rows, points = schedule.all_rows, schedule.turning_points
    return rows, points, *map(rows.column, rows.ends)


@settings(max_examples=150)
@given(st.lists(STEPS, min_size=1, max_size=4), st.sampled_from(["", "repeat = 1"]))
def test_a_cycle_has_the_levels_of_its_two_points(steps, repeat):
    schedule = schedule_of(sequence(*steps, more=f"frequency = 1 Hz, {repeat}"))
    rows, points, valley, peak = ends_of(schedule)
    np.testing.assert_array_equal(points.levels[0, peak], rows.column(rows.rows.high))
    np.testing.assert_array_equal(points.levels[0, valley], rows.column(rows.rows.low))
    assert len(points.steps) == len(steps)


@settings(max_examples=100)
@given(RECORDS, st.sampled_from(["", "repeat = 1", 'counting = "rise"']))
def test_the_points_of_a_record_are_its_samples_in_true_order(values, more):
    times = np.cumsum(np.arange(1.0, len(values) + 1)) - 1
    schedule = schedule_of(history(values, f"time = {times.tolist()} s, {more}"))
    rows, points, valley, peak = ends_of(schedule)
    assert np.all(np.diff(points.times) >= 0)
    assert np.all(np.diff(points.levels[0]) * (-1) ** np.arange(len(points.times) - 1) >= 0)
    is_of_this_pass = points.times >= 0
    sampled = np.interp(points.times[is_of_this_pass], times, values)
    np.testing.assert_array_equal(points.levels[0, is_of_this_pass], sampled * MPA)
    np.testing.assert_array_equal(points.levels[0, valley], rows.column(rows.rows.low))
    assert np.all(np.diff(peak) >= 0)


def test_a_swing_across_steps_has_an_end_in_each_medium():
    wet = 'hold { level = 0 MPa, duration = 1 h, environment = { medium = "seawater" } }'
    schedule = schedule_of(sequence(constant(100, 80, 10, "frequency = 2 Hz"), wet))
    rows, points, valley, peak = ends_of(schedule)
    swing = np.argmax(rows.rows.high - rows.rows.low)
    start, top = (points.steps[points.step[each[swing]]] for each in (valley, peak))
    assert (start.waveform, start.environment._declaration.checked["medium"]) == (
        "hold",
        "seawater",
    )
    assert (top.waveform, top.environment) == ("sine", None)
    assert points.times[peak[swing]] == 0.25


def test_a_ramp_has_the_points_of_its_first_and_last_cycles():
    schedule = schedule_of(f"({ramp((50, 10), (150, 20), 5000)}) {{ frequency = 2 Hz }}")
    points = schedule.turning_points
    np.testing.assert_array_equal(points.levels, np.array([[10, 50, 20, 150]]) * MPA)
    assert list(points.times) == pytest.approx([0, 0.25, 2499.5, 2499.75])
