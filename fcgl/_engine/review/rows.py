"""The rows of the load that a run met, and a few that stand for many."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from fcgl._engine.solution import Solution
from fcgl._engine.state import START, LoadPosition
from fcgl._loading.schedule import Block, Group, Part, Schedule, blocks, is_row, joined, ramp_rows
from fcgl._plugin.statuses import Status

# After so many passes, the one that was not finished hardly counts.
MANY_PASSES = 3
_FEW_ROWS, _SORTED_ROWS = 192, 50_000
# Rows are picked in proportion to these powers of their range, so that both the many small cycles
# and the few that are above a threshold are among them.
_POWERS = (0, 3, 8)


def ends_early(solution: Solution, passes: float) -> bool:
    """Whether it ran from the start of the load, and ended in so many passes or fewer."""
    is_from_start = solution.initial.position == START
    is_early = solution.final.position.passes < passes
    return bool(is_from_start and is_early and solution.status != Status.ARREST)


def rows_met(schedule: Schedule, solution: Solution) -> Block:
    """With counts in proportion to those applied. A run that did not end early is taken to meet
    every row, or else those that go on for ever."""
    rows, position = schedule.all_rows, solution.final.position
    if schedule.constant:
        return rows.replaced(count=1.0)
    if ends_early(solution, MANY_PASSES):
        met = [each for each in _applied(schedule.root, position) if np.any(each.rows.count)]
        rows = joined(met) if met else rows
    if schedule.root.repeats == math.inf and rows is schedule.all_rows:
        return rows
    counts = rows.column(rows.rows.count)
    if np.isinf(counts).any():
        return rows.part(np.flatnonzero(np.isinf(counts))).replaced(count=1.0)
    return rows if counts.all() else rows.part(np.flatnonzero(counts))


def _applied(part: Part, position: LoadPosition) -> Iterator[Block]:
    if is_row(part):
        yield _cycles_of(part, position.done, 1.0)
        return
    yield from _whole(part, position.passes) if position.passes else ()
    if isinstance(part, Group):
        for inner in part.parts[: position.index]:
            yield from _whole(inner, inner.repeats)
        yield from _applied(part.parts[position.index], position.inner or START)
    elif part.size == 1:
        yield _cycles_of(part, (position.inner or position).done, 1.0)
    else:
        begun = part.part(slice(position.index + 1))
        counts = begun.column(begun.rows.count)[:-1]
        yield begun.replaced(count=np.append(counts, position.done))


def _whole(part: Part, passes: float) -> Iterator[Block]:
    for block, times in blocks(part, passes):
        yield _cycles_of(block, block.rows.count, times)


def _cycles_of(block: Block, count: Any, times: float) -> Block:
    if block.slopes:
        # Simpson's rule.
        done, weights = max(count - 1, 0.0) * np.array([0.0, 0.5, 1.0]), np.array([1, 4, 1]) / 6
        return ramp_rows(block, done, weights * count * times)
    return block.replaced(count=count * times)


def sampled(rows: Block, most: int = _FEW_ROWS) -> Block:
    """At most a few rows, with counts that give nearly the same sums. They are kept with `rows`."""
    if rows.size <= most:
        return rows
    if ("sampled", most) not in rows.cache:
        some = _picked(rows, _SORTED_ROWS)
        order = np.lexsort((some.column(some.rows.high - some.rows.low), some.column(some.kind)))
        rows.cache["sampled", most] = _picked(some.part(order), most)
    found: Block = rows.cache["sampled", most]
    return found


def _picked(rows: Block, most: int) -> Block:
    """Systematic sampling in proportion to size."""
    if rows.size <= most:
        return rows
    counts, ranges = rows.column(rows.rows.count), rows.column(rows.rows.high - rows.rows.low)
    ranges, size = ranges / (ranges.max() or 1.0), np.zeros(rows.size)
    for power in _POWERS:
        share = counts * ranges**power
        size += share / (share.sum() or 1.0)
    running = np.cumsum(size)
    step = running[-1] / most
    picks = np.searchsorted(running, (np.arange(most) + 0.5) * step)
    chosen, times = np.unique(picks, return_counts=True)
    # A row that is larger than the step is sure to be picked, and so keeps its count.
    factor = np.where(size[chosen] >= step, 1.0, times * step / size[chosen])
    return rows.part(chosen).replaced(count=counts[chosen] * factor)


def rows_by_step(schedule: Schedule, rows: Block, step: int) -> tuple[Block, np.ndarray]:
    """Those that peak in this step, and the index of each peak among the step's turning points."""
    first = sum(each.size for each in schedule.steps[:step])
    peaks = rows.column(rows.ends[1]) - first
    chosen = np.flatnonzero((peaks >= 0) & (peaks < schedule.steps[step].size))
    return rows.part(chosen), peaks[chosen]
