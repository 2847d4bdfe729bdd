"""Kikukawa, Jono and Kondo: one crack opening level for a whole block of loads."""

import math
from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

import fcgl
from fcgl import Number
from fcgl_plugins.laws._fitted import FittedLaw

_K = "MPa*m^0.5"
# Growth per block, as a share of the plastic zone, and cycles per block, beyond which to warn.
_LITTLE_GROWTH = 0.1
_SHORT_BLOCK = 1e5


@fcgl.model(
    source='Kikukawa, Jono and Kondo, "An Estimation Method of Fatigue Crack Propagation Rate '
    'under Varying Loading Conditions of Low Stress Intensity Level"',
    validity="short repeating blocks, which grow the crack little against the plastic zone of "
    "their highest peak",
    equation=[
        r"\frac{da}{dN} = C \left(\frac{\Delta K_\text{eff}}{K_\text{ref}}\right)^m",
        r"\Delta K_\text{eff} = \max(K_{\max} - \max(K_\text{op}, K_{\min}), 0), \quad "
        r"K_\text{op} = \text{opening}(K_H)",
    ],
)
class Kikukawa(FittedLaw):
    """Growth on the effective range, with the opening level set by the highest peak.

    K_H is the highest Kmax of a repeating load at the present crack size. Under another load it is
    the highest peak whose plastic zone the crack is still in. Nothing grows unless the cycle with
    that peak has a ΔK_eff above `threshold_eff`.
    """

    C: float = fcgl.parameter("m/cycle", above=0, doc="Rate at ΔK_eff = K_ref.")
    m: float = fcgl.parameter(above=0, doc="Exponent.")
    K_ref: float = fcgl.parameter(_K, above=0, doc="The unit that C was fitted in.")
    opening: fcgl.Function = fcgl.parameter(
        _K, arguments={"Kmax": _K}, doc="The opening level under constant amplitude."
    )
    threshold_eff: float = fcgl.parameter(
        _K,
        default=0.0,
        at_least=0,
        from_material=True,
        doc="Nothing grows unless the highest level's ΔK_eff is above.",
    )
    rule: Literal["highest", "miner"] = fcgl.parameter(
        default="highest",
        doc='"miner" is the unsafe baseline: each cycle has its own opening level and threshold.',
    )
    yield_strength: float | None = fcgl.parameter(
        "MPa",
        default=None,
        above=0,
        from_material=True,
        doc="Sizes the plastic zone; needed if the load does not repeat.",
    )
    zone_factor: float = fcgl.parameter(
        default=2.0, above=0, doc="The plastic zone is (Kmax/yield_strength)²/(zone_factor π)."
    )

    def _remembers(self, case: fcgl.Case) -> bool:
        return self.rule != "miner" and not case.repeats

    def _zone(self, Kmax: Number) -> Number:
        return (np.maximum(Kmax, 0.0) / self.yield_strength) ** 2 / (self.zone_factor * math.pi)

    def _effective(self, Kmax: Number, Kmin: Number, highest: Number) -> Number:
        return np.maximum(Kmax - np.maximum(self.opening(highest), Kmin), 0.0)

    def memory(self, case: fcgl.Case) -> Mapping[str, float]:
        return {"peak": 0.0, "valley": 0.0, "reach": 0.0} if self._remembers(case) else {}

    def _is_new_peak(self, tip: fcgl.Tip) -> Number:
        return (tip.Kmax >= tip.memory["peak"]) | (tip.memory["reach"] <= 0)

    def _highest_level(self, tip: fcgl.Tip) -> tuple[Number, Number]:
        if self.rule == "miner" or tip.case.constant:
            return tip.Kmax, tip.Kmin
        if tip.case.repeats:
            return tip.block_Kmax, tip.block_Kmin
        new = self._is_new_peak(tip)
        peak, valley = tip.memory["peak"], tip.memory["valley"]
        return np.where(new, tip.Kmax, peak), np.where(new, tip.Kmin, valley)

    def rate(self, tip: fcgl.Tip) -> Number:
        peak, valley = self._highest_level(tip)
        rate = self.C * (self._effective(tip.Kmax, tip.Kmin, peak) / self.K_ref) ** self.m
        return np.where(self._effective(peak, valley, peak) <= self.threshold_eff, 0.0, rate)

    def remember(self, tip: fcgl.Tip, growth: Number) -> Mapping[str, Number]:
        peak, valley = self._highest_level(tip)
        zone = math.inf if self.yield_strength is None else self._zone(tip.Kmax)
        reach = np.where(self._is_new_peak(tip), np.minimum(zone, 1e6), tip.memory["reach"])
        return {"peak": peak, "valley": valley, "reach": reach - growth}

    def check(self, case: fcgl.Case) -> None:
        if self._remembers(case) and self.yield_strength is None:
            raise fcgl.ModelError(
                "this load does not repeat, so kikukawa needs a `yield_strength` "
                "to tell when the crack has crossed a peak's plastic zone",
                "load",
                hint="give the material or the law one",
            )

    def cautions(self, outcome: fcgl.Outcome) -> Sequence[str]:
        tip = outcome.end
        if tip.case.constant:
            return []
        if self.rule == "miner":
            return [
                fcgl.Caution(
                    'rule = "miner" is the baseline that the paper found unsafe under '
                    "varying loads",
                    "rule",
                    code="unsafe-baseline",
                )
            ]
        cautions, block_length = [], np.sum(tip.count * np.ones_like(tip.Kmax))
        if not tip.case.repeats:
            cautions.append(
                fcgl.Caution(
                    "kikukawa was tested on short repeating blocks; this load does not repeat",
                    "load",
                    code="long-block",
                )
            )
        elif block_length > _SHORT_BLOCK or self._outgrows_zone(outcome):
            cautions.append(
                fcgl.Caution(
                    "kikukawa holds for short blocks that grow the crack little against the "
                    "highest peak's plastic zone; this block is longer, so the life may be "
                    "overestimated",
                    "load",
                    code="long-block",
                )
            )
        if outcome.status == "arrest":
            cautions.append(
                fcgl.Caution(
                    "this arrest rests on the highest peak holding the crack shut for ever, which "
                    "the paper did not test; do not rely on it",
                    "load",
                    code="untested-arrest",
                )
            )
        return cautions

    def _outgrows_zone(self, outcome: fcgl.Outcome) -> bool:
        # Without a yield strength, a high one stands in; it gives a small zone, and so warns early.
        strength = 1e9 if self.yield_strength is None else self.yield_strength
        for tip in (outcome.start, outcome.end):
            zone = (tip.block_Kmax / strength) ** 2 / (self.zone_factor * math.pi)
            if np.sum(self.rate(tip) * tip.count) > _LITTLE_GROWTH * zone:
                return True
        return False
