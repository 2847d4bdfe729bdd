"""Tables as CSV, with each column's unit in its header."""

import csv
import io
import math
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from fcgl._base.diagnostics import printable
from fcgl._binding.display import Units
from fcgl._output.columns import Columns
from fcgl._plugin.model import Measure


def as_csv(columns: Columns, units: Units) -> bytes:
    header, body = [], []
    for name, column in columns.items():
        cells: Iterable[Any] = column
        if isinstance(column, Measure):
            unit = units.of(column._replace(si=None))
            name += f" [{unit.text}]" if unit.text else ""
            cells = unit.from_si(np.asarray(column.si)).tolist()
        header.append(_cell(name, units))
        body.append(map(partial(_cell, units=units), cells))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows(zip(*body, strict=True))
    # Excel reads UTF-8 only after a byte order mark, which some other readers take for text.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _cell(value: Any, units: Units) -> str:
    if isinstance(value, str):
        # A spreadsheet would run such text as a formula.
        guard = "'" if value.lstrip().startswith(("=", "+", "-", "@")) else ""
        return guard + printable(value)
    if isinstance(value, Measure):
        unit = units.of(value._replace(si=None))
        return "" if value.si is None else f"{unit.from_si(value.si):.12g} {unit.text}".strip()
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    return "" if value is None or math.isnan(value) else f"{value:.12g}"
