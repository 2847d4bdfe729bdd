"""Geometries that need no handbook."""

import math
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

import fcgl
from fcgl_plugins.geometries import _sketch as draw


@fcgl.model(
    source="Irwin's solution for a through crack",
    validity="a crack far from any edge",
    equation=r"K = S \sqrt{\pi a}",
    sketch=draw.sketch(
        draw.body("M70 35H230q-10 32 0 65t0 65H70q10 -32 0 -65t0 -65z"),
        draw.pulled(70, 230),
        draw.crack("M115 100H185"),
        draw.tip(185, 100),
        draw.guide("M150 80V110"),
        draw.across(150, 185, 90, "crack"),
    ),
)
class InfinitePlate(fcgl.Geometry):
    """A through crack of half length a in an unbounded plate."""

    def unit_K(self, a: fcgl.Number, /) -> fcgl.Number:
        return np.sqrt(math.pi * a)


@fcgl.model(
    source="",
    validity="the sizes from `min_crack` to `max_crack`",
    equation=r"K = Y(a) \, S \sqrt{\pi a}",
    sketch=draw.ANY_SHAPE,
)
class Custom(fcgl.Geometry):
    """Your own geometry factor."""

    Y: fcgl.Function = fcgl.parameter(arguments={"a": "m"}, above=0, doc="The geometry factor.")
    min_crack: float = fcgl.parameter("mm", default=0.0, at_least=0, doc="Y holds from this size.")
    max_crack: float | None = fcgl.parameter(
        "mm", default=None, above=0, doc="Y holds up to this size, where the run ends."
    )

    def unit_K(self, a: fcgl.Number, /) -> fcgl.Number:
        return self.Y(a) * np.sqrt(math.pi * a)

    def crack_range(self) -> tuple[fcgl.Number, fcgl.Number]:
        return self.min_crack, math.inf if self.max_crack is None else self.max_crack

    def kinks(self) -> Sequence[float]:
        return self.Y.corners


@fcgl.model(
    source="",
    equation=r"K = S",
    sketch=draw.sketch(
        draw.body("M90 35H210q-12 32 0 65t0 65H90z"),
        draw.arrow("M110 35v-18"),
        draw.arrow("M110 165v18"),
        draw.label(190, 24, "a force that keeps K as given"),
        draw.crack("M90 100H135"),
        draw.tip(135, 100),
        draw.across(90, 135, 90, "crack"),
    ),
)
class KControl(fcgl.Geometry):
    """A test that holds K whatever the crack size. The load's levels are stress intensities."""

    level_unit: ClassVar[str] = "MPa*m^0.5"

    def unit_K(self, a: fcgl.Number, /) -> fcgl.Number:
        return 1.0
