"""Part-through cracks in a plate, whose depth a and length c grow separately.

K is taken at the two ends of the front: the deepest point drives a, and the point on the cracked
face drives c. The equations' functions of the angle are written out for those two points.
"""

import math
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import numpy as np

import fcgl
from fcgl_plugins.geometries import _sketch as draw
from fcgl_plugins.geometries._bending import bending_share, blend

_SOURCE = (
    "Newman and Raju, Stress-Intensity Factor Equations for Cracks in Three-Dimensional Finite "
    "Bodies Subjected to Tension and Bending Loads, NASA TM-85793 (second-hand)"
)
# Lets in a shape that is on a limit but for rounding.
_SLACK = 1 + 1e-12


class _Ellipse(NamedTuple):
    """`long` is true where a ≤ c, `ratio` is the shorter axis over the longer, `depth` is a/t."""

    long: fcgl.Number
    ratio: fcgl.Number
    depth: fcgl.Number

    def pick(self, if_long: fcgl.Number, if_deep: fcgl.Number) -> fcgl.Number:
        return np.where(self.long, if_long, if_deep)


@fcgl.model(source="")
class _PartThrough(fcgl.Geometry):
    #: The constant term of G2 in the bending factor at the deepest point.
    _G2: ClassVar[float]

    thickness: float = fcgl.parameter("mm", above=0, doc="The thickness, along the depth a.")
    width: float = fcgl.parameter("mm", above=0, doc="The full width, along the length c.")
    aspect: float | None = fcgl.parameter(
        default=None, above=0, at_most=2, doc="The initial a/c, in place of the length."
    )
    bending: float = bending_share()

    def validate(self) -> None:
        name = self.other_sizes[0]
        if (getattr(self, name) is None) == (self.aspect is None):
            raise fcgl.ModelError(
                f"give the crack's shape by one of `{name}` and `aspect`",
                name,
                "aspect",
                hint=f"`aspect` is `crack` over `{name}`; 1 is a circular front",
            )

    def sizes(self, a: fcgl.Number) -> Sequence[fcgl.Number]:
        return a, getattr(self, self.other_sizes[0]) if self.aspect is None else a / self.aspect

    def crack_range(self) -> tuple[fcgl.Number, fcgl.Number]:
        return 0.0, 0.8 * self.thickness

    def unit_K(self, a: fcgl.Number, c: fcgl.Number) -> tuple[fcgl.Number, fcgl.Number]:
        shape = _Ellipse(a <= c, np.minimum(a, c) / np.maximum(a, c), a / self.thickness)
        scale = np.sqrt(math.pi * a / (1 + 1.464 * shape.ratio**1.65))
        deepest, surface = self._boundary_factors(shape, c)
        at_blunt_end = np.sqrt(shape.ratio)
        deepest = scale * deepest * shape.pick(1.0, at_blunt_end)
        surface = scale * surface * shape.pick(at_blunt_end, 1.0)
        if np.all(self.bending == 0):
            return deepest, surface
        H1, H2 = self._bending_factors(shape)
        return deepest * blend(self.bending, 1.0, H2), surface * blend(self.bending, 1.0, H1)

    def _boundary_factors(self, shape: _Ellipse, c: fcgl.Number) -> tuple[fcgl.Number, fcgl.Number]:
        """(M1 + M2 (a/t)² + M3 (a/t)⁴) g fw, at the deepest point and at the surface."""
        raise NotImplementedError

    def _bending_factors(self, shape: _Ellipse) -> tuple[fcgl.Number, fcgl.Number]:
        _, r, u = shape
        power = r**0.75
        H1 = shape.pick(
            1 - (0.34 + 0.11 * r) * u,
            1 - (0.04 + 0.41 * r) * u + (0.55 - 1.93 * power + 1.38 * power**2) * u**2,
        )
        G1 = shape.pick(-1.22 - 0.12 * r, -2.11 + 0.77 * r)
        G2 = self._G2 + shape.pick(0.47 * power**2 - 1.05 * power, 0.14 * power**2 - 0.72 * power)
        return H1, 1 + G1 * u + G2 * u**2

    def _gross_over_net(self, crack_area: fcgl.Number) -> fcgl.Number:
        return 1 / (1 - crack_area / (self.width * self.thickness))


_K_EQUATION = (
    r"K = S (1 - \text{bending} + \text{bending} \, H) \sqrt{\frac{\pi a}{Q}} \, (M_1 + M_2 "
    r"u^2 + M_3 u^4) \, g \, f_w",
    r"u = \frac{a}{\text{thickness}}, \quad r = \min(a/c, c/a), \quad Q = 1 + 1.464 r^{1.65}",
)


def _section(*crack: str) -> str:
    """A sketch of the plate's section, with these parts for its crack."""
    return draw.sketch(
        draw.body(draw.box(24, 55, 210, 90)),
        *crack,
        draw.along(244, 55, 145, "thickness"),
        draw.across(24, 234, 165, "width"),
        draw.label(150, 190, "S is normal to the section; bending opens the top"),
    )


@fcgl.model(
    source=_SOURCE,
    validity="a/c up to 2, c up to a quarter of the width, and a/thickness up to 0.8 "
    "and up to 1.25 (a/c + 0.6)",
    equation=[
        *_K_EQUATION,
        r"f_w = \sqrt{\sec\left(\frac{\pi c \sqrt{u}}{\text{width}}\right)}",
        r"\text{For } a \le c:",
        r"M_1 = 1.13 - 0.09 r, \quad M_2 = -0.54 + \frac{0.89}{0.2 + r}, \quad M_3 = 0.5 - "
        r"\frac{1}{0.65 + r} + 14 (1 - r)^{24}",
        r"g_\text{deepest} = 1, \quad g_\text{surface} = (1.1 + 0.35 u^2) \sqrt{r}",
        r"H_\text{deepest} = 1 - (1.22 + 0.12 r) u + (0.55 - 1.05 r^{0.75} + 0.47 r^{1.5}) u^2",
        r"H_\text{surface} = 1 - (0.34 + 0.11 r) u",
        r"\text{For } a > c:",
        r"M_1 = \sqrt{r} \, (1 + 0.04 r), \quad M_2 = 0.2 r^4, \quad M_3 = -0.11 r^4",
        r"g_\text{deepest} = \sqrt{r}, \quad g_\text{surface} = 1.1 + 0.35 r u^2",
        r"H_\text{deepest} = 1 - (2.11 - 0.77 r) u + (0.55 - 0.72 r^{0.75} + 0.14 r^{1.5}) u^2",
        r"H_\text{surface} = 1 - (0.04 + 0.41 r) u + (0.55 - 1.93 r^{0.75} + 1.38 r^{1.5}) u^2",
    ],
    sketch=_section(
        draw.crack("M69 55a60 42 0 0 0 120 0z"),
        draw.tip(129, 97),
        draw.tip(189, 55),
        draw.along(129, 55, 97, "crack", -1),
        draw.guide("M129 38V55M189 38V55"),
        draw.across(129, 189, 42, "half_length"),
    ),
)
class SurfaceCrack(_PartThrough):
    """A semi-elliptical crack of depth a and half length c in the middle of a plate's face.

    K is taken at the deepest point, which grows a, and at the surface, which grows c. Bending puts
    the cracked face in tension. Both sizes grow by the same law, and `details.half_length` gives
    the final c. The net stress is the load level times the gross area over the net area.
    """

    other_sizes: ClassVar[Sequence[str]] = ("half_length",)
    _G2: ClassVar[float] = 0.55

    half_length: float | None = fcgl.parameter(
        "mm", default=None, above=0, doc="The initial c: half the length on the surface."
    )

    def _boundary_factors(self, shape: _Ellipse, c: fcgl.Number) -> tuple[fcgl.Number, fcgl.Number]:
        _, r, u = shape
        M1 = shape.pick(1.13 - 0.09 * r, np.sqrt(r) * (1 + 0.04 * r))
        M2 = shape.pick(-0.54 + 0.89 / (0.2 + r), 0.2 * r**4)
        M3 = shape.pick(0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24, -0.11 * r**4)
        for_width = 1 / np.sqrt(np.cos(math.pi * c / self.width * np.sqrt(u)))
        factor = (M1 + M2 * u**2 + M3 * u**4) * for_width
        return factor, factor * (1.1 + 0.35 * shape.pick(1.0, r) * u**2)

    def holds(self, a: fcgl.Number, c: fcgl.Number) -> fcgl.Number:
        fits_plate = (c <= _SLACK * self.width / 4) & (a <= 1.25 * self.thickness * (a / c + 0.6))
        return fits_plate & (a <= 2 * _SLACK * c)

    def net_stress(self, a: fcgl.Number, c: fcgl.Number) -> fcgl.Number:
        return self._gross_over_net(math.pi / 2 * a * c)


@fcgl.model(
    source=_SOURCE,
    validity="a/c from 0.2 to 2, c up to half the width, and a/thickness up to 0.8",
    equation=[
        *_K_EQUATION,
        r"f_w = 1 - 0.2 \lambda + 9.4 \lambda^2 - 19.4 \lambda^3 + 27.1 \lambda^4, \quad "
        r"\lambda = \frac{c \sqrt{u}}{\text{width}}",
        r"\text{For } a \le c:",
        r"M_1 = 1.08 - 0.03 r, \quad M_2 = -0.44 + \frac{1.06}{0.3 + r}, \quad M_3 = -0.5 + "
        r"0.25 r + 14.8 (1 - r)^{15}",
        r"g_\text{deepest} = 1.08 + 0.15 u^2, \quad g_\text{surface} = (1.08 + 0.4 u^2) \sqrt{r}",
        r"H_\text{deepest} = 1 - (1.22 + 0.12 r) u + (0.64 - 1.05 r^{0.75} + 0.47 r^{1.5}) u^2",
        r"H_\text{surface} = 1 - (0.34 + 0.11 r) u",
        r"\text{For } a > c, \text{ with } v = c/\text{thickness}:",
        r"M_1 = \sqrt{r} \, (1.08 - 0.03 r), \quad M_2 = 0.375 r^2, \quad M_3 = -0.25 r^2",
        r"g_\text{deepest} = (1.08 + 0.15 v^2) \sqrt{r}, \quad g_\text{surface} = 1.08 + 0.4 v^2",
        r"H_\text{deepest} = 1 - (2.11 - 0.77 r) u + (0.64 - 0.72 r^{0.75} + 0.14 r^{1.5}) u^2",
        r"H_\text{surface} = 1 - (0.04 + 0.41 r) u + (0.55 - 1.93 r^{0.75} + 1.38 r^{1.5}) u^2",
    ],
    sketch=_section(
        draw.crack("M24 55V100a75 45 0 0 0 75 -45z"),
        draw.tip(24, 100),
        draw.tip(99, 55),
        draw.along(32, 55, 100, "crack"),
        draw.guide("M24 38V55M99 38V55"),
        draw.across(24, 99, 42, "length"),
    ),
)
class CornerCrack(_PartThrough):
    """A quarter-elliptical crack at a plate's edge, of depth a and of length c along the face.

    K is taken at the deepest point, which grows a, and at the surface, which grows c. Bending puts
    the cracked face in tension. Both sizes grow by the same law, and `details.length` gives the
    final c. The net stress is the load level times the gross area over the net area.

    At the ends of the front the equations lie between 5 % under and 11 % over the finite element
    values that they were checked against, for a/c up to 1.
    """

    other_sizes: ClassVar[Sequence[str]] = ("length",)
    _G2: ClassVar[float] = 0.64

    length: float | None = fcgl.parameter(
        "mm", default=None, above=0, doc="The initial c: the length along the face."
    )

    def _boundary_factors(self, shape: _Ellipse, c: fcgl.Number) -> tuple[fcgl.Number, fcgl.Number]:
        _, r, u = shape
        M1 = (1.08 - 0.03 * r) * shape.pick(1.0, np.sqrt(r))
        M2 = shape.pick(-0.44 + 1.06 / (0.3 + r), 0.375 * r**2)
        M3 = shape.pick(-0.5 + 0.25 * r + 14.8 * (1 - r) ** 15, -0.25 * r**2)
        reach = c / self.width * np.sqrt(u)
        for_width = 1 + reach * (-0.2 + reach * (9.4 + reach * (-19.4 + 27.1 * reach)))
        factor = (M1 + M2 * u**2 + M3 * u**4) * for_width
        shorter = shape.pick(u, c / self.thickness)
        return factor * (1.08 + 0.15 * shorter**2), factor * (1.08 + 0.4 * shorter**2)

    def holds(self, a: fcgl.Number, c: fcgl.Number) -> fcgl.Number:
        return (c <= _SLACK * self.width / 2) & (a <= 2 * _SLACK * c) & (c <= 5 * _SLACK * a)

    def net_stress(self, a: fcgl.Number, c: fcgl.Number) -> fcgl.Number:
        return self._gross_over_net(math.pi / 4 * a * c)
