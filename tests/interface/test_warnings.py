"""A warning is a string with a code, a place and, in a study, its samples."""

import ast
import copy
import json
import pickle
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from compatibility.surface import warning_codes
from hypothesis import given
from hypothesis import strategies as st

import fcgl
from support import PLATE, ROOT, command, life, run

LIMITED = PLATE.replace("infinite_plate", "centre_crack { width = 10 mm }")


@fcgl.model(source="a test")
class Fussy(fcgl.Law):
    m: float = fcgl.parameter(doc="")

    def rate(self, tip):
        return 1e-11 * (tip.dK / 1e6) ** self.m

    def cautions(self, outcome):
        said = [f"m = {self.m:.3g} is steep"] * bool(self.m > 3.2)
        said += [f"m = {self.m:.3g} is shallow"] * bool(self.m < 2.7)
        return said + [fcgl.Caution("m is untested", "m", code="untested")] * bool(self.m > 5)


FUSSY = re.sub(r"paris {.*}", "fussy {\n m = 3 }", PLATE)
MODELS = {"fussy": Fussy}


def line_of(text, words):
    return text[: text.index(words)].count("\n") + 1


def test_the_code_is_printed_beside_the_text_and_stands_in_the_json(tmp_path):
    printed = command("run", "-", "--html", tmp_path / "r.html", "--csv", tmp_path, input=LIMITED)
    assert "[geometry-limit]" in printed.stdout
    assert "[geometry-limit] at &lt;stdin&gt;:4" in (tmp_path / "r.html").read_text("utf-8")
    assert (tmp_path / "all-scenarios.csv").read_text("utf-8").rstrip().endswith(",geometry-limit")
    found = json.loads(command("run", "-", "--json", input=LIMITED).stdout)["results"]["s"]
    place = {"file": "<stdin>", "line": line_of(LIMITED, "geometry"), "column": 3}
    assert found["warning_details"] == [{"code": "geometry-limit", **place}]
    assert "geometry-limit" not in found["warnings"][0]


def test_the_dict_holds_plain_strings_and_a_file_can_check_a_code():
    results = run(LIMITED + 'check s.result.warning_details[0].code == "geometry-limit"')
    assert results.passed
    assert type(results["s"].to_dict()["warnings"][0]) is str


def test_a_plain_string_gets_the_name_and_place_of_its_model():
    plain, coded = life(FUSSY.replace("m = 3", "m = 6"), models=MODELS).warnings
    assert (plain, plain.code, plain.line) == ("m = 6 is steep", "fussy", line_of(FUSSY, "fussy"))
    assert (coded.code, coded.line, coded.samples) == ("untested", line_of(FUSSY, "m = 3"), None)


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copy_keeps_the_data(copied):
    (warning,) = copied(life(LIMITED)).warnings
    assert (warning.code, warning.line) == ("geometry-limit", 4)


def test_a_warning_about_the_file_has_its_code_too():
    program = fcgl.loads(PLATE + "scenario t = s { material = { toughnes = 50 * K } }")
    (found,), (repeated,) = program.warnings, program.run()["t"].warnings
    assert "[misspelt-property]" in str(found)
    assert (repeated.code, repeated.line) == (found.code, found.line)


def test_a_sweep_tells_the_rows_and_keeps_different_warnings_of_one_code():
    study = "analysis a = sweep { scenario = s, vary = { law.m = [2.5, 3.3, 3, 3.4] } }"
    shallow, steep = run(FUSSY + study, models=MODELS)["a"].warnings
    assert (shallow.code, shallow.samples.tolist()) == ("fussy", [0])
    assert steep == "m = 3.3 is steep (in 2 of 4 rows)"
    assert (steep.code, steep.samples.tolist(), steep.examined) == ("fussy", [1, 3], 4)


def scatter(samples, more="", executor=None):
    study = f"""
    analysis a = monte_carlo {{
      scenario = s {{ {more} }}, samples = {samples}, vary = {{ law.m = normal(3, 0.2) }}
    }}"""
    found = fcgl.loads(FUSSY + study, models=MODELS).run(only="a", executor=executor)["a"]
    (steep,) = (warning for warning in found.warnings if "steep" in warning)
    return found, steep, np.flatnonzero(found.to_pandas("samples")["law.m"] > 3.2)


@pytest.mark.parametrize(
    "more", ["", 'method = "cycles", until.cycles = 5'], ids=["arrays", "singly"]
)
def test_a_small_study_tells_exactly_which_samples(more):
    with ThreadPoolExecutor(2) as pool:
        found, steep, expected = scatter(300, more, pool)
    assert steep.samples.tolist() == expected.tolist()
    details = found.to_dict()["warning_details"][found.warnings.index(steep)]
    assert (details["count"], details["examined"]) == (len(expected), 300)
    assert f"(in {len(expected)} of 300 runs examined) [fussy]" in found._repr_html_()


def test_a_large_study_says_how_few_it_examined():
    _, steep, expected = scatter(5000)
    assert 0 < len(steep.samples) <= steep.examined < 10
    assert set(steep.samples) <= set(expected)


def test_a_refusal_names_every_sample_that_it_holds_for():
    study = "analysis a = monte_carlo { scenario = s, vary = { law.C = normal(1e-11 m, 1e-11 m) } }"
    found = run(PLATE + study)["a"]
    (refused,) = (warning for warning in found.warnings if warning.code == "sample-refused")
    negative = np.flatnonzero(found.to_pandas("samples")["law.C"] <= 0)
    assert (refused.samples.tolist(), refused.examined) == (negative.tolist(), 1000)


def test_names_that_differ_in_a_digit_are_not_merged():
    runs = [
        ["C1 is 2.5e-3"],
        ["C2 is 2.5e-3", "`at 1` is idle"],
        ["C1 is -1,000", "`at 2` is idle"],
    ]
    assert [each.samples.tolist() for each in fcgl.merge_warnings(runs)] == [[0, 2], [1], [1], [2]]


@given(st.lists(st.lists(st.tuples(st.sampled_from("abc"), st.floats(-1e20, 1e20)))))
def test_merging_loses_no_run(runs):
    merged = fcgl.merge_warnings([[f"{name} is {x:.3g}" for name, x in run] for run in runs])
    names = {name for run in runs for name, _ in run}
    expected = {name: [i for i, run in enumerate(runs) if name in dict(run)] for name in names}
    assert {each[0]: each.samples.tolist() for each in merged} == expected


def test_each_code_has_one_entry_in_the_manual():
    page = (ROOT / "docs/warnings.md").read_text(encoding="utf-8").partition("## Codes")[2]
    assert sorted(re.findall(r"^\| `([a-z-]+)` \|", page, re.MULTILINE)) == sorted(warning_codes())


def test_no_built_in_model_gives_a_plain_string():
    """A function that yields one `Caution` is a source of warnings, and must yield no bare text."""
    bare = []
    for path in ROOT.glob("plugins/**/*.py"):
        for function in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(function, ast.FunctionDef) and "Caution(" in ast.unparse(function):
                given = (n.value for n in ast.walk(function) if isinstance(n, ast.Yield))
                bare += [path.name for n in given if isinstance(n, ast.JoinedStr | ast.Constant)]
    assert bare == []


def test_a_load_can_warn_of_its_input_and_sees_the_frequency_that_it_inherits():
    @fcgl.model(source="a test")
    class Wave(fcgl.Load):
        def pattern(self):
            return fcgl.Cycles(1.0, 0.0, 10)

        def input_cautions(self):
            return [f"{self.frequency:g} Hz is slow"]

    load = "sequence { steps = [wave { scale = 100 MPa }], frequency = 2 Hz }"
    (warning,) = life(models={"wave": Wave}, load=load).warnings
    assert (warning, warning.code) == ("2 Hz is slow", "wave")
