"""The growth per cycle, or per pass of a block, at many crack sizes at once."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fcgl._engine.scenario import Stop
from fcgl._engine.stages import Step
from fcgl._engine.state import State
from fcgl._loading.schedule import Block, Part, blocks, joined, ramp_rows
from fcgl._plugin.cautions import Caution
from fcgl._plugin.tip import Cycle

_RAMP_PIECES = 2048
_CHUNK = 32_768
_FEW_ROWS = 500
_NEGLIGIBLE_ORDER = 1e-5
# Where a pass grows the crack by less than this share, the order within it cannot matter.
_NEGLIGIBLE_PACE = 1e-5
SLOW_MODEL = Caution(
    "a model is not written in numpy terms, so it ran in plain Python, which is slow",
    code="slow-model",
)


class Sample(NamedTuple):
    """Per unit of load: each size's growth, then each tally. `stopped` marks any stop."""

    gains: Sequence[Any]
    stopped: Any


def _evaluate(
    state: State, style: int, sizes: Sequence[Any], cycle: Cycle
) -> tuple[list[Any], Step]:
    stage = state.stage
    try:
        step = stage.step(style, sizes, cycle, ())
        return [*step.rates, *stage.tallies(style, step)], step
    except (TypeError, ValueError):
        pass
    state.warnings[SLOW_MODEL] = None

    def one(*numbers: float) -> tuple[Any, ...]:
        state.monitor.check()
        values = [np.float64(number) for number in numbers]
        step = stage.step(style, values[: len(sizes)], Cycle(*values[len(sizes) :]), ())
        return *step.rates, *stage.tallies(style, step), step.code()

    outputs = len(state.gain) + 1
    *gains, code = np.vectorize(one, otypes=[float] * outputs)(*sizes, *cycle)
    return gains, Step((), [(code == stop, stop) for stop in Stop], ())


class RowField:
    """One row of the load."""

    cost = 1
    error = 0.0

    def __init__(self, state: State, style: int, cycle: Cycle) -> None:
        self.state = state
        self.style = style
        self.cycle = cycle._replace(count=1.0)

    def __call__(self, sizes: Sequence[Any]) -> Sample:
        gains, step = _evaluate(self.state, self.style, sizes, self.cycle)
        return Sample(gains, step.stopped())

    def stop_at(self, sizes: Sequence[float]) -> Stop:
        _, step = _evaluate(self.state, self.style, list(map(np.float64, sizes)), self.cycle)
        return next((stop for condition, stop in step.stops if condition), Stop.ARREST)

    def kinks(self) -> list[float]:
        return self.state.stage.kinks(self.style, self.cycle)


class BlockField:
    """One pass of a block, as a rate of growth that is smooth in the crack size.

    It is `stopped` too where a pass grows the crack by more than `coarsest` of its size.
    """

    def __init__(self, state: State, part: Part, coarsest: float) -> None:
        self.state = state
        self.part = part
        self.coarsest = coarsest
        schedule = state.stage.scenario.schedule
        leaves = [(_sampled(run), times) for run, times in blocks(part)]
        table = joined([run for run, _ in leaves])
        self.counts = table.column(table.rows.count)
        sizes = [run.size for run, _ in leaves]
        self.weights = self.counts * np.repeat([times for _, times in leaves], sizes)
        held = np.array([style.held for style in schedule.kinds])[table.kind]
        # How much of its own row's growth the average cycle has behind it.
        self.lead = np.where(held, self.counts, np.maximum(self.counts - 1, 0.0)) / 2
        self.pieces: list[tuple[int, Any, Cycle]] = []
        for first in range(0, table.size, _CHUNK):
            chunk = table.part(slice(first, first + _CHUNK))
            for style, chosen, rows in schedule.by_kind(chunk):
                whole = isinstance(chosen, slice)
                where = slice(first, first + chunk.size) if whole else chosen + first
                self.pieces.append((style, where, rows.rows._replace(count=1.0)))
        self.cost = table.size
        self.ordered = self.cost <= _FEW_ROWS
        self.error = 0.0

    def __call__(self, sizes: Sequence[Any]) -> Sample:
        nodes = [np.atleast_1d(size) for size in sizes]
        if not self.ordered and len(nodes) == 1 and len(nodes[0]) > 2:
            self._probe_order(nodes[0][[0, -1]])
        at_once = max(1, _CHUNK // self.cost)
        parts = [
            self._sample([size[first : first + at_once, None] for size in nodes], self.ordered)
            for first in range(0, len(nodes[0]), at_once)
        ]
        gains = np.concatenate([part.gains for part in parts], axis=1)
        return Sample(list(gains), np.concatenate([part.stopped for part in parts]))

    def _probe_order(self, sizes: np.ndarray) -> None:
        for size in sizes:
            node = [np.array([[size]])]
            plain = self._sample(node, False)
            if not plain.stopped[0] and plain.gains[0][0] > 0:
                effect = abs(self._sample(node, True).gains[0][0] / plain.gains[0][0] - 1)
                self.ordered |= effect > _NEGLIGIBLE_ORDER
                self.error = max(self.error, min(effect, _NEGLIGIBLE_ORDER))

    def _rows(self, sizes: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        gains = np.empty((len(self.state.gain), len(sizes[0]), self.cost))
        stopped = np.zeros(len(sizes[0]), dtype=bool)
        for style, where, cycle in self.pieces:
            self.state.monitor.check()
            own = [size if size.shape[1] == 1 else size[:, where] for size in sizes]
            values, step = _evaluate(self.state, style, own, cycle)
            for gain, value in zip(gains, values, strict=True):
                gain[:, where] = value
            stopped |= np.atleast_2d(step.stopped()).any(axis=1)
        return gains, stopped

    def _summed(self, per_row: np.ndarray) -> np.ndarray:
        # Not a matrix product: BLAS threads make that slower, and its rounding varies.
        return np.asarray(np.einsum("...r,r->...", per_row, self.weights))

    def _sample(self, sizes: Sequence[np.ndarray], ordered: bool) -> Sample:
        per_row, stopped = self._rows(sizes)
        gains = self._summed(per_row)
        pace = np.max([gain / size[:, 0] for gain, size in zip(gains, sizes, strict=False)], axis=0)
        stopped |= pace > self.coarsest
        if ordered and np.any(pace > _NEGLIGIBLE_PACE):
            gains[: len(sizes)] = self._in_order(sizes, per_row, gains[: len(sizes)])
        return Sample(list(gains), stopped)

    def _in_order(
        self, sizes: Sequence[np.ndarray], per_row: np.ndarray, plain: np.ndarray
    ) -> np.ndarray:
        """Takes each cycle at the size that it meets, which matches stepping to second order."""
        met = []
        for size, rates, total in zip(sizes, per_row, plain, strict=False):
            behind = np.empty_like(rates)
            self._fill_behind(self.part.repeated(1.0), rates, behind, 0, -total / 2)
            met.append(size + behind)
        refined = self._summed(self._rows(met)[0][: len(sizes)])
        return np.where(np.abs(refined - plain) < plain / 2, refined, plain)

    def _fill_behind(
        self, part: Part, rates: np.ndarray, behind: np.ndarray, first: int, before: np.ndarray
    ) -> tuple[int, np.ndarray]:
        """Fills in the mean growth behind each row; returns the next row and the part's growth."""
        if isinstance(part, Block):
            last = first + (_RAMP_PIECES + 2 if part.slopes else part.size)
            growth = rates[:, first:last] * self.counts[first:last]
            own = rates[:, first:last] * self.lead[first:last]
            behind[:, first:last] = before[:, None] + np.cumsum(growth, axis=1) - growth + own
            once = growth.sum(axis=1)
        else:
            last, once = first, np.zeros_like(before)
            for inner in part.parts:
                last, growth = self._fill_behind(inner, rates, behind, last, before + once)
                once = once + growth
        behind[:, first:last] += (part.repeats - 1) / 2 * once[:, None]
        return last, once * part.repeats

    def stop_at(self, sizes: Sequence[float]) -> Stop:
        """Any stop but an arrest is left for stepping to find."""
        return Stop.COARSE if self(sizes).stopped[0] else Stop.ARREST

    def kinks(self) -> list[float]:
        if self.cost > 20:
            geometry = self.state.stage.scenario.geometry
            return list(geometry.kinks()) if geometry else []
        found = [self.state.stage.kinks(style, cycle) for style, _, cycle in self.pieces]
        return [size for kinks in found for kink in kinks for size in np.atleast_1d(kink)]


def _sampled(run: Block) -> Block:
    """A ramp as its first cycle, the midpoints of equal pieces, and its last cycle."""
    if not run.slopes:
        return run
    piece = (run.rows.count - 2) / _RAMP_PIECES
    done = np.concatenate(
        [[0], 0.5 + piece * (np.arange(_RAMP_PIECES) + 0.5), [run.rows.count - 1]]
    )
    return ramp_rows(run, done, np.concatenate([[1.0], np.full(_RAMP_PIECES, piece), [1.0]]))


Field = RowField | BlockField
