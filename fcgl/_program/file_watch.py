"""Warns where a run rests on a data file that was rewritten after its program was loaded."""

import os
import stat
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from fcgl._base.diagnostics import Error, Span, diagnose
from fcgl._binding.locations import placed_as
from fcgl._evaluation.bindings import Binding
from fcgl._evaluation.evaluation import Evaluation
from fcgl._evaluation.files import File, Files
from fcgl._evaluation.values import Spec
from fcgl._plugin.cautions import Caution
from fcgl._plugin.data_file import DataFile

# The coarsest file systems keep times to 2 s, so two writes within that can share one time.
_CLOCK_STEP_SECONDS = 2


class FileWatch:
    def __init__(self, files: Files) -> None:
        self._files = files
        self._compared: dict[File, tuple[tuple[int, ...], bool]] = {}

    def changed(self) -> dict[File, DataFile]:
        held = self._files.data_files().items()
        links = self._files.links.items()
        left = {real for link, real in links if _leads_elsewhere(link, real)}
        return {file: data for file, data in held if file.real in left or self._has_changed(file)}

    def _has_changed(self, file: File) -> bool:
        """A file that is gone has no newer contents, as on a worker with no disk in common."""
        try:
            now = file.real.stat()
            stamp = now.st_ino, now.st_size, now.st_mtime_ns, now.st_ctime_ns
            before, differs = self._compared.get(file, (None, False))
            if stamp == before or not stat.S_ISREG(now.st_mode):
                return differs
            is_settled = abs(time.time() - now.st_mtime) > _CLOCK_STEP_SECONDS
            differs = now.st_size != len(file.content) or file.real.read_bytes() != file.content
        except OSError:
            return False
        if is_settled:
            self._compared[file] = stamp, differs
        return differs


def _leads_elsewhere(link: Path, real: Path) -> bool:
    """As `latest.csv` does once it is pointed at the next day's file."""
    return os.path.exists(link) and os.path.realpath(link) != str(real)


def stale_warnings(
    changed: Mapping[File, DataFile], run: Binding, evaluation: Evaluation
) -> Iterator[Caution]:
    told = set()
    for spec, key, value, span in _texts_behind(run, evaluation) if changed else ():
        # A path in a `vary`, or in an edit of a material's law, is not yet tied to its contents.
        held, named = spec.checked.get(key), evaluation.files.known(value, span.source)
        for file, data in changed.items():
            if (held is data if isinstance(held, DataFile) else named is file) and file not in told:
                told.add(file)
                warning = Caution(
                    f"`{Path(value).name}` has changed since this program was loaded, and this "
                    "result is for its old contents; load the program again, or name the file in "
                    "`set`",
                    code="stale-file",
                )
                yield placed_as(warning, diagnose(span, warning))


def _texts_behind(run: Binding, evaluation: Evaluation) -> Iterator[tuple[Spec, Any, str, Span]]:
    """Each string in a run and in those whose results it uses, with its record, key and place."""
    specs: list[Spec] = []
    for binding in filter(None, (run, *evaluation.results[run])):
        with suppress(Error):
            specs += [each for each in [evaluation.value_of(binding)] if isinstance(each, Spec)]
    seen = set(map(id, specs))
    for spec in specs:
        for key, entry in (*spec.entries.items(), *spec.law_edits.items()):
            for value in entry.value if type(entry.value) is tuple else (entry.value,):
                if isinstance(value, str):
                    yield spec, key, value, entry.span
                elif isinstance(value, Spec) and id(value) not in seen:
                    seen.add(id(value))
                    specs.append(value)
