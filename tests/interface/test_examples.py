"""The examples and the generated pages of the manual."""

import runpy

import pytest

import fcgl
from support import ROOT


@pytest.mark.parametrize("path", sorted(ROOT.glob("docs/examples/*.fcg")), ids=lambda p: p.stem)
def test_example_runs_and_its_checks_hold(path):
    program = fcgl.load(path)
    results = program.run()
    assert program.warnings == ()
    # The tutorial explains the warning of its plate.
    assert [each.code for each in results.unaccepted] == ["net-yield"] * (path.stem == "plate")
    assert list(results) == list(program.names) != []
    assert [check.text for check in results.checks if not check.passed] == []


def test_validation_page_is_current():
    script = runpy.run_path(str(ROOT / "docs/validate.py"))
    written = script["PAGE"].read_text(encoding="utf-8")
    assert script["page"]() == written, "run `python docs/validate.py`"
