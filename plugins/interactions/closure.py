"""One crack opening level for a whole block of loads."""

import math
from collections.abc import Callable, Sequence

import numpy as np

import fcgl
from fcgl import Number
from fcgl_plugins._newman import OPENING_EQUATION, Opening

# Without a yield strength a high one stands in; it gives a small zone, and so warns early.
_HIGH_STRENGTH = 1e9


@fcgl.model(
    source='After Kikukawa, Jono and Kondo, "An Estimation Method of Fatigue Crack Propagation '
    "Rate under Varying Loading Conditions of Low Stress Intensity Level\", with Newman's "
    "opening function",
    validity="repeating blocks that grow the crack by less than their highest peak's plastic zone",
    equation=[
        r"K_\text{op} = f(K_L/K_H) \, K_H",
        r"f(R') = \frac{\max(K_\text{op}, K_{\min})}{K_{\max}}, \quad R' \ge -2",
        *OPENING_EQUATION,
    ],
)
class SpectrumClosure(fcgl.Interaction):
    """The block's highest peak and lowest valley set one opening level for all its cycles.

    K_H and K_L are those two at the present crack size, and f is Newman's opening function. The law
    is given the cycle from R′ Kmax to Kmax, which under a constant amplitude is open over the same
    range; there is no growth if Kmax ≤ K_op. A law that depends on R therefore counts closure once,
    and the block's largest cycle is left as it is. A ratio below −2 is taken as −2.
    """

    constraint: float = fcgl.parameter(
        default=2.0, at_least=1, at_most=3, doc="Newman's α: 1 in plane stress, 3 in plane strain."
    )
    stress_to_flow: float = fcgl.parameter(
        default=0.3, at_least=0.01, at_most=0.9, doc="The peak stress over the flow stress."
    )
    yield_strength: float | None = fcgl.parameter(
        "MPa", default=None, above=0, from_material=True, doc="Serves to check the block's length."
    )

    def check(self, case: fcgl.Case) -> None:
        if not case.repeats:
            raise fcgl.ModelError(
                "spectrum_closure takes its opening level from a repeating block, "
                "but this load is applied once",
                "load",
                hint="let the load repeat, or use `wheeler` or `willenborg`",
            )

    def rate(self, tip: fcgl.Tip, law_rate: Callable[[fcgl.Tip], Number]) -> Number:
        if tip.case.constant:
            return law_rate(tip)
        newman = Opening.of(self.constraint, self.stress_to_flow)
        level = newman.at(tip.block_Kmin / tip.block_Kmax) * tip.block_Kmax
        opening = np.maximum(level, tip.Kmin) / tip.Kmax
        shut = (tip.Kmax <= 0) | (opening >= 1)
        as_it_is = shut | (np.abs(opening - newman.at(tip.R)) < 1e-12)
        valley = np.where(as_it_is, tip.Kmin, newman.ratio_for(opening) * tip.Kmax)
        return np.where(shut, 0.0, law_rate(tip.shifted(tip.Kmax, valley)))

    def cautions(self, outcome: fcgl.Outcome) -> Sequence[str]:
        start, end = outcome.start, outcome.end
        if start.case.constant or not 0 < outcome.cycles < math.inf:
            return []
        blocks = outcome.cycles / np.sum(start.count * np.ones_like(start.Kmax))
        strength = _HIGH_STRENGTH if self.yield_strength is None else self.yield_strength
        mean_zone = start.block_Kmax * end.block_Kmax / strength**2 / (2 * math.pi)
        if (end.a - start.a) / blocks <= mean_zone:
            return []
        remedy = ". Give a `yield_strength` to check this" if self.yield_strength is None else ""
        return [
            fcgl.Caution(
                "one block grows the crack past the plastic zone of its highest peak, which then "
                "cannot hold the crack shut as spectrum_closure assumes; the life may be too "
                f"long{remedy}",
                "load",
                code="long-block",
            )
        ]
