"""The counted load: blocks of rows, in groups that repeat."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fcgl._plugin.tip import Cycle
from fcgl._units import Dimension

_COLUMNS = len(Cycle._fields)


class RowKind(NamedTuple):
    """What a row has that is not a number. Only `counted` rows add to the cycles.

    A `closed` row is a finished cycle, which takes no part in the transition cycles. A
    `self_timed` row is a hold that was given no frequency.
    """

    environment: Any
    waveform: str
    cyclic: bool
    counted: bool
    closed: bool = False
    self_timed: bool = False

    @property
    def held(self) -> bool:
        return self.waveform == "hold"


class Block:
    """Rows applied in order, `repeats` times over.

    Each column is an array, or one float for all rows; a `kind` is an index into the schedule's.
    A ramp is a block of one row whose max and min move by `slopes` each cycle.
    """

    def __init__(
        self,
        rows: Cycle,
        kind: Any,
        size: int = 1,
        repeats: float = 1.0,
        slopes: tuple[float, float] | None = None,
    ) -> None:
        self.rows = rows
        self.kind = kind
        self.size = size
        self.repeats = repeats
        self.slopes = slopes

    def repeated(self, repeats: float) -> "Block":
        return Block(self.rows, self.kind, self.size, repeats, self.slopes)

    def column(self, values: Any) -> np.ndarray:
        return np.broadcast_to(values, (self.size,))

    def row(self, index: int) -> tuple[Cycle, int]:
        values = [v[index] if isinstance(v, np.ndarray) else v for v in self.rows]
        kind = self.kind[index] if isinstance(self.kind, np.ndarray) else self.kind
        return Cycle(*values), int(kind)

    def part(self, chosen: Any) -> "Block":
        """Some of the rows, applied once."""
        columns = [v[chosen] if isinstance(v, np.ndarray) else v for v in (*self.rows, self.kind)]
        size = len(self.column(0.0)[chosen])
        return Block(Cycle(*columns[:_COLUMNS]), columns[_COLUMNS], size)

    def along(self, done: Any) -> Cycle:
        """A ramp's cycle after `done` of them."""
        if self.slopes is None:
            return self.rows
        low = self.rows.low + self.slopes[1] * done
        return self.rows._replace(
            high=self.rows.high + self.slopes[0] * done, low=low, previous_valley=low
        )


class Group:
    """Parts applied in order, `repeats` times over."""

    def __init__(self, parts: "Sequence[Block | Group]", repeats: float = 1.0) -> None:
        self.parts = parts
        self.repeats = repeats
        self.size: int = sum(part.size for part in parts)

    def repeated(self, repeats: float) -> "Group":
        return Group(self.parts, repeats)


Part = Block | Group


def blocks(part: Part, times: float = 1.0) -> Iterator[tuple[Block, float]]:
    """Each block, with how often it is applied in one pass of `part`."""
    if isinstance(part, Block):
        yield part, times
    else:
        for inner in part.parts:
            yield from blocks(inner, times * inner.repeats)


def joined(parts: Sequence[Block]) -> Block:
    """One block with the rows of all, each once."""
    if len(parts) == 1:
        return parts[0].repeated(1.0)
    columns = []
    for values in zip(*((*block.rows, block.kind) for block in parts), strict=True):
        if not any(isinstance(value, np.ndarray) for value in values):
            if all(value == values[0] or value is values[0] for value in values):
                columns.append(values[0])
            else:
                columns.append(np.repeat(values, [block.size for block in parts]))
        else:
            pieces = [block.column(value) for block, value in zip(parts, values, strict=True)]
            columns.append(np.concatenate(pieces))
    return Block(Cycle(*columns[:_COLUMNS]), columns[_COLUMNS], sum(block.size for block in parts))


def ramp_rows(ramp: Block, done: np.ndarray, counts: Any) -> Block:
    return Block(ramp.along(done)._replace(count=counts), ramp.kind, len(done))


class FrequencyMismatch(NamedTuple):
    """A transition cycle with its peak's frequency, though it starts in a far `slower` step."""

    kind: int
    high: float
    low: float
    frequency: float
    slower: float


class Schedule:
    """`has_fractions` tells of rows that stand for a cycle rarer than one in two passes."""

    def __init__(
        self,
        root: Part,
        kinds: list[RowKind],
        dimension: Dimension,
        warnings: Sequence[str] = (),
        has_fractions: bool = False,
        frequency_mismatch: FrequencyMismatch | None = None,
    ) -> None:
        self.root = root
        self.kinds = kinds
        self.dimension = dimension
        self.warnings = warnings
        self.has_fractions = has_fractions
        self.frequency_mismatch = frequency_mismatch
        self._pass_lengths: dict[int, tuple[Part, float, float]] = {}

    @property
    def constant(self) -> bool:
        """Whether the load is one cycle, or one hold, over and over."""
        return isinstance(self.root, Block) and self.root.size == 1 and self.root.slopes is None

    @property
    def repeats(self) -> bool:
        return self.constant or self.root.repeats > 1

    @cached_property
    def endless(self) -> bool:
        return self.root.repeats == math.inf or any(
            block.size == 1 and np.all(np.isinf(block.rows.count)) for block, _ in blocks(self.root)
        )

    @cached_property
    def all_rows(self) -> Block:
        """Every row once, with the count that it has in one pass; a ramp by its two ends."""
        if self.constant:
            assert isinstance(self.root, Block)
            return self.root
        parts = []
        for block, times in blocks(self.root):
            if block.slopes:
                ends = np.array([0.0, block.rows.count - 1])
                block = ramp_rows(block, ends, block.rows.count / 2)
            parts.append(
                Block(block.rows._replace(count=block.rows.count * times), block.kind, block.size)
            )
        return joined(parts)

    @cached_property
    def extremes(self) -> tuple[Any, Any]:
        """The highest peak and the lowest valley."""
        rows = self.all_rows.rows
        if self.constant:
            return rows.high, rows.low
        return float(np.max(rows.high)), float(np.min(rows.low))

    @cached_property
    def timed(self) -> bool:
        duration = self.all_rows.rows.duration
        return duration == duration if isinstance(duration, float) else not np.isnan(duration).any()

    def by_kind(self, block: Block) -> Iterator[tuple[int, Any, Block]]:
        """Each kind of row in the block, with the index of its rows and those rows."""
        if not isinstance(block.kind, np.ndarray):
            yield int(block.kind), slice(None), block
            return
        for kind in np.flatnonzero(np.bincount(block.kind)):
            chosen = np.flatnonzero(block.kind == kind)
            yield int(kind), chosen, block.part(chosen)

    def pass_length(self, part: Part) -> tuple[float, float]:
        """The cycles and the time of one pass."""
        if id(part) not in self._pass_lengths:
            cycles = time = 0.0
            counted = np.array([kind.counted for kind in self.kinds])
            for block, times in blocks(part):
                counts = block.column(block.rows.count)
                cycles += times * float(np.sum(counts * counted[block.kind]))
                time += times * float(np.sum(counts * block.rows.duration))
            self._pass_lengths[id(part)] = (part, cycles, time)
        return self._pass_lengths[id(part)][1:]
