"""Runs a scenario to its first stop."""

from collections.abc import Callable

import numpy as np

from fcgl._base.monitor import Monitor
from fcgl._engine.curve import Curve
from fcgl._engine.preflight import Plan
from fcgl._engine.scenario import RunFailure, Stop, Stopped
from fcgl._engine.stages import Initiation, Stage
from fcgl._engine.state import State
from fcgl._engine.summary import summarise
from fcgl._engine.walker import Walker
from fcgl._plugin.cautions import Caution
from fcgl._plugin.life import Life


def run(plan: Plan, monitor: Monitor) -> tuple[Life, Callable[[], Curve]]:
    """Raises `RunFailure`, and lets a model's own exceptions through."""
    with np.errstate(all="ignore"):
        stage: Stage = plan.growth
        if plan.initiating and plan.fronts.start[0] < plan.growth.ceiling:
            stage = Initiation(plan.fronts, plan.growth, *plan.initiating)
        state = State(stage, plan.growth, monitor)
        end = _walk(plan, state)
        if end.stop in (Stop.BAD_RATE, Stop.RUNAWAY):
            raise _failure(plan, state, end)
        return summarise(plan, state, end.stop)


def _walk(plan: Plan, state: State) -> Stopped:
    try:
        if state.sizes[0] >= state.stage.ceiling:
            state.warnings[
                Caution(
                    "the initial crack is already at or past its limit",
                    "crack",
                    code="crack-past-limit",
                )
            ] = None
            return Stopped(state.stage.ceiling_stop)
        Walker(state, plan.scenario.every_cycle).walk(plan.scenario.schedule.root)
        state.reach(Stop.LOAD_END)
    except Stopped as end:
        return end
    raise AssertionError("reaching a stop ends the run")


def _failure(plan: Plan, state: State, end: Stopped) -> RunFailure:
    if end.stop == Stop.RUNAWAY:
        return RunFailure(
            f"the crack runs away after {state.cycles:.6g} cycles, with no stop reached",
            "give the material a `toughness`, or the scenario an `until.crack`",
        )
    setting = plan.scenario.settings[end.style]
    culprit = f"the law `{setting.law_name}`" + " with its interaction" * bool(setting.interaction)
    crack = state.stage.crack(state.sizes[0])
    geometry = plan.scenario.geometry
    if geometry and state.stage is plan.growth:
        # The run ends just short of the size at which the rate went wrong.
        beyond = [np.float64(size * (1 + 1e-6)) for size in state.sizes]
        if not np.isfinite(geometry.unit_K(*beyond)).all():
            return RunFailure(
                f"the geometry has no sound value past a crack size of {crack * 1e3:.6g} mm",
                "extend its table or formula, or end the run there with `until.crack`",
            )
    return RunFailure(
        f"{culprit} gave a rate that is negative, infinite or not a number (NaN), "
        f"at a crack size of {crack * 1e3:.6g} mm",
        "check the law and the geometry at that size, or end the run before it with `until`",
    )
