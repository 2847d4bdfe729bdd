"""Finds a number that is read in another way than it was typed: an angle, or one with a comma."""

import itertools
import math
import re

import numpy as np

from fcgl._base.diagnostics import Span
from fcgl._evaluation.remarks import Slip, quoted
from fcgl._evaluation.values import Quantity, Series
from fcgl._plugin.cautions import Caution
from fcgl._syntax import nodes

_MAY_HOLD_THOUSANDS = re.compile(r"\d,\d{3}")
_LEADING_DIGITS = re.compile(r"[-+−]?[1-9]\d{0,2}|\d{3}")
_LAST_DIGITS = re.compile(r"\d{3}(\.\d*)?")


def bare_angle(angle: Quantity, span: Span) -> Caution | None:
    """Radians are seldom typed as a whole number above π, or as a round one above 2π."""
    if angle.unit or angle.spin or (angle.exact is None and not isinstance(angle, Series)):
        return None
    sizes = np.abs(np.atleast_1d(angle.value))
    size = sizes.max()
    is_round = np.allclose(sizes, np.round(sizes, 2 if size > math.tau else 0), rtol=0, atol=1e-9)
    if not (math.pi < size <= 360 and is_round):
        return None
    return Caution(
        f"in {quoted(span)}, the bare number {size:g} is an angle in radians, which is "
        f"{math.degrees(size):,.0f} degrees, so the life may be far off either way; write "
        f"{size:g} deg. If radians are meant, write {size:g} rad",
        code="angle-unit",
    )


def split_number(node: nodes.List) -> Slip | None:
    """A comma before three digits and no space, where that is not the manner of the whole list."""
    if not _MAY_HOLD_THOUSANDS.search(node.span.text):
        return None
    pairs = list(itertools.pairwise(item.span for item in node.items))
    gaps = [left.source.text[left.end : right.start] for left, right in pairs]
    tight = [pair for pair, gap in zip(pairs, gaps, strict=True) if gap == ","]
    fitting = [
        (left, right)
        for left, right in tight
        if _LEADING_DIGITS.fullmatch(left.text) and _LAST_DIGITS.fullmatch(right.text)
    ]
    # Nobody writes an item as 000 or 050, however the list is spaced.
    if ", " not in gaps or fitting != tight:
        fitting = [pair for pair in fitting if pair[1].text.startswith("0")]
    if not fitting:
        return None
    left, right = fitting[0]
    caution = Caution(
        f"`{left.text},{right.text}` is two items of this list, {left.text} and "
        f"{float(right.text):g}, so the life may be far off; write thousands as "
        f"{left.text}_{right.text}. If two items are meant, write {left.text}, "
        f"{float(right.text):g}",
        code="comma-in-number",
    )
    return Slip(caution, left.to(right))
