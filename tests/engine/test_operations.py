"""Every traced operation gives what numpy gives, in each way that it can run."""

import itertools

import numpy as np
import pytest

from fcgl._tracing import codegen, compiler
from fcgl._tracing.graph import CALLED, SOURCE, Graph
from fcgl._tracing.program import Program

FUNCTIONS = [getattr(np, name) for name in (*SOURCE, *CALLED) if name != "where"]
AWKWARD = [0.0, -0.0, 1.0, -1.0, 0.25, -2.5, 3.0, -8.0, 800.0, 1e-300, 1e300, -1e300]
AWKWARD += [np.inf, -np.inf, np.nan]


def program(functions=FUNCTIONS):
    graph = Graph()
    inputs = graph.input("x"), graph.input("y")
    return Program(graph, inputs, [each(*inputs[: each.nin]) for each in functions])


def kernel(make):
    results = {f"out[{at}]": at for at in range(len(FUNCTIONS))}
    lines = codegen.Emitter().lines(program(), results, {0: "x", 1: "y"})
    every, found = make("\n    ".join(["def every(x, y, out):", *lines])), np.zeros(len(FUNCTIONS))
    return lambda x, y: every(x, y, found) or found


WAYS = {
    "compiled": lambda: kernel(
        lambda source: compiler.compiled(source, "every", "void(float64, float64, float64[::1])")
    ),
    "interpreted": lambda: kernel(lambda source: codegen.interpreted(source, "every")),
    "on arrays": program,
    # A program keeps to numpy's ways after its first error, so each call gets a new one.
    "on floats": lambda: lambda x, y: [program([each]).on_floats(x, y)[0] for each in FUNCTIONS],
}


@pytest.mark.parametrize("way", WAYS)
def test_zeros_overflows_and_nans_come_out_as_in_numpy(way):
    every = WAYS[way]()
    for pair in itertools.product(AWKWARD, repeat=2):
        with np.errstate(all="ignore"):
            found = np.array(every(*pair), dtype=float)
            expected = [float(each(*pair[: each.nin])) for each in FUNCTIONS]
        np.testing.assert_allclose(found, expected, rtol=1e-13, err_msg=str(pair))
