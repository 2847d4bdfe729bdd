"""Through cracks at the edge of an open hole."""

import math

import numpy as np

import fcgl
from fcgl_plugins.geometries import _sketch as draw

# Polynomials in radius/(radius + a), highest power first, by the number of cracks.
_FITS = {1: (6.85, -10.54, 6.55, -0.18, 0.707), 2: (3.52, -4.47, 3.46, -0.15, 1.0)}


@fcgl.model(
    source="Newman's fits for cracks at a hole, with his width correction (second-hand)",
    validity="a hole up to half as wide as the plate, and radius + a up to 0.4 of the width",
    equation=[
        r"K = Y f_w \, S \sqrt{\pi a}, \quad L = \frac{\text{radius}}{\text{radius} + a}",
        r"Y = 0.707 - 0.18 L + 6.55 L^2 - 10.54 L^3 + 6.85 L^4 \quad \text{for } n = 1",
        r"Y = 1 - 0.15 L + 3.46 L^2 - 4.47 L^3 + 3.52 L^4 \quad \text{for } n = 2",
        r"f_w = \sqrt{\sec\left(\frac{\pi \, \text{radius}}{\text{width}}\right) "
        r"\sec\left(\frac{\pi (\text{radius} + n a/2)}{\text{width} - (2 - n) a}\right)}",
    ],
    sketch=draw.sketch(
        draw.body(draw.box(60, 35, 180, 130) + draw.circle(150, 100, 26)),
        draw.pulled(60, 240),
        draw.crack("M176 100H212"),
        draw.tip(212, 100),
        draw.guide("M88 100H124"),
        draw.label(95, 114, "cracks = 2"),
        draw.across(176, 212, 90, "crack"),
        draw.arrow("M150 100V74", 0.6),
        draw.label(150, 112, "radius"),
        draw.across(60, 240, 150, "width"),
    ),
)
class HoleCrack(fcgl.Geometry):
    """One crack, or two equal and opposite ones, of length a from the edge of an open hole.

    S is the gross stress, and n the number of `cracks`. The hole is in the middle of the plate, and
    no pin bears on it. The limits on the width are fcgl's own: the source's are unconfirmed.
    """

    radius: float = fcgl.parameter("mm", above=0, doc="The radius of the hole.")
    cracks: int = fcgl.parameter(default=1, at_least=1, at_most=2, doc="How many cracks.")
    width: float | None = fcgl.parameter(
        "mm", default=None, above=0, doc="The full width; unbounded if left out."
    )

    def validate(self) -> None:
        if self.width is not None and np.any(4 * self.radius > self.width * (1 + 1e-12)):
            raise fcgl.ModelError(
                "this K solution needs a `width` of at least 4 times the hole's `radius`",
                "width",
                "radius",
                hint="`width` is the full width; for a narrower strip give Y with `tabulated`",
            )

    def unit_K(self, a: fcgl.Number, /) -> fcgl.Number:
        unbounded = np.polyval(_FITS[self.cracks], self.radius / (self.radius + a))
        if self.width is None:
            return unbounded * np.sqrt(math.pi * a)
        half_opening = self.radius + self.cracks / 2 * a
        for_hole = np.cos(math.pi * self.radius / self.width)
        for_cracks = np.cos(math.pi * half_opening / (self.width - (2 - self.cracks) * a))
        return unbounded * np.sqrt(math.pi * a / (for_hole * for_cracks))

    def crack_range(self) -> tuple[fcgl.Number, fcgl.Number]:
        return 0.0, math.inf if self.width is None else 0.4 * self.width - self.radius

    def net_stress(self, a: fcgl.Number, /) -> fcgl.Number | None:
        if self.width is None:
            return None
        return self.width / (self.width - 2 * self.radius - self.cracks * a)
