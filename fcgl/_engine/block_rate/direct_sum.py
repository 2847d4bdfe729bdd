"""The growth in a pass as a sum over all its rows, which holds for any model."""

import copy
import math
from collections.abc import Iterator, Sequence
from typing import Any, Self

import numpy as np

from fcgl._base.elementwise import is_array
from fcgl._base.monitor import Monitor
from fcgl._engine.block_rate.profiles import PathRates, Runs, profiles_of, runs_of
from fcgl._engine.block_rate.rows import RAMP_PIECES, PassRows, rows_of
from fcgl._engine.phases.base import Phase
from fcgl._engine.state import NO_EVENT
from fcgl._loading.schedule import Block, Part
from fcgl._plugin.model import Number

# Arrays of so many elements stay in the processor's cache.
_CHUNK = 16_384
FEW_ROWS = 64
# The order within a pass is followed only while a pass grows the crack by less than this share.
_MOST_GROWTH = 0.01
# Below this share, the order cannot matter.
_NEGLIGIBLE_GROWTH = 1e-5


def block_breakpoints(phase: Phase, rows: PassRows) -> list[Number]:
    """Those of each row if they are few, and otherwise of the extreme ones."""
    chosen = range(rows.size) if rows.size <= 20 else np.concatenate([*rows.extremes.values()])
    cycles = (rows.block.row(index) for index in chosen)
    found = (phase.breakpoints(kind, cycle._replace(count=1.0)) for cycle, kind in cycles)
    distinct = {
        id(size) if is_array(size) else float(size): size for each in found for size in each
    }
    return [phase.own(size) for size in distinct.values()]


class DirectSum:
    """Every row is taken at the crack size of the pass."""

    most_calls = math.inf

    def __init__(self, monitor: Monitor, phase: Phase, part: Part) -> None:
        self.monitor, self.phase, self.part = monitor, phase, part
        self.rows = rows = rows_of(phase.schedule, part)
        self.events = sorted({e for kind, *_ in rows.by_kind for e in phase.formula(kind).events})
        self.is_cheap = rows.size <= FEW_ROWS
        # Under a threshold, a sum over many rows is rough at about this level.
        self.rtol = 1e-8 if self.is_cheap else 1e-5

    def __call__(self, values: Sequence[Number], passes: Number) -> tuple[list[Any], list[Any]]:
        # A sum over a long record is slow enough for the user to want news of it.
        if self.rows.size > _CHUNK:
            self.monitor.check(self.phase.share_done(float(np.min(values[0])), 0.0))
        found = [np.concatenate(self._sums(*chunk)) for chunk in self._chunks(values)]
        outputs = np.concatenate(found, axis=1).reshape(-1, *np.shape(values[0]))
        listed = list(outputs) if is_array(values[0]) else outputs.tolist()
        return listed[: -len(self.events)], listed[-len(self.events) :]

    def _chunks(self, values: Sequence[Number]) -> Iterator[tuple[list[np.ndarray], Any]]:
        """Some of the values as columns, with the sample of each."""
        samples, columns = self.phase.samples, [np.reshape(each, (-1, 1)) for each in values]
        if is_array(samples):
            samples = np.broadcast_to(samples, np.shape(values[0])).reshape(-1, 1)
        at_once = max(1, _CHUNK // self.rows.size)
        for first in range(0, len(columns[0]), at_once):
            chunk = slice(first, first + at_once)
            yield (
                [each[chunk] for each in columns],
                samples[chunk] if is_array(samples) else samples,
            )

    def _pieces(self) -> Iterator[tuple[int, Any, list[Any]]]:
        """The kind, the indices and the columns of some of the rows."""
        for kind, where, block in self.rows.by_kind:
            for first in range(0, block.size, _CHUNK):
                piece = slice(first, min(first + _CHUNK, block.size))
                cycle = block.rows._replace(count=1.0)
                columns = [each[piece] if is_array(each) else each for each in cycle]
                yield kind, piece if isinstance(where, slice) else where[piece], columns

    def per_row(self, values: Sequence[np.ndarray], samples: Any) -> tuple[np.ndarray, np.ndarray]:
        """The rates of each row, and the least margin of each event. A value is a column, or else
        has a column for each row."""
        phase, count = self.phase, len(values[0])
        rates = np.empty((phase.value_count + len(phase.tally_keys), count, self.rows.size))
        margins = np.full((len(self.events), count), math.inf)
        for kind, where, columns in self._pieces():
            self.monitor.check()
            function, events, _ = phase.formula(kind)
            own = [each if each.shape[1] == 1 else each[:, where] for each in values]
            found = (function if samples is None else function.take(samples))(*own, *columns, 1.0)
            for rate, each in zip(rates, found, strict=False):
                rate[:, where] = each
            for event, margin in zip(events, found[len(rates) :], strict=True):
                least = margins[self.events.index(event)]
                np.fmin(
                    least,
                    np.fmin.reduce(margin, axis=-1) if is_array(margin) else margin,
                    out=least,
                )
        return rates, margins

    def _summed(self, per_row: np.ndarray) -> np.ndarray:
        # Not a matrix product: BLAS threads make that slower, and its rounding varies.
        return np.asarray(np.einsum("...r,r->...", per_row, self.rows.weights))

    def _sums(self, values: list[np.ndarray], samples: Any) -> tuple[np.ndarray, np.ndarray]:
        rates, margins = self.per_row(values, samples)
        return self._summed(rates), margins

    def along(self, values: list[np.ndarray]) -> PathRates:
        count, shape = len(values), values[0].shape
        chunks = [
            runs_of(self.rows, self.per_row(*each)[0][:count]) for each in self._chunks(values)
        ]
        growth, squares = (np.concatenate(column, axis=1) for column in zip(*chunks, strict=True))
        relative = (growth.sum(axis=-1).reshape(count, *shape) / values).sum(axis=0)
        runs = Runs(growth.reshape(-1, growth.shape[-1]), squares.ravel())
        which = np.arange(squares.size).reshape(count, *shape)
        return PathRates(relative, np.zeros(shape), profiles_of(self.rows, runs, which))

    def take(self, samples: np.ndarray) -> Self:
        other = copy.copy(self)
        other.phase = self.phase.take(samples)
        return other

    def breakpoints(self) -> Sequence[Number]:
        return block_breakpoints(self.phase, self.rows)


class OrderedSum(DirectSum):
    """Every row is taken at the size that it meets, which matches stepping to second order."""

    def __init__(self, monitor: Monitor, phase: Phase, part: Part) -> None:
        super().__init__(monitor, phase, part)
        self.events = [*self.events, NO_EVENT]

    def _sums(self, values: list[np.ndarray], samples: Any) -> tuple[np.ndarray, np.ndarray]:
        per_row, margins = self.per_row(values, samples)
        rates, count = self._summed(per_row), len(values)
        relative = (rates[:count] / np.array(values)[..., 0]).max(axis=0)
        margins[-1] = 1 - relative / _MOST_GROWTH
        if np.any(relative > _NEGLIGIBLE_GROWTH):
            plain, met = rates[:count], []
            for value, own, total in zip(values, per_row, plain, strict=False):
                behind = np.empty_like(own)
                self._fill_behind(self.part, 1.0, own, behind, 0, -total / 2)
                met.append(value + behind)
            ordered = self._summed(self.per_row(met, samples)[0][:count])
            rates[:count] = np.where(np.abs(ordered - plain) < plain / 2, ordered, plain)
        return rates, margins

    def _fill_behind(
        self,
        part: Part,
        repeats: float,
        rates: np.ndarray,
        behind: np.ndarray,
        first: int,
        before: np.ndarray,
    ) -> tuple[int, np.ndarray]:
        """Fills in the mean growth before each row; returns the next row and the part's growth."""
        if isinstance(part, Block):
            last = first + (RAMP_PIECES + 2 if part.slopes else part.size)
            growth = rates[:, first:last] * self.rows.counts[first:last]
            own = rates[:, first:last] * self.rows.earlier[first:last]
            behind[:, first:last] = before[:, None] + np.cumsum(growth, axis=1) - growth + own
            once = growth.sum(axis=1)
        else:
            last, once = first, np.zeros_like(before)
            for inner in part.parts:
                last, growth = self._fill_behind(
                    inner, inner.repeats, rates, behind, last, before + once
                )
                once = once + growth
        behind[:, first:last] += (repeats - 1) / 2 * once[:, None]
        return last, once * repeats
