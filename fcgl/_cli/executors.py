"""The workers behind `--jobs` and `--scheduler`."""

import argparse
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from fcgl._base.diagnostics import ModelError

_SECONDS_TO_CONNECT = 10


def executor_for(options: argparse.Namespace) -> AbstractContextManager[Any]:
    if options.scheduler:
        return _cluster(options.scheduler)
    if options.jobs < 0:
        raise ModelError("--jobs cannot be negative", hint="0 uses every core")
    cores = _usable_cores()
    jobs = min(options.jobs or cores, 4 * cores)
    return _processes(jobs) if jobs > 1 else nullcontext()


def _usable_cores() -> int:
    """A batch system or `taskset` may grant only some of the machine's cores."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _exit_with_parent() -> None:
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _start_worker() -> None:
    # A main process that is killed cannot stop its workers.
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    # Ctrl-C is the main process's to handle, and standard output is for its results alone.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr


@contextmanager
def _processes(jobs: int) -> Iterator[Any]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker) as pool:
        try:
            yield pool
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise


@contextmanager
def _cluster(address: str) -> Iterator[Any]:
    import logging

    try:
        import distributed
    except ImportError:
        hint = "install fcgl with its `cluster` extra: pip install '.[cluster]'"
        raise ModelError("--scheduler needs Dask", hint=hint) from None
    dask: Any = distributed
    # Dask logs a traceback when its scheduler is lost, which the run reports in its own words.
    for name in ("distributed.client", "distributed.batched"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        # A client that is given a malformed address hangs when it is closed.
        dask.comm.get_address_host_port(address)
        client = dask.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as fault:
        hint = "start one with `dask scheduler`, and workers with `dask worker ADDRESS`"
        raise ModelError(f"cannot reach a scheduler at {address}: {fault}", hint=hint) from None
    with client:
        if not client.nthreads():
            print(f"waiting for a worker; start one with `dask worker {address}`", file=sys.stderr)
        yield client.get_executor(pure=False)
