"""Overrides that come from outside the file: `--set`, `set=` and a study's `vary`."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from fcgl._base.diagnostics import Diagnostic, Error, Source, Span, error, nearest
from fcgl._base.text import from_host
from fcgl._evaluation.bindings import Binding, Module
from fcgl._evaluation.host import UNWRITTEN, from_python
from fcgl._evaluation.modules import link
from fcgl._evaluation.values import EvaluationError, Path, Spec, written
from fcgl._plugin.registry import Registry
from fcgl._syntax import nodes
from fcgl._syntax.parser import parse_expression
from fcgl._units import is_unit, parse_unit

_PLAIN = re.compile(r" *(-?[0-9]{1,30}(?:\.[0-9]{0,30})?(?:e[-+]?[0-9]{1,2})?)(?: +(\S+))? *")


class Change(NamedTuple):
    """`value` is a value, or the `Binding` of an expression."""

    target: Binding
    path: Path
    value: Any
    span: Span


def read_changes(
    settings: Iterable[tuple[str, Any]], module: Module, registry: Registry, origin: str
) -> list[Change]:
    changes = []
    problems: list[Diagnostic] = []
    for key, value in settings:
        try:
            changes.append(_change(str(key).strip(), value, module, registry, origin))
        except Error as found:
            problems += found.diagnostics
    if problems:
        raise Error(problems)
    return changes


def texts_in(changes: Iterable[Change]) -> set[str]:
    """Every string in the new values. Any of them may be the path of a file."""
    pending = [change.value for change in changes]
    for value in pending:
        match value:
            case Binding():
                pending.append(value.node)
            case nodes.Literal():
                pending.append(value.value)
            case nodes.Node():
                pending += nodes.children(value)
            case Spec():
                pending += [entry.value for entry in value.entries.values()]
            case tuple():
                pending += value
    return {value for value in pending if isinstance(value, str)}


def _change(key: str, value: Any, module: Module, registry: Registry, origin: str) -> Change:
    text = f"{key}={from_host(value) if isinstance(value, str) else UNWRITTEN}"
    span = Span(Source(origin, text), 0, len(text))
    name, *path = key.split(".")
    definitions = module.definitions(name)
    if len(definitions) != 1 or not all(path):
        guess = nearest(name, [*module.own, *module.imported]) if all(path) else None
        hint = "a key is the name of a `let`, or a declaration and a path, as in hull.load.max"
        message = f"`{key}` is not a `let`, or a path in a declaration, of {module.source.name}"
        raise error(
            span._replace(end=len(key)), message, f"did you mean `{guess}`?" if guess else hint
        )
    if not isinstance(value, str):
        try:
            value = from_python(value, span)
        except EvaluationError as fault:
            raise error(span, fault.message, fault.hint) from None
    elif (plain := _PLAIN.fullmatch(value)) and is_unit(plain[2] or ""):
        value = written(float(plain[1]), parse_unit(plain[2] or ""))
    else:
        node = parse_expression(span.source, start=len(key) + 1)
        value = Binding(module, "let", "", node, node.span)
        # Its own target's name means the value before the change.
        if problems := link(value, registry, bound=[name]):
            raise Error(problems)
    return Change(definitions[0], tuple(path), value, span)
