"""A law given as measured points."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Literal

import numpy as np

import fcgl
from fcgl import Number
from fcgl_plugins._columns import not_a_range, not_per_cycle
from fcgl_plugins.laws._rate_file import Curves, read_curves
from fcgl_plugins.laws._rate_grid import RateGrid, Reading
from fcgl_plugins.laws.paris import RangeLaw

_K = "MPa*m^0.5"
_R_MARGIN = 1e-6
# A smaller share of the growth cannot be told from the error of summing it.
_NOTICED_SHARE = 0.02
_OFF_TABLE = {
    "below": "ΔK falls below the table, whose first segment was extended with no threshold, so "
    'the life may be too short; `below = "zero"` stops growth there',
    "above": "ΔK rises above the table, whose last segment was extended; real curves steepen, so "
    'the life may be too long; `above = "fracture"` ends the run there',
    "low_R": "R falls below the table's lowest, whose curve was used; the life may be too short",
    "high_R": "R rises above the table's highest, whose curve was used; the life may be too long",
}


@fcgl.model(
    source="",
    validity="the ΔK and R that the table covers; it warns beyond them",
    equation=[
        r"\ln \frac{da}{dN} = \ln r_i + \frac{\ln(\Delta K/\Delta K_i)}{\ln(\Delta "
        r"K_{i+1}/\Delta K_i)} \ln\frac{r_{i+1}}{r_i} \quad \text{between the points } (\Delta "
        r"K_i, r_i) \text{ of a curve}",
        r"x_i(R) = x_i(R_j)^{1 - w} x_i(R_{j+1})^w \quad \text{for } x = \Delta K \text{ and } "
        r"x = r",
        r"w = \frac{\ln(1 - R) - \ln(1 - R_j)}{\ln(1 - R_{j+1}) - \ln(1 - R_j)} \quad "
        r"\text{between the curves } j \text{ and } j + 1",
    ],
)
class Table(RangeLaw):
    """Rates interpolated in log ΔK, log rate and log(1 − R).

    One curve is `dK` and `rate`; without `R` it serves at every R. Several are `R` with `rate`
    and `dK_at_R`, or with `dK` and `rate_at_R`. A `file` holds the columns dK and rate, or a grid:
    R along the first row, the rate down the first column, and ΔK in the cells.

    Off the table the end segments are extended, and the curve of the nearest R is used. Each of
    these gives a warning.
    """

    dK: np.ndarray | None = fcgl.parameter(_K, default=None, above=0, doc="Rising ranges.")
    rate_: np.ndarray | None = fcgl.parameter("m/cycle", default=None, above=0, doc="Rates.")
    R: np.ndarray | float | None = fcgl.parameter(
        default=None, below=1, doc="The stress ratio of each curve."
    )
    dK_at_R: tuple[np.ndarray, ...] | None = fcgl.parameter(
        _K, default=None, above=0, doc="For each R, the ranges that give `rate`."
    )
    rate_at_R: tuple[np.ndarray, ...] | None = fcgl.parameter(
        "m/cycle", default=None, above=0, doc="For each R, the rates at `dK`."
    )
    file: fcgl.DataFile | None = fcgl.parameter(default=None, doc="In place of the lists.")
    sheet: str | None = fcgl.parameter(default=None, doc="The sheet of a workbook.")
    K_ref: float | None = fcgl.parameter(
        _K, default=None, above=0, doc="The unit of ΔK in the file, if its header has none."
    )
    rate_ref: float | None = fcgl.parameter(
        "m/cycle", default=None, above=0, doc="The same for the rate."
    )
    below: Literal["extend", "zero"] = fcgl.parameter(
        default="extend", doc='"zero" makes the first point a threshold.'
    )
    above: Literal["extend", "fracture"] = fcgl.parameter(
        default="extend", doc='"fracture" ends the run at the last point.'
    )

    def validate(self) -> None:
        if self._grid.R[0] < 0 and self.compression == "ignore":
            raise fcgl.ModelError(
                "the table has a curve for R < 0, but compression is cut off",
                "R",
                "file",
                hint='set `compression = "full"`, with the full range Kmax − Kmin as its ΔK',
            )

    def input_cautions(self) -> Iterator[fcgl.Caution]:
        if self.file:
            table = self.file.table(self.sheet)
            for number in range(1, len(table.names) + 1):
                yield from not_a_range(table.column(number), "file")
                yield from not_per_cycle(table.column(number), "file")

    @cached_property
    def _curves(self) -> Curves:
        lists = {
            "dK": self.dK,
            "rate": self.rate_,
            "dK_at_R": self.dK_at_R,
            "rate_at_R": self.rate_at_R,
        }
        given = [name for name, value in lists.items() if value is not None]
        R = None if self.R is None else np.atleast_1d(self.R)
        if self.file is not None and not given:
            return read_curves(self.file, self.sheet, R, self.K_ref, self.rate_ref)
        for_file = (self.file, self.sheet, self.K_ref, self.rate_ref)
        pairs = (["dK", "rate"], ["rate", "dK_at_R"], ["dK", "rate_at_R"])
        if given not in pairs or any(value is not None for value in for_file):
            raise fcgl.ModelError(
                "a table takes `dK` and `rate`, `dK_at_R` and `rate`, `dK` and `rate_at_R`, "
                "or a `file`",
                *given,
                hint="`sheet`, `K_ref` and `rate_ref` go only with a file",
            )
        return Curves(R, _rows(self.dK, self.dK_at_R), _rows(self.rate_, self.rate_at_R))

    @cached_property
    def _grid(self) -> RateGrid:
        R, ranges, rates = self._curves
        R = np.zeros(1) if R is None else R
        fields = ("file",) if self.file else ("dK", "rate", "dK_at_R", "rate_at_R")
        lengths = {len(row) for row in (*ranges, *rates)}
        if not ranges or not rates or len(lengths) > 1 or min(lengths) < 2:
            message = "each curve needs as many rates as ranges, and at least two"
            raise fcgl.ModelError(message, *fields)
        dK, rate = np.broadcast_arrays(np.array(ranges), np.array(rates))
        if len(R) != len(dK) or len(np.unique(R)) < len(R) or R.max() >= 1:
            message = f"`R` needs a different value below 1 for each curve; there are {len(dK)}"
            raise fcgl.ModelError(message, "R", *fields)
        valid = (dK > 0) & (rate > 0)
        valid[:, 1:] &= (np.diff(dK) > 0) & (np.diff(rate) >= 0)
        if not valid.all():
            curve, point = np.argwhere(~valid)[0] + 1
            raise fcgl.ModelError(
                f"point {point} of curve {curve} is out of order, or not above zero",
                *fields,
                hint="ΔK must rise, and the rate must not fall; smooth scattered data first",
            )
        order = np.argsort(R)
        return RateGrid(R[order], dK[order], rate[order])

    def _read(self, tip: fcgl.Tip) -> Reading:
        return self._grid.read(self.clipped(tip).dK, tip.Kmax)

    def rate(self, tip: fcgl.Tip) -> Number:
        reading = self._read(tip)
        return np.where(reading.below, 0.0, reading.rate) if self.below == "zero" else reading.rate

    def fails(self, tip: fcgl.Tip) -> Number | None:
        if self.above == "extend":
            return None
        return self._read(tip).above

    def _off_table(self, tip: fcgl.Tip, reading: Reading) -> dict[str, Number]:
        cycle = self.clipped(tip)
        sides = {}
        if self.below == "extend":
            sides["below"] = reading.below
        if self.above == "extend":
            sides["above"] = reading.above
        if self._curves.R is not None:
            sides["low_R"] = cycle.Kmin < (self._grid.R[0] - _R_MARGIN) * cycle.Kmax
            sides["high_R"] = cycle.Kmin > (self._grid.R[-1] + _R_MARGIN) * cycle.Kmax
        return {side: np.logical_and(off, cycle.dK > 0) for side, off in sides.items()}

    def tallies(self, tip: fcgl.Tip, growth: Number) -> Mapping[str, Number]:
        # K need not be least at the start and greatest at the end, so the way between counts too.
        reading = self._read(tip)
        sides = self._off_table(tip, reading)
        # Not `growth`, which is zero where the threshold of the nearest R holds a cycle back.
        relative = reading.rate / tip.a
        return {f"table_{side}": np.where(off, relative, 0.0) for side, off in sides.items()}

    def cautions(self, outcome: fcgl.Outcome) -> Sequence[str]:
        if not outcome.start.cyclic:
            return []
        start, end = (self._off_table(tip, self._read(tip)) for tip in (outcome.start, outcome.end))
        noticed = _NOTICED_SHARE * math.log(outcome.end.a / outcome.start.a)
        return [
            fcgl.Caution(_OFF_TABLE[side], code="outside-table")
            for side in start
            if np.any(start[side] | end[side]) or outcome.totals.get(f"table_{side}", 0) > noticed
        ]


def _rows(shared: np.ndarray | None, each: Sequence[np.ndarray] | None) -> list[np.ndarray]:
    return list(each or ()) if shared is None else [shared]
