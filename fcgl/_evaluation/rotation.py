"""Finds a speed of rotation that is converted twice, or not at all.

Every frequency counts cycles, so `rad/s` divides by 2π and `rpm` by 60. A product remembers how
many such speeds and how many factors of π it holds.
"""

import math
import operator
import re
from collections.abc import Sequence
from functools import lru_cache

from fcgl._base.diagnostics import Span
from fcgl._evaluation.bare_numbers import bare_angle
from fcgl._evaluation.remarks import quoted
from fcgl._evaluation.values import Quantity, Spin
from fcgl._plugin.cautions import Caution
from fcgl._units import FREQUENCY, PURE, TIME, Unit, is_angular_speed, names_in

_NONE = Spin()
_IN_CYCLES = Spin(hertz=1, turns=1)
# The numbers that people type in place of a formula with `pi`, and the power of π in each.
_TYPED = (
    (math.pi, 1),
    (math.tau, 1),
    (math.pi**2, 2),
    (math.tau**2, 2),
    (math.pi / 30, 1),
    (1 / math.tau, -1),
    (30 / math.pi, -1),
)


@lru_cache(maxsize=1024)
def spin_of_number(value: float) -> Spin | None:
    power = next((power for size, power in _TYPED if abs(value / size - 1) < 1.2e-3), 0)
    return Spin(times_pi=max(power, 0), over_pi=max(-power, 0)) if power else None


@lru_cache(maxsize=256)
def _spin_of_unit(unit: Unit) -> Spin | None:
    if unit.dimension not in (FREQUENCY, PURE):
        # A coefficient such as MPa/rpm^2 is made for a speed in cycles, like a reference in Hz.
        return Spin(hertz=-1) if {"Hz", "rpm", "cpm"} & set(names_in(unit.text)) else None
    if is_angular_speed(unit.text, unit.dimension):
        return Spin(radians=1)
    if re.match(r"(rad|deg|°)(?!\w)", unit.text):
        return Spin(angles=1)
    if unit.dimension == PURE:
        return None
    if math.isclose(unit.size, 1 / 60):
        return Spin(per_minute=1)
    return _IN_CYCLES if re.search("Hz|cycle", unit.text) else Spin(hertz=1)


def spin_of(value: Quantity) -> Spin | None:
    return value.spin or (value.unit and _spin_of_unit(value.unit))


@lru_cache(maxsize=256)
def raised(spin: Spin, power: float) -> Spin:
    if power < 0:
        spin = spin._replace(times_pi=-spin.over_pi, over_pi=-spin.times_pi)
    return Spin(*(count * power for count in spin))


def rotation_slip(
    symbol: str, left: Quantity, right: Quantity, result: Quantity, span: Span
) -> Caution | None:
    """Also sets `result.spin`."""
    first, second = spin_of(left) or _NONE, spin_of(right) or _NONE
    if first is _NONE and second is _NONE:
        if symbol == "/" and right.unit and _is_count_per_minute(left, right):
            result.spin = _IN_CYCLES
        return None
    if symbol in "+-":
        return alike_slip([left, right], result, span)
    if symbol == "^":
        result.spin = raised(first, right.value) if isinstance(right.value, float) else None
        return None
    if result.dimension.mass:
        # A ratio of speeds scales a stress rightly, whatever their units.
        first, second = _without_ratio(first, left), _without_ratio(second, right)
    if first.radians and not (second.times_pi or second.over_pi or second.radians):
        second = _spin_by_value(right) or second
    power = -1 if symbol == "/" else 1
    second = raised(second, power)
    spin = Spin(*map(operator.add, first, second))
    spin = result.spin = spin._replace(sizes=1) if result.dimension.length else spin
    if spin.radians and spin.times_pi:
        # It is no longer the speed that was written.
        result.unit = None
    if _is_twice(spin) and not (_is_twice(first) or _is_twice(second) or result.dimension.mass):
        return _twice(span)
    if _undoes_minutes(first, right, power) or _undoes_minutes(second, left, 1):
        return _converted_by_hand(span, "rpm", 60)
    if left.unit and left.dimension == FREQUENCY and left.unit.size < 1 / 61 and power < 0:
        is_size = _is_number(right) and math.isclose(right.value * left.unit.size, 1, rel_tol=1e-3)
        return _converted_by_hand(span, left.unit.text, right.value) if is_size else None
    return None


def _is_number(value: Quantity) -> bool:
    return value.dimension == PURE and isinstance(value.value, float)


def _is_count_per_minute(count: Quantity, time: Quantity) -> bool:
    """Such as 3000 / 1 min, whereas 314 / 1 s may well be radians."""
    is_minute = time.dimension == TIME and isinstance(time.value, float) and time.value == 60
    return is_minute and count.dimension == PURE


def _spin_by_value(value: Quantity) -> Spin | None:
    """For a turn that is written without `pi`, such as 360 deg."""
    return spin_of_number(float(value.value)) if _is_number(value) else None


def _converted_by_hand(span: Span, unit: str, times: float) -> Caution:
    return Caution(
        f"{quoted(span)} divides a speed in {unit} by {times:.6g}, but that unit has done so "
        f"already ({times:.6g} {unit} is 1 Hz), so the speed is that many times too low and a life "
        "in time as much too long; leave the division out. If it is a gear ratio, write the speed "
        "in Hz",
        code="angular-speed",
    )


def phase_slip(angle: Quantity, span: Span) -> Caution | None:
    """For the argument of a sine, cosine or tangent."""
    # No more than a whole turn is converted.
    is_small = isinstance(angle.value, float) and 0 < abs(angle.value) <= math.radians(math.tau)
    if angle.spin == Spin(angles=1, times_pi=1) and is_small:
        return Caution(
            f"{quoted(span)} converts degrees to radians, but `deg` has done so already, so the "
            "angle is 57.3 times too small and the life may be far off either way; leave the "
            "pi / 180 out",
            code="angle-unit",
        )
    if angle.spin != Spin(radians=1):
        return bare_angle(angle, span)
    return Caution(
        f"{quoted(span)} takes a speed in rad/s times a time, which counts cycles (6.283 rad/s is "
        "1 Hz), so the angle is 6.28 times too small and the life may be far off either way; write "
        "2 * pi * speed * time",
        code="angular-speed",
    )


def _without_ratio(spin: Spin, value: Quantity) -> Spin:
    is_ratio = value.dimension == PURE
    return Spin(times_pi=spin.times_pi, over_pi=spin.over_pi) if is_ratio else spin


def _is_twice(spin: Spin) -> bool:
    return spin.radians * (spin.times_pi - spin.over_pi) < 0


def _undoes_minutes(spin: Spin, other: Quantity, power: int) -> bool:
    if abs(spin.per_minute) != 1 or not _is_number(other):
        return False
    factor = other.value ** (power * spin.per_minute)
    sizes = [1 / 60, math.pi / 30, *[1 / 30] * bool(spin.times_pi or spin.over_pi)]
    return any(abs(factor / size - 1) < 1.2e-3 for size in sizes)


def _twice(span: Span) -> Caution:
    return Caution(
        f"{quoted(span)} converts between radians and cycles, but `rad/s` has done so already "
        "(6.283 rad/s is 1 Hz), so this is 6.28 times off, and with a frequency that low a life in "
        "time is 6.28 times too long; leave the 2 * pi out, since a speed in rad/s serves as a "
        "frequency as it is",
        code="angular-speed",
    )


def alike_slip(values: Sequence[Quantity], result: object, span: Span) -> Caution | None:
    """For values that are added or compared, or of which one is chosen."""
    spins = [spin for spin in map(spin_of, values) if spin]
    if not spins:
        return None
    if isinstance(result, Quantity) and not any(result is value for value in values):
        result.spin = max(spins, key=lambda spin: abs(spin.radians) + abs(spin.per_minute))
    if Spin(angles=1) in spins and values[0].dimension == PURE:
        return next(filter(None, (bare_angle(value, span) for value in values)), None)
    in_cycles = any(spin == Spin(radians=1) for spin in spins)
    in_radians = any(not spin.radians and spin.times_pi - spin.over_pi == 1 for spin in spins)
    is_mixed = in_cycles and in_radians and values[0].dimension == FREQUENCY
    return _twice(span) if is_mixed else None


def field_slip(name: str, value: Quantity) -> Caution | None:
    """What only a finished value shows, since the 2π may come anywhere in a product."""
    spin = spin_of(value)
    if spin is None:
        return None
    speeds, has_mass = spin.radians + spin.per_minute, value.dimension.mass and not spin.hertz
    # A centrifugal load goes with the square of the speed, and a torque with its inverse.
    if has_mass and ((speeds == 2 and spin.times_pi < 2) or (speeds == -1 and not spin.over_pi)):
        effect = "a torque from a power is 6.28 times too high and its life far too short"
        if speeds == 2:
            effect = "a centrifugal load is 39.5 times too low and its life far too long"
        return Caution(
            f"`{name}` is made from a speed in rad/s or rpm, which counts cycles (6.283 rad/s is "
            f"1 Hz), so {effect}; for the angular speed in such a formula write (2 * pi * speed)",
            code="angular-speed",
        )
    is_square = spin.turns == spin.hertz > 0 and speeds + spin.turns == 2
    # A modulus is rightly found from the frequency at which a bar rings.
    if value.dimension.mass and is_square and spin.times_pi + spin.angles < 2 and name != "E":
        return Caution(
            f"`{name}` is made from the square of a frequency, which counts cycles, so a "
            "centrifugal or inertial load is 39.5 times too low and its life far too long; for the "
            "angular speed write (2 * pi * speed). If the formula is made for cycles a second, "
            "write the speed as a number / 1 s",
            code="angular-speed",
        )
    if value.dimension == FREQUENCY and spin.angles == 1 and not spin.over_pi:
        return Caution(
            f"`{name}` takes each radian for a cycle, so it is 6.28 times too high and a life in "
            "time as much too short; write the unit as rad/s or deg/s, or divide by 2 * pi",
            code="angular-speed",
        )
    # With a length, the π is that of a circumference.
    is_angular = speeds + spin.hertz == 1 == spin.times_pi - spin.over_pi and not spin.sizes
    if name == "frequency" and is_angular:
        return Caution(
            "`frequency` counts cycles, but this is a frequency or a speed times pi, so a life in "
            "time may be 6.28 times too short; leave the 2 * pi out, since Hz, rpm and rad/s all "
            "give cycles",
            code="angular-speed",
        )
    return None
