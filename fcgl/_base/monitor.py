"""The time budget and progress callback of one run."""

import math
import time
from collections.abc import Callable
from contextvars import ContextVar

_REPORT_INTERVAL = 0.1

current_deadline = ContextVar("deadline", default=math.inf)


class OutOfTime(Exception):
    pass


def check_deadline() -> None:
    """For loops with no `Monitor` at hand, such as those of the parser and the file readers."""
    if time.monotonic() > current_deadline.get():
        raise OutOfTime


class Monitor:
    """Long loops call `check` every few milliseconds."""

    def __init__(
        self, budget: float | None = None, progress: Callable[[str, float], None] | None = None
    ) -> None:
        self.deadline = math.inf if budget is None else time.monotonic() + budget
        self.job = ""
        self._progress = progress
        self._next_report = 0.0

    def check(self, done: float | None = None) -> None:
        now = time.monotonic()
        if now > self.deadline:
            raise OutOfTime
        if self._progress and done is not None and (now >= self._next_report or done >= 1):
            self._next_report = now + _REPORT_INTERVAL
            self._progress(self.job, min(max(done, 0.0), 1.0))

    def silent(self) -> "Monitor":
        """The same deadline without reports, for the runs inside a study."""
        inner = Monitor()
        inner.deadline = self.deadline
        return inner
