"""Growth rates, measured against the range of the stress intensity."""

from collections.abc import Iterator
from functools import cached_property
from typing import Literal

import numpy as np

import fcgl
from fcgl_plugins._columns import column_passed_over, not_a_range, not_a_size, not_per_cycle
from fcgl_plugins._quantities import named_by
from fcgl_plugins.data._measured import Measured
from fcgl_plugins.data._series import in_series, series_in

_K, _RATE = "MPa*m^0.5", "m/cycle"
_HEADERS = {
    "dK": ("(d|delta|δ|∆)k|krange", "ΔK"),
    "rate": ("da/?dn|(crack)?(growth)?rate", "the growth rate"),
    "R": ("r|(r|stress|load)ratio", "the stress ratio"),
}
_FASTEST = 0.1  # m/cycle: no test measures so much, so the unit is wrong.

_Values = np.ndarray | float | str | None


@fcgl.model(source="")
class Rates(Measured):
    """Points of da/dN against ΔK, as lists or in a file.

    A file's columns are found by the headers `dK`, `rate` or `da/dN`, and `R`. The load is taken
    to be a sine wave.
    """

    dK: np.ndarray | str | int | None = fcgl.parameter(
        _K, default=None, doc="The ranges, or their column by header or number."
    )
    rate: np.ndarray | str | int | None = fcgl.parameter(
        _RATE, default=None, doc="The growth rates, or their column."
    )
    R: _Values = fcgl.parameter(
        default=None, doc="The stress ratio: one number, a list, or the header of a column."
    )
    compression: Literal["ignore", "full"] | None = fcgl.parameter(
        default=None,
        doc='What `dK` is where R < 0: "ignore" for Kmax, as in ASTM E647; "full" for Kmax − Kmin.',
    )
    frequency: _Values = fcgl.parameter(
        "Hz", default=None, doc="For a law that reads it; given in the same ways as `R`."
    )
    crack: _Values = fcgl.parameter(
        "mm", default=None, doc="The crack size, for a law that reads it; the same."
    )
    K_ref: float | None = fcgl.parameter(
        _K, default=None, above=0, doc="The unit of ΔK in the file, if its header has none."
    )
    rate_ref: float | None = fcgl.parameter(
        _RATE, default=None, above=0, doc="The same for the rate."
    )

    def validate(self) -> None:
        self._refuse_without_file("K_ref", "rate_ref")
        self.rates()

    def rates(self) -> fcgl.Rates:
        return self._rates

    @cached_property
    def _rates(self) -> fcgl.Rates:
        given = {
            "dK": self._values("dK", _K, "K_ref"),
            "rate": self._values("rate", _RATE, "rate_ref"),
            "R": self._values("R", ""),
        }
        for field, unit in (("frequency", "Hz"), ("crack", "mm")):
            if getattr(self, field) is not None:
                given[field] = self._values(field, unit)
        points = self._checked(given)
        dK, R = points["dK"], points["R"]
        Kmax = dK / (1 - (np.maximum(R, 0) if self.compression == "ignore" else R))
        tip = fcgl.tip_at(
            Kmax,
            R * Kmax,
            a=points.get("crack", np.nan),
            frequency=points.get("frequency"),
            temperature=self.temperature,
        )
        if not self.file:
            return fcgl.Rates(points["rate"], tip)
        rates = fcgl.Rates(points["rate"], tip, list(self._doubts(R)))
        return in_series(rates, series_in(self.file, self.sheet, len(dK)))

    def _doubts(self, R: np.ndarray) -> Iterator[fcgl.Caution]:
        table = self._table()
        for field in ("R", "frequency"):
            yield from column_passed_over(table, field, getattr(self, field))
        is_Kmax = np.all(R <= 0 if self.compression == "ignore" else R == 0)
        if isinstance(self.dK, str | int):
            column = table.column(self.dK)
            if not (is_Kmax and "Kmax" in named_by(column.name)):
                yield from not_a_range(column, "dK", "file")
        if isinstance(self.rate, str | int):
            yield from not_per_cycle(table.column(self.rate), "rate", "file")
        if isinstance(self.crack, str):
            yield from not_a_size(table, table.column(self.crack), None, "crack")

    def _values(self, field: str, unit: str, ref: str = "") -> np.ndarray:
        key = getattr(self, field)
        if isinstance(key, np.ndarray) and self.file:
            message = f"with a `file`, `{field}` cannot be a list"
            raise fcgl.ModelError(message, field, hint="name one of the file's columns")
        if isinstance(key, np.ndarray | float):
            return np.asarray(key)
        if key is None:
            pattern, what = _HEADERS[field]
            found = self._headed(pattern) if self.file else []
            if field == "R" and not found:
                hint = "give the test's stress ratio, as in `R = 0.1`"
                raise fcgl.ModelError("this data has no `R`", hint=hint)
            if len(found) != 1:
                raise self._unclear(field, what)
            key = found[0]
        column = self._table(field).column(key, field=field)
        if ref:
            return column.in_si(unit, getattr(self, ref), field=ref)
        if not column.unit and (unit or column.unread_unit):
            message = f"the column `{column.name}` has no known unit in the file's header"
            hint = f"head it like `{field} [{unit or '-'}]`"
            raise fcgl.ModelError(message, field, "file", hint=hint)
        return column.in_si(unit, None, field=field) if column.unit else column.values

    def _checked(self, given: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        count = given["dK"].size
        if not count:
            raise fcgl.ModelError("`dK` is empty", "dK", hint="give the measured points")
        points = {}
        for field, values in given.items():
            if (values.ndim or field == "rate") and values.size != count:
                message = f"`dK` has {count:,} values, but `{field}` has {values.size:,}"
                raise fcgl.ModelError(message, field, hint="give one for each point")
            points[field] = np.broadcast_to(values, count)
            faulty = points[field] >= 1 if field == "R" else points[field] <= 0
            for row in np.flatnonzero(faulty)[:1]:
                place = f"{self._place(row)}: " * values.ndim
                message = f"{place}`{field}` must be {'below 1' if field == 'R' else 'above 0'}"
                raise fcgl.ModelError(message, field, "file", hint="mend or remove that point")
        for row in np.flatnonzero(points["rate"] > _FASTEST)[:1]:
            message = f"{self._place(row)}: the rate is {points['rate'][row]:.3g} m in one cycle"
            raise fcgl.ModelError(message, "rate", "file", hint="check its column and its unit")
        if self.compression is None and np.any(points["R"] < 0):
            raise fcgl.ModelError(
                "R is below 0, where `dK` may or may not include the compression",
                "R",
                "file",
                hint='set `compression = "ignore"` if it is Kmax, as in ASTM E647, '
                'or "full" if it is Kmax − Kmin',
            )
        return points
