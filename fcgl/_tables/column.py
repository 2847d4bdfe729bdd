"""A column of numbers, and its conversion to SI."""

import attrs
import numpy as np

from fcgl._base.diagnostics import ModelError
from fcgl._tables.remarks import ColumnNotes, conflict
from fcgl._tables.stated_unit import StatedUnit
from fcgl._units import PURE, parse_unit


@attrs.frozen(eq=False)
class Column:
    """Finite numbers as the file has them, read-only, and the unit that it gives for them.

    `unread_unit` is what stands in the place of a unit, where the language has no such unit.
    """

    values: np.ndarray
    unit: str | None
    name: str
    unread_unit: str | None = None
    _notes: ColumnNotes = attrs.field(factory=ColumnNotes, repr=False)

    def is_like(self, unit: str) -> bool:
        """Whether the file gives a unit, and of the same dimension as this one."""
        return (
            bool(self.unit) and parse_unit(self.unit or "").dimension == parse_unit(unit).dimension
        )

    def in_si(
        self, like: str, size: float | None, *, field: str, default: float | None = None
    ) -> np.ndarray:
        """The values in SI, which must have the dimension of the unit `like`.

        `size` is the user's word on the unit, in SI, from the model's `field`. It stands in where
        the file gives no unit, and may not contradict one that it gives. `default` serves where
        neither the user nor the header gives one.
        """
        if not self.unit:
            return np.asarray(self.values * self._size(like, size, field, default))
        if not self.is_like(like):
            wanted = parse_unit(like).dimension.name
            message = f"{self._about} is in {self.unit}, but it must be {wanted}"
            raise ModelError(message, "file", hint="choose another column, or mend the header")
        unit = parse_unit(self.unit)
        if size is not None and not np.allclose(size, unit.size, rtol=1e-6, atol=0):
            message = f"the file's header says {self.unit}, which contradicts `{field}`"
            raise ModelError(message, field, hint=f"leave `{field}` out, or mend the header")
        return np.asarray(unit.to_si(self.values))

    @property
    def _about(self) -> str:
        return f"the column `{self.name}`" if self.name else "a column"

    def _size(self, like: str, size: float | None, field: str, default: float | None) -> float:
        """Of the unit of a column whose `unit` is None."""
        notes = self._notes
        stated = [each for each in notes.stated if each.could_be(like)]
        if size is None and stated and stated[0].is_sure:
            return stated[0].size
        if size is None and (default is None or self.unread_unit):
            raise self._lack_of_unit(like, field, stated)
        taken = float(np.ravel((default or 1.0) if size is None else size)[0])
        if stated and not any(each.has_size(taken) for each in stated):
            how = f"in the unit of `{field}`" if size is not None else f"in {like}"
            remedy = f"set `{field} = {stated[0].amount}`, or mend the file"
            notes.add(conflict(stated[0], how, taken / stated[0].size, remedy))
        # A factor on a count is how a header such as `N (x1000)` is answered.
        notes.is_settled |= parse_unit(like).dimension == PURE and taken != 1
        return taken if size is None else size

    def _lack_of_unit(self, like: str, field: str, stated: list[StatedUnit]) -> ModelError:
        lack = f"has the unknown unit `{self.unread_unit}`" if self.unread_unit else "has no unit"
        hint = f"state it, as in `{field} = 1 {like}`"
        if stated:
            where, written, amount = stated[0].where, stated[0].written, stated[0].amount
            hint = f"{where} says `{written}`; if that is its unit, set `{field} = {amount}`"
        elif any(not each.unit for each in self._notes.stated):
            hint = (
                f"write the header in a unit such as {like}, or set `{field}` to what 1 stands for"
            )
        return ModelError(f"{self._about} {lack} in the file's header", "file", hint=hint)
