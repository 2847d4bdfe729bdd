"""The probability that every inspection of a schedule misses a crack."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import fcgl
from fcgl_plugins.analyses import _runs
from fcgl_plugins.analyses._window import Window

Detection = Callable[[np.ndarray], np.ndarray]

MOST_INSPECTIONS = 100_000
ASSUMPTIONS = (
    "The crack is there and grows as the scenario says, with no scatter. Inspections miss it "
    "independently, with a probability set by its size alone, and none finds it during "
    "initiation. A crack that is found is repaired. `correlated_risk` drops the independence: "
    "it is the chance that the best single inspection misses."
)
_OFFSETS = 256


class Risk(NamedTuple):
    """Inspections at `moments` of the life, in cycles or time, and what each would see."""

    moments: np.ndarray
    cracks: np.ndarray
    chances: np.ndarray

    @property
    def missed(self) -> np.ndarray:
        """The probability that the crack is still not found after each inspection."""
        return np.cumprod(1 - self.chances)

    @property
    def total(self) -> float:
        return float(np.prod(1 - self.chances))

    @property
    def correlated(self) -> float:
        return 1 - float(self.chances.max(initial=0.0))


def chances_at(detection: Detection, cracks: np.ndarray) -> np.ndarray:
    chances = np.broadcast_to(detection(cracks), cracks.shape)
    if (invalid := ~((chances >= 0) & (chances <= 1))).any():
        raise fcgl.ModelError(
            "`detection` gives no probability from 0 to 1 for a crack of "
            f"{cracks[invalid][0] * 1e3:.4g} mm",
            "detection",
            hint='bound it with `clip`, or give `interpolate` the argument outside = "hold"',
        )
    return chances


class Inspector:
    """Inspects the crack of a life that ends, from the end of initiation to just before its end."""

    def __init__(self, window: Window, detection: Detection, measure: str) -> None:
        self._window = window
        self._detection = detection
        self._measure = measure
        self._first: float = getattr(window.initiated, measure)
        self._end: float = getattr(window.end, measure)

    def at(self, moments: np.ndarray) -> Risk:
        # One that falls on the failure, give or take rounding, is too late.
        moments = moments[(moments >= self._first) & (moments < self._end * (1 - 1e-12))]
        cracks = self._window.crack_at(moments, self._measure)
        return Risk(moments, cracks, chances_at(self._detection, cracks))

    def every(self, period: float) -> Risk:
        """The first inspection is one period after the start of the scenario."""
        return self.at(period * (max(self._first // period, 1) + self._counting(period)))

    def at_any_offset(
        self, period: float, progress: Callable[[float], None]
    ) -> tuple[float, float]:
        """The mean and the highest risk, as the schedule slides along the life."""
        risks, counts = [], self._counting(period)
        # Where larger cracks are easier to find, the last is the worst: failure comes just as an
        # inspection is due.
        for offset in (*((np.arange(_OFFSETS) + 0.5) / _OFFSETS), 1.0):
            progress(0.5 + offset / 2)
            risks.append(self.at(self._end - period * (counts + offset)).total)
        return float(np.mean(risks[:-1])), max(risks)

    def _counting(self, period: float) -> np.ndarray:
        count = (self._end - self._first) / period
        if count > MOST_INSPECTIONS:
            raise fcgl.ModelError(
                f"one inspection every {_runs.in_words(period, self._measure)} makes {count:.3g} "
                f"in this life, and a schedule can have at most {MOST_INSPECTIONS:,}",
                hint=f"set a longer `every_{self._measure}`, or start from a larger `crack`",
            )
        return np.arange(math.ceil(count) + 1.0)
