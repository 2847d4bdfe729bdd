"""Finds a `threshold` that the user gave a material or an environment to no effect."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from fcgl._base.diagnostics import Source
from fcgl._binding.models import origin
from fcgl._engine.scenario import Setting
from fcgl._evaluation.declarations import fields_of
from fcgl._evaluation.values import Spec
from fcgl._tracing.function import Function

InLibrary = Callable[[Source], bool]


def unread_threshold(
    setting: Setting, environment: Spec | None, material: Spec | None, in_library: InLibrary
) -> Iterator[str]:
    property_source = next(
        (h for h in (environment, material) if h and "threshold" in h.checked), None
    )
    if property_source is None or in_library(property_source.entries["threshold"].span.source):
        return
    models = filter(None, (setting.law, setting.interaction))
    if not any(
        _uses_threshold(origin(model), property_source.checked["threshold"], in_library)
        for model in models
    ):
        yield (
            f"the `threshold` of {property_source.title} changes nothing under the law "
            f"`{setting.law_name}`, which does not take it; write it into the law, or remove it"
        )


def _uses_threshold(model: Spec, threshold: Any, in_library: InLibrary) -> bool:
    """A law that the user gave a `threshold` of its own sets the other aside on purpose."""
    if "threshold" in model.checked:
        return not in_library(model.entries["threshold"].span.source)
    parameter = fields_of(model).get("threshold")
    if parameter and parameter.from_material:
        return True
    for value in model.checked.values():
        if (
            isinstance(value, Spec)
            and value.model
            and _uses_threshold(value, threshold, in_library)
        ):
            return True
        # A `fn` may name it, as `steel.threshold`. A zero there could be any other zero.
        if isinstance(value, Function) and np.any(threshold) and value._is_cut_off_at(threshold):
            return True
    return False
