"""A geometry factor from a table."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

import fcgl
from fcgl_plugins._columns import not_a_size
from fcgl_plugins._quantities import other_quantity
from fcgl_plugins.geometries import _sketch as draw

_MOST_ROWS = 100_000
_FILE_FIELDS = ("sheet", "size_column", "Y_column", "size_unit")


@fcgl.model(
    source="",
    validity="the sizes from the table's first to its last",
    equation=r"K = Y(a) \, S \sqrt{\pi a}",
    sketch=draw.ANY_SHAPE,
)
class Tabulated(fcgl.Geometry):
    """Your own table of the geometry factor, with Y linear between rows.

    Give the lists `sizes` and `Y`, or a `file`. A file's columns need no naming if they are
    headed a and Y, or if there are only two, with the sizes first.
    """

    sizes_: np.ndarray | None = fcgl.parameter(
        "mm", default=None, at_least=0, doc="The crack sizes, rising."
    )
    Y: np.ndarray | None = fcgl.parameter(default=None, above=0, doc="The factor at each size.")
    file: fcgl.DataFile | None = fcgl.parameter(default=None, doc="A table that holds both.")
    sheet: str | None = fcgl.parameter(default=None, doc="The sheet of a workbook.")
    size_column: str | int | None = fcgl.parameter(
        default=None, doc="The column of sizes, by its header or its number from 1."
    )
    Y_column: str | int | None = fcgl.parameter(default=None, doc="The column of factors.")
    size_unit: float | None = fcgl.parameter(
        "mm", default=None, above=0, doc="What 1 means in a column of sizes that names no unit."
    )

    def validate(self) -> None:
        sizes, factors = self._rows
        fields = ("file",) if self.file else ("sizes", "Y")
        if len(sizes) != len(factors):
            message = f"there are {len(sizes):,} sizes for {len(factors):,} values of Y"
            raise fcgl.ModelError(message, *fields)
        if len(sizes) < 2:
            hint = "for a constant factor, use `custom { Y = … }`"
            raise fcgl.ModelError("the table needs at least two rows", *fields, hint=hint)
        if len(sizes) > _MOST_ROWS:
            message = f"the table can have at most {_MOST_ROWS:,} rows, not {len(sizes):,}"
            raise fcgl.ModelError(message, *fields, hint="keep every tenth row, or fewer")
        for faulty, rule in (
            (sizes < 0, "a size cannot be negative"),
            (np.diff(sizes, prepend=-1) <= 0, "each size must be larger than the one before"),
            (factors <= 0, "Y must be above 0"),
        ):
            if faulty.any():
                row = int(faulty.argmax())
                place = self.file.table(self.sheet).place(row) if self.file else f"item {row + 1}"
                raise fcgl.ModelError(f"{place}: {rule}", *fields)

    def input_cautions(self) -> Iterator[fcgl.Caution]:
        if self.file:
            table = self.file.table(self.sheet)
            sizes, factors = self._columns(table)
            yield from not_a_size(table, sizes, self.size_unit, "file", "size_column", "size_unit")
            remedy = "divide K by S √(πa), and head the column `Y`"
            yield from other_quantity(
                factors, "the factor Y", ("stress intensities",), remedy, "file", "Y_column"
            )

    def unit_K(self, a: fcgl.Number, /) -> fcgl.Number:
        return np.interp(a, *self._rows) * np.sqrt(math.pi * a)

    def crack_range(self) -> tuple[fcgl.Number, fcgl.Number]:
        sizes = self._rows[0]
        return float(sizes[0]), float(sizes[-1])

    def kinks(self) -> Sequence[float]:
        return [float(size) for size in self._rows[0][1:-1]]

    @cached_property
    def _rows(self) -> tuple[np.ndarray, np.ndarray]:
        if self.file and self.sizes_ is None and self.Y is None:
            return self._read(self.file.table(self.sheet))
        if self.file or self.sizes_ is None or self.Y is None:
            message = "a tabulated geometry takes either `sizes` and `Y`, or a `file`"
            raise fcgl.ModelError(message, "sizes", "Y", "file")
        for field in _FILE_FIELDS:
            if getattr(self, field) is not None:
                raise fcgl.ModelError(f"`{field}` needs a `file`", field, hint="remove it")
        return self.sizes_, self.Y

    def _columns(self, table: fcgl.Table) -> tuple[fcgl.Column, fcgl.Column]:
        first, second = (1, 2) if len(table.names) == 2 else (None, None)
        size_key = (table.find("a") or first) if self.size_column is None else self.size_column
        Y_key = (table.find("Y") or second) if self.Y_column is None else self.Y_column
        return table.column(size_key, field="size_column"), table.column(Y_key, field="Y_column")

    def _read(self, table: fcgl.Table) -> tuple[np.ndarray, np.ndarray]:
        if self.size_unit is not None and np.ndim(self.size_unit):
            raise fcgl.ModelError("`size_unit` cannot vary between samples", "size_unit")
        sizes, factors = self._columns(table)
        if np.array_equal(sizes.values, factors.values):
            raise fcgl.ModelError(
                "the sizes and Y would come from the same column",
                "file",
                hint="set both `size_column` and `Y_column`",
            )
        if factors.unit:
            raise fcgl.ModelError(
                f"Y is a pure number, but its column is in {factors.unit}",
                "file",
                "Y_column",
                hint="choose another `Y_column`; a column of K must be divided by S √(πa)",
            )
        return sizes.in_si("mm", self.size_unit, field="size_unit"), factors.values
