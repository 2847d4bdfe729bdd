"""Which warnings of its trial runs `solve` passes on."""

import pytest
from studies.test_solve import solve
from studies.test_solve_dips import TARGET, codes, dipped, notch

from support import paris_life

FITTED = "law.fitted = {{ stress_range = [{}, 900] MPa }}"


@pytest.mark.parametrize("C", [1e-11, 2e-13])
def test_a_trial_constant_is_no_slip_in_units(C):
    found = solve("law.C = [1e-15, 1e-9] m/cycle", f"cycles = {paris_life(C=C)!r}")
    assert found.value == pytest.approx(C)
    assert not found.warnings


def test_an_answer_that_is_unlike_metals_still_warns():
    found = solve("law.C = [1e-15, 1e-9] m/cycle", f"cycles = {paris_life(C=1e-14)!r}")
    assert codes(found) == ["unlike-metals"]


@pytest.mark.parametrize(("lowest", "expected"), [(30, []), (80, ["fitted-range"])])
def test_a_doubt_about_the_rate_counts_only_near_the_required_life(lowest, expected):
    assert codes(solve("load.max = [10, 200] MPa", TARGET, FITTED.format(lowest))) == expected


def test_it_counts_anywhere_if_the_life_has_a_dip():
    assert "fitted-range" in codes(dipped(f"{notch(7, 0.3, '10 + 5 * x')}, {FITTED.format(30)}"))


def test_yield_counts_however_long_the_life():
    weak = "material = { yield_strength = where(x < 0.1, 5, 400) * 1 MPa }"
    assert codes(dipped(f"load.max = (10 + 12 * x) * 1 MPa, {weak}")) == ["beyond-yield"]
