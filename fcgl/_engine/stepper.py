"""Runs the kernel in short bursts: in plain Python at first, compiled once that would pay."""

import math
import time
from typing import Any, NamedTuple

import numpy as np

from fcgl._engine.fields import SLOW_MODEL
from fcgl._engine.kernel import AT_CEILING, SIGNATURE, STRIDE, Control, Kernel, write_kernel
from fcgl._engine.scenario import Stop
from fcgl._engine.stages import Stage
from fcgl._engine.state import State
from fcgl._loading.schedule import Block
from fcgl._tracing import compiler
from fcgl._tracing.codegen import interpreted

_WORTH_COMPILING = 0.5
# Characters of kernel source to run through in a burst: about 0.1 s in plain Python.
_SOURCE_PER_BURST = 100_000_000
_GROWTH_PER_BURST = 0.02

# Seconds spent interpreting each kernel. Both forms give the same numbers, so only speed varies.
_interpreted_for: dict[str, float] = {}


class Cursor(NamedTuple):
    passes: float
    row: int = 0
    done: float = 0.0


class Handover(NamedTuple):
    """When the kernel may stride over cycles, and when it should hand a long row back."""

    stride: float
    long_count: float
    long_growth: float


EVERY_CYCLE = Handover(0.0, math.inf, math.inf)
WITH_MEMORY = Handover(0.0, 50_000.0, -1.0)
WITHOUT_MEMORY = Handover(STRIDE, 200.0, 5e-3)


class Stepper:
    def __init__(self, state: State) -> None:
        self.state = state
        self._kernels: dict[Stage, Kernel] = {}
        self._columns: dict[int, tuple[Block, list[np.ndarray]]] = {}

    def _arrays(self, run: Block) -> list[np.ndarray]:
        if id(run) not in self._columns:
            if len(self._columns) > 1000:
                self._columns.clear()
            columns = [run.column(np.asarray(values, dtype=float)) for values in run.rows]
            styles = run.column(np.asarray(run.kind, dtype=np.int64))
            self._columns[id(run)] = run, [*columns, styles]
        return self._columns[id(run)][1]

    def step(self, run: Block, cursor: Cursor, handover: Handover) -> Cursor:
        """Goes on until the passes are done or a long row is met; a stop ends the run."""
        state = self.state
        while cursor.passes > 0:
            cursor, code = self._burst(run, cursor, handover)
            if code == Stop.LONG_ROW:
                break
            if code == Stop.PAUSE:
                state.mark()
            else:
                stop = self._at_ceiling(run, cursor) if code == AT_CEILING else Stop(code)
                state.reach(stop, run.row(cursor.row)[1])
        return cursor

    def _at_ceiling(self, run: Block, cursor: Cursor) -> Stop:
        """Near fracture, one cycle can carry the crack past both its critical size and a limit."""
        state, stage = self.state, self.state.stage
        if stage is not state.growth:
            return stage.ceiling_stop
        cycle, style = run.row(cursor.row if cursor.done else (cursor.row - 1) % run.size)
        if run.slopes:
            cycle = run.along((cursor.done or cycle.count) - 1)
        sizes = [np.float64(size) for size in (stage.ceiling, *state.sizes[1:])]
        stops = stage.step(style, sizes, cycle, state.memory).stops
        for stop in (stop for is_met, stop in stops if is_met):
            if stop in (Stop.FRACTURE, Stop.NET_YIELD):
                state.sizes = [stage.ceiling, *state.sizes[1:]]
                return stop
        return stage.ceiling_stop

    def _burst(self, run: Block, cursor: Cursor, handover: Handover) -> tuple[Cursor, int]:
        state = self.state
        if state.stage not in self._kernels:
            self._kernels[state.stage] = write_kernel(state.stage)
        kernel = self._kernels[state.stage]
        work = _SOURCE_PER_BURST // len(kernel.source) if kernel.traced else 500
        orders = Control(
            *cursor,
            state.until.cycles - state.cycles,
            state.until.time - state.time,
            work,
            state.stage.ceiling,
            _GROWTH_PER_BURST * state.sizes[0],
            *handover,
            *(run.slopes or (0.0, 0.0)),
        )
        control = np.array(orders, dtype=float)
        values = np.array([*state.sizes, *state.memory, *state.totals], dtype=float)
        arguments = control, values, kernel.constants, *self._arrays(run)
        if fast := compiler.ready(kernel.source, "kernel"):
            code = fast(*arguments)
        else:
            code = self._interpret(kernel, run, arguments)
        passes, row, done, cycles, elapsed = control[:5].tolist()
        results = values.tolist()
        state.advance(results[: len(state.gain)], cycles, elapsed)
        state.memory = results[len(state.gain) :]
        return Cursor(passes, int(row), done), code

    def _interpret(self, kernel: Kernel, run: Block, arguments: tuple[Any, ...]) -> int:
        views = [memoryview(a) if isinstance(a, np.ndarray) else a for a in arguments]  # type: ignore[arg-type]
        function = interpreted(kernel.source, "kernel")
        if not kernel.traced:
            self.state.warnings[SLOW_MODEL] = None
            return int(function(*views))
        control, values = arguments[:2]
        began = time.perf_counter()
        code = function(*views)
        took = time.perf_counter() - began
        spent = _interpreted_for[kernel.source] = _interpreted_for.get(kernel.source, 0.0) + took
        cycles_left = (
            control[0] * self.state.stage.scenario.schedule.pass_length(run)[0] - control[2]
        )
        size = self.state.sizes[0]
        bursts_left = min(
            cycles_left / max(control[3], 1.0),
            min(size, self.state.stage.ceiling - size) / max(values[0], 1e-300),
        )
        more = took * bursts_left if code == Stop.PAUSE and control[0] > 0 else 0.0
        # A compilation cannot be cut short, so one that would outlast the budget is not begun.
        ready_at = time.monotonic() + compiler.seconds_to_compile(kernel.source)
        if spent + more > _WORTH_COMPILING and ready_at < self.state.monitor.deadline:
            compiler.compiled(kernel.source, "kernel", SIGNATURE)
        return int(code)
