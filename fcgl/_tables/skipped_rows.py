"""Finds a row of data that was skipped because its label starts with the mark of a comment."""

import re
from collections.abc import Iterable, Iterator, Sequence

from fcgl._base.diagnostics import printable
from fcgl._tables.layout import Layout, Row, cell
from fcgl._tables.numbers import is_number
from fcgl._tables.remarks import Remark

# `#2` and `# of starts` are names. Before any other word, `#` is the usual way to leave a row out.
_NAME = re.compile(r"#(?=\d| ?of\b)|[%!](?![%!#])")


def skipped_rows(
    comments: Iterable[Row], data: Sequence[Row], layout: Layout, place: str
) -> Iterator[Remark]:
    """`data` holds the first rows of data. `place` is such as "loads.csv, line"."""
    numeric = [index for index in layout.numeric if index]
    labels = {row.cells[0] for row in data}
    are_numbered = 2 * sum(label[:1].isdigit() for label in labels) > len(labels)

    def is_like_the_others(label: str) -> bool:
        """Then its mark was put there to leave the row out."""
        if 0 in layout.numeric:
            return is_number(label) or not label[:1].isdigit()
        return label in labels or (are_numbered and label[:1].isdigit())

    rows, prose_marks = [], set()
    for row in comments if numeric else ():
        label = row.cells[0]
        if not all(is_number(cell(row.cells, index)) for index in numeric):
            prose_marks.add(label[:1])
        elif _NAME.match(label) and not is_like_the_others(label[1:].strip()):
            rows.append(row)
    rows = [row for row in rows if row.cells[0][0] not in prose_marks - {"#"}]
    for number, cells in rows[:1]:
        others = f", like {len(rows) - 1:,} more," if len(rows) > 1 else ""
        yield Remark(
            f"{place} {number}{others} is skipped as a comment, but it looks like a row of data "
            f"labelled `{printable(cells[0][:40])}`. Without it the result may be far off (as a "
            f"load, the life is too long). If it is data, take the `{cells[0][0]}` off its label; "
            "if it is meant to be left out, start it with `//`",
            code="skipped-row",
        )
