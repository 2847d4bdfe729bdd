"""Help in Markdown on the word under the cursor, and the place that defines it."""

import re
import textwrap
from typing import NamedTuple

from fcgl._base.diagnostics import Span
from fcgl._editor.outline import Entry, Outline
from fcgl._editor.scanner import Role, Token
from fcgl._editor.symbols import Symbols, arguments
from fcgl._evaluation.builtins import BUILTINS, means_builtin
from fcgl._evaluation.values import Builtin
from fcgl._output.catalogue import default_text, model_page, takes_text
from fcgl._plugin.model import Parameter
from fcgl._syntax.statements import STATEMENTS
from fcgl._units import UnitError, is_unit, parse_unit

_MOST_LINES = 30


class Hover(NamedTuple):
    help: str | None = None
    definition: Span | None = None


def explain(token: Token, outline: Outline, symbols: Symbols) -> Hover:
    if token.role is Role.STATEMENT:
        return Hover(STATEMENTS[token.text].doc if token.text in STATEMENTS else None)
    if token.role is Role.UNIT:
        return Hover(unit_help(token.text))
    if token.role is Role.DECLARED:
        return _written(outline.places[token])
    if token in outline.uses and (used := symbols.used(outline, token.content)):
        heading = re.match(r"(#.*\n)*", used.source.text)
        names = ", ".join(name for name in used.definitions if not name.startswith("_"))
        text = f"{heading[0] if heading else ''}\n{names}"
        return Hover(_fenced(text, "text"), Span(used.source, 0, 0))
    if token in outline.terms and outline.terms[token].names[0] == token:
        return _name(token.text, outline.places[token], symbols)
    if token in outline.terms or token.role is Role.KEY:
        owner = symbols.owner(token, outline)
        entry, parameter = owner.field(token.text), owner.parameters.get(token.text)
        found = _written(entry) if entry else Hover()
        return found._replace(help=parameter_help(parameter)) if parameter else found
    return Hover()


def _name(name: str, asker: Entry, symbols: Symbols) -> Hover:
    for argument in arguments(asker):
        if argument.text == name:
            span = Span(asker.outline.source, argument.start, argument.end)
            return Hover(f"`{name}` is an argument of the function.", span)
    if entry := symbols.definition(name, asker):
        return _written(entry)
    if means_builtin(symbols.registry, name):
        return Hover(builtin_help(name))
    model = symbols.model(name)
    return Hover(_fenced(model_page(name, model), "text") if model else None)


def _written(entry: Entry) -> Hover:
    span = Span(entry.outline.source, entry.key[0].start, entry.key[-1].end)
    return Hover(entry_help(entry), span)


def entry_help(entry: Entry) -> str:
    """Its own text, with the comment above it."""
    source = entry.outline.source
    line, column = source.position(entry.start)
    lines = (" " * (column - 1) + source.text[entry.start : entry.end]).split("\n")
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = ["  # …"]
    while line > 1 and source.line(line := line - 1).lstrip().startswith("#"):
        lines.insert(0, source.line(line))
    return _fenced(textwrap.dedent("\n".join(lines)), "fcg")


def parameter_help(parameter: Parameter) -> str:
    takes = f"`{parameter.name}` ({default_text(parameter)}): {_plain(takes_text(parameter))}"
    return f"{takes}\n\n{_plain(parameter.doc)}"


def builtin_help(name: str) -> str:
    builtin = BUILTINS[name]
    if not isinstance(builtin, Builtin):
        return f"`{name}` = {builtin.value:.15g}"
    about = " ".join(builtin.doc.split())
    return f"`{name}({', '.join(builtin.parameters) or '…'})`\n\n{about}"


def unit_help(text: str) -> str | None:
    try:
        unit = parse_unit(text)
    except UnitError:
        return None
    usual = unit.dimension.unit
    if usual == text or not is_unit(usual):
        return f"`{text}`: {_plain(unit.dimension.name)}"
    size = f"{parse_unit(usual).from_si(unit.to_si(1.0)):.6g} {usual}".strip()
    return f"`1 {text}` = `{size}`, {_plain(unit.dimension.name)}"


def _plain(text: str) -> str:
    return re.sub(r"[*<\[\\]", r"\\\g<0>", text)


def _fenced(text: str, language: str) -> str:
    """The fence outgrows any in the text, which so stays text."""
    fence = "`" * max((3, *(len(run) + 1 for run in re.findall("`+", text))))
    return f"{fence}{language}\n{text}\n{fence}"
