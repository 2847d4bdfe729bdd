"""A slip in a plugin ends in an error, and its rightful neighbour still runs."""

import numpy as np
import pytest
from engine.by_hand import METHODS, paris_rate
from engine.problems import history, record

import fcgl
from fcgl._engine.solvers import cycles
from support import PLATE, life, paris_life, refusal, run

BLOCKS = """sequence { steps = [
  constant { max = 20 MPa, R = 0, cycles = 50 }, constant { max = 100 MPa, R = 0, cycles = 5 },
] }"""
FAST = {"law__C": "1e-8 m/cycle"}


def study(fields, vary, samples, models=None):
    text = f"scenario = s {{ {fields} }}, vary = {{ {vary} }}, samples = {samples}, seed = 1"
    program = fcgl.loads(f"{PLATE}analysis a = monte_carlo {{ {text} }}", models=models)
    return program.run(only="a")["a"]


@fcgl.model(source="a test")
class Flipped(fcgl.Geometry):
    """Has the wrong sign past some size."""

    past: float = fcgl.parameter("mm", default=0.0, doc="That size.")

    def unit_K(self, a):
        return np.where(a > self.past, -1.0, 1.0) * np.sqrt(np.pi * a)


@fcgl.model(source="a test")
class Bent(fcgl.Geometry):
    """A front whose second point is closed by the load."""

    other_sizes = ("length",)
    sign: float = fcgl.parameter(doc="That of the first point.")

    def sizes(self, a):
        return a, a

    def unit_K(self, a, c):
        return self.sign * np.sqrt(np.pi * a), -np.sqrt(np.pi * c)


SIGNS = {"flipped": Flipped, "bent": Bent}


@pytest.mark.parametrize("geometry", ["flipped", "bent { sign = -1 }"])
def test_a_K_that_is_negative_at_every_point_is_refused(geometry):
    message = refusal(life, models=SIGNS, geometry=geometry)
    assert "unit_K is negative all along the front at the initial crack" in message


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("load", ["constant { max = 100 MPa, R = 0 }", BLOCKS], ids=["one", "two"])
def test_a_K_that_turns_negative_fails_the_run(method, load):
    changes = {"geometry": "flipped { past = 4 mm }", "load": load, "method": method, **FAST}
    assert "negative all along the front past a crack size of 4" in refusal(
        life, models=SIGNS, **changes
    )


def test_a_K_that_turns_negative_fails_a_study():
    fields = "geometry = flipped { past = 4 mm }"
    assert "unit_K is negative" in refusal(study, fields, "crack = uniform(1 mm, 2 mm)", 50, SIGNS)


def test_a_negative_K_is_right_at_one_point_or_under_a_negative_load():
    assert life(models=SIGNS, geometry="bent { sign = 1 }").cycles == pytest.approx(paris_life())
    pressed = life(
        models=SIGNS, geometry="flipped", load="constant { max = 0 MPa, min = -100 MPa }"
    )
    assert pressed.cycles == pytest.approx(paris_life())


@pytest.mark.parametrize(("method", "threshold"), [('"auto"', 0), ('"cycles"', 1)])
def test_a_K_that_fades_to_zero_is_an_arrest(method, threshold):
    @fcgl.model(source="a test")
    class Fading(fcgl.Geometry):
        """A crack that grows towards the neutral axis."""

        def unit_K(self, a):
            return (1 - a / 5e-3) * np.sqrt(np.pi * a)

    changes = {"law__threshold": f"{threshold} * K", "method": method, **FAST}
    found = life(models={"own": Fading}, geometry="own", **changes)
    assert found.status == "arrest"
    assert 100 * (1 - found.crack / 5e-3) * np.sqrt(np.pi * found.crack) == pytest.approx(
        threshold, abs=1e-3
    )


def remembering(update, start=0.0):
    @fcgl.model(source="a test")
    class Own(fcgl.Interaction):
        """Slows the crack unless its memory is below one."""

        def memory(self, case):
            return {"sound": 0.0, "zone": start}

        def remember(self, tip, growth):
            return {"zone": update(tip)}

        def rate(self, tip, law_rate):
            return law_rate(tip) * np.where(tip.memory["zone"] < 1, 1, 0.1)

    return {"own": Own}


def lost_at_3_mm(tip):
    return np.sqrt(3e-3 - tip.a)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("update", [lost_at_3_mm, lambda tip: float(lost_at_3_mm(tip))])
def test_a_memory_that_becomes_nan_fails_the_run(method, update, quick_methods):
    changes = {"interaction": "own", "method": method, **FAST}
    message = refusal(life, models=remembering(update), **changes)
    assert "the memory `zone` of the interaction is not a number" in message
    assert "at a crack size of 3.0" in message


def test_a_memory_that_becomes_nan_fails_a_compiled_run(monkeypatch):
    monkeypatch.setattr(cycles, "_WORTH_COMPILING", 0.0)
    message = refusal(life, models=remembering(lost_at_3_mm), interaction="own", method='"cycles"')
    assert float(message.split("after ")[1].split()[0]) == pytest.approx(
        paris_life(last=3e-3), 1e-4
    )


def test_a_memory_that_is_nan_for_a_few_cycles_fails_the_run():
    models = remembering(lambda tip: np.sqrt(1 - tip.stress_max / 50e6))
    assert "after 51 cycles" in refusal(life, models=models, interaction="own", load=BLOCKS)


def test_a_memory_that_becomes_nan_fails_a_batch():
    fields = "interaction = own, law.C = 1e-7 m/cycle"
    vary = "crack = uniform(1 mm, 2 mm)"
    assert "memory `zone`" in refusal(study, fields, vary, 1200, remembering(lost_at_3_mm))


@pytest.mark.parametrize(
    ("start", "update"),
    [(np.nan, lambda tip: tip.a), (-np.inf, lambda tip: tip.memory["zone"])],
    ids=["nan", "infinite"],
)
def test_a_memory_may_start_without_a_finite_value(start, update):
    found = life(models=remembering(update, start), interaction="own")
    assert found.cycles == pytest.approx(paris_life(), rel=1e-3)
    assert found.method == "jump"


def giving(pick):
    @fcgl.model(source="a test")
    class Own(fcgl.Law):
        """Paris above 5 MPa√m."""

        def rate(self, tip):
            return pick(np.where(tip.dK > 5e6, paris_rate(tip, 1e-11), 0.0))

    return {"own": Own}


@pytest.mark.parametrize("load", ["constant { max = 100 MPa, R = 0 }", BLOCKS], ids=["one", "two"])
@pytest.mark.parametrize(
    "pick",
    [
        lambda rates: np.ravel(rates)[:1],
        lambda rates: np.ravel(rates)[-1],
        lambda rates: np.mean(np.atleast_1d(rates), keepdims=True),
    ],
    ids=["first", "last", "mean"],
)
def test_one_rate_for_many_cycles_is_refused(pick, load):
    message = refusal(life, models=giving(pick), law="own", load=load)
    assert "other values for cycles in an array" in message


def test_a_threshold_that_is_tested_with_np_any_is_refused():
    models = giving(lambda rates: 0 * rates if np.any(rates == 0) else rates)
    load = "spectrum { max = [150, 150] MPa, min = [0, 140] MPa, count = [1, 1] }"
    assert "in an array" in refusal(life, models=models, law="own", load=load)


def test_one_growth_for_many_holds_is_refused():
    @fcgl.model(source="a test")
    class Creeping(fcgl.Law):
        def rate(self, tip):
            return 1e-11 * (tip.dK / 1e6) ** 3

        def sustained(self, tip):
            return np.ravel(1e-17 * tip.Kmax * tip.duration)[:1]

    load = "hold { level = 100 MPa, duration = 1e9 s }"
    assert "in an array" in refusal(life, models={"own": Creeping}, law="own", load=load)


def test_one_rate_in_an_array_of_one_is_taken():
    found = life(models=giving(np.atleast_1d), law="own")
    assert found.cycles == pytest.approx(paris_life())


HUGE = "material = { toughness = 50 * K }, until = {}"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("load", ["s.load", history(record(300))], ids=["constant", "record"])
def test_a_first_crack_of_kilometres_breaks_the_part(method, load):
    fields = f"{HUGE}, crack = 4000 m, method = {method}, load = {load}"
    found = run(f"{PLATE}scenario t = s {{ {fields} }}")["t"]
    assert (found.status, found.cycles, found.crack) == ("fracture", 0, 4000)


def test_a_study_with_a_wide_tail_of_first_cracks_runs():
    found = study(HUGE, "crack = lognormal(1 mm, 6)", 2000).to_pandas("samples")
    assert (found["crack"] > 1000).any()
    assert set(found["status"]) == {"fracture"}
