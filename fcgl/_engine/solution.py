"""What the driver found: how each sample ended, and for one life the way there."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from fcgl._base.elementwise import divide, where
from fcgl._engine.phases.base import Phase
from fcgl._engine.problem import Problem
from fcgl._engine.solvers.base import point_at
from fcgl._engine.state import Segment, State
from fcgl._plugin.model import Number
from fcgl._plugin.statuses import Status

STATUSES = tuple(status.value for status in Status)


class Solution:
    """For one life, `final` is its last state, and `status` tells what ended it.

    `error` is the estimate of the relative numerical error. `observed` holds each size at each of
    the ages that were asked for, and NaN where the run ended sooner.

    In a batch, the last axis is the samples. `status` then indexes `STATUSES`, and is zero for a
    sample that has no result. Of `final`, only the sizes, the cycles and the time are filled in.
    """

    def __init__(self, problem: Problem, initial: State, ages: int) -> None:
        count = problem.scenario.samples
        self.initial = self.final = initial
        self.status: Any = np.zeros(count, dtype=np.uint8) if count else ""
        self.error: Number = np.zeros(count) if count else 0.0
        self.method = "step"
        shape = (ages, count) if count else (ages,)
        self.observed = {name: np.full(shape, math.nan) for name in initial.sizes if ages}
        self._segments: list[tuple[Phase, State, Segment]] = []
        if count:
            *sizes, cycles, time = np.full((len(initial.sizes) + 2, count), math.nan)
            self.final = State(
                "", dict(zip(initial.sizes, sizes, strict=True)), {}, {}, cycles, time
            )

    def add(self, phase: Phase, start: State, segment: Segment) -> None:
        self._segments.append((phase, start, segment))

    def observe(self, phase: Phase, state: State, ages: slice) -> None:
        for name, sizes in self.observed.items():
            sizes[(ages,) if phase.samples is None else (ages, phase.samples)] = state.sizes[name]

    def end(
        self, phase: Phase, status: str, state: State, errors: tuple[Number, Number], method: str
    ) -> None:
        in_time = where(state.time > 0, divide(errors[1], state.time), 0.0)
        error = where(state.cycles > 0, divide(errors[0], state.cycles), in_time)
        error = 0.0 if status == Status.ARREST else error
        if phase.samples is None:
            self.status, self.final, self.error, self.method = status, state, error, method
            return
        samples = phase.samples
        self.status[samples] = STATUSES.index(status) if status in STATUSES else 0
        self.error[samples] = error
        self.final.cycles[samples], self.final.time[samples] = state.cycles, state.time
        for name, size in state.sizes.items():
            self.final.sizes[name][samples] = size

    def points(self) -> Iterator[tuple[Phase, np.ndarray]]:
        """For each segment of one life: the rows cycles, time and the phase's values."""
        for number, (phase, start, segment) in enumerate(self._segments, 1):
            between = [segment.dense_output()] if segment.dense_output else []
            end = self.final if number == len(self._segments) else segment.state
            yield phase, np.column_stack([point_at(phase, start), *between, point_at(phase, end)])

    @property
    def life(self) -> tuple[Number, Number]:
        """The cycles and the time, which are infinite after an arrest."""
        is_batch = isinstance(self.status, np.ndarray)
        arrested = self.status == (STATUSES.index(Status.ARREST) if is_batch else Status.ARREST)
        return where(arrested, math.inf, self.final.cycles), where(
            arrested, math.inf, self.final.time
        )
