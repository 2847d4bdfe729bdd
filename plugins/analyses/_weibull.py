"""The three-parameter Weibull fit whose location makes the probability plot straightest."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

import fcgl

#: Through three points some location gives a perfect line, which shows nothing.
FEWEST_VALUES = 4
_FEW = 20
_SCAN = 121
# The location stays this share of the smallest value below it.
_CLOSEST = 1e-12
_UNLIKELY = 1e-3
_MOST_POINTS = 400


class _Trial(NamedTuple):
    """`gap` is the smallest value less the location, and `misfit` is 1 − r²."""

    misfit: float
    gap: float
    shape: float
    scale: float


class Fit:
    """Fits F(x) = 1 − exp(−((x − location)/scale)^shape) to positive values."""

    def __init__(self, values: np.ndarray, progress: Callable[[float], None]) -> None:
        from scipy.optimize import minimize_scalar

        self._values = np.sort(values)
        self._smallest, self._count = float(self._values[0]), len(values)
        ranks = (np.arange(1, self._count + 1) - 0.3) / (self._count + 0.4)
        self._heights = np.log(-np.log1p(-ranks))
        powers = np.linspace(math.log(_CLOSEST), 0.0, _SCAN)
        self._scan = []
        for done, power in enumerate(powers):
            progress(done / _SCAN)
            self._scan.append(self._trial(power))
        at = self._scan.index(min(self._scan))
        refined = minimize_scalar(
            lambda power: self._trial(power).misfit,
            bounds=(powers[max(at - 1, 0)], powers[min(at + 1, _SCAN - 1)]),
            method="bounded",
            options={"xatol": 1e-10},
        )
        self._best = min(self._scan[at], self._trial(refined.x))
        self._at_smallest = at == 0

    def _trial(self, log_gap: float) -> _Trial:
        gap = self._smallest * math.exp(log_gap)
        # ln((x − location)/gap), which keeps its digits however close the values are.
        logs = np.log1p((self._values - self._smallest) / gap)
        x, y = logs - logs.mean(), self._heights - self._heights.mean()
        shape = float(np.sum(x * y) / np.sum(x * x))
        misfit = float(np.sum((y - shape * x) ** 2) / np.sum(y * y))
        scale = gap * np.exp(logs.mean() - self._heights.mean() / shape)
        return _Trial(misfit, gap, shape, float(scale))

    def parameters(self, unit: str) -> dict[str, Any]:
        return {
            "shape": self._best.shape,
            "scale": fcgl.Measure(self._best.scale, unit),
            "location": fcgl.Measure(self._smallest - self._best.gap, unit),
            "correlation": math.sqrt(1 - self._best.misfit),
        }

    def warnings(self) -> Iterator[str]:
        best = self._best
        if self._count < _FEW:
            yield fcgl.Caution(
                f"{self._count} values are too few to fix three Weibull parameters well",
                code="few-samples",
            )
        if 2 * len(np.unique(self._values)) < self._count:
            yield fcgl.Caution(
                "most values repeat another, and such rounding biases the Weibull fit",
                code="rounded-values",
            )
        if self._at_smallest:
            yield fcgl.Caution(
                "the Weibull fit is ill-posed: the correlation keeps rising as the location "
                "nears the smallest value",
                code="weibull-ill-posed",
            )
        elif best.gap >= self._smallest * (1 - 1e-6):
            yield fcgl.Caution(
                "the Weibull location is held at zero, as the correlation has no maximum "
                "above it; this is a two-parameter fit",
                code="parameter-on-bound",
            )
        shapes = [best.shape, *(t.shape for t in self._scan if t.misfit <= 2 * best.misfit)]
        if max(shapes) > 2 * min(shapes):
            yield fcgl.Caution(
                f"the Weibull fit is ill-posed: shapes from {min(shapes):.3g} to "
                f"{max(shapes):.3g} fit nearly as well, each with its own location",
                code="weibull-ill-posed",
            )
        # Samples that do come from a Weibull distribution seldom pass this.
        if best.misfit > 0.5 / math.sqrt(self._count):
            yield fcgl.Caution(
                "the values do not follow a Weibull distribution closely (correlation "
                f"{math.sqrt(1 - best.misfit):.4f}); do not rely on its tails",
                code="poor-fit",
            )
        largest = (self._values[-1] - self._smallest + best.gap) / best.scale
        if self._count * np.exp(-(largest**best.shape)) < _UNLIKELY:
            yield fcgl.Caution(
                "the largest value is far beyond what the fitted Weibull distribution "
                "expects, so the fit underrates the upper tail",
                code="poor-fit",
            )

    def plot(self, name: str, unit: str) -> fcgl.Plot:
        """Weibull paper. Of many points it keeps those at even heights, and so both tails."""
        shown = np.arange(self._count)
        if self._count > _MOST_POINTS:
            levels = np.linspace(self._heights[0], self._heights[-1], _MOST_POINTS)
            shown = np.unique(np.searchsorted(self._heights, levels))
        excess = self._values[shown] - self._smallest + self._best.gap
        ends = excess[[0, -1]]
        fitted = self._best.shape * np.log(ends / self._best.scale)
        lines = [
            fcgl.Line(
                name, fcgl.Measure(excess, unit), fcgl.Measure(self._heights[shown]), "points"
            ),
            fcgl.Line("fit", fcgl.Measure(ends, unit), fcgl.Measure(fitted)),
        ]
        return fcgl.Plot("Weibull plot", f"{name} − location", "ln(−ln(1 − F))", lines, log_x=True)


def can_fit(values: np.ndarray) -> bool:
    return len(np.unique(values)) >= FEWEST_VALUES
