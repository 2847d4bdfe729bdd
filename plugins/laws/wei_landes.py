"""Wei and Landes: fatigue in an inert medium plus stress corrosion over the cycle."""

from collections.abc import Mapping, Sequence
from typing import ClassVar, Literal

import numpy as np

import fcgl
from fcgl import Number

_K = "MPa*m^0.5"


@fcgl.model(
    source='Wei and Landes, as Eq. 5 of McEvily and Wei (1972), "Fracture Mechanics and '
    'Corrosion Fatigue"',
    validity="materials whose corrosion fatigue is stress corrosion above K_iscc, such as "
    "high-strength steels",
    equation=r"\frac{da}{dN} = \left(\frac{da}{dN}\right)_\text{inert} + \int_{K > K_\text{iscc}} "
    r"\text{velocity}(K(t)) \, dt",
)
class WeiLandes(fcgl.Wrapper):
    """Superposition of an inert rate and stress corrosion over the real wave, dwell or hold.

    With `combine = "max"`, the larger of the two terms stands in place of their sum.
    """

    inert: fcgl.Law = fcgl.parameter(doc="The law without the environment.")
    velocity: fcgl.Function = fcgl.parameter(
        "m/s", at_least=0, arguments={"K": _K}, doc="Stress corrosion speed above K_iscc."
    )
    K_iscc: float = fcgl.parameter(
        _K, at_least=0, from_material=True, doc="No stress corrosion at or below this."
    )
    combine: Literal["sum", "max"] = fcgl.parameter(
        default="sum", doc='"max" takes the larger term, as if the two processes competed.'
    )

    detail_units: ClassVar[Mapping[str, str]] = {"environment_share": ""}

    def validate(self) -> None:
        if not self.inert.takes_geometry:
            raise fcgl.ModelError("`inert` must be a law based on K, not on stress alone", "inert")

    def _corrosion(self, tip: fcgl.Tip) -> Number:
        return tip.time_integral(self.velocity, self.K_iscc)

    def combined(self, tip: fcgl.Tip, growths: Sequence[Number]) -> Number:
        (inert,), corrosion = growths, self._corrosion(tip)
        competes = self.combine == "max" and tip.cyclic
        total = np.maximum(inert, corrosion) if competes else inert + corrosion
        # A negative speed is a fault that the inert rate must not hide.
        return np.where(corrosion < 0, np.nan, total)

    def tallies(self, tip: fcgl.Tip, growth: Number) -> Mapping[str, Number]:
        corrosion = np.minimum(self._corrosion(tip), growth)
        if self.combine == "max":
            corrosion = np.where(corrosion >= growth, growth, 0.0)
        return {"corrosion": corrosion, "growth": growth, **super().tallies(tip, growth)}

    def details(self, outcome: fcgl.Outcome) -> Mapping[str, float]:
        growth = outcome.totals["growth"]
        share = outcome.totals["corrosion"] / growth if growth else 0.0
        return {**super().details(outcome), "environment_share": share}
