"""Checks open files once typing pauses, in a thread, and publishes what it finds."""

import asyncio
import math
from collections.abc import Callable, Mapping
from pathlib import Path

from lsprotocol import types

from fcgl._base.diagnostics import Diagnostic, Span, diagnose
from fcgl._base.monitor import Monitor
from fcgl._editor.buffers import Buffers
from fcgl._editor.documents import Document
from fcgl._editor.problems import Checked, check

_PAUSE_SECONDS = 0.25
_BUDGET_SECONDS = 10.0

Publish = Callable[[types.PublishDiagnosticsParams], None]


def buffers(documents: Mapping[str, Document]) -> Buffers:
    return {each.path: each.source.text for each in documents.values() if each.path}


class Checker:
    def __init__(self, documents: Mapping[str, Document], publish: Publish) -> None:
        self._documents, self._publish = documents, publish
        self._tasks: dict[str, asyncio.Task[None]] = {}
        self._read: dict[str, set[Path]] = {}
        self._turn = asyncio.Lock()

    def changed(self, document: Document) -> None:
        """Checks it if it is still open, and the open files that may use it."""
        for uri in self._documents:
            is_user = uri not in self._read or document.path in self._read[uri]
            if uri == document.uri or is_user:
                self._schedule(uri)

    def saved(self) -> None:
        """A file that was missing may now be there."""
        for uri in self._documents:
            self._schedule(uri)

    def closed(self, document: Document) -> None:
        self._tasks.pop(document.uri).cancel()
        self._read.pop(document.uri, None)
        self._publish(types.PublishDiagnosticsParams(document.uri, []))
        self.changed(document)

    def _schedule(self, uri: str) -> None:
        if uri in self._tasks:
            self._tasks[uri].cancel()
        self._read.pop(uri, None)
        self._tasks[uri] = asyncio.create_task(self._check(self._documents[uri]))

    async def _check(self, document: Document) -> None:
        await asyncio.sleep(_PAUSE_SECONDS)
        async with self._turn:
            monitor = Monitor(_BUDGET_SECONDS)
            work = document.source, document.folder, buffers(self._documents), monitor
            try:
                checked = await asyncio.to_thread(check, *work)
            except Exception as fault:
                # With no diagnostic, the user would take the file for correct.
                message = f"this file could not be checked: {type(fault).__name__}: {fault}"
                checked = Checked([diagnose(Span(document.source, 0, 0), message)], set())
            finally:
                # Stops the thread, if newer text has cancelled this check.
                monitor.deadline = -math.inf
        self._read[document.uri] = checked.read
        found = [_published(problem, document) for problem in checked.problems]
        self._publish(types.PublishDiagnosticsParams(document.uri, found, document.version))


def _published(problem: Diagnostic, document: Document) -> types.Diagnostic:
    related = [
        types.DiagnosticRelatedInformation(
            types.Location(document.uri_of(note.file), document.range_of(note)), note.message
        )
        for note in problem.notes
    ]
    severities = types.DiagnosticSeverity
    severity = severities.Error if problem.severity == "error" else severities.Warning
    remarks = {"help": problem.hint, "accepted": problem.accepted}
    return types.Diagnostic(
        range=document.range_of(problem),
        message=problem.message + "".join(f"\n{k}: {text}" for k, text in remarks.items() if text),
        severity=severities.Information if problem.accepted else severity,
        code=problem.code,
        source="fcgl",
        related_information=related or None,
    )
