"""The table behind a field that names a column, and warnings that several models give of it."""

import re
from collections.abc import Iterator

import numpy as np

import fcgl
from fcgl_plugins._quantities import other_quantity

FREQUENCY_HEADERS = "f|freq|frequen(cy|z)|hz"
# For a field: headers of a column that gives it, their unit, and the power of it that they hold.
_SAME_AS = {
    "R": [("r|(r|stress|load)ratio", "", 1)],
    "frequency": [
        (f"{FREQUENCY_HEADERS}|(cycl(e|ing)|load(ing)?)?rate", "Hz", 1),
        ("t[pz]|(cycle|wave)?period|cycle(time|duration)", "s", -1),
    ],
}
_R_MARGIN = 0.03
_FREQUENCY_MARGIN = 0.25
_LENGTHS = (1.0, 0.0254, 1e-2, 1e-3, 1e-6)
_TWICE = r"(?<![\d.])2 ?[*×x·_.-]? ?[ac](?![a-z])(?! ?/ ?2)|tip\W*(to\W*)?tip|end\W*to\W*end"
_WHOLE = r"total|whole|full|overall|entire|twice|double|both ?(tips|sides)|gesamt"
_IN_HEADER = re.compile(f"{_TWICE}|{_WHOLE}")
# In a comment, a size with a value after it is the specimen's, not the column's.
_IN_COMMENT = re.compile(
    rf"(\b(?:{_TWICE})|({_WHOLE}) (crack )?length)(?!\W*\d|/| of (?!(the |a )?(crack|flaw)))"
)
_REFERENCE = re.compile(
    r"\b(fig|tab|eq|sec|case|app|chart|curve|ref|rev|test|no)[a-z]*\W*2 ?[ac]\b"
)
_OF_THE_DATA = re.compile(
    r"col|values|data|sizes|lengths|listed|given|recorded|measured|\ba (is|=)"
)


def table_for(field: str, file: fcgl.DataFile | None, sheet: str | None) -> fcgl.Table:
    if file is None:
        message = f"`{field}` names a column, but there is no `file`"
        raise fcgl.ModelError(message, field, hint="add the file, or give a list of numbers")
    table = file.table(sheet)
    if table.header_numbers is not None:
        message = f"{file.name}: the first row is neither headers nor a whole row of data"
        raise fcgl.ModelError(message, "file", hint="give every column a name, or mend the row")
    return table


def not_a_range(column: fcgl.Column, *fields: str) -> Iterator[fcgl.Caution]:
    others = ("Kmax", "effective ranges", "amplitudes")
    remedy = "convert it to ΔK, and head it `dK`"
    return other_quantity(column, "the applied range ΔK", others, remedy, *fields)


def not_per_cycle(column: fcgl.Column, *fields: str) -> Iterator[fcgl.Caution]:
    remedy = "divide it by the frequency, and head it `da/dN`"
    return other_quantity(column, "the growth in a cycle", ("rates in time",), remedy, *fields)


def not_a_size(
    table: fcgl.Table, column: fcgl.Column, size: float | None, *fields: str
) -> Iterator[fcgl.Caution]:
    """Warns if the file says that this column of crack sizes holds 2a, or a ratio such as a/t.

    `size` is what the user says that 1 stands for. Unless it is a unit, it converts a ratio. The
    last of the `fields` is the one that holds it.
    """
    yield from _whole_length(table, column, size, *fields)
    # 10 mm is more often a thickness than a unit.
    if size is not None and size != 0.01 and np.isclose(size, _LENGTHS, atol=0).any():
        remedy = f"set `{fields[-1]}` to the thickness or width that it is divided by"
        yield from other_quantity(column, "the crack size", ("relative sizes",), remedy, *fields)


def _whole_length(
    table: fcgl.Table, column: fcgl.Column, size: float | None, *fields: str
) -> Iterator[fcgl.Caution]:
    """A `size` of half of a unit has halved the column."""

    def plain(text: str) -> str:
        return text.casefold().replace("_", " ")

    header = column.name + (f" ({column.unread_unit})" if column.unread_unit else "")
    comments = [text for text in table.comments if not re.search("half|specimen", plain(text))]
    said = next((text for text in comments if _says_whole(plain(text), column.name)), None)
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


def _says_whole(comment: str, name: str) -> bool:
    comment = _REFERENCE.sub("", comment)
    # Over a column `a`, to call the crack 2a long is to say that the column holds half of it.
    defines_a = re.fullmatch(r"[ac]\d*", name) and re.search(r"\b2 ?[ac]\b", comment)
    return bool(_IN_COMMENT.search(comment) and (not defines_a or _OF_THE_DATA.search(comment)))


def column_passed_over(
    table: fcgl.Table, field: str, given: fcgl.Number, remedy: str = ""
) -> Iterator[fcgl.Caution]:
    """Warns if one number is `given` for a field, while a column of the file holds others."""
    if not isinstance(given, float):
        return
    for headers, unit, power in _SAME_AS[field]:
        for name, values in columns_headed(table, headers, unit):
            margin = _FREQUENCY_MARGIN * given**power if unit else _R_MARGIN
            if np.any(np.abs(values - given**power) > margin):
                own = f'set `{field} = "{name}"`' if power == 1 else f"set `{field}` to agree"
                yield fcgl.Caution(
                    f"the file's column `{name}` holds {span_of(values, unit)}, but it is passed "
                    f"over for the `{field}` of {span_of(np.array(given), unit and 'Hz')}, so a "
                    f"life under a law that reads it may be too long or too short; "
                    f"{remedy or own}",
                    field,
                    "file",
                    code="unread-input",
                )
                return


def is_headed(name: str, headers: str) -> bool:
    """Whether the header matches the pattern, but for its blanks and letter case."""
    return bool(re.fullmatch(headers, re.sub(r"[\s_-]", "", name.casefold())))


def columns_headed(table: fcgl.Table, headers: str, unit: str) -> Iterator[tuple[str, np.ndarray]]:
    """The name and SI values of each column whose header matches, and that can be in this unit."""
    for number, name in enumerate(table.names, 1):
        if not is_headed(name, headers):
            continue
        try:
            column = table.column(number, used=False)
            values = column.in_si(unit, None, field="file", default=1.0)
        except fcgl.ModelError:
            continue
        # A bare `f` may be a force and a bare `rate` anything, and `period` may number the rows.
        is_vague = re.fullmatch(r".|.*rate", name, re.I)
        if column.unit or not unit or not (is_vague or numbers_rows(values)):
            yield name, values


def numbers_rows(values: np.ndarray) -> bool:
    return bool(len(values) > 2 and values[0] in (0, 1) and np.all(np.diff(values) == 1))


def span_of(values: np.ndarray, unit: str) -> str:
    ends = dict.fromkeys(f"{each:.3g}" for each in (values.min(), values.max()))
    return f"{' to '.join(ends)} {unit}".rstrip()
