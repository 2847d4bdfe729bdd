"""Tracing values, and the straight-line program that they leave behind."""

from collections.abc import Callable, Container
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

# Every operation that can be recorded, as Python source. Only these strings reach generated code.
SOURCE = {
    "add": "{} + {}",
    "subtract": "{} - {}",
    "multiply": "{} * {}",
    "negative": "-{}",
    "positive": "{}",
    "square": "{0} * {0}",
    "absolute": "abs({})",
    "less": "{} < {}",
    "less_equal": "{} <= {}",
    "greater": "{} > {}",
    "greater_equal": "{} >= {}",
    "equal": "{} == {}",
    "not_equal": "{} != {}",
    "logical_and": "({} != 0) & ({} != 0)",
    "logical_or": "({} != 0) | ({} != 0)",
    "logical_not": "{} == 0",
    "isnan": "{0} != {0}",
    "isfinite": "abs({}) < inf",
    "where": "{1} if {0} else {2}",
    # Like numpy's, these pass a NaN on, so that it cannot hide behind a threshold.
    "maximum": "{0} if ({0} > {1}) | ({0} != {0}) else {1}",
    "minimum": "{0} if ({0} < {1}) | ({0} != {0}) else {1}",
}
CALLED = (
    *("divide", "power", "sqrt", "cbrt", "exp", "expm1", "log", "log10", "log2", "log1p"),
    *("sin", "cos", "tan", "arcsin", "arccos", "arctan", "arctan2", "sinh", "cosh", "tanh"),
    *("hypot", "floor", "ceil", "sign"),
)
_ALIASES = {
    "bitwise_and": "logical_and",
    "bitwise_or": "logical_or",
    "invert": "logical_not",
    "fabs": "absolute",
    "float_power": "power",
}
_NUMBERS = (float, int, np.ndarray, np.number, np.bool_)


class Untraceable(TypeError):
    """The formula does something that cannot be recorded, such as `if` on a value."""


class Operation(NamedTuple):
    """`name` is a numpy function of earlier operations, or `input`, `constant` or `interp`."""

    name: str
    arguments: tuple[int, ...] = ()
    payload: Any = None


class Graph:
    """`writes_in_place` tells of an `x += y`, which would change an array but not a `Tracer`."""

    def __init__(self) -> None:
        self.operations: list[Operation] = []
        self.writes_in_place = False
        self._known: dict[object, int] = {}

    def input(self, label: object) -> "Tracer":
        return Tracer(self, self._add(("input", label), "input", label))

    def apply(self, name: str, *arguments: Any) -> "Tracer":
        # Every run traces its formulas, so this is written for speed.
        indices = tuple([x.index if type(x) is Tracer else self.index(x) for x in arguments])
        operations = self.operations
        at = self._known.setdefault((name, indices), len(operations))
        if at == len(operations):
            operations.append(tuple.__new__(Operation, (name, indices, None)))
        return Tracer(self, at)

    def interpolate(self, x: Any, xs: Any, ys: Any, left: Any = None, right: Any = None) -> Any:
        if any(isinstance(part, Tracer) for part in (xs, ys)):
            raise Untraceable("np.interp needs a fixed table")
        table = (np.asarray(xs, dtype=float), np.asarray(ys, dtype=float))
        self.operations.append(Operation("interp", (self.index(x),), table))
        found: Any = Tracer(self, len(self.operations) - 1)
        if left is not None:
            found = np.where(x < table[0][0], left, found)
        return found if right is None else np.where(x > table[0][-1], right, found)

    def index(self, value: Any) -> int:
        if isinstance(value, Tracer):
            return value.index
        if not isinstance(value, _NUMBERS):
            raise Untraceable(f"a {type(value).__name__} is not a number")
        # By identity, not by value: the program keeps its shape when a parameter changes.
        return self._add(id(value), "constant", value)

    def _add(self, key: object, name: str, payload: Any) -> int:
        operations = self.operations
        at = self._known.setdefault(key, len(operations))
        if at == len(operations):
            operations.append(tuple.__new__(Operation, (name, (), payload)))
        return at

    def needed(self, results: list[int], known: Container[int] = ()) -> list[int]:
        """The operations that give the results from those that are `known`, in order."""
        live, operations, found = set(results), self.operations, []
        for index in range(max(results, default=0), -1, -1):
            if index in live and index not in known:
                live.update(operations[index][1])
                found.append(index)
        return found[::-1]


def _operator(name: str, *, reflected: bool = False) -> Any:
    """What the mixin gives, without the detour through numpy, which costs more than the rest."""
    if reflected:
        return lambda self, other: self.graph.apply(name, other, self)
    return lambda self, other: self.graph.apply(name, self, other)


class Tracer(NDArrayOperatorsMixin):
    """Stands in for an array and records what numpy is asked to do with it."""

    __slots__ = ("graph", "index")

    def __init__(self, graph: Graph, index: int) -> None:
        self.graph = graph
        self.index = index

    __add__, __radd__ = _operator("add"), _operator("add", reflected=True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", reflected=True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", reflected=True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", reflected=True)
    __lt__, __le__ = _operator("less"), _operator("less_equal")
    __gt__, __ge__ = _operator("greater"), _operator("greater_equal")
    __and__ = _operator("logical_and")

    def __pow__(self, exponent: Any) -> Any:
        if type(exponent) is int and 1 <= exponent <= 32:
            return _whole_power(self, exponent)
        return self.graph.apply("power", self, exponent)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        name = _ALIASES.get(ufunc.__name__, ufunc.__name__)
        # `x += y` arrives with `out`; returning a new value has the same effect.
        if method != "__call__" or (options and set(options) != {"out"}):
            raise Untraceable(f"np.{name}.{method} cannot be traced")
        if options:
            self.graph.writes_in_place = True
        if name == "power" and inputs[0] is self:
            return self ** inputs[1]
        if name == "reciprocal":
            return 1.0 / inputs[0]
        if name not in SOURCE and name not in CALLED:
            raise Untraceable(f"np.{name} cannot be traced")
        return self.graph.apply(name, *inputs)

    def __array_function__(
        self, function: Callable[..., Any], types: Any, arguments: Any, options: Any
    ) -> Any:
        if function is np.where:
            condition, chosen, other = arguments
            if not isinstance(condition, Tracer) and np.ndim(condition) == 0:
                return chosen if condition else other
            return self.graph.apply("where", *arguments)
        if function is np.interp:
            return self.graph.interpolate(*arguments, **options)
        if function is np.clip:
            return _clip(*arguments, **options)
        if function is np.polyval:
            total = arguments[0][0]
            for coefficient in arguments[0][1:]:
                total = total * arguments[1] + coefficient
            return total
        if function in (np.zeros_like, np.ones_like):
            return float(function is np.ones_like)
        raise Untraceable(f"np.{function.__name__} cannot be traced")

    def _refuse(self, *_: Any, **__: Any) -> Any:
        raise Untraceable("it uses `if`, `min`, `max` or `math` on a value that changes")

    __bool__ = __float__ = __int__ = __array__ = _refuse


def _clip(value: Any, a_min: Any = None, a_max: Any = None) -> Any:
    value = value if a_min is None else np.maximum(value, a_min)
    return value if a_max is None else np.minimum(value, a_max)


def _whole_power(base: Tracer, exponent: int) -> Any:
    if exponent == 1:
        return base
    half = base.graph.apply("square", _whole_power(base, exponent // 2))
    return half * base if exponent % 2 else half
