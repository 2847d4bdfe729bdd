"""What a trace shows must hold for the numbers that the formula gives."""

import numpy as np
import pytest

from fcgl._tracing import analysis
from fcgl._tracing.graph import Graph
from fcgl._tracing.program import Program

HIGH, LOW = np.random.default_rng(0).normal([[8], [1]], 3, (2, 50))
SAMPLES = np.linspace(1, 2, 50)


def traced(formula):
    graph = Graph()
    inputs = [graph.input("high"), graph.input("low")]
    return graph, inputs, formula(*inputs)


@pytest.mark.parametrize(
    ("formula", "is_whole"),
    [
        (lambda h, v: SAMPLES * (h - v) ** 2 / 7, True),
        (lambda h, v: np.where(h > 5, 0.0, SAMPLES * h) * 3, True),
        (lambda h, v: np.where(h > 5, (2 * SAMPLES) * h * h, (0.1 * SAMPLES) * v), True),
        (lambda h, v: SAMPLES * h + SAMPLES * v, True),
        (lambda h, v: SAMPLES * h + v, False),
        (lambda h, v: np.where(h > 5 * SAMPLES, SAMPLES * h, 0.0), False),
        (lambda h, v: np.abs(h) ** SAMPLES, False),
    ],
)
def test_a_factor_times_the_rest_is_the_formula(formula, is_whole):
    graph, inputs, result = traced(formula)
    factor, rest = analysis.split_factor(graph, result, analysis.dependants(graph, inputs))
    found = factor * Program(graph, inputs, [rest])(HIGH, LOW)[0]
    np.testing.assert_allclose(found, formula(HIGH, LOW), rtol=1e-11)
    assert (not analysis.changing_operands(graph, rest, inputs)) == is_whole


def cut_off(x):
    return np.where(x > 2, x**3, 0.0)


@pytest.mark.parametrize(
    ("formula", "has_one"),
    [
        (lambda h, v: cut_off(h - v), True),
        (lambda h, v: cut_off(np.maximum(h, 0.0) - np.maximum(v, 0.0)), True),
        (lambda h, v: cut_off(np.abs(h) ** 0.3 * np.abs(h - v) ** 0.7), True),
        (lambda h, v: cut_off(np.where(v > 0, h * h - v * v, h * h)), True),
        (lambda h, v: cut_off(h - np.maximum(v, 1.0)), False),
        (lambda h, v: cut_off(h - v + h * v), False),
        (lambda h, v: cut_off(h - v) / (30 - h), False),
        (lambda h, v: cut_off(np.where(v > 1, h - v, h)), False),
    ],
)
def test_a_single_argument_scales_by_its_degree_and_decides_the_result(formula, has_one):
    graph, inputs, result = traced(formula)
    found = analysis.single_argument(graph, result, inputs)
    assert bool(found) == has_one
    if found:
        argument = Program(graph, inputs, [found[0]])
        (value,), (scaled,) = argument(HIGH, LOW), argument(1.7 * HIGH, 1.7 * LOW)
        np.testing.assert_allclose(scaled, 1.7 ** found[1] * value, rtol=1e-12)
        np.testing.assert_allclose(
            Program(graph, [found[0]], [result])(value)[0], formula(HIGH, LOW)
        )


def test_a_program_for_some_samples_gives_their_values():
    program = Program(*traced(lambda h, v: [np.interp(h, [0, 9], [1, 4]) * SAMPLES - v])[:3])
    (expected,), some = program(HIGH, LOW), np.array([3, 3, 40])
    np.testing.assert_array_equal(program.take(some)(HIGH[some], LOW[some])[0], expected[some])
    assert program.take(some).take(2).on_floats(HIGH[40], LOW[40]) == [pytest.approx(expected[40])]
