"""Rate curves from a data file."""

import re
from typing import NamedTuple

import numpy as np

import fcgl

_K, _RATE = "MPa*m^0.5", "m/cycle"


class Curves(NamedTuple):
    """In SI. `dK` and `rate` have a row for each R, or one that all share."""

    R: np.ndarray | None
    dK: list[np.ndarray]
    rate: list[np.ndarray]


def read_curves(
    file: fcgl.DataFile,
    sheet: str | None,
    R: np.ndarray | None,
    K_ref: float | None,
    rate_ref: float | None,
) -> Curves:
    table = file.table(sheet)
    columns = [table.column(index + 1, field="file") for index in range(len(table.names))]
    if table.header_numbers is not None:
        if R is not None:
            raise fcgl.ModelError(f"{file.name} gives R in its first row; leave `R` out", "R")
        R = table.header_numbers
    elif len(columns) != 2:
        raise fcgl.ModelError(
            f"{file.name} has {len(columns)} columns and no row of stress ratios",
            "file",
            hint="give the two columns dK and rate, or a grid with R along its first row",
        )
    elif not _rate_comes_first(*columns):
        columns.reverse()
    rate, *ranges = columns
    return Curves(
        R,
        [column.in_si(_K, K_ref, field="K_ref") for column in ranges],
        [rate.in_si(_RATE, rate_ref, field="rate_ref")],
    )


def _rate_comes_first(first: fcgl.Column, second: fcgl.Column) -> bool:
    if first.unit or second.unit:
        return first.is_like(_RATE) or second.is_like(_K)
    if first.name or second.name:
        is_range = [
            bool(re.search(r"(?<![a-z])(d|delta)?k\b", c.name.lower())) for c in (first, second)
        ]
        if is_range[0] != is_range[1]:
            return is_range[1]
    # In the usual units a rate is far below 1 and a range is not.
    is_small = [column.values.max() < 0.1 for column in (first, second)]
    if is_small[0] == is_small[1]:
        message = "it is not clear which column is the rate"
        raise fcgl.ModelError(message, "file", hint="head the columns `dK` and `rate`")
    return bool(is_small[0])
