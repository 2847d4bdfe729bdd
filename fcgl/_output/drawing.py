"""Draws a `Plot` with matplotlib, in a file's own units."""

import contextlib
import io
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from fcgl._base.diagnostics import printable
from fcgl._base.quiet import ignoring_warnings
from fcgl._binding.display import Units
from fcgl._plugin.analysis import Plot
from fcgl._plugin.model import Measure
from fcgl._units import Unit, UnitError, parse_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLES: dict[str, dict[str, Any]] = {
    "line": {},
    "dashed": {"linestyle": "--"},
    "points": {"linestyle": "", "marker": "o", "markersize": 3.5, "alpha": 0.8},
}
_MOST_LABELS = 14
_LONGEST_LABEL = 70
_MOST_VECTOR_POINTS = 3_000
# matplotlib overflows in placing the ticks of an axis that goes much further.
_LARGEST = 1e100


def draw(plot: Plot, units: Units, axes: "Axes | None" = None, label: str = "") -> "Axes":
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.figure(layout="constrained").add_subplot()
    if not hasattr(axes, "get_xlabel"):
        raise TypeError('the first argument is matplotlib axes; name a plot with which="rate"')
    x_unit = _unit([line.x for line in plot.lines], units, axes.get_xlabel())
    y_unit = _unit([line.y for line in plot.lines], units, axes.get_ylabel())
    is_labelled = False
    for line in plot.lines:
        name = ": ".join(filter(None, (label, line.label)))
        x, y = _values(line.x, x_unit, plot.log_x), _values(line.y, y_unit, plot.log_y)
        style = _STYLES["points" if len(x) == 1 else line.style]
        dense = line.style == "points" and len(x) > _MOST_VECTOR_POINTS
        axes.plot(x, y, label=_literal(name), rasterized=dense, **style)
        is_labelled |= bool(name)
    for is_log, set_scale, low_high in (
        (plot.log_x, axes.set_xscale, axes.dataLim.intervalx),
        (plot.log_y, axes.set_yscale, axes.dataLim.intervaly),
    ):
        if is_log and low_high[1] > 0:
            set_scale("log")
    _plain_ticks(axes)
    axes.set_xlabel(_literal(_with_unit(plot.x_label, x_unit)))
    axes.set_ylabel(_literal(_with_unit(plot.y_label, y_unit)))
    axes.grid(visible=True, which="both", alpha=0.25)
    if is_labelled:
        shown = [line for line in axes.get_lines() if not str(line.get_label()).startswith("_")]
        axes.legend(handles=shown[:_MOST_LABELS], fontsize="small")
    return axes


def picture(plot: Plot, units: Units, kind: Literal["svg", "png"], title: str = "") -> bytes:
    from matplotlib.figure import Figure

    figure, content = Figure(figsize=(5.6, 3.8), layout="constrained"), io.BytesIO()
    # A letter that the font lacks is drawn as a box, which needs no message as well.
    with ignoring_warnings(UserWarning), np.errstate(all="ignore"):
        draw(plot, units, figure.add_subplot()).set_title(_literal(title), fontsize="medium")
        figure.savefig(content, format=kind, dpi=160)
    return content.getvalue()


def _unit(measures: Sequence[Measure], units: Units, axis_label: str) -> Unit:
    """What is already on the axes keeps its unit."""
    values = np.abs(np.concatenate([[0.0], *(np.ravel(each.si) for each in measures)]))
    largest = float(np.max(values[np.isfinite(values)]))
    own = units.of(Measure(largest, measures[0].unit if measures else ""))
    in_use = re.search(r"\[(.+)\]$", axis_label)
    with contextlib.suppress(UnitError):
        if in_use and parse_unit(in_use[1]).dimension == own.dimension:
            return parse_unit(in_use[1])
    return own


def _values(measure: Measure, unit: Unit, is_log: bool) -> np.ndarray:
    values = unit.from_si(np.atleast_1d(np.asarray(measure.si, dtype=float)))
    least = 1 / _LARGEST if is_log else -_LARGEST
    return np.where((least < values) & (values < _LARGEST), values, np.nan)


def _plain_ticks(axes: "Axes") -> None:
    """A log axis of less than two decades reads better as 10, 20, 50 than as powers of ten."""
    from matplotlib import ticker

    for axis in (axes.xaxis, axes.yaxis):
        low, high = axis.get_view_interval()
        if axis.get_scale() == "log" and 0 < low < high < 100 * low:
            wide = high > 8 * low
            axis.set_major_locator(
                ticker.LogLocator(subs=(1, 2, 5)) if wide else ticker.MaxNLocator(5)
            )
            axis.set_major_formatter(lambda value, _: re.sub(r"e\+?(-?)0?", r"e\1", f"{value:g}"))
            axis.set_minor_formatter(ticker.NullFormatter())


def _with_unit(label: str, unit: Unit) -> str:
    text = re.sub(r"\*(\w+)\^0\.5$", r"√\1", unit.text)
    return f"{label} [{text}]" if text else label


def _literal(text: str) -> str:
    """matplotlib reads `$…$` as mathematics, and hides a label that begins with `_`."""
    text = printable(text if len(text) <= _LONGEST_LABEL else f"{text[:_LONGEST_LABEL]}…")
    return (f" {text}" if text.startswith("_") else text).replace("$", r"\$")
