"""A table of cycles that are already counted."""

import re
from collections.abc import Iterator

import numpy as np

import fcgl
from fcgl_plugins._columns import column_passed_over, columns_headed, numbers_rows, span_of
from fcgl_plugins._quantities import named_by, other_quantity
from fcgl_plugins.loads._recorded import Recorded

_COUNT_HEADERS = ("count", "counts", "cycles", "n", "occurrences", "repeats")
# These may as well head the numbers of the rows.
_ROW_HEADERS = ("cycles", "n")
_COUNT_WORDS = r"count|cycles|occurr|repe[at]"
_DWELL_HEADERS = r"(t|peak)?(dwell|hold|soak)(ing)?(time|period|duration)?((at)?(max|peak))?"
_NOT_LEVELS = ("ranges", "amplitudes", "means", "stress ratios")

_Levels = np.ndarray | str | int | None


@fcgl.model(source="")
class Spectrum(Recorded):
    """A table of cycles that are already counted, applied in the order of its rows."""

    max: _Levels = fcgl.parameter(
        "level", default=None, doc='The column of peaks ("max" if left out), or a list of them.'
    )
    min: _Levels = fcgl.parameter(
        "level", default=None, doc='The column of valleys ("min" if left out), or a list of them.'
    )
    count: _Levels | bool = fcgl.parameter(
        default=None,
        doc='The column of counts ("count" if left out), a list, or false for one cycle a row.',
    )

    def pattern(self) -> fcgl.Repeat:
        (high, unit), (low, other) = (self._from_file(self._column(f)) for f in ("max", "min"))
        if unit and other and unit != other:
            message = f"the peaks are in {unit}, but the valleys are in {other}"
            raise fcgl.ModelError(message, "file", hint="save both columns in one unit")
        column = self._count_column()
        counts = column.values if column else np.ones(len(high))
        if not len(high) == len(low) == len(counts):
            message = "`max`, `min` and `count` must have the same length"
            raise fcgl.ModelError(message, "max", "min", "count")
        for faulty, why in (
            (high < low, "max is below min"),
            (counts < 0, "the count is negative"),
        ):
            for row in np.flatnonzero(faulty)[:1]:
                place = self._table("file").place(int(row)) if self.file else f"item {row + 1}"
                message, hint = f"{place}: {why}", "check which column is which"
                raise fcgl.ModelError(message, "max", "min", "count", "file", hint=hint)
        kept = counts > 0
        if not kept.any():
            raise fcgl.ModelError("this spectrum holds no cycle", "count", "file")
        cycles = fcgl.Cycles(high[kept], low[kept], counts[kept], unit=unit or other)
        return fcgl.Repeat([cycles], self.repeat)

    def input_cautions(self) -> Iterator[fcgl.Caution]:
        if self.file is None:
            return
        yield from self._zero_of_temperature(self._column("min"))
        table = self._table("file")
        yield from column_passed_over(
            table,
            "frequency",
            self.frequency,
            "give each frequency its own `spectrum` in a `sequence`",
        )
        yield from self._unread_dwells(table)
        yield from self._not_levels()
        counts = self._count_column()
        if counts:
            remedy = "give each row its own cycles, by taking the differences between rows"
            yield from other_quantity(
                counts, "the cycles of each row", ("cumulative counts",), remedy, "count", "file"
            )
        if counts and counts.unit not in (None, "cycle", "cycles"):
            yield fcgl.Caution(
                f"the column `{counts.name}` is in {counts.unit}, but its bare numbers are taken "
                "as counts of cycles, so the number of passes and the life may be off by any "
                "factor; save the cycles of one pass in that column, with no unit",
                "count",
                "file",
                code="unit-conflict",
            )

    def _not_levels(self) -> Iterator[fcgl.Caution]:
        high, low = self._column("max"), self._column("min")
        # From a valley of zero the range is the peak, and R is zero too.
        others = _NOT_LEVELS if low.values.any() else ("amplitudes", "means")
        remedy = "work out columns `max` and `min`: mean ± range/2, or min = R × max"
        for field, column, own in (("max", high, "maxima"), ("min", low, "minima")):
            is_formula = re.search(r"[+−]| - |-(amp|alt)|plus|minus", column.name.casefold())
            if not (is_formula or own in named_by(column.name)):
                yield from other_quantity(
                    column, f"each cycle's {field}", others, remedy, field, "file"
                )

    def _unread_dwells(self, table: fcgl.Table) -> Iterator[fcgl.Caution]:
        """With no frequency there is no life in time, and no law that reads time can run."""
        for name, seconds in columns_headed(table, _DWELL_HEADERS, "s"):
            if self.frequency is not None and seconds.any():
                yield fcgl.Caution(
                    f"the file's column `{name}` holds {span_of(seconds, 's')}, but a `spectrum` "
                    "has no dwell. The life in time is too short, and under a law that reads time "
                    "the cycles may be far too many; give each such row as a `constant` with its "
                    "`dwell`, in a `sequence`",
                    "file",
                    code="unread-input",
                )

    def _column(self, field: str) -> fcgl.Column:
        key = getattr(self, field)
        if isinstance(key, np.ndarray):
            if self.file:
                message = f"with a `file`, `{field}` names one of its columns"
                raise fcgl.ModelError(message, field, "file")
            return fcgl.Column(key, None, field)
        if key is None and self.file is None:
            raise fcgl.ModelError("a spectrum takes a `file`, or the lists `max` and `min`")
        table = self._table(field)
        if key is None:
            key = table.find(field, f"{field}imum") or field
        return table.column(key, field=field)

    def _count_column(self) -> fcgl.Column | None:
        """None for one cycle a row."""
        if self.count is not None and not isinstance(self.count, bool):
            return self._column("count")
        if self.count is False or self.file is None:
            return None
        table = self._table("file")
        if table.find("count"):
            return table.column("count", field="count")
        # Counts that are passed over would give a wrong life, so any column that could hold
        # them must be accounted for.
        spare = [number for number in range(1, len(table.names) + 1) if self._could_count(number)]
        named = [number for number in spare if table.names[number - 1].lower() in _COUNT_HEADERS]
        if len(named) == 1:
            column = table.column(named[0], field="count")
            if not (column.name.lower() in _ROW_HEADERS and numbers_rows(column.values)):
                return column
        if spare:
            raise fcgl.ModelError(
                f"column {spare[0]} of the file, `{table.names[spare[0] - 1]}`, may hold counts",
                "file",
                hint=f"set `count = {spare[0]}` if it does, or `count = false` for one cycle a row",
            )
        return None

    def _could_count(self, number: int) -> bool:
        table = self._table("file")
        name = table.names[number - 1].lower()
        if name in _COUNT_HEADERS:
            return True
        hints_at_counts = bool(re.search(_COUNT_WORDS, name))
        try:
            values = table.column(number, used=False).values
        except fcgl.ModelError:
            return hints_at_counts
        if any(np.array_equal(values, self._column(field).values) for field in ("max", "min")):
            return False
        return hints_at_counts or not (numbers_rows(values) or np.any(values < 0))
