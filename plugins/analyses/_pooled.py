"""Finds a condition of the tests on which the residuals of a fit depend.

For each group of points that share a condition, it asks how far the group would move if it had a
factor of its own. That is compared with what the scatter of the points and of specimens explains.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import fcgl
from fcgl_plugins.analyses._rate_points import RatePoints

# The chance that scatter alone gives a warning for one condition.
_FALSE_ALARM = 0.01
# The standard deviation of ln(rate) between like specimens is taken to lie within these.
_SPECIMEN_SCATTER = 0.1, 0.25
_MANY_SETS = 5
_NOTABLE = math.log(1.2)
_FEWEST_POINTS = 3


class _Condition(NamedTuple):
    """Points are alike if their `values` are within `width`. `form` writes one of `shown`."""

    plural: str
    form: str
    shown: np.ndarray
    values: np.ndarray
    width: float
    remedy: str
    may_be_specimens: bool = False
    least_scatter: float = _SPECIMEN_SCATTER[0]


class _Difference(NamedTuple):
    """`excess` is above one if scatter does not explain it. `shifts` are in ln(rate), by point."""

    excess: float
    condition: _Condition
    groups: np.ndarray
    shifts: np.ndarray


def pooled_conditions(
    points: RatePoints, residuals: np.ndarray, slopes: np.ndarray
) -> Iterator[str]:
    """A warning for the condition that matters most, since the others often go with it."""
    used = ~np.isnan(residuals)
    conditions = list(_conditions(points, used))
    found = (_difference(each, residuals[used], slopes[used]) for each in conditions)
    # Where two conditions make the same groups, the first is named.
    worst = max(filter(None, found), key=lambda each: round(each.excess, 6), default=None)
    if worst is None or worst.excess <= 1 or abs(worst.shifts).max() < _NOTABLE:
        return
    means = np.bincount(worst.groups, worst.shifts) / np.bincount(worst.groups)
    fast, slow = (worst.groups == group for group in (means.argmax(), means.argmin()))
    yield fcgl.Caution(
        f"the fit pools {worst.condition.plural} whose rates differ by more than their scatter: "
        f"lives may be {math.exp(worst.shifts[fast].max()):.3g} times too long for "
        f"{_label(fast, slow, conditions)}, and {math.exp(-worst.shifts[slow].min()):.3g} times "
        f"too short for {_label(slow, fast, conditions)}; {worst.condition.remedy}",
        "data",
        code="pooled-conditions",
    )


def _conditions(points: RatePoints, used: np.ndarray) -> Iterator[_Condition]:
    alone = "fit only the data that match the service"
    term = f"{alone}, or free a term for it"
    R, f, T, sets = (v[used] for v in (points.R, points.frequency, points.temperature, points.set))
    yield _Condition("stress ratios", "R = {}", R, R, 0.04, f"{term}, such as `gamma` of `walker`")
    yield _Condition("frequencies", "{} Hz", f, np.log(f), math.log(1.5), term)
    yield _Condition("temperatures", "{} °C", T - 273.15, T, 15.0, term)
    yield _Condition("data sets", "set {}", sets, sets, 0.5, f"{alone}, such as one medium", True)
    if any(points.series[used]):
        tests = zip(sets, points.series[used], strict=True)
        names = np.array([f"{name} of set {at}" if name else f"set {at}" for at, name in tests])
        numbers = np.unique(names, return_inverse=True)[1].astype(float)
        # One file often holds like specimens, so these are allowed the widest scatter.
        yield _Condition("tests", "{}", names, numbers, 0.5, alone, True, _SPECIMEN_SCATTER[1])


def _groups(condition: _Condition) -> np.ndarray:
    """The group of each point, from 0. Those that do not give the condition form one."""
    values = np.nan_to_num(condition.values, nan=np.inf, posinf=np.inf)
    firsts: list[float] = []
    for value in np.unique(values):
        if not firsts or value > firsts[-1] + condition.width:
            firsts.append(value)
    groups = np.searchsorted(firsts, values, side="right") - 1
    if len(values) < _FEWEST_POINTS * len(firsts):
        # Where nearly every point has its own value, as under a constant Kmax, halves are compared.
        groups = groups >= len(firsts) // 2
    return np.asarray(groups, dtype=int)


def _difference(
    condition: _Condition, residuals: np.ndarray, slopes: np.ndarray
) -> _Difference | None:
    groups = _groups(condition)
    counts = np.bincount(groups)
    if np.count_nonzero(counts) < 2:
        return None

    def centred(values: np.ndarray) -> np.ndarray:
        return np.asarray(values - (np.bincount(groups, values) / counts)[groups])

    # The scatter is what remains when each group has its own factor and the law is fitted again.
    fitted = _basis(slopes / np.maximum(np.linalg.norm(slopes, axis=0), 1e-300))
    within = _basis(np.array([centred(column) for column in fitted.T]).reshape(-1, len(groups)).T)
    scatter = centred(residuals) - within @ (within.T @ centred(residuals))
    freedom = len(groups) - len(counts) - within.shape[1]
    if freedom < 1:
        return None
    variance = scatter @ scatter / freedom * _dependence(scatter, groups)
    # What the free parameters can take up of a group's factor tells nothing about it.
    taken = sum(np.bincount(groups, column) ** 2 for column in fitted.T)
    weights = np.maximum(counts - taken, 1e-9)
    offsets = np.bincount(groups, residuals - fitted @ (fitted.T @ residuals)) / weights
    excess = _excess(offsets, variance / weights, freedom, condition)
    return _Difference(excess, condition, groups, residuals - scatter)


def _excess(
    offsets: np.ndarray, variances: np.ndarray, freedom: int, condition: _Condition
) -> float:
    """The largest difference over what scatter explains. An offset is from the other groups."""
    from scipy.special import ndtri, stdtrit

    def margins(
        level: float, of_points: np.ndarray, between: float, specimens: float
    ) -> np.ndarray:
        of_specimens = ndtri(level) * between * math.sqrt(specimens)
        return np.asarray(np.hypot(stdtrit(freedom, level) * np.sqrt(of_points), of_specimens))

    count, least, most = len(offsets), condition.least_scatter, _SPECIMEN_SCATTER[1]
    are_many = condition.may_be_specimens and count >= _MANY_SETS
    level = 1 - _FALSE_ALARM / (2 * count if count > 2 else 2)
    ratios = abs(offsets) / margins(
        level, variances, most if are_many else least, count / (count - 1)
    )
    if not are_many:
        return float(ratios.max())
    # Many sets show their own scatter, on the two sides of the widest gap between them.
    order, level = np.argsort(offsets), 1 - _FALSE_ALARM / 2
    ranked = offsets[order] * (count - 1) / count
    at = int(np.diff(ranked).argmax()) + 1
    spread = math.sqrt(sum(len(side) * side.var() for side in np.split(ranked, [at])) / (count - 2))
    between = min(max(spread * stdtrit(count - 2, level) / ndtri(level), least), most)
    margin = margins(level, variances[order[at - 1 : at + 1]].sum(), between, 2)
    return float(max(ratios.max(), (ranked[at] - ranked[at - 1]) / margin))


def _basis(columns: np.ndarray) -> np.ndarray:
    """Orthonormal columns with the same span as these, none of which is longer than one."""
    if not columns.size:
        return columns
    directions, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return np.asarray(directions[:, sizes > 1e-6])


def _dependence(scatter: np.ndarray, groups: np.ndarray) -> float:
    """How much the variance of a mean grows where each point follows the last, as in a specimen."""
    products = (scatter[1:] * scatter[:-1])[groups[1:] == groups[:-1]]
    correlation = min(max(products.sum() / (scatter @ scatter or 1.0), 0.0), 0.9)
    return float((1 + correlation) / (1 - correlation))


def _label(group: np.ndarray, other: np.ndarray, conditions: list[_Condition]) -> str:
    """Names a group by each condition in which it lies apart from the other."""
    names: list[str] = []
    for each in conditions:
        own, theirs = each.shown[group], each.shown[other]
        if own.dtype.kind == "U":
            # A test's name is given only where no condition tells the groups apart.
            if not names and len(set(own)) == 1:
                names.append(str(own[0]))
            continue
        overlaps = own.min() <= theirs.max() and theirs.min() <= own.max()
        if not (overlaps or np.isnan(own).any()):
            span = " to ".join(dict.fromkeys(f"{value:.3g}" for value in (own.min(), own.max())))
            names.append(each.form.format(span))
    return ", ".join(names) or "the other points"
