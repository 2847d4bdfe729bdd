"""Reads a table from a sheet of an xlsx workbook."""

import io
import zipfile
from collections.abc import Iterator
from typing import Any

from fcgl._base.diagnostics import ModelError, listing, suggest
from fcgl._base.monitor import OutOfTime, check_deadline
from fcgl._base.quiet import ignoring_warnings
from fcgl._tables.body import Body
from fcgl._tables.evidence import comments_around
from fcgl._tables.headings import normalised
from fcgl._tables.labelled import SPACED_COMMENT, labelled_table
from fcgl._tables.layout import SAMPLE_ROWS, Layout, Row, body_shape, cell, find_layout
from fcgl._tables.lines import COMMENT
from fcgl._tables.numbers import Exact, is_number
from fcgl._tables.skipped_rows import skipped_rows
from fcgl._tables.table import Table
from fcgl._tables.workbook_notes import Marked, asks_to_recalculate, is_telling, marked_cells

SAVE_AS = "save it as .xlsx or .csv"
_MOST_UNPACKED_BYTES = 200_000_000
_MOST_CELLS = 10_000_000
_MOST_ROWS = 1 << 20


class _WithDeadline(io.BytesIO):
    """openpyxl reads the styles and strings in one call, so only its reads can end it in time."""

    def read(self, size: int | None = -1, /) -> bytes:
        check_deadline()
        return super().read(size)


def read_workbook(name: str, content: bytes, sheet: str | None, labelled: bool) -> Table:
    try:
        _require_workbook(name, content)
        with ignoring_warnings():
            title, rows = _read_sheet(name, content, sheet, labelled)
    except (ModelError, OutOfTime):
        raise
    except Exception:  # A damaged workbook makes openpyxl raise nearly anything.
        message = f"cannot read {name}: it is a damaged workbook, or another kind of Office file"
        raise ModelError(message, "file", hint=SAVE_AS) from None
    source = f'{name}, sheet "{title}"'
    comment = SPACED_COMMENT if labelled else COMMENT
    skipped = [row for row in rows if comment.match(row.cells[0])]
    comments = list(map(_as_line, skipped))
    rows = [row for row in rows if not comment.match(row.cells[0])]
    margin = min((next(i for i, text in enumerate(row.cells) if text) for row in rows), default=0)
    width = max((len(row.cells) for row in rows), default=0)
    rows = [Row(number, cells[margin:]) for number, cells in rows]
    if labelled:
        return labelled_table(source, rows, None, comments)
    head = [Row(n, cells + [""] * (width - margin - len(cells))) for n, cells in rows[:SAMPLE_ROWS]]
    layout = find_layout(source, head, body_shape(source, head))
    body = Body(source, layout, head[layout.start :], None)
    marked = marked_cells(rows[layout.start :], layout)
    body.add_rows(rows[layout.start :])
    comments += map(_as_line, rows[: layout.start])
    comments += _notes_beside(head, layout)
    doubts = skipped_rows(
        skipped if not margin else (), head[layout.start :], layout, f"{source}, row"
    )
    return body.table("row", (), comments_around(comments, layout, "row"), marked, list(doubts))


def _notes_beside(rows: list[Row], layout: Layout) -> Iterator[tuple[int, str]]:
    """What stands to the right of the numbers, from the first column that has no header."""
    past = range(layout.numeric[-1] + 1, layout.width)
    edge = next((index for index in past if not cell(layout.names, index)), layout.width)
    for number, cells in rows[max(layout.start - bool(layout.names) - bool(layout.units), 0) :]:
        yield _as_line(Row(number, cells[edge:]))


def _as_line(row: Row) -> tuple[int, str]:
    return row.number, ", ".join(filter(None, row.cells))


def _require_workbook(name: str, content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # zipfile never unpacks more than an entry declares.
        if sum(entry.file_size for entry in archive.infolist()) > _MOST_UNPACKED_BYTES:
            message = f"{name} unpacks to more than {_MOST_UNPACKED_BYTES:,} bytes"
            raise ModelError(message, "file", hint="save the sheet as .csv")
        entries = archive.namelist()
    # Every Office file lists its parts there, and openpyxl finds the workbook from that list.
    if "[Content_Types].xml" not in entries:
        kind = (
            "an .ods workbook" if "content.xml" in entries else "an archive, not an .xlsx workbook"
        )
        raise ModelError(f"cannot read {name}: it is {kind}", "file", hint=SAVE_AS)


def _read_sheet(
    name: str, content: bytes, sheet: str | None, labelled: bool
) -> tuple[str, list[Row]]:
    import openpyxl

    def opened(*, data_only: bool) -> Any:
        source = _WithDeadline(content)
        return openpyxl.load_workbook(source, read_only=True, data_only=data_only, keep_links=False)

    book = opened(data_only=False)
    title = _choose_sheet(name, book, sheet, labelled)
    rows = dict(_rows(name, book[title]))
    if any(text.startswith("=") for cells in rows.values() for text in cells):
        saved = _rows(name, opened(data_only=True)[title])
        _fill_in_formulas(rows, saved, asks_to_recalculate(content))
    return title, [Row(*row) for row in rows.items()]


def _fill_in_formulas(rows: dict[int, list[str]], saved: Iterator[Row], is_stale: bool) -> None:
    """A formula stays in its cell unless the workbook holds a value for it.

    A script that writes formulas cannot work them out, so it saves 0 for each and sets a flag.
    """
    values = {
        (number, index): value
        for number, cells in saved
        for index, (value, written) in enumerate(zip(cells, rows[number], strict=False))
        if value and written.startswith("=")
    }
    zeros = {place for place, value in values.items() if is_stale and value in ("0", "0.0")}
    if len(zeros) == len(values):
        return
    for (number, index), value in values.items():
        if (number, index) in zeros:
            value = Marked(value)
            value.formula = rows[number][index]
        rows[number][index] = value


def _choose_sheet(name: str, book: Any, sheet: str | None, labelled: bool) -> str:
    titles: list[str] = [each.title for each in book.worksheets]
    if sheet is not None:
        for title in titles:
            if normalised(title) == normalised(sheet):
                return title
        raise ModelError(f'{name} has no sheet "{sheet}"', "sheet", hint=suggest(sheet, titles))
    shown = [each for each in book.worksheets if each.sheet_state == "visible"]
    filled: list[str] = [
        each.title
        for each in shown
        if (any(_rows(name, each)) if labelled else _has_numbers(name, each))
    ]
    if len(filled) > 1:
        message = (
            f"{name} has {'data' if labelled else 'numbers'} on several sheets: {listing(filled)}"
        )
        raise ModelError(message, "sheet", hint=f'choose one, as in `sheet = "{filled[0]}"`')
    return (filled or titles)[0]


def _has_numbers(name: str, sheet: Any) -> bool:
    cells = (text for row in _rows(name, sheet) for text in row.cells)
    return any(is_number(text) or text.startswith("=") for text in cells)


def _rows(name: str, sheet: Any) -> Iterator[Row]:
    # Some programs write a wrong size, which would cut the sheet short.
    sheet.reset_dimensions()
    count = 0
    for number, values in enumerate(sheet.iter_rows(), 1):
        check_deadline()
        count += len(values)
        if count > _MOST_CELLS or number > _MOST_ROWS:
            message = (
                f"{name} has more than {_MOST_CELLS:,} cells or {_MOST_ROWS:,} rows on a sheet"
            )
            raise ModelError(message, "file", hint="save the sheet as .csv")
        cells = list(map(_text, values))
        if any(cells):
            yield Row(number, cells)


def _text(stored: Any) -> str:
    value = stored.value
    if type(value) in (int, float):
        if not (stored.has_style and is_telling(stored.number_format)):
            return Exact(value)
        marked = Marked(value)
        marked.number_format = stored.number_format
        return marked
    # An array formula is an object that holds its text.
    return "" if value is None else str(getattr(value, "text", value)).strip()
