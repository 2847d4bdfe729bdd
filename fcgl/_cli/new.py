"""`fcgl new`."""

import argparse
import importlib.util
import keyword
import os
import re
import shlex
import sys
from importlib import resources
from pathlib import Path
from string import Template

from fcgl._base.atomic import cannot_write
from fcgl._base.diagnostics import error, printable, whole
from fcgl._cli.main import DONE
from fcgl._evaluation.builtins import BUILTINS
from fcgl._evaluation.modules import library_defining
from fcgl._plugin.registry import Registry
from fcgl._syntax.statements import STATEMENTS

_STARTER = "scenario.fcg"
_PACKAGE = {
    "pyproject.toml": "pyproject.toml.template",
    "README.md": "README.md.template",
    "example.fcg": "example.fcg.template",
    "src/$name/__init__.py": "law.py.template",
    "tests/test_$name.py": "test.py.template",
}
_KEYWORDS = (*STATEMENTS, "fn", "and", "or", "not", "true", "false")
# The package's own tests and build need these, whether or not they are installed yet.
_TOOLS = ("pytest", "setuptools", "tests", "conftest")
_USABLE = re.compile(r"[a-z][a-z0-9]*(_[a-z0-9]+)*")
_LONGEST_NAME = 40


def main(options: argparse.Namespace) -> int:
    if options.plugin is None:
        path, steps = _scenario(options.path or _STARTER)
    else:
        path, steps = _plugin(options.plugin, Path(options.path or options.plugin))
    print(printable("\n  ".join([f"wrote {path}. Next:", *steps])))
    return DONE


def _scenario(given: str) -> tuple[Path, list[str]]:
    path = Path(given)
    if os.path.isdir(given) or given.endswith(("/", os.sep)):
        path /= _STARTER
    elif not path.suffix:
        path = Path(f"{given}.fcg")
    _create({path: _template(_STARTER)})
    return path, [f"fcgl run {_typed(path)}", f"fcgl run {_typed(path)} --html report.html"]


def _plugin(name: str, folder: Path) -> tuple[Path, list[str]]:
    _check_name(name)
    words = {"name": name, "Class": _class_name(name), "package": "fcgl-" + name.replace("_", "-")}

    def filled(text: str) -> str:
        return Template(text).substitute(words)

    _create({folder / filled(path): filled(_template(each)) for path, each in _PACKAGE.items()})
    steps = [f"cd {_typed(folder)}", 'pip install -e ".[test]"', "fcgl run example.fcg", "pytest"]
    return folder, [*steps, f"then write your law in src/{name}/__init__.py"]


def _template(name: str) -> str:
    return (resources.files("fcgl._cli") / "templates" / name).read_text(encoding="utf-8")


def _typed(path: Path) -> str:
    """The path as it must be typed in a shell."""
    text = path.as_posix()
    return shlex.quote(f"./{text}" if text.startswith("-") else text)


def _class_name(name: str) -> str:
    joined = "".join(word.capitalize() for word in name.split("_"))
    return f"{joined}Law" if keyword.iskeyword(joined) else joined


def _check_name(name: str) -> None:
    place = whole("--plugin", name)
    if not _USABLE.fullmatch(name) or len(name) > _LONGEST_NAME:
        mended = "_".join(re.findall(r"[a-z0-9]+", name.lower()))
        fits = _USABLE.fullmatch(mended) and len(mended) <= _LONGEST_NAME and not _taken(mended)
        raise error(
            place,
            f"a law's name is up to {_LONGEST_NAME} lower-case letters and digits, with a letter "
            "first and `_` between words",
            f"try `{mended if fits else 'my_law'}`",
        )
    if taken := _taken(name):
        raise error(place, f"`{name}` is {taken}", f"choose another name, such as `my_{name}`")


def _taken(name: str) -> str | None:
    """What already has this name, which must serve in both .fcg and Python."""
    registry = Registry()
    if name in registry:
        return f"already a model of the package `{registry.packages(name)[0]}`"
    if name in _KEYWORDS or name in BUILTINS:
        return "a word of the .fcg language"
    if module := library_defining(name):
        return f'defined in the library module "{module}", which would hide the law'
    if keyword.iskeyword(name):
        return "a keyword of Python"
    if name in sys.stdlib_module_names or name in _TOOLS or _is_installed(name):
        return "the name of a Python module"
    return None


def _is_installed(module: str) -> bool:
    # Any plain folder on the path gives a spec, but one with no origin.
    found = importlib.util.find_spec(module)
    return found is not None and found.origin is not None


def _create(files: dict[Path, str]) -> None:
    """Writes all of the files or none, and replaces nothing."""
    for path in files:
        if os.path.lexists(path):
            hint = "give another PATH, or move it away; `fcgl new` never overwrites"
            raise error(whole(str(path)), "this file is already there", hint)
    written = []
    try:
        for path, text in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with open(path, "x", encoding="utf-8") as file:
                written.append(path)
                file.write(text)
    except (OSError, ValueError) as fault:
        for partial in written:
            partial.unlink()
        raise cannot_write(path, fault) from None
