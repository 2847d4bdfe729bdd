"""Finds the slips in a plugin's formulas that would give a wrong life with no error."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fcgl._base.diagnostics import ModelError, listing
from fcgl._engine.stages import Growth, Step
from fcgl._plugin.law import Law, hold_hook, overrides
from fcgl._plugin.model import walk
from fcgl._plugin.tip import Cycle
from fcgl._plugin.wrapper import wrapped_laws

_SIZES, _LEVELS = np.array([1.0, 1.01]), np.array([1.0, 0.9])

# The slips are in the code and not in the numbers, so classes that have passed are not tried again.
_passed: set[tuple[type, ...]] = set()


def vet(growth: Growth, style: int, cycle: Cycle) -> None:
    """Raises `ModelError`."""
    setting = growth.scenario.settings[style]
    models = (*walk(setting.law), setting.interaction, growth.fronts.geometry)
    classes = tuple(type(model) for model in models if model)
    for model in filter(None, (*wrapped_laws(setting.law), setting.interaction)):
        if model.memory(setting.case):
            _vet_memory(growth, style, cycle, model)
        elif overrides(model, Law, "remember") and not overrides(model, Law, "memory"):
            message = f"{type(model).__name__} has no `memory`, so its `remember` is never called"
            hint = "define memory(self, case), which gives the starting values"
            raise ModelError(message, model.kind, hint=hint)
    if classes in _passed or not growth.scenario.schedule.kinds[style].cyclic:
        return
    geometry, tip = growth.fronts.geometry, _tip(growth, style, cycle, "law")
    if geometry and tip._unit_K is None:
        name = type(geometry).__name__
        raise ModelError(f"{name}.unit_K gives None", "geometry", hint="it lacks a `return`")
    if setting.law.rate(tip) is None:
        raise ModelError(f"{classes[0].__name__}.rate gives None", hint="it lacks a `return`")
    if _vet_arrays(growth, style, cycle, classes):
        _passed.add(classes)


def _tip(growth: Growth, style: int, cycle: Cycle, kind: str) -> Any:
    fronts = growth.fronts
    tip = fronts.tips(style, fronts.start, cycle)[0]
    return fronts.recalling(tip, kind, 0, fronts.first_memory)


def _vet_memory(growth: Growth, style: int, cycle: Cycle, model: Any) -> None:
    name, tip = type(model).__name__, _tip(growth, style, cycle, model.kind)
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


def _vet_arrays(growth: Growth, style: int, cycle: Cycle, classes: tuple[type, ...]) -> bool:
    """Two cycles at once must give what each gives alone. False if this run cannot tell."""

    def step(which: Any) -> Step:
        levels = {
            key: getattr(cycle, key) * _LEVELS[which] for key in ("high", "low", "previous_valley")
        }
        sizes = [size * _SIZES[which] for size in growth.start]
        return growth.step(style, sizes, cycle._replace(**levels), growth.fronts.first_memory)

    def seen(found: Step) -> list[Any]:
        tip = found.tips[0]
        return [tip.a, tip._cycle.high, tip._cycle.low, *(tip._range or ()), found.rates[0]]

    try:
        alone = np.array([seen(step(0)), seen(step(1))], dtype=float).T
        if alone.ndim != 2:
            return False
        together = np.array(np.broadcast_arrays(*seen(step(slice(None)))))
    except (TypeError, ValueError, ModelError):
        # Formulas that refuse arrays are run on one cycle at a time.
        return False
    if not np.allclose(together, alone, rtol=1e-6, atol=0, equal_nan=True):
        raise ModelError(
            f"{listing((each.__name__ for each in classes), 'or')} gives other values for cycles "
            "in an array than for each alone, so the life would be wrong",
            hint="in its formulas use np.maximum and np.minimum, not np.max, np.min or np.any; "
            "and write `x = x - y`, not `x -= y`",
        )
    return bool(np.all(alone[-1] > 0))
