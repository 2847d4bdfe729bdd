"""Finds what a file says of a column's unit outside the usual place for one.

Such a unit is not `Column.unit`, since a user may have converted the column by hand. It serves
where the user gives no unit, and gives a warning where the user gives another.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fcgl._base.monitor import check_deadline
from fcgl._tables.headings import Heading, read_gauge_unit, read_heading, read_unit
from fcgl._tables.stated_unit import LEVELS, NANOSECONDS, StatedUnit
from fcgl._tables.unit_words import ALSO_WORDS, FACTOR, foreign_unit, is_unit_word, looks_like_unit
from fcgl._units import FORCE, LENGTH, PURE, STRESS, TIME, parse_unit

COUNTS = re.compile(r"count|cycle|occurr|repe[at]|anzahl|number|(?<![a-z])(n|no|nf)(?![a-z])", re.I)

_CLOCK = re.compile(r"time|zeit|elapsed|duration|^t(?![a-z])", re.I)
_CLOCK_WORDS = {"time", "t", "elapsed", "test", "run", "service", "stamp", "timestamp", "no", "in"}
_TIME_SPELLINGS = {
    "d": "day",
    "mins": "min",
    "yrs": "year",
    "doy": "day",
    "millis": "ms",
    "millisecond": "ms",
    "milliseconds": "ms",
    "micros": "us",
    "microseconds": "us",
    "tage": "day",
    "stunden": "h",
    "minuten": "min",
}
_OPERATORS = (
    (r" per ", "/"),
    (r" (?:sqrt|root|rt) ?(?=\w+$)", "√"),
    (r"(?<=/)(?:sq|square)\.? (\w+)$", r"\1^2"),
)
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")
_TOKEN = re.compile(r"(?:sqrt\([^()]*\)|\^\([^()]*\)|\([ga]\)|[^\s,;:=|\"'()\[\]])+")
_ABOUT_DATA = (
    r"\b(units?|values?|data|numbers|readings|signal|levels?|loads?|stress|force|pressure|strain|"
    r"time|crack|length|rate|col)"
)
_LEAD = re.compile(rf"(\bin|\bto|\bunits?( of| is| are)?|[(\[]|{_ABOUT_DATA}.*[:=])[\s\"']*$", re.I)
_UNITS_LEAD = re.compile(r"\b(units?( of)?|einheit(en)?)\b[\s:=,;\"]*$", re.I)
_AMOUNT = re.compile(r"(?<![\w.^])(\d[\d.]*(?:e[-+]?\d+)?)(\s*-?|[,;])$", re.I)
_VALUE_FOLLOWS = re.compile(
    r"[)\]\"]*(\s*[:=]?\s*|[,;]\"?(?=\S+$)|, (?=\S+$))[-+]?\.?\d+(?![\d:)]|\. )"
)
_PROPERTY = re.compile(
    r"yield|strength|modulus|\bE\b|\bUTS\b|thick|width|diameter|radius|capacity|tough|"
    r"(from|was|were) $",
    re.I,
)
# As in `time of day`, `time since start of week`, `day time` and `time, day 2`.
_CALENDAR = re.compile(
    r"\b(of|since|per|within|during|from|after|into|each)( \w+)*? (day|week|year|hour)\b|"
    r"\b(day|week|year) (?=time|sec|\d)",
    re.I,
)
_UNIT_COLUMN = re.compile(r"(?!.*(orig|source|raw))(.*[ _]|eng\.?)?(units?|uom|einheit)", re.I)
# For a column that is named for a stress or a force: the other things that a comment may speak of.
_OTHER_SUBJECTS = (
    (r"stress|sigma|σ", STRESS, r"load|force|strain|displ|stroke|temp|moment"),
    (r"force", FORCE, r"stress|strain|displ|stroke|temp|moment"),
)


class Comment(NamedTuple):
    """A line outside the table: a comment or a title. `place` is such as "line 2"."""

    place: str
    text: str


def _known(text: str) -> str | None:
    return "s" if text in NANOSECONDS else read_gauge_unit(text) or read_unit(text)


def in_header(heading: Heading, where: str) -> list[StatedUnit]:
    text, unread = heading.text, heading.unread_unit
    factors = [StatedUnit(text, None, where)] if FACTOR.search(heading.name) else []
    if heading.unit:
        return factors
    if unread and (unit := read_gauge_unit(unread) or _time_unit(unread, heading.name)):
        return [StatedUnit(unread, unit, where, is_sure=True), *factors]
    if spelled := _spelled_out(unread or text, where):
        return [spelled, *factors]
    found = list(_among_words(text, where))
    if heading.name != text and (unit := read_heading(heading.name).unit):
        found = [each._replace(is_sure=each.is_sure or each.unit == unit) for each in found]
    if unread and looks_like_unit(unread, text):
        rest = (part.strip() for part in re.split(r"[,;]", unread))
        if not any(each.written in rest for each in found):
            return [StatedUnit(unread, None, where)]
    if not found and (word := foreign_unit(text)):
        return [StatedUnit(word, None, where)]
    return found + factors


def _spelled_out(text: str, where: str) -> StatedUnit | None:
    """A compound unit in words at the end of the text: `dK_ksi_sqrt_in`, or `kip per sq in`."""
    words = re.split(r"[\s_]+", text)
    for first in range(len(words) - 1):
        written = signs = " ".join(words[first:])
        for pattern, sign in _OPERATORS:
            signs = re.sub(pattern, sign, signs, flags=re.I)
        if signs != written and (unit := read_unit(signs)):
            stated = StatedUnit(written, unit, where)
            return stated if stated.dimension in (*LEVELS, LENGTH) else None
    return None


def _time_unit(word: str, name: str) -> str | None:
    unit = _TIME_SPELLINGS.get(word.lower()) or _known(word.lower())
    is_time = unit and parse_unit(unit).dimension == TIME
    return unit if is_time and (len(word) > 1 or _CLOCK.search(name) or name == word) else None


def _among_words(text: str, where: str) -> Iterator[StatedUnit]:
    """As in `stress [ksi] filtered`, `Stress, ksi (gauge 2)`, `p_psig` and `elapsed_days`."""
    for bracket in _BRACKETS.finditer(text):
        for part in map(str.strip, re.split(r"[,;]", bracket[1] or bracket[2] or "")):
            unit = _known(part)
            if unit and (part != "min" or _CLOCK.search(text)) and part not in ("A", "L", "g"):
                yield StatedUnit(part, unit, where, is_sure=not re.fullmatch(r"[A-Z]\d?", part))
                return
    outside = _BRACKETS.sub(lambda found: found[0] if len(found[0]) == 3 else " ", text)
    words = re.findall(
        r"[^\s_,.<>:（）［］-]+", re.sub(r"(?:(?<=[a-z]{3})|(?<=Of))(?=[A-Z])", " ", outside)
    )
    dates = {found[3] or found[4] for found in _CALENDAR.finditer(" ".join(words))}
    for index, word in enumerate(words):
        others = {each.lower() for each in words if each != word}
        if index and words[index - 1][-1].isdigit() and not words[index - 1][0].isalpha():
            continue
        if word in dates:
            continue
        if unit := _time_unit(word, text):
            # `min` beside anything but a time is the lowest value.
            if others <= _CLOCK_WORDS or dates or (word.lower() != "min" and len(word) > 1):
                yield StatedUnit(word, unit, where, is_sure=others <= _CLOCK_WORDS)
        elif unit := read_gauge_unit(word):
            yield StatedUnit(word, unit, where, is_sure=True)
        elif not (ALSO_WORDS.fullmatch(word) or word[-1].isdigit()):
            stated = StatedUnit(word, read_unit(word), where)
            if stated.dimension in (*LEVELS, LENGTH):
                yield stated


def holds_units(header: str) -> bool:
    return bool(_UNIT_COLUMN.fullmatch(header[:80]))


def in_unit_columns(
    cells: Mapping[str, Sequence[str]], headings: Sequence[Heading], index: int, source: str
) -> list[StatedUnit]:
    """From a column such as `unit` or `stress_unit`, which gives a unit in each row."""
    found = []
    for name, texts in cells.items():
        where, subject = f"the column `{name}` of {source}", name.replace("_", " ")
        for text in (each.strip("[] ") for each in texts):
            # `A` or `2` numbers a unit of a plant.
            unit = _known(text) if re.match(r"[^\W\d]\D|[Nmsh%]$", text) else None
            each = StatedUnit(text, unit, where, subject=subject)
            if not (unit or foreign_unit(text)):
                continue
            named = _columns_named(each, headings)
            if index in named or (not named and _suits(each, headings[index])):
                found.append(each._replace(is_general=not named))
    return found


def in_comments(
    comments: Sequence[Comment], headings: Sequence[Heading], index: int, source: str
) -> list[StatedUnit]:
    """Those that name the column; or, if none does and it has no unit, those that name no other."""
    own, general = [], []
    for place, text in comments:
        found = list(_in_line(text, f"{source}, {place}"))
        is_list = len(found) == len(headings) > 1 and not any(
            re.search(r"\w", each.subject) for each in found[1:]
        )
        for position, each in enumerate(found):
            check_deadline()
            named = [position] if is_list else _columns_named(each, headings)
            if index in named:
                own.append(each)
            elif not named and _suits(each, headings[index]):
                is_alone = sum(_suits(each, heading) for heading in headings) == 1
                is_of_data = re.search(rf"{_ABOUT_DATA}|^\W*(in\W*)?$", each.subject, re.I)
                general.append(each._replace(is_general=not (is_alone and is_of_data)))
    return own if own or headings[index].unit else general


def _in_line(text: str, where: str) -> Iterator[StatedUnit]:
    tokens = list(_TOKEN.finditer(text))
    is_all_units = all(is_unit_word(each[0]) or each[0] == "-" for each in tokens)
    in_list = is_all_units and len(tokens) > 1 and " in " not in text
    start = 0
    for at, token in enumerate(tokens):
        check_deadline()
        if token.start() < start:
            continue
        subject = text[start : token.start()]
        in_list = bool(_UNITS_LEAD.search(subject)) or (in_list and not re.search(r"\w", subject))
        written, unit = _longest_unit(text, tokens[at : at + 3])
        after = text[token.start() + len(written) :]
        if not _is_meant(written, unit, subject, after, in_list=in_list):
            continue
        start = token.start() + len(written)
        if amount := _AMOUNT.search(subject):
            if _UNITS_LEAD.search(subject[: amount.start()]):
                yield StatedUnit(f"{amount[1]} {written}", None, where, subject=subject)
        elif _PROPERTY.search(subject) or (not in_list and _VALUE_FOLLOWS.match(after)):
            continue
        elif factor := FACTOR.match(after.lstrip()):
            yield StatedUnit(f"{written} {factor[0]}", None, where, subject=subject)
        else:
            yield StatedUnit(written, "cycle" if written == "-" else unit, where, subject=subject)


def _is_meant(written: str, unit: str | None, before: str, after: str, *, in_list: bool) -> bool:
    """Whether these words of a comment are a unit."""
    if in_list:
        is_unknown = before.lower().startswith("unit") and looks_like_unit(written, f"({written})")
        return bool(unit or written == "-" or is_unit_word(written) or is_unknown)
    if not (unit or foreign_unit(written) == written):
        return False
    if unit and not ALSO_WORDS.fullmatch(written):
        return True
    # A short one, such as `in` or `A`, is a word if another follows it.
    is_word = written.lower() in ("in", "us", "min", "a") and re.match(r" *[^\W\d]", after)
    is_of_data = not ALSO_WORDS.fullmatch(written) and re.search(rf"{_ABOUT_DATA}|^$", before, re.I)
    return bool(_LEAD.search(before) or is_of_data) and not is_word


def _longest_unit(text: str, tokens: Sequence[re.Match[str]]) -> tuple[str, str | None]:
    """A unit may hold blanks, as `MPa m^0.5` does."""
    for last in reversed(tokens):
        written = text[tokens[0].start() : last.end()].rstrip(".")
        is_word = written.lower().startswith("in ") or re.fullmatch(r"[A-Z]\d", written)
        if not is_word and (unit := _known(written)):
            return written, unit
    return written, None


def _columns_named(stated: StatedUnit, headings: Sequence[Heading]) -> list[int]:
    subject = stated.subject.casefold()
    if number := re.search(r"\bcol(?:umn|\.)? ?(\d{1,5})\b", subject):
        return [int(number[1]) - 1]
    return [
        index
        for index, heading in enumerate(headings)
        if heading.name
        and not holds_units(heading.name.rstrip(":"))
        and re.search(rf"(?<!\w){re.escape(heading.name.casefold())}(e?s)?(?!\w)", subject)
        and _suits(stated, heading)
    ]


def _suits(stated: StatedUnit, heading: Heading) -> bool:
    """So that `time history in ksi` is not taken for the unit of the times."""
    if heading.unit:
        return stated.dimension == parse_unit(heading.unit).dimension
    if _CLOCK.search(heading.name):
        return stated.dimension == TIME or bool(not stated.unit and "time in" in stated.subject)
    if COUNTS.search(heading.name):
        return stated.dimension == PURE or bool(not stated.unit and COUNTS.search(stated.subject))
    for own, dimension, others in _OTHER_SUBJECTS:
        if re.search(own, heading.name, re.I) and not re.search(own, stated.subject, re.I):
            return stated.dimension == dimension or not re.search(others, stated.subject, re.I)
    return True
