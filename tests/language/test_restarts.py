"""A scenario that starts from the crack that another one left."""

import re

import pytest

from support import PLATE, command, run

SHAPES = {
    "aspect": "surface_crack { thickness = 25 mm, width = 500 mm, bending = 1, aspect = 0.9 }",
    "length": "surface_crack { thickness = 25 mm, width = 500 mm, half_length = 7 mm }",
    "corner": "corner_crack { thickness = 25 mm, width = 500 mm, bending = 1, aspect = 1 }",
}


def staged(geometry, fields, crack="first.result.crack"):
    return f"""{PLATE}
    scenario whole = s {{ geometry = {SHAPES[geometry]} }}
    scenario first = whole {{ until.crack = 6 mm }}
    scenario second = whole {{ crack = {crack}, {fields} }}
    """


def lost(result):
    return [warning for warning in result.warnings if warning.code == "restart-shape"]


@pytest.mark.parametrize("geometry", SHAPES)
def test_following_the_advice_gives_the_life_of_one_unbroken_run(geometry):
    results = run(staged(geometry, ""))
    (warning,) = lost(results["second"])
    rest = results["whole"].cycles - results["first"].cycles
    assert results["second"].cycles > 1.05 * rest
    assert "too long" in warning
    mended = run(staged(geometry, re.search(r"set `(.*)`", warning)[1]))["second"]
    assert not mended.warnings
    assert mended.cycles == pytest.approx(rest, rel=1e-4)


@pytest.mark.parametrize(
    "crack", ["first.result.crack + 0.5 mm", "max(first.result.crack, 2 mm)", "grown", "of(first)"]
)
def test_the_crack_may_come_by_any_way(crack):
    lets = "let grown = first.result.crack\nlet of = fn(run) => run.result.crack"
    assert len(lost(run(staged("aspect", "", crack) + lets)["second"])) == 1


def test_a_study_may_start_from_the_crack():
    study = "sweep { scenario = whole, vary = { crack = [first.result.crack, 7 mm] } }"
    assert lost(run(f"{staged('aspect', '')}analysis study = {study}")["study"])


def test_a_third_stage_needs_the_shape_of_the_second():
    shape = "geometry.aspect = first.result.crack / first.result.details.half_length"
    third = "scenario third = second { crack = second.result.crack, until.crack = 12 mm }"
    results = run(staged("aspect", shape) + third)
    assert not lost(results["second"])
    assert "second.result.details.half_length" in lost(results["third"])[0]


def test_a_shape_that_is_typed_in_or_given_up_on_purpose_is_quiet():
    first = run(staged("aspect", ""))["first"]
    typed = f"geometry.aspect = {first.crack / first.details['half_length']:.2f}"
    for fields in (typed, "geometry = infinite_plate"):
        assert not run(staged("aspect", fields))["second"].warnings
    assert not run(staged("aspect", "", "s.result.crack / 2"))["second"].warnings


@pytest.mark.parametrize(("start", "unit"), [("2 mm", "mm"), ("0.1 in", "in"), ("0.002 m", "m")])
def test_a_restarted_scenario_is_shown_in_the_units_of_the_file(start, unit):
    text = f"""{PLATE}
    let first = s {{ crack = {start}, geometry = centre_crack {{ width = 1 m }}
      until = {{ cycles = 1000 }} }}
    let second = first {{ crack = first.result.crack }}
    scenario third = first {{ crack = second.result.crack }}"""
    shown = command("run", "-", "--only", "third", input=text).stdout
    assert re.findall(r"\d (mm|m|in)\b", shown) == [unit]
