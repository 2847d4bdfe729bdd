"""`fcgl fmt`."""

import argparse
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from fcgl._base import limits
from fcgl._base.atomic import write_atomically
from fcgl._base.diagnostics import Diagnostic, Error, error, printable, reason_of, whole
from fcgl._cli.main import CHECK_FAILED, DONE
from fcgl._editor.formatter import format_bytes

_MOST_BYTES = 4 * limits.SOURCE_CHARACTERS


def main(options: argparse.Namespace) -> int:
    problems: list[Diagnostic] = []
    changed = False
    for path in options.paths:
        names = list(_files_in(path)) if path != "-" and os.path.isdir(path) else [path]
        if not names:
            hint = "name the files, or another folder"
            problems += error(whole(path), "this folder holds no .fcg file", hint).diagnostics
        for name in names:
            try:
                changed |= _format(name, options.check)
            except Error as found:
                problems += found.diagnostics
    if problems:
        raise Error(problems)
    return CHECK_FAILED if changed and options.check else DONE


def _files_in(folder: str) -> Iterator[str]:
    for parent, folders, names in os.walk(folder, onerror=_refuse):
        # A hidden folder, such as .venv, holds other people's files.
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(names):
            path = os.path.join(parent, name)
            if name.lower().endswith(".fcg") and not name.startswith(".") and os.path.isfile(path):
                yield path


def _refuse(fault: OSError) -> None:
    raise error(whole(fault.filename), f"cannot read this folder: {fault.strerror}")


def _format(path: str, only_check: bool) -> bool:
    name = "<stdin>" if path == "-" else path
    content = _read(path)
    if len(content) > _MOST_BYTES:
        message = f"this file is larger than {_MOST_BYTES:,} bytes"
        raise error(whole(name), message, "keep long lists of numbers in a data file")
    formatted = format_bytes(name, content)
    if path == "-" and not only_check:
        sys.stdout.buffer.write(formatted)
    elif formatted != content:
        if not only_check:
            write_atomically(Path(path), formatted, keep_links=True)
        print(printable(f"{'would format' if only_check else 'formatted'} {name}"))
    return formatted != content


def _read(path: str) -> bytes:
    if path == "-":
        return sys.stdin.buffer.read(_MOST_BYTES + 1)
    try:
        with open(path, "rb") as file:
            return file.read(_MOST_BYTES + 1)
    except (OSError, ValueError) as fault:
        message = f"cannot read this file: {reason_of(fault)}"
        raise error(whole(path), message, "name a .fcg file or a folder") from None
