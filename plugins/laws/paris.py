"""Power laws in the range of the stress intensity."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

import fcgl
from fcgl_plugins.laws._fitted import FittedLaw


@fcgl.model(source="")
class RangeLaw(FittedLaw):
    """Base of the laws that let the user choose what becomes of compression."""

    compression: Literal["ignore", "full"] = fcgl.parameter(
        default="ignore", doc='"ignore" clips Kmin at zero, as ASTM E647 does; "full" does not.'
    )

    def clipped(self, tip: fcgl.Tip) -> fcgl.Tip:
        return tip.tensile() if self.compression == "ignore" else tip

    def life_assumptions(self, tip: fcgl.Tip) -> Iterator[fcgl.Assumption]:
        if self.compression == "ignore" and tip.block_Kmin < 0:
            yield fcgl.Assumption(
                "compression",
                "full",
                "`compression` is left at its default, which drops the compressive part of each "
                "cycle; on the whole range, as in a weld,",
                'In that law, set `compression` to "full", or to "ignore" if the crack closes '
                "and the constants were fitted that way",
                code="compression-dropped",
                unless_given=True,
            )


@fcgl.model(
    source='Paris and Erdogan (1963), "A Critical Analysis of Crack Propagation Laws"',
    validity="the middle of the rate curve, at the stress ratio that C and m were fitted at",
    equation=r"\frac{da}{dN} = C \left(\frac{\Delta K}{K_\text{ref}}\right)^m \quad \text{if } "
    r"\Delta K > \text{threshold}, \text{ else } 0",
)
class Paris(RangeLaw):
    """Power law in the stress intensity range."""

    C: float = fcgl.parameter("m/cycle", above=0, doc="Rate at K_ref.")
    m: float = fcgl.parameter(above=0, doc="Exponent.")
    K_ref: float = fcgl.parameter("MPa*m^0.5", above=0, doc="The unit that C was fitted in.")
    threshold: float = fcgl.parameter(
        "MPa*m^0.5", default=0.0, at_least=0, from_material=True, doc="No growth at or below this."
    )

    def driving_range(self, tip: fcgl.Tip) -> fcgl.Number:
        return tip.dK

    def rate(self, tip: fcgl.Tip) -> fcgl.Number:
        dK = self.driving_range(self.clipped(tip))
        return np.where(dK <= self.threshold, 0.0, self.C * (dK / self.K_ref) ** self.m)


@fcgl.model(
    source='Walker (1970), "The Effect of Stress Ratio During Crack Propagation and Fatigue for '
    '2024-T3 and 7075-T6 Aluminum"',
    validity="the middle of the rate curve, over the stress ratios that gamma was fitted on",
    equation=[
        r"\Delta K_w = K_{\max}^{1 - \text{gamma}} \Delta K^{\text{gamma}}",
        r"\frac{da}{dN} = C \left(\frac{\Delta K_w}{K_\text{ref}}\right)^m \quad \text{if } "
        r"\Delta K_w > \text{threshold}, \text{ else } 0",
    ],
)
class Walker(Paris):
    """Paris's law with a mean stress effect."""

    gamma: float = fcgl.parameter(at_least=0, at_most=1, doc="1: R has no effect. 0: Kmax rules.")

    def driving_range(self, tip: fcgl.Tip) -> fcgl.Number:
        # In this form a cycle that never reaches tension gives zero, not 0/0.
        return np.maximum(tip.Kmax, 0.0) ** (1 - self.gamma) * tip.dK**self.gamma
