"""A unit that a file gives outside the usual place for one. `unit_search` finds them."""

import math
import re
from typing import NamedTuple

from fcgl._units import FORCE, INTENSITY, LENGTH, STRESS, Dimension, parse_unit

LEVELS = (STRESS, FORCE, INTENSITY)

# 6.9 MPa is a way to write 1 ksi.
_SAME_SIZE = 0.005
NANOSECONDS = ("ns", "nsec", "nanos", "nanoseconds")
_RATE = re.compile(r"da ?/? ?dn|rate|/cycle", re.I)
_SIZE = re.compile(r"crack|length|size|depth|dimension|\ba\W*(in\W*)?$", re.I)


class StatedUnit(NamedTuple):
    """`unit` is None if fcgl does not know it. `where` names the header or the comment.

    Only a unit that `is_sure` is used unasked. One that `is_general` may be meant for another
    column. `subject` holds the words before it in a comment.
    """

    written: str
    unit: str | None
    where: str
    is_sure: bool = False
    is_general: bool = False
    subject: str = ""

    @property
    def dimension(self) -> Dimension | None:
        return parse_unit(self.unit).dimension if self.unit else None

    @property
    def size(self) -> float:
        if self.written.lower() in NANOSECONDS:
            return 1e-9
        return parse_unit(self.unit).size if self.unit else math.nan

    @property
    def amount(self) -> str:
        """One of it, as a file writes that. The language has no nanosecond."""
        return "1e-9 s" if self.written.lower() in NANOSECONDS else f"1 {self.unit}"

    def has_size(self, size: float) -> bool:
        return math.isclose(size, self.size, rel_tol=_SAME_SIZE)

    def could_be(self, like: str) -> bool:
        """A growth per cycle has the dimension of a size, so the words must tell them apart."""
        if self.dimension != parse_unit(like).dimension:
            return False
        if self.dimension != LENGTH or not self.is_general:
            return True
        is_rate = bool(_RATE.search(f"{self.subject} {self.unit}"))
        return (is_rate or not _SIZE.search(self.subject)) if "/cycle" in like else not is_rate
