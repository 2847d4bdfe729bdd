"""Describes the installed models and library modules, from the models' own declarations."""

import inspect
from collections.abc import Iterator

from fcgl._base.diagnostics import Error, ModelError, Source, suggest
from fcgl._base.text import decode
from fcgl._evaluation.wording import wanted
from fcgl._output.equations import plain_text
from fcgl._output.text import wrapped
from fcgl._plugin.model import LEVEL, REQUIRED, Model, Parameter, describe, is_record
from fcgl._plugin.registry import GROUPS, Registry, library_modules
from fcgl._syntax import nodes
from fcgl._syntax.parser import parse_file


def summary(model: type[Model]) -> str:
    return " ".join((inspect.getdoc(model) or "").split("\n\n")[0].split())


def default_text(parameter: Parameter) -> str:
    default = parameter.default
    if default is REQUIRED:
        return "from the material" if parameter.from_material else "required"
    if default is None or default == ():
        text = "optional"
    elif isinstance(default, bool):
        text = f"default {str(default).lower()}"
    elif isinstance(default, str):
        text = f'default "{default}"'
    else:
        text = f"default {default:g} {'' if parameter.unit == LEVEL else parameter.unit}".strip()
    return f"from the material, else {text}" if parameter.from_material else text


def takes_text(parameter: Parameter) -> str:
    return "; ".join(filter(None, (wanted(parameter), parameter.bounds)))


def all_fields(model: type[Model], prefix: str = "") -> Iterator[tuple[str, Parameter]]:
    """Each field, followed by those of its record under dotted names."""
    for name, parameter in describe(model).parameters.items():
        yield prefix + name, parameter
        for record in filter(is_record, parameter.item_types):
            yield from all_fields(record, f"{prefix}{name}.")


def field_lines(model: type[Model]) -> list[str]:
    lines = []
    for name, parameter in all_fields(model):
        lines += wrapped(f"{name} ({default_text(parameter)}): {takes_text(parameter)}", "  ")
        lines += wrapped(parameter.doc, "      ")
    return lines


def model_page(name: str, model: type[Model]) -> str:
    about = describe(model)
    lines = [f"{model.kind} {name}", "", inspect.getdoc(model) or "", ""]
    if about.equation:
        lines += [*(f"    {plain_text(line)}" for line in about.equation), ""]
    lines += wrapped(f"Source: {about.source}") if about.source else []
    lines += wrapped(f"Valid for: {about.validity}") if about.validity else []
    lines += ["", "Fields:", *field_lines(model)]
    if details := getattr(model, "detail_units", None) or getattr(model, "other_sizes", None):
        lines += ["", *wrapped(f"Details in the result: {', '.join(details)}")]
    return "\n".join(lines)


def library_names() -> dict[str, list[str]]:
    """The public names of each library module."""
    found = {}
    for module, path in library_modules().items():
        try:
            statements = parse_file(Source(module, decode(path.read_bytes())))
        except Error:
            statements = ()
        names = [each.name for each in statements if isinstance(each, nodes.Definition)]
        found[module] = [name for name in names if not name.startswith("_")]
    return found


def overview(registry: Registry) -> str:
    kinds, lines = registry.kinds(), []
    width = max(map(len, kinds), default=0)
    for group, kind in GROUPS.items():
        names = sorted(name for name in kinds if kinds[name] == kind)
        if not names:
            continue
        lines.append(group.removeprefix("fcgl."))
        for name in names:
            try:
                about = summary(registry.load(name))
            except ModelError as fault:
                about = f"unusable: {fault.message}"
            lines.append(f"  {name:<{width}}  {about}")
        lines.append("")
    lines.append("library")
    for module, names in library_names().items():
        lines += wrapped(f'use "{module}": {", ".join(names)}', "  ")
    return "\n".join([*lines, "", "`fcgl models NAME` shows a model, a module or a name in one."])


def page(name: str, registry: Registry) -> str:
    """Raises `ModelError`."""
    if name in registry:
        packages = registry.packages(name)
        pages = [model_page(name, registry.load(name, each)) for each in packages]
        if len(pages) > 1:
            choices = (f'model("{name}", package = "{each}")' for each in packages)
            pages = [f"# {choice}\n\n{text}" for choice, text in zip(choices, pages, strict=True)]
        return "\n\n".join(pages)
    modules = library_names()
    for module, names in modules.items():
        if name in (module, *names):
            return f'# use "{module}"\n\n{decode(library_modules()[module].read_bytes()).rstrip()}'
    known = [*registry.kinds(), *modules, *(name for names in modules.values() for name in names)]
    hint = suggest(name, known) or "`fcgl models` lists them"
    raise ModelError(f"there is no model or library module named `{name}`", hint=hint)
