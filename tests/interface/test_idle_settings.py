"""A `--set` or `set=` that changes nothing gets a warning, and no other does."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fcgl
from fcgl._cli.main import main
from support import PLATE, paris_life

FILE = """
let K = 1 MPa*m^0.5
let spare = 5
let peak = 100 MPa
let doubled = 2 * spare
let gain = 1
let need = 1000
let storm = false
let storm_peak = 150 MPa
let share = 0.5
let limits = { used = 10 mm, spare = 20 mm }
let is_enough = fn(n) => n > need
law dry = paris { C = 1e-11 m/cycle, m = 3, K_ref = K }
material steel { laws = { air = dry, seawater = dry { C = 3e-11 m/cycle } } }
let base = {
  material = steel, geometry = custom { Y = fn(a) => gain }, crack = 1 mm
  load = constant { max = 70 MPa, R = 0 }, until = { crack = limits.used }
}
scenario s = base { load.max = where(storm, storm_peak, peak) }
scenario t = base { load.max = 120 MPa, crack = share * s.result.crack }
check is_enough(t.result.cycles) and s.result.status == "crack_limit"
"""
PROGRAM = fcgl.loads(FILE)
IDLE = {
    "spare": "6",
    "doubled": "3",
    "storm_peak": "200 MPa",
    "base.load.max": "200 MPa",
    "s.material.laws.seawater.m": "4",
    "limits.spare": "1 mm",
    "steel.laws.seawater.C": "9e-11 m/cycle",
}
ACTIVE = {
    "peak": "90 MPa",
    "gain": "1.1",
    "need": "2000",
    "share": "0.4",
    "base.load.R": "0.1",
    "limits.used": "9 mm",
    "dry.m": "3.1",
    "t.until.crack": "12 mm",
}


def idle_keys(result):
    return {each.split("`")[1] for each in result.warnings if each.startswith("setting `")}


@pytest.mark.parametrize("key", IDLE)
def test_an_idle_setting_is_named_on_every_result(key):
    results = PROGRAM.run({key: IDLE[key]})
    assert results["s"].cycles == pytest.approx(paris_life(), rel=1e-6)
    assert [idle_keys(result) for result in results.values()] == [{key}, {key}]
    assert (results["s"].warnings[0].code, results["s"].warnings[0].file) == (
        "unread-input",
        "<set>",
    )


@pytest.mark.parametrize(
    "change",
    [
        *ACTIVE.items(),
        ("spare", 5),
        ("storm", "true"),
        ("storm_peak", "0.15 GPa"),
        ("s.load.max", "100 MPa"),
        ("base.load", "constant { max = 70 MPa, R = 0 }"),
    ],
    ids=str,
)
def test_one_that_acts_or_equals_the_files_own_is_quiet(change):
    assert PROGRAM.run(dict([change])).unaccepted == []


@settings(max_examples=25)
@given(st.lists(st.sampled_from([*IDLE, *ACTIVE]), unique=True))
def test_each_of_several_is_judged_by_itself(keys):
    results = PROGRAM.run({key: (IDLE | ACTIVE)[key] for key in keys})
    assert idle_keys(results["t"]) == set(keys) & set(IDLE)


def test_one_setting_may_bring_another_to_life():
    found = PROGRAM.run({"spare": 6, "peak": "doubled * 10 MPa"})["s"]
    assert (found.cycles, found.warnings) == (pytest.approx(paris_life(stress=120), rel=1e-6), [])


def test_only_what_is_run_counts_but_for_a_key_that_names_another_scenario():
    assert idle_keys(PROGRAM.run({"share": 0.4, "t.crack": "2 mm"}, only="s")["s"]) == {"share"}
    program = fcgl.loads(PLATE + "scenario t = s { load.max = 80 MPa }")
    change = {"s.load.max": "200 MPa"}
    assert program.run(change).unaccepted == []
    assert idle_keys(program.run(change, only="t")["t"]) == {"s.load.max"}


def test_an_analysis_is_reached_and_warned():
    study = "let n = 2\nlet x = 1\n"
    study += "analysis a = sweep { scenario = s, vary = { crack = [1 mm, n * 1 mm] } }"
    assert idle_keys(fcgl.loads(PLATE + study).run({"n": 3, "x": 2})["a"]) == {"x"}


@pytest.mark.parametrize(
    ("vary", "change", "is_idle"),
    [
        ("crack = [1, 2] mm", {"s.crack": "3 mm"}, True),
        ("crack = [1, 2] mm", {"s.load.R": 0.1}, False),
        ("peak = [80, 90] MPa", {"peak": "70 MPa"}, True),
        ("peak = [0.9, 1.1] * peak", {"peak": "70 MPa"}, False),
        ("law.m = [3, 3.1]", {"s.law.m": 4}, True),
        ("material.laws.air = [dry, steel.laws.seawater]", {"steel.laws.seawater.m": 4}, False),
    ],
)
def test_a_studys_vary_may_replace_it(vary, change, is_idle):
    study = f"analysis a = sweep {{ scenario = s, vary = {{ {vary} }} }}"
    program = fcgl.loads(FILE + study)
    before, after = (program.run(each, only="a")["a"] for each in ({}, change))
    assert ([row.cycles for row in before.rows] == [row.cycles for row in after.rows]) == is_idle
    assert bool(idle_keys(after)) == is_idle


def test_a_file_of_checks_alone_has_it_on_the_checks():
    (check,) = fcgl.loads("let a = 1\nlet b = 2\ncheck a < 5").run({"a": 2, "b": 3}).checks
    assert idle_keys(check) == {"b"}


@pytest.mark.parametrize("verb", ["run", "check"])
@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (["spare=6"], "nothing that is run uses `spare`"),
        (["peak=80 MPa", "peak=90 MPa"], "set again later"),
        (["s.crack=2 mm", "s.crack=3 mm"], "set again later"),
        (["peak=80 MPa", "peak=80 MPa"], None),
        (["peak=80 MPa", "peak=2 * peak"], None),
        (["gain=1.2", "dry.m=3.2"], None),
    ],
)
def test_on_the_command_line(tmp_path, capsys, verb, settings, words):
    (tmp_path / "a.fcg").write_text(FILE if verb == "run" else FILE.partition("scenario t")[0])
    assert main([verb, str(tmp_path / "a.fcg"), *(f"--set={each}" for each in settings)]) == 0
    printed = " ".join("".join(capsys.readouterr()).split())
    assert printed.count("[unread-input]") == bool(words)
    assert (words or "") in printed
