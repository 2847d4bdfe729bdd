"""The speed of one life."""

import ctypes
import math
from functools import cache

import numpy as np
from timing import PLATE, Figure, c_library, fastest, peak_megabytes, process

import fcgl
from fcgl._loading import rainflow

WHEELER = "wheeler { exponent = 1.5 }"
FORMULA = "formula { rate = fn(dK) => C * (dK / K)^3.1 }"
_RANDOM = np.random.default_rng(1)
RECORD = np.column_stack([_RANDOM.uniform(0, 40, 10_000), _RANDOM.uniform(60, 140, 10_000)]).ravel()
_COUNTED = rainflow.count(RECORD, "loop")
HIGH, LOW = _COUNTED.high, _COUNTED.low


@cache
def _c_loop(folder):
    loop = c_library(folder, "baseline.c").life
    loop.restype = ctypes.c_double
    loop.argtypes = [ctypes.c_void_p] * 2 + [ctypes.c_long] + [ctypes.c_double] * 6
    return loop


def c_life(folder, C, exponent):
    rows = HIGH.ctypes.data, LOW.ctypes.data, len(HIGH)
    return _c_loop(folder)(*rows, C, 3.1, 1e-3, 1e-2, exponent, 400.0)


def _C_for(folder, cycles, exponent):
    return 1e-11 * c_life(folder, 1e-11, exponent) / cycles


def _block_file(folder, fields):
    np.save(folder / "block.npy", RECORD)
    load = 'history { file = "block.npy", scale = 1 MPa }'
    text = PLATE.replace("constant { max = 100 MPa, R = 0 }", load)
    (folder / "block.fcg").write_text(text + f"scenario t = s {{ {fields} }}")
    return folder / "block.fcg"


def _block_life(folder, fields=""):
    program = fcgl.load(_block_file(folder, fields))
    return lambda C: program.run(set={"C": f"{C!r} m"}, only="t")["t"].cycles


def start_up(folder):
    (folder / "plate.fcg").write_text(PLATE)
    # An installed package has its bytecode, which the first round writes here.
    cached = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    imports, run = fastest(
        lambda _: process("-c", "import numpy, lark, attrs", **cached),
        lambda _: process("-m", "fcgl", "run", folder / "plate.fcg", **cached),
        rounds=10,
    )
    measured = f"{run / imports:.2f} × ({run:.2f} s against {imports:.2f} s)"
    work = "`fcgl run`, constant amplitude, whole process"
    yield Figure(work, "≤ 2.5 × importing numpy, lark and attrs", measured, run <= 2.5 * imports)


def warm_life(folder):
    from damocles.fracture import ParisLaw, ThroughCrack, grow

    toughness = 100 * math.sqrt(math.pi * 0.01)
    program = fcgl.loads(PLATE)

    def ours(factor):
        return program.run(set={"s.load.max": f"{100 * factor} MPa"})["s"].cycles

    own, peer = fastest(
        ours,
        lambda factor: grow(1e-3, 100 * factor, ThroughCrack(), ParisLaw(1e-11, 3.1), toughness),
        rounds=500,
    )
    exact = (1e-3**-0.55 - 1e-2**-0.55) / (0.55 * 1e-11 * (100 * math.sqrt(math.pi)) ** 3.1)
    error = abs(ours(1.0) / exact - 1)
    measured = f"{own * 1e3:.2f} ms against {peer * 1e3:.2f} ms, error {error:.0e}"
    target = "no slower than damocles 0.2.0, error ≤ 1e-8"
    yield Figure("one warm life", target, measured, own <= peer and error <= 1e-8)


def block_without_memory(folder):
    life, C = _block_life(folder), _C_for(folder, 1e7, 0.0)
    own, longer, loop = fastest(
        lambda f: life(C * f), lambda f: life(C * f / 100), lambda f: c_life(folder, C * f, 0.0)
    )
    error = abs(life(C) / c_life(folder, C, 0.0) - 1)
    measured = f"{loop / own:.1f} × C ({own * 1e3:.0f} ms against {loop:.2f} s), off by {error:.0e}"
    work = "10,000-cycle block, 1e7-cycle life"
    yield Figure(work, "≥ 10 × C, within 1e-5", measured, loop >= 10 * own and error <= 1e-5)
    work = "the same, 100 times longer"
    yield Figure(work, "≤ 2 × the time", f"{longer / own:.2f} ×", longer <= 2 * own)


def stepping(folder):
    C = _C_for(folder, 1e7, 1.5)
    for name, law in (("`paris`", ""), ("a `formula`", f", law = {FORMULA}")):
        life = _block_life(folder, f'interaction = {WHEELER}, method = "cycles"{law}')
        own, loop = fastest(lambda f, life=life: life(C * f), lambda f: c_life(folder, C * f, 1.5))
        error = abs(life(C) / c_life(folder, C, 1.5) - 1)
        measured = f"{loop / own:.2f} × C ({10 / own:.0f} million cycles/s), off by {error:.0e}"
        work = f'1e7 cycles with Wheeler, `method = "cycles"`, {name}'
        yield Figure(work, "≥ 0.8 × C", measured, loop >= 0.8 * own)


def jumping(folder):
    life, C = _block_life(folder, f"interaction = {WHEELER}"), _C_for(folder, 1e9, 1.5)
    (own,) = fastest(lambda f: life(C * f))
    stepped = []
    (loop,) = fastest(lambda _: stepped.append(c_life(folder, C, 1.5)), rounds=1)
    error = abs(life(C) / stepped[0] - 1)
    measured = f"{loop / own:.0f} × C ({own:.2f} s against {loop:.0f} s), off by {error:.0e}"
    met = loop >= 100 * own and error <= 1e-3
    yield Figure('1e9 cycles with Wheeler, `"auto"`', "≥ 100 × C, within 1e-3", measured, met)


def counting(folder):
    from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

    record = np.random.default_rng(2).normal(size=10_000_000)
    own, peer = fastest(
        lambda _: rainflow.count(record, "halves"),
        lambda _: FourPointDetector(recorder=LoopValueRecorder()).process(record),
    )
    measured = f"{own:.2f} s against {peer:.2f} s"
    yield Figure("rainflow of 1e7 points", "no slower than pyLife", measured, own <= peer)


def first_stepped_run(folder):
    path = _block_file(folder, f'interaction = {WHEELER}, method = "cycles"')
    line = "-m", "fcgl", "run", path, "--only", "t"
    cached = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    process(*line, FCGL_CACHE=str(folder / "for-bytecode"), **cached)
    first, *later = (process(*line, FCGL_CACHE=str(folder / "new"), **cached) for _ in range(4))
    measured = f"{first:.2f} s, then {min(later):.2f} s"
    met = first <= 4 and min(later) <= 1.5
    yield Figure("first stepped run, whole process", "≤ 4 s; ≤ 1.5 s once cached", measured, met)


def memory(folder):
    path = _block_file(folder, f'interaction = {WHEELER}, method = "cycles"')
    run = f"fcgl.load({str(path)!r}).run(only='t', set={{'C': '%r m'}})['t'].curve"
    peak_megabytes(run % 1e-11)
    short, long = (peak_megabytes(run % _C_for(folder, cycles, 1.5)) for cycles in (1e7, 1e8))
    measured = f"{short:.0f} MB at 1e7 cycles, {long:.0f} MB at 1e8"
    yield Figure("memory of a stepped run", "independent of the life", measured, long < 1.1 * short)
    np.save(folder / "block.npy", np.random.default_rng(3).normal(60, 20, 10_000_000))
    peak = peak_megabytes(f"fcgl.load({str(path)!r}).run(only='s', set={{'C': '1e-14 m'}})")
    yield Figure("memory for a 1e7-point record", "under 1 GB", f"{peak:.0f} MB", peak < 1000)


BENCHMARKS = [
    *(start_up, warm_life, block_without_memory, stepping, jumping),
    *(counting, first_stepped_run, memory),
]
