"""What each way through a block costs, in steps of the compiled kernel.

The figures are measured ratios. No clock and no cache has a say, so a scenario always takes the
same method and gives the same life.
"""

import math
from typing import Any

from fcgl._engine.block_rate.rows import PassRows
from fcgl._engine.phases.base import Phase
from fcgl._engine.solvers.kernel import STEP_GROWTH
from fcgl._loading.schedule import Part, is_row

# Multiplies the cost of every method but stepping.
_FACTOR = 1.0
# To set up an integral, and to fill a table for each of its rows.
_SET_UP, _TABLE_FOR_A_ROW = 2e5, 30.0
# The calls of a smooth rate that an integral makes.
_FEWEST_CALLS = 100
# `runge_kutta` calls a rate for one crack at a time: from tables on floats, or else through numpy.
_TABLE_CALL, _NUMPY_CALL = 200.0, 2500.0
# To integrate a row, and a ramp or a short block.
_ROW, _RAMP = 10_000.0, 40_000.0
_JUMP = 1500.0
# A step is that of a kernel with up to so many operations. Python's call of a model costs far more.
_USUAL_OPERATIONS, _UNTRACED_STEP = 120, 2000.0


def step_cost(phase: Phase) -> float:
    """Of one step of this phase. A long kernel is also slow to compile, far beyond its length."""
    if not phase.is_traced:
        return _UNTRACED_STEP
    programs: Any = (phase.formula(kind).function for kind in phase.schedule.used_kinds)
    operations = sum(len(program.structure[0]) for program in programs)
    return float(max(operations / _USUAL_OPERATIONS, 1.0) ** 2)


class Costs:
    """For so many `passes`, the first of which grows the crack by the share `growth`.

    Each method gives the calls of its rate that cost half as much as stepping, after which an
    integrator gives up. That is zero if even a smooth rate would not pay.
    """

    def __init__(self, phase: Phase, rows: PassRows, growth: float, passes: float) -> None:
        self._rows, self._has_one_size = rows.size, phase.value_count == 1
        # The other samples of a study have filled the tables, but may not have compiled the kernel.
        self._has_table = phase.scenario.is_sample
        is_careful = not self._has_one_size and phase.may_miss_an_event
        self._fewest_calls = _FEWEST_CALLS * (4 if is_careful else 1)
        # One step may cover the cycles of a row that hardly grow the crack.
        steps = min(rows.steps, 2 * rows.size + growth / STEP_GROWTH)
        self._stepping = (
            passes * steps * step_cost(phase) / _FACTOR if _FACTOR and growth else math.inf
        )

    @property
    def can_step(self) -> bool:
        """Whether stepping all the way takes no more than a second or two."""
        return self._stepping < 2e7

    def _calls(self, first: float, each: float) -> float:
        is_dearer = self._stepping < first + self._fewest_calls * each
        return 0.0 if is_dearer else max(self._stepping / 2 / each, 2 * self._fewest_calls)

    def calls_of_table(self) -> float:
        first = 0.0 if self._has_table else max(_SET_UP, _TABLE_FOR_A_ROW * self._rows)
        return self._calls(first, 2.0 if self._has_one_size else _TABLE_CALL)

    def calls_of_sums(self, sums: int) -> float:
        """For a rate that sums over the rows so many times in a call.

        A sum by numpy costs about half as much as stepping the pass.
        """
        return self._calls(
            _SET_UP, sums * (self._rows / 2 + _NUMPY_CALL * (not self._has_one_size))
        )


def is_cheaper_stepped(phase: Phase, part: Part, passes: float) -> bool:
    """Whether setting up any other solver would cost more than stepping these passes."""
    if is_row(part):
        is_held = phase.schedule.kinds[part.kind].held
        return not is_held and passes * step_cost(phase) < _FACTOR * (
            _RAMP if part.slopes else _ROW
        )
    steps = max(phase.schedule.pass_length(part)[0], part.size)
    return bool(passes * steps * step_cost(phase) < _FACTOR * _RAMP)


def passes_for_a_jump(phase: Phase, steps: float) -> float:
    """How many passes, each of so many steps, cost as much as a jump."""
    return math.ceil(_FACTOR * _JUMP / (steps * step_cost(phase)))


def long_row_cycles(phase: Phase) -> float:
    """From how many cycles a row that comes often is worth integrating."""
    return _FACTOR * _ROW / step_cost(phase)
