"""Loads that were measured: a record of levels, and a table of counted cycles."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Literal

import numpy as np

import fcgl
from fcgl_plugins._columns import column_passed_over, table_for
from fcgl_plugins.loads import _clock

_COUNT_HEADERS = ("count", "counts", "cycles", "n", "occurrences", "repeats")
# These may as well head the numbers of the rows.
_ROW_HEADERS = ("cycles", "n")
_COUNT_WORDS = r"count|cycles|occurr|repe[at]"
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


@fcgl.model(source="Rainflow counting as in ASTM E1049")
class History(Recorded):
    """A record of the load, which is counted into cycles without binning.

    A record that repeats is counted as a closed loop, so every cycle is whole; with repeat = 1
    the residue gives half cycles. The cycles apply in the order of their peaks.
    """

    values: np.ndarray | None = fcgl.parameter(
        "level", default=None, doc="The record, unless it comes from a `file`."
    )
    column: str | int | None = fcgl.parameter(
        default=None, doc="The file's column, by its header or its number from 1."
    )
    time: np.ndarray | str | int | None = fcgl.parameter(
        "s", default=None, doc="The time of each sample, or the column that holds it."
    )
    time_scale: float | None = fcgl.parameter(
        "s", default=None, above=0, doc="The unit of a time column that names none; else seconds."
    )
    counting: Literal["rainflow", "rise"] = fcgl.parameter(
        default="rainflow", doc='"rise" takes each valley-to-peak as it comes.'
    )
    gate: fcgl.Measure | None = fcgl.parameter(
        default=None,
        at_least=0,
        doc="A cycle with a smaller range, after scaling, takes its time but does no damage.",
    )
    clip_min: fcgl.Measure | None = fcgl.parameter(
        default=None, doc="Lower levels, after scaling, are raised to this."
    )
    clip_max: fcgl.Measure | None = fcgl.parameter(
        default=None, doc="Higher levels, after scaling, are cut to this."
    )

    def validate(self) -> None:
        super().validate()
        if (self.values is None) == (self.file is None):
            message = "a history takes either `values` or a `file`"
            hint = "to change from one to the other, write a new `history { … }`"
            raise fcgl.ModelError(message, "values", "file", hint=hint if self.file else None)
        if self.column is not None:
            self._table("column")
        if self.time is not None and self.frequency is not None:
            message = "`time` gives every cycle its duration, so `frequency` cannot apply"
            raise fcgl.ModelError(message, "time", "frequency", hint="remove one of them")
        if self.time_scale is not None and not isinstance(self.time, str | int):
            raise fcgl.ModelError("`time_scale` needs a `time` column", "time_scale")
        if self.clip_min and self.clip_max and np.any(self.clip_min.si >= self.clip_max.si):
            raise fcgl.ModelError("`clip_min` must be below `clip_max`", "clip_min", "clip_max")

    def pattern(self) -> fcgl.Signal:
        values, unit = self.values, None
        if values is None:
            values, unit = self._from_file(self._levels(self._table("file")))
        clip = self.clip_min, self.clip_max
        times = self._times(len(values))
        return fcgl.Signal(values, times, self.repeat, self.counting, self.gate, clip, unit)

    def input_cautions(self) -> Iterator[fcgl.Caution]:
        if self.file is None:
            return
        levels = self._levels(self._table("file"))
        yield from self._zero_of_temperature(levels)
        if isinstance(self.time, str | int):
            column = self._table("time").column(self.time, field="time")
            seconds = _clock.in_seconds(column, self.time_scale)
            yield from _clock.doubts_of_unit(column, seconds, self.time_scale is not None)
        elif self.time is None and self.frequency is not None and not self._takes_own_times:
            yield from self._unused_times(levels)

    @cached_property
    def _takes_own_times(self) -> bool:
        """Those of the file's format. `pattern` asks first, before a frequency is inherited."""
        is_untimed = self.time is None and self.frequency is None
        return bool(is_untimed and self.file and self._table("file").times is not None)

    def _unused_times(self, levels: fcgl.Column) -> Iterator[fcgl.Caution]:
        assert self.frequency is not None
        for seconds, about, remedy in self._clocks(levels):
            if (recorded := _clock.other_frequency(levels.values, seconds, self.frequency)) is None:
                return
            given = float(np.median(self.frequency))
            ratio, way = (
                (given / recorded, "short") if given > recorded else (recorded / given, "long")
            )
            figure = f"{ratio:,.0f}" if ratio >= 10 else f"{ratio:.1f}"
            yield fcgl.Caution(
                f"{about} gives the cycles a mean frequency of {recorded:.3g} Hz, but it is passed "
                f"over for the `frequency` of {given:.3g} Hz. The life in time may be {figure} "
                f"times too {way}, and a law that reads the frequency is off too; {remedy}",
                "frequency",
                "file",
                code="unread-input",
            )
            return

    def _clocks(self, levels: fcgl.Column) -> Iterator[tuple[np.ndarray, str, str]]:
        """Times that the file holds, in seconds, with what they are and how to use them."""
        table = self._table("file")
        if table.times is not None:
            yield table.times, "the time step in the file's header", "leave `frequency` out"
        for number, name in enumerate(table.names, 1):
            if not (number == 1 or _clock.could_hold_times(name)):
                continue
            try:
                column = table.column(number, used=False)
                seconds = _clock.in_seconds(column, None)
            except fcgl.ModelError:
                continue
            is_time = column.unit or _clock.could_hold_times(name)
            rises = seconds[-1] > seconds[0] and np.all(seconds[1:] >= seconds[:-1])
            if is_time and rises and column.values is not levels.values:
                remedy = f"give the history `time = {number}` and no `frequency` of its own"
                yield seconds, f"the file's time column `{name}`", remedy

    def _levels(self, table: fcgl.Table) -> fcgl.Column:
        if self.column is not None or len(table.names) != 2:
            return table.column(self.column)
        clock = self.time if isinstance(self.time, str | int) else table.find("time", "t")
        if clock is None:
            return table.column()
        name = table.column(clock, field="time", used=False).name
        is_second = clock == 2 or (isinstance(clock, str) and table.names[1] == name)
        return table.column(1 if is_second else 2)

    def _times(self, length: int) -> np.ndarray | None:
        if self.time is None:
            return self._table("file").times if self._takes_own_times else None
        listed = isinstance(self.time, np.ndarray)
        times = self.time if isinstance(self.time, np.ndarray) else self._seconds(self.time)
        if len(times) != length:
            message = f"there are {len(times):,} times for {length:,} values"
            raise fcgl.ModelError(message, "time", hint="give each value its time")
        for row in np.flatnonzero(np.diff(times) <= 0)[:1] + 1:
            place = f"item {row + 1}" if listed else self._table("time").place(int(row))
            message = f"{place}: the time must rise from each sample to the next"
            raise fcgl.ModelError(message, "time", hint="check that this is the time column")
        return times

    def _seconds(self, key: str | int) -> np.ndarray:
        return _clock.in_seconds(self._table("time").column(key, field="time"), self.time_scale)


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
        counts = self._count_column()
        if counts and counts.unit not in (None, "cycle", "cycles"):
            yield fcgl.Caution(
                f"the column `{counts.name}` is in {counts.unit}, but its bare numbers are taken "
                "as counts of cycles, so the number of passes and the life may be off by any "
                "factor; save the cycles of one pass in that column, with no unit",
                "count",
                "file",
                code="unit-conflict",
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
            if not (column.name.lower() in _ROW_HEADERS and _numbers_rows(column.values)):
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
        return hints_at_counts or not (_numbers_rows(values) or np.any(values < 0))


def _numbers_rows(values: np.ndarray) -> bool:
    return bool(len(values) > 2 and values[0] in (0, 1) and np.all(np.diff(values) == 1))
