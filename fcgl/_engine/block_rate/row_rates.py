"""The rate of each row at one point of the front, as a function of that point's unit K."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from fcgl._base.elementwise import is_array
from fcgl._tracing.program import Program

# The inputs of the traced rate. Its levels are stress intensities. Any parameters come after them.
LEVELS = ("high", "low", "previous_valley")
TIMES = ("frequency", "duration", "dwell")
EXTREMES = ("block_high", "block_low")
_CHUNK = 16_384


class RowRates(NamedTuple):
    """`columns` holds the program's inputs for a unit K of one, with None for those not read.

    The program gives NaN for a row that fires an event.
    """

    program: Program
    columns: Sequence[Any]
    weights: np.ndarray

    def chosen(self, rows: Any, weights: np.ndarray | None = None) -> "RowRates":
        columns = [each[rows] if is_array(each) else each for each in self.columns]
        return RowRates(self.program, columns, self.weights[rows] if weights is None else weights)

    def at(self, u: Any, parameters: Sequence[float]) -> np.ndarray:
        """For a column of unit K. A rate that is not valid is NaN too."""
        inputs = [
            each if each is None or name in TIMES else each * u
            for name, each in zip((*LEVELS, *TIMES, *EXTREMES), self.columns, strict=True)
        ]
        rates = np.broadcast_to(self.program(*inputs, *parameters)[0], (len(u), len(self.weights)))
        if not (rates.min() >= 0 and rates.max() < np.inf):
            rates = np.where((rates >= 0) & (rates < np.inf), rates, np.nan)
        return rates

    def in_chunks(
        self, u: np.ndarray, parameters: Sequence[float], check: Callable[[], None]
    ) -> Iterator[tuple[slice, slice, np.ndarray]]:
        """Some of `u`, some of the rows, and their rates."""
        at_once = max(1, _CHUNK // max(len(self.weights), 1))
        for first_row in range(0, len(self.weights), _CHUNK):
            piece = self.chosen(rows := slice(first_row, first_row + _CHUNK))
            for first in range(0, len(u), at_once):
                check()
                yield (
                    (nodes := slice(first, first + at_once)),
                    rows,
                    piece.at(u[nodes, None], parameters),
                )

    def merged(self, keys: Sequence[np.ndarray]) -> "RowRates":
        """Rows with equal keys as one. A record from a logger has few distinct levels."""
        order = np.lexsort(keys) if keys else np.arange(len(self.weights))
        is_new = np.zeros(len(order), dtype=bool)
        is_new[0] = True
        for key in keys:
            is_new[1:] |= np.diff(key[order]) != 0
        starts = np.flatnonzero(is_new)
        return self.chosen(order[starts], np.add.reduceat(self.weights[order], starts))
