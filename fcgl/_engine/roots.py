"""The one root finder, which locates every event.

It is Chandrupatla's method, as in `scipy.optimize.elementwise.find_root`. That function needs a
newer scipy than fcgl does, and importing it takes longer than most runs.
"""

from collections.abc import Callable

from fcgl._base.elementwise import any_of, divide, maximum, minimum, where
from fcgl._plugin.model import Number

_MOST_ITERATIONS = 200


def find_root(
    margin: Callable[[Number], Number], low: Number, high: Number, xtol: float
) -> tuple[Number, Number]:
    """Two points within `xtol` of each other: one with a positive margin, and one without.

    It keeps a bracket, so the margin may be a step. Both are `low` if the margin fires there, and
    `high` if it does not fire there. On arrays, no element's result depends on the others.
    """
    at_low, at_high = margin(low), margin(high)
    high = where(at_low <= 0, low, high)
    low = where(at_high > 0, high, low)
    # `x1` is the newest point, `x2` the other end of the bracket, and `x3` the point dropped last.
    x1, f1, x2, f2, step = low, at_low, high, at_high, 0.5
    for _ in range(_MOST_ITERATIONS):
        width = abs(x2 - x1)
        is_open = width > xtol
        if not any_of(is_open):
            break
        least_step = minimum(divide(0.5 * xtol, width), 0.5)
        x = where(is_open, x1 + minimum(maximum(step, least_step), 1 - least_step) * (x2 - x1), x1)
        f = where(is_open, margin(x), f1)
        same_side = (f <= 0) == (f1 <= 0)
        x3, f3 = where(same_side, x1, x2), where(same_side, f1, f2)
        x1, f1, x2, f2 = x, f, where(same_side, x2, x1), where(same_side, f2, f1)
        # Inverse quadratic interpolation, where the three points allow it; otherwise bisection.
        xi, phi = divide(x1 - x2, x3 - x2), divide(f1 - f2, f3 - f2)
        is_smooth = (phi * phi < xi) & ((1 - phi) * (1 - phi) < 1 - xi)
        alpha = divide(x3 - x1, x2 - x1)
        step = divide(f1 * f3, (f1 - f2) * (f3 - f2)) - alpha * divide(
            f1 * f2, (f3 - f1) * (f2 - f3)
        )
        step = where(is_smooth, step, 0.5)
    return minimum(x1, x2), maximum(x1, x2)
