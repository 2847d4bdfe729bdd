"""The panels of a quadrature, and the crack size at which they add up to so many passes."""

import math
from typing import Any, NamedTuple

import numpy as np

from fcgl._base.elementwise import take
from fcgl._engine.roots import find_root
from fcgl._engine.solvers import chebyshev
from fcgl._engine.solvers.chebyshev import Rule
from fcgl._engine.solvers.integral import Integral
from fcgl._engine.state import NO_EVENT
from fcgl._plugin.model import Number


class Panels(NamedTuple):
    """Along the last axis, in the order of `sample` and then of x. One life has no `sample`.

    `values[0]` is d(passes)/dx at each node, and the others are the same for the tallies.
    """

    sample: Any
    starts: np.ndarray
    widths: np.ndarray
    values: np.ndarray
    passes: np.ndarray
    errors: np.ndarray

    def chosen(self, which: Any) -> "Panels":
        return Panels._make(None if column is None else column[..., which] for column in self)

    def sums(self, column: np.ndarray, count: int | None) -> Number:
        """For each of `count` samples."""
        return np.bincount(self.sample, column, count) if count else float(column.sum())

    def reached(self, most: Number) -> np.ndarray:
        """The passes of its sample up to the end of each panel; exact only up to `most`."""
        if self.sample is None:
            return self.passes.cumsum()
        if (np.diff(self.sample) > 0).all():
            return self.passes
        # One sum runs over all the samples, so each is scaled to keep its digits.
        scale = np.minimum(np.bincount(self.sample, self.passes)[self.sample], 2 * most)
        shares = np.fmin(self.passes / scale, 1.0)
        before = shares.cumsum() - shares
        before -= before[np.searchsorted(self.sample, self.sample)]
        return np.asarray(before * scale + self.passes)

    def reach(self, rule: Rule, passes: Number, wanted: Any) -> tuple[Number, Number, Any, Any]:
        """The x after so many passes and the error up to there, for each `wanted` sample.

        It also gives the panel in which that is, and the share of that panel.
        """
        count = None if self.sample is None else len(wanted)
        limit = take(passes, self.sample)
        is_before = self.reached(limit) < limit
        is_before[:-1] &= self.sample[1:] == self.sample[:-1] if count else True
        is_before[-1] = False
        whole, before, error = (
            self.sums(np.where(is_before, each, 0.0), count) for each in (1.0, *self[-2:])
        )
        samples = np.flatnonzero(wanted) if count else None
        if samples is None:
            panel: Any = int(whole)
        else:
            panel = np.searchsorted(self.sample, samples) + whole[samples].astype(int)
        series = chebyshev.applied(rule.antiderivative, self.values[0][:, np.atleast_1d(panel)])
        series = series if count else series[:, 0]
        left = take(passes - before, samples) / self.widths[panel]
        zero = 0 * left
        share = find_root(
            lambda at: left - chebyshev.value_at(series, at)[()], zero, zero + 1, 1e-14
        )[0]
        x = self.starts[panel] + self.widths[panel] * share
        if samples is None:
            return float(x), error + float(self.errors[panel]), panel, share
        error[samples] += self.errors[panel]
        return np.bincount(samples, x, len(wanted)), error, panel, share


def concatenated(windows: list[Panels]) -> Panels:
    """Of one life."""
    if len(windows) == 1:
        return windows[0]
    columns = list(zip(*windows, strict=True))[1:]
    return Panels(None, *(np.concatenate(column, axis=-1) for column in columns))


class PanelsInterpolant(NamedTuple):
    """The integral ends after `passes`, when the crack has `grown` from `start`."""

    panels: Panels
    rule: Rule
    start: float
    passes: float
    grown: float

    def tallies(self, passes: float) -> list[float]:
        panels, rule = self.panels, self.rule
        if len(panels.values) == 1:
            return []
        each = (rule.weights[0] @ panels.values[1:]) * panels.widths
        if passes == math.inf:
            return list(map(float, each.sum(axis=1)))
        _, _, panel, share = panels.reach(rule, passes, True)
        series = rule.antiderivative @ panels.values[1:, :, panel].T
        partial = chebyshev.value_at(series, share) * panels.widths[panel]
        return list(map(float, each[:, :panel].sum(axis=1) + partial))

    def up_to(self, passes: float) -> Integral:
        x, error = self.panels.reach(self.rule, passes, True)[:2]
        grown = self.start * math.expm1(x)
        sooner = self._replace(passes=passes, grown=grown)
        return Integral(passes, [grown, *self.tallies(passes)], error, NO_EVENT, sooner)

    def _passes_at(self, shares: np.ndarray) -> np.ndarray:
        """At these shares of each panel, in the order of x."""
        panels = self.panels
        within = chebyshev.value_at(
            self.rule.antiderivative @ panels.values[0], shares, tensor=True
        )
        before = panels.passes.cumsum() - panels.passes
        return np.asarray(before[:, None] + within * panels.widths[:, None]).ravel()

    def points(self) -> np.ndarray:
        panels = self.panels
        steps = int(np.clip(panels.widths.max() / 0.01, 2, 120))
        shares = np.arange(1, steps + 1) / steps
        passes = self._passes_at(shares)
        x = (panels.starts[:, None] + panels.widths[:, None] * shares).ravel()
        kept = (passes < self.passes * (1 - 1e-12)) & (np.diff(np.floor(x * 1000), prepend=0) > 0)
        sizes = np.append(self.start * np.exp(x[kept]), self.start + self.grown)
        return np.array([np.maximum.accumulate(np.append(passes[kept], self.passes)), sizes])

    def relative_rates(self) -> tuple[np.ndarray, np.ndarray]:
        passes = np.maximum.accumulate(self._passes_at(self.rule.nodes))
        return passes, 1 / self.panels.values[0].T.ravel()
