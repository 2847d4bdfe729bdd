"""What could be typed at a cursor."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from fcgl._base.diagnostics import Source
from fcgl._editor import hover
from fcgl._editor.outline import Entry, Outline
from fcgl._editor.scanner import Role, Token
from fcgl._editor.symbols import Shape, Symbols, arguments
from fcgl._evaluation.builtins import BUILTINS
from fcgl._evaluation.evaluation import RESULT_SHAPE
from fcgl._output.catalogue import default_text, summary
from fcgl._plugin.model import LEVEL, Parameter
from fcgl._plugin.registry import library_modules
from fcgl._syntax.statements import STATEMENTS
from fcgl._units import is_unit, parse_unit
from fcgl._units.table import THERMOMETERS, UNITS

_COMPOUND_UNITS = ("MPa*m^0.5", "ksi*in^0.5", "N/mm^1.5", "m/cycle", "mm/cycle", "in/cycle", "m/s")
_LEVEL_UNITS = ("MPa", "kN", "MPa*m^0.5")


class Completion(NamedTuple):
    """`category` is the protocol's name for the icon, and `help` is Markdown."""

    text: str
    category: str
    detail: str | None = None
    help: str | None = None


def complete(
    source: Source, folder: Path | None, offset: int, symbols: Symbols
) -> tuple[int, list[Completion]]:
    """Where the text to replace starts, and the offers, likeliest first."""
    # With a letter at the cursor there is always a word there, and its role tells what fits.
    text = f"{source.text[:offset]}x{source.text[offset:]}"
    outline = Outline(Source(source.name, text), folder)
    token = next(each for each in outline.tokens if each.end > offset)
    start = token.start + (token.role is Role.STRING)
    if token.role is Role.UNIT and start == offset and text[offset - 1] != " ":
        # The number may not be finished.
        return offset, []
    completions: dict[str, Completion] = {}
    for completion in _completions(token, text[start:offset], outline, symbols):
        completions.setdefault(completion.text, completion)
    completions.pop(token.text, None)
    return start, list(completions.values())


def _completions(
    token: Token, typed: str, outline: Outline, symbols: Symbols
) -> Iterator[Completion]:
    entry = outline.places.get(token)
    if entry is None:
        return
    if token.role is Role.STATEMENT:
        yield from (Completion(word, "Keyword", row.doc) for word, row in STATEMENTS.items())
    elif token in outline.uses:
        yield from _modules(typed, outline)
    elif token.role is Role.STRING and (parameter := symbols.parameter(entry)):
        yield from (Completion(choice, "EnumMember") for choice in parameter.choices)
    elif token.role is Role.UNIT:
        yield from _units(typed, symbols.parameter(entry))
    elif token.role is Role.KEY:
        siblings = entry.owner.fields if entry.owner else []
        given, before = {each.path for each in siblings}, entry.path[: entry.key.index(token)]
        fields = _fields(symbols.owner(token, outline))
        yield from (completion for completion in fields if (*before, completion.text) not in given)
    elif token in outline.terms and outline.terms[token].names[0] == token:
        yield from _values(entry, symbols)
    elif token in outline.terms:
        owner = symbols.owner(token, outline)
        if owner.kind in ("scenario", "analysis"):
            yield Completion("result", "Field")
        elif owner.kind == "scenario result":
            yield from (Completion(name, "Field") for name in RESULT_SHAPE)
        yield from _fields(owner)
    elif entry.parent and token in entry.parent.parameters:
        parameter = symbols.parameter(entry.parent)
        if parameter and parameter.arguments:
            yield from (
                Completion(name, "Variable", unit) for name, unit in parameter.arguments.items()
            )


def _modules(typed: str, outline: Outline) -> Iterator[Completion]:
    if not typed.startswith("."):
        yield from (Completion(name, "Module") for name in library_modules())
    stem = typed[: typed.rfind("/") + 1] if re.match(r"\.\.?/", typed) else "./"
    if outline.folder:
        with suppress(OSError, ValueError):
            for name in sorted(os.listdir(outline.folder / stem)):
                path = outline.folder / stem / name
                if name.lower().endswith(".fcg") and os.path.normpath(path) != outline.source.name:
                    yield Completion(stem + name, "File")
                elif path.is_dir() and not name.startswith("."):
                    yield Completion(f"{stem}{name}/", "Folder")


def _units(typed: str, parameter: Parameter | None) -> Iterator[Completion]:
    usual: tuple[str, ...] = ()
    if parameter:
        usual = _LEVEL_UNITS if parameter.unit == LEVEL else (parameter.unit,)
    fitting = {parse_unit(unit).dimension for unit in usual}
    stem = re.sub(r"[^*/√(·⋅]*$", "", typed)
    names = [*usual, *_COMPOUND_UNITS, *(stem + name for name in (*UNITS, *THERMOMETERS))]
    units = [parse_unit(name) for name in names if name and is_unit(name)]
    for unit in sorted(units, key=lambda unit: unit.dimension not in fitting):
        yield Completion(unit.text, "Unit", unit.dimension.name)


def _fields(shape: Shape) -> Iterator[Completion]:
    for name, parameter in shape.parameters.items():
        yield Completion(name, "Field", default_text(parameter), hover.parameter_help(parameter))
    if not shape.model and shape.kind not in ("scenario", "until"):
        yield from (Completion(entry.path[0], "Field") for entry in shape.written)


def _values(entry: Entry, symbols: Symbols) -> Iterator[Completion]:
    """Where a kind of declaration is wanted, only what could give one."""
    wanted, parameter = symbols.kind_wanted(entry), symbols.parameter(entry)
    if parameter and parameter.choices:
        yield from (Completion(f'"{choice}"', "EnumMember") for choice in parameter.choices)
    elif parameter and bool in parameter.types:
        yield from (Completion(word, "Keyword") for word in ("true", "false"))
    yield from (Completion(argument.text, "Variable") for argument in arguments(entry))
    for name in (*entry.outline.definitions, *symbols.imported(entry.outline)):
        found = symbols.definition(name, entry)
        if found and (not wanted or found.keyword in (wanted, "let")):
            yield Completion(name, "Variable", found.keyword, hover.entry_help(found))
    if not wanted:
        for name in BUILTINS:
            yield Completion(name, "Function", None, hover.builtin_help(name))
        yield from (Completion(word, "Keyword") for word in ("fn", "not", "true", "false"))
    if wanted or not parameter:
        for name, kind in sorted(symbols.registry.kinds().items()):
            if wanted in (kind, None) and (model := symbols.model(name)):
                yield Completion(name, "Class", kind, summary(model))
