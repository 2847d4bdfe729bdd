"""Sets the spaces of a well-formed file. Where its lines break is the author's choice."""

from collections.abc import Iterator
from itertools import groupby

import attrs

from fcgl._editor.scanner import Role, Token, scan

_INDENT = "  "


@attrs.define
class _Line:
    indent: int
    tokens: list[Token]
    comment: str
    code: str

    @property
    def is_blank(self) -> bool:
        return not self.tokens and not self.comment


def laid_out(text: str) -> str:
    lines = list(_without_spare_blanks(list(_indented(scan(text)))))
    _align_fields(lines)
    _align_comments(lines)
    return "".join(
        ("" if line.is_blank else _INDENT * line.indent + line.code + line.comment) + "\n"
        for line in lines
    )


def _split(tokens: list[Token]) -> Iterator[tuple[list[Token], str]]:
    code: list[Token] = []
    comment = ""
    for token in tokens:
        if token.role is Role.NEWLINE:
            yield code, comment
            code, comment = [], ""
        elif token.role is Role.COMMENT:
            comment = token.text.rstrip(" \t")
        else:
            code.append(token)
    yield code, comment


def _indented(tokens: list[Token]) -> Iterator[_Line]:
    opened_at: list[int] = []
    continued = False
    for code, comment in _split(tokens):
        indent = (opened_at[-1] + 1 if opened_at else 0) + continued
        if code and code[0].role is Role.CLOSE:
            indent = opened_at[-1]
        yield _Line(indent, code, comment, _spaced(code))
        for token in code:
            if token.role is Role.OPEN:
                opened_at.append(indent)
            elif token.role is Role.CLOSE:
                indent = min(indent, opened_at.pop())
            continued = token.continues or (token.role is Role.COMMA and not opened_at)


def _spaced(tokens: list[Token]) -> str:
    parts: list[str] = []
    spaced = False
    for left, right in zip([None, *tokens], tokens, strict=False):
        # A power has the same spacing on both sides.
        if left and left.text != "^":
            spaced = _is_spaced(left, right)
        parts.append(" " * spaced + right.text)
    return "".join(parts)


def _is_spaced(left: Token, right: Token) -> bool:
    if right.text in (",", ")", "]") or left.text in ("(", "[", "."):
        return False
    if left.role is Role.UNIT or (left.role is Role.NUMBER and right.role is Role.DOT):
        # Closed up, they would be one token: (2 m)^2 is not 2 m^2.
        return True
    if right.text in ("(", "[") and (left.ends_value or left.role is Role.FN):
        return False
    if left.role is Role.PREFIX:
        return left.text == "not"
    return right.text not in (".", "^") and (left.text, right.text) != ("{", "}")


def _without_spare_blanks(lines: list[_Line]) -> Iterator[_Line]:
    """At most one in a row, and none at the ends of the file or just inside brackets."""
    last = blank = None
    for line in lines:
        if line.is_blank:
            blank = line
            continue
        if blank and last:
            opens = last.tokens and last.tokens[-1].role is Role.OPEN
            closes = line.tokens and line.tokens[0].role is Role.CLOSE
            if not opens and not closes:
                yield blank
        yield line
        last, blank = line, None


def _is_one_field(line: _Line) -> bool:
    if not line.tokens or line.tokens[0].role is not Role.KEY or line.tokens[-1].continues:
        return False
    depth = fields = 0
    for token in line.tokens:
        depth += (token.role is Role.OPEN) - (token.role is Role.CLOSE)
        fields += token.role is Role.EQUALS and depth <= 0
    return fields == 1 and depth <= 0


def _align_fields(lines: list[_Line]) -> None:
    uncommented = (line for line in lines if line.tokens or line.is_blank)
    for (aligned, _), group in groupby(
        uncommented, lambda each: (_is_one_field(each), each.indent)
    ):
        if aligned:
            fields = [(line, line.code.split(" =", 1)) for line in group]
            width = max(len(key) for _, (key, _) in fields)
            for line, (key, value) in fields:
                line.code = f"{key:<{width}} ={value}"


def _align_comments(lines: list[_Line]) -> None:
    for (aligned, _), group in groupby(
        lines, lambda line: (bool(line.code and line.comment), line.indent)
    ):
        if aligned:
            neighbours = list(group)
            width = max(len(line.code) for line in neighbours)
            for line in neighbours:
                line.code = line.code.ljust(width + 1)
