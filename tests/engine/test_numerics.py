"""The root finder, the Runge–Kutta step and the quadrature rule, against scipy and closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import RK45
from scipy.optimize import brentq

from fcgl._engine.roots import find_root
from fcgl._engine.solvers import chebyshev, dormand_prince


@given(level=st.floats(0.01, 5), power=st.floats(0.3, 6))
def test_a_smooth_root_is_bracketed_in_few_calls(level, power):
    calls = []

    def margin(x):
        calls.append(x)
        return level - x**power - np.tanh(x) / 3

    before, after = find_root(margin, 0.0, 300.0, 1e-12)
    assert len(calls) < 40
    assert margin(before) > 0 >= margin(after)
    assert after - before <= 1e-12
    assert before == pytest.approx(brentq(margin, 0, 300, xtol=1e-14), abs=2e-12)


@given(st.floats(1e-6, 0.999))
def test_a_margin_that_is_only_true_or_false_keeps_its_bracket(edge):
    before, after = find_root(lambda x: float(x < edge), 0.0, 1.0, 1e-12)
    assert before < edge <= after <= before + 1e-12


def test_a_margin_that_fires_at_once_or_never_gives_that_end():
    assert find_root(lambda x: -1.0, 2.0, 3.0, 1e-9) == (2.0, 2.0)
    assert find_root(lambda x: 1.0, 2.0, 3.0, 1e-9) == (3.0, 3.0)


def test_each_root_in_an_array_is_that_of_its_element_alone():
    levels = np.array([-1.0, 0.001, 0.3, 0.9, 2.0])
    with np.errstate(all="ignore"):
        together = find_root(lambda x: levels - x * x * x, np.zeros(5), np.ones(5), 1e-10)
    alone = [
        find_root(lambda x, level=level: level - x * x * x, 0.0, 1.0, 1e-10)
        for level in levels.tolist()
    ]
    np.testing.assert_array_equal(np.transpose(together), alone)


def test_a_step_and_its_dense_output_are_those_of_scipy():
    def derivative(y):
        return [y[1] * y[0], -np.sin(y[0])]

    start, h = [0.7, 0.4], 0.3
    theirs = RK45(lambda _, y: derivative(y), 0.0, start, 1.0, first_step=h, rtol=1e-2)
    theirs.step()
    ours = dormand_prince.step(derivative, start, derivative(start), h)
    assert theirs.t == h
    np.testing.assert_allclose(ours.y_new, theirs.y, rtol=1e-14)
    np.testing.assert_allclose(np.abs(ours.error), np.abs(h * theirs.K.T @ RK45.E), rtol=1e-8)
    for share in (0.1, 0.5, 0.85):
        between = dormand_prince.interpolate(ours.polynomial(), share)
        np.testing.assert_allclose(between, theirs.dense_output()(share * h), rtol=1e-13)


@pytest.mark.parametrize("degree", [12, 16])
def test_the_rule_integrates_up_to_any_point(degree):
    rule, shares = chebyshev.rule(degree), np.array([0.0, 0.3, 1.0])
    values = np.exp(rule.nodes)
    assert rule.weights[0] @ values == pytest.approx(np.e - 1, rel=1e-13)
    found = chebyshev.value_at(rule.antiderivative @ values, shares, tensor=True)
    np.testing.assert_allclose(found, np.expm1(shares), atol=1e-13)


@pytest.mark.parametrize("edge", [0.1, 0.5, 0.85, 0.95])
def test_the_roughness_of_a_step_shows_a_jump_anywhere_in_it(edge):
    def step_with(jump):
        def derivative(y):
            return [1.0, np.exp(y[0]) * (1 + jump * (y[0] > edge))]

        return dormand_prince.step(derivative, [0.0, 0.0], [1.0, 1.0], 1.0)

    assert step_with(0.0).roughness(1) < 1e-12
    assert step_with(0.01).roughness(1) > 0.04
