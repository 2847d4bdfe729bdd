"""`solve`, against closed forms. All constants here are illustrations."""

import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fcgl
from support import MPA, PLATE, command, paris_life, refusal, run

STRESS = "load.max = [10, 500] MPa"


def solve(vary=STRESS, target="cycles = 1e6", fields="", more=""):
    text = f"analysis a = solve {{ scenario = s {{ {fields} }}, vary = {{ {vary} }}, {target} }}"
    return fcgl.loads(f"{PLATE}{more}\n{text}").run(only="a")["a"]


def allowable(cycles):
    return 100 * MPA * (paris_life() / cycles) ** (1 / 3)


@settings(max_examples=10)
@given(st.floats(4, 8.5))
def test_the_allowable_stress(decades):
    cycles = 10**decades
    found = solve(target=f"cycles = {cycles!r}")
    assert found.value == pytest.approx(allowable(cycles), rel=1e-8)
    assert cycles <= found.life.cycles <= cycles * (1 + 1e-8)
    assert (found.safe, list(found.warnings)) == ("below", [])


def test_the_allowable_flaw_with_a_range_that_passes_the_final_size():
    found = solve("crack = [1 um, 20 mm]")
    expected = (1e6 * 0.5e-11 * (100 * math.sqrt(math.pi)) ** 3 + 0.01**-0.5) ** -2
    assert found.value == pytest.approx(expected, rel=1e-8)


def test_a_required_time():
    found = solve(target="time = 10 day", fields="load.frequency = 2 Hz")
    assert found.value == pytest.approx(allowable(2 * 864_000), rel=1e-8)


def test_an_input_that_lengthens_the_life_is_safe_above():
    found = solve("material.toughness = [1, 17] MPa*m^0.5", "cycles = 5e5", "material = {}")
    last = (found.value / (100 * MPA)) ** 2 / math.pi
    assert paris_life(last=last) == pytest.approx(5e5, rel=1e-7)
    assert found.safe == "above"


def test_a_let_in_a_formula_law():
    law = "law = formula { rate = fn(dK) => C * (dK / K)^3 }"
    found = solve("C = [1e-13, 1e-9] m", fields=law, more="let C = 1e-11 m")
    assert found.value == pytest.approx(1e-11 * paris_life() / 1e6, rel=1e-8, abs=0)


def test_a_paper_law_gives_back_the_stress_of_a_known_life():
    text = """use "materials/q2n"
    use "environments"
    scenario s {
      material = Q2N, environment = seawater, crack = 0 mm, until = { crack = 4 mm }
      load = constant { range = 900 MPa, R = 0.02, frequency = 0.1 Hz }
    }
    analysis a = solve {
      scenario = s, vary = { load.range = [650, 1200] MPa }, cycles = s.result.cycles
    }"""
    assert run(text)["a"].value == pytest.approx(900 * MPA, rel=1e-7)


def test_arrest_at_the_low_end_does_not_disturb_a_root():
    found = solve(fields="law.threshold = 3 * K")
    assert found.value == pytest.approx(allowable(1e6), rel=1e-8)
    assert not found.warnings


def test_a_life_past_the_threshold_gives_the_safe_side_of_the_jump():
    found = solve(target="cycles = 1e9", fields="law.threshold = 3 * K")
    assert found.value == pytest.approx(3 * MPA / math.sqrt(math.pi * 1e-3), rel=1e-8)
    assert found.life.status == "arrest"
    assert "round it down" in found.warnings[0]


def test_a_jump_between_finite_lives():
    law = "law = formula { rate = fn(dK) => where(x < 2, 1, 10) * 1e-11 m * (dK / K)^3 }"
    found = solve("x = [0, 7]", "cycles = 3e5", law, "let x = 1")
    assert 2 - 1e-8 < found.value < 2
    assert found.life.cycles == pytest.approx(paris_life())
    assert "the life jumps" in found.warnings[0]


def test_a_life_in_whole_cycles_is_never_short():
    found = solve("load.max = [300, 900] MPa", "cycles = 5000.5", 'method = "cycles"')
    assert found.life.cycles == 5001
    assert found.value == pytest.approx(allowable(5000), rel=3e-4)


@pytest.mark.parametrize("limit", ["until.cycles = 1e6", "until.cycles = 2e6", "load.cycles = 2e6"])
def test_run_outs_that_outlast_the_target_are_safe(limit):
    found = solve(fields=limit)
    assert found.value == pytest.approx(allowable(1e6), rel=1e-8)
    assert not found.warnings


def test_a_run_out_short_of_the_target_proves_nothing():
    assert "stopped unbroken after 500,000 cycles" in refusal(solve, fields="until.cycles = 5e5")


def test_several_crossings_are_all_given():
    fields = "load.max = 100 MPa * (1.5 - (x - 1)^2)"
    found = solve("x = [0, 2]", f"cycles = {paris_life()!r}", fields, "let x = 1")
    assert list(found.crossings) == pytest.approx([1 - 0.5**0.5, 1 + 0.5**0.5], rel=1e-8)
    assert (found.value, found.safe) == (found.crossings[0], "below")
    assert "2 times" in found.warnings[0]


@pytest.mark.parametrize(
    ("vary", "fields", "words"),
    [
        ("load.max = [10, 20] MPa", "", ["longer than", "at its high end"]),
        ("load.max = [200, 300] MPa", "", ["shorter than", "at its low end"]),
        ("load.max = [10, 20] MPa", "law.threshold = 3 * K", ["infinite (arrest) at the low end"]),
    ],
)
def test_a_range_with_no_answer_says_which_way_to_look(vary, fields, words):
    message = refusal(solve, vary, fields=fields)
    assert [part for part in words if part not in message] == []


@pytest.mark.parametrize(
    ("vary", "target", "words"),
    [
        (STRESS, "", "either `cycles` or `time`"),
        (STRESS, "cycles = 1e6, time = 1 day", "either `cycles` or `time`"),
        (STRESS, "time = 1 day", "no frequency"),
        (STRESS, "cycles = 0", "must be above 0"),
        ("load.max = [500, 10] MPa", "cycles = 1e6", "must be below its high end"),
        ("load.max = [1, 2, 3] MPa", "cycles = 1e6", "must be two numbers"),
        (f"{STRESS}, crack = [1, 2] mm", "cycles = 1e6", "must hold one key"),
        ("crack = [-1, 2] mm", "cycles = 1e6", "must be at least 0"),
    ],
)
def test_mistakes(vary, target, words):
    assert words in refusal(solve, vary, target)


@pytest.mark.parametrize(("unit", "size"), [("m/cycle", 1), ("in/cycle", 0.0254)])
def test_a_rate_is_shown_in_the_unit_that_it_was_written_in(unit, size):
    vary = f"law.C = [1e-12, 1e-8] {unit}"
    text = f"{PLATE}analysis a = solve {{ scenario = s, vary = {{ {vary} }}, cycles = 1e5 }}"
    shown = re.search(r"value:? +(\S+) (\S+)", command("run", "-", input=text).stdout)
    assert shown[2] == unit
    assert float(shown[1]) * size == pytest.approx(1e-11 * paris_life() / 1e5, rel=1e-4)
