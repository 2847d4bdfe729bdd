"""Where a run has got to, and a segment of its way there. All of it is plain data.

A number is a float for one life. In a batch it is an array over the samples, or a float that they
share.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from fcgl._base.elementwise import divide, maximum, minimum, take, where
from fcgl._plugin.model import Number

# The kind of model, the point of the crack front, and the model's own name for the value.
MemoryKey = tuple[str, int, str]
# Gives points along a segment, as the rows cycles, time and each of the phase's values.
DenseOutput = Callable[[], np.ndarray]

NO_EVENT = -1
# A sum of segments may miss a limit by rounding.
_REACHED = 1 - 1e-14


class LoadPosition(NamedTuple):
    """A place in a part of the load: after so many whole `passes`, at the row or part `index`.

    In a block, `done` counts the cycles of that row that are applied. In a group, `inner` is the
    place in that part.
    """

    passes: Number = 0.0
    index: Any = 0
    done: Number = 0.0
    inner: "LoadPosition | None" = None

    @property
    def starts_a_pass(self) -> bool:
        return not (self.index or self.done or (self.inner and self.inner != START))


START = LoadPosition()


class State(NamedTuple):
    """All that the rest of a run depends on. `phase` is the name of the phase that it is in.

    `sizes` starts with "crack". `integrals` holds the sums over the run: the laws' tallies, and the
    damage and the cycles of initiation. `time` is NaN under a load with no frequency.
    """

    phase: str
    sizes: Mapping[str, Number]
    integrals: Mapping[str, Number]
    memory: Mapping[MemoryKey, Number]
    cycles: Number = 0.0
    time: Number = 0.0
    position: LoadPosition = START

    def at(self, position: LoadPosition) -> "State":
        return State(*self[:-1], position)

    def take(self, samples: Any) -> "State":
        mappings: Any = ({key: take(v, samples) for key, v in each.items()} for each in self[1:4])
        position = LoadPosition(*(take(each, samples) for each in self.position))
        age = take(self.cycles, samples), take(self.time, samples)
        return State._make((self.phase, *mappings, *age, position))


class Limit(NamedTuple):
    """Where a solver must stop: after so many more `passes`, or at an age in `cycles` or `time`.

    The passes of a part that is one row are its cycles, or its holds.
    """

    passes: Number = math.inf
    cycles: Number = math.inf
    time: Number = math.inf

    def after(self, passes: Number) -> "Limit":
        return Limit(passes, self.cycles, self.time)

    def cycles_reached(self, state: State) -> Any:
        return state.cycles >= self.cycles * _REACHED

    def age_reached(self, state: State) -> Any:
        return self.cycles_reached(state) | (state.time >= self.time * _REACHED)

    def passes_to_age(self, state: State, pass_length: tuple[Number, Number]) -> Number:
        """How many passes, each of so many cycles and seconds, fit before `cycles` or `time`."""
        cycles, time = pass_length
        by_cycles = where(cycles > 0, divide(self.cycles - state.cycles, cycles), math.inf)
        by_time = where(time > 0, divide(self.time - state.time, time), math.inf)
        return maximum(minimum(by_cycles, by_time), 0.0)


class Segment(NamedTuple):
    """What a solver did, and the `state` after it.

    `event` indexes the phase's events, or is `NO_EVENT`. `passes` counts those that were finished.
    `increments` is the change in each of the phase's values and then in each tally, free of
    rounding against them. `error_estimate` is in cycles and in seconds. `dense_output` gives the
    points between the two ends; a batch has none.
    """

    state: State
    event: Any
    passes: Number
    increments: Sequence[Number]
    method: str = "step"
    error_estimate: tuple[Number, Number] = (0.0, 0.0)
    dense_output: DenseOutput | None = None
