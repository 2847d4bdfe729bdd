"""Keeps Lark's parse tables in fcgl's cache folder, which loads faster than building them.

Lark's own cache is a pickle in the shared temporary folder, written in place with no checksum.
"""

import io
import os
import sys
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

import lark

from fcgl._base.atomic import write_atomically
from fcgl._base.cache import cache_folder
from fcgl._base.version import VERSION

_CHECKSUM_BYTES = 32


def cached_parser(grammar: str, **options: Any) -> lark.Lark:
    """A cache that is missing, damaged or cannot be written only costs time."""
    about = f"{VERSION} {lark.__version__} {sys.version_info[:2]} {grammar}"
    name = f"parser_{sha256(about.encode()).hexdigest()[:32]}"
    with suppress(Exception):
        return _load(cache_folder() / name)
    parser = lark.Lark(grammar, **options)
    with suppress(Exception):
        _save(parser, cache_folder() / name)
    return parser


def _load(path: Path) -> lark.Lark:
    content = path.read_bytes()
    is_own = not hasattr(os, "geteuid") or path.stat().st_uid == os.geteuid()
    checksum, tables = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    if not is_own or sha256(tables).digest() != checksum:
        raise OSError("the file is damaged, or another user's")
    return lark.Lark.load(io.BytesIO(tables))


def _save(parser: lark.Lark, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    parser.save(tables := io.BytesIO())
    write_atomically(path, sha256(tables.getvalue()).digest() + tables.getvalue())
