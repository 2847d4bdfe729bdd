"""What came of a run: its life, why it ended, and its warnings."""

import math
from collections.abc import Callable, Iterator

from fcgl._engine.curve import Curve, draw_curve
from fcgl._engine.poles import pole_passed
from fcgl._engine.preflight import Plan
from fcgl._engine.scenario import Setting, Stop
from fcgl._engine.state import State
from fcgl._loading.schedule import Block, joined
from fcgl._plugin.cautions import Caution, as_cautions
from fcgl._plugin.geometry import size_details
from fcgl._plugin.law import Interaction, Law, overrides
from fcgl._plugin.life import Life
from fcgl._plugin.statuses import Status
from fcgl._plugin.tip import Outcome
from fcgl._units import STRESS

_DOUBTFUL = 1e-3


def summarise(plan: Plan, state: State, stop: Stop) -> tuple[Life, Callable[[], Curve]]:
    scenario = plan.scenario
    initiated = state.stage is plan.growth
    sizes = (
        state.sizes if initiated else [state.stage.crack(state.sizes[0]), *plan.fronts.start[1:]]
    )
    cycles = scenario.until.cycles if stop == Stop.CYCLE_LIMIT else state.cycles
    time = scenario.until.time if stop == Stop.TIME_LIMIT else state.time
    error = state.cycles_error / cycles if cycles else state.time_error / time if time > 0 else 0.0
    if stop == Stop.ARREST:
        cycles, time, error = math.inf, math.inf, 0.0
    seconds = float(time) if scenario.schedule.timed or stop == Stop.ARREST else None
    details = dict(size_details(scenario.geometry, sizes))
    warnings = [*plan.warnings, *state.warnings]
    totals = dict(zip(plan.fronts.tally_names, state.totals, strict=True))
    status, initiation_cycles = stop.name.lower(), state.initiation_cycles if initiated else cycles
    for setting, style, rows in _reporting(plan):
        tips = [plan.fronts.tips(style, at, rows.rows)[0] for at in (plan.fronts.start, sizes)]
        for model in filter(None, (setting.law, setting.interaction)):
            ends = zip(tips, (plan.fronts.first_memory, state.memory), strict=True)
            own = (plan.fronts.recalling(tip, model.kind, 0, memory) for tip, memory in ends)
            outcome = Outcome(status, cycles, initiation_cycles, totals, *own, time=seconds)
            if model is setting.law:
                details = {**setting.law.details(outcome), **details}
            warnings += as_cautions(model.cautions(outcome), model)
    if plan.initiating and scenario.settings[plan.initiating[0]].law.takes_crack:
        details.setdefault("initiation_cycles", initiation_cycles)
    warnings += _engine_warnings(plan, stop, sizes, error)
    life = Life(
        status=status,
        reason=_why_at_rest(plan, sizes, initiated)
        if stop == Stop.ARREST
        else Status(status).reason,
        cycles=float(cycles),
        time=seconds,
        crack=float(sizes[0]),
        details={name: float(value) for name, value in details.items()},
        warnings=list(dict.fromkeys(warnings)),
        method=state.method,
        error=float(error),
    )
    return life, lambda: draw_curve(plan, state)


def _reporting(plan: Plan) -> list[tuple[Setting, int, Block]]:
    """Each setting whose models have something to say, with its cycles (or else its holds)."""
    scenario, schedule = plan.scenario, plan.scenario.schedule
    found: dict[int, list[tuple[int, Block]]] = {}
    for style, _, rows in schedule.by_kind(schedule.all_rows):
        setting = scenario.settings[style]
        law, interaction = setting.law, setting.interaction
        speaks = overrides(law, Law, "details") or overrides(law, Law, "cautions")
        if speaks or (interaction and overrides(interaction, Interaction, "cautions")):
            found.setdefault(id(setting), []).append((style, rows))
    reporting = []
    for parts in found.values():
        chosen = [part for part in parts if schedule.kinds[part[0]].cyclic] or parts
        style = chosen[0][0]
        reporting.append((scenario.settings[style], style, joined([rows for _, rows in chosen])))
    return reporting


def _engine_warnings(plan: Plan, stop: Stop, sizes: list[float], error: float) -> Iterator[str]:
    geometry = plan.scenario.geometry
    yield from _about_yielding(plan, stop, sizes)
    if stop == Stop.GEOMETRY_LIMIT and geometry:
        validity = geometry._description.validity
        holds = f"; it holds for {validity}" if validity else ""
        yield Caution(
            f"the run ended where the K solution does, not at failure{holds}",
            "geometry",
            code="geometry-limit",
        )
    if pole := pole_passed(plan, sizes):
        yield Caution(
            f"the growth rate has no bound at a crack size of {pole * 1e3:.4g} mm, but the run "
            "goes on past it, so this life is too long; give the material a `toughness`",
            "law",
            "material",
            code="unbounded-rate",
        )
    if error > _DOUBTFUL:
        yield Caution(
            f'the numerical error may be {error:.1%}; `method = "cycles"` steps every cycle',
            "method",
            code="numerical-error",
        )


def _about_yielding(plan: Plan, stop: Stop, sizes: list[float]) -> Iterator[str]:
    geometry, schedule = plan.scenario.geometry, plan.scenario.schedule
    strengths = [s.yield_strength for s in plan.scenario.settings if s.yield_strength is not None]
    if not (geometry and strengths):
        return
    peak, valley = schedule.extremes
    # The stop itself tells of the peak, but `until.net_yield` does not watch compression.
    peak = 0.0 if stop == Stop.NET_YIELD else peak
    per_level, extreme = geometry.net_stress(*sizes), max(peak, min(valley, 0.0), key=abs)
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


def _why_at_rest(plan: Plan, sizes: list[float], initiated: bool) -> str:
    if not initiated:
        return "the load is too low ever to start a crack"
    why = Status.ARREST.reason
    if plan.scenario.geometry is None:
        return why
    schedule = plan.scenario.schedule
    style, _, rows = next(schedule.by_kind(schedule.all_rows))
    tip = plan.fronts.tips(style, sizes, rows.rows)[0]
    peak, valley = float(tip.block_Kmax) / 1e6, float(tip.block_Kmin) / 1e6
    return f"{why} (K stays between {valley:.4g} and {peak:.4g} MPa√m)"
