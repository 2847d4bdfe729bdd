"""Finds a `frequency` or an `environment` of a load that reaches none of its steps."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fcgl._plugin.cautions import Caution
from fcgl._plugin.load import Load

_FIELDS = ("frequency", "environment")


class Settings:
    """Follows those two fields down a load's tree."""

    def __init__(self) -> None:
        self._around: list[Load] = []
        # For each load that sets a field: whether a step has that value, or None if none could.
        self._is_reached: dict[tuple[Load, str], bool | None] = {}

    def enter(self, load: Load) -> None:
        self._around.append(load)
        for field in _FIELDS:
            if getattr(load, field) is not None:
                self._is_reached.setdefault((load, field), None)

    def leave(self) -> None:
        self._around.pop()

    def step_has(self, field: str, value: Any) -> None:
        """A step within the loads that were entered has this value."""
        for load in self._around:
            if (own := getattr(load, field)) is not None and not self._is_reached[load, field]:
                self._is_reached[load, field] = own is value or bool(np.all(own == value))

    def warnings(self) -> Iterator[Caution]:
        for (load, field), is_reached in self._is_reached.items():
            if is_reached is False:
                own = "its own, or a record's times" if field == "frequency" else "its own"
                yield Caution(
                    f"this load's `{field}` changes nothing, since every step in it has {own}; the "
                    "life is that without it. Remove those of the steps, or change them there",
                    field,
                    code="unread-input",
                    model=load,
                )
