"""Hides the warnings of a library for the length of a call, in this thread alone.

`warnings.catch_warnings` swaps the filters of the whole process. Two threads that use it at once
restore each other's, which can leave the host's warnings off for good.
"""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any


class _ThisThread:
    """Takes the place of a filter's pattern for the module."""

    pattern = ""

    def __init__(self) -> None:
        self.thread: int | None = threading.get_ident()

    def match(self, module: str) -> bool:
        return threading.get_ident() == self.thread


@contextmanager
def ignoring_warnings(category: type[Warning] = Warning) -> Iterator[None]:
    filters: Any = warnings.filters
    here = _ThisThread()
    entry = ("ignore", None, category, here, 0)
    filters.insert(0, entry)
    try:
        yield
    finally:
        # The host may have copied the filters meanwhile, and such a copy must match nothing.
        here.thread = None
        with suppress(ValueError):
            filters.remove(entry)
