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
_CHUNK = 65_536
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
    is_read = [each is not None for each in rates.columns]
    if any(is_read[-len(EXTREMES) :]) or not any(is_read[: len(LEVELS)]):
        return None
    count, known = len(rates.weights), list[tuple[float, ...]]()
    logs, groups = np.empty(count), np.full(count, -1, dtype=np.int8)
    # A record may have millions of rows, so no temporary array holds them all.
    chunks = [slice(first, first + _CHUNK) for first in range(0, count, _CHUNK)]
    for rows in chunks:
        factors, marks = _factors(rates.chosen(rows), argument)
        logs[rows], group = np.log(np.where(factors > 0, factors, 1.0)), groups[rows]
        if not np.isfinite([factors, *marks]).all():
            return None
        while group[first := group.argmin()] < 0:
            own = tuple(each[first] for each in marks)
            known += [] if own in known else [own]
            if len(known) > _MOST_GROUPS:
                return None
            group[np.all([each == each[first] for each in marks], axis=0)] = known.index(own)
    binned = [_binned(rates, groups == each, logs, chunks) for each in range(len(known))]
    return Bins(binned, [logs, groups])


def _factors(rates: RowRates, argument: Argument | None) -> tuple[np.ndarray, list[np.ndarray]]:
    """Each row's factor, and columns that are equal for the rows of one reference row."""
    levels = [each for each in rates.columns[: len(LEVELS)] if each is not None]
    times = filter(is_array, rates.columns[len(LEVELS) : -len(EXTREMES)])
    if argument:
        number = np.broadcast_to(argument.program(*rates.columns)[0], rates.weights.shape)
        return np.abs(number) ** (1 / argument.degree), [np.sign(number), *times]
    factors = np.abs(np.broadcast_arrays(*levels, rates.weights)[:-1]).max(axis=0)
    return factors, [*(np.round(np.nan_to_num(level / factors), 10) for level in levels), *times]


def _binned(rates: RowRates, members: np.ndarray, logs: np.ndarray, chunks: list[slice]) -> _Group:
    """Each row is shared between the two nodes around it."""
    top, bottom = logs.max(where=members, initial=-np.inf), logs.min(where=members, initial=np.inf)
    first = 2 * int(max(bottom - top, _LOWEST_LOG_FACTOR) / SPACING // 2)
    fine = np.zeros(3 - first)
    for rows in chunks:
        places = np.maximum(logs[rows][members[rows]] - top, _LOWEST_LOG_FACTOR) / SPACING
        (nodes, upper), weights = np.divmod(places - first, 1.0), rates.weights[rows][members[rows]]
        for step, share in ((0, 1 - upper), (1, upper)):
            fine += np.bincount(nodes.astype(int) + step, weights * share, len(fine))
    coarse = np.convolve(fine, [0.5, 1.0, 0.5], "same")
    coarse[1::2] = 0.0
    return _Group(rates.chosen([np.argmax(members & (logs == top))]), first, fine, coarse)
