"""What a workbook says of its numbers beside their values: cell formats, and stale formulas."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from functools import lru_cache

from fcgl._tables.headings import Heading, read_gauge_unit, read_unit
from fcgl._tables.layout import Layout, Row
from fcgl._tables.numbers import Exact
from fcgl._tables.remarks import Remark
from fcgl._tables.stated_unit import StatedUnit
from fcgl._tables.unit_words import is_unit_word

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].')
_CALCULATION = re.compile(rb"<(?:\w+:)?calcPr\b[^>]{0,1000}")
_STALE = re.compile(
    rb"""fullCalcOnLoad=["'](1|true)|calcCompleted=["'](0|false)|"""
    rb"""^(?=.*calcMode=["']manual).*calcOnSave=["'](0|false)"""
)


class Marked(Exact):
    """A number whose format changes how it reads, or a formula's 0 that may be no value."""

    number_format = ""
    formula = ""


def asks_to_recalculate(content: bytes) -> bool:
    """openpyxl gives true for a workbook that does not have the flag."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [name for name in archive.namelist() if name.endswith("workbook.xml")]
        found = _CALCULATION.search(archive.read(parts[0])) if parts else None
    return bool(found and _STALE.search(found[0]))


@lru_cache(maxsize=256)
def _read_format(number_format: str) -> tuple[bool, bool, str]:
    """Whether it shows a percentage, whether it shows thousands, and a unit that it shows."""
    first = number_format[:255].split(";")[0]
    code = _LITERAL.sub("", first)
    text = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(first)).strip()
    return "%" in code, bool(re.search(r"[0#],+(?![,0#?])", code)), text * is_unit_word(text)


def is_telling(number_format: str) -> bool:
    return any(_read_format(number_format))


def marked_cells(rows: Sequence[Row], layout: Layout) -> list[dict[int, Marked]]:
    """Those of each column, by the number of their row. Percentages are mended in `rows`."""
    headings = layout.headings()
    found: list[dict[int, Marked]] = [{} for _ in headings]
    for number, cells in rows:
        for index, cell in enumerate(cells[: layout.width]):
            if isinstance(cell, Marked):
                found[index][number] = cell
                # A cell that shows 80% holds 0.8, which a header in % would divide by 100 again.
                if headings[index].unit in ("%", "percent") and _is_percent(cell):
                    cells[index] = Exact(f"{float(cell) * 100:.15g}")
    return found


def _is_percent(cell: Marked) -> bool:
    return _read_format(cell.number_format)[0]


def format_units(cells: Sequence[Marked], where: str) -> list[StatedUnit]:
    """Units that the formats show after the numbers, as `0.0 "ksi"` does."""
    formats = map(_read_format, dict.fromkeys(cell.number_format for cell in cells))
    shown = (text for _, in_thousands, text in formats if text and not in_thousands)
    return [StatedUnit(text, read_gauge_unit(text) or read_unit(text), where) for text in shown]


def has_percentages(cells: Sequence[Marked]) -> bool:
    return any(map(_is_percent, cells))


def cell_remarks(cells: dict[int, Marked], heading: Heading, source: str) -> Iterator[Remark]:
    """`cells` are by the number of their row."""
    if zeros := [row for row, cell in cells.items() if cell.formula]:
        yield Remark(
            f"{source}, row {zeros[0]}: the formula `{cells[zeros[0]].formula[:40]}` is read as "
            "its saved value of 0, but the workbook asks to be recalculated. If the 0 only holds "
            "a place, the life may be far too long; recalculate the file in a spreadsheet "
            "program and save it again",
            code="stale-formula",
        )
    scaled = [row for row, cell in cells.items() if _read_format(cell.number_format)[1]]
    if scaled and heading.unit:
        yield Remark(
            f"{source}, row {scaled[0]}: the cell's format shows thousands, but the whole "
            f"{cells[scaled[0]]} that it holds is taken to be in {heading.unit}, so the numbers "
            "may be 1,000 times too large; give the cells a plain format, and the header the unit "
            "of what they then show",
            code="unit-conflict",
        )
