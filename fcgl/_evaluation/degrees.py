"""Finds a temperature in degrees that stands where a difference, or a reading, was meant.

Such a value is absolute: 1 degC is 274.15 K. That is right in a ratio and beside the gas constant.
It is wrong as the unit of a coefficient, and as the rise that a coefficient multiplies.
"""

import numpy as np

from fcgl._base.diagnostics import Span
from fcgl._evaluation.remarks import quoted
from fcgl._evaluation.values import Factors, Quantity, Thermal
from fcgl._plugin.cautions import Caution
from fcgl._units import FORCE, INTENSITY, LENGTH, PURE, STRESS, TEMPERATURE, Unit, degree_of

# What a coefficient of thermal expansion gives, alone or with a modulus and sizes.
_THERMAL_EFFECTS = (PURE, STRESS, FORCE, INTENSITY, LENGTH)
# A divisor of so many kelvin is taken for a temperature, and a smaller one for a difference.
_LEAST_ABSOLUTE = 200.0
# A divisor from 15 to 25 °C is taken for the temperature at which a gas was filled in.
_ROOM = (288.1, 298.2)
_NONE = Factors()


def degree_slip(
    symbol: str, left: Quantity, right: Quantity, result: Quantity, span: Span
) -> Caution | None:
    """Also sets `result.thermal`."""
    if symbol in "+-":
        if result.dimension != TEMPERATURE:
            result.thermal = left.thermal or right.thermal
        elif symbol == "-" and not right.is_difference:
            result.thermal = Thermal.DIFFERENCE if is_absolute(right) else Thermal.EITHER
        return None
    if symbol == "^":
        if left.thermal is Thermal.ONE_DEGREE:
            return _one_degree(left, False, span)
        if is_absolute(left) or _is_for_absolute(left):
            result.thermal = Thermal.FOR_ABSOLUTE
        return None
    dividing = symbol == "/"
    if dividing and right.thermal is Thermal.ONE_DEGREE:
        return _one_degree(right, left.dimension.temperature > 0, span)
    if dividing and left.thermal is Thermal.DIFFERENCE and _degrees_in(right) is right:
        return _step(right, span)
    if _is_for_absolute(left) or _is_for_absolute(right) or (dividing and is_absolute(right)):
        if result.dimension.temperature:
            result.thermal = Thermal.FOR_ABSOLUTE
        return None
    degrees = _degrees_in(left) or (None if dividing else _degrees_in(right))
    if degrees and result.dimension.temperature == 1:
        result.thermal = degrees
    # `T / 1 K` is the way to write the number of kelvin, and a rate may be in proportion to it.
    is_ratio = dividing and not right.is_difference and result.dimension in (PURE, LENGTH)
    if degrees and result.dimension in _THERMAL_EFFECTS and not is_ratio:
        return _rise(degrees, span)
    return None


def step_slip(
    symbol: str, left: Quantity, right: Quantity, result: Quantity, span: Span
) -> Caution | None:
    """For a product of a difference and a value per so many degrees. Also sets `result.factors`."""
    if result.thermal is Thermal.DIFFERENCE:
        result.factors = Factors(ends=(left.value, right.value))
    if symbol not in "*/":
        return None
    first, second = _factors(left), _factors(right)
    if symbol == "/":
        second = Factors(divisor=right) if _could_be_step(right) else _NONE
    ends, divisor = first.ends or second.ends, first.divisor or second.divisor
    if ends and divisor and result.dimension in _THERMAL_EFFECTS:
        # The pressure of a gas rightly changes by p / T0 * (T1 - T0).
        is_end = any(isinstance(end, float) and abs(end - divisor.value) < 1e-6 for end in ends)
        # With no ends to go by, a divisor that has a name is taken for such a temperature.
        is_named = ends == (None,) and _scale(divisor)[0].text not in span.text
        return None if is_end or is_named else _step(divisor, span)
    if result.dimension.temperature == bool(ends) - bool(divisor) != 0:
        result.factors = Factors(ends, divisor)
    return None


def _factors(value: Quantity) -> Factors:
    """A difference that is written as one number, such as 40 K, has no ends that are known."""
    is_rise = value.dimension == TEMPERATURE and value.unit and not is_absolute(value)
    return value.factors or (Factors(ends=(None,)) if is_rise else _NONE)


def _could_be_step(value: Quantity) -> bool:
    if _degrees_in(value) is not value or value.thermal or not isinstance(value.value, float):
        return False
    return value.value > _scale(value)[0].zero + 1e-6 and not _ROOM[0] < value.value < _ROOM[1]


def _degrees_in(value: Quantity) -> Quantity | None:
    """The value itself or a factor of it, if that is a temperature in degrees."""
    if value.on_thermometer and value.thermal not in (Thermal.DIFFERENCE, Thermal.EITHER):
        return value
    return value.thermal if isinstance(value.thermal, Quantity) else None


def is_absolute(value: Quantity) -> bool:
    if _degrees_in(value):
        return True
    if value.dimension != TEMPERATURE or value.is_difference:
        return False
    if value.thermal is Thermal.DIFFERENCE:
        return False
    is_known = isinstance(value.value, float | np.ndarray)
    return not is_known or bool(np.all(value.value >= _LEAST_ABSOLUTE))


def _is_for_absolute(value: Quantity) -> bool:
    """Such as the gas constant, or a pressure over the temperature at which it was measured."""
    dimension = value.dimension
    if value.thermal is Thermal.FOR_ABSOLUTE:
        return True
    is_constant = dimension.temperature == -1 and bool(value.unit or dimension.amount)
    return is_constant and dimension.times(TEMPERATURE) not in _THERMAL_EFFECTS


def _scale(degrees: Quantity) -> tuple[Unit, str]:
    assert degrees.unit is not None
    return degrees.unit, degree_of(degrees.unit.text)


def _one_degree(degree: Quantity, of_temperature: bool, span: Span) -> Caution:
    unit, step = _scale(degree)
    message = f"in {quoted(span)}, 1 {unit.text} is the temperature {degree.value:.5g} K"
    times = f"{degree.value / unit.size:.0f} times"
    if of_temperature:
        message += (
            ", so this is a ratio of absolute temperatures and no number of degrees, and the life "
            f"may be far off either way; for the reading of a temperature T write "
            f"(T - 0 {unit.text}) / 1 {step}, and divide a difference by 1 {step}"
        )
    else:
        message += (
            f", which is {times} one degree, so a stress per degree comes out far too small and "
            f"its life far too long; for one degree write 1 {step}"
        )
    return Caution(message, code="absolute-temperature")


def _step(degrees: Quantity, span: Span) -> Caution:
    unit, step = _scale(degrees)
    return Caution(
        f"{quoted(span)} divides a difference by a value in {unit.text}, which counts from "
        f"absolute zero and so is {unit.zero:.5g} K more than a step of as many degrees; the "
        f"effect of temperature on the life is then far too small. Write a step in {step}. If "
        "the absolute temperature is meant, write it in K",
        code="absolute-temperature",
    )


def _rise(degrees: Quantity, span: Span) -> Caution:
    unit, step = _scale(degrees)
    value, zero = f"a value in {unit.text} counts", f"{unit.zero:.5g} K more than a rise"
    if isinstance(degrees.value, float):
        reading = unit.from_si(degrees.value)
        value = f"{reading:.6g} {unit.text} counts"
        zero = f"{degrees.value:.5g} K, where a change of as many degrees is "
        zero += f"{reading * unit.size:.5g} K"
    return Caution(
        f"in {quoted(span)}, {value} as {zero}, so a thermal stress comes out too large and its "
        f"life far too short; write a change in {step}, or subtract the temperature that it starts "
        "from. If the absolute temperature is meant, write it in K",
        code="absolute-temperature",
    )
