"""Endo, Komai and Ohnishi: notched mild steel under changing stress, in air and in saline."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

import numpy as np

import fcgl
from fcgl import Number
from fcgl_plugins.laws._validity import not_reversed, outside

_STRESS = "kgf/mm^2"
_PA_PER_KGF_MM2 = 9.80665e6
_TESTED_FINAL_LENGTH = 3.1e-3
# Amplitudes closer than this share are the same one, but for rounding.
_SAME = 1e-12
# The paper's delays follow high blocks of at least so many cycles.
_LONG_BLOCK = 1e4


@fcgl.model(
    source='Endo, Komai and Ohnishi (1968), "Effects of Stress History and Corrosive Environment '
    'on Fatigue Crack Propagation"',
    validity="notched bars in rotating bending (R = −1), with the notch counted in the crack",
    equation=[
        r"N_i = \text{initiation_C} \, (\sigma - \text{initiation_limit})^{-\text{m3}}, \quad "
        r"\text{initiation ends when } \sum \frac{n}{N_i} = 1",
        r"\frac{da}{dN} = \ln(10) \, k \, a \, w, \quad k = C \frac{(\sigma - "
        r"\text{propagation_limit})^{\text{m1}}}{(\text{tensile_strength} - \sigma)^{\text{m2}}}",
        r"w = 1 \text{ up to } \text{wedge_depth}, \text{ and beyond it}",
        r"w = \text{wedge_factor} + (1 - \text{wedge_factor}) \, \text{clip}\left(\frac{\sigma "
        r"- \sigma_f}{\text{surge_stress}}, 0, 1\right)",
        r"\frac{d\sigma_f}{dN} = \frac{\sigma - \sigma_f}{\text{recovery}}",
    ],
)
class Endo(fcgl.Law):
    """Initiation and growth from a notch, with delay after a drop and wedging in saline.

    σ is the amplitude. It and every other stress are over stress_ref, and n is the cycles at that
    amplitude. σ_f is the amplitude that the crack has settled to. Without `surge_stress` and
    `recovery`, w is `wedge_factor` beyond `wedge_depth`. With a `delay`, the crack rests for that
    many cycles after each drop in amplitude.
    """

    takes_geometry: ClassVar[bool] = False
    detail_units: ClassVar[Mapping[str, str]] = {"initiation_cycles": "", "damage_sum": ""}

    C: float = fcgl.parameter(above=0, doc="Growth coefficient.")
    m1: float = fcgl.parameter(above=0, doc="Exponent of the stress above the limit.")
    m2: float = fcgl.parameter(at_least=0, doc="Exponent of the stress below the strength.")
    propagation_limit: float = fcgl.parameter(_STRESS, at_least=0, doc="No growth at or below.")
    tensile_strength: float = fcgl.parameter(
        _STRESS, above=0, from_material=True, doc="An amplitude this high breaks the bar."
    )
    initiation_C: float = fcgl.parameter(at_least=0, doc="Initiation coefficient; 0 for no stage.")
    m3: float = fcgl.parameter(above=0, doc="Initiation exponent.")
    initiation_limit: float = fcgl.parameter(_STRESS, at_least=0, doc="No initiation at or below.")
    stress_ref: float = fcgl.parameter(_STRESS, above=0, doc="The unit of the fitted constants.")
    notch: float | None = fcgl.parameter(
        "mm", default=None, above=0, doc="The notch depth. A longer `crack` has already started."
    )
    final_length: float | None = fcgl.parameter(
        "mm", default=None, above=0, doc="The bar breaks at this size."
    )
    delay: fcgl.Function | None = fcgl.parameter(
        default=None,
        at_least=0,
        arguments={"high": _STRESS, "low": _STRESS, "a": "m", "n_high": ""},
        doc="Cycles of rest that a drop in amplitude adds; n_high counts from the last rise.",
    )
    wedge_depth: fcgl.Function | None = fcgl.parameter(
        "mm",
        default=None,
        at_least=0,
        arguments={"amplitude": _STRESS},
        doc="Beyond this size oxide wedges the crack.",
    )
    wedge_factor: float | None = fcgl.parameter(
        default=None, above=0, at_most=1, doc="What wedging multiplies the rate by."
    )
    surge_stress: float | None = fcgl.parameter(
        _STRESS, default=None, above=0, doc="The rise in amplitude that undoes wedging in full."
    )
    recovery: float | None = fcgl.parameter(
        default=None, above=0, doc="Cycles over which the oxide fills the crack again."
    )
    fitted_amplitudes: np.ndarray | None = fcgl.parameter(
        _STRESS, default=None, doc="The lowest and highest amplitude tested; others get a warning."
    )

    def validate(self) -> None:
        for pair in (("wedge_depth", "wedge_factor"), ("surge_stress", "recovery")):
            if (getattr(self, pair[0]) is None) != (getattr(self, pair[1]) is None):
                raise fcgl.ModelError(f"`{pair[0]}` and `{pair[1]}` go together", *pair)
        if self.recovery is not None and self.wedge_depth is None:
            raise fcgl.ModelError("a surge undoes wedging, so it needs `wedge_depth`", "recovery")
        if self.fitted_amplitudes is not None and len(self.fitted_amplitudes) != 2:
            raise fcgl.ModelError("`fitted_amplitudes` takes two values", "fitted_amplitudes")

    def _per_decade(self, amplitude: Number) -> Number:
        """The paper's k: decades of growth in a cycle."""
        excess = np.maximum(amplitude - self.propagation_limit, 0.0) / self.stress_ref
        reserve = (self.tensile_strength - amplitude) / self.stress_ref
        return self.C * excess**self.m1 / reserve**self.m2

    def initiation(self, tip: fcgl.Tip) -> Number:
        amplitude = tip.stress_range / 2
        excess = np.maximum(amplitude - self.initiation_limit, 0.0) / self.stress_ref
        skipped = np.equal(self.initiation_C, 0) | (amplitude >= self.tensile_strength)
        if self.notch is not None:
            skipped = skipped | (tip.case.initial_crack > self.notch * (1 + 1e-9))
        return np.where(skipped, 0.0, self.initiation_C / excess**self.m3)

    def fails(self, tip: fcgl.Tip) -> Number:
        overloaded = tip.stress_range / 2 >= self.tensile_strength
        return (
            overloaded if self.final_length is None else overloaded | (tip.a >= self.final_length)
        )

    def check(self, case: fcgl.Case) -> None:
        if self.notch is not None and np.any(case.initial_crack < self.notch * (1 - 1e-9)):
            raise fcgl.ModelError(
                "endo's crack includes the notch, but this one is shorter than the notch",
                "crack",
                hint=f"start from the notch depth, {np.max(self.notch) * 1e3:.4g} mm, or more",
            )
        # `fails` tells the engine that a run can end, which without a size it may never do.
        if self.final_length is None and not case.is_limited:
            raise fcgl.ModelError(
                "nothing can stop this scenario",
                "until",
                hint="add `until = { crack = 3.1 mm }`, or give the law a `final_length`",
            )

    def kinks(self, tip: fcgl.Tip) -> Sequence[Number]:
        return [self.wedge_depth(tip.stress_range / 2)] if self.wedge_depth else []

    def rate(self, tip: fcgl.Tip) -> Number:
        amplitude = tip.stress_range / 2
        rate = math.log(10) * self._per_decade(amplitude) * tip.a
        if self.wedge_depth:
            rate = rate * np.where(tip.a > self.wedge_depth(amplitude), self._wedging(tip), 1.0)
        if "rest" in tip.memory:
            rest = self._rest_owed(tip)
            rate = rate * np.where(rest < 0, math.nan, 1 - np.minimum(rest / tip.count, 1.0))
        return rate

    def _wedging(self, tip: fcgl.Tip) -> Number:
        factor: Number = self.wedge_factor
        if "filled" not in tip.memory:
            return factor
        surge = (tip.stress_range / 2 - self._filled_at(tip)) / self.surge_stress
        return factor + (1 - factor) * np.clip(surge, 0.0, 1.0)

    def _filled_at(self, tip: fcgl.Tip) -> Number:
        """The amplitude whose crack opening the oxide fills."""
        return np.where(tip.memory["filled"] < 0, tip.stress_range / 2, tip.memory["filled"])

    def _rest_owed(self, tip: fcgl.Tip) -> Number:
        assert self.delay is not None
        before, now = tip.memory["amplitude"], tip.stress_range / 2
        if not tip.initiated:
            return 0.0
        dropped = (now < before * (1 - _SAME)) & (now > self.propagation_limit)
        added = np.where(dropped, self.delay(before, now, tip.a, tip.memory["n_high"]), 0.0)
        return np.where(now > before * (1 + _SAME), 0.0, tip.memory["rest"] + added)

    def memory(self, case: fcgl.Case) -> Mapping[str, float]:
        memory: dict[str, float] = {}
        if self.delay and not case.constant:
            memory |= {"amplitude": 0.0, "rest": 0.0, "n_high": 0.0}
        if self.recovery is not None and not case.constant:
            memory["filled"] = -1.0
        return memory

    def remember(self, tip: fcgl.Tip, growth: Number) -> Mapping[str, Number]:
        amplitude, memory = tip.stress_range / 2, {}
        if self.delay:
            memory["amplitude"] = amplitude
            memory["rest"] = np.maximum(self._rest_owed(tip) - tip.count, 0.0)
        if self.delay and "n_high" in self.delay.uses:
            rose = amplitude > tip.memory["amplitude"] * (1 + _SAME)
            memory["n_high"] = np.where(rose, 0.0, tip.memory["n_high"]) + tip.count
        if self.recovery is not None:
            lag = (self._filled_at(tip) - amplitude) * np.exp(-tip.count / self.recovery)
            memory["filled"] = amplitude + lag
        return memory

    def tallies(self, tip: fcgl.Tip, growth: Number) -> Mapping[str, Number]:
        """n/N, where N is the life from the same start at this amplitude alone."""
        if not tip.cyclic:
            return {"damage": 0.0}
        amplitude, first = tip.stress_range / 2, tip.case.initial_crack
        ends = [end for end in (self.final_length, tip.case.final_crack) if end is not None]
        last = np.minimum(ends[0], ends[-1]) if ends else _TESTED_FINAL_LENGTH
        decades = np.log10(np.maximum(last / first, 1.0))
        if self.wedge_depth and self.wedge_factor is not None:
            wedged = np.log10(last / np.clip(self.wedge_depth(amplitude), first, last))
            decades = decades + wedged * (1 / self.wedge_factor - 1)
        return {"damage": 1 / (self.initiation(tip) + decades / self._per_decade(amplitude))}

    def details(self, outcome: fcgl.Outcome) -> Mapping[str, float]:
        damage = outcome.totals["damage"]
        return {"initiation_cycles": outcome.initiation_cycles, "damage_sum": damage}

    def life_assumptions(self, tip: fcgl.Tip) -> Iterator[fcgl.Assumption]:
        if self.delay and not tip.case.constant and tip.count < _LONG_BLOCK:
            yield fcgl.Assumption(
                "delay",
                None,
                "the life rests on a `delay` after each short block of high cycles, which the "
                "paper's delays do not cover; by linear damage",
                "Use a law with no `delay`, such as `endo_linear`, unless tests confirm it",
                code="rests-on-retardation",
            )

    def cautions(self, outcome: fcgl.Outcome) -> Sequence[str]:
        tip, cautions = outcome.applied, []
        if self.fitted_amplitudes is not None:
            low, high = self.fitted_amplitudes / _PA_PER_KGF_MM2
            amplitudes = tip.stress_range / 2 / _PA_PER_KGF_MM2
            cautions += outside("endo", "an amplitude", amplitudes, low, high, "kgf/mm²")
        return cautions + not_reversed("endo", tip)
