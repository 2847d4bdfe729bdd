"""The distribution of lives, some of which are infinite or known only to exceed a bound."""

import math

import numpy as np

_ROUNDING = 1e-9


class Lifetimes:
    """Kaplan–Meier's estimate, in the form that gives each failure a weight.

    An arrest, whose life is infinite, is reported whatever limit the run had. Left among those at
    risk it would dilute the failures, so the estimate is made on the rest, then scaled.
    """

    def __init__(self, lives: np.ndarray, ran_out: np.ndarray) -> None:
        self.count = len(lives)
        self.run_outs = int(np.count_nonzero(ran_out))
        # At a tie, the failure comes first.
        self._order = np.lexsort((ran_out, lives)) if self.run_outs else np.argsort(lives)
        finite = self._order[: np.count_nonzero(np.isfinite(lives))]
        self.arrests = self.count - len(finite)
        self.lives, self._ran_out = lives[finite], ran_out[finite]
        # Before each sorted life and after the last: the share not lost to run-outs, and the
        # probability of failure.
        self._uncensored = np.ones(len(finite) + 1)
        self._failed = np.arange(len(finite) + 1) / self.count
        if self.run_outs:
            self._uncensored[1:] = np.cumprod(1 - self._ran_out / np.arange(len(finite), 0, -1))
            self._failed[1:] = np.cumsum(~self._ran_out / self._uncensored[:-1]) / self.count

    @property
    def failures(self) -> np.ndarray:
        return np.asarray(self.lives[~self._ran_out])

    @property
    def is_weighted(self) -> bool:
        """Whether a run-out comes before some failure, so that counting is not enough."""
        return bool(self.run_outs and not self._ran_out[-self.run_outs :].all())

    def quantile(self, share: float) -> float | None:
        """The shortest life by which this share has failed; None if run-outs hide it."""
        share *= 1 - _ROUNDING
        at = int(np.searchsorted(self._failed, share))
        if at < len(self._failed):
            return float(self.lives[at - 1])
        return math.inf if share > len(self.lives) / self.count else None

    def mean_and_std(self) -> tuple[float | None, float | None]:
        if self.arrests:
            return math.inf, math.inf
        if self.run_outs:
            return None, None
        return float(self.lives.mean()), float(self.lives.std(ddof=1)) if self.count > 1 else None

    def probability(self, at: np.ndarray, confidence: float) -> dict[str, np.ndarray]:
        """Of failure by each life, with bounds; NaN past the last run-out if nothing outlasts it.

        The bounds are Clopper and Pearson's, on the number of samples not yet lost to run-outs.
        """
        from scipy.special import betaincinv

        share = np.minimum(self._failed[np.searchsorted(self.lives, at, side="right")], 1.0)
        count = self.count * self._uncensored[np.searchsorted(self.lives, at * (1 - _ROUNDING))]
        failed, whole, tail = share * count, (1 - share) * count, (1 - confidence) / 2
        columns = {
            "probability": share,
            "lower": np.where(failed > 0, betaincinv(failed, whole + 1, tail), 0.0),
            "upper": np.where(whole > 0, betaincinv(failed + 1, whole, 1 - tail), 1.0),
        }
        return {name: np.where(count > 0, column, np.nan) for name, column in columns.items()}

    def grades(self) -> np.ndarray:
        """Each sample's mid-rank as a share. A run-out gets the mean of the ranks it could have."""
        before, after = self._failed[:-1], self._failed[1:]
        if len(ties := np.flatnonzero(self.lives[1:] == self.lives[:-1])):
            starts = np.delete(np.arange(len(self.lives) + 1), ties + 1)
            sizes = np.diff(starts)
            before = np.repeat(self._failed[starts[:-1]], sizes)
            after = np.repeat(self._failed[starts[1:]], sizes)
        finite = len(self.lives) / self.count
        grades = np.full(self.count, (1 + finite) / 2)
        grades[self._order[: len(after)]] = (np.where(self._ran_out, finite, before) + after) / 2
        return grades
