"""Newman's crack opening function, as NASGRO uses it."""

import math
from typing import NamedTuple

import numpy as np

from fcgl import Number

LOWEST_R = -2.0
_NEWTON_STEPS = 4
OPENING_EQUATION = (
    r"f(R) = \max(R, A_0 + A_1 R + A_2 R^2 + A_3 R^3) \quad \text{for } R \ge 0",
    r"f(R) = A_0 + A_1 R \quad \text{for } -2 \le R < 0",
    r"A_0 = (0.825 - 0.34 \alpha + 0.05 \alpha^2) \left[\cos(\pi s/2)\right]^{1/\alpha}, "
    r"\quad A_1 = (0.415 - 0.071 \alpha) s",
    r"A_3 = 2 A_0 + A_1 - 1, \quad A_2 = 1 - A_0 - A_1 - A_3",
    r"\alpha = \text{constraint}, \quad s = \text{stress_to_flow}",
)


class Opening(NamedTuple):
    """K_op/Kmax under constant amplitude, as a function of R."""

    A0: Number
    A1: Number
    A2: Number
    A3: Number

    @classmethod
    def of(cls, constraint: Number, stress_ratio: Number) -> "Opening":
        """`stress_ratio` is the peak stress over the flow stress."""
        factor = 0.825 - 0.34 * constraint + 0.05 * constraint**2
        A0 = factor * np.cos(math.pi / 2 * stress_ratio) ** (1 / constraint)
        A1 = (0.415 - 0.071 * constraint) * stress_ratio
        A3 = 2 * A0 + A1 - 1
        return cls(A0, A1, 1 - A0 - A1 - A3, A3)

    def _cubic(self, R: Number) -> Number:
        return self.A0 + R * (self.A1 + R * (self.A2 + R * self.A3))

    def at(self, R: Number) -> Number:
        compressive = self.A0 + self.A1 * np.maximum(R, LOWEST_R)
        return np.where(R >= 0, np.maximum(R, self._cubic(R)), compressive)

    def ratio_for(self, opening: Number) -> Number:
        """The R, from −2 to 1, at which the function takes this value."""
        excess = np.maximum(opening - self.A0, 0.0)
        R = 2 * excess / (self.A1 + np.sqrt(self.A1**2 + 4 * self.A2 * excess))
        for _ in range(_NEWTON_STEPS):
            slope = self.A1 + R * (2 * self.A2 + 3 * self.A3 * R)
            R = R - (self._cubic(R) - self.A0 - excess) / slope
        compressive = np.maximum((opening - self.A0) / self.A1, LOWEST_R)
        return np.where(opening >= self.A0, np.minimum(R, opening), compressive)
