"""The contract that every solver keeps, and the joining of their segments."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from fcgl._engine.phases.base import Phase
from fcgl._engine.state import NO_EVENT, DenseOutput, Limit, Segment, State
from fcgl._loading.schedule import Part
from fcgl._plugin.model import Number

# Cycles, time and the phase's values.
Point = tuple[float, ...]


class Solver(Protocol):
    def advance(self, phase: Phase, state: State, part: Part, limit: Limit) -> Segment:
        """Applies `part` from `state.position`, which is a place in it, up to `limit`.

        It changes no argument, and never passes an event or the limit. It may stop early, even at
        once, where its method does not hold or does not pay. `Cycles` always makes progress, but
        for the long rows that it is told to leave.
        """
        ...


def least_exact(*methods: str) -> str:
    """The one that a result names, of those that it took."""
    return max(methods, key=("step", "integrate", "jump").index)


def no_progress(phase: Phase, state: State) -> Segment:
    return Segment(state, NO_EVENT, 0.0, [0.0] * (phase.value_count + len(phase.tally_keys)))


def point_at(phase: Phase, state: State) -> Point:
    return state.cycles, state.time, *phase.values(state)


def is_far(point: Point, last: Point) -> bool:
    """Whether the curve needs the point. This bounds its length, however long the life."""
    return point[2] > last[2] * 1.004 or point[0] > last[0] * 1.05


def dense_output(pieces: Sequence[Point | DenseOutput]) -> DenseOutput | None:
    def points() -> np.ndarray:
        return np.column_stack([piece() if callable(piece) else piece for piece in pieces])

    return points if pieces else None


class Segments:
    """Joins the segments of one life, each of which starts where the last one ended."""

    def __init__(self, phase: Phase, state: State) -> None:
        self.phase = phase
        self.state, self.event, self.passes, self.increments = no_progress(phase, state)[:4]
        self._method = "step"
        self._error: tuple[Number, Number] = 0.0, 0.0
        self._pieces: list[Point | DenseOutput] = []
        self._end = self._kept = point_at(phase, state)

    def add(self, segment: Segment) -> None:
        self.state, self.event = segment.state, segment.event
        self.passes += segment.passes
        self.increments = [a + b for a, b in zip(self.increments, segment.increments, strict=True)]
        if segment.method != "step":
            self._method = least_exact(self._method, segment.method)
            cycles, time = segment.error_estimate
            self._error = self._error[0] + cycles, self._error[1] + time
        start, self._end = self._end, point_at(self.phase, segment.state)
        if is_far(self._end, self._kept):
            between = [segment.dense_output] if segment.dense_output else []
            self._pieces += [*([] if start is self._kept else [start]), *between, self._end]
            self._kept = self._end

    def joined(self) -> Segment:
        found = self.state, self.event, self.passes, self.increments, self._method, self._error
        return Segment(*found, dense_output(self._pieces))
