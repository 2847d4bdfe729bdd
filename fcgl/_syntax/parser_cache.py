"""Keeps Lark's parse tables in fcgl's cache folder, which loads faster than building them.

Lark's own cache is a pickle in the shared temporary folder, written in place with no checksum.
"""

import marshal
import os
import sys
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

import lark
from lark.grammar import Rule
from lark.lexer import TerminalDef

from fcgl._base.atomic import write_atomically
from fcgl._base.cache import cache_folder
from fcgl._base.version import VERSION

_CHECKSUM_BYTES = 32


def cached_parser(grammar: str, start: list[str], **callbacks: Any) -> lark.Lark:
    """A cache that is missing, damaged or cannot be written only costs time."""
    about = f"{VERSION} {lark.__version__} {sys.version_info[:2]} {start} {grammar}"
    name = f"parser_{sha256(about.encode()).hexdigest()[:32]}"
    with suppress(Exception):
        return _load(cache_folder() / name, callbacks)
    parser = lark.Lark(grammar, parser="lalr", start=start, **callbacks)
    with suppress(Exception):
        _save(parser, cache_folder() / name, callbacks)
    return parser


def _load(path: Path, callbacks: dict[str, Any]) -> lark.Lark:
    content = path.read_bytes()
    is_own = not hasattr(os, "geteuid") or path.stat().st_uid == os.geteuid()
    checksum, tables = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    if not is_own or sha256(tables).digest() != checksum:
        raise OSError("the file is damaged, or another user's")
    # `Lark.load` does the same, but takes a pickle and no callbacks.
    return lark.Lark.__new__(lark.Lark)._load(marshal.loads(tables), **callbacks)


def _save(parser: lark.Lark, path: Path, callbacks: dict[str, Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    data, memo = parser.memo_serialize([TerminalDef, Rule])
    data["options"] = {key: v for key, v in data["options"].items() if key not in callbacks}
    tables = marshal.dumps(_plain({"data": data, "memo": memo}))
    write_atomically(path, sha256(tables).digest() + tables)


def _plain(value: Any) -> Any:
    """Older releases of Lark leave tokens among the names, which marshal cannot hold."""
    if isinstance(value, dict):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(_plain, value))
    return "".join(value) if isinstance(value, str) else value
