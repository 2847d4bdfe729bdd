"""Makes a model from its record, looking up what it leaves to the environment and material."""

from collections.abc import Iterator, Mapping
from typing import Any

from fcgl._base.diagnostics import Error, ModelError, listing
from fcgl._base.monitor import OutOfTime
from fcgl._binding.locations import BindingError
from fcgl._evaluation.declarations import fields_of
from fcgl._evaluation.values import Spec, Unusable, with_article
from fcgl._evaluation.wording import wanted
from fcgl._plugin.data_file import DataFile, for_one_model
from fcgl._plugin.load import Environment, Load
from fcgl._plugin.model import LEVEL, REQUIRED, Model, Parameter, walk
from fcgl._plugin.study_inputs import Material
from fcgl._plugin.tracebacks import describe_exception
from fcgl._units import PURE, Dimension


def build(spec: Spec, *property_sources: Spec | None) -> Any:
    """`property_sources` are the environment and the material, in the order that they are asked."""
    if spec.kind == "environment":
        return spec.cached("carried", lambda: Environment(spec))
    if spec.kind == "material":
        return Material(spec)
    property_sources = () if spec.kind == "load" else property_sources
    return spec.cached(property_sources, lambda: build_uncached(spec, property_sources, {}))


def origin(model: Any) -> Spec:
    spec: Spec = model._origin
    return spec


def look_up(name: str, *property_sources: Spec | None) -> Any:
    found = next((s.checked[name] for s in property_sources if s and name in s.checked), None)
    if isinstance(found, Unusable):
        raise found.error.with_traceback(None)
    return found


def build_uncached(
    spec: Spec, property_sources: tuple[Spec | None, ...], given: Mapping[str, Any]
) -> Any:
    """`given` holds values that stand in for some of the fields."""
    assert spec.model is not None
    values, missing = {}, []
    for name, parameter in fields_of(spec).items():
        if name in given:
            values[parameter.attribute] = given[name]
        elif name in spec.checked:
            values[parameter.attribute] = _built(
                spec.checked[name], property_sources, spec, parameter
            )
        elif parameter.from_material and (found := look_up(name, *property_sources)) is not None:
            values[parameter.attribute] = found
        elif parameter.default is REQUIRED:
            missing.append(parameter)
    if missing:
        names = listing(parameter.name for parameter in missing)
        raise BindingError(spec, f"{spec.title} lacks {names}", hint=_how_to_give(missing[0]))
    try:
        model = spec.model(**{key: _with_own_files(value) for key, value in values.items()})
        vars(model)["_origin"] = spec
        model.validate()
    except ModelError as fault:
        raise BindingError(spec, fault.message, fault.fields, fault.hint) from None
    except (Error, BindingError, OutOfTime):
        raise
    except Exception as fault:
        raise BindingError(spec, f"{spec.title} {describe_exception(fault)}") from fault
    return model


def _with_own_files(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_with_own_files, value))
    return for_one_model(value) if isinstance(value, DataFile) else value


def _built(
    value: Any, property_sources: tuple[Spec | None, ...], owner: Spec, parameter: Parameter
) -> Any:
    if type(value) is tuple:
        return tuple(_built(part, property_sources, owner, parameter) for part in value)
    if not isinstance(value, Spec):
        return value
    if value.model is None and value.kind not in ("environment", "material"):
        raise BindingError(
            owner,
            f"{parameter.owner}.{parameter.attribute} cannot be given {with_article(value.kind)}",
            [parameter.name],
            "only a field of an analysis can hold a scenario; for a group of values, annotate the "
            "field with a subclass of fcgl.Record",
        )
    return build(value, *property_sources)


def _how_to_give(parameter: Parameter) -> str:
    place = ", here or in the material" if parameter.from_material else ""
    return f"set `{parameter.name}` to {wanted(parameter)}{place}. {parameter.doc}"


def origins(*models: Model | None) -> list[Spec]:
    """The record of each of these models, and of every model inside them."""
    found = (inner for model in filter(None, models) for inner in walk(model))
    return [origin(model) for model in found if hasattr(model, "_origin")]


def takes_from(property_source: Spec, *models: Model | None) -> bool:
    """Whether one of the models, or one inside them, looks a value up in `property_source`."""
    return any(
        parameter.from_material and name not in spec.checked and name in property_source.checked
        for spec in origins(*models)
        for name, parameter in fields_of(spec).items()
    )


def level_dimension(load: Load) -> Dimension:
    """The dimension that a load's own levels are written in."""
    spec = getattr(load, "_origin", None)
    if spec is None:
        return PURE
    levels = dict.fromkeys(levels_of(spec))
    dimensions = {dimension for _, dimension in levels}
    if len(dimensions) > 1:
        found = " and ".join(f"`{name}` is {dimension.name}" for name, dimension in levels)
        fields = (name.partition(".")[0] for name, _ in levels)
        hint = "give them the same kind of unit; zero needs one too"
        raise BindingError(spec, f"the levels of this load differ: {found}", fields, hint)
    return next(iter(dimensions), PURE)


def levels_of(spec: Spec, prefix: str = "") -> Iterator[tuple[str, Dimension]]:
    """Those in the load's records count too; a load inside it has its own."""
    for name, (value, *_) in spec.entries.items():
        for item in value if type(value) is tuple else (value,):
            if isinstance(item, Spec) and item.model and item.kind == "record":
                yield from levels_of(item, f"{prefix}{name}.")
        if fields_of(spec)[name].unit == LEVEL and hasattr(value, "dimension"):
            yield prefix + name, value.dimension
