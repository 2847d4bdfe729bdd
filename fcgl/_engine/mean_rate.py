"""What an integrator integrates: the growth in one pass of a part, as a function of the crack."""

import copy
import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Protocol, Self

import numpy as np

from fcgl._base.elementwise import is_array
from fcgl._engine.formulas import Formula
from fcgl._engine.phases.base import Phase
from fcgl._loading.schedule import Block
from fcgl._plugin.model import Number
from fcgl._tracing.program import Program

_RAMP_SCAN = 4097


class MeanRate(Protocol):
    """`events` gives the event of each margin; `NO_EVENT` is where this rate no longer holds.

    `rtol` is the tightest tolerance that is worth asking of its integral. `is_cheap` tells whether
    many more nodes cost little. An integrator evaluates it at about `most_calls` sizes at most.
    """

    events: list[int]
    rtol: float
    is_cheap: bool
    most_calls: float

    def __call__(self, values: Sequence[Number], passes: Number) -> tuple[list[Any], list[Any]]:
        """The rates of the values and of the tallies, and the margins, after so many passes.

        The values are floats, or arrays of one shape with any samples on the last axis.
        """
        ...

    def take(self, samples: np.ndarray) -> Self:
        """For some of its samples, in rising order. One may be taken several times."""
        ...

    def breakpoints(self) -> Sequence[Number]:
        """Where the first value is when the rate jumps or bends."""
        ...


class RowRate:
    """One cycle, or one hold, of a part that is one row. `done` of them are applied already.

    `ramp_length` is infinite unless the rate changes with the passes.
    """

    rtol = 0.0
    is_cheap = True
    most_calls = math.inf

    def __init__(self, phase: Phase, row: Block, done: Number) -> None:
        # One size of one life needs few calls on arrays, which would not repay a trace.
        is_plain = phase.samples is None and phase.value_count == 1
        formula = (phase.plain_formula if is_plain else phase.formula)(row.kind)
        self.events = formula.events
        self.ramp_length = row.rows.count - done if row.slopes else math.inf
        self._phase, self._row, self._done = phase, row, done
        self._first_margin = phase.value_count + len(phase.tally_keys)
        self._function = phase.taken(formula.function)
        # A column that differs between the samples is a constant of the formula.
        columns = row.rows._replace(count=1.0)
        self._columns = [math.nan if is_array(each) else float(each) for each in columns]

    def __call__(self, values: Sequence[Number], passes: Number) -> tuple[list[Any], list[Any]]:
        columns = self._ramp_columns(passes) if self._row.slopes else self._columns
        function = self._function if type(values[0]) is np.ndarray else self._on_floats
        found = function(*values, *columns, 1.0)
        return found[: self._first_margin], found[self._first_margin :]

    @cached_property
    def _traced(self) -> Formula:
        formula = self._phase.formula(self._row.kind)
        self.events[:] = formula.events
        found: Formula = self._phase.taken(formula.function)
        return found

    @cached_property
    def _on_floats(self) -> Callable[..., list[float]]:
        return self._traced.on_floats

    def _ramp_columns(self, passes: Number) -> list[Any]:
        # Cycle n, counted from 0, acts from n to n + 1.
        levels = self._row.along(self._done + passes - 0.5)[:3]
        return [*(levels if is_array(passes) else map(float, levels)), *self._columns[3:]]

    def branches(self, values: Sequence[float], passes: float) -> object:
        """Equal at two places if the formula makes the same choices at both."""
        if not isinstance(self._traced, Program):
            return object()
        columns = self._ramp_columns(passes) if self._row.slopes else self._columns
        return self._traced.branches.on_floats(*values, *columns, 1.0)

    def take(self, samples: np.ndarray) -> Self:
        other = copy.copy(self)
        other._phase, other._function = self._phase.take(samples), self._function.take(samples)
        return other

    def breakpoints(self) -> Sequence[Number]:
        cycle = self._row.along(self._done) if self._row.slopes else self._row.rows
        found = self._phase.breakpoints(self._row.kind, cycle._replace(count=1.0))
        return [self._phase.own(size) for size in found]

    def brief_peak(self, values: Sequence[float]) -> float:
        """The passes to the peak of a short spell of growth, which a long step could miss."""
        passes = np.linspace(0.0, self.ramp_length, _RAMP_SCAN)
        rates = self([np.full(1, value) for value in values], passes)[0][0] + 0 * passes
        is_brief = rates[0] == 0 == rates[-1] and rates.any()
        return float(passes[rates.argmax()]) if is_brief else math.inf
