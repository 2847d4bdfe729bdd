"""The NASGRO equation of Forman and Mettu."""

from collections.abc import Sequence

import numpy as np

import fcgl
from fcgl import Number
from fcgl_plugins._newman import LOWEST_R, OPENING_EQUATION, Opening
from fcgl_plugins.laws._fitted import FittedLaw
from fcgl_plugins.laws._fracture import margin

_K = "MPa*m^0.5"
# (1 − f)/(1 − R) tends to 1 as R does, but is 0/0 there.
_HIGHEST_R = 1 - 1e-7
_TINY = 1e-30


@fcgl.model(
    source='Mettu and others (1999), "NASGRO 3.0: A Software for Analyzing Aging Aircraft" '
    "(second-hand, from the programs damocles 0.2.0 and easigrow 2.0.1; the version 4 threshold "
    "agrees with one other public program)",
    validity="R from −2 to 1; compression beyond R = −2 is cut off",
    equation=[
        r"\frac{da}{dN} = C \left(\frac{U \, \Delta K}{K_\text{ref}}\right)^n \frac{(1 - \Delta "
        r"K_\text{th}/\Delta K)^p}{(1 - K_{\max}/\text{toughness})^q} \quad \text{if } \Delta K "
        r"> \Delta K_\text{th}, \text{ else } 0",
        r"U = \frac{1 - f(R)}{1 - R}, \quad \Delta K_\text{th} = \Delta K_0 \sqrt{\frac{a}{a + "
        r"\text{a0}}} \left(\frac{1 - A_0}{U}\right)^{1 + C_\text{th} R}",
        r"\Delta K_0 = \text{threshold} \text{ in version 3}, \quad \Delta K_0 = "
        r"\frac{\text{dK1}}{(1 - A_0)^{1 + \text{Cth_plus}}} \text{ in version 4}",
        *OPENING_EQUATION,
    ],
)
class Nasgro(FittedLaw):
    """The whole rate curve, with Newman's crack opening function f(R).

    ΔK includes compression. C_th is Cth_plus for R ≥ 0, else Cth_minus. Given `dK1`, version 4 is
    used and `threshold` is not. With neither there is no threshold.
    """

    C: float = fcgl.parameter("m/cycle", above=0, doc="Rate at an open range of K_ref.")
    n: float = fcgl.parameter(above=0, doc="Exponent.")
    p: float = fcgl.parameter(at_least=0, doc="Exponent of the threshold term.")
    q: float = fcgl.parameter(at_least=0, doc="Exponent of the fracture term.")
    K_ref: float = fcgl.parameter(_K, above=0, doc="The unit that C was fitted in.")
    toughness: float = fcgl.parameter(
        _K, above=0, from_material=True, doc="Kc, at the thickness of the part."
    )
    threshold: float | None = fcgl.parameter(
        _K, default=None, at_least=0, from_material=True, doc="Version 3's ΔK0, at R = 0."
    )
    dK1: float | None = fcgl.parameter(
        _K, default=None, at_least=0, doc="Version 4's threshold, as R tends to 1."
    )
    Cth_plus: float = fcgl.parameter(
        default=0.0, doc="Spread of the threshold for R ≥ 0; at 0 it follows closure alone."
    )
    Cth_minus: float = fcgl.parameter(default=0.0, doc="The same for R < 0.")
    a0: float = fcgl.parameter(
        "um", default=38.1, at_least=0, doc="Cracks near this size have a lower threshold."
    )
    constraint: float = fcgl.parameter(
        default=2.0, at_least=1, at_most=3, doc="Newman's α: 1 in plane stress, 3 in plane strain."
    )
    stress_to_flow: float = fcgl.parameter(
        default=0.3, at_least=0.01, at_most=0.9, doc="The peak stress over the flow stress."
    )

    def fails(self, tip: fcgl.Tip) -> Number:
        return tip.Kmax >= self.toughness

    def rate(self, tip: fcgl.Tip) -> Number:
        newman = Opening.of(self.constraint, self.stress_to_flow)
        peak = np.maximum(tip.Kmax, 0.0)
        valley = np.maximum(tip.Kmin, LOWEST_R * peak)
        dK = peak - valley
        R = np.minimum(valley / np.maximum(peak, _TINY), _HIGHEST_R)
        open_share = (1 - newman.at(R)) / (1 - R)
        spread = 1 + R * np.where(R >= 0, self.Cth_plus, self.Cth_minus)
        threshold = (
            self._threshold_at_zero_R(newman)
            * np.sqrt(tip.a / (tip.a + self.a0))
            * ((1 - newman.A0) / open_share) ** spread
        )
        rate = (
            self.C
            * (open_share * dK / self.K_ref) ** self.n
            * np.maximum(1 - threshold / np.maximum(dK, _TINY), 0.0) ** self.p
            / margin(peak, self.toughness) ** self.q
        )
        return np.where(dK <= threshold, 0.0, rate)

    def _threshold_at_zero_R(self, newman: Opening) -> Number:
        if self.dK1 is not None:
            return self.dK1 / (1 - newman.A0) ** (1 + self.Cth_plus)
        return 0.0 if self.threshold is None else self.threshold

    def cautions(self, outcome: fcgl.Outcome) -> Sequence[str]:
        if self.dK1 is None or self.threshold is None:
            return []
        return [
            fcgl.Caution(
                "nasgro has `dK1`, so the `threshold` of the law or the material is not used",
                "threshold",
                "dK1",
                code="unread-input",
            )
        ]
