"""What the loads that can come from a file share."""

from collections.abc import Iterator

import numpy as np

import fcgl
from fcgl_plugins._columns import table_for

# Kelvin values above this are temperatures, and lower ones may be changes of temperature.
_COLDEST = 200.0


@fcgl.model(source="")
class Recorded(fcgl.Load):
    """Base of the loads that can come from a file."""

    file: fcgl.DataFile | None = fcgl.parameter(
        default=None, doc="CSV, TSV, plain text, xlsx, npy or RPC III; relative to the .fcg file."
    )
    sheet: str | None = fcgl.parameter(default=None, doc="The sheet of a workbook.")
    repeat: int | None = fcgl.parameter(
        default=None,
        at_least=1,
        at_most=1e30,
        doc="How many passes. If left out: until a stop if outermost, and once if nested.",
    )
    reference_temperature: float | None = fcgl.parameter(
        "K", default=None, above=0, doc="For a file of temperatures: the one that gives no load."
    )

    def _table(self, field: str) -> fcgl.Table:
        return table_for(field, self.file, self.sheet)

    def _from_file(self, column: fcgl.Column) -> tuple[np.ndarray, str | None]:
        """The levels and their unit."""
        if self.reference_temperature is None:
            return column.values, column.unit
        if not column.is_like("K"):
            message = "`reference_temperature` needs a column that is headed degC, degF or K"
            raise fcgl.ModelError(message, "reference_temperature", "file")
        return column.in_si("K", None, field="file") - self.reference_temperature, "K"

    def validate(self) -> None:
        if self.reference_temperature is not None and self.file is None:
            hint = "subtract it from the levels, as in `[20, 70] degC - 20 degC`"
            message = "`reference_temperature` goes only with a `file`"
            raise fcgl.ModelError(message, "reference_temperature", hint=hint)

    def _zero_of_temperature(self, column: fcgl.Column) -> Iterator[fcgl.Caution]:
        if self.reference_temperature is not None or not column.is_like("K"):
            return
        if column.unit != "K" or column.values.min() > _COLDEST:
            yield fcgl.Caution(
                "the file holds temperatures, and the load is taken to be zero at 0 "
                f"{column.unit}. That sets the mean load, so the life may be several times too "
                "long or too short; give the temperature at which the part is free of load, as "
                "in `reference_temperature = 20 degC`",
                "scale",
                "file",
                code="temperature-zero",
            )
