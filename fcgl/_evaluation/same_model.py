"""Compares checked values, to tell whether an input changes anything."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fcgl._evaluation.values import Quantity, Spec
from fcgl._tracing.function import Function


def same_model(first: Any, second: Any, *, with_laws: bool = False) -> bool:
    """Whether two checked values give the same model. `with_laws` compares a material's too."""

    def same(first: Any, second: Any) -> bool:
        if first is second:
            return True
        if type(first) is not type(second):
            return False
        if isinstance(first, Spec):
            return first.model is second.model and same(parts(first), parts(second))
        if isinstance(first, Quantity):
            return same(first.value, second.value)
        if isinstance(first, Function):
            return same(first._program, second._program)
        if isinstance(first, Mapping):
            return list(first) == list(second) and same([*first.values()], [*second.values()])
        if isinstance(first, list | tuple):
            return len(first) == len(second) and all(map(same, first, second))
        return bool(np.array_equal(first, second))

    def parts(spec: Spec) -> dict[Any, Any]:
        if spec.kind == "record" and not spec.model:
            return {key: entry.value for key, entry in spec.entries.items()}
        if spec.kind == "material" and not with_laws:
            return {key: value for key, value in spec.checked.items() if key != "laws"}
        edits = {path: entry.value for path, entry in spec.law_edits.items()}
        return spec.checked | edits if with_laws else spec.checked

    return same(first, second)
