"""What one cycle does. Every method of the engine runs these same formulas.

A life has up to two stages. In initiation the "size" is 1 plus the damage sum, so that the
methods that grow a crack to a limit serve for it too.
"""

import math
import operator
from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from fcgl._base import limits
from fcgl._engine.scenario import Scenario, Setting, Stop
from fcgl._plugin.geometry import Geometry, tips_of
from fcgl._plugin.law import hold_hook, overrides
from fcgl._plugin.model import Number
from fcgl._plugin.tip import Cycle, CycleContext, Tip
from fcgl._units import STRESS

Condition = tuple[Number, Stop]


class Step(NamedTuple):
    """The growth of each size in one cycle, and the stops that it meets, most pressing first.

    `effective` holds the tips as the law got them, where an interaction may have shifted them.
    """

    rates: Sequence[Number]
    stops: list[Condition]
    tips: Sequence[Tip]
    effective: Sequence[Tip] = ()

    def stopped(self) -> Number:
        return reduce(np.logical_or, (condition for condition, _ in self.stops))

    def code(self) -> Number:
        code: Number = 0
        for condition, stop in reversed(self.stops):
            code = np.where(condition, int(stop), code)
        return code


def _unsound(rate: Number) -> Condition:
    return np.logical_not(np.greater_equal(rate, 0.0) & np.less(rate, math.inf)), Stop.BAD_RATE


class Fronts:
    """Makes the tips of a scenario's crack, and lays out the memory that they carry."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.geometry = geometry = scenario.geometry
        self.start = tuple(geometry.sizes(scenario.crack)) if geometry else (scenario.crack,)
        schedule = scenario.schedule
        common = schedule.dimension == STRESS, schedule.timed, schedule.extremes
        self.around = [
            CycleContext(setting.case, style.waveform, style.cyclic, *common)
            for style, setting in zip(schedule.kinds, scenario.settings, strict=True)
        ]
        first: dict[tuple[str, str], float] = {}
        for setting in scenario.settings:
            for model in filter(None, (setting.law, setting.interaction)):
                for name, value in model.memory(setting.case).items():
                    first.setdefault((model.kind, name), value)
        self.slots = list(first)
        self.first_memory = list(first.values()) * len(self.start)
        self.tally_names: list[str] = []

    def tips(self, style: int, sizes: Sequence[Number], cycle: Cycle) -> list[Tip]:
        around, geometry = self.around[style], self.geometry
        if geometry is None:
            return [Tip(sizes[0], cycle, around)]
        return tips_of(geometry, sizes, cycle, around)

    def recalling(self, tip: Tip, kind: str, front: int, memory: Sequence[Number]) -> Tip:
        if not self.slots:
            return tip
        own = zip(self.slots, memory[front * len(self.slots) :], strict=False)
        return tip._remembering({name: value for (owner, name), value in own if owner == kind})


class Stage:
    start: tuple[Number, ...]
    ceiling: Number
    ceiling_stop: Stop

    def __init__(self, fronts: Fronts) -> None:
        self.fronts = fronts
        self.scenario = fronts.scenario

    def step(
        self, style: int, sizes: Sequence[Number], cycle: Cycle, memory: Sequence[Any]
    ) -> Step:
        raise NotImplementedError

    def crack(self, size: Number) -> Number:
        """The real crack size for the stage's first size."""
        return size

    def kinks(self, style: int, cycle: Cycle) -> list[Number]:
        return []

    def _growths(self, step: Step) -> Sequence[Number]:
        return step.rates

    def tallies(self, style: int, step: Step) -> list[Number]:
        if not self.fronts.tally_names:
            return []
        law = self.scenario.settings[style].law
        found = list(map(law.tallies, step.effective or step.tips, self._growths(step)))
        return [
            reduce(operator.add, (front.get(name, 0.0) for front in found))
            for name in self.fronts.tally_names
        ]

    def remember(
        self, style: int, step: Step, memory: Sequence[Number], weight: Number
    ) -> list[Number]:
        fronts, setting = self.fronts, self.scenario.settings[style]
        after = list(memory)
        for front, (tip, rate) in enumerate(zip(step.tips, self._growths(step), strict=True)):
            for model in filter(None, (setting.law, setting.interaction)):
                in_hold = None if tip.cyclic else hold_hook(model)
                moves = in_hold or tip.cyclic or model is setting.interaction
                if not (moves and model.memory(setting.case)):
                    continue
                recalled = fronts.recalling(tip, model.kind, front, memory)
                recalled = recalled._lasting(weight) if in_hold else recalled
                for name, value in (in_hold or model.remember)(recalled, rate * weight).items():
                    slot = fronts.slots.index((model.kind, name))
                    after[front * len(fronts.slots) + slot] = value
        return after


class Growth(Stage):
    def __init__(self, fronts: Fronts) -> None:
        super().__init__(fronts)
        self.start = fronts.start
        geometry = fronts.geometry
        self.ceilings = [
            (self.scenario.until.crack, Stop.CRACK_LIMIT),
            (geometry.crack_range()[1] if geometry else math.inf, Stop.GEOMETRY_LIMIT),
            (limits.RUNAWAY_CRACK, Stop.RUNAWAY),
        ]
        self._bounded = geometry is not None and overrides(geometry, Geometry, "holds")
        if not any(isinstance(size, np.ndarray) for size, _ in self.ceilings):
            self.ceiling, self.ceiling_stop = min(self.ceilings)

    def step(
        self, style: int, sizes: Sequence[Number], cycle: Cycle, memory: Sequence[Any]
    ) -> Step:
        setting = self.scenario.settings[style]
        bare = self.fronts.tips(style, sizes, cycle)
        tips = [self.fronts.recalling(tip, "law", i, memory) for i, tip in enumerate(bare)]
        found = [self._rate(setting, tip, front, memory) for front, tip in enumerate(tips)]
        rates, effective = zip(*found, strict=True)
        stops = self.standing_stops(setting, sizes, cycle, tips)
        if self.scenario.until.rate is not None and tips[0].cyclic:
            stops += [(rate >= self.scenario.until.rate, Stop.RATE_LIMIT) for rate in rates]
        return Step(rates, stops + [_unsound(rate) for rate in rates], tips, effective)

    def _rate(
        self, setting: Setting, tip: Tip, front: int, memory: Sequence[Number]
    ) -> tuple[Number, Tip]:
        """The growth, and the tip that the law was last given."""
        if not tip.cyclic:
            return setting.law.sustained(tip), tip
        if setting.interaction is None:
            return setting.law.rate(tip), tip
        given = [tip]

        def law_rate(effective: Tip) -> Number:
            given.append(effective._remembering(tip.memory))
            return setting.law.rate(given[-1])

        recalled = self.fronts.recalling(tip, "interaction", front, memory)
        rate = setting.interaction.rate(recalled, law_rate)
        return rate, given[-1]

    def standing_stops(
        self, setting: Setting, sizes: Sequence[Number], cycle: Cycle, tips: Sequence[Tip]
    ) -> list[Condition]:
        """The stops that do not depend on the rate."""
        geometry = self.fronts.geometry
        stops: list[Condition] = []
        if geometry is not None and self._bounded:
            stops.append((np.logical_not(geometry.holds(*sizes)), Stop.GEOMETRY_LIMIT))
        for tip in tips:
            if geometry is not None and setting.toughness is not None:
                stops.append((tip.Kmax >= setting.toughness, Stop.FRACTURE))
            if (failed := setting.law.fails(tip)) is not None:
                stops.append((failed, Stop.FRACTURE))
        if geometry is not None and self.scenario.until.net_yield:
            stress = geometry.net_stress(*sizes) * cycle.high
            stops.append((stress >= setting.yield_strength, Stop.NET_YIELD))
        return stops

    def kinks(self, style: int, cycle: Cycle) -> list[Number]:
        tip = self.fronts.tips(style, self.start, cycle)[0]
        found = list(self.scenario.settings[style].law.kinks(tip))
        if geometry := self.fronts.geometry:
            found += [*geometry.kinks(), *(geometry.residual.corners if geometry.residual else ())]
        return found


class Initiation(Stage):
    start = (1.0,)
    ceiling = 2.0
    ceiling_stop = Stop.INITIATED

    def __init__(self, fronts: Fronts, growth: Growth, style: int, cycle: Cycle) -> None:
        """`style` and `cycle` are those of a row whose law has the stage."""
        super().__init__(fronts)
        self._growth = growth
        self._law = self.scenario.settings[style].law
        self._tip = fronts.tips(style, fronts.start, cycle)[0]
        if self.crack(2.0) > growth.ceiling:
            self.ceiling, self.ceiling_stop = self._size_at(growth.ceiling), growth.ceiling_stop

    def _size_at(self, crack: float) -> float:
        low, high = 1.0, 2.0
        while (middle := (low + high) / 2) not in (low, high):
            low, high = (middle, high) if self.crack(middle) < crack else (low, middle)
        return high

    def crack(self, size: Number) -> Number:
        return self._law.initiated_crack(self._tip, np.minimum(size - 1, 1.0))

    def _growths(self, step: Step) -> Sequence[Number]:
        return [0.0] * len(step.tips)

    def step(
        self, style: int, sizes: Sequence[Number], cycle: Cycle, memory: Sequence[Any]
    ) -> Step:
        setting = self.scenario.settings[style]
        bare = self.fronts.tips(style, self.fronts.start, cycle)
        tips = [self.fronts.recalling(tip, "law", i, memory) for i, tip in enumerate(bare)]
        for tip in tips:
            tip.initiated = False
        rate: Number = 0.0
        if tips[0].cyclic:
            cycles = setting.law.initiation(tips[0])
            rate = 1e9 if cycles is None else np.minimum(np.divide(1.0, cycles), 1e9)
        stops = [_unsound(rate)]
        if self.fronts.geometry is not None:
            now = [self.crack(sizes[0]), *self.fronts.start[1:]]
            deepened = self.fronts.tips(style, now, cycle)
            deepened = [
                tip._remembering(old.memory) for tip, old in zip(deepened, tips, strict=True)
            ]
            stops = self._growth.standing_stops(setting, now, cycle, deepened) + stops
        return Step([rate], stops, tips)
