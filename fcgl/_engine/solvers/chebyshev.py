"""The Clenshaw–Curtis rule, which gives an integral, its error and its interpolant at once.

`scipy.integrate.quad` does not serve: it takes one node at a time, and importing it takes longer
than a whole run may.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev


class Rule(NamedTuple):
    """`nodes` lie on 0..1.

    Times the values at the nodes, `weights` gives the integral and the last two terms of their
    Chebyshev series, and `antiderivative` gives the series of the integral from 0.
    """

    nodes: np.ndarray
    weights: np.ndarray
    antiderivative: np.ndarray


@cache
def rule(degree: int) -> Rule:
    points = chebyshev.chebpts2(degree + 1)
    # The polynomials are orthogonal on these points, with half weights at the ends.
    halved = np.where(np.isin(np.arange(degree + 1), (0, degree)), 0.5, 1.0)
    to_series = chebyshev.chebvander(points, degree).T * np.outer(halved, halved) * 2 / degree
    antiderivative = chebyshev.chebint(to_series, lbnd=-1, scl=0.5)
    # Move the end nodes inward, so that a discontinuity at an edge is not sampled.
    nodes = np.clip((1 + points) / 2, 1e-13, 1 - 1e-13)
    return Rule(nodes, np.vstack([antiderivative.sum(axis=0), to_series[-2:]]), antiderivative)


def applied(matrix: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Not a matrix product, whose rounding would make a sample's life depend on its batch."""
    if values.shape[1] == 1:
        # einsum sums a single column in another order.
        return applied(matrix, np.repeat(values, 2, axis=1))[:, :1]
    return np.asarray(np.einsum("kn,np->kp", matrix, values))


def value_at(series: np.ndarray, share: np.ndarray | float, tensor: bool = False) -> np.ndarray:
    """Of a series on 0..1, which runs along the first axis."""
    return np.asarray(chebyshev.chebval(2 * share - 1, series, tensor=tensor))
