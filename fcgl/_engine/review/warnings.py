"""Every test of a finished run, in the order of their warnings."""

from fcgl._base.monitor import Monitor, OutOfTime
from fcgl._engine.problem import Problem
from fcgl._engine.review import (
    benefits,
    conditions,
    geometry_range,
    law_range,
    load_readings,
    slow_cycles,
)
from fcgl._engine.review.estimate import Estimate
from fcgl._engine.solution import Solution

_ESTIMATES = (
    law_range.unlike_metals,
    law_range.arrest_unlike_metals,
    law_range.toughness_unlike_metals,
    law_range.outside_fitted,
    law_range.step_in_R,
    geometry_range.vanishing_K,
    slow_cycles.swings,
    slow_cycles.stays,
    load_readings.records,
    load_readings.histograms,
    benefits.interaction,
    benefits.assumptions,
)


def review(problem: Problem, solution: Solution, monitor: Monitor) -> list[str]:
    found: list[str] = [*conditions.warnings(problem, solution)]
    has_grown = solution.final.phase == problem.growth.name
    estimate = Estimate(problem, solution, monitor)
    for test in _ESTIMATES if has_grown else (law_range.outside_fitted,):
        try:
            found += test(estimate)
        except (OutOfTime, MemoryError):
            raise
        except Exception:
            # A plugin may refuse a cycle that the run never met, which is no fault of the run.
            if problem.fronts.are_built_in:
                raise
    return found
