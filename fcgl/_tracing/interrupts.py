"""Keeps Ctrl-C from being lost while numba works.

LLVM calls back into Python, and an exception in a callback or a finaliser is printed and dropped.
"""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from typing import Any


@contextmanager
def interruptible() -> Iterator[None]:
    """Raises a dropped interrupt again at the compiler's next pass, or else at the end."""
    dropped, outer = False, sys.unraisablehook

    def notice(unraisable: Any) -> None:
        nonlocal dropped
        if unraisable.exc_type is KeyboardInterrupt:
            dropped = True
        else:
            outer(unraisable)

    def resume(*_: Any) -> None:
        if dropped:
            raise KeyboardInterrupt

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    sys.unraisablehook = notice
    try:
        with _at_each_pass(resume):
            yield
    finally:
        sys.unraisablehook = outer
        resume()


def _at_each_pass(call: Callable[..., None]) -> AbstractContextManager[Any]:
    """Where numba no longer has these internals, the interrupt waits for the end."""
    try:
        from numba.core import event

        passes: Any = event
        listener = type("Resume", (passes.Listener,), {"on_start": call, "on_end": call})
        with ExitStack() as stack:
            stack.enter_context(passes.install_listener("numba:run_pass", listener()))
            return stack.pop_all()
    except (ImportError, AttributeError, TypeError, ValueError):
        return nullcontext()
