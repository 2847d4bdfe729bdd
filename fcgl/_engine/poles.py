"""Finds a growth rate that blows up and comes back, as an even power of 1/(K_c − Kmax) does."""

import numpy as np

from fcgl._base.diagnostics import ModelError
from fcgl._engine.preflight import Plan

_POINTS = np.linspace(0.0, 1.0, 33)
_ZOOMS = 5
# A smooth peak hardly rises when looked at closely; a pole does without bound.
_UNBOUNDED = 100.0


def pole_passed(plan: Plan, last: list[float]) -> float | None:
    """The crack size of a pole that the highest cycle met on the way to these sizes."""
    schedule, first = plan.scenario.schedule, plan.fronts.start
    if plan.scenario.geometry is None or not 0 < first[0] < last[0]:
        return None
    all_rows = schedule.all_rows
    cycle, style = all_rows.row(int(np.argmax(all_rows.rows.high)) if all_rows.size > 1 else 0)

    def rates(shares: np.ndarray) -> np.ndarray:
        sizes = [start * (end / start) ** shares for start, end in zip(first, last, strict=True)]
        step = plan.growth.step(style, sizes, cycle, plan.fronts.first_memory)
        return np.asarray(step.rates[0] + 0 * shares)

    try:
        shares, seen = _POINTS, rates(_POINTS)
        coarse = seen.max()
        for _ in range(_ZOOMS):
            top = int(seen.argmax())
            if top in (0, len(shares) - 1):
                return None
            shares = shares[top - 1] + (shares[top + 1] - shares[top - 1]) * _POINTS
            seen = rates(shares)
    except (TypeError, ValueError, ModelError):
        # Formulas that refuse arrays are run on one cycle at a time, and go unchecked.
        return None
    size = float(first[0] * (last[0] / first[0]) ** shares[seen.argmax()])
    return size if seen.max() > _UNBOUNDED * coarse else None
