"""The scatter of life that comes of scatter in the inputs."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any, Literal

import numpy as np

import fcgl
from fcgl_plugins.analyses import _draws, _runs
from fcgl_plugins.analyses._censored import Lifetimes

_PERCENTILES = {"p01": 0.01, "p10": 0.1, "p50": 0.5, "p90": 0.9, "p99": 0.99}
_CURVE_POINTS = 100


@fcgl.model(
    source="Kaplan–Meier estimate, Clopper–Pearson bounds, Gaussian copula, Spearman correlation",
    validity="probabilities well above 1/samples",
)
class MonteCarlo(fcgl.Analysis):
    """Runs a scenario on random inputs, for the distribution of its life.

    | key | meaning |
    |---|---|
    | `samples` | how many were drawn |
    | `statuses` | how many ended in each way |
    | `cycles` | `mean`, `std`, and the percentiles `p01`, `p10`, `p50`, `p90` and `p99` |
    | `time` | the same, or null if the load has no frequency |
    | `failure` | lists: `cycles`, the `probability` of failure by then, and its `lower` and `upper` confidence bounds; at `at_cycles`, or else at the percentiles |
    | `failure_in_time` | the same with `time`, if `at_time` is given |
    | `sensitivity` | for each key, its `rank_correlation` with life, and its `rank_regression`: the standardised coefficient, which leaves out the effect of the inputs that it is correlated with |

    The tables `samples`, `failure_curve` and `failure_curve_in_time` hold the bulk data.

    | status | counts as |
    |---|---|
    | `arrest` | an infinite life |
    | `cycle_limit`, `time_limit`, `load_end` | a run-out: the life is longer, by an unknown amount |
    | `out_of_bounds` | nothing: a model refused the inputs, so their distribution is cut off there |
    | any other | a failure; for `geometry_limit` that errs on the safe side |

    A figure that run-outs hide is null. The confidence bounds cover the error of sampling alone,
    and take no credit for a Latin hypercube.
    """  # noqa: E501

    scenario: fcgl.Scenario = fcgl.parameter(doc="What to run.")
    vary: fcgl.Vary = fcgl.parameter(
        doc="A distribution for each path or `let`, as in { crack = lognormal(1 mm, 0.5) }."
    )
    samples: int = fcgl.parameter(
        default=1000, at_least=1, at_most=10_000_000, doc="How many lives to work out."
    )
    seed: int = fcgl.parameter(
        default=0, at_least=0, doc="A seed gives the same result with any number of workers."
    )
    sampling: Literal["random", "latin_hypercube"] = fcgl.parameter(
        default="random",
        doc='"latin_hypercube" puts one sample in each equally likely slice of every input.',
    )
    correlation: fcgl.Vary | None = fcgl.parameter(
        default=None,
        doc="Pairs of keys of `vary`, as in { law.C = { law.m = -0.9 } }; any other pair has 0. "
        "It holds between normal inputs and the logarithms of lognormal ones, and in general "
        "between normal scores.",
    )
    at_cycles: float | np.ndarray | None = fcgl.parameter(
        default=None, at_least=0, doc="Where to give the probability of failure."
    )
    at_time: float | np.ndarray | None = fcgl.parameter(
        "s", default=None, at_least=0, doc="The same, in time."
    )
    confidence: float = fcgl.parameter(
        default=0.95, above=0, below=1, doc="The two-sided level of the confidence bounds."
    )

    def validate(self) -> None:
        hint = "write it like vary = { crack = lognormal(1 mm, 0.5) }"
        if not self.vary:
            raise fcgl.ModelError("`vary` is empty", "vary", hint=hint)
        for key in self.vary:
            if key not in self._distributions:
                hint += ", or try a list with `sweep`"
                raise fcgl.ModelError(f"`{key}` must be a distribution", "vary", hint=hint)
        self.scenario.check(self.vary)
        self._correlations()

    @cached_property
    def _distributions(self) -> dict[str, fcgl.Distribution]:
        return {key: v for key, v in self.vary.items() if isinstance(v, fcgl.Distribution)}

    def _correlations(self) -> np.ndarray:
        return _draws.correlation_matrix(list(self.vary), self.correlation or {})

    def _draw(self, check_progress: Callable[[], None]) -> dict[str, fcgl.Measure]:
        stratified = self.sampling == "latin_hypercube"
        shares = _draws.shares(
            self._correlations(), self.samples, self.seed, check_progress, stratified=stratified
        )
        return {
            key: fcgl.Measure(distribution.quantile(row), distribution.unit)
            for (key, distribution), row in zip(self._distributions.items(), shares, strict=True)
        }

    def run(self, progress: Callable[[float], None]) -> fcgl.Findings:
        inputs = self._draw(lambda: progress(0.0))
        lives = self.scenario.lives(inputs)
        counts = np.bincount(lives.status, minlength=len(lives.statuses)).tolist()
        statuses = {name: n for name, n in zip(lives.statuses, counts, strict=True) if n}
        kept = ~np.isnan(lives.cycles)
        if not kept.any():
            message = "; ".join(["every sample is out of bounds", *lives.warnings[:1]])
            raise fcgl.ModelError(message, hint="move or narrow the distributions in `vary`")
        ran_out = np.isin(lives.statuses, _runs.RUN_OUTS)[lives.status[kept]]
        found = {"cycles": Lifetimes(lives.cycles[kept], ran_out)}
        if not np.isnan(time := lives.time[kept]).any():
            found["time"] = Lifetimes(time, ran_out)
        elif self.at_time is not None:
            hint = "give the load a `frequency`, or use `at_cycles`"
            raise fcgl.ModelError("`at_time` needs a load with a frequency", hint=hint)
        # Under a load that only stands, no cycle is counted and the life is a time.
        counted = found["cycles"].lives.any()
        main = found["cycles"] if counted else found.get("time", found["cycles"])
        values: dict[str, Any] = {"samples": self.samples, "statuses": statuses}
        values |= {"cycles": None, "time": None}
        warnings = list(_status_warnings(statuses, self.samples, main))
        tables, plots = {"samples": _sample_table(inputs, lives)}, []
        for measure, lifetimes in found.items():
            summary = _summary(lifetimes)
            values[measure] = {name: _with_unit(v, measure) for name, v in summary.items()}
            warnings += _summary_warnings(summary, lifetimes, measure)
            suffix = "_in_time" * (measure == "time")
            asked = self.at_cycles if measure == "cycles" else self.at_time
            if asked is not None or measure == "cycles":
                at = _default_lives(summary, lifetimes) if asked is None else np.atleast_1d(asked)
                table = values[f"failure{suffix}"] = self._failure(lifetimes, at, measure)
                if np.isnan(table["probability"]).any():
                    last = _runs.in_words(lifetimes.lives[-1], measure)
                    warnings.append(
                        fcgl.Caution(
                            f"past the last run-out, at {last}, the probability is unknown",
                            "at_cycles",
                            "at_time",
                            code="run-out",
                        )
                    )
            if len(at := _curve_points(lifetimes)):
                curve = tables[f"failure_curve{suffix}"] = self._failure(lifetimes, at, measure)
                plots.append(self._plot(curve, measure))
        values["sensitivity"] = _sensitivity({k: m.si[kept] for k, m in inputs.items()}, main)
        return fcgl.Findings(values, [*warnings, *lives.warnings], plots, tables)

    def _failure(self, lifetimes: Lifetimes, at: np.ndarray, measure: str) -> dict[str, Any]:
        return {measure: _with_unit(at, measure), **lifetimes.probability(at, self.confidence)}

    def _plot(self, curve: Mapping[str, Any], measure: str) -> fcgl.Plot:
        at = curve[measure] if measure == "time" else fcgl.Measure(curve[measure])
        level = f"{100 * self.confidence:g} %"
        lines = [
            fcgl.Line("estimate", at, fcgl.Measure(curve["probability"])),
            fcgl.Line(f"upper bound, {level}", at, fcgl.Measure(curve["upper"]), "dashed"),
            fcgl.Line(f"lower bound, {level}", at, fcgl.Measure(curve["lower"]), "dashed"),
        ]
        title = f"Probability of failure against {measure}"
        return fcgl.Plot(title, measure, "probability", lines, log_x=True, log_y=True)


def _with_unit(amount: Any, measure: str) -> Any:
    return fcgl.Measure(amount, "s") if measure == "time" else amount


def _summary(lifetimes: Lifetimes) -> dict[str, float | None]:
    mean, std = lifetimes.mean_and_std()
    return {"mean": mean, "std": std} | {k: lifetimes.quantile(p) for k, p in _PERCENTILES.items()}


def _default_lives(summary: Mapping[str, float | None], lifetimes: Lifetimes) -> np.ndarray:
    """The percentiles that are finite, and the longest run if some are not."""
    known = [life for name in _PERCENTILES if (life := summary[name]) is not None]
    finite = [life for life in known if math.isfinite(life)]
    return np.unique(
        [*finite, *lifetimes.lives[-1:]] if len(finite) < len(_PERCENTILES) else finite
    )


def _curve_points(lifetimes: Lifetimes) -> np.ndarray:
    """Failures, closely spaced among the earliest, and the end of the longest run."""
    failures = lifetimes.failures
    if not len(failures):
        return failures
    spaced = [space(1, len(failures), _CURVE_POINTS) for space in (np.geomspace, np.linspace)]
    points = np.unique([*failures[np.concatenate(spaced).astype(int) - 1], lifetimes.lives[-1]])
    return points[points > 0]


def _sample_table(inputs: Mapping[str, fcgl.Measure], lives: fcgl.Lives) -> dict[str, Any]:
    outputs = {
        "status": np.array(lives.statuses, dtype=object)[lives.status],
        "cycles": lives.cycles,
        "time": fcgl.Measure(lives.time, "s"),
    }
    return {**inputs, **{"final " * (key in inputs) + key: v for key, v in outputs.items()}}


def _sensitivity(inputs: Mapping[str, np.ndarray], lifetimes: Lifetimes) -> dict[str, Any]:
    found: dict[str, Any] = {k: {"rank_correlation": None, "rank_regression": None} for k in inputs}
    varied = [key for key, values in inputs.items() if np.ptp(values)]
    if not (varied and _has_scatter(lifetimes)):
        return found
    matrix = np.corrcoef([*(_draws.ranks(inputs[key]) for key in varied), lifetimes.grades()])
    among, with_life = matrix[:-1, :-1], matrix[-1, :-1]
    separable = lifetimes.count > len(varied) + 1 and np.linalg.eigvalsh(among)[0] > 1e-9
    direct = np.linalg.solve(among, with_life).tolist() if separable else [None] * len(varied)
    for key, total, own in zip(varied, with_life.tolist(), direct, strict=True):
        found[key] = {"rank_correlation": total, "rank_regression": own}
    return found


def _has_scatter(lifetimes: Lifetimes) -> bool:
    """Lives that differ by numerical error alone have ranks that mean nothing."""
    failures = lifetimes.failures
    if len(failures) < lifetimes.count:
        return max(lifetimes.arrests, lifetimes.run_outs) < lifetimes.count
    return bool(failures[-1] > failures[0] * (1 + 1e-7))


def _status_warnings(statuses: Mapping[str, int], samples: int, main: Lifetimes) -> Iterator[str]:
    def some(count: int) -> str:
        return f"{count:,} of {samples:,} samples"

    if count := statuses.get("out_of_bounds"):
        yield fcgl.Caution(
            f"{some(count)} are out of bounds and left out of every figure; if they are the "
            "severe cases, the figures are unsafe",
            "vary",
            code="out-of-bounds",
        )
    limits = (status for status in fcgl.Status if status.category == "limit_of_validity")
    if count := sum(statuses.get(status, 0) for status in limits):
        yield fcgl.Caution(
            f"{some(count)} left the range of the K solution, and count as failures there",
            "scenario",
            code="geometry-limit",
        )
    if count := int(np.count_nonzero(main.failures == 0)):
        yield fcgl.Caution(f"{some(count)} fail at once", "vary", code="fails-at-once")
    if main.count < 100:
        yield fcgl.Caution(
            "with fewer than 100 samples, p01 and p99 are only the shortest and longest lives",
            "samples",
            code="few-samples",
        )
    elif len(main.failures) == main.count and not _has_scatter(main):
        yield fcgl.Caution("every sample has the same life", "vary", code="no-effect")


def _summary_warnings(
    summary: Mapping[str, float | None], lifetimes: Lifetimes, measure: str
) -> Iterator[str]:
    """The same words for cycles and for time become one warning."""
    of_all = f"of {lifetimes.count:,} samples"
    if lifetimes.arrests:
        infinite = ", ".join(name for name, value in summary.items() if value == math.inf)
        some = f"{lifetimes.arrests:,} {of_all}"
        yield fcgl.Caution(
            f"{some} arrest and never fail, so these are infinite: {infinite}",
            "scenario",
            code="infinite-life",
        )
    if lifetimes.run_outs:
        unknown = ", ".join(name for name, value in summary.items() if value is None)
        hidden = f", so these are unknown: {unknown}; a longer run would show them"
        yield fcgl.Caution(
            f"{lifetimes.run_outs:,} {of_all} ran out unbroken" + hidden * bool(unknown),
            "scenario",
            code="run-out",
        )
    if lifetimes.is_weighted:
        yield fcgl.Caution(
            f"some samples ran out before others failed, so the figures in {measure} are "
            "Kaplan–Meier estimates, which hold only if where a run is cut off says nothing "
            "about its life",
            "scenario",
            code="censored-estimate",
        )
