"""Growth as a differential equation in the load applied, for ramps and cracks with two sizes."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from fcgl._engine.fields import Field
from fcgl._engine.quadrature import Stretch
from fcgl._engine.scenario import Stop
from fcgl._engine.state import State

_TOLERANCE = 1e-9
_MOST_STEPS = 1500
_FOR_EVER = 1e30


class Flow:
    """`field_at(units)` is the field after that much load; `steady` says that it never changes."""

    def __init__(self, state: State, field_at: Callable[[float], Field], steady: bool) -> None:
        self.state = state
        self.field_at = field_at
        self.steady = steady
        self.start = np.array(state.sizes, dtype=float)
        self.pieces: list[Any] = []
        self.tolerance = _TOLERANCE if field_at(0.0).cost <= 50 else 1e-6
        self._last_blocked: tuple[float, np.ndarray] | None = None

    def _sizes(self, gains: np.ndarray) -> list[Any]:
        return list(self.start + gains[: len(self.start)])

    def _slope(self, units: float, gains: np.ndarray) -> np.ndarray:
        sample = self.field_at(units)(self._sizes(gains))
        slope = np.array([np.ravel(gain)[0] for gain in sample.gains], dtype=float)
        if np.any(sample.stopped) and np.isfinite(gains).all():
            self._last_blocked = units, gains.copy()
        return slope

    def _stop(self, units: float, gains: np.ndarray) -> Stop | None:
        sizes, field = self._sizes(gains), self.field_at(units)
        if np.any(field(sizes).stopped):
            return field.stop_at(sizes)
        return self.state.stage.ceiling_stop if sizes[0] >= self.state.stage.ceiling else None

    def run(self, budget: float) -> Stretch:
        """Follows the crack; the stop is PAUSE if the equation is too rough to go on with."""
        from scipy.integrate import RK45

        origin = np.zeros(len(self.state.gain))
        if stop := self._stop(0.0, origin):
            return self._stretch(0.0, origin, stop)
        count, bound = len(self.start), min(budget, _FOR_EVER)
        pace = float(np.max(self._slope(0.0, origin)[:count] / self.start))
        if budget == 0 or (self.steady and pace == 0):
            return self._stretch(0.0, origin, Stop.ARREST if budget else None)
        longest = math.inf if self.steady else bound / 64
        floor = np.append(self.start * self.tolerance * 1e-2, np.full(len(origin) - count, 1e-9))
        solver = RK45(
            self._slope,
            0.0,
            origin,
            bound,
            first_step=min(1e-3 / pace if pace else math.inf, longest, bound),
            max_step=longest,
            rtol=self.tolerance,
            atol=floor,
        )
        for _ in range(_MOST_STEPS):
            self.state.monitor.check()
            before = solver.t, solver.y
            solver.step()
            if solver.status == "failed":
                blocked = self._last_blocked and self._stop(*self._last_blocked)
                return self._stretch(*before, blocked or Stop.PAUSE)
            self.pieces.append(solver.dense_output())
            if self._stop(solver.t, solver.y):
                return self._narrowed(before[0], solver.t)
            if solver.status == "finished" and budget < _FOR_EVER:
                return self._stretch(budget, solver.y, None)
            pace = float(np.max(self._slope(solver.t, solver.y)[:count] / self.start))
            settled = pace * solver.t < 1e-8 * np.max(solver.y[:count] / self.start)
            if self.steady and (settled or solver.status == "finished"):
                return self._stretch(solver.t, solver.y, Stop.ARREST)
        return self._stretch(solver.t, solver.y, Stop.PAUSE)

    def _narrowed(self, free: float, blocked: float) -> Stretch:
        piece = self.pieces[-1]
        while blocked - free > self.tolerance * 1e-2 * blocked:
            middle = (free + blocked) / 2
            free, blocked = (
                (free, middle) if self._stop(middle, piece(middle)) else (middle, blocked)
            )
        stop = self._stop(blocked, piece(blocked)) or Stop.PAUSE
        end = blocked if stop == self.state.stage.ceiling_stop else free
        return self._stretch(end, piece(end), stop)

    def rates(self) -> tuple[np.ndarray, np.ndarray]:
        """The units of load in the middle of each step, and the growth per unit over it."""
        ends = np.reshape([(piece.t_min, piece.t_max) for piece in self.pieces], (-1, 2))
        count = len(self.start)
        growth = [
            np.sum((piece(piece.t_max) - piece(piece.t_min))[:count]) for piece in self.pieces
        ]
        return ends.mean(axis=1), np.array(growth) / (ends[:, 1] - ends[:, 0])

    def up_to(self, units: float) -> Stretch:
        piece = next(piece for piece in self.pieces if piece.t_max >= units)
        return self._stretch(units, piece(units), None)

    def _stretch(self, units: float, gains: np.ndarray, stop: Stop | None) -> Stretch:
        pieces, start = self.pieces, self.start

        def path() -> tuple[Any, Any]:
            points = [
                (at, *(start + piece(at)[: len(start)]))
                for piece in pieces
                for at in np.linspace(piece.t_min, piece.t_max, 3, endpoint=False)
                if 0 < at < units
            ]
            reached, *sizes = np.reshape(points, (-1, 1 + len(start))).T
            return reached, sizes

        return Stretch(float(units), gains.tolist(), 10 * self.tolerance * units, stop, path)
