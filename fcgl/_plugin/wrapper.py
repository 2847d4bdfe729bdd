"""The base of a law that is made from other laws."""

import inspect
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from typing import Any, ClassVar, NamedTuple

import numpy as np

from fcgl._base.diagnostics import ModelError
from fcgl._plugin.cautions import as_cautions
from fcgl._plugin.law import Law, hold_hook
from fcgl._plugin.model import Model, Number, Record, children
from fcgl._plugin.tip import Case, Outcome, Tip

# A subclass that writes one of these must add to what the inner laws give, not drop it.
_ADDITIVE = (
    *("check", "memory", "remember", "remember_hold", "fails"),
    *("kinks", "tallies", "details", "cautions"),
)


class _InnerValue(np.float64):
    """Marks a first value of memory as an inner law's, to show if a subclass replaces it."""


class _Inner(NamedTuple):
    """An inner law, its field's path, and the tip with its own memory under its own names."""

    law: Law
    path: str
    tip: Tip
    keys: Mapping[str, str]


class Wrapper(Law):
    """A law made from the laws in its fields, one or a list. It passes every hook on to them.

    Write `combined` to change the growth, and `inner_tip` to change what the inner laws see. Any
    other method that a subclass writes adds to the result of `super()`.
    """

    # The result of `inner_laws`, which every call of a hook needs.
    _wrapped: ClassVar[Sequence[tuple[str, Law]]]

    def inner_tip(self, tip: Tip) -> Tip:
        """What the inner laws see, such as `tip.shifted(...)`.

        It is also applied to the ends of the wave, and to the block's highest and lowest K.
        """
        return tip

    def combined(self, tip: Tip, growths: Sequence[Number]) -> Number:
        """The growth from that of each inner law, in cycles and in holds. By default, the sum."""
        return reduce(np.add, growths)

    def __init_subclass__(cls) -> None:
        for hook in _ADDITIVE:
            method = vars(cls).get(hook)
            if inspect.isfunction(method) and not {"super", hook} & set(method.__code__.co_names):
                raise TypeError(
                    f"{cls.__name__}.{hook} would drop what the inner laws give; add to the result "
                    f"of super().{hook}(...)"
                )

    def __attrs_post_init__(self) -> None:
        wrapped = inner_laws(self)
        laws, name = [law for _, law in wrapped], type(self).__name__
        if not laws:
            message = f"{name} has no inner law"
            raise ModelError(message, *self._description.nested, hint="give it at least one")
        if len({law.takes_crack for law in laws}) > 1:
            message = (
                f"{name} cannot join a law that gives a whole life with one that grows a crack"
            )
            raise ModelError(message, *self._description.nested, hint="leave one of them out")
        # These belong to the class in other laws, but here they depend on the fields.
        vars(self).update(
            _wrapped=wrapped,
            takes_geometry=self.takes_geometry and all(law.takes_geometry for law in laws),
            takes_crack=self.takes_crack and laws[0].takes_crack,
            starts_from_nothing=any(law.starts_from_nothing for law in (self, *laws)),
            instead=next((law.instead for law in (self, *laws) if law.instead), ""),
            detail_units={**_numbered([law.detail_units for law in laws]), **self.detail_units},
        )

    def check(self, case: Case) -> None:
        for _, law in self._wrapped:
            law.check(case)
        own = self.memory(case)
        for name, value in Wrapper.memory(self, case).items():
            if isinstance(value, _InnerValue) and not isinstance(own.get(name), _InnerValue):
                message = f"{type(self).__name__}.memory replaces `{name}` of an inner law"
                raise ModelError(message, hint="give the wrapper's own memory another name")

    def rate(self, tip: Tip) -> Number:
        return _joined(self, tip, [each.law.rate(each.tip) for each in _inner(self, tip)])

    def sustained(self, tip: Tip) -> Number:
        return _joined(self, tip, [each.law.sustained(each.tip) for each in _inner(self, tip)])

    def fails(self, tip: Tip) -> Number | None:
        found = [each.law.fails(each.tip) for each in _inner(self, tip)]
        conditions = [condition for condition in found if condition is not None]
        return reduce(np.logical_or, conditions) if conditions else None

    def kinks(self, tip: Tip) -> Sequence[Number]:
        return [size for each in _inner(self, tip) for size in each.law.kinks(each.tip)]

    def initiation(self, tip: Tip) -> Number | None:
        """The shortest stage among the laws that have one."""
        found = [each.law.initiation(each.tip) for each in _inner(self, tip)]
        stages = [cycles for cycles in found if cycles is not None]
        return reduce(np.minimum, stages) if stages else None

    def initiated_crack(self, tip: Tip, progress: Number) -> Number:
        sizes = (each.law.initiated_crack(each.tip, progress) for each in _inner(self, tip))
        return reduce(np.maximum, sizes)

    def memory(self, case: Case) -> Mapping[str, float]:
        values = {}
        for (_, law), keys in zip(self._wrapped, _memory_keys(self, case), strict=True):
            for name, value in law.memory(case).items():
                values[keys[name]] = value if np.ndim(value) else _InnerValue(value)
        return values

    def remember(self, tip: Tip, growth: Number) -> Mapping[str, Number]:
        return {
            each.keys[name]: value
            for each in _inner(self, tip)
            if each.keys
            for name, value in each.law.remember(each.tip, growth).items()
        }

    def remember_hold(self, tip: Tip, growth: Number) -> Mapping[str, Number]:
        return {
            each.keys[name]: value
            for each in _inner(self, tip)
            if each.keys and (hook := hold_hook(each.law))
            for name, value in hook(each.tip, growth).items()
        }

    def tallies(self, tip: Tip, growth: Number) -> Mapping[str, Number]:
        return {
            f"{each.path}.{name}": value
            for each in _inner(self, tip)
            for name, value in each.law.tallies(each.tip, growth).items()
        }

    def details(self, outcome: Outcome) -> Mapping[str, float]:
        return _numbered([law.details(own) for law, own in _outcomes(self, outcome)])

    def cautions(self, outcome: Outcome) -> Sequence[str]:
        said = (as_cautions(law.cautions(own), law) for law, own in _outcomes(self, outcome))
        return [warning for warnings in said for warning in warnings]


def inner_laws(parent: Model) -> list[tuple[str, Law]]:
    """The laws in its fields and in its records, each with its path."""
    found = []
    for path, child in children(parent):
        if isinstance(child, Law):
            found.append((path, child))
        elif isinstance(child, Record):
            found += [(f"{path}.{inner}", law) for inner, law in inner_laws(child)]
    return found


def wrapped_laws(law: Law) -> Iterator[Law]:
    """The law, and those whose hooks reach the engine through it."""
    yield law
    for _, inner in law._wrapped if isinstance(law, Wrapper) else ():
        yield from wrapped_laws(inner)


def own_hold_hook(model: Model) -> bool:
    """Whether it has a `remember_hold` that does more than pass the call on."""
    return bool(hold_hook(model)) and vars(Wrapper)["remember_hold"] is not inspect.getattr_static(
        type(model), "remember_hold"
    )


def remembers_holds(law: Law) -> bool:
    return any(map(own_hold_hook, wrapped_laws(law)))


def growth_without_stage(law: Law, tip: Tip) -> Number:
    """The growth in a cycle from the terms of a law that do not wait for an initiation stage."""
    if isinstance(law, Wrapper):
        growths = [growth_without_stage(each.law, each.tip) for each in _inner(law, tip)]
        return law.combined(tip, growths)
    return law.rate(tip) if law.initiation(tip) is None else 0.0


def _memory_keys(wrapper: Wrapper, case: Case) -> list[dict[str, str]]:
    """For each law, the wrapper's name for each of its own.

    A name changes only if two laws share it, so a law keeps its memory through a load in which
    one medium wraps it and another does not.
    """
    names = [(path, list(law.memory(case))) for path, law in wrapper._wrapped]
    if len(names) == 1:
        return [{name: name for name in names[0][1]}]
    counts = Counter(name for _, own in names for name in own)
    return [{n: f"{path}.{n}" if counts[n] > 1 else n for n in own} for path, own in names]


def _inner(wrapper: Wrapper, tip: Tip) -> list[_Inner]:
    seen, found = wrapper.inner_tip(tip), []
    if not isinstance(seen, Tip):
        message = f"{type(wrapper).__name__}.inner_tip gives a {type(seen).__name__}"
        raise ModelError(message, hint="it must return a tip, such as tip.shifted(Kmax, Kmin)")
    if seen is not tip:
        seen = seen._inside(tip, wrapper.inner_tip)
    for (path, law), keys in zip(wrapper._wrapped, _memory_keys(wrapper, tip.case), strict=True):
        # Some hooks, such as `kinks`, are given a tip with no memory.
        memory = {name: tip.memory[key] for name, key in keys.items() if key in tip.memory}
        found.append(_Inner(law, path, seen._remembering(memory), keys))
    return found


def _joined(wrapper: Wrapper, tip: Tip, growths: Sequence[Number]) -> Number:
    for (_, law), growth in zip(wrapper._wrapped, growths, strict=True):
        if growth is None:
            raise ModelError(
                f"{type(law).__name__} gives None for a growth", hint="it lacks a `return`"
            )
    combined = wrapper.combined(tip, growths)
    if combined is None or isinstance(combined, list | tuple):
        message = f"{type(wrapper).__name__}.combined gives a {type(combined).__name__}"
        raise ModelError(message, hint="it must return one growth, such as 2 * growths[0]")
    # A negative term is a fault that the others must not hide.
    return np.where(np.less(reduce(np.minimum, growths), 0), np.nan, combined)


def _outcomes(wrapper: Wrapper, outcome: Outcome) -> Iterator[tuple[Law, Outcome]]:
    tips = outcome.start, outcome.end, outcome.applied
    for start, end, applied in zip(*(_inner(wrapper, tip) for tip in tips), strict=True):
        prefix, totals = f"{start.path}.", outcome.totals.items()
        own = {name.removeprefix(prefix): v for name, v in totals if name.startswith(prefix)}
        yield (
            start.law,
            outcome._replace(totals=own, start=start.tip, end=end.tip, _applied=applied.tip),
        )


def _numbered(parts: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """All their items. A name that an earlier law has gets the law's number, as in `share_2`."""
    found: dict[str, Any] = {}
    for number, part in enumerate(parts, 1):
        found |= {f"{name}_{number}" if name in found else name: v for name, v in part.items()}
    return found


def sustaining_laws(law: Law) -> list[Law]:
    """The law and those inside it, if they have a `sustained` of their own."""
    inherited = Law.sustained, Wrapper.sustained
    return [each for each in wrapped_laws(law) if type(each).sustained not in inherited]
