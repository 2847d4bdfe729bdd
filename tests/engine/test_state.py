"""A run goes on from any state, and gives the crack's sizes at given ages.

The constants are illustrations.
"""

import math
import pickle

import numpy as np
import pytest
from engine.by_hand import constant, paris_size, sequence
from engine.problems import SURFACE, WHEELER, batch_problem, history, problem, record, solved
from engine.test_initiation import Pitting
from engine.test_loads import ramp
from hypothesis import given, settings
from hypothesis import strategies as st

from fcgl import Measure
from fcgl._engine.driver import Ages
from support import paris_life

NESTED = sequence(sequence((60, 0, 3), (120, 0, 1), more="repeat = 70"), (100, 0, 300))
STEPS = sequence((150, 0, 400), ramp((60, 0), (140, 0), 3000), "constant { max = 90 MPa, R = 0 }")
LIVES = {
    "constant": "",
    "two sizes": SURFACE,
    "record": f"load = {history(record(200))}",
    "nested": f"load = {NESTED}",
    "steps": f"load = {STEPS}",
    "memory": f"load = {NESTED}, {WHEELER}",
    "initiation": f"load = {sequence((100, 0, 7), (60, 0, 5))}, law = pitting {{ N = 2000 }}",
    "tallies": "law = wei_landes { inert = s.law { C = 1e-9 m }, K_iscc = 8 * K, "
    "velocity = 1 um/s }, load.frequency = 1 Hz",
}


def life_of(name, more=""):
    return problem(f"{LIVES[name] or 'crack = 1 mm'}, {more}", {"pitting": Pitting})


@pytest.mark.parametrize("name", LIVES)
@settings(max_examples=4)
@given(share=st.floats(0.01, 0.99))
def test_a_life_that_is_split_anywhere_ends_as_the_whole_does(name, share):
    quick = "" if "law =" in LIVES[name] else "law.C = 1e-9 m"
    whole_problem = life_of(name, quick)
    whole = solved(whole_problem)
    age = round(share * whole.final.cycles)
    first = solved(life_of(name, f"until.cycles = {age}, {quick}"))
    assert (first.status, first.final.cycles) == ("cycle_limit", age)
    rest = solved(whole_problem, start=pickle.loads(pickle.dumps(first.final)))
    assert rest.status == whole.status == "crack_limit"
    # Either part may be stepped where the whole was integrated.
    assert rest.final.cycles == pytest.approx(whole.final.cycles, abs=4)
    assert rest.final.sizes == pytest.approx(whole.final.sizes, rel=1e-3)
    assert rest.final.integrals == pytest.approx(whole.final.integrals, rel=1e-3)


def test_a_state_with_another_size_goes_on_from_that_size():
    made = problem()
    measured = made.initial._replace(sizes={"crack": 2.5e-3}, cycles=1e5)
    assert solved(made, start=measured).final.cycles == pytest.approx(
        1e5 + paris_life(2.5e-3), rel=1e-9
    )


@pytest.mark.parametrize("measure", ["cycles", "time"])
def test_sizes_at_ages_follow_the_closed_form_and_end_with_the_life(measure):
    ages = np.array([0, 1e5, 5e5, 7e5, 1e6])
    given_ages = Ages(measure, ages / 4 if measure == "time" else ages)
    found = solved(problem("load.frequency = 4 Hz"), ages=given_ages)
    np.testing.assert_allclose(
        found.observed["crack"], [*paris_size(ages[:-1]), math.nan], rtol=1e-9
    )
    assert found.final.cycles == pytest.approx(paris_life(), rel=1e-9)


def test_a_crack_at_rest_keeps_its_size_at_every_later_age():
    found = solved(problem("law.threshold = 9 * K"), ages=Ages("cycles", [1e3, 1e9]))
    assert (found.status, list(found.observed["crack"])) == ("arrest", [1e-3, 1e-3])


def test_an_age_after_the_load_has_ended_has_no_size():
    found = solved(problem(f"load = {constant(100, 0, 1e5)}"), ages=Ages("cycles", [1e5, 2e5]))
    assert found.status == "load_end"
    np.testing.assert_allclose(found.observed["crack"], [paris_size(1e5), math.nan], rtol=1e-9)


CRACKS = {"crack": Measure(np.array([0.5e-3, 1e-3, 3e-3, 6e-3]), "mm")}


def test_each_sample_of_a_batch_has_its_sizes_at_the_ages():
    ages = np.array([1e4, 1e5, 4e5])
    found = solved(batch_problem("", CRACKS), ages=Ages("cycles", ages))
    expected = paris_size(ages[:, None], first=CRACKS["crack"].si)
    is_whole = ages[:, None] < paris_life(CRACKS["crack"].si)
    assert 0 < is_whole.sum() < is_whole.size
    np.testing.assert_allclose(
        found.observed["crack"], np.where(is_whole, expected, math.nan), rtol=1e-8
    )


@pytest.mark.parametrize("more", [SURFACE, WHEELER], ids=["integrated", "stepped"])
def test_a_batch_under_a_record_has_the_sizes_that_stepping_gives(more):
    fields, ages = (
        f"load = {history(record(600))}, law.C = 1e-10 m, {more}",
        [3_333, 20_001, 60_500],
    )
    found = solved(batch_problem(fields, CRACKS), ages=Ages("cycles", ages))
    for sample, crack in enumerate(CRACKS["crack"].si):
        alone = problem(f'{fields}, crack = {crack} m, method = "cycles"')
        for name, sizes in solved(alone, ages=Ages("cycles", ages)).observed.items():
            np.testing.assert_allclose(found.observed[name][:, sample], sizes, rtol=5e-4)
