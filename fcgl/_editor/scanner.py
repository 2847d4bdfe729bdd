"""Splits any text into tokens. Unlike the parser, it keeps comments and takes half-typed files."""

import re
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

from fcgl._syntax.nodes import CLOSERS
from fcgl._syntax.parser import terminal_pattern
from fcgl._syntax.statements import STATEMENT_START, STATEMENTS


class Role(Enum):
    COMMENT = auto()
    NEWLINE = auto()
    STRING = auto()
    NUMBER = auto()
    UNIT = auto()
    BOOLEAN = auto()
    STATEMENT = auto()  # The first word of one.
    DECLARED = auto()  # The name that a statement defines.
    KEY = auto()
    NAME = auto()
    FN = auto()
    OPERATOR = auto()
    PREFIX = auto()  # A sign, or `not`.
    EQUALS = auto()
    OPEN = auto()
    CLOSE = auto()
    COMMA = auto()
    DOT = auto()
    STRAY = auto()


_VALUE_ENDS = {Role.STRING, Role.NUMBER, Role.UNIT, Role.BOOLEAN, Role.NAME, Role.CLOSE}
_CONTINUING = {Role.OPERATOR, Role.PREFIX, Role.EQUALS}
_OPERAND_WORDS = {"fn": Role.FN, "not": Role.PREFIX, "true": Role.BOOLEAN, "false": Role.BOOLEAN}
_SPACE = re.compile(r"[ \t\f\u00a0\u2009\u202f\u200b\ufeff]*")
_EQUALS_NEXT = re.compile(_SPACE.pattern + r"=(?![=>])")
_KEY_NEXT = re.compile(rf"(\.\w+)*{_EQUALS_NEXT.pattern}")


class Token(NamedTuple):
    role: Role
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def ends_value(self) -> bool:
        return self.role in _VALUE_ENDS

    @property
    def continues(self) -> bool:
        """Whether a newline after it ends nothing."""
        return self.role in _CONTINUING

    @property
    def content(self) -> str:
        """What a string holds, closed or not."""
        return re.sub(r'\\(["\\])|"', r"\1", self.text)


@cache
def _patterns() -> tuple[re.Pattern[str], re.Pattern[str]]:
    roles = {
        "COMMENT": r"#[^\n]*",
        "NEWLINE": r"\n",
        "STRING": r'"(?:[^"\\\n]|\\.)*"?',
        "NUMBER": terminal_pattern("NUMBER"),
        "NAME": terminal_pattern("NAME"),
        "OPERATOR": r"=>|[<>=!]=|[-−+*/^<>]",
        "EQUALS": "=",
        "OPEN": r"[(\[{]",
        "CLOSE": r"[)\]}]",
        "COMMA": ",",
        "DOT": r"\.",
        "STRAY": ".",
    }
    anything = "|".join(f"(?P<{role}>{pattern})" for role, pattern in roles.items())
    return re.compile(anything), re.compile(terminal_pattern("UNIT"))


def scan(text: str) -> list[Token]:
    """Every character but the spaces. Lines must end in a bare newline."""
    anything, unit = _patterns()
    tokens: list[Token] = []
    context = _Context(text)
    at = 0
    while (spaces := _SPACE.match(text, at)) and (found := anything.match(text, spaces.end())):
        token = Token(Role[found.lastgroup or ""], found[0], found.start())
        takes_unit = tokens and (tokens[-1].role is Role.NUMBER or tokens[-1].text == "]")
        if takes_unit and (found := unit.match(text, token.start)):
            token = Token(Role.UNIT, found[0], token.start)
        tokens.append(context.placed(token))
        at = token.end
    return tokens


class _Context:
    """No word is reserved, so what came before a word tells its role."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.brackets: list[str] = []
        self.last = Token(Role.NEWLINE, "\n", 0)
        self.in_key = False
        self.starts_line = True

    def placed(self, token: Token) -> Token:
        if token.role is Role.COMMENT:
            return token
        if token.role is Role.NEWLINE:
            self.starts_line = True
            if self.last.continues or self.brackets[-1:] in (["("], ["["]):
                return token
        elif token.role is Role.NAME:
            token = token._replace(role=self._word(token))
        elif token.text in ("+", "-", "−") and not self.last.ends_value:
            token = token._replace(role=Role.PREFIX)
        elif token.role is Role.OPEN:
            self.brackets.append(token.text)
        elif token.role is Role.CLOSE:
            # Brackets left open inside this one end with it.
            while self.brackets and CLOSERS[self.brackets.pop()] != token.text:
                pass
        self.in_key = token.role is Role.KEY or (self.in_key and token.role is Role.DOT)
        self.last, self.starts_line = token, token.role is Role.NEWLINE
        return token

    def _word(self, token: Token) -> Role:
        last, inside = self.last, self.brackets[-1:]
        if last.ends_value and token.text in ("and", "or"):
            return Role.OPERATOR
        if (last.role is Role.NEWLINE and not inside) or self._restarts(token):
            self.brackets.clear()
            return Role.STATEMENT
        if last.role is Role.STATEMENT and (
            last.text not in STATEMENTS or STATEMENTS[last.text].defines
        ):
            return Role.DECLARED
        if last.role is Role.DOT:
            return Role.KEY if self.in_key else Role.NAME
        starts_item = last.role in (Role.OPEN, Role.COMMA, Role.NEWLINE)
        if starts_item and (inside == ["{"] or _EQUALS_NEXT.match(self.text, token.end)):
            return Role.KEY
        if self.starts_line and inside and _KEY_NEXT.match(self.text, token.end):
            return Role.KEY
        return _OPERAND_WORDS.get(token.text, Role.NAME)

    def _restarts(self, token: Token) -> bool:
        """Whether a statement begins here although the one before is unfinished."""
        if not STATEMENT_START.match(self.text, token.start):
            return False
        return not re.match(r"\s+(and\b|or\b|[^\w\s\"])", self.text[token.end : token.end + 200])
