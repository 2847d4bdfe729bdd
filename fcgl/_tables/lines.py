"""Cuts a line of text into cells, and finds the separator that does it."""

import csv
import re
from collections.abc import Sequence
from itertools import pairwise

from fcgl._base.diagnostics import ModelError
from fcgl._base.monitor import check_deadline
from fcgl._tables.headings import is_unit_cell, read_heading
from fcgl._tables.numbers import is_number

# A spreadsheet's #N/A and ##### are failed readings, and % alone is a unit.
COMMENT = re.compile(
    r"\s*\"?(?:#(?!N/?A\b|NV\b|DIV/0|(?-i:[A-Z]+[!?])|#{2,}\s*[,;\t]\s*[-+\d])+|//|!|%(?!\s*([,;\t]|$)))",
    re.I,
)
_TRAILING_COMMENT = re.compile(
    r"(?:(?<=[\d.]) *[ \t](?:#|//|%(?= *\w)|!)|(?<=\d)#| #(?= [^,;\t]+$))"
    r"(?![A-Z/0]+[!?]|N/A)[^\"]*$"
)
_WORD = re.compile(r'"[^"]*"|[^ \t]+')
_HEADER_WORD = re.compile(r'"[^"]*"|[^ \t\[(]+(?: ?(?:\[.*?\]|\(.*?\)))?|\[.*?\]|\(.*?\)')
_ONE_COMMA = re.compile(r"([-+−]?\d+)(?:,(\d+(?:[eE][-+]?\d+)?))?")
_FIRST_COLUMN = re.compile(r"t|time|zeit|i|idx|index|no?|nr|sample|point|step|row", re.I)
_LONGEST_WITH_COMMENT = 5000
# Under a header such as `Length, mm`, so few numbers may rise evenly by chance.
_FEW_UNDER_A_UNIT = 8


def uncommented(line: str) -> str:
    if COMMENT.match(line):
        return ""
    if len(line) < _LONGEST_WITH_COMMENT and any(mark in line for mark in ("#", "//", "%", "!")):
        check_deadline()
        return _TRAILING_COMMENT.sub("", line, count=1)
    return line


def split(line: str, separator: str) -> list[str]:
    """The separator " " stands for any run of blanks and tabs."""
    check_deadline()
    if separator == " ":
        return [_unquoted(word) for word in _WORD.findall(line.strip())]
    if '"' not in line:
        return [_unquoted(text) if "'" in text else text.strip() for text in line.split(separator)]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        cells = line.split(separator)
    return [text.strip() for text in cells]


def split_header(line: str, width: int) -> list[str]:
    """Over columns parted by blanks, a header may have blanks of its own."""
    line = line.strip()
    if width == 1:
        return [_unquoted(line)]
    words = _HEADER_WORD.findall(line[:_LONGEST_WITH_COMMENT])
    ways = [re.split(mark, line) for mark in (r"\t+", r"\s{2,}", r"[,;]")]
    fitting = (way for way in (*ways, words, split(line, " ")) if len(way) == width)
    cells = next(fitting, None) or (words if any(map(is_number, words[:1])) else [line])
    if len(words) == width - 1 and all(map(is_number, words)):
        cells = words
    return [_unquoted(text) for text in cells]


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1].strip() if len(text) > 1 and text[0] == text[-1] in "\"'" else text


def find_separator(source: str, lines: Sequence[tuple[int, str]]) -> str:
    """`lines` are the first that hold something, each with its number."""
    texts = [text for _, text in lines]
    data = [text for text in texts if any(map(is_number, re.split(r"[\s,;|\"']+", text)))]
    data = data[len(data) // 3 :]
    for separator in ("\t", ";", "|"):
        if _parts_most(data, separator):
            return " " if separator == "\t" and _tabs_only_align(texts, data) else separator
    if not any("," in re.sub(r'"[^"]*"', "", text) for text in texts):
        return " "
    words = [split(text, " ") for text in data]
    numeric = [cells for cells in words if all(map(is_number, cells))]
    if 2 * len(numeric) <= len(words):
        return "," if _parts_most(data, ",") else " "
    if 2 * sum(len(cells) > 1 for cells in numeric) > len(numeric):
        return " "
    return "," if _commas_part_columns(source, lines) else " "


def _parts_most(data: Sequence[str], separator: str) -> bool:
    rows = [split(text, separator) for text in data]
    return 2 * sum(len(cells) > 1 and any(map(is_number, cells)) for cells in rows) >= len(rows) > 0


def _tabs_only_align(texts: Sequence[str], data: Sequence[str]) -> bool:
    """Runs of tabs mark no gaps if every row has as many numbers as any row has cells."""
    if not any("\t\t" in text or " " in text.strip() for text in data):
        return False
    words = [split(text, " ") for text in data]
    most = max(sum(map(bool, split(text, "\t"))) for text in texts)
    if any(" " in text.strip() and is_number(text.strip()) for text in data[-1].split("\t")):
        return False
    return all(
        len(cells) == len(words[0]) >= most and all(map(is_number, cells)) for cells in words
    )


def _is_name_and_unit(header: str) -> bool:
    """As `Length, mm` is. `s,MPa` is a row of units, and `index,MPa` heads two columns."""
    heading = read_heading(header)
    if len(split(header, ",")) < 2 or len(heading.unit or "") < 2 or "," in heading.name:
        return False
    is_unit = heading.name != "K" and is_unit_cell(heading.name)
    return not (is_unit or _FIRST_COLUMN.fullmatch(heading.name))


def _commas_part_columns(source: str, lines: Sequence[tuple[int, str]]) -> bool:
    """For lines such as `1,5`, which are one number or two."""
    start = next(i for i, (_, text) in enumerate(lines) if is_number(_unquoted(text)))
    start -= start > 0 and all(map(is_number, split(lines[start - 1][1], ",")))
    body = [(number, text.strip()) for number, text in lines[start:]]
    with_comma = [(number, text) for number, text in body if "," in text]
    pairs = [pair for _, text in with_comma if (pair := _ONE_COMMA.fullmatch(text))]
    header = lines[start - 1][1] if start else ""
    has_unit = _is_name_and_unit(header)
    if start and not has_unit:
        heading = read_heading(header)
        if len(split(header, ",")) > 1:
            if ", " not in header or not with_comma or header.count(" ") == header.count(","):
                return bool(with_comma) or ", " not in header
        elif heading.unit or " " not in heading.name or not with_comma:
            return False
    if not with_comma or 2 * len(with_comma) < len(body):
        return False
    if any(not is_number(text) and all(map(is_number, split(text, ","))) for _, text in with_comma):
        return True
    if any(pair[1] == "-0" or re.match(r"0\d", pair[2]) for pair in pairs):
        return False
    steps = {
        float(b[1].replace("−", "-")) - float(a[1].replace("−", "-")) for a, b in pairwise(pairs)
    }
    if len(pairs) > (_FEW_UNDER_A_UNIT if has_unit else 2) and len(steps) == 1 and min(steps) > 0:
        return True
    if has_unit or sum(is_number(text) and "," not in text for _, text in body) > 1:
        return False
    number, text = with_comma[0]
    raise ModelError(
        f"{source}, line {number}: `{text[:40]}` could be one number or two",
        "file",
        hint="add a header, or a first line `sep=,` for two columns or `sep=;` for a decimal comma",
    )
