"""Measured rates beside those of a law."""

import copy
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

import fcgl

_K, _RATE = "MPa*m^0.5", "m/cycle"
_MOST_CURVES = 7


class RatePoints:
    """The points of several sets of data, end to end. What a set does not give is NaN."""

    def __init__(self, sets: Sequence[fcgl.Rates]) -> None:
        self._sets = sets
        self.rate = self._joined([each.rate for each in sets])
        self.set = self._joined(range(1, len(sets) + 1))
        #: The name of each point's test within its set, or "".
        self.series = self._joined([getattr(each, "series", "") or "" for each in sets])
        self.crack, self.dK, self.R, self.frequency, self.temperature = (
            self._joined([_known(each.tip, name) for each in sets])
            for name in ("a", "dK", "R", "f", "T")
        )

    def _joined(self, parts: Any) -> np.ndarray:
        pairs = zip(parts, self._sets, strict=True)
        return np.concatenate([np.broadcast_to(part, len(each.rate)) for part, each in pairs])

    def given_by(self, law: fcgl.Law, unknown_crack: float = np.nan) -> np.ndarray:
        """The law's rates, infinite where it says that the part fails."""
        rates = []
        for each in self._sets:
            # A tip keeps the integrals that one law asked for, and would pile them up.
            tip = copy.deepcopy(each.tip)
            tip.a = np.where(np.isnan(tip.a), unknown_crack, tip.a)
            tip.memory = law.memory(tip.case)
            fails = law.fails(tip)
            rates.append(np.where(False if fails is None else fails, np.inf, law.rate(tip)))
        return self._joined(rates)

    def lack_crack_for(self, law: fcgl.Law) -> bool:
        unknown, *known = (self.given_by(law, crack) for crack in (np.nan, 1e-6, 1.0))
        return not all(np.array_equal(unknown, rates, equal_nan=True) for rates in known)

    def have_memory_in(self, law: fcgl.Law) -> bool:
        return any(law.memory(each.tip.case) for each in self._sets)

    def where(self, chosen: np.ndarray) -> str:
        """Such as "ΔK from 3 to 4.5 MPa√m"."""
        name, values, unit = "ΔK", self.dK[chosen] / 1e6, "MPa√m"
        if np.isnan(values).any():
            name, values, unit = "crack size", self.crack[chosen] * 1e3, "mm"
        low, high = f"{values.min():.4g}", f"{values.max():.4g}"
        return f"{name} {low} {unit}" if low == high else f"{name} from {low} to {high} {unit}"

    def table(self, fitted: np.ndarray, residuals: np.ndarray) -> dict[str, Any]:
        return {
            "set": self.set,
            "crack": fcgl.Measure(self.crack, "mm"),
            "dK": fcgl.Measure(self.dK, _K),
            "R": self.R,
            "rate": fcgl.Measure(self.rate, _RATE),
            "fitted": fcgl.Measure(fitted, _RATE),
            "residual": residuals,
        }

    def plots(self, fitted: np.ndarray, residuals: np.ndarray, used: np.ndarray) -> list[fcgl.Plot]:
        has_K = not np.isnan(self.dK).any()
        name, x, unit = ("ΔK", self.dK, _K) if has_K else ("crack", self.crack, "mm")

        def line(label: str, y: fcgl.Measure, at: np.ndarray, style: Any = "points") -> fcgl.Line:
            order = np.flatnonzero(at)[np.argsort(x[at])]
            return fcgl.Line(label, fcgl.Measure(x[order], unit), y._replace(si=y.si[order]), style)

        measured, law = fcgl.Measure(self.rate, _RATE), fcgl.Measure(fitted, _RATE)
        curves = list(self._curves(used))
        style = "line" if len(curves) <= _MOST_CURVES else "points"
        curves = curves if len(curves) <= _MOST_CURVES else [("", used)]
        lines = [line(label or "data", measured, at) for label, at in curves]
        lines += [line("not fitted", measured, ~used)] if not used.all() else []
        lines += [line(f"fit, {label}" if label else "fit", law, at, style) for label, at in curves]
        misses = [line(label, fcgl.Measure(residuals), at) for label, at in curves]
        return [
            fcgl.Plot("Fit", name, "da/dN", lines, log_x=True, log_y=True),
            fcgl.Plot("Residuals", name, "ln(measured/fitted)", misses, log_x=True),
        ]

    def _curves(self, used: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
        """The points that share their conditions, labelled by the conditions that differ."""
        columns = {"set {:g}": self.set, "R = {:g}": self.R.round(3), "{:g} Hz": self.frequency}
        differing = {form: v for form, v in columns.items() if len(np.unique(v[used])) > 1}
        labels = np.array(
            [
                ", ".join(
                    form.format(v[row]) for form, v in differing.items() if np.isfinite(v[row])
                )
                for row in range(len(used))
            ]
        )
        for label in list(dict.fromkeys(labels[used]))[: _MOST_CURVES + 1]:
            yield str(label), used & (labels == label)


def _known(tip: fcgl.Tip, name: str) -> Any:
    try:
        return getattr(tip, name)
    except fcgl.ModelError:
        return np.nan
