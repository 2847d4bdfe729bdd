"""The crack's history, assembled only when it is asked for."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from fcgl._base.tuples import WithAttributes
from fcgl._engine.front import Front
from fcgl._engine.problem import Problem
from fcgl._engine.solution import Solution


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


def curve_of(problem: Problem, solution: Solution) -> Curve:
    with np.errstate(all="ignore"):
        pieces = []
        for phase, (cycles, time, *values) in solution.points():
            growing = float(phase is problem.growth)
            pieces.append(np.broadcast_arrays(cycles, time, growing, *phase.sizes(values)))
        points = np.concatenate(pieces, axis=1)
        steps = np.nan_to_num(np.diff(points[:2], axis=1))
        cycles, time, growing, *sizes = points[:, np.append(np.any(steps != 0, axis=0), True)]
        # Rounding may have carried a point a hair past the end.
        sizes[0] = np.minimum(sizes[0], solution.final.sizes["crack"])
        time = time if problem.scenario.schedule.timed else np.full_like(time, np.nan)
        driving = _driving(problem, cycles, sizes, growing > 0)
        others = dict(zip(problem.fronts.size_names[1:], sizes[1:], strict=True))
        return Curve(cycles, time, sizes[0], *driving, other_sizes=others)


def _driving(
    problem: Problem, cycles: np.ndarray, sizes: list[np.ndarray], growing: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    schedule, fronts = problem.scenario.schedule, problem.fronts
    cycle, kind = schedule.all_rows.row(0)
    peak, valley, rate = np.full((3, len(cycles)), np.nan)
    exact = schedule.constant and schedule.kinds[kind].cyclic and not fronts.first_memory
    for index, at in enumerate(zip(*sizes, strict=True) if exact or fronts.geometry else ()):
        tips = fronts.tips(kind, at, cycle)
        if fronts.geometry:
            peak[index], valley[index] = tips[0].block_Kmax, tips[0].block_Kmin
        if exact and growing[index]:
            rate[index] = Front(fronts, kind, at[:1], tips[:1]).growth[0]
    distinct, first = np.unique(cycles, return_index=True)
    if len(distinct) > 1:
        slope = np.interp(cycles, distinct, np.gradient(sizes[0][first], distinct))
        rate = np.where(np.isfinite(rate), rate, np.maximum(slope, 0.0))
    return peak, peak - valley, rate
