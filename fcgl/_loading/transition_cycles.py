"""Counts the transition cycles, which span the steps of a load, without expanding its repeats.

Only the first and last pass of a repeat, and the first and last cycle of a row, can pair with a
valley outside it. So those are set apart, and the peaks of that skeleton are paired as a loop.
"""

from collections.abc import Callable, Sequence

import numpy as np

from fcgl._base import limits
from fcgl._base.diagnostics import ModelError
from fcgl._loading.rainflow import paired_valleys
from fcgl._loading.schedule import (
    Block,
    Group,
    Part,
    RowKind,
    Swings,
    blocks,
    joined,
    ramp_rows,
)
from fcgl._loading.swing_times import find_swings, with_stays
from fcgl._loading.turning_points import Step
from fcgl._plugin.tip import Cycle

KindIndex = Callable[[RowKind], int]


def with_transition_cycles(
    root: Part,
    kinds: list[RowKind],
    index_of: KindIndex,
    steps: Sequence[Step],
    timed_holds: Sequence[int],
) -> tuple[Part, Swings | None]:
    """`timed_holds` lists the turning points of the holds that have a `frequency` of their own."""
    closed = np.array([kind.closed for kind in kinds])
    if not closed.any() and _ranges_nest(root):
        return root, None
    if _skeleton_size(root.repeated(1.0)) > min(limits.LOAD_ROWS, 200_000 + 100 * root.size):
        raise ModelError(
            "the repeats of this load nest too deeply to count the swings between its steps",
            hint="use fewer levels of `repeat`",
        )
    skeleton = Group(_set_apart(root.repeated(1.0)), root.repeats)
    leaves = [block for block, _ in blocks(skeleton) if block.slopes is None]
    record = joined(leaves)
    # An endless row, or the middle of a long one, only ever pairs within itself.
    pairing = record.column(~closed[record.kind] & (record.rows.count <= 1))
    low = record.column(record.rows.low).astype(float)
    high, (valley, peak) = (
        record.column(record.rows.high),
        map(np.array, map(record.column, record.ends)),
    )
    owner = np.arange(record.size)
    if pairing.any():
        paired = np.flatnonzero(pairing)[paired_valleys(low[pairing], high[pairing])]
        # A row that only passes on to a higher peak has no valley.
        has_range = low[paired] < high[pairing]
        low[pairing] = np.where(has_range, low[paired], high[pairing])
        valley[pairing] = np.where(has_range, valley[paired], peak[pairing])
        owner[pairing] = paired
    ends = np.cumsum([block.size for block in leaves])[:-1]
    reached = _holds_reached_by_cycles(record, low, pairing, kinds)
    wraps = root.repeats > 1
    self_timed = np.array([each.self_timed for each in kinds])[record.column(record.kind)]
    frequency = with_stays(record, self_timed, wraps)
    counted = record.replaced(low=low, frequency=frequency)
    counted.ends = valley, peak
    swings = find_swings(record, counted, owner, kinds, steps, timed_holds, wraps)
    pieces = zip(
        *(np.split(column, ends) for column in (low, valley, reached, frequency)), strict=True
    )
    found = dict(zip(map(id, leaves), pieces, strict=True))
    return _rebuilt(
        skeleton, lambda block: _paired(block, found[id(block)], kinds, index_of)
    ), swings


def _holds_reached_by_cycles(
    record: Block, low: np.ndarray, pairing: np.ndarray, kinds: list[RowKind]
) -> np.ndarray:
    """The holds that a cycle rises on to, whose transition cycle is therefore counted already."""
    kind = record.column(record.kind)
    cyclic = np.array([each.cyclic for each in kinds])[kind]
    held = np.array([each.held for each in kinds])[kind]
    has_range = low < record.rows.high
    marks = np.flatnonzero(pairing & (cyclic | has_range))
    following = np.roll(marks, -1)
    reached = np.zeros(record.size, dtype=bool)
    is_counted = np.array([not each.edge for each in kinds])[kind]
    reached[following] = ~has_range[marks] & is_counted[marks] & held[following]
    return reached


def _ranges_nest(root: Part) -> bool:
    """Whether the ranges of all rows lie inside one another, which leaves no transition cycle."""
    parts = []
    for block, _ in blocks(root):
        parts.append(
            ramp_rows(block, np.array([0.0, block.rows.count - 1]), 1.0) if block.slopes else block
        )
    rows = joined(parts)
    high, low = rows.column(rows.rows.high), rows.column(rows.rows.low)
    return bool(np.all(np.diff(low[np.lexsort((-low, high))]) <= 0))


def _skeleton_size(part: Part) -> float:
    once = part.size if isinstance(part, Block) else sum(map(_skeleton_size, part.parts))
    return once * min(part.repeats, 3)


def _set_apart(part: Part) -> list[Part]:
    def one_pass() -> list[Part]:
        if isinstance(part, Block):
            return _row_ends_apart(part)
        return [piece for inner in part.parts for piece in _set_apart(inner)]

    middle = [Group(one_pass(), part.repeats - 2)] if part.repeats > 2 else []
    return [*one_pass(), *middle, *(one_pass() if part.repeats > 1 else [])]


def _row_ends_apart(block: Block) -> list[Part]:
    if block.slopes:
        count = block.rows.count
        middle = block.replaced(**block.along(1.0)._replace(count=count - 2)._asdict()).repeated(
            1.0
        )
        start, end = (ramp_rows(block, np.array([done]), 1.0) for done in (0.0, count - 1))
        return [start, middle, end]
    counts = block.column(block.rows.count)
    first = np.minimum(counts, 1.0)
    last = np.where(np.isinf(counts), 0.0, np.clip(counts - 1, 0.0, 1.0))
    thirds = np.stack([first, counts - first - last, last], axis=1).ravel()
    kept = np.flatnonzero(thirds > 0)
    return [block.part(kept // 3).replaced(count=thirds[kept])]


def _rebuilt(part: Part, change: Callable[[Block], Block]) -> Part:
    if isinstance(part, Group):
        return Group([_rebuilt(inner, change) for inner in part.parts], part.repeats)
    return part if part.slopes else change(part)


def _paired(
    block: Block, found: tuple[np.ndarray, ...], kinds: list[RowKind], index_of: KindIndex
) -> Block:
    low, valley, reached, frequency = found
    edge = np.array([each.edge for each in kinds])[block.column(block.kind)]
    reopened = np.array([index_of(each._replace(closed=False, edge="")) for each in list(kinds)])
    kind = reopened[block.column(block.kind)]
    has_range = low < block.rows.high
    was_cyclic = np.array([each.cyclic for each in kinds])[kind]
    held = np.array([each.held for each in kinds])[kind]
    for index in np.unique(kind[was_cyclic & ~has_range]):
        passing = index_of(kinds[index]._replace(cyclic=False))
        kind[(kind == index) & ~has_range] = passing
    for index in np.unique(kind[(edge != "") & ~has_range]):
        uncounted = index_of(kinds[index]._replace(counted=False))
        kind[(kind == index) & (edge != "") & ~has_range] = uncounted
    if np.any(is_timeless := (edge == "stated") & ~has_range):
        # Without a frequency, the time stays unknown.
        block = block.replaced(duration=block.rows.duration * ~is_timeless)
    paired = block.replaced(kind, low=np.where(was_cyclic, low, block.rows.low))
    paired.ends = np.where(was_cyclic, valley, block.ends[0]), block.ends[1]
    gained = np.flatnonzero(has_range & ~was_cyclic)
    if not len(gained):
        return paired
    # A hold at a peak closes a cycle; insert it first, with zero duration.
    order = np.sort(np.concatenate([np.arange(block.size), gained[held[gained]]]))
    new = np.searchsorted(order, gained)
    longer = paired.part(order)
    rows = Cycle(*(longer.column(values).astype(float) for values in longer.rows))
    rows.low[new], rows.frequency[new] = low[gained], frequency[gained]
    longer.ends[0][new] = valley[gained]
    rows.duration[new[held[gained]]] = 0.0
    for at, counted in zip(new, ~reached[gained], strict=True):
        old = kinds[longer.kind[at]]
        waveform = "square" if old.held else old.waveform
        longer.kind[at] = index_of(RowKind(old.environment, waveform, True, bool(counted)))
    return longer.replaced(**rows._asdict())
