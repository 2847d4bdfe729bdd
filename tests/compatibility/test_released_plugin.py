"""A plugin package for the first release runs as it is, whichever words a later release takes."""

import json
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from compatibility import later_release

import fcgl
from fcgl._plugin import first_release
from support import PLATE, install, life, paris_life

HERE = Path(__file__).parent
PROGRAM = (HERE / "package/program.fcg").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("acme")
    install(shutil.copytree(HERE / "package", folder / "source"), folder / "site")
    return folder / "site"


@pytest.fixture(scope="module")
def later(tmp_path_factory):
    later_release.lay_out(folder := tmp_path_factory.mktemp("later"))
    return folder


def command(script, sites, *arguments, text=None):
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sites))}
    line = [sys.executable, *script, *arguments]
    options = {"capture_output": True, "encoding": "utf-8", "env": environment, "cwd": sites[0]}
    done = subprocess.run(line, input=text, check=False, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def run_later(text, *sites):
    return command([later_release.__file__], sites, "run", "-", "--json", text=text)


def results(done):
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(done.stdout)["results"]


def test_the_package_gives_the_same_results_now_and_under_a_release_that_takes_its_words(
    site, later
):
    now = command(["-m", "fcgl"], [site], "run", "-", "--json", text=PROGRAM)
    assert len(json.loads(now.stdout)["checks"]) == PROGRAM.count("\ncheck ")
    assert results(now) == results(run_later(PROGRAM, later, site))
    assert [each["code"] for each in results(now)["pitted"]["warning_details"]] == ["pit"]


def test_helpers_named_like_later_abilities_are_not_called_for_help_or_the_report(site, tmp_path):
    for name in ("pit", "lug"):
        assert "an illustration" in command(["-m", "fcgl"], [site], "models", name).stdout
    report = tmp_path / "report.html"
    assert (
        command(["-m", "fcgl"], [site], "run", "-", "--html", report, text=PROGRAM).returncode == 0
    )
    assert "drawing 12" in report.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("geometry", "factor"),
    [('model("lug", package = "fcgl")', 3), ("bracket", 3), ("lug { transition = 2 }", 2)],
)
def test_the_later_built_in_is_reached_by_its_package_and_by_the_standard_library(
    site, later, geometry, factor
):
    text = 'use "later/parts"\ncheck steel.hydrogen_pressure == 2 MPa'
    found = results(run_later(text + PLATE.replace("infinite_plate", geometry), later, site))
    assert found["s"]["cycles"] == pytest.approx(paris_life(stress=100 * factor), rel=1e-9)


def test_without_the_plugin_the_words_are_the_later_releases(later):
    text = 'use "materials/steels"' + PLATE + "scenario t = s { material = structural, law = pit }"
    assert results(run_later(text, later))["t"]["cycles"] == pytest.approx(4500, rel=1e-9)


def test_a_later_property_is_checked_when_a_model_reads_it(later):
    text = PLATE + "scenario t = s { material = { hydrogen_pressure = 10 }, law = pit }"
    done = run_later(text, later)
    assert done.returncode == 2
    assert "`hydrogen_pressure` must be a stress" in done.stderr


def test_a_key_is_ambiguous_once_the_file_sets_the_later_field_too(later):
    text = """
    let start = 1
    scenario t = s { start = 2, crack = start * 1 mm }
    analysis swept = sweep { scenario = t, vary = { start = [1, 2] } }
    """
    assert "could be the `let`, or the field" in run_later(PLATE + text, later).stderr


@pytest.mark.parametrize("name", first_release.HOOKS)
def test_a_released_base_class_gains_no_member_that_a_plugin_could_have_used(name):
    base = getattr(fcgl, name)
    assert {member for member in dir(base) if member[0] != "_"} == first_release.HOOKS[name]


@pytest.mark.parametrize(
    ("made", "fields"),
    [
        (fcgl.Curve, "N t a K dK rate"),
        (fcgl.Outcome, "status cycles initiation_cycles totals start end"),
        (fcgl.Lives, "status statuses cycles time warnings"),
    ],
)
def test_a_released_tuple_unpacks_indexes_and_replaces_as_before(made, fields):
    names = tuple(fields.split())
    value = made(*range(len(names)))
    assert (made._fields, tuple(value), value[-1]) == (names, (*range(len(names)),), len(names) - 1)
    replaced = pickle.loads(pickle.dumps(value._replace(**{names[0]: 9})))
    assert (type(replaced), replaced) == (made, (9, *value[1:]))


def test_a_tuples_new_attribute_lasts_through_replace_and_pickle():
    result = life(geometry="surface_crack { thickness = 20 mm, width = 1 m, aspect = 0.5 }")
    lengths = pickle.loads(pickle.dumps(result.curve._replace(t=None))).other_sizes["half_length"]
    assert lengths[[0, -1]] == pytest.approx([2e-3, result.details["half_length"]], rel=1e-6)
