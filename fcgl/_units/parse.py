"""Reads a unit such as `MPa√m` or `kJ/(mol*K)`."""

import math
import re
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from fcgl._base import limits
from fcgl._units.advice import difference_hint, unknown_unit_hint
from fcgl._units.dimension import FREQUENCY, PURE, TEMPERATURE, Dimension
from fcgl._units.table import THERMOMETERS, UNITS

_LONGEST = 100
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_NAME = re.compile(r"%|[°º]?[^\W\d]+|[°℃℉]")
_DECIMAL = r"[-+]?(?:\d+\.?\d*|\.\d+)"
_POWER = re.compile(rf"\^(?:({_DECIMAL})|\(({_DECIMAL})(?:/(\d*[1-9]\d*))?\))")


class UnitError(Exception):
    def __init__(self, message: str, hint: str | None = None, name: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.hint = hint
        self.name = name


class Unit(NamedTuple):
    text: str
    size: float
    dimension: Dimension
    zero: float = 0.0

    def to_si(self, value: Any) -> Any:
        scaled = value * self.size
        return scaled + self.zero if self.zero else scaled

    def from_si(self, value: Any) -> Any:
        with np.errstate(over="ignore"):
            return (value - self.zero) / self.size


def is_unit(text: str) -> bool:
    try:
        parse_unit(text)
    except UnitError:
        return False
    return True


def is_angular_speed(text: str, dimension: Dimension) -> bool:
    """Such a unit gives a frequency in cycles, so its size holds the 2π."""
    return dimension == FREQUENCY and bool(re.match(r"(rad|deg|°)/", text))


@lru_cache(maxsize=1024)
def names_in(text: str) -> tuple[str, ...]:
    """The names that a unit is made of, in order."""
    plain = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻½]", " ", text)
    return tuple(dict.fromkeys(name for name in _NAME.findall(plain) if name != "sqrt"))


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    if not text:
        return Unit("", 1.0, PURE)
    if text in THERMOMETERS:
        size, zero = THERMOMETERS[text]
        return Unit(text, size, TEMPERATURE, zero)
    if len(text) > _LONGEST:
        raise UnitError(f"a unit can be at most {_LONGEST} characters long")
    plain = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda run: "^" + run[0].translate(_SUPERSCRIPTS), text)
    reader = _Reader(re.sub("[·⋅]", "*", plain).replace("½", "^0.5"))
    try:
        size, dimension = reader.product()
    except (OverflowError, ZeroDivisionError):
        size, dimension = 0.0, PURE
    if not 1e-300 < size < 1e300 or dimension.largest_power > limits.DIMENSION_EXPONENT:
        raise UnitError(f"the exponent in `{text}` is too large")
    if reader.rest:
        raise reader.malformed()
    if is_angular_speed(text, dimension):
        size /= math.tau
    return Unit(text, size, PURE if dimension == PURE else dimension)


class _Reader:
    def __init__(self, text: str) -> None:
        self.text = self.rest = text

    def malformed(self) -> UnitError:
        return UnitError(f"`{self.text}` is not a unit", "write it like MPa*m^0.5 or mm/cycle")

    def take(self, prefix: str) -> bool:
        found = self.rest.startswith(prefix)
        self.rest = self.rest.removeprefix(prefix)
        return found

    def product(self) -> tuple[float, Dimension]:
        size, dimension = self.factor()
        while self.rest and self.rest[0] in "*/√":
            divide = self.take("/")
            if not divide:
                self.take("*")
            other_size, other = self.factor()
            size = size / other_size if divide else size * other_size
            dimension = dimension.over(other) if divide else dimension.times(other)
        return size, dimension

    def factor(self) -> tuple[float, Dimension]:
        power = Fraction(1)
        if self.take("√") or (self.rest.startswith("sqrt(") and self.take("sqrt")):
            power /= 2
        if self.take("("):
            size, dimension = self.product()
            if not self.take(")"):
                raise self.malformed()
        else:
            size, dimension = self.name()
        if match := _POWER.match(self.rest):
            self.rest = self.rest[match.end() :]
            power *= Fraction(match[1] or match[2]) / int(match[3] or 1)
        return size ** float(power), dimension.power(power)

    def name(self) -> tuple[float, Dimension]:
        match = _NAME.match(self.rest)
        if not match:
            raise self.malformed()
        name, self.rest = match[0], self.rest[match.end() :]
        if name in THERMOMETERS:
            raise UnitError(f"`{name}` is for temperatures only", difference_hint(name))
        if name not in UNITS:
            hint = unknown_unit_hint(name, is_alone=name == self.text)
            raise UnitError(f"unknown unit `{name}`", hint, name)
        return UNITS[name]
