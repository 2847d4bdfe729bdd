"""Writes the loop that steps through the cycles of a run, around a stage's traced formulas."""

from collections.abc import Callable, Sequence
from textwrap import indent
from typing import Any, NamedTuple

import numpy as np

from fcgl._engine.scenario import Stop
from fcgl._engine.stages import Stage
from fcgl._plugin.tip import Cycle
from fcgl._plugin.wrapper import remembers_holds
from fcgl._tracing.codegen import INTERPOLATE, Emitter
from fcgl._tracing.graph import Graph

_COLUMN = "Array(float64, 1, 'A', True)"
SIGNATURE = f"int64({'float64[::1], ' * 3}{f'{_COLUMN}, ' * 7}Array(int64, 1, 'A', True))"

# The share of its size that a crack may grow in one stride over many cycles, or over a hold.
STRIDE = 1e-5
AT_CEILING = -1


class Control(NamedTuple):
    """The kernel's orders. It writes the first five back, and then the gains and the memory."""

    passes: float
    row: float
    done: float
    cycles: float
    time: float
    work: float
    ceiling: float
    pause: float
    stride: float
    long_count: float
    long_growth: float
    high_slope: float
    low_slope: float


_LOOP = """
def kernel(control, state, constants,
           highs, lows, floors, counts, frequencies, durations, dwells, styles):
{start}
    row, work, rows = int(row), int(work), len(counts)
    cycles_allowed, time_allowed, cycles, time = cycles, time, 0.0, 0.0
    code = 0
    while code == 0:
        left = counts[row] - done
        count = min(left, 1.0)
        duration = durations[row]
        style = styles[row]
{reads}
{branches}
        time += weight * duration
        done += weight
        if weight >= left:
            done = 0.0
            row += 1
            if row == rows:
                row = 0
                passes -= 1.0
        work -= 1
        if size0 + grown0 >= ceiling:
            code = {at_ceiling}
        elif code == 0 and (passes <= 0.0 or work <= 0 or grown0 > pause):
            code = {pause}
    control[0], control[1], control[2] = passes, row * 1.0, done
    control[3], control[4] = cycles, time
{finish}
    return code
"""

_READS = {
    "high": "high = highs[row] + high_slope * done",
    "low": "low = lows[row] + low_slope * done",
    "previous_valley": "previous_valley = floors[row] + low_slope * done",
    "frequency": "frequency = frequencies[row]",
    "dwell": "dwell = dwells[row]",
}

_STOP = """
if status != 0.0:
    code = int(status)
    break
weight = count
"""
# A stride leaves a row's last cycle, or a fracture within the row would wait for the next pass.
_WEIGH_CYCLES = """
if left > 1.0 and (stride > 0.0 or left >= long_count):
    pace = {pace}
    if left >= long_count and (left == inf or left * pace > long_growth):
        code = {long_row}
        break
    if left * pace <= stride:
        weight = max(left - 1.0, 1.0)
    elif stride > pace:
        weight = floor(stride / pace)
    if weight * rate0 > ceiling - a0:
        weight = min(weight, floor((ceiling - a0) / rate0) + 1.0)
"""
_WEIGH_HOLD = """
pace = {pace}
if stride > 0.0 and (left == inf or left * pace > long_growth):
    code = {long_row}
    break
weight = left if left * pace <= {stride} else {stride} / pace
if weight * rate0 > ceiling - a0:
    weight = min(weight, (ceiling - a0) / rate0 * (1.0 + 1e-9))
"""
# Where the rate or a stop reads a memory that moves in the hold, the steps grow with the time
# held, from a millisecond at most. That keeps the error near 0.2 % of the hold's growth for any
# memory that takes a second or more to move, however long the hold is.
_DIVIDE_HOLD = """
weight = min(weight, 0.002 * done + min(1e-6 * counts[row], 1e-3 / max(duration, 1e-30)))
"""
_LIMIT_TIME = """
if weight * duration >= time_allowed - time and duration > 0.0:
    weight = min(weight, (time_allowed - time) / duration)
    code = {time_limit}
"""
_COUNT = """
if weight >= cycles_allowed - cycles:
    weight = cycles_allowed - cycles
    code = {cycle_limit}
cycles += weight
"""


class Kernel(NamedTuple):
    """`constants` is an array, or the formulas themselves if they could not be traced."""

    source: str
    constants: Any
    traced: bool


# For a style: statements that set the rates and the status, then the tallies and the memory.
_Body = Callable[[int], tuple[list[str], list[str]]]


def _names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{index}" for index in range(count)]


def write_kernel(stage: Stage) -> Kernel:
    emitter = Emitter()
    try:
        source = _source(stage, lambda style: _traced(stage, style, emitter), emitter.preamble)
    except (TypeError, ValueError):
        return Kernel(_source(stage, lambda style: _called(stage), []), _Formulas(stage), False)
    prelude = INTERPOLATE if emitter.interpolates else ""
    return Kernel(prelude + source, np.array([*emitter.constants, 0.0]), True)


def _traced(stage: Stage, style: int, emitter: Emitter) -> tuple[list[str], list[str]]:
    graph = Graph()
    # A column that is the same in every row is a constant, and what depends on it alone folds.
    columns = stage.scenario.schedule.all_rows.rows
    cycle = Cycle._make(
        graph.input(name)
        if name == "count" or isinstance(column, np.ndarray)
        else np.float64(column)
        for name, column in zip(Cycle._fields, columns, strict=True)
    )
    sizes = [graph.input(name) for name in _names("a", len(stage.start))]
    memory = [graph.input(name) for name in _names("memory", len(stage.fronts.first_memory))]
    step = stage.step(style, sizes, cycle, memory)
    first = dict(zip(_names("rate", len(sizes)), step.rates, strict=True))
    tallies = stage.tallies(style, step)
    after = stage.remember(style, step, memory, graph.input("weight"))
    second = dict(zip(_names("tally", len(tallies)), tallies, strict=True))
    second |= zip(_names("next", len(after)), after, strict=True)
    code = step.code()
    written: dict[int, str] = {}
    return (
        emitter.lines(graph, first | {"status": code}, written),
        emitter.lines(graph, second, written),
    )


class _Formulas:
    """Calls a stage's formulas on plain numbers, one cycle at a time."""

    def __init__(self, stage: Stage) -> None:
        self.stage = stage

    def rates(
        self, style: int, sizes: Sequence[float], row: Sequence[float], memory: Sequence[float]
    ) -> list[float]:
        numbers = [list(map(np.float64, values)) for values in (sizes, row, memory)]
        step = self.stage.step(style, numbers[0], Cycle(*numbers[1]), numbers[2])
        self.last = style, step, numbers[2]
        return [*map(float, step.rates), float(step.code())]

    def after(self, weight: float) -> list[float]:
        tallies = self.stage.tallies(*self.last[:2])
        return [*map(float, tallies), *map(float, self.stage.remember(*self.last, weight))]


def _called(stage: Stage) -> tuple[list[str], list[str]]:
    def listed(prefix: str, count: int) -> str:
        return "".join(f"{name}, " for name in _names(prefix, count))

    sizes, slots = len(stage.start), len(stage.fronts.first_memory)
    row = "[high, low, previous_valley, count, frequency, duration, dwell]"
    arguments = f"style, [{listed('a', sizes)}], {row}, [{listed('memory', slots)}]"
    after = listed("tally", len(stage.fronts.tally_names)) + listed("next", slots)
    return (
        [f"{listed('rate', sizes)}status = constants.rates({arguments})"],
        [f"[{after}] = constants.after(weight)"],
    )


def _source(stage: Stage, body: _Body, preamble: list[str]) -> str:
    schedule = stage.scenario.schedule
    sizes, slots = range(len(stage.start)), range(len(stage.fronts.first_memory))
    tallies = range(len(stage.fronts.tally_names))
    words = {
        "pace": " + ".join(f"rate{i} / a{i}" for i in sizes),
        "stride": STRIDE,
        "long_row": int(Stop.LONG_ROW),
        "time_limit": int(Stop.TIME_LIMIT),
        "cycle_limit": int(Stop.CYCLE_LIMIT),
    }
    updates = [
        *(f"grown{i} += weight * rate{i}" for i in sizes),
        *(f"total{i} += weight * tally{i}" for i in tallies),
        *(f"memory{i} = next{i}" for i in slots),
    ]
    used = [style for style, _, _ in schedule.by_kind(schedule.all_rows)]
    branches = ""
    for style in used:
        rates, after = body(style)
        about = schedule.kinds[style]
        weigh = _WEIGH_HOLD if about.held else _WEIGH_CYCLES
        reads_memory = any("memory" in line for line in rates)
        if about.held and reads_memory and remembers_holds(stage.scenario.settings[style].law):
            weigh += _DIVIDE_HOLD
        logic = (_STOP + weigh + _LIMIT_TIME + _COUNT * about.counted).format(**words)
        test = f"{'if' if style == used[0] else 'elif'} style == {style}"
        head = "if True" if len(used) == 1 else "else" if style == used[-1] else test
        branches += f"{head}:\n" + indent("\n".join([*rates, logic, *after, *updates, ""]), "    ")
    gains = [*(f"grown{i}" for i in sizes), *(f"total{i}" for i in tallies)]
    inputs = [*(f"size{i}" for i in sizes), *(f"memory{i}" for i in slots)]
    start = [
        *(f"{name} = control[{index}]" for index, name in enumerate(Control._fields)),
        *(f"{name} = state[{index}]" for index, name in enumerate(inputs)),
        *(f"{name} = 0.0" for name in gains),
        *preamble,
    ]
    outputs = [*gains, *inputs[len(sizes) :]]
    reads = [line for line in _READS.values() if line.split()[0] in branches]
    return _LOOP.format(
        start=indent("\n".join(start), " " * 4),
        reads=indent("\n".join([*reads, *(f"a{i} = size{i} + grown{i}" for i in sizes)]), " " * 8),
        branches=indent(branches, " " * 8),
        at_ceiling=AT_CEILING,
        pause=int(Stop.PAUSE),
        finish="\n".join(f"    state[{index}] = {name}" for index, name in enumerate(outputs)),
    )
