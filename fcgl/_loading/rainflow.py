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
_VALUES, _OUT, _INDICES = "Array(float64, 1, 'C', True)", "float64[::1]", "int32[::1]"
_SIGNATURES = {
    "find_reversals": f"int64({_VALUES}, {_INDICES})",
    "pair_peaks": f"int64({_VALUES}, {_VALUES}, {_OUT}, {_OUT}, {_INDICES})",
}


class Counted(NamedTuple):
    """Cycles in order. `peak` indexes the record, and `previous_valley` lies just before it."""

    high: np.ndarray
    low: np.ndarray
    count: Any
    previous_valley: np.ndarray
    peak: np.ndarray
    residue: Any = None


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


def _sides(
    valleys: np.ndarray, peaks: np.ndarray, last_valley: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    left, right = np.empty(len(peaks)), np.empty(len(peaks))
    stack = np.empty(len(peaks), dtype=np.int32)
    arrays = np.ascontiguousarray(valleys), np.ascontiguousarray(peaks)
    open_peaks = stack[: _run(rainflow_loops.pair_peaks, *arrays, left, right, stack)]
    following = np.append(left[open_peaks[1:]], last_valley)
    right[open_peaks] = np.minimum.accumulate(following[::-1])[::-1]
    return left, right, open_peaks


def paired_valleys(valleys: np.ndarray, peaks: np.ndarray) -> np.ndarray:
    """The valley of each peak's cycle when the record is a closed loop."""
    # Begin after a highest peak, so that no cycle reaches across the start.
    start = int(np.argmax(peaks)) + 1
    left, right, _ = _sides(np.roll(valleys, -start), np.roll(peaks, -start), -np.inf)
    return np.asarray(np.minimum(np.roll(np.maximum(left, right, out=left), start), peaks))


def count(values: np.ndarray, ending: Ending, *, rises_only: bool = False) -> Counted:
    """Counts a record. `ending` says what becomes of the residue that does not close.

    In a `loop` it closes on itself, as `halves` it gives half cycles, and left `open` it is
    marked for the caller to join to what comes before and after.
    """
    where = reversals(values)
    if ending == "loop":
        where = _around_the_loop(values, where)
    if len(where) < 2:
        return Counted(np.empty(0), np.empty(0), 1.0, np.empty(0), where[:0])
    end = float(values[where[-1]])
    if values[where[0]] > values[where[1]]:
        # The record starts on a peak: its valley is the last one, or else the peak itself.
        where = np.roll(where, 1) if ending == "loop" else np.append(where[0], where)
    peak = where[1::2]
    peaks, valleys = values[peak], values[where[0 : 2 * len(peak) : 2]]
    if rises_only:
        rising = peaks > valleys
        return Counted(peaks[rising], valleys[rising], 1.0, valleys[rising], peak[rising])
    if ending == "loop":
        return Counted(peaks, paired_valleys(valleys, peaks), 1.0, valleys, peak)
    left, right, open_peaks = _sides(valleys, peaks, end)
    residue = _residue(peaks, left, right, open_peaks)
    low = np.maximum(left, right)
    low[residue] = left[residue]
    cycles = Counted(peaks, low, 1.0, valleys, peak, residue)
    return cycles if ending == "open" else _with_halves(cycles, right[residue], end)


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


def _residue(
    peaks: np.ndarray, left: np.ndarray, right: np.ndarray, open_peaks: np.ndarray
) -> np.ndarray:
    """The peaks whose higher valley lies on a side where no higher peak bounds it."""
    open_left = np.append(True, peaks[1:] > np.maximum.accumulate(peaks)[:-1])
    open_right = np.zeros(len(peaks), dtype=bool)
    open_right[open_peaks] = True
    unclosed = (open_left & (open_right | (left > right))) | (open_right & (right > left))
    return np.flatnonzero(unclosed)


def _with_halves(cycles: Counted, falls: np.ndarray, end: float) -> Counted:
    residue = cycles.residue
    counts = np.ones(len(cycles.high))
    counts[residue] = 0.5
    columns = (cycles.high, cycles.low, counts, cycles.previous_valley, cycles.peak)
    next_valley = np.append(cycles.previous_valley[1:], end)[residue]
    added: Any = (cycles.high[residue], falls, 0.5, next_valley, cycles.peak[residue])
    high, low, *rest = (
        np.insert(c, residue + 1, new) for c, new in zip(columns, added, strict=True)
    )
    # Only the two ends can give a half cycle of no range.
    kept = slice(int(low[0] == high[0]), len(high) - int(low[-1] == high[-1]))
    return Counted(*(column[kept] for column in (high, low, *rest)))
