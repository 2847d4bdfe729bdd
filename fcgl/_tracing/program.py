"""A traced formula as a function again, on arrays or on plain floats.

Operations that no output needs are left out. A constant may be an array with a value for each
sample of a study, and `take` then gives the program for some of the samples.
"""

import math
import operator
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from fcgl._tracing.graph import CALLED, SOURCE, Graph, Tracer

# Each step's name and operands, then the outputs, and the numbers of inputs and of constants. An
# operand from 0 up is an input or else an earlier step, and one from -1 down is a constant.
Structure = tuple[tuple[tuple[str, tuple[int, ...]], ...], tuple[int, ...], int, int]
# The source of these names an operand more than once.
_TWICE = ("square", "isnan", "maximum", "minimum")
# Python's parser limits how deep brackets nest.
_LONGEST_EXPRESSION = 250


class Program:
    """Any values of the graph can be the `inputs`, which then stand for what they were made from.

    `sampled` indexes the `constants` that are arrays, other than the tables of `np.interp`.
    """

    def __init__(self, graph: Graph, inputs: Sequence[Tracer], outputs: Sequence[Any]) -> None:
        results = [graph.index(output) for output in outputs]
        places = {each.index: place for place, each in enumerate(inputs)}
        self.constants: list[Any] = []
        self.sampled: list[int] = []
        constants, operations, place_of = self.constants, graph.operations, places.get
        steps: list[tuple[str, tuple[int, ...]]] = []
        for at in graph.needed(results, known=places):
            name, arguments, payload = operations[at]
            if name == "constant":
                if isinstance(payload, np.ndarray) and payload.ndim:
                    self.sampled.append(len(constants))
                constants.append(payload)
                places[at] = -len(constants)
            elif name != "input":
                operands: Any = tuple(map(place_of, arguments))
                if name == "interp":
                    constants += payload
                    operands += (1 - len(constants), -len(constants))
                places[at] = len(inputs) + len(steps)
                steps.append((name, operands))
            else:
                raise KeyError(f"the outputs depend on `{payload}`, which is not an input")
        returned = tuple([places[at] for at in results])
        self.structure: Structure = tuple(steps), returned, len(inputs), len(constants)
        self._array_steps: Any = None
        self._float_functions: Any = None

    def __call__(self, *inputs: Any) -> list[Any]:
        """The outputs, by numpy. Each has the shape of what it depends on."""
        if self._array_steps is None:
            self._array_steps = _array_steps(self.structure)
        steps, outputs, spare = self._array_steps
        values = [*inputs, *spare, *reversed(self.constants)]
        read = values.__getitem__
        for function, operands, place in steps:
            values[place] = function(*map(read, operands))
        return list(map(read, outputs))

    def on_floats(self, *inputs: float) -> list[float]:
        """The same for one sample, some thirty times faster than on arrays of one."""
        if self._float_functions is None:
            tables = (np.ndarray, list)
            plain = [
                c if isinstance(c, tables) and np.size(c) > 1 else _float(c) for c in self.constants
            ]
            self._float_functions = [make(*plain) for make in _float_makers(self.structure)]
        try:
            return self._float_functions[0](*inputs)  # type: ignore[no-any-return]
        except (ArithmeticError, ValueError):
            # The branch that `np.where` does not take often divides by zero, and will again.
            self._float_functions = self._float_functions[-1:]
            return self._float_functions[0](*inputs)  # type: ignore[no-any-return]

    def take(self, samples: Any) -> "Program":
        """For one sample, or for an array of them, whose shape the sampled constants then have."""
        if not self.sampled:
            return self
        other = object.__new__(Program)
        vars(other).update(vars(self), constants=list(self.constants), _float_functions=None)
        for at in self.sampled:
            other.constants[at] = self.constants[at][samples]
        vars(other).pop("branches", None)
        other.sampled = self.sampled if isinstance(samples, np.ndarray) else []
        return other

    @cached_property
    def branches(self) -> "Program":
        """Gives each choice that the formula makes. Between two changes in them it is smooth."""
        other = object.__new__(Program)
        vars(other).update(constants=self.constants, sampled=self.sampled, _array_steps=None)
        other.structure, other._float_functions = _branches(self.structure), None
        return other

    def key(self) -> tuple[Any, ...]:
        """Equal for two programs that are the same formula with the same numbers."""
        return self.structure, *(np.asarray(c, dtype=float).tobytes() for c in self.constants)


def _from_math(name: str) -> Callable[..., float]:
    """The quick function for floats that stands for numpy's. It raises where numpy would warn."""
    spelled = {"power": "pow"}.get(name, name.replace("arc", "a"))
    return operator.truediv if name == "divide" else getattr(math, spelled, getattr(np, name))


def like_numpy(name: str) -> Callable[..., float]:
    """The quick function, with numpy's NaN or infinity where `math` would raise."""
    quick, slow = _from_math(name), getattr(np, name)

    def function(*arguments: float) -> float:
        try:
            return quick(*arguments) * 1.0
        except (ArithmeticError, ValueError, TypeError):
            return float(slow(*map(float, arguments)))

    return function


def as_source(name: str, operands: Sequence[str]) -> str:
    return SOURCE[name].format(*operands) if name in SOURCE else f"{name}({', '.join(operands)})"


def _float(value: Any) -> float:
    return float(value.item() if isinstance(value, np.ndarray) else value)


@lru_cache(maxsize=256)
def _branches(structure: Structure) -> Structure:
    steps, _, inputs, constants = structure
    added: list[tuple[str, tuple[int, ...]]] = []
    for name, operands in steps:
        if name in ("less", "less_equal", "greater", "greater_equal", "maximum", "minimum"):
            added.append(("less", operands))
        elif name == "interp":
            added.append(("searchsorted", (operands[1], operands[0])))
        elif name in ("absolute", "sign", "floor", "ceil"):
            added.append(("sign" if name == "absolute" else name, operands))
    added, first = list(dict.fromkeys(added)), inputs + len(steps)
    return (*steps, *added), tuple(range(first, first + len(added))), inputs, constants


@lru_cache(maxsize=256)
def _array_steps(structure: Structure) -> tuple[list[Any], list[int], list[None]]:
    """A result takes the place of one that is no longer needed, so that few arrays are alive."""
    steps, outputs, inputs, _ = structure
    last_use = {operand: at for at, (_, operands) in enumerate(steps) for operand in operands}
    last_use |= dict.fromkeys(outputs, len(steps))
    places: dict[int, int] = {}
    free: list[int] = []
    planned, used = [], inputs
    for at, (name, operands) in enumerate(steps):
        read = tuple(places.get(operand, operand) for operand in operands)
        free += {places[each] for each in operands if each in places and last_use[each] == at}
        places[inputs + at] = free.pop() if free else used
        used = max(used, places[inputs + at] + 1)
        planned.append((getattr(np, name), read, places[inputs + at]))
    return planned, [places.get(output, output) for output in outputs], [None] * (used - inputs)


@lru_cache(maxsize=256)
def _float_makers(structure: Structure) -> list[Callable[..., Any]]:
    """From the constants, these make the function with `math`'s errors, and with numpy's NaN."""
    steps, outputs, inputs, constants = structure

    # A value that is used once is written where it is used. That is quicker, and Python then skips
    # the branch that a `where` does not take.
    uses = Counter(each for name, operands in steps for each in operands * (1 + (name in _TWICE)))
    uses.update(outputs * 2)
    written = {at: f"v{at}" for at in range(inputs)} | {
        -at: f"c{at}" for at in range(1, constants + 1)
    }
    lines = [
        f"def make({', '.join(written[-at] for at in range(1, constants + 1))}):",
        f" def function({', '.join(written[at] for at in range(inputs))}):",
    ]
    for at, (name, operands) in enumerate(steps, inputs):
        written[at] = f"({as_source(name, [written[each] for each in operands])})"
        if uses[at] > 1 or len(written[at]) > _LONGEST_EXPRESSION:
            lines.append(f"  v{at} = {written[at]}")
            written[at] = f"v{at}"
    lines += [f"  return [{', '.join(written[at] for at in outputs)}]", " return function"]
    code, makers = compile("\n".join(lines), "<traced formula>", "exec"), []
    for function_for in (_from_math, like_numpy):
        namespace: dict[str, Any] = {called: function_for(called) for called in CALLED}
        namespace |= {"inf": math.inf, "interp": lambda *given: float(np.interp(*given))}
        namespace["searchsorted"] = np.searchsorted
        exec(code, namespace)
        makers.append(namespace["make"])
    return makers
