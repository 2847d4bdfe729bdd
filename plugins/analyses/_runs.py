"""What the studies of a scenario share: lives in cycles or time, in words and in plots."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

import fcgl

# The studies count a limit of validity as a failure: such a crack is about to fail, so its life so
# far is a close bound on the safe side.
RUN_OUTS = tuple(status.value for status in fcgl.Status if status.category == "run_out")
UNITS = {"cycles": "", "time": "s"}

_TIMES = (("years", 365.25 * 86400), ("days", 86400.0), ("h", 3600.0))


def life(result: fcgl.Result, measure: str) -> float:
    """The cycles or the time; NaN for the time of a load with no frequency."""
    found = result.cycles if measure == "cycles" else result.time
    return math.nan if found is None else found


def has_failed(result: fcgl.Result) -> bool:
    return fcgl.Status(result.status).category in ("failure", "limit_of_validity")


def passed_on(own: Sequence[str], others: Iterable[tuple[str, Sequence[str]]]) -> Iterator[str]:
    """The warnings of the main run, and after each other run's name those that it adds."""
    names, warnings = zip(("", own), *others, strict=True)
    yield from own
    for warning in fcgl.merge_warnings(warnings):
        assert warning.samples is not None
        if first := warning.samples[0]:
            yield named(names[first], warning)


def named(run: str, warning: fcgl.Caution) -> fcgl.Caution:
    made = warning.reworded(f"{run}: {warning}")
    # Such runs are no part of the result, so their numbers would mean nothing.
    made.samples = made.examined = None
    return made


def size(crack: float) -> str:
    return f"{crack * 1e3:.4g} mm"


def in_words(amount: float, measure: str) -> str:
    if math.isinf(amount):
        return "infinite"
    if measure == "cycles":
        return f"{amount:,.0f} cycles" if 100 <= amount < 1e10 else f"{amount:.4g} cycles"
    name, seconds = next((unit for unit in _TIMES if amount >= 2 * unit[1]), ("s", 1.0))
    return f"{amount / seconds:,.5g} {name}"


def spans_decades(values: np.ndarray) -> bool:
    return bool(values.min() > 0 and values.max() >= 20 * values.min())


def life_lines(
    label: str, inputs: fcgl.Measure, results: Sequence[fcgl.Result], measure: str, edge: float
) -> list[fcgl.Line]:
    """Life against an input. Runs that did not fail stand apart, and arrests at `edge`."""
    order = np.argsort(inputs.si)
    lives = np.array([life(results[at], measure) for at in order])
    statuses = np.array([results[at].status for at in order])
    arrested, ran_out = statuses == "arrest", np.isin(statuses, RUN_OUTS)
    lives[arrested] = edge
    lines = []
    for name, chosen in (
        ("", ~arrested & ~ran_out),
        ("run-out, not failed", ran_out),
        ("arrest, never fails", arrested),
    ):
        if (shown := chosen & (lives > 0)).any():
            lines.append(
                fcgl.Line(
                    ": ".join(filter(None, (label, name))) or "failure",
                    inputs._replace(si=inputs.si[order][shown]),
                    fcgl.Measure(lives[shown], UNITS[measure]),
                    "points" if name or shown.sum() == 1 else "line",
                )
            )
    return lines


def plot_edge(results: Sequence[fcgl.Result], measure: str) -> float:
    """Where to draw an infinite life: a decade past the longest finite one, if there is one."""
    lives = (life(result, measure) for result in results)
    return 10 * max((amount for amount in lives if math.isfinite(amount)), default=0.0)
