"""What an analysis can take in its fields, and give a run as inputs."""

import math
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import fcgl
from support import PLATE, paris_life, refusal

model = fcgl.model(source="a test")


def field(unit="", **options):
    return fcgl.parameter(unit, doc="", **options)


class Duty(fcgl.Record):
    scenario: fcgl.Scenario = field()
    weight: float = field(default=1)


@model
class Each(fcgl.Analysis):
    """Each scenario's life, at a `stress` of 50 and of 100 MPa."""

    scenarios: tuple[fcgl.Scenario, ...] = field(default=())
    duties: tuple[Duty, ...] = field(default=())

    def run(self, progress):
        inputs = [{"stress": fcgl.Measure(level, "MPa")} for level in (5e7, 1e8)]
        weighted = [(each, 1) for each in self.scenarios]
        weighted += [(duty.scenario, duty.weight) for duty in self.duties]
        lives = [w * run.cycles for each, w in weighted for run in each.run_each(inputs)]
        return fcgl.Findings({"lives": lives})


@model
class Again(fcgl.Analysis):
    study: fcgl.VariableAnalysis = field()
    vary: fcgl.Vary = field()

    def validate(self):
        self.study.check(self.vary)

    def run(self, progress):
        ((key, values),) = self.vary.items()
        runs = self.study.run_each([{key: fcgl.Measure(si, values.unit)} for si in values.si])
        return fcgl.Findings({"lives": [life for run in runs for life in run.lives]})


@model
class Relay(fcgl.Analysis):
    study: fcgl.Analysis = field()

    def run(self, progress):
        return self.study.run(progress)


@model
class Given(fcgl.Analysis):
    """The life with one input, which is `text` or else a `load`, and a `stress` of 50 MPa."""

    scenario: fcgl.Scenario = field()
    key: str = field()
    text: str | None = field(default=None)
    load: fcgl.Load | None = field(default=None)
    wrong: bool = field(default=False)

    def run(self, progress):
        given = object() if self.wrong else self.text or self.load
        inputs = {self.key: given, "stress": fcgl.Measure(5e7, "MPa")}
        run, _ = self.scenario.run_each([inputs, inputs])
        return fcgl.Findings({"lives": [run.cycles], "method": run.method})


@model
class Front(fcgl.Analysis):
    part: fcgl.CrackedPart = field()
    crack: np.ndarray | None = field("mm", default=None)
    half_length: float | None = field("mm", default=None)
    level: float | None = field("MPa", default=None)

    def run(self, progress):
        sizes = {"half_length": self.half_length} if self.half_length else {}
        level = self.level and fcgl.Measure(self.level, "MPa")
        tips = self.part.front(self.crack, level=level, **sizes)
        K = {name: np.ravel([tip.Kmax, tip.Kmin]).tolist() for name, tip in tips.items()}
        values = {"K": K, "toughness": self.part.look_up("toughness")}
        return fcgl.Findings(values, self.part.warnings)


MODELS = {each.__name__.lower(): each for each in (Each, Again, Relay, Given, Front)}
TEXT = (
    PLATE.replace("100 MPa", "stress")
    + """
let stress = 80 MPa
let flaw = 2 mm
scenario t = s { crack = flaw }
load twice = constant { max = 2 * stress, R = 0 }
let chosen = s.load
scenario u = s { load = chosen }
"""
)


def lives(*cracks):
    return pytest.approx([paris_life(a, stress=S) for a in cracks for S in (50, 100)], rel=1e-9)


@pytest.fixture(scope="module", params=["none", "threads", "processes"])
def executor(request):
    if request.param == "none":
        yield None
        return
    with {"threads": ThreadPoolExecutor, "processes": ProcessPoolExecutor}[request.param](
        2
    ) as pool:
        yield pool


def study(analysis, executor=None, text=TEXT):
    program = fcgl.loads(f"{text}analysis a = {analysis}", models=MODELS)
    return program.run(only="a", executor=executor)["a"]


def test_a_list_of_scenarios(executor):
    assert study("each { scenarios = [s, t] }", executor).lives == lives(1e-3, 2e-3)


def test_scenarios_in_a_list_of_records(executor):
    found = study("each { duties = [{ scenario = t }, { scenario = s }] }", executor)
    assert found.lives == lives(2e-3, 1e-3)


def test_an_analysis_as_it_stands(executor):
    assert study("relay { study = each { scenarios = [t] } }", executor).lives == lives(2e-3)


@pytest.mark.parametrize("inner", ["each { scenarios = [t] }", "relay { study = b }"])
def test_an_analysis_under_another_let(inner, executor):
    text = TEXT + "analysis b = each { scenarios = [t] }\n"
    found = study(f"again {{ study = {inner}, vary = {{ flaw = [3, 4] mm }} }}", executor, text)
    assert found.lives == lives(3e-3, 4e-3)


def test_an_analysis_under_another_value_of_a_path(executor):
    inner = 'given { scenario = s, key = "load", text = "twice" }'
    found = study(f"again {{ study = {inner}, vary = {{ scenario.crack = [3, 4] mm }} }}", executor)
    assert found.lives == pytest.approx([paris_life(3e-3), paris_life(4e-3)], rel=1e-9)


def test_a_key_that_does_not_reach_the_inner_analysis_is_refused():
    said = refusal(study, "again { study = each { scenarios = [s] }, vary = { flaw = [3, 4] mm } }")
    assert "`flaw` does not reach this analysis" in said


def test_a_bad_item_in_a_list_of_scenarios_is_refused():
    assert "`crack`" in refusal(study, "each { scenarios = [s, s { crack = 0 mm }] }")
    assert "must be a scenario" in refusal(study, "each { scenarios = [s, twice] }")


@pytest.mark.parametrize("given", ['text = "twice"', "load = twice"])
@pytest.mark.parametrize("key", ["load", "chosen"])
def test_a_declaration_as_an_input_follows_a_let_that_is_changed_with_it(key, given, executor):
    found = study(f'given {{ scenario = u, key = "{key}", {given} }}', executor)
    assert found.lives == pytest.approx([paris_life(stress=100)], rel=1e-9)


@pytest.mark.parametrize("given", ['text = "severe"', "load = severe"])
def test_a_declaration_may_be_made_from_the_let_that_it_replaces(given):
    text = TEXT + "load severe = chosen { scale = 4 }\n"
    found = study(f'given {{ scenario = u, key = "chosen", {given} }}', text=text)
    assert found.lives == pytest.approx([paris_life(stress=200)], rel=1e-9)


@pytest.mark.parametrize("key", ["load", "chosen"])
def test_an_item_of_vary_follows_a_let_that_is_varied_with_it(key):
    rows = study(
        f"sweep {{ scenario = u, vary = {{ {key} = [twice], stress = [50, 60] MPa }} }}"
    ).rows
    expected = [paris_life(stress=100), paris_life(stress=120)]
    assert [row.cycles for row in rows] == pytest.approx(expected, rel=1e-9)


def test_text_stays_text_for_a_key_that_takes_it():
    text = TEXT + "let cycles = 3\n"
    found = study('given { scenario = t, key = "method", text = "cycles" }', text=text)
    assert found.method == "step"


@model
class Rows(fcgl.Analysis):
    scenario: fcgl.Scenario = field()
    loads: tuple[str, ...] = field()

    def validate(self):
        self.scenario.check({"load": self.loads})

    def run(self, progress):
        inputs = [{}, {"crack": fcgl.Measure(2e-3, "mm"), "environment.medium": "twice"}]
        return fcgl.Findings({"rows": self.scenario.run_each(inputs)})


MODELS["rows"] = Rows


def test_equal_inputs_are_not_a_key_without_effect_and_a_column_has_one_meaning():
    table = study('rows { scenario = s, loads = ["twice", "twice"] }').to_pandas()
    assert list(table["final crack"]) == pytest.approx([0.01, 0.01])
    assert list(table["crack"]) == pytest.approx([math.nan, 0.002], nan_ok=True)
    assert "no values" in refusal(study, "rows { scenario = s, loads = [] }")


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ('key = "load", text = "twise"', "did you mean `twice`"),
        ('key = "load", text = "constant { max = 1 MPa, R = 0 }"', "is not declared"),
        ('key = "load", text = "t"', "must be a load"),
        ('key = "crack", text = "2 mm"', "must be a length"),
        ('key = "crack", wrong = true', "Given gives `crack` a object"),
    ],
)
def test_an_input_of_the_wrong_kind_is_a_located_error(given, said):
    assert said in refusal(study, f"given {{ scenario = s, {given} }}")


PART = """
scenario p {
  material    = { toughness = 60 MPa*m^0.5 }
  environment = { medium = "wet", toughness = 40 MPa*m^0.5 }
  geometry    = infinite_plate { residual = 1 MPa*m^0.5 }
  load        = history { values = [0, 100, 20, 60, -10], scale = 1 MPa }
  crack       = 2 mm
}
"""


def test_a_part_needs_no_law_and_is_not_run():
    results = fcgl.loads(PART + "analysis a = front { part = p }", models=MODELS).run()
    assert list(results) == ["a"]
    expected = [S * math.sqrt(math.pi * 2e-3) + 1e6 for S in (1e8, -1e7)]
    assert results["a"].K["crack"] == pytest.approx(expected, rel=1e-12)
    assert results["a"].toughness == 4e7


def test_a_scenario_with_no_law_that_no_analysis_takes_as_a_part_is_still_an_error():
    assert "law" in refusal(fcgl.loads, PART, models=MODELS)
    text = f"let stress = 1 MPa{PART}analysis b = front {{ part = p }}\n"
    assert "law" in refusal(study, "each { scenarios = [p] }", text=text)


@pytest.mark.parametrize(("strength", "codes"), [(90, ["beyond-yield"]), (110, [])])
def test_a_part_warns_of_a_load_beyond_yield(strength, codes):
    found = study(f"front {{ part = p {{ material.yield_strength = {strength} MPa }} }}", text=PART)
    assert [each.code for each in found.warnings] == codes


def test_the_front_at_given_sizes_and_a_given_level():
    found = study("front { part = p, crack = [1, 4] mm, level = 50 MPa }", text=PART)
    expected = [5e7 * math.sqrt(math.pi * a) + 1e6 for a in (1e-3, 4e-3)]
    assert found.K["crack"] == pytest.approx(expected * 2, rel=1e-12)


def test_the_front_of_a_shallow_semicircle_is_newman_and_rajus():
    part = "p { geometry = surface_crack { thickness = 10 m, width = 100 m, aspect = 0.2 } }"
    found = study(f"front {{ part = {part}, half_length = 2 mm }}", text=PART)
    deepest = 1.04 * 1e8 * math.sqrt(math.pi * 2e-3 / 2.464)
    assert found.K["crack"][0] == pytest.approx(deepest, rel=1e-6)
    assert found.K["half_length"][0] == pytest.approx(1.1 * deepest, rel=1e-6)


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ("part = p { geometry = edge_crack { width = 10 mm } }, crack = [1, 11] mm", "range"),
        ("part = p, half_length = 1 mm", "no size `half_length`"),
        ("part = p { geometry = k_control }", "stress intensity"),
    ],
)
def test_a_front_that_does_not_exist_is_refused(fields, said):
    assert said in refusal(study, f"front {{ {fields} }}", text=PART)
