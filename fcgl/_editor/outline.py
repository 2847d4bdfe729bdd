"""The structure of a file, as far as it can be told from text that may be half typed."""

from collections.abc import Iterator
from pathlib import Path

import attrs

from fcgl._base.diagnostics import Source
from fcgl._editor.scanner import Role, Token, scan
from fcgl._syntax.nodes import CLOSERS


@attrs.define(eq=False, repr=False)
class Entry:
    """A statement, a field of `owner`, an argument or an item of a list."""

    outline: "Outline"
    parent: "Entry | None" = None
    owner: "Term | None" = None
    bracket: str = ""
    keyword: str = ""
    key: list[Token] = attrs.Factory(list)
    terms: "list[Term]" = attrs.Factory(list)
    parameters: list[Token] = attrs.Factory(list)
    start: int = 0
    end: int = 0

    @property
    def path(self) -> tuple[str, ...]:
        return tuple(token.text for token in self.key)

    def outwards(self) -> "Iterator[Entry]":
        entry: Entry | None = self
        while entry:
            yield entry
            entry = entry.parent


@attrs.define(eq=False, repr=False)
class Term:
    """`a.b { fields }`, where either part may be missing. Calls are passed over."""

    entry: Entry
    names: list[Token] = attrs.Factory(list)
    fields: list[Entry] = attrs.Factory(list)


class Outline:
    """`places` holds each token's entry, and `terms` each name's term."""

    def __init__(
        self,
        source: Source,
        folder: Path | None,
        in_library: bool = False,
        standard: str | None = None,
    ) -> None:
        self.standard = standard
        self.source, self.folder, self.in_library = source, folder, in_library
        self.tokens = scan(source.text)
        self.definitions: dict[str, Entry] = {}
        self.uses: list[Token] = []
        self.places: dict[Token, Entry] = {}
        self.terms: dict[Token, Term] = {}
        self._entry = Entry(self)
        self._last = Token(Role.NEWLINE, "\n", 0)
        self._in_parameters = False
        for token in self.tokens:
            if token.role is not Role.COMMENT and not self._is_free_newline(token):
                self._take(token)
                self._last = token

    def token_at(self, offset: int) -> Token | None:
        """The word or string under a cursor, or else the one that ends there."""
        touching = (each for each in reversed(self.tokens) if each.start <= offset <= each.end)
        marks = (Role.NEWLINE, Role.OPEN, Role.CLOSE, Role.COMMA, Role.DOT, Role.EQUALS)
        return next((each for each in touching if each.role not in (*marks, Role.OPERATOR)), None)

    def _is_free_newline(self, token: Token) -> bool:
        is_inside = self._entry.bracket in ("(", "[")
        return token.role is Role.NEWLINE and (self._last.continues or is_inside)

    def _take(self, token: Token) -> None:
        entry, role = self._entry, token.role
        if role is Role.STATEMENT:
            entry = Entry(self, keyword=token.text, start=token.start)
            self._in_parameters = False
        elif role is Role.DECLARED:
            entry.key.append(token)
            self.definitions.setdefault(token.text, entry)
        elif role is Role.STRING and entry.keyword == "use":
            self.uses.append(token)
        elif role is Role.KEY:
            if self._last.role is not Role.DOT:
                entry = self._field(entry, token)
            entry.key.append(token)
        elif role is Role.NAME:
            self._name(entry, token)
        elif role is Role.OPEN:
            entry = self._opened(entry, token)
        elif role is Role.CLOSE:
            entry = self._closed(entry, token)
        elif role in (Role.COMMA, Role.NEWLINE):
            entry = Entry(self, entry.parent, entry.owner, entry.bracket)
        entry.end = token.end
        self.places[token] = self._entry = entry

    def _field(self, before: Entry, token: Token) -> Entry:
        entry = Entry(self, before.parent, before.owner, before.bracket, start=token.start)
        if entry.owner:
            entry.owner.fields.append(entry)
        return entry

    def _name(self, entry: Entry, token: Token) -> None:
        if self._in_parameters and entry.parent:
            entry.parent.parameters.append(token)
            return
        if self._last.role is not Role.DOT or not entry.terms:
            entry.terms.append(Term(entry))
        entry.terms[-1].names.append(token)
        self.terms[token] = entry.terms[-1]

    def _opened(self, entry: Entry, token: Token) -> Entry:
        self._in_parameters = self._last.role is Role.FN
        if token.text != "{":
            return Entry(self, entry, None, token.text)
        if not (self._last.ends_value and entry.terms):
            entry.terms.append(Term(entry))
        return Entry(self, entry, entry.terms[-1], "{")

    def _closed(self, entry: Entry, token: Token) -> Entry:
        self._in_parameters = False
        while entry.parent:
            closes, entry = CLOSERS[entry.bracket] == token.text, entry.parent
            if closes:
                break
        return entry
