"""Places an event that needs a high cycle, such as fracture, at the next cycle that is critical.

An integrator finds where the worst row of a block becomes critical. The crack then grows on, for
less than a pass, until that row comes or until a lesser one has become critical too.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fcgl._base.elementwise import is_array, take
from fcgl._engine.block_rate.direct_sum import DirectSum
from fcgl._engine.block_rate.profiles import BlockRate, Profiles
from fcgl._engine.events import VALID_RATE, first_fired, least
from fcgl._engine.roots import find_root
from fcgl._engine.state import NO_EVENT
from fcgl._plugin.model import Number

# A batch tries the highest row in each of so many equal parts of the pass.
_BATCH_PARTS = 32
_MOST_ROWS = 4096
# A sample of a study may be a pass off where a hair's change in its inputs would do the same. That
# counts as this share of a pass, so that only lives of very few passes are stepped for it.
_SAMPLE_ERROR = 0.16
# The rate may have a pole at the event, so it is extrapolated from this far back in ln a.
_BACK = 0.02
# The growth until the next peak is found to second order, for passes of up to this in ln a.
_MOST_GROWTH = 0.5


class Location(NamedTuple):
    """So many whole `passes` from the start of the present one, and a `place` in the next."""

    passes: np.ndarray
    place: np.ndarray

    def is_before(self, other: "Location") -> np.ndarray:
        same_pass = self.passes == other.passes
        return np.asarray((self.passes < other.passes) | (same_pass & (self.place < other.place)))

    def where(self, condition: np.ndarray, other: "Location") -> "Location":
        return Location(*(np.where(condition, *pair) for pair in zip(self, other, strict=True)))


class NextPeak:
    """For the samples `waits`, whose worst row became critical at `crossing`.

    Arrays have a row for each of those samples, and a column for each load row that is tried. A
    *wait* is a share of a pass's growth.
    """

    def __init__(
        self,
        direct: DirectSum,
        rate: BlockRate,
        start: Sequence[Number],
        increments: list[np.ndarray],
        waits: np.ndarray,
        profiles: Profiles,
        crossing: Location,
        limit: Location,
    ) -> None:
        self.is_batch = is_array(direct.phase.samples)
        self.phase = direct.phase.take(waits) if self.is_batch else direct.phase
        self.rows, self.profiles, self.waits = direct.rows, profiles, waits
        self.increments, self.crossing, self.limit = increments, crossing, limit
        self.is_found = np.ones(len(crossing.place), dtype=bool)
        self.which, self.place = profiles.which[0, -1, waits, None], crossing.place[waits, None]
        self.share = profiles.share_before(self.place, self.which)
        values = [(value + more)[waits] for value, more in zip(start, increments, strict=False)]
        rate = rate.take(waits) if self.is_batch else rate
        near, far = (
            rate([v * np.exp(-back) for v in values], 0.0)[0] for back in (_BACK, 2 * _BACK)
        )
        self.values = [value[:, None] for value in values]
        self.tallies = near[len(values) :]
        # The growth in a pass over each value, and the logarithmic slope of that against the size.
        self.growth, self.slopes = [], []
        for value, one, other in zip(values, near, far, strict=False):
            slope = (
                np.clip(np.nan_to_num(np.log(one / other) / _BACK, nan=1.0), -4.0, 6.0)
                - 1
                + 0 * value
            )
            self.growth.append((one * np.exp((slope + 1) * _BACK) / value)[:, None])
            self.slopes.append(slope[:, None])

    def _values_after(self, wait: Any) -> list[np.ndarray]:
        parts = zip(self.values, self.growth, self.slopes, strict=True)
        return [v * np.exp(g * wait * (1 + slope * g * wait / 2)) for v, g, slope in parts]

    def _wait(self, later: Any, place: np.ndarray) -> np.ndarray:
        return np.asarray(later + self.profiles.share_before(place, self.which) - self.share)

    def _margins(self, rows: np.ndarray, wait: Any) -> tuple[np.ndarray, np.ndarray]:
        """The least margin of each row after the wait, and the event that it fires."""
        phase, block, values = self.phase, self.rows.block, self._values_after(wait)
        samples = phase.samples[:, None] if self.is_batch else phase.samples
        columns = [take(each, rows) for each in block.rows._replace(count=1.0)]
        shape = np.broadcast_shapes(rows.shape, values[0].shape)
        lowest, fired, kinds = np.ones(shape), np.full(shape, NO_EVENT), take(block.kind, rows)
        for kind in np.unique(kinds):
            function, events, _ = phase.formula(int(kind))
            found = (function if samples is None else function.take(samples))(
                *values, *columns, 1.0
            )
            pairs = zip(events, found[len(found) - len(events) :], strict=True)
            if kept := [pair for pair in pairs if phase.events[pair[0]] is not VALID_RATE]:
                own_events, margins = zip(*kept, strict=True)
                lowest = np.where(kinds == kind, least(margins), lowest)
                fired = np.where(kinds == kind, first_fired(margins, own_events), fired)
        return lowest, fired

    def _candidates(self, error: np.ndarray) -> np.ndarray:
        rows, extremes = self.rows, np.concatenate([*self.rows.extremes.values()])
        chosen, parts = np.arange(rows.size), _BATCH_PARTS
        if not self.is_batch:
            chosen, parts = np.flatnonzero(self._margins(chosen, 1 + error)[0][0] <= 0), _MOST_ROWS
        if len(chosen) > parts:
            # The first critical rows after the crossing matter most, since it may be at the start.
            soonest = np.roll(chosen, -np.searchsorted(chosen, self.place.min()))[
                : parts * (not self.is_batch)
            ]
            extremes = np.append(extremes, soonest)
            high = rows.block.column(rows.block.rows.high)
            chosen = np.array([part[high[part].argmax()] for part in np.array_split(chosen, parts)])
        return np.union1d(chosen, extremes)

    def _first_critical(
        self, rows: np.ndarray, shift: Any
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Whether it is in the next pass, its place and its event, for a crack `shift` ahead."""
        # A cycle is tested before it grows the crack, and a hold all along.
        counts, is_held = self.rows.counts[rows], self.rows.of_kind("held")[rows]
        last = rows + np.where(is_held, 1 - 1e-12, np.maximum(counts - 1, 0.0) / counts)
        later = last < self.place
        ahead = self._wait(later, last + 0 * self.place)
        # With the crack ahead, a row that has just gone by may have been critical.
        is_past = later & (ahead - 1 + shift >= 0)
        later, ahead = later & ~is_past, ahead - is_past
        fires = self._margins(rows, ahead + shift)[0] <= 0
        order = np.where(fires, later * self.rows.size + rows, np.inf)
        column = order.argmin(axis=1)[:, None]
        row, last, later = rows[column], last[column], np.take_along_axis(later, column, axis=1)

        def margin(place: np.ndarray) -> np.ndarray:
            return self._margins(row, self._wait(later, place) + shift)[0]

        first = np.where(later, row, np.minimum(np.maximum(row, self.place), last))
        place = find_root(margin, first, last, 1e-7)[1] if (first < last).any() else last
        place = np.minimum(self.rows.whole_cycles(place), last)
        event = self._margins(row, self._wait(later, place) + shift)[1]
        return later, place, np.where(fires.any(axis=1, keepdims=True), event, NO_EVENT)

    def find(
        self, events: np.ndarray, errors: np.ndarray
    ) -> tuple[Location, np.ndarray, np.ndarray]:
        """For all the samples: the location, the event, and how many passes that may be off.

        `errors` are those of the crossing. This also brings `increments` up to that location.
        """
        waits = self.waits
        error = errors[waits, None]
        rows = self._candidates(error)
        later, place, event = self._first_critical(rows, 0.0)
        self.is_found[waits] = ((event != NO_EVENT) & (np.max(self.growth, axis=0) < _MOST_GROWTH))[
            :, 0
        ]
        if self.is_batch:
            # This also covers a row that was not tried, within the same part of the pass.
            uncertain = np.full_like(error, _SAMPLE_ERROR)
        else:
            shifted = [self._first_critical(rows, shift) for shift in (error, -error)]
            gaps = (
                np.abs(1.0 * each[0] - later + (each[1] - place) / self.rows.size)
                for each in shifted
            )
            uncertain = (
                np.maximum(*gaps) if all(each[2] != NO_EVENT for each in shifted) else 1 + 0 * error
            )
            uncertain = uncertain * (_SAMPLE_ERROR if self.phase.scenario.is_sample else 1.0)
        passes = self.crossing.passes[waits, None]
        found = Location(passes + later, place)
        # The largest size, or the limit, may come before that peak.
        growth, slope = self.growth[0], self.slopes[0]
        room = np.log(np.reshape(self.phase.max_size, (-1, 1)) / self.values[0])
        to_size = np.nan_to_num(
            2 * room / (growth * (1 + np.sqrt(1 + 2 * slope * room))), nan=np.inf
        )
        is_largest = to_size < self._wait(later, place)
        more, share = np.divmod(self.share + np.where(is_largest, to_size, 0.0), 1.0)
        largest = Location(
            passes + more, self.rows.whole_cycles(self.profiles.place_of(share, self.which))
        )
        found = largest.where(is_largest, found)
        event = np.where(is_largest, np.reshape(self.phase.size_event, (-1, 1)), event)
        limit = Location(*(each[waits, None] for each in self.limit))
        end = limit.where(limit.is_before(found), found)
        wait = np.maximum(self._wait(end.passes - passes, end.place), 0.0)
        sizes = self._values_after(wait)
        sizes[0] = np.where(
            is_largest & ~limit.is_before(found), self.values[0] * np.exp(room), sizes[0]
        )
        grown = [(new - old)[:, 0] for new, old in zip(sizes, self.values, strict=True)]
        for total, more in zip(
            self.increments, [*grown, *(wait[:, 0] * t for t in self.tallies)], strict=True
        ):
            total[waits] += more
        results = [*map(np.array, (*self.crossing, events)), np.zeros(len(events))]
        for whole, own in zip(results, (*found, event, uncertain), strict=True):
            whole[waits] = own[:, 0]
        return Location(results[0], results[1]), results[2], results[3]
