"""Which files a program may read, and the contents of those that it did."""

import os
import re
from collections.abc import Container, Mapping
from pathlib import Path
from typing import NamedTuple

from fcgl._base import limits
from fcgl._base.diagnostics import Source, nearest, suggest
from fcgl._evaluation.values import EvaluationError
from fcgl._plugin.data_file import DataFile
from fcgl._plugin.registry import library_folders, library_modules, library_paths, standard_module


class File(NamedTuple):
    """`name` is for messages, and `real` is the path with every link followed.

    `standard` is its name as a module of the standard library, if it is one.
    """

    name: str
    real: Path
    content: bytes
    in_library: bool = False
    standard: str | None = None


class Files:
    """Reads from `folder` on, and stays inside it if `confined`. None: only the libraries.

    Each file is read once, so a copy of this object serves a worker that has no disk in common.
    """

    def __init__(self, folder: Path | None, *, confined: bool) -> None:
        self.folder = folder
        self.confined = confined
        self._read: dict[tuple[str, str], File] = {}
        self._by_name: dict[str, File] = {}
        self._data: dict[File, DataFile] = {}
        self._inherited: list[File] = []
        self._own: dict[Path, File] = {}
        #: Where each path that leads through a link led when it was read.
        self.links: dict[Path, Path] = {}

    def already_read(self) -> list[File]:
        """A file that was rewritten between two readings is there twice."""
        return list(dict.fromkeys((*self._inherited, *self._own.values())))

    def for_one_run(self, named: Container[str]) -> "Files":
        """A copy that reads the `named` paths again, and keeps what it reads to itself."""
        other = Files(self.folder, confined=self.confined)
        other._read = {key: file for key, file in self._read.items() if key[1] not in named}
        other._by_name, other._data = dict(self._by_name), dict(self._data)
        other._inherited = self.already_read()
        return other

    def data_files(self) -> Mapping[File, DataFile]:
        return self._data

    def known(self, path: str, user: Source) -> File | None:
        """The file, if this path has been read."""
        return self._read.get((user.name, path))

    def in_library(self, source: Source) -> bool:
        return source.name in self._by_name and self._by_name[source.name].in_library

    def module(self, path: str, user: Source) -> File:
        if re.match(r"\.\.?[/\\]", path) or Path(path).is_absolute():
            return self.file(path if path.lower().endswith(".fcg") else f"{path}.fcg", user)
        for_standard = user.name in self._by_name and bool(self._by_name[user.name].standard)
        key, name = ("\0" * for_standard, path), path.removesuffix(".fcg")
        if key not in self._read:
            modules = library_modules()
            if name not in modules:
                own = f'a file of your own is used as "./{path}"'
                guess = nearest(path, modules)
                hint = f'did you mean "{guess}"? Otherwise, {own}' if guess else own
                raise EvaluationError(f'there is no library module "{path}"', hint)
            found, *others = library_paths(name, for_standard=for_standard)
            if others:
                message = f'two libraries have a module "{path}": {found} and {others[0]}'
                hint = "uninstall one, or move its modules into a folder of its own"
                raise EvaluationError(message, hint)
            self._keep(
                key, File(str(found), found, found.read_bytes(), True, standard_module(found))
            )
        return self._read[key]

    def file(self, path: str, user: Source) -> File:
        key = user.name, path
        if key not in self._read:
            try:
                self._keep(key, self._fetch(path.replace("\\", "/"), self._by_name.get(user.name)))
            except (OSError, ValueError, RuntimeError) as fault:
                reason = getattr(fault, "strerror", None) or "it is not a usable path"
                raise EvaluationError(f'cannot read "{path}": {reason}') from None
        return self._read[key]

    def data(self, path: str, user: Source) -> DataFile:
        """The same object each time, so that its table is parsed once."""
        file = self.file(path, user)
        return self._data.setdefault(file, DataFile(file.name, file.content))

    def _keep(self, key: tuple[str, str], file: File) -> None:
        self._read[key] = self._by_name[file.name] = self._own[file.real] = file

    def _fetch(self, path: str, user: File | None) -> File:
        in_library = bool(user and user.in_library)
        base = Path(user.name).parent if user else self.folder
        if base is None:
            raise EvaluationError(
                f'cannot read "{path}": this text may use the libraries only',
                "the host can grant a folder, with fcgl.loads(text, folder=...)",
            )
        shown = base / path
        if in_library or self.confined:
            roots = library_folders().values() if in_library else [self.folder or base]
            real = next(filter(None, (_followed_within(root, shown) for root in roots)), None)
            if real is None:
                raise EvaluationError(f'"{path}" is outside the folder that this text may read')
        else:
            real = shown.resolve()
        if not real.is_file():
            hint = "a path is relative to the file that names it"
            if not self.confined and real.parent.is_dir():
                hint = suggest(real.name, os.listdir(real.parent)[:2000]) or hint
            raise EvaluationError(f'there is no file "{path}"', hint)
        if shown.absolute() != real:
            self.links[shown.absolute()] = real
        if real in self._own:
            return self._own[real]
        size = real.stat().st_size
        if size > limits.DATA_FILE_BYTES:
            raise EvaluationError(f'"{path}" is larger than {limits.DATA_FILE_BYTES:,} bytes')
        others = (file for file in self.already_read() if file.real != real)
        if size + sum(len(file.content) for file in others) > limits.ALL_FILES_BYTES:
            raise EvaluationError(
                f"the files of a program can hold {limits.ALL_FILES_BYTES:,} bytes in all"
            )
        content = real.read_bytes()
        if same := next(
            (f for f in self._inherited if (f.real, f.content) == (real, content)), None
        ):
            return same
        normalised = os.path.normpath(shown)
        name = normalised if Path(normalised).resolve() == real else str(shown)
        return File(name, real, content, in_library, standard_module(real) if in_library else None)


def _followed_within(root: Path, path: Path) -> Path | None:
    """`path` with its links followed, or None if any step of it leaves `root`.

    Nothing that the path names outside is looked at, so the answer tells nothing of what is there.
    `Path.resolve` alone would not do: past a loop of links it follows no more of them.
    """
    inside, path = root.resolve(), path.absolute()
    spellings = root.absolute(), Path(os.path.abspath(root)), inside
    start = next((each for each in spellings if path.is_relative_to(each)), None)
    if start is None:
        return None
    here = inside
    for part in path.relative_to(start).parts:
        here = here.parent if part == ".." else here / part
        if here.is_symlink():
            try:
                here = here.resolve(strict=True)
            except (OSError, RuntimeError):
                return None
        if not here.is_relative_to(inside):
            return None
    return here
