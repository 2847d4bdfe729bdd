"""The frequency of a transition cycle, and the lower one that it may have."""

from collections.abc import Sequence

import numpy as np

from fcgl._loading.schedule import Block, RowKind, Swings
from fcgl._loading.turning_points import Step


def with_stays(record: Block, holds: np.ndarray, wraps: bool) -> np.ndarray:
    """The frequencies. These holds take one over the whole stay at a level, however it is split."""
    frequency = record.column(record.rows.frequency)
    if not holds.any():
        return frequency
    level = np.where(holds, record.rows.high, np.nan)
    stay = np.cumsum(np.append(False, level[1:] != level[:-1]))
    if wraps and level[0] == level[-1]:
        stay[stay == stay[-1]] = 0
    time = np.bincount(stay, np.where(holds, record.rows.count * record.rows.duration, 1.0))
    with np.errstate(divide="ignore"):
        return np.where(holds, 1 / time[stay], frequency)


def find_swings(
    own: Block,
    counted: Block,
    owner: np.ndarray,
    kinds: list[RowKind],
    steps: Sequence[Step],
    timed_holds: Sequence[int],
    wraps: bool,
) -> Swings | None:
    """`own` and `counted` are the rows before and after pairing, and `owner` indexes the row that
    gives each its valley. `timed_holds` are the points of holds with a `frequency` of their own."""
    kind, high, own_low = map(own.column, (own.kind, own.rows.high, own.rows.low))
    (valley, peak), low, frequency = counted.ends, counted.rows.low, counted.rows.frequency
    rows = np.flatnonzero((low != own_low) & (low < high))
    is_timed_hold = np.isin(peak, timed_holds)
    held = np.array([each.held for each in kinds])[kind] & ~is_timed_hold
    slowest = np.fmin(frequency, with_stays(own, held, wraps))
    slower = np.fmin(_slowest_at(own, slowest, low[rows]), slowest[rows])
    # As in a record, a swing whose upper half bears ripples lasts twice as long as they do.
    step = np.searchsorted(np.cumsum([each.size for each in steps]), peak[rows], side="right")
    stays = np.array([each.stay for each in steps], dtype=float)[step]
    has_ripples = (own_low[rows] > (high[rows] + low[rows]) / 2) & (stays * frequency[rows] > 1.5)
    slower = np.fmin(slower, np.where(has_ripples & np.isfinite(stays), 0.5 / stays, np.nan))
    slower = np.where(is_timed_hold[rows], frequency[rows], slower)
    environments = np.array([id(each.environment) for each in kinds])[kind]
    differs = (environments[owner[rows]] != environments[rows]) | (slower < frequency[rows])
    found = valley[rows], peak[rows], kind[owner[rows]], slower
    return Swings(*(column[differs] for column in found)) if differs.any() else None


def _slowest_at(rows: Block, frequency: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """The lowest frequency among the rows whose own valley is at each level."""
    distinct, which = np.unique(rows.column(rows.rows.low), return_inverse=True)
    slowest = np.full(len(distinct), np.nan)
    np.fmin.at(slowest, which, frequency)
    return np.asarray(slowest[np.searchsorted(distinct, levels)])
