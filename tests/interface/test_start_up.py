"""What happens before the first line of a file is read."""

import os
import subprocess
import sys

import pytest

import fcgl
from support import PLATE, command

# Starts as the installed command does, and sends Ctrl-C when the named module is first imported.
INTERRUPTED_AT = """
import signal, sys

class Interrupter:
    def find_spec(self, name, *_):
        if name == sys.argv[1]:
            signal.raise_signal(signal.SIGINT)

# A shell starts a background job with Ctrl-C ignored, and its children inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Interrupter())
from fcgl._cli.main import main
sys.exit(main(["run", "-"]))
"""


def python(*arguments):
    line = [sys.executable, "-c", *arguments]
    return subprocess.run(line, input=PLATE, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("module", ["attrs", "numpy", "lark"])
def test_ctrl_c_during_the_first_imports_prints_no_traceback(module):
    done = python(INTERRUPTED_AT, module)
    assert (done.returncode, done.stderr) == (130, "interrupted\n")


@pytest.mark.parametrize(
    "code",
    [
        "from fcgl import *; Law, loads",
        "import fcgl; assert {'Law', 'loads'} <= set(dir(fcgl))",
        "from fcgl import testing; testing.check_laws",
    ],
)
def test_the_names_are_there_however_they_are_first_asked_for(code):
    assert python(code).stderr == ""


def test_an_unknown_name_is_an_attribute_error():
    assert not hasattr(fcgl, "Paris")


@pytest.mark.parametrize(
    "damage",
    [lambda whole: whole, lambda whole: whole[:-1], lambda whole: whole.replace(b"let", b"lot")],
    ids=["whole", "cut short", "changed"],
)
def test_the_parser_is_cached_in_our_folder_and_rebuilt_if_damaged(damage, tmp_path):
    (shared := tmp_path / "tmp").mkdir()
    chosen = {**os.environ, "FCGL_CACHE": str(tmp_path / "cache"), "TMPDIR": str(shared)}

    def life():
        return command("run", "-", "--set", "s.crack=1 mm * 2", input=PLATE, env=chosen).stdout

    first = life()
    (path,) = (tmp_path / "cache").iterdir()
    whole = path.read_bytes()
    path.write_bytes(damage(whole))
    assert "crack_limit" in first
    assert life() == first
    assert (path.read_bytes() == damage(whole)) == (damage(whole) == whole)
    assert not list(shared.iterdir())


def test_output_to_a_file_is_utf_8_whatever_the_code_page():
    chosen = {**os.environ, "PYTHONIOENCODING": "cp1252", "PYTHONUTF8": "0"}
    resting = ["--set", "s.law.threshold=30 MPa*m^0.5"]
    assert "MPa√m" in command("run", "-", *resting, input=PLATE, env=chosen).stdout
