"""The inputs of a study's run, in a form that can go to a worker and be shown in a result."""

import numbers
from collections.abc import Mapping
from typing import Any, NamedTuple

import attrs
import numpy as np

from fcgl._base.diagnostics import Diagnostic, ModelError
from fcgl._evaluation.declarations import FieldPath, inner_values
from fcgl._evaluation.values import Spec
from fcgl._evaluation.vary import label_of
from fcgl._plugin.model import Measure
from fcgl._plugin.study_inputs import Option
from fcgl._units import parse_unit


class OwnField(NamedTuple):
    """A declaration that the analysis holds in one of its fields."""

    label: str
    path: FieldPath


Held = Option | OwnField
Plain = Measure | Held | str | bool
PlainInputs = Mapping[str, Plain]


def plain_input(key: str, given: Any, analysis: Spec) -> Plain:
    if isinstance(given, Measure) and np.ndim(given.si):
        hint = "give each run one value, or use `lives` for arrays"
        raise ModelError(f"one run is given an array for `{key}`", hint=hint)
    if isinstance(given, Measure | Held):
        return given
    if isinstance(given, str):
        return str(given)
    if isinstance(given, bool | np.bool_):
        return bool(given)
    if isinstance(given, numbers.Real):
        return Measure(float(given))
    spec = getattr(given, "_origin", None) or getattr(given, "_declaration", None)
    for path, _, value in inner_values(analysis) if spec else ():
        if value is spec:
            return OwnField(label_of(value, 0), path)
    name = analysis.model.__name__ if analysis.model else analysis.title
    raise ModelError(
        f"{name} gives `{key}` a {type(given).__name__}, which cannot be an input",
        hint="give a fcgl.Measure, text, a declared name, or the value of one of its own fields",
    )


def label(given: Plain) -> Measure | str | bool:
    return given.label if isinstance(given, Held) else given


def naming(inputs: PlainInputs, problem: Diagnostic) -> Diagnostic:
    given = ", ".join(f"{key} = {_shown(label(value))}" for key, value in inputs.items())
    return attrs.evolve(problem, message=f"{problem.message} (with {given})")


def _shown(value: Measure | str | bool) -> str:
    if not isinstance(value, Measure):
        return value if isinstance(value, str) else str(value).lower()
    unit = parse_unit(value.unit)
    return f"{unit.from_si(value.si):.6g} {unit.text}".strip()
