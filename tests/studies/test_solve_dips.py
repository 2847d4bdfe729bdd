"""`solve` where the life dips between its first trial values, against closed forms."""

import math

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from studies.test_solve import solve

from support import paris_life

# The life is that of `paris_life` wherever the stress is 100 MPa.
TARGET = f"cycles = {paris_life()!r}"


def notch(centre, width, base="50 + 6 * x", peak=120):
    """A stress that is `peak` MPa within half the width of the centre."""
    return f"load.max = where(abs(x - {centre}) < {width / 2}, {peak}, {base}) * 1 MPa"


def dipped(fields, vary="x = [0, 10]", target=TARGET):
    return solve(vary, target, fields, "let x = 1")


def codes(found):
    return [warning.code for warning in found.warnings]


@settings(max_examples=12)
@given(st.floats(0.2, 8.1))
@example(8.0625)
def test_a_dip_two_per_cent_wide_is_met_anywhere(centre):
    found = dipped(notch(centre, 0.2))
    assert (found.value, found.safe) == (pytest.approx(centre - 0.1), "below")
    # If the dip holds the first trial at 8.125, no trial falls in the short safe stretch after it.
    beyond = [] if abs(8.125 - centre) < 0.1 else [centre + 0.1, 50 / 6]
    assert list(found.crossings) == pytest.approx([centre - 0.1, *beyond])
    assert ("several-crossings" in codes(found)) == bool(beyond)


def test_a_dip_is_met_from_the_high_end():
    found = dipped(notch(7.17, 0.2, "140 - 10 * x"))
    assert (found.value, found.safe) == (pytest.approx(7.27), "above")


def test_a_dip_is_met_where_every_first_trial_is_safe():
    assert dipped(notch(4.1, 0.2, "50 + x")).value == pytest.approx(4.0)


@pytest.mark.parametrize(("centre", "width"), [(0.0205, 0.003), (6.3, 0.2)])
def test_a_dip_is_met_on_either_scale_of_a_range_over_decades(centre, width):
    found = dipped(notch(centre, width), "x = [0.01, 10]")
    assert found.value == pytest.approx(centre - width / 2)


def test_a_dip_is_met_where_cycles_are_stepped():
    fields = f'{notch(3.4, 0.2)}, method = "cycles", law.C = 1e-8 m/cycle'
    found = dipped(fields, target=f"cycles = {paris_life(C=1e-8)!r}")
    assert found.value == pytest.approx(3.3)


RESONANCE = "load.max = (where(x < 9, 50, 200) + {} * exp(-((x - 4.1) / 0.05)^2)) * 1 MPa"


def test_the_bottom_of_a_narrower_dip_is_searched():
    found = dipped(RESONANCE.format(51))
    assert found.value == pytest.approx(4.1 - 0.05 * math.sqrt(math.log(51 / 50)))


def test_a_dip_that_stays_safe_is_warned_of():
    found = dipped(RESONANCE.format(30))
    assert found.value == pytest.approx(9)
    assert "not-monotonic" in codes(found)


def test_a_value_that_cannot_be_run_is_warned_of():
    rate = "where(abs(x - 4.1) < 0.1, -1, 1) * 1e-11 m * (dK / K)^3"
    found = dipped(f"load.max = (50 + 6 * x) * 1 MPa, law = formula {{ rate = fn(dK) => {rate} }}")
    assert found.value == pytest.approx(50 / 6)
    assert codes(found) == ["values-untried"]


def test_the_warnings_of_safe_values_are_passed_on_and_those_of_far_unsafe_ones_are_not():
    strength = "material = {{ yield_strength = where({}, 40, 400) * 1 MPa }}"
    fields = "load.max = (50 + 6 * x) * 1 MPa, " + strength
    assert dipped(fields.format("x > 9.5")).warnings == []
    [named] = dipped(fields.format("x < 0.1")).warnings
    assert named.startswith("at `x` = 0: the load reaches 50 MPa")
    [counted] = dipped(fields.format("abs(x - 4.1) < 0.1")).warnings
    assert counted.startswith("at 2 of the values scanned: the load reaches")
