"""A table as models see it: columns of finite numbers or of text, chosen by header or by number."""

import copy
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fcgl._base.diagnostics import ModelError, nearest
from fcgl._tables.column import Column
from fcgl._tables.headings import Heading, normalised, read_heading

if TYPE_CHECKING:
    from fcgl._tables.evidence import Evidence

_MOST_LISTED = 12
_LONGEST_FOOTER = 8
_FOOTER_LABEL = re.compile(r"`(grand |sub)?(total|sum|mean|av[eg]|max|min|st|count|rms)", re.I)


class BadCell(NamedTuple):
    """Why a column cannot be used. `row` counts the rows of data from 0."""

    row: int
    problem: str
    hint: str = "put a number there, or remove the row"


def _setting(field: str, value: object) -> str:
    """As a file or the command line writes it."""
    return f"{field} {value}" if field.startswith("--") else f"{field} = {value}"


class Table:
    """The columns of a data file. Get one from `DataFile.table`.

    `names` are the headers without their units, "" where there is none. `times` are the sample
    times in seconds, where the format itself gives them. `header_numbers` are the numbers over
    the second and later columns of a grid; their row is not among the data. `comments` are
    the titles and comments before and after the data.
    """

    def __init__(
        self,
        source: str,
        headings: Sequence[Heading],
        columns: Sequence[np.ndarray],
        *,
        bad_cells: Mapping[int, BadCell] | None = None,
        row_word: str = "row",
        row_numbers: np.ndarray | None = None,
        times: np.ndarray | None = None,
        header_numbers: np.ndarray | None = None,
        texts: Sequence[Sequence[str] | BadCell] = (),
        evidence: "Evidence | None" = None,
    ) -> None:
        from fcgl._tables.evidence import Evidence, Examiner

        evidence = evidence or Evidence()
        self.names = tuple(heading.name for heading in headings)
        self.times = times
        self.header_numbers = header_numbers
        self.comments = tuple(comment.text for comment in evidence.comments)
        self._source = source
        self._headings = headings
        self._columns = columns
        self._bad_cells = bad_cells or {}
        self._row_word = row_word
        self._row_numbers = row_numbers
        self._texts = texts
        self._examiner = Examiner(source, headings, columns, evidence)
        self._sound: set[int] = set()
        self._used: dict[int, Column] = {}

    def _unused(self) -> "Table":
        """The same table, with its own list of the columns that have been used."""
        other = copy.copy(self)
        other._used = {}
        return other

    def __len__(self) -> int:
        return len(self._columns[0])

    def place(self, row_index: int) -> str:
        """Where a row of data, counted from 0, is in the file: "loads.csv, line 12"."""
        number = row_index + 1 if self._row_numbers is None else self._row_numbers[row_index]
        return f"{self._source}, {self._row_word} {number}"

    def find(self, *names: str) -> str | None:
        """The first of these headers that the table has, spelled as in `Table.names`."""
        for name in names:
            if found := self._matches(name):
                return self.names[found[0]]
        return None

    def column(
        self, key: str | int | None = None, *, field: str = "column", used: bool = True
    ) -> Column:
        """By header, by number from 1, or the only column of numbers. Errors name `field`.

        The user is warned of what the reader notices in it, unless it is not `used`.
        """
        index = self._index(key, field)
        if index in self._used:
            return self._used[index]
        values, heading = self._checked(index, field), self._headings[index]
        notes = self._examiner.notes(index, field, self.place)
        column = Column(values, heading.unit, heading.name, heading.unread_unit, notes)
        return self._used.setdefault(index, column) if used else column

    def _checked(self, index: int, field: str) -> np.ndarray:
        values = self._columns[index]
        if index in self._sound:
            return values
        bad_cell = self._bad_cells.get(index)
        if bad_cell is None and not (finite := np.isfinite(values)).all():
            row = int(finite.argmin())
            bad_cell = BadCell(row, f"`{values[row]}` is not a finite number")
        if bad_cell is None and (footer := self._footer(values)) is not None:
            bad_cell = BadCell(
                footer, "this looks like a total or a summary, not data", "remove the row"
            )
        if bad_cell:
            raise self._refusal(index, bad_cell, field)
        # Every run shares these numbers.
        values.flags.writeable = False
        self._sound.add(index)
        return values

    def text(self, header: str, *, field: str = "column") -> tuple[str, ...]:
        """A column's cells as they were written, so "007" keeps its zeros; "" for an empty one."""
        if not self._texts:
            hint = "the model must ask for the table with `.table(labelled=True)`"
            raise ModelError(f"{self._source} was read for its numbers alone", "file", hint=hint)
        index = self._index(header, field)
        if isinstance(cells := self._texts[index], BadCell):
            raise self._refusal(index, cells, field)
        return tuple(map(str, cells))

    def _refusal(self, index: int, bad_cell: BadCell, field: str) -> ModelError:
        where = f"{self.place(bad_cell.row)}, column {index + 1}"
        where += f" (`{self.names[index]}`)" if self.names[index] else ""
        return ModelError(f"{where}: {bad_cell.problem}", "file", field, hint=bad_cell.hint)

    def _footer(self, values: np.ndarray) -> int | None:
        """A row of totals has numbers in it, which would pass for one more reading."""
        for bad_cell in self._bad_cells.values():
            is_near_end = bad_cell.row >= max(2, len(values) - _LONGEST_FOOTER)
            if is_near_end and _FOOTER_LABEL.match(bad_cell.problem):
                return bad_cell.row
        # A short list of round numbers can end in its own sum by chance.
        if len(values) > 8:
            rest, last = values[:-1], float(values[-1])
            with np.errstate(all="ignore"):
                is_sum = abs(rest.sum() - last) <= 1e-4 * abs(last)
            if is_sum and abs(last) > 2.5 * max(float(rest.max()), -float(rest.min())):
                return len(rest)
        return None

    def _index(self, key: str | int | None, field: str) -> int:
        everything = range(len(self.names))
        if key is None:
            return self._only_numeric(field)
        if not isinstance(key, str):
            if not 1 <= key <= len(self.names):
                message = f"{self._source} has no column {key}; it has {self._list(everything)}"
                raise ModelError(message, field, hint="columns are numbered from 1")
            return key - 1
        found = self._matches(key)
        if len(found) == 1:
            return found[0]
        hint = f"choose by number, as in `{_setting(field, found[0] + 1 if found else 1)}`"
        if found:
            message = f'in {self._source}, "{key}" could be column {self._list(found, "or")}'
            raise ModelError(message, field, hint=hint)
        guess = nearest(key, filter(None, self.names))
        message = f'{self._source} has no column "{key}"; it has {self._list(everything)}'
        if self._texts:
            hint = (
                "name it in the first row, part the cells with commas, and start a title with `# `"
            )
        raise ModelError(message, field, hint=f'did you mean "{guess}"?' if guess else hint)

    def _only_numeric(self, field: str) -> int:
        everything = range(len(self.names))
        # One number is enough: a damaged column must not leave the choice to its neighbour.
        numeric = [index for index in everything if np.isfinite(self._columns[index]).any()]
        numeric = numeric or list(everything)
        if len(numeric) == 1:
            return numeric[0]
        name = self.names[numeric[-1]]
        example = f'"{name}"' if name else numeric[-1] + 1
        raise ModelError(
            f"{self._source} has several columns: {self._list(numeric)}",
            field,
            hint=f"set `{field}` to the one to use, as in `{_setting(field, example)}`",
        )

    def _matches(self, key: str) -> list[int]:
        wanted = normalised(key)
        if not wanted:
            return []
        headings = list(enumerate(self._headings))
        found = [
            i for i, each in headings if wanted in (normalised(each.name), normalised(each.text))
        ]
        # A header may differ from the key in how it writes the unit, but not in the unit.
        asked = read_heading(key)
        return found or [
            index
            for index, each in headings
            if asked.unit
            and each.unit == asked.unit
            and normalised(each.name) == normalised(asked.name)
        ]

    def _list(self, indices: Sequence[int], conjunction: str = "and") -> str:
        shown = [
            f"{index + 1} (`{self.names[index]}`)" if self.names[index] else str(index + 1)
            for index in indices[:_MOST_LISTED]
        ]
        if len(indices) > _MOST_LISTED:
            shown.append(f"{len(indices) - _MOST_LISTED} more")
        *most, last = shown
        return f"{', '.join(most)} {conjunction} {last}" if most else last
