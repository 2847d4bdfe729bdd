"""Tells from its size whether a `scale` converts the unit of a file's column."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from fcgl._plugin.model import Measure
from fcgl._tables import Column
from fcgl._tables.remarks import Remark
from fcgl._tables.stated_unit import LEVELS, StatedUnit
from fcgl._units import FORCE, INTENSITY, PURE, STRESS, Dimension, parse_unit

# The moduli of metals in Pa, with room for a stress concentration.
_MODULI = 20e9, 1000e9
_STRONGEST = 3e9
_STRAIN = re.compile(r"strain|dehnung|ε|(?<![a-z])eps", re.I)
_STRAIN_UNITS = {
    r"(micro|[uµμ])[ -]?(strains?|eps|e|ε)": 1e-6,
    r"(milli|m)[ -]?(strains?|eps|ε)": 1e-3,
    r"strain|ε": 1.0,
}
_PERCENT = re.compile(r"%|percent|pct", re.I)
# The units that people convert to. With more of them, ordinary factors such as 10 would match.
_USUAL = {
    STRESS: ("MPa", "ksi", "Pa"),
    FORCE: ("kN", "N", "MN", "kip", "lbf"),
    INTENSITY: ("MPa*m^0.5", "MPa*mm^0.5"),
}


def _is_modulus(stress: Any, dimension: Dimension) -> bool:
    size = np.abs(stress)
    return dimension == STRESS and bool(np.all((size > _MODULI[0]) & (size < _MODULI[1])))


def _is_one_unit(scale: Measure) -> bool:
    return bool(np.all(scale.si == parse_unit(scale.unit).size))


def converts_by_hand(
    column: Column, stated: StatedUnit, factor: Any, dimension: Dimension, scale: Measure
) -> bool:
    """Whether the scale is what 1 stands for, in a strain or a percentage that fcgl cannot read."""
    for spelling, size in _STRAIN_UNITS.items():
        if re.fullmatch(spelling, stated.written, re.I):
            return _is_modulus(factor / size, dimension)
    if not _PERCENT.search(stated.written) or dimension not in LEVELS or _is_one_unit(scale):
        return False
    if _STRAIN.search(f"{column.name} {stated.written}"):
        return _is_modulus(factor / 0.01, dimension)
    # The whole reference stress, in place of a hundredth of it, gives more than any metal bears.
    peak = np.max(np.abs(factor)) * np.abs(column.values).max()
    return dimension != STRESS or bool(peak < _STRONGEST)


def converted_twice(
    name: str, text: str, factor: Any, dimension: Dimension, scale: Measure | None
) -> Iterator[Remark]:
    """For the column `name`, whose unit `text` fcgl applies before this factor."""
    unit = parse_unit(text)
    if unit.dimension == PURE and unit.size < 1 and scale and dimension in LEVELS:
        meant = Measure(float(np.median(scale.si)) / unit.size, scale.unit)
        if text not in ("%", "percent") or _STRAIN.search(name):
            if _is_modulus(factor / unit.size, dimension):
                remedy = f"give the stress at a strain of 1, as in `scale = {meant}`"
                yield _twice(text, "a strain", unit.size, remedy)
        elif _is_one_unit(scale):
            remedy = f"give the load at 100 %, as in `scale = {meant}`"
            yield _twice(text, "a fraction", unit.size, remedy)
    elif dimension in (PURE, unit.dimension):
        factor = factor if dimension == PURE else factor / unit.size
        for other in _USUAL.get(unit.dimension, ()):
            ratio = unit.size / parse_unit(other).size
            if not 0.5 < ratio < 2 and np.allclose(factor, ratio, rtol=0.005, atol=0):
                yield _twice(text, other, ratio, "leave that factor out of `scale`")


def _twice(text: str, other: str, ratio: float, remedy: str) -> Remark:
    times, size, life = (ratio, "large", "short") if ratio > 1 else (1 / ratio, "small", "long")
    figure = f"{times:,.0f}" if times >= 100 else f"{times:.3g}"
    return Remark(
        f"fcgl converts the file's {text} itself, and `scale` looks like a second conversion to "
        f"{other}. If it is one, the load is {figure} times too {size}, and the life far too "
        f"{life}; {remedy}",
        code="converted-twice",
    )
