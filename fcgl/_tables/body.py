"""Gathers rows of cells into columns of numbers, and notes the first bad cell of each column."""

import math
import re
from collections.abc import Sequence

import numpy as np

from fcgl._base import limits
from fcgl._base.diagnostics import ModelError
from fcgl._base.monitor import check_deadline
from fcgl._tables.evidence import Evidence
from fcgl._tables.layout import SAMPLE_ROWS, Layout, Row, cell, filled_width
from fcgl._tables.numbers import NumberFormat, choose_formats, is_number
from fcgl._tables.remarks import Remark
from fcgl._tables.table import BadCell, Table
from fcgl._tables.unit_search import Comment, holds_units
from fcgl._tables.workbook_notes import Marked

MOST_CELLS = 100_000_000
_LAST_ROWS = 8
_MOST_UNITS = 20
_DATE_OR_CLOCK = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{2,4}(?!\d)|\d{1,2}:\d\d")


class Body:
    """`separator` is " " where blanks part the cells, so that a gap shifts those after it."""

    def __init__(
        self, source: str, layout: Layout, sample: Sequence[Row], separator: str | None
    ) -> None:
        columns = [[cell(row.cells, index) for row in sample] for index in range(layout.width)]
        self.number_formats = choose_formats(columns, separator)
        self._source = source
        self._layout = layout
        self._least_cells = layout.numeric[-1] + 1 if separator == " " else 0
        self._blocks: list[np.ndarray] = []
        self._row_numbers: list[np.ndarray] = []
        self._bad_cells: dict[int, BadCell] = {}
        self._filled: set[int] = set()
        self._labels: dict[int, list[str]] = {}
        self._unit_cells: dict[int, dict[str, None]] = {
            index: {} for index, name in enumerate(layout.names) if holds_units(name)
        }
        self._count = 0

    def add_numbers(self, block: np.ndarray, first_row_number: int) -> None:
        """Rows that follow one another and hold only finite numbers."""
        self._require_room(len(block))
        self._filled.update(range(self._layout.width))
        self._keep(block, np.arange(len(block), dtype=np.int32) + first_row_number)

    def add_rows(self, rows: Sequence[Row]) -> None:
        self._require_room(len(rows))
        misaligned = self._first_misaligned(rows)
        block = np.empty((len(rows), self._layout.width))
        for index, number_format in enumerate(self.number_formats):
            cells = [cell(row.cells, index) for row in rows]
            block[:, index] = list(map(number_format.read, cells))
            if any(cells):
                self._filled.add(index)
            if index in self._unit_cells and len(self._unit_cells[index]) < _MOST_UNITS:
                self._unit_cells[index].update(dict.fromkeys(cells))
            bad_cells = [misaligned] if misaligned else []
            if not (finite := np.isfinite(block[:, index])).all():
                row = int(finite.argmin())
                bad_cells.append(_bad_cell(self._count + row, cells[row], number_format))
            if bad_cells:
                self._bad_cells.setdefault(index, min(bad_cells, key=lambda bad_cell: bad_cell.row))
        self._keep_labels(rows)
        self._keep(block, np.array([row.number for row in rows], dtype=np.int32))

    def table(
        self,
        row_word: str,
        texts: Sequence[Sequence[str] | BadCell] = (),
        comments: Sequence[Comment] = (),
        marked: Sequence[dict[int, Marked]] = (),
        remarks: Sequence[Remark] = (),
    ) -> Table:
        """Columns with neither a header nor a value are margins, and are left out."""
        headings = self._layout.headings()
        kept = [i for i, heading in enumerate(headings) if heading.text or i in self._filled]
        return Table(
            self._source,
            [headings[index] for index in kept],
            [np.concatenate([block[:, index] for block in self._blocks]) for index in kept],
            bad_cells={
                new: self._bad_cells[old] for new, old in enumerate(kept) if old in self._bad_cells
            },
            row_word=row_word,
            row_numbers=np.concatenate(self._row_numbers),
            header_numbers=self._layout.header_numbers,
            texts=[texts[index] for index in kept] if texts else (),
            evidence=Evidence(
                comments,
                self._labels,
                [marked[index] for index in kept] if marked else (),
                {
                    headings[i].name: [*cells][:_MOST_UNITS]
                    for i, cells in self._unit_cells.items()
                    if i in kept
                },
                remarks,
            ),
        )

    def _keep_labels(self, rows: Sequence[Row]) -> None:
        """The text of every row of a short table, and of the last rows of a long one."""
        first = range(min(len(rows), SAMPLE_ROWS - self._count))
        for index in (*first, *range(len(rows))[-_LAST_ROWS:]):
            texts = [text for text in rows[index].cells if text and not is_number(text)]
            if texts:
                self._labels[self._count + index] = texts

    def _first_misaligned(self, rows: Sequence[Row]) -> BadCell | None:
        """A row whose cells may have shifted into other columns."""
        width = self._layout.width
        for index, (_, cells) in enumerate(rows):
            if len(cells) < self._least_cells or (
                len(cells) > width and any(map(is_number, cells[width:]))
            ):
                problem = f"the table has {width} columns, but this row has {filled_width(cells)}"
                hint = "look for a missing value, a stray separator or a decimal comma"
                return BadCell(self._count + index, problem, hint)
        return None

    def _require_room(self, added: int) -> None:
        require_size(self._source, self._count + added, self._layout.width)

    def _keep(self, block: np.ndarray, row_numbers: np.ndarray) -> None:
        self._blocks.append(block)
        self._row_numbers.append(row_numbers)
        self._count += len(block)


def require_size(source: str, rows: int, columns: int) -> None:
    check_deadline()
    if rows > limits.LOAD_ROWS or rows * columns > MOST_CELLS:
        message = f"{source} has more than {limits.LOAD_ROWS:,} rows or {MOST_CELLS:,} cells"
        raise ModelError(message, "file", hint="keep only the rows and columns that are needed")


def unsaved_formula(row: int, shown: str) -> BadCell:
    hint = "recalculate the file in a spreadsheet program and save it again"
    return BadCell(row, f"the formula `{shown}` has no saved value", hint)


def _bad_cell(row: int, text: str, number_format: NumberFormat) -> BadCell:
    shown = "".join(c if c.isprintable() else "?" for c in text[:40])
    if not text:
        return BadCell(row, "the cell is empty")
    if text.startswith("="):
        return unsaved_formula(row, shown)
    if math.isinf(number_format.read(text)):
        return BadCell(row, f"`{shown}` is too large")
    if not is_number(text) and _DATE_OR_CLOCK.match(text):
        hint = "dates and clock times are not read; give a time as the seconds elapsed"
        return BadCell(row, f"`{shown}` is not a number", f"{hint} since the first row")
    if not is_number(text):
        return BadCell(row, f"`{shown}` is not a number")
    hint = "write the column with decimal points and without marks between thousands"
    if number_format.mark is None:
        return BadCell(row, f"the mark in `{shown}` could be for decimals or for thousands", hint)
    return BadCell(
        row, f"`{shown}` does not fit the decimal mark `{number_format.mark}` of the rest", hint
    )
