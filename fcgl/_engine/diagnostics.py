"""The engine's own warnings about a finished run."""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np

from fcgl._engine.problem import Problem
from fcgl._engine.singularities import singularity_passed
from fcgl._engine.solution import Solution
from fcgl._plugin.cautions import Caution
from fcgl._plugin.statuses import Status
from fcgl._units import STRESS

_LARGE_ERROR = 1e-3


def how_it_ran(problem: Problem, solution: Solution) -> Iterator[str]:
    if solution.initial.sizes["crack"] >= problem.growth.max_size and len(problem.phases) == 1:
        yield Caution(
            "the initial crack is already at or past its limit", "crack", code="crack-past-limit"
        )
    if any(phase.ran_slowly for phase in problem.phases.values()):
        message = "a model is not written in numpy terms, so it ran in plain Python, which is slow"
        yield Caution(message, code="slow-model")


def how_it_ended(problem: Problem, solution: Solution) -> Iterator[str]:
    geometry, status, error = problem.scenario.geometry, solution.status, solution.error
    sizes = list(solution.final.sizes.values())
    yield from _about_yielding(problem, status, sizes)
    if status == Status.GEOMETRY_LIMIT and geometry:
        validity = geometry._description.validity
        holds = f"; it holds for {validity}" if validity else ""
        yield Caution(
            f"the run ended where the K solution does, not at failure{holds}",
            "geometry",
            code="geometry-limit",
        )
    if pole := singularity_passed(problem, sizes):
        yield Caution(
            f"the growth rate has no bound at a crack size of {pole * 1e3:.4g} mm, but the run "
            "goes on past it, so this life is too long; give the material a `toughness`",
            "law",
            "material",
            code="unbounded-rate",
        )
    if error > _LARGE_ERROR * problem.scenario.error_factor:
        yield Caution(
            f'the numerical error may be {error:.1%}; `method = "cycles"` steps every cycle',
            "method",
            code="numerical-error",
        )


def _about_yielding(problem: Problem, status: str, sizes: Sequence[float]) -> Iterator[str]:
    geometry, schedule = problem.scenario.geometry, problem.scenario.schedule
    strengths = [m.yield_strength for m in problem.scenario.models if m.yield_strength is not None]
    if not (geometry and strengths):
        return
    peak, valley = schedule.extremes
    # The stop itself tells of the peak, but `until.net_yield` does not watch compression.
    peak = 0.0 if status == Status.NET_YIELD else peak
    per_level, extreme = (
        geometry.net_stress(*map(np.float64, sizes)),
        max(peak, min(valley, 0.0), key=abs),
    )
    if per_level is not None and per_level * peak > min(strengths):
        yield Caution(
            "the net section yields before the end of this run, where K no longer describes "
            "the crack; `until.net_yield = true` stops there",
            "load",
            code="net-yield",
        )
    elif schedule.dimension == STRESS and abs(extreme) > min(strengths):
        yield Caution(
            f"the load reaches {extreme / 1e6:.4g} MPa, beyond the yield strength, where K no "
            "longer describes the crack; the life may be far too long",
            "load",
            code="beyond-yield",
        )


def why_at_rest(problem: Problem, solution: Solution) -> str:
    if solution.final.phase != problem.growth.name:
        return "the load is too low ever to start a crack"
    why, schedule = Status.ARREST.reason, problem.scenario.schedule
    if problem.scenario.geometry is None:
        return why
    kind, sizes = schedule.used_kinds[0], list(map(np.float64, solution.final.sizes.values()))
    tip = problem.fronts.tips(kind, sizes, schedule.first_row(kind))[0]
    peak, valley = float(tip.block_Kmax) / 1e6, float(tip.block_Kmin) / 1e6
    return f"{why} (K stays between {valley:.4g} and {peak:.4g} MPa√m)"


def warning_measures(problem: Problem, solution: Solution) -> list[Any]:
    """For a batch: what warnings depend on, so that the samples with the most extreme can be found.

    That is K at the start and at the end, the last sizes, and the stresses over the yield strength.
    """
    geometry, schedule = problem.scenario.geometry, problem.scenario.schedule
    sizes, (peak, valley) = list(solution.final.sizes.values()), schedule.extremes
    found = list(sizes)
    if geometry is None:
        return found
    with np.errstate(all="ignore"):
        for at in (problem.fronts.start, sizes):
            found.append(problem.fronts.intensities(at)[0][0] * peak)
        strengths = [
            m.yield_strength for m in problem.scenario.models if m.yield_strength is not None
        ]
        if strengths:
            strength, per_level = reduce(np.minimum, strengths), geometry.net_stress(*sizes)
            found.append(np.maximum(peak, -valley) / strength)
            found += [] if per_level is None else [per_level * peak / strength]
    return found
