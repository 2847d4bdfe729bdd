"""Ishihara, Maekawa, Shiozawa and Miyao: many surface cracks, of which the longest decides."""

import math
from collections.abc import Mapping, Sequence
from typing import ClassVar, Literal

import numpy as np

import fcgl
from fcgl import Number
from fcgl_plugins.laws._fitted import FittedLaw
from fcgl_plugins.laws._validity import holds_ignored, not_reversed, outside, time_in_holds

SOURCE = (
    'Ishihara, Maekawa, Shiozawa and Miyao, "Estimation of Corrosion Fatigue Lives Based on the '
    'Variations of the Crack Lengths Distributions During Stress Cycling"'
)
_LONGEST_LIFE = 1e30


@fcgl.model(
    source=SOURCE,
    validity="smooth specimens under constant, fully reversed bending in a corrosive medium, "
    "with many cracks on the surface",
    equation=[
        r"F(2l) = 1 - \exp\left(-\frac{(2l - \gamma)^m}{\alpha}\right)",
        r"m = \text{zeta} \, \sigma^{\text{eta}}, \quad \alpha = \text{delta} \, "
        r"\sigma^{\text{epsilon}} N^{\text{k3}}, \quad \gamma = \text{tau} \, "
        r"\sigma^{\text{xi}} N^{\text{k4}}",
        r"n = \text{area} \, \text{C3} \exp(\text{C4} \, \sigma) \left[1 - \exp(-\beta \cdot (N - "
        r"N_c))\right], \quad \beta = \text{C1} \exp(\text{C2} \, \sigma)",
        r"2l_{\max} = \gamma + (\alpha \ln n)^{1/m}",
        r"\text{toughness} = M_B \, \sigma_a \sqrt{\frac{\pi A \, 2l_c}{Q}}, \quad A = "
        r"\text{aspect}(2l_c)",
        r"Q = E(k)^2 - 0.212 \left(\frac{\sigma_a}{\text{yield_strength}}\right)^2, \quad k^2 = "
        r"1 - 4 A^2",
    ],
)
class Ishihara(FittedLaw):
    """The life at which the longest of many surface cracks becomes critical.

    F is the distribution of the whole surface lengths 2l of n cracks, over length_ref. σ_a is the
    amplitude, and σ the same over stress_ref. Without C1, C2 and N_c, the bracket in n is 1. E is
    the complete elliptic integral of the second kind. The result's crack is the most likely longest
    one, 2l_max. The critical length 2l_c is a length in its equation, and the life is the N at
    which 2l_max times length_ref reaches it, unless `probability` is set.
    """

    takes_geometry: ClassVar[bool] = False
    takes_crack: ClassVar[bool] = False
    detail_units: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(("probability", "crack_count", "weibull_m", "weibull_alpha"), ""),
        **dict.fromkeys(("critical_length", "weibull_gamma"), "m"),
    }

    zeta: float = fcgl.parameter(above=0, doc="Coefficient of the Weibull shape m.")
    eta: float = fcgl.parameter(doc="Stress exponent of m.")
    delta: float = fcgl.parameter(above=0, doc="Coefficient of the Weibull scale α.")
    epsilon: float = fcgl.parameter(doc="Stress exponent of α.")
    k3: float = fcgl.parameter(above=0, doc="Cycle exponent of α.")
    tau: float = fcgl.parameter(at_least=0, doc="Coefficient of the Weibull location γ.")
    xi: float = fcgl.parameter(doc="Stress exponent of γ.")
    k4: float = fcgl.parameter(above=0, doc="Cycle exponent of γ.")
    area: float = fcgl.parameter("mm^2", above=0, doc="The stressed surface.")
    C3: float = fcgl.parameter("mm^-2", above=0, doc="Cracks per area saturate at C3 exp(C4 σ).")
    C4: float = fcgl.parameter(doc="See C3.")
    C1: float | None = fcgl.parameter(
        default=None, above=0, doc="With C2 and N_c, cracks appear at the rate β = C1 exp(C2 σ)."
    )
    C2: float | None = fcgl.parameter(default=None, doc="See C1.")
    N_c: float | None = fcgl.parameter(default=None, at_least=0, doc="Cycles to the first crack.")
    stress_ref: float = fcgl.parameter("MPa", above=0, doc="The unit of σ in the constants.")
    length_ref: float = fcgl.parameter("mm", above=0, doc="The unit of 2l in the constants.")
    critical_length: float | None = fcgl.parameter(
        "mm", default=None, above=0, doc="2l_c; if left out, it follows from the toughness."
    )
    toughness: float | None = fcgl.parameter(
        "MPa*m^0.5", default=None, above=0, from_material=True, doc="The fatigue toughness K_fc."
    )
    yield_strength: float | None = fcgl.parameter(
        "MPa", default=None, above=0, from_material=True, doc="For the shape factor Q."
    )
    aspect: fcgl.Function | None = fcgl.parameter(
        default=None,
        above=0,
        arguments={"length": "m"},
        doc="A crack's depth over its whole surface length.",
    )
    M_B: float = fcgl.parameter(default=1.0, above=0, doc="The correction for bending.")
    probability: float | None = fcgl.parameter(
        default=None, above=0, below=1, doc="The probability of failure to give the life at."
    )
    extreme: Literal["finite", "asymptotic"] = fcgl.parameter(
        default="finite", doc="The distribution of the longest crack: exact, or Gumbel's."
    )
    fitted_amplitudes: np.ndarray | None = fcgl.parameter(
        "MPa", default=None, doc="The lowest and highest amplitude tested; others get a warning."
    )

    def validate(self) -> None:
        if len({value is None for value in (self.C1, self.C2, self.N_c)}) > 1:
            raise fcgl.ModelError("`C1`, `C2` and `N_c` go together", "C1", "C2", "N_c")
        parts = (self.toughness, self.yield_strength, self.aspect)
        if self.critical_length is None and any(part is None for part in parts):
            raise fcgl.ModelError(
                "ishihara cannot tell the critical crack length",
                hint="set `critical_length`, or all of `toughness`, `yield_strength` and `aspect`",
            )

    def check(self, case: fcgl.Case) -> None:
        if not case.constant:
            message = "ishihara gives a life for a constant amplitude only"
            raise fcgl.ModelError(message, "load", hint="use a `constant` load")

    def _specimen(self, tip: fcgl.Tip) -> "_Specimen":
        amplitude = float(tip.stress_range) / 2
        known = vars(self).setdefault("_specimens", {})
        if amplitude not in known:
            known[amplitude] = _Specimen(self, amplitude)
        specimen: _Specimen = known[amplitude]
        return specimen

    def initiation(self, tip: fcgl.Tip) -> Number:
        return self._specimen(tip).life

    def initiated_crack(self, tip: fcgl.Tip, progress: Number) -> Number:
        specimen = self._specimen(tip)
        critical = specimen.critical * self.length_ref
        return np.where(progress < 1, specimen.longest(specimen.life * progress), critical)

    def rate(self, tip: fcgl.Tip) -> Number:
        return 0.0

    def fails(self, tip: fcgl.Tip) -> Number:
        """The whole life is one stage, and the part breaks when that ends."""
        return tip.cyclic

    def tallies(self, tip: fcgl.Tip, growth: Number) -> Mapping[str, Number]:
        return time_in_holds(tip)

    def details(self, outcome: fcgl.Outcome) -> Mapping[str, float]:
        if not outcome.start.cyclic:
            return {}
        specimen, cycles = self._specimen(outcome.start), outcome.cycles
        return {
            "probability": specimen.probability(cycles),
            "critical_length": specimen.critical * self.length_ref,
            "crack_count": specimen.count(cycles),
            "weibull_m": specimen.shape,
            "weibull_alpha": specimen.scale(cycles),
            "weibull_gamma": specimen.location(cycles) * self.length_ref,
        }

    def cautions(self, outcome: fcgl.Outcome) -> Sequence[str]:
        tip, cautions = outcome.applied, list[str]()
        if self.probability is None and outcome.status == "fracture":
            cautions.append(
                fcgl.Caution(
                    "this is the life by which about 63 % of parts have failed, not a safe life; "
                    "set `law.probability` for another",
                    code="not-a-safe-life",
                )
            )
        if self.fitted_amplitudes is not None:
            low, high = self.fitted_amplitudes[[0, -1]] / 1e6
            cautions += outside(
                "ishihara", "an amplitude", tip.stress_range / 2e6, low, high, "MPa"
            )
        return cautions + not_reversed("ishihara", tip) + holds_ignored("ishihara", outcome)


class _Specimen:
    """The crack population at one amplitude. Lengths are over `length_ref`."""

    def __init__(self, law: Ishihara, amplitude: float) -> None:
        self.law = law
        self.stress = np.float64(amplitude / law.stress_ref)
        self.shape = law.zeta * self.stress**law.eta
        self.saturation = law.area * law.C3 * np.exp(law.C4 * self.stress)
        if self.saturation <= 1:
            raise fcgl.ModelError(
                f"this amplitude and area give only {self.saturation:.3g} cracks, which is "
                "outside ishihara: it needs more than one",
                "load",
                hint="use a law for a single crack",
            )
        length = (
            _critical_length(law, amplitude) if law.critical_length is None else law.critical_length
        )
        self.critical = length / law.length_ref
        self.life = self._life()

    def scale(self, cycles: Number) -> Number:
        return self.law.delta * self.stress**self.law.epsilon * cycles**self.law.k3

    def location(self, cycles: Number) -> Number:
        return self.law.tau * self.stress**self.law.xi * cycles**self.law.k4

    def count(self, cycles: Number) -> Number:
        law = self.law
        if law.C1 is None or law.C2 is None or law.N_c is None:
            return self.saturation
        beta = law.C1 * np.exp(law.C2 * self.stress)
        return -self.saturation * np.expm1(-beta * np.maximum(cycles - law.N_c, 0.0))

    def _most_likely(self, cycles: Number) -> Number:
        log_count = np.log(np.maximum(self.count(cycles), 1.0))
        return self.location(cycles) + (self.scale(cycles) * log_count) ** (1 / self.shape)

    def longest(self, cycles: Number) -> Number:
        return self._most_likely(cycles) * self.law.length_ref

    def probability(self, cycles: float) -> float:
        count, scale = self.count(cycles), self.scale(np.float64(cycles))
        if self.law.extreme == "finite":
            beyond = np.exp(
                -(max(self.critical - self.location(cycles), 0.0) ** self.shape) / scale
            )
            return float(-np.expm1(count * np.log1p(-beyond))) if count else 0.0
        if count <= 1:
            return 0.0
        steepness = self.shape * scale ** (-1 / self.shape) * np.log(count) ** (1 - 1 / self.shape)
        return float(-np.expm1(-np.exp(-steepness * (self.critical - self._most_likely(cycles)))))

    def _life(self) -> float:
        from scipy.optimize import brentq

        def excess(log_cycles: float) -> float:
            cycles = math.exp(log_cycles)
            if self.law.probability is None:
                return float(self._most_likely(cycles) - self.critical)
            return self.probability(cycles) - self.law.probability

        if not excess(-30.0) < 0 < excess(math.log(_LONGEST_LIFE)):
            raise fcgl.ModelError("ishihara's constants give no life at this amplitude", "load")
        life = math.exp(brentq(excess, -30.0, math.log(_LONGEST_LIFE), xtol=1e-13))
        if self.count(life * (1 - 1e-9)) <= 1:
            message = "the part would fail with at most one crack, which is outside ishihara"
            raise fcgl.ModelError(message, "C1", "C2", "N_c", hint="use a law for a single crack")
        return life


def _critical_length(law: Ishihara, amplitude: float) -> float:
    """The shortest length at which a semi-elliptical crack reaches the toughness (Eq. 13)."""
    from scipy.optimize import brentq
    from scipy.special import ellipe

    def excess(length: Number) -> Number:
        assert law.aspect
        assert law.yield_strength is not None
        aspect = law.aspect(length)
        Q = ellipe(1 - 4 * aspect**2) ** 2 - 0.212 * (amplitude / law.yield_strength) ** 2
        return law.M_B * amplitude * np.sqrt(math.pi * aspect * length / Q) - law.toughness

    lengths = np.geomspace(1e-7, 10.0, 2000)
    values = excess(lengths)
    crossings = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
    if not len(crossings):
        raise fcgl.ModelError(
            "no crack length reaches the toughness at this amplitude",
            "aspect",
            "toughness",
            hint="check that `aspect` has a value at the critical length, or set `critical_length`",
        )
    return float(brentq(excess, *lengths[crossings[0] : crossings[0] + 2], xtol=1e-16))
