"""A name of the user's that is also a unit, and is read as the unit because it follows a number.

If the two differ in dimension, a slip ends in an error, which is then explained. If they do not,
nothing else would show it, so it gets a warning.
"""

import math
from collections.abc import Iterator
from typing import Any

import attrs

from fcgl._base.diagnostics import Diagnostic, Span, diagnose
from fcgl._evaluation.remarks import NameAsUnit, Remarked
from fcgl._evaluation.values import Quantity, Scope
from fcgl._plugin.cautions import Caution
from fcgl._units import LENGTH, PURE, names_in, parse_unit

# `let year = 365 day` is the unit, for any purpose.
_SAME_AMOUNT = 0.005


def names_as_units(unit: str, span: Span, scope: Scope) -> Iterator[NameAsUnit]:
    statement, module = scope.binding, scope.binding.module
    for name in () if module.in_library else names_in(unit):
        if name in scope.arguments:
            given = scope.arguments[name]
            value = given.value if type(given) is Remarked else given
            # The one argument of a setting is the value that it replaces.
            if isinstance(value, Quantity) and (statement.name or statement.kind != "let"):
                yield NameAsUnit(name, unit, span, statement, None, value)
        elif name != statement.name and (name in module.own or name in module.imported):
            for own in module.definitions(name):
                if own.kind == "let" and not own.module.in_library:
                    yield NameAsUnit(name, unit, span, statement, own)


def passed_over(use: NameAsUnit, value: Any) -> Caution | None:
    """The warning, if the name could be meant. `value` is what the user defines it as."""
    unit = parse_unit(use.name)
    if type(value) is not Quantity or value.dimension != unit.dimension or unit.zero:
        return None
    ratio = value.value / unit.size if isinstance(value.value, float) else math.nan
    if math.isclose(ratio, 1.0, rel_tol=_SAME_AMOUNT) or not _could_be_meant(use, value):
        return None
    off = f", which is {ratio:.4g} times that unit" if math.isfinite(ratio) else ""
    return Caution(
        f"{_cause(use)}{off}, so the value is off by that factor; {_remedy(use)}. If the unit is "
        f"meant, rename your `{use.name}`",
        code="name-as-unit",
    )


def _could_be_meant(use: NameAsUnit, value: Quantity) -> bool:
    """Straight after a number, `N`, `cycles` and `hours` are hardly anything but units."""
    if names_in(use.unit)[0] == use.name:
        is_plural = use.name.endswith("s") and len(use.name) > 3
        return len(use.name) > 1 and value.dimension != PURE and not is_plural
    if len(use.name) > 1 or use.own is None or not value.unit or value.unit.text != use.name:
        return True
    # `let h = 8 h` shows that its writer knows the unit, unless nothing else reads that `let`.
    module = use.statement.module
    return not any(use.name in each.targets for each in (*module.own.values(), *module.unnamed))


def _cause(use: NameAsUnit) -> str:
    own = "the `let`" if use.own else "the argument"
    within = "after a number" if use.unit == use.name else f"in `{use.unit}`"
    return f"`{use.name}` {within} is read as a unit, and not as {own} of that name"


def _remedy(use: NameAsUnit) -> str:
    if names_in(use.unit)[0] == use.name:
        return f"to use yours, multiply by it in brackets, as in (2 * {use.name})"
    sign = "/" if f"/{use.name}" in use.unit or "/(" in use.unit else "*"
    return f"to use yours, end the unit before it and put spaces around the {sign}"


def with_cause(problem: Diagnostic, use: NameAsUnit, value: Any) -> Diagnostic | None:
    """With `use` as its first remedy, if that could be where its wrong dimension comes from."""
    dimension, as_unit = parse_unit(use.unit).dimension, parse_unit(use.name).dimension
    if not isinstance(value, Quantity) or value.dimension == as_unit:
        return None
    is_here = (use.span.source.name, use.span.line) == (problem.file, problem.line)
    # The metre in `m/cycle` or `MPa*m` is what it seems, also beside `let m = 3`.
    if use.unit != use.name and (value.dimension, as_unit) == (PURE, LENGTH):
        return None
    if dimension.is_named:
        fits = is_here and dimension.name in problem.message
    else:
        fits = "a quantity in" in problem.message
    if not fits:
        return None
    hint = f"{_cause(use)}; {_remedy(use)}"
    hint += f". Otherwise, {problem.hint}" if problem.hint else ""
    note = diagnose(use.span, f"`{use.name}` is a unit here", severity="note")
    return attrs.evolve(problem, hint=hint, notes=(*problem.notes, *[note] * (not is_here)))
