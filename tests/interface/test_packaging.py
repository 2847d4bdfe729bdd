"""fcgl and its plugins as installed packages."""

import json
import os
import shutil

import pytest

from support import PLATE, ROOT, command, install, paris_life

LAW = """
import fcgl

@fcgl.model(source="a test")
class Steady(fcgl.Law):
    '''The same growth in every cycle.'''

    step: float = fcgl.parameter("m/cycle", above=0, doc="Growth.")

    def rate(self, tip):
        return self.step
"""
STEADY = PLATE + "scenario t = s { law = steady { step = 1 um/cycle } }"


def package(folder, name, code):
    """Installs a package with the law `steady`, and gives the folder that it is in."""
    source = folder / name
    source.mkdir()
    (source / f"{name}.py").write_text(code)
    (source / "pyproject.toml").write_text(
        f'[project]\nname = "{name}"\nversion = "1"\n'
        f'[project.entry-points."fcgl.laws"]\nsteady = "{name}:Steady"\n'
    )
    install(source, folder / f"{name}-site")
    return folder / f"{name}-site"


def run_with(text, *sites):
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sites))}
    return command("run", "-", "--json", input=text, env=environment, cwd=sites[0])


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return package(tmp_path_factory.mktemp("plugins"), "first", LAW)


def test_a_separate_package_adds_a_law(site):
    results = json.loads(run_with(STEADY, site).stdout)["results"]
    assert results["t"]["cycles"] == pytest.approx(9000, rel=1e-9)


def test_one_name_in_two_packages_is_an_error_that_says_how_to_choose(site, tmp_path):
    other = package(tmp_path, "second", LAW.replace("return self.step", "return 2 * self.step"))
    done = run_with(STEADY, site, other)
    assert done.returncode == 2
    assert "`first` and `second`" in done.stderr
    assert 'model("steady", package = "first")' in done.stderr
    chosen = STEADY.replace("steady {", 'model("steady", package = "second") {')
    results = json.loads(run_with(chosen, site, other).stdout)["results"]
    assert results["t"]["cycles"] == pytest.approx(4500, rel=1e-9)


def test_a_broken_plugin_harms_only_the_files_that_use_it(tmp_path):
    broken = package(tmp_path, "broken", "import a_module_that_is_missing")
    assert run_with(PLATE, broken).returncode == 0
    done = run_with(STEADY, broken)
    assert done.returncode == 2
    assert "a_module_that_is_missing" in done.stderr


def test_a_built_package_holds_every_file_and_runs_outside_the_checkout(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    left_out = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "docs", "tests")
    shutil.copytree(ROOT, source, ignore=left_out)
    install(source, site)
    folders = {"fcgl": "fcgl"} | {name: f"fcgl_{name}" for name in ("grammar", "plugins", "stdlib")}
    for folder, installed in folders.items():
        for path in (source / folder).rglob("*.*"):
            assert (site / installed / path.relative_to(source / folder)).is_file()
    results = json.loads(run_with('use "materials/q2n"\n' + PLATE, site).stdout)["results"]
    assert results["s"]["cycles"] == pytest.approx(paris_life(), rel=1e-9)
