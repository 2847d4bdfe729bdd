"""Mistakes in a model's class that Python would let pass, or explain badly."""

import inspect
import os
import re
import typing
from typing import Any

import attrs
import numpy as np

from fcgl._base.diagnostics import nearest
from fcgl._plugin import first_release

_FIELD = type(attrs.field())
_PLAIN = (float, int, bool, str, np.ndarray, Any)
MISSPELT = 0.85


def check_names(plain: type) -> None:
    """Raises `TypeError` for a field that hides a method, or a method that would not be called."""
    kind = next(base for base in plain.__mro__[1:] if base.__module__.startswith("fcgl."))
    members = first_release.HOOKS.get(kind.__name__) or dir(kind)
    hooks = sorted(name for name in members if name[0] != "_" and name not in _fields(kind))
    annotated = inspect.get_annotations(plain)
    for name, value in vars(plain).items():
        where = f"{plain.__name__}.{name}"
        is_field = isinstance(value, _FIELD)
        if name in hooks:
            if is_field or (name in annotated and inspect.isfunction(value)):
                raise TypeError(
                    f"the parameter {where} clashes with {kind.__name__}.{name}; call it "
                    f"`{name}_`, which a file still writes as `{name}`"
                )
        elif name[0] != "_" and not is_field and not isinstance(value, property):
            unwritten = [hook for hook in hooks if getattr(plain, hook) is getattr(kind, hook)]
            if meant := nearest(name, unwritten, MISSPELT):
                raise TypeError(
                    f"fcgl never uses {where}; did you mean `{meant}`? If it is a helper, call it "
                    f"`_{name}`"
                )


def _fields(kind: type) -> Any:
    return attrs.fields_dict(kind) if attrs.has(kind) else ()


def check_annotation(where: str, annotation: Any) -> None:
    """Raises `TypeError` unless a file can give a value of this type."""
    origin, parts = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is tuple and parts[1:] == (...,):
        return check_annotation(where, parts[0])
    own = getattr(annotation, "__module__", "").startswith("fcgl.") or hasattr(annotation, "kind")
    words = origin is typing.Literal and all(isinstance(part, str) for part in parts)
    if own or words or annotation in _PLAIN:
        return None
    if isinstance(annotation, type) and any(
        isinstance(v, _FIELD) for v in vars(annotation).values()
    ):
        name = annotation.__name__
        raise TypeError(f"{where} takes a record, so write `class {name}(fcgl.Record)`")
    raise TypeError(
        f"a file cannot give {where} a value of the type {annotation}; use float, int, bool, "
        "str, a Literal of words, np.ndarray for a list of numbers, tuple[X, ...] for another "
        "list, fcgl.Function, or a subclass of fcgl.Record"
    )


def checked_equation(plain: type, equation: Any) -> tuple[str, ...]:
    lines = (equation,) if isinstance(equation, str) else equation
    where = f"the `equation` of {plain.__name__}"
    if not (isinstance(lines, list | tuple) and all(isinstance(line, str) for line in lines)):
        raise TypeError(f"{where} must be LaTeX as text, or a list with a text for each line")
    if any(re.search(r"[\a\b\f\r\t\v]", line) for line in lines):
        raise TypeError(f'{where} has lost a backslash; write it as a raw string, r"…"')
    return tuple(filter(None, lines))


def check_sketch(plain: type, sketch: Any) -> None:
    is_svg = isinstance(sketch, str) and "<svg" in sketch
    if not (sketch is None or is_svg or isinstance(sketch, os.PathLike)):
        raise TypeError(
            f"the `sketch` of {plain.__name__} must be the text of an SVG drawing, or a path such "
            'as pathlib.Path(__file__).with_name("sketch.svg")'
        )
