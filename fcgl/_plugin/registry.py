"""Finds models and libraries through entry points, and imports each only when it is used."""

import re
from collections.abc import Mapping
from functools import cache
from importlib import import_module, metadata
from pathlib import Path
from typing import NamedTuple

from fcgl._base.diagnostics import ModelError, listing
from fcgl._plugin import first_release
from fcgl._plugin.kinds import KINDS
from fcgl._plugin.model import Model, is_model
from fcgl._plugin.tracebacks import describe_exception

GROUPS = {row.group: kind for kind, row in KINDS.items()}
OWN_PACKAGE = "fcgl"
_OWN_LIBRARY = "fcgl_stdlib"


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


def _preferred(name: str) -> list[Provider]:
    """Those that the bare name can mean. A built-in gives way unless the first release had it."""
    providers = _installed().get(name, [])
    if len(providers) < 2 or name in first_release.MODELS:
        return providers
    return [provider for provider in providers if provider.package != OWN_PACKAGE] or providers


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
        installed = {name: _preferred(name)[0].kind for name in _installed()}
        return installed | {name: extra.kind for name, extra in self.extra.items()}

    def packages(self, name: str) -> list[str]:
        """Those that have a model of this name, with the one that the bare name means first."""
        providers = (*_preferred(name), *_installed().get(name, ()))
        return list(dict.fromkeys(provider.package for provider in providers))

    def is_claimed(self, name: str) -> bool:
        """Whether a program of the first release could mean a model by this name."""
        is_plugin = any(package != OWN_PACKAGE for package in self.packages(name))
        return is_plugin or name in self.extra or name in first_release.MODELS

    def load(self, name: str, package: str | None = None) -> type[Model]:
        if package is not None:
            return _import(_choose(name, package))
        if name not in self._loaded:
            self._loaded[name] = _import(_choose(name, None))
        return self._loaded[name]


def _choose(name: str, package: str | None) -> Provider:
    providers = _preferred(name)
    if package is not None:
        providers = [
            each for each in _installed().get(name, ()) if each.package == _normal(package)
        ]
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


@cache
def _own_library() -> Path:
    return Path(next(iter(import_module(_OWN_LIBRARY).__path__))).resolve()


def standard_module(path: Path) -> str | None:
    """The name of a file of the standard library, such as "materials/q2n"; else None."""
    if not path.is_relative_to(_own_library()):
        return None
    return path.relative_to(_own_library()).with_suffix("").as_posix()


def library_paths(module: str, *, for_standard: bool = False) -> list[Path]:
    """The files that `use` can mean by this name, in a file of the standard library or another."""
    paths = [folder / f"{module}.fcg" for folder in library_folders().values()]
    paths = [path for path in paths if path.is_file()]
    if module in first_release.LIBRARY and not for_standard:
        return paths
    return [path for path in paths if bool(standard_module(path)) == for_standard] or paths


def library_modules() -> dict[str, Path]:
    modules: dict[str, Path] = {}
    for folder in library_folders().values():
        for path in sorted(folder.rglob("*.fcg")):
            name = path.relative_to(folder).with_suffix("").as_posix()
            modules[name] = library_paths(name)[0] if name in modules else path
    return modules
