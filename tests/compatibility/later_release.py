"""A mock of a later release, which takes every word that `package/` uses.

`lay_out` writes its entry points and its library. Run as a script, it adds its rows to the tables
of the language, and is then the `fcgl` command.
"""

import shutil
import sys
from importlib import metadata, resources

MODELS = '''
import fcgl

@fcgl.model(source="a test")
class Lug(fcgl.Geometry):
    """K with a factor of 3."""

    def unit_K(self, a):
        return 3 * (3.141592653589793 * a) ** 0.5

@fcgl.model(source="a test")
class Pit(fcgl.Law):
    """A micrometre in each cycle for each megapascal."""

    hydrogen_pressure: float = fcgl.parameter("MPa", from_material=True, doc="")

    def rate(self, tip):
        return 1e-12 * self.hydrogen_pressure + 0 * tip.dK

@fcgl.model(source="a test")
class Compare(fcgl.Analysis):
    """Never runs."""
'''
ENTRY_POINTS = {
    "fcgl.geometries": {"lug": "later_models:Lug"},
    "fcgl.laws": {"pit": "later_models:Pit"},
    "fcgl.analyses": {"compare": "later_models:Compare"},
    "fcgl.libraries": {"hydrogen": "fcgl_stdlib"},
    "fcgl.readers": {"rising": "later_models:Compare", "table": "later_models:Compare"},
}
MODULES = {
    "materials/steels.fcg": "material structural { hydrogen_pressure = 2 MPa }\nlet ours = lug",
    "later/parts.fcg": 'use "materials/steels"\nlet steel = structural\nlet bracket = ours',
    "environments.fcg": "environment sour { temperature = 300 K }\nenvironment pit {}",
}


def lay_out(site):
    """On the path before the installed fcgl, this folder hides its entry points and library."""
    groups = {}
    for entry in metadata.distribution("fcgl").entry_points:
        groups.setdefault(entry.group, {})[entry.name] = entry.value
    lines = []
    for group in groups | ENTRY_POINTS:
        entries = groups.get(group, {}) | ENTRY_POINTS.get(group, {})
        lines += [f"[{group}]", *(f"{name} = {value}" for name, value in entries.items())]
    (about := site / "fcgl-99.dist-info").mkdir()
    (about / "METADATA").write_text("Metadata-Version: 2.1\nName: fcgl\nVersion: 99\n")
    (about / "entry_points.txt").write_text("\n".join(lines))
    (site / "later_models.py").write_text(MODELS)
    library = shutil.copytree(resources.files("fcgl_stdlib"), site / "fcgl_stdlib")
    for name, text in MODULES.items():
        (library / name).parent.mkdir(exist_ok=True)
        with (library / name).open("a", encoding="utf-8") as file:
            file.write(f"\n{text}\n")


def main():
    # Each row goes in before the modules that read its table are imported.
    from fcgl._plugin import distribution, properties

    properties.NUMBERS["hydrogen_pressure"] = ("MPa", True, "")
    type("Exponential", (distribution.Family,), {"arguments": {"mean": "value"}})

    from fcgl._evaluation.declarations import FIELDS
    from fcgl._plugin.model import Parameter

    for name in ("initiation", "start", "failure"):
        FIELDS["scenario"][name] = Parameter("", "", None, name=name)

    from fcgl._cli.main import main

    sys.exit(main())


if __name__ == "__main__":
    main()
