"""The values at which `solve` scans a range, and the dips that the lives there show."""

import itertools
import math

import numpy as np

from fcgl_plugins.analyses import _runs

FIRST_VALUES = 17
# Lives that differ by less may do so through numerical error alone.
SAME_LIFE = 0.01
# The fine scan divides the range into so many steps. Both meet a dip that is 2 % of it wide.
_STEPS, _SLOW_STEPS = 128, 64


def first_values(ends: np.ndarray) -> np.ndarray:
    space = np.geomspace if _runs.spans_decades(ends) else np.linspace
    return np.asarray(space(ends[0], ends[1], FIRST_VALUES))


def fine_values(ends: np.ndarray, *, is_slow: bool) -> np.ndarray:
    """Those between the first values. Over decades, the steps are short in the logarithm too."""
    steps, found = _SLOW_STEPS if is_slow else _STEPS, []
    space = np.geomspace if _runs.spans_decades(ends) else np.linspace
    fewest = steps // (FIRST_VALUES - 1)
    for low, high in itertools.pairwise(first_values(ends)):
        linear = math.ceil(steps * (high - low) / (ends[1] - ends[0]) - 1e-6)
        found.append(
            np.linspace(low, high, linear + 1) if linear > fewest else space(low, high, fewest + 1)
        )
    return np.concatenate([values[1:-1] for values in found])


def dips(lives: np.ndarray) -> list[tuple[int, int, int]]:
    """The place of each dip's bottom, between those of the longest lives on its two sides.

    The deepest comes first.
    """
    found = []
    for at in range(1, len(lives) - 1):
        left, right = int(lives[:at].argmax()), at + 1 + int(lives[at + 1 :].argmax())
        is_bottom = lives[at - 1] > lives[at] <= lives[at + 1]
        if is_bottom and min(lives[left], lives[right]) > lives[at] * (1 + SAME_LIFE):
            found.append((left, at, right))
    return sorted(found, key=lambda places: lives[places[1]])
