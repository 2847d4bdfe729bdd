"""What the names of an outline stand for, found without evaluating anything."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from fcgl._base import limits
from fcgl._base.diagnostics import ModelError, Source
from fcgl._base.text import decode
from fcgl._editor.buffers import BufferedFiles, Buffers
from fcgl._editor.outline import Entry, Outline, Term
from fcgl._editor.scanner import Token
from fcgl._evaluation.bindings import is_exported, precedence
from fcgl._evaluation.builtins import is_claimed
from fcgl._evaluation.declarations import FIELDS, record_kind
from fcgl._evaluation.files import File
from fcgl._evaluation.values import EvaluationError
from fcgl._plugin.model import Model, Parameter, describe, is_record
from fcgl._plugin.registry import Registry
from fcgl._syntax.statements import DECLARATIONS

# Further than this, a chain of definitions is taken for a cycle.
_LONGEST_CHAIN = 100


class Shape(NamedTuple):
    """What is known of a value. Of the `written` fields, a later one overrides an earlier."""

    kind: str | None = None
    model: type[Model] | None = None
    written: tuple[Entry, ...] = ()

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        return describe(self.model).parameters if self.model else FIELDS.get(self.kind or "", {})

    def field(self, key: str) -> Entry | None:
        return next((entry for entry in reversed(self.written) if entry.path == (key,)), None)


def kind_taken(parameter: Parameter | None) -> str | None:
    """The kind of declaration that a field holds, or holds a list of."""
    return next(filter(None, map(record_kind, parameter.item_types if parameter else ())), None)


def record_taken(parameter: Parameter | None) -> type[Model] | None:
    return next(filter(is_record, parameter.item_types if parameter else ()), None)


@lru_cache(maxsize=64)
def _outline_of(file: File) -> Outline:
    return Outline(
        Source(file.name, decode(file.content)),
        Path(file.name).parent,
        file.in_library,
        file.standard,
    )


class Symbols:
    """Answers one request, so it never holds stale files."""

    def __init__(self, buffers: Buffers) -> None:
        self.registry = Registry()
        self._buffers = buffers
        self._imported: dict[Outline, dict[str, Entry]] = {}
        self._shapes: dict[Term, Shape] = {}
        self._depth = 0

    def used(self, outline: Outline, path: str) -> Outline | None:
        try:
            file = BufferedFiles(outline.folder, self._buffers).module(path, outline.source)
        except (EvaluationError, OSError):
            return None
        return _outline_of(file) if len(file.content) <= limits.SOURCE_CHARACTERS else None

    def imported(self, outline: Outline) -> dict[str, Entry]:
        """As in a run: a library passes on no imports, and gives way to the user's own files."""
        if outline not in self._imported:
            found = self._imported[outline] = {}
            for token in outline.uses if len(self._imported) <= limits.USED_FILES else ():
                if used := self.used(outline, token.content):
                    passed_on = {} if used.in_library else self.imported(used)
                    for name, entry in (passed_on | used.definitions).items():
                        if self._replaces(name, entry.outline, found.get(name)):
                            found[name] = entry
        return self._imported[outline]

    def _replaces(self, name: str, new: Outline, old: Entry | None) -> bool:
        if not is_exported(name, new.standard, partial(is_claimed, self.registry)):
            return False
        outlines = [old.outline, new] if old else [new]
        return (
            max(outlines, key=lambda each: precedence(name, each.in_library, each.standard)) is new
        )

    def definition(self, name: str, asker: Entry) -> Entry | None:
        own = asker.outline.definitions.get(name)
        if own and own not in asker.outwards():
            return own
        return self.imported(asker.outline).get(name)

    def model(self, name: str) -> type[Model] | None:
        try:
            return self.registry.load(name)
        except ModelError:
            return None

    def owner(self, token: Token, outline: Outline) -> Shape:
        """The value that has this key, or this name after a dot, as a field."""
        entry = outline.places[token]
        if token in entry.key:
            return self._along(self._record_of(entry), entry.path[: entry.key.index(token)])
        names = outline.terms[token].names
        return self._named(names[: names.index(token)], entry)

    def parameter(self, entry: Entry) -> Parameter | None:
        """The field that an entry gives a value to, also from inside a list."""
        field = next((each for each in entry.outwards() if each.bracket != "["), entry)
        if not field.owner or not field.key:
            return None
        return self.owner(field.key[-1], field.outline).parameters.get(field.key[-1].text)

    def kind_wanted(self, entry: Entry) -> str | None:
        if entry.keyword in DECLARATIONS:
            return entry.keyword
        above = entry.parent.path if entry.parent and entry.owner else ()
        if (*above, *entry.path)[-2:-1] == ("laws",):
            return "law"
        return kind_taken(self.parameter(entry))

    def value(self, entry: Entry) -> Shape:
        return self._term(entry.terms[0]) if entry.terms else Shape(self.kind_wanted(entry))

    def _record_of(self, field: Entry) -> Shape:
        if not field.owner:
            return Shape()
        holding = field.owner.entry
        if holding.owner and holding.path == ("vary",):
            return self._member(self._term(holding.owner), "scenario")
        return self._term(field.owner)

    def _term(self, term: Term) -> Shape:
        if term not in self._shapes and self._depth < _LONGEST_CHAIN:
            self._shapes[term] = Shape()
            self._depth += 1
            base = self._named(term.names, term.entry)
            kind = base.kind or self.kind_wanted(term.entry)
            model = base.model or record_taken(self.parameter(term.entry))
            self._depth -= 1
            self._shapes[term] = Shape(kind, model, (*base.written, *term.fields))
        return self._shapes.get(term, Shape())

    def _named(self, names: Sequence[Token], asker: Entry) -> Shape:
        if not names or any(each.text == names[0].text for each in arguments(asker)):
            return Shape()
        if entry := self.definition(names[0].text, asker):
            start = self.value(entry)
        else:
            model = self.model(names[0].text)
            start = Shape(model.kind if model else None, model)
        return self._along(start, [name.text for name in names[1:]])

    def _along(self, shape: Shape, path: Sequence[str]) -> Shape:
        for key in path:
            shape = self._member(shape, key)
        return shape

    def _member(self, shape: Shape, key: str) -> Shape:
        if entry := shape.field(key):
            return self.value(entry)
        if key == "result" and shape.kind in ("scenario", "analysis"):
            return Shape(f"{shape.kind} result")
        if key == "law" and shape.kind == "scenario":
            found = self._along(shape, ("material", "laws", self._medium(shape)))
            return found._replace(kind="law")
        parameter = shape.parameters.get(key)
        return Shape(kind_taken(parameter), record_taken(parameter))

    def _medium(self, scenario: Shape) -> str:
        entry = scenario.field("environment")
        if not entry:
            return "air"
        if stated := self.value(entry).field("medium"):
            return stated.outline.source.text[stated.start : stated.end].partition('"')[2][:-1]
        # A derived environment inherits the name of the first.
        for _ in range(_LONGEST_CHAIN):
            names = entry.terms[0].names if entry.terms else []
            if not (base := names and self.definition(names[0].text, entry)):
                break
            entry = base
        return entry.path[0]


def arguments(entry: Entry) -> Iterator[Token]:
    """Those of the functions around an entry, innermost first."""
    for each in entry.outwards():
        yield from reversed(each.parameters)
