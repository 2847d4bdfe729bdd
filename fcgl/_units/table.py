"""Every unit name, with its size in SI."""

import math

from fcgl._units.dimension import (
    ENERGY,
    FORCE,
    FREQUENCY,
    LENGTH,
    MASS,
    PURE,
    STRESS,
    TEMPERATURE,
    TIME,
    VOLTAGE,
    Dimension,
)

_GRAVITY = 9.80665
_INCH = 0.0254
_POUND = 0.45359237
_POUND_FORCE = _POUND * _GRAVITY
_PSI = _POUND_FORCE / _INCH**2

_SIZES: dict[Dimension, dict[str, float]] = {
    PURE: {
        "cycle cycles rad": 1.0,
        "% percent": 0.01,
        "ppm": 1e-6,
        "deg °": math.pi / 180,
    },
    LENGTH: {
        "m": 1.0,
        "km": 1e3,
        "cm": 1e-2,
        "mm": 1e-3,
        "um µm μm micron": 1e-6,
        "nm": 1e-9,
        "in inch inches": _INCH,
        "ft": 12 * _INCH,
        "mil thou": _INCH / 1000,
    },
    MASS: {"kg": 1.0, "g": 1e-3, "mg": 1e-6, "lb": _POUND},
    TIME: {
        "s sec second seconds": 1.0,
        "ms": 1e-3,
        "us µs μs": 1e-6,
        "min minute minutes": 60.0,
        "h hr hour hours": 3600.0,
        "day days": 86400.0,
        "week weeks": 7 * 86400.0,
        "year years yr": 365.25 * 86400,
    },
    FREQUENCY: {"Hz": 1.0, "mHz": 1e-3, "kHz": 1e3, "rpm cpm": 1 / 60},
    FORCE: {
        "N": 1.0,
        "daN": 10.0,
        "kN": 1e3,
        "MN": 1e6,
        "kgf": _GRAVITY,
        "tf": 1e3 * _GRAVITY,
        "lbf": _POUND_FORCE,
        "kip kips": 1e3 * _POUND_FORCE,
    },
    STRESS: {
        "Pa": 1.0,
        "kPa": 1e3,
        "MPa": 1e6,
        "GPa": 1e9,
        "bar": 1e5,
        "atm": 101325.0,
        "psi": _PSI,
        "ksi": 1e3 * _PSI,
        "Msi": 1e6 * _PSI,
    },
    ENERGY: {"J": 1.0, "kJ": 1e3, "eV": 1.602176634e-19},
    TEMPERATURE: {"K delta_degC": 1.0, "delta_degF": 5 / 9},
    VOLTAGE: {"V": 1.0, "mV": 1e-3},
    Dimension(length=3): {"L": 1e-3},
    Dimension(current=1): {"A": 1.0, "mA": 1e-3, "uA µA μA": 1e-6},
    Dimension(amount=1): {"mol": 1.0},
}

UNITS: dict[str, tuple[float, Dimension]] = {
    name: (size, dimension)
    for dimension, sizes in _SIZES.items()
    for names, size in sizes.items()
    for name in names.split()
}

# Size of a degree, and the kelvin temperature of the scale's zero.
THERMOMETERS: dict[str, tuple[float, float]] = {
    **dict.fromkeys(("degC", "°C", "ºC", "℃"), (1.0, 273.15)),
    **dict.fromkeys(("degF", "°F", "ºF", "℉"), (5 / 9, 459.67 * 5 / 9)),
}

#: The size of one degree on each scale, for differences.
DEGREES = ("delta_degC", "delta_degF")


def degree_of(scale: str) -> str:
    """The unit of a difference on one of the `THERMOMETERS`."""
    return DEGREES[THERMOMETERS[scale][0] != 1]
