"""Life as an integral over x = ln(a/a₀), for a crack with one size and no memory."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fcgl._engine import chebyshev
from fcgl._engine.fields import Field
from fcgl._engine.scenario import Stop

_NARROWEST = 1e-12
_MOST_PANELS = 3000
_MOST_EVALUATIONS = 2e7


class Stretch(NamedTuple):
    """So many `units` of load give `gains`. `stop` is None if the budget ran out first."""

    units: float
    gains: list[float]
    error: float
    stop: Stop | None
    path: Callable[[], tuple[Any, Any]]


class _Blocked(Exception):
    """Something stops the crack between these two values of x."""

    def __init__(self, free: float, blocked: float) -> None:
        self.free = free
        self.blocked = blocked


class _Panels(NamedTuple):
    """`values[0]` is d(units)/dx at each panel's nodes; the others are the tallies' like it."""

    starts: np.ndarray
    widths: np.ndarray
    values: np.ndarray
    units: np.ndarray
    errors: np.ndarray

    def chosen(self, which: Any) -> "_Panels":
        return _Panels(*(c[:, which] if c.ndim > 1 else c[which] for c in self))


def _together(parts: list[_Panels]) -> _Panels:
    if len(parts) == 1:
        return parts[0]
    return _Panels(*(np.concatenate(c, axis=int(c[0].ndim > 1)) for c in zip(*parts, strict=True)))


class Integral:
    """Integrates from `start` until the ceiling, a stop, or the end of a budget of load."""

    def __init__(self, field: Field, start: float, ceiling: float, budget: float) -> None:
        self.field = field
        self.start = start
        self.budget = budget
        self.ceiling = ceiling
        self.end = math.log(ceiling / start)
        self.stop: Stop | None = None
        self.cheap = field.cost <= 50
        self.tolerance = 1e-10 if field.cost == 1 else 1e-8 if self.cheap else 1e-6
        self.kinks = [math.log(kink / start) for kink in field.kinks() if start < kink < ceiling]
        self.windows: list[_Panels] = []
        self.total = 0.0

    def run(self) -> "Integral":
        x, span = 0.0, 16.0 if self.cheap else 1.2
        if self.budget < math.inf or not self.cheap:
            first = self.field([np.float64(self.start)])
            rate = float(np.ravel(first.gains[0])[0])
            if np.any(first.stopped) or rate == 0:
                self._block(0.0, 0.0)
            span = min(span, 1.5 * self.budget * rate / self.start)
        while x < self.end and self.total < self.budget:
            # An arrest may be approached for ever, so the integral stops just short of it.
            margin = 1e-3 * self.end if self.budget == math.inf else 1e-9
            last = self.end - margin if self.stop == Stop.ARREST else self.end
            if x >= last:
                break
            edge = min(x + span, last)
            try:
                self.windows.append(self._window(x, edge))
            except _Blocked as found:
                self._block(max(found.free, x), found.blocked)
                continue
            self.total += float(self.windows[-1].units.sum())
            x, span = edge, max(span, min(4 * span, 1.2))
        return self

    def _sample(self, x: np.ndarray) -> tuple[np.ndarray, Any, Any]:
        sizes = self.start * np.exp(x)
        gains, stopped = self.field([sizes])
        # A rate too small to invert is no growth.
        return sizes, gains, stopped | np.less(gains[0], 1e-200)

    def _block(self, free: float, blocked: float) -> None:
        """Narrows down where the crack stops, and makes that the end."""
        points = max(1, min(127, 2000 // self.field.cost))
        shares = np.arange(1, points + 1) / (points + 1)
        for resolution in (_NARROWEST if self.field.cost == 1 else 1e-3, _NARROWEST):
            while blocked - free > resolution:
                x = free + (blocked - free) * shares
                stopped = np.broadcast_to(self._sample(x)[2], x.shape)
                first = int(stopped.argmax()) if stopped.any() else points
                free = x[first - 1] if first else free
                blocked = x[first] if first < points else blocked
            self.stop = self.field.stop_at([self.start * np.exp(blocked)])
            if self.stop != Stop.ARREST or blocked - free <= _NARROWEST:
                break
        self.end = float(free) if free > _NARROWEST else 0.0

    def _panels(self, starts: np.ndarray, widths: np.ndarray) -> _Panels:
        x = (starts[:, None] + widths[:, None] * chebyshev.NODES).ravel()
        sizes, gains, stopped = self._sample(x)
        if stopped.any():
            first = int(stopped.argmax())
            raise _Blocked(x[first - 1] if first else 0.0, x[first])
        pace = sizes / gains[0]
        values = np.array([pace, *(pace * tally for tally in gains[1:])])
        values = values.reshape(len(gains), len(starts), -1)
        rule = values[0] @ chebyshev.RULE
        errors = (np.abs(rule[:, 1]) + np.abs(rule[:, 2])) * widths
        return _Panels(starts, widths, values, rule[:, 0] * widths, errors)

    def _window(self, first: float, last: float) -> _Panels:
        # Where sampling is cheap it is dense, so that a narrow dip or hump in K is seen.
        count = math.ceil((last - first) / 0.3) if self.cheap else 1
        edges = first + np.arange(count + 1) * ((last - first) / count)
        if inside := [kink for kink in self.kinks if first < kink < last]:
            edges = np.unique(np.append(edges, inside))
        panels = self._panels(edges[:-1], edges[1:] - edges[:-1])
        most = min(_MOST_PANELS, max(6, _MOST_EVALUATIONS / self.field.cost / chebyshev.DEGREE))
        pieces = 4 if self.cheap else 2
        while len(panels.starts) < most:
            self.field.state.monitor.check()
            reached = self.total + panels.units.cumsum()
            rough = panels.errors > self.tolerance * np.minimum(reached, self.budget)
            if not rough.any():
                break
            rough &= (reached - panels.units < self.budget) & (panels.widths > _NARROWEST)
            if not rough.any():
                break
            widths = panels.widths[rough] / pieces
            starts = panels.starts[rough, None] + widths[:, None] * np.arange(pieces)
            finer = self._panels(starts.ravel(), widths.repeat(pieces))
            panels = _together([panels.chosen(~rough), finer])
            panels = panels.chosen(panels.starts.argsort())
        return panels

    def whole(self, ceiling_stop: Stop) -> Stretch:
        """Everything up to the first stop, or up to the end of the budget."""
        if self.total >= self.budget:
            return self.up_to(self.budget)
        grown = self.start * math.expm1(self.end) if self.stop else self.ceiling - self.start
        tallies, error = [0.0] * (len(self.field.state.gain) - 1), 0.0
        if self.windows:
            panels = _together(self.windows)
            tallies = self._tallies(panels)
            error = float(panels.errors.sum())
        stop = self.stop or ceiling_stop
        return Stretch(self.total, [grown, *tallies], error, stop, self._path(self.total))

    def rates(self) -> tuple[np.ndarray, np.ndarray]:
        """The units of load at each node, and the relative growth per unit there."""
        if not self.windows:
            return np.empty(0), np.empty(0)
        panels = _together(self.windows)
        within = chebyshev.integral_to(panels.values[0], chebyshev.NODES) * panels.widths[:, None]
        reached = ((panels.units.cumsum() - panels.units)[:, None] + within).ravel()
        return np.maximum.accumulate(reached), 1 / panels.values[0].ravel()

    def _tallies(self, panels: _Panels) -> list[float]:
        return [float(tally @ chebyshev.RULE[:, 0] @ panels.widths) for tally in panels.values[1:]]

    def up_to(self, units: float) -> Stretch:
        tallies = [0.0] * (len(self.field.state.gain) - 1)
        if not self.windows:
            return Stretch(0.0, [0.0, *tallies], 0.0, None, self._path(0.0))
        panels = _together(self.windows)
        reached = panels.units.cumsum()
        index = min(int(np.searchsorted(reached, units)), len(reached) - 1)
        width, values = panels.widths[index], panels.values[:, index]
        before = reached[index - 1] if index else 0.0
        share = chebyshev.share_where(values[0], (units - before) / width)
        partial = chebyshev.integral_to(values[1:], share) * width
        tallies = (partial + self._tallies(panels.chosen(slice(index)))).tolist()
        grown = self.start * math.expm1(panels.starts[index] + width * share)
        error = float(panels.errors[: index + 1].sum())
        return Stretch(units, [grown, *tallies], error, None, self._path(units))

    def _path(self, units: float) -> Callable[[], tuple[Any, Any]]:
        windows, start = self.windows, self.start

        def path() -> tuple[Any, Any]:
            if not windows:
                return 0.0, [start]
            panels = _together(windows)
            steps = int(np.clip(panels.widths.max() / 0.01, 2, 120))
            shares = np.arange(1, steps + 1) / steps
            within = chebyshev.integral_to(panels.values[0], shares) * panels.widths[:, None]
            reached = ((panels.units.cumsum() - panels.units)[:, None] + within).ravel()
            x = (panels.starts[:, None] + panels.widths[:, None] * shares).ravel()
            kept = (reached < units * (1 - 1e-12)) & (np.diff(np.floor(x * 1000), prepend=0) > 0)
            return reached[kept], [start * np.exp(x[kept])]

        return path
