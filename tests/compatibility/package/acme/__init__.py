"""Models whose names, fields and helpers are words that fcgl may come to use."""

import numpy as np

import fcgl


@fcgl.model(source="an illustration")
class Lug(fcgl.Geometry):
    """K with a constant factor."""

    transition: float = fcgl.parameter(doc="The factor.")
    sketch: str = fcgl.parameter(default="drawing 12", doc="Where the part is drawn.")

    def equation(self, a):
        return self.transition * np.sqrt(np.pi * a)

    def unit_K(self, a):
        return self.equation(a)


@fcgl.model(source="an illustration")
class Pit(fcgl.Law):
    """The same growth in every cycle."""

    equation: float = fcgl.parameter("m/cycle", doc="The growth.")
    remember_hold: bool = fcgl.parameter(default=False, doc="Has no effect.")

    def opening(self):
        raise AssertionError("this is a helper of the plugin's, and no hook")

    transition = sketch = combined = inner_tip = opening

    def rate(self, tip):
        return self.equation + 0 * tip.dK

    def cautions(self, outcome):
        _, cycles, _, _, _, _ = outcome
        return ["pit is for short lives"] if np.any(cycles > 1e5) else []


@fcgl.model(source="an illustration")
class Rising(fcgl.Law):
    """Cycle n grows the crack by n steps."""

    step: float = fcgl.parameter("m/cycle", doc="The growth in the first cycle.")

    def remember_hold(self, count):
        return {"count": count + 1}

    def memory(self, case):
        return {"count": 1.0}

    def remember(self, tip, growth):
        return self.remember_hold(tip.memory["count"])

    def rate(self, tip):
        return self.step * tip.memory["count"]


@fcgl.model(source="an illustration")
class Exponential(fcgl.Load):
    """Cycles from zero, of which each is half the one before."""

    first: float = fcgl.parameter("level", doc="The first peak.")

    def pattern(self):
        peaks = self.first / 2.0 ** np.arange(3)
        return fcgl.Repeat([fcgl.Cycles(max=peaks, min=np.zeros(3), count=np.ones(3))])


@fcgl.model(source="an illustration")
class Compare(fcgl.Analysis):
    """The ratio of two lives."""

    first: fcgl.Scenario = fcgl.parameter(doc="The life above the line.")
    second: fcgl.Scenario = fcgl.parameter(doc="The life below it.")

    def run(self, progress):
        N, _, a, _, _, _ = self.first.run().curve
        _, _, cycles, _, warnings = self.second.lives({"crack": fcgl.Measure(a[:1], "mm")})
        return fcgl.Findings({"ratio": N[-1] / cycles[0]}, warnings)
