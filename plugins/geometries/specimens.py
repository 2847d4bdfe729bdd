"""Test specimens, whose load level is a force."""

from typing import ClassVar

import numpy as np

import fcgl
from fcgl_plugins.geometries import _sketch as draw

_SPAN_IN_WIDTHS = 4
_SPAN_MARGIN = 0.05


@fcgl.model(
    source="The C(T) expression of ASTM E399 and E647 (second-hand)",
    validity="a/width from 0.2 to 0.95",
    equation=[
        r"K = \frac{P}{\text{thickness} \sqrt{\text{width}}} \, \frac{2 + x}{(1 - x)^{1.5}} \, "
        r"(0.886 + 4.64 x - 13.32 x^2 + 14.72 x^3 - 5.6 x^4)",
        r"x = \frac{a}{\text{width}}",
    ],
    sketch=draw.sketch(
        draw.body(
            "M60 30H210V170H60V104H110l8 -4l-8 -4H60z"
            + draw.circle(90, 66, 13)
            + draw.circle(90, 134, 13)
        ),
        draw.arrow("M90 66V12"),
        draw.arrow("M90 134V190"),
        draw.label(80, 20, "P"),
        draw.guide("M90 66V134"),
        draw.crack("M118 100H150"),
        draw.tip(150, 100),
        draw.across(90, 150, 88, "crack"),
        draw.across(90, 210, 184, "width"),
        draw.body(draw.box(240, 30, 34, 140)),
        draw.across(240, 274, 184, "thickness"),
    ),
)
class CompactTension(fcgl.Geometry):
    """The compact tension specimen under a force P, with a measured from the load line.

    The net stress is the nominal elastic stress at the tip, from the force and its moment about
    the ligament's centre: 2P (2 width + a)/(thickness (width − a)²).
    """

    level_unit: ClassVar[str] = "kN"

    width: float = fcgl.parameter("mm", above=0, doc="From the load line to the back face.")
    thickness: float = fcgl.parameter("mm", above=0, doc="The thickness.")

    def unit_K(self, a: fcgl.Number, /) -> fcgl.Number:
        x = a / self.width
        fit = 0.886 + x * (4.64 + x * (-13.32 + x * (14.72 - 5.6 * x)))
        return (2 + x) * fit / (self.thickness * np.sqrt(self.width * (1 - x) ** 3))

    def crack_range(self) -> tuple[fcgl.Number, fcgl.Number]:
        return 0.2 * self.width, 0.95 * self.width

    def net_stress(self, a: fcgl.Number, /) -> fcgl.Number:
        return 2 * (2 * self.width + a) / (self.thickness * (self.width - a) ** 2)


@fcgl.model(
    source="Wu (1995), Eqs. 4.1 to 4.3",
    validity="a/width up to 0.95, and a span within 5 % of 4 widths",
    equation=[
        r"K = \frac{3 \, \text{span} \, P}{2 \, \text{thickness} \, \text{width}^2} \sqrt{a} \, "
        r"\frac{1.99 - x (1 - x) (2.15 - 3.93 x + 2.7 x^2)}{(1 + 2 x) (1 - x)^{1.5}}",
        r"x = \frac{a}{\text{width}}",
    ],
    sketch=draw.sketch(
        draw.body(draw.box(12, 65, 220, 60)),
        draw.body(draw.circle(22, 131, 6) + draw.circle(222, 131, 6)),
        draw.arrow("M122 30V65"),
        draw.label(122, 24, "P"),
        draw.crack("M122 125V97"),
        draw.tip(122, 97),
        draw.along(134, 97, 125, "crack"),
        draw.along(40, 65, 125, "width"),
        draw.guide("M22 137V165M222 137V165"),
        draw.across(22, 222, 160, "span"),
        draw.body(draw.box(254, 65, 30, 60)),
        draw.across(254, 284, 145, "thickness"),
    ),
)
class BendBar(fcgl.Geometry):
    """A bar with an edge crack of depth a, in three-point bending under a force P.

    The net stress is the moment over the section modulus of the ligament.
    """

    level_unit: ClassVar[str] = "kN"

    width: float = fcgl.parameter("mm", above=0, doc="The depth of the bar, along the crack.")
    thickness: float = fcgl.parameter("mm", above=0, doc="The thickness.")
    span: float | None = fcgl.parameter(
        "mm", default=None, above=0, doc="Between the supports; 4 widths if left out."
    )

    def validate(self) -> None:
        if self.span is None:
            return
        if np.any(abs(self.span / (_SPAN_IN_WIDTHS * self.width) - 1) > _SPAN_MARGIN + 1e-12):
            raise fcgl.ModelError(
                f"this K solution needs a `span` within {_SPAN_MARGIN:.0%} of "
                f"{_SPAN_IN_WIDTHS} times the `width`",
                "span",
                "width",
                hint="for a long span or four-point bending, use `edge_crack` with `bending = 1`",
            )

    def unit_K(self, a: fcgl.Number, /) -> fcgl.Number:
        x = a / self.width
        fit = 1.99 - x * (1 - x) * (2.15 - 3.93 * x + 2.7 * x**2)
        return self._bending_stress(self.width) * np.sqrt(a / (1 - x) ** 3) * fit / (1 + 2 * x)

    def crack_range(self) -> tuple[fcgl.Number, fcgl.Number]:
        return 0.0, 0.95 * self.width

    def net_stress(self, a: fcgl.Number, /) -> fcgl.Number:
        return self._bending_stress(self.width - a)

    def _bending_stress(self, depth: fcgl.Number) -> fcgl.Number:
        span = _SPAN_IN_WIDTHS * self.width if self.span is None else self.span
        return 1.5 * span / (self.thickness * depth**2)
