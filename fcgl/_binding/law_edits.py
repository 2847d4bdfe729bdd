"""Warnings for a `law`, or an edit of one, that reaches a case for which it was not written."""

from collections.abc import Collection, Iterator
from typing import Any

from fcgl._base.diagnostics import listing
from fcgl._evaluation.declarations import inner_values
from fcgl._evaluation.overrides import medium_of
from fcgl._evaluation.same_model import same_model
from fcgl._evaluation.values import Path, Spec
from fcgl._plugin.cautions import Caution


def law_edit_warnings(scenario: Spec, environments: Collection[Spec | None]) -> Iterator[Caution]:
    """`environments` are those that the load meets."""
    if not scenario.law_edits:
        yield from _hidden_law(scenario, environments)
        return
    laws = _laws(scenario, environments)
    if len(laws) > 1:
        keys = listing(map(_key, scenario.law_edits))
        message = f"{keys} changes the law of every medium in this load alike"
        yield Caution(message, code="override-in-every-medium")
        return
    ((medium, law),) = laws.items()
    for path, edit in scenario.law_edits.items():
        first = scenario.edited_in[path]
        meant = _laws(first, _environments(first))
        # A choice among words, such as of `compression`, is the same in any medium, and
        # `fitted` changes no life.
        is_constant = not isinstance(edit.value, str) and "fitted" not in path
        if is_constant and meant and not any(same_model(law, each) for each in meant.values()):
            other = f"the medium {listing(meant)}" if medium not in meant else "another material"
            yield Caution(
                f"`{_key(path)}` was written on line {edit.key_span.line} for {other}, but here "
                f"it sets the `{path[-1]}` of this material's law for `{medium}`, so the life "
                "may be far too long. Write it as "
                f"`material.laws.{next(iter(meant))}.{'.'.join(path)}` there, or set it again here",
                "environment",
                "material",
                "load",
                code="override-follows",
            )


def _hidden_law(scenario: Spec, environments: Collection[Spec | None]) -> Iterator[Caution]:
    """A material with laws of its own that came after the scenario's `law` was written."""
    first, held = scenario.edited_in.get(()), _value_at(scenario, ("material", "laws"))
    if first is None or held is None or same_model(held, _value_at(first, ("material", "laws"))):
        return
    own = first.checked["law"], scenario.checked["law"]
    for medium, law in _laws(scenario, environments).items():
        if not any(same_model(law, each) for each in own):
            yield Caution(
                f"the `law` of line {first.entries['law'].key_span.line} still holds here, so the "
                f"new material's law for `{medium}` is not used, and the life is not that "
                f"material's. Set `law` here: to the material's `laws.{medium}`, or to the same "
                "again",
                "material",
                code="override-follows",
            )


def _key(path: Path) -> str:
    return ".".join(("law", *path))


def _environments(scenario: Spec) -> list[Spec | None]:
    load = scenario.checked.get("load")
    inner = (value for _, _, value in (inner_values(load) if isinstance(load, Spec) else ()))
    found = [each for each in inner if isinstance(each, Spec) and each.kind == "environment"]
    outer = scenario.checked.get("environment")
    return [outer if isinstance(outer, Spec) else None, *found]


def _laws(scenario: Spec, environments: Collection[Spec | None]) -> dict[str, Spec]:
    """The material's own for each medium, before any edit."""
    held = _value_at(scenario, ("material", "laws"))
    laws = {medium: _value_at(held, (medium,)) for medium in map(medium_of, environments)}
    return {medium: law for medium, law in laws.items() if isinstance(law, Spec)}


def _value_at(value: Any, path: Path) -> Any:
    for key in path:
        entry = value.entries.get(key) if isinstance(value, Spec) else None
        value = entry and entry.value
    return value
