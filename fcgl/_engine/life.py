"""Runs one life, and gathers its result: why it ended, what its models report, and its warnings."""

from collections.abc import Callable

import numpy as np

from fcgl._base.monitor import Monitor
from fcgl._engine import diagnostics
from fcgl._engine.curve import Curve, curve_of
from fcgl._engine.driver import solve
from fcgl._engine.failures import failure
from fcgl._engine.problem import Problem
from fcgl._engine.review.estimate import Estimate
from fcgl._engine.review.relevance import relevant
from fcgl._engine.review.rows import ends_early, rows_met
from fcgl._engine.review.warnings import review
from fcgl._engine.scenario import EnvironmentModels
from fcgl._engine.solution import STATUSES, Solution
from fcgl._loading.schedule import Block, joined
from fcgl._plugin.cautions import as_cautions
from fcgl._plugin.law import Interaction, Law, overrides
from fcgl._plugin.life import Life
from fcgl._plugin.statuses import Status
from fcgl._plugin.tip import Outcome, Tip


def run(problem: Problem, monitor: Monitor) -> tuple[Life, Callable[[], Curve]]:
    """Raises `RunFailure`, and lets a model's own exceptions through."""
    problem = problem.for_a_run()
    solution = solve(problem, monitor)
    with np.errstate(all="ignore"):
        if solution.status not in STATUSES:
            raise failure(problem, solution)
        return _life(problem, solution, monitor), lambda: curve_of(problem, solution)


def _life(problem: Problem, solution: Solution, monitor: Monitor) -> Life:
    scenario, fronts, final = problem.scenario, problem.fronts, solution.final
    status, (cycles, time) = Status(solution.status), map(float, solution.life)
    arrested = status == Status.ARREST
    seconds = time if scenario.schedule.timed or arrested else None
    crack, *others = final.sizes.items()
    details = dict(others)
    estimate = Estimate(problem, solution, monitor)
    warnings = [*relevant(estimate), *diagnostics.how_it_ran(problem, solution)]
    initiation_cycles = final.integrals["initiation_cycles"] if estimate.has_grown else cycles
    totals = {name: final.integrals[f"law.{name}"] for name in fronts.tally_names}
    for models, kind, rows in _reporting(problem):
        sizes = fronts.start, list(map(np.float64, final.sizes.values()))
        tips = [fronts.tips(kind, each, rows.rows)[0] for each in sizes]
        tips.append(_applied(problem, solution, kind) or tips[0])
        for model in filter(None, (models.law, models.interaction)):
            ends = zip(tips, (fronts.first_memory, final.memory, fronts.first_memory), strict=True)
            start, end, applied = (
                fronts.with_memory(tip, model.kind, 0, [*memory.values()]) for tip, memory in ends
            )
            outcome = Outcome(
                status.value,
                cycles,
                initiation_cycles,
                totals,
                start,
                end,
                time=seconds,
                _applied=applied,
            )
            if model is models.law:
                details = {**models.law.details(outcome), **details}
            warnings += as_cautions(model.cautions(outcome), model)
    if problem.initiating is not None and scenario.models[problem.initiating].law.takes_crack:
        details.setdefault("initiation_cycles", initiation_cycles)
    warnings += [*review(estimate), *diagnostics.how_it_ended(problem, solution)]
    return Life(
        status=status.value,
        reason=diagnostics.why_at_rest(problem, solution) if arrested else status.reason,
        cycles=cycles,
        time=seconds,
        crack=float(crack[1]),
        details={name: float(value) for name, value in details.items()},
        warnings=list(dict.fromkeys(warnings)),
        method=solution.method,
        error=float(solution.error),
    )


def _applied(problem: Problem, solution: Solution, kind: int) -> Tip | None:
    """The first tip under the rows of this kind's law that the run met, if it missed any."""
    scenario, schedule = problem.scenario, problem.scenario.schedule
    if schedule.constant or not ends_early(solution, 1):
        return None
    own = [
        rows
        for other, _, rows in schedule.by_kind(rows_met(schedule, solution))
        if scenario.models[other] is scenario.models[kind]
        and schedule.kinds[other].cyclic == schedule.kinds[kind].cyclic
    ]
    return problem.fronts.tips(kind, problem.fronts.start, joined(own).rows)[0] if own else None


def _reporting(problem: Problem) -> list[tuple[EnvironmentModels, int, Block]]:
    """The models that have something to say, each with its cycles, or else its holds."""
    scenario, schedule = problem.scenario, problem.scenario.schedule
    found: dict[int, list[tuple[int, Block]]] = {}
    if any(map(_reports, scenario.models)):
        for kind, _, rows in schedule.by_kind(schedule.all_rows):
            if _reports(scenario.models[kind]):
                found.setdefault(id(scenario.models[kind]), []).append((kind, rows))
    reporting = []
    for parts in found.values():
        chosen = [part for part in parts if schedule.kinds[part[0]].cyclic] or parts
        kind = chosen[0][0]
        reporting.append((scenario.models[kind], kind, joined([rows for _, rows in chosen])))
    return reporting


def _reports(models: EnvironmentModels) -> bool:
    law, interaction = models.law, models.interaction
    speaks = overrides(law, Law, "details") or overrides(law, Law, "cautions")
    return speaks or bool(interaction and overrides(interaction, Interaction, "cautions"))
