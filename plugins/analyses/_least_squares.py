"""Bounded least squares that copes with poor starts, and with points that a model cannot give."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

#: Gives a residual for each point, NaN where it has none; or None if the values are refused.
Residuals = Callable[[np.ndarray], np.ndarray | None]

# More than the logarithm of any ratio of floats, so that losing a point never lowers the sum.
_LOST = 1e4
_STEP = 1e-5
_NEAR = 1e-3
_DECADES = [sign * size for size in (0.1, 0.3, 0.6, 1, 1.5, 2, 3, 4, 6, 9, 13) for sign in (-1, 1)]
_WIDEST_LOG = 200.0
_MOST_STARTS, _AGREEING_STARTS = 12, 3
_MOST_ROUNDS, _MOST_EVALUATIONS, _MOST_DRAWS = 6, 100, 300


class _Score(NamedTuple):
    lost: float
    squares: float

    def is_better_than(self, other: "_Score") -> bool:
        """By more than the error of converging."""
        return (self.lost, self.squares * (1 + 1e-7) + 1e-18) < other


class Solution(NamedTuple):
    """`side` is -1 or 1 for a value that is on its lower or upper bound, and otherwise 0."""

    values: np.ndarray
    jacobian: np.ndarray
    side: np.ndarray
    converged: bool


class Search:
    """Seeks the values that lose the fewest points, and among those the least sum of squares."""

    def __init__(
        self, residuals: Residuals, start: np.ndarray, low: np.ndarray, high: np.ndarray
    ) -> None:
        # The same values are scored, bounded and differentiated in turn.
        self._recent = lru_cache(64)(lambda values: residuals(np.array(values)))
        self._start, self._low, self._high = start, low, high
        first = residuals(start)
        assert first is not None
        self._first = first
        self._typical = np.array(
            [abs(x) or self._smallest_effective(i) for i, x in enumerate(start)]
        )
        self._random = np.random.default_rng(0)

    def solve(self, progress: Callable[[float], None]) -> Solution:
        best, converged = self._minimise_from(self._start)
        agreeing = 1
        for attempt in range(1, _MOST_STARTS):
            progress(attempt / _MOST_STARTS)
            found, has_converged = self._minimise_from(
                self._perturbed(best if attempt % 2 else self._start, 0.5)
            )
            if self._score(found).is_better_than(self._score(best)):
                best, converged, agreeing = found, has_converged, 1
            elif not self._score(best).is_better_than(self._score(found)):
                agreeing, converged = agreeing + 1, converged or has_converged
            if agreeing == _AGREEING_STARTS:
                break
        best, side = self._onto_bounds(best)
        return Solution(best, self._jacobian(best, central=True), side, converged)

    def _residuals(self, values: np.ndarray) -> np.ndarray | None:
        return self._recent(tuple(values))

    def _at(self, values: np.ndarray) -> np.ndarray:
        found = self._residuals(values)
        return np.full_like(self._first, np.nan) if found is None else found

    def _score(self, values: np.ndarray) -> _Score:
        found = self._residuals(values)
        if found is None:
            return _Score(math.inf, math.inf)
        return _Score(int(np.isnan(found).sum()), float(np.nansum(found**2)))

    def _smallest_effective(self, index: int) -> float:
        """For a value that starts at zero, the least power of ten that changes a residual."""
        for size in 10.0 ** np.arange(-30, 13):
            moved = self._residuals(_with(self._start, index, size))
            if moved is not None and not np.allclose(moved, self._first, 0, 0.05, equal_nan=True):
                return float(size)
        return 1.0

    def _perturbed(self, values: np.ndarray, decades: float) -> np.ndarray:
        factors = 10 ** self._random.uniform(-decades, decades, len(values))
        perturbed = np.where(values, values, self._typical) * factors
        return np.asarray(np.clip(perturbed, self._low, self._high))

    def _along_axes(self, values: np.ndarray) -> Iterator[np.ndarray]:
        """Changes of one value, the smallest first."""
        for decades in _DECADES:
            for index, value in enumerate(values):
                moved = (value or self._typical[index]) * 10.0**decades
                if self._low[index] <= moved <= self._high[index]:
                    yield _with(values, index, moved)

    def _recover_lost_points(self, values: np.ndarray) -> np.ndarray:
        """A lost point has no slope to follow, so values that give it are found by trial."""
        for _ in range(_MOST_DRAWS):
            lost = self._score(values).lost
            if not lost:
                return values
            found = min([values, *self._along_axes(values)], key=lambda x: self._score(x).lost)
            if found is values and lost >= len(self._first):
                draws = (self._perturbed(values, 3 * (n / _MOST_DRAWS)) for n in range(_MOST_DRAWS))
                found = next((x for x in draws if self._score(x).lost < len(self._first)), values)
            if found is values:
                break
            values = found
        return values

    def _minimise_from(self, values: np.ndarray) -> tuple[np.ndarray, bool]:
        values = self._recover_lost_points(values)
        if self._score(values).lost >= len(self._first):
            return values, False
        for round_ in range(_MOST_ROUNDS):
            before = self._score(values)
            # Logarithms cross decades quickly; plain values can reach zero and change sign.
            values = self._descend(self._descend(values, in_logs=True), in_logs=False)
            if round_ and not self._score(values).is_better_than(before):
                trial = min(self._along_axes(values), key=self._score, default=values)
                if not self._score(trial).is_better_than(self._score(values)):
                    return values, True
                values = trial
        return values, False

    def _bounds(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Adds those that show only as a refusal close by, as for a `let` that sets a parameter."""
        bounds = self._low.copy(), self._high.copy()
        for index, value in enumerate(values):
            for bound, sign in zip(bounds, (-1, 1), strict=True):
                inside, outside = value, value + sign * _NEAR * (abs(value) or self._typical[index])
                if abs(value) < _NEAR * self._typical[index] and sign * value < 0:
                    outside = -value
                is_open = sign * (bound[index] - outside) > 0
                if is_open and self._residuals(_with(values, index, outside)) is None:
                    for _ in range(40):
                        middle = (inside + outside) / 2
                        refused = self._residuals(_with(values, index, middle)) is None
                        inside, outside = (inside, middle) if refused else (middle, outside)
                    bound[index] = inside
        return bounds

    def _descend(self, values: np.ndarray, *, in_logs: bool) -> np.ndarray:
        from scipy.optimize import least_squares

        slopes = np.linalg.norm(self._jacobian(values), axis=0)
        low, high = self._bounds(values)
        moving = (slopes > 0) & (low < high) & ((values != 0) | (not in_logs))
        if not moving.any():
            return values
        origin, counted = values[moving], ~np.isnan(self._at(values))
        unit = origin if in_logs else 1 / slopes[moving]
        if in_logs:
            ends = np.log(np.maximum(np.sort([low[moving], high[moving]] / unit, axis=0), 0))
            ends = np.clip(ends, -_WIDEST_LOG, _WIDEST_LOG)
        else:
            ends = ([low[moving], high[moving]] - origin) / unit

        # The solver's first step is as long as its start is far from zero, so it starts from 1.
        def expand(u: np.ndarray) -> np.ndarray:
            full = values.copy()
            full[moving] = origin * np.exp(u - 1) if in_logs else origin + unit * (u - 1)
            return np.asarray(np.clip(full, low, high))

        def jacobian(u: np.ndarray) -> np.ndarray:
            full = expand(u)
            found = self._jacobian(full)[:, moving] * counted[:, None]
            return np.asarray(found * (full[moving] if in_logs else unit))

        ends = ends + 1
        if np.any(ends[0] >= ends[1]):
            return values
        found = least_squares(
            lambda u: np.nan_to_num(self._at(expand(u)), nan=_LOST) * counted,
            np.ones(len(origin)),
            jacobian,
            ends,
            ftol=1e-12,
            xtol=1e-12,
            gtol=1e-12,
            max_nfev=_MOST_EVALUATIONS,
        )
        return min(values, expand(found.x), key=self._score)

    def _jacobian(self, values: np.ndarray, *, central: bool = False) -> np.ndarray:
        here = self._at(values)
        columns = []
        for index, value in enumerate(values):
            step = _STEP * (abs(value) or self._typical[index]) * (1 if central else 0.01)
            slope = self._slope(values, here, index, step, central)
            if np.max(abs(slope)) * step < 1e-11 and 0 < abs(value) < self._typical[index]:
                # So near zero, a step in proportion is lost in rounding.
                slope = self._slope(values, here, index, _STEP * self._typical[index], central)
            columns.append(slope)
        return np.column_stack(columns)

    def _slope(
        self, values: np.ndarray, here: np.ndarray, index: int, step: float, central: bool
    ) -> np.ndarray:
        slope = (self._at(_with(values, index, values[index] + step)) - here) / step
        if central or np.any(np.isnan(slope) & ~np.isnan(here)):
            back = (here - self._at(_with(values, index, values[index] - step))) / step
            slope = (
                np.where(np.isnan(slope), back, slope) + np.where(np.isnan(back), slope, back)
            ) / 2
        return np.asarray(np.nan_to_num(slope, posinf=0, neginf=0))

    def _onto_bounds(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        side = np.zeros(len(values), dtype=int)
        slopes = abs(self._jacobian(values)).max(axis=0)
        for bounds, sign in zip(self._bounds(values), (-1, 1), strict=True):
            gaps = abs(values - bounds)
            near = gaps <= _NEAR * np.maximum(self._typical, abs(values))
            for index in np.flatnonzero(near & (slopes > 0) & (gaps * slopes < 1e-5)):
                side[index] = sign
                moved = _with(values, index, bounds[index])
                values = values if self._score(values).is_better_than(self._score(moved)) else moved
        return values, side


def _with(values: np.ndarray, index: int | np.intp, value: float) -> np.ndarray:
    changed = values.copy()
    changed[index] = value
    return changed
