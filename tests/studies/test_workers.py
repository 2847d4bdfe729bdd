"""A study gives the same numbers wherever it runs."""

import argparse
import json
import multiprocessing
import os
import pickle
import shutil
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, suppress

import psutil
import pytest
from distributed import Client

import fcgl
from fcgl._cli import executors
from fcgl._cli.main import main
from fcgl._program import transport
from support import PLATE, command

STUDIES = f"""{PLATE}
use "environments"
let peak = 100 MPa
scenario measured = s {{
  load = history {{ file = "load.csv", scale = peak }}
  until.crack = 3 mm
  law.C = 1e-12 m
}}
analysis grid = sweep {{
  scenario = measured, vary = {{ peak = [80, 120] MPa, law.compression = ["ignore", "full"] }}
}}
analysis arrays = monte_carlo {{
  scenario = s, samples = 300_000, seed = 4, vary = {{ law.C = lognormal(1e-11 m, 0.3) }}
}}
analysis one_by_one = monte_carlo {{
  scenario = measured {{ load.gate = 1 MPa }}, samples = 120, seed = 5
  vary = {{ peak = normal(100 MPa, 5 MPa) }}
}}
"""


@pytest.fixture
def study(tmp_path):
    folder = tmp_path / "study"
    folder.mkdir()
    (folder / "load.csv").write_text("0\n1\n-0.5\n0.7\n")
    (folder / "study.fcg").write_text(STUDIES)
    return folder / "study.fcg"


@pytest.fixture
def alone(study):
    return fcgl.load(study).run().to_dict()


def test_threads(study, alone):
    shares = []
    with ThreadPoolExecutor(3) as pool:
        found = fcgl.load(study).run(executor=pool, progress=lambda *report: shares.append(report))
    assert found.to_dict() == alone
    assert ("one_by_one", 1.0) in shares


def test_jobs(study, alone):
    assert json.loads(command("run", study, "--json", "--jobs", 2).stdout) == alone


def test_a_program_carries_its_files(study, alone):
    sent = pickle.dumps(fcgl.load(study))
    shutil.rmtree(study.parent)
    assert pickle.loads(sent).run(only="grid")["grid"].to_dict() == alone["results"]["grid"]


def test_a_broken_executor_fails_the_run(study):
    class Broken(Executor):
        def submit(self, *_):
            raise OSError("no route")

    with pytest.raises(fcgl.RunError, match="the workers could not run it"):
        fcgl.load(study).run(only="grid", executor=Broken())


def test_a_worker_of_another_version_fails_the_run(study):
    class Mismatched(ThreadPoolExecutor):
        def submit(self, function, _version, *rest):
            return super().submit(function, "0.0.1", *rest)

    with Mismatched() as executor, pytest.raises(fcgl.RunError, match="a worker has fcgl"):
        fcgl.load(study).run(only="grid", executor=executor)


def test_versions_are_compared_before_anything_is_unpickled():
    with pytest.raises(RuntimeError, match="a worker has fcgl"):
        transport._on_worker("0.0.1", b"digest", b"no pickle", b"no pickle")


class Counting(Executor):
    """Adds up the bytes that it passes on."""

    def __init__(self, pool):
        self.pool, self.sizes = pool, []

    def submit(self, *task):
        self.sizes.append(len(pickle.dumps(task)))
        return self.pool.submit(*task)


@pytest.fixture
def large(tmp_path):
    (tmp_path / "long.csv").write_text("0.123456\n-0.654321\n" * 25_000)
    unused = 'load unused = history { file = "long.csv", scale = 1 MPa }\n'
    grid = "analysis grid = sweep { scenario = s, vary = { crack = linspace(1 mm, 2 mm, n) } }"
    return fcgl.loads(f"{PLATE}{unused}let n = 200\n{grid}", folder=tmp_path)


def test_a_large_program_goes_to_each_worker_about_once(large):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        found = large.run(only="grid", executor=(counting := Counting(pool)))
    assert found.to_dict() == large.run(only="grid").to_dict()
    assert 1 <= sum(size > 400_000 for size in counting.sizes) <= 20


def test_workers_that_keep_nothing_get_the_program_with_each_task(large):
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(2, spawn, max_tasks_per_child=1) as pool:
        found = large.run({"n": 2}, only="grid", executor=pool)
    assert found.to_dict() == large.run({"n": 2}, only="grid").to_dict()


def children_of(process):
    return psutil.Process(process.pid).children()


def test_workers_end_when_the_command_is_killed(study):
    study.write_text(STUDIES.replace("samples = 120", "samples = 100_000"))
    line = [sys.executable, "-m", "fcgl", "run", study, "--only", "one_by_one", "--jobs", "2"]
    with subprocess.Popen(line, stderr=subprocess.DEVNULL) as process:
        # multiprocessing adds a tracker of its own to the two workers.
        while process.poll() is None and len(workers := children_of(process)) < 3:
            time.sleep(0.05)
        process.terminate()

    def living():
        with suppress(psutil.NoSuchProcess):
            return [w for w in workers if w.is_running() and w.status() != psutil.STATUS_ZOMBIE]
        return living()

    deadline = time.monotonic() + 60
    while living() and time.monotonic() < deadline:
        time.sleep(0.05)
    assert [worker.kill() for worker in living()] == []


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs processor affinity")
def test_every_core_means_those_that_the_process_may_use():
    granted = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(granted)])
    try:
        with executors.executor_for(argparse.Namespace(scheduler=None, jobs=0)) as executor:
            assert executor is None
    finally:
        os.sched_setaffinity(0, granted)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


WITHOUT_FCGL = "import sys; sys.modules['fcgl'] = None; from dask.__main__ import main; main()"


@pytest.fixture
def cluster(tmp_path):
    """A scheduler that has no fcgl, and two workers, on loopback as processes of their own."""
    port, started = free_port(), []
    address = f"tcp://127.0.0.1:{port}"
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = ["worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path]
    with ExitStack() as stack:
        for role in (["scheduler", "--port", str(port)], worker, worker):
            start = ["-m", "dask"] if role is worker else ["-c", WITHOUT_FCGL]
            line = [sys.executable, *start, *role, *common]
            started.append(subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.DEVNULL))
            stack.callback(started[-1].wait)
            stack.callback(started[-1].kill)
        client = stack.enter_context(Client(address, timeout=120, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield address, client, started


def test_a_cluster_with_no_shared_disk_that_loses_a_worker(study, alone, cluster):
    address, client, (_, *workers) = cluster
    assert json.loads(command("run", study, "--json", "--scheduler", address).stdout) == alone
    program, executor = fcgl.load(study), client.get_executor(pure=False)
    shutil.rmtree(study.parent)
    submit, first_done = executor.submit, threading.Event()

    def kill_one(_):
        first_done.set()
        workers[0].kill()

    def submit_and_watch(*job):
        future = submit(*job)
        future.add_done_callback(kill_one)
        return future

    executor.submit = submit_and_watch
    found = program.run(only="one_by_one", executor=executor)["one_by_one"]
    assert first_done.is_set()
    assert workers[0].wait() < 0
    assert found.to_dict() == alone["results"]["one_by_one"]


def test_a_cluster_takes_a_large_program_and_a_class_with_no_module(large, cluster, tmp_path):
    @fcgl.model(source="a test")
    class Local(fcgl.Law):
        def rate(self, tip):
            return 1e-11 * (tip.dK / 1e6) ** 3

    text = large._source.text.replace("scenario = s,", "scenario = s { law = local },")
    program = fcgl.loads(text, folder=tmp_path, models={"local": Local})
    found = program.run({"n": 12}, only="grid", executor=cluster[1].get_executor())
    assert found.to_dict() == program.run({"n": 12}, only="grid").to_dict()


def test_a_lost_scheduler_fails_the_run_in_plain_words(study, cluster):
    address, client, (scheduler, *_) = cluster
    study.write_text(STUDIES.replace("samples = 120", "samples = 100_000"))
    with ThreadPoolExecutor(1) as pool:
        run = pool.submit(command, "run", study, "--only", "one_by_one", "--scheduler", address)
        while not run.done() and not any(client.processing().values()):
            time.sleep(0.05)
        client.close()
        scheduler.kill()
    assert run.result().returncode == 3
    assert "scheduler is lost" in run.result().stderr
    assert "Traceback" not in run.result().stderr


@pytest.mark.parametrize("address", ["nonsense://", "tcp://127.0.0.1:port"])
def test_a_bad_scheduler_address_is_bad_input(address, study):
    done = command("run", study, "--scheduler", address)
    assert done.returncode == 2
    assert "dask scheduler" in done.stderr


def test_a_scheduler_that_does_not_answer_is_bad_input(study, monkeypatch, capsys):
    monkeypatch.setattr(executors, "_SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert main(["run", str(study), "--scheduler", address]) == 2
    assert f"cannot reach a scheduler at {address}" in capsys.readouterr().err
