"""A law as an analysis gets it."""

import itertools
import json
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fcgl._base.diagnostics import Error, error, printable, suggest
from fcgl._binding.locations import BindingError, located
from fcgl._binding.models import build, look_up, takes_from
from fcgl._evaluation.bindings import Binding
from fcgl._evaluation.declarations import fields_of
from fcgl._evaluation.same_model import same_model
from fcgl._evaluation.values import Quantity, Spec, Truth
from fcgl._plugin.law import Law
from fcgl._plugin.model import Measure, Parameter
from fcgl._plugin.study_inputs import Material, VariableLaw
from fcgl._program.variants import Variants
from fcgl._units import parse_unit


class StudyLaw(VariableLaw):
    def __init__(self, variants: Variants) -> None:
        self._variants = variants

    def _find(self, key: str) -> tuple[Any, Parameter | None]:
        """What the key holds, if anything, and the parameter that it is."""
        let, names, parameter = self._variants.let(key), key.split("."), None
        value = self._variants.evaluation.require(let) if let else self._variants.subject
        for name in names[bool(let) :]:
            known = {**value.entries, **fields_of(value)} if isinstance(value, Spec) else {}
            if name not in known:
                message = f"there is no `{name}` in `{key}`"
                raise error(self._variants.place(key), message, suggest(name, known))
            parameter = fields_of(value).get(name)
            value = value.entries[name].value if name in value.entries else None
        return value, parameter

    def value(self, key: str, material: Material | None = None) -> Measure:
        value, parameter = self._find(key)
        place = self._variants.place(key)
        if type(value) is Quantity and not (parameter and int in parameter.types):
            found = value.measure()
        elif value is None and parameter and float in parameter.types:
            si = look_up(parameter.name, _spec(material)) if parameter.from_material else None
            if si is None and not isinstance(parameter.default, int | float):
                raise error(place, f"`{key}` has no value to start from", "give the law one")
            default = parse_unit(parameter.unit).to_si(parameter.default) if si is None else si
            found = Measure(float(default), parameter.unit)
        else:
            hint = "to fit a constant inside a function, name it with `let`"
            raise error(place, f"`{key}` is not a number that can be varied", hint)
        if self._variants.let(key) and not self._reaches(key, found):
            hint = "for a property of the material, name the law's parameter instead"
            message = f"`{key}` does not reach this law, so it would change nothing"
            raise error(place, message, hint if material else None)
        return found

    def _reaches(self, key: str, now: Measure) -> bool:
        try:
            moved = self._variants.with_inputs({key: now._replace(si=now.si * 0.999 or 1e-3)})
        except Error:
            return True
        return not same_model(moved, self._variants.subject)

    def bounds(self, key: str) -> tuple[float, float]:
        parameter = self._find(key)[1]
        if parameter is None:
            return -math.inf, math.inf
        size = parse_unit(parameter.unit).size
        low = next(v for v in (parameter.above, parameter.at_least, -math.inf) if v is not None)
        high = next(v for v in (parameter.below, parameter.at_most, math.inf) if v is not None)
        return low * size, high * size

    def make(self, inputs: Mapping[str, Measure], material: Material | None = None) -> Law:
        variants = self._variants
        variants.monitor.check()
        try:
            law: Law = build(variants.with_inputs(inputs), None, _spec(material))
        except BindingError as binding_error:
            raise located(
                binding_error, variants.analysis, variants.evaluation.files.in_library
            ) from None
        return law

    def written(self, inputs: Mapping[str, Measure], material: Material | None = None) -> str:
        variants = self._variants
        law, property_source = variants.with_inputs(inputs), _spec(material)
        lines = []
        if property_source and takes_from(property_source, self.make(inputs, material)):
            lines.append(f"# Use it with {property_source.title}, which gives what it leaves out.")
        text = _as_text(law)
        if text is None:
            # A function or a file cannot be written out, so the text builds on what the file has.
            values = {key: _amount(measure) for key, measure in inputs.items()}
            lines += self._lets(values)
            paths = {key: value for key, value in values.items() if not variants.let(key)}
            text = _changed(self._base(), paths)
        return "\n".join([*lines, f"law {self._new_name()} = {text}"])

    def _lets(self, values: Mapping[str, str]) -> Iterator[str]:
        changes: dict[Binding, dict[str, str]] = {}
        for key, value in values.items():
            if let := self._variants.let(key):
                changes.setdefault(let, {})[key.partition(".")[2]] = value
        for let, parts in changes.items():
            # In another file, a new `let` would only hide the one that the law reads.
            yield f"# In place of the `let` in {printable(let.module.source.name)}:"
            yield f"let {let.name} = {parts.get('') or _changed(let.node.span.text, parts)}"

    def _base(self) -> str:
        """An expression for the law as the analysis has it."""
        analysis, (field, *inner) = self._variants.analysis, self._variants.path
        entry = analysis.entries[str(field)]
        is_whole = entry.key_span.text == field and entry.span.source is analysis.span.source
        if is_whole and not inner:
            return entry.span.text
        steps = (f".{key}" if isinstance(key, str) else f"[{key}]" for key in (field, *inner))
        return analysis.name + "".join(steps)

    def _new_name(self) -> str:
        binding = self._variants.binding
        stem = f"{self._variants.analysis.name or 'fitted'}_law"
        names = itertools.chain([stem], (f"{stem}_{number}" for number in itertools.count(2)))
        return next(name for name in names if not (binding and binding.module.definitions(name)))


def _changed(base: str, fields: Mapping[str, str]) -> str:
    if not fields:
        return base
    base = base if re.fullmatch(r"[\w.]+", base) else f"({base})"
    return f"{base} {{ {', '.join(f'{key} = {text}' for key, text in fields.items())} }}"


def _spec(material: Material | None) -> Spec | None:
    return material._declaration if material else None


def _amount(measure: Measure) -> str:
    unit = parse_unit(measure.unit)
    numbers = ", ".join(f"{value:.9g}" for value in np.atleast_1d(unit.from_si(measure.si)))
    return f"{f'[{numbers}]' if np.ndim(measure.si) else numbers} {unit.text}".strip()


def _as_text(value: Any) -> str | None:
    if isinstance(value, Quantity):
        return _amount(value.measure())
    if isinstance(value, Truth):
        return "true" if value.value else "false"
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    if type(value) is tuple and all(isinstance(item, Spec) for item in value):
        items = [_as_text(item) for item in value]
        return None if None in items else f"[{', '.join(map(str, items))}]"
    if not isinstance(value, Spec) or value.model is None:
        return None
    fields = {key: _as_text(entry.value) for key, entry in value.entries.items()}
    if None in fields.values():
        return None
    written = ", ".join(f"{key} = {text}" for key, text in fields.items())
    return f"{value.model_name} {{ {written} }}".lstrip()
