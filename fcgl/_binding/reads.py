"""Records which keys of the material and of an environment a run reads."""

import re
from typing import Any

import numpy as np

from fcgl._binding.locations import InLibrary
from fcgl._binding.models import origins
from fcgl._engine.scenario import EnvironmentModels
from fcgl._evaluation.cautions import remarks_in
from fcgl._evaluation.declarations import FIELDS, fields_of
from fcgl._evaluation.overrides import medium_of
from fcgl._evaluation.remarks import KeyRead
from fcgl._evaluation.same_model import same_model
from fcgl._evaluation.values import Spec
from fcgl._tracing.function import Function

# `salt_air` and `dry_hydrogen` are not dry in this sense.
_DRY_MEDIUM = re.compile(
    r"^dry$|^(?!.*(salt|salin|humid|moist|wet|damp|marine|coast|offshore|spray|fog|sour|h2))"
    r"(?!.*(?<![a-z])sea(?!l|son))"
    r".*(?<![a-z])(air|vacuum|inert|lab|laboratory|argon|nitrogen)(?![a-z])",
    re.I,
)


class Reads:
    """What a run reads from one environment, and from the material in it."""

    def __init__(
        self,
        scenario: Spec,
        environment: Spec | None,
        models: EnvironmentModels,
        in_library: InLibrary,
    ) -> None:
        self.scenario, self.environment, self.models = scenario, environment, models
        self.material: Spec | None = scenario.checked.get("material")
        self._in_library = in_library
        self._specs = origins(models.law, models.interaction)

    def is_users(self, source: Spec, key: str) -> bool:
        return not self._in_library(source.entries[key].span.source)

    def given(self) -> dict[str, Spec]:
        """The source of each key, where the environment's stands before the material's."""
        sources = filter(None, (self.material, self.environment))
        return {key: source for source in sources for key in source.entries}

    def takers(self, key: str) -> list[Spec]:
        """The models that have a field of this name."""
        return [spec for spec in self._specs if key in fields_of(spec)]

    def is_read(self, source: Spec, key: str) -> bool:
        entry = source.entries[key]
        if key == "toughness" and "geometry" in self.scenario.checked:
            return True
        # A user's own key may be meant for the load, but a property is meant for the models.
        readers = (*self._specs, *([] if key in FIELDS[source.kind] else [self.scenario]))
        if any(
            type(each) is KeyRead and each.span == entry.key_span for each in remarks_in(*readers)
        ):
            return True
        if key == "temperature":
            stated = any("T" in spec.entries for spec in self.takers("T"))
            return self.models.case._temperature_was_read or stated
        for spec in self.takers(key):
            if key in spec.entries and same_model(spec.entries[key].value, entry.value):
                return True
            if key not in spec.entries and fields_of(spec)[key].from_material:
                return True
        # A `fn` may hold the same number. A zero there could be any other zero.
        value = getattr(entry.value, "value", None)
        values = (each for spec in self._specs for each in spec.checked.values())
        functions = (each for each in values if isinstance(each, Function))
        return any(np.any(value) and each._is_cut_off_at(value) for each in functions)

    def unread_K_iscc(self) -> Any:
        """That of a material is for a corrosive medium. A law's own sets it aside."""
        source = self.given().get("K_iscc")
        if source is None or self.takers("K_iscc") or self.is_read(source, "K_iscc"):
            return None
        is_dry = source is self.material and _DRY_MEDIUM.search(medium_of(self.environment))
        return None if is_dry else source.checked["K_iscc"]
