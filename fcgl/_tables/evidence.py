"""Examines a column that a model uses, for all that the file says about its numbers."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fcgl._base.diagnostics import printable
from fcgl._tables.gap_markers import gap_markers
from fcgl._tables.headings import Heading
from fcgl._tables.layout import Layout
from fcgl._tables.remarks import ColumnNotes, Remark, conflict
from fcgl._tables.stated_unit import StatedUnit
from fcgl._tables.summaries import summary_row
from fcgl._tables.unit_search import (
    COUNTS,
    Comment,
    in_comments,
    in_header,
    in_unit_columns,
)
from fcgl._tables.workbook_notes import Marked, cell_remarks, format_units, has_percentages
from fcgl._units import TIME, parse_unit

_MOST_COMMENTS = 200
_LONGEST_COMMENT = 400

Place = Callable[[int], str]


class Evidence(NamedTuple):
    """What a file holds beside its headers and numbers.

    `labels` are the cells of text in some rows of data. `marked` has an item for each column of a
    workbook. `unit_cells` holds the different cells of each column of units, by its name. `remarks`
    go with every column.
    """

    comments: Sequence[Comment] = ()
    labels: Mapping[int, Sequence[str]] = {}
    marked: Sequence[dict[int, Marked]] = ()
    unit_cells: Mapping[str, Sequence[str]] = {}
    remarks: Sequence[Remark] = ()


def comments_around(
    lines: Iterable[tuple[int, str]], layout: Layout, row_word: str
) -> list[Comment]:
    """Those of these numbered lines that hold words, and are neither the header nor its units."""

    def words(text: str) -> str:
        return "".join(re.findall(r"[^\W_]+", text[:_LONGEST_COMMENT]))

    heads = [words(" ".join(cells)) for cells in (layout.names, layout.units)]
    found = []
    for number, line in lines:
        said = words(line)
        # A long header is cut short at another place than its line.
        is_head = any(head.startswith(said) for head in heads)
        if said and (not is_head or said.lower().startswith("unit")):
            text = printable(" ".join(line[:_LONGEST_COMMENT].split())).lstrip('#/!%" ')
            found.append(Comment(f"{row_word} {number}", text))
    half = _MOST_COMMENTS // 2
    return found if len(found) <= _MOST_COMMENTS else found[:half] + found[-half:]


class Examiner:
    """Looks at each column once, however many models and runs use it."""

    def __init__(
        self,
        source: str,
        headings: Sequence[Heading],
        columns: Sequence[np.ndarray],
        evidence: Evidence,
    ) -> None:
        self._source = source
        self._headings = headings
        self._columns = columns
        self._evidence = evidence
        self._found: dict[tuple[int, bool], tuple[tuple[StatedUnit, ...], tuple[Remark, ...]]] = {}

    def notes(self, index: int, field: str, place: Place) -> ColumnNotes:
        """`field` is the model's, and `place` names a row of data."""
        are_counts = bool(COUNTS.search(f"{self._headings[index].name} {field}"))
        if (index, are_counts) not in self._found:
            stated = self._stated(index)
            if are_counts:
                stated = [s for s in stated if not s.is_general or COUNTS.search(s.subject)]
            remarks = (
                *self._gaps(index, are_counts, place),
                *self._totals(place),
                *self._evidence.remarks,
                *self._mixed_units(index),
                *cell_remarks(self._marked(index), self._headings[index], self._source),
                *self._against_header(index, stated),
            )
            self._found[index, are_counts] = tuple(stated), remarks
        return ColumnNotes(*self._found[index, are_counts])

    def _marked(self, index: int) -> dict[int, Marked]:
        return self._evidence.marked[index] if self._evidence.marked else {}

    def _column(self, index: int) -> str:
        name = self._headings[index].name
        return f"column `{name}`" if name else f"column {index + 1}"

    def _stated(self, index: int) -> list[StatedUnit]:
        """From the first that has one: the header, the formats, a column of units, the comments."""
        heading, marked = self._headings[index], list(self._marked(index).values())
        about = f"{self._column(index)} in {self._source}"
        stated = in_header(heading, f"the header of {about}")
        # A header such as `S` or `min` is a unit only to a model that asks for a time.
        if all(each.dimension == TIME for each in stated):
            stated += (
                format_units(marked, f"the cell format of {about}")
                or self._in_unit_columns(index)
                or in_comments(self._evidence.comments, self._headings, index, self._source)
            )
        if has_percentages(marked):
            # Such cells hold fractions already.
            stated = [each for each in stated if not re.search("%|percent", each.written)]
        return stated

    def _in_unit_columns(self, index: int) -> list[StatedUnit]:
        return in_unit_columns(self._evidence.unit_cells, self._headings, index, self._source)

    def _mixed_units(self, index: int) -> Iterator[Remark]:
        stated = [each for each in self._in_unit_columns(index) if each.unit]
        for first, other in pairwise(stated):
            if first.where == other.where and not first.has_size(other.size):
                yield Remark(
                    f"{first.where} holds both `{first.written}` and `{other.written}`, but all "
                    "rows are taken in one unit, so the result may be far off; convert the rows "
                    "to one unit",
                    code="unit-conflict",
                )
                return

    def _against_header(self, index: int, stated: Sequence[StatedUnit]) -> Iterator[Remark]:
        if text := self._headings[index].unit:
            unit = parse_unit(text)
            rivals = [each for each in stated if each.dimension == unit.dimension]
            if rivals and not any(each.has_size(unit.size) for each in rivals):
                taken = f"in the {text} of the header of {self._column(index)}"
                yield conflict(rivals[0], taken, unit.size / rivals[0].size, "mend the wrong one")

    def _gaps(self, index: int, are_counts: bool, place: Place) -> Iterator[Remark]:
        values = self._columns[index]
        if markers := gap_markers(values, are_counts=are_counts):
            is_marker = np.isin(values, markers)
            rest, count = values[~is_marker], int(is_marker.sum())
            shown = " and ".join(f"{marker:.10g}" for marker in markers)
            yield Remark(
                f"{place(int(is_marker.argmax()))}: {self._column(index)} holds {shown} in "
                f"{count:,} {'row' if count == 1 else 'rows'}, while the rest lie from "
                f"{rest.min():.6g} to {rest.max():.6g}. That looks like a marker for a missing "
                "reading, but it is used as a value, so the result may be far off (as a load, it "
                "shortens the life); remove each such row",
                code="gap-marker",
            )

    @cached_property
    def _summary(self) -> tuple[int, str] | None:
        names = [heading.name for heading in self._headings]
        return summary_row(self._columns, names, self._evidence.labels)

    def _totals(self, place: Place) -> Iterator[Remark]:
        if self._summary:
            row, why = self._summary
            yield Remark(
                f"{place(row)} looks like a total or a summary, since {why}. It is used as data, "
                "so the result may be far off (as a load, it shortens the life); if it is one, "
                "remove the row",
                code="summary-row",
            )
