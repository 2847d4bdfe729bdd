"""A long run shows its progress on a terminal and nowhere else, and Ctrl-C ends it."""

import io
import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import numpy as np
import pytest

import fcgl
from fcgl._cli.progress import progress_line
from support import PLATE

pty = pytest.importorskip("pty")
termios = pytest.importorskip("termios")

# Each of these takes far longer than a test waits.
LONG_RUNS = """
let K = 1 MPa*m^0.5
let fading = fn(a) => -5 * K * exp(-a / 2 mm)
material metal { toughness = 60 * K, yield_strength = 400 MPa }
scenario stepping {
  material = metal, geometry = infinite_plate, crack = 1 mm, method = "cycles"
  law  = paris { C = 1e-17 m/cycle, m = 3, K_ref = K }
  load = constant { max = 100 MPa, R = 0 }
}
scenario integrating = stepping {
  method   = "auto"
  geometry = surface_crack { thickness = 20 mm, width = 300 mm, aspect = 0.5, residual = fading }
  load     = history { file = "record.npy", scale = 1 MPa }
}
scenario jumping = integrating { interaction = wheeler { exponent = 1 } }
"""

# Runs the command, and sends it Ctrl-C from inside the first call of the named function.
INTERRUPTED_IN = """
import signal, sys
from fcgl._cli.main import main

def interrupt(frame, event, _):
    if event == "call" and frame.f_code.co_name == sys.argv[1]:
        sys.setprofile(None)
        signal.raise_signal(signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.setprofile(interrupt)
sys.exit(main(sys.argv[2:]))
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("long")
    (folder / "long.fcg").write_text(LONG_RUNS)
    np.save(folder / "record.npy", np.random.default_rng(0).normal(60, 20, 4_000_000))
    return folder


@contextmanager
def started(folder, *arguments, **options):
    with subprocess.Popen(
        [sys.executable, *arguments],
        cwd=folder,
        stdout=subprocess.PIPE,
        # A shell starts background jobs with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def read(screen, until=None):
    """Reads until the pattern shows, or else until the terminal is closed."""
    shown = b""
    with suppress(OSError):
        while not (until and re.search(until, shown)) and (more := os.read(screen, 4096)):
            shown += more
    return shown.decode()


@pytest.mark.parametrize("name", ["stepping", "integrating", "jumping"])
def test_a_long_run_shows_progress_and_ctrl_c_ends_it(name, folder):
    screen, terminal = pty.openpty()
    arguments = "-m", "fcgl", "run", "long.fcg", "--only", name
    with started(folder, *arguments, stderr=terminal) as process:
        os.close(terminal)
        shown = read(screen, until=rb"(?s)(\[[#.]{20}\] +\d+%% \d+ s  %b.*){3}" % name.encode())
        process.send_signal(signal.SIGINT)
        shown += read(screen)
        # Python dies by the signal if that came inside `eval`; a shell reports both as 130.
        assert process.wait() in (130, -signal.SIGINT)
        assert process.stdout.read() == b""
    os.close(screen)
    assert re.search(rf"{name} *\r +\rinterrupted\r\n$", shown)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        ("_raw_object_cache_notify", "run long.fcg --only stepping"),
        ("type_inference_stage", "run long.fcg --only stepping"),
        ("_raw_object_cache_notify", "count record.npy"),
        ("_sides", "count record.npy"),
    ],
    ids=["in a callback from LLVM", "compiling", "compiling the counter", "counting"],
)
def test_ctrl_c_is_not_lost_and_a_pipe_shows_no_progress(function, arguments, folder, tmp_path):
    options = {"stderr": subprocess.PIPE, "env": {**os.environ, "FCGL_CACHE": str(tmp_path)}}
    with started(folder, "-c", INTERRUPTED_IN, function, *arguments.split(), **options) as process:
        assert process.communicate(timeout=300) == (b"", b"interrupted\n")
        assert process.returncode == 130
    assert all(entry.name.startswith(("kernel_", "parser_")) for entry in tmp_path.iterdir())


def test_there_is_no_line_without_a_terminal():
    with progress_line(io.StringIO(), quiet_seconds=0) as progress:
        assert progress is None


def test_a_quick_run_draws_nothing():
    screen, terminal = pty.openpty()
    with open(terminal, "w") as stream, progress_line(stream, quiet_seconds=3600) as progress:
        fcgl.loads(PLATE).run(progress=progress)
    assert read(screen) == ""
    os.close(screen)


def test_the_line_fits_its_own_terminal_and_is_redrawn_without_reports():
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 50))
    with open(terminal, "w") as stream, progress_line(stream, quiet_seconds=0) as progress:
        progress("long " * 40, 0.5)
        shown = read(screen, until=rb"(?s)(\[#{10}\.{10}\]  50%.*){3}")
    assert max(map(len, shown.split("\r"))) == 49
    os.close(screen)
