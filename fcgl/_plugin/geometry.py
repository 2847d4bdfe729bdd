"""Geometries: from a load level and a crack size to a stress intensity."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

from fcgl._plugin.model import Model, Number, model, parameter
from fcgl._plugin.tip import Cycle, CycleContext, Tip
from fcgl._tracing.function import Function


@model(source="")
class Geometry(Model):
    """A K solution. For a crack with one size, only `unit_K` must be written.

    A crack with more sizes, such as depth and length, gives them in `sizes`. The other methods
    then take them all, and `unit_K` returns a tuple with a value for each.
    """

    kind: ClassVar[str] = "geometry"

    #: A unit of the load that the geometry takes: a stress, a force or a stress intensity.
    level_unit: ClassVar[str] = "MPa"
    #: The names in `details` of the sizes after the first.
    other_sizes: ClassVar[Sequence[str]] = ()

    residual: Function | None = parameter(
        "MPa*m^0.5",
        default=None,
        arguments={"a": "m"},
        doc="Residual stress intensity, added to Kmax and Kmin.",
    )

    # To a type checker, `*Any, **Any` lets a subclass take any number of further sizes.
    def unit_K(self, a: Number, /, *sizes: Any, **_: Any) -> Number:
        """K for a load level of one SI unit."""
        raise NotImplementedError(f"{type(self).__name__} must define unit_K(self, a)")

    def sizes(self, a: Number) -> Sequence[Number]:
        """Every size of the crack at the start, given the scenario's `crack`."""
        return (a,)

    def crack_range(self) -> tuple[Number, Number]:
        """The smallest and largest `crack` for which the solution holds."""
        return 0.0, math.inf

    def holds(self, a: Number, /, *sizes: Any, **_: Any) -> Number:
        """False where the solution does not hold, for limits that `crack_range` cannot state."""
        return True

    def net_stress(self, a: Number, /, *sizes: Any, **_: Any) -> Number | None:
        """Stress on the remaining section for a load level of one SI unit; None if unknown."""
        return None

    def kinks(self) -> Sequence[float]:
        """Crack sizes at which the solution jumps or bends."""
        return ()


def unit_intensities(
    geometry: Geometry, sizes: Sequence[Number]
) -> tuple[Sequence[Number], Number]:
    """K for a load level of one at the point that drives each size, and the residual K or None."""
    unit_K = geometry.unit_K(*sizes)
    residual = geometry.residual(sizes[0]) if geometry.residual else None
    return (unit_K,) if len(sizes) == 1 else unit_K, residual


def tips_of(
    geometry: Geometry, sizes: Sequence[Number], cycle: Cycle, context: CycleContext
) -> list[Tip]:
    """The tip that drives each size."""
    unit_K, residual = unit_intensities(geometry, sizes)
    return [Tip(a, cycle, context, K, residual) for a, K in zip(sizes, unit_K, strict=True)]
