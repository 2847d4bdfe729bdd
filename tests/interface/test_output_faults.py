"""The outputs where a run fails, a name is awkward, or a stream is full or closed."""

import csv
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fcgl
from fcgl._cli.file_names import stems_of
from fcgl._cli.main import main
from support import PLATE, run

# With `edge` below 10 mm, the rate stops being a number before the run ends.
FRAGILE = f"""{PLATE}
let edge = 20 mm
scenario weak = s {{ law = formula {{ rate = fn(a) => 1 nm * (1 + sqrt((edge - a) / 1 mm)) }} }}
analysis grid = sweep {{ scenario = weak, vary = {{ crack = [1, 2] mm }} }}
check weak.result.cycles > 1
check s.result.cycles > 1
"""
BREAK = "--set=edge=5 mm"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and a POSIX shell")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(text, *flags):
        Path("a.fcg").write_text(text, encoding="utf-8")
        return main(["run", "a.fcg", *flags]), capsys.readouterr().out

    return call


def rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_failed_run_and_its_checks_stand_in_the_json_and_the_text(cli):
    assert json.loads(cli(FRAGILE, "--json")[1])["failed"] == []
    code, out = cli(FRAGILE, "--json", BREAK)
    found = json.loads(out)
    assert (code, list(found["results"]), found["failed"]) == (3, ["s"], ["weak", "grid"])
    assert [(c["passed"], c.get("tested")) for c in found["checks"]] == [
        (False, False),
        (True, None),
    ]
    assert json.loads(cli(FRAGILE, "--json", BREAK, "--only=grid")[1])["failed"] == ["grid"]
    text = " ".join(cli(FRAGILE, BREAK)[1].split())
    assert all(words in text for words in ("weak failed", "grid: failed", "NOT TESTED (line 14)"))


def test_python_sees_it_too():
    with pytest.raises(fcgl.RunError) as caught:
        run(FRAGILE, {"edge": "5 mm"})
    results = caught.value.results
    assert (results.failed, results.passed) == (("weak", "grid"), False)
    assert list(results.to_pandas()["status"]) == ["crack_limit", "failed"]
    assert all("NOT TESTED" in page for page in (results.to_html(), results._repr_html_()))


@pytest.mark.parametrize("key", ["t.crack", "first"])
def test_a_setting_that_needs_a_failed_run_costs_no_other_result(key):
    text = FRAGILE + "let first = 1 mm\nscenario t = s { crack = first }"
    with pytest.raises(fcgl.RunError) as caught:
        run(text, {"edge": "5 mm", key: "weak.result.crack / 2"})
    results = caught.value.results
    assert (list(results), results.failed) == (["s"], ("weak", "grid", "t"))


def test_the_failed_run_of_a_let_is_named_and_has_no_file(cli):
    text = FRAGILE + "let inner = weak { until.crack = 30 mm }\ncheck inner.result.cycles > 1"
    Path("inner.csv").write_text("mine")
    assert json.loads(cli(text, "--json", "--csv=.")[1])["failed"] == ["inner"]
    assert Path("inner.csv").read_text() == "mine"


def test_no_file_of_an_earlier_run_passes_for_that_of_a_failed_one(cli):
    assert cli(FRAGILE, "--csv=out")[0] == 0
    for name in ("weak.crack.png", "grid.life.png", "grid.notes.csv", "weak.notes.csv"):
        Path("out", name).write_text("earlier")
    assert cli(FRAGILE, "--csv=out", "--plot=out", "--only=weak", "--only=grid", BREAK)[0] == 3
    assert set(os.listdir("out")) == {
        *("all-scenarios.csv", "s.csv", "grid.summary.csv", "weak.notes.csv"),
        *("grid.rows.csv.old", "grid.notes.csv.old", "grid.life.png.old"),
    }
    (weak,), (grid,) = rows("out/all-scenarios.csv"), rows("out/grid.summary.csv")
    assert (weak["status"], weak["cycles"], grid["status"]) == ("failed", "", "failed")
    assert "`weak` failed" in weak["failure"]


@pytest.mark.parametrize("start", ["a" * 60, "é" * 300])
def test_each_name_has_the_same_file_with_and_without_only(cli, start):
    names = [f"{start}_mean", f"{start}_upper", "leg", "LEG"]
    text = PLATE + "".join(
        f"scenario {name} = s {{ crack = {at} mm }}\n" for at, name in enumerate(names, 2)
    )
    assert cli(text, "--csv=together")[0] == 0
    for name in ("s", *names):
        assert cli(text, "--csv=apart", "--only", name)[0] == 0
    assert sorted(os.listdir("apart")) == sorted(os.listdir("together"))
    curves = [path for path in Path("apart").iterdir() if path.stem != "all-scenarios"]
    assert sorted(rows(path)[0]["a [mm]"] for path in curves) == list("12345")


@given(st.lists(st.tuples(st.sampled_from([0, 149, 400]), st.text("aAßẞ裂 /.", min_size=1))))
def test_stems_fit_and_stay_apart(parts):
    names = {"x" * length + end for length, end in parts}
    first, second = stems_of(names), stems_of(names, is_first=False)
    for stems in (first, second):
        assert len({stem.casefold() for stem in stems.values()}) == len(names)
    assert all(len(f"{first[name]}.{second[name]}.csv.old".encode()) <= 255 for name in names)


def shell(folder, rest):
    (folder / "a.fcg").write_text(PLATE)
    line = f"{shlex.quote(sys.executable)} -m fcgl run a.fcg {rest}"
    return subprocess.run(line, shell=True, cwd=folder, capture_output=True, text=True, check=False)


@on_linux
def test_a_report_on_standard_output_is_appended_to_a_log(tmp_path):
    (tmp_path / "log").write_text("yesterday\n")
    assert shell(tmp_path, "--html /dev/stdout >> log").returncode == 0
    log = (tmp_path / "log").read_text("utf-8")
    assert log.index("yesterday") < log.index("crack_limit") < log.index("<!DOCTYPE html>")


@on_linux
@pytest.mark.parametrize("redirection", ["> /dev/full", ">&-"])
def test_a_lost_standard_output_is_an_error_that_costs_no_file(tmp_path, redirection):
    done = shell(tmp_path, f"--csv . {redirection}")
    assert (done.returncode, (tmp_path / "s.csv").exists()) == (2, True)
    assert done.stderr.startswith("error: cannot write to standard output")
    assert done.stderr.count("\n") == 1


@on_linux
@pytest.mark.parametrize("redirection", ["2> /dev/full", "2>&-"])
def test_a_lost_standard_error_changes_nothing_else(tmp_path, redirection):
    done = shell(tmp_path, f"--json --csv . --set 's.material={{ toughnes = 1 }}' {redirection}")
    assert (done.returncode, list(json.loads(done.stdout)["results"])) == (0, ["s"])
    assert (tmp_path / "s.csv").exists()


@on_linux
@pytest.mark.parametrize("is_linked", [False, True])
def test_fmt_keeps_the_owner_and_the_hard_links(tmp_path, is_linked):
    path, link = tmp_path / "a.fcg", tmp_path / "link"
    path.write_text("let   a   =   1")
    if os.getuid() == 0:
        os.chown(path, 1234, 5678)
    path.chmod(0o640)
    if is_linked:
        link.hardlink_to(path)
    before = path.stat()
    assert main(["fmt", str(path)]) == 0
    for field in ("st_uid", "st_gid", "st_mode", "st_nlink"):
        assert getattr(path.stat(), field) == getattr(before, field)
    assert {each.read_text() for each in tmp_path.iterdir()} == {"let a = 1\n"}
