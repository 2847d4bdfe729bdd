"""What a traced formula shows of how its result depends on its inputs."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from fcgl._tracing.graph import Graph, Tracer

# These scale with their operands, if all of those scale alike.
_LINEAR = ("add", "subtract", "maximum", "minimum", "negative", "positive", "absolute", "hypot")
_COMPARISONS = ("less", "less_equal", "greater", "greater_equal", "equal", "not_equal")
_POWERS = {"square": 2.0, "sqrt": 0.5, "cbrt": 1 / 3}


def dependants(graph: Graph, inputs: Sequence[Tracer]) -> set[int]:
    """The operations that depend on any of these inputs, and the inputs themselves."""
    found = {each.index for each in inputs}
    for at, operation in enumerate(graph.operations):
        if not found.isdisjoint(operation.arguments):
            found.add(at)
    return found


def inputs_of(graph: Graph, result: Any) -> set[Any]:
    """The labels of the inputs that the result depends on."""
    operations = (graph.operations[at] for at in graph.needed([graph.index(result)]))
    return {operation.payload for operation in operations if operation.name == "input"}


def changing_operands(graph: Graph, result: Any, inputs: Sequence[Tracer]) -> list[Tracer]:
    """What the result combines with these inputs, other than single constants.

    Each is a value made from other inputs, or a constant that is an array of samples.
    """
    varying, operations = dependants(graph, inputs), graph.operations
    used = (operations[at].arguments for at in graph.needed([graph.index(result)]) if at in varying)
    others = sorted({at for arguments in used for at in arguments} - varying)
    is_single = {
        at
        for at in others
        if operations[at].name == "constant" and not np.ndim(operations[at].payload)
    }
    return [Tracer(graph, at) for at in others if at not in is_single]


def _value(graph: Graph, at: int) -> Any:
    operation = graph.operations[at]
    return operation.payload if operation.name == "constant" else Tracer(graph, at)


def _is_zero(graph: Graph, at: int) -> bool:
    operation = graph.operations[at]
    return operation.name == "constant" and not np.any(operation.payload)


def split_factor(graph: Graph, result: Any, varying: Collection[int]) -> tuple[Any, Any]:
    """The result as a product of two: all of it that is not `varying`, and the rest."""
    last, parts = graph.index(result), dict[int, tuple[Any, Any]]()

    def split(at: int) -> tuple[Any, Any]:
        if at not in varying:
            return _value(graph, at), 1.0
        return parts.get(at, (1.0, Tracer(graph, at)))

    for at in graph.needed([last]):
        name, arguments, _ = graph.operations[at]
        if at not in varying or name not in ("multiply", "divide", "where", "add"):
            continue
        (first, left), (second, right) = map(split, arguments[-2:])
        if name in ("multiply", "divide"):
            parts[at] = getattr(np, name)(first, second), getattr(np, name)(left, right)
            continue
        # Two terms or branches share a factor if one is zero, or theirs are in a fixed ratio.
        ratio: float | None
        if _is_zero(graph, arguments[-2]):
            first, left, ratio = second, 0.0, 1.0
        else:
            ratio = 0.0 if _is_zero(graph, arguments[-1]) else _fixed_ratio(second, first)
        if ratio is not None:
            right = 0.0 if ratio == 0 else right if ratio == 1 else ratio * right
            condition = [_value(graph, each) for each in arguments[:-2]]
            parts[at] = first, graph.apply(name, *condition, left, right)
    return split(last)


def _fixed_ratio(numerator: Any, denominator: Any) -> float | None:
    if isinstance(numerator, Tracer) or isinstance(denominator, Tracer):
        return None
    ratios = np.ravel(np.divide(numerator, denominator))
    is_fixed = 0 < ratios[0] < math.inf and np.all(np.abs(ratios / ratios[0] - 1) < 1e-13)
    # Rounding makes it the same number for any samples.
    return float(f"{ratios[0]:.12g}") if is_fixed else None


def single_argument(
    graph: Graph, result: Any, inputs: Sequence[Tracer]
) -> tuple[Tracer, float] | None:
    """One value through which alone the result depends on these inputs, with its degree.

    Multiplying all the inputs by a positive s multiplies that value by s to that degree. For
    Paris's law it is the tensile range of K, of degree 1. None if there is no such value.
    """
    last, varying = graph.index(result), dependants(graph, inputs)
    order = [at for at in graph.needed([last]) if at in varying]
    degrees: dict[int, float | None] = {each.index: 1.0 for each in inputs}
    for at in order:
        if at not in degrees:
            degrees[at] = _degree(graph, at, degrees)
    # Going back from the result, `pending` holds all that the rest of the formula is made from.
    found, pending = None, {last}
    for at in reversed(order):
        if pending == {at} and (degree := degrees[at]) and degree > 0:
            found = Tracer(graph, at), degree
        if graph.operations[at].name != "input":
            pending = pending - {at} | varying.intersection(graph.operations[at].arguments)
    return found


def _degree(graph: Graph, at: int, known: dict[int, float | None]) -> float | None:
    """None for an operation that does not scale by a power."""
    name, arguments, _ = graph.operations[at]
    degrees: list[Any] = [known.get(argument, 0.0) for argument in arguments]
    if None in degrees:
        return None
    if not any(degrees):
        return 0.0
    if name in ("multiply", "divide"):
        return float(degrees[0] + degrees[1] if name == "multiply" else degrees[0] - degrees[1])
    if name in _POWERS:
        return float(degrees[0] * _POWERS[name])
    if name == "power":
        exponent = graph.operations[arguments[1]]
        is_number = exponent.name == "constant" and not np.ndim(exponent.payload)
        return float(degrees[0] * exponent.payload) if is_number else None
    if name == "where" and not degrees[0]:
        name, arguments, degrees = "add", arguments[1:], degrees[1:]
    # Zero is the same at any scale.
    alike = [d for d, each in zip(degrees, arguments, strict=True) if not _is_zero(graph, each)]
    if name not in (*_LINEAR, *_COMPARISONS) or max(alike) - min(alike) > 1e-12:
        return None
    return 0.0 if name in _COMPARISONS else float(alike[0])
