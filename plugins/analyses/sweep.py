"""A scenario over a grid of inputs."""

import itertools
import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

import fcgl
from fcgl_plugins.analyses import _runs

_MOST_ROWS = 100_000
_MOST_LINES = 12
_LEVELS = ("range", "amplitude", "max", "level", "scale")
_LOAD_UNIT = re.compile(r"[kMG]?(Pa|N)|[kp]si|bar|kgf|lbf|kip")


@fcgl.model(source="A full factorial grid")
class Sweep(fcgl.Analysis):
    """Runs a scenario at every combination of some inputs.

    Varying a load level gives an S–N curve; varying `law.probability` of `ishihara` as well gives
    P–S–N curves. A list may hold numbers, text or declarations, such as environments or laws.

    The result holds `rows`: one for each combination, the last key changing fastest. Each is a
    scenario's result, plus the `inputs` that it was given.
    """

    scenario: fcgl.Scenario = fcgl.parameter(doc="What to run.")
    vary: fcgl.Vary = fcgl.parameter(
        doc="A list for each path or `let`, as in { load.max = [80, 120] MPa }."
    )

    def validate(self) -> None:
        if not self.vary:
            hint = "name an input, as in vary = { load.max = [80, 120] MPa }"
            raise fcgl.ModelError("`vary` is empty", "vary", hint=hint)
        for key, values in self.vary.items():
            if isinstance(values, fcgl.Distribution):
                hint = "sample it with `monte_carlo`"
                raise fcgl.ModelError(f"`{key}` is a distribution, not a list", "vary", hint=hint)
            if isinstance(values, fcgl.Measure) and not np.ndim(values.si):
                hint = "write its values in [ ], or set a single one in the scenario"
                raise fcgl.ModelError(f"`{key}` is one number, not a list", "vary", hint=hint)
        if (count := math.prod(self._shape)) > _MOST_ROWS:
            message = f"a sweep can have at most {_MOST_ROWS:,} rows, but this has {count:,}"
            raise fcgl.ModelError(message, "vary", hint="use shorter lists, or `monte_carlo`")
        self.scenario.check(self.vary)
        # Every row must run, so an extreme value that a model refuses is a mistake in the file.
        first = {key: _alone(items[0]) for key, items in self._axes.items()}
        for key, items in self._axes.items():
            for item in (min(items), max(items)) if key in self._numbers else items[:_MOST_LINES]:
                self.scenario.check({**first, key: _alone(item)})

    @cached_property
    def _numbers(self) -> dict[str, fcgl.Measure]:
        return {key: v for key, v in self.vary.items() if isinstance(v, fcgl.Measure)}

    @cached_property
    def _shape(self) -> list[int]:
        lists = (v for v in self.vary.values() if not isinstance(v, fcgl.Distribution))
        return [len(v.si if isinstance(v, fcgl.Measure) else v) for v in lists]

    @cached_property
    def _axes(self) -> dict[str, Sequence[fcgl.Measure | fcgl.Option]]:
        return {
            key: [v._replace(si=si) for si in v.si] if isinstance(v, fcgl.Measure) else v
            for key, v in self.vary.items()
            if not isinstance(v, fcgl.Distribution)
        }

    def run(self, progress: Callable[[float], None]) -> fcgl.Findings:
        grid = itertools.product(*self._axes.values())
        rows = self.scenario.run_each([dict(zip(self._axes, at, strict=True)) for at in grid])
        warnings = [
            each.reworded(f"{each} (in {len(each.samples):,} of {len(rows):,} rows)")
            for each in fcgl.merge_warnings([row.warnings for row in rows])
            if each.samples is not None
        ]
        return fcgl.Findings(
            {"rows": rows}, [*warnings, *self._without_effect(rows)], self._plots(rows)
        )

    def _without_effect(self, rows: list[fcgl.Result]) -> Iterator[str]:
        outcomes = [[row.cycles, _runs.life(row, "time"), row.crack] for row in rows]
        grid = np.reshape(outcomes, (*self._shape, 3))
        for axis, (key, items) in enumerate(self._axes.items()):
            same = np.isclose(grid, grid.take([0], axis), rtol=1e-9, atol=0, equal_nan=True)
            if len(set(items)) > 1 and same[..., :2].all():
                yield fcgl.Caution(
                    f"`{key}` changes no life" + ", only the final crack size" * (not same.all()),
                    "vary",
                    code="no-effect",
                )

    def _plots(self, rows: list[fcgl.Result]) -> list[fcgl.Plot]:
        keys = [key for key, values in self._numbers.items() if len(values.si) > 1]
        if not keys:
            return []
        key = max(reversed(keys), key=lambda k: (self._is_level(k), len(self._axes[k])))
        periods = np.array([_runs.life(row, "time") / row.cycles for row in rows if row.cycles])
        periods = periods[np.isfinite(periods)]
        # At one frequency, the plot of time would only repeat that of cycles.
        time_differs = not len(periods) or not np.allclose(periods, periods[0], rtol=1e-3, atol=0)
        plots = (
            self._plot(rows, key, measure) for measure in ("cycles", "time")[: 1 + time_differs]
        )
        return [plot for plot in plots if plot.lines]

    def _is_level(self, key: str) -> bool:
        if "." in key:
            return key.startswith("load.") and key.rpartition(".")[2] in _LEVELS
        return bool(_LOAD_UNIT.match(self._numbers[key].unit))

    def _plot(self, rows: list[fcgl.Result], key: str, measure: str) -> fcgl.Plot:
        places = np.arange(len(rows)).reshape(self._shape)
        curves = np.moveaxis(places, list(self._axes).index(key), -1)
        others = [other for other in self._axes if other != key]
        count = math.prod(curves.shape[:-1])
        edge, lines = _runs.plot_edge(rows, measure), []
        for flat in np.linspace(0, count - 1, min(count, _MOST_LINES)).round().astype(int):
            at = np.unravel_index(flat, curves.shape[:-1])
            label = ", ".join(
                _label(other, self._axes[other][int(index)])
                for other, index in zip(others, at, strict=True)
            )
            own = [rows[place] for place in curves[at]]
            lines += _runs.life_lines(label, self._numbers[key], own, measure, edge)
        some = f" ({_MOST_LINES} of {count:,} lines)" * (count > _MOST_LINES)
        wide = _runs.spans_decades(self._numbers[key].si)
        if self._is_level(key):
            turned = [line._replace(x=line.y, y=line.x) for line in lines]
            return fcgl.Plot(f"S–N curve{some}", measure, key, turned, log_x=True, log_y=wide)
        return fcgl.Plot(f"Life against {key}{some}", key, measure, lines, log_x=wide, log_y=True)


def _alone(item: fcgl.Measure | fcgl.Option) -> fcgl.Measure | tuple[fcgl.Option, ...]:
    return (item,) if isinstance(item, fcgl.Option) else item


def _label(key: str, item: fcgl.Measure | fcgl.Option) -> str:
    return item.label if isinstance(item, fcgl.Option) else f"{key} = {item}"
