"""A warning as data: its words, a stable code, a place, and the samples that it holds for."""

import inspect
import re
from collections.abc import Iterable, Sequence
from typing import Any, Protocol

import numpy as np

from fcgl._plugin.data_file import used_columns

# A name in backticks, or else a number that is no part of a word.
_NAME_OR_FIGURE = re.compile(r"(`[^`]*`)|(?<![\w.])[-+−]?\d[\d.,]*(?:e[-+]?\d+)?")


class Caution(str):
    """A warning. It is its own text, so it serves wherever a string does.

    `code` names the cause and never changes; without one, it is the name of the model. `fields`
    names the inputs at fault, from which fcgl fills in `file`, `line` and `column`. An analysis
    that passes on a warning of another model, such as its data, names that `model`.

    In a study, `samples` holds the indices of the rows or samples that gave it, and `examined`
    tells how many were looked at for it. Otherwise both are None.

    `accepted` holds the reason that the file gives in an `accept` of this code, or else None.
    """

    code: str = ""
    fields: tuple[str, ...] = ()
    file: str | None = None
    line: int | None = None
    column: int | None = None
    samples: np.ndarray | None = None
    examined: int | None = None
    accepted: str | None = None
    _origin: Any = None

    def __new__(cls, message: str, *fields: str, code: str = "", model: Any = None) -> "Caution":
        made = super().__new__(cls, message)
        if isinstance(message, Caution):
            vars(made).update(vars(message))
        if not all(isinstance(field, str) for field in fields):
            raise TypeError('give each field its own argument: fcgl.Caution(message, "C", "m")')
        made.code, made.fields = code or made.code, fields or made.fields
        if made.line is None:
            made._origin = made._origin or getattr(model, "_origin", None)
        return made

    def reworded(self, message: str) -> "Caution":
        """The same warning in other words, such as with a remark added."""
        made = Caution(str(message))
        vars(made).update(vars(self))
        return made


def as_cautions(said: str | Iterable[str] | None, model: Any = None) -> list[Caution]:
    """What a model returned, which may be one text or nothing."""
    texts = [said] if isinstance(said, str) else said or ()
    return [Caution(text, model=model) for text in texts]


class ChecksInput(Protocol):
    """What a load, law, geometry or interaction defines to warn before a run. It is optional."""

    def input_cautions(self) -> Iterable[str]:
        """Warnings about the model's own fields and files, which hold for every run.

        A load is asked with the `frequency` that it inherits filled in.
        """
        ...


def input_cautions(model: Any) -> list[Caution]:
    """The model's own, and what the reader noticed in the columns that the model has used."""
    method = getattr(type(model), "input_cautions", None)
    # An older class may use that name for a field, or for a helper with arguments.
    is_hook = inspect.isfunction(method) and method.__code__.co_argcount == 1
    return as_cautions(model.input_cautions() if is_hook else None, model) + [
        Caution(remark.message, field, code=remark.code, model=model)
        for field, column in used_columns(model)
        for remark in column._notes.all_remarks()
    ]


class WarningIndex:
    """Gathers the warnings of many runs, with the runs that gave each.

    Two are one warning if they have one code and differ only in their figures. The code alone would
    not do: a model's plain strings all share one, and none of them may be lost.
    """

    def __init__(self) -> None:
        self._found: dict[tuple[str, str], tuple[Caution, list[Any]]] = {}

    def add(self, warning: str, samples: Any) -> None:
        key = getattr(warning, "code", ""), _NAME_OR_FIGURE.sub(r"\1", warning)
        if key not in self._found:
            self._found[key] = Caution(warning), []
        self._found[key][1].append(samples)

    def samples(self) -> list[np.ndarray]:
        """Those that gave each warning."""
        return [np.unique(np.hstack(parts)) for _, parts in self._found.values()]

    def merged(self, examined: int) -> list[Caution]:
        for (caution, _), samples in zip(self._found.values(), self.samples(), strict=True):
            caution.samples, caution.examined = samples, examined
        return [caution for caution, _ in self._found.values()]


def merge_warnings(runs: Sequence[Iterable[str]]) -> list[Caution]:
    """One of each warning of several runs, in the words of the first, with its `samples` set."""
    index = WarningIndex()
    for number, warnings in enumerate(runs):
        for warning in [warnings] if isinstance(warnings, str) else warnings:
            index.add(warning, number)
    return index.merged(len(runs))
