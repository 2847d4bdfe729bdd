"""Follows a temperature's zero through a sum, since it drops out of `k * T1 - k * T0`.

Each of those terms gets a warning when it is worked out, which the sum then withdraws.
"""

from collections.abc import Sequence
from typing import Any

from fcgl._evaluation.degrees import is_absolute
from fcgl._evaluation.values import PENDING, Offset, Quantity
from fcgl._plugin.cautions import Caution
from fcgl._units import TEMPERATURE

_NONE = Offset(0.0, ())


def offset_after(
    symbol: str, left: Quantity, right: Quantity, warning: Caution | None
) -> Offset | None:
    """None if the result does not move with the zero, or not in proportion to it."""
    first, second = _offset_of(left), _offset_of(right)
    warnings = first.warnings + second.warnings + ((warning,) if warning else ())
    if symbol in "+-":
        total = first.per_kelvin + (second.per_kelvin if symbol == "+" else -second.per_kelvin)
        return Offset(total, warnings) if abs(total) > 1e-9 * abs(first.per_kelvin) else None
    if symbol == "*" and first is _NONE:
        first, second, right = second, first, left
    if symbol == "^" or first is _NONE or second is not _NONE or not isinstance(right.value, float):
        return None
    factor = right.value if symbol == "*" else 1 / right.value
    return Offset(first.per_kelvin * factor, warnings)


def _offset_of(value: Quantity) -> Offset:
    if value.offset:
        return value.offset
    return Offset(1.0, ()) if value.dimension == TEMPERATURE and is_absolute(value) else _NONE


def withdrawn_by(terms: Sequence[Any], total: Any) -> list[Caution]:
    """The warnings of the terms of a sum that is free of the zero, or that is not yet known."""
    if total is not PENDING and total.offset:
        return []
    offsets = [term.offset for term in terms if isinstance(term, Quantity) and term.offset]
    return [warning for offset in offsets for warning in offset.warnings]
