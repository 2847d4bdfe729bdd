"""Random inputs: plain or stratified, and correlated through a Gaussian copula."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

import fcgl

_EXAMPLE = "correlation = { law.C = { law.m = -0.9 } }"
_ROUNDING = 1e-10


def correlation_matrix(keys: Sequence[str], written: Mapping[str, object]) -> np.ndarray:
    """`written` has two of `keys`, joined by a dot, for each of its own."""
    places = {f"{a}.{b}": (i, j) for i, a in enumerate(keys) for j, b in enumerate(keys) if i != j}
    matrix: np.ndarray = np.full((len(keys), len(keys)), np.nan)
    for pair, value in written.items():
        if pair not in places:
            hint = f"write it like {_EXAMPLE}; `vary` has {', '.join(keys)}"
            raise _refusal(f"`{pair}` is not a pair of different keys of `vary`", hint)
        first, second = places[pair]
        subject = f"the correlation of `{keys[first]}` and `{keys[second]}`"
        is_number = isinstance(value, fcgl.Measure) and not np.ndim(value.si)
        if not (isinstance(value, fcgl.Measure) and is_number and value.unit in ("", "%")):
            raise _refusal(f"{subject} must be a plain number", f"write it like {_EXAMPLE}")
        if not -1 <= value.si <= 1:
            raise _refusal(f"{subject} must be from -1 to 1, but it is {value.si:g}")
        if not np.isnan(matrix[first, second]) and matrix[first, second] != value.si:
            raise _refusal(f"{subject} is given twice, with different values", "keep one")
        matrix[first, second] = matrix[second, first] = value.si
    np.fill_diagonal(matrix, 1.0)
    matrix[np.isnan(matrix)] = 0.0
    values, vectors = np.linalg.eigh(matrix)
    if values[0] < -_ROUNDING:
        involved = (
            f"`{k}`" for k, part in zip(keys, vectors[:, 0], strict=True) if abs(part) > 1e-6
        )
        raise _refusal(
            f"no inputs can have these correlations among {', '.join(involved)}: the matrix has "
            f"a negative eigenvalue, {values[0]:.3g}",
            "a pair that is left out counts as 0; give every pair of these, or weaken some",
        )
    return matrix


def _refusal(message: str, hint: str | None = None) -> fcgl.ModelError:
    return fcgl.ModelError(message, "correlation", hint=hint)


def ranks(values: np.ndarray) -> np.ndarray:
    """From 0, for values with no ties."""
    found = np.empty(len(values))
    found[np.argsort(values)] = np.arange(len(values), dtype=float)
    return found


def shares(
    correlation: np.ndarray,
    count: int,
    seed: int,
    check_progress: Callable[[], None],
    *,
    stratified: bool,
) -> np.ndarray:
    """A row for each input, uniform between 0 and 1."""
    from scipy.special import ndtr

    random = np.random.default_rng(seed)
    found = random.standard_normal((len(correlation), count))
    if np.count_nonzero(correlation) > len(correlation):
        # Unlike Cholesky's factor, the symmetric root exists for a correlation of ±1 too.
        values, vectors = np.linalg.eigh(correlation)
        found = (vectors * np.sqrt(np.where(values > _ROUNDING, values, 0.0))) @ vectors.T @ found
    for row in found:
        check_progress()
        row[:] = (ranks(row) + random.random(count)) / count if stratified else ndtr(row)
    return np.clip(found, 2.0**-53, 1 - 2.0**-53, out=found)
