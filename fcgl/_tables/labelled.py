"""Reads a table whose rows are named cases, with text among their cells.

Other tables are found by their numbers, which would take a row such as `A,heavy` for a header or
for units. Here the header comes first, and every row under it is data.
"""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from fcgl._base.diagnostics import ModelError
from fcgl._base.monitor import check_deadline
from fcgl._tables.body import Body, require_size, unsaved_formula
from fcgl._tables.delimited import declared_separator
from fcgl._tables.evidence import comments_around
from fcgl._tables.headings import is_unit_cell, read_unit
from fcgl._tables.layout import MOST_COLUMNS, SAMPLE_ROWS, Layout, Row, cell, filled_width
from fcgl._tables.numbers import is_number
from fcgl._tables.table import BadCell, Table
from fcgl._tables.workbook_notes import marked_cells

#: The blank is needed, since `#2` may be a name.
SPACED_COMMENT = re.compile(r"\s*(#+|//|!|%)( |$)")
_COMMENT_OR_NAME = re.compile(r"\s*(#|//|!|%(?![,;\t|]))")
_SUMMARY = re.compile(r"((grand |sub)?totals?|sum|average):?", re.I)
_SEPARATORS = "\t;|,"


def read_labelled_text(name: str, text: str) -> Table:
    declared, skipped = declared_separator(text)
    require_size(name, text.count("\n"), 1)
    numbered = enumerate(text.split("\n")[skipped:], skipped + 1)
    lines = {n: line for n, line in numbered if line.strip() and not SPACED_COMMENT.match(line)}
    separator = declared or _separator([*lines.values()][:SAMPLE_ROWS])
    rows = []
    for number, line in lines.items():
        if _COMMENT_OR_NAME.match(line):
            hint = "put a name in double quotes, or a blank after the mark of a comment"
            message = f"{name}, line {number}: it could be a comment, or begin with a name"
            raise ModelError(message, "file", hint=hint)
        if (cells := _split(line, separator)) is None:
            hint = 'keep each cell on one line, and write a quote inside quotes as ""'
            raise ModelError(f"{name}, line {number}: its quotes do not pair", "file", hint=hint)
        rows += [Row(number, cells)] if any(cells) else []
    numbered = enumerate(text.split("\n"), 1)
    comments = [(number, line) for number, line in numbered if SPACED_COMMENT.match(line)]
    return labelled_table(name, rows, separator, comments)


def _split(line: str, separator: str) -> list[str] | None:
    check_deadline()
    reader = csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return [text.strip() for text in next(reader)]
    except csv.Error:
        return None


def _separator(lines: Sequence[str]) -> str:
    """The one that cuts the most lines into several cells. A blank is part of a cell."""
    cut = {mark: sum(len(_split(line, mark) or ()) > 1 for line in lines) for mark in _SEPARATORS}
    best = max(cut, key=cut.__getitem__)
    return best if cut[best] > 1 else "\t"


def labelled_table(
    source: str, rows: Sequence[Row], separator: str | None, comments: Sequence[tuple[int, str]]
) -> Table:
    """`separator` is None for a workbook."""
    row_word = "line" if separator else "row"
    widths = [filled_width(row.cells) for row in rows]
    usual = Counter(reversed(widths)).most_common(1)[0][0] if rows else 0
    # A title fills one cell, or fewer than the rows do.
    least = max(usual, min(max(widths, default=0), 2))
    at = next((index for index, width in enumerate(widths) if width >= least), 0)
    if at + 1 >= len(rows) or any(map(is_number, rows[at].cells)) or max(widths) > MOST_COLUMNS:
        hint = "name each column in its first row, and start a title with `# `"
        raise ModelError(f"{source} needs a header and then rows of data", "file", hint=hint)
    header, *data = rows[at:]
    for (number, _), width in zip(data, widths[at + 1 :], strict=True):
        if separator and width > widths[at]:
            message = f"{source}, line {number}: it has {width} cells, but the header has"
            hint = "name every column, and put text that holds the separator in double quotes"
            raise ModelError(f"{message} {widths[at]}", "file", hint=hint)
    for number, cells in data[-1:]:
        if _SUMMARY.fullmatch(label := next(filter(None, cells))):
            message = f"{source}, {row_word} {number}: `{label}` looks like a summary, not data"
            raise ModelError(message, "file", hint="remove the row, or give it another name")
    units = data.pop(0).cells if _is_units(data[0].cells, data[1:]) else []
    layout = Layout(0, max(widths[at:]), [], header.cells, units)
    body = Body(source, layout, data[:SAMPLE_ROWS], separator)
    marked = marked_cells(data, layout)
    body.add_rows(data)

    def text(index: int) -> list[str] | BadCell:
        cells = [cell(row.cells, index) for row in data]
        if read_unit(unit := cell(units, index)):
            hint = "move that row further down if it is data, or else empty the cell"
            return BadCell(0, f"`{unit}` in the row above could be a unit or data", hint)
        formulas = (row for row, each in enumerate(cells) if each.startswith("="))
        if not separator and (row := next(formulas, None)) is not None:
            return unsaved_formula(row, cells[row][:40])
        return cells

    columns = [text(index) for index in range(layout.width)]
    titles = [(number, ", ".join(cells)) for number, cells in rows[:at]]
    return body.table(
        row_word, columns, comments_around([*comments, *titles], layout, row_word), marked
    )


def _is_units(cells: Sequence[str], below: Sequence[Row]) -> bool:
    """Every cell is a unit or a dash, and each unit has numbers under it."""
    if any(is_number(text) or not is_unit_cell(text) for text in cells):
        return False
    given = [index for index, text in enumerate(cells) if text.strip("[(-–—)] ")]
    over_numbers = (any(is_number(cell(row.cells, index)) for row in below) for index in given)
    return bool(given) and all(over_numbers)
