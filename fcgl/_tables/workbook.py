"""Reads a table from a sheet of an xlsx workbook."""

import io
import zipfile
from collections.abc import Iterator
from typing import Any

from fcgl._base.diagnostics import ModelError, listing, suggest
from fcgl._base.monitor import OutOfTime, check_deadline
from fcgl._base.quiet import ignoring_warnings
from fcgl._tables.body import Body
from fcgl._tables.headings import normalised
from fcgl._tables.labelled import SPACED_COMMENT, labelled_table
from fcgl._tables.layout import SAMPLE_ROWS, Row, body_shape, find_layout
from fcgl._tables.lines import COMMENT
from fcgl._tables.numbers import Exact, is_number
from fcgl._tables.table import Table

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
    margin = min((next(i for i, text in enumerate(row.cells) if text) for row in rows), default=0)
    width = max((len(row.cells) for row in rows), default=0)
    rows = [Row(number, cells[margin:]) for number, cells in rows]
    if labelled:
        return labelled_table(source, rows, None)
    head = [Row(n, cells + [""] * (width - margin - len(cells))) for n, cells in rows[:SAMPLE_ROWS]]
    layout = find_layout(source, head, body_shape(source, head))
    body = Body(source, layout, head[layout.start :], None)
    body.add_rows(rows[layout.start :])
    return body.table("row")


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
        # A formula stays in its cell unless the workbook holds a value for it.
        for number, saved in _rows(name, opened(data_only=True)[title]):
            rows[number][: len(saved)] = [a or b for a, b in zip(saved, rows[number], strict=False)]
    comment = SPACED_COMMENT if labelled else COMMENT
    return title, [Row(*row) for row in rows.items() if not comment.match(row[1][0])]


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
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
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


def _text(value: object) -> str:
    if type(value) in (int, float):
        return Exact(value)
    # An array formula is an object that holds its text.
    return "" if value is None else str(getattr(value, "text", value)).strip()
