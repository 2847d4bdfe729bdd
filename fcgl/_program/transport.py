"""Sends tasks to the workers of any executor, with a large program only once to each.

Everything travels as bytes, so Dask's scheduler needs no fcgl, and a worker compares versions
before it unpickles anything. An executor cannot address one worker, so a task first goes without
the program. A worker that lacks it says so, and is then likely to take the task that brings it.
"""

import os
import pickle
from collections import Counter, deque
from collections.abc import Callable, Sequence
from concurrent import futures
from contextlib import suppress
from hashlib import sha256
from typing import Any

from fcgl._base.diagnostics import Error, ModelError
from fcgl._base.monitor import Monitor, OutOfTime
from fcgl._base.version import VERSION

Task = Callable[[Any], Any]

_MOST_IN_FLIGHT = 256
# A program of up to so many bytes goes with every task, which is quicker than asking for it.
_SMALL = 20_000
_MOST_MISSES = 10
_MOST_KEPT = 2

_received: dict[bytes, Any] = {}
_PROCESS = os.urandom(8)


def _on_worker(version: str, digest: bytes, program: Any, task: Any) -> tuple[Any, Any]:
    """Gives the worker's identity, and the task's outcome unless the program is missing."""
    if version != VERSION:
        raise RuntimeError(f"a worker has fcgl {VERSION}, and this is fcgl {version}")
    worker = _PROCESS, os.getpid()
    if not digest:
        return worker, _outcome(task, program)
    known = _received.get(digest)
    if known is None and program is not None:
        for old in list(_received)[: 1 - _MOST_KEPT]:
            _received.pop(old, None)
        known = _received[digest] = pickle.loads(program)
    if known is None or task is None:
        return worker, None
    return worker, pickle.dumps(_outcome(pickle.loads(task), known))


def _outcome(task: Task, program: Any) -> tuple[Any, Exception | None]:
    try:
        return task(program), None
    except (Error, ModelError, OutOfTime) as fault:
        return None, fault


class _Call:
    """Unpickling it calls `_on_worker`, so the function to submit is `pickle.loads` itself."""

    def __init__(self, *arguments: Any) -> None:
        self.arguments = arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return _on_worker, self.arguments


def _serialised(program: Any) -> bytes | None:
    """A class from a script or a notebook has no module on a worker, so it must go by value."""
    plain = None
    with suppress(pickle.PicklingError, AttributeError, TypeError):
        plain = pickle.dumps(program)
    if plain is None or b"__main__" in plain:
        with suppress(ImportError, pickle.PicklingError, AttributeError, TypeError):
            import cloudpickle

            return bytes(cloudpickle.dumps(program))
    return plain


class Dispatcher:
    """Calls each task with the program, on a worker."""

    def __init__(self, executor: futures.Executor, program: Any) -> None:
        self._executor = executor
        # Threads share the program itself. So does any executor that takes what pickle cannot.
        content = None if isinstance(executor, futures.ThreadPoolExecutor) else _serialised(program)
        self._program = program if content is None else content
        self._digest = b"" if content is None else sha256(content).digest()
        self._running: dict[futures.Future[Any], int] = {}
        self._sending: dict[futures.Future[Any], Any] = {}
        self._misses: Counter[int] = Counter()
        self._replies: Counter[Any] = Counter()

    def map(self, tasks: Sequence[Task], monitor: Monitor) -> list[Any]:
        queued, held = deque(range(len(tasks))), list[int]()
        outcomes: dict[int, tuple[Any, Exception | None]] = {}
        results: list[Any] = []
        try:
            while len(results) < len(tasks):
                while queued and len(self._running) < _MOST_IN_FLIGHT:
                    index = queued.popleft()
                    self._running[self._submit(tasks[index], self._carries(index))] = index
                held += self._collect(outcomes)
                if not self._sending:
                    queued.extendleft(sorted(held, reverse=True))
                    held = []
                # In order, so that the same fault is reported whichever worker is quickest.
                while len(results) in outcomes:
                    result, fault = outcomes.pop(len(results))
                    if fault:
                        raise fault
                    results.append(result)
                monitor.check(len(results) / len(tasks))
        finally:
            for future in (*self._running, *self._sending):
                future.cancel()
        return results

    def _collect(self, outcomes: dict[int, Any]) -> list[int]:
        """Waits briefly for replies, and returns the tasks whose worker lacked the program."""
        missed = []
        waited = [*self._running, *self._sending]
        for future in futures.wait(waited, 0.1, futures.FIRST_COMPLETED).done:
            worker, outcome = future.result()
            self._replies[worker] += 1
            if self._sending.pop(future, None):
                continue
            index = self._running.pop(future)
            if outcome is not None:
                outcomes[index] = pickle.loads(outcome) if self._digest else outcome
                continue
            missed.append(index)
            self._misses[index] += 1
            if worker not in self._sending.values():
                self._sending[self._submit(None, with_program=True)] = worker
        return missed

    def _carries(self, index: int) -> bool:
        if not self._digest or len(self._program) <= _SMALL:
            return True
        # Some executors start a new process for each task, and then no worker replies twice.
        workers_last = self._replies.total() > len(self._replies)
        return self._misses[index] >= (_MOST_MISSES if workers_last else 1)

    def _submit(self, task: Task | None, with_program: bool) -> futures.Future[Any]:
        if not self._digest:
            return self._executor.submit(_on_worker, VERSION, b"", self._program, task)
        program = self._program if with_program else None
        call = _Call(VERSION, self._digest, program, task and pickle.dumps(task))
        # The random end keeps Dask from answering a task that is sent again with its old reply.
        return self._executor.submit(pickle.loads, pickle.dumps(call) + os.urandom(8))
