"""A traced program as straight-line Python, which runs as it is or goes to the compiler.

The source holds only operation names, generated variable names and small integers. Every other
number is read from an array, so that one compilation serves all values of the parameters.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from fcgl._tracing.graph import CALLED
from fcgl._tracing.program import Program, as_source, like_numpy

INTERPOLATE = """
@helper
def interp(x, table, start, size):
    if x != x:
        return x
    if x <= table[start]:
        return table[start + size]
    low, high = start, start + size - 1
    if x >= table[high]:
        return table[high + size]
    while high - low > 1:
        middle = (low + high) // 2
        if table[middle] <= x:
            low = middle
        else:
            high = middle
    slope = (table[high + size] - table[low + size]) / (table[high] - table[low])
    return slope * (x - table[low]) + table[low + size]
"""


class Emitter:
    """Writes the operations of programs, and gathers their constants in one list.

    A constant may be an array with a value for each sample.
    """

    def __init__(self) -> None:
        self.constants: list[Any] = []
        self.preamble: list[str] = []
        self.interpolates = False

    def lines(self, program: Program, results: dict[str, int], names: dict[int, str]) -> list[str]:
        """Statements that set each variable of `results` to the output with that number.

        `names` holds the variables of the inputs, and gains those of what is written.
        """
        steps, outputs, inputs, _ = program.structure
        live = {outputs[number] for number in results.values()}
        for at in range(inputs + len(steps) - 1, inputs - 1, -1):
            if at in live:
                name, operands = steps[at - inputs]
                live.update(operands[:1] if name == "interp" else operands)
        lines = []
        for at in sorted(live - set(names)):
            if at < 0:
                names[at] = self._constant(program.constants[-1 - at])
                continue
            name, operands = steps[at - inputs]
            if name == "interp":
                table = (program.constants[-1 - each] for each in operands[1:])
                expression = self._interpolation(names[operands[0]], *table)
            else:
                expression = as_source(name, [names[each] for each in operands])
            names[at] = f"v{at}"
            lines.append(f"v{at} = {expression}")
        return lines + [f"{v} = {names[outputs[number]]} * 1.0" for v, number in results.items()]

    def _constant(self, value: Any) -> str:
        if type(value) in (int, bool) and abs(value) <= 64:
            return f"({float(value)})"
        name = f"c{len(self.constants)}"
        self.preamble.append(f"{name} = constants[{len(self.constants)}]")
        self.constants.append(value)
        return name

    def _interpolation(self, x: str, xs: np.ndarray, ys: np.ndarray) -> str:
        self.interpolates = True
        start = len(self.constants)
        self.constants += [*xs.tolist(), *ys.tolist()]
        return f"interp({x}, constants, {start}, {len(xs)})"


@lru_cache(maxsize=256)
def interpreted(source: str, name: str) -> Callable[..., Any]:
    namespace: dict[str, Any] = {called: like_numpy(called) for called in CALLED}
    namespace |= {"inf": math.inf, "nan": math.nan, "helper": lambda function: function}
    exec(source, namespace)
    return namespace[name]  # type: ignore[no-any-return]
