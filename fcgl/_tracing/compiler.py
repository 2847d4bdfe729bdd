"""Compiles generated source with numba, through a cache that is keyed on that source.

An entry is a folder that is built aside and renamed into place, with a checksum of its files, so
two processes, a crash or a damaged file can cost a compilation but never run wrong code.
"""

import hashlib
import importlib.util
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fcgl._base.cache import cache_folder
from fcgl._tracing.codegen import interpreted
from fcgl._tracing.graph import CALLED
from fcgl._tracing.interrupts import interruptible

_PRELUDE = f"from numba import njit as helper\nfrom numpy import inf, nan, {', '.join(CALLED)}\n"
_CHECKSUM = "checksum"
_KEPT_ENTRIES = 500
_lock = threading.Lock()
_ready: dict[tuple[str, str], Callable[..., Any]] = {}


def ready(source: str, name: str) -> Callable[..., Any] | None:
    return _ready.get((source, name))


def seconds_to_compile(source: str) -> float:
    """Roughly what the length of a source adds: 5 s at 35,000 characters, 30 s at twice that."""
    return float((len(source) / 17_000) ** 2.4)


def compiled(source: str, name: str, signature: str) -> Callable[..., Any]:
    with _lock:
        if (source, name) not in _ready:
            with interruptible():
                function = _compile(source, name, signature)
            _ready[source, name] = function
        return _ready[source, name]


def _compile(source: str, name: str, signature: str) -> Callable[..., Any]:
    import numba

    if getattr(numba.config, "DISABLE_JIT", False):
        return _uncompiled(source, name)
    source = _PRELUDE + source
    try:
        from numba.core.registry import cpu_target

        # Machines that share a home folder each need an entry of their own.
        processor = cpu_target.target_context.codegen().magic_tuple()
        about = f"{sys.version} {numba.__version__} {processor} {name} {signature}\n"
        key = "kernel_" + hashlib.sha256((about + source).encode()).hexdigest()[:32]
        return _through_cache(cache_folder() / key, source, name, signature)
    except Exception:
        # The cache rests on numba's internals and on a folder. If either fails, that only costs
        # time. A fault in the source shows again below.
        namespace: dict[str, Any] = {}
        exec(source, namespace)
        return _jit(namespace[name], signature, cache=False)


def _uncompiled(source: str, name: str) -> Callable[..., Any]:
    """For NUMBA_DISABLE_JIT. Views give plain floats, which overflow without a warning."""
    function = interpreted(source, name)
    return lambda *given: function(*(getattr(each, "data", each) for each in given))


def _through_cache(entry: Path, source: str, name: str, signature: str) -> Callable[..., Any]:
    if _is_whole(entry, source):
        return _load(entry, entry.name, name, signature)
    entry.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    _prune(entry.parent)
    with tempfile.TemporaryDirectory(dir=entry.parent, ignore_cleanup_errors=True) as aside:
        draft = Path(aside, "draft")
        draft.mkdir()
        (draft / "kernel.py").write_text(source, encoding="utf-8")
        function = _load(draft, entry.name, name, signature)
        (draft / _CHECKSUM).write_text(_checksum(draft))
        try:
            if entry.exists() and not _is_whole(entry, source):
                entry.rename(Path(aside, "damaged"))
            draft.rename(entry)
        except OSError:
            pass  # Another process got there first.
    return function


def _checksum(entry: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(entry.rglob("*.nb[ic]")):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()


def _is_whole(entry: Path, source: str) -> bool:
    try:
        same_source = (entry / "kernel.py").read_bytes().replace(b"\r", b"") == source.encode()
        return same_source and (entry / _CHECKSUM).read_bytes() == _checksum(entry).encode()
    except OSError:
        return False


def _load(folder: Path, module_name: str, name: str, signature: str) -> Callable[..., Any]:
    path = folder / "kernel.py"
    spec = importlib.util.spec_from_file_location(module_name, path)
    assert spec is not None
    # numba's cache finds a function's globals through sys.modules.
    module = sys.modules[module_name] = importlib.util.module_from_spec(spec)
    exec(compile(path.read_text(encoding="utf-8"), str(path), "exec"), vars(module))
    return _jit(getattr(module, name), signature, cache=True)


def _jit(function: Any, signature: str, *, cache: bool) -> Callable[..., Any]:
    import numba

    library: Any = numba
    jitted = library.njit(nogil=True, error_model="numpy")(function)
    if cache:
        _cache_beside_source(jitted, function)
    jitted.compile(signature)
    jitted.disable_compile()
    return jitted  # type: ignore[no-any-return]


def _cache_beside_source(jitted: Any, function: Any) -> None:
    """With `cache=True`, NUMBA_CACHE_DIR would put the code where the checksum does not reach."""
    from numba.core import caching

    library: Any = caching
    # Older releases of numba spell it with an underscore.
    locator = getattr(library, "InTreeCacheLocator", None) or library._InTreeCacheLocator
    locators = {"_locator_classes": [locator]}
    in_tree = type("InTree", (library.CompileResultCacheImpl,), locators)
    jitted._cache = type("Cache", (library.FunctionCache,), {"_impl_class": in_tree})(function)
    if Path(jitted.stats.cache_path).parent != Path(function.__code__.co_filename).parent:
        raise OSError("numba keeps its cache elsewhere")


def _prune(folder: Path) -> None:
    entries = sorted(folder.glob("kernel_*"), key=lambda entry: entry.stat().st_mtime)
    for entry in entries[:-_KEPT_ENTRIES]:
        shutil.rmtree(entry, ignore_errors=True)
