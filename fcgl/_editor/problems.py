"""What `fcgl check` finds, each placed in the file being edited. No scenario is run."""

import time
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import attrs

from fcgl._base.diagnostics import Diagnostic, Error, ModelError, Source, Span, diagnose
from fcgl._base.monitor import Monitor
from fcgl._editor.buffers import BufferedFiles, Buffers
from fcgl._editor.scanner import Role, scan
from fcgl._plugin.registry import Registry
from fcgl._program.program import Program


class Checked(NamedTuple):
    problems: list[Diagnostic]
    read: set[Path]


def check(source: Source, folder: Path | None, buffers: Buffers, monitor: Monitor) -> Checked:
    files = BufferedFiles(folder, buffers)
    start = Span(source, 0, 0)
    found: Iterable[Diagnostic]
    try:
        found = Program(source, files, Registry(), monitor).warnings
    except Error as fault:
        found = fault.diagnostics
        if time.monotonic() > monitor.deadline:
            message = "this file takes too long to check while you type"
            found = [diagnose(start, message, "run `fcgl check` on it", severity="warning")]
    except ModelError as fault:
        found = [diagnose(start, fault.message, fault.hint)]
    strings = _strings(source) if any(each.file != source.name for each in found) else {}
    problems = [
        each if each.file == source.name else _brought_in(each, start, strings, files)
        for each in found
    ]
    return Checked(problems, {file.real for file in files.already_read()})


def _strings(source: Source) -> dict[str, Span]:
    tokens = (token for token in reversed(scan(source.text)) if token.role is Role.STRING)
    return {token.content: Span(source, token.start, token.end) for token in tokens}


def _brought_in(
    problem: Diagnostic, start: Span, strings: dict[str, Span], files: BufferedFiles
) -> Diagnostic:
    """Another file's problem, on the path that leads to that file."""
    name, path = problem.file, ""
    while name != start.source.name and name in files.asked:
        name, path = files.asked[name]
    span = strings.get(path) or strings.get(path.removesuffix(".fcg")) or start
    message = f"in {Path(problem.file).name}:{problem.line}: {problem.message}"
    moved = diagnose(span, message, problem.hint, severity=problem.severity, code=problem.code)
    return attrs.evolve(moved, notes=(problem, *problem.notes), accepted=problem.accepted)
