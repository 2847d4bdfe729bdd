"""A sampled record to rows of cycles: its unit, clipping, counting, gate and timing."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from fcgl._base.diagnostics import ModelError
from fcgl._loading import rainflow
from fcgl._plugin.load import Signal
from fcgl._plugin.model import Measure
from fcgl._plugin.tip import Cycle
from fcgl._units import Dimension, parse_unit

_LONGEST_KEPT = 400_000


def _level(limit: Measure | None, dimension: Dimension, field: str) -> Any:
    if limit is not None and parse_unit(limit.unit).dimension != dimension:
        raise ModelError(f"`{field}` must be {dimension.wanted}, like the scaled load", field)
    return None if limit is None else limit.si


class CountedSignal(NamedTuple):
    """`ends` indexes the `size` turning points, whose levels and times `points` gives.

    `residue` indexes the rows still to be paired, and `end` is the record's last level.
    """

    rows: Cycle
    ends: tuple[np.ndarray, np.ndarray]
    size: int
    points: Callable[[], tuple[np.ndarray, np.ndarray]]
    residue: Any
    end: float
    span: float


def count_signal(
    signal: Signal, factor: float, dimension: Dimension, frequency: float, ending: rainflow.Ending
) -> CountedSignal:
    lowest = _level(signal.clip[0], dimension, "clip_min")
    highest = _level(signal.clip[1], dimension, "clip_max")
    values, rises_only = np.asarray(signal.values, dtype=float), signal.counting == "rise"
    if lowest is None and highest is None and factor > 0 and len(values) <= _LONGEST_KEPT:
        cycles = _kept_count(values.tobytes(), ending, rises_only)
        cycles, end = cycles._replace(levels=cycles.levels * factor), values[-1:] * factor
    else:
        values = values * factor
        if lowest is not None or highest is not None:
            np.clip(values, lowest, highest, out=values)
        cycles, end = rainflow.count(values, ending, rises_only=rises_only), values[-1:].copy()
    span = 0.0 if signal.times is None else _span(signal.times, ending == "loop")
    frequencies: Any = frequency
    durations: Any = 1 / frequency
    if signal.times is not None and len(cycles.peak):
        durations = _durations(np.asarray(signal.times, dtype=float), cycles, span)
        frequencies = 1 / durations
    high, gate = cycles.high, _level(signal.gate, dimension, "gate")
    if gate is not None:
        small = high - cycles.low < gate
        if cycles.residue is not None:
            small[cycles.residue] = False
        cycles = cycles._replace(valley=np.where(small, cycles.peak, cycles.valley))
    rows = Cycle(
        high, cycles.low, cycles.previous_valley, cycles.count, frequencies, durations, 0.0
    )
    points = partial(_points, cycles.levels, cycles.points, signal.times, frequency, span)
    return CountedSignal(
        rows,
        (cycles.valley, cycles.peak),
        len(cycles.points),
        points,
        cycles.residue,
        end.sum(),
        span,
    )


@lru_cache(maxsize=4)
def _kept_count(values: bytes, ending: rainflow.Ending, rises_only: bool) -> rainflow.Counted:
    """A positive scale does not change the count, and a study may try many."""
    return rainflow.count(np.frombuffer(values), ending, rises_only=rises_only)


def _points(
    levels: np.ndarray, samples: np.ndarray, times: Any, frequency: float, span: float
) -> tuple[np.ndarray, np.ndarray]:
    if times is None:
        return levels, np.arange(len(levels)) / (2 * frequency)
    moments = np.asarray(times, dtype=float)[samples] - times[0]
    # In a loop that starts on a peak, the first valley is the last of the pass before.
    moments[0] -= span * (samples[0] > samples[1])
    return levels, moments


def _span(times: np.ndarray, closed: bool) -> float:
    """The record's length in time. In a loop, the last sample leads to the first in one step."""
    length = float(times[-1] - times[0]) if len(times) else 0.0
    return length * len(times) / (len(times) - 1) if closed and length else length


def _durations(times: np.ndarray, cycles: rainflow.Counted, span: float) -> np.ndarray:
    """A peak lasts from half way to one neighbour to half way to the next, so no time is lost."""
    peaks, owner = np.unique(cycles.points[cycles.peak], return_inverse=True)
    moments = times[peaks]
    borders = np.concatenate([[times[0]], (moments[1:] + moments[:-1]) / 2, [times[0] + span]])
    if span > times[-1] - times[0]:
        borders[0] = (moments[0] + moments[-1] - span) / 2
        borders[-1] = borders[0] + span
    counts = np.bincount(owner, np.broadcast_to(cycles.count, owner.shape))
    return np.asarray((np.diff(borders) / counts)[owner])
