"""The operators, with their rules for dimensions and temperatures."""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from fcgl._base import limits
from fcgl._evaluation.values import EvaluationError, Quantity, Series, Truth, describe, is_list
from fcgl._syntax.builder import exact_value
from fcgl._units import PURE, TEMPERATURE, Dimension, degree_of, difference_hint

_GRAVITY = Dimension(length=1, time=-2)
_LARGEST_FRACTION = 10**40
_ORDERINGS = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}


def unit_hint(found: Dimension, wanted: Dimension, unit: str = "") -> str | None:
    if found.mass and found.times(_GRAVITY) == wanted:
        return "kg and lb are masses; for a force write kgf or lbf, as in 16 kgf/mm^2"
    if found == PURE and (unit or wanted == TEMPERATURE):
        # The example alone would be taken for the unit, and no other check would notice.
        examples = f"{unit} or mm/cycle" if unit == "m/cycle" else unit or "degC, degF or K"
        return f"write after the number the unit that it is in, such as {examples}"
    if found == PURE:
        return f"write a unit, such as {wanted.unit}, after the number; zero needs one too"
    return None


def degrees_hint(*values: Quantity) -> str:
    """For a difference in degrees, which is one of these."""
    return next(difference_hint(v.unit.text) for v in values if v.unit and v.on_thermometer)


def pure_hint(dimension: Dimension) -> str:
    """How to make a pure number of a quantity, for a fitted formula."""
    if dimension == TEMPERATURE:
        return (
            "write it as the formula expects it: T / 1 K in kelvin, (T - 0 degC) / 1 delta_degC "
            "in °C, or (T - 0 degF) / 1 delta_degF in °F"
        )
    return f"divide it by the unit that the formula expects, such as 1 {dimension.unit}"


def quantity(value: Any, role: str) -> Quantity:
    if not isinstance(value, Quantity):
        raise EvaluationError(f"{role} needs a number, but this is {describe(value)}")
    return value


def pure(value: Any, role: str) -> Quantity:
    found = quantity(value, role)
    if found.dimension != PURE:
        raise EvaluationError(
            f"{role} needs a pure number, but this is {found.dimension.name}",
            pure_hint(found.dimension),
        )
    return found


def alike(role: str, *values: Any) -> list[Quantity]:
    first, *others = found = [quantity(value, role) for value in values]
    for other in others:
        if other.dimension != first.dimension:
            a, b = first.dimension, other.dimension
            raise EvaluationError(
                f"{role} needs values of one dimension, but has {a.name} and {b.name}",
                unit_hint(a, b) or unit_hint(b, a),
            )
    return found


def applied(
    function: Callable[..., Any], operands: list[Quantity], dimension: Dimension
) -> Quantity:
    """The function of the operands' values, item by item if any is a list."""
    lengths = {len(operand.value) for operand in operands if isinstance(operand, Series)}
    if len(lengths) > 1:
        raise EvaluationError(
            f"these lists differ in length: {' and '.join(map(str, sorted(lengths)))}"
        )
    if lengths and not all(isinstance(o, Series) or isinstance(o.value, float) for o in operands):
        raise EvaluationError("a list cannot be combined with a value that varies during a run")
    value = function(*(operand.value for operand in operands))
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value[()]
    return (Series if lengths else Quantity)(value, dimension)


def _exactly(function: Callable[..., Any], left: Quantity, right: Quantity) -> Fraction | None:
    if left.exact is None or right.exact is None:
        return None
    if function is operator.truediv and not right.exact:
        return None
    result: Fraction = function(left.exact, right.exact)
    return result if max(abs(result.numerator), result.denominator) < _LARGEST_FRACTION else None


def _sum(symbol: str, *values: Any) -> Quantity:
    left, right = alike(f"`{symbol}`", *values)
    if symbol == "+" and right.on_thermometer and not left.is_difference:
        raise EvaluationError("a temperature in degrees cannot be added", degrees_hint(right))
    function = operator.add if symbol == "+" else operator.sub
    result = applied(function, [left, right], left.dimension)
    result.exact = _exactly(function, left, right)
    if symbol == "-" and right.on_thermometer:
        result.is_subtracted = True
    elif right.unit and right.is_difference and not left.is_difference:
        result.unit = left.unit
    else:
        result.unit = right.unit if left.is_difference else left.unit or right.unit
    return result


def _product(symbol: str, *values: Any) -> Quantity:
    left, right = (quantity(value, f"`{symbol}`") for value in values)
    dividing = symbol == "/"
    scaled = (left.on_thermometer and right.dimension == PURE) or (
        right.on_thermometer and (left.is_difference or (left.dimension == PURE and not dividing))
    )
    if scaled:
        degrees = left if left.on_thermometer else right
        assert degrees.unit is not None
        scale, step = degrees.unit.text, degree_of(degrees.unit.text)
        hint = (
            f"{degrees_hint(degrees)}. Of a temperature T, T / 1 K is the number of kelvin, and "
            f"(T - 0 {scale}) / 1 {step} is the reading x, from which 0 {scale} + x * 1 {step} "
            "gives T"
        )
        raise EvaluationError("a temperature in degrees cannot be scaled, or serve as a step", hint)
    function = operator.truediv if dividing else operator.mul
    combine = left.dimension.over if dividing else left.dimension.times
    result = applied(function, [left, right], _modest(combine(right.dimension)))
    result.exact = _exactly(function, left, right)
    if result.dimension != PURE:
        result.unit = next((q.unit for q in (left, right) if q.dimension == result.dimension), None)
    return result


def _modest(dimension: Dimension) -> Dimension:
    finest = max(power.denominator for power in dimension)
    if finest > _LARGEST_FRACTION:
        raise EvaluationError(
            "a unit's exponent has too many digits", "divide by the unit before the power"
        )
    if dimension.largest_power > limits.DIMENSION_EXPONENT:
        raise EvaluationError(f"a unit's exponent can be at most {limits.DIMENSION_EXPONENT:,}")
    return PURE if dimension == PURE else dimension


def power(base: Any, exponent: Any) -> Quantity:
    base, exponent = quantity(base, "`^`"), pure(exponent, "an exponent")
    dimension = PURE
    if base.dimension != PURE:
        exact = exponent.exact
        if exact is None and isinstance(exponent.value, float):
            exact = exact_value(float(exponent.value))
        if exact is None and isinstance(exponent.value, float):
            raise EvaluationError(f"a unit's exponent can be at most {limits.DIMENSION_EXPONENT:,}")
        if exact is None:
            raise EvaluationError(
                f"{base.dimension.name} can only be raised to a constant power",
                f"make it a pure number first: {pure_hint(base.dimension)}",
            )
        dimension = _modest(base.dimension.power(exact))
    return applied(np.power, [base, exponent], dimension)


def _equal(left: Any, right: Any) -> Any:
    if isinstance(left, str) and isinstance(right, str):
        return left == right
    if isinstance(left, Truth) and isinstance(right, Truth):
        return np.equal(left.value, right.value)
    if not isinstance(left, Quantity) or not isinstance(right, Quantity):
        raise EvaluationError(f"cannot compare {describe(left)} with {describe(right)}")
    a, b = _comparable(left, right)
    # The same amount in two units may differ in its last bit.
    return np.equal(a, b) | (np.abs(a - b) < 1e-13 * np.minimum(np.abs(a), np.abs(b)))


def _comparable(left: Any, right: Any) -> tuple[Any, Any]:
    a, b = alike("a comparison", left, right)
    if is_list(a) or is_list(b):
        raise EvaluationError(
            "a list cannot be compared", "compare min(list), max(list) or one item"
        )
    if a.dimension == TEMPERATURE and any(
        one.is_difference and other.on_thermometer for one, other in ((a, b), (b, a))
    ):
        raise EvaluationError("this compares a difference with a temperature", degrees_hint(a, b))
    return a.value, b.value


def truth(value: Any, role: str) -> Truth:
    if not isinstance(value, Truth):
        raise EvaluationError(
            f"{role} needs a condition, such as a < b, but this is {describe(value)}"
        )
    return value


def unknown(*operands: Any) -> Any:
    """Where a condition on these has no answer."""
    found: Any = False
    for operand in operands:
        if isinstance(operand, Quantity | Truth):
            undefined = operand.unknown if isinstance(operand, Truth) else np.isnan(operand.value)
            undefined = undefined.any() if isinstance(operand, Series) else undefined
            if not isinstance(undefined, bool | np.bool_) or undefined:
                found = undefined if found is False else np.logical_or(found, undefined)
    return found


def _joined(symbol: str, *values: Any) -> Truth:
    sides = [truth(value, f"`{symbol}`") for value in values]
    join = np.logical_and if symbol == "and" else np.logical_or
    undefined = unknown(*sides)
    if undefined is not False:
        # One side can decide it, as the first does in `x > 0 and ln(x) > 1`.
        for side in sides:
            leaves_open = side.value if symbol == "and" else np.logical_not(side.value)
            undefined = np.logical_and(undefined, np.logical_or(leaves_open, side.unknown))
    return Truth(join(sides[0].value, sides[1].value), undefined)


def _index(owner: Any, position: Any) -> Any:
    if not is_list(owner):
        raise EvaluationError(f"only a list has numbered items, but this is {describe(owner)}")
    at = pure(position, "an index").value
    size = len(owner.value if isinstance(owner, Series) else owner)
    if not isinstance(at, float) or not at.is_integer() or not -size <= at < size:
        raise EvaluationError(
            f"this list has {size} items, numbered from 0 (or from -1 at its end)"
        )
    return owner.item(int(at)) if isinstance(owner, Series) else owner[int(at)]


def binary(symbol: str, left: Any, right: Any) -> Any:
    match symbol:
        case "+" | "-":
            return _sum(symbol, left, right)
        case "*" | "/":
            return _product(symbol, left, right)
        case "^":
            return power(left, right)
        case "[]":
            return _index(left, right)
        case "and" | "or":
            return _joined(symbol, left, right)
        case "==":
            return Truth(_equal(left, right), unknown(left, right))
        case "!=":
            return Truth(np.logical_not(_equal(left, right)), unknown(left, right))
    return Truth(_ORDERINGS[symbol](*_comparable(left, right)), unknown(left, right))


def unary(symbol: str, operand: Any) -> Any:
    if symbol == "not":
        return Truth(np.logical_not(truth(operand, "`not`").value), operand.unknown)
    found = quantity(operand, f"`{symbol}`")
    if symbol == "+":
        return found
    if found.on_thermometer:
        raise EvaluationError(
            "a temperature in degrees cannot be negated",
            f"write the sign on the number. {degrees_hint(found)}",
        )
    result = applied(operator.neg, [found], found.dimension)
    result.unit, result.exact = found.unit, None if found.exact is None else -found.exact
    return result
