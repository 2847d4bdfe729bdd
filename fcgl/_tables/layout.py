"""Finds the header, the units and the first row of data among a file's first rows.

Where a row could be either a header or damaged data, it is data, so that it is reported.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fcgl._base.diagnostics import ModelError
from fcgl._tables.headings import Heading, is_unit_cell, read_heading, read_unit
from fcgl._tables.numbers import NumberFormat, is_number

SAMPLE_ROWS = 1000
MOST_COLUMNS = 20_000

_FAILED_READING = re.compile(
    r"[-+]?(nan|inf|infinity|∞)|n/?a|n\.a\.|null|none|missing|err(or)?|over(load|flow|range)?|"
    r"invalid|true|false|[?*]+|#[a-z/0]+[!?]?|#+|=.*|[-+−<>~(]? ?[.,]?\d\S*( \S{1,4})?",
    re.I,
)
_QUANTITY = (
    r"stress|load|force|sigma|σ|strain|pressure|time|value|signal|level|cycle|count|max|min|"
    r"range|mean|amplitude|length|crack|rate|channel|spannung|kraft|last|zeit"
)
_GRID_CORNER = re.compile(r"(r|da ?/ ?dn|dadn|rate|dk|δk)(\W.*|_.*)?", re.I)


class Row(NamedTuple):
    """`number` is the one that an editor shows."""

    number: int
    cells: list[str]


class Layout(NamedTuple):
    """`start` indexes the first row of data; `numeric` lists the columns that hold numbers."""

    start: int
    width: int
    numeric: list[int]
    names: Sequence[str] = ()
    units: Sequence[str] = ()
    header_numbers: np.ndarray | None = None

    def headings(self) -> list[Heading]:
        return [read_heading(cell(self.names, i), cell(self.units, i)) for i in range(self.width)]


def cell(cells: Sequence[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def filled_width(cells: Sequence[str]) -> int:
    return next((index + 1 for index in reversed(range(len(cells))) if cells[index]), 0)


def body_shape(source: str, rows: Sequence[Row]) -> Layout:
    """The layout as far as the numbers show it: `start` is the first row that has them all."""
    patterns = [tuple(i for i, text in enumerate(row.cells) if is_number(text)) for row in rows]
    with_numbers = [pattern for pattern in patterns if pattern]
    if not with_numbers:
        hint = "write numbers without units or other signs, one row a line"
        last = f": row {rows[-1].number} has `{' '.join(rows[-1].cells)[:40]}`" if rows else ""
        raise ModelError(f"{source} holds no numbers{last}", "file", hint=hint)
    counts = Counter(with_numbers[len(with_numbers) // 3 :])
    usual = max(counts, key=lambda pattern: (counts[pattern], len(pattern)))
    start = next(i for i, pattern in enumerate(patterns) if set(usual) <= set(pattern))
    widths = Counter(filled_width(row.cells) for row in rows[start:])
    width = max(filled_width(rows[start].cells), widths.most_common(1)[0][0])
    if width > MOST_COLUMNS:
        message = f"{source} has more than {MOST_COLUMNS:,} columns"
        raise ModelError(message, "file", hint="write a record down a column, not along a row")
    return Layout(start, width, list(usual))


def find_layout(source: str, rows: Sequence[Row], shape: Layout) -> Layout:
    start, numeric = shape.start, shape.numeric
    above = [row.cells for row in rows[:start]]
    if (grid := _grid_numbers(above, shape)) is not None:
        return shape._replace(header_numbers=grid)
    # Numbers above a row of words: the words are among the data.
    start = next((i for i, cells in enumerate(above) if _is_mostly_data(cells, shape)), start)
    while start and _is_damaged_data(rows, start - 1, shape):
        start -= 1
    above = [cells for cells in above[:start] if not _is_rule(cells)]
    units: Sequence[str] = ()
    if above and _is_units(above[-1], above[-2] if len(above) > 1 else None, shape):
        units = above.pop()
    names = above[-1] if above and _is_header(above[-1], shape) else []
    if len(names) > 1 and len(names) <= numeric[-1]:
        raise ModelError(
            f"{source}: the header `{names[0][:40]}`, … has {len(names)} cells, but row "
            f"{rows[shape.start].number} has {shape.width}",
            "file",
            hint="name every column, or start a title with #; decimal commas need ; between cells",
        )
    width = min(max(shape.width, filled_width(names)), MOST_COLUMNS)
    return Layout(start, width, numeric, names, units)


def _is_rule(cells: Sequence[str]) -> bool:
    return all(re.fullmatch(r"[-=_+:]{3,}|", text) for text in cells)


def _is_header(cells: Sequence[str], shape: Layout) -> bool:
    """A lone cell over several columns is a title."""
    filled = [index for index, text in enumerate(cells) if text]
    if len(filled) == 1 and shape.width > 1:
        return filled == shape.numeric or (filled[0] > shape.numeric[0] and shape.width == 2)
    return len(filled) > 0


def _is_units(cells: Sequence[str], previous: Sequence[str] | None, shape: Layout) -> bool:
    written = [text for index in shape.numeric if (text := cell(cells, index))]
    if not written:
        return False
    if previous is None or not _is_header(previous, shape):
        return all(text[0] in "[(" for text in written)
    known = [text for text in written if is_unit_cell(text)]
    # `min`, `N` and `cycles` are also headers, which may stand under a title with commas.
    sure = [text for text in known if text.lower() not in ("min", "n", "cycle", "cycles", "k")]
    if len(known) == len(written):
        return bool(sure) or shape.width == 1 or any(map(_sounds_like_header, previous))
    unknown = [text for text in written if text not in known]
    return any(map(read_unit, sure)) and not any(re.match(_QUANTITY, t, re.I) for t in unknown)


def _is_mostly_data(cells: Sequence[str], shape: Layout) -> bool:
    filled = [text for text in cells if text]
    return all(map(is_number, filled)) and 2 * len(filled) >= len(shape.numeric)


def _is_damaged_data(rows: Sequence[Row], index: int, shape: Layout) -> bool:
    cells = rows[index].cells
    previous = rows[index - 1].cells if index else None
    written = [text for column in shape.numeric if (text := cell(cells, column))]
    if _is_units(cells, previous, shape) and any(map(read_unit, written)):
        return False
    if any(map(is_number, written)):
        return True
    if written and all(map(_FAILED_READING.fullmatch, written)):
        return True
    if previous is None or _is_rule(cells) or not _is_header(previous, shape):
        return previous is None and shape.width > 1 and not written and _is_label(rows, shape)
    if _is_units(cells, previous, shape):
        return False
    if not written or not _is_header(cells, shape):
        return all(cell(previous, column) for column in shape.numeric)
    if any(map(_sounds_like_header, cells)):
        return False
    heads = [read_heading(cell(previous, column)) for column in shape.numeric]
    if all(each.unit or re.fullmatch(_QUANTITY, each.name, re.I) for each in heads):
        return True
    adjacent = rows[index - 1].number + 1 == rows[index].number
    return adjacent and shape.width == 1 and " " not in previous[0]


def _is_label(rows: Sequence[Row], shape: Layout) -> bool:
    """Whether the first row has the text cells of a row of data, with its numbers missing."""
    first, full = (re.sub(r"\d", "0", rows[index].cells[0]) for index in (0, shape.start))
    return first == full and "0" in first


def _sounds_like_header(text: str) -> bool:
    heading = read_heading(text)
    return bool(heading.unit or heading.unread_unit or re.search(_QUANTITY, text, re.I))


def _grid_numbers(above: Sequence[Sequence[str]], shape: Layout) -> np.ndarray | None:
    if not above or shape.width < 2 or shape.numeric != list(range(shape.width)):
        return None
    cells = above[-1][: filled_width(above[-1])]
    corner, *heads = ["", *cells] if len(cells) == shape.width - 1 else cells
    heads = [re.sub(r"^R ?= ?", "", text) for text in heads]
    if len(heads) != shape.width - 1 or not all(map(is_number, heads)):
        return None
    numbers = np.array([NumberFormat("," if "," in text else ".").read(text) for text in heads])
    if _GRID_CORNER.fullmatch(corner) and np.isfinite(numbers).all():
        return numbers
    # With no such word, only distinct load ratios tell it from a damaged first row.
    headed = len(above) > 1 and filled_width(above[-2]) == shape.width
    if headed or _FAILED_READING.fullmatch(corner) or len(set(numbers)) < max(len(heads), 2):
        return None
    return numbers if (numbers <= 1).all() else None
