"""Spreads the runs of a study over an executor. The pieces never depend on how many workers."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from fcgl._base.diagnostics import Error, ModelError
from fcgl._base.monitor import Monitor, OutOfTime
from fcgl._base.version import VERSION
from fcgl._program.variants import Variants

if TYPE_CHECKING:
    from concurrent.futures import Executor

Work = Callable[[Variants, Any], Any]

_MOST_IN_FLIGHT = 256


class Workers(NamedTuple):
    """`variants` makes an analysis's subject from its name and field, and can be pickled."""

    executor: "Executor"
    variants: Callable[[str, str, Monitor], Variants]


def _on_worker(
    version: str, work: Work, subject: Callable[[Monitor], Variants], deadline: float, chunk: Any
) -> Any:
    """`deadline` is by the wall clock, which is the only one that machines share."""
    if version != VERSION:
        raise ModelError(
            f"a worker has fcgl {VERSION}, and this is fcgl {version}",
            hint="install the same version on every worker, so that all give the same numbers",
        )
    return work(subject(Monitor(deadline - time.time())), chunk)


def map_tasks(
    work: Work, chunks: Sequence[Any], variants: Variants, workers: Workers | None
) -> list[Any]:
    monitor, binding = variants.monitor, variants.binding
    if workers is None or len(chunks) < 2 or binding is None:
        done = []
        for chunk in chunks:
            done.append(work(variants, chunk))
            monitor.check(len(done) / len(chunks))
        return done
    from concurrent import futures

    deadline = time.time() + monitor.deadline - time.monotonic()
    subject = partial(workers.variants, binding.name, variants.field)
    started: list[futures.Future[Any]] = []
    results: list[Any] = []
    try:
        while len(results) < len(chunks):
            for chunk in chunks[len(started) : len(results) + _MOST_IN_FLIGHT]:
                task = (VERSION, work, subject, deadline, chunk)
                started.append(workers.executor.submit(_on_worker, *task))
            # In order, so that the same fault is reported whichever worker is quickest.
            if futures.wait([started[len(results)]], timeout=0.1).done:
                results.append(started[len(results)].result())
            monitor.check(len(results) / len(chunks))
    except (Error, OutOfTime):
        raise
    except futures.CancelledError as fault:
        raise ModelError(
            "its work was cancelled, as happens when a cluster's scheduler is lost",
            hint="check that the scheduler or executor is still running, and run it again",
        ) from fault
    except Exception as fault:
        raise ModelError(
            f"the workers could not run it ({type(fault).__name__}: {fault})",
            hint="each needs the same fcgl and plugins installed, and enough memory",
        ) from fault
    finally:
        for future in started[len(results) :]:
            future.cancel()
    return results
