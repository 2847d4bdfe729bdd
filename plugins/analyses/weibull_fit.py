"""A three-parameter Weibull distribution for measured crack lengths or lives."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

import fcgl
from fcgl_plugins.analyses import _weibull
from fcgl_plugins.laws.ishihara import SOURCE

_MOST_VALUES = 1_000_000


@fcgl.model(
    source=f"{SOURCE}, Eq. 5",
    validity="a complete sample, with no run-outs",
    equation=r"F(x) = 1 - \exp\left(-\left(\frac{x - "
    r"\text{location}}{\text{scale}}\right)^{\text{shape}}\right)",
)
class WeibullFit(fcgl.Analysis):
    """Fits a three-parameter Weibull distribution to a sample.

    The location, from zero up to the smallest value, is the one that maximises the correlation on
    Weibull paper. Shape and scale come from the least-squares line there.

    The result holds `shape`, `scale`, `location`, `correlation` and `count`.
    """

    values: tuple[fcgl.Measure, ...] | None = fcgl.parameter(
        default=None, doc="The sample: positive numbers of any one dimension."
    )
    file: fcgl.DataFile | None = fcgl.parameter(default=None, doc="A table, in place of `values`.")
    column: str | int | None = fcgl.parameter(
        default=None, doc="The file's column, by header or by number from 1."
    )
    sheet: str | None = fcgl.parameter(default=None, doc="The sheet of a workbook.")
    unit: fcgl.Measure | None = fcgl.parameter(
        default=None, doc="The unit of a column whose header gives none, such as 1 mm."
    )

    def validate(self) -> None:
        if (self.values is None) == (self.file is None):
            raise fcgl.ModelError("give the sample as either `values` or `file`", "values", "file")
        for name in ("column", "sheet", "unit"):
            if self.file is None and getattr(self, name) is not None:
                raise fcgl.ModelError(f"`{name}` goes with `file`", name, hint="remove it")
        if self.unit and not self.unit.si > 0:
            raise fcgl.ModelError("`unit` must be above zero", "unit")
        field, sample = "file" if self.file else "values", self._sample.si
        if len(sample) > _MOST_VALUES:
            message = f"a sample can have at most {_MOST_VALUES:,} values, not {len(sample):,}"
            raise fcgl.ModelError(message, field, hint="fit a random part of it")
        if np.any(sample <= 0):
            at = int(np.argmax(sample <= 0))
            place = self.file.table(self.sheet).place(at) if self.file else f"item {at + 1}"
            raise fcgl.ModelError(f"every value must be above zero, but {place} is not", field)
        if not _weibull.can_fit(sample):
            message = f"three parameters need at least {_weibull.FEWEST_VALUES} different values"
            raise fcgl.ModelError(message, field)

    @cached_property
    def _sample(self) -> fcgl.Measure:
        if self.file is None:
            units = {value.unit for value in self.values or ()}
            if len(units) > 1:
                hint = "put the unit after the list, as in [0.2, 0.5] mm"
                raise fcgl.ModelError("`values` must share one unit", "values", hint=hint)
            return fcgl.Measure(np.array([v.si for v in self.values or ()]), "".join(units))
        column = self.file.table(self.sheet).column(self.column)
        if self.unit:
            unit, size = self.unit.unit, self.unit.si
        else:
            unit, size = column.unit or "", None if column.unit or column.unread_unit else 1.0
        return fcgl.Measure(column.in_si(unit or "cycle", size, field="unit"), unit)

    def run(self, progress: Callable[[float], None]) -> fcgl.Findings:
        sample, unit = self._sample
        fit = _weibull.Fit(sample, progress)
        values = {**fit.parameters(unit), "count": len(sample)}
        return fcgl.Findings(values, list(fit.warnings()), [fit.plot("value", unit)])
