"""The values of a program's statements, each worked out once and in the order that they need."""

import math
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from fcgl._base import limits
from fcgl._base.diagnostics import Diagnostic, Error, Span, diagnose, error
from fcgl._base.monitor import Monitor
from fcgl._evaluation.bindings import Binding
from fcgl._evaluation.changes import Change
from fcgl._evaluation.expressions import Expressions
from fcgl._evaluation.files import Files
from fcgl._evaluation.host import from_python
from fcgl._evaluation.modules import cycle_error
from fcgl._evaluation.overrides import as_kind, derive
from fcgl._evaluation.remarks import NameAsUnit, Remarked, Remarks, UsedRun, quoted, taken
from fcgl._evaluation.unit_names import with_cause
from fcgl._evaluation.values import (
    PENDING,
    Entry,
    Quantity,
    Scope,
    Spec,
    Truth,
    describe,
    with_article,
)
from fcgl._plugin.cautions import Caution
from fcgl._plugin.life import LIFE_UNITS, Life
from fcgl._plugin.model import Measure
from fcgl._plugin.registry import Registry
from fcgl._syntax import nodes
from fcgl._syntax.statements import DECLARATIONS, RECORD_DECLARATIONS

_FAILED = object()
_STEPS_PER_RUN = 500


def _placeholder(field: Any) -> Any:
    if field.type in (float, float | None):
        return Measure(math.nan, LIFE_UNITS[field.name])
    return "" if field.type is str else PENDING


# What a scenario's result holds, so that its uses can be checked before it is run.
RESULT_SHAPE = {
    "kind": "scenario",
    **{field.name: _placeholder(field) for field in attrs.fields(Life)},
    "warning_details": PENDING,
}


def _holds(statement: Binding, problem: Diagnostic) -> bool:
    source, _, end = statement.node.span
    is_in_file = source.name == problem.file
    return is_in_file and statement.span.line <= problem.line <= source.position(end)[0]


def _is_typed(value: Any, span: Span) -> bool:
    """Whether a change is a setting of one number with its unit, which comes without a tree."""
    unit = value.unit if isinstance(value, Quantity) else None
    return bool(unit and span.text == span.source.text and span.text.rstrip().endswith(unit.text))


def _with_remarks(run: Spec, remarks: Remarks) -> Spec:
    made = run.copy(run.span)
    made.is_declared, made.remarks, made.has_remarks = run.is_declared, remarks, True
    return made


class Focus(NamedTuple):
    """The only fields of an analysis to work out, unless it is among those needed whole."""

    fields: Container[str]
    needed_whole: Container[Binding | None]


class Evaluation(Expressions):
    """The program under some `changes`. What they do not reach is taken from `parent`.

    `run` gives the result of a scenario or analysis; without it, results are only stand-ins.
    Mistakes gather in `problems`, and whatever depends on one raises an `Error` with none.
    """

    def __init__(
        self,
        files: Files,
        registry: Registry,
        monitor: Monitor,
        changes: Sequence[Change] = (),
        parent: "Evaluation | None" = None,
        run: "Callable[[Spec, Evaluation], Any] | None" = None,
    ) -> None:
        super().__init__(files, registry, monitor)
        self.parent = parent
        self.run = run
        self.problems: list[Diagnostic] = []
        self.changes: dict[Binding, list[Change]] = {}
        if parent:
            self.changes = {key: list(old) for key, old in parent.changes.items()}
        for change in changes:
            self.changes.setdefault(change.target, []).append(change)
        self._own_changes = {change.target for change in changes}
        self._values: dict[Binding, Any] = {}
        self._remarks: dict[Binding, Remarks] = {}
        self.focus: Focus | None = None
        self._chain: dict[Binding, int] = {}
        self._records: dict[nodes.Record, Remarked] = {}
        #: The statements that the changes reach, and the results that each one needs.
        self.changed: set[Binding] = set()
        self.results: dict[Binding, set[Binding | None]] = {}

    def variant(
        self,
        changes: Sequence[Change],
        monitor: Monitor,
        run: "Callable[[Spec, Evaluation], Any] | None",
    ) -> "Evaluation":
        return Evaluation(self.files, self.registry, monitor, changes, self, run)

    def needs(self, binding: Binding) -> list[Binding]:
        found = list(binding.targets.values())
        for change in self.changes.get(binding, ()):
            if isinstance(change.value, Binding):
                found += change.value.targets.values()
        return found

    def all_needs(self, bindings: Iterable[Binding]) -> set[Binding]:
        """These statements, and every one that they depend on."""
        found = set(pending := list(bindings))
        for binding in pending:
            new = set(self.needs(binding)) - found
            found |= new
            pending += new
        return found

    def value_of(self, binding: Binding) -> Any:
        if binding not in self._values:
            with np.errstate(all="ignore"):
                for ready in self._in_order(binding):
                    self._evaluate_statement(ready)
        if self._values[binding] is _FAILED:
            raise Error([])
        return self._values[binding]

    def remarks_of(self, binding: Binding) -> Remarks:
        """Those of a statement that has been evaluated, apart from those of its fields."""
        return self._remarks.get(binding, ())

    def meaning_of(self, use: NameAsUnit) -> Any:
        """What the user defines the name as. None if that has a mistake, or needs a run."""
        if use.own is None:
            return use.argument
        if self.results.get(use.own) != set() and any(b.results for b in self.all_needs([use.own])):
            return None
        try:
            return self.value_of(use.own)
        except Error as found:
            if type(found) is not Error:
                raise
            return None

    def explained(self, problems: Iterable[Diagnostic]) -> list[Diagnostic]:
        """Each problem with the name that was read as a unit, if that may be its cause."""
        uses: list[NameAsUnit] = []
        evaluation: Evaluation | None = self
        while evaluation:
            uses += evaluation._names_as_units.values()
            evaluation = evaluation.parent
        return [self._explained(each, uses) if uses else each for each in tuple(problems)]

    def _explained(self, problem: Diagnostic, uses: list[NameAsUnit]) -> Diagnostic:
        """A name counts in the statement at fault, in those that it needs, and in their changes."""
        at_fault = [binding for binding in self._values if _holds(binding, problem)]
        for target, changes in self.changes.items():
            at_fault += [target] * any(each.span.source.name == problem.file for each in changes)
        behind: set[Any] = self.all_needs(at_fault)
        changes = [change for binding in behind for change in self.changes.get(binding, ())]
        behind |= {change.value for change in changes if isinstance(change.value, Binding)}
        for use in uses:
            if use.statement in behind and (
                found := with_cause(problem, use, self.meaning_of(use))
            ):
                return found
        return problem

    def _in_order(self, root: Binding) -> Iterator[Binding]:
        """Each unevaluated statement after those that it needs, with no recursion."""
        path = {root: iter(self.needs(root))}
        while path:
            binding = next(reversed(path))
            needed = next((b for b in path[binding] if b not in self._values), None)
            if needed is None:
                del path[binding]
                if binding not in self._values:
                    yield binding
            elif needed in path:
                loop = list(path)[list(path).index(needed) :]
                self.problems.append(cycle_error(loop))
                self._values |= dict.fromkeys(loop, _FAILED)
            else:
                path[needed] = iter(self.needs(needed))

    def _evaluate_statement(self, binding: Binding) -> None:
        needs, parent = self.needs(binding), self.parent
        written = [c.value for c in self.changes.get(binding, ()) if isinstance(c.value, Binding)]
        results = set().union(
            *(each.results for each in (binding, *written)),
            *(self.results.get(b, ()) for b in needs),
        )
        self.results[binding] = results
        if binding in self._own_changes or not self.changed.isdisjoint(needs):
            self.changed.add(binding)
        elif parent and binding in parent._values and (not results or parent.run):
            self._values[binding] = parent._values[binding]
            self._remarks[binding] = parent.remarks_of(binding)
            return
        chain = self._chain[binding] = 1 + max((self._chain.get(b, 0) for b in needs), default=0)
        outer, self.provisional = self.provisional, bool(results) and self.run is None
        self._values[binding] = _FAILED
        gathered, self.remarks = self.remarks, []
        try:
            if chain == limits.DEFINITION_CHAIN + 1:
                message = f"a chain of definitions can be at most {limits.DEFINITION_CHAIN:,} long"
                raise error(binding.span, message)
            value = self._declared(binding, self._changed_value(binding))
            remarks = self._remarks[binding] = taken(self.remarks, 0)
            is_run = remarks and binding.kind in ("scenario", "analysis") and value is not PENDING
            self._values[binding] = _with_remarks(value, remarks) if is_run else value
        except RecursionError:
            self.problems.append(diagnose(binding.span, "this nests too deeply to work out"))
        except Error as found:
            if type(found) is not Error:
                del self._values[binding]
                raise
            self.problems += found.diagnostics
        finally:
            self.provisional, self.remarks = outer, gathered

    def _changed_value(self, binding: Binding) -> Any:
        node, scope = binding.node, Scope({}, binding)
        if self.parent and binding in self._own_changes and self._is_as_before(binding):
            value = self.parent._values[binding]
            self.remarks += self.parent.remarks_of(binding)
            changes = self.changes[binding][len(self.parent.changes.get(binding, ())) :]
        else:
            changes = self.changes.get(binding, [])
            if isinstance(node, nodes.Record) and node.base is None and binding.kind == "scenario":
                value = self.record(node, scope, Spec("scenario", node.span))
            else:
                value = self.evaluate(node, scope)
        for _, path, new, span in sorted(changes, key=lambda change: len(change.path)):
            before = taken(self.remarks, 0)
            if isinstance(new, Binding):
                new = self.evaluate(new.node, Scope({binding.name: Remarked(value, before)}, new))
            elif _is_typed(new, span):
                self.note_unit(new.unit.text, span, scope)
            entry = Entry(self._read(new), span, span, taken(self.remarks, 0))
            value = self.overridden(self._declared(binding, value), path, entry)
            self.remarks += before if path else entry.remarks
        return value

    def record(self, node: nodes.Record, scope: Scope, base: Any) -> Any:
        """A record that no change reaches is kept, with what it holds, such as counted cycles."""
        if self.focus and scope.binding not in self.focus.needed_whole and not self.calls:
            base = self._base(node.base, scope) if node.base else base
            if isinstance(base, Spec) and base.kind == "analysis":
                kept = tuple(field for field in node.fields if field.path[0] in self.focus.fields)
                return super().record(nodes.Record(node.span, None, kept), scope, base)
        needs_results = self.results.get(scope.binding) != set()
        if self.calls or scope.arguments or needs_results:
            return super().record(node, scope, base)
        later = self
        while later.parent is not None:
            if not later.changed.isdisjoint(scope.binding.targets_within(node)):
                break
            later = later.parent
            if node in later._records:
                return self._read(later._records[node])
        start = len(self.remarks)
        value = super().record(node, scope, base)
        self._records[node] = Remarked(value, tuple(self.remarks[start:]))
        return value

    def _is_as_before(self, binding: Binding) -> bool:
        """Whether the parent's value is still valid, so that it need not be evaluated again."""
        assert self.parent is not None
        known = self.parent._values.get(binding, _FAILED) is not _FAILED
        return known and not self.results[binding] and self.changed.isdisjoint(self.needs(binding))

    def overridden(self, value: Any, path: tuple[str, ...], entry: Entry) -> Any:
        if not path:
            return entry.value
        if value is PENDING:
            return value
        if not isinstance(value, Spec):
            raise error(entry.span, f"this reaches into {describe(value)}, which has no fields")
        if value.kind == "record" and not value.model and path[0] not in value.entries:
            raise error(entry.span, f"this record has no `{path[0]}` to change")
        return derive(value, [(path, entry)], value.span, self)

    def _declared(self, binding: Binding, value: Any) -> Any:
        kind, span = binding.kind, binding.node.span
        if value is PENDING:
            return value
        if kind == "check":
            if not isinstance(value, Truth):
                message = f"`check` needs a condition, such as a < b, but this is {describe(value)}"
                raise error(span, message)
            if not self.provisional and np.any(value.unknown):
                hint = "look for 0/0, a negative root, or a value beyond an `interpolate` table"
                raise error(span, "this compares a value that is no number (NaN)", hint)
        elif kind == "let":
            self._require_finite(binding, value)
        elif kind in DECLARATIONS:
            value = as_kind(value, kind, self) if kind in RECORD_DECLARATIONS else value
            if not isinstance(value, Spec) or value.kind != kind:
                message = f"`{binding.name}` must be {with_article(kind)}, not {describe(value)}"
                hint = f"name a model, as in `{kind} {binding.name} = MODEL {{ … }}`"
                raise error(span, message, None if kind in RECORD_DECLARATIONS else hint)
            value = self._named(value, binding)
        return value

    def _require_finite(self, binding: Binding, value: Any) -> None:
        known = isinstance(value, Quantity) and not self.results[binding]
        if known and not np.isfinite(value.value).all():
            hint = "look for a division by zero, a number above 1e308, or a negative root"
            message = f"`{binding.name}` comes out infinite or as no number (NaN)"
            raise error(binding.node.span, message, hint)

    def _named(self, spec: Spec, binding: Binding) -> Spec:
        span = binding.span.to(binding.node.span)
        if spec.span == span:
            return spec
        named = spec.copy(span)
        named.name, named.is_declared = binding.name, True
        if spec.kind == "environment" and "medium" not in spec.entries:
            named.entries["medium"] = Entry(binding.name, binding.span, binding.span)
            named.checked["medium"] = binding.name
        return named

    def binding_of(self, spec: Spec) -> Binding | None:
        return next((binding for binding, value in self._values.items() if value is spec), None)

    def result_of(self, spec: Spec) -> Any:
        if self.run is None:
            return from_python(RESULT_SHAPE, spec.span) if spec.kind == "scenario" else PENDING
        if self.calls:
            self.spend(_STEPS_PER_RUN, spec.span)
        result = self.run(spec, self)
        warnings = tuple(map(Caution, result.entries["warnings"].value))
        self.remarks.append(UsedRun(spec, self._title_of(spec) if warnings else "", warnings))
        return result

    def _title_of(self, run: Spec) -> str:
        """A copy keeps the name of its base, which must not be taken for its own."""
        if binding := self.binding_of(run):
            return f"the {run.kind} `{binding.name}`"
        return run.title if run.is_declared else f"the {run.kind} {quoted(run.span)}"

    def require(self, binding: Binding) -> Any:
        """The value, or else an `Error` with every problem so far."""
        try:
            return self.value_of(binding)
        except Error as found:
            raise (
                Error(self.explained(self.problems)) if type(found) is Error else found
            ) from None

    def evaluate_all(self, bindings: Iterable[Binding]) -> None:
        for binding in bindings:
            if len(self.problems) > limits.REPORTED_ERRORS:
                return
            try:
                self.value_of(binding)
            except Error as found:
                if type(found) is not Error:
                    raise
