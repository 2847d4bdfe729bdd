"""The speed of a surface crack under a record, and of its scatter.

The constants are illustrations.
"""

import ctypes
import itertools
import math
import time

import numpy as np
from scipy.integrate import solve_ivp
from timing import Figure, c_library, fastest, peak_megabytes

import fcgl
from fcgl._loading import rainflow

JOBS = """
use "materials/bs7910"
use "environments"
let K = 1 MPa*m^0.5
let factor = 1
let two_stage = fn(x) => where(x > 2, 1e-11 * where(x < 6, 6^-2 * x^5, x^3), 0)
scenario record {
  geometry = surface_crack { thickness = 25 mm, width = 1 m, aspect = 0.5 }
  law      = formula { rate = fn(dK) => factor * two_stage(dK / K) * 1 m }
  load     = history { file = "record.npy", scale = 1 MPa }
  crack    = 1 mm
  until    = { crack = 15 mm }
}
scenario mixed = record {
  law       = walker { C = factor * 1e-11 m, m = 3, K_ref = K, gamma = 0.6, threshold = 3 * K }
  load.file = "mixed.npy"
}
scenario steady = record {
  law = paris { C = 1e-11 m, m = 3, K_ref = K }, load = constant { max = 100 MPa, R = 0 }
}
scenario offshore = record {
  law  = bs7910_mean_welded.laws.seawater_cp850
  load = weibull_spectrum { shape = 0.9, range = 250 MPa, reference_cycles = 1e8, R = 0.5 }
}
analysis scatter = monte_carlo {
  scenario = record, samples = 50_000
  vary = {
    crack = lognormal(1 mm, 0.3), factor = lognormal(1, 0.4), load.scale = lognormal(1 MPa, 0.15)
  }
}
analysis mixed_scatter = scatter { scenario = mixed }
"""
# C, m, the steep stage's m, the knee, the threshold and gamma.
LAWS = {"record": (1e-11, 3, 5, 6, 2, 1), "mixed": (1e-11, 3, 3, 6, 3, 0.6)}


class Job(ctypes.Structure):
    _fields_ = [
        *((name, ctypes.c_void_p) for name in ("high", "low")),
        ("rows", ctypes.c_long),
        ("numbers", ctypes.c_double * 8),
    ]


def _files(folder, cycles=10_000):
    random = np.random.default_rng(5)
    ranges, valleys = random.rayleigh(30, cycles), random.uniform(0, 50, cycles)
    np.save(folder / "record.npy", np.column_stack([0 * ranges, ranges]).ravel())
    np.save(folder / "mixed.npy", np.column_stack([valleys, valleys + ranges]).ravel())
    (folder / "jobs.fcg").write_text(JOBS)
    return folder / "jobs.fcg"


def _in_c(folder, name):
    cycles = rainflow.count(np.load(folder / f"{name}.npy"), "loop")
    rows = cycles.high, cycles.low
    function = c_library(folder, "surface.c").passes
    function.restype = ctypes.c_double
    function.argtypes = [ctypes.c_void_p, *[ctypes.c_double] * 3, ctypes.c_long]

    def life(factor, steps=32):
        job = Job(*(each.ctypes.data for each in rows), len(rows[0]), (*LAWS[name], 0.025, 1.0))
        return len(rows[0]) * function(
            ctypes.byref(job), 1e-3 * factor, 2e-3 * factor, 0.015, steps
        )

    return life


def _by_scipy(factor):
    def slopes(ln_a, y):
        a, c = math.exp(ln_a), y[0]
        shape, depth = a / c, a / 0.025
        M3 = 0.5 - 1 / (0.65 + shape) + 14 * (1 - shape) ** 24
        M = 1.13 - 0.09 * shape + (0.89 / (0.2 + shape) - 0.54) * depth**2 + M3 * depth**4
        secant = 1 / math.cos(math.pi * c * math.sqrt(depth))
        deepest = 100 * M * math.sqrt(math.pi * a * secant / (1 + 1.464 * shape**1.65))
        return a * shape**1.5 * (1.1 + 0.35 * depth**2) ** 3, a / (1e-11 * deepest**3)

    span = math.log(1e-3 * factor), math.log(0.015)
    return solve_ivp(slopes, span, [2e-3 * factor, 0], "DOP853", rtol=1e-8, atol=1e-14).y[1, -1]


def _life(program, name):
    return lambda factor: program.run({f"{name}.crack": f"{factor!r} mm"}, only=name)[name].cycles


def _beside(own, peer, name):
    return f"{own / peer:.2f} × ({own * 1e3:.1f} ms against {peer * 1e3:.1f} ms in {name})"


def surface_cracks(folder):
    path = _files(folder)
    for name, study, law in (
        ("record", "scatter", "a two-stage law with a threshold"),
        ("mixed", "mixed_scatter", "Walker's law with a threshold, mixed R"),
    ):
        program, in_c = fcgl.load(path), _in_c(folder, name)
        life = _life(program, name)
        own, loop, first = fastest(life, in_c, lambda f, name=name: _life(fcgl.load(path), name)(f))
        error = abs(life(1.0) / in_c(1.0, 512) - 1)
        measured = (
            f"{_beside(own, loop, 'C')}, off by {error:.0e}; {first * 1e3:.0f} ms from a new load"
        )
        work = f"surface crack, 10,000-cycle record, {law}"
        yield Figure(work, "≤ 1 × C's time, within 2e-4", measured, own <= loop and error <= 2e-4)
        seeds = itertools.count()
        (took,) = fastest(
            lambda _, p=program, s=study, seeds=seeds: p.run({f"{s}.seed": next(seeds)}, only=s),
            rounds=2,
        )
        speed = 50_000 / took
        measured = f"{speed * loop:,.0f} × ({speed:,.0f} samples/s)"
        yield Figure(
            "Monte Carlo on that, 50,000 samples", "≥ 500 × C", measured, speed * loop >= 500
        )
    own, loop = fastest(_life(program, "offshore"), _in_c(folder, "record"))
    work = "surface crack, offshore Weibull spectrum"
    yield Figure(work, "≤ 1 × C's time for the first record", _beside(own, loop, "C"), own <= loop)
    life = _life(program, "steady")
    own, peer = fastest(life, _by_scipy, rounds=100)
    error = abs(life(1.0) / _by_scipy(1.0) - 1)
    measured, met = (
        f"{_beside(own, peer, 'scipy')}, off by {error:.0e}",
        own <= peer and error <= 1e-5,
    )
    yield Figure("surface crack, constant load", "≤ 1 × `solve_ivp`, within 1e-5", measured, met)


def study_scale(folder):
    def cost(cycles, samples):
        path, changes = str(_files(folder, cycles)), {"scatter.samples": samples}
        run = f"fcgl.load({path!r}).run({changes}, only='scatter')"
        began = time.perf_counter()
        peak = peak_megabytes(run)
        return time.perf_counter() - began, peak

    base = cost(10_000, 100_000)
    measured = f"{base[0]:.1f} s and {base[1]:.0f} MB"
    yield Figure(
        "100,000 samples on the first record, whole process", "under 1 GB", measured, base[1] < 1000
    )
    for name, large in (("cycles", cost(100_000, 100_000)), ("samples", cost(10_000, 1_000_000))):
        met = all(more <= 10 * less for less, more in zip(base, large, strict=True))
        yield Figure(
            f"the same with ten times the {name}",
            "≤ 10 × the cost",
            f"{large[0]:.1f} s and {large[1]:.0f} MB",
            met,
        )


def choice_of_method(folder):
    program = fcgl.load(_files(folder))
    step = "constant {{ max = {} MPa, R = 0, cycles = {} }}".format
    loads = (
        "record.load",
        f"sequence {{ steps = [{step(60, 600)}, {step(150, 3)}, {step(100, 90)}] }}",
    )
    geometries = "record.geometry", "edge_crack { width = 50 mm }"
    wheeler = {"mixed.interaction": "wheeler { exponent = 1, yield_strength = 400 MPa }"}
    ratios = []
    for load, geometry, more in itertools.product(loads, geometries, ({}, wheeler)):
        changes = {"mixed.load": load, "mixed.geometry": geometry, **more}
        unit_life = program.run(changes, only="mixed")["mixed"].cycles
        for cycles in (5e6, 5e5, 5e4):

            def run(method, changes=changes, factor=unit_life / cycles):
                return lambda f: program.run(
                    changes | {"factor": factor * f, "mixed.method": f'"{method}"'}, only="mixed"
                )

            stepped, auto = fastest(run("cycles"), run("auto"), rounds=3)
            ratios.append(auto / stepped)
    work = f'`"auto"` against `"cycles"`, the worst of {len(ratios)} lives from 5e4 to 5e6 cycles'
    yield Figure(work, "≤ 1.5 × the time", f"{max(ratios):.2f} ×", max(ratios) <= 1.5)


BENCHMARKS = [surface_cracks, study_scale, choice_of_method]
