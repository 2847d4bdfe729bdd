"""Physical dimensions and their everyday names."""

from fractions import Fraction
from typing import NamedTuple

Exponent = int | Fraction
_BASE_UNITS = ("kg", "m", "s", "K", "A", "mol")


def _simplest(exponent: Exponent) -> Exponent:
    return exponent.numerator if exponent.denominator == 1 else exponent


class Dimension(NamedTuple):
    mass: Exponent = 0
    length: Exponent = 0
    time: Exponent = 0
    temperature: Exponent = 0
    current: Exponent = 0
    amount: Exponent = 0

    def times(self, other: "Dimension") -> "Dimension":
        if other is PURE:
            return self
        if self is PURE:
            return other
        return Dimension(*(_simplest(a + b) for a, b in zip(self, other, strict=True)))

    def over(self, other: "Dimension") -> "Dimension":
        return self if other is PURE else self.times(other.power(-1))

    def power(self, exponent: Exponent) -> "Dimension":
        return Dimension(*(_simplest(a * exponent) for a in self))

    @property
    def largest_power(self) -> float:
        return max(max(self), -min(self))  # type: ignore[return-value]

    @property
    def is_named(self) -> bool:
        return self in _NAMED

    @property
    def name(self) -> str:
        """Such as "a stress"."""
        return _NAMED[self][0] if self in _NAMED else f"a quantity in {self.unit}"

    @property
    def wanted(self) -> str:
        """Such as "a stress, such as 100 MPa"."""
        if self not in _NAMED:
            return self.name
        return f"{self.name}, such as {_NAMED[self][1]} {self.unit}".strip()

    @property
    def unit(self) -> str:
        """The unit that an engineer would expect when nothing else is known."""
        if self in _NAMED:
            return _NAMED[self][2]
        # In this field a mass nearly always comes from a stress.
        rest = self.over(STRESS.power(self.mass))
        powers = [("Pa", self.mass), *zip(_BASE_UNITS, rest, strict=True)]
        return "*".join(name + _raised(power) for name, power in powers if power)


def _raised(power: Exponent) -> str:
    if power == 1:
        return ""
    decimal = f"{float(power):.12g}"
    return f"^{decimal}" if Fraction(decimal) == power else f"^({power})"


PURE = Dimension()
MASS = Dimension(mass=1)
LENGTH = Dimension(length=1)
TIME = Dimension(time=1)
TEMPERATURE = Dimension(temperature=1)
FREQUENCY = Dimension(time=-1)
FORCE = Dimension(1, 1, -2)
STRESS = Dimension(1, -1, -2)
ENERGY = Dimension(1, 2, -2)
VOLTAGE = Dimension(1, 2, -3, current=-1)
INTENSITY = Dimension(1, Fraction(-1, 2), -2)

_NAMED = {
    PURE: ("a pure number", "0.5", ""),
    MASS: ("a mass", "10", "kg"),
    LENGTH: ("a length", "2", "mm"),
    TIME: ("a time", "10", "s"),
    TEMPERATURE: ("a temperature", "293", "K"),
    FREQUENCY: ("a frequency", "10", "Hz"),
    FORCE: ("a force", "5", "kN"),
    STRESS: ("a stress", "100", "MPa"),
    ENERGY: ("an energy or a moment", "10", "J"),
    VOLTAGE: ("a voltage", "-850", "mV"),
    INTENSITY: ("a stress intensity", "30", "MPa*m^0.5"),
    Dimension(length=2): ("an area", "100", "mm^2"),
    Dimension(length=-2): ("a number per area", "0.1", "mm^-2"),
    Dimension(length=1, time=-1): ("a speed", "1e-6", "m/s"),
    Dimension(mass=1, length=-2): ("a mass per area", "1", "kg/m^2"),
}
