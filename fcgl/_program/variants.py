"""What an analysis holds in one field, evaluated again under other inputs."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from fcgl._base.diagnostics import Error, Span, error, suggest
from fcgl._base.monitor import Monitor
from fcgl._binding.locations import heading
from fcgl._evaluation.bindings import Binding
from fcgl._evaluation.changes import Change
from fcgl._evaluation.declarations import (
    FIELDS,
    FieldPath,
    fields_of,
    inner_values,
    record_kind,
    value_at,
)
from fcgl._evaluation.evaluation import Evaluation, Focus
from fcgl._evaluation.overrides import derive, law_of
from fcgl._evaluation.remarks import FinalSize, Remarked, Remarks
from fcgl._evaluation.values import Entry, EvaluationError, Quantity, Spec, Truth, number
from fcgl._evaluation.vary import leaves
from fcgl._plugin import first_release
from fcgl._plugin.data_file import DataFile
from fcgl._plugin.model import Measure, Parameter
from fcgl._plugin.study_inputs import Option, Vary
from fcgl._program.inputs import Held, Plain, PlainInputs
from fcgl._syntax import nodes
from fcgl._units import parse_unit

# For an analysis inside others: the path to each in turn with its inputs, and last the field's.
Address = tuple[tuple[FieldPath, PlainInputs], ...]


class Runs(Protocol):
    """What a study needs of the runner."""

    monitor: Monitor

    def as_value(self, spec: Spec, evaluation: Evaluation) -> Any: ...
    def inner(self) -> "Runs": ...
    def analysis(self, spec: Spec, evaluation: Evaluation, outer: "Outer | None" = None) -> Any: ...
    def study(self, spec: Spec, evaluation: Evaluation, outer: "Outer | None" = None) -> Any: ...


class Outer(NamedTuple):
    """Where an analysis inside another comes from."""

    variants: "Variants"
    inputs: PlainInputs


class Variants:
    """`subject` is the scenario, law or analysis at `path` in `analysis`."""

    def __init__(
        self,
        analysis: Spec,
        path: FieldPath,
        evaluation: Evaluation,
        runner: Runs,
        outer: Outer | None = None,
    ) -> None:
        self.analysis = analysis
        self.path = path
        self.evaluation = evaluation
        self.runner = runner
        self.monitor = runner.monitor
        self.outer = outer
        self.subject: Spec = value_at(analysis, path)
        #: The statement of the outermost analysis.
        self.binding: Binding | None = (
            outer.variants.binding if outer else evaluation.binding_of(analysis)
        )
        self._lets: dict[str, Binding | None] = {}

    @property
    def address(self) -> Address:
        if self.outer is None:
            return ((self.path, {}),)
        *further, (path, _) = self.outer.variants.address
        return (*further, (path, self.outer.inputs), (self.path, {}))

    @cached_property
    def _varied(self) -> list[tuple[FieldPath, Spec, Vary]]:
        """Each `vary` of the analysis and of its records, with the record that holds it."""
        return [
            (path, owner, value)
            for path, owner, value in inner_values(self.analysis)
            if isinstance(value, Vary) and (owner is self.analysis or owner.kind == "record")
        ]

    @cached_property
    def _places(self) -> dict[str, Entry]:
        written = (owner.entries.get(str(path[-1])) for path, owner, _ in self._varied)
        return {key: leaf for entry in filter(None, written) for key, leaf in leaves(entry.value)}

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
            if name in fields:
                # Nor does a later `let` of the standard library take a key from an older file.
                later = first_release.is_later_library_name
                lets = [each for each in lets if not later(each.module.standard, name)]
            if lets and self._could_be_meant(name):
                message = f"`{key}` could be the `let`, or the field of {self.subject.title}"
                notes = [(lets[0].span, "the `let` is here")]
                raise error(self.place(key), message, "rename the `let`", notes)
            if not lets and name not in fields:
                own = [n for n, b in module.own.items() if b.kind == "let"] if module else []
                message = f"`{key}` is neither a path in {self.subject.title} nor a `let`"
                hint = suggest(name, [*fields, *own])
                if name in (self.subject.name, self.path[0]):
                    hint = f"a path starts inside it: write `{key.partition('.')[2]}`"
                raise error(self.place(key), message, hint)
            self._lets[key] = lets[0] if lets else None
        return self._lets[key]

    def _could_be_meant(self, field: str) -> bool:
        """A later field gives way to a `let`, unless the user sets it and so knows of it."""
        subject, entry = self.subject, self.subject.entries.get(field)
        is_old = field in first_release.FIELDS.get(subject.model_name or subject.kind, ())
        is_set = entry is not None and not self.evaluation.files.in_library(entry.key_span.source)
        return field in fields_of(subject) and (is_old or is_set)

    def _target(self, key: str) -> tuple[Any, Parameter | None]:
        """What the key holds now and the parameter that it is, each None if there is none."""
        let, parameter = self.let(key), None
        value = self.evaluation.require(let) if let else self.subject
        for name in key.split(".")[bool(let) :]:
            if not isinstance(value, Spec):
                kind = parameter and record_kind(parameter.types[0])
                value, parameter = None, FIELDS.get(kind or "", {}).get(name)
                continue
            owner, parameter = value, fields_of(value).get(name)
            value = owner.entries[name].value if name in owner.entries else None
            if value is None and (owner.kind, name) == ("scenario", "law"):
                with suppress(EvaluationError):
                    value = law_of(owner, owner.checked.get("environment"), self.evaluation)
        return value, parameter

    def _declaration(self, key: str, text: str) -> Binding | None:
        """The definition that the text names; None where the key takes the text itself."""
        value, parameter = self._target(key)
        takes_text = parameter and (parameter.choices or {str, DataFile} & set(parameter.types))
        if takes_text or isinstance(value, str) or self.binding is None:
            return None
        module = self.binding.module
        if len(found := module.definitions(text)) == 1:
            return found[0]
        kind = parameter and next(filter(None, map(record_kind, parameter.types)), None)
        if kind := kind or (value.kind if isinstance(value, Spec) else None):
            names = (name for name in (*module.own, *module.imported) if module.definitions(name))
            fitting = [name for name in names if module.definitions(name)[0].kind == kind]
            hint = suggest(text, fitting) or f"declare it, as in `{kind} NAME = …`"
            raise error(self.place(key), f'`{key}` is given "{text}", which is not declared', hint)
        return None

    def _field_of(self, given: Held) -> FieldPath:
        if not isinstance(given, Option):
            return given.path
        field, key, _ = given.place
        return next(path for path, _, vary in self._varied if path[-1] == field and key in vary)

    def _value(self, key: str, given: Plain, analysis: Spec, evaluation: Evaluation) -> Any:
        if isinstance(given, Measure):
            is_batch, unit = np.ndim(given.si), parse_unit(given.unit)
            if not (is_batch or unit.text):
                return number(given.si)
            si = given.si if is_batch else np.float64(given.si)
            return Quantity(si, unit.dimension, unit if unit.text else None)
        if isinstance(given, Held):
            held = value_at(analysis, self._field_of(given))
            return (
                held._items[given.place[1]][given.place[2]] if isinstance(given, Option) else held
            )
        if isinstance(given, bool):
            return Truth(given)
        named = self._declaration(key, given)
        if named is None:
            return given
        return Remarked(evaluation.require(named), evaluation.remarks_of(named))

    def _changes(self, inputs: PlainInputs) -> list[Change]:
        """For the inputs that are `let`s. A declaration among them follows the other `let`s."""
        lets = {key: let for key in inputs if (let := self.let(key))}
        known: dict[tuple[str, ...], Change] = {}

        def change(key: str, keys: Iterable[str]) -> Change:
            given, needs = inputs[key], self._lets_behind(key, inputs[key])
            others = [each for each in keys if lets[each] in needs and lets[each] is not lets[key]]
            if (key, *others) not in known:
                under = self.analysis, self.evaluation
                if others:
                    held = {self._field_of(given)[0]} if isinstance(given, Held) else set()
                    under = self._under([change(each, others) for each in others], held)
                value, path = self._value(key, given, *under), tuple(key.split("."))[1:]
                known[key, *others] = Change(lets[key], path, value, self.place(key))
            return known[key, *others]

        return [change(key, lets) for key in lets]

    def _lets_behind(self, key: str, given: Plain) -> Collection[Binding]:
        """The statements that an input may be made from."""
        if isinstance(given, str) and (named := self._declaration(key, given)):
            return self.evaluation.all_needs([named])
        if not isinstance(given, Held) or self.binding is None:
            return ()
        binding, node = self.binding, self.binding.node
        if self.outer or binding in self.evaluation.changes or not isinstance(node, nodes.Record):
            return self.evaluation.all_needs([binding])
        name = self._field_of(given)[0]
        parts = [node.base, *(field.value for field in node.fields if field.path[0] == name)]
        named_there = (each for part in parts if part for each in binding.targets_within(part))
        return self.evaluation.all_needs(named_there)

    def with_inputs(self, inputs: PlainInputs) -> Spec:
        return self.evaluated(inputs)[0]

    def evaluated(self, inputs: PlainInputs) -> tuple[Spec, Evaluation]:
        """The subject under these inputs, and the evaluation in which their `let`s are changed."""
        analysis, evaluation = self.analysis, self.evaluation
        if changes := self._changes(inputs):
            is_batch = any(isinstance(v, Measure) and np.ndim(v.si) for v in inputs.values())
            analysis, evaluation = self._under(changes, self._needed(inputs), is_batch)
        return self._subject(analysis, inputs, evaluation), evaluation

    def _under(
        self, changes: Sequence[Change], fields: set[Any], is_batch: bool = False
    ) -> tuple[Spec, Evaluation]:
        """The analysis with changed `let`s. It may hold no other fields than these."""
        assert self.binding is not None
        run = _refuse_to_run if is_batch else self.evaluation.run and self.runner.inner().as_value
        variant = self.evaluation.variant(changes, self.monitor, run)
        if self.subject.kind != "analysis":
            # Only what is needed is evaluated again, since `vary` may be made from the `let`.
            variant.focus = Focus(fields | self._around(), self.evaluation.results[self.binding])
        return self._analysis_in(variant.require(self.binding), variant), variant

    def _needed(self, inputs: PlainInputs) -> set[Any]:
        """The fields of this analysis that the subject is made from."""
        held = [v for k, v in inputs.items() if isinstance(v, Held) and not self.let(k)]
        return {self.path[0], *(self._field_of(given)[0] for given in held)}

    def _around(self) -> set[Any]:
        """The fields of the analyses around this one that it is made from."""
        if self.outer is None:
            return set()
        return self.outer.variants._needed(self.outer.inputs) | self.outer.variants._around()

    def _analysis_in(self, outermost: Spec, evaluation: Evaluation) -> Spec:
        if self.outer is None:
            return outermost
        variants, inputs = self.outer
        if focus := evaluation.focus:
            inputs = {k: v for k, v in inputs.items() if k.partition(".")[0] in focus.fields}
        return variants._subject(variants._analysis_in(outermost, evaluation), inputs, evaluation)

    def _subject(self, analysis: Spec, inputs: PlainInputs, evaluation: Evaluation) -> Spec:
        """With the inputs that are paths applied to it."""
        subject: Spec = value_at(analysis, self.path)
        overrides = []
        for key, given in inputs.items():
            if not self.let(key):
                value, span = self._value(key, given, analysis, evaluation), self.place(key)
                value, remarks = value if type(value) is Remarked else (value, self._sizes(key))
                overrides.append((tuple(key.split(".")), Entry(value, span, span, remarks)))
        with np.errstate(all="ignore"):
            return derive(subject, overrides, subject.span, evaluation) if overrides else subject

    def _sizes(self, key: str) -> Remarks:
        """The final sizes that the key's values come from. Other remarks stay with the analysis."""
        remarks = self._places[key].remarks if key in self._places else ()
        return tuple(each for each in remarks if type(each) is FinalSize)

    def read_files(self, inputs: Sequence[PlainInputs]) -> None:
        """A worker may have no disk in common, so a file that an input names is read here first."""
        texts = {(key, v) for each in inputs for key, v in each.items() if isinstance(v, str)}
        for key, text in texts:
            self.monitor.check()
            with suppress(Error):
                self.with_inputs({key: text})


def _refuse_to_run(spec: Spec, evaluation: Evaluation) -> Any:
    raise Error([])
