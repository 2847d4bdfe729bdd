"""What a record's times say about their own unit, and about the frequency of its cycles."""

import re
from collections.abc import Iterator

import numpy as np

import fcgl

_HEADER = re.compile(
    r"(?<![a-z])(t|zeit|temps|epoch|sec(ond)?s?|ms|minutes?|h(ou)?rs?|days?|weeks?|years?)(?![a-z])"
    r"|time|elapsed|^([shd]|min)$"
)
# Unix time from 2000 to 2100 in seconds, and the finer units that it is also written in.
_UNIX_TIMES = 9.4e8, 4.2e9
_FINER = {"ms": 1e-3, "us": 1e-6, "ns": 1e-9}
_AS_WRITTEN = {"ms": "1 ms", "us": "1 us", "ns": "1e-9 s"}
# Over 3,000 years: no clock reads so many seconds.
_MOST_SECONDS = 1e11
# A spreadsheet's dates from 1990 to 2100, and the steps in seconds at which loggers sample.
_SERIAL_DATES = 32_874, 73_051
_LOGGER_STEPS = np.array([1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600])
_NOTICED_RATIO = 1.25
_FEW_TURNS = 10


def could_hold_times(header: str) -> bool:
    return bool(_HEADER.search(header.casefold()))


def _unix_unit(first: float) -> str | None:
    return next(
        (name for name, size in _FINER.items() if _UNIX_TIMES[0] < first * size < _UNIX_TIMES[1]),
        None,
    )


def in_seconds(column: fcgl.Column, time_scale: float | None) -> np.ndarray:
    """Bare numbers are seconds, unless they can only be Unix time in a finer unit."""
    default = _FINER.get(_unix_unit(column.values[0]) or "", 1.0)
    return column.in_si("s", time_scale, field="time_scale", default=default)


def doubts_of_unit(
    column: fcgl.Column, seconds: np.ndarray, is_given: bool
) -> Iterator[fcgl.Caution]:
    """`is_given` tells that the load has a `time_scale`."""
    first = float(column.values[0])
    opening = f"the times in the column `{column.name}`" if column.name else "the times"
    opening += f" start at {first:.15g}"
    unix, is_bare = _unix_unit(first), not (is_given or column.unit)
    if seconds[0] > _MOST_SECONDS:
        meant = f"`time_scale = {_AS_WRITTEN[unix]}`" if unix else "`time_scale` to their unit"
        message = (
            f"{opening}, which as read is {seconds[0] / 3.156e7:,.0f} years. They may be Unix time "
            "in a finer unit, and the life in time is then 1,000 times too long or more; set "
            f"{meant}, and leave any other unit out of the header"
        )
    elif unix and is_bare and not re.search(r"(?i)(?<![a-z])([mun]s|milli|micro)", column.name):
        message = (
            f"{opening} and have no unit, so they are taken as Unix time in {unix}, not as "
            f"seconds; set `time_scale = {_AS_WRITTEN[unix]}` to confirm it"
        )
    elif is_bare and seconds[0] == first and _are_serial_dates(column):
        message = (
            f"{opening} and are taken as seconds, but they look like a spreadsheet's dates. The "
            "life in time is then 86,400 times too short; set `time_scale = 1 day`, or `1 s`"
        )
    else:
        return
    yield fcgl.Caution(message, "time", code="time-unit")


def _are_serial_dates(column: fcgl.Column) -> bool:
    values = column.values
    if len(values) < 2 or not _SERIAL_DATES[0] < values[0] < _SERIAL_DATES[1]:
        return False
    # The median step passes over gaps, and the mean evens out the rounding of the dates.
    steps = 86_400 * np.diff(values[:1000])
    is_usual_step = np.isclose([[np.median(steps)], [steps.mean()]], _LOGGER_STEPS, rtol=3e-3).any()
    return bool(is_usual_step or re.search("date|datum", column.name.casefold()))


def other_frequency(levels: np.ndarray, seconds: np.ndarray, given: fcgl.Number) -> float | None:
    """The record's own number of cycles in a second, if it is far from the one that is `given`."""
    moves = levels[1:] != levels[:-1]
    rises = (levels[1:] > levels[:-1])[moves]
    if not len(rises):
        return None
    is_turn = rises[1:] != rises[:-1]
    turns, span = int(np.count_nonzero(is_turn)), float(seconds[-1] - seconds[0])
    found = [(turns + 1) / 2 / span]
    # A short record may start and end part of the way through a swing.
    if 0 < turns < _FEW_TURNS:
        moments = seconds[np.flatnonzero(moves)[1:][is_turn]]
        found.append(turns / 2 / span)
        if moments[-1] > moments[0]:
            found.append((turns - 1) / 2 / float(moments[-1] - moments[0]))
    slowest, fastest = min(found) / _NOTICED_RATIO, max(found) * _NOTICED_RATIO
    return found[0] if np.any((given < slowest) | (given > fastest)) else None
