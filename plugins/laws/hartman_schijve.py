"""The Hartman-Schijve law: a power of the range above a threshold."""

import numpy as np

import fcgl
from fcgl import Number
from fcgl_plugins.laws._fracture import margin
from fcgl_plugins.laws.paris import RangeLaw

_K = "MPa*m^0.5"


@fcgl.model(
    source="Hartman and Schijve's law as Jones and others use it (second-hand, from the program "
    "easigrow 2.0.1)",
    validity="the crack sizes and stress ratios that dKthr was chosen for",
    equation=r"\frac{da}{dN} = D \left(\frac{\max(\Delta K - "
    r"\text{dKthr}, 0)}{K_\text{ref} \sqrt{1 "
    r"- K_{\max}/A}}\right)^p",
)
class HartmanSchijve(RangeLaw):
    """The whole rate curve from four constants.

    A and dKthr are constants of the fit, so neither is taken from the material.
    """

    D: float = fcgl.parameter("m/cycle", above=0, doc="Rate where the bracket is 1.")
    p: float = fcgl.parameter(above=0, doc="Exponent.")
    K_ref: float = fcgl.parameter(_K, above=0, doc="The unit that D was fitted in.")
    A: float = fcgl.parameter(_K, above=0, doc="Cyclic toughness: the run ends at this Kmax.")
    dKthr: float = fcgl.parameter(_K, at_least=0, doc="The fit's threshold, the same at every R.")

    def fails(self, tip: fcgl.Tip) -> Number:
        return tip.Kmax >= self.A

    def rate(self, tip: fcgl.Tip) -> Number:
        excess = np.maximum(self.clipped(tip).dK - self.dKthr, 0.0)
        return self.D * (excess / self.K_ref / np.sqrt(margin(tip.Kmax, self.A))) ** self.p
