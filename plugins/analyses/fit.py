"""A law's parameters from measured growth rates."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

import fcgl
from fcgl_plugins.analyses._least_squares import Search, Solution
from fcgl_plugins.analyses._pooled import pooled_conditions
from fcgl_plugins.analyses._rate_points import RatePoints
from fcgl_plugins.analyses._uncertainty import Uncertainty

_MOST_FREE = 20
_POOR_FIT = math.log(3)


@fcgl.model(
    source="Least squares on the logarithm of the rate",
    validity="the ΔK, R and frequency that the data cover",
    equation=r"\text{minimise } \sum_i \left(\ln\frac{r_i}{g_i}\right)^2 \quad \text{over the "
    r"measured rates } r_i \text{ and the law's } g_i",
)
class Fit(fcgl.Analysis):
    """Fits some parameters of a law to measured rates. The law's own values are the start.

    | key | meaning |
    |---|---|
    | `parameters` | the fitted value of each key of `free` |
    | `standard_errors` | the same keys; null for one that is on a bound or not determined |
    | `correlation` | between the errors of each two keys |
    | `points` | how many were fitted |
    | `residual_std` | the standard deviation of ln(measured/fitted) |
    | `residuals` | ln(measured/fitted) at each point; null for one that was not fitted |
    | `law` | the fitted law as `.fcg` text |

    The table `rates` holds each point beside its fitted rate.
    """

    law: fcgl.VariableLaw = fcgl.parameter(doc="The law, with starting values.")
    data: fcgl.Data | tuple[fcgl.Data, ...] = fcgl.parameter(
        doc="`rates` or `records`, or a list of them. Every point has the same weight."
    )
    free: tuple[str, ...] = fcgl.parameter(
        doc='What to fit: parameters of the law, or `let`s, as in ["C", "m"].'
    )
    material: fcgl.Material | None = fcgl.parameter(
        default=None, doc="Where the law looks up the properties that it leaves out."
    )
    dK_range: np.ndarray | None = fcgl.parameter(
        "MPa*m^0.5", default=None, at_least=0, doc="Fit only the points from one ΔK to another."
    )

    def validate(self) -> None:
        if not 0 < len(self.free) <= _MOST_FREE or len(set(self.free)) < len(self.free):
            message = f"`free` must name from 1 to {_MOST_FREE} parameters, each once"
            raise fcgl.ModelError(message, "free", hint='write it like free = ["C", "m"]')
        if not self._sets:
            raise fcgl.ModelError("`data` is empty", "data", hint="give `rates` or `records`")
        self._check_law(self.law.make(self._start, self.material))
        for key, start in self._start.items():
            self._check_moves(key, start)
        if (count := self._chosen.sum()) < len(self.free):
            raise fcgl.ModelError(
                f"{len(self.free)} parameters need as many points, but there are {count}"
                + " in `dK_range`" * (self.dK_range is not None),
                "dK_range",
                "data",
                hint=f"the data have {self._points.where(np.isfinite(self._points.rate))}",
            )

    def _check_law(self, law: fcgl.Law) -> None:
        if not law.takes_crack:
            message = "this law gives a whole life, and no growth rate to fit"
            raise fcgl.ModelError(message, "law", hint="choose a law of crack growth")
        try:
            lacks_crack = self._points.lack_crack_for(law)
        except fcgl.ModelError as fault:
            hint = (
                "give `rates` the `frequency` or `temperature` that the law reads. `records` take "
                "a frequency from their load, and K from a `geometry`; only they have a stress"
            )
            message = f"the data do not suit the law: {fault.message}"
            raise fcgl.ModelError(message, "data", hint=hint) from None
        if lacks_crack:
            message = "this law depends on the crack size, which the data do not give"
            raise fcgl.ModelError(message, "data", hint="add it to `rates`, as in `crack = 20 mm`")

    def _check_moves(self, key: str, start: fcgl.Measure) -> None:
        """Raises the law's own error for a key that can go neither way, as a unit's exponent."""
        step = 1e-6 * abs(start.si) or 1e-12
        try:
            self.law.make({key: start._replace(si=start.si + step)}, self.material)
        except fcgl.Error:
            self.law.make({key: start._replace(si=start.si - step)}, self.material)

    @property
    def _data(self) -> Sequence[fcgl.Data]:
        return self.data if isinstance(self.data, tuple) else (self.data,)

    @cached_property
    def _sets(self) -> Sequence[fcgl.Rates]:
        return [data.rates() for data in self._data]

    @cached_property
    def _points(self) -> RatePoints:
        return RatePoints(self._sets)

    @cached_property
    def _start(self) -> dict[str, fcgl.Measure]:
        return {key: self.law.value(key, self.material) for key in self.free}

    @cached_property
    def _chosen(self) -> np.ndarray:
        dK = self._points.dK
        if self.dK_range is None:
            return np.ones(len(dK), dtype=bool)
        if len(self.dK_range) != 2 or self.dK_range[0] >= self.dK_range[1]:
            message = "`dK_range` must hold a lower and a higher ΔK"
            raise fcgl.ModelError(message, "dK_range", hint="write it like [10, 30] MPa*m^0.5")
        if np.isnan(dK).any():
            message = "`records` without a `geometry` have no ΔK"
            raise fcgl.ModelError(message, "dK_range", hint="leave `dK_range` out")
        # The margin keeps a point that is on the limit but for rounding.
        low, high = self.dK_range * (1 - 1e-12, 1 + 1e-12)
        return np.asarray((dK >= low) & (dK <= high))

    def _inputs(self, values: np.ndarray) -> dict[str, fcgl.Measure]:
        pairs = zip(self._start.items(), values.tolist(), strict=True)
        return {key: start._replace(si=value) for (key, start), value in pairs}

    def _rates(self, values: np.ndarray) -> np.ndarray:
        return self._points.given_by(self.law.make(self._inputs(values), self.material))

    def _residuals(self, rates: np.ndarray) -> np.ndarray:
        residuals = np.log(self._points.rate) - np.log(rates)
        return np.where(np.isfinite(residuals) & self._chosen, residuals, np.nan)

    def _trial(self, values: np.ndarray) -> np.ndarray | None:
        try:
            return np.asarray(self._residuals(self._rates(values))[self._chosen])
        except (fcgl.Error, fcgl.ModelError):
            return None

    def run(self, progress: Callable[[float], None]) -> fcgl.Findings:
        start = np.array([measure.si for measure in self._start.values()], dtype=float)
        low, high = np.transpose([self.law.bounds(key) for key in self.free])
        solution = Search(self._trial, start, low, high).solve(progress)
        fitted = self._rates(solution.values)
        residuals = self._residuals(fitted)
        used = ~np.isnan(residuals)
        if used.sum() < len(self.free):
            raise fcgl.ModelError(
                f"too few points are left to fit: {'; '.join(self._losses(fitted))}",
                hint="check the law's threshold and toughness, its starting values, and the units",
            )
        uncertainty = Uncertainty(solution, residuals[self._chosen])
        parameters = self._inputs(solution.values)
        values = {
            "parameters": parameters,
            "standard_errors": self._inputs(uncertainty.errors),
            "correlation": {
                key: dict(zip(self.free, row.tolist(), strict=True))
                for key, row in zip(self.free, uncertainty.correlation, strict=True)
            },
            "points": int(used.sum()),
            "residual_std": uncertainty.std,
            "residuals": fcgl.Measure(residuals),
            "law": self.law.written(parameters, self.material),
        }
        warnings = [
            *self._data_warnings(),
            *(
                fcgl.Caution(
                    f"{loss}, which the fit therefore leaves out", "law", code="points-left-out"
                )
                for loss in self._losses(fitted)
            ),
            *uncertainty.warnings(self.free),
            *pooled_conditions(self._points, residuals, self._slopes(solution)),
            *self._fit_warnings(parameters, uncertainty.std, solution.converged),
        ]
        plots = self._points.plots(fitted, residuals, used)
        tables = {"rates": self._points.table(fitted, residuals)}
        return fcgl.Findings(values, warnings, plots, tables)

    def _slopes(self, solution: Solution) -> np.ndarray:
        """Of each point's residual, against each parameter that is not on a bound."""
        slopes = np.zeros((len(self._chosen), len(self.free)))
        slopes[self._chosen] = solution.jacobian
        return slopes[:, solution.side == 0]

    def _data_warnings(self) -> Iterator[str]:
        for number, (data, rates) in enumerate(zip(self._data, self._sets, strict=True), 1):
            for warning in rates.warnings:
                name = f"set {number}: " * (len(self._sets) > 1)
                yield fcgl.Caution(warning, model=data).reworded(name + warning)

    def _losses(self, fitted: np.ndarray) -> Iterator[str]:
        for what, lost in (
            ("no growth", fitted == 0),
            ("fracture or an infinite rate", fitted == np.inf),
            ("a negative rate or no number", ~(fitted >= 0)),
        ):
            if (lost := lost & self._chosen).any():
                yield (
                    f"the law gives {what} at {lost.sum():,} of {self._chosen.sum():,} measured "
                    f"points ({self._points.where(lost)})"
                )

    def _fit_warnings(
        self, fitted: dict[str, fcgl.Measure], std: float, converged: bool
    ) -> Iterator[str]:
        if not converged:
            yield fcgl.Caution(
                "the search did not settle; start it again from these values, or free fewer",
                "free",
                code="fit-not-converged",
            )
        if std > _POOR_FIT:
            yield fcgl.Caution(
                f"the fit misses the data by a typical factor of {np.exp(std):.3g}; "
                "look at its plot before you use it",
                "law",
                code="poor-fit",
            )
        if self._points.have_memory_in(self.law.make(fitted, self.material)):
            yield fcgl.Caution(
                "this law remembers earlier cycles, but each point is fitted as a first cycle",
                "law",
                code="memory-not-fitted",
            )
