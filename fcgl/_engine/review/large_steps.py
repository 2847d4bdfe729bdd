"""A warning for stepped cycles that each grow the crack by much of its size."""

from collections.abc import Iterator

from fcgl._engine.review.estimate import Estimate
from fcgl._plugin.cautions import Caution
from fcgl._plugin.statuses import Status

_LARGE_GROWTH, _NOTICED = 0.02, 1.2


def large_steps(estimate: Estimate) -> Iterator[Caution]:
    """The stepping divides a cycle only for a law that integrates over time."""
    fronts, solution = estimate.problem.fronts, estimate.solution
    if solution.method != "step" or fronts.first_memory or fronts.timed_kinds:
        return
    if Status(solution.status).category != "failure" or estimate.problem.initiating is not None:
        return
    if not estimate.own.any(axis=1).all():
        return
    growth = (estimate.own[0] / estimate.rows.rows.count).max()
    ratio = solution.final.cycles / (estimate.cycles(estimate.own) or 1.0)
    if growth > _LARGE_GROWTH and ratio > _NOTICED:
        yield Caution(
            f"one cycle grows the crack by {growth:.0%} or more, and each is applied whole, at the "
            f"rate of its start. If the crack grows steadily, {estimate.effect(ratio)}; write a "
            "growth that goes with time as the `velocity` of `wei_landes`",
            "law",
            "load",
            code="numerical-error",
        )
