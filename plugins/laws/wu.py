"""Wu: short cracks in smooth specimens of a hull steel, in air and in seawater."""

import math
from collections.abc import Mapping, Sequence
from typing import ClassVar, Literal

import numpy as np

import fcgl
from fcgl import Number
from fcgl_plugins.laws._validity import holds_ignored, outside, time_in_holds

_SOURCE = (
    'Wu (1995), "Short Fatigue Crack Behaviour of a Submarine Hull Steel in Inert and Aggressive '
    'Environments", PhD thesis, University of Sheffield, '
)
_NEWTON_STEPS = 8


def _zone(a: Number, stress_range: Number, strength: Number) -> Number:
    """The cyclic plastic zone in a uniform material (Eqs. 4.12 and 4.16)."""
    return a * (1 / np.cos(math.pi / 4 * stress_range / strength) - 1)


@fcgl.model(source="")
class _Smooth(fcgl.Law):
    """What Wu's two laws share."""

    takes_geometry: ClassVar[bool] = False
    instead: ClassVar[str] = "For a long crack in a Q2N structure use `law = Q2N.long_crack`."

    tensile_strength: float = fcgl.parameter(
        "MPa", above=0, from_material=True, doc="σ_II, the flow stress beyond the first grains."
    )
    r_ref: float = fcgl.parameter("um", above=0, doc="The unit that the zone was fitted in.")
    fitted_ranges: np.ndarray | None = fcgl.parameter(
        "MPa", default=None, doc="The lowest and highest stress range tested, if not Wu's own."
    )

    def _refuse_beyond(self, tip: fcgl.Tip, strength: float, name: str) -> Number:
        """NaN where the zone has no bound; a load known beforehand is refused outright."""
        beyond = tip.stress_range >= 2 * strength
        if isinstance(beyond, np.ndarray | np.bool_ | bool) and np.any(beyond):
            raise fcgl.ModelError(
                f"a stress range of {np.max(tip.stress_range) / 1e6:.5g} MPa is outside Wu's "
                f"model: from twice `{name}` ({2 * np.min(strength) / 1e6:.5g} MPa) the whole "
                "section yields",
                "load",
                hint="lower the load",
            )
        return np.where(beyond, math.nan, 1.0)

    def _cautions(self, name: str, tip: fcgl.Tip, tested: tuple[float, float]) -> list[str]:
        low, high = tested if self.fitted_ranges is None else self.fitted_ranges[[0, -1]] / 1e6
        cautions = outside(name, "a stress range", tip.stress_range / 1e6, low, high, "MPa")
        if np.any(np.abs(tip.stress_min) > 0.1 * np.abs(tip.stress_max) * (1 + 1e-9)):
            cautions.append(
                fcgl.Caution(
                    f"{name} was fitted at R ≈ 0, and ignores the mean stress of this load",
                    "load",
                    code="mean-stress-ignored",
                )
            )
        return cautions


@fcgl.model(
    source=_SOURCE + "chapter 4",
    validity="smooth specimens in air at R ≈ 0, with stress ranges of 850 to 1400 MPa and half "
    "surface lengths of 1 µm to 10 mm; unsafe for a long crack in a structure",
    equation=[
        r"\frac{da}{dN} = C \left(\frac{\Delta r_p}{r_\text{ref}}\right)^m",
        r"a_c = d \cos\left(\frac{\pi \Delta\sigma}{4 \sigma_I}\right), \quad f_c = "
        r"\text{clip}\left(\frac{a - a_c}{d - a_c}, 0, 1\right)",
        r"\Delta\sigma_\text{eff} = \max\left(\Delta\sigma - \frac{f_c \, \text{threshold}}{Y "
        r"\sqrt{\pi a}}, 0\right)",
        r"\Delta r_p = a \left[\sec\left(\frac{\pi \Delta\sigma_\text{eff}}{4 \sigma_I}\right) "
        r"- 1\right] \quad \text{while } a + \Delta r_p \le d \quad \text{(Eq. 4.12)}",
        r"\Delta r_p = c - a \quad \text{else, while } a < d, \text{ where}",
        r"\arccos(a/c) + \left(\frac{\sigma_{II}}{\sigma_I} - 1\right) \arccos(d/c) = \frac{\pi "
        r"\Delta\sigma_\text{eff}}{4 \sigma_I} \quad \text{(Eq. 4.14)}",
        r"\Delta r_p = a \left[\sec\left(\frac{\pi \Delta\sigma_\text{eff}}{4 "
        r"\sigma_{II}}\right) - 1\right] \quad \text{for } a \ge d \quad \text{(Eq. 4.16)}",
    ],
)
class Wu(_Smooth):
    """Short cracks in air: growth as a power of the cyclic plastic zone, across a barrier.

    The crack a is half the surface length, and the barrier is at d = `transition`. The share of
    closure, f_c, builds up from the size a_c at which the zone Δr_p first touches the barrier.
    σ_I is `fatigue_limit_range`, and σ_II is `tensile_strength`. Δσ is the stress range. C and m
    are `C_msc` and `m_msc` below d, or below a_c with `transition_law = "psc"`, and `C_psc` and
    `m_psc` from there on.
    """

    C_msc: float = fcgl.parameter(
        "um/cycle", above=0, doc="Rate of a microstructurally short crack."
    )
    m_msc: float = fcgl.parameter(above=0, doc="Its exponent.")
    C_psc: float = fcgl.parameter("um/cycle", above=0, doc="Rate of a physically small crack.")
    m_psc: float = fcgl.parameter(above=0, doc="Its exponent.")
    fatigue_limit_range: float = fcgl.parameter(
        "MPa", above=0, doc="σ_I, the flow stress within the first grains."
    )
    transition: float = fcgl.parameter("um", above=0, doc="d, the distance to the barrier.")
    threshold: float = fcgl.parameter(
        "MPa*m^0.5", at_least=0, from_material=True, doc="ΔK_th of a long crack."
    )
    Y: float = fcgl.parameter(default=0.673, above=0, doc="ΔK = Y Δσ √(πa).")
    transition_law: Literal["msc", "psc"] = fcgl.parameter(
        default="msc", doc="The constants that apply from when the zone meets the barrier."
    )

    def validate(self) -> None:
        if np.any(self.fatigue_limit_range > self.tensile_strength):
            message = "`fatigue_limit_range` cannot be above `tensile_strength`"
            raise fcgl.ModelError(message, "fatigue_limit_range", "tensile_strength")

    def _first_contact(self, tip: fcgl.Tip) -> Number:
        """a_c, the size at which the plastic zone reaches the barrier."""
        return self.transition * np.cos(math.pi / 4 * tip.stress_range / self.fatigue_limit_range)

    def kinks(self, tip: fcgl.Tip) -> Sequence[Number]:
        return [self._first_contact(tip), self.transition]

    def rate(self, tip: fcgl.Tip) -> Number:
        validity_factor = self._refuse_beyond(tip, self.fatigue_limit_range, "fatigue_limit_range")
        a, barrier, contact = tip.a, self.transition, self._first_contact(tip)
        closure = np.clip((a - contact) / np.maximum(barrier - contact, 1e-30), 0.0, 1.0)
        lost = closure * self.threshold / (self.Y * np.sqrt(math.pi * a))
        effective = np.maximum(tip.stress_range - lost, 0.0)
        free = _zone(a, effective, self.fatigue_limit_range)
        near = np.where(a + free <= barrier, free, self._zone_across_barrier(a, effective))
        zone = np.where(a < barrier, near, _zone(a, effective, self.tensile_strength)) / self.r_ref
        is_short = a < (barrier if self.transition_law == "msc" else contact)
        C, m = (
            np.where(is_short, self.C_msc, self.C_psc),
            np.where(is_short, self.m_msc, self.m_psc),
        )
        return validity_factor * C * zone**m

    def _zone_across_barrier(self, a: Number, stress_range: Number) -> Number:
        """Solves Eq. 4.14 for θ = acos(d/c) by a fixed count of Newton steps, so it can be traced.

        In θ the equation rises and is convex, so steps from the upper bound close in from above.
        """
        target = math.pi / 4 * stress_range / self.fatigue_limit_range
        ratio = self.tensile_strength / self.fatigue_limit_range
        share = np.minimum(a / self.transition, 1 - 1e-16)
        angle = np.minimum(target / ratio, np.arccos(np.minimum(np.cos(target) / share, 1.0)))
        for _ in range(_NEWTON_STEPS):
            cosine = share * np.cos(angle)
            excess = np.arccos(cosine) + (ratio - 1) * angle - target
            slope = share * np.sin(angle) / np.sqrt(1 - cosine**2) + (ratio - 1)
            angle = np.maximum(angle - excess / np.maximum(slope, 1e-12), 0.0)
        return self.transition / np.cos(angle) - a

    def cautions(self, outcome: fcgl.Outcome) -> Sequence[str]:
        sizes = [outcome.start.a * 1e6, outcome.end.a * 1e6]
        return self._cautions("wu", outcome.applied, (850, 1400)) + outside(
            "wu", "a crack", sizes, 1, 10_000, "µm", "crack"
        )


@fcgl.model(
    source=_SOURCE + "chapters 5 and 6",
    validity="smooth specimens in seawater at R ≈ 0, with stress ranges of 650 to 1400 MPa, 0.01 "
    "to 10 Hz and cracks up to 4 mm; unsafe for a long crack in a structure",
    equation=[
        r"a = \text{pit_A} \cdot \left(\frac{N}{N_f}\right)^{\text{pit_B}} \text{ up to } "
        r"\text{pit_size}, \quad N_f = \text{sn_C} \cdot "
        r"\left(\frac{\Delta\sigma}{\text{stress_ref}}\right)^{-\text{sn_m}}",
        r"\frac{da}{dN} = C \left(\frac{f}{f_\text{ref}}\right)^{\text{frequency_exponent}} "
        r"\left(\frac{\Delta r_p}{r_\text{ref}}\right)^m",
        r"\Delta r_p = a \left[\sec\left(\frac{\pi \Delta\sigma}{4 \, "
        r"\text{tensile_strength}}\right) - 1\right]",
    ],
)
class WuCorrosion(_Smooth):
    """A pit, then a short crack, in seawater.

    Δσ is the stress range. The crack may start at zero. One that starts as a pit has only the rest
    of that stage to go.
    """

    starts_from_nothing: ClassVar[bool] = True
    detail_units: ClassVar[Mapping[str, str]] = {"initiation_cycles": ""}

    pit_A: float = fcgl.parameter("um", above=0, doc="The pit's size at N = N_f.")
    pit_B: float = fcgl.parameter(above=0, doc="The pit's exponent.")
    pit_size: float = fcgl.parameter("um", above=0, doc="The size at which a pit becomes a crack.")
    sn_C: float = fcgl.parameter(above=0, doc="Coefficient of the S–N line.")
    sn_m: float = fcgl.parameter(above=0, doc="Exponent of the S–N line.")
    stress_ref: float = fcgl.parameter("MPa", above=0, doc="The unit of the S–N line.")
    C: float = fcgl.parameter("um/cycle", above=0, doc="Rate at Δr_p = r_ref.")
    m: float = fcgl.parameter(above=0, doc="Exponent of the plastic zone.")
    frequency_exponent: float = fcgl.parameter(default=0.0, doc="0 for a fit at one frequency.")
    f_ref: float = fcgl.parameter("Hz", default=1.0, above=0, doc="The unit that f was fitted in.")
    fitted_frequency: float = fcgl.parameter(
        "Hz", default=0.1, above=0, doc="That one frequency; others get a warning."
    )

    def _life_share(self, a: Number) -> Number:
        """N/N_f when the pit has this size."""
        return (np.minimum(a, self.pit_size) / self.pit_A) ** (1 / self.pit_B)

    def initiation(self, tip: fcgl.Tip) -> Number:
        validity_factor = self._refuse_beyond(tip, self.tensile_strength, "tensile_strength")
        life = self.sn_C * (tip.stress_range / self.stress_ref) ** -self.sn_m
        return validity_factor * life * (self._life_share(self.pit_size) - self._life_share(tip.a))

    def initiated_crack(self, tip: fcgl.Tip, progress: Number) -> Number:
        first, last = self._life_share(tip.a), self._life_share(self.pit_size)
        return np.maximum(self.pit_A * (first + (last - first) * progress) ** self.pit_B, tip.a)

    def rate(self, tip: fcgl.Tip) -> Number:
        validity_factor = self._refuse_beyond(tip, self.tensile_strength, "tensile_strength")
        zone = _zone(tip.a, tip.stress_range, self.tensile_strength)
        rate = validity_factor * self.C * (zone / self.r_ref) ** self.m
        if not np.any(self.frequency_exponent):
            return rate
        return rate * (tip.f / self.f_ref) ** self.frequency_exponent

    def tallies(self, tip: fcgl.Tip, growth: Number) -> Mapping[str, Number]:
        return time_in_holds(tip)

    def details(self, outcome: fcgl.Outcome) -> Mapping[str, float]:
        return {"initiation_cycles": outcome.initiation_cycles}

    def cautions(self, outcome: fcgl.Outcome) -> Sequence[str]:
        name, tip = "wu_corrosion", outcome.applied
        if not tip.cyclic:
            return holds_ignored(name, outcome)
        cautions = self._cautions(name, tip, (650, 1400)) + holds_ignored(name, outcome)
        cautions += outside(name, "a crack", outcome.end.a * 1e3, 0, 4, "mm", "until")
        if not tip.timed:
            return cautions
        if self.frequency_exponent:
            cautions += outside(name, "a frequency", tip.f, 0.01, 10, "Hz")
        elif not np.allclose(tip.f, self.fitted_frequency, rtol=0.05):
            cautions.append(
                fcgl.Caution(
                    f"with no `frequency_exponent`, {name} ignores the frequency, and these "
                    f"constants are for {self.fitted_frequency:.4g} Hz",
                    "load",
                    code="frequency-ignored",
                )
            )
        if outcome.initiation_cycles and not np.allclose(tip.f, 0.1, rtol=0.05):
            cautions.append(
                fcgl.Caution(
                    f"the pit stage of {name} was fitted at 0.1 Hz only",
                    "load",
                    code="fitted-range",
                )
            )
        if np.any(tip.duration * tip.f > 1.05):
            cautions.append(
                fcgl.Caution(
                    f"{name} ignores the dwell, during which the metal goes on corroding",
                    "load",
                    code="dwell-ignored",
                )
            )
        return cautions
