"""Splits a column's header into its name and its unit."""

import re
import unicodedata
from typing import NamedTuple

from fcgl._units import TIME, is_unit, parse_unit
from fcgl._units.table import UNITS

_LONGEST = 200
# Any letter case is safe for these. `mn`, `MS` and `Nm` could each be two units.
_ANY_CASE = "MPa GPa kPa Pa kN daN kgf lbf kip kips psi ksi bar mm cm Hz kHz sec degC degF in inch"
_SPELLINGS = {
    **{name.lower(): name for name in _ANY_CASE.split()},
    **{name: name for name in ("seconds", "cycle", "cycles", "hours", "min")},
    "sec": "s",
    "secs": "s",
    "msec": "ms",
    "hrs": "h",
    "cyc": "cycle",
    "newton": "N",
    "newtons": "N",
}
_NO_UNIT = {"", "-", "--", "–", "—", "1", "none", "unitless", "dimensionless"}
_BRACKETED = re.compile(r"(.*?)[\s_,]*(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{(.*)\})")
_APPENDED = [re.compile(rf"(.+?){mark}(.+)") for mark in (", ?", " / ", " in ", "_", "/", " ")]
# Without brackets these are more often labels: `stress_min`, `Load_A`, `load_cycles`.
_LABELS = re.compile(r"min|cycles?|in|us|tf|mil|rad|percent|days?|years?|weeks?|second|[^smN%]")
_GAUGE = r"(psi|ksi|bar|[kM]?Pa)[ _,-]?(?:[gad]|gau?ge|abs|\((?:[gad]|gau?ge|abs)\))"
_QUANTITY_OF_LETTER = {
    "s": re.compile(r"t|.*(time|zeit|duration|period)", re.I),
    "m": re.compile(r"a|c|.*(length|depth|crack|size)", re.I),
    "N": re.compile(r"[fp]|.*(force|load|kraft)", re.I),
}


class Heading(NamedTuple):
    text: str = ""
    name: str = ""
    unit: str | None = None
    unread_unit: str | None = None


def normalised(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def read_heading(text: str, unit_cell: str = "") -> Heading:
    """`unit_cell` is the column's cell in a row of units."""
    heading = _split(" ".join(text.split())[:_LONGEST])
    written = _unbracketed(unit_cell)
    if written.lower() in _NO_UNIT:
        return heading
    unit = read_unit(written)
    if heading.unit and heading.unit != unit:
        return heading._replace(unit=None, unread_unit=f"{heading.unit} or {written}")
    name = heading.text if heading.unread_unit else heading.name
    return Heading(heading.text, name, unit, None if unit else written)


def read_unit(text: str) -> str | None:
    """The spelling that the language accepts."""
    text = " ".join(text.split())[:_LONGEST].replace("**", "^")
    text = re.sub(r" ?([*/^·]) ?", r"\1", re.sub(r"[ *.·-]?√ ?", "√", text))
    text = re.sub(r"\^1/2\b", "^0.5", re.sub(r"(?<=\d),(?=\d)", ".", text))
    text = re.sub(r"(?<=[a-zA-Z])([23])\b(?!\.)", r"^\1", text)
    text = re.sub(r"(?<=[a-zA-Z])[ .-](?=[a-zA-Z].*(\^|\())", "*", text)
    text = re.sub(r"[A-Za-z]+", lambda word: _respelled(word[0]), text)
    text = re.sub(r"^n/(?=mm)", "N/", text)
    return text if text and is_unit(text) else None


def read_gauge_unit(text: str) -> str | None:
    """The unit of a pressure that is marked as gauge, absolute or differential, such as `psig`."""
    found = re.fullmatch(_GAUGE, text, re.I)
    return found and read_unit(found[1])


def is_unit_cell(text: str) -> bool:
    written = _unbracketed(text)
    is_known = bool(read_unit(written) or read_gauge_unit(written))
    return written != text.strip() or written.lower() in _NO_UNIT or is_known


def _respelled(word: str) -> str:
    return word if word in UNITS and word != "sec" else _SPELLINGS.get(word.lower(), word)


def _unbracketed(text: str) -> str:
    text = text.strip()
    return text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()", "{}") else text


def _split(text: str) -> Heading:
    if match := _BRACKETED.fullmatch(text):
        name, written = match[1], (match[2] or match[3] or match[4] or "").strip()
        if written.lower() in _NO_UNIT:
            return Heading(text, name)
        # The `g` of `kPa(g)` is no gram.
        if gauge := re.search(rf"(?<![a-z]){_GAUGE}$", text, re.I):
            return Heading(text, name, None, gauge[0])
        if match[3] and written.lower() in ("min", "max") and not _names_time(name):
            return Heading(text, text)
        if not name.endswith(("sqrt", "^")):
            unit = "s" if written == "S" and _names_time(name) else read_unit(written)
            return Heading(text, name, unit, None if unit else written)
    for pattern in _APPENDED:
        for name, written in _splits(pattern, text):
            if (unit := read_unit(written)) and _is_meant_as_unit(name, unit, text):
                return Heading(text, name, unit)
    # A letter and a digit, as in `N2`, number a column.
    is_label = re.fullmatch(r".\d?", text) or _LABELS.fullmatch(text.lower())
    if not is_label and (unit := read_unit(text)):
        return Heading(text, text, unit)
    return Heading(text, text)


def _splits(pattern: re.Pattern[str], text: str) -> list[tuple[str, str]]:
    """Each way to cut the text at the pattern's mark, the longest unit first."""
    found = []
    start = 0
    while match := pattern.fullmatch(text, start):
        found.append((text[: match.end(1)].strip(), match[2]))
        start = match.start(2)
    return found


def _names_time(name: str) -> bool:
    return bool(_QUANTITY_OF_LETTER["s"].fullmatch(name))


def _is_meant_as_unit(name: str, unit: str, text: str) -> bool:
    if text[len(name) :].startswith((",", " / ", " in ")):
        return unit != "min" or _names_time(name)
    if re.search(r"[_/ ]per$", name, re.I) or read_unit(text):
        return False
    # `time past the hour` is not in hours.
    if unit == "hour" and re.search(r"[_ ](of|the)$", name, re.I):
        return False
    # The `Hz` of `sampled at 10 Hz` belongs to its number.
    if unit.endswith("Hz") and re.search(r" [\d.]+$", name):
        return False
    if unit in _QUANTITY_OF_LETTER:
        return bool(_QUANTITY_OF_LETTER[unit].fullmatch(name))
    return not _LABELS.fullmatch(unit) or (_names_time(name) and parse_unit(unit).dimension == TIME)
