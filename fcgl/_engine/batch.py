"""The lives of many samples at once, where a plan holds an array in place of some numbers.

It serves a constant load, one crack size and no memory. A sample that it cannot settle is marked
`UNSETTLED`, and left to the engine proper.
"""

import math
from typing import Any

import numpy as np

from fcgl._base.monitor import Monitor
from fcgl._engine import chebyshev
from fcgl._engine.preflight import Plan
from fcgl._engine.scenario import Stop
from fcgl._engine.stages import Step

UNSETTLED = 0
_NODES, _RULE = chebyshev.nodes_and_rule(8)
# On the last terms of the series; a smooth integral is then good to 1e-9 or better.
_TOLERANCE = 1e-6
_WIDEST = 2.5
_MOST_PANELS = 300
_BISECTIONS = 34


def can_batch(plan: Plan) -> bool:
    scenario, schedule = plan.scenario, plan.scenario.schedule
    simple = len(plan.fronts.start) == 1 and not plan.fronts.slots and not scenario.every_cycle
    if not (simple and schedule.constant and schedule.kinds[schedule.all_rows.kind].cyclic):
        return False
    return not (plan.initiating and scenario.geometry)


class Batch:
    """Integrates over x = ln(a/a₀), with a panel of its own width for each sample."""

    def __init__(self, plan: Plan, size: int, monitor: Monitor) -> None:
        self.plan = plan
        self.monitor = monitor
        run = plan.scenario.schedule.all_rows
        self.style, self.rows = int(run.kind), run.rows
        self.cycle = run.rows._replace(count=1.0)
        start = plan.fronts.start[0]
        waited: Any = 0.0
        if plan.initiating:
            law = plan.scenario.settings[self.style].law
            tip = plan.fronts.tips(self.style, [start], self.cycle)[0]
            tip.initiated = False
            start, waited = law.initiated_crack(tip, 1.0), law.initiation(tip)
        self.start, self.waited = start, waited
        ceiling: Any = math.inf
        self.stop = np.full(size, UNSETTLED, dtype=np.uint8)
        for limit, stop in plan.growth.ceilings:
            self.stop[np.broadcast_to(limit < ceiling, size)] = stop
            ceiling = np.minimum(ceiling, limit)
        self.end = np.broadcast_to(np.log(ceiling / start), size).copy()
        self.stop[~((self.end > 0) & np.isfinite(waited))] = UNSETTLED

    def _step(self, x: np.ndarray) -> tuple[np.ndarray, Step, np.ndarray]:
        self.monitor.check()
        sizes = self.start * np.exp(x)
        step = self.plan.growth.step(self.style, [sizes], self.cycle, ())
        blocked = step.stopped() | np.less(step.rates[0], 1e-200)
        return sizes, step, np.broadcast_to(blocked, x.shape)

    def _find_stops(self) -> None:
        """Moves each sample's end to its first stop."""
        shares = np.linspace(0.0, 1.0, 17)
        blocked = self._step(self.end * shares[:, None])[2]
        hit, first = blocked.any(axis=0) & (self.stop != UNSETTLED), blocked.argmax(axis=0)
        free, past = self.end * shares[np.maximum(first - 1, 0)], self.end * shares[first]
        for _ in range(_BISECTIONS):
            middle = (free + past) / 2
            stopped = self._step(middle)[2]
            free, past = np.where(stopped, free, middle), np.where(stopped, middle, past)
        code = np.broadcast_to(self._step(past)[1].code(), past.shape)
        # A crack that only comes to rest later takes a time that may have no bound.
        code = np.where(code == 0, np.where(first == 0, Stop.ARREST, UNSETTLED), code)
        self.stop[hit] = np.where(code == Stop.BAD_RATE, UNSETTLED, code)[hit]
        self.end[hit] = free[hit]

    def _integral(self) -> np.ndarray:
        kinks = [np.log(k / self.start) for k in self.plan.growth.kinks(self.style, self.cycle)]
        x, total, width = np.zeros((3, len(self.end)))
        width += _WIDEST
        stops_are_found = False
        for _ in range(_MOST_PANELS):
            active = (self.stop != UNSETTLED) & (x < self.end - 1e-12)
            # A panel for all costs as much as a whole run for one in a thousand.
            if np.count_nonzero(active) * 1000 <= len(x):
                break
            width = np.minimum(width, self.end - x)
            for kink in kinks:
                width = np.where(kink > x + 1e-9, np.minimum(width, kink - x), width)
            sizes, step, blocked = self._step(x + width * _NODES[:, None])
            hit = blocked.any(axis=0) & active
            if hit.any() and not stops_are_found:
                self._find_stops()
                stops_are_found = True
                continue
            self.stop[hit] = UNSETTLED
            piece, *tail = np.einsum("nk,ns->ks", _RULE, sizes / step.rates[0]) * width
            good = active & (np.abs(tail[0]) + np.abs(tail[1]) <= _TOLERANCE * (total + piece))
            total, x = np.where(good, total + piece, total), np.where(good, x + width, x)
            width = np.where(good, np.minimum(2 * width, _WIDEST), width / 3)
        self.stop[x < self.end - 1e-12] = UNSETTLED
        return np.asarray(total)

    def run(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each sample's stop, cycles and time."""
        until, duration = self.plan.scenario.until, self.rows.duration
        cycles = self._integral() + self.waited
        cycles[self.stop == Stop.ARREST] = math.inf
        settled = self.stop != UNSETTLED
        rests = np.isinf(cycles) & np.isinf(self.rows.count)
        for limit, stop in (
            (until.cycles, Stop.CYCLE_LIMIT),
            (until.time / duration, Stop.TIME_LIMIT),
            (self.rows.count, Stop.LOAD_END),
        ):
            if np.any(limit < math.inf):
                cut = settled & ~rests & (cycles > limit)
                self.stop[cut], cycles = stop, np.where(cut, limit, cycles)
        self.stop[self.stop == Stop.RUNAWAY] = UNSETTLED
        return self.stop, cycles, np.where(rests, math.inf, cycles * duration)
