"""A page of a table: ln G over a fixed span of x = ln u, as straight lines on cells.

A page depends on nothing but its place, so a life is the same whichever pages other lives needed.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from fcgl._engine.block_rate.row_rates import RowRates

SPACING = 1 / 512
CELLS = 128
WIDTH = CELLS * SPACING
# Stands for the logarithm of zero.
NO_GROWTH = -800.0
# A cell is taken to hold at most this share of a life for each unit of x that it spans.
_SHARE_PER_WIDTH = 8.0


class Page:
    """`cells` has the rows left, right, ln G at the left, slope, relative error, and blocked.

    A cell is blocked if some row fires an event all over it. Such rows are left out of G.
    """

    def __init__(self, left: np.ndarray, right: np.ndarray, errors: np.ndarray) -> None:
        """`left` and `right` have the rows x, ln G and blocked, at each end of the cells."""
        width = right[0] - left[0]
        # The cell in which growth begins is very narrow, and all of it grows.
        begins = (left[1] == NO_GROWTH) | (right[1] == NO_GROWTH)
        start = np.where(begins, np.maximum(left[1], right[1]), left[1])
        slope = np.where(begins, 0.0, (right[1] - left[1]) / width)
        # A path is looked at in few places, which must not miss the errors between them.
        errors = np.maximum(errors, errors @ width / WIDTH)
        self.cells = np.array([left[0], right[0], start, slope, errors, left[2] * right[2]])

    @cached_property
    def lists(self) -> list[list[float]]:
        """For a lookup of one float."""
        found: list[list[float]] = self.cells.tolist()
        return found

    def cells_at(self, x: np.ndarray) -> np.ndarray:
        return np.asarray(np.searchsorted(self.cells[0], x, "right") - 1)

    @cached_property
    def even_values(self) -> tuple[np.ndarray, np.ndarray]:
        """ln G, and whether it is blocked, at even steps."""
        x = self.cells[0, 0] + SPACING * (np.arange(CELLS) + 0.5)
        left, _, start, slope, _, blocked = self.cells[:, self.cells_at(x)]
        return start + slope * (x - left), blocked > 0


def logarithm(sums: np.ndarray) -> np.ndarray:
    return np.asarray(np.maximum(np.log(sums), NO_GROWTH))


def by_direct_sums(
    rates: RowRates,
    start: float,
    parameters: Sequence[float],
    rtol: float,
    check: Callable[[], None],
) -> Page:
    """A cell is halved until the error at its midpoint, times its share of a life, is small.

    So where a row that matters crosses a threshold, two nodes close in on the crossing.
    """

    def nodes_at(x: np.ndarray, grows: np.ndarray | None = None) -> np.ndarray:
        sums, blocked = np.zeros((2, len(x)))
        for nodes, rows, found in rates.in_chunks(np.exp(x), parameters, check):
            if grows is not None:
                grows[rows] |= (found != 0).any(axis=0)
            more = np.einsum("ur,r->u", found, rates.weights[rows])
            if (fired := np.isnan(more)).any():
                more = np.einsum("ur,r->u", np.nan_to_num(found), rates.weights[rows])
                blocked[nodes] = np.maximum(blocked[nodes], fired)
            sums[nodes] += more
        return np.array([x, logarithm(sums), blocked])

    grows = np.zeros(len(rates.weights), dtype=bool)
    nodes = nodes_at(start + WIDTH * np.array([0.0, 0.5, 1.0]), grows)
    rates = rates.chosen(grows)
    # The fewer the rows that can grow, the cheaper a finer table.
    rtol *= np.clip(len(rates.weights) / 5000, 0.05, 1.0)
    left, right, finished = nodes[:, :2], nodes[:, 1:], []
    errors = _midpoint_errors(*np.split(nodes, 3, axis=1))
    while left.size:
        middle = nodes_at((left[0] + right[0]) / 2)
        # Steps on both sides of a midpoint can cancel, so a cell keeps some of its parent's error.
        errors = np.maximum(_midpoint_errors(left, middle, right), np.minimum(errors, 1e-3) / 4)
        again = np.tile(errors * _SHARE_PER_WIDTH * (right[0] - left[0]) > rtol, 2)
        left, right, errors = (
            np.hstack([left, middle]),
            np.hstack([middle, right]),
            np.tile(errors, 2),
        )
        finished.append(np.vstack([left, right, errors / 2])[:, ~again])
        left, right, errors = left[:, again], right[:, again], errors[again]
    cells = np.hstack(finished)
    cells = cells[:, cells[0].argsort()]
    return Page(cells[:3], cells[3:6], cells[6])


def _midpoint_errors(left: np.ndarray, middle: np.ndarray, right: np.ndarray) -> np.ndarray:
    errors = np.minimum(np.abs(middle[1] - (left[1] + right[1]) / 2), 1.0)
    blocked = left[2] + middle[2] + right[2]
    return np.asarray(np.where(blocked == 0, errors, blocked < 3))
