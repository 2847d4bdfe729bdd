"""Finds the faults in a plugin's formulas that would give a wrong life with no error.

Each `check_…` raises `ModelError`.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fcgl._base.diagnostics import ModelError, listing
from fcgl._engine.front import Front, Fronts
from fcgl._engine.phases.base import Phase
from fcgl._plugin.law import Law, hold_hook, overrides
from fcgl._plugin.model import Number, walk
from fcgl._plugin.tip import Tip
from fcgl._plugin.wrapper import wrapped_laws
from fcgl._tracing.program import Program

_SIZES, _LEVELS = np.array([1.0, 1.01]), np.array([1.0, 0.9])


def check_hooks(front: Front) -> None:
    """That each hook returns something, and that `memory` and `remember` fit each other."""
    models, geometry, tip = front.models, front.fronts.geometry, front.tips[0]
    for model in filter(None, (*wrapped_laws(models.law), models.interaction)):
        if model.memory(models.case):
            _check_memory(model, tip)
        elif overrides(model, Law, "remember") and not overrides(model, Law, "memory"):
            message = f"{type(model).__name__} has no `memory`, so its `remember` is never called"
            hint = "define memory(self, case), which gives the starting values"
            raise ModelError(message, model.kind, hint=hint)
    if not tip.cyclic:
        return
    if geometry and tip._unit_K is None:
        name = type(geometry).__name__
        raise ModelError(f"{name}.unit_K gives None", "geometry", hint="it lacks a `return`")
    if (models.law.rate(tip) if models.interaction else front.growth[0]) is None:
        raise ModelError(f"{type(models.law).__name__}.rate gives None", hint="it lacks a `return`")


def _check_memory(model: Any, tip: Tip) -> None:
    name = type(model).__name__
    tip, in_hold = tip._remembering(model.memory(tip.case)), hold_hook(model)
    if not (in_hold or overrides(model, Law, "remember")):
        hint = "define remember(self, tip, growth), which gives the values after each cycle"
        raise ModelError(f"{name} has a `memory` that nothing updates", model.kind, hint=hint)
    method, update = ("remember", model.remember) if tip.cyclic else ("remember_hold", in_hold)
    if update and not isinstance(after := update(tip, 0.0), Mapping):
        hint = "return a dict of the new values"
        raise ModelError(f"{name}.{method} gives {type(after).__name__}", model.kind, hint=hint)
    if update and (unknown := set(after) - set(tip.memory)):
        message = f"{name}.{method} gives {listing(sorted(unknown))}, which its `memory` lacks"
        raise ModelError(message, model.kind, hint="use the same names in both")


def is_trace_true(phase: Phase, kind: int, growth: Sequence[Number]) -> bool:
    """Whether the trace gives the `growth` that the models gave at the start.

    A model that asks for the type of a value can take another path for a tracer.
    """
    fronts, function = phase.fronts, phase.formula(kind).function
    if not isinstance(function, Program) or phase.samples is not None:
        return True
    cycle = fronts.scenario.schedule.first_row(kind)
    inputs = map(float, (*fronts.start, *cycle, *fronts.first_memory.values(), 1.0))
    pairs = zip(function.on_floats(*inputs), growth, strict=False)
    return not any(abs(traced - own) > 1e-6 * abs(own) for traced, own in pairs)


def check_arrays(fronts: Fronts, kind: int) -> None:
    """Two cycles at once must give what each gives alone.

    This is for formulas whose trace does not show it. It runs for each scenario, since a field can
    switch a faulty line on.
    """
    cycle, memory = fronts.scenario.schedule.first_row(kind), list(fronts.first_memory.values())

    def seen(which: Any, grown: float) -> list[Any]:
        levels = {
            key: getattr(cycle, key) * _LEVELS[which] for key in ("high", "low", "previous_valley")
        }
        sizes = [size * grown * _SIZES[which] for size in fronts.start]
        front = fronts.front(kind, sizes, cycle._replace(**levels), memory)
        growth, tip = front.growth[0], front.tips[0]
        return [tip.a, tip._cycle.high, tip._cycle.low, *(tip._range or ()), growth]

    # Below a threshold the rate is zero either way, so a larger crack is tried too.
    for grown in (1.0, 10.0):
        try:
            alone = np.array([seen(0, grown), seen(1, grown)], dtype=float).T
            if alone.ndim != 2:
                return
            together = np.array(np.broadcast_arrays(*seen(slice(None), grown)))
        except (TypeError, ValueError, ModelError):
            # Formulas that refuse arrays are run on one cycle at a time.
            return
        if not np.allclose(together, alone, rtol=1e-6, atol=0, equal_nan=True):
            models = fronts.scenario.models[kind]
            tried = filter(None, (*walk(models.law), models.interaction, fronts.geometry))
            raise ModelError(
                f"{listing((type(each).__name__ for each in tried), 'or')} gives other values for "
                "cycles in an array than for each alone, so the life would be wrong",
                hint="in its formulas use np.maximum and np.minimum, not np.max, np.min or np.any; "
                "and write `x = x - y`, not `x -= y`",
            )
        if np.all(alone[-1] > 0):
            return
