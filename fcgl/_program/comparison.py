"""Tells whether a statement has the same value in two evaluations of one program."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from fcgl._base.diagnostics import Error
from fcgl._evaluation.bindings import Binding
from fcgl._evaluation.evaluation import Evaluation
from fcgl._evaluation.values import PENDING, Closure, Quantity, Scope, Spec, Truth
from fcgl._syntax import nodes


class Comparison:
    """What cannot be worked out, or is not known yet, counts as different."""

    def __init__(self, first: Evaluation, second: Evaluation) -> None:
        self._first, self._second = first, second
        self._specs: dict[tuple[Spec, Spec], bool] = {}
        self._bindings: dict[Binding, bool] = {}

    def differs(self, binding: Binding, view: Callable[[Spec], Spec] | None = None) -> bool:
        """`view` leaves out the parts of a scenario or an analysis that do not count."""
        try:
            if view is None:
                return not self._same_statement(binding)
            first, second = (each.value_of(binding) for each in (self._first, self._second))
            return not (isinstance(first, Spec) and self.same(view(first), view(second)))
        except (Error, RecursionError):
            return True

    def _same_statement(self, binding: Binding) -> bool:
        if binding not in self._bindings:
            first, second = (each.value_of(binding) for each in (self._first, self._second))
            same = self.same(first, second)
            if same and isinstance(first, Truth) and binding not in self._first.changes:
                same = self._same_operands(binding.node, binding)
            self._bindings[binding] = same
        return self._bindings[binding]

    def _same_operands(self, node: nodes.Node, binding: Binding) -> bool:
        """A condition has changed if what it compares has, whether or not it still holds."""
        scope = Scope({}, binding)
        with np.errstate(all="ignore"):
            first, second = (each.evaluate(node, scope) for each in (self._first, self._second))
        if not isinstance(first, Truth):
            return self.same(first, second)
        if isinstance(node, nodes.Operation | nodes.Call) and getattr(node, "operator", "") != "[]":
            return all(self._same_operands(part, binding) for part in nodes.children(node))
        return self._first.all_needs(binding.targets_within(node)).isdisjoint(
            self._first.changes
        ) or (isinstance(node, nodes.Name) and self._same_statement(binding.targets[node.name]))

    def same(self, first: Any, second: Any) -> bool:
        if first is PENDING or type(first) is not type(second):
            return False
        if isinstance(first, Closure):
            # One object can stand in both, and still name a `let` that differs.
            named = first.scope.binding.targets_within(first.node)
            return (
                first.node is second.node
                and self.same(first.scope.arguments, second.scope.arguments)
                and all(map(self._same_statement, named))
            )
        if first is second:
            return True
        if isinstance(first, Spec):
            if (first, second) not in self._specs:
                self._specs[first, second] = self.same(_parts(first), _parts(second))
            return self._specs[first, second]
        if isinstance(first, Quantity):
            return first.dimension == second.dimension and _equal(first.value, second.value)
        if isinstance(first, Truth):
            return _equal(first.value, second.value)
        if isinstance(first, Mapping):
            return first.keys() == second.keys() and all(
                self.same(first[k], second[k]) for k in first
            )
        if type(first) is tuple:
            return len(first) == len(second) and all(map(self.same, first, second))
        return bool(first == second)


def _equal(first: Any, second: Any) -> bool:
    """Units leave a rounding error: 0.1 GPa is to count as 100 MPa."""
    if isinstance(first, float) and isinstance(second, float):
        return bool(first == second or abs(first - second) < 1e-14 * abs(first))
    return bool(np.array_equal(first, second))


def _parts(spec: Spec) -> dict[Any, Any]:
    entries = [*spec.entries.items(), *spec.law_edits.items()]
    return {None: (spec.kind, spec.model), **{key: entry.value for key, entry in entries}}
