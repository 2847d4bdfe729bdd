"""Warnings for a part of a model that the run would pass over in silence."""

import copy
import inspect
from collections.abc import Iterator
from contextlib import suppress
from itertools import permutations
from typing import Any, cast

import numpy as np

from fcgl._base.diagnostics import ModelError, nearest
from fcgl._engine.problem import Problem
from fcgl._loading.schedule import Schedule
from fcgl._plugin.cautions import Caution, input_cautions
from fcgl._plugin.class_checks import MISSPELT
from fcgl._plugin.law import Law, hold_hook, overrides
from fcgl._plugin.model import walk
from fcgl._plugin.tip import Cycle, Tip
from fcgl._plugin.wrapper import (
    Wrapper,
    growth_without_stage,
    inner_laws,
    own_hold_hook,
    sustaining_laws,
    wrapped_laws,
)

# Cycles with no range, such as gated ones, count as holds from this share of the time.
_NOTICED_SHARE = 0.01


def hook_warnings(problem: Problem) -> Iterator[Caution]:
    scenario, schedule = problem.scenario, problem.scenario.schedule
    for model in (scenario.geometry, scenario.models[0].interaction):
        if inspect.isfunction(getattr(type(model), "fails", None)):
            yield Caution(
                f"{type(model).__name__}.fails is never called, since only a law has that hook, so "
                "the life may be too long; move the condition to the law, or set `until.crack`",
                code="unused-hook",
                model=model,
            )
    used = (each for models in scenario.models for each in (models.law, models.interaction))
    for outer in filter(None, dict.fromkeys((scenario.geometry, *used))):
        # A built-in model has read its files by now, and serves many runs.
        kept = vars(outer) if problem.fronts.are_built_in else {}
        if "_input_cautions" not in kept:
            kept["_input_cautions"] = [w for inner in walk(outer) for w in input_cautions(inner)]
        yield from kept["_input_cautions"]
    yield from _dwell_ignored(problem)
    initiates, remembers = problem.initiating is not None, bool(problem.fronts.first_memory)
    if not (initiates or remembers or any(inner_laws(s.law) for s in scenario.models)):
        return
    yield from _not_shared(problem)
    share = _share_in_holds(schedule) if remembers else 0.0
    for kind, _, rows in schedule.by_kind(schedule.all_rows):
        models = scenario.models[kind]
        cycle = rows.rows if schedule.constant else rows.row(int(np.argmax(rows.rows.high)))[0]
        tip = problem.fronts.tips(kind, problem.fronts.start, cycle)[0]
        laws = list(wrapped_laws(models.law))
        for law in laws:
            yield from _not_forwarded(law, tip)
        if initiates:
            yield from _growth_in_initiation(models.law, _with_first_memory(tip, models.law))
        for each in filter(None, (*laws, models.interaction)) if share else ():
            yield from _memory_in_holds(each, tip, share)


def _with_first_memory(tip: Tip, model: Any) -> Tip:
    return tip._remembering(model.memory(tip.case))


def _has_stage(law: Law, tip: Tip) -> bool:
    cycles = law.initiation(_with_first_memory(tip, law)) if tip.cyclic else None
    return cycles is not None and bool(np.any(cycles))


def _not_forwarded(law: Law, tip: Tip) -> Iterator[Caution]:
    """For a law that holds others and passes their hooks on by hand."""
    for path, inner in inner_laws(law):
        lost = []
        if not overrides(law, Law, "initiation") and _has_stage(inner, tip):
            lost.append("the initiation stage of `{}`, so the life is too short by that stage")
        if not overrides(law, Law, "memory") and inner.memory(tip.case):
            lost.append("the memory of `{}`, so the life may be too long or too short")
        for what in lost:
            name = type(law).__name__
            message = f"{name} drops {what.format(path)}; derive {name} from fcgl.Wrapper"
            yield Caution(message, code="hook-not-forwarded", model=law)


class _WatchedCycle:
    """Stands for a cycle, and notes which of its columns are read."""

    def __init__(self, cycle: Cycle) -> None:
        self.cycle, self.read = cycle, set[str]()

    def __getattr__(self, name: str) -> Any:
        self.read.add(name)
        return getattr(self.cycle, name)


def _dwell_ignored(problem: Problem) -> Iterator[Caution]:
    """For a law that grows the crack in a hold, but not in the same time at the top of a cycle."""
    schedule, laws = (
        problem.scenario.schedule,
        [sustaining_laws(s.law) for s in problem.scenario.models],
    )
    if not any(laws):
        return
    for kind, _, rows in schedule.by_kind(schedule.all_rows):
        if not (schedule.kinds[kind].cyclic and np.any(rows.rows.dwell)):
            continue
        for law in laws[kind]:
            first = problem.fronts.tips(kind, problem.fronts.start, rows.row(0)[0])[0]
            tip = _with_first_memory(first, law)
            tip._cycle = cast(Cycle, watched := _WatchedCycle(tip._cycle))
            law.rate(tip)
            if not watched.read & {"duration", "dwell"}:
                name = type(law).__name__
                yield Caution(
                    f"{name}.sustained is not called in a `dwell`, and {name}.rate does not read "
                    "its time, so the life may be many times too long; write the dwell as a `hold` "
                    "in a `sequence`, or add its growth in `rate`",
                    "load",
                    code="dwell-ignored",
                )


def _not_shared(problem: Problem) -> Iterator[Caution]:
    """The laws of different media share a memory by its name, which a wrapper may have changed."""
    names = {s.law: set(s.law.memory(s.case)) for s in problem.scenario.models}
    for (law, own), (_, other) in permutations(names.items(), 2):
        renamed = {key.rpartition(".")[2] for key in own - other if "." in key}
        if isinstance(law, Wrapper) and (lost := renamed & {k.rpartition(".")[2] for k in other}):
            yield Caution(
                f"several laws inside {type(law).__name__} remember `{min(lost)}`, so the law of "
                "another medium does not share it with them, and the life may be far too long or "
                "too short; wrap the laws in the same way in each medium",
                code="memory-not-shared",
                model=law,
            )


def _growth_in_initiation(law: Law, tip: Tip) -> Iterator[Caution]:
    if tip.cyclic and not (isinstance(law, Wrapper) and _has_stage(law, tip)):
        return
    if np.any(np.greater(growth_without_stage(law, tip) if tip.cyclic else law.sustained(tip), 0)):
        yield Caution(
            "a term of the law would grow the initial crack at once, but nothing grows until the "
            "initiation stage is over, so the life may be too long by up to `initiation_cycles`; "
            "for a lower bound, take those cycles off",
            code="growth-in-initiation",
            model=law,
        )


def _share_in_holds(schedule: Schedule) -> float:
    """Of the time of one pass; zero if no step without cycles is worth a warning."""
    rows = schedule.all_rows
    cyclic, held = (
        rows.column(np.array([getattr(kind, name) for kind in schedule.kinds])[rows.kind])
        for name in ("cyclic", "held")
    )
    if cyclic.all():
        return 0.0
    time = rows.column(np.nan_to_num(np.minimum(rows.rows.count, 1e30) * rows.rows.duration))
    share = float(time[~cyclic].sum() / time.sum()) if time.any() else 0.0
    return share if share > _NOTICED_SHARE or time[held].any() else 0.0


def _memory_in_holds(model: Any, tip: Tip, share: float) -> Iterator[Caution]:
    name, names = type(model).__name__, set(model.memory(tip.case))
    if isinstance(model, Wrapper):
        names -= set(Wrapper.memory(model, tip.case))
    if not names or own_hold_hook(model):
        return
    methods = [key for key, _ in inspect.getmembers_static(type(model), inspect.isfunction)]
    if not hold_hook(model) and (near := nearest("remember_hold", methods, MISSPELT)):
        why = f"{name}.{near} is not called as a hook"
    elif _reads_time(model, tip):
        why = f"{name}.remember reads the time, but there is no `remember_hold`"
    else:
        return
    effect = "stands still" if isinstance(model, Law) else "may move by the wrong time"
    yield Caution(
        f"{why}, so its memory {effect} in the holds, which take {100 * share:.3g} % of the time; "
        "the life may be far too long or too short. Define remember_hold(self, tip, growth), and "
        "let it return `tip.memory` if nothing moves",
        code="memory-in-hold",
        model=model,
    )


def _reads_time(model: Any, tip: Tip) -> bool:
    # Other threads share the scenario's case, so the flag is set on a copy.
    case, probe = copy.copy(tip.case), _with_first_memory(tip, model)
    case._time_was_read = False
    probe._context, probe._integrals = tip._context._replace(case=case, waveform="sine"), {}
    with suppress(ModelError):
        model.remember(probe, 0.0)
    return case._time_was_read
