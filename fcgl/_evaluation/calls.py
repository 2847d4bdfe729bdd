"""Matches the arguments of a call to its function, and places an error inside it."""

from typing import Any

import attrs
import numpy as np

from fcgl._base.diagnostics import (
    Diagnostic,
    Span,
    diagnose,
    error,
    listing,
)
from fcgl._evaluation.remarks import (
    Remarked,
)
from fcgl._evaluation.values import (
    Builtin,
    Closure,
    Truth,
)
from fcgl._syntax import nodes


def bare(value: Any) -> Any:
    return value.value if type(value) is Remarked else value


def without_other_branch(function: Builtin, arguments: list[Any]) -> list[Any]:
    """What `where` does not choose keeps its remarks to itself."""
    condition = bare(arguments[0]) if function.name == "where" else None
    if not isinstance(condition, Truth) or not isinstance(condition.value, bool | np.bool_):
        return arguments
    other = 2 if condition.value else 1
    return [bare(each) if at == other else each for at, each in enumerate(arguments)]


def through(problem: Diagnostic, call: Span) -> Diagnostic:
    note = diagnose(call, "in this call", severity="note")
    here = (note.file, note.line, note.column) == (problem.file, problem.line, problem.column)
    return problem if here else attrs.evolve(problem, notes=(*problem.notes, note))


def matched(function: Closure | Builtin, call: nodes.Call, values: list[Any]) -> list[Any]:
    """The arguments in the order of the function's parameters."""
    is_builtin = isinstance(function, Builtin)
    names = function.parameters if isinstance(function, Builtin) else function.node.parameters
    if is_builtin and not names and not any(argument.path for argument in call.arguments):
        return values
    usage = f"the call is {call.function.span.text}({', '.join(names)})"
    given: dict[str, Any] = {}
    for position, (argument, value) in enumerate(zip(call.arguments, values, strict=True)):
        if not argument.path and position >= len(names):
            raise error(argument.span, "this is one argument too many", usage)
        name = argument.path[0] if argument.path else names[position]
        if name not in names:
            raise error(argument.key_span, f"this function has no argument `{name}`", usage)
        if name in given:
            raise error(argument.span, f"the argument `{name}` is given twice", usage)
        given[name] = value
    given = {**(function.defaults if isinstance(function, Builtin) else {}), **given}
    if missing := [name for name in names if name not in given]:
        raise error(call.span, f"this call lacks {listing(missing)}", usage)
    return [given[name] for name in names]
