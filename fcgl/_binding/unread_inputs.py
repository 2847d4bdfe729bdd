"""Warnings for what the user gave a scenario to no effect, or to more effect than was meant."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fcgl._base.diagnostics import listing
from fcgl._binding.locations import InLibrary, placed_as
from fcgl._binding.models import origins, takes_from
from fcgl._engine.scenario import EnvironmentModels
from fcgl._evaluation.declarations import fields_of, misspelt_properties
from fcgl._evaluation.overrides import medium_of
from fcgl._evaluation.values import Spec
from fcgl._plugin.cautions import Caution
from fcgl._tracing.function import Function


def unread_inputs(
    scenario: Spec, by_environment: Mapping[Spec | None, EnvironmentModels], in_library: InLibrary
) -> Iterator[Caution]:
    """`by_environment` holds the models of each environment that the load meets."""
    material, outer = scenario.checked.get("material"), scenario.checked.get("environment")
    yield from misspelt(material, *by_environment)
    if outer and outer not in by_environment:
        message = f"{outer.title} changes nothing: every step of the load has its own"
        yield Caution(message, "environment", code="unread-input")
    for environment, models in by_environment.items():
        if environment and not _is_read(scenario, environment, models, in_library):
            message = _why_unread(material, environment, models)
            yield Caution(message, "environment", "load", code="unread-input")
        yield from _unread_threshold(models, environment, material, in_library)
    has_several_laws = len({id(models.law) for models in by_environment.values()}) > 1
    if scenario.law_edits and has_several_laws and len(set(map(medium_of, by_environment))) > 1:
        keys = listing(".".join(("law", *path)) for path in scenario.law_edits)
        message = f"{keys} changes the law of every medium in this load alike"
        yield Caution(message, code="override-in-every-medium")


def misspelt(*property_sources: Spec | None) -> Iterator[Caution]:
    for source in filter(None, property_sources):
        for found in misspelt_properties(source):
            yield placed_as(Caution(f"{found.message}; {found.hint}", code=found.code or ""), found)


def _is_read(
    scenario: Spec, environment: Spec, models: EnvironmentModels, in_library: InLibrary
) -> bool:
    if "law" not in scenario.checked or models.case._environment_was_read:
        return True
    entries = environment.entries
    plain = all(key == "medium" or in_library(entries[key].span.source) for key in entries)
    return (
        (medium_of(environment) == "air" and plain)
        or takes_from(environment, models.law, models.interaction)
        or ("geometry" in scenario.checked and "toughness" in entries)
    )


def _why_unread(material: Spec | None, environment: Spec, models: EnvironmentModels) -> str:
    why = f"the law `{models.law_name}` reads nothing from it"
    laws = material.checked.get("laws") if material else None
    if laws and medium_of(environment) in laws.entries:
        why += "; leave `law` out to use the material's law for this medium"
    return f"{environment.title} changes nothing in this run: {why}"


def _unread_threshold(
    models: EnvironmentModels,
    environment: Spec | None,
    material: Spec | None,
    in_library: InLibrary,
) -> Iterator[Caution]:
    source = next((s for s in (environment, material) if s and "threshold" in s.checked), None)
    if source is None or in_library(source.entries["threshold"].span.source):
        return
    specs = origins(models.law, models.interaction)
    if not any(_uses(model, source.checked["threshold"], in_library) for model in specs):
        warning = Caution(
            f"the `threshold` of {source.title} changes nothing under the law "
            f"`{models.law_name}`, which does not take it; write it into the law, or remove it",
            "threshold",
            code="unread-input",
        )
        warning._origin = source
        yield warning


def _uses(model: Spec, threshold: Any, in_library: InLibrary) -> bool:
    """A law that the user gave a `threshold` of its own sets the other aside on purpose."""
    if "threshold" in model.checked:
        return not in_library(model.entries["threshold"].span.source)
    parameter = fields_of(model).get("threshold")
    if parameter and parameter.from_material:
        return True
    # A `fn` may name it, as `steel.threshold`. A zero there could be any other zero.
    functions = (value for value in model.checked.values() if isinstance(value, Function))
    return bool(np.any(threshold)) and any(each._is_cut_off_at(threshold) for each in functions)
