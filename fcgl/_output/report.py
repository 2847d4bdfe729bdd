"""The self-contained HTML report of a run."""

import platform
from collections.abc import Iterator
from datetime import UTC, datetime
from hashlib import sha256
from importlib import metadata
from pathlib import Path
from xml.etree.ElementTree import Element

from fcgl._base.text import decode
from fcgl._base.version import VERSION
from fcgl._evaluation.values import Spec
from fcgl._output.drawing import picture
from fcgl._output.equations import sketch_of
from fcgl._output.inputs import resolved, sources
from fcgl._output.markup import (
    as_html,
    equation,
    findings,
    overview,
    svg_image,
    table,
    tag,
    warning_list,
)
from fcgl._output.records import Origin, Record, RunRecord, ScenarioRecord
from fcgl._output.tables import of_kind
from fcgl._plugin.model import describe
from fcgl._plugin.registry import OWN_PACKAGE, Registry

# Each plot takes about a tenth of a second and 30 kB.
_MOST_PLOTTED = 40
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def report(results: RunRecord) -> str:
    origin = results._origin
    title = f"Crack growth report: {Path(origin.source.name).name}"
    head = [
        tag("meta", charset="utf-8"),
        Element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        Element("meta", {"http-equiv": "Content-Security-Policy", "content": _POLICY}),
        tag("title", title),
        tag("style", Path(__file__).with_name("report.css").read_text(encoding="utf-8")),
    ]
    specs: list[Spec] = []
    sections = [
        tag("section", _section(name, result, specs, index < _MOST_PLOTTED), id=f"result-{name}")
        for index, (name, result) in enumerate(results.items())
    ]
    body = [
        tag("h1", title),
        tag("p", f"fcgl {VERSION}, {datetime.now(UTC):%Y-%m-%d %H:%M} UTC", class_="aside"),
        tag("section", _summary(results), id="summary"),
        *sections,
        tag("section", _equations(specs), id="equations"),
        tag("section", _sources(specs), id="sources"),
        tag("section", _provenance(origin, specs), id="provenance"),
    ]
    page = tag("html", [tag("head", head), tag("body", [tag("main", body)])], lang="en")
    return f"<!DOCTYPE html>\n{as_html(page)}\n"


def _summary(results: RunRecord) -> Iterator[Element]:
    yield tag("h2", "Summary")
    yield from overview(results, studies=bool(of_kind(results, "analysis")))
    yield tag("nav", (tag("a", name, href=f"#result-{name}") for name in results))


def _section(name: str, result: Record, specs: list[Spec], plotted: bool) -> Iterator[Element]:
    problem, model = (
        (result._problem, "") if isinstance(result, ScenarioRecord) else (None, result.model)
    )
    yield tag("h2", f"Analysis {name} ({model})" if model else f"Scenario {name}")
    yield from warning_list({"": result})
    yield from findings(result)
    if plotted:
        yield tag("div", _figures(result), class_="plots")
    else:
        yield tag("p", f"Only the first {_MOST_PLOTTED} results have plots; see --only and --plot.")
    if result._spec is not None:
        inputs = resolved(result._spec, problem)
        specs += [result._spec, *(each.spec for each in inputs if each.spec)]
        yield tag("h3", "Inputs as resolved")
        yield table([["field", "value", "set in"], *(each[:3] for each in inputs)], numbers=False)


def _figures(result: Record) -> Iterator[Element]:
    for plot in result._plots().values():
        about = f"{plot.title}: {plot.y_label} against {plot.x_label}"
        image = svg_image(picture(plot, result._units, "svg"), about)
        yield tag("figure", [tag("figcaption", plot.title), image])


def _equations(specs: list[Spec]) -> Iterator[Element]:
    models = {spec.model: f"{spec.kind} {spec.model_name}" for spec in specs if spec.model}
    shown = {model: (describe(model).equation, sketch_of(model)) for model in models}
    if any(map(any, shown.values())):
        yield tag("h2", "Equations")
    for model, (lines, sketch) in shown.items():
        if lines or sketch:
            yield tag("h3", models[model])
            yield from map(equation, lines)
        if sketch:
            yield svg_image(sketch, f"A sketch of the {models[model]}", class_="sketch")


def _sources(specs: list[Spec]) -> Iterator[Element]:
    if rows := sources(specs):
        yield tag("h2", "Sources")
        yield table([["model or data", "source", "valid for"], *rows], numbers=False)


def _provenance(origin: Origin, specs: list[Spec]) -> Iterator[Element]:
    yield tag("h2", "Files and versions")
    names = {spec.model_name for spec in specs}
    plugins = sorted({each for name in names for each in Registry().packages(name)} - {OWN_PACKAGE})
    versions = [
        f"{name} {metadata.version(name)}" for name in (*plugins, "numpy", "scipy", "numba")
    ]
    yield tag("p", ", ".join([f"fcgl {VERSION}", f"Python {platform.python_version()}", *versions]))
    if origin.files:
        digests = [
            [file.real.name + " (library)" * file.in_library, sha256(file.content).hexdigest()]
            for file in origin.files
        ]
        yield table([["file", "SHA-256"], *digests], numbers=False)
    if origin.overrides:
        yield tag("h3", "Overrides")
        yield tag("pre", "\n".join(origin.overrides))
    yield tag("h3", Path(origin.source.name).name)
    yield _listing(origin.source.text)
    # The constants inside a function show only in the text that defines it.
    for file in (file for file in origin.files if file.real.suffix.lower() == ".fcg"):
        yield tag("details", [tag("summary", file.real.name), _listing(decode(file.content))])


def _listing(text: str) -> Element:
    lines = text.rstrip().split("\n")
    return tag("pre", "\n".join(f"{at:4}  {line}" for at, line in enumerate(lines, 1)))
