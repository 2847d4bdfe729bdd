"""Finds models and libraries through entry points, and imports each only when it is used."""

import re
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from fcgl._base.diagnostics import ModelError, listing
from fcgl._plugin.kinds import KINDS
from fcgl._plugin.model import Model, is_model
from fcgl._plugin.tracebacks import describe_exception

GROUPS = {row.group: kind for kind, row in KINDS.items()}


class Provider(NamedTuple):
    kind: str
    entry: metadata.EntryPoint

    @property
    def package(self) -> str:
        return _normal(self.entry.dist.name) if self.entry.dist else ""


def _normal(package: str) -> str:
    return re.sub(r"[-_.]+", "-", package).lower()


@cache
def _entry_points() -> list[metadata.EntryPoint]:
    found = metadata.entry_points()
    return [entry for group in (*GROUPS, "fcgl.libraries") for entry in found.select(group=group)]


@cache
def _installed() -> dict[str, list[Provider]]:
    providers: dict[str, list[Provider]] = {}
    for entry in _entry_points():
        if entry.group in GROUPS:
            providers.setdefault(entry.name, []).append(Provider(GROUPS[entry.group], entry))
    return providers


class Registry:
    """The installed models, and those that the host adds, which take precedence."""

    def __init__(self, extra: Mapping[str, type[Model]] | None = None) -> None:
        self.extra = dict(extra or {})
        for name, candidate in self.extra.items():
            if not is_model(candidate):
                raise TypeError(f"models[{name!r}] is not a class decorated with @fcgl.model")
        self._loaded = dict(self.extra)

    def __contains__(self, name: str) -> bool:
        return name in self.extra or name in _installed()

    def kinds(self) -> dict[str, str]:
        """Every model's name and kind, without importing any."""
        installed = {name: providers[0].kind for name, providers in _installed().items()}
        return installed | {name: extra.kind for name, extra in self.extra.items()}

    def packages(self, name: str) -> list[str]:
        return [provider.package for provider in _installed().get(name, ())]

    def load(self, name: str, package: str | None = None) -> type[Model]:
        if package is not None:
            return _import(_choose(name, package))
        if name not in self._loaded:
            self._loaded[name] = _import(_choose(name, None))
        return self._loaded[name]


def _choose(name: str, package: str | None) -> Provider:
    providers = _installed().get(name, [])
    if package is not None:
        providers = [provider for provider in providers if provider.package == _normal(package)]
    if not providers:
        raise ModelError(f"the package `{package}` is not installed or has no model `{name}`")
    if len(providers) > 1:
        packages = sorted(provider.package for provider in providers)
        raise ModelError(
            f"the packages {listing(packages)} each have a model named `{name}`",
            hint=f'choose one with model("{name}", package = "{packages[0]}"), or uninstall one',
        )
    return providers[0]


def _import(provider: Provider) -> type[Model]:
    about = f"the model `{provider.entry.name}` of the package `{provider.package}`"
    remedy = "mend, update or uninstall that package"
    try:
        loaded: type[Model] = provider.entry.load()
    except (Exception, SystemExit) as fault:
        raise ModelError(
            f"{about} cannot be loaded: it {describe_exception(fault)}", hint=remedy
        ) from fault
    if not is_model(loaded) or loaded.kind != provider.kind:
        message = f"{about} is not a {provider.kind} class decorated with @fcgl.model"
        raise ModelError(message, hint=remedy)
    return loaded


@cache
def library_folders() -> dict[str, Path]:
    """The folder of `.fcg` modules of each library, by its entry point's name."""
    folders: dict[str, Path] = {}
    for entry in _entry_points():
        if entry.group == "fcgl.libraries":
            try:
                folder = Path(next(iter(entry.load().__path__))).resolve()
            except (Exception, SystemExit):
                # A broken library harms only the files that use it, which will not find it.
                continue
            if folder not in folders.values():
                # Two packages may give their entry points one name.
                folders[entry.value if entry.name in folders else entry.name] = folder
    return folders


def library_paths(module: str) -> list[Path]:
    """The file of this module in each library that has one."""
    paths = (folder / f"{module}.fcg" for folder in library_folders().values())
    return [path for path in paths if path.is_file()]


def library_modules() -> dict[str, Path]:
    return {
        path.relative_to(folder).with_suffix("").as_posix(): path
        for folder in library_folders().values()
        for path in sorted(folder.rglob("*.fcg"))
    }
