"""Where a run has got to."""

import copy
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from fcgl._base.monitor import Monitor
from fcgl._engine.scenario import Stop, Stopped
from fcgl._engine.stages import Growth, Stage

# Cycles, time and the stage's sizes, along a stretch of the run. Worked out on demand.
Trail = Callable[[], tuple[Any, Any, Any]]

_FINEST_TRAIL = 0.004


class State:
    """`gain` sums the growth of each size and then each tally, free of rounding against them."""

    def __init__(self, stage: Stage, growth: Growth, monitor: Monitor) -> None:
        self.stage = stage
        self.growth = growth
        self.monitor = monitor
        self.until = stage.scenario.until
        self.sizes = list(stage.start)
        self.memory = list(stage.fronts.first_memory)
        self.totals = [0.0] * len(stage.fronts.tally_names)
        self.gain = [0.0] * (len(self.sizes) + len(self.totals))
        self.cycles = self.time = self.initiation_cycles = 0.0
        self.method = "step"
        self.cycles_error = self.time_error = 0.0
        self.warnings: dict[str, None] = {}
        self.trail: list[tuple[Stage, Trail]] = []
        self._marked = (-math.inf, -math.inf)
        self.mark()

    def snapshot(self) -> tuple[dict[str, Any], int]:
        """The lists are replaced, never changed in place, except for the trail."""
        return copy.copy(vars(self)), len(self.trail)

    def restore(self, snapshot: tuple[dict[str, Any], int]) -> None:
        vars(self).update(snapshot[0])
        del self.trail[snapshot[1] :]

    def advance(self, gain: Sequence[float], cycles: float, time: float) -> None:
        count = len(self.sizes)
        self.sizes = [size + more for size, more in zip(self.sizes, gain, strict=False)]
        self.totals = [total + more for total, more in zip(self.totals, gain[count:], strict=True)]
        self.gain = [total + more for total, more in zip(self.gain, gain, strict=True)]
        self.cycles += cycles
        self.time += time

    def approximated(self, method: str, error: float, extent: tuple[float, float]) -> None:
        """Notes an error of so many units, each of `extent` cycles and seconds."""
        self.method = "jump" if "jump" in (method, self.method) else method
        self.cycles_error += error * extent[0]
        self.time_error += error * extent[1]

    def allowance(self, extent: tuple[float, float]) -> tuple[float, Stop]:
        """How many units of `extent` cycles and seconds fit before a limit, and which limit."""
        by_cycles = (self.until.cycles - self.cycles) / extent[0] if extent[0] else math.inf
        by_time = (self.until.time - self.time) / extent[1] if extent[1] > 0 else math.inf
        if by_time < by_cycles:
            return max(by_time, 0.0), Stop.TIME_LIMIT
        return max(by_cycles, 0.0), Stop.CYCLE_LIMIT

    def reach(self, stop: Stop, style: int = 0) -> None:
        """Ends the run, unless the stop is only the end of initiation."""
        if stop == self.stage.ceiling_stop and self.sizes[0] >= self.stage.ceiling * (1 - 1e-12):
            self.sizes = [self.stage.ceiling, *self.sizes[1:]]
        self.mark(always=True)
        if stop != Stop.INITIATED:
            raise Stopped(stop, style)
        self.initiation_cycles = self.cycles
        self.sizes = [self.stage.crack(self.sizes[0]), *self.growth.start[1:]]
        self.gain = [0.0] * (len(self.sizes) + len(self.totals))
        self.stage = self.growth

    def mark(self, always: bool = False) -> None:
        """Adds this point to the curve if it is far enough from the last, and reports progress."""
        size = self.sizes[0]
        moved = size > self._marked[0] * (1 + _FINEST_TRAIL) or self.cycles > self._marked[1] * 1.05
        if always or moved:
            point = self.cycles, self.time, self.sizes
            self.trail.append((self.stage, lambda: point))
            self._marked = size, self.cycles
        self.monitor.check(self._progress())

    def follow(self, extent: tuple[float, float], path: Callable[[], tuple[Any, Any]]) -> None:
        """Adds a stretch that starts here; `path` gives its units and sizes."""
        cycles, time = self.cycles, self.time

        def trail() -> tuple[Any, Any, Any]:
            units, sizes = path()
            return (
                cycles + np.multiply(units, extent[0]),
                time + np.multiply(units, extent[1]),
                sizes,
            )

        self.trail.append((self.stage, trail))

    def _progress(self) -> float:
        start = self.growth.start[0]
        if self.stage is not self.growth or not 0 < start < self.growth.ceiling:
            return 0.0
        # The share of a Paris life with m = 3.
        grown = (1 - (start / self.sizes[0]) ** 0.5) / (1 - (start / self.growth.ceiling) ** 0.5)
        return float(min(max(grown, self.cycles / self.until.cycles), 0.999))
