"""Integrates a block's mean rate from any place in a pass to any other.

Within a pass, the integral's variable is the share of the pass's growth that has happened. So its
end is placed among the rows by their cumulative growth, and nothing is stepped. Every number here
is an array over the samples, also for one life.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fcgl._base.elementwise import is_array
from fcgl._engine.block_rate.direct_sum import DirectSum
from fcgl._engine.block_rate.profiles import BlockRate, Profiles
from fcgl._engine.events import VALID_RATE
from fcgl._engine.phases.base import Phase
from fcgl._engine.solvers.base import no_progress
from fcgl._engine.solvers.integral import Integral, Integrate, at_rest, points_between
from fcgl._engine.solvers.next_peak import Location, NextPeak
from fcgl._engine.state import NO_EVENT, Limit, LoadPosition, Segment, State
from fcgl._plugin.model import Number

# The errors that the order within a pass, and a table, may bring to a life, and the largest
# error that gives no warning. The scenario's `error_factor` multiplies them.
_ORDER_RTOL, _TABLE_RTOL, _LARGEST_RTOL = 1e-4, 3e-4, 1e-3
# Where the errors are looked at, as shares of the way in ln a. Most of a life is near its start.
# The very end may lie in the narrow cell of a table in which an event begins.
_PATH = np.array([0, 1 / 64, 1 / 16, 3 / 16, 3 / 8, 5 / 8, 0.995])[:, None]


class Errors(NamedTuple):
    """`passes` is the whole error estimate."""

    passes: np.ndarray
    is_accurate: np.ndarray
    is_table_at_fault: np.ndarray
    profiles: Profiles


def estimate_errors(
    phase: Phase, rate: BlockRate, start: Sequence[Number], integral: Integral, life: Number
) -> Errors:
    """`life` is in passes."""
    count = np.size(integral.passes)
    pairs = zip(start, integral.increments, strict=False)
    path = [
        np.broadcast_to(value * (1 + more / value) ** _PATH, (len(_PATH), count))
        for value, more in pairs
    ]
    growth, table_errors, profiles = rate.along(path)
    # Each point counts by the passes around it.
    passes = np.where(growth > 0, np.gradient(_PATH[:, 0])[:, None] / growth, 0.0)
    table_error = np.nan_to_num((passes * table_errors).sum(axis=0) / passes.sum(axis=0))
    order_error = profiles.order_error(growth * path[0]) * (integral.passes > 0)
    factor, arrested = phase.scenario.error_factor, np.equal(integral.event, phase.arrest)
    is_order_at_fault = ~arrested & (order_error > factor * _ORDER_RTOL * life)
    is_table_at_fault = ~(table_error <= factor * _TABLE_RTOL)
    is_cut_short = ~arrested & (integral.error_estimate > factor * _LARGEST_RTOL * life)
    error = integral.error_estimate + table_error * integral.passes + order_error
    is_accurate = ~(is_order_at_fault | is_table_at_fault | is_cut_short)
    return Errors(error, is_accurate, is_table_at_fault & ~is_order_at_fault, profiles)


class MeanPass:
    """A sample for which the mean rate is not accurate enough stays as it was."""

    def __init__(self, integrate: Integrate, direct: DirectSum, rate: BlockRate) -> None:
        self.integrate, self.direct, self.rate = integrate, direct, rate
        self.phase, self.rows = direct.phase, direct.rows
        self.pass_length = self.phase.schedule.pass_length(direct.part)
        self.is_batch = is_array(self.phase.samples)
        self.zero = np.zeros(np.size(self.phase.samples))
        self.is_rate_at_fault = False

    def advance(self, state: State, limit: Limit) -> Segment:
        phase, values = self.phase, self.phase.values(state)
        first = self.zero + self.rows.place_of(state.position)
        last = self._limit_location(state, limit, first)
        at_first = at_last = self.zero
        if first.any() or last.place.any():
            profiles = self.rate.along([(self.zero + each)[None] for each in values]).profiles
            at_first, at_last = (
                profiles.share_before(each, profiles.which[0, 0]) for each in (first, last.place)
            )
        allowed = np.maximum(last.passes + at_last - at_first, 0.0)
        integral = self.integrate(phase, self.rate, values, self._plain(allowed))
        life = integral.passes + state.cycles / (self.pass_length[0] or math.inf)
        error, is_accurate, is_table_at_fault, profiles = estimate_errors(
            phase, self.rate, values, integral, life
        )
        if np.any(limit.passes < math.inf):
            integral = at_rest(phase, self.rate, values, integral, self._plain(allowed))
        event, which = self.zero.astype(int) + integral.event, profiles.which[0, -1]
        is_over = (event == NO_EVENT) & (integral.passes >= allowed)
        # These pick the events by their index, and `NO_EVENT` is last.
        is_final = np.array([*(each is not VALID_RATE for each in phase.events), False])[event]
        on_peak = (
            is_final & np.array([*(each.rows != "none" for each in phase.events), False])[event]
        )
        # An integrator that could go no further has still got so far.
        is_partial = (event == NO_EVENT) & (integral.passes >= 1)
        self.is_rate_at_fault = bool(np.any(is_table_at_fault | ~(is_final | is_over | is_partial)))
        is_accurate &= is_final | is_over | is_partial
        error += is_over * np.abs(profiles.share_before(last.place, which) - at_last)
        passes, share = np.divmod(at_first + np.where(is_over, 0.0, integral.passes), 1.0)
        place = np.maximum(profiles.place_of(share, which), first * (passes == 0))
        end = last.where(
            is_over, Location(passes, np.where(on_peak, place, self.rows.whole_cycles(place)))
        )
        if not phase.scenario.is_sample and (is_final & ~on_peak & (event != phase.arrest)).all():
            error = self._error_in_age(profiles, which, share, error)
            is_accurate &= error <= _LARGEST_RTOL * life
        increments = [self.zero + each for each in integral.increments]
        if (waits := np.flatnonzero(on_peak & is_accurate)).size:
            peak = NextPeak(self.direct, self.rate, values, increments, waits, profiles, end, last)
            end, event, uncertain = peak.find(event, error)
            increments, error = peak.increments, error + uncertain
            is_accurate &= peak.is_found & (
                error <= phase.scenario.error_factor * _LARGEST_RTOL * life
            )
        is_late = last.is_before(end)
        end, event = last.where(is_late, end), np.where(is_late & on_peak, NO_EVENT, event)
        if not is_accurate.any():
            return no_progress(phase, state)
        end = end.where(is_accurate, Location(self.zero, first))
        event = np.where(is_accurate, event, NO_EVENT)
        increments = [np.where(is_accurate, each, 0.0) for each in increments]
        whole = Integral(end.passes, increments, error * is_accurate, event, integral.interpolant)
        return self._segment(state, limit, whole, first, end.place)

    def _error_in_age(
        self, profiles: Profiles, which: np.ndarray, share: np.ndarray, error: np.ndarray
    ) -> np.ndarray:
        """A crack that is a hair short of its end waits for the next cycle that grows it much."""
        passes, shares = np.divmod(share + error * np.array([-1, 0, 1]), 1.0)
        measure = 0 if self.pass_length[0] else 1
        within = self.rows.age_at(profiles.place_of(shares, which))[measure]
        ages = passes + within / self.pass_length[measure]
        return np.asarray(np.maximum(error, np.diff(ages).max()))

    def _plain(self, values: np.ndarray) -> Any:
        return values if self.is_batch else values.item()

    def _limit_location(self, state: State, limit: Limit, first: np.ndarray) -> Location:
        last, ages = Location(self.zero + limit.passes, self.zero), (state.cycles, state.time)
        for measure, (most, length) in enumerate(zip(limit[1:], self.pass_length, strict=True)):
            if length > 0 and np.any(most < math.inf):
                amount = most - ages[measure] + self.rows.age_at(first)[measure]
                passes = np.maximum(np.ceil(amount / length) - 1, 0.0)
                own = Location(passes, self.rows.place_at(measure, amount - passes * length))
                last = own.where(own.is_before(last), last)
        return last

    def _segment(
        self, state: State, limit: Limit, integral: Integral, first: np.ndarray, place: np.ndarray
    ) -> Segment:
        """`integral.passes` counts whole passes, and the end is at `place` in the next."""
        rows, wraps = self.rows, place >= self.rows.size
        passes, place = integral.passes + wraps, np.where(wraps, 0.0, place)
        elapsed = []
        ages = zip(
            limit[1:],
            (state.cycles, state.time),
            rows.age_at(first),
            rows.age_at(place),
            strict=True,
        )
        for length, (most, start, before, after) in zip(self.pass_length, ages, strict=True):
            amount = passes * length + after - before
            whole = np.where(
                np.abs(amount - np.rint(amount)) < 1e-6 * (amount > 0.5), np.rint(amount), amount
            )
            elapsed.append(np.where(start + whole >= most * (1 - 1e-12), most - start, whole))
        index = place.astype(int)
        done = np.round((place - index) * rows.counts[index], 9)
        position = LoadPosition(*map(self._plain, (state.position.passes + passes, index, done)))
        increments = list(map(self._plain, integral.increments))
        end = self.phase.advanced(
            state, increments, (self._plain(elapsed[0]), self._plain(elapsed[1])), position
        )
        error = self._plain(integral.error_estimate)
        errors = error * self.pass_length[0], error * self.pass_length[1]
        between = points_between(integral, state, end, self.pass_length)
        found = self._plain(integral.event), self._plain(passes), increments
        return Segment(end, *found, "integrate", errors, between)
