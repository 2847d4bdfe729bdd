"""The probability distributions that a file can name. Each is one subclass of `Family`."""

from collections.abc import Mapping
from typing import Any, ClassVar, Literal

import attrs
import numpy as np

from fcgl._base.diagnostics import ModelError

# In the unit of a sample, as a difference of two samples, or a pure number.
Role = Literal["value", "spread", "pure"]
FAMILIES: dict[str, "Family"] = {}


@attrs.frozen
class Distribution:
    """`parameters` are in SI, in the order of the built-in function; `unit` is that of a sample."""

    name: str
    parameters: tuple[float, ...]
    unit: str

    def quantile(self, probability: Any) -> Any:
        """The SI value that this share of the samples lies below."""
        return FAMILIES[self.name].quantile(probability, *self.parameters)


class Family:
    """A subclass is the built-in function of its name in lower case, with its docstring as help.

    `hints` are for an argument that was given a unit where it takes none.
    """

    arguments: ClassVar[Mapping[str, Role]]
    hints: ClassVar[Mapping[str, str]] = {}

    def __init_subclass__(cls) -> None:
        FAMILIES[cls.__name__.lower()] = cls()

    def validate(self, *parameters: Any, **named: Any) -> None:
        """Raises `ModelError`."""

    def quantile(self, probability: Any, /, *parameters: Any, **named: Any) -> Any:
        raise NotImplementedError


class Normal(Family):
    """The normal distribution."""

    arguments: ClassVar[Mapping[str, Role]] = {"mean": "value", "std": "spread"}

    def validate(self, mean: float, std: float) -> None:
        if std < 0:
            raise ModelError("`std` cannot be negative")

    def quantile(self, probability: Any, mean: float, std: float) -> Any:
        from scipy.special import ndtri

        return mean + std * ndtri(probability)


class Lognormal(Family):
    """The log-normal distribution; sigma is the deviation of the natural logarithm."""

    arguments: ClassVar[Mapping[str, Role]] = {"median": "value", "sigma": "pure"}
    hints: ClassVar[Mapping[str, str]] = {
        "sigma": "`sigma` is the deviation of the natural logarithm; for a standard deviation s "
        "and a mean, it is sqrt(ln(1 + (s / mean)^2))"
    }

    def validate(self, median: float, sigma: float) -> None:
        if median <= 0 or sigma < 0:
            raise ModelError("`median` must be above zero, and `sigma` cannot be negative")

    def quantile(self, probability: Any, median: float, sigma: float) -> Any:
        from scipy.special import ndtri

        return median * np.exp(sigma * ndtri(probability))


class Uniform(Family):
    """The uniform distribution."""

    arguments: ClassVar[Mapping[str, Role]] = {"low": "value", "high": "value"}

    def validate(self, low: float, high: float) -> None:
        if low > high:
            raise ModelError("`low` is above `high`")

    def quantile(self, probability: Any, low: float, high: float) -> Any:
        return low + (high - low) * probability


class Weibull(Family):
    """The two-parameter Weibull distribution."""

    arguments: ClassVar[Mapping[str, Role]] = {"shape": "pure", "scale": "value"}

    def validate(self, shape: float, scale: float) -> None:
        if shape <= 0 or scale <= 0:
            raise ModelError("`shape` and `scale` must be above zero")

    def quantile(self, probability: Any, shape: float, scale: float) -> Any:
        return scale * (-np.log1p(-probability)) ** (1 / shape)
