"""A function of the models, traced where it can be and called as it is where it cannot."""

import copy
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from fcgl._base.elementwise import take
from fcgl._base.monitor import OutOfTime, check_deadline
from fcgl._tracing.graph import Graph, Untraceable
from fcgl._tracing.program import Program

Function = Callable[..., Sequence[Any]]


class Untraced:
    """Has the methods of a `Program`. `notes` gains "slow" once it has run a cycle at a time."""

    def __init__(self, function: Function, samples: int | None) -> None:
        self._function = function
        self._samples = samples
        self._taken: Any = None
        self.notes: set[str] = set()

    def __call__(self, *inputs: Any) -> list[Any]:
        if self._taken is not None:
            return self._for_some_samples(inputs)
        try:
            return list(self._function(*inputs))
        except (TypeError, ValueError):
            if self._samples:
                raise
        self.notes.add("slow")
        elements = np.broadcast(*inputs)
        found = np.array([self.on_floats(*each) for each in elements])
        return list(found.T.reshape(-1, *elements.shape))

    def on_floats(self, *inputs: float) -> list[float]:
        check_deadline()
        found = self._function(*map(np.float64, inputs))
        return [float(np.ravel(take(each, self._taken))[0]) for each in found]

    def take(self, samples: Any) -> "Untraced":
        other = copy.copy(self)
        other._taken = samples if self._taken is None else self._taken[samples]
        return other

    def _for_some_samples(self, inputs: Sequence[Any]) -> list[Any]:
        """The models hold every sample, so the inputs are laid out for all, in as many layers as
        a sample is taken. The samples are in rising order, along the last axis."""
        taken = self._taken
        layer = np.arange(len(taken)) - np.searchsorted(taken, taken)
        columns = np.zeros((layer.max() + 1, self._samples or 0), dtype=int)
        columns[layer, taken] = np.arange(len(taken))
        whole = [each[..., columns] if np.ndim(each) else each for each in inputs]
        shape = np.broadcast_shapes(*map(np.shape, whole))
        return [np.broadcast_to(each, shape)[..., layer, taken] for each in self._function(*whole)]


Formula = Program | Untraced


def check_samples(program: Program, samples: int | None) -> Program:
    if any(program.constants[at].shape != (samples or 1,) for at in program.sampled):
        raise Untraceable("it uses an array outside np.interp")
    return program


def trace(function: Function, inputs: int, samples: int | None) -> tuple[Formula, bool]:
    """The formula, and whether the trace shows that it treats each element of an array alone."""
    graph = Graph()
    tracers = [graph.input(number) for number in range(inputs)]
    try:
        program = check_samples(Program(graph, tracers, function(*tracers)), samples)
    except OutOfTime:
        raise
    except Exception:
        # A model can fail on a tracer in any way. A real fault shows again when it is called.
        return Untraced(function, samples), False
    return program, not graph.writes_in_place
