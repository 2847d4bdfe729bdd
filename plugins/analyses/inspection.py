"""How often to inspect, and the risk that is left."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import fcgl
from fcgl_plugins.analyses import _inspection_plots, _risk, _runs
from fcgl_plugins.analyses._other_cracks import OtherCracks
from fcgl_plugins.analyses._window import UNKNOWN, Moment, Window

_SCHEDULES = ("every_cycles", "every_time", "at_cycles", "at_time")
_LARGE_ERROR = 0.01
# An inspection method is commonly rated by the size that it finds nine times in ten.
_RELIABLE = 0.895
_LEANS_ON_INDEPENDENCE = 1e-4


@fcgl.model(
    source="Damage tolerance: the growth from a detectable to the critical size, over a factor",
    validity="the scenario's own crack and load history, with no scatter in growth",
    equation=[
        r"\text{interval} = \frac{N_\text{end} - N_\text{start}}{\text{safety_factor}}",
        r"\text{risk} = \prod_k \left(1 - \text{detection}(a_k)\right) \quad \text{over the "
        r"sizes } a_k \text{ at the inspections}",
    ],
)
class Inspection(fcgl.Analysis):
    """The inspection interval for a scenario, and with `detection` the risk under a schedule.

    | key | meaning |
    |---|---|
    | `status` | "found", "at_least", "undetectable", "arrest" or "not_reached" |
    | `interval` | `cycles` and `time` between inspections: `growth` over the safety factor |
    | `shortest_interval` | the least `interval` over initial sizes and starts in the load |
    | `growth` | `cycles` and `time` from `start` to the end of the life |
    | `start` | `cycles` and `time` at which the crack is detectable, initiated and growing |
    | `critical` | the smallest crack that some cycle of the load breaks |
    | `life` | the scenario's own result |
    | `risk` | the probability that every inspection of the schedule misses the crack |
    | `mean_risk`, `worst_risk` | the same over every offset of a periodic schedule |
    | `correlated_risk` | the probability that the best single inspection misses it |
    | `inspections` | how many fall between initiation and the end of the life |
    | `assumptions` | what the risks rest on |
    """

    scenario: fcgl.Scenario = fcgl.parameter(doc="The life to protect. Its end is the failure.")
    detectable: float = fcgl.parameter(
        "mm", above=0, doc="The smallest crack that is reliably found, measured as `crack` is."
    )
    safety_factor: float = fcgl.parameter(
        default=2.0, at_least=1, doc="What the growth period is divided by."
    )
    detection: fcgl.Function | None = fcgl.parameter(
        default=None,
        at_least=0,
        at_most=1,
        arguments={"a": "m"},
        doc="The chance that one inspection finds a crack; a number holds from `detectable` up.",
    )
    every_cycles: float | None = fcgl.parameter(
        default=None, above=0, doc="A periodic schedule. With no schedule, the interval is used."
    )
    every_time: float | None = fcgl.parameter(
        "s", default=None, above=0, doc="A periodic schedule in time."
    )
    at_cycles: np.ndarray | None = fcgl.parameter(
        default=None, at_least=0, doc="A schedule as a list, from the start of the scenario."
    )
    at_time: np.ndarray | None = fcgl.parameter(
        "s", default=None, at_least=0, doc="A schedule as a list of times."
    )

    def validate(self) -> None:
        given = [name for name in _SCHEDULES if getattr(self, name) is not None]
        if len(given) > 1:
            raise fcgl.ModelError("give one schedule only", *given)
        if given and self.detection is None:
            hint = "give the probability of detection, as in `detection = fn(a) => …`"
            raise fcgl.ModelError(f"`{given[0]}` needs `detection`", given[0], hint=hint)
        if given and given[0].startswith("at_"):
            moments = getattr(self, given[0])
            if not 0 < len(moments) <= _risk.MOST_INSPECTIONS:
                message = f"`{given[0]}` must hold from 1 to {_risk.MOST_INSPECTIONS:,} inspections"
                raise fcgl.ModelError(message, given[0])
            if np.any(np.diff(moments) <= 0):
                hint = "list each inspection once, in order, counted from the start of the scenario"
                raise fcgl.ModelError(f"`{given[0]}` must rise", given[0], hint=hint)
        if self.detection:
            _risk.chances_at(self.detection, np.array([self.detectable]))
        self.scenario.check({"until.cycles": fcgl.Measure(1.0)})
        if given and given[0].endswith("time"):
            try:
                self.scenario.check({"until.time": fcgl.Measure(1.0, "s")})
            except fcgl.Error:
                message = f"`{given[0]}` needs a load with a `frequency`"
                hint = "give the load one, or write the schedule in cycles"
                raise fcgl.ModelError(message, given[0], hint=hint) from None

    def run(self, progress: Callable[[float], None]) -> fcgl.Findings:
        window = Window(self.scenario, self.detectable)
        progress(0.2)
        interval = Moment(*(amount / self.safety_factor for amount in window.growth))
        status, warnings = self._status(window)
        others = OtherCracks(self.scenario, window, progress)
        warnings += [*self._cautions(window), *others.warnings(self.safety_factor)]
        warnings += _runs.passed_on(window.warnings, others.runs())
        shortest = Moment(*(amount / self.safety_factor for amount in others.shortest))
        values = {
            "status": status,
            "interval": interval.measures(),
            "shortest_interval": shortest.measures(),
            "growth": window.growth.measures(),
            "start": (window.start or UNKNOWN).measures(),
            "critical": fcgl.Measure(self._critical(window), "m"),
            "life": window.life,
        }
        found = fcgl.Findings(values, warnings)
        if self.detection is None:
            return found._replace(plots=[_inspection_plots.crack(window, window.measure)])
        return self._with_risk(found, window, interval, progress)

    def _status(self, window: Window) -> tuple[str, list[str]]:
        life = window.life
        size = _runs.size(life.crack)
        if window.failed and not any(amount > 0 for amount in window.growth):
            when = "before it can be detected" if window.start is None else "with no growth"
            return "undetectable", [
                fcgl.Caution(
                    f"the run ends ({life.status}) at a crack of {size}, {when}: "
                    "no interval is short enough",
                    "detectable",
                    code="undetectable",
                )
            ]
        if window.start is None:
            return "not_reached", [
                fcgl.Caution(
                    f"the run ends ({life.status}) at a crack of {size}, short of the detectable "
                    "size, so it gives no interval; start from a larger `crack`, or let it run "
                    "longer",
                    "detectable",
                    code="detectable-not-reached",
                )
            ]
        if life.status == "arrest":
            return "arrest", [
                fcgl.Caution(
                    f"the crack arrests at {size}, so the interval is infinite; that holds for "
                    "this crack and this load only, and a larger one of either may fail",
                    "scenario",
                    code="infinite-life",
                )
            ]
        if not window.is_critical:
            return "at_least", [
                fcgl.Caution(
                    f"the run ends ({life.status}) at a crack of {size}, before failure, so the "
                    "interval is a lower bound for this crack",
                    "scenario",
                    code="run-out",
                )
            ]
        return "found", []

    def _cautions(self, window: Window) -> Iterator[str]:
        if window.initial > self.detectable * (1 + 1e-9):
            yield fcgl.Caution(
                f"the crack starts at {_runs.size(window.initial)}, above the detectable size, so "
                "the growth is counted from there; a smaller `crack` would count the rest",
                "detectable",
                code="starts-detectable",
            )
        if window.arrival and window.arrival.cycles < window.initiated.cycles:
            yield fcgl.Caution(
                "the detectable size is reached during initiation, which is not counted as growth",
                "detectable",
                code="detectable-in-initiation",
            )
        if not window.is_one_crack:
            yield fcgl.Caution(
                "this law follows no single crack: the detectable size is met by the most "
                "likely longest one, as the result's `crack` measures it, and others come "
                "sooner or later",
                "scenario",
                code="no-single-crack",
            )
        runs = filter(None, (window.life, window.arrival))
        error = sum(run.error * run.cycles for run in runs)
        if error > _LARGE_ERROR * window.growth.cycles > 0:
            yield fcgl.Caution(
                "the growth is the difference of two much longer lives, so its numerical error "
                f"may be {error / window.growth.cycles:.0%}; start from a larger `crack`",
                "scenario",
                code="numerical-error",
            )

    def _critical(self, window: Window) -> float | None:
        """The run itself may grow far past that size while it waits for the next peak."""
        found = self.scenario.critical_size(window.life.curve) if window.is_one_crack else None
        return window.life.crack if found is None and window.is_critical else found

    def _chance(self, crack: Any) -> Any:
        """A plain number holds from the detectable size up; no method finds every size alike."""
        assert self.detection
        return self.detection(crack) * (bool(self.detection.uses) | (crack >= self.detectable))

    def _schedule(self, window: Window, interval: Moment) -> tuple[str, float | np.ndarray]:
        for name in _SCHEDULES:
            if (given := getattr(self, name)) is not None:
                return name.partition("_")[2], given
        period = getattr(interval, window.measure)
        return window.measure, period if 0 < period < math.inf else np.empty(0)

    def _with_risk(
        self,
        found: fcgl.Findings,
        window: Window,
        interval: Moment,
        progress: Callable[[float], None],
    ) -> fcgl.Findings:
        assert self.detection
        measure, schedule = self._schedule(window, interval)
        warnings = list(found.warnings)
        if (chance := float(self.detection(self.detectable))) < _RELIABLE:
            warnings.append(
                fcgl.Caution(
                    f"`detection` finds a crack of the detectable size only {chance:.0%} of the "
                    "time",
                    "detection",
                    code="weak-detection",
                )
            )
        if window.life.status == "arrest":
            warnings.append(
                fcgl.Caution(
                    "the risk is zero only because this crack never fails",
                    "scenario",
                    code="infinite-life",
                )
            )
            values = {**found.values, **_risk_values(0.0, 0.0, 0.0, 0.0, None)}
            return fcgl.Findings(values, warnings, [_inspection_plots.crack(window, measure)])
        inspector = _risk.Inspector(window, self._chance, measure)
        mean = worst = None
        if isinstance(schedule, np.ndarray):
            risk = inspector.at(schedule)
        else:
            risk = inspector.every(schedule)
            mean, worst = inspector.at_any_offset(schedule, progress)
            worst = max(worst, risk.total)
        if not len(risk.moments):
            warnings.append(
                fcgl.Caution(
                    "no inspection falls between initiation and the end of the run",
                    *_SCHEDULES,
                    code="no-inspection",
                )
            )
        if not window.is_critical:
            warnings.append(
                fcgl.Caution(
                    "the risk is that of a miss up to the end of the run, not to failure",
                    "scenario",
                    code="run-out",
                )
            )
        if risk.total < _LEANS_ON_INDEPENDENCE * risk.correlated:
            warnings.append(
                fcgl.Caution(
                    "so low a risk rests on independent misses; if what hides the crack once "
                    f"hides it every time, the risk is {risk.correlated:.2g}",
                    "detection",
                    code="independent-misses",
                )
            )
        risks = _risk_values(risk.total, mean, worst, risk.correlated, len(risk.moments))
        table = {
            measure: fcgl.Measure(risk.moments, _runs.UNITS[measure]),
            "crack": fcgl.Measure(risk.cracks, "m"),
            "detection": risk.chances,
            "missed": risk.missed,
        }
        plots = [
            _inspection_plots.crack(window, measure, risk),
            _inspection_plots.detection(window, self._chance),
            *_inspection_plots.risk_left(risk, measure),
        ]
        return fcgl.Findings({**found.values, **risks}, warnings, plots, {"schedule": table})


def _risk_values(
    risk: float, mean: float | None, worst: float | None, correlated: float, count: int | None
) -> dict[str, Any]:
    return {
        "inspections": count,
        "risk": risk,
        "mean_risk": mean,
        "worst_risk": worst,
        "correlated_risk": correlated,
        "assumptions": _risk.ASSUMPTIONS,
    }
