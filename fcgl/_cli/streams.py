"""Standard streams that may be closed or full, which must cost neither the run nor its files."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any


class Guarded:
    """A stream that keeps its first `fault`, and drops what is written from then on."""

    def __init__(
        self, stream: Any, whole: "Guarded | None" = None, is_closed: bool = False
    ) -> None:
        self._stream, self._whole, self._is_closed = stream, whole or self, is_closed
        self.fault: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @property
    def buffer(self) -> "Guarded":
        return Guarded(self._stream.buffer, self, self._is_closed)

    def write(self, content: Any) -> int:
        with self._noting_faults():
            if self._is_closed and content:
                raise OSError(errno.EBADF, "it is closed")
            self._stream.write(content)
        return len(content)

    def flush(self) -> None:
        with self._noting_faults():
            self._stream.flush()

    @contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            yield
        except OSError as fault:
            self._whole.fault = self._whole.fault or fault
            # The flush at exit must not fail again.
            with suppress(OSError):
                _point_at_nothing(self._stream.fileno())


def _point_at_nothing(descriptor: int) -> None:
    opened = os.open(os.devnull, os.O_RDWR)
    if opened == descriptor:
        os.set_inheritable(opened, True)
    else:
        os.dup2(opened, descriptor)
        os.close(opened)


def _reopened(descriptor: int, mode: str) -> Any:
    """Left free, the number would go to the next file that is opened, and so would the messages."""
    _point_at_nothing(descriptor)
    return open(descriptor, mode, encoding="utf-8", closefd=False)


@contextmanager
def guarded_streams() -> Iterator[Guarded]:
    """Gives standard output. A fault of standard error has nowhere to be told."""
    is_closed = sys.stdout is None
    sys.stdin = sys.stdin or _reopened(0, "r")
    sys.stdout = sys.stdout or _reopened(1, "w")
    sys.stderr = sys.stderr or _reopened(2, "w")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a file or a pipe a code page, which lacks Δ and √.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    output: Any = Guarded(sys.stdout, is_closed=is_closed)
    messages: Any = Guarded(sys.stderr)
    with redirect_stdout(output), redirect_stderr(messages):
        try:
            yield output
        finally:
            output.flush()
            messages.flush()
