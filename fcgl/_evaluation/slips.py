"""Looks at each operation for a use of units that is valid, but most likely not meant."""

from collections.abc import Sequence
from typing import Any

from fcgl._base.diagnostics import Span
from fcgl._evaluation.degrees import degree_slip, step_slip
from fcgl._evaluation.offsets import offset_after
from fcgl._evaluation.rotation import alike_slip, phase_slip, raised, rotation_slip, spin_of
from fcgl._evaluation.values import Quantity
from fcgl._plugin.cautions import Caution

_ARITHMETIC = ("+", "-", "*", "/", "^")
_OF_ALIKE = frozenset(
    ["-", "<", "<=", ">", ">=", "==", "!=", "abs", "min", "max", "clip", "where", "close"]
)


def slip_in(operation: str, operands: Sequence[Any], result: Any, span: Span) -> Caution | None:
    """`operation` is an operator or a built-in. A new `result` learns what it is made from."""
    if operation in _ARITHMETIC and len(operands) == 2:
        left, right = operands
        found = rotation_slip(operation, left, right, result, span)
        if left.dimension.temperature or right.dimension.temperature:
            slip = degree_slip(operation, left, right, result, span)
            result.offset = offset_after(operation, left, right, slip)
            return slip or step_slip(operation, left, right, result, span) or found
        if left.offset or right.offset:
            result.offset = offset_after(operation, left, right, None)
        return found
    if operation == "-" and (offset := operands[0].offset):
        result.offset = offset._replace(per_kelvin=-offset.per_kelvin)
    if operation in ("sin", "cos", "tan"):
        return phase_slip(operands[0], span)
    if operation == "sqrt" and (spin := spin_of(operands[0])):
        result.spin = raised(spin, 0.5)
    elif operation in _OF_ALIKE:
        values = [each for each in operands if isinstance(each, Quantity)]
        if len(values) == 1 and isinstance(result, Quantity):
            result.factors = values[0].factors
            if result.dimension.temperature != 1:
                result.thermal = values[0].thermal
        return alike_slip(values, result, span)
    return None
