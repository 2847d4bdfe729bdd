"""What the reader notices about a column, kept for the model that asked for it."""

from typing import NamedTuple

from fcgl._tables.stated_unit import StatedUnit


class Remark(NamedTuple):
    """Becomes a warning with this code."""

    message: str
    code: str


class ColumnNotes:
    """`stated` holds the units that the file gives outside `Column.unit`.

    Once `is_settled`, they have been used, or compared with the unit that the user gave.
    A load sets `is_converted` while its scale answers those that fcgl does not know.
    """

    def __init__(self, stated: tuple[StatedUnit, ...] = (), remarks: tuple[Remark, ...] = ()):
        self.stated = stated
        self.remarks = remarks
        self.is_settled = False
        self.is_converted = False

    def add(self, remark: Remark) -> None:
        self.remarks = tuple(dict.fromkeys((*self.remarks, remark)))

    def all_remarks(self) -> list[Remark]:
        is_answered = self.is_settled or self.is_converted
        passed_over = [] if is_answered else [s for s in self.stated if not s.unit]
        return [*self.remarks, *map(unknown_unit, passed_over)]


def unknown_unit(stated: StatedUnit) -> Remark:
    return Remark(
        f"{stated.where} gives `{stated.written}`, which fcgl cannot read as a unit. The numbers "
        "are taken bare, so the result may be off by any factor; head the column with a unit that "
        "fcgl knows, or with none once you have checked the scale",
        code="unread-unit",
    )


def conflict(
    stated: StatedUnit, taken: str, ratio: float | None, remedy: str, *, of_load: bool = False
) -> Remark:
    """`ratio` is the size of the unit that was taken over that of the stated one."""
    effect = "the result may be off by any factor"
    if ratio:
        factor, way = (ratio, "large") if ratio > 1 else (1 / ratio, "small")
        figure = f"{factor:,.0f}" if factor >= 100 else f"{factor:.3g}"
        effect = f"they may be {figure} times too {way}"
        if of_load:
            effect += f", and the life far too {'short' if ratio > 1 else 'long'}"
    return Remark(
        f"{stated.where} says `{stated.written}`, but the numbers are taken {taken}, so {effect}; "
        f"{remedy}",
        code="unit-conflict",
    )
