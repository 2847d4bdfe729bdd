"""Crack tips outside a run, for fitting and testing laws."""

from typing import Any

import numpy as np

from fcgl._base.diagnostics import ModelError
from fcgl._binding.models import level_dimension
from fcgl._loading.build import LoadError, build_schedule
from fcgl._plugin.geometry import Geometry
from fcgl._plugin.load import Load
from fcgl._plugin.tip import Case, Cycle, CycleContext, Tip
from fcgl._units import STRESS, parse_unit


def tip_at(
    Kmax: Any,
    Kmin: Any,
    *,
    a: Any = np.nan,
    frequency: Any = None,
    temperature: Any = None,
    medium: str = "air",
) -> Tip:
    """The tip under a constant sine wave with these stress intensities, in SI."""
    timed = frequency is not None
    cycle = Cycle(Kmax, Kmin, Kmin, 1.0, frequency, 1 / frequency if timed else np.nan, 0.0)
    case = Case(a, medium=medium, temperature=temperature)
    return Tip(a, cycle, CycleContext(case, "sine", True, False, timed, (Kmax, Kmin)), unit_K=1.0)


def tip_under(
    load: Load, geometry: Geometry | None, a: Any, *, temperature: Any = None, medium: str = "air"
) -> Tip:
    """The tip at these crack sizes under a constant load. Raises `ModelError`."""
    try:
        schedule = build_schedule(load, None, level_dimension)
    except LoadError as found:
        raise ModelError(found.fault.message, "load", hint=found.fault.hint) from None
    cycle, kind = schedule.all_rows.row(0)
    if not (schedule.constant and schedule.kinds[kind].cyclic):
        raise ModelError("this needs a load of constant amplitude", "load", hint="use `constant`")
    needed = parse_unit(geometry.level_unit).dimension if geometry else STRESS
    if schedule.dimension != needed:
        message = f"the load is {schedule.dimension.name}, but it must be {needed.wanted}"
        raise ModelError(message, "load", "geometry")
    case = Case(np.min(a), medium=medium, temperature=temperature)
    waveform, cycle = schedule.kinds[kind].waveform, cycle._replace(count=1.0)
    context = CycleContext(
        case, waveform, True, needed == STRESS, schedule.timed, schedule.extremes
    )
    if geometry is None:
        return Tip(a, cycle, context)
    if geometry.other_sizes:
        message = "one crack size does not give K in a geometry that has two"
        raise ModelError(message, "geometry", hint="give the data as `rates`, against ΔK")
    smallest, largest = geometry.crack_range()
    if np.min(a) < smallest or np.max(a) > largest or not np.all(geometry.holds(a)):
        message = (
            f"the crack sizes, {np.min(a) * 1e3:.5g} to {np.max(a) * 1e3:.5g} mm, leave the range "
            "of this geometry's K solution"
        )
        raise ModelError(message, "geometry", hint=f"it holds for {geometry._description.validity}")
    residual = geometry.residual(a) if geometry.residual else None
    return Tip(a, cycle, context, geometry.unit_K(a), residual)
