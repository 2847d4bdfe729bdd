"""Crack size against cycles, as a test records it."""

from collections.abc import Iterator
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

import fcgl
from fcgl_plugins._columns import not_a_size
from fcgl_plugins._quantities import other_quantity
from fcgl_plugins.data import _reduction
from fcgl_plugins.data._measured import Measured
from fcgl_plugins.data._series import in_series

_HEADERS = {
    "cycles": (r"(n|(numberof)?cycles?(count|number|,?n)?)\d*", "the cycles"),
    "crack": (r"(a|crack|(half)?(crack)?(half)?(length|depth|size)(,?a)?)\d*", "the crack size"),
}
# A crack that shrinks by this share of its size, and of its whole growth, is more than noise.
_GROSS_FALL = 0.05
_MOST_READINGS = 200_000
_NOTICED_BIAS = 1.05
_SEVERAL = "for several, head them like N1, N2 or a1, a2, and choose with `specimens`"

_Readings = np.ndarray | str | int | None


class _Series(NamedTuple):
    values: np.ndarray
    name: str = ""
    column: fcgl.Column | None = None


class _Specimen(NamedTuple):
    label: str
    cycles: np.ndarray
    crack: np.ndarray


@fcgl.model(
    source="The secant and incremental polynomial methods of ASTM E647 (second-hand)",
    validity="constant amplitude; the standard's limits on specimen size are not checked",
)
class Records(Measured):
    """Readings of crack size and cycles under a constant load, reduced to growth rates.

    A file's columns are found by headers such as `N`, `cycles`, `a` and `crack length`. For several
    specimens, number the headers: one column of sizes with `N1`, `N2`, …; one of cycles with `a1`,
    `a2`, …; or a pair for each.

    Where noise leaves a rate of zero or less, that rate is left out, with a warning.
    """

    cycles: _Readings = fcgl.parameter(
        default=None, doc="The cycles at each reading, or their column by header or number."
    )
    crack: _Readings = fcgl.parameter(
        "mm", default=None, doc="The same for the size, as the geometry defines it."
    )
    geometry: fcgl.Geometry | None = fcgl.parameter(
        default=None, doc="The specimen; none for a law that works on stress alone."
    )
    load: fcgl.Load = fcgl.parameter(doc="The test's `constant` load.")
    method: Literal["seven_point", "secant"] = fcgl.parameter(
        default="seven_point",
        doc='"seven_point" fits a parabola to each seven readings; "secant" joins neighbours.',
    )
    specimens: np.ndarray | None = fcgl.parameter(
        default=None, at_least=1, doc="A list of the specimens to use, from 1; all if left out."
    )
    crack_ref: float | None = fcgl.parameter(
        "mm", default=None, above=0, doc="The unit of size in the file, if its header has none."
    )
    cycles_ref: float | None = fcgl.parameter(
        default=None, above=0, doc="1000 for a file that counts cycles in thousands."
    )

    def validate(self) -> None:
        self._refuse_without_file("crack_ref", "cycles_ref")
        self.rates()

    def rates(self) -> fcgl.Rates:
        return self._rates

    @cached_property
    def _rates(self) -> fcgl.Rates:
        cycles, cracks = self._series("cycles"), self._series("crack")
        specimens = self._chosen(self._paired(cycles, cracks))
        if (count := sum(len(specimen.crack) for specimen in specimens)) > _MOST_READINGS:
            message = f"there can be at most {_MOST_READINGS:,} readings, not {count:,}"
            raise fcgl.ModelError(message, "crack", "file", hint="keep every tenth, or fewer")
        reduced = [self._reduced(specimen) for specimen in specimens]
        crack, rate, _ = map(np.concatenate, zip(*reduced, strict=True))
        # A reading outside the geometry shows a wrong unit or size even if smoothing hides it.
        fcgl.tip_under(self.load, self.geometry, np.concatenate([s.crack for s in specimens]))
        grows = rate > 0
        tip = fcgl.tip_under(self.load, self.geometry, crack[grows], temperature=self.temperature)
        warnings = [*self._stalls(specimens, reduced), *self._noise(reduced)]
        for column in filter(None, (series.column for series in cracks)):
            warnings += not_a_size(
                self._table(), column, self.crack_ref, "crack", "file", "crack_ref"
            )
        remedy = "set `cycles_ref = 0.5`"
        for column in (each.column for each in cycles if each.column and not self.cycles_ref):
            warnings += other_quantity(column, "cycles", ("half cycles",), remedy, "cycles", "file")
        series = np.repeat(
            [each.label.strip(" ()") for each in specimens], [len(each.rate) for each in reduced]
        )
        return in_series(fcgl.Rates(rate[grows], tip, warnings), series[grows].tolist())

    def _series(self, field: str) -> list[_Series]:
        given = getattr(self, field)
        if isinstance(given, np.ndarray):
            if self.file:
                message = f"with a `file`, `{field}` names one of its columns"
                raise fcgl.ModelError(message, field, hint=_SEVERAL)
            return [_Series(given)]
        pattern, what = _HEADERS[field]
        keys = [given] if given is not None else self._headed(pattern) if self.file else []
        if not keys:
            raise self._unclear(field, what)
        found = []
        for key in keys:
            column = self._table(field).column(key, field=field)
            found.append(
                _Series(self._in_si(field, column), column.name or f"column {key}", column)
            )
        return found

    def _in_si(self, field: str, column: fcgl.Column) -> np.ndarray:
        if field == "crack":
            return column.in_si("mm", self.crack_ref, field="crack_ref")
        return column.in_si("cycle", self.cycles_ref, field="cycles_ref", default=1.0)

    def _paired(self, cycles: list[_Series], cracks: list[_Series]) -> list[_Specimen]:
        count = max(len(cycles), len(cracks))
        if {len(cycles), len(cracks)} - {1, count}:
            raise fcgl.ModelError(
                f"there are {len(cycles)} columns of cycles, but {len(cracks)} of crack sizes",
                "cycles",
                "crack",
                "file",
                hint="give one column of either, or a pair for each specimen",
            )
        named = cycles if len(cycles) == count else cracks
        return [
            _Specimen(
                f" (`{named[index].name}`)" * (count > 1),
                cycles[index % len(cycles)].values,
                cracks[index % len(cracks)].values,
            )
            for index in range(count)
        ]

    def _chosen(self, specimens: list[_Specimen]) -> list[_Specimen]:
        if self.specimens is None:
            return specimens
        numbers = self.specimens.tolist()
        if not numbers or len(set(numbers) & set(range(1, len(specimens) + 1))) < len(numbers):
            message = f"`specimens` must list whole numbers from 1 to {len(specimens)}, each once"
            raise fcgl.ModelError(message, "specimens")
        return [specimens[int(number) - 1] for number in numbers]

    def _reduced(self, specimen: _Specimen) -> _reduction.Reduced:
        label, cycles, crack = specimen
        if len(cycles) != len(crack):
            message = f"`cycles` has {len(cycles):,} readings, but `crack` has {len(crack):,}"
            raise fcgl.ModelError(message, "cycles", "crack", hint="give a size for each count")
        least = 2 if self.method == "secant" else _reduction.WINDOW
        if len(crack) < least:
            message = f'"{self.method}" needs {least} readings or more, but this has {len(crack)}'
            hint = 'use `method = "secant"`' if len(crack) > 1 else "give more readings"
            raise fcgl.ModelError(message, "crack", "file", "method", hint=hint)
        falls = -np.diff(crack) > _GROSS_FALL * np.maximum(crack[:-1], np.ptp(crack))
        for field, rows, why in (
            ("crack", np.flatnonzero(crack <= 0), "the crack size must be above 0"),
            ("cycles", np.flatnonzero(np.diff(cycles) <= 0) + 1, "the cycles do not rise"),
            ("crack", np.flatnonzero(falls) + 1, "the crack is much shorter than just before"),
        ):
            for row in rows[:1]:
                hint = "mend or remove the reading, and give each specimen its own column"
                raise fcgl.ModelError(f"{self._place(row)}{label}: {why}", field, "file", hint=hint)
        reduce = _reduction.secant if self.method == "secant" else _reduction.seven_point
        reduced = reduce(cycles, crack)
        if not np.any(reduced.rate > 0):
            message = f"the crack{label} does not grow"
            raise fcgl.ModelError(message, "crack", "file", hint="check which column is which")
        return reduced

    def _noise(self, reduced: list[_reduction.Reduced]) -> Iterator[str]:
        bias = max(_reduction.log_bias(own.rate) for own in reduced)
        if bias > _NOTICED_BIAS:
            remedy = '`method = "seven_point"`, or ' * (self.method == "secant")
            yield fcgl.Caution(
                "the rates are so noisy that a fit to their logarithms may be "
                f"{1 - 1 / bias:.0%} too slow, and a life from it too long; use "
                f"{remedy}readings further apart",
                "method",
                "crack",
                "file",
                code="noisy-rates",
            )

    def _stalls(
        self, specimens: list[_Specimen], reduced: list[_reduction.Reduced]
    ) -> Iterator[str]:
        places = [
            f"{self._place(row)}{specimen.label}"
            for specimen, own in zip(specimens, reduced, strict=True)
            for row in own.row[own.rate <= 0]
        ]
        if places:
            yield fcgl.Caution(
                f"the crack does not grow at {len(places):,} of "
                f"{sum(len(own.rate) for own in reduced):,} points, the first at {places[0]}; "
                "a rate of zero or less has no logarithm, so they are left out. Readings "
                "further apart give steadier rates",
                "crack",
                "file",
                code="points-left-out",
            )
