"""Life as an integral over x = ln(a/a₀), for a crack with one size under a steady load.

It marches in windows of x. A window is cut into panels, and those that have not converged are cut
again. All the panels of a window, of all the samples, are evaluated in one call.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fcgl._base.elementwise import any_of, exp, is_array, maximum, minimum, take, where
from fcgl._base.monitor import Monitor
from fcgl._engine.events import first_fired, least
from fcgl._engine.mean_rate import MeanRate
from fcgl._engine.phases.base import Phase
from fcgl._engine.roots import find_root
from fcgl._engine.solvers import chebyshev
from fcgl._engine.solvers.integral import Integral, growth_event, growth_margin
from fcgl._engine.solvers.integrator import Integrator
from fcgl._engine.solvers.panels import Panels, PanelsInterpolant, concatenated
from fcgl._engine.state import NO_EVENT
from fcgl._plugin.model import Number

_NARROWEST = 1e-12
# A rate that cannot be inverted shows as more passes than this.
_MOST_PER_X = 1e150


class _Options(NamedTuple):
    """`rtol` is on the last terms of a panel's series, so a smooth integral is far better.

    `most_panels` is for one sample in one window.
    """

    degree: int
    rtol: float
    widest_panel: float
    widest_window: float
    pieces: int
    most_panels: int


# Where nodes are cheap they are dense, so that a narrow dip or hump in K is seen.
_CHEAP = _Options(16, 1e-10, 0.3, 16.0, 4, 3000)
_COSTLY = _Options(16, 1e-10, 1.2, 1.2, 2, 200)
# The nodes of a panel this wide are at most 0.3 apart.
_BATCH = _Options(12, 1e-6, 2.31, 2.31, 3, 300)


class Quadrature(Integrator):
    def integrate(
        self, phase: Phase, rate: MeanRate, start: Sequence[Number], passes: Number
    ) -> Integral:
        return _Integration(self.monitor, phase, rate, start[0], passes).run()


class _Integration:
    """`end` is the x at which `event` stops each sample, as far as is known."""

    def __init__(
        self, monitor: Monitor, phase: Phase, rate: MeanRate, start: Number, allowed: Number
    ) -> None:
        self.monitor, self.phase, self.rate = monitor, phase, rate
        self.start, self.allowed = start, allowed
        self.count = len(phase.samples) if is_array(phase.samples) else None
        self.options = _BATCH if self.count else _CHEAP if rate.is_cheap else _COSTLY
        if self.count and not phase.fronts.has_smooth_K:
            self.options = _BATCH._replace(widest_window=_BATCH.widest_window / 3)
        self.rtol = max(self.options.rtol, rate.rtol * phase.scenario.error_factor)
        self.rule = chebyshev.rule(self.options.degree)
        self.zero: Number = np.zeros(self.count) if self.count else 0.0
        self.end = self.zero + maximum(np.log(phase.max_size / start), 0.0)
        self.event: Any = np.full(self.count, phase.size_event) if self.count else phase.size_event
        self.breakpoints = [np.log(size / start) for size in rate.breakpoints()]

    def run(self) -> Integral:
        x = passes = error = self.zero
        span, windows, widest = self._first_span(), [], min(self.options.widest_window, 1.2)
        while any_of(is_open := (x < (last := self._last_x())) & (passes < self.allowed)):
            edge = minimum(x + span, last)
            panels = self._window(self._cut(x, edge, is_open), passes)
            if not len(panels.starts):
                continue
            windows.append(panels)
            more, more_error = (panels.sums(each, self.count) for each in panels[-2:])
            moved = panels.sums(panels.widths, self.count) > 0
            edge, is_over = where(moved, edge, x), moved & (passes + more >= self.allowed)
            if any_of(is_over):
                stop, before = panels.reach(self.rule, self.allowed - passes, is_over)[:2]
                edge, more_error = where(is_over, stop, edge), where(is_over, before, more_error)
            x, error = edge, error + more_error
            passes = where(is_over, self.allowed, passes + more)
            span = where(moved, maximum(span, minimum(4 * span, widest)), span)
            windows = [] if self.count else windows
        is_over = passes >= self.allowed
        event = where(is_over, NO_EVENT, self.event)
        grown = self.start * np.expm1(where(is_over, x, self.end))
        if self.count:
            return Integral(passes, [grown], error, event, None)
        if not windows:
            return Integral(
                0.0, [float(grown), *[0.0] * len(self.phase.tally_keys)], 0.0, event, None
            )
        interpolant = PanelsInterpolant(concatenated(windows), self.rule, self.start, passes, grown)
        tallies = interpolant.tallies(passes if is_over else math.inf)
        return Integral(float(passes), [float(grown), *tallies], float(error), event, interpolant)

    def _first_span(self) -> Number:
        """No wider than the passes that are allowed are likely to reach."""
        span = self.options.widest_window if self.rate.rtol < 1e-7 or self.count else 1.2
        if not any_of(self.allowed < math.inf):
            return span
        rate = self.rate([np.atleast_1d(self.zero + self.start)], 0.0)[0][0]
        rate = rate if self.count else float(np.ravel(rate)[0])
        reach = 1.5 * self.allowed * rate / self.start
        return where((reach > 0) & (reach < span), reach, span)

    def _last_x(self) -> Number:
        """An arrest may be approached for ever, so the integral stops just short of it."""
        short = where(self.allowed == math.inf, 1e-3 * self.end, 1e-9)
        return where(self.event == self.phase.arrest, self.end - short, self.end)

    def _cut(self, first: Number, last: Number, is_open: Any) -> tuple[Any, np.ndarray, np.ndarray]:
        """The sample, start and width of each panel of a window."""
        if self.count:
            samples, breakpoints = np.flatnonzero(is_open), self.breakpoints
            if not breakpoints:
                return samples, first[samples], (last - first)[samples]
            inner = (np.clip(each, first, last) for each in breakpoints)
            edges = np.sort(np.column_stack([first, *inner, last])[samples], axis=1)
            rows, columns = np.nonzero(widths := np.diff(edges, axis=1))
            return samples[rows], edges[rows, columns], widths[rows, columns]
        count = math.ceil((last - first) / self.options.widest_panel)
        edges = first + np.arange(count + 1) * ((last - first) / count)
        if inside := [each for each in self.breakpoints if first < each < last]:
            edges = np.unique(np.append(edges, inside))
        return None, edges[:-1], edges[1:] - edges[:-1]

    def _window(self, cut: tuple[Any, np.ndarray, np.ndarray], passes: Number) -> Panels:
        """A sample that meets an event gets a new `end`, and none of its panels is returned."""
        panels, fired = self._evaluate(*cut)
        pieces = self.options.pieces
        # A life takes about two windows, and refining a window doubles its nodes.
        most_panels = min(self.options.most_panels, self.rate.most_calls / len(self.rule.nodes) / 4)
        while True:
            if fired is not None:
                panels = panels.chosen(~np.isin(panels.sample, fired) if self.count else slice(0))
            left = take(self.allowed - passes, panels.sample)
            reached = panels.reached(left)
            scale = take(passes, panels.sample) + np.minimum(reached, left)
            unconverged = panels.errors > self.rtol * scale
            if not unconverged.any():
                return panels
            unconverged &= (reached - panels.passes < left) & (panels.widths > _NARROWEST)
            counts = panels.sums(np.ones(len(unconverged)), self.count)
            unconverged &= take(counts, panels.sample) < most_panels
            if not unconverged.any():
                return panels
            parents = np.repeat(np.arange(len(unconverged)), np.where(unconverged, pieces, 1))
            panels, new = panels.chosen(parents), unconverged[parents]
            widths = panels.widths[new] / pieces
            starts = panels.starts[new] + widths * (np.arange(len(widths)) % pieces)
            finer, fired = self._evaluate(take(panels.sample, new), starts, widths)
            for column, values in zip(panels[1:], finer[1:], strict=True):
                column[..., new] = values

    def _evaluate(self, sample: Any, starts: np.ndarray, widths: np.ndarray) -> tuple[Panels, Any]:
        """The panels, and the samples that meet an event in them, or None."""
        self.monitor.check()
        is_all = sample is None or (len(sample) == self.count and (np.diff(sample) == 1).all())
        rate, start = (self.rate, self.start) if is_all else self._taken(sample)
        # Samples that share their nodes share all of the formula that no sample changes.
        shared = self.count and np.ptp(starts) == 0 == np.ptp(widths) and np.ptp(start) == 0
        columns = slice(1) if shared and rate.rtol == 0 else slice(None)
        x = starts[columns] + widths[columns] * self.rule.nodes[:, None]
        sizes = (start[columns] if is_array(start) else start) * np.exp(x)
        (growth, *tallies), margins = rate([sizes], 0.0)
        per_x = sizes / growth
        if per_x.shape[1] < len(starts):
            per_x = np.repeat(per_x, len(starts), axis=1)
        total, *tail = chebyshev.applied(self.rule.weights, per_x)
        values = np.array([per_x, *(per_x * each for each in tallies)]) if tallies else per_x[None]
        errors = (np.abs(tail[0]) + np.abs(tail[1])) * widths
        panels = Panels(sample, starts, widths, values, total * widths, errors)
        lowest = (np.minimum.reduce(each, None) for each in (*margins, per_x, _MOST_PER_X - total))
        if all(each > 0 for each in lowest):
            return panels, None
        fires = np.broadcast_to(least([*margins, growth_margin(growth)]) <= 0, per_x.shape)
        if not len(hit := np.flatnonzero(fires.any(axis=0))):
            return panels, None
        hit = hit[np.unique(sample[hit], return_index=True)[1]] if self.count else hit[:1]
        node = fires[:, hit].argmax(axis=0)
        shares = np.append(0.0, self.rule.nodes)
        low, high = (starts[hit] + widths[hit] * shares[node + more] for more in (0, 1))
        if not self.count:
            self.end, self.event = self._locate(self.rate, self.start, low.item(), high.item())
            return panels, 0
        fired = sample[hit]
        self.end[fired], self.event[fired] = self._locate(*self._taken(fired), low, high)
        return panels, fired

    def _taken(self, samples: np.ndarray) -> tuple[MeanRate, Number]:
        return self.rate.take(samples), take(self.start, samples)

    def _locate(self, rate: MeanRate, start: Number, low: Number, high: Number) -> tuple[Any, Any]:
        """The last x before an event, and the event."""

        def margin(x: Number) -> Number:
            (growth, *_), margins = rate([start * exp(x)], 0.0)
            return least([*margins, growth_margin(growth)]) + 0 * x

        xtol = max(_NARROWEST, self.rtol * 1e-3)
        before, after = find_root(margin, low, high, xtol)
        (growth, *_), margins = rate([start * exp(after)], 0.0)
        event = first_fired(margins, rate.events, growth_event(self.phase, growth))
        return where(before > _NARROWEST, before, 0.0), event
