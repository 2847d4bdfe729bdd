"""A memory that moves with time, against plain loops and closed forms. Constants are made up."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fcgl
from fcgl.testing import check_laws, tip_at
from support import PLATE, life

model = fcgl.model(source="a test")


@model
class Forgetful(fcgl.Law):
    """The rate rises with a charge that tends to 1."""

    tau: float = fcgl.parameter("s", doc="")
    C: float = fcgl.parameter("m/cycle", default=1e-10, doc="")
    K_ref: float = fcgl.parameter("MPa*m^0.5", default=1, doc="")

    def memory(self, case):
        return {"c": 0.0}

    def remember(self, tip, growth):
        return {"c": 1 - (1 - tip.memory["c"]) * np.exp(-tip.duration / self.tau)}

    def rate(self, tip):
        return self.C * (tip.dK / self.K_ref) ** 3 * (1 + 4 * tip.memory["c"])

    def details(self, outcome):
        return {"first": outcome.start.memory["c"], "last": outcome.end.memory["c"]}


@model
class Charging(Forgetful):
    def remember_hold(self, tip, growth):
        return self.remember(tip, growth)


@model
class Cracking(Charging):
    def sustained(self, tip):
        return 1e-8 * tip.memory["c"] * tip.duration


@model
class Misspelt(Forgetful):
    def remember_holds(self, tip, growth):
        return self.remember(tip, growth)


@model
class Untimed(Forgetful):
    def remember(self, tip, growth):
        return {"c": tip.memory["c"] + growth}


@model
class Same(fcgl.Wrapper):
    law: fcgl.Law = fcgl.parameter(doc="")


MODELS = {
    each.__name__.lower(): each for each in (Forgetful, Charging, Cracking, Misspelt, Untimed, Same)
}


def shutdowns(cycles, seconds):
    work = f"constant {{ max = 100 MPa, R = 0, frequency = 1 Hz, cycles = {cycles} }}"
    return f"sequence {{ steps = [{work}, hold {{ level = 0 MPa, duration = {seconds} s }}] }}"


def plain_loop(tau, cycles, seconds):
    a, c, n = 1e-3, 0.0, 0
    while a < 1e-2:
        a += 1e-10 * (100 * math.sqrt(math.pi * a)) ** 3 * (1 + 4 * c)
        n += 1
        c = 1 - (1 - c) * math.exp(-(1 + seconds * (n % cycles == 0 and a < 1e-2)) / tau)
    return n, c


@pytest.mark.parametrize("method", ['"auto"', '"cycles"'])
@pytest.mark.parametrize(
    "law",
    [
        "charging { tau = 1e6 s }",
        "same { law = charging { tau = 1e6 s } }",
        "wei_landes { inert = charging { tau = 1e6 s }, K_iscc = K, velocity = 0 m/s }",
    ],
)
def test_the_memory_moves_in_each_shutdown(law, method):
    found = life(models=MODELS, law=law, load=shutdowns(1000, 86400), method=method)
    cycles, charge = plain_loop(1e6, 1000, 86400)
    assert found.cycles == pytest.approx(cycles, abs=1)
    assert (found.details["first"], found.warnings) == (0, [])
    assert found.details["last"] == pytest.approx(charge, rel=1e-5)


@given(st.floats(4, 7), st.integers(5, 20_000), st.floats(0, 6))
def test_any_rhythm_of_shutdowns_gives_the_life_of_a_plain_loop(tau, cycles, seconds):
    tau, seconds = 10**tau, 10**seconds
    found = life(
        models=MODELS, law=f"charging {{ tau = {tau} s }}", load=shutdowns(cycles, seconds)
    )
    assert found.cycles == pytest.approx(plain_loop(tau, cycles, seconds)[0], rel=1e-3)


@pytest.mark.parametrize("tau", [1e2, 1e5, 1e7])
def test_growth_in_a_hold_follows_the_memory_through_it(tau):
    load = "hold { level = 100 MPa, duration = 1e5 s }"
    found = life(models=MODELS, law=f"cracking {{ tau = {tau} s }}", load=load)
    exact = 1e-8 * (1e5 + tau * math.expm1(-1e5 / tau))
    assert found.crack - 1e-3 == pytest.approx(exact, rel=2.5e-3)


@pytest.mark.parametrize(
    ("law", "said"),
    [
        ("forgetful { tau = 1e6 s }", "Forgetful.remember reads the time"),
        ("same { law = forgetful { tau = 1e6 s } }", "Forgetful.remember reads the time"),
        ("misspelt { tau = 1e6 s }", "Misspelt.remember_holds is not called"),
    ],
)
def test_a_memory_that_stands_still_in_a_hold_gives_its_released_life_and_a_warning(law, said):
    found = life(models=MODELS, law=law, load=shutdowns(1000, 86400))
    assert found.cycles == pytest.approx(plain_loop(1e6, 1000, 0)[0], abs=1)
    assert [each.code for each in found.warnings] == ["memory-in-hold"]
    assert said in found.warnings[0]


def test_no_warning_without_holds_or_for_a_memory_that_ignores_time():
    assert (
        life(models=MODELS, law="forgetful { tau = 1e6 s }", load__frequency="1 Hz").warnings == []
    )
    assert life(models=MODELS, law="untimed { tau = 1 s }", load=shutdowns(1000, 60)).warnings == []


def test_such_a_law_passes_the_shared_checks():
    text = PLATE.replace(
        "paris { C = 1e-11 m/cycle, m = 3, K_ref = K }", "charging { tau = 1e6 s }"
    )
    program = fcgl.loads(
        text.replace("constant { max = 100 MPa, R = 0 }", shutdowns(1000, 86400)), models=MODELS
    )
    assert check_laws(program) is None


def test_a_tip_for_tests_takes_a_memory_and_a_hold():
    law = Charging(tau=10.0)
    assert law.rate(tip_at(1e7, 0.0, memory={"c": 0.5})) == pytest.approx(3e-7)
    held = tip_at(1e7, 0.0, memory={"c": 0.0}, hold=20.0)
    assert (held.cyclic, held.dK) == (False, 0)
    assert law.remember_hold(held, 0.0)["c"] == pytest.approx(1 - math.exp(-2))
    with pytest.raises(KeyError, match=r"memory=\{"):
        law.rate(tip_at(1e7, 0.0))


@pytest.mark.parametrize("method", ['"auto"', '"cycles"'])
@pytest.mark.parametrize("duration", [1e3, 1e9, 1e15])
def test_the_time_to_fracture_does_not_depend_on_how_long_the_hold_would_last(duration, method):
    @model
    class Brittle(Charging):
        def fails(self, tip):
            return tip.memory["c"] > 0.5

    load = f"hold {{ level = 100 MPa, duration = {duration} s }}"
    found = life(
        models={"brittle": Brittle}, law="brittle { tau = 60 s }", load=load, method=method
    )
    assert (found.status, found.time) == ("fracture", pytest.approx(60 * math.log(2), rel=2.5e-3))


def test_growth_in_holds_that_a_dwell_would_lose_gets_a_warning():
    @model
    class Complete(Cracking):
        def rate(self, tip):
            return super().rate(tip) + self.sustained(tip)

    def codes(law, dwell):
        load = f"constant {{ max = 100 MPa, R = 0, frequency = 1 Hz, dwell = {dwell} s }}"
        found = life(models=MODELS | {"complete": Complete}, law=law, load=load)
        return [each.code for each in found.warnings]

    assert codes("cracking { tau = 1 h }", 100) == ["dwell-ignored"]
    assert codes("same { law = cracking { tau = 1 h } }", 100) == ["dwell-ignored"]
    assert codes("cracking { tau = 1 h }", 0) == codes("complete { tau = 1 h }", 100) == []


def test_the_shared_checks_find_a_hold_that_is_one_step_of_eulers_method():
    @model
    class Euler(Forgetful):
        def remember_hold(self, tip, growth):
            return {"c": tip.memory["c"] + (1 - tip.memory["c"]) * tip.duration / self.tau}

    text = (
        PLATE + f"scenario t = s {{ law = euler {{ tau = 1e6 s }}, load = {shutdowns(10, 1e5)} }}"
    )
    with pytest.raises(AssertionError, match="its two halves"):
        check_laws(fcgl.loads(text, models={"euler": Euler}))
