"""Places in source text, and the messages that point at them."""

import bisect
import difflib
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, Literal, NamedTuple

import attrs

from fcgl._base import limits

_WIDEST_EXCERPT = 140


class Source:
    """The text of one file, under the name that messages use for it."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text

    @cached_property
    def _line_starts(self) -> list[int]:
        starts = [0]
        for line in self.text.split("\n"):
            starts.append(starts[-1] + len(line) + 1)
        return starts

    def position(self, offset: int) -> tuple[int, int]:
        """Line and column of an offset, both from 1."""
        line = bisect.bisect_right(self._line_starts, min(offset, len(self.text)))
        return line, offset - self._line_starts[line - 1] + 1

    def line(self, number: int) -> str:
        return self.text[self._line_starts[number - 1] : self._line_starts[number] - 1]


class Span(NamedTuple):
    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return self.source.position(self.start)[0]

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def to(self, other: "Span") -> "Span":
        return Span(self.source, self.start, other.end)

    def holds(self, other: "Span") -> bool:
        return other.source is self.source and self.start <= other.start <= self.end


def whole(name: str, text: str = "") -> Span:
    """A span for input that comes from outside any file, such as `--set`."""
    return Span(Source(name, text), 0, len(text))


@attrs.frozen
class Diagnostic:
    """One error or warning. Lines and columns count from 1; `str()` draws it with a caret.

    A warning has a `code`, which names its cause and never changes. `accepted` holds the reason, if
    the file accepts that code.
    """

    severity: Literal["error", "warning", "note"]
    message: str
    file: str
    line: int
    column: int
    end_column: int
    excerpt: str
    hint: str | None = None
    notes: tuple["Diagnostic", ...] = ()
    code: str | None = None
    accepted: str | None = None

    def __str__(self) -> str:
        lines = [f"{self.file}:{self.line}:{self.column}: {self.severity}: {self.message}"]
        lines[0] += f" [{self.code}]" if self.code else ""
        lines += self._underlined()
        if self.hint:
            lines.append(f"  help: {self.hint}")
        if self.accepted:
            lines.append(f"  accepted: {self.accepted}")
        return "\n".join([*map(printable, lines), *map(str, self.notes)])

    def _underlined(self) -> list[str]:
        if not self.excerpt.strip():
            return []
        is_long = len(self.excerpt) > _WIDEST_EXCERPT
        skipped = max(0, self.column - _WIDEST_EXCERPT // 2) if is_long else 0
        shown = self.excerpt[skipped : skipped + _WIDEST_EXCERPT].replace("\t", " ")
        indent = self.column - 1 - skipped
        width = max(1, min(self.end_column - self.column, len(shown) - indent))
        gutter = f"{self.line:>5}"
        return [f"{gutter} | {shown}", f"{' ' * len(gutter)} | {' ' * indent}{'^' * width}"]


def printable(text: str) -> str:
    """Text with the control characters, which could drive a terminal, replaced."""
    if text.isprintable():
        return text
    return "".join(
        "\ufffd" if c != "\n" and unicodedata.category(c) in ("Cc", "Cs") else c for c in text
    )


def diagnose(
    span: Span,
    message: str,
    hint: str | None = None,
    *,
    severity: Literal["error", "warning", "note"] = "error",
    notes: Iterable[tuple[Span, str]] = (),
    code: str | None = None,
) -> Diagnostic:
    line, column = span.source.position(span.start)
    excerpt = span.source.line(line)
    end = min(column + span.end - span.start, len(excerpt) + 1)
    related = tuple(diagnose(place, text, severity="note") for place, text in notes)
    return Diagnostic(
        severity, message, span.source.name, line, column, end, excerpt, hint, related, code
    )


class Error(Exception):
    """A fault in the input. `diagnostics` holds every independent one that was found."""

    def __init__(self, diagnostics: Sequence[Diagnostic]) -> None:
        self.diagnostics = tuple(dict.fromkeys(diagnostics))
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


class RunError(Error):
    """The input was valid, but a run could not give an answer. `results` holds the others."""

    def __init__(self, diagnostics: Sequence[Diagnostic], results: Any = None) -> None:
        super().__init__(diagnostics)
        self.results = results


def error(
    span: Span, message: str, hint: str | None = None, notes: Iterable[tuple[Span, str]] = ()
) -> Error:
    return Error([diagnose(span, message, hint, notes=notes)])


def in_file_order(problems: Iterable[Diagnostic]) -> list[Diagnostic]:
    """As many as anyone would read, with a note if there are more."""
    problems = list(dict.fromkeys(problems))
    files = {name: index for index, name in enumerate(dict.fromkeys(p.file for p in problems))}
    problems.sort(key=lambda p: (files[p.file], p.line, p.column))
    if len(problems) > limits.REPORTED_ERRORS:
        more = "there are more errors; mend those above first"
        first_unshown = problems[limits.REPORTED_ERRORS]
        problems[limits.REPORTED_ERRORS :] = [attrs.evolve(first_unshown, message=more, hint=None)]
    return problems


class ModelError(Exception):
    """Raised by a model that cannot accept its input; fcgl adds the file and line.

    `fields` names the parameters at fault, and `hint` says how to mend it.
    """

    def __init__(self, message: str, *fields: str, hint: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.fields = fields
        self.hint = hint


def reason_of(fault: Exception) -> str:
    """Why a file could not be used, without the system's error number and path."""
    return getattr(fault, "strerror", None) or str(fault)


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_lower_case = {option.lower(): option for option in known}
    matches = difflib.get_close_matches(name.lower()[:80], by_lower_case, 1, cutoff)
    return by_lower_case[matches[0]] if matches else None


def suggest(name: str, known: Iterable[str]) -> str | None:
    """A hint with the nearest name, or else the whole choice where that is short."""
    options = list(known)
    if match := nearest(name, options):
        return f"did you mean `{match}`?"
    return f"choose from {listing(options, 'or')}" if 0 < len(options) <= 30 else None


def listing(names: Iterable[str], conjunction: str = "and") -> str:
    *most, last = [f"`{name}`" for name in names]
    return f"{', '.join(most)} {conjunction} {last}" if most else last
