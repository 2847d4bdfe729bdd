"""The integral of a mean rate, as both integrators give it."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from fcgl._base.elementwise import where
from fcgl._engine.mean_rate import MeanRate
from fcgl._engine.phases.base import Phase
from fcgl._engine.state import NO_EVENT, DenseOutput, State
from fcgl._plugin.model import Number

# A rate that is too small to invert is no growth.
_LEAST_RATE = 1e-200


class Interpolant(Protocol):
    """The way of one life from the start of its integral."""

    def up_to(self, passes: float) -> "Integral":
        """The integral, ended sooner."""
        ...

    def points(self) -> np.ndarray:
        """The rows passes and each value, in steps of about 1 % of the crack."""
        ...

    def relative_rates(self) -> tuple[np.ndarray, np.ndarray]:
        """The passes at each node, and the growth per pass there over the crack's size."""
        ...


class Integral(NamedTuple):
    """So many `passes` give `increments`. `error_estimate` is in passes.

    With `NO_EVENT` and fewer passes than were allowed, the integrator could go no further.
    """

    passes: Number
    increments: Sequence[Number]
    error_estimate: Number
    event: Any
    interpolant: Interpolant | None


# Integrates from these values, over at most so many passes.
Integrate = Callable[[Phase, MeanRate, Sequence[Number], Number], Integral]


def growth_margin(rate: Number) -> Number:
    """Fires where the rate cannot be inverted."""
    return where((rate > _LEAST_RATE) & (rate < math.inf), 1.0, 0.0)


def growth_event(phase: Phase, rate: Number) -> Any:
    """The event of `growth_margin`."""
    return where((rate >= 0) & (rate <= _LEAST_RATE), phase.arrest, NO_EVENT)


def at_rest(
    phase: Phase, rate: MeanRate, values: Sequence[Number], integral: Integral, passes: Number
) -> Integral:
    """Where the crack has arrested, the rest of so many `passes` goes by without growth."""
    arrested, count = integral.event == phase.arrest, len(values)
    idle = where(arrested, passes - integral.passes, 0.0)
    increments = list(integral.increments)
    if phase.tally_keys and idle:
        ends = [value + more for value, more in zip(values, increments, strict=False)]
        tallies = zip(increments[count:], rate(ends, integral.passes)[0][count:], strict=True)
        increments[count:] = [total + idle * float(each) for total, each in tallies]
    return integral._replace(
        passes=where(arrested, passes, integral.passes),
        increments=increments,
        event=where(arrested, NO_EVENT, integral.event),
    )


def points_between(
    integral: Integral, start: State, end: State, pass_length: tuple[float, float]
) -> DenseOutput | None:
    interpolant, ages = integral.interpolant, [(s.cycles, s.time) for s in (start, end)]
    if interpolant is None:
        return None

    def points() -> np.ndarray:
        passes, *values = interpolant.points()
        cycles, time = (age + passes * each for age, each in zip(ages[0], pass_length, strict=True))
        before_end = (cycles < ages[1][0]) if pass_length[0] else (time < ages[1][1])
        return np.array([cycles, time, *values])[:, before_end & ~(time > ages[1][1])]

    return points
