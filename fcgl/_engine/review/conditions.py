"""Limits that a run may have passed. Each is tested on one life, or on a whole batch at once."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np

from fcgl._base.elementwise import any_of, is_array, maximum, minimum, where
from fcgl._engine.problem import Problem
from fcgl._engine.review.estimate import rounded
from fcgl._engine.solution import STATUSES, Solution
from fcgl._loading.schedule import Schedule
from fcgl._plugin.cautions import Caution
from fcgl._plugin.model import Number
from fcgl._plugin.statuses import Status
from fcgl._plugin.tip import Tip
from fcgl._units import INTENSITY, STRESS

# Rules of thumb for the fatigue limit of a plain part: its amplitude at R = −1 over the tensile
# strength, that strength over the yield strength, and the strength of a structural steel.
_ENDURANCE_RATIO, _TENSILE_OVER_YIELD, _STAND_IN_STRENGTH = 0.4, 1.2, 500e6
_LONG_CRACK = 1e-3
_PATH = np.linspace(0.0, 1.0, 257)


class _End:
    """The end of a run. A number is an array in a batch."""

    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.problem, self.solution, self.scenario = problem, solution, problem.scenario
        self.sizes = [each + np.float64(0) for each in solution.final.sizes.values()]
        self.start = [each + np.float64(0) for each in solution.initial.sizes.values()]
        self.peak, self.valley = self.scenario.schedule.extremes
        self.yield_strength = _least([each.yield_strength for each in self.scenario.models])
        # A stop at net yield itself tells of the peak.
        self.unwatched_peak = where(self.has_status(Status.NET_YIELD), 0.0, self.peak)

    def has_status(self, status: Status) -> Any:
        own = self.solution.status
        return own == (STATUSES.index(status) if is_array(own) else status)

    @cached_property
    def net_stress(self) -> Number:
        """For a load level of one."""
        assert self.scenario.geometry is not None
        return self.scenario.geometry.net_stress(*self.sizes)


def _least(values: Sequence[Number]) -> Number:
    given = [each for each in values if each is not None]
    return reduce(minimum, given) if given else None


def _net_yield(end: _End) -> Number:
    if end.yield_strength is None or end.net_stress is None:
        return None
    return end.net_stress * end.unwatched_peak / end.yield_strength


def _beyond_yield(end: _End) -> Number:
    """Where no net section has told of it."""
    if end.yield_strength is None or end.scenario.schedule.dimension != STRESS:
        return None
    ratio = maximum(end.unwatched_peak, -end.valley) / end.yield_strength
    return _unless(_net_yield(end), ratio)


def _compressive_yield(end: _End) -> Number:
    """Where it comes before any yield in tension. `until.net_yield` does not watch it."""
    if end.yield_strength is None or not any_of(-end.valley > end.peak) or end.net_stress is None:
        return None
    ratio = where(-end.valley > end.peak, end.net_stress * -end.valley / end.yield_strength, 0.0)
    return _unless(_beyond_yield(end), ratio)


def _unless(other: Number, ratio: Number) -> Number:
    return ratio if other is None else where(other > 1, 0.0, ratio)


def _first_yield(end: _End, level: float) -> tuple[str, float]:
    """When the net section yields under this level, in words, and the crack size then."""
    assert end.scenario.geometry is not None
    pairs = zip(end.start, end.sizes, strict=True)
    path = list(zip(*(first + (last - first) * _PATH for first, last in pairs), strict=True))
    net_stress: Any = end.scenario.geometry.net_stress
    at = bisect_left(path, True, key=lambda sizes: net_stress(*sizes) * level > end.yield_strength)
    size = float(path[max(at - 1, 0)][0])
    return f"from a crack of {size * 1e3:.3g} mm on" if at else "from the start", size


def _net_yield_words(end: _End) -> Caution:
    return Caution(
        f"the net section yields {_first_yield(end, end.peak)[0]}, where K no longer describes the "
        "crack, so the life after that may be far too long; `until.net_yield = true` stops there",
        "load",
        code="net-yield",
    )


def _compressive_yield_words(end: _End) -> Caution:
    when, size = _first_yield(end, -end.valley)
    remedy = "lower the load, or take the life from tests"
    if size > end.start[0]:
        remedy = f"`until.crack = {size * 1e3:.3g} mm` stops there"
    return Caution(
        f"the net section yields in compression {when}. That leaves tension at the crack, which K "
        f"does not describe, so the life after that may be ten times too long or more; {remedy}",
        "load",
        code="compressive-yield",
    )


def _beyond_yield_words(end: _End) -> Caution:
    return Caution(
        f"the load reaches {max(end.unwatched_peak, min(end.valley, 0.0), key=abs) / 1e6:.4g} "
        "MPa, beyond the yield strength, where K no longer describes the crack, so the life may "
        "be ten times too long or more; check the units of both, or take the life from tests",
        "load",
        code="beyond-yield",
    )


def _corrosion_ratios(end: _End) -> Iterator[tuple[Number, Number]]:
    """For each kind of row with a K_iscc that nothing reads: its highest K over that, and that."""
    schedule, fronts = end.scenario.schedule, end.problem.fronts
    if all(each.K_iscc is None for each in end.scenario.properties):
        return
    for kind, _, rows in schedule.by_kind(schedule.all_rows):
        if (K_iscc := end.scenario.properties[kind].K_iscc) is not None:
            highest = 0 if schedule.constant else int(np.argmax(rows.rows.high))
            cycle = rows.rows if schedule.constant else rows.row(highest)[0]
            for sizes in (end.start, end.sizes):
                for tip in fronts.tips(kind, sizes, cycle):
                    yield tip.Kmax / maximum(K_iscc, 1.0), K_iscc


def _stress_corrosion(end: _End) -> Number:
    ratios = [ratio for ratio, _ in _corrosion_ratios(end)]
    return reduce(maximum, ratios) if ratios else None


def _stress_corrosion_words(end: _End) -> Caution:
    ratio, K_iscc = max(_corrosion_ratios(end))
    return Caution(
        f"Kmax reaches {ratio * max(K_iscc, 1.0) / 1e6:.3g} MPa√m, above the `K_iscc` of "
        f"{K_iscc / 1e6:.3g} MPa√m, which the law does not read. Stress corrosion is left out, so "
        "the life may be many times too long, the more so in slow cycles and holds; wrap the "
        "material's law for this medium in `wei_landes`, or set `toughness` to the `K_iscc` to "
        "end the run there",
        "environment",
        "material",
        code="stress-corrosion-ignored",
    )


def stress_per_level(tip: Tip, schedule: Schedule) -> Number:
    """The stress at the crack under a load level of one. At a notch it is above the load's."""
    from_K = np.abs(tip._unit_K) / (1.12 * np.sqrt(np.pi * tip.a))
    return maximum(from_K, float(schedule.dimension == STRESS))


def _range_and_limit(end: _End) -> tuple[Number, Number]:
    """The widest cycle's stress range at the crack, and a fatigue limit by Goodman's line."""
    schedule = end.scenario.schedule
    cycle, kind = schedule.largest_cycle
    tip = end.problem.fronts.tips(kind, end.sizes, cycle)[0]
    per_level = stress_per_level(tip, schedule)
    high, low = tip._cycle.high * per_level, tip._cycle.low * per_level
    strength = _least([each.tensile_strength for each in end.scenario.properties])
    if strength is None:
        has_yield = end.yield_strength is not None
        strength = _TENSILE_OVER_YIELD * end.yield_strength if has_yield else _STAND_IN_STRENGTH
    mean = np.clip((high + low) / 2 / strength, 0.0, 0.5)
    return where(high > 0, high - low, 0.0), 2 * _ENDURANCE_RATIO * strength * (1 - mean)


def _short_crack(end: _End) -> Number:
    if not any_of(end.sizes[0] < _LONG_CRACK):
        return None
    has_rested = (end.sizes[0] <= end.start[0]) & (end.solution.final.cycles > 1)
    is_short_at_rest = (end.has_status(Status.ARREST) | has_rested) & (end.sizes[0] < _LONG_CRACK)
    if end.scenario.schedule.dimension == INTENSITY or not any_of(is_short_at_rest):
        return None
    stress_range, limit = _range_and_limit(end)
    return where(is_short_at_rest, stress_range / limit, 0.0)


def _short_crack_words(end: _End) -> Caution:
    stress_range, limit = _range_and_limit(end)
    has_strength = end.yield_strength or any(p.tensile_strength for p in end.scenario.properties)
    return Caution(
        f"a crack of {end.sizes[0] * 1e3:.3g} mm rests under a range of {stress_range / 1e6:.3g} "
        f"MPa, though a plain part of {'this strength' if has_strength else 'structural steel'} "
        f"has a fatigue limit near {rounded(limit / 1e6)} MPa. So short a crack grows below the "
        "threshold of a long one, and the life is likely finite; use a law with no threshold, or "
        "start from a larger `crack`",
        "crack",
        code="short-crack-arrest",
    )


class _Condition(NamedTuple):
    """`ratio` is above one where it is met, and None if it cannot be."""

    ratio: Callable[[_End], Number]
    words: Callable[[_End], Caution]


_CONDITIONS = {
    "net-yield": _Condition(_net_yield, _net_yield_words),
    "compressive-yield": _Condition(_compressive_yield, _compressive_yield_words),
    "beyond-yield": _Condition(_beyond_yield, _beyond_yield_words),
    "stress-corrosion-ignored": _Condition(_stress_corrosion, _stress_corrosion_words),
    "short-crack-arrest": _Condition(_short_crack, _short_crack_words),
}


def _ratios(end: _End) -> dict[str, Number]:
    found = {code: each.ratio(end) for code, each in _CONDITIONS.items() if end.scenario.geometry}
    return {code: ratio for code, ratio in found.items() if ratio is not None}


def warnings(problem: Problem, solution: Solution) -> list[Caution]:
    end = _End(problem, solution)
    return [_CONDITIONS[code].words(end) for code, ratio in _ratios(end).items() if ratio > 1]


def in_batch(problem: Problem, solution: Solution) -> tuple[dict[str, Number], list[Number]]:
    """The ratio of each condition by its code, and what other warnings depend on, so that the
    samples with the most extreme can be found: the last sizes, R, and K at both ends."""
    end = _End(problem, solution)
    with np.errstate(all="ignore"):
        measures = [*end.sizes, np.divide(end.valley, end.peak)]
        for sizes in (end.start, end.sizes) if problem.scenario.geometry else ():
            measures.append(problem.fronts.intensities(sizes)[0][0] * end.peak)
        return _ratios(end), measures
