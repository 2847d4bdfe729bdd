"""A `vary` record as an analysis takes it."""

from collections.abc import Iterator
from typing import Any

from fcgl._evaluation.values import PENDING, Entry, EvaluationError, Quantity, Spec, Truth, describe
from fcgl._plugin.distribution import Distribution
from fcgl._plugin.study_inputs import Option, Vary


def leaves(record: Spec) -> Iterator[tuple[str, Entry]]:
    """Each dotted key and its entry, in the order written."""
    for path in record.paths:
        entry = Entry(record, record.span, record.span)
        for key in path:
            if not isinstance(entry.value, Spec) or key not in entry.value.entries:
                break
            entry = entry.value.entries[key]
        else:
            if isinstance(entry.value, Spec) and entry.value.kind == "record":
                inner = leaves(entry.value)
                yield from ((".".join((*path, key)), leaf) for key, leaf in inner)
            else:
                yield ".".join(path), entry


def as_vary(field: str, record: Any) -> Any:
    if not isinstance(record, Spec) or record.kind != "record":
        return None
    vary = Vary()
    vary._items = {}
    for key, (value, *_) in leaves(record):
        if value is PENDING:
            return PENDING
        if isinstance(value, Quantity | Distribution):
            vary[key] = value.measure() if isinstance(value, Quantity) else value
        elif type(value) is tuple and value:
            vary._items[key] = value
            vary[key] = tuple(Option(label_of(v, i), (field, key, i)) for i, v in enumerate(value))
        else:
            raise EvaluationError(
                f"`{key}` must be a list or a distribution, but this is {describe(value)}"
            )
    return vary


def label_of(value: Any, index: int) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, Truth):
        return "true" if value.value else "false"
    if not isinstance(value, Spec):
        return f"item {index + 1}"
    if value.is_declared:
        return value.name
    text = " ".join(value.span.text.split())
    return text if len(text) <= 60 else f"item {index + 1}"
