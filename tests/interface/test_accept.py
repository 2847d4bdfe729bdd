"""`accept`, `--strict`, and the warnings of a check."""

import csv
import json
import pickle
from unittest.mock import Mock

import attrs
import pytest
from pygments import token as styles
from pygments.lexers import get_lexer_by_name

import fcgl
from fcgl._cli.main import main
from fcgl._editor.formatter import format_text
from fcgl._program import checks
from support import PLATE, refusal, run

LIMITED = PLATE.replace("infinite_plate", "centre_crack { width = 10 mm }")
REASON = "the <b>ligament</b> is gone"
ACCEPT = f'accept "geometry-limit", "{REASON}"\n'
MISSPELT = "material unused { toughnes = 50 * K }\n"
SWEEP = "analysis grid = sweep { scenario = s, vary = { crack = [1, 2] mm } }\n"


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(text, *flags):
        (tmp_path / "a.fcg").write_text(text, encoding="utf-8")
        code = main(["run", "a.fcg", *flags])
        out, err = capsys.readouterr()
        return code, " ".join(out.split()), err

    return call


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_an_accepted_warning_is_listed_with_its_reason_in_every_output(cli, tmp_path):
    code, out, err = cli(LIMITED + SWEEP + ACCEPT, "--strict", "--html", "r.html", "--csv", ".")
    assert (code, err, out.count(f"[geometry-limit] (accepted: {REASON})")) == (0, "", 2)
    assert "(accepted: the &lt;b&gt;ligament" in (tmp_path / "r.html").read_text("utf-8")
    for name in ("all-scenarios", "grid.summary", "grid.rows"):
        cells = {row["accepted_warnings"] for row in rows(tmp_path / f"{name}.csv")}
        assert cells == {f"geometry-limit: {REASON}"}
    found = json.loads(cli(LIMITED + SWEEP + ACCEPT, "--json")[1])["results"]
    for result in (found["s"], found["grid"], *found["grid"]["rows"]):
        assert result["warning_details"][0]["accepted"] == REASON
    assert found["s"]["warnings"] == run(LIMITED)["s"].warnings


def test_python_and_a_notebook_can_tell():
    plain, accepted = run(LIMITED), run(ACCEPT + LIMITED)
    assert [warning.code for warning in plain.unaccepted] == ["geometry-limit"]
    assert (plain["s"].warnings[0].accepted, accepted.unaccepted) == (None, [])
    assert pickle.loads(pickle.dumps(accepted["s"])).warnings[0].accepted == REASON
    assert all("(accepted: the" in each._repr_html_() for each in (accepted, accepted["s"]))


def test_strict_fails_on_another_code_and_still_writes(cli, tmp_path):
    text = LIMITED + 'accept "geometry-limt", "a slip"'
    code, out, err = cli(text, "--strict", "--json", "--csv", ".")
    assert (code, list(json.loads(out)["results"])) == (1, ["s"])
    assert (tmp_path / "s.csv").exists()
    assert 'did you mean "geometry-limit"?' in err
    assert cli(text)[0] == 0
    assert cli(LIMITED + err.rpartition("add to the file: ")[2], "--strict")[0] == 0


def test_a_warning_about_the_file_counts(cli, tmp_path):
    assert cli(PLATE + MISSPELT, "--strict")[0] == 1
    text = PLATE + MISSPELT + 'accept "misspelt-property", "=my own key"'
    code, out, err = cli(text, "--strict", "--json", "--csv", ".")
    assert (code, json.loads(out)["warning_details"][0]["accepted"]) == (0, "=my own key")
    assert "accepted: =my own key" in err
    assert rows(tmp_path / "other-warnings.csv")[0]["accepted"] == "'=my own key"
    assert "accepted: =my own key" in run(text)._repr_html_()
    cli(PLATE, "--csv", ".")
    assert not (tmp_path / "other-warnings.csv").exists()


def test_an_accept_that_is_not_needed_is_a_note_and_only_after_a_whole_run(cli):
    text = LIMITED + "scenario t = s { geometry = infinite_plate }\n" + ACCEPT
    assert cli(text, "--strict", "--only", "t")[::2] == (0, "")
    code, _, err = cli(PLATE + ACCEPT, "--strict")
    assert (code, err.startswith("note: line 10 accepts")) == (0, True)


def test_an_accept_in_a_used_file_does_not_count(cli, tmp_path):
    (tmp_path / "part.fcg").write_text(LIMITED + ACCEPT, encoding="utf-8")
    code, _, err = cli('use "./part.fcg"\nscenario t = s { }', "--strict")
    assert (code, "part.fcg:10 accepts" in err) == (1, True)


def test_a_row_counts_when_its_study_does_not_pass_the_warning_on():
    @fcgl.model(source="a test")
    class Mute(fcgl.Analysis):
        scenario: fcgl.Scenario = fcgl.parameter(doc="")

        def run(self, progress):
            return fcgl.Findings({"runs": {"first": self.scenario.run()}}, ["it is mute"])

    text = LIMITED + 'analysis a = mute { scenario = s }\naccept "mute", "known"'
    results = fcgl.loads(text, models={"mute": Mute}).run(only="a")
    assert [warning.code for warning in results.unaccepted] == ["geometry-limit"]


def test_two_reasons_for_one_code_are_both_kept():
    assert run(LIMITED + ACCEPT + 'accept "geometry-limit", "b"')["s"].warnings[0].accepted == (
        f"{REASON}; b"
    )


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('accept "net-yield", " "', "gives no reason"),
        ('accept "", "why"', "names no code"),
        ('accept "net-yield"\n', 'accept "code", "reason"'),
        ('accept "net-yield" "why"', 'accept "code", "reason"'),
        ('accept net-yield, "why"', 'accept "code", "reason"'),
        ('accept "net-yield", "beyond-yield", "why"', "one code"),
        ('acept "net-yield", "why"', "did you mean `accept`"),
        ("accept = 3", "`let`"),
    ],
)
def test_a_malformed_accept_is_refused(line, words):
    message = refusal(fcgl.loads, line)
    assert message.startswith("<text>:1:")
    assert words in message


def test_the_editor_tools_know_it():
    assert format_text("x", 'accept"a" ,"b"\naccept "c",\n"d"\nlet accept=1') == (
        'accept "a", "b"\naccept "c",\n  "d"\nlet accept = 1\n'
    )
    tokens = get_lexer_by_name("fcg").get_tokens('accept "a", "b"\nlet x = accept')
    assert [style for style, word in tokens if word == "accept"] == [styles.Keyword, styles.Name]


def test_the_language_server_shows_an_accepted_warning_as_information():
    types = pytest.importorskip("lsprotocol.types")
    from fcgl._editor.checker import _published

    (warning,) = fcgl.loads(PLATE + MISSPELT + 'accept "misspelt-property", "mine"').warnings
    shown = _published(warning, Mock())
    assert shown.severity == types.DiagnosticSeverity.Information
    assert shown.message.endswith("\naccepted: mine")


def test_the_warning_of_a_check_is_shown_counted_and_accepted(cli, tmp_path, monkeypatch):
    warnings = [fcgl.Caution("it rests on a guess", code="guess")]
    outcome = checks.outcome
    monkeypatch.setattr(checks, "outcome", lambda *given, **_: outcome(*given[:2], warnings))
    code, out, err = cli("check 1 < 2", "--strict", "--html", "r.html", "--csv", ".")
    assert (code, "the check on line 1" in err) == (1, True)
    for text in (out, (tmp_path / "r.html").read_text("utf-8")):
        assert "it rests on a guess [guess]" in text
    assert rows(tmp_path / "other-warnings.csv")[0]["code"] == "guess"
    code, out, _ = cli('check 1 < 2\naccept "guess", "fair"', "--strict", "--json")
    (found,) = json.loads(out)["checks"]
    assert (code, found["warnings"], found["warning_details"][0]["accepted"]) == (
        0,
        warnings,
        "fair",
    )
    (check,) = pickle.loads(pickle.dumps(run("check 1 < 2").checks))
    assert (check.warnings, check) == (tuple(warnings), fcgl.Check(1, "1 < 2", True))
    assert attrs.astuple(check) == (1, "1 < 2", True, "")
