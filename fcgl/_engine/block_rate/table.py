"""A table of the growth in a pass over ln u, and over the parameters that vary.

A parameter is a number that the law combines with the rows, and that changes with the crack or
between the samples, such as a threshold. It has nodes at even steps of its logarithm, each with its
own pages, and ln G is a parabola through the nearest three. Pages are made when first needed.
"""

import itertools
import math
import threading
from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from typing import Any

import numpy as np

from fcgl._base.elementwise import is_array
from fcgl._engine.block_rate.correlation import Argument, Bins, bins_of
from fcgl._engine.block_rate.pages import CELLS, NO_GROWTH, SPACING, WIDTH, Page, by_direct_sums
from fcgl._engine.block_rate.row_rates import RowRates

Check = Callable[[], None]

MOST_PARAMETERS = 2
PARAMETER_SPACING = 1 / 32
# With fewer rows, a direct sum costs no more than a correlation, and is exact at its nodes.
_FEWEST_BINNED = 500
_LARGEST_X = 400.0
# A parameter's node is coded as twice its number from here, plus one if the parameter is negative.
_ZERO_NODE = round(_LARGEST_X / PARAMETER_SPACING)
_BITS, _CELL_BITS = 16, CELLS.bit_length() - 1
# The largest error of a parabola between its middle node and half way to the next, over the third
# difference.
_PARABOLA_ERROR = 1 / 16


def node_of(parameter: Any) -> tuple[Any, Any]:
    """The code of the nearest node, and the parameter's distance from it, in spacings."""
    place = np.fmax(np.fmin(np.log(np.abs(parameter)), _LARGEST_X), -_LARGEST_X) / PARAMETER_SPACING
    nearest = np.rint(place)
    return 2 * (nearest.astype(np.int64) + _ZERO_NODE + 2) + (parameter < 0), place - nearest


def value_of(code: int) -> float:
    node = code // 2 - _ZERO_NODE - 2
    size = math.exp(node * PARAMETER_SPACING) if node > 2 - _ZERO_NODE else 0.0
    return -size if code % 2 else size


def _parabola(values: Sequence[Any], distances: Sequence[Any]) -> Any:
    """Through the values at the nodes -1, 0 and 1 of each parameter; the last varies fastest."""
    for t in reversed(distances):
        values = [
            b + t * ((c - a) + t * (a - 2 * b + c)) / 2
            for a, b, c in zip(values[::3], values[1::3], values[2::3], strict=True)
        ]
    return values[0]


class _Growing:
    """An array that grows along its last axis. What is in it never changes."""

    def __init__(self, *shape: int, dtype: type = float) -> None:
        self.array: np.ndarray = np.empty((*shape, 0), dtype)
        self.size = 0

    def append(self, more: np.ndarray) -> int:
        first, last = self.size, self.size + more.shape[-1]
        if last > self.array.shape[-1]:
            spare = np.empty((*more.shape[:-1], last), self.array.dtype)
            self.array = np.concatenate([self.array, spare], axis=-1)
        self.array[..., first:last], self.size = more, last
        return first


class Table:
    """An *entry* is a span of x and a node of each parameter, with the pages around that node."""

    def __init__(self, rates: RowRates, argument: Argument | None, rtol: float) -> None:
        self.rates, self._argument, self._rtol = rates, argument, rtol
        self.runs: dict[Any, Any] = {}
        self._pages: dict[tuple[int, ...], Page] = {}
        self._entries: dict[tuple[int, ...], list[Page]] = {}
        # For lookups of arrays: all the cells, and for each page its cell at each even step.
        self._cells, self._first_cells = _Growing(6), _Growing(dtype=np.int64)
        self._slots: dict[Page, int] = {}
        self._has_narrow_cells = self._has_blocked_cells = False
        # The sorted keys of the entries, with their pages' slots and their errors.
        self._index: tuple[np.ndarray, ...] = np.array([-1]), np.empty((0, 0)), np.zeros(1)
        self._lock = threading.Lock()

    @cached_property
    def _bins(self) -> Bins | None:
        is_long = len(self.rates.weights) >= _FEWEST_BINNED
        return bins_of(self.rates, self._argument) if is_long else None

    @cached_property
    def _distinct(self) -> RowRates:
        return self.rates.merged(
            self._bins.keys if self._bins else [*filter(is_array, self.rates.columns)]
        )

    def _page(self, key: tuple[int, ...], check: Check) -> Page:
        if key not in self._pages:
            check()
            start, parameters = key[0] * WIDTH, [value_of(code) for code in key[1:]]
            page = self._bins.page(start, parameters) if self._bins else None
            page = page or by_direct_sums(self._distinct, start, parameters, self._rtol, check)
            self._pages.setdefault(key, page)
        return self._pages[key]

    def _entry(self, key: tuple[int, ...], check: Check) -> list[Page]:
        if key not in self._entries:
            around = itertools.product(key[:1], *((code - 2, code, code + 2) for code in key[1:]))
            self._entries[key] = [self._page(each, check) for each in around]
        return self._entries[key]

    def _parameter_error(self, key: tuple[int, ...], check: Check) -> float:
        """The error of the parabolas in an entry, from a fourth node of each parameter."""
        total = 0.0
        for at in range(1, len(key)):
            line = ((*key[:at], key[at] + step, *key[at + 1 :]) for step in (-2, 0, 2, 4))
            values, blocked = zip(
                *(self._page(each, check).even_values for each in line), strict=True
            )
            errors = (
                np.minimum(_PARABOLA_ERROR * np.abs(np.diff(values, 3, axis=0)[0]), 1.0)
                * ~blocked[1]
            )
            total += max(errors.mean(), errors.max() / 4)
        return total

    def on_floats(self, check: Check, u: float, *parameters: float) -> tuple[float, float]:
        """G, and a margin that fires where some row fires an event."""
        x = min(max(math.log(u), -_LARGEST_X), _LARGEST_X) if u > 0 else 0.0
        key: tuple[int, ...] = (math.floor(x / WIDTH),)
        if parameters:
            codes, distances = (each.tolist() for each in node_of(np.array(parameters)))
            key += tuple(codes)
        values, margin = [], -1.0
        for page in self._entries.get(key) or self._entry(key, check):
            left, _, start, slope, _, blocked = page.lists
            cell = bisect_right(left, x) - 1
            values.append(start[cell] + slope[cell] * (x - left[cell]))
            margin = margin if blocked[cell] else 1.0
        if parameters:
            values[0] = max(values) if min(values) == NO_GROWTH else _parabola(values, distances)
        return math.exp(min(values[0], 700.0)), margin

    def __call__(
        self, check: Check, u: Any, *parameters: Any, with_error: bool = False
    ) -> tuple[Any, ...]:
        """The same on arrays, and then the relative error of G if it is asked for."""
        arrays = np.broadcast_arrays(u, *parameters)
        x = np.log(arrays[0].ravel())
        if not (x.min() > -_LARGEST_X and x.max() < _LARGEST_X):
            x = np.clip(np.where(x > -np.inf, x, 0.0), -_LARGEST_X, _LARGEST_X)
        steps = np.floor(x * (1 / SPACING)).astype(np.int64)
        nodes = [node_of(each.ravel()) for each in arrays[1:]]
        keys = (steps >> _CELL_BITS) + 2 ** (_BITS - 1)
        for code, _ in nodes:
            keys = (keys << _BITS) + code
        entries, slots, parameter_errors = self._look_up(keys, len(nodes), check)
        left, right, start, slope, errors, blocked = self._cells.array
        values, found, steps = [], [], steps & (CELLS - 1)
        for slot in slots:
            cells = self._first_cells.array[slot[entries] + steps]
            beyond = np.flatnonzero(x >= right[cells]) if self._has_narrow_cells else cells[:0]
            while len(beyond):
                cells[beyond] += 1
                beyond = beyond[x[beyond] >= right[cells[beyond]]]
            values.append(start[cells] + slope[cells] * (x - left[cells]))
            found.append(cells)
        if nodes:
            # Next to a node with no growth, the larger rate is the safe one.
            smooth = _parabola(values, [distance for _, distance in nodes])
            values = [np.where(np.min(values, axis=0) == NO_GROWTH, np.max(values, axis=0), smooth)]
        margins = (1 - 2 * blocked[cells] for cells in found)
        outputs = [
            np.exp(values[0]),
            reduce(np.maximum, margins) if self._has_blocked_cells else 1.0,
        ]
        if with_error:
            outputs.append(errors[found[len(found) // 2]] + parameter_errors[entries])
        return tuple(
            np.reshape(each, arrays[0].shape) if is_array(each) else each for each in outputs
        )

    def _look_up(self, keys: np.ndarray, parameters: int, check: Check) -> tuple[np.ndarray, ...]:
        """Each key's entry, with the slots and the errors of all the entries."""
        known, slots, errors = self._index
        if not parameters:
            # The keys then lie close together, and one search for each is far quicker.
            lowest = keys.min()
            span = np.arange(lowest, keys.max() + 1)
            entries = np.searchsorted(known, span, "right") - 1
            if np.array_equal(known[entries], span):
                return entries[keys - lowest], slots, errors
        entries = np.searchsorted(known, keys, "right") - 1
        if (is_missing := known[entries] != keys).any():
            with self._lock:
                self._add(np.setdiff1d(keys[is_missing], self._index[0]), parameters, check)
            return self._look_up(keys, parameters, check)
        return entries, slots, errors

    def _add(self, keys: np.ndarray, parameters: int, check: Check) -> None:
        known, slots, errors = self._index
        new_slots, new_errors = np.empty((3**parameters, len(keys)), np.int64), np.empty(len(keys))
        for at, coded in enumerate(keys.tolist()):
            span, *codes = (
                coded >> (_BITS * each) & (2**_BITS - 1) for each in range(parameters, -1, -1)
            )
            key = (span - 2 ** (_BITS - 1), *codes)
            new_slots[:, at] = [self._slot(page) for page in self._entry(key, check)]
            new_errors[at] = self._parameter_error(key, check)
        if not len(slots):
            slots = np.zeros((3**parameters, 1), np.int64)
        order = np.append(known, keys).argsort()
        columns = (
            np.append(known, keys),
            np.hstack([slots, new_slots]),
            np.append(errors, new_errors),
        )
        self._index = tuple(np.ascontiguousarray(column[..., order]) for column in columns)

    def _slot(self, page: Page) -> int:
        if page not in self._slots:
            first = page.cells_at(page.cells[0, 0] + SPACING * np.arange(CELLS))
            self._has_narrow_cells |= bool(np.any(page.cells[1] - page.cells[0] < SPACING))
            self._has_blocked_cells |= bool(page.cells[5].any())
            self._slots[page] = self._first_cells.append(first + self._cells.append(page.cells))
        return self._slots[page]
