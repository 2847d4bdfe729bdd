"""How well a least-squares fit determines its parameters."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

import fcgl
from fcgl_plugins.analyses._least_squares import Solution

# Of a Jacobian with columns of unit length; its differences are good to about 1e-9.
_SINGULAR = 1e-6
_NO_EFFECT = 1e-8
_LOOSE = 0.5
_TIED = 0.9


def listed(keys: Iterable[str]) -> str:
    *most, last = (f"`{key}`" for key in keys)
    return f"{', '.join(most)} and {last}" if most else last


class Uncertainty:
    """The linear estimate. A value on a bound counts as fixed; what is unknown is NaN."""

    def __init__(self, solution: Solution, residuals: np.ndarray) -> None:
        used = ~np.isnan(residuals)
        self._solution, self._jacobian = solution, solution.jacobian[used]
        lengths = np.linalg.norm(self._jacobian, axis=0)
        effect = lengths * np.where(solution.values, abs(solution.values), 1.0)
        self._without_effect = (solution.side == 0) & (effect < _NO_EFFECT) & (lengths < _NO_EFFECT)
        self._without_effect |= (solution.side == 0) & (lengths == 0)
        active = np.flatnonzero((solution.side == 0) & ~self._without_effect)

        # The triangle of QR is small, and its SVD has every direction even with too few points.
        triangle = np.linalg.qr(self._jacobian[:, active] / lengths[active], mode="r")
        _, sizes, directions = np.linalg.svd(triangle)
        rank = int(np.sum(sizes > _SINGULAR))
        self._confounded = np.zeros(len(lengths), dtype=bool)
        self._confounded[active] = np.linalg.norm(directions[rank:], axis=0) > 1e-4

        self._degrees_of_freedom = int(used.sum()) - rank
        self.std = (
            float(np.sqrt(np.nansum(residuals**2) / self._degrees_of_freedom))
            if self._degrees_of_freedom
            else np.nan
        )
        root = directions[:rank] / sizes[:rank, None] / lengths[active]
        inverse = np.full((len(lengths), len(lengths)), np.nan)
        inverse[np.ix_(active, active)] = root.T @ root
        inverse[self._confounded] = inverse[:, self._confounded] = np.nan
        spread = np.sqrt(np.diag(inverse))
        self.errors = self.std * spread
        self.correlation = np.clip(inverse / spread / spread[:, None], -1, 1)

    def warnings(self, keys: Sequence[str]) -> Iterator[str]:
        names, values = np.array(keys), self._solution.values
        for index in np.flatnonzero(self._solution.side):
            side = "lower" if self._solution.side[index] < 0 else "upper"
            yield fcgl.Caution(
                f"`{names[index]}` ends on its {side} bound, so it has no standard error; the "
                "law may not suit the data",
                "free",
                code="parameter-on-bound",
            )
        for key in names[self._without_effect]:
            yield fcgl.Caution(
                f"the data do not determine `{key}`: a small change in it changes no rate, so "
                "its value is arbitrary; take it out of `free`",
                "free",
                code="parameter-undetermined",
            )
        if self._confounded.any():
            yield fcgl.Caution(
                f"the data cannot tell {listed(names[self._confounded])} apart, so their "
                "values are arbitrary; fix one, or add data under other conditions, such as "
                "another R",
                "free",
                code="parameter-undetermined",
            )
        if not self._degrees_of_freedom:
            yield fcgl.Caution(
                "there are no more points than parameters, so there are no standard errors",
                "data",
                code="few-samples",
            )
        for index in np.flatnonzero((self.errors > _LOOSE * abs(values)) & ~self._factors()):
            tied = abs(self.correlation[index]) > _TIED
            tied[index] = False
            what = f"tell it from {listed(names[tied])}" if tied.any() else "determine it"
            yield fcgl.Caution(
                f"the standard error of `{names[index]}` is more than half its value: the "
                f"data can hardly {what}; fix it, or add data where it matters",
                "free",
                code="parameter-undetermined",
            )

    def _factors(self) -> np.ndarray:
        """Coefficients such as C, whose error says only how far K_ref lies from the data."""
        shares = -self._jacobian * self._solution.values
        return np.asarray((shares.min(axis=0) > -1e-4) & (abs(shares.max(axis=0) - 1) < 1e-2))
