"""The parts of a geometry's sketch, as SVG on a sheet of 300 by 200 with y downward.

A dimension is labelled with the name of its field.
"""

_INK, _CRACK = "#222", "#c62828"


def sketch(*parts: str) -> str:
    head = '<path d="M0 0L8 3L0 6z"/>'
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 300 200" font-family="sans-serif" '
        f'font-size="10" text-anchor="middle" fill="{_INK}"><marker id="head" markerWidth="8" '
        'markerHeight="6" refX="8" refY="3" orient="auto-start-reverse" '
        f'markerUnits="userSpaceOnUse">{head}</marker>'
        f'<rect width="300" height="200" fill="#fff"/>{"".join(parts)}</svg>'
    )


def body(path: str) -> str:
    return f'<path d="{path}" fill="#e6e9ed" stroke="{_INK}" fill-rule="evenodd"/>'


def box(x: float, y: float, width: float, height: float) -> str:
    """A path."""
    return f"M{x} {y}h{width}v{height}h{-width}z"


def circle(x: float, y: float, radius: float) -> str:
    """A path."""
    half = f"a{radius} {radius} 0 0 0"
    return f"M{x - radius} {y}{half} {2 * radius} 0{half} {-2 * radius} 0z"


def crack(path: str) -> str:
    """A line for a crack seen from its edge, or a closed path for its face."""
    fill = "#f3c1c1" if path.endswith("z") else "none"
    return (
        f'<path d="{path}" fill="{fill}" fill-rule="evenodd" stroke="{_CRACK}" stroke-width="2"/>'
    )


def tip(x: float, y: float) -> str:
    """A point of the front at which K is taken."""
    return f'<circle cx="{x}" cy="{y}" r="2.5" fill="{_CRACK}"/>'


def label(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{text}</text>'


def arrow(path: str, width: float = 1.4) -> str:
    return _line(path, f'stroke-width="{width}" marker-end="url(#head)"')


def guide(path: str) -> str:
    return _line(path, 'stroke-width="0.5" stroke-dasharray="3 2"')


def across(left: float, right: float, y: float, text: str, offset: float = -5) -> str:
    """A horizontal dimension."""
    return _dimension(f"M{left} {y}H{right}") + label((left + right) / 2, y + offset, text)


def along(x: float, top: float, bottom: float, text: str, side: int = 1) -> str:
    """A vertical dimension, labelled on its right or, with side = -1, on its left."""
    named = label(x + 5 * side, (top + bottom) / 2 + 3, text, "start" if side > 0 else "end")
    return _dimension(f"M{x} {top}V{bottom}") + named


def pulled(left: float, right: float, text: str = "S") -> str:
    """A stress on the ends of a plate that stands from y = 35 to y = 165."""
    places = (left + (right - left) * share for share in (0.1, 0.3, 0.5, 0.7, 0.9))
    arrows = (arrow(f"M{x} 35v-18") + arrow(f"M{x} 165v18") for x in places)
    return "".join(arrows) + label((left + right) / 2, 12, text)


def _dimension(path: str) -> str:
    return _line(path, 'stroke-width="0.6" marker-start="url(#head)" marker-end="url(#head)"')


def _line(path: str, style: str) -> str:
    return f'<path d="{path}" fill="none" stroke="{_INK}" {style}/>'


ANY_SHAPE = sketch(
    body("M90 35H210q-12 32 0 65t0 65H90z"),
    pulled(90, 210),
    crack("M90 100H135"),
    tip(135, 100),
    across(90, 135, 90, "crack"),
    label(150, 130, "any shape, given by Y"),
)
