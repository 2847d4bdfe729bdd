"""Reads a cell as a number, with the decimal mark that its column and its file use."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fcgl._base.monitor import check_deadline

_PLAIN = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:(?:,\d\d)*(?:,\d{3})+)(?:\.\d*)?", re.ASCII),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?", re.ASCII),
}
_SPACED = re.compile(r"[-+]?[1-9]\d{0,2}(?:[ \xa0\u202f\u2009'’]\d{3})+(?:[.,]\d*)?", re.ASCII)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_OTHER = {".": ",", ",": "."}
_LONGEST = 100


class Exact(str):
    """A cell that a workbook holds as a number, so that no decimal mark is in question."""

    __slots__ = ()


class NumberFormat(NamedTuple):
    """`mark` is None where it cannot be told; `grouped` lets the other mark part thousands."""

    mark: str | None = "."
    grouped: bool = False

    def read(self, cell: str) -> float:
        """NaN for a cell that is no number in this format."""
        if _PLAIN.fullmatch(cell) and (
            self.mark == "." or "." not in cell or isinstance(cell, Exact)
        ):
            return float(cell)
        if len(cell) > _LONGEST:
            return math.nan
        cell = _normalised(cell)
        mark = self.mark or "."
        if self.grouped and _GROUPED[mark].fullmatch(cell):
            cell = cell.replace(_OTHER[mark], "")
        if _OTHER[mark] in cell or (self.mark is None and mark in cell):
            return math.nan
        cell = cell.replace(",", ".")
        return float(cell) if _PLAIN.fullmatch(cell) else math.nan


_POINT, _COMMA = NumberFormat(".", grouped=True), NumberFormat(",", grouped=True)


def is_number(cell: str) -> bool:
    """In some format. Every search for a table's layout comes here, so it checks the deadline."""
    check_deadline()
    return not (math.isnan(_POINT.read(cell)) and math.isnan(_COMMA.read(cell)))


def choose_formats(columns: Sequence[Sequence[str]], separator: str | None) -> list[NumberFormat]:
    """A format for each column, from a sample of its cells and else from the other columns."""
    marked = [
        [_normalised(cell) for cell in cells if not isinstance(cell, Exact)] for cells in columns
    ]
    marked = [[cell for cell in cells if is_number(cell)] for cells in marked]
    votes = [Counter(filter(None, map(_proven_mark, cells))) for cells in marked]
    in_file = {mark for vote in votes for mark in vote}
    return [_format(*each, in_file, separator) for each in zip(marked, votes, strict=True)]


def _format(
    cells: list[str], votes: Counter[str], in_file: set[str], split: str | None
) -> NumberFormat:
    if votes:
        mark = votes.most_common(1)[0][0]
        # Among decimals, a lone `1,234` may be a typing error.
        proven = any(
            _OTHER[mark] in cell and _GROUPED[mark].fullmatch(cell) and not _EITHER.fullmatch(cell)
            for cell in cells
        )
        return NumberFormat(mark, proven or (split, mark) == (",", "."))
    ambiguous = [cell for cell in cells if _EITHER.fullmatch(cell)]
    marks = {cell[-4] for cell in ambiguous}
    if len(in_file) == 1:
        return NumberFormat(next(iter(in_file)), grouped=bool(ambiguous))
    # What writes 1.500 for one and a half does not write a bare 500.
    like_thousands = any(cell.endswith("0") for cell in ambiguous) and any(
        cell.lstrip("+-").isdigit() and cell.strip("+-0") for cell in cells
    )
    if "," not in marks:
        return NumberFormat(None if like_thousands and split == ";" else ".")
    return NumberFormat("," if marks == {","} and split == ";" and not like_thousands else None)


def _proven_mark(cell: str) -> str | None:
    point, comma = (not math.isnan(number_format.read(cell)) for number_format in (_POINT, _COMMA))
    return None if point == comma else "." if point else ","


def _normalised(cell: str) -> str:
    cell = cell.replace("−", "-").replace("–", "-").replace("D", "e").replace("d", "e")
    cell = cell.strip("\u200b\u200e\u200f\ufeff").removeprefix("'")
    return re.sub(r"[^-+.,\d]", "", cell) if _SPACED.fullmatch(cell) else cell
