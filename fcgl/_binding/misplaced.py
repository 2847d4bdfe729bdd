"""Warnings for a law, a medium or a model's field that is written where nothing looks for it."""

from collections.abc import Iterator

from fcgl._base.diagnostics import nearest
from fcgl._binding.reads import Reads
from fcgl._evaluation.overrides import medium_of
from fcgl._evaluation.values import Spec
from fcgl._plugin.cautions import Caution

# Keys that are known elsewhere, and where each belongs.
_BELONGS = {
    "environment": "the scenario",
    "interaction": "the scenario",
    "medium": "an environment",
    "residual": "the geometry",
}
_MISSPELT = 0.9


def misplaced(reads: Reads) -> Iterator[Caution]:
    medium, picks_law = medium_of(reads.environment), "law" not in reads.scenario.checked
    for source in filter(None, (reads.material, reads.environment)):
        for key in (key for key in source.entries if key not in source.checked):
            value = source.entries[key].value
            is_law = isinstance(value, Spec) and key in ("law", "laws", medium) and picks_law
            is_remark = isinstance(value, str) and (key != "medium" or value == medium)
            place = f"the material, as `laws.{medium}`" if is_law else _BELONGS.get(key)
            is_used = place is None or is_remark or value is reads.scenario.checked.get(key)
            if not is_used and reads.is_users(source, key) and not reads.is_read(source, key):
                message = (
                    f"the `{key}` of {source.title} changes nothing there; it belongs in {place}"
                )
                yield unread_key(source, key, f"{message}. The life is that without it")
    if picks_law and reads.material:
        yield from _unused_laws(reads, reads.material, medium)


def _unused_laws(reads: Reads, material: Spec, medium: str) -> Iterator[Caution]:
    laws, environment = material.checked["laws"], reads.environment
    others = [key for key in laws.entries if key != medium and reads.is_users(laws, key)]
    if environment and environment.name in others:
        if not environment.span.holds(environment.entries["medium"].span):
            yield Caution(
                f"{environment.title} keeps the medium `{medium}` of its base, so the material's "
                f"law for `{environment.name}` is not used, and the life is that in `{medium}`; "
                f'give the environment `medium = "{environment.name}"`',
                "environment",
                code="unread-input",
            )
    elif others and not reads.is_users(laws, medium):
        plain = {key.lower().replace("_", ""): key for key in others}
        if guess := nearest(medium.lower().replace("_", ""), plain, _MISSPELT):
            message = (
                f"the material's law for `{plain[guess]}` is not used, so the life is that of the "
                f"library's law for `{medium}`; did you mean `laws.{medium}`?"
            )
            yield unread_key(laws, plain[guess], message)


def unread_key(source: Spec, key: str, message: str) -> Caution:
    warning = Caution(message, key, code="unread-input")
    warning._origin = source
    return warning
