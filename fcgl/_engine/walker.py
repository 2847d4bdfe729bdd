"""Walks the schedule, and picks for each part the quickest method that is sound for it."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from fcgl._engine import stepper
from fcgl._engine.fields import BlockField, RowField
from fcgl._engine.flow import Flow
from fcgl._engine.jump import Apply, Jumper
from fcgl._engine.quadrature import Integral, Stretch
from fcgl._engine.scenario import Stop, Stopped
from fcgl._engine.state import State
from fcgl._loading.schedule import Block, Group, Part, blocks

# A block is averaged only while one pass grows the crack by less than this share.
_COARSEST_PASS = 0.01
# The last passes before a stop are stepped, so that it lands on the right cycle.
_STEPPED_PASSES = 6
# What averaging leaves out, in passes, at most: terms of third order, and thresholds within a pass.
_ORDER_DOUBT = 0.01
_FEW_PASSES = 32
_FEW_STEPS = 4096
_STALLED = 1e-6
_RAMP_SCAN = 4097
# Jumping along a ramp takes hundreds of short jumps, which cost more than this many steps.
_SHORT_RAMP = 1e6
# A change in the log of the rate within one pass shifts the life by up to half as many passes.
# It is stepped through if it is above both a floor and this share of the passes.
_SMALLEST_JOLT = 0.05
_JOLT_PER_PASS = 2e-5


class Walker:
    def __init__(self, state: State, every_cycle: bool) -> None:
        self.state = state
        self.schedule = state.stage.scenario.schedule
        self.every_cycle = every_cycle
        self.remembers = bool(state.memory)
        self._step = stepper.Stepper(state).step

    def walk(self, part: Part) -> None:
        if isinstance(part, Block) and part.size == 1:
            if part.repeats == 1:
                return self._row(part, 0.0)
            part = Group([part.repeated(1.0)], part.repeats)
        if part.repeats == 1 and isinstance(part, Block):
            return self._passes(part, 1.0)

        def apply(_: float, passes: float) -> None:
            self._passes(part, passes)

        extent = self.schedule.pass_length(part)
        if self.every_cycle:
            self._step_throughout(apply, part.repeats, lambda auto: auto.walk(part))
        elif self.remembers:
            Jumper(self.state, apply, extent, part.repeats, max(extent[0], 1.0)).run()
        else:
            self._average(part, extent)
        return None

    def _passes(self, part: Part, passes: float) -> None:
        if isinstance(part, Group):
            for _ in range(int(passes)):
                for inner in part.parts:
                    self.walk(inner)
            return
        handover = stepper.WITH_MEMORY if self.remembers else stepper.WITHOUT_MEMORY
        cursor = stepper.Cursor(passes)
        while True:
            cursor = self._step(part, cursor, stepper.EVERY_CYCLE if self.every_cycle else handover)
            if cursor.passes <= 0:
                return
            self._row(Block(*part.row(cursor.row)), cursor.done)
            wrapped, row = divmod(cursor.row + 1, part.size)
            cursor = stepper.Cursor(cursor.passes - wrapped, row)

    def _row(self, run: Block, done: float) -> None:
        """Applies what is left of a single row, which may be a ramp, a hold or endless."""
        extent = float(self.schedule.kinds[run.kind].counted), run.rows.duration
        if not (self.remembers or self.every_cycle):
            done = self._integrate_row(run, done, extent)
        if done >= run.rows.count:
            return
        left = run.rows.count - done

        def apply(skipped: float, units: float) -> None:
            rows = run.along(done + skipped)._replace(count=units)
            piece = Block(rows, run.kind, slopes=run.slopes)
            self._step(piece, stepper.Cursor(1.0), stepper.EVERY_CYCLE)

        if self.every_cycle:
            self._step_throughout(apply, left, lambda auto: auto._row(run, done))
        elif run.slopes and left <= _SHORT_RAMP:
            apply(0.0, left)
        else:
            Jumper(self.state, apply, extent, left, 1.0).run()

    def _step_throughout(
        self, apply: Apply, units: float, quickly: Callable[["Walker"], None]
    ) -> None:
        """Steps every cycle; but stepping cannot tell an arrest, so a stall is looked into."""
        state = self.state
        if units < math.inf:
            return apply(0.0, units)
        done, batch, looked = 0.0, 1024.0, False
        while True:
            before = state.sizes
            apply(done, batch)
            done, batch = done + batch, min(batch * 2, 2.0**40)
            growth = max(now / then - 1 for now, then in zip(state.sizes, before, strict=False))
            if growth < _STALLED and not looked:
                looked, here = True, state.snapshot()
                try:
                    quickly(Walker(state, every_cycle=False))
                except Stopped as end:
                    if end.stop == Stop.ARREST:
                        raise
                state.restore(here)

    def _take(self, stretch: Stretch, extent: tuple[float, float]) -> None:
        self.state.follow(extent, stretch.path)
        self.state.advance(stretch.gains, stretch.units * extent[0], stretch.units * extent[1])
        self.state.approximated("integrate", stretch.error, extent)
        self.state.mark()

    def _rest(
        self, field: RowField | BlockField, units: float, extent: tuple[float, float]
    ) -> None:
        """Lets load pass over a crack that it no longer grows."""
        tallies = field(self.state.sizes).gains[len(self.state.sizes) :]
        gains = [0.0] * len(self.state.sizes) + [units * float(np.sum(t)) for t in tallies]
        self.state.advance(gains, units * extent[0], units * extent[1])
        self.state.mark(always=True)

    def _integrate_row(self, run: Block, done: float, extent: tuple[float, float]) -> float:
        """Returns how much of the row is done, which is all unless it is too rough to integrate."""
        state = self.state
        while done < run.rows.count:
            left = run.rows.count - done
            allowed, limit = state.allowance(extent)
            budget = min(left, allowed)

            def field_at(units: Any, done: float = done) -> RowField:
                # Cycle n, counted from 0, acts from n to n + 1.
                return RowField(state, run.kind, run.along(done + units - 0.5))

            leg = min(budget, self._to_apex(field_at, left)) if run.slopes else budget
            if run.slopes or len(state.sizes) > 1:
                stretch = Flow(state, field_at, steady=not run.slopes).run(leg)
            else:
                integral = Integral(field_at(0.0), state.sizes[0], state.stage.ceiling, budget)
                stretch = integral.run().whole(state.stage.ceiling_stop)
            self._take(stretch, extent)
            done += stretch.units
            if stretch.stop == Stop.PAUSE:
                return done
            if stretch.stop == Stop.ARREST and left < math.inf:
                self._rest(field_at(0.0), budget - stretch.units, extent)
            elif stretch.stop is not None:
                state.reach(stretch.stop, run.kind)
                continue
            elif leg < budget:
                continue
            if allowed <= left:
                state.reach(limit)
            break
        return float(run.rows.count)

    def _to_apex(self, field_at: Callable[[Any], RowField], left: float) -> float:
        """How far along a ramp a short spell of growth peaks, which long steps could pass over."""
        units = np.linspace(0.0, left, _RAMP_SCAN)
        rates = np.broadcast_to(field_at(units)(self.state.sizes).gains[0], units.shape)
        brief = rates[0] == 0 == rates[-1] and rates.any()
        return float(units[rates.argmax()]) if brief else math.inf

    def _average(self, part: Part, extent: tuple[float, float]) -> None:
        """Integrates over passes where that is valid, and walks the others."""
        left, batch = part.repeats, 4.0 * _STEPPED_PASSES
        steps = sum(run.size * times for run, times in blocks(part))
        while left > 0:
            if left * steps >= _FEW_STEPS and (left >= _FEW_PASSES or isinstance(part, Group)):
                skipped = self._skip(part, left, extent)
                left -= skipped
                batch = 4.0 * _STEPPED_PASSES if skipped > batch else batch
            passes = min(left, batch)
            if passes > 0:
                self._passes(part, passes)
            left, batch = left - passes, math.floor(batch * 1.5)

    def _skip(self, part: Part, left: float, extent: tuple[float, float]) -> float:
        """Integrates over as many whole passes as are safe, and returns their number."""
        state = self.state
        field = BlockField(state, part, _COARSEST_PASS)
        allowed = state.allowance(extent)[0]
        # The pass in which a limit falls is stepped.
        budget = left if left < allowed or allowed == math.inf else max(math.ceil(allowed) - 1, 0)
        method: Flow | Integral
        if len(state.sizes) > 1:
            method = Flow(state, lambda _: field, steady=True)
            stretch = method.run(budget)
        else:
            method = Integral(field, state.sizes[0], state.stage.ceiling, budget).run()
            stretch = method.whole(state.stage.ceiling_stop)
        jolt = _first_jolt(*method.rates(), stretch.units)
        if stretch.stop == Stop.ARREST and jolt == math.inf:
            self._take(stretch, extent)
            if left == math.inf:
                state.reach(Stop.ARREST)
            self._rest(field, budget - stretch.units, extent)
            return budget
        if stretch.stop is not None or jolt < math.inf:
            passes = math.floor(min(stretch.units, jolt)) - _STEPPED_PASSES
            if passes <= 0:
                return 0.0
            stretch = method.up_to(float(passes))
        if stretch.units:
            error = stretch.error + field.error * stretch.units + _ORDER_DOUBT
            self._take(stretch._replace(error=error), extent)
        return stretch.units


def _first_jolt(passes: np.ndarray, rates: np.ndarray, last: float) -> float:
    """The first pass in which the rate changes abruptly, as when a row crosses its threshold."""
    if not len(passes):
        return math.inf
    level = np.log(np.maximum(rates, 1e-300))
    change = np.abs(np.interp(passes + 1, passes, level) - level)
    abrupt = np.minimum(change, 1.0) > max(_SMALLEST_JOLT, _JOLT_PER_PASS * last)
    return float(passes[abrupt & (passes < last)].min(initial=math.inf))
