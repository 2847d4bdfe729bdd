"""The manual leaves out no command, flag or name, and the output that it shows is real."""

import argparse
import re
import runpy
import shlex
import shutil
import unicodedata

import pytest

import fcgl
from fcgl._cli.main import _parser, main
from fcgl._evaluation.builtins import BUILTINS
from fcgl._evaluation.declarations import FIELDS
from fcgl._plugin.registry import Registry, library_modules
from fcgl._units.table import UNITS
from support import ROOT, life

DOCS = ROOT / "docs"


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def words_in_code(text):
    prose = re.sub(r"^```.*?^```", "", text, flags=re.MULTILINE | re.DOTALL)
    code = unicodedata.normalize("NFKC", " ".join(re.findall(r"`([^`]+)`", prose)))
    return set(re.findall(r"[\w%°-]+", code))


def test_every_command_has_a_section_with_its_flags():
    (commands,) = _parser()._subparsers._group_actions
    sections = dict(re.findall(r"^## `fcgl (\w+)`(.*?)(?=^## )", page("commands"), re.M | re.S))
    assert set(sections) == set(commands.choices)
    for name, parser in commands.choices.items():
        shown = [action for action in parser._actions if action.help != argparse.SUPPRESS]
        flags = {flag for action in shown for flag in action.option_strings} - {"-h", "--help"}
        assert {word for word in words_in_code(sections[name]) if word[:2] == "--"} == flags


def test_every_environment_variable_is_listed():
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("fcgl/**/*.py"))
    listed = set(re.findall(r"FCGL_\w+", page("commands")))
    assert set(re.findall(r"FCGL_\w+", source)) == listed


def test_the_language_page_names_every_builtin_unit_field_and_status():
    names = {*BUILTINS, *(unicodedata.normalize("NFKC", unit) for unit in UNITS)}
    names |= {field for fields in FIELDS.values() for field in fields}
    names |= {status for status in fcgl.Status if status.category != "refused"}
    assert names - words_in_code(page("language")) == set()


def test_the_results_page_names_every_field():
    result = life()
    assert {*result.to_dict(), *result.curve._fields} - words_in_code(page("results")) == set()


def test_generated_pages_hold_every_model_note_and_module():
    pytest.importorskip("sphinx")
    extension = runpy.run_path(str(DOCS / "_ext/reference.py"))
    pages = dict(extension["pages"](DOCS / "models"))
    assert set(Registry().kinds()) <= set(pages)
    for notes in DOCS.glob("models/*.md"):
        assert notes.read_text(encoding="utf-8").partition("\n")[2].strip() in pages[notes.stem]
    assert re.search(r"^\| `K_ref` \|.*stress intensity.*\| required \|$", pages["paris"], re.M)
    headings = re.findall(r"^## (.*)", extension["library"]().replace("\\", ""), re.M)
    assert headings == list(library_modules())


@pytest.mark.parametrize("name", ["index", "tutorial", "loads"])
def test_the_output_on_the_page_is_what_the_command_prints(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(folder := shutil.copytree(DOCS / "examples", tmp_path / "examples"))
    for text, file in re.findall(r"```fcg\n(# (\S+\.fcg)\n.*?)```", page(name), re.S):
        (folder / file).write_text(text, encoding="utf-8")
    shown = re.findall(r"```console\n\$ fcgl (.*)\n([^$`][\s\S]*?)\n```", page(name))
    assert shown
    for line, output in shown:
        main(shlex.split(line))
        printed = capsys.readouterr()
        assert rounded(printed.err + printed.out) == rounded(output)


def rounded(text):
    """The words, with long counts cut to the digits that no change of method may move."""
    counts = re.compile(r"\d+(,\d{3})+")
    return counts.sub(lambda count: f"{int(count[0].replace(',', '')):.4g}", text).split()
