"""A user's `fn`, ready for a model to call."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from fcgl._base.monitor import check_deadline
from fcgl._tracing.graph import Graph, Operation

_COMPARISONS = ("less", "less_equal", "greater", "greater_equal")
_SWITCHES = (*_COMPARISONS, "maximum", "minimum", "interp")
_CUTS = (*_COMPARISONS, "subtract")
_MOST_CORNERS_IN_A_CELL = 32


class Function:
    """A parameter given as a `fn` or as a plain value.

    Call it with SI values, in the order of the parameter's `arguments` or by their names.
    `uses` holds the names that the result depends on.
    """

    def __init__(self, names: Sequence[str], graph: Graph, result: Any) -> None:
        self._names = tuple(names)
        self._result = graph.index(result)
        self._program = [(at, graph.operations[at]) for at in graph.needed([self._result])]
        self.uses = frozenset(step.payload for _, step in self._program if step.name == "input")

    def __call__(self, *values: Any, **named: Any) -> Any:
        named.update(zip(self._names, values, strict=False))
        return self._replay(named)[self._result]

    def _replay(self, inputs: dict[str, Any]) -> dict[int, Any]:
        check_deadline()
        values: dict[int, Any] = {}
        for at, (name, arguments, payload) in self._program:
            if name == "input":
                values[at] = inputs[payload]
            elif name == "constant":
                values[at] = payload
            elif name == "interp":
                values[at] = np.interp(values[arguments[0]], *payload)
            else:
                values[at] = getattr(np, name)(*[values[index] for index in arguments])
        return values

    def _is_cut_off_at(self, value: Any) -> bool:
        """Whether this very number is compared with something, or subtracted from it."""
        steps = dict(self._program)
        cuts = (step for step in steps.values() if step.name in _CUTS)
        operands = (steps[index] for step in cuts for index in step.arguments)
        return any(op.name == "constant" and np.array_equal(op.payload, value) for op in operands)

    @cached_property
    def corners(self) -> tuple[float, ...]:
        """The positive values of the first argument at which, alone, it changes a branch."""
        reads: dict[int, frozenset[str]] = {}
        switches = []
        for at, step in self._program:
            own = [step.payload] if step.name == "input" else []
            reads[at] = frozenset(own).union(*(reads[index] for index in step.arguments))
            if step.name in _SWITCHES and reads[at] == set(self._names[:1]):
                switches.append(step)
        if not switches:
            return ()
        grid = np.geomspace(1e-9, 1e11, 8001)
        low, end, found = grid[:-1], grid[1:], []
        # Each round finds the next corner in every cell of the grid that has one left.
        for _ in range(_MOST_CORNERS_IN_A_CELL):
            left = self._branches(switches, low)
            changes = np.any(left != self._branches(switches, end), axis=0)
            if not changes.any():
                break
            low, end, left = low[changes], end[changes], left[:, changes]
            high = end
            for _ in range(48):
                middle = (low + high) / 2
                same = np.all(self._branches(switches, middle) == left, axis=0)
                low, high = np.where(same, middle, low), np.where(same, high, middle)
            found += high.tolist()
            low = np.minimum(high * (1 + 1e-11), end)
        return tuple(sorted(found))

    def _branches(self, switches: list[Operation], x: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            values = self._replay(dict.fromkeys(self._names, x))
        rows = [
            np.searchsorted(payload[0], values[arguments[0]])
            if name == "interp"
            else values[arguments[0]] > values[arguments[1]]
            for name, arguments, payload in switches
        ]
        return np.array(rows)


def constant_function(names: Sequence[str], value: Any) -> Function:
    return Function(names, Graph(), value)
