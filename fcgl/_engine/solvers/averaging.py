"""Integrates over the passes of a block or a group, where that is accurate and pays.

The mean rate is tried first, from tables if they serve. If the order within a pass matters too
much, one life takes it to second order, and leaves its last passes to be stepped.
"""

import copy
import math
import operator
from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np

from fcgl._base.elementwise import is_array
from fcgl._base.monitor import Monitor
from fcgl._engine.block_rate.direct_sum import FEW_ROWS, DirectSum, OrderedSum
from fcgl._engine.block_rate.lookup import TableLookup, table_lookup
from fcgl._engine.block_rate.profiles import BlockRate
from fcgl._engine.block_rate.rows import rows_of
from fcgl._engine.mean_rate import MeanRate
from fcgl._engine.phases.base import Phase
from fcgl._engine.solvers.base import no_progress
from fcgl._engine.solvers.costs import Costs
from fcgl._engine.solvers.integral import Integral, Integrate, at_rest, points_between
from fcgl._engine.solvers.mean_pass import MeanPass, estimate_errors
from fcgl._engine.state import Limit, LoadPosition, Segment, State
from fcgl._loading.schedule import Block, Part

# The last passes before an event are stepped, so that it lands on the right cycle.
_STEPPED_PASSES = 6
# Error bound, in passes, for terms of third order and thresholds within a pass.
_ORDERED_ERROR = 0.01
# A change in the log of the rate within one pass shifts the life by up to half as many passes.
# It is stepped through if it is above both a floor and this share of the passes.
_SMALLEST_RATE_JUMP = 0.05
_RATE_JUMP_PER_PASS = 2e-5
_LARGE_ERROR = 5e-4
# With up to so many rows and one size, the ordered sum is as cheap as anything, and more exact.
_FEWEST_ROWS = 12
# With more rows, one direct sum costs more than tracing the law for a table.
_MANY_ROWS = 2000
# Where stepping is affordable and takes over, the next integral waits until the crack has grown by
# this, or has outlived its estimate.
_GROWTH_BEFORE_RETRY = 2.0

Rate = TypeVar("Rate", bound=MeanRate)


class Averaging:
    """One call of an integrator's `advance`. `kept` holds what the later calls need to know."""

    def __init__(
        self,
        integrate: Integrate,
        monitor: Monitor,
        kept: dict[Any, Any],
        phase: Phase,
        part: Part,
    ) -> None:
        self.integrate, self.monitor, self.kept = integrate, monitor, kept
        self.phase, self.part = phase, part
        self.rows = rows_of(phase.schedule, part)
        self.pass_length = phase.schedule.pass_length(part)

    def advance(self, state: State, limit: Limit) -> Segment:
        if not is_array(self.phase.samples):
            return self._one_life(state, limit) or no_progress(self.phase, state)
        rate = batch_rate(self.monitor, self.phase, self.part, self._lookup())
        if rate is None:
            return no_progress(self.phase, state)
        return self._mean_pass(rate).advance(state, limit)

    def _lookup(self) -> TableLookup | None:
        key = self.phase.whole, self.part, "lookup"
        if key not in self.kept:
            self.kept[key] = table_lookup(self.monitor, self.phase.whole, self.rows)
        lookup: TableLookup | None = self.kept[key]
        return lookup and self.phase.taken(lookup)

    def _mean_pass(self, rate: BlockRate) -> MeanPass:
        return MeanPass(self.integrate, DirectSum(self.monitor, self.phase, self.part), rate)

    def _one_life(self, state: State, limit: Limit) -> Segment | None:
        values, key = self.phase.values(state), (self.phase, self.part, "retry")
        size, first_pass, last_pass = self.kept.get(key, (0.0, 0.0, 0.0))
        if values[0] < size and first_pass <= state.position.passes < last_pass:
            return None
        room = math.log(self.phase.max_size / values[0])
        growth, passes = self._rough_life(values, room)
        passes = min(passes, limit.passes, limit.passes_to_age(state, self.pass_length))
        ordered = OrderedSum(self.monitor, self.phase, self.part)
        if len(values) == 1 and self.rows.size <= _FEWEST_ROWS:
            is_long = passes > _STEPPED_PASSES + 2
            return self._whole_passes(ordered, state, limit, math.inf) if is_long else None
        costs, segment = Costs(self.phase, self.rows, growth, passes), None
        for rate in self._mean_rates(costs, values, room) if growth else ():
            segment, is_rate_at_fault = self._on_mean_rate(rate, state, limit)
            if not is_rate_at_fault:
                break
        if not segment and (calls := costs.calls_of_sums(3)):
            rtol = _LARGE_ERROR if costs.can_step else math.inf
            segment = self._whole_passes(_with_calls(ordered, calls), state, limit, rtol)
        if costs.can_step and passes < limit.passes:
            end = segment.state if segment else state
            size, first_pass = self.phase.values(end)[0], end.position.passes
            self.kept[key] = _GROWTH_BEFORE_RETRY * size, first_pass, first_pass + passes
        return segment

    def _mean_rates(self, costs: Costs, values: list[float], room: float) -> Iterator[BlockRate]:
        """Those that may pay, the cheapest first."""
        calls = costs.calls_of_table()
        lookup = self._lookup() if calls else None
        # The other samples of a study have filled their tables already.
        if lookup and (self.phase.scenario.is_sample or lookup.has_few_nodes(values, room)):
            yield _with_calls(lookup, calls)
        if self.rows.size > FEW_ROWS and (calls := costs.calls_of_sums(1)):
            yield _with_calls(DirectSum(self.monitor, self.phase, self.part), calls)

    def _rough_life(self, values: list[float], room: float) -> tuple[float, float]:
        """The most that a pass grows a value, over that value, and about how many passes are left.

        Both are zero if the rate is not valid.
        """
        direct = DirectSum(self.monitor, self.phase, self.part)
        lookup = self._lookup() if self.rows.size > _MANY_ROWS else None
        rate = lookup if lookup and not lookup.has_parameters else direct

        def relative_rate(rate: MeanRate, x: float) -> float:
            sizes = [value * math.exp(x) for value in values]
            return float(max(map(operator.truediv, rate(sizes, 0.0)[0], sizes)))

        growth = relative_rate(rate, 0.0)
        growth = relative_rate(direct, 0.0) if growth == 0 and rate is not direct else growth
        if not 0 < growth < math.inf:
            return 0.0, math.inf if growth == 0 else 0.0
        step = min(room, 0.5)
        slope = min(math.log(max(growth * 1.1, relative_rate(rate, step)) / growth) / step, 10.0)
        return growth, -math.expm1(-slope * min(room, 3.0)) / slope / growth

    def _on_mean_rate(
        self, rate: BlockRate, state: State, limit: Limit
    ) -> tuple[Segment | None, bool]:
        """The segment if it is accurate enough, or else whether a direct sum might be."""
        if isinstance(self.part, Block):
            mean_pass = self._mean_pass(rate)
            segment = mean_pass.advance(state, limit)
            return (None if segment.state is state else segment), mean_pass.is_rate_at_fault
        whole = self._whole_integral(rate, state, limit)
        if whole is None:
            return None, isinstance(rate, TableLookup)
        life = whole.passes + state.cycles / (self.pass_length[0] or math.inf)
        errors = estimate_errors(self.phase, rate, self.phase.values(state), whole, life)
        if not errors.is_accurate.item():
            return None, bool(errors.is_table_at_fault.item())
        return self._segment(
            rate, state, limit, whole._replace(error_estimate=errors.passes.item())
        ), False

    def _whole_passes(
        self, rate: MeanRate, state: State, limit: Limit, rtol: float
    ) -> Segment | None:
        whole = self._whole_integral(rate, state, limit)
        if whole is None or whole.error_estimate > rtol * whole.passes:
            return None
        error = whole.error_estimate + _ORDERED_ERROR * bool(whole.passes)
        return self._segment(rate, state, limit, whole._replace(error_estimate=error))

    def _allowed(self, state: State, limit: Limit) -> float:
        """The pass in which an age is reached is stepped."""
        to_age = limit.passes_to_age(state, self.pass_length)
        is_free = limit.passes < to_age or to_age == math.inf
        return float(limit.passes if is_free else max(math.ceil(to_age) - 1, 0))

    def _whole_integral(self, rate: MeanRate, state: State, limit: Limit) -> Integral | None:
        """Up to an arrest, or over as many whole passes as are safe."""
        allowed = self._allowed(state, limit)
        if not (allowed and state.position.starts_a_pass):
            return None
        integral = self.integrate(self.phase, rate, self.phase.values(state), allowed)
        interpolant, jump = integral.interpolant, math.inf
        if interpolant:
            jump = _first_rate_jump(*interpolant.relative_rates(), integral.passes)
        if jump == math.inf and (integral.event == self.phase.arrest or integral.passes >= allowed):
            return integral
        passes = math.floor(min(integral.passes, jump)) - _STEPPED_PASSES
        return interpolant.up_to(float(passes)) if interpolant and passes > 0 else None

    def _segment(self, rate: MeanRate, state: State, limit: Limit, integral: Integral) -> Segment:
        if integral.event == self.phase.arrest and limit.passes < math.inf:
            integral = at_rest(
                self.phase, rate, self.phase.values(state), integral, self._allowed(state, limit)
            )
        passes, increments, error, event, _ = integral
        cycles, time = self.pass_length
        position = LoadPosition(state.position.passes + math.floor(passes))
        end = self.phase.advanced(state, increments, (passes * cycles, passes * time), position)
        between = points_between(integral, state, end, self.pass_length)
        return Segment(
            end, event, passes, increments, "integrate", (error * cycles, error * time), between
        )


def _with_calls(rate: Rate, most_calls: float) -> Rate:
    rate = copy.copy(rate)
    rate.most_calls = most_calls
    return rate


def batch_rate(
    monitor: Monitor, phase: Phase, part: Part, lookup: TableLookup | None
) -> BlockRate | None:
    """None where the samples are better taken one by one."""
    if not (isinstance(part, Block) and phase.is_traced):
        return None
    # With few rows, a parameter moves large steps in the rate, which a parabola cannot follow.
    if part.size > FEW_ROWS or (lookup and not lookup.has_parameters):
        return lookup
    return DirectSum(monitor, phase, part)


def _first_rate_jump(passes: np.ndarray, rates: np.ndarray, last: float) -> float:
    """The first pass in which the rate changes abruptly, as when a row crosses its threshold."""
    if not len(passes):
        return math.inf
    level = np.log(np.maximum(rates, 1e-300))
    change = np.abs(np.interp(passes + 1, passes, level) - level)
    abrupt = np.minimum(change, 1.0) > max(_SMALLEST_RATE_JUMP, _RATE_JUMP_PER_PASS * last)
    return float(passes[abrupt & (passes < last)].min(initial=math.inf))
