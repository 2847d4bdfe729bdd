"""Retardation while the crack is inside the plastic zone of an overload."""

import math
from collections.abc import Callable, Mapping

import numpy as np

import fcgl
from fcgl import Number

LawRate = Callable[[fcgl.Tip], Number]
_VALIDITY = "tensile overloads; it knows nothing of underloads, which cut the benefit short"


@fcgl.model(source="")
class YieldZone(fcgl.Interaction):
    """Base of the models that remember how far ahead of the tip the metal has yielded."""

    zone_factor: float = fcgl.parameter(
        default=2.0,
        above=0,
        doc="The zone is (Kmax/yield_strength)²/(zone_factor π): 2 in plane stress, 6 in plane "
        "strain.",
    )
    yield_strength: float = fcgl.parameter(
        "MPa", above=0, from_material=True, doc="Sizes the plastic zone."
    )

    def zone(self, Kmax: Number) -> Number:
        return np.maximum(Kmax, 0.0) ** 2 * self._zone_per_K2()

    def _zone_per_K2(self) -> Number:
        return 1 / (self.zone_factor * math.pi * self.yield_strength**2)

    def memory(self, case: fcgl.Case) -> Mapping[str, float]:
        # Measured from the tip, so that it stays the same from one steady block to the next.
        return {} if case.constant else {"reach": 0.0}

    def remember(self, tip: fcgl.Tip, growth: Number) -> Mapping[str, Number]:
        return {"reach": np.maximum(tip.memory["reach"], self.zone(tip.Kmax)) - growth}

    def rate(self, tip: fcgl.Tip, law_rate: LawRate) -> Number:
        if tip.case.constant:
            return law_rate(tip)
        return self.retarded(tip, tip.memory["reach"], law_rate)

    def retarded(self, tip: fcgl.Tip, reach: Number, law_rate: LawRate) -> Number:
        raise NotImplementedError


@fcgl.model(
    source="Wheeler's model, as given in Wichita State University's AE 737 lectures",
    validity=f"the spectrum that the exponent was fitted on, and {_VALIDITY}",
    equation=[
        r"\frac{da}{dN} = \left(\frac{da}{dN}\right)_\text{law} "
        r"\left(\frac{\text{zone}}{\text{reach}}\right)^{\text{exponent}} \quad \text{while } "
        r"\text{zone} < \text{reach}",
        r"\text{zone} = \frac{1}{\text{zone_factor} \, \pi} "
        r"\left(\frac{K_{\max}}{\text{yield_strength}}\right)^2",
        r"\text{reach} \leftarrow \max(\text{reach}, \text{zone}) - da \quad \text{after each "
        r"cycle}",
    ],
)
class Wheeler(YieldZone):
    """Slows the crack while its own plastic zone lies inside an earlier one.

    The reach is the distance from the tip to the farthest edge of an earlier zone.
    """

    exponent: float = fcgl.parameter(at_least=0, doc="0 gives no retardation.")

    def retarded(self, tip: fcgl.Tip, reach: Number, law_rate: LawRate) -> Number:
        zone = self.zone(tip.Kmax)
        return law_rate(tip) * np.where(zone < reach, (zone / reach) ** self.exponent, 1.0)


@fcgl.model(
    source="The generalized Willenborg model, as implemented in easigrow 2.0.1",
    validity=f"laws that depend on R or clip compression, and {_VALIDITY}",
    equation=[
        r"K_\text{drop} = \left(1 - \frac{\text{Kmax_threshold}}{K_{\max}}\right) "
        r"\frac{K_\text{reach} - K_{\max}}{\text{shutoff} - 1} \quad \text{while } \text{zone} "
        r"< \text{reach}",
        r"K_\text{reach} = \text{yield_strength} \sqrt{\text{zone_factor} \, \pi \, "
        r"\text{reach}}",
        r"\text{zone} = \frac{1}{\text{zone_factor} \, \pi} "
        r"\left(\frac{K_{\max}}{\text{yield_strength}}\right)^2",
        r"\text{reach} \leftarrow \max(\text{reach}, \text{zone}) - da \quad \text{after each "
        r"cycle}",
    ],
)
class Willenborg(YieldZone):
    """Lowers both Kmax and Kmin while the crack is inside an earlier plastic zone.

    The law is given the cycle from Kmin − K_drop to Kmax − K_drop. The reach is the distance from
    the tip to the farthest edge of an earlier zone. There is no growth if K_drop ≥ Kmax, or if
    Kmax ≤ `Kmax_threshold`. Otherwise ΔK stays the same, so the model acts only through the law's
    dependence on R or its clipping of compression.
    """

    shutoff: float = fcgl.parameter(above=1, doc="The overload ratio that stops the crack.")
    Kmax_threshold: float = fcgl.parameter(
        "MPa*m^0.5", default=0.0, at_least=0, doc="A retarded cycle with a lower Kmax does nothing."
    )

    def retarded(self, tip: fcgl.Tip, reach: Number, law_rate: LawRate) -> Number:
        inside = self.zone(tip.Kmax) < reach
        needed = np.sqrt(np.maximum(reach, 0.0) / self._zone_per_K2())
        share = (1 - self.Kmax_threshold / tip.Kmax) / (self.shutoff - 1)
        drop = share * (needed - tip.Kmax)
        shut = inside & ((tip.Kmax <= self.Kmax_threshold) | (drop >= tip.Kmax))
        drop = np.where(inside & np.logical_not(shut), drop, 0.0)
        return np.where(shut, 0.0, law_rate(tip.shifted(tip.Kmax - drop, tip.Kmin - drop)))
