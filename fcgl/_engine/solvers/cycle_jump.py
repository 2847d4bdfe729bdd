"""Long lives with memory: step a little, then jump ahead along the measured trend.

After each jump the memory settles for one pass, and the trend is measured over the next. The jump
stands only if the trend has barely changed, so every breakpoint is stepped through.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from fcgl._base.elementwise import divide
from fcgl._base.monitor import Monitor
from fcgl._engine.phases.base import Phase
from fcgl._engine.solvers.base import Segments
from fcgl._engine.solvers.costs import passes_for_a_jump
from fcgl._engine.state import NO_EVENT, Limit, Segment, State
from fcgl._loading.schedule import Part, is_row, rows_per_pass

_SHORTEST = 6
_FARTHEST_GROWTH = 0.03
_FOR_EVER = 1e24
_AT_REST = 1e-7

Advance = Callable[[Phase, State, Part, Limit], Segment]


class _Trend(NamedTuple):
    """The change in a pass of the values and tallies, and of the memory, whose `drift` shrinks by
    the factor `decay` from pass to pass."""

    increments: Sequence[float]
    drift: Sequence[float]
    decay: Sequence[float]


def shortest_jump(phase: Phase, part: Part) -> float:
    """The passes that it takes longer to step than to jump."""
    steps = 1.0 if is_row(part) else rows_per_pass(part)
    steps = max(steps, phase.schedule.pass_length(part)[0])
    return max(_SHORTEST, passes_for_a_jump(phase, steps))


class CycleJump:
    """It takes one life. `step` applies whole passes of a part without jumping over any."""

    def __init__(self, monitor: Monitor, step: Advance) -> None:
        self.monitor = monitor
        self.step = step

    def advance(self, phase: Phase, state: State, part: Part, limit: Limit) -> Segment:
        return _Jumps(self, phase, state, part, limit).run()


class _Jumps:
    def __init__(
        self, solver: CycleJump, phase: Phase, state: State, part: Part, limit: Limit
    ) -> None:
        self.solver, self.phase, self.part, self.limit = solver, phase, part, limit
        self.is_row = is_row(part)
        cycles, time = (float(phase.own(each)) for each in phase.schedule.pass_length(part))
        self.pass_length = cycles, time
        self.shortest = shortest_jump(phase, part)
        # Where a pass is dear to step, longer jumps are worth their larger error.
        self.rtol = min(max(2e-4 * math.sqrt(cycles), 0.003), 0.02)
        self.done = Segments(phase, state)
        self.left = limit.passes
        self.largest_unseen = 0.0

    def run(self) -> Segment:
        done = self.done
        if self.left > self.shortest + 4 and (self.is_row or done.state.position.starts_a_pass):
            passes, trend = self._measure(done.state)
            for each in passes:
                done.add(each)
            self.left -= done.passes
            if trend is not None and self._follow(trend):
                done.event = self.phase.arrest
        return done.joined()

    def _measure(self, state: State) -> tuple[list[Segment], _Trend | None]:
        """Steps two passes. There is no trend if an event or the limit ends them."""
        memories, passes = [list(state.memory.values())], list[Segment]()
        for _ in range(2):
            passes.append(self.solver.step(self.phase, state, self.part, self.limit.after(1.0)))
            state = passes[-1].state
            if passes[-1].event != NO_EVENT or self.limit.age_reached(state):
                return passes, None
            memories.append(list(state.memory.values()))
        # A memory that stays infinite has no drift.
        drift = [0.0 if c == b else c - b for _, b, c in zip(*memories, strict=True)]
        decay = [_ratio(c - b, b - a) for a, b, c in zip(*memories, strict=True)]
        return passes, _Trend(passes[-1].increments, drift, decay)

    def _follow(self, trend: _Trend) -> bool:
        """Jumps for as long as that pays. True if the crack has arrested."""
        phase, done, count = self.phase, self.done, self.phase.value_count
        relative_rate = self._relative_rate(trend)
        length = (
            max(self.rtol / (2 * relative_rate), self.shortest)
            if relative_rate
            else self.shortest + 10
        )
        was_rejected = False
        while True:
            resting = not any(trend.increments[:count])
            frozen = resting and not any(trend.drift)
            if self.left == math.inf and (frozen or (resting and done.passes > _FOR_EVER)):
                return True
            # A rising load can restart growth, so shorten a rejected jump.
            length = min(math.inf if frozen and not was_rejected else length, self._room(trend))
            if not length >= self.shortest:
                return False
            length = float(math.floor(length))
            segment, after, change = self._try(trend, length)
            if segment is None or after is None or change > 2 * self.rtol:
                was_rejected = True
                length *= max(0.2, 0.8 * self.rtol / change)
                continue
            done.add(segment)
            self.left -= segment.passes
            size = phase.values(done.state)[0]
            self.solver.monitor.check(phase.share_done(size, done.state.cycles))
            if self.left == math.inf and self._is_coming_to_rest(trend, after, length):
                return True
            trend = after
            length *= min(4.0, self.rtol / max(change, 1e-300))

    def _relative_rate(self, trend: _Trend) -> float:
        values = self.phase.values(self.done.state)
        return float(
            max(more / value for more, value in zip(trend.increments, values, strict=False))
        )

    def _room(self, trend: _Trend) -> float:
        state = self.done.state
        by_growth = divide(_FARTHEST_GROWTH, self._relative_rate(trend))
        by_size = divide(
            0.9 * (self.phase.max_size - self.phase.values(state)[0]), trend.increments[0]
        )
        passes = min(self.left, self.limit.passes_to_age(state, self.pass_length))
        return float(min(by_growth, by_size, passes * (1 - 1e-13) - 3))

    def _try(self, trend: _Trend, length: float) -> tuple[Segment | None, _Trend | None, float]:
        """Jumps and measures. Gives both as a segment, the new trend and how much it differs."""
        phase, state = self.phase, self.done.state
        start = list(state.memory.values())
        forecasts = [
            _forecast(*pair, length) for pair in zip(trend.drift, trend.decay, strict=True)
        ]
        position = state.position
        if self.is_row:
            position = position._replace(done=position.done + length)
        else:
            position = position._replace(passes=position.passes + length)
        jumped = [length * each for each in trend.increments]
        elapsed = length * self.pass_length[0], length * self.pass_length[1]
        memory = [value + each.change for value, each in zip(start, forecasts, strict=True)]
        passes, after = self._measure(phase.advanced(state, jumped, elapsed, position, memory))
        if after is None:
            return None, None, math.inf
        end = passes[-1].state
        # The trapezoid rule, between the middles of the two measured passes.
        weight = length * (length + 1) / (2 * length + 4)
        memory, decay = list(end.memory.values()), []
        for at, (forecast, old, new) in enumerate(
            zip(forecasts, trend.drift, after.drift, strict=True)
        ):
            allowed = 0.05 * max(abs(start[at]), abs(memory[at]))
            if abs(new - old) < 0.1 * abs(old):
                # A memory that was reset on landing, such as a counter, was not to be extrapolated.
                if not abs(memory[at] - (start[at] + forecast.change + 2 * new)) <= allowed:
                    return None, None, math.inf
                bend = (new - old) * (weight - 1 / (length + 2))
                memory[at] = start[at] + old * length + bend + 2 * new
            elif abs(new - forecast.drift) * forecast.span > allowed:
                return None, None, math.inf
            # The first pass after a jump also mends the jump's own error, so its decay is not true.
            ratio = _ratio(new, old)
            decay.append(ratio ** (1 / (length + 2)) if ratio >= 0 else 1.0)
        pairs = list(zip(trend.increments, after.increments, strict=True))
        change = max(abs(new - old) / (max(abs(new), abs(old)) or 1.0) for old, new in pairs)
        correction = [(new - old) * weight for old, new in pairs]
        end = phase.advanced(end, correction, (0.0, 0.0), end.position, memory)
        parts = zip(jumped, correction, *(each.increments for each in passes), strict=True)
        error = self._error(length, change) if change <= 2 * self.rtol else 0.0
        own = [error * each for each in self.pass_length]
        cycles, time = map(sum, zip(own, *(each.error_estimate for each in passes), strict=True))
        segment = Segment(end, NO_EVENT, length + 2, list(map(sum, parts)), "jump", (cycles, time))
        return segment, after._replace(decay=decay), change if change >= 0 else math.inf

    def _error(self, length: float, change: float) -> float:
        """In passes: that of a smooth trend, plus that of one step in it that went unseen."""
        unseen = max(length * change / 2 - self.largest_unseen, 0.0)
        self.largest_unseen += unseen
        return length * change**2 + unseen

    def _is_coming_to_rest(self, before: _Trend, after: _Trend, length: float) -> bool:
        """Whether the growth is dying away, with next to nothing left of it."""
        state = self.done.state
        values = self.phase.values(state)
        for value, then, now in zip(values, before.increments, after.increments, strict=False):
            drop = then - now
            if now and not (
                drop > 0.1 * self.rtol * now and now * now * length / drop < _AT_REST * value
            ):
                return False
        drifts = zip(after.drift, state.memory.values(), strict=True)
        is_still = all(abs(drift) * length <= _AT_REST * abs(value) for drift, value in drifts)
        return is_still and any(after.increments[: len(values)])


class _Forecast(NamedTuple):
    """A memory's `change` over a jump, its `drift` after it, and the passes over which it moves."""

    change: float
    drift: float
    span: float


def _forecast(drift: float, decay: float, length: float) -> _Forecast:
    if not 0 <= decay < 1 - 1e-4 / length:
        return _Forecast(drift * length, drift, length)
    left = decay**length
    return _Forecast(
        drift * decay * (1 - left) / (1 - decay), drift * left, min(length, 1 / (1 - decay))
    )


def _ratio(new: float, old: float) -> float:
    ratio = divide(new, old)
    return float(ratio) if ratio == ratio else 1.0
