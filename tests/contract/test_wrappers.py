"""A law inside a law. Every constant is made up."""

import inspect

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fcgl
from fcgl._plugin.model import walk
from fcgl.testing import tip_at
from support import PLATE, life, paris_life, refusal

model = fcgl.model(source="a test")


def field(unit="", **options):
    return fcgl.parameter(unit, doc="", **options)


@model
class Sum(fcgl.Wrapper):
    laws: tuple[fcgl.Law, ...] = field()


@model
class Waiting(fcgl.Law):
    """A micrometre in each cycle, after a wait."""

    wait: float = field()
    detail_units = {"pit": "um"}  # noqa: RUF012

    def rate(self, tip):
        return 1e-6 + 0 * tip.dK

    def initiation(self, tip):
        return self.wait + 0 * tip.dK

    def details(self, outcome):
        return {"pit": 2e-5}


@model
class Counting(fcgl.Law):
    """Cycle n grows the crack by n steps, where n rises by `pace`."""

    step: float = field("m")
    pace: float = field(default=1)

    def memory(self, case):
        return {"n": 1.0}

    def remember(self, tip, growth):
        return {"n": tip.memory["n"] + self.pace}

    def rate(self, tip):
        return self.step * tip.memory["n"]

    def details(self, outcome):
        return {"n": outcome.end.memory["n"]}


@model
class ByHand(fcgl.Law):
    laws: tuple[fcgl.Law, ...] = field()

    def rate(self, tip):
        return sum(law.rate(tip) for law in self.laws)


@model
class Raised(fcgl.Wrapper):
    law: fcgl.Law = field()

    def inner_tip(self, tip):
        return tip.shifted(2 * tip.Kmax, 2 * tip.Kmin)


MODELS = {"sum": Sum, "waiting": Waiting, "counting": Counting, "by_hand": ByHand, "raised": Raised}
PARIS = "paris { C = 1e-11 m/cycle, m = 3, K_ref = K }"
CORRODING = f"wei_landes {{ inert = {PARIS}, K_iscc = 9 * K, velocity = 10 nm/s }}"
CLOSING = "kikukawa { C = 1e-10 m/cycle, m = 3, K_ref = K, opening = fn(Kmax) => 0.3 * Kmax }"


def codes(result):
    return [warning.code for warning in result.warnings]


def test_the_wrapper_passes_on_every_hook_of_a_law():
    """A new protocol for laws is found here by its place beside `Law`."""
    module = inspect.getmodule(fcgl.Law)
    protocols = [each for each in vars(module).values() if getattr(each, "_is_protocol", False)]
    assert fcgl.RemembersHolds in protocols
    members = {name for each in (fcgl.Law, *protocols) for name in dir(each) if name[0] != "_"}
    forwarded = {*vars(fcgl.Wrapper), *vars(Sum(laws=(Waiting(wait=1),)))}
    # An inner law is validated when it is made.
    assert members - forwarded == {"kind", "validate"}


@pytest.mark.parametrize("method", ['"auto"', '"cycles"'])
@pytest.mark.parametrize(("speed", "expected"), [(0, []), (1, ["growth-in-initiation"])])
def test_wei_landes_keeps_the_initiation_stage_and_the_details(method, speed, expected):
    inert = "waiting { wait = 1e6 }"
    law = f"wei_landes {{ inert = {inert}, K_iscc = 0 * K, velocity = {speed} um/s }}"
    found = life(models=MODELS, law=law, load__frequency="1 Hz", method=method)
    assert found.cycles == pytest.approx(1e6 + 9000 / (1 + speed), abs=1.001)
    assert found.details["initiation_cycles"] == pytest.approx(1e6)
    assert codes(found) == expected
    assert "0.02 mm" in found._repr_html_()


def test_a_law_that_drops_an_inner_stage_by_hand_gets_a_warning():
    found = life(models=MODELS, law="by_hand { laws = [waiting { wait = 1e6 }] }")
    assert codes(found) == ["hook-not-forwarded"]


@pytest.mark.parametrize("outer", ["sum", "by_hand"])
def test_a_law_in_a_list_takes_the_environments_threshold_with_no_false_warning(outer):
    changes = {"law": f"{outer} {{ laws = [{PARIS}] }}", "models": MODELS}
    text = PLATE + "environment wet { threshold = 6 MPa*m^0.5 }"
    found = life(text, environment="wet", **changes)
    assert (found.status, found.warnings) == ("arrest", [])


def test_inner_laws_see_the_wrappers_tip():
    found = life(models=MODELS, law=f"raised {{ law = {PARIS} }}")
    assert found.cycles == pytest.approx(paris_life(stress=200), rel=1e-9)


def test_two_laws_with_one_name_in_memory_each_keep_their_own():
    law = "sum { laws = [counting { step = 1 nm }, counting { step = 2 nm, pace = 3 }] }"
    found = life(models=MODELS, law=law, until="{ cycles = 100 }")
    growth = sum((1 + n) * 1e-9 + (1 + 3 * n) * 2e-9 for n in range(100))
    assert found.crack - 1e-3 == pytest.approx(growth, rel=1e-9)
    assert (found.details["n"], found.details["n_2"]) == (101, 301)


def test_the_part_breaks_when_any_inner_law_says_so():
    forman = "forman { C = 1e-20 m/cycle, n = 3, K_ref = K, toughness = 10 * K }"
    found = life(models=MODELS, law=f"sum {{ laws = [{PARIS}, {forman}] }}")
    assert found.status == "fracture"
    assert found.crack == pytest.approx(0.01 / np.pi, rel=1e-6)


@given(st.lists(st.floats(1e-9, 1e-6), min_size=1, max_size=4), st.integers(0, 4))
def test_the_growth_is_the_sum_however_the_laws_are_nested(steps, cut):
    laws = tuple(Counting(step=step) for step in steps)
    nested = Sum(laws=tuple(Sum(laws=part) for part in (laws[:cut], laws[cut:]) if part))
    tip = tip_at(1e7, 0.0, memory=nested.memory(tip_at(1e7, 0.0).case))
    assert nested.rate(tip) == pytest.approx(sum(steps), rel=1e-12)
    assert [each for each in walk(nested) if isinstance(each, Counting)] == list(laws)


def test_an_empty_list_of_laws_is_refused():
    assert "no inner law" in refusal(life, models=MODELS, law="sum { laws = [] }")


def test_a_method_that_would_drop_the_inner_laws_is_refused():
    with pytest.raises(TypeError, match=r"Mine.fails would drop .* super\(\).fails"):
        type("Mine", (fcgl.Wrapper,), {"fails": lambda self, tip: tip.Kmax > 1})


def test_memory_that_hides_an_inner_laws_is_refused():
    @model
    class Hiding(Sum):
        def memory(self, case):
            return {**super().memory(case), "n": 0.0}

    law = "hiding { laws = [counting { step = 1 nm }] }"
    assert "replaces `n`" in refusal(life, models=MODELS | {"hiding": Hiding}, law=law)


@pytest.mark.parametrize("method", ['"auto"', '"cycles"'])
@pytest.mark.parametrize(
    ("law", "load"),
    [
        (CORRODING, "hold {{ level = {} MPa, duration = 1e9 s }}"),
        (CORRODING, "constant {{ max = {} MPa, R = 0.2, frequency = 0.01 Hz, dwell = 100 s }}"),
        (CLOSING, "history {{ values = [0, 1, 0.2, 0.7, 0.1], scale = {} MPa, frequency = 1 Hz }}"),
    ],
)
def test_doubling_k_in_a_wrapper_is_doubling_the_load(law, load, method):
    wrapped = life(
        models=MODELS, law=f"raised {{ law = {law} }}", load=load.format(100), method=method
    )
    loaded = life(law=law, load=load.format(200), method=method)
    assert wrapped.status == loaded.status == "crack_limit"
    assert (wrapped.cycles, wrapped.time) == pytest.approx((loaded.cycles, loaded.time), rel=1e-6)


@pytest.mark.parametrize(
    ("method", "body"), [("inner_tip", lambda self, tip: None), ("combined", lambda s, t, g: 2 * g)]
)
def test_a_method_that_gives_the_wrong_thing_is_named(method, body):
    mine = model(type("Mine", (Sum,), {method: body}))
    said = refusal(life, models={"mine": mine}, law=f"mine {{ laws = [{PARIS}] }}")
    assert f"Mine.{method} gives a" in said


@pytest.mark.parametrize(("dry", "expected"), [("one", ["memory-not-shared"]), ("two", [])])
def test_a_renamed_memory_that_another_medium_has_gets_a_warning(dry, expected):
    text = f"""
    law one = counting {{ step = 1 nm }}
    law two = sum {{ laws = [one, one] }}
    environment wet {{}}
    load ten = constant {{ max = 100 MPa, R = 0, cycles = 10 }}
    scenario s {{
      material = {{ laws = {{ air = {dry} {{}}, wet = two }} }}
      load = sequence {{ steps = [ten, ten {{ environment = wet }}] }}
      geometry = infinite_plate, crack = 1 mm, until = {{ cycles = 100 }}
    }}
    """
    assert codes(life(text, models=MODELS)) == expected
