"""Takes a phase through the parts of the load, with the quickest solver that holds for each.

A solver that skips passes goes as far as it can. Then some passes are stepped, and it is tried
again.
"""

import math
from typing import Any

from fcgl._base.monitor import Monitor
from fcgl._engine.block_rate.direct_sum import DirectSum
from fcgl._engine.block_rate.lookup import table_lookup
from fcgl._engine.block_rate.rows import rows_of
from fcgl._engine.phases.base import Phase
from fcgl._engine.solvers.averaging import batch_rate
from fcgl._engine.solvers.base import Segments, Solver, no_progress
from fcgl._engine.solvers.costs import is_cheaper_stepped, long_row_cycles
from fcgl._engine.solvers.cycle_jump import CycleJump, shortest_jump
from fcgl._engine.solvers.cycles import EVERY_CYCLE, WITH_MEMORY, WITHOUT_MEMORY, Cycles
from fcgl._engine.solvers.quadrature import Quadrature
from fcgl._engine.solvers.runge_kutta import RungeKutta
from fcgl._engine.state import NO_EVENT, START, Limit, LoadPosition, Segment, State
from fcgl._loading.schedule import Block, Group, Part, is_row, rows_per_pass

# With fewer passes or steps than these left, stepping is quicker than integrating.
_FEW_PASSES = 32
_FEW_STEPS = 4096
_FIRST_STEPPED_PASSES = 24.0
# What comes up to so many times is integrated if it can be, whatever that costs.
_FEW_REPEATS = 4
# Stepping cannot tell an arrest, so one is looked for if many passes grow the crack by less.
_STALLED = 1e-6


def passes_left(phase: Phase, part: Part, position: LoadPosition) -> Any:
    if is_row(part):
        return phase.own(part.rows.count) - position.done
    return part.repeats - position.passes


def _takes_batch(phase: Phase, part: Part) -> bool:
    if phase.scenario.every_cycle or phase.fronts.first_memory or not isinstance(part, Block):
        return False
    return part.slopes is None and (part.size > 1 or part.is_row)


def integrates_batch(phase: Phase, monitor: Monitor) -> bool:
    """Whether its samples are integrated together, and not taken one by one."""
    root = phase.schedule.root
    if not _takes_batch(phase, root):
        return False
    return is_row(root) or bool(
        batch_rate(
            monitor, phase, root, table_lookup(monitor, phase, rows_of(phase.schedule, root))
        )
    )


class LoadParts:
    def __init__(self, monitor: Monitor, every_cycle: bool) -> None:
        self.monitor, self.every_cycle = monitor, every_cycle
        self.quadrature, self.runge_kutta = Quadrature(monitor), RungeKutta(monitor)
        self.cycle_jump = CycleJump(monitor, self._step)
        self.cycles: dict[Any, Cycles] = {}

    def advance_batch(self, phase: Phase, state: State, part: Part, limit: Limit) -> Segment:
        """As far as an integrator takes each sample."""
        if not _takes_batch(phase, part):
            return no_progress(phase, state)
        return self._integrator(phase, part).advance(phase, state, part, limit)

    def _integrator(self, phase: Phase, part: Part) -> Solver:
        is_ramp = is_row(part) and part.slopes
        return self.runge_kutta if phase.value_count > 1 or is_ramp else self.quadrature

    def advance(
        self, phase: Phase, state: State, part: Part, limit: Limit, *, is_repeated: bool = False
    ) -> Segment:
        """One life, all the way to an event or the limit. The part may be in one that repeats."""
        if isinstance(part, Block) and part.size == 1 and not part.is_row:
            part = part.cache.setdefault("group", Group([part.repeated(1.0)], part.repeats))
        if limit.passes <= 0 or limit.age_reached(state):
            return no_progress(phase, state)
        if self.every_cycle:
            return self._every_cycle(phase, state, part, limit)
        is_short = is_repeated and is_cheaper_stepped(phase, part, limit.passes)
        if is_short or (part.repeats == 1 and not is_row(part)):
            return self._step(phase, state, part, limit, is_repeated=is_repeated)
        if state.memory:
            return self._skip_and_step(self.cycle_jump, Segments(phase, state), part, limit)
        if not is_row(part):
            return self._skip_and_step(
                self._integrator(phase, part), Segments(phase, state), part, limit
            )
        segment = self._integrator(phase, part).advance(phase, state, part, limit)
        if _is_last(segment, limit, limit.passes):
            return segment
        # The rate is too rough to integrate.
        done = Segments(phase, state)
        done.add(segment)
        return self._skip_and_step(self.cycle_jump, done, part, limit)

    def _skip_and_step(self, solver: Solver, done: Segments, part: Part, limit: Limit) -> Segment:
        phase, left, stepped = done.phase, limit.passes - done.passes, 0.0
        while True:
            if solver is self.cycle_jump or _is_worth_integrating(part, left):
                segment = solver.advance(phase, done.state, part, limit.after(left))
                if self._add(done, segment, limit, left):
                    return done.joined()
                left -= segment.passes
                stepped = 0.0 if segment.passes > 4 * stepped else stepped
            first = (
                4 * shortest_jump(phase, part)
                if solver is self.cycle_jump
                else _FIRST_STEPPED_PASSES
            )
            stepped = max(2 * stepped, first)
            segment = self._step(phase, done.state, part, limit.after(min(left, stepped)))
            if self._add(done, segment, limit, left):
                break
            left -= segment.passes
        # Stepping cannot tell that the crack arrested before the limit's age.
        if done.event == NO_EVENT and left == math.inf and solver is not self.cycle_jump:
            rates = DirectSum(self.monitor, phase, part)(phase.values(done.state), 0.0)[0]
            done.event = NO_EVENT if any(rates[: phase.value_count]) else phase.arrest
        return done.joined()

    def _add(self, done: Segments, segment: Segment, limit: Limit, left: float) -> bool:
        """Whether that was the last segment. `left` is the passes that were left before it."""
        done.add(segment)
        if segment.passes >= left:
            done.passes = limit.passes
        state = segment.state
        self.monitor.check(done.phase.share_done(done.phase.values(state)[0], state.cycles))
        return _is_last(segment, limit, left)

    def _every_cycle(self, phase: Phase, state: State, part: Part, limit: Limit) -> Segment:
        if limit.passes < math.inf:
            return self._step(phase, state, part, limit)
        done, passes, has_looked = Segments(phase, state), 1024.0, False
        while True:
            segment = self._step(phase, done.state, part, limit.after(passes))
            if self._add(done, segment, limit, math.inf):
                return done.joined()
            passes = min(2 * passes, 2.0**40)
            pairs = zip(segment.increments, phase.values(segment.state), strict=False)
            if not has_looked and max(more / value for more, value in pairs) < _STALLED:
                has_looked = True
                rest = LoadParts(self.monitor, False).advance(phase, done.state, part, limit)
                if rest.event == phase.arrest:
                    done.add(rest)
                    return done.joined()

    def _cycles(self, switch_limits: Any) -> Cycles:
        if switch_limits not in self.cycles:
            self.cycles[switch_limits] = Cycles(self.monitor, switch_limits)
        return self.cycles[switch_limits]

    def _step(
        self, phase: Phase, state: State, part: Part, limit: Limit, *, is_repeated: bool = False
    ) -> Segment:
        """Applies each pass in turn. Its inner parts and its long rows get their own solvers."""
        is_repeated = is_repeated or part.repeats > _FEW_REPEATS
        if isinstance(part, Group):
            return self._step_group(phase, state, part, limit, is_repeated)
        if part.is_row:
            return self._cycles(EVERY_CYCLE).advance(phase, state, part, limit)
        switch_limits = WITH_MEMORY if state.memory else WITHOUT_MEMORY
        if is_repeated and not (state.memory or self.every_cycle):
            long_count = max(switch_limits.long_count, long_row_cycles(phase))
            switch_limits = switch_limits._replace(long_count=long_count)
        cycles = self._cycles(EVERY_CYCLE if self.every_cycle else switch_limits)
        segment = cycles.advance(phase, state, part, limit)
        if _is_last(segment, limit, limit.passes):
            return segment
        done = Segments(phase, state)
        while not self._add(done, segment, limit, limit.passes - done.passes):
            position = done.state.position
            row, start = Block(*part.row(position.index)), LoadPosition(done=position.done)
            segment = self._inner(phase, done.state, part, row, start, limit, False)
            if self._add(done, segment, limit, limit.passes - done.passes):
                break
            segment = cycles.advance(
                phase, done.state, part, limit.after(limit.passes - done.passes)
            )
        return done.joined()

    def _step_group(
        self, phase: Phase, state: State, group: Group, limit: Limit, is_repeated: bool
    ) -> Segment:
        done = Segments(phase, state)
        while True:
            position = done.state.position
            inner = group.parts[position.index]
            segment = self._inner(
                phase, done.state, group, inner, position.inner or START, limit, is_repeated
            )
            if self._add(done, segment, limit, limit.passes - done.passes):
                return done.joined()

    def _inner(
        self,
        phase: Phase,
        state: State,
        outer: Part,
        inner: Part,
        start: LoadPosition,
        limit: Limit,
        is_repeated: bool,
    ) -> Segment:
        """Applies the row or part of `outer` at which the state is, as a segment of `outer`."""
        left = passes_left(phase, inner, start)
        segment = self.advance(
            phase, state.at(start), inner, limit.after(left), is_repeated=is_repeated
        )
        passes, index, *_ = state.position
        finished, reached = 0, segment.state.position
        if segment.passes >= left:
            finished, index = divmod(
                index + 1, len(outer.parts) if isinstance(outer, Group) else outer.size
            )
            position = LoadPosition(passes + finished, index)
        elif isinstance(outer, Group):
            position = LoadPosition(passes, index, inner=reached)
        else:
            position = LoadPosition(passes, index, reached.done)
        return segment._replace(state=segment.state.at(position), passes=float(finished))


def _is_worth_integrating(part: Part, passes: float) -> bool:
    steps = rows_per_pass(part)
    return passes * steps >= _FEW_STEPS and (passes >= _FEW_PASSES or isinstance(part, Group))


def _is_last(segment: Segment, limit: Limit, passes: float) -> bool:
    return bool(
        segment.event != NO_EVENT or segment.passes >= passes or limit.age_reached(segment.state)
    )
