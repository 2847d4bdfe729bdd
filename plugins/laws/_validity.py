"""Warnings for a law that is used beyond the tests behind it."""

import numpy as np

import fcgl

_ROUNDING = 1e-9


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
