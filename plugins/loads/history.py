"""A record of levels, which fcgl counts into cycles."""

from collections.abc import Iterator
from functools import cached_property
from typing import Literal

import numpy as np

import fcgl
from fcgl_plugins._quantities import named_by, other_quantity
from fcgl_plugins.loads import _clock
from fcgl_plugins.loads._recorded import Recorded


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
        yield from self._not_a_record(levels)
        if isinstance(self.time, str | int):
            column = self._table("time").column(self.time, field="time")
            seconds = _clock.in_seconds(column, self.time_scale)
            yield from _clock.doubts_of_unit(column, seconds, self.time_scale is not None)
        elif self.time is None and self.frequency is not None and not self._takes_own_times:
            yield from self._unused_times(levels)

    def _not_a_record(self, levels: fcgl.Column) -> Iterator[fcgl.Caution]:
        named, table = set(named_by(levels.name)), self._table("file")
        others: tuple[str, ...] = ("times",)
        # Instruments head a signal against time `Amplitude`. A true one is never negative.
        is_timed = self.time is not None or any(map(_clock.could_hold_times, table.names))
        is_signal = levels.name.casefold() == "amplitude" and is_timed
        if levels.values.min() >= 0 and not is_signal:
            others += ("ranges", "amplitudes", "standard deviations")
        # A column of both, such as `peak/valley`, is a record. So is a `peak stress` at a notch.
        if not {"maxima", "minima"} <= named:
            others += ("maxima", "minima")
        in_table = {each for name in table.names for each in named_by(name)}
        if {"peaks", "valleys"} <= in_table and not {"peaks", "valleys"} <= named:
            others += ("peaks", "valleys")
        remedy = (
            "give counted cycles to a `spectrum` as columns `max` and `min`, or else choose the "
            "`column` of the load itself"
        )
        taken = "the load at one moment after another"
        return other_quantity(levels, taken, others, remedy, "file", "column")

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
