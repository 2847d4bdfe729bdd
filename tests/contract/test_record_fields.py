"""A record as a model's field has the checks and the help of the model's own fields."""

import pytest

import fcgl
from fcgl._base.diagnostics import Source
from fcgl._editor.completion import complete
from fcgl._editor.symbols import Symbols
from fcgl._output.catalogue import model_page
from fcgl._plugin.registry import Registry
from support import PLATE, life, paris_life, refusal, run

model = fcgl.model(source="a test")


class Band(fcgl.Record):
    """A range of sizes."""

    low: float = fcgl.parameter("mm", above=0, doc="The lower end.")
    high: float = fcgl.parameter("mm", default=20, doc="The upper end.")

    def validate(self):
        if self.high < self.low:
            raise fcgl.ModelError("the band is upside down", "high")


class Term(fcgl.Record):
    C: float = fcgl.parameter("m/cycle", above=0, doc="A coefficient.")
    band: Band | None = fcgl.parameter(default=None, doc="Where it holds.")
    threshold: float = fcgl.parameter("MPa*m^0.5", default=0, from_material=True, doc="")


@model
class Terms(fcgl.Law):
    main: Term = fcgl.parameter(doc="The first term.")
    more: tuple[Term, ...] = fcgl.parameter(default=(), doc="Further terms.")

    def rate(self, tip):
        terms = (self.main, *self.more)
        return sum(t.C * (tip.dK > t.threshold) for t in terms) * (tip.dK / 1e6) ** 3

    def details(self, outcome):
        return {"high": self.main.band.high} if self.main.band else {}


class Step(fcgl.Record):
    peak: float = fcgl.parameter("level", doc="")


@model
class Steps(fcgl.Load):
    steps: tuple[Step, ...] = fcgl.parameter(doc="")

    def pattern(self):
        return fcgl.Repeat([fcgl.Cycles(max=s.peak, min=0.0, count=1) for s in self.steps])


MODELS = {"terms": Terms, "steps": Steps}
TEXT = PLATE + "let c = 1e-11 m/cycle\nscenario t = s { law = terms { main = { C = c } } }\n"


def life_of(changes=None, text=TEXT):
    return run(text, changes, models=MODELS)["t"]


def test_records_reach_the_model_in_si_with_their_defaults():
    found = life_of({"t.law.more": "[{ C = 1e-8 mm/cycle }, { C = 2 * c }]"})
    assert found.cycles == pytest.approx(paris_life(C=4e-11), rel=1e-9)
    assert life_of({"t.law.main.band.low": "1 in / 10"}).details["high"] == 0.02


def test_a_dotted_key_changes_one_field_of_a_record():
    assert life_of({"t.law.main.C": "2 * c"}).cycles == pytest.approx(paris_life(C=2e-11), rel=1e-9)


def test_a_field_of_a_record_is_looked_up_in_the_material():
    found = life_of({"t.material": "{ threshold = 6 * K }"})
    assert (found.status, found.warnings) == ("arrest", [])


def test_a_study_varies_a_field_of_a_record():
    study = "analysis a = sweep { scenario = t, vary = { law.main.C = [c, 3 * c] } }"
    rows = run(TEXT + study, models=MODELS)["a"].rows
    assert [row.cycles for row in rows] == pytest.approx([paris_life(), paris_life() / 3], rel=1e-9)


def test_a_level_in_a_record_takes_the_loads_unit():
    found = life(models=MODELS, load="steps { steps = [{ peak = 100 MPa }, { peak = 0.1 GPa }] }")
    assert found.cycles == pytest.approx(paris_life(), rel=1e-5)
    mixed = "steps { steps = [{ peak = 100 MPa }, { peak = 1 kN }] }"
    assert "force" in refusal(life, models=MODELS, load=mixed)


@pytest.mark.parametrize(
    ("record", "said"),
    [
        ("{}", "`C`"),
        ("{ C = c, bnad = { low = 1 mm } }", "did you mean `band`"),
        ("{ C = -c }", "above 0"),
        ("{ C = 1 MPa }", "`C` must be a length"),
        ("{ C = c, band = { low = 30 mm } }", "upside down"),
        ("3", "must be a record { C, band, threshold }"),
    ],
)
@pytest.mark.parametrize("place", ["main = {}", "main = {{ C = c }}, more = [{}]"])
def test_a_mistake_in_a_record_is_refused_at_its_line(place, record, said):
    text = TEXT + f"scenario u = t {{\n  law = terms {{ {place.format(record)} }}\n}}"
    with pytest.raises(fcgl.Error) as caught:
        fcgl.loads(text, models=MODELS)
    assert said in str(caught.value)
    assert caught.value.diagnostics[0].line == text.count("\n")


def test_the_help_and_the_report_show_the_fields_of_a_record():
    assert "The lower end." in model_page("terms", Terms)
    assert "main.C" in run(TEXT, models=MODELS).to_html()


def test_the_editor_offers_the_fields_of_a_record():
    text = "law m = terms { more = [{ band = { "
    symbols = Symbols({})
    symbols.registry = Registry(MODELS)
    _, offers = complete(Source("x", text), None, len(text), symbols)
    assert [each.text for each in offers] == ["low", "high"]
