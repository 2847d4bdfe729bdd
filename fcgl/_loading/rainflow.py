"""Rainflow counting (ASTM E1049), unbinned, with each cycle kept at the place of its peak.

It uses Rychlik's equivalent definition: a peak pairs with the higher of the two lowest points
that lie between it and a higher peak on either side.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from fcgl._base.monitor import check_deadline
from fcgl._loading import rainflow_loops

Ending = Literal["loop", "halves", "open"]

_LONG_RECORD = 400_000
_VALUES, _INDICES = "Array(float64, 1, 'A', True)", "int32[::1]"
_SIGNATURES = {
    "find_reversals": f"int64({_VALUES}, {_INDICES})",
    "pair_peaks": f"int64({_VALUES}, {_VALUES}, {f'{_INDICES}, ' * 5}float64[::1], float64[::1])",
    "find_valleys_below": f"int64({_VALUES}, {_VALUES}, {_INDICES}, {_INDICES})",
}


class Counted(NamedTuple):
    """Cycles in order. `valley` and `peak` index the turning points, which are at the indices
    `points` of the record and have `levels`. `residue` indexes the cycles that are still open, and
    `falls` the half cycles that run from a peak down."""

    points: np.ndarray
    levels: np.ndarray
    valley: np.ndarray
    peak: np.ndarray
    count: Any = 1.0
    residue: Any = None
    falls: Any = None

    @property
    def high(self) -> np.ndarray:
        return np.asarray(self.levels[self.peak])

    @property
    def low(self) -> np.ndarray:
        return np.asarray(self.levels[self.valley])

    @property
    def previous_valley(self) -> np.ndarray:
        """The turning point before each peak, or after it for a half cycle that falls."""
        found = self.levels[self.peak - 1]
        if self.falls is not None:
            found[self.falls] = self.levels[self.peak[self.falls] + 1]
        return np.asarray(found)


def _run(loop: Callable[..., int], *arrays: np.ndarray) -> int:
    check_deadline()
    if len(arrays[0]) < _LONG_RECORD:
        return loop(*map(memoryview, arrays))  # type: ignore[arg-type]
    from fcgl._tracing.compiler import compiled

    source = Path(rainflow_loops.__file__).read_text(encoding="utf-8")
    return int(compiled(source, loop.__name__, _SIGNATURES[loop.__name__])(*arrays))


def reversals(values: np.ndarray) -> np.ndarray:
    """Indices of the ends and turning points; a flat top counts where it begins."""
    where = np.empty(len(values), dtype=np.int32)
    if not len(values):
        return where
    return where[: _run(rainflow_loops.find_reversals, np.ascontiguousarray(values), where)]


class _Sides(NamedTuple):
    """The index of the lowest valley on each side of each peak, and of the higher of the two.

    `open_left` and `open_right` index the peaks that have no higher one on that side.
    """

    left: np.ndarray
    right: np.ndarray
    higher: np.ndarray
    open_left: np.ndarray
    open_right: np.ndarray


def _sides(valleys: np.ndarray, peaks: np.ndarray) -> _Sides:
    """There is one more valley than there are peaks."""
    left, right, higher, is_record, stack = (np.zeros(len(peaks), np.int32) for _ in range(5))
    arrays = left, right, higher, is_record, stack, *np.empty((2, len(peaks)))
    last = stack[: _run(rainflow_loops.pair_peaks, valleys, peaks, *arrays)]
    following = np.append(left[last[1:]], len(peaks))
    levels = valleys[following]
    lowest = np.flatnonzero(levels == np.minimum.accumulate(levels[::-1])[::-1])
    right[last] = following[lowest[np.searchsorted(lowest, np.arange(len(levels)))]]
    higher[last] = np.where(valleys[left[last]] < valleys[right[last]], right[last], left[last])
    return _Sides(left, right, higher, np.flatnonzero(is_record[: last[0] + 1]), last)


def paired_valleys(valleys: np.ndarray, peaks: np.ndarray) -> np.ndarray:
    """The index of the valley of each peak's cycle, when the record is a closed loop."""
    # Begin after a highest peak, so that no cycle reaches across the start.
    start = int(np.argmax(peaks)) + 1
    rolled = np.concatenate([valleys[start:], valleys[:start], [-np.inf]])
    higher = np.roll(_sides(rolled, np.roll(peaks, -start)).higher, start)
    higher += start
    np.subtract(higher, len(peaks), out=higher, where=higher >= len(peaks))
    return np.asarray(higher)


def enclosing_valleys(valleys: np.ndarray, lows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each peak, the valleys on its two sides between which the load stays above a level
    within its cycle, which is in `lows`. There is one more valley than there are peaks."""
    left, right, stack = (np.zeros(len(lows), np.int32) for _ in range(3))
    _run(rainflow_loops.find_valleys_below, valleys, lows, left, stack)
    _run(rainflow_loops.find_valleys_below, valleys[::-1], lows[::-1], right, stack)
    return left, len(lows) - right[::-1]


def count(values: np.ndarray, ending: Ending, *, rises_only: bool = False) -> Counted:
    """Counts a record. `ending` says what becomes of the residue that does not close.

    In a `loop` it closes on itself, as `halves` it gives half cycles, and left `open` it is
    marked for the caller to join to what comes before and after.
    """
    points = reversals(values)
    if ending == "loop":
        points = _around_the_loop(values, points)
    if len(points) < 2:
        return Counted(points, values[points], points[:0], points[:0])
    if values[points[0]] > values[points[1]]:
        # The record starts on a peak: its valley is the last one, or else the peak itself.
        points = np.roll(points, 1) if ending == "loop" else np.append(points[0], points)
    if ending != "loop" and len(points) % 2 == 0:
        # It ends on a peak, which is then its own last valley.
        points = np.append(points, points[-1])
    levels, peak = values[points], np.arange(1, len(points), 2, dtype=np.int32)
    valleys, peaks = levels[::2], levels[1::2]
    if rises_only:
        rising = peak[peaks > valleys[: len(peaks)]]
        return Counted(points, levels, rising - 1, rising)
    if ending == "loop":
        return Counted(points, levels, 2 * paired_valleys(valleys[: len(peaks)], peaks), peak)
    sides = _sides(valleys, peaks)
    residue, valley = _residue(valleys, sides), sides.higher
    valley[residue] = sides.left[residue]
    valley *= 2
    cycles = Counted(points, levels, valley, peak, 1.0, residue)
    return cycles if ending == "open" else _with_halves(cycles, 2 * sides.right[residue])


def _around_the_loop(values: np.ndarray, where: np.ndarray) -> np.ndarray:
    """Drops an end of the record that is no turning point once the two ends are joined."""
    if len(where) > 1 and values[where[0]] == values[where[-1]]:
        where = where[:-1]
    if len(where) < 3:
        return where
    before, last, first, after = values[where[[-2, -1, 0, 1]]]
    drop_last = (last > before) == (first > last)
    drop_first = (first > last) == (after > first)
    return where[int(drop_first) : len(where) - int(drop_last)]


def _residue(valleys: np.ndarray, sides: _Sides) -> np.ndarray:
    """The peaks whose higher valley lies on a side where no higher peak bounds it."""
    left, right, _, first, last = sides
    on_left = first[valleys[left[first]] > valleys[right[first]]]
    on_right = last[valleys[right[last]] > valleys[left[last]]]
    return np.unique(np.concatenate([np.intersect1d(first, last), on_left, on_right]))


def _with_halves(cycles: Counted, falls: np.ndarray) -> Counted:
    """Each open peak gives half a cycle for its rise, and then half for its fall."""
    residue, levels = cycles.residue, cycles.levels
    valley = np.insert(cycles.valley, residue + 1, falls)
    peak = np.insert(cycles.peak, residue + 1, cycles.peak[residue])
    counts, rises = np.ones(len(peak)), residue + np.arange(len(residue))
    counts[rises] = counts[rises + 1] = 0.5
    # Only the two ends can give a half cycle of no range.
    is_flat = levels[valley[[0, -1]]] == levels[peak[[0, -1]]]
    kept = slice(int(is_flat[0]), len(peak) - int(is_flat[1]))
    falls = rises[rises + 1 < kept.stop] + 1 - kept.start
    return Counted(cycles.points, levels, valley[kept], peak[kept], counts[kept], falls=falls)
