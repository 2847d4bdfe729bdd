"""What a model states so that a run can test it: the range of its tests, and what it assumes."""

import inspect
from collections.abc import Iterable
from typing import Any, Protocol

import attrs
import numpy as np

from fcgl._base.diagnostics import ModelError
from fcgl._plugin.model import Record, parameter
from fcgl._plugin.tip import Tip

_K = "MPa*m^0.5"


def _range_of(what: str, unit: str) -> Any:
    return parameter(unit, default=None, sets_unit=False, doc=f"The lowest and highest {what}.")


class Fitted(Record):
    """The ranges in which a law's constants hold. A law states them in a field of this type.

    A run warns if cycles outside one give a tenth of its growth or more.
    """

    a: np.ndarray | None = _range_of("crack size", "mm")
    dK: np.ndarray | None = _range_of("range of K, with any compression", _K)
    Kmax: np.ndarray | None = _range_of("peak of K", _K)
    Kmin: np.ndarray | None = _range_of("valley of K", _K)
    R: np.ndarray | None = _range_of("stress ratio", "")
    f: np.ndarray | None = _range_of("frequency", "Hz")
    T: np.ndarray | None = _range_of("temperature", "K")
    stress_max: np.ndarray | None = _range_of("peak stress", "MPa")
    stress_min: np.ndarray | None = _range_of("valley of the stress", "MPa")
    stress_range: np.ndarray | None = _range_of("range of the stress", "MPa")
    note: str | None = parameter(default=None, doc="What the warning adds, such as a remedy.")

    def validate(self) -> None:
        for name, ends in ranges_of(self).items():
            if len(ends) != 2 or ends[0] > ends[1]:
                message = f"`fitted.{name}` takes two values, the lowest and then the highest"
                raise ModelError(message, name, hint="write them as in `dK = [5, 40] MPa*m^0.5`")


def ranges_of(fitted: Fitted) -> dict[str, np.ndarray]:
    return {name: ends for name, ends in vars(fitted).items() if isinstance(ends, np.ndarray)}


@attrs.frozen
class Assumption:
    """A benefit that a model's `field` gives and that service may not. `otherwise` is the field's
    value without it, in SI.

    A run warns if its life is over `factor` times that with `otherwise`. The warning is `words`,
    then the two lives, then `remedy`. With `unless_given`, a file that sets the field has made the
    choice, and gets no warning of this `code`.
    """

    field: str
    otherwise: Any
    words: str
    remedy: str
    code: str = attrs.field(default="", kw_only=True)
    factor: float = attrs.field(default=2.0, kw_only=True)
    unless_given: bool = attrs.field(default=False, kw_only=True)


class StatesAssumptions(Protocol):
    """What a law defines if its life may rest on an `Assumption`. It is optional."""

    def life_assumptions(self, tip: Tip) -> Iterable[Assumption]:
        """Those that may matter to this run.

        `tip` is the load's widest cycle at the last crack size, with as many of them as come
        together in `tip.count`.
        """
        ...


def states_assumptions(law: Any) -> bool:
    """An older class may use the name for a field, or for a helper."""
    method = getattr(type(law), "life_assumptions", None)
    return inspect.isfunction(method) and method.__code__.co_argcount == 2
