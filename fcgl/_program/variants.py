"""The scenario or law of an analysis, worked out again under other inputs."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from fcgl._base.diagnostics import Error, Span, error, suggest
from fcgl._base.monitor import Monitor
from fcgl._binding.locations import heading
from fcgl._evaluation.bindings import Binding
from fcgl._evaluation.changes import Change
from fcgl._evaluation.declarations import fields_of
from fcgl._evaluation.evaluation import Evaluation, Focus
from fcgl._evaluation.overrides import derive
from fcgl._evaluation.values import Entry, Quantity, Spec, number
from fcgl._evaluation.vary import leaves
from fcgl._plugin.model import Measure
from fcgl._plugin.study_inputs import Inputs, Option, Vary
from fcgl._tracing.function import Function
from fcgl._units import parse_unit

Run = Callable[[Spec, Evaluation], Any]


class Variants:
    """`new_run` makes what gives a variant the results that it depends on."""

    def __init__(
        self,
        analysis: Spec,
        field: str,
        evaluation: Evaluation,
        monitor: Monitor,
        new_run: Callable[[], Run | None],
    ) -> None:
        self.analysis = analysis
        self.field = field
        self.evaluation = evaluation
        self.monitor = monitor
        self.new_run = new_run
        self.subject: Spec = analysis.checked[field]
        self.binding = evaluation.binding_of(analysis)
        self._lets: dict[str, Binding | None] = {}
        self._places = {
            key: entry
            for name, value in analysis.checked.items()
            if isinstance(value, Vary)
            for key, entry in leaves(analysis.entries[name].value)
        }

    def place(self, key: str) -> Span:
        if key in self._places:
            return self._places[key].key_span.to(self._places[key].span)
        quoting = (e.span for e in self.analysis.entries.values() if f'"{key}"' in e.span.text)
        return next(quoting, heading(self.analysis))

    def let(self, key: str) -> Binding | None:
        """The `let` that the key names; None for a path."""
        if key not in self._lets:
            name, fields = key.partition(".")[0], fields_of(self.subject)
            module = self.binding and self.binding.module
            lets = [b for b in module.definitions(name) if b.kind == "let"] if module else []
            if lets and name in fields:
                message = f"`{key}` could be the `let`, or the field of {self.subject.title}"
                notes = [(lets[0].span, "the `let` is here")]
                raise error(self.place(key), message, "rename the `let`", notes)
            if not lets and name not in fields:
                own = [n for n, b in module.own.items() if b.kind == "let"] if module else []
                message = f"`{key}` is neither a path in {self.subject.title} nor a `let`"
                hint = suggest(name, [*fields, *own])
                if name == self.subject.name or name == self.field:
                    hint = f"a path starts inside it: write `{key.partition('.')[2]}`"
                raise error(self.place(key), message, hint)
            self._lets[key] = lets[0] if lets else None
        return self._lets[key]

    def _value(self, given: Measure | Option) -> Any:
        if isinstance(given, Option):
            field, key, index = given.place
            return self.analysis.checked[field]._items[key][index]
        is_batch, unit = np.ndim(given.si), parse_unit(given.unit)
        if not (is_batch or unit.text):
            return number(given.si)
        si = given.si if is_batch else np.float64(given.si)
        return Quantity(si, unit.dimension, unit if unit.text else None)

    def with_inputs(self, inputs: Inputs) -> Spec:
        changes, overrides = [], []
        for key, given in inputs.items():
            path, span, value = tuple(key.split(".")), self.place(key), self._value(given)
            if let := self.let(key):
                changes.append(Change(let, path[1:], value, span))
            else:
                overrides.append((path, Entry(value, span, span)))
        is_batch = any(isinstance(v, Measure) and np.ndim(v.si) for v in inputs.values())
        subject = self._again(changes, is_batch) if changes else self.subject
        with np.errstate(all="ignore"):
            return (
                derive(subject, overrides, subject.span, self.evaluation) if overrides else subject
            )

    def _again(self, changes: list[Change], is_batch: bool) -> Spec:
        """Only the subject is worked out again, since `vary` may itself be made from the `let`."""
        assert self.binding is not None
        run = _refuse_to_run if is_batch else self.new_run()
        variant = self.evaluation.variant(changes, self.monitor, run)
        variant.focus = Focus(self.field, self.evaluation.results[self.binding])
        subject: Spec = variant.require(self.binding).checked[self.field]
        return subject


def _refuse_to_run(spec: Spec, evaluation: Evaluation) -> Any:
    raise Error([])


def same_model(first: Any, second: Any) -> bool:
    """Whether two checked values would give the same model. A material's laws are left aside."""
    if first is second:
        return True
    if type(first) is not type(second):
        return False
    if isinstance(first, Spec):
        parts = [{k: v for k, v in s.checked.items() if k != "laws"} for s in (first, second)]
        return first.model is second.model and same_model(*parts)
    if isinstance(first, Function):
        return same_model(first._program, second._program)
    if isinstance(first, Mapping):
        return list(first) == list(second) and same_model([*first.values()], [*second.values()])
    if isinstance(first, list | tuple):
        return len(first) == len(second) and all(map(same_model, first, second))
    return bool(np.array_equal(first, second))
