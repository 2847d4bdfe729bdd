"""Maps a study's work over an executor. The chunks never depend on how many workers there are."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from fcgl._base.diagnostics import Error, ModelError
from fcgl._base.monitor import Monitor, OutOfTime
from fcgl._program.variants import Variants

if TYPE_CHECKING:
    from concurrent.futures import Executor

Work = Callable[[Variants, Any], Any]
MakeVariants = Callable[[str, Any, Monitor], Variants]


class Workers(NamedTuple):
    """`variants` makes an analysis's subject from its name and address, and can be pickled."""

    executor: "Executor"
    variants: MakeVariants


def _run_chunk(
    work: Work, name: str, address: Any, deadline: float, chunk: Any, variants: MakeVariants
) -> Any:
    """`deadline` is by the wall clock, which is the only one that machines share."""
    return work(variants(name, address, Monitor(deadline - time.time())), chunk)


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
    from concurrent.futures import CancelledError

    from fcgl._program.transport import Dispatcher

    deadline = time.time() + monitor.deadline - time.monotonic()
    task = partial(_run_chunk, work, binding.name, variants.address, deadline)
    try:
        dispatcher = Dispatcher(workers.executor, workers.variants)
        return dispatcher.map([partial(task, chunk) for chunk in chunks], monitor)
    except (Error, ModelError, OutOfTime):
        raise
    except CancelledError as fault:
        raise ModelError(
            "its work was cancelled, as happens when a cluster's scheduler is lost",
            hint="check that the scheduler or executor is still running, and run it again",
        ) from fault
    except Exception as fault:
        raise ModelError(
            f"the workers could not run it ({type(fault).__name__}: {fault})",
            hint="each needs the same fcgl and plugins installed, and enough memory",
        ) from fault
