"""A law's function that reads a `let` with the name of one of its possible arguments."""

import pytest
from language.test_unit_slips import PART

from support import paris_life, run

SLOWER = "(f / 1 Hz)^-0.5"
MEAN = "1 / (1 - R)"
TWO_ROWS = "load = spectrum {{ max = [90, 90] MPa, min = [0, 45] MPa, count = {} }}"


def result(lets, factor, fields, arguments="dK"):
    law = f"formula {{ rate = fn({arguments}) => 1e-11 m * (dK / 1 MPa√m)^3 * {factor} }}"
    return run(f"{lets}\n{PART}scenario t = s {{ law = {law}, {fields} }}")["t"]


def own(found):
    return [warning for warning in found.warnings if warning.code == "let-for-argument"]


@pytest.mark.parametrize(
    ("let", "factor", "fields", "times"),
    [
        ("f = 4 Hz", SLOWER, "load.frequency = 0.25 Hz", 2),
        ("R = 0.1", MEAN, "load.max = 200 MPa, load.R = 0.5", 2),
        ("T = 20 degC", "T / 200 K", "material = { temperature = 300 K }", 1.5),
    ],
)
def test_a_let_that_differs_warns_and_the_advice_gives_the_life(let, factor, fields, times):
    (warning,) = own(result(f"let {let}", factor, fields))
    assert f"fn(dK, {let[0]})" in warning
    mended = result(f"let {let}", factor, fields, f"dK, {let[0]}")
    assert mended.cycles == pytest.approx(paris_life() / times, rel=1e-6)
    assert not mended.warnings


@pytest.mark.parametrize(
    ("lets", "factor", "fields"),
    [
        (f"let f = 4 Hz\nlet slowed = fn(x) => x * {SLOWER}", "slowed(1)", "load.frequency = 1 Hz"),
        ("let R = 0", MEAN, TWO_ROWS.format("[1, 9]")),
    ],
)
def test_it_warns_through_another_function_and_under_a_spectrum(lets, factor, fields):
    assert len(own(result(lets, factor, fields))) == 1


@pytest.mark.parametrize(
    ("lets", "factor", "fields"),
    [
        ("let f = 4 Hz", SLOWER, "load.frequency = 240 rpm"),
        ("let f = 4 Hz", SLOWER, "load.frequency = 2 * f"),
        ("let f = 4 Hz\nlet twice = 2 * f", SLOWER, "load.frequency = twice"),
        ("let f = 4 Hz", SLOWER, ""),
        ("let f = 1.3", "f", "load.frequency = 9 Hz"),
        ("let R = 8.314", "R / 8", ""),
        ("let R = 0.2 m", "R / 1 m", ""),
        ("let R = 0", MEAN, TWO_ROWS.format("[99, 1]")),
        ("let R = 0.5\nlet factor = 1 - R", "factor", ""),
        ("let T = 20 degC", "T / 200 K", ""),
    ],
)
def test_a_let_that_agrees_or_sets_the_load_or_is_another_thing_is_quiet(lets, factor, fields):
    assert not result(lets, factor, fields).warnings


def test_a_sweep_of_the_load_leaves_the_let_behind():
    law = f"formula {{ rate = fn(dK) => 1e-11 m * (dK / 1 MPa√m)^3 * {MEAN} }}"
    results = run(f"""let R = 0.1{PART}scenario t = s {{ law = {law}, load.R = R }}
    analysis both = sweep {{ scenario = t, vary = {{ R = [0.1, 0.5] }} }}
    analysis one = sweep {{ scenario = t, vary = {{ load.R = [0.1, 0.5] }} }}""")
    assert not results["both"].warnings
    assert [list(warning.samples) for warning in own(results["one"])] == [[1]]
