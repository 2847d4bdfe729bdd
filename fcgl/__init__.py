"""A language and interpreter for fatigue and corrosion-fatigue crack growth.

The names in `__all__` are the whole public interface, for embedding and for plugins.
"""

import importlib as _importlib
import typing as _typing

from fcgl._base.version import VERSION as _VERSION

__version__ = _VERSION

if _typing.TYPE_CHECKING:
    from fcgl._public import *  # noqa: F403
else:
    # They load on first use, so that the command already handles Ctrl-C while they do.
    def _load() -> dict[str, object]:
        public = _importlib.import_module("fcgl._public")
        globals().update({name: getattr(public, name) for name in (*public.__all__, "__all__")})
        return globals()

    def __getattr__(name: str) -> object:
        if (name == "__all__" or not name.startswith("_")) and name in _load():
            return globals()[name]
        raise AttributeError(f"module 'fcgl' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(_load())
