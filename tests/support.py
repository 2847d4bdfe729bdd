"""Short ways to run a program in a test."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import fcgl

ROOT = Path(__file__).parents[1]
MPA = 1e6

#: A scenario `s` whose life has a closed form; see `paris_life`.
PLATE = """
let K = 1 MPa*m^0.5
scenario s {
  geometry = infinite_plate
  law      = paris { C = 1e-11 m/cycle, m = 3, K_ref = K }
  load     = constant { max = 100 MPa, R = 0 }
  crack    = 1 mm
  until    = { crack = 10 mm }
}
"""


def paris_life(first=1e-3, last=1e-2, stress=100.0, C=1e-11, m=3.0):
    """Cycles in an infinite plate, with sizes in m and the stress range in MPa."""
    power = 1 - m / 2
    return (last**power - first**power) / (power * C * (stress * 3.141592653589793**0.5) ** m)


def run(text, changes=None, **options):
    return fcgl.loads(text, **options).run(set=changes)


def life(text=PLATE, *, folder=None, models=None, **changes):
    """The result of `s`. A change's key is a path in it, with `__` for each dot."""
    paths = {"s." + key.replace("__", "."): value for key, value in changes.items()}
    return fcgl.loads(text, folder=folder, models=models).run(set=paths, only="s")["s"]


def refusal(work, *arguments, **options):
    """The message of the `fcgl.Error` that the call must raise."""
    with pytest.raises(fcgl.Error) as caught:
        work(*arguments, **options)
    return str(caught.value)


def install(source, target):
    options = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--target", target]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, source], check=True)


def command(*arguments, **options):
    """Runs the `fcgl` command in a process of its own."""
    line = [sys.executable, "-m", "fcgl", *map(str, arguments)]
    done = subprocess.run(line, capture_output=True, encoding="utf-8", check=False, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def codes(result):
    return [warning.code for warning in result.warnings]


def other_life(result, code):
    """The cycles that the warning of this code gives for the other reading."""
    (warning,) = (each for each in result.warnings if each.code == code)
    return float(re.search(r"([\d.e+]+) cycles", warning.partition(" would ")[2])[1])
