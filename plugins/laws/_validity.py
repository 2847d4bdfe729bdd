"""Warnings for a law that is used beyond the tests behind it."""

import numpy as np

import fcgl

_ROUNDING = 1e-9
_NOTICED_HOLD = 0.05


def outside(
    law: str,
    what: str,
    values: fcgl.Number,
    low: float,
    high: float,
    unit: str,
    field: str = "load",
) -> list[str]:
    """A warning if any value lies outside the range; all three are in `unit`. `field` sets it."""
    least, most = float(np.min(values)), float(np.max(values))
    margin = _ROUNDING * high
    beyond = [value for value in (least, most) if not low - margin <= value <= high + margin]
    if not beyond:
        return []
    unit = f" {unit}".rstrip()
    return [
        fcgl.Caution(
            f"{law} was fitted for {what} of {low:.4g} to {high:.4g}{unit}, "
            f"but this run has {beyond[-1]:.4g}{unit}",
            field,
            code="fitted-range",
        )
    ]


def not_reversed(law: str, tip: fcgl.Tip) -> list[str]:
    """A warning if any cycle has a mean stress, for a law that knows only the amplitude."""
    if np.any(np.abs(tip.stress_max + tip.stress_min) > 0.1 * tip.stress_range):
        return [
            fcgl.Caution(
                f"{law} was fitted at R = −1, and ignores the mean stress of this load",
                "load",
                code="mean-stress-ignored",
            )
        ]
    return []


def time_in_holds(tip: fcgl.Tip) -> dict[str, fcgl.Number]:
    """A tally for `holds_ignored`."""
    return {"held": tip.duration if tip.timed and not tip.cyclic else 0.0}


def holds_ignored(law: str, outcome: fcgl.Outcome) -> list[str]:
    """A warning for a corrosion law that counts only cycles, if time also passes without them."""
    held, time = outcome.totals.get("held", 0.0), outcome.time
    if not (time and held > _NOTICED_HOLD * time):
        return []
    bound = f"up to {time / (time - held):,.1f}" if held < time else "many"
    return [
        fcgl.Caution(
            f"{law} passes over each `hold`, during which the metal goes on corroding; holds take "
            f"{100 * held / time:.3g} % of the time, so the life in time may be {bound} times too "
            "long. For a lower bound, leave the holds out",
            "load",
            code="dwell-ignored",
        )
    ]
