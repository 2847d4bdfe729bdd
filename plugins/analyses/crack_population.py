"""Many surface cracks that start at random, grow at scattered rates and coalesce."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np

import fcgl
from fcgl_plugins.analyses import _surface, _weibull
from fcgl_plugins.laws.ishihara import SOURCE

_MOST_CRACKS = 1_000_000
_MOST_CRACK_STEPS = 50_000_000
_FEWEST_STEPS_IN_A_LIFE = 20
_MOST_POINTS = 400


@fcgl.model(
    source=f"{SOURCE}, Eqs. 1 to 3, 9 to 11 and 17; the rule for coalescence is fcgl's own",
    validity="a smooth surface under one constant amplitude; cracks do not shield one another",
    equation=[
        r"n = \text{width} \times \text{height} \times \text{C3} \exp(\text{C4} \, \sigma), "
        r"\quad \sigma = \frac{\text{amplitude}}{\text{stress_ref}}",
        r"P(\text{started by } N) = 1 - \exp(-\beta (N - N_c)), \quad \beta = \text{C1} "
        r"\exp(\text{C2} \, \sigma)",
        r"\frac{dl}{dN} = C \left(\frac{\text{amplitude} \sqrt{\pi l}}{K_\text{ref}}\right)^m",
    ],
)
class CrackPopulation(fcgl.Analysis):
    """Simulates the cracks on the surfaces of some specimens, up to a number of cycles.

    A specimen has n sites, each of which starts one crack at a random time. A crack of half length
    l grows at each tip with a log-normal C of its own.

    | key | meaning |
    |---|---|
    | `broken` | how many specimens have a crack of the critical length by the end |
    | `life` | `p10`, `p50`, `p90` of the cycles to that; none where too few broke |
    | `initiated`, `cracks` | cracks per unbroken specimen, before and after coalescence |
    | `coalesced` | the share of those cracks that formed by coalescence |
    | `length` | `mean`, `p10`, `p50`, `p90`, `p99`, `max` of their whole lengths 2l |
    | `weibull` | `shape`, `scale`, `location` and `correlation` of the lengths |
    """

    amplitude: float = fcgl.parameter("MPa", above=0, doc="The stress amplitude.")
    cycles: float = fcgl.parameter(above=0, doc="How long to run.")
    width: float = fcgl.parameter("mm", above=0, doc="The surface's size along the cracks.")
    height: float = fcgl.parameter("mm", above=0, doc="The surface's size along the stress.")
    C1: float = fcgl.parameter(above=0, doc="Cracks start at the rate β = C1 exp(C2 σ) per cycle.")
    C2: float = fcgl.parameter(doc="See C1.")
    C3: float = fcgl.parameter("mm^-2", above=0, doc="Cracks per area saturate at C3 exp(C4 σ).")
    C4: float = fcgl.parameter(doc="See C3.")
    N_c: float = fcgl.parameter(at_least=0, doc="Cycles before any crack starts.")
    stress_ref: float = fcgl.parameter("MPa", above=0, doc="The unit of σ in C2 and C4.")
    initial_length: float = fcgl.parameter("mm", above=0, doc="The whole length 2l of a new crack.")
    C: float = fcgl.parameter("m/cycle", above=0, doc="The median growth coefficient.")
    m: float = fcgl.parameter(at_least=0, at_most=20, doc="The growth exponent.")
    K_ref: float = fcgl.parameter("MPa*m^0.5", above=0, doc="The unit of K that C is given for.")
    scatter: float = fcgl.parameter(at_least=0, at_most=10, doc="The standard deviation of ln C.")
    coalescence: float = fcgl.parameter(
        at_least=0,
        at_most=10,
        doc="Two cracks join when the distance between them is at most this times their mean "
        "whole length. Zero turns coalescence off.",
    )
    critical_length: float | None = fcgl.parameter(
        "mm", default=None, above=0, doc="The whole length that breaks a specimen; else `width`."
    )
    specimens: int = fcgl.parameter(default=20, at_least=1, doc="How many surfaces to simulate.")
    steps: int = fcgl.parameter(
        default=200, at_least=1, at_most=100_000, doc="How many times to look for cracks that join."
    )
    seed: int = fcgl.parameter(default=0, at_least=0, doc="The same seed gives the same result.")

    @cached_property
    def _sites(self) -> float:
        density = self.C3 * np.exp(self.C4 * self.amplitude / self.stress_ref)
        return float(np.round(self.width * self.height * density))

    @cached_property
    def _beta(self) -> float:
        return float(self.C1 * np.exp(self.C2 * self.amplitude / self.stress_ref))

    @cached_property
    def _coefficient(self) -> float:
        return float(self.C * np.power(self.amplitude * math.sqrt(math.pi) / self.K_ref, self.m))

    @property
    def _critical(self) -> float:
        return self.critical_length or self.width

    def validate(self) -> None:
        if not self._sites >= 1:
            message = "this surface and amplitude give less than one crack"
            raise fcgl.ModelError(message, "C3", "C4", hint="check the constants and `stress_ref`")
        if (total := self._sites * self.specimens) > _MOST_CRACKS:
            raise fcgl.ModelError(
                f"a population can have at most {_MOST_CRACKS:,} cracks, but this has {total:.3g}",
                "specimens",
                "C3",
                hint="use fewer specimens or a smaller surface, and check `stress_ref`",
            )
        if self.coalescence and total * self.steps > _MOST_CRACK_STEPS:
            message = f"cracks times steps can be at most {_MOST_CRACK_STEPS:,}"
            raise fcgl.ModelError(message, "steps", hint="use fewer steps or fewer specimens")
        if not 0 < self._beta < math.inf:
            message = "the rate of initiation, C1 exp(C2 σ), comes out zero or infinite"
            raise fcgl.ModelError(message, "C2", hint="check `C2` and `stress_ref`")
        if not 0 < self._coefficient < math.inf:
            message = "the growth rate comes out zero or infinite"
            raise fcgl.ModelError(message, "C", hint="check `C`, `m` and `K_ref`")
        if self.initial_length >= self._critical:
            message = "`initial_length` must be below the critical length"
            raise fcgl.ModelError(message, "initial_length", "critical_length", "width")
        if self._critical > self.width:
            message = "`critical_length` cannot be more than `width`"
            raise fcgl.ModelError(message, "critical_length", "width")

    def _drawn(self) -> np.ndarray:
        random, sites = np.random.default_rng(self.seed), int(self._sites)
        count = sites * self.specimens
        cracks = np.empty(count, _surface.CRACK)
        cracks["specimen"] = np.arange(count) // sites
        cracks["x"] = random.uniform(0, self.width, count)
        cracks["y"] = random.uniform(0, self.height, count)
        cracks["since"] = self.N_c + random.exponential(1 / self._beta, count)
        cracks["coefficient"] = self._coefficient * random.lognormal(0.0, self.scatter, count)
        cracks["half"], cracks["parts"] = self.initial_length / 2, 1
        return cracks

    def _simulate(self, progress: Callable[[float], None]) -> tuple[np.ndarray, np.ndarray]:
        """The cracks of the unbroken specimens, and each specimen's life, infinite for those."""
        cracks, lives = self._drawn(), np.full(self.specimens, math.inf)
        cracks = cracks[cracks["since"] <= self.cycles]
        steps = self.steps if self.coalescence else 1
        for done, cycle in enumerate(np.linspace(self.N_c, self.cycles, steps + 1)[1:]):
            progress(done / steps)
            due = _surface.cycles_to(cracks, self._critical / 2, self.m)
            np.minimum.at(lives, cracks["specimen"][due <= cycle], due[due <= cycle])
            cracks = cracks[np.isinf(lives[cracks["specimen"]])]
            started = cracks["since"] <= cycle
            present = _surface.grown(cracks[started], cycle, self.m)
            if self.coalescence:
                check_progress = partial(progress, done / steps)
                present = _surface.coalesced(present, self.coalescence, check_progress)
                lives[present["specimen"][2 * present["half"] >= self._critical]] = cycle
            cracks = np.concatenate([present, cracks[~started]])
        return cracks[np.isinf(lives[cracks["specimen"]])], lives

    def run(self, progress: Callable[[float], None]) -> fcgl.Findings:
        cracks, lives = self._simulate(lambda share: progress(0.9 * share))
        lengths, whole = 2 * cracks["half"], int(np.isinf(lives).sum())
        values: dict[str, Any] = {
            "specimens": self.specimens,
            "broken": self.specimens - whole,
            "life": {f"p{share}": _life_at(lives, share) for share in (10, 50, 90)},
            "initiated": cracks["parts"].sum() / whole if whole else None,
            "cracks": len(cracks) / whole if whole else None,
            "coalesced": np.mean(cracks["parts"] > 1) if len(cracks) else None,
            "length": _statistics(lengths),
            "weibull": None,
        }
        warnings, plots = list(self._warnings(cracks, lives)), []
        if len(lengths):
            plots.append(_distribution("Crack lengths", "length", lengths, "m", len(lengths)))
        if _weibull.can_fit(lengths):
            fit = _weibull.Fit(lengths, lambda share: progress(0.9 + 0.1 * share))
            values["weibull"] = fit.parameters("m")
            warnings += fit.warnings()
            plots.append(fit.plot("length", "m"))
        if whole < self.specimens:
            plots.append(_distribution("Lives", "cycles", lives[lives < math.inf], "", len(lives)))
        tables = {
            "lengths": {
                "specimen": cracks["specimen"] + 1,
                "length": fcgl.Measure(lengths, "m"),
                "x": fcgl.Measure(cracks["x"], "m"),
                "y": fcgl.Measure(cracks["y"], "m"),
                "parts": cracks["parts"],
            },
            "lives": {
                "specimen": np.arange(self.specimens) + 1,
                "broken": np.isfinite(lives),
                "cycles": np.minimum(lives, self.cycles),
            },
        }
        return fcgl.Findings(values, warnings, plots, tables)

    def _warnings(self, cracks: np.ndarray, lives: np.ndarray) -> Iterator[str]:
        broken = int(np.isfinite(lives).sum())
        if broken == self.specimens:
            yield fcgl.Caution(
                "every specimen broke, so no lengths are reported; fewer `cycles` give some",
                "cycles",
                code="specimens-broke",
            )
        elif broken:
            yield fcgl.Caution(
                f"{broken:,} of {self.specimens:,} specimens broke; the lengths are those of "
                "the others, and so lack the longest cracks",
                "cycles",
                code="specimens-broke",
            )
        elif not len(cracks):
            yield fcgl.Caution(
                "no crack has started by the end of the run", "cycles", code="no-cracks"
            )
        if broken and self.specimens < 10:
            yield fcgl.Caution(
                f"{self.specimens} specimens are too few to give the spread of lives",
                "specimens",
                code="few-samples",
            )
        step = (self.cycles - self.N_c) / self.steps
        growing = min(lives.min(), self.cycles) - self.N_c
        if self.coalescence and 0 < growing < _FEWEST_STEPS_IN_A_LIFE * step * (1 - 1e-9):
            yield fcgl.Caution(
                f"cracks had fewer than {_FEWEST_STEPS_IN_A_LIFE} steps in which to join, "
                "which makes them too short and lives too long; use more `steps` or fewer "
                "`cycles`",
                "steps",
                code="few-steps",
            )


def _life_at(lives: np.ndarray, percent: int) -> float | None:
    """Unbroken specimens count as longer lives, so a high percentile may be out of reach."""
    life = float(np.percentile(lives, percent, method="inverted_cdf"))
    return life if life < math.inf else None


def _statistics(lengths: np.ndarray) -> dict[str, fcgl.Measure] | None:
    if not len(lengths):
        return None
    shares = {f"p{share}": np.percentile(lengths, share) for share in (10, 50, 90, 99)}
    found = {"mean": lengths.mean(), **shares, "max": lengths.max()}
    return {name: fcgl.Measure(float(length), "m") for name, length in found.items()}


def _distribution(title: str, name: str, values: np.ndarray, unit: str, total: int) -> fcgl.Plot:
    shown = np.unique(np.linspace(0, len(values) - 1, _MOST_POINTS).round().astype(int))
    x, shares = fcgl.Measure(np.sort(values)[shown], unit), fcgl.Measure((shown + 1) / total)
    line = fcgl.Line("simulated", x, shares, "line" if len(shown) > 100 else "points")
    return fcgl.Plot(title, name, "share at or below", [line], log_x=True)
