"""The time that each counted cycle of a record takes: its duration, its dwell and its period.

The durations share out the record's time. A period is that of the cycle's own rise and fall, so the
period of a slow swing also holds the durations of the ripples on it.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from fcgl._loading.rainflow import Counted, enclosing_valleys

# The top of a rise or a fall is its last tenth, in which a sine spends a fifth of its time.
_TOP = 0.1
_SINE_AT_TOP = math.acos(1 - 2 * _TOP) / math.pi
# Coarse samples of a sine can stay there for a quarter, so only a longer stay is a dwell.
_PLATEAU = 0.3
# A ripple of over half the height of its swing hides the swing's shape.
_LARGEST_RIPPLE = 0.5
_SMALL_RIPPLE = 0.1
_LEVELS = 512


class Record(NamedTuple):
    """`span` is the time of a pass, which in a loop includes the step back to the first sample."""

    values: np.ndarray
    times: np.ndarray
    span: float
    is_loop: bool


def timed_record(values: np.ndarray, times: np.ndarray, is_loop: bool) -> Record:
    """In a loop, the last sample leads to the first in a mean step, unless it is there already."""
    span = float(times[-1] - times[0]) if len(times) else 0.0
    if is_loop and span and abs(values[-1] - values[0]) > 1e-9 * np.ptp(values):
        span *= len(times) / (len(times) - 1)
    return Record(values, times, span, is_loop)


def cycle_times(record: Record, cycles: Counted, rises_only: bool) -> tuple[Any, Any, Any]:
    """Each cycle's frequency, duration and dwell.

    A peak lasts from half way to one neighbour to half way to the next, so no time is lost.
    """
    times, span = record.times, record.span
    is_first = np.append(True, np.diff(cycles.peak) > 0)
    peaks, owner = cycles.peak[is_first], np.cumsum(is_first) - 1
    begins = ends = moments = times[cycles.points[peaks]]
    if stays := _stays(record, cycles):
        before, after, dwells = (each[peaks // 2] for each in stays)
        begins, ends = begins - before, ends + after
    borders = np.concatenate([[times[0]], (begins[1:] + ends[:-1]) / 2, [times[0] + span]])
    if record.is_loop:
        borders[0] = (begins[0] + ends[-1] - span) / 2
        borders[-1] = borders[0] + span
    counts = np.bincount(owner, np.broadcast_to(cycles.count, owner.shape))
    durations = (np.diff(borders) / counts)[owner]
    at_peak = np.minimum((dwells / counts)[owner] / durations, 1.0) if stays else 0.0
    period = durations
    if not rises_only:
        on_top = periods(cycles, durations, record.is_loop)
        period = np.maximum(on_top, _between_ripples(record, cycles))
    if cycles.falls is not None:
        # Where a peak has two half cycles, the rise has the time before it, and the fall the rest.
        falls = cycles.falls[(cycles.falls > 0) & ~is_first[cycles.falls]]
        own, durations = owner[falls], durations.copy()
        durations[falls - 1] = 2 * (moments[own] - borders[own])
        durations[falls] = 2 * (borders[own + 1] - moments[own])
    return 1 / np.maximum(period, durations), durations, at_peak * durations if stays else 0.0


def _between_ripples(record: Record, cycles: Counted) -> np.ndarray | float:
    """The period of a swing with a ripple beside its peak, from the times of the valleys there.

    The peak owns only half of the time to the ripple. So each side is taken as part of a sine,
    which ends at the level of that side's valley. It is zero for other cycles.
    """
    levels, peak = cycles.levels, cycles.peak
    before, after = peak - 1, (peak + 1) % len(levels)
    ranges, has_ripple = cycles.high - cycles.low, np.zeros(len(peak), dtype=bool)
    for valley, beyond in ((before, peak - 2), (after, peak + 2)):
        is_there = record.is_loop | ((beyond > 0) & (beyond < len(levels)))
        ripple = levels[beyond % len(levels)] - levels[valley]
        has_ripple |= is_there & (ripple > 0) & (ripple < _SMALL_RIPPLE * ranges)
    if not len(own := np.flatnonzero(has_ripple)):
        return 0.0
    found, top = np.zeros(len(peak)), record.times[cycles.points[peak[own]]]
    for valley, sign in ((before[own], -1), (after[own], 1)):
        time = sign * (record.times[cycles.points[valley]] - top) % record.span
        depth = (levels[peak[own]] - levels[valley]) / ranges[own]
        # A valley on the upper half says little of the swing, and `periods` times those.
        found[own] += time * math.pi / np.arccos(1 - 2 * np.clip(depth, 0.5, 1.0))
    return found


def has_shape(record: Record, cycles: Counted) -> bool:
    """Whether it has samples between its turning points."""
    return bool(np.count_nonzero(np.diff(cycles.points)) + 1 < len(record.values))


def _stays(record: Record, cycles: Counted) -> tuple[np.ndarray, ...] | None:
    """For each peak that is a plateau: its time before and after its turning point, and the dwell
    with which a sine would be at the top for as long. None if there is no plateau."""
    values, times, span, is_loop = record
    if not has_shape(record, cycles):
        return None
    steps, points = np.diff(times), cycles.points.copy()
    if is_loop:
        start = points[0]
        steps = np.roll(np.append(steps, span - (times[-1] - times[0])), -start)
        points = np.append((points - start) % len(values), len(values))
        values = np.concatenate([values[start:], values[: start + 1]])
    else:
        points[-1] = len(values) - 1
    levels = values[points]
    tops = np.maximum(levels[1:], levels[:-1]) - _TOP * np.abs(np.diff(levels))
    is_at_top = np.minimum(values[1:], values[:-1]) >= np.repeat(tops, np.diff(points))
    at_top, whole = (
        np.diff(np.append(0.0, np.cumsum(each))[points]).reshape(-1, 2)
        for each in (steps * is_at_top, steps)
    )
    stay, period = at_top.sum(axis=1), whole.sum(axis=1)
    is_plateau = stay > _PLATEAU * period
    if not is_plateau.any():
        return None
    dwells = (stay - _SINE_AT_TOP * period) / (1 - _SINE_AT_TOP)
    return *(at_top.T * is_plateau), dwells * is_plateau


def periods(cycles: Counted, durations: np.ndarray | float, is_loop: bool) -> np.ndarray | float:
    """A cycle lasts as long as a sine that stays above its middle for as long as the load does, but
    no longer than the load stays above its valley. Without ripples, that is its duration."""
    levels, peak = cycles.levels, cycles.peak
    high, low = cycles.high, cycles.low
    beside = np.maximum(levels[peak - 1], levels[(peak + 1) % len(levels)])
    if not np.any(beside > (high + low) / 2):
        return durations
    count, own = len(levels) // 2, peak // 2
    valleys = levels[::2]
    owned = np.bincount(own, np.broadcast_to(cycles.count * durations, own.shape), count)
    if is_loop:
        # No cycle reaches across the lowest valley.
        start = int(np.argmin(valleys))
        valleys = np.concatenate([valleys[start:], valleys[: start + 1]])
        owned, own = np.roll(owned, -start), (own - start) % count
    clock = np.append(0.0, np.cumsum(owned))

    def time_above(level: np.ndarray) -> np.ndarray:
        """Around each peak, apart from the peak's own time."""
        by_peak = np.full(count, math.inf)
        np.minimum.at(by_peak, own, level)
        left, right = enclosing_valleys(valleys, by_peak)
        return np.asarray(clock[own] - clock[left[own]] + clock[right[own]] - clock[own + 1])

    # The valleys of a ripple dip below the middle before the swing under it does.
    with np.errstate(all="ignore"):
        ripple = np.fmin(np.abs((high - beside) / (beside - low)), _LARGEST_RIPPLE)
    as_sine = time_above((high + low) / 2) * math.pi / np.arccos(ripple)
    # A half cycle, or one that is left open, may stay above its valley on one side only.
    is_open = np.zeros(len(peak), dtype=bool) | (cycles.count == 0.5)
    if cycles.residue is not None:
        is_open[cycles.residue] = True
    most = np.where(is_open, math.inf, time_above(np.where(is_open, math.inf, low)))
    return np.asarray(durations + np.minimum(as_sine, most))


def time_at_levels(record: Record) -> tuple[np.ndarray, np.ndarray]:
    """Levels across the record's range, and the share of its time at each, with straight lines
    between the samples."""
    values, steps = record.values, np.diff(record.times)
    levels = np.linspace(values.min(), values.max(), _LEVELS)
    bins = np.rint((values - levels[0]) / (levels[1] - levels[0])).astype(np.int16)
    first, last = np.minimum(bins[1:], bins[:-1]), np.maximum(bins[1:], bins[:-1]) + 1
    density = steps / (last - first)
    changes = np.bincount(first, density, _LEVELS + 1) - np.bincount(last, density, _LEVELS + 1)
    return levels, np.maximum(np.cumsum(changes)[:-1], 0.0) / steps.sum()
