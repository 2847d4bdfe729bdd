"""Reads a table from a NumPy .npy file."""

import io
import math

import numpy as np
from numpy.lib import format as npy

from fcgl._base.diagnostics import ModelError
from fcgl._base.quiet import ignoring_warnings
from fcgl._tables.body import require_size
from fcgl._tables.headings import Heading, read_heading
from fcgl._tables.layout import MOST_COLUMNS
from fcgl._tables.table import BadCell, Table

_HINT = "save real numbers with numpy.save: one row for each sample, one column for each channel"


def read_array(name: str, content: bytes, labelled: bool) -> Table:
    array = _load(name, content)
    if array.ndim == 2 and len(array) == 1 and array.size > MOST_COLUMNS:
        array = array[0]
    if array.dtype.names and array.ndim == 1:
        headings = [read_heading(field) for field in array.dtype.names]
        columns = [array[field] for field in array.dtype.names]
    elif array.ndim == 1 or (array.ndim == 2 and array.shape[1] <= MOST_COLUMNS):
        columns = list(array.reshape(len(array), -1).T)
        headings = [Heading()] * len(columns)
    else:
        raise ModelError(f"{name} holds an array of shape {array.shape}", "file", hint=_HINT)
    require_size(name, len(array), len(columns))
    bad_cells = {
        index: BadCell(0, f"its type is {column.dtype}, not one real number a row", _HINT)
        for index, column in enumerate(columns)
        if column.dtype.kind not in "iuf" or column.ndim != 1
    }
    with np.errstate(all="ignore"):
        values = [
            np.full(len(array), np.nan) if index in bad_cells else column.astype(np.float64)
            for index, column in enumerate(columns)
        ]
    texts = [_as_text(column) for column in columns] if labelled else ()
    return Table(name, headings, values, bad_cells=bad_cells, texts=texts)


def _as_text(column: np.ndarray) -> list[str]:
    items = column.tolist()
    return [
        item.decode(errors="replace") if isinstance(item, bytes) else str(item) for item in items
    ]


def _load(name: str, content: bytes) -> np.ndarray:
    stream = io.BytesIO(content)
    try:
        with ignoring_warnings():
            old = npy.read_magic(stream) == (1, 0)
            shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(
                stream
            )
            # NumPy would reserve whatever the header claims.
            if not dtype.hasobject and 0 < math.prod(shape) * dtype.itemsize <= len(content):
                return np.asarray(np.load(io.BytesIO(content), allow_pickle=False))
        problem = "it holds Python objects" if dtype.hasobject else "it is empty or cut short"
    except Exception:  # The header is Python text, and its parser raises many kinds.
        problem = "it is damaged or cut short"
    raise ModelError(f"cannot read {name}: {problem}", "file", hint=_HINT)
