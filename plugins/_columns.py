"""The table behind a field that names a column, and warnings that several models give of it."""

import re
from collections.abc import Iterator

import numpy as np

import fcgl

# For a field: the headers of a column of the same thing, its unit, and how far they may differ.
_SAME_AS = {
    "R": (("R", "R ratio", "R_ratio", "R-ratio", "stress ratio", "load ratio"), "", 0.03),
    "frequency": (("frequency", "freq", "f"), "Hz", 0.25),
}
_LENGTHS = (1.0, 0.0254, 1e-2, 1e-3, 1e-6)
_TWICE = r"(?<![\d.])2 ?[*×x·_.-]? ?[ac](?![a-z])(?! ?/ ?2)|tip\W*(to\W*)?tip|end\W*to\W*end"
_WHOLE = r"total|whole|full|overall|entire|twice|double|both ?(tips|sides)|gesamt"
_IN_HEADER = re.compile(f"{_TWICE}|{_WHOLE}")
# In a comment, a size with a value after it is the specimen's, not the column's.
_IN_COMMENT = re.compile(rf"(\b(?:{_TWICE})|({_WHOLE}) (crack )?length)(?!\W*\d|/)")


def table_for(field: str, file: fcgl.DataFile | None, sheet: str | None) -> fcgl.Table:
    if file is None:
        message = f"`{field}` names a column, but there is no `file`"
        raise fcgl.ModelError(message, field, hint="add the file, or give a list of numbers")
    table = file.table(sheet)
    if table.header_numbers is not None:
        message = f"{file.name}: the first row is neither headers nor a whole row of data"
        raise fcgl.ModelError(message, "file", hint="give every column a name, or mend the row")
    return table


def whole_length(
    table: fcgl.Table, column: fcgl.Column, size: float | None, *fields: str
) -> Iterator[fcgl.Caution]:
    """Warns if the file says that this column of crack sizes holds 2a.

    `size` is what the user says that 1 stands for. Half of a unit has halved the column.
    """

    def plain(text: str) -> str:
        return text.casefold().replace("_", " ")

    header = column.name + (f" ({column.unread_unit})" if column.unread_unit else "")
    comments = [text for text in table.comments if not re.search("half|specimen", plain(text))]
    said = next((text for text in comments if _IN_COMMENT.search(plain(text))), None)
    if "half" in plain(header) or (
        size is not None and np.isclose(2 * size, _LENGTHS, atol=0).any()
    ):
        return
    if _IN_HEADER.search(plain(header)):
        doubt = f"the column `{header}` is read as the size a"
    elif said and not any(_IN_HEADER.search(plain(name)) for name in table.names):
        doubt = f"the file says `{said[:80]}`, but its crack sizes are read as the size a"
    else:
        return
    yield fcgl.Caution(
        f"{doubt}; if it is the whole length 2a, halve it and call it `a`, or a life from it may "
        "be about 1.4 times too long, or more",
        *fields,
        code="whole-length",
    )


def column_passed_over(
    table: fcgl.Table, field: str, given: fcgl.Number, remedy: str = ""
) -> Iterator[fcgl.Caution]:
    """Warns if one number is `given` for a field, while a column of the file holds others."""
    headers, unit, margin = _SAME_AS[field]
    if not isinstance(given, float) or (name := table.find(*headers)) is None:
        return
    try:
        column = table.column(name, used=False)
        values = column.in_si(unit, None, field=field, default=1.0)
    except fcgl.ModelError:
        return
    # A bare `f` may be a force.
    if name.lower() == "f" and not column.unit:
        return
    if np.any(np.abs(values - given) > margin * (given if unit else 1.0)):
        held = " to ".join(dict.fromkeys(f"{each:.3g}" for each in (values.min(), values.max())))
        remedy = remedy or f'set `{field} = "{name}"`'
        yield fcgl.Caution(
            f"the file's column `{name}` holds {held}{f' {unit}'.rstrip()}, but it is passed over "
            f"for the `{field}` of {given:.3g}, so a life under a law that reads it may be too "
            f"long or too short; {remedy}",
            field,
            "file",
            code="unread-input",
        )
