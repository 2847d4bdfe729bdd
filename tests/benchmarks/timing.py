"""Clocks, and the table that the benchmarks fill."""

import ctypes
import itertools
import os
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from typing import NamedTuple

PLATE = """
let K = 1 MPa*m^0.5
let C = 1e-11 m
scenario s {
  material = { yield_strength = 400 MPa }
  geometry = infinite_plate
  law      = paris { C = C, m = 3.1, K_ref = K }
  load     = constant { max = 100 MPa, R = 0 }
  crack    = 1 mm
  until    = { crack = 10 mm }
}
"""


class Figure(NamedTuple):
    work: str
    target: str
    measured: str
    met: bool


def fastest(*works, rounds=5):
    """The best time of each. They take turns, and each call gets a new factor close to 1."""
    factors = (1 + 1e-6 * index for index in itertools.count(1))
    times = [[] for _ in works]
    for _ in range(rounds):
        for work, own in zip(works, times, strict=True):
            began = time.perf_counter()
            work(next(factors))
            own.append(time.perf_counter() - began)
    return [min(own) for own in times]


@cache
def c_library(folder, name):
    library, source = (folder / name).with_suffix(".so"), Path(__file__).with_name(name)
    subprocess.run(["gcc", "-O2", "-shared", "-fPIC", "-o", library, source, "-lm"], check=True)
    return ctypes.CDLL(str(library))


def process(*arguments, **variables):
    """Runs Python, and gives the seconds that it took."""
    began = time.perf_counter()
    line, environment = [sys.executable, *map(str, arguments)], os.environ | variables
    subprocess.run(line, env=environment, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - began


def peak_megabytes(code):
    """The peak memory of a process that runs this code, on Linux."""
    report = "\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    line = [sys.executable, "-c", "import fcgl, numpy\n" + code + report]
    return int(subprocess.run(line, capture_output=True, check=True).stdout.split()[-1]) / 1024
