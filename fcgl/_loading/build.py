"""Applies scale, frequency and environment down a load's tree, and lays it out as rows."""

import copy
import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeGuard

import numpy as np

from fcgl._base import limits
from fcgl._base.diagnostics import ModelError
from fcgl._base.elementwise import any_of
from fcgl._base.monitor import check_deadline
from fcgl._loading.file_units import file_scale, stated_scale
from fcgl._loading.idle_settings import Settings
from fcgl._loading.rainflow import Ending
from fcgl._loading.schedule import Block, Group, Part, RowKind, Schedule, joined
from fcgl._loading.signals import count_signal, starts_on_a_peak
from fcgl._loading.simplify import simplify
from fcgl._loading.transition_cycles import with_transition_cycles
from fcgl._loading.turning_points import Step, of_rows
from fcgl._plugin.cautions import Caution, input_cautions
from fcgl._plugin.load import Cycles, Hold, Load, Pattern, Ramp, Repeat, Signal
from fcgl._plugin.model import Measure
from fcgl._plugin.patterns import pattern_of
from fcgl._plugin.tip import Cycle
from fcgl._units import PURE, Dimension, parse_unit


class LoadError(Exception):
    """A `ModelError`, with the load that it belongs to."""

    def __init__(self, load: Load, fault: ModelError) -> None:
        super().__init__(fault.message)
        self.load = load
        self.fault = fault


class _Inherited(NamedTuple):
    """What passes down to a step. `scale` is the nearest one that was given, as it was written."""

    factor: Any
    dimension: Dimension
    scale: Measure | None
    frequency: Any
    environment: Any
    depth: int


def build_schedule(
    load: Load, environment: Any, level_dimension: Callable[[Load], Dimension]
) -> Schedule:
    builder = _Builder(level_dimension)
    root = builder.load(load, _Inherited(1.0, PURE, None, math.nan, environment, 0))
    swings = None
    if builder.has_table or not (isinstance(root, Block) and root.repeats == 1):
        try:
            root = simplify(Group([root]))
            if builder.leaves > 1 or builder.needs_pairing:
                root, swings = with_transition_cycles(
                    root, builder.kinds, builder.kind, builder.steps, builder.timed_holds
                )
                root = simplify(root)
            elif builder.lacks_largest_cycle:
                builder.warnings.append(
                    Caution(
                        "the spectrum's rows are taken as counted, but none spans the swing from "
                        "its lowest valley to its highest peak. If that swing comes often in "
                        "service, the life may be many times too long; add a row for it",
                        "load",
                        code="missing-largest-cycle",
                    )
                )
        except ModelError as fault:
            raise LoadError(load, fault) from None
    dimension = builder.dimension or PURE
    warnings = [*builder.warnings, *builder.settings.warnings()]
    found = warnings, builder.has_fractions, swings, builder.has_fixed_levels
    return Schedule(root, builder.kinds, builder.steps, dimension, *found)


def _is_endless(part: Part) -> bool:
    """Only its last step can be, once a group is built."""
    while isinstance(part, Group):
        part = part.parts[-1]
    return bool(np.any(part.rows.count == math.inf))


def _with_frequency(load: Load, frequency: Any) -> Load:
    """The load with the frequency that it inherits, which is `math.nan` itself if there is none."""
    if load.frequency is not None or frequency is math.nan:
        return load
    other = copy.copy(load)
    vars(other)["frequency"] = frequency
    return other


class _Builder:
    def __init__(self, level_dimension: Callable[[Load], Dimension]) -> None:
        self.level_dimension = level_dimension
        self.kinds: list[RowKind] = []
        self.dimension: Dimension | None = None
        self.warnings: list[str] = []
        self.steps: list[Step] = []
        self.settings = Settings()
        self.timed_holds: list[int] = []
        self.leaves = self.rows = self.points = 0
        self.needs_pairing = self.has_table = self.lacks_largest_cycle = self.has_fractions = False
        self.has_fixed_levels = False

    def kind(self, kind: RowKind) -> int:
        if kind not in self.kinds:
            self.kinds.append(kind)
        return self.kinds.index(kind)

    def step(self, step: Step) -> int:
        """Adds its turning points, and gives the index of the first."""
        self.steps.append(step)
        self.points += step.size
        return self.points - step.size

    def load(self, load: Load, outer: _Inherited) -> Part:
        check_deadline()
        factor, dimension = outer.factor, outer.dimension.times(self.level_dimension(load))
        if load.scale is not None:
            factor = factor * load.scale.si
            dimension = dimension.times(parse_unit(load.scale.unit).dimension)
        frequency = outer.frequency if load.frequency is None else load.frequency
        environment = load.environment or outer.environment
        scale = load.scale if load.scale and load.scale.unit else outer.scale
        self.settings.enter(load)
        try:
            pattern = pattern_of(load)
            factor, dimension, doubts = stated_scale(load, pattern, factor, dimension, scale)
            self.warnings += doubts
            if isinstance(pattern, Hold) and load.frequency is not None:
                self.timed_holds.append(self.points)
            part = self.pattern(
                pattern,
                _Inherited(factor, dimension, scale, frequency, environment, outer.depth),
            )
            self.warnings += input_cautions(_with_frequency(load, frequency))
        except ModelError as fault:
            raise LoadError(load, fault) from None
        self.settings.leave()
        return part

    def pattern(self, pattern: Pattern, inherited: _Inherited) -> Part:
        if isinstance(pattern, Repeat):
            return self.repeat(pattern, inherited)
        if isinstance(pattern, Ramp):
            return self.ramp(pattern, inherited)
        if isinstance(pattern, Cycles | Signal) and pattern.unit:
            factor, dimension = file_scale(pattern.unit, *inherited[:3])
            inherited = inherited._replace(factor=factor, dimension=dimension)
        if self.dimension not in (None, inherited.dimension):
            assert self.dimension is not None
            raise ModelError(
                f"this step is {inherited.dimension.name}, but an earlier one is "
                f"{self.dimension.name}",
                hint="give every step's levels the same kind of unit",
            )
        self.dimension = inherited.dimension
        self.settings.step_has("environment", inherited.environment)
        if not isinstance(pattern, Hold):
            has_times = isinstance(pattern, Signal) and pattern.times is not None
            self.settings.step_has("frequency", math.nan if has_times else inherited.frequency)
        if isinstance(pattern, Hold):
            block = self.hold(pattern.level * inherited.factor, pattern.duration, inherited)
        elif isinstance(pattern, Cycles):
            block = self.cycles(pattern, inherited)
        else:
            block = self.signal(pattern, inherited)
        self.leaves += 1
        self.rows += block.size
        if self.leaves > limits.SEQUENCE_STEPS or self.rows > limits.LOAD_ROWS:
            raise ModelError(
                f"the load has more than {limits.SEQUENCE_STEPS:,} steps or "
                f"{limits.LOAD_ROWS:,} rows of cycles",
                hint="use `repeat` instead of listing a step many times",
            )
        return block

    def repeat(self, pattern: Repeat, inherited: _Inherited) -> Part:
        if inherited.depth >= limits.SEQUENCE_DEPTH:
            raise ModelError(f"sequences can nest at most {limits.SEQUENCE_DEPTH} deep")
        inner = inherited._replace(depth=inherited.depth + 1)
        parts = [
            self.load(step, inner) if isinstance(step, Load) else self.pattern(step, inner)
            for step in pattern.steps
        ]
        if not parts:
            raise ModelError("this load has no steps", hint="list at least one")
        endless = [_is_endless(part) for part in parts]
        if any(endless[:-1]) or (endless[-1] and (pattern.times or 1) > 1):
            raise ModelError(
                f"step {endless.index(True) + 1} never ends, so what follows it is never applied",
                hint="give that step a number of `cycles`",
            )
        default = math.inf if inherited.depth == 0 and not endless[-1] else 1.0
        return Group(parts, default if pattern.times is None else float(pattern.times))

    def hold(
        self, level: float, duration: float, inherited: _Inherited, point: int | None = None
    ) -> Block:
        if point is None:
            point = self.step(Step(inherited.environment, "hold", 1, lambda: (level, 0.0)))
        # The frequency is for the transition cycle that peaks at this hold, if there is one.
        self_timed = math.isnan(inherited.frequency) and bool(duration)
        frequency = 1 / duration if self_timed else inherited.frequency
        kind = self.kind(RowKind(inherited.environment, "hold", False, False, False, self_timed))
        return Block(
            Cycle(level, level, level, 1.0, frequency, duration, 0.0), kind, ends=(point, point)
        )

    def cycles(self, pattern: Cycles, inherited: _Inherited) -> Block:
        high, low = pattern.max * inherited.factor, pattern.min * inherited.factor
        if any_of(inherited.factor < 0):
            high, low = np.maximum(high, low), np.minimum(high, low)
        count = math.inf if pattern.count is None else pattern.count
        duration = 1 / inherited.frequency + pattern.dwell
        rows = Cycle(high, low, low, count, inherited.frequency, duration, pattern.dwell)
        kind = RowKind(inherited.environment, pattern.waveform, True, True)
        size = len(count) if isinstance(count, np.ndarray) else 1
        points, is_histogram = partial(of_rows, rows, size), size > 1 and any_of(count > 1)
        stay = math.nan if isinstance(count, np.ndarray) else count * duration
        first = self.step(Step(*kind[:2], 2 * size, points, is_histogram=is_histogram, stay=stay))
        if isinstance(count, np.ndarray):
            valleys = np.arange(first, self.points, 2, dtype=np.int32)
            return self.counted_table(Block(rows, 0, size, ends=(valleys, valleys + 1)), kind)
        kind = kind._replace(cyclic=any_of(high > low))
        return Block(rows, self.kind(kind), ends=(first, first + 1))

    def counted_table(self, block: Block, kind: RowKind) -> Block:
        high, low, _, count, *_ = block.rows
        has_fractions = bool(np.any(count < 0.5))
        self.has_fractions |= has_fractions
        # Shares of cycles at one R are a distribution of ranges, whose levels are only nominal.
        is_nominal = has_fractions and np.allclose(low * high[0], high * low[0], atol=0)
        is_lacking = np.max(high) - np.min(low) > 1.1 * np.max(high - low)
        self.lacks_largest_cycle = is_lacking and not is_nominal
        table = self.table(block, kind)
        if np.any(count < 1):
            # A transition cycle that peaked in a fraction of a cycle would count only in part.
            closed = self.kind(kind._replace(closed=True))
            table.kind = np.where((count < 1) & (high > low), closed, table.kind)
        return table

    def table(self, block: Block, kind: RowKind) -> Block:
        """Rows with no range count as cycles and take their time, but are no fatigue cycles."""
        self.has_table = True
        flat = block.column(block.rows.high == block.rows.low)
        kinds: Any = self.kind(kind._replace(cyclic=not flat.all()))
        if flat.any() and not flat.all():
            kinds = np.where(flat, self.kind(kind._replace(cyclic=False)), kinds)
        return block.replaced(kinds)

    def signal(self, pattern: Signal, inherited: _Inherited) -> Block:
        nested = inherited.depth > 0
        self.has_fixed_levels |= any(each is not None for each in (pattern.gate, *pattern.clip))
        repeats = float(pattern.repeat or (1.0 if nested else math.inf))
        ending: Ending = "open" if nested else "loop" if repeats > 1 else "halves"
        if nested and pattern.counting == "rise" and starts_on_a_peak(pattern, inherited.factor):
            # Rises are not paired across steps, so the rise to that peak is from the record's end.
            ending = "loop"
        counted = count_signal(pattern, *inherited[:2], inherited.frequency, ending)
        size = len(counted.rows.high)
        if not size:
            self.warnings.append(
                Caution("the load history holds no cycle", "load", code="empty-history")
            )
            return self.hold(counted.end, counted.span, inherited).repeated(repeats)
        kind = RowKind(inherited.environment, "sine", True, True, closed=nested)
        first = self.step(Step(*kind[:2], counted.size, counted.points, counted.left_out))
        valley, peak = (each + first if first else each for each in counted.ends)
        block = self.table(Block(counted.rows, 0, size, repeats, ends=(valley, peak)), kind)
        if counted.residue is None:
            return block
        self.needs_pairing = True
        kinds = block.column(block.kind).copy()
        kinds[counted.residue] = self.kind(kind._replace(closed=False))
        cycles = counted.left_out.cycles
        at = cycles.points[cycles.peak[counted.residue]]
        if (is_edge := (at == cycles.points[0]) | (at == cycles.points[-1])).any():
            edge = kind._replace(
                closed=False, edge="stated" if pattern.times is None else "sampled"
            )
            kinds[counted.residue[is_edge]] = self.kind(edge)
        last_level = self.hold(counted.end, 0.0, inherited, self.points - 1)
        return joined([block.replaced(kinds), last_level]).repeated(repeats)

    def ramp(self, pattern: Ramp, inherited: _Inherited) -> Part:
        self.needs_pairing = True
        inner = inherited._replace(depth=inherited.depth + 1)
        steps, points = len(self.steps), self.points
        start, end = (self.load(load, inner) for load in (pattern.start, pattern.end))
        if not (_is_constant(start, self.kinds) and _is_constant(end, self.kinds)):
            raise ModelError("a ramp runs between two constant loads", "start", "end")
        first, last = self.kinds[start.kind], self.kinds[end.kind]
        same_time = np.array_equal(start.rows[4:], end.rows[4:], equal_nan=True)
        if first[:2] != last[:2] or not same_time:
            raise ModelError(
                "the two ends of a ramp differ in frequency, waveform, dwell or environment",
                "start",
                "end",
                hint="only max and min move along a ramp; give both ends the same of the rest",
            )
        cycles = float(pattern.cycles)
        rise = end.rows.high - start.rows.high, end.rows.low - start.rows.low
        slopes = rise[0] / (cycles - 1), rise[1] / (cycles - 1)
        kind = self.kind(first._replace(cyclic=first.cyclic or last.cyclic))
        # The ramp takes the place of the two steps that were made for its ends.
        del self.steps[steps:]
        self.points = points
        both = start.rows._replace(
            count=np.array([cycles - 1, 1.0]),
            high=np.hstack([start.rows.high, end.rows.high]),
            low=np.hstack([start.rows.low, end.rows.low]),
        )
        stay = cycles * start.rows.duration / 2
        self.step(Step(first.environment, first.waveform, 4, partial(of_rows, both, 2), stay=stay))
        rows, ends = start.rows._replace(count=cycles), (points, points + 1)
        ramp = Block(rows, kind, slopes=slopes if any(slopes) else None, ends=ends)
        return Group([ramp])


def _is_constant(part: Part, kinds: list[RowKind]) -> TypeGuard[Block]:
    if not isinstance(part, Block) or isinstance(part.kind, np.ndarray):
        return False
    return part.size == 1 and bool(kinds[part.kind].counted)
