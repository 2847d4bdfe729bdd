"""Lists everything that users may rely on, a line for each.

After adding to it on purpose, run this file with its output sent to surface.txt.
"""

import inspect
import re
from importlib import metadata
from pathlib import Path

import fcgl
import fcgl.testing
from fcgl._cli.main import _parser
from fcgl._evaluation.builtins import BUILTINS
from fcgl._output.catalogue import all_fields, default_text, library_names
from fcgl._plugin.registry import GROUPS
from fcgl._units.table import UNITS


def _call(name, function):
    """A line for each parameter, so that adding one removes no line."""
    yield name
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        where = "keyword" if each.kind is each.KEYWORD_ONLY else f"#{place}"
        if each.name != "self":
            yield f"{name}({each.name}) {where}" + " required" * (each.default is each.empty)


def _members(name, kind):
    yield name
    for place, field in enumerate(getattr(kind, "_fields", ())):
        yield f"{name}.{field} #{place}"
    for base in (base for base in kind.__mro__ if base.__module__.startswith("fcgl")):
        for member in {*vars(base), *inspect.get_annotations(base)}:
            value = vars(base).get(member)
            if not member.startswith("_") and member not in getattr(kind, "_fields", ()):
                full = f"{name}.{member}"
                yield from _call(full, value) if inspect.isfunction(value) else [full]


def _python():
    for module in (fcgl, fcgl.testing):
        for name in module.__all__:
            value, full = getattr(module, name), f"python {module.__name__}.{name}"
            if inspect.isfunction(value):
                yield from _call(full, value)
            else:
                yield from _members(full, value) if inspect.isclass(value) else [full]
    program = fcgl.loads(_SMALLEST)
    results = program.run()
    tip = fcgl.tip_at(1.0, 0.0)
    made = program, results, results["s"], results["a"], tip, tip.case, fcgl.ModelError("")
    for each in (*made, fcgl.RunError([]), fcgl.DataFile("a.csv", b"1\n2\n").table()):
        names = (name for name in getattr(each, "__dict__", ()) if not name.startswith("_"))
        yield from (f"python fcgl.{type(each).__name__}.{name}" for name in names)


_SMALLEST = """
use "materials/q2n"
scenario s {
  material = Q2N, load = constant { range = 900 MPa, R = 0 }, crack = 1 mm, until = { crack = 2 mm }
}
analysis a = sweep { scenario = s, vary = { crack = [1] mm } }
"""


def _commands():
    for name, command in _parser()._subparsers._group_actions[0].choices.items():
        for action in command._actions:
            yield f"command {name} {(action.option_strings or [action.metavar])[-1]}"


def _models():
    for entry in metadata.distribution("fcgl").entry_points:
        if entry.group in GROUPS:
            model = entry.load()
            name = f"{model.kind} {entry.name}"
            yield name
            for field, parameter in all_fields(model):
                yield f"{name}.{field} [{parameter.unit}] {default_text(parameter)}"
                yield from (f'{name}.{field} = "{choice}"' for choice in parameter.choices or ())
                yield from (f"{name}.{field} fn({each})" for each in parameter.arguments or ())


def warning_codes():
    """Those that fcgl and its own models give."""
    root = Path(__file__).parents[2]
    sources = (path for folder in ("fcgl", "plugins") for path in (root / folder).rglob("*.py"))
    text = "".join(path.read_text(encoding="utf-8") for path in sources)
    return set(re.findall(r'(?:code=|_CODE = )"([a-z-]+)"', text))


def _json():
    for result in fcgl.loads(_SMALLEST).run().to_dict()["results"].values():
        kind = result["kind"]
        yield from (f"json {kind}.{key} {type(value).__name__}" for key, value in result.items())


def surface():
    library = (f"library {m} {name}" for m, names in library_names().items() for name in names)
    language = [
        *(f"built-in {name}" for name in BUILTINS),
        *(f"unit {name}" for name in UNITS),
        *(f"warning {code}" for code in warning_codes()),
        *_json(),
        *(f"entry points {group}" for group in GROUPS),
    ]
    return sorted({*_python(), *_commands(), *_models(), *library, *language})


if __name__ == "__main__":
    print("\n".join(surface()))
