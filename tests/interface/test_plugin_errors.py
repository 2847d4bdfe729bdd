"""A plugin author's likely mistakes get a clear message, and never a wrong life."""

import os

import numpy as np
import pytest

import fcgl
from support import PLATE, command, life, paris_life, refusal


def law(annotations=None, base=fcgl.Law, **members):
    plain = type("Mine", (base,), {"__annotations__": annotations or {}, **members})
    return fcgl.model(source="a test")(plain)


def run(mine, text="mine"):
    return life(models={"mine": mine}, law=text)


def paris(self, tip):
    return 1e-11 * (tip.dK / 1e6) ** 3


def field(unit="", **options):
    return fcgl.parameter(unit, doc="", **options)


def shown(**options):
    return fcgl.model(source="a test", **options)(type("Mine", (fcgl.Law,), {}))


class Group(fcgl.Record):
    size: float = field("mm")


class Plain:
    size: float = field("mm")


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: law(caution=paris), "did you mean `cautions`"),
        (lambda: law(fail=paris), "did you mean `fails`"),
        (lambda: law(take_geometry=False), "did you mean `takes_geometry`"),
        (lambda: law(base=fcgl.Geometry, unit_k=paris), "did you mean `unit_K`"),
        (lambda: law({"rate": float}, rate=paris), "call it `rate_`"),
        (lambda: law({"initiation": float}, initiation=field()), "call it `initiation_`"),
        (lambda: law({"takes_geometry": bool}, takes_geometry=False), "no annotation"),
        (lambda: law({"x": list[float]}, x=field()), "np.ndarray for a list"),
        (lambda: law({"x": tuple[float, float]}, x=field()), "np.ndarray for a list"),
        (lambda: law({"x": fcgl.Function}, x=field()), "and `arguments`"),
        (lambda: law({"x": float}, x=field("mm", default="2 mm")), "a plain number"),
        (lambda: law({"x": int}, x=field("mm")), "must be float"),
        (lambda: field("MPa sqrt m"), "cannot be a unit"),
        (lambda: law(detail_units={"x": "millimetrs"}), "cannot be a unit"),
        (lambda: field("degC", above=0), 'use "K"'),
        (lambda: law({"x": Plain}, x=field()), "Mine.x takes a record, so write `class Plain(fcgl"),
        (lambda: law({"x": dict}, x=field()), "cannot give Mine.x a value of the type"),
        (lambda: law({"x": "Missing"}, x=field()), "an annotation in Mine names `Missing`"),
        (
            lambda: law({"x": Group}, x=field(default={})),
            "default of Mine.x must be None or a Group",
        ),
        (lambda: law(base=fcgl.Record), "Mine is a fcgl.Record, so remove its @fcgl.model"),
        (lambda: shown(equation="\frac{a}{b}"), "`equation` of Mine has lost a backslash"),
        (lambda: shown(equation=3), "`equation` of Mine must be LaTeX"),
        (lambda: shown(sketch="lug.svg"), "`sketch` of Mine must be the text of an SVG"),
    ],
)
def test_a_mistake_in_the_class_is_refused_where_it_is_defined(make, said):
    with pytest.raises(TypeError) as caught:
        make()
    assert said in str(caught.value)


@pytest.mark.parametrize(
    ("annotation", "value"),
    [
        (fcgl.Result, "s"),
        (fcgl.Scenario, "other"),
        (fcgl.CrackedPart, "other"),
    ],
)
def test_a_field_that_a_law_cannot_have_is_refused_where_a_file_gives_it(annotation, value):
    mine = law({"x": annotation}, x=field(), rate=paris)
    text = f"{PLATE}let other = s\nscenario t = s {{ law = mine {{ x = {value} }} }}"
    assert "Mine.x" in refusal(fcgl.loads, text, models={"mine": mine})


def test_every_kind_of_default_reaches_the_model_in_si():
    mine = law(
        {"sizes": np.ndarray, "steps": tuple[float, ...], "film": fcgl.Function},
        sizes=field("mm", default=[1, 2]),
        steps=field("mm", default=(1, 2)),
        film=field("mm", default=3, arguments={"f": "Hz"}),
    )()
    assert [*mine.sizes, *mine.steps, mine.film(1.0)] == [0.001, 0.002, 0.001, 0.002, 0.003]


def in_place(self, tip):
    size = tip.a
    size += 1e-4
    return paris(self, tip)


def assigns(self, tip):
    self.peak = tip.Kmax


@pytest.mark.parametrize(
    ("members", "said"),
    [
        ({"rate": lambda self, tip: np.max(paris(self, tip), 0)}, "use np.maximum"),
        ({"rate": in_place}, "not `x -= y`"),
        ({"rate": lambda self, tip: None}, "lacks a `return`"),
        ({"rate": lambda self, tip: tip.dk}, "did you mean `dK`"),
        ({"rate": lambda self, tip: np.linspace(0, 1, -1)}, "test_plugin_errors.py:"),
        ({"rate": assigns}, "use `memory` and `remember`"),
        ({"memory": lambda self, case: {"peak": 0.0}}, "nothing updates"),
        ({"remember": lambda self, tip, growth: {}}, "never called"),
        (
            {"memory": lambda self, case: {"peak": 0.0}, "remember": lambda *_: {"top": 1.0}},
            "gives `top`, which its `memory` lacks",
        ),
    ],
)
def test_a_mistake_in_a_formula_is_refused_before_the_run(members, said):
    assert said in refusal(run, law(**{"rate": paris, **members}))


@pytest.mark.parametrize(("given", "warnings"), [("take care", ["take care"]), (None, [])])
def test_cautions_may_be_one_text_or_nothing(given, warnings):
    result = run(law(rate=paris, cautions=lambda self, outcome: given))
    assert result.warnings == warnings
    assert result.cycles == pytest.approx(paris_life(), rel=1e-9)


@pytest.mark.parametrize(
    ("pattern", "said"),
    [
        (fcgl.Cycles(0.0, 100.0), "`max` is below"),
        (fcgl.Repeat([fcgl.Cycles(100.0, 0.0, -1)]), "negative `count`"),
        (fcgl.Repeat([fcgl.Cycles(np.array([50.0, 100.0]), 0.0, 1)]), "must be an array too"),
        (fcgl.Cycles(100.0, 0.0, waveform="sin"), "`waveform` is not"),
        ([fcgl.Cycles(100.0, 0.0)], "gives a list"),
    ],
)
def test_a_pattern_that_would_be_misread_is_refused(pattern, said):
    mine = law(base=fcgl.Load, pattern=lambda self: pattern)
    assert said in refusal(life, models={"mine": mine}, load="mine { scale = 1 MPa }")


def test_a_geometry_that_gives_nothing_is_named():
    mine = law(base=fcgl.Geometry, unit_K=lambda self, a: None)
    assert "Mine.unit_K gives None" in refusal(life, models={"mine": mine}, geometry="mine")


def test_an_analysis_must_give_findings_whose_warning_may_be_one_text():
    def study(found):
        mine = law(base=fcgl.Analysis, run=lambda self, progress: found)
        return fcgl.loads("analysis x = mine {}", models={"mine": mine}).run()["x"]

    assert "must return fcgl.Findings" in refusal(study, {"x": 1})
    assert "unknown unit" in refusal(study, fcgl.Findings({"x": [fcgl.Measure(1.0, "foo")]}))
    assert study(fcgl.Findings({}, "take care")).warnings == ["take care"]


def test_a_library_adds_modules_but_cannot_silently_replace_one(tmp_path):
    (tmp_path / "acme-1.dist-info").mkdir()
    (tmp_path / "acme-1.dist-info/METADATA").write_text("Name: acme\nVersion: 1\n")
    (tmp_path / "acme-1.dist-info/entry_points.txt").write_text("[fcgl.libraries]\nacme = acme\n")
    (tmp_path / "acme/acme").mkdir(parents=True)
    (tmp_path / "acme/__init__.py").touch()
    (tmp_path / "acme/acme/steels.fcg").write_text("let answer = 42")
    (tmp_path / "acme/environments.fcg").write_text('environment seawater { medium = "air" }')
    there = {"env": {**os.environ, "PYTHONPATH": str(tmp_path)}}
    own = command("run", "-", input=f'use "acme/steels"{PLATE}check answer == 42', **there)
    assert own.returncode == 0
    clash = command("run", "-", input='use "environments"' + PLATE, **there)
    assert clash.returncode == 2
    assert 'two libraries have a module "environments"' in clash.stderr
