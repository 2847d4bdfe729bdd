"""Fills a page for rows that the law tells apart by one number, such as ΔK.

Each row is then a reference row times a factor, and G(ln u) = Σ n · f(ln u + ln factor). With the
factors binned on an even grid of logarithms, that sum is a correlation, and its cost does not
depend on the number of rows. The error falls as the square of the spacing.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fcgl._base.elementwise import is_array
from fcgl._engine.block_rate.pages import CELLS, SPACING, Page, logarithm
from fcgl._engine.block_rate.row_rates import EXTREMES, LEVELS, RowRates
from fcgl._tracing.program import Program

_MOST_GROUPS = 8
_LOWEST_LOG_FACTOR = -20.0
# Beyond this error, few rows are above the threshold, and a direct sum over them is cheap.
_WORST_ERROR = 3e-4
# A node of f is averaged over its cell where ln f bends by more than this.
_ABRUPT = 0.01
_MOST_ABRUPT = 200
_WITHIN_A_CELL = (np.arange(256) + 0.5) / 256 - 0.5


class Argument(NamedTuple):
    """Gives the one number that the law reads, which scales with the levels to this `degree`."""

    program: Program
    degree: float


class _Group(NamedTuple):
    """The cycles at each node, from `first` spacings off `reference`; `coarse` skips odd nodes."""

    reference: RowRates
    first: int
    fine: np.ndarray
    coarse: np.ndarray


class Bins(NamedTuple):
    """`keys` are equal for rows that the law cannot tell apart."""

    groups: list[_Group]
    keys: list[np.ndarray]

    def page(self, start: float, parameters: Sequence[float]) -> Page | None:
        """None where it would be too rough, or where a row fires an event."""
        fine, coarse = np.zeros((2, CELLS + 1))
        for group in self.groups:
            x = start + SPACING * np.arange(
                group.first - 1, group.first + len(group.fine) + CELLS + 1
            )
            if (rates := _cell_means(group.reference, x, parameters)) is None:
                return None
            fine += np.correlate(rates[0], group.fine)
            coarse += np.correlate(rates[1], group.coarse)
        # Twice the spacing gives four times the error.
        errors = np.where(coarse == fine, 0.0, (coarse - fine) / fine / 3)
        if not np.abs(errors).max() <= _WORST_ERROR:
            return None
        x = start + SPACING * np.arange(CELLS + 1)
        nodes = np.array([x, logarithm(fine * (1 - errors)), 0 * x])
        return Page(
            nodes[:, :-1], nodes[:, 1:], np.maximum(np.abs(errors[:-1]), np.abs(errors[1:]))
        )


def _cell_means(
    row: RowRates, x: np.ndarray, parameters: Sequence[float]
) -> tuple[np.ndarray, np.ndarray] | None:
    """f at the inner nodes, for the spacing and for twice that.

    At a threshold, a node takes the mean over its cell, which keeps the area under f.
    """
    f = np.array(row.at(np.exp(x)[:, None], parameters)[:, 0], dtype=float)
    logs = logarithm(f)
    abrupt = np.flatnonzero(~(np.abs(np.diff(logs, 2)) <= _ABRUPT)) + 1
    if len(abrupt) > _MOST_ABRUPT:
        return None
    coarse = f.copy()
    if len(abrupt):
        within = np.exp(x[abrupt, None] + SPACING * _WITHIN_A_CELL).reshape(-1, 1)
        f[abrupt] = row.at(within, parameters).reshape(len(abrupt), -1).mean(axis=1)
        near = np.unique(np.clip([abrupt - 1, abrupt, abrupt + 1], 1, len(x) - 2))
        coarse[near] = (f[near - 1] + 2 * f[near] + f[near + 1]) / 4
    return f[1:-1], coarse[1:-1]


def bins_of(rates: RowRates, argument: Argument | None) -> Bins | None:
    """None unless the law reads one number of each row, or the rows share a few stress ratios."""
    levels, times = rates.columns[: len(LEVELS)], rates.columns[len(LEVELS) : -len(EXTREMES)]
    if any(each is not None for each in rates.columns[-len(EXTREMES) :]):
        return None
    shape, read = rates.weights.shape, [each for each in levels if each is not None]
    if argument:
        number = np.broadcast_to(argument.program(*rates.columns)[0], shape)
        factors, kinds = np.abs(number) ** (1 / argument.degree), [np.sign(number)]
    elif read:
        factors = np.abs(np.broadcast_arrays(*read, rates.weights)[:-1]).max(axis=0)
        kinds = [np.round(np.nan_to_num(level / factors), 10) for level in read]
    else:
        return None
    group = _group_of_each([*kinds, *filter(is_array, times)])
    if group is None or not np.isfinite(factors).all():
        return None
    logs = np.log(np.where(factors > 0, factors, 1.0))
    members = [np.flatnonzero(group == each) for each in range(group.max() + 1)]
    return Bins([_binned(rates, rows, logs[rows]) for rows in members], [logs, group])


def _group_of_each(columns: Sequence[np.ndarray]) -> np.ndarray | None:
    group, count = np.full(len(columns[0]), -1, dtype=np.int8), 0
    while group[first := group.argmin()] < 0:
        if count == _MOST_GROUPS:
            return None
        group[np.logical_and.reduce([column == column[first] for column in columns])] = count
        count += 1
    return group


def _binned(rates: RowRates, rows: np.ndarray, logs: np.ndarray) -> _Group:
    """Each row is shared between the two nodes around it."""
    places = np.maximum(logs - logs.max(), _LOWEST_LOG_FACTOR) / SPACING
    first = 2 * int(places.min() // 2)
    nodes, upper = np.divmod(places - first, 1.0)
    weights, nodes, count = rates.weights[rows], nodes.astype(int), 3 - first
    fine = np.bincount(nodes, weights * (1 - upper), count) + np.bincount(
        nodes + 1, weights * upper, count
    )
    coarse = np.convolve(fine, [0.5, 1.0, 0.5], "same")
    coarse[1::2] = 0.0
    return _Group(rates.chosen(rows[[logs.argmax()]]), first, fine, coarse)
