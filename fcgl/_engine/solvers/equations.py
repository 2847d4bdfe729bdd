"""Growth as a system of differential equations.

The unknowns are x = ln(size/start) for each size, the passes, and the tallies. The independent
variable is s = Σx, which advances while any point grows. Along a ramp, where the crack may rest and
grow again, s also counts the passes.
"""

import math
import operator
from collections.abc import Sequence
from functools import reduce
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from fcgl._base.elementwise import (
    divide,
    is_array,
    maximum,
    take,
)
from fcgl._engine.mean_rate import MeanRate, RowRate
from fcgl._engine.roots import find_root
from fcgl._engine.solvers.dormand_prince import Step, Vector, interpolate
from fcgl._engine.solvers.integral import Integral, growth_margin
from fcgl._engine.state import NO_EVENT
from fcgl._plugin.model import Number

# Events are tested at the end of each step, so none may be longer than this in any x.
LONGEST_STEP = 0.3
_STEPS_IN_A_RAMP = 64
# Where the rate jumps or bends unseen, a step's true error is about this many times its estimate:
# the norm of the method's weights over that of the error's.
NOISE_FACTOR = 13.0


class Equations:
    """The equations of some samples. After a call, `rate_margins` and `growth` are those at `y`."""

    def __init__(
        self, rate: MeanRate, start: Sequence[Number], end: Number, allowed: Number
    ) -> None:
        self.rate, self.start, self.end, self.allowed = rate, start, end, allowed
        self.count = len(start)
        length = rate.ramp_length if isinstance(rate, RowRate) else math.inf
        self.is_steady = length == math.inf
        self.per_pass = 1e-300 if self.is_steady else _STEPS_IN_A_RAMP * LONGEST_STEP / length
        self.exp: Any = np.exp if is_array(end) else math.exp

    def __call__(self, y: Vector) -> Vector:
        # For one life this is the innermost loop, where `map` is quicker than a comprehension.
        sizes = [*map(operator.mul, self.start, map(self.exp, y))]
        rates, self.rate_margins = self.rate(sizes, y[self.count])
        rates[: self.count] = relative = [*map(operator.truediv, rates, sizes)]
        self.growth = reduce(operator.add, map(abs, relative))
        passes = 1 / (self.growth + self.per_pass)
        rates.insert(self.count, 1.0)
        return [*map(operator.mul, rates, repeat(passes))]

    def own_margins(self, y: Vector) -> list[Number]:
        """Those of the largest size and of the passes that are allowed."""
        return [self.end - y[0], divide(self.allowed - y[self.count], self.allowed + 1e-300)]

    def margins(self, y: Vector) -> list[Number]:
        """Those of the rate, its own two, and that of the growth."""
        own = self.own_margins(y)
        return [*self.rate_margins, *own, growth_margin(self.growth) if self.is_steady else 1.0]

    def branches(self, y: Vector) -> object:
        """Only a row of one life is worth this care; a block's rate bends at every row."""
        if is_array(self.end) or not isinstance(self.rate, RowRate):
            return None
        return self.rate.branches([*map(operator.mul, self.start, map(math.exp, y))], y[self.count])

    def take(self, samples: np.ndarray) -> "Equations":
        start = [take(size, samples) for size in self.start]
        return Equations(
            self.rate.take(samples), start, self.end[samples], take(self.allowed, samples)
        )


def integral_to(start: Sequence[Number], y: Vector, error: Number) -> Integral:
    expm1: Any = np.expm1 if is_array(y[0]) else math.expm1
    grown = [size * expm1(maximum(x, 0.0)) for size, x in zip(start, y, strict=False)]
    return Integral(y[len(start)], [*grown, *y[len(start) + 1 :]], error, NO_EVENT, None)


class StepsInterpolant(NamedTuple):
    """Each step comes with the sum of the errors up to its end. The integral ends at `end`."""

    steps: Sequence[tuple[Step, float]]
    start: Sequence[float]
    end: Vector

    def up_to(self, passes: float) -> Integral:
        at = len(self.start)
        later = (each for each in self.steps if each[0].y_new[at] >= passes)
        step, error = next(later, self.steps[-1])
        polynomial = step.polynomial()
        share = find_root(lambda s: passes - interpolate(polynomial, s)[at], 0.0, 1.0, 1e-13)[0]
        y = interpolate(polynomial, share)
        y[at] = passes
        sooner = self._replace(end=y)
        return integral_to(self.start, y, NOISE_FACTOR * error)._replace(interpolant=sooner)

    def points(self) -> np.ndarray:
        at, pieces = len(self.start), []
        for step, _ in self.steps:
            count = math.ceil(max(step.h / at / 0.01, 1))
            pieces.append(interpolate(step.polynomial()[: at + 1], np.arange(1, count + 1) / count))
        y = np.column_stack([*map(np.array, pieces), self.end[: at + 1]])
        y = np.minimum(np.maximum.accumulate(np.maximum(y, 0.0), axis=1), y[:, -1:])
        return np.array([y[at], *(np.array(self.start)[:, None] * np.exp(y[:at]))])

    def relative_rates(self) -> tuple[np.ndarray, np.ndarray]:
        at = len(self.start)
        nodes = [(s.y[at], divide(sum(s.k[0][:at]), s.k[0][at])) for s, _ in self.steps]
        passes, rates = np.reshape(nodes, (-1, 2)).T
        return passes, rates
