"""A through crack in the middle of a plate."""

import math

import numpy as np

import fcgl
from fcgl_plugins.geometries import _sketch as draw


@fcgl.model(
    source="Feddersen's secant formula, as used for the M(T) specimen of ASTM E647",
    validity="2a/width up to 0.95",
    equation=r"K = S \sqrt{\pi a \sec(\pi a/\text{width})}",
    sketch=draw.sketch(
        draw.body(draw.box(90, 35, 120, 130)),
        draw.pulled(90, 210),
        draw.crack("M118 100H182"),
        draw.tip(182, 100),
        draw.guide("M150 80V110"),
        draw.across(150, 182, 90, "crack"),
        draw.across(90, 210, 150, "width"),
    ),
)
class CentreCrack(fcgl.Geometry):
    """A central through crack of half length a, under gross stress S."""

    width: float = fcgl.parameter("mm", above=0, doc="The full width.")

    def unit_K(self, a: fcgl.Number, /) -> fcgl.Number:
        return np.sqrt(math.pi * a / np.cos(math.pi / self.width * a))

    def crack_range(self) -> tuple[fcgl.Number, fcgl.Number]:
        return 0.0, 0.95 * self.width / 2

    def net_stress(self, a: fcgl.Number, /) -> fcgl.Number:
        return self.width / (self.width - 2 * a)
