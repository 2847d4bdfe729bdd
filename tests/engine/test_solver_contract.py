"""The one contract, for each of the four solvers. The reference is a closed form.

The constants are illustrations.
"""

import copy
import math

import numpy as np
import pytest
from engine.by_hand import paris_size, sequence, size_at
from engine.problems import problem

from fcgl._base.monitor import Monitor
from fcgl._engine.load_parts import passes_left
from fcgl._engine.solvers.cycle_jump import CycleJump
from fcgl._engine.solvers.cycles import Cycles
from fcgl._engine.solvers.quadrature import Quadrature
from fcgl._engine.solvers.runge_kutta import RungeKutta
from fcgl._engine.state import NO_EVENT, Limit
from support import paris_life

C = 2e-10
SOLVERS = {
    "quadrature": Quadrature,
    "runge_kutta": RungeKutta,
    "cycles": Cycles,
    "cycle_jump": lambda monitor: CycleJump(monitor, Cycles(monitor).advance),
}
# Each has the cycles in its pass, and a mean cube of the stress of 100 MPa.
LOADS = {
    "row": ("constant { max = 100 MPa, R = 0 }", 1, 100.0),
    "block": (sequence((120, 0, 1), (((1e6 * 5 - 120**3) / 4) ** (1 / 3), 0, 4)), 5, 120.0),
}


class Run:
    def __init__(self, solver, load, fields=""):
        text, self.cycles_per_pass, self.peak = LOADS[load]
        made = problem(f"law.C = {C} m, load = ({text}) {{ frequency = 4 Hz }}, {fields}")
        self.phase, self.start, self.part = made.growth, made.initial, made.scenario.schedule.root
        self.solver, self.is_cycles = SOLVERS[solver](Monitor()), solver == "cycles"

    def advance(self, limit, state=None, solver=None):
        with np.errstate(all="ignore"):
            return (solver or self.solver).advance(
                self.phase, state or self.start, self.part, limit
            )

    def finish(self, limit):
        """Each segment, with a few passes stepped wherever the solver stops early."""
        segments, state, left = [], self.start, limit.passes
        while True:
            for solver, most in ((self.solver, math.inf), (Cycles(Monitor()), 8.0)):
                segments.append(self.advance(limit.after(min(left, most)), state, solver))
                state, left = segments[-1].state, left - segments[-1].passes
                if segments[-1].event != NO_EVENT or left <= 0 or limit.age_reached(state):
                    return segments


@pytest.fixture(params=[(solver, load) for solver in SOLVERS for load in LOADS], ids="-".join)
def make(request, quick_methods):
    return lambda fields="": Run(*request.param, fields)


def test_it_changes_no_argument_and_repeats_itself(make):
    run = make()
    before, rows = copy.deepcopy(run.start), copy.deepcopy(run.part.rows)
    first, second = (run.advance(Limit(3000.0)) for _ in range(2))
    assert run.start == before
    np.testing.assert_equal(run.part.rows, rows)
    assert first[:-1] == second[:-1]


def test_it_goes_far_and_its_segment_adds_up(make):
    run = make()
    state, event, passes, increments, _, errors, _ = run.advance(Limit(2000.0))
    assert (event, 1900 < passes <= 2000) == (NO_EVENT, True)
    assert (state.cycles, state.time) == (passes * run.cycles_per_pass, state.cycles / 4)
    assert passes_left(run.phase, run.part, state.position) == math.inf
    assert state.position.passes + state.position.done == passes
    assert state.sizes["crack"] == pytest.approx(1e-3 + increments[0], rel=1e-14)
    assert errors[1] == pytest.approx(errors[0] / 4)
    # Stepping lags the closed form by under a cycle here.
    assert abs(paris_life(last=state.sizes["crack"], C=C) - state.cycles) <= errors[0] + 1


@pytest.mark.parametrize(
    ("limit", "cycles"), [(Limit(cycles=20_003.0), 20_003), (Limit(time=5000.25), 20_001)]
)
def test_it_never_passes_an_age(make, limit, cycles):
    segments = make().finish(limit)
    assert all(each.event == NO_EVENT and each.state.cycles <= cycles for each in segments)
    assert segments[-1].state.cycles == pytest.approx(cycles, rel=1e-14)
    assert segments[-1].state.sizes["crack"] == pytest.approx(paris_size(cycles, C=C), rel=1e-4)


def test_it_never_passes_an_event(make):
    run = make("material = { toughness = 12 * K }")
    *earlier, last = run.finish(Limit())
    critical = size_at(12, run.peak)
    assert run.phase.events[last.event].status == "fracture"
    # The crack that breaks is at most one pass beyond the critical size.
    one_pass = run.cycles_per_pass * C * 12**3
    assert all(each.state.sizes["crack"] <= critical + one_pass for each in earlier)
    assert -1e-12 <= last.state.sizes["crack"] - critical <= one_pass
    assert last.state.cycles == pytest.approx(paris_life(last=critical, C=C), abs=8)


def test_it_ends_on_the_largest_size(make):
    run = make()
    last = run.finish(Limit())[-1]
    assert run.phase.events[last.event].status == "crack_limit"
    assert last.state.sizes["crack"] == pytest.approx(0.01, rel=1e-12)
    assert last.state.cycles == pytest.approx(paris_life(C=C), abs=8)


def test_it_goes_on_from_the_state_of_another(make):
    run = make()
    middle = run.advance(Limit(500.0), solver=Cycles(Monitor())).state
    state = run.advance(Limit(1500.0), middle).state
    assert state.cycles > 1900 * run.cycles_per_pass
    assert state.sizes["crack"] == pytest.approx(paris_size(state.cycles, C=C), rel=2e-4)


def test_its_dense_output_lies_on_the_curve(make):
    segment = make().advance(Limit(cycles=30_000.0))
    cycles, time, sizes = segment.dense_output()
    assert len(cycles) > 20
    assert np.all(np.diff([0, *cycles, segment.state.cycles]) >= 0)
    np.testing.assert_allclose(time, cycles / 4)
    np.testing.assert_allclose(sizes, paris_size(cycles, C=C), rtol=2e-4)


def test_it_gives_no_growth_where_there_is_none(make):
    run = make("law.threshold = 9 * K")
    segment = run.advance(Limit(1e4 if run.is_cycles else math.inf))
    assert segment.state.sizes == run.start.sizes
    # Stepping cannot tell an arrest, but it always makes progress.
    assert segment.passes == 1e4 if run.is_cycles else segment.event == run.phase.arrest
