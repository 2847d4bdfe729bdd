"""Numbers as people read them."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from fcgl._binding.display import Units
from fcgl._output.records import AnalysisRecord, ScenarioRecord
from fcgl._plugin.model import Measure

MISSING = "-"
_MOST_ITEMS = 8


def figure(value: float | None) -> str:
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "inf" if value > 0 else "-inf"
    if 1000 <= abs(value) < 1e10:
        return f"{value:,.0f}"
    return f"{value:.5g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")


def shown(value: Any, units: Units) -> str:
    if isinstance(value, Measure):
        if value.si is None:
            return MISSING
        if np.ndim(value.si):
            return shown([value._replace(si=item) for item in value.si[: _MOST_ITEMS + 1]], units)
        unit = units.of(value._replace(si=float(value.si)))
        text = figure(unit.from_si(value.si))
        return f"{text} {unit.text}".strip() if math.isfinite(value.si) else text
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, ScenarioRecord):
        after = f" after {figure(value.cycles)} cycles" if math.isfinite(value.cycles) else ""
        return value.status + after
    if isinstance(value, AnalysisRecord):
        value = value._findings.values
    if isinstance(value, Mapping):
        return "; ".join(f"{key} {shown(item, units)}" for key, item in value.items())
    if isinstance(value, list | tuple | np.ndarray):
        items = [shown(item, units) for item in value[:_MOST_ITEMS]]
        return ", ".join([*items, "…"] if len(value) > _MOST_ITEMS else items)
    return value if isinstance(value, str) else figure(value)
