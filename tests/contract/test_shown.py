"""What a model says about how it is shown: its equation, its sketch, and the unit of results."""

import base64
import re
from importlib import metadata
from xml.etree import ElementTree

import pytest

import fcgl
from fcgl._output.catalogue import model_page
from fcgl._output.equations import mathml, plain_text, sketch_of
from fcgl._plugin.model import describe
from support import PLATE, command, run

SVG = '<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>'


def built_in(*groups):
    entries = metadata.distribution("fcgl").entry_points
    found = [entry for group in groups for entry in entries.select(group=f"fcgl.{group}")]
    return pytest.mark.parametrize("entry", found, ids=lambda entry: entry.name)


@built_in("laws", "geometries", "interactions")
def test_a_built_in_model_has_an_equation_in_which_every_command_is_known(entry):
    lines = describe(entry.load()).equation
    assert lines
    for line in lines:
        assert "\\" not in "".join(mathml(line).itertext()) + plain_text(line)


@built_in("geometries")
def test_a_built_in_geometry_has_a_sketch_that_names_its_lengths(entry):
    words = " ".join(ElementTree.fromstring(sketch_of(entry.load())).itertext())
    fields = describe(entry.load()).parameters.values()
    lengths = [each.name for each in fields if each.unit == "mm" and each.types == (float,)]
    # These bound a solution, and are no dimension of the part.
    assert {name for name in ["crack", *lengths] if name not in words} <= {
        "min_crack",
        "max_crack",
        "size_unit",
    }


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"\frac{a + b}{c d}", "(a + b)/(c d)"),
        (r"\sqrt{\frac{\pi a}{Q}}", "√((π a)/Q)"),
        (r"x^{m + 1}", "x^(m + 1)"),
        (r"\frac{da}{dN} = K_\text{ref}^2", "da/dN = K_ref²"),
        (r"\frac{a}{", r"\frac{a}{"),
    ],
)
def test_the_plain_text_keeps_the_grouping(latex, text):
    assert plain_text(latex) == text


def geometry(**shown):
    @fcgl.model(source="a test", **shown)
    class Slot(fcgl.Geometry):
        """A slot."""

        def unit_K(self, a):
            return (3.14 * a) ** 0.5

    return Slot


def report(made):
    return run(PLATE.replace("infinite_plate", "slot"), models={"slot": made}).to_html()


def test_a_plugins_equation_and_sketch_reach_its_help_and_the_report(tmp_path):
    (path := tmp_path / "slot.svg").write_text(SVG)
    made = geometry(equation=[r"K = S \sqrt{3.14 a}"], sketch=path)
    assert "K = S √(3.14 a)" in model_page("slot", made)
    page = report(made)
    assert "<mn>3.14</mn>" in page
    assert base64.b64encode(SVG.encode()).decode() in page


def test_neither_can_put_a_script_or_a_link_in_the_report(tmp_path):
    latex = r"\text{<script>alert(1)</script>} \href{javascript:alert(1)}{K}"
    page = report(geometry(equation=latex, sketch=SVG))
    assert not re.search(r"<script|href=.javascript", page)


def test_a_sketch_whose_file_is_gone_costs_no_result(tmp_path):
    assert "crack_limit" in report(geometry(sketch=tmp_path / "gone.svg"))


def test_the_command_prints_the_equation():
    assert "da/dN = C(ΔK/K_ref)^m" in command("models", "paris").stdout


@pytest.mark.parametrize(("sets_unit", "shown"), [(True, "0.3937 in"), (None, "10 mm")])
def test_a_field_can_set_the_unit_of_results(sets_unit, shown):
    @fcgl.model(source="a test")
    class Strip(fcgl.Geometry):
        span: float = fcgl.parameter("mm", sets_unit=sets_unit, doc="")

        def unit_K(self, a):
            return a**0.5

    text = PLATE.replace("infinite_plate", "strip { span = 4 in }")
    assert shown in run(text, models={"strip": Strip})["s"]._repr_html_()


@pytest.mark.parametrize(("sets_unit", "shown"), [(False, "2 mm"), (None, "2000 um")])
def test_a_field_can_be_kept_from_setting_it(sets_unit, shown):
    @fcgl.model(source="a test")
    class Sized(fcgl.Analysis):
        roughness: float = fcgl.parameter("mm", sets_unit=sets_unit, doc="")
        depth: float = fcgl.parameter("mm", doc="")

        def run(self, progress):
            return fcgl.Findings({"depth": fcgl.Measure(self.depth, "m")})

    text = "analysis a = sized { roughness = 3 um, depth = 2 mm }"
    assert shown in run(text, models={"sized": Sized})["a"]._repr_html_().replace(",", "")
