"""McEvily and Wei: growth in proportion to the crack tip opening."""

import math
from collections.abc import Sequence

import numpy as np

import fcgl
from fcgl import Number
from fcgl_plugins.laws.paris import RangeLaw

_K = "MPa*m^0.5"


@fcgl.model(
    source='McEvily and Wei (1972), "Fracture Mechanics and Corrosion Fatigue"',
    validity="ductile alloys, with A fitted in the same environment",
    equation=[
        r"\frac{da}{dN} = \frac{4 A}{\pi \, \text{yield_strength} \, E} \max(K^2 - K_r^2, 0) + "
        r"\text{film}",
        r"K = \frac{\Delta K}{1 - K_{\min}/\text{toughness}}",
        r"K_r^2 = \text{threshold}^2, \quad \text{or for } a < \text{barrier}: \; K_r^2 = "
        r"\frac{\text{threshold}^3}{K} \left(\frac{a}{\text{barrier}}\right)^{1.5}",
    ],
)
class McEvily(RangeLaw):
    """Growth from the crack tip opening above a threshold, plus a brittle film.

    Below the size `barrier` the crack is in stage I, where the threshold term shrinks with it.
    """

    A: float | None = fcgl.parameter(
        default=None, above=0, doc="Environment factor. In vacuum it may be left out: 2σy/E."
    )
    yield_strength: float = fcgl.parameter("MPa", above=0, from_material=True, doc="σy.")
    E: float = fcgl.parameter("MPa", above=0, from_material=True, doc="Young's modulus.")
    threshold: float = fcgl.parameter(_K, at_least=0, from_material=True, doc="K_TH.")
    toughness: float | None = fcgl.parameter(
        _K, default=None, above=0, from_material=True, doc="Sets the effect of R; infinite if none."
    )
    film: fcgl.Function | None = fcgl.parameter(
        "m/cycle",
        default=None,
        at_least=0,
        arguments={"f": "Hz"},
        doc="The thickness of film that forms and breaks in each cycle.",
    )
    barrier: float | None = fcgl.parameter(
        "mm", default=None, above=0, doc="The size at which stage I ends."
    )

    def check(self, case: fcgl.Case) -> None:
        if self.A is None and case.medium != "vacuum":
            raise fcgl.ModelError(
                f"mcevily needs `A` in the medium `{case.medium}`",
                "environment",
                hint="only in `vacuum` can it be left out, where it is 2 yield_strength/E",
            )

    def fails(self, tip: fcgl.Tip) -> Number | None:
        return None if self.toughness is None else tip.Kmax >= self.toughness

    def kinks(self, tip: fcgl.Tip) -> Sequence[Number]:
        return [] if self.barrier is None else [self.barrier]

    def rate(self, tip: fcgl.Tip) -> Number:
        cycle = self.clipped(tip)
        K = cycle.dK if self.toughness is None else cycle.dK / (1 - cycle.Kmin / self.toughness)
        resisted: Number = self.threshold**2
        if self.barrier is not None:
            share = tip.a / self.barrier
            stage_one = self.threshold**3 * share * np.sqrt(share) / np.maximum(K, 1e-30)
            resisted = np.where(share < 1, stage_one, resisted)
        A = 2 * self.yield_strength / self.E if self.A is None else self.A
        rate = 4 * A / (math.pi * self.yield_strength * self.E) * np.maximum(K**2 - resisted, 0.0)
        if self.film is None:
            return rate
        return rate + (self.film(tip.f) if self.film.uses else self.film())
