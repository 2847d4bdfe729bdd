"""What to write in place of a unit that is not known. A guess must never change the amount."""

import re

from fcgl._base.diagnostics import nearest
from fcgl._units.table import THERMOMETERS, UNITS, degree_of

_PREFIXES = {"T": 12, "G": 9, "M": 6, "k": 3, "h": 2, "d": -1, "c": -2, "m": -3, "n": -9, "p": -12}
_PREFIXES |= {"kilo": 3, "mega": 6, "giga": 9, "milli": -3, "micro": -6, "u": -6, "µ": -6, "μ": -6}
_SPELLINGS = {
    name: unit
    for unit, names in {
        "Hz": "cps rps hertz",
        "cycle": "rev revs revolution revolutions turn turns cyc",
        "N*m": "nm",
        "N*mm": "nmm",
        "kN*m": "knm",
        "m": "meter meters metre metres",
        "mm": "millimeter millimeters millimetre millimetres",
        "ft": "foot feet",
        "day": "d",
        "year": "y a",
        "rad": "radian radians",
        "K": "kelvin",
        "ksi": "kpsi",
        "degC": "c celsius",
        "degF": "f fahrenheit",
    }.items()
    for name in names.split()
}
_AMOUNTS = {
    name: advice
    for advice, names in {
        "months differ in length; on average one is 30.44 day": "month months mo",
        "a metric ton of force is 1 tf, a short ton 2 kip and a long ton 2.24 kip": (
            "t ton tons tonne tonnes"
        ),
        "a degree Rankine is 1 delta_degF, and 491.67 of them are 0 degC": "degr °r rankine",
    }.items()
    for name in names.split()
}


def difference_hint(scale: str) -> str:
    """For a difference that was written in the degrees of this scale."""
    step = degree_of(scale)
    kelvin = "which is the same as K" if step == "delta_degC" else "which is 5/9 K"
    return f"{scale} is for temperatures only; a difference or a spread is in {step}, {kelvin}"


def unknown_unit_hint(name: str, *, is_alone: bool) -> str | None:
    """`is_alone` is False for a part of a longer unit."""
    if advice := _AMOUNTS.get(name.lower()):
        return advice
    guess = _same_unit(name)
    if guess is None and (multiple := _as_multiple(name)):
        return multiple
    known = [unit for unit in (*UNITS, *THERMOMETERS) if len(unit) > 3]
    guess = guess or (nearest(name, known, 0.8) if not re.match("[kM]", name) else None)
    if guess in THERMOMETERS and not is_alone:
        guess = degree_of(guess)
    if guess and "*" in guess and not is_alone:
        guess = f"({guess})"
    return guess and f"did you mean `{guess}`?"


def _same_unit(name: str) -> str | None:
    """Another spelling, another letter case or a plural."""
    lower = name.lower()
    if name in ("MHz", "Mg", "MV", "MA", "Ms", "mN"):
        # Here the letter case is all that tells mega from milli.
        return None
    if lower in _SPELLINGS:
        return _SPELLINGS[lower]
    by_lower_case = {unit.lower(): unit for unit in (*UNITS, *THERMOMETERS)}
    singular = lower.removesuffix("s") if len(name) > 2 else lower
    return by_lower_case.get(lower) or by_lower_case.get(singular)


def _as_multiple(name: str) -> str | None:
    for prefix, power in _PREFIXES.items():
        rest = name.removeprefix(prefix)
        unit = rest if rest in UNITS else _SPELLINGS.get(rest) if len(rest) > 3 else None
        if rest != name and unit in UNITS:
            return f"1 {name} is 1e{power} {unit}; convert the number, and write it in {unit}"
    return None
