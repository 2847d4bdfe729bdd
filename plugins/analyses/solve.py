"""The value of one input that gives a required life."""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

import fcgl
from fcgl_plugins.analyses import _runs

_SCAN = 17
_TOLERANCE = 1e-10
# Lives that differ by less may do so through numerical error alone.
_SAME_LIFE = 0.01


@fcgl.model(
    source="A scan of the range, then Brent's method",
    validity=f"a life that crosses the target at most once between neighbours of {_SCAN} trial "
    "values across the range",
    equation=r"N(\text{value}) = \text{cycles}, \quad \text{or} \quad "
    r"t(\text{value}) = \text{time}",
)
class Solve(fcgl.Analysis):
    """Finds the value of one input, such as a stress or an initial flaw, for a required life.

    | key | meaning |
    |---|---|
    | `value` | the limit of the input, at which the life is at least the required one |
    | `safe` | "below" or "above": the side of `value` on which the life is long enough |
    | `life` | the scenario's result at `value` |
    | `crossings` | every value found at which the life passes the required one |

    Where the life jumps past the required one, as at a threshold, `value` is on the safe side of
    the jump. Of several crossings it is the first that is met from a safe end of the range, or
    the lowest if both ends are alike. Either case gives a warning.
    """

    scenario: fcgl.Scenario = fcgl.parameter(doc="What to run.")
    vary: fcgl.Vary = fcgl.parameter(
        doc="One path or `let` and the range to search, as in { load.max = [10, 500] MPa }."
    )
    cycles: float | None = fcgl.parameter(default=None, above=0, doc="The required life.")
    time: float | None = fcgl.parameter(
        "s", default=None, above=0, doc="The required life, in place of `cycles`."
    )

    def validate(self) -> None:
        if (self.cycles is None) == (self.time is None):
            message = "give the required life as either `cycles` or `time`"
            raise fcgl.ModelError(message, "cycles", "time")
        key, ends = self._range()
        self.scenario.check({key: ends._replace(si=_trials(ends.si))})
        for end in ends.si:
            self.scenario.check({key: ends._replace(si=end)})

    def _range(self) -> tuple[str, fcgl.Measure]:
        hint = "write it like vary = { load.max = [10, 500] MPa }"
        if len(self.vary) != 1:
            message = f"`vary` must hold one key, but it holds {len(self.vary)}"
            raise fcgl.ModelError(message, "vary", hint=f"{hint}; a `let` can move several fields")
        [(key, ends)] = self.vary.items()
        if not isinstance(ends, fcgl.Measure) or np.shape(ends.si) != (2,):
            raise fcgl.ModelError(f"`{key}` must be two numbers, [low, high]", "vary", hint=hint)
        if not ends.si[0] < ends.si[1]:
            raise fcgl.ModelError(f"the low end of `{key}` must be below its high end", "vary")
        return key, ends

    def run(self, progress: Callable[[float], None]) -> fcgl.Findings:
        key, ends = self._range()
        measure, target = ("cycles", self.cycles) if self.cycles else ("time", self.time)
        assert target is not None
        search = _Search(self.scenario, key, ends.unit, measure, target)
        trials = search.scan(ends.si)
        safe = [search.margin(value) > 0 for value in trials]
        gaps = [at for at in range(_SCAN - 1) if safe[at] != safe[at + 1]]
        if not gaps:
            raise search.no_crossing(trials)
        crossings = [search.narrow(trials[at], trials[at + 1]) for at in gaps]
        value, beyond = crossings[-1 if safe[-1] and not safe[0] else 0]
        result = search.results[value]
        values = {
            "value": ends._replace(si=value),
            "safe": "below" if value < beyond else "above",
            "life": result,
            "crossings": ends._replace(si=np.array([pair[0] for pair in crossings])),
        }
        merged = fcgl.merge_warnings([run.warnings for run in (result, *search.results.values())])
        elsewhere = (each for each in merged if each.samples is not None and each.samples[0])
        warnings = [
            *search.jump(value, beyond),
            *search.turns(trials, len(crossings)),
            *result.warnings,
            *map(_at_another_value, elsewhere),
        ]
        return fcgl.Findings(values, warnings, [search.plot(value)])


def _at_another_value(warning: fcgl.Caution) -> fcgl.Caution:
    made = warning.reworded(f"at another trial value: {warning}")
    # The trials are no part of the result, so their numbers would mean nothing.
    made.samples = made.examined = None
    return made


def _trials(ends: np.ndarray) -> np.ndarray:
    space = np.geomspace if _runs.spans_decades(ends) else np.linspace
    return np.asarray(space(ends[0], ends[1], _SCAN))


class _Search:
    """The runs made so far, by the value of the input."""

    def __init__(
        self, scenario: fcgl.Scenario, key: str, unit: str, measure: str, target: float
    ) -> None:
        self.scenario = scenario
        self.key = key
        self.unit = unit
        self.measure = measure
        self.target = target
        self.results: dict[float, fcgl.Result] = {}

    def _inputs(self, value: float) -> dict[str, fcgl.Measure]:
        return {self.key: fcgl.Measure(value, self.unit)}

    def scan(self, ends: np.ndarray) -> list[float]:
        trials: list[float] = _trials(ends).tolist()
        results = self.scenario.run_each([self._inputs(value) for value in trials])
        self.results.update(zip(trials, results, strict=True))
        return trials

    def life(self, value: float) -> float:
        """Infinite for a run-out, which must have outlasted the target."""
        if value not in self.results:
            self.results[value] = self.scenario.run(self._inputs(value))
        result = self.results[value]
        life = _runs.life(result, self.measure)
        if math.isnan(life):
            hint = "give the load a `frequency`, or ask for `cycles`"
            raise fcgl.ModelError("the load has no frequency, so a life has no time", hint=hint)
        if result.status not in _runs.RUN_OUTS:
            return life
        if life < self.target * (1 - _TOLERANCE):
            raise fcgl.ModelError(
                f"a run stopped unbroken after {self._words(life)}, short of the required "
                f"{self._words(self.target)}, because {result.reason}",
                hint="let the scenario run for at least the required life",
            )
        return math.inf

    def margin(self, value: float) -> float:
        """Above zero where the life is enough, and bounded even for a life of zero or infinity."""
        life = self.life(value)
        margin = 1 - 2 * self.target / (life + self.target)
        return max(margin, 1e-16) if life >= self.target else min(margin, -1e-16)

    def narrow(self, low: float, high: float) -> tuple[float, float]:
        """The values next to a crossing: the safe one, then the other."""
        from scipy.optimize import brentq

        xtol = _TOLERANCE * (high - low)
        root = brentq(self.margin, low, high, xtol=xtol, rtol=_TOLERANCE, maxiter=500)
        nearest = sorted(self.results, key=lambda value: abs(value - root))
        safe = next(value for value in nearest if self.margin(value) > 0)
        return safe, next(value for value in nearest if self.margin(value) < 0)

    def _words(self, life: float) -> str:
        return _runs.in_words(life, self.measure)

    def _outcome(self, value: float) -> str:
        result = self.results[value]
        life = self._words(_runs.life(result, self.measure))
        return "over " * (result.status in _runs.RUN_OUTS) + f"{life} ({result.status})"

    def no_crossing(self, trials: list[float]) -> fcgl.ModelError:
        enough = self.margin(trials[0]) > 0
        first, last = self.life(trials[0]), self.life(trials[-1])
        end = "low" if (first < last) == enough else "high"
        return fcgl.ModelError(
            f"the life is {'longer' if enough else 'shorter'} than the required "
            f"{self._words(self.target)} all over the range of `{self.key}`: it is "
            f"{self._outcome(trials[0])} at the low end and {self._outcome(trials[-1])} at the "
            "high end",
            hint="widen the range" + f" at its {end} end" * (first != last),
        )

    def jump(self, value: float, beyond: float) -> Iterator[str]:
        lives = [self.life(beyond)]
        if self.results[value].status not in _runs.RUN_OUTS:
            lives.append(self.life(value))
        if any(abs(life / self.target - 1) > _SAME_LIFE for life in lives):
            yield fcgl.Caution(
                f"no `{self.key}` gives just the required life: at `value` the life jumps "
                f"from {self._outcome(value)} to {self._outcome(beyond)}. `value` is on the "
                "safe side of the jump with no margin, so round it "
                f"{'down' if value < beyond else 'up'}",
                "vary",
                code="life-jumps",
            )

    def turns(self, trials: list[float], crossings: int) -> Iterator[str]:
        pairs = list(itertools.pairwise(map(self.life, trials)))
        rises = any(second > first * (1 + _SAME_LIFE) for first, second in pairs)
        falls = any(first > second * (1 + _SAME_LIFE) for first, second in pairs)
        if crossings > 1:
            yield fcgl.Caution(
                f"the life passes the required one {crossings} times over the range of "
                f"`{self.key}`, so the safe side of `value` ends at the next of `crossings`, "
                "if any",
                "vary",
                code="several-crossings",
            )
        elif rises and falls:
            yield fcgl.Caution(
                f"the life both rises and falls over the range of `{self.key}`, so a narrow "
                "dip below the required life could be missed; a `sweep` shows its shape",
                "vary",
                code="not-monotonic",
            )

    def plot(self, value: float) -> fcgl.Plot:
        inputs = fcgl.Measure(np.array(list(self.results)), self.unit)
        results, unit = list(self.results.values()), _runs.UNITS[self.measure]
        edge = max(_runs.plot_edge(results, self.measure), 10 * self.target)
        ends = inputs._replace(si=np.array([inputs.si.min(), inputs.si.max()]))
        found = inputs._replace(si=np.array([value]))
        lines = [
            *_runs.life_lines("", inputs, results, self.measure, edge),
            fcgl.Line("required", ends, fcgl.Measure(np.full(2, self.target), unit), "dashed"),
            fcgl.Line("value", found, fcgl.Measure(np.full(1, self.target), unit), "points"),
        ]
        wide = _runs.spans_decades(ends.si)
        return fcgl.Plot(f"Life against {self.key}", self.key, self.measure, lines, wide, True)
