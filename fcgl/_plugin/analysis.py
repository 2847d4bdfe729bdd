"""Analyses: studies that run a scenario many times, or work on data."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, Literal, NamedTuple

from fcgl._base.diagnostics import ModelError
from fcgl._plugin.cautions import as_cautions
from fcgl._plugin.model import Measure, Model
from fcgl._plugin.tip import Tip
from fcgl._units import is_unit


class Line(NamedTuple):
    """One series of a plot. Points that are not finite are left out."""

    label: str
    x: Measure
    y: Measure
    style: Literal["line", "dashed", "points"] = "line"


class Plot(NamedTuple):
    """A plot, which fcgl draws in the file's own units."""

    title: str
    x_label: str
    y_label: str
    lines: Sequence[Line]
    log_x: bool = False
    log_y: bool = False


class Findings(NamedTuple):
    """What an analysis gives.

    `values` is the result, in JSON and in `NAME.result`. It may hold text, numbers, a `Measure`
    for whatever has a unit, None, scenario results, and lists and mappings of these. `tables`
    holds bulk data for CSV and pandas only: for each table's name, its columns by name.
    """

    values: Mapping[str, Any]
    warnings: Sequence[str] = ()
    plots: Sequence[Plot] = ()
    tables: Mapping[str, Mapping[str, Any]] = {}


class Analysis(Model):
    """An analysis. Only `run` must be written; `validate` is called before anything runs."""

    kind: ClassVar[str] = "analysis"

    def run(self, progress: Callable[[float], None]) -> Findings:
        """Long loops of its own call `progress` with the share done, which lets a run be ended."""
        raise NotImplementedError(f"{type(self).__name__} must define run(self, progress)")


def findings_of(analysis: Analysis, progress: Callable[[float], None]) -> Findings:
    found = analysis.run(progress)
    if not isinstance(found, Findings):
        message = f"{type(analysis).__name__}.run gives a {type(found).__name__}"
        raise ModelError(message, hint="it must return fcgl.Findings(values)")
    _require_known_units([found.values, found.plots, found.tables])
    return found._replace(warnings=as_cautions(found.warnings))


def _require_known_units(value: Any) -> None:
    if isinstance(value, Measure):
        if not is_unit(value.unit):
            hint = "spell it in the analysis as it is in a file"
            raise ModelError(f'its findings have the unknown unit "{value.unit}"', hint=hint)
    elif isinstance(value, Mapping | list | tuple):
        for part in value.values() if isinstance(value, Mapping) else value:
            _require_known_units(part)


class Rates(NamedTuple):
    """Measured growth per cycle, in SI, and the tip that each was measured at."""

    rate: Any
    tip: Tip
    warnings: Sequence[str] = ()


class Data(Model):
    """Measurements that a law can be fitted to."""

    kind: ClassVar[str] = "data"

    def rates(self) -> Rates:
        raise NotImplementedError(f"{type(self).__name__} must define rates(self)")
