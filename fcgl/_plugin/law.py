"""Crack growth laws and load interactions.

Their methods are pure functions in numpy terms (`np.where`, not `if`), because the engine calls
them with floats, with arrays, and with tracing values to compile them.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import ClassVar, Protocol, cast

from fcgl._plugin.model import Model, Number
from fcgl._plugin.tip import Case, Outcome, Tip


class _Growth(Model):
    def check(self, case: Case) -> None:
        """Raise `ModelError` if the model cannot be used in this case."""

    def memory(self, case: Case) -> Mapping[str, float]:
        """The starting value of each number that is carried from cycle to cycle."""
        return {}

    def remember(self, tip: Tip, growth: Number) -> Mapping[str, Number]:
        """The memory after this cycle, which grew the crack by `growth`."""
        return tip.memory

    def cautions(self, outcome: Outcome) -> Sequence[str]:
        """Warnings for the result, such as use outside the fitted range."""
        return ()


class Law(_Growth):
    """A crack growth law. Only `rate` must be written."""

    kind: ClassVar[str] = "law"

    #: False for a law that works on stress alone.
    takes_geometry: ClassVar[bool] = True
    #: For such a law, a sentence on what to use instead where there is a geometry.
    instead: ClassVar[str] = ""
    #: False for a law that gives a whole life with no initial crack.
    takes_crack: ClassVar[bool] = True
    #: True if the law's initiation stage can start from a crack of zero.
    starts_from_nothing: ClassVar[bool] = False
    #: The unit of each value that `details` may report.
    detail_units: ClassVar[Mapping[str, str]] = {}

    def rate(self, tip: Tip) -> Number:
        """Growth in one cycle, in metres."""
        raise NotImplementedError(f"{type(self).__name__} must define rate(self, tip)")

    def sustained(self, tip: Tip) -> Number:
        """Growth from time alone, over a step that is not `tip.cyclic`."""
        return 0.0

    def fails(self, tip: Tip) -> Number | None:
        """True where the law's own failure condition is met; None if it has none."""
        return None

    def kinks(self, tip: Tip) -> Sequence[Number]:
        """Crack sizes at which the rate jumps or bends under this cycle."""
        return ()

    def initiation(self, tip: Tip) -> Number | None:
        """Cycles of this kind before growth starts (summed by Miner's rule); None for no stage."""
        return None

    def initiated_crack(self, tip: Tip, progress: Number) -> Number:
        """The crack size when initiation, which began at `tip.a`, is this far (0 to 1) along."""
        return tip.a

    def tallies(self, tip: Tip, growth: Number) -> Mapping[str, Number]:
        """Amounts per cycle, which the engine sums over the life into `Outcome.totals`.

        It is called for each front of the crack, with the tip that `rate` was given.
        """
        return {}

    def details(self, outcome: Outcome) -> Mapping[str, float]:
        """Values for the result's `details`, in SI."""
        return {}


class Interaction(_Growth):
    """A load interaction, which works with any law that is based on K."""

    kind: ClassVar[str] = "interaction"

    def rate(self, tip: Tip, law_rate: Callable[[Tip], Number]) -> Number:
        """Growth in one cycle: call `law_rate` on the tip, or on `tip.shifted(...)`."""
        raise NotImplementedError(f"{type(self).__name__} must define rate(self, tip, law_rate)")


class RemembersHolds(Protocol):
    """What a law or an interaction defines if its memory moves with time. It is optional."""

    def remember_hold(self, tip: Tip, growth: Number) -> Mapping[str, Number]:
        """The memory after `tip.duration` of a step that is not `tip.cyclic`.

        A hold may come whole or in parts, so the result must be right for any duration.
        """
        ...


def hold_hook(instance: Model) -> Callable[[Tip, Number], Mapping[str, Number]] | None:
    """Its `remember_hold`. An older class may use that name for a field, or for a helper."""
    model_class: type = type(instance)
    return cast(RemembersHolds, instance).remember_hold if _has_hold_hook(model_class) else None


@lru_cache(maxsize=256)
def _has_hold_hook(model_class: type) -> bool:
    method = inspect.getattr_static(model_class, "remember_hold", None)
    names = list(inspect.signature(method).parameters) if inspect.isfunction(method) else []
    return len(names) == 3 and names[1].lstrip("_") in ("tip", "")


def overrides(instance: Model, base: type, method: str) -> bool:
    return getattr(type(instance), method) is not getattr(base, method)
