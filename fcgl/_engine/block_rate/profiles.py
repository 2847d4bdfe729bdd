"""How a pass's growth is spread over its rows, and the error of leaving that order out.

The profile F is the share of a pass's growth that lies before each place in it. If F is the same at
every crack size, the mean rate is exact at the end of each pass. Otherwise, to first order, the
life is off by the area ∫∫ (∂F/∂a) dF da, in passes.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np

from fcgl._engine.block_rate.rows import PassRows
from fcgl._engine.mean_rate import MeanRate


class Profiles(NamedTuple):
    """`cumulative` has a row for each distinct profile, with F at the `edges` of the pass's rows.

    `which` picks the profile for each point of the front, each point of a path and each sample.
    `grows` is False where there is no growth to spread. `lag` is the passes that stepping loses
    for each factor of e in the rate, by taking each cycle at the rate of its start. `resolution`
    is the error of F itself.
    """

    cumulative: np.ndarray
    edges: np.ndarray
    grows: np.ndarray
    lag: np.ndarray
    resolution: np.ndarray
    which: np.ndarray

    def share_before(self, places: np.ndarray, which: np.ndarray) -> np.ndarray:
        runs = np.minimum(np.searchsorted(self.edges, places, "right"), len(self.edges) - 1) - 1
        left, right = self.cumulative[which, runs], self.cumulative[which, runs + 1]
        within = (places - self.edges[runs]) / (self.edges[runs + 1] - self.edges[runs])
        return np.asarray(left + within * (right - left))

    def place_of(self, shares: np.ndarray, which: np.ndarray) -> np.ndarray:
        """The first place with that share before it."""
        count = len(self.edges)
        # One search serves all the profiles, since each is lifted above the one before.
        lifted = (self.cumulative + 2 * np.arange(len(self.cumulative))[:, None]).ravel()
        runs = (
            np.clip(np.searchsorted(lifted, shares + 2 * which) - count * which, 1, count - 1) - 1
        )
        left, right = self.cumulative[which, runs], self.cumulative[which, runs + 1]
        within = np.clip(np.nan_to_num((shares - left) / (right - left)), 0.0, 1.0)
        return np.asarray(self.edges[runs] + within * (self.edges[runs + 1] - self.edges[runs]))

    def _areas(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        count = len(self.cumulative)
        pairs, inverse = np.unique(first * count + second, return_inverse=True)
        one, other = divmod(pairs, count)
        F, G = self.cumulative[one], self.cumulative[other]
        areas = np.abs((F[:, :-1] * G[:, 1:] - G[:, :-1] * F[:, 1:]).sum(axis=1)) / 2
        return np.where(self.grows[one] & self.grows[other], areas, 0.0)[
            inverse.reshape(first.shape)
        ]

    def order_error(self, growth: np.ndarray) -> np.ndarray:
        """Error bound, in passes, for replacing a block by its mean rate, which is `growth`."""
        which = self.which
        along = self._areas(which[:, :-1], which[:, 1:]).sum(axis=1).max(axis=0)
        # One point's growth changes the K of the others, within the same pass.
        across = self._areas(which[:1] + 0 * which[1:], which[1:]).max(axis=(0, 1), initial=0.0)
        lag = self.lag[which[0]]
        rises = np.abs(np.nan_to_num(np.diff(np.log(growth), axis=0), posinf=0.0, neginf=0.0))
        lags = (np.maximum(lag[:-1], lag[1:]) * rises).sum(axis=0)
        ends = self.resolution[which[0, 0]] + self.resolution[which[0, -1]]
        return np.asarray(along + across + lags + ends)


class Runs(NamedTuple):
    """The growth in each run of rows, and the sum over the cycles of each one's growth squared."""

    growth: np.ndarray
    squares: Any


def runs_of(rows: PassRows, rates: np.ndarray, where: Any = slice(None)) -> Runs:
    """`rates` has those of the rows `where` along its last axis."""
    weights = rows.weights[where]
    growth = np.zeros((*rates.shape[:-1], rows.size))
    growth[..., where] = rates * weights
    squares = np.einsum("...r,...r,r->...", growth[..., where], rates, np.minimum(weights, 1.0))
    return Runs(np.add.reduceat(growth, rows.edges[:-1], axis=-1), squares)


def profiles_of(rows: PassRows, runs: Runs, which: np.ndarray) -> Profiles:
    cumulative = np.cumsum(np.insert(runs.growth, 0, 0.0, axis=1), axis=1)
    total = cumulative[:, -1]
    grows = (total > 0) & (total < np.inf)
    lag = np.where(grows, np.nan_to_num(runs.squares / total / total / 2), 0.0)
    cumulative = np.where(grows[:, None], cumulative / total[:, None], rows.edges / rows.size)
    # Within a run of several rows, F is taken to be straight.
    resolution = np.diff(cumulative, axis=1).max(axis=1) / 4 * (len(rows.edges) <= rows.size)
    return Profiles(cumulative, rows.edges, grows, lag, resolution * grows, which)


class PathRates(NamedTuple):
    """At each point of a path, for each sample: Σ growth/size in a pass, and its relative error."""

    growth: np.ndarray
    error: np.ndarray
    profiles: Profiles


class BlockRate(MeanRate, Protocol):
    def along(self, values: list[np.ndarray]) -> PathRates:
        """Each of the values has a row for each point of a path, and a column for each sample."""
        ...
