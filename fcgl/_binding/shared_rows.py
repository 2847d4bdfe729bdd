"""One count of a load for all the samples of a study, which differ at most by a factor on it."""

from typing import Any

import numpy as np

from fcgl._binding.models import build, build_uncached, level_dimension, levels_of
from fcgl._evaluation.values import Series, Spec
from fcgl._loading.build import build_schedule
from fcgl._loading.schedule import Schedule
from fcgl._plugin.model import Measure
from fcgl._units import parse_unit


def is_factor(load: Spec, field: str) -> bool:
    """Whether the load's levels are in proportion to the field.

    That holds for `scale`. By their dimension it also holds for a load's only level, such as the
    `range` of a `weibull_spectrum` that is given an `R`.
    """
    if field == "scale":
        return True
    is_alone = not any(isinstance(value, Spec | tuple) for value in load.checked.values())
    is_number = not isinstance(load.entries[field].value, Series)
    return is_alone and is_number and [name for name, _ in levels_of(load)] == [field]


class SharedRows:
    """`field` is the one that differs between the samples, if any does. It must be a factor."""

    def __init__(self, field: str | None) -> None:
        self.field = field
        self._made: tuple[Schedule, Any] | None = None

    def _unit(self, load: Spec) -> Any:
        """The field's value at which the rows are counted, which no sample changes."""
        assert self.field is not None
        value = load.checked[self.field]
        return (
            Measure(parse_unit(value.unit).size, value.unit) if isinstance(value, Measure) else 1.0
        )

    def factor(self, load: Spec) -> Any:
        if self.field is None:
            return 1.0
        value, unit = load.checked[self.field], self._unit(load)
        return value.si / unit.si if isinstance(value, Measure) else value

    def schedule(self, load: Spec, environment: Spec | None) -> Schedule | None:
        """None for a factor that is not positive, since that changes the count."""
        factor, carried = self.factor(load), environment and build(environment)
        if not np.all(factor > 0):
            return None
        model = build(load)
        if self._made is None:
            if self.field is not None:
                model = build_uncached(load, (), {self.field: self._unit(load)})
            self._made = build_schedule(model, carried, level_dimension), carried
        schedule, first = self._made
        kinds = [
            k._replace(environment=carried) if k.environment is first else k for k in schedule.kinds
        ]
        return schedule.variant(kinds, None if self.field is None else factor)
