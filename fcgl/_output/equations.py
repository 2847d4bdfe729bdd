"""A model's equation and sketch: as MathML and an image for pages, and as text for a terminal."""

import html
import re
import unicodedata
from pathlib import Path
from xml.etree.ElementTree import Element

from fcgl._plugin.model import Model, describe

_KEPT_ATTRIBUTES = ("mathvariant", "stretchy", "fence", "form", "width", "columnalign", "accent")
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_OPERATORS = tuple("=<>≤≥≠≈+−±×←→,:")
_OPENING, _CLOSING = ("(", "["), (")", "]")
_GAP = "  "
# One name or number, with its subscript; or one pair of brackets.
_ONE_TERM = re.compile(r"[\w.′]+|\((?:[^()]|\([^()]*\))*\)")


def mathml(latex: str) -> Element | None:
    """None for a line that is no LaTeX, which is then shown as it was written."""
    from latex2mathml.converter import convert_to_element

    try:
        root: Element = convert_to_element(latex, display="block")
    except Exception:  # The library has a dozen exceptions with no common base.
        return None
    for element in root.iter():
        # The library leaves its characters as entities, for a writer of its own.
        element.text = element.text and html.unescape(element.text)
        element.attrib = {k: v for k, v in element.attrib.items() if k in _KEPT_ATTRIBUTES}
    root.set("display", "block")
    return root


def plain_text(latex: str) -> str:
    """On one line, with brackets wherever a root, a power or a fraction could be misread."""
    root = mathml(latex) if re.search(r"[\\{]", latex) else None
    return latex if root is None else _text(root)


def _text(element: Element) -> str:
    match element.tag, [_text(child) for child in element]:
        case "mfrac", [above, below]:
            return f"{_grouped(above)}/{_grouped(below)}"
        case "msqrt", _:
            return "√" + _grouped(_row(element))
        case "mroot", [base, order]:
            return f"{_grouped(base)}^(1/{order})"
        case "msub" | "munder", [base, below]:
            return base + _index(below)
        case "msup" | "mover", [base, above]:
            return base + _power(above)
        case "msubsup" | "munderover", [base, below, above]:
            return base + _index(below) + _power(above)
        case "mtable", rows:
            return "; ".join(rows)
        case "mspace", _:
            return _GAP if element.get("width") in ("1em", "2em") else ""
        case _, []:
            # A terminal's font seldom has the mathematical alphabets.
            return unicodedata.normalize("NFKC", element.text or "").strip()
    return _row(element)


def _row(row: Element) -> str:
    parts = [(child, text) for child in row if (text := _text(child))]
    texts = [text for _, text in parts]
    if all(child.get("mathvariant") == "normal" for child, _ in parts) or _is_differential(texts):
        return "".join(texts)
    line, outside = "", (*_OPERATORS, *_OPENING, *_CLOSING, _GAP, "")
    for index, (child, text) in enumerate(parts):
        two_before, before, _, after = ["", "", *texts, ""][index : index + 4]
        has_factor = before not in outside or before in _CLOSING or after not in outside
        if child.tag == "mfrac" and (has_factor or after in _OPENING):
            text = f"({text})"
        is_sign = before == "−" and two_before in (*_OPERATORS, *_OPENING, _GAP, "")
        is_call = text[0] == "(" and child.tag != "mfrac" and re.fullmatch(r"[^\W\d]\w*", before)
        joined = before in (*_OPENING, _GAP, "", "Δ", "/") or text in (_GAP, ",", ":", "/")
        joined |= before == "d" and text in ("a", "t") and two_before in (*_OPERATORS, ")")
        line += text if joined or is_sign or is_call or text[0] in _CLOSING else f" {text}"
    return line


def _is_differential(texts: list[str]) -> bool:
    return len(texts) == 2 and texts[0] == "d" and bool(_ONE_TERM.fullmatch(texts[1]))


def _grouped(text: str) -> str:
    return text if _ONE_TERM.fullmatch(text) else f"({text})"


def _index(text: str) -> str:
    return "_" + _grouped(text.replace(" ", ""))


def _power(exponent: str) -> str:
    if exponent == "′":
        return exponent
    return exponent.translate(_RAISED) if exponent.isdecimal() else f"^{_grouped(exponent)}"


def sketch_of(model: type[Model]) -> bytes | None:
    """The SVG file. A sketch that was left out of its package costs only the picture."""
    sketch = describe(model).sketch
    if sketch is None or isinstance(sketch, str):
        return sketch.strip().encode() if sketch else None
    try:
        return Path(sketch).read_bytes()
    except OSError:
        return None
