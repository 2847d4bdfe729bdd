"""Reads a table from text."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from fcgl._base.diagnostics import ModelError
from fcgl._base.monitor import check_deadline
from fcgl._tables.body import Body
from fcgl._tables.evidence import comments_around
from fcgl._tables.headings import is_unit_cell, read_heading
from fcgl._tables.layout import SAMPLE_ROWS, Layout, Row, body_shape, filled_width, find_layout
from fcgl._tables.lines import COMMENT, find_separator, split, split_header, uncommented
from fcgl._tables.numbers import NumberFormat, is_number
from fcgl._tables.skipped_rows import skipped_rows
from fcgl._tables.table import Table

_CHUNK_CHARACTERS = 1 << 18
_CLOSING_CHARACTERS = 4000
_LONGEST_LINE = 1_000_000
_DECLARED = re.compile(r'\s*"?sep=([^\w\n"])"?[,;\t ]*$', re.I | re.M)
_EMPTY = re.compile(r'[\s,;|"]*')


def declared_separator(text: str) -> tuple[str | None, int]:
    """That of an opening `sep=;`, and the number of lines up to and including it."""
    found = _DECLARED.match(text)
    return (found[1], found[0].count("\n") + 1) if found else (None, 0)


def read_text(name: str, text: str) -> Table:
    declared, skipped = declared_separator(text)
    head = list(islice(_filled_lines(text, skipped), SAMPLE_ROWS))
    for number, line in head:
        if len(line) > _LONGEST_LINE:
            message = f"{name}, line {number}: it is longer than {_LONGEST_LINE:,} characters"
            raise ModelError(message, "file", hint="write a record down a column, not along a row")
    separator = declared or find_separator(name, head)
    rows = [Row(number, split(line, separator)) for number, line in head]
    rows = [row for row in rows if any(row.cells)]
    shape = body_shape(name, rows)
    if separator == " ":
        lines = dict(head)
        for index, (number, _) in enumerate(rows[: shape.start]):
            rows[index] = Row(number, split_header(lines[number], shape.width))
    layout = find_layout(name, rows, shape)
    first = rows[layout.start].number
    if not layout.names and layout.header_numbers is None:
        layout = _with_commented_header(layout, text, first, separator)
    sample = rows[layout.start :] + _rows_at_first_comma(text, head[-1][0], separator)
    body = Body(name, layout, sample, separator)
    for number, chunk in _chunks(text, first - 1):
        block = _read_quickly(chunk, separator, body.number_formats)
        if block is None:
            body.add_rows(_rows(chunk, number, separator))
        else:
            body.add_numbers(block, number)
    comments = comments_around(_outside(text, first), layout, "line")
    doubts = skipped_rows(_comment_rows(text, separator), sample, layout, f"{name}, line")
    return body.table("line", comments=comments, remarks=list(doubts))


def _comment_rows(text: str, separator: str) -> Iterator[Row]:
    for first, chunk in _chunks(text, 0):
        if not any(mark in chunk for mark in "#%!"):
            continue
        for number, line in enumerate(chunk.split("\n"), first):
            if COMMENT.match(line):
                yield Row(number, split(line, separator))


def _outside(text: str, first: int) -> Iterator[tuple[int, str]]:
    """The lines before the data, and the comments on its first line and near its end."""
    _, opening = next(_chunks(text, 0))
    lines = opening.split("\n", first)[:first]
    yield from enumerate(lines[: first - 1], 1)
    if len(lines) == first:
        yield first, lines[-1][len(uncommented(lines[-1])) :]
    closing = text[-_CLOSING_CHARACTERS:].split("\n")[1:]
    if any(map(COMMENT.match, closing)):
        for number, line in enumerate(closing, text.count("\n") + 2 - len(closing)):
            if number > first and COMMENT.match(line):
                yield number, line


def _chunks(text: str, skipped_lines: int) -> Iterator[tuple[int, str]]:
    """Pieces of whole lines, each with the number of its first."""
    start, number = 0, 1
    while start < len(text):
        check_deadline()
        end = text.find("\n", start + _CHUNK_CHARACTERS)
        end = len(text) if end < 0 else end
        chunk = text[start:end]
        count = chunk.count("\n") + 1
        excess = max(skipped_lines + 1 - number, 0)
        if excess < count:
            yield number + excess, chunk.split("\n", excess)[-1].rstrip("\n")
        start, number = end + 1, number + count


def _filled_lines(text: str, skipped_lines: int) -> Iterator[tuple[int, str]]:
    for first, chunk in _chunks(text, skipped_lines):
        for number, line in enumerate(map(uncommented, chunk.split("\n")), first):
            if not _EMPTY.fullmatch(line):
                yield number, line


def _rows(chunk: str, first: int, separator: str) -> list[Row]:
    rows = (Row(first + n - 1, split(line, separator)) for n, line in _filled_lines(chunk, 0))
    return [row for row in rows if any(row.cells)]


def _rows_at_first_comma(text: str, skipped_lines: int, separator: str) -> list[Row]:
    """A record may open with a long run of zeros, which show no decimal mark."""
    if separator != ",":
        for number, chunk in _chunks(text, skipped_lines):
            if "," in chunk:
                return [
                    row for row in _rows(chunk, number, separator) if "," in "".join(row.cells)
                ][:SAMPLE_ROWS]
    return []


def _read_quickly(
    chunk: str, separator: str, number_formats: Sequence[NumberFormat]
) -> np.ndarray | None:
    """None unless every line holds a finite number for each column, and nothing else."""
    marks = {number_format.mark for number_format in number_formats}
    # numpy warns of a chunk that holds nothing.
    if not chunk.strip() or not chunk.isascii() or ("." in chunk and marks != {"."}):
        return None
    if marks == {","} and separator != ",":
        chunk = chunk.replace(",", ".")
    lines = chunk.split("\n")
    try:
        delimiter = None if separator == " " else separator
        block = np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2)
    except ValueError:
        return None
    return (
        block
        if block.shape == (len(lines), len(number_formats)) and np.isfinite(block).all()
        else None
    )


def _with_commented_header(layout: Layout, text: str, first: int, separator: str) -> Layout:
    """Takes names and units from the last comments before the data, if they fit the columns."""
    _, opening = next(_chunks(text, 0))
    fitting: list[list[str]] = []
    for line in opening.split("\n")[: first - 1][-4:]:
        mark = COMMENT.match(line)
        if mark and re.search(r"\w", line):
            line = line[mark.end() :]
            cells = split_header(line, layout.width) if separator == " " else split(line, separator)
            fits = filled_width(cells) == layout.width and not any(map(is_number, cells))
            fitting = [*fitting, cells] if fits else []
    units = layout.units
    if len(fitting) > 1 and not units and all(map(is_unit_cell, fitting[-1])):
        units = fitting.pop()
    if not fitting:
        return layout
    heading = read_heading(fitting[-1][0])
    is_prose = layout.width == 1 and " " in heading.name and not heading.unit
    if is_prose and not heading.text.endswith("]"):
        return layout._replace(units=units)
    return layout._replace(names=fitting[-1], units=units)
