"""Loads that are written out: constant cycles, a hold, a ramp and a sequence of steps."""

from typing import Literal

import numpy as np

import fcgl

# Each way to give a level, as its weights on max and min.
_WEIGHTS = {
    "max": (1.0, 0.0),
    "min": (0.0, 1.0),
    "range": (1.0, -1.0),
    "amplitude": (0.5, -0.5),
    "mean": (0.5, 0.5),
}
_LEVELS = (*_WEIGHTS, "R")


@fcgl.model(
    source="",
    equation=r"\text{range} = \text{max} - \text{min} = 2 \, \text{amplitude}, \quad \text{mean} = "
    r"\frac{\text{max} + \text{min}}{2}, \quad R = \frac{\text{min}}{\text{max}}",
)
class Constant(fcgl.Load):
    """Constant amplitude, given by exactly two of max, min, range, amplitude, mean and R."""

    max: float | None = fcgl.parameter("level", default=None, doc="The peak.")
    min: float | None = fcgl.parameter("level", default=None, doc="The valley.")
    range: float | None = fcgl.parameter("level", default=None, at_least=0, doc="max − min.")
    amplitude: float | None = fcgl.parameter(
        "level", default=None, at_least=0, doc="Half the range."
    )
    mean: float | None = fcgl.parameter("level", default=None, doc="Half way from min to max.")
    R: float | None = fcgl.parameter(default=None, doc="min/max.")
    cycles: float | None = fcgl.parameter(
        default=None, above=0, at_most=1e30, doc="How many; endless if left out."
    )
    waveform: Literal["sine", "triangle", "square"] = fcgl.parameter(
        default="sine", doc="The shape in time. A square wave spends half the time at max."
    )
    rise: float = fcgl.parameter(
        default=0.5,
        at_least=0,
        at_most=1,
        doc="A triangle's rising share. It does not change the time spent at any level.",
    )
    dwell: float = fcgl.parameter(
        "s",
        default=0.0,
        at_least=0,
        sets_unit=False,
        doc="Time at the peak, on top of 1/frequency.",
    )

    def pattern(self) -> fcgl.Cycles:
        given = [name for name in _LEVELS if getattr(self, name) is not None]
        if len(given) != 2:
            has = " and ".join(filter(None, (", ".join(given[:-1]), *given[-1:]))) or "none"
            raise fcgl.ModelError(
                f"a constant load takes exactly two of {', '.join(_LEVELS)}, but this has {has}",
                *given,
                hint="an override adds to the fields that are there; "
                "to change which two are given, write a new `constant { … }`"
                if len(given) > 2
                else "for example `constant { max = 100 MPa, R = 0.1 }`",
            )
        high, low = self._solve(*given)
        if np.any(high < low):
            raise fcgl.ModelError(
                f"this {' and '.join(given)} put the load's max below its min",
                *given,
                hint="R is min/max: below 1 for a tensile peak, and above 1 in pure compression",
            )
        return fcgl.Cycles(high, low, self.cycles, self.waveform, self.dwell)

    def _solve(self, first: str, second: str) -> tuple[fcgl.Number, fcgl.Number]:
        (a, b), p = _WEIGHTS[first], getattr(self, first)
        value = getattr(self, second)
        (c, d), q = ((value, -1.0), 0.0) if second == "R" else (_WEIGHTS[second], value)
        determinant = a * d - b * c
        if np.any(determinant == 0):
            raise fcgl.ModelError(
                f"{first} and {'this R' if second == 'R' else second} do not fix both max and min",
                first,
                second,
                hint="give another pair, such as max and min",
            )
        return (p * d - b * q) / determinant + 0.0, (a * q - p * c) / determinant + 0.0


@fcgl.model(source="")
class Hold(fcgl.Load):
    """A steady level: time passes, and no cycle is counted."""

    level: float = fcgl.parameter("level", doc="The level.")
    duration: float = fcgl.parameter("s", above=0, doc="How long it is held.")

    def pattern(self) -> fcgl.Hold:
        return fcgl.Hold(self.level, self.duration)


@fcgl.model(
    source="",
    equation=r"S_n = S_\text{start} + (S_\text{end} - S_\text{start}) \frac{n - 1}{\text{cycles} - "
    r"1} \quad \text{for the max and the min of cycle } n",
)
class Ramp(fcgl.Load):
    """Cycles whose max and min move linearly from one constant load to another."""

    start: fcgl.Load = fcgl.parameter(doc="The first cycle, as a `constant`.")
    end: fcgl.Load = fcgl.parameter(doc="The last cycle, as a `constant`.")
    cycles: int = fcgl.parameter(at_least=2, at_most=1e15, doc="How many cycles in all.")

    def pattern(self) -> fcgl.Ramp:
        return fcgl.Ramp(self.start, self.end, self.cycles)


@fcgl.model(source="")
class Sequence(fcgl.Load):
    """Loads end to end. A swing that spans steps counts as a cycle, as rainflow would count it."""

    steps: tuple[fcgl.Load, ...] = fcgl.parameter(doc="Any loads, sequences too.")
    repeat: int | None = fcgl.parameter(
        default=None,
        at_least=1,
        at_most=1e30,
        doc="How many passes. If left out: until a stop if outermost, and once if nested.",
    )

    def pattern(self) -> fcgl.Repeat:
        return fcgl.Repeat(self.steps, self.repeat)
