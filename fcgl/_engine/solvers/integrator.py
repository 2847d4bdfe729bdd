"""What the two integrators share: from a part of the load to a mean rate, and back to a state."""

import math
from collections.abc import Sequence
from typing import Any

from fcgl._base.elementwise import any_of, minimum, where
from fcgl._base.monitor import Monitor
from fcgl._engine.mean_rate import MeanRate, RowRate
from fcgl._engine.phases.base import Phase
from fcgl._engine.solvers.averaging import Averaging
from fcgl._engine.solvers.integral import Integral, at_rest, points_between
from fcgl._engine.state import NO_EVENT, Limit, LoadPosition, Segment, State
from fcgl._loading.schedule import Part, is_row
from fcgl._plugin.model import Number


class Integrator:
    """A solver for models without memory. It takes one life, or a batch under a block or a row."""

    def __init__(self, monitor: Monitor) -> None:
        self.monitor = monitor
        self._kept: dict[Any, Any] = {}

    def integrate(
        self, phase: Phase, rate: MeanRate, start: Sequence[Number], passes: Number
    ) -> Integral:
        """From the values `start` to the first event, or over so many `passes`."""
        raise NotImplementedError

    def advance(self, phase: Phase, state: State, part: Part, limit: Limit) -> Segment:
        if not is_row(part):
            return Averaging(self.integrate, self.monitor, self._kept, phase, part).advance(
                state, limit
            )
        length = [phase.own(each) for each in phase.schedule.pass_length(part)]
        allowed = minimum(limit.passes, limit.passes_to_age(state, (length[0], length[1])))
        rate, values = RowRate(phase, part, state.position.done), phase.values(state)
        integral = self.integrate(phase, rate, values, allowed)
        # A crack only arrests under a load that never ends; a later part could wake it.
        rests = (integral.event == phase.arrest) & (limit.passes < math.inf)
        if any_of(rests):
            resting = integral._replace(event=where(rests, phase.arrest, NO_EVENT))
            resting = at_rest(phase, rate, values, resting, allowed)
            integral = resting._replace(event=where(rests, NO_EVENT, integral.event))
        passes, increments, error, event, _ = integral
        position = LoadPosition(done=state.position.done + passes)
        end = phase.advanced(state, increments, (passes * length[0], passes * length[1]), position)
        between = points_between(integral, state, end, (length[0], length[1]))
        errors = error * length[0], error * length[1]
        return Segment(end, event, passes, increments, "integrate", errors, between)
