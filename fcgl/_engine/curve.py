"""The crack's history, assembled only when it is asked for."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from fcgl._base.tuples import WithAttributes
from fcgl._engine.preflight import Plan
from fcgl._engine.state import State
from fcgl._plugin.geometry import size_details


class _Curve(NamedTuple):
    N: np.ndarray
    t: np.ndarray
    a: np.ndarray
    K: np.ndarray
    dK: np.ndarray
    rate: np.ndarray


class Curve(WithAttributes, _Curve):
    """Arrays in SI along a run: cycles `N`, time `t`, crack size `a`, `K`, `dK` and `rate`.

    `K` is Kmax at the load's highest peak and `dK` the range from its lowest valley; both are NaN
    without a geometry, as `t` is without a frequency. `rate` is the mean growth per cycle.

    It unpacks into those six. `other_sizes` holds the crack's other sizes by name.
    """

    other_sizes: Mapping[str, np.ndarray] = MappingProxyType({})


def draw_curve(plan: Plan, state: State) -> Curve:
    with np.errstate(all="ignore"):
        pieces = []
        for stage, trail in state.trail:
            cycles, time, (size, *rest) = trail()
            growing = stage is plan.growth
            sizes = [size, *rest] if growing else [stage.crack(size), *plan.fronts.start[1:]]
            columns = np.broadcast_arrays(cycles, time, float(growing), *sizes)
            pieces.append(np.array([np.atleast_1d(column) for column in columns], dtype=float))
        points = np.concatenate(pieces, axis=1)
        steps = np.nan_to_num(np.diff(points[:2], axis=1))
        cycles, time, growing, *sizes = points[:, np.append(np.any(steps != 0, axis=0), True)]
        # Rounding may have carried a point a hair past the end.
        sizes[0] = np.minimum(sizes[0], sizes[0][-1])
        time = time if plan.scenario.schedule.timed else np.full_like(time, np.nan)
        driving = _driving(plan, cycles, sizes, growing > 0)
        others = dict(size_details(plan.scenario.geometry, sizes))
        return Curve(cycles, time, sizes[0], *driving, other_sizes=others)


def _driving(
    plan: Plan, cycles: np.ndarray, sizes: list[np.ndarray], growing: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    schedule = plan.scenario.schedule
    cycle, style = schedule.all_rows.row(0)
    peak, valley, rate = np.full((3, len(cycles)), np.nan)
    exact = schedule.constant and schedule.kinds[style].cyclic and not plan.fronts.slots
    for index, at in enumerate(zip(*sizes, strict=True)):
        if plan.scenario.geometry:
            tip = plan.fronts.tips(style, at, cycle)[0]
            peak[index], valley[index] = tip.block_Kmax, tip.block_Kmin
        if exact and growing[index]:
            rate[index] = plan.growth.step(style, at, cycle, ()).rates[0]
    distinct, first = np.unique(cycles, return_index=True)
    if len(distinct) > 1:
        slope = np.interp(cycles, distinct, np.gradient(sizes[0][first], distinct))
        rate = np.where(np.isfinite(rate), rate, np.maximum(slope, 0.0))
    return peak, peak - valley, rate
