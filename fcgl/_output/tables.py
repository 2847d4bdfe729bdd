"""Finds the tables in the values of a result."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from fcgl._binding.display import Units
from fcgl._output.numbers import shown
from fcgl._output.records import AnalysisRecord, Failure, Record, RunRecord, ScenarioRecord
from fcgl._plugin.life import LIFE_COLUMNS
from fcgl._plugin.model import Measure


def life_record(result: Record) -> dict[str, Any]:
    """A result as one row of a table."""
    if isinstance(result, AnalysisRecord):
        values = result._findings.values.items()
        return result._inputs | {key: value for key, value in values if not table_rows(value)}
    tree = result._tree
    return {
        **result._inputs,
        **{f"final {key}" if key in result._inputs else key: tree[key] for key in LIFE_COLUMNS},
    }


def of_kind(results: RunRecord, kind: str) -> dict[str, Any]:
    """The record or the `Failure` of each scenario, or of each analysis, in file order."""
    found = {**results, **results._failed}
    names = dict.fromkeys((*results._origin.names, *found))
    return {name: found[name] for name in names if name in found and found[name].kind == kind}


def failed_record() -> dict[str, Any]:
    """The row of a scenario that gave no answer."""
    return dict.fromkeys(LIFE_COLUMNS) | {"status": "failed"}


def life_cells(results: RunRecord) -> list[list[str]]:
    """The scenarios as a table of text with its header first, if there are any."""
    rows = []
    for name, result in of_kind(results, "scenario").items():
        if isinstance(result, Failure):
            rows.append([name, *(shown(cell, Units()) for cell in failed_record().values())])
        else:
            tree = result._tree
            rows.append([name, *(shown(tree[key], result._units) for key in LIFE_COLUMNS)])
    return [["scenario", *LIFE_COLUMNS], *rows] if rows else []


def table_rows(
    value: Any, of_life: Callable[[Record], dict[str, Any]] = life_record
) -> list[dict[str, Any]]:
    """The value's rows, if it is a table in any shape; otherwise none."""
    if isinstance(value, Mapping) and value:
        if all(isinstance(part, Mapping) for part in value.values()):
            return [{"": key, **part} for key, part in value.items()]
        columns = [_items(part) for part in value.values()]
        if len({len(column) for column in columns}) == 1:
            return [dict(zip(value, row, strict=True)) for row in zip(*columns, strict=True)]
    if type(value) in (list, tuple) and all(isinstance(row, Mapping | Record) for row in value):
        rows = [of_life(row) if isinstance(row, Record) else dict(row) for row in value]
        # If `crack` is an input of any run, the last size of every run is the `final crack`.
        inputs = {key for row in value if isinstance(row, Record) for key in row._inputs}
        for run, row in zip(value, rows, strict=True):
            for key in LIFE_COLUMNS if isinstance(run, ScenarioRecord) else ():
                if key in inputs and key not in run._inputs and key in row:
                    row[f"final {key}"] = row.pop(key)
        return rows
    return []


def _items(value: Any) -> list[Any]:
    if isinstance(value, Measure):
        return [value._replace(si=si) for si in value.si] if np.ndim(value.si) else []
    return list(value) if isinstance(value, list | tuple | np.ndarray) else []


def is_numeric(column: Iterable[str]) -> bool:
    return any(cell.lstrip("-")[:1].isdigit() for cell in column)


def cells(value: Any, units: Units, most: int) -> list[list[str]]:
    """A table as text, with its header first, and a last row that counts those past `most`."""
    rows = table_rows(value)
    header = list(dict.fromkeys(key for row in rows for key in row))
    body = [[shown(row.get(key), units) for key in header] for row in rows[:most]]
    if len(rows) > most:
        body.append([f"… {len(rows) - most:,} more in --csv", *[""] * (len(header) - 1)])
    return [header, *body] if rows else []
