"""One step of the Dormand–Prince pair of orders 5 and 4, the method of scipy's `RK45`.

scipy's takes one step size for all of a system, where each sample here needs its own. A vector is a
list, whose items are floats for one life and arrays over the samples of a batch.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from fcgl._base.elementwise import divide, is_array
from fcgl._plugin.model import Number

Vector = list[Any]


class Step(NamedTuple):
    """From `y` to `y_new`. `k` holds the stages but the second, whose weight is zero."""

    y: Vector
    h: Number
    k: Sequence[Vector]
    y_new: Vector
    error: Vector

    def roughness(self, at: int) -> Number:
        """The third divided difference of one derivative, over that derivative, within the step.

        `error` is nearly blind to a jump in the first four fifths of a step, and this is not.
        """
        first, second, third, *_, last = (stage[at] for stage in self.k)
        ratios = (divide(each, first) for each in (second, third, last))
        logs = [np.log(each) if is_array(each) else math.log(each or math.nan) for each in ratios]
        return abs(logs[0] / 0.105 - logs[1] / 0.08 + logs[2] / 0.14)

    def polynomial(self) -> list[Vector]:
        """The dense output of order 4, in the form of Hairer, Nørsett and Wanner."""
        h, terms = self.h, []
        for y, y_new, k1, k3, k4, k5, k6, k7 in zip(self.y, self.y_new, *self.k, strict=True):
            change = y_new - y
            second = h * k1 - change
            fourth = h * (
                -12715105075 / 11282082432 * k1
                + 87487479700 / 32700410799 * k3
                - 10690763975 / 1880347072 * k4
                + 701980252875 / 199316789632 * k5
                - 1453857185 / 822651844 * k6
                + 69997945 / 29380423 * k7
            )
            terms.append([y, change, second, change - h * k7 - second, fourth])
        return terms


def interpolate(polynomial: Sequence[Vector], share: Number) -> Vector:
    rest = 1 - share
    return [a + share * (b + rest * (c + share * (d + rest * e))) for a, b, c, d, e in polynomial]


def step(derivative: Callable[[Vector], Vector], y: Vector, k1: Vector, h: Number) -> Step:
    """`k1` is the derivative at `y`. The last call of `derivative` is at the step's end."""
    each = range(len(y))
    k2 = derivative([y[i] + h * (1 / 5 * k1[i]) for i in each])
    k3 = derivative([y[i] + h * (3 / 40 * k1[i] + 9 / 40 * k2[i]) for i in each])
    k4 = derivative([y[i] + h * (44 / 45 * k1[i] - 56 / 15 * k2[i] + 32 / 9 * k3[i]) for i in each])
    k5 = derivative(
        [
            y[i]
            + h
            * (
                19372 / 6561 * k1[i]
                - 25360 / 2187 * k2[i]
                + 64448 / 6561 * k3[i]
                - 212 / 729 * k4[i]
            )
            for i in each
        ]
    )
    k6 = derivative(
        [
            y[i]
            + h
            * (
                9017 / 3168 * k1[i]
                - 355 / 33 * k2[i]
                + 46732 / 5247 * k3[i]
                + 49 / 176 * k4[i]
                - 5103 / 18656 * k5[i]
            )
            for i in each
        ]
    )
    y_new = [
        y[i]
        + h
        * (
            35 / 384 * k1[i]
            + 500 / 1113 * k3[i]
            + 125 / 192 * k4[i]
            - 2187 / 6784 * k5[i]
            + 11 / 84 * k6[i]
        )
        for i in each
    ]
    k7 = derivative(y_new)
    error = [
        h
        * (
            71 / 57600 * k1[i]
            - 71 / 16695 * k3[i]
            + 71 / 1920 * k4[i]
            - 17253 / 339200 * k5[i]
            + 22 / 525 * k6[i]
            - 1 / 40 * k7[i]
        )
        for i in each
    ]
    return Step(y, h, (k1, k3, k4, k5, k6, k7), y_new, error)
