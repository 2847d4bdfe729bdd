"""Reconciles the unit that a file names with the load's `scale`."""

import math

from fcgl._base.diagnostics import ModelError
from fcgl._plugin.model import Measure
from fcgl._units import FORCE, INTENSITY, PURE, STRESS, Dimension, parse_unit

LEVELS = (STRESS, FORCE, INTENSITY)


def file_scale(
    text: str, factor: float, dimension: Dimension, scale: Measure | None
) -> tuple[float, Dimension]:
    """The factor and dimension for numbers whose file names their unit."""
    unit = parse_unit(text)
    if unit.dimension == PURE and unit.size == 1:
        return factor, dimension
    if dimension.times(unit.dimension) in LEVELS:
        return factor * unit.size, dimension.times(unit.dimension)
    if scale is None:
        raise ModelError(
            f"the file's numbers are in {text}, which is not a stress, force or stress intensity",
            "file",
            hint=f"convert them with a scale such as `scale = 10 MPa/{text}`",
        )
    sizes = (parse_unit(scale.unit).size, abs(scale.si))
    if dimension == unit.dimension and any(math.isclose(s, unit.size, rel_tol=1e-4) for s in sizes):
        return factor, dimension
    remedy = "leave `scale` out to use the file's unit"
    if dimension != unit.dimension:
        remedy = f"to convert, write the scale in {scale.unit}/{text}"
    raise ModelError(
        f"the file's numbers are in {text}, but `scale` is in {scale.unit}", "scale", hint=remedy
    )
