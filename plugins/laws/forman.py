"""Forman's law: a power law that steepens toward fracture."""

import numpy as np

import fcgl
from fcgl import Number
from fcgl_plugins.laws._fracture import margin
from fcgl_plugins.laws.paris import RangeLaw

_K = "MPa*m^0.5"


@fcgl.model(
    source='Forman, Kearney and Engle (1967), "Numerical Analysis of Crack Propagation in '
    'Cyclic-Loaded Structures" (second-hand)',
    validity="the middle and top of the rate curve, with the toughness that C and n were fitted "
    "with; it has no threshold",
    equation=r"\frac{da}{dN} = C \left(\frac{\Delta "
    r"K}{K_\text{ref}}\right)^n \frac{K_\text{ref}}{(1 "
    r"- R) \, \text{toughness} - \Delta K}",
)
class Forman(RangeLaw):
    """Power law with a mean stress effect and the rise toward fracture.

    Where `compression` clips Kmin at zero, both ΔK and R are those of the clipped cycle.
    """

    C: float = fcgl.parameter("m/cycle", above=0, doc="Coefficient, as published for K_ref.")
    n: float = fcgl.parameter(at_least=1, doc="Exponent.")
    K_ref: float = fcgl.parameter(_K, above=0, doc="The unit that C was fitted in.")
    toughness: float = fcgl.parameter(
        _K, above=0, from_material=True, doc="Kc, the Kmax at which the part breaks."
    )

    def fails(self, tip: fcgl.Tip) -> Number:
        return tip.Kmax >= self.toughness

    def rate(self, tip: fcgl.Tip) -> Number:
        dK = self.clipped(tip).dK
        # 1 − R is ΔK/Kmax; in this form no cycle gives 0/0.
        nearness = np.maximum(tip.Kmax, 0.0) / self.toughness / margin(tip.Kmax, self.toughness)
        return np.where(dK <= 0, 0.0, self.C * (dK / self.K_ref) ** (self.n - 1) * nearness)
