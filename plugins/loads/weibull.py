"""The long-term distribution of stress ranges that offshore codes use."""

import math
from collections.abc import Iterator

import numpy as np

import fcgl

_PANELS, _POINTS = 64, 4
_CYCLES_PER_PASS = 100
# Codes also state the range at a probability such as 1e-4, for a life of about 1e8 waves.
_SHORT_REFERENCE, _LONG_LIFE = 1e6, 1e8


@fcgl.model(
    source="",
    validity="laws with no load interaction, since a distribution says nothing of the order",
    equation=r"P(\Delta S > s) = \exp\left(-\left(\frac{s}{\text{range}}\right)^{\text{shape}} "
    r"\ln(\text{reference_cycles})\right) \quad \text{for } s < \text{range}",
)
class WeibullSpectrum(fcgl.Load):
    """Ranges with a two-parameter Weibull distribution, thoroughly mixed.

    No range is above `range`. That largest cycle may come at any time, so it sets the size at which
    the part breaks.
    """

    shape: float = fcgl.parameter(at_least=0.3, at_most=10, doc="The shape parameter, h.")
    range: float = fcgl.parameter(
        "level", above=0, doc="The range that is exceeded once in `reference_cycles`."
    )
    reference_cycles: float = fcgl.parameter(
        at_least=10, at_most=1e15, doc="Such as 1e8, about twenty years of waves."
    )
    mean: float | None = fcgl.parameter("level", default=None, doc="The mean of every cycle.")
    R: float | None = fcgl.parameter(default=None, below=1, doc="Or else the R of every cycle.")
    cycles: float | None = fcgl.parameter(
        default=None,
        above=0,
        at_most=1e30,
        doc="How many. If left out: until a stop, or `reference_cycles` if nested.",
    )

    def validate(self) -> None:
        if (self.mean is None) == (self.R is None):
            message = "a weibull_spectrum takes either `mean` or `R`"
            raise fcgl.ModelError(message, "mean", "R", hint="with `R = 0` all of a range counts")

    def input_cautions(self) -> Iterator[str]:
        reference, life = np.min(self.reference_cycles), np.max(self.cycles or _LONG_LIFE)
        if reference < _SHORT_REFERENCE and life > 10 * reference:
            factor = np.max((math.log(life) / math.log(reference)) ** (1 / self.shape))
            keep_length = f". In a `sequence`, also set `cycles = {reference:.12g}`"
            keep_length = keep_length if self.cycles is None else ""
            yield fcgl.Caution(
                f"no range is above `range`, which comes once in only {reference:.3g} cycles, but "
                f"a life of {life:.3g} meets one {factor:.4g} times as large. Under a threshold or "
                "a toughness the life may be many times too long; for the same distribution with "
                f"its tail, multiply `range` by that and set `reference_cycles = {life:.3g}`"
                f"{keep_length}",
                "reference_cycles",
                code="tail-cut-off",
            )

    def _shares(self) -> tuple[np.ndarray, np.ndarray]:
        """Ranges over `range`, largest first, and the share of the cycles that each stands for."""
        nodes, weights = np.polynomial.legendre.leggauss(_POINTS)
        # Even steps in the root of the range resolve the many small cycles too.
        edges = np.linspace(0.0, 1.0, _PANELS + 1)
        roots = edges[:-1, None] + (nodes + 1) / (2 * _PANELS)
        power = 2 * self.shape
        density = weights * roots ** (power - 1) * self.reference_cycles ** -(roots**power)
        log_count = math.log(self.reference_cycles)
        above = np.exp(-log_count * edges**power)
        in_panel = -above[:-1] * np.expm1(-log_count * np.diff(edges**power))
        shares = density * (in_panel / density.sum(axis=1))[:, None]
        return np.append(roots**2, 1.0)[::-1], np.append(shares, above[-1])[::-1]

    def pattern(self) -> fcgl.Repeat:
        sizes, shares = self._shares()
        ranges = self.range * sizes
        high = ranges / (1 - self.R) if self.R is not None else ranges / 2 + self.mean
        total = self.reference_cycles if self.cycles is None else self.cycles
        passes = math.ceil(total / _CYCLES_PER_PASS)
        mixed = fcgl.Repeat([fcgl.Cycles(high, high - ranges, shares * total / passes)], passes)
        return mixed if self.cycles is not None else fcgl.Repeat([mixed])
