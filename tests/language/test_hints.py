"""Slips that could otherwise give a wrong number, or a misleading message."""

import pint
import pytest

import fcgl
from support import PLATE, life, paris_life, refusal, run


def first(text):
    with pytest.raises(fcgl.Error) as caught:
        fcgl.loads(text)
    return caught.value.diagnostics[0]


@pytest.mark.parametrize("make", [str, pint.Quantity])
def test_an_angular_frequency_is_converted(make):
    result = life(load__frequency=make("6.283185307 rad/s"))
    assert result.time == pytest.approx(paris_life(), rel=1e-6)


def test_a_pint_kilocycle_is_a_thousand_cycles():
    result = life(until__cycles=pint.Quantity(100, "kilocycle"))
    assert result.cycles == pytest.approx(100_000)


@pytest.mark.parametrize("use", ["check f(5) != 2", "check not f(5) > 1"])
def test_a_check_outside_a_table_does_not_pass(use):
    assert refusal(run, f"let f = interpolate([1, 2], [1, 2])\n{use}")


def test_a_condition_outside_a_table_does_not_give_a_life():
    table = "interpolate([1, 8] MPa√m, [1, 8])"
    law = f"formula {{ rate = fn(dK) => where({table}(dK) > 0.5, 1e-8 m, 1e-11 m) }}"
    assert refusal(life, law=law)


def test_leaving_a_geometry_table_is_not_blamed_on_the_law():
    message = refusal(life, geometry="custom { Y = interpolate([0, 3] mm, [1, 1.2]) }")
    assert "the geometry has no sound value past a crack size of 3 mm" in message


def test_one_side_can_settle_a_condition():
    assert run("let x = -1\ncheck not (x > 0 and ln(x) > 1)\ncheck x < 0 or ln(x) > 1").passed


@pytest.mark.parametrize("field", ["load.max = 5 kN", "until.time = 1 year"])
def test_a_bad_override_is_blamed_on_the_override(field):
    assert first(PLATE + f"scenario t = s {{ {field} }}").line == len(PLATE.splitlines()) + 1


def test_a_growth_constant_is_asked_for_per_cycle():
    assert "/cycle" in str(first("law l = paris { C = 1e-11, m = 3, K_ref = 1 MPa√m }"))


def test_a_comma_in_a_number_gets_its_hint_in_a_let():
    assert "decimal point" in str(first("let x = 10,000"))


def test_a_bare_word_for_a_choice_suggests_quotes():
    assert '"cycles"' in refusal(life, method="cycles")


@pytest.mark.parametrize(
    ("written", "slip", "hint"),
    [
        ("1 mm", "1/16 in", "write (1/16) * 1 in, or 0.0625 in"),
        ("1 mm", "1 1/16 in", "mixed fraction as a decimal"),
        ("1 mm", '"1 mm"', "without quotes"),
        ("R = 0", "R = 0, frequency = 1/6 Hz", "(1/16) * 1 Hz"),
        ("1 MPa*m^0.5", "1 ksi-in^0.5", "write ksi*in^0.5"),
        ("1 MPa*m^0.5", "1 ksi-sqrt(in)", "write ksi*in^0.5"),
        ("1 MPa*m^0.5", "1 MPa-m^(1/2)", "write MPa*m^(1/2)"),
        ("1 mm", "2 * in", "x * 1 in"),
    ],
)
def test_a_handbook_way_of_writing_gets_its_remedy(written, slip, hint):
    assert hint in first(PLATE.replace(written, slip)).hint


def test_a_period_for_a_frequency_is_not_taken_for_a_fraction():
    assert first(PLATE.replace("R = 0", "R = 0, frequency = 6 s")).hint is None


def test_text_inside_a_dict_points_to_the_dotted_key():
    assert "use a dotted key" in refusal(run, PLATE, {"s.until": {"crack": "10 mm"}})


def test_a_check_shows_each_side_in_a_unit_of_its_own_dimension():
    text = "let fits = fn(a, s) => a > 1 mm\nlet x = 2 mm\nlet y = 3 MPa\n"
    checks = run(text + "check fits(x, y)\ncheck fits(x, 3 ksi)\ncheck x > 1 in").checks
    found = [check.found for check in checks]
    assert found == ["x is 2 mm and y is 3 MPa", "x is 2 mm", "x is 0.07874016 in"]


@pytest.mark.parametrize("model", ["sweep {", "solve { cycles = 1e5,"])
def test_a_study_that_fails_at_one_value_names_itself_and_the_value(model):
    text = f"""{PLATE}
    let speed = fn(dK) => 1e-9 m * sqrt(30 - dK / K)
    let brittle = s {{ law = formula {{ rate = speed }} }}
    analysis study = {model} scenario = brittle, vary = {{ load.max = [100, 200] MPa }} }}
    """
    message = refusal(run, text)
    assert "(with load.max = " in message
    assert "in the analysis `study`" in message


def test_a_refused_value_of_a_sweep_is_named():
    vary = "vary = { crack = [1, 2] mm, load.R = [0, 0.5, 2] }"
    found = first(f"{PLATE}analysis study = sweep {{ scenario = s, {vary} }}")
    assert found.message.endswith("(with load.R = 2)")
