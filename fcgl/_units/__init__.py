"""Dimensions with exact exponents, and the units that spell them.

The table is our own because pint is slow to start, makes a cycle 2π, and keeps float exponents.
"""

from fcgl._units.advice import difference_hint
from fcgl._units.dimension import (
    FORCE,
    FREQUENCY,
    INTENSITY,
    LENGTH,
    PURE,
    STRESS,
    TEMPERATURE,
    TIME,
    Dimension,
)
from fcgl._units.parse import Unit, UnitError, is_angular_speed, is_unit, names_in, parse_unit
from fcgl._units.table import DEGREES, degree_of

__all__ = [
    "DEGREES",
    "FORCE",
    "FREQUENCY",
    "INTENSITY",
    "LENGTH",
    "PURE",
    "STRESS",
    "TEMPERATURE",
    "TIME",
    "Dimension",
    "Unit",
    "UnitError",
    "degree_of",
    "difference_hint",
    "is_angular_speed",
    "is_unit",
    "names_in",
    "parse_unit",
]
