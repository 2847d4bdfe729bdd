"""The value of one input that gives a required life."""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

import fcgl
from fcgl_plugins.analyses import _runs, _scan

_MOST_DIPS = 5
_TOLERANCE = 1e-10
# A trial that lasts so many times the required life is safe, whatever is in doubt about its rate.
_AMPLE = 10.0
# With these warnings the part may fail long before the life that a trial gave.
_GRAVE = (
    "beyond-yield",
    "compressive-yield",
    "net-yield",
    "rests-on-retardation",
    "stress-corrosion-ignored",
    "unbounded-rate",
)


@fcgl.model(
    source="A scan of the range, Brent's method, and a finer scan of the safe side",
    validity="a life with no dip that is narrower than 2 % of the range",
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
        self.scenario.check({key: ends._replace(si=_scan.first_values(ends.si))})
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
        search.crossings(trials)
        progress(0.5)
        trials = sorted({*trials, *search.dips(ends.si)})
        if not (crossings := search.crossings(trials)):
            raise search.no_crossing(trials)
        is_safe_above = search.margin(trials[-1]) > 0 > search.margin(trials[0])
        value, beyond = crossings[-1 if is_safe_above else 0]
        result = search.results[value]
        values = {
            "value": ends._replace(si=value),
            "safe": "below" if value < beyond else "above",
            "life": result,
            "crossings": ends._replace(si=np.array([pair[0] for pair in crossings])),
        }
        turns = list(search.turns(trials, len(crossings)))
        warnings = [
            *search.jump(value, beyond),
            *turns,
            *search.warnings_of_runs(value, [pair[1] for pair in crossings], is_steady=not turns),
        ]
        return fcgl.Findings(values, warnings, [search.plot(value)])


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
        self._scan_warnings: list[str] = []
        self._scan_lives: list[float] = []
        self._untried: list[str] = []

    def _inputs(self, value: float) -> dict[str, fcgl.Measure]:
        return {self.key: fcgl.Measure(value, self.unit)}

    def scan(self, ends: np.ndarray) -> list[float]:
        trials: list[float] = _scan.first_values(ends).tolist()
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

    def crossings(self, trials: list[float]) -> list[tuple[float, float]]:
        pairs = itertools.pairwise(trials)
        return [self._narrow(*ends) for ends in pairs if math.prod(map(self.margin, ends)) < 0]

    def dips(self, ends: np.ndarray) -> list[float]:
        """Scans between the safe values, and gives more trial values where the life dips."""
        tried = np.array(sorted(self.results))
        is_safe = np.array([self.margin(value) > 0 for value in tried])
        runs = (each for each in self.results.values() if each.cycles)
        fine = _scan.fine_values(ends, is_slow=any(run.method != "integrate" for run in runs))
        after = np.searchsorted(tried, fine)
        fine = fine[is_safe[after - 1] & is_safe[after]]
        if not len(fine):
            return []
        pairs = zip(fine.tolist(), self._lives(fine).tolist(), strict=True)
        known = {value: life for value, life in pairs if not math.isnan(life)}
        known |= {value: self.life(value) for value in tried.tolist()}
        values = sorted(known)
        lives = np.array([known[value] for value in values])
        # A batch is less exact than a single run, so what it shows is only a reason for a trial.
        flips = np.flatnonzero(np.diff(lives < self.target))
        found = [values[at] for at in (*flips, *(flips + 1)) if values[at] not in self.results]
        for left, lowest, right in _scan.dips(lives)[:_MOST_DIPS]:
            found += [values[left], values[lowest], values[right]]
            if self.margin(values[lowest]) > 0:
                found.append(self._bottom(values[lowest - 1], values[lowest + 1]))
        return found

    def _lives(self, values: np.ndarray) -> np.ndarray:
        """As `life` gives them, in a batch where the models allow it. NaN where there is none."""
        try:
            found = self.scenario.lives({self.key: fcgl.Measure(values, self.unit)})
        except fcgl.Error as fault:
            self._untried.append(
                fcgl.Caution(
                    f"only {_scan.FIRST_VALUES} values of `{self.key}` were scanned, so a dip "
                    f"below the required life could be missed: {fault.diagnostics[0].message}",
                    "vary",
                    code="values-untried",
                )
            )
            return np.full(len(values), np.nan)
        self._scan_warnings = list(found.warnings)
        lives = found.cycles if self.measure == "cycles" else found.time
        self._scan_lives = lives.tolist()
        ran_out = np.isin(np.array(found.statuses)[found.status], _runs.RUN_OUTS)
        return np.where(ran_out & (lives >= self.target * (1 - _TOLERANCE)), np.inf, lives)

    def _bottom(self, low: float, high: float) -> float:
        from scipy.optimize import minimize_scalar

        options = {"xatol": 1e-3 * (high - low)}
        found = minimize_scalar(self.margin, bounds=(low, high), method="bounded", options=options)
        return float(found.x)

    def warnings_of_runs(
        self, value: float, beyond: list[float], *, is_steady: bool
    ) -> Iterator[str]:
        """Those that the answer rests on, of the safe runs and the ones just `beyond` them."""

        def counts(warning: str, life: float) -> bool:
            code = fcgl.Caution(warning).code
            is_ample = is_steady and life > _AMPLE * self.target
            # A slip in a law's units would show at `value` too.
            return code != "unlike-metals" and (code in _GRAVE or not is_ample)

        others = []
        used = (each for each in self.results if self.margin(each) > 0 or each in beyond)
        for each in sorted(used, key=lambda each: abs(each - value)):
            result = self.results[each]
            kept = [w for w in result.warnings if counts(w, _runs.life(result, self.measure))]
            others.append((f"at `{self.key}` = {fcgl.Measure(each, self.unit)}", kept))
        for warning in map(fcgl.Caution, self._scan_warnings):
            assert warning.samples is not None
            if count := sum(counts(warning, self._scan_lives[at]) for at in warning.samples):
                others.append((f"at {count:,} of the values scanned", [warning]))
        yield from self._untried
        yield from _runs.passed_on(self.results[value].warnings, others)

    def _narrow(self, low: float, high: float) -> tuple[float, float]:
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
        if any(abs(life / self.target - 1) > _scan.SAME_LIFE for life in lives):
            yield fcgl.Caution(
                f"no `{self.key}` gives just the required life: at `value` the life jumps "
                f"from {self._outcome(value)} to {self._outcome(beyond)}. `value` is on the "
                "safe side of the jump with no margin, so round it "
                f"{'down' if value < beyond else 'up'}",
                "vary",
                code="life-jumps",
            )

    def turns(self, trials: list[float], crossings: int) -> Iterator[str]:
        lives = np.array([self.life(value) for value in trials])
        rises = np.any(lives > np.minimum.accumulate(lives) * (1 + _scan.SAME_LIFE))
        falls = np.any(np.maximum.accumulate(lives) > lives * (1 + _scan.SAME_LIFE))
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
