"""Formats text or a saved file, and proves that only the spaces changed."""

import re
from collections import Counter
from typing import Any

import attrs

from fcgl._base.diagnostics import Error, Source, Span, error, whole
from fcgl._base.text import decode, normalise_newlines
from fcgl._editor.layout import laid_out
from fcgl._editor.scanner import Role, scan
from fcgl._syntax import nodes
from fcgl._syntax.parser import parse_file

_LINE_END = re.compile(r"\r\n|\r|\n")
_ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")


def format_text(name: str, text: str) -> str:
    """Keeps the kind of line end, and the marks at either end of the text. Raises `Error`."""
    before = _meaning(name, normalise_newlines(text))
    formatted = _restyled(text)
    _require_same(name, before, normalise_newlines(formatted))
    return formatted


def format_bytes(name: str, content: bytes) -> bytes:
    """Keeps the encoding too. Raises `Error`."""
    text = decode(content)
    before = _meaning(name, text)
    # Bytes that the code page lacks, as in a comment in another one, pass through unchanged.
    encoding = next((each for each in _ENCODINGS if _reads_as(content, each, text)), "cp1252")
    saved = content.decode(encoding, "surrogateescape")
    formatted = _restyled(saved).encode(encoding, "surrogateescape")
    _require_same(name, before, decode(formatted))
    return formatted


def _reads_as(content: bytes, encoding: str, text: str) -> bool:
    try:
        return normalise_newlines(content.decode(encoding)) == text
    except UnicodeDecodeError:
        return False


def _restyled(text: str) -> str:
    head = text[: len(text) - len(text.lstrip("\ufeff"))]
    tail = text[len(text.rstrip("\x1a")) :]
    counts = Counter(_LINE_END.findall(text))
    line_end = counts.most_common(1)[0][0] if counts else "\n"
    return head + laid_out(normalise_newlines(text)).replace("\n", line_end) + tail


def _require_same(name: str, before: list[Any], after: str) -> None:
    try:
        if _meaning(name, after) == before:
            return
    except Error:
        pass
    message = "formatting would change how this file is read, so it is left as it is"
    raise error(whole(name), message, "save it as UTF-8, or else lay it out by hand")


def _meaning(name: str, text: str) -> list[Any]:
    """The syntax tree without its places, flattened, and then the comments."""
    found: list[Any] = []
    pending: list[Any] = [parse_file(Source(name, text))]
    while pending:
        part = pending.pop()
        if isinstance(part, nodes.Node):
            found.append(type(part))
            pending += attrs.astuple(part, recurse=False)
        elif type(part) is tuple:
            found.append(len(part))
            pending += part
        elif not isinstance(part, Span):
            found.append(repr(part))
    return found + [each.text.rstrip(" \t") for each in scan(text) if each.role is Role.COMMENT]
