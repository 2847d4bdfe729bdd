"""Growth as a differential equation, for cracks with several sizes and for ramps.

The unknowns are x = ln(size/start) for each size, the passes, and the tallies. The independent
variable is s = Σx, which advances while any point grows. Along a ramp, where the crack may rest and
grow again, s also counts the passes. Each sample has a step size of its own.
"""

import math
import operator
from collections.abc import Sequence
from functools import reduce
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from fcgl._base.elementwise import (
    any_of,
    divide,
    is_array,
    maximum,
    minimum,
    negation,
    take,
    where,
)
from fcgl._engine.events import first_fired, least
from fcgl._engine.mean_rate import MeanRate, RowRate
from fcgl._engine.phases import Phase
from fcgl._engine.roots import find_root
from fcgl._engine.solvers import dormand_prince
from fcgl._engine.solvers.dormand_prince import Step, Vector, interpolate
from fcgl._engine.solvers.integral import Integral, growth_event, growth_margin
from fcgl._engine.solvers.integrator import Integrator
from fcgl._engine.state import NO_EVENT
from fcgl._plugin.model import Number

_RTOL, _RAMP_RTOL, _BATCH_RTOL = 3e-7, 1e-9, 1e-6
# An error in the crack's shape dies away as it grows, where one in the passes stays.
_SHAPE_FACTOR, _BLOCK_SHAPE_FACTOR = 2.0, 10.0
_MOST_STEPS, _MOST_BATCH_STEPS = 1500, 300
# Events are tested at the end of each step, so none may be longer than this in any x.
_LONGEST_STEP = 0.3
_SHORTEST_STEP = 1e-11
_STEPS_IN_A_RAMP = 64
# The crack has come to rest once the passes so far would grow it by this share of its growth.
_AT_REST = 1e-8
# On a rate that is noise, a step's true error is this many times its estimate: the norm of the
# method's weights over that of the error's.
_NOISE_FACTOR = 13.0
# Across a jump or a bend in the rate, it can be about this many times.
_BRANCH_FACTOR = 200.0


class _System:
    """The equations of some samples. After a call, `rate_margins` and `growth` are those at `y`."""

    def __init__(
        self, rate: MeanRate, start: Sequence[Number], end: Number, allowed: Number
    ) -> None:
        self.rate, self.start, self.end, self.allowed = rate, start, end, allowed
        self.count = len(start)
        length = rate.ramp_length if isinstance(rate, RowRate) else math.inf
        self.is_steady = length == math.inf
        self.per_pass = 1e-300 if self.is_steady else _STEPS_IN_A_RAMP * _LONGEST_STEP / length
        self.exp: Any = np.exp if is_array(end) else math.exp

    def __call__(self, y: Vector) -> Vector:
        # For one life this is the innermost loop, where `map` is quicker than a comprehension.
        sizes = [*map(operator.mul, self.start, map(self.exp, y))]
        rates, self.rate_margins = self.rate(sizes, y[self.count])
        rates[: self.count] = relative = [*map(operator.truediv, rates, sizes)]
        self.growth = reduce(operator.add, relative)
        passes = 1 / (abs(self.growth) + self.per_pass)
        rates.insert(self.count, 1.0)
        return [*map(operator.mul, rates, repeat(passes))]

    def margins(self, y: Vector) -> list[Number]:
        """Those of the rate, the largest size, the passes that are allowed, and the growth."""
        own = [self.end - y[0], divide(self.allowed - y[self.count], self.allowed + 1e-300)]
        return [*self.rate_margins, *own, growth_margin(self.growth) if self.is_steady else 1.0]

    def branches(self, y: Vector) -> object:
        """Only a row of one life is worth this care; a block's rate bends at every row."""
        if is_array(self.end) or not isinstance(self.rate, RowRate):
            return None
        return self.rate.branches([*map(operator.mul, self.start, map(math.exp, y))], y[self.count])

    def take(self, samples: np.ndarray) -> "_System":
        start = [take(size, samples) for size in self.start]
        return _System(
            self.rate.take(samples), start, self.end[samples], take(self.allowed, samples)
        )


class _Last(NamedTuple):
    """The last step of some samples, as its `polynomial`, and the errors up to its end."""

    samples: Any
    polynomial: list[Vector]
    error: Number
    at_rest: Any


class RungeKutta(Integrator):
    def integrate(
        self, phase: Phase, rate: MeanRate, start: Sequence[Number], passes: Number
    ) -> Integral:
        count = len(phase.samples) if is_array(phase.samples) else None
        zero: Number = np.zeros(count) if count else 0.0
        end = zero + maximum(np.log(phase.max_size / start[0]), 0.0)
        system = _System(
            rate, start, end if count else float(end), passes if count else float(passes)
        )
        steps: list[tuple[Step, float]] = []
        last = self._march(
            system,
            [zero] * (len(start) + 1 + len(phase.tally_keys)),
            phase.scenario.error_factor,
            steps,
        )

        def margin(share: Number) -> Number:
            system(y := interpolate(last.polynomial, share))
            return least(system.margins(y))

        before, after = find_root(margin, zero, zero + 1.0, 1e-7 if count else 1e-10)
        system(y := interpolate(last.polynomial, after))
        *margins, to_end, to_allowed, to_rest = system.margins(y)
        event = where((to_rest <= 0) | last.at_rest, phase.arrest, NO_EVENT)
        event = where(to_rest <= 0, growth_event(phase, system.growth), event)
        event = first_fired([*margins, to_end], [*rate.events, phase.size_event], event)
        y = interpolate(last.polynomial, before)
        is_over = (to_allowed <= 0) & ((event == NO_EVENT) | (event == phase.arrest))
        y[0] = where(event == phase.size_event, system.end, y[0])
        y[len(start)] = where(is_over, passes, y[len(start)])
        interpolant = None if count else _Interpolant(steps, start, y)
        event = where(is_over, NO_EVENT, event)
        return _integral(start, y, last.error)._replace(event=event, interpolant=interpolant)

    def _march(
        self, system: _System, y: Vector, error_factor: float, steps: list[tuple[Step, float]]
    ) -> _Last:
        """Steps until each sample has passed an event or can go no further."""
        is_batch, count = is_array(system.end), system.count
        samples: Any = np.arange(len(system.end)) if is_batch else None
        rtol = _BATCH_RTOL if is_batch else _RTOL if system.is_steady else _RAMP_RTOL
        rtol = max(rtol, system.rate.rtol * error_factor)
        shape_rtol = rtol * (_BLOCK_SHAPE_FACTOR if system.rate.rtol else _SHAPE_FACTOR)
        breakpoints = [(0, np.log(size / system.start[0])) for size in system.rate.breakpoints()]
        if isinstance(system.rate, RowRate) and not system.is_steady:
            breakpoints.append((count, system.rate.brief_peak(system.start)))
        k, branches, finished = system(y), system.branches(y), []
        fired = least(system.margins(y)) <= 0
        h, total, squares, was_rejected = y[0] + 0.2, y[0], y[0], False
        most_steps = min(_MOST_BATCH_STEPS if is_batch else _MOST_STEPS, system.rate.most_calls / 6)
        for steps_left in reversed(range(int(most_steps))):
            self.monitor.check()
            ahead = minimum(
                divide(system.end - y[0], k[0]), divide(system.allowed - y[count], k[count])
            )
            h = minimum(minimum(h, 1.05 * ahead + 1e-300), _longest_step(system, y, k, breakpoints))
            step = dormand_prince.step(system, y, k, h)
            norm, scale = _error_norm(step, count, minimum(ahead, _LONGEST_STEP), rtol, shape_rtol)
            new_branches = system.branches(step.y_new)
            norm = norm if new_branches == branches else norm * _BRANCH_FACTOR
            is_short = h < _SHORTEST_STEP
            # A jump in the rate may defeat any step; one this short cannot matter to the crack.
            accepted = ((norm <= 1) | (is_short & (norm < 1e5))) & negation(fired)
            error = where(accepted, norm * rtol * scale, 0.0)
            noise = error if branches is None else 0.0
            total, squares = total + error, squares + noise * noise
            y_new, k_new = step.y_new, step.k[-1]
            at_rest = accepted & (y_new[count] < _AT_REST * k_new[count] * sum(y_new[:count]))
            at_rest = at_rest & system.is_steady
            fired = fired | (accepted & (least(system.margins(y_new)) <= 0))
            ends = fired | at_rest | (is_short & negation(accepted)) | (not steps_left)
            if not is_batch and accepted:
                branches = new_branches
                steps.append((step, total))
            if any_of(ends):
                error = maximum(total, 2 * _NOISE_FACTOR * squares**0.5)
                last = _Last(samples, _last_polynomial(step, accepted, count), error, at_rest)
                if not is_batch:
                    return last
                finished.append(_chosen(last, np.flatnonzero(ends)))
            factor = where(norm > 0, 0.9 * (norm + 1e-300) ** -0.2, where(norm == 0, 5.0, 0.2))
            h = h * minimum(maximum(factor, 0.2), where(was_rejected, 1.0, 5.0))
            was_rejected = negation(accepted)
            y = [where(accepted, new, old) for new, old in zip(y_new, y, strict=True)]
            k = [where(accepted, new, old) for new, old in zip(k_new, k, strict=True)]
            if any_of(ends):
                if not len(kept := np.flatnonzero(~ends)):
                    break
                system, samples, fired = system.take(kept), samples[kept], False
                y, k = ([take(each, kept) for each in vector] for vector in (y, k))
                h, total, squares, was_rejected = (
                    v[kept] for v in (h, total, squares, was_rejected)
                )
                breakpoints = [(at, take(value, kept)) for at, value in breakpoints]
        return _in_order(finished)


def _longest_step(
    system: _System, y: Vector, k: Vector, breakpoints: Sequence[tuple[int, Number]]
) -> Number:
    """A step ends near the next breakpoint, so that a narrow feature there is not stepped over."""
    fastest = k[0]
    for each in k[1 : system.count]:
        fastest = maximum(fastest, each)
    longest = _LONGEST_STEP / maximum(fastest, 1 / system.count if system.is_steady else 1.0)
    for at, value in breakpoints:
        distance = divide(value - y[at], k[at])
        longest = where((distance > 1e-6) & (distance < longest), distance, longest)
    return longest


def _error_norm(
    step: Step, count: int, ahead: Number, rtol: float, shape_rtol: float
) -> tuple[Number, Number]:
    """The error over the tolerance, and the passes that it is relative to.

    Each unknown is judged by the size that it will have a little `ahead`, since all start at zero.
    """
    y, k, error = step.y_new, step.k[0], step.error
    ahead = maximum(ahead - step.h, 0.0)
    passes = y[count] + ahead * k[count]
    grown = minimum(sum(y[:count]) + ahead * sum(k[:count]), 1.0) + 1e-13 / rtol
    norm = divide(abs(error[count]), rtol * passes + 1e-300)
    for each in error[:count]:
        norm = maximum(norm, abs(each) / (shape_rtol * abs(grown)))
    for at in range(count + 1, len(y)):
        scale = abs(y[at]) + ahead * (abs(k[at]) + abs(step.k[-1][at]))
        norm = maximum(norm, abs(error[at]) / (max(rtol * 100, 1e-6) * scale + 1e-300))
    return where(norm >= 0, norm, math.inf), passes


def _last_polynomial(step: Step, accepted: Any, count: int) -> list[Vector]:
    """In place of a step that failed, a short straight line, on which an event may show."""
    found = step.polynomial()
    for at, (terms, k) in enumerate(zip(found, step.k[0], strict=True)):
        line = where((abs(k) <= 1) & (at < count), 100 * _SHORTEST_STEP * k, 0.0)
        terms[1:] = [
            where(accepted, *pair) for pair in zip(terms[1:], (line, 0.0, 0.0, 0.0), strict=True)
        ]
    return found


def _chosen(last: _Last, which: np.ndarray) -> _Last:
    polynomial = [[term[which] for term in terms] for terms in last.polynomial]
    return _Last(last.samples[which], polynomial, last.error[which], last.at_rest[which])


def _in_order(finished: Sequence[_Last]) -> _Last:
    samples, polynomial, error, at_rest = (
        np.concatenate(c, axis=-1) for c in zip(*finished, strict=True)
    )
    return _chosen(_Last(samples, polynomial, error, at_rest), np.argsort(samples))  # type: ignore[arg-type]


def _integral(start: Sequence[Number], y: Vector, error: Number) -> Integral:
    expm1: Any = np.expm1 if is_array(y[0]) else math.expm1
    grown = [size * expm1(maximum(x, 0.0)) for size, x in zip(start, y, strict=False)]
    return Integral(y[len(start)], [*grown, *y[len(start) + 1 :]], error, NO_EVENT, None)


class _Interpolant(NamedTuple):
    """Each step comes with the sum of the errors up to its end. The integral ends at `end`."""

    steps: Sequence[tuple[Step, float]]
    start: Sequence[float]
    end: Vector

    def up_to(self, passes: float) -> Integral:
        at = len(self.start)
        later = (each for each in self.steps if each[0].y_new[at] >= passes)
        step, error = next(later, self.steps[-1])
        polynomial = step.polynomial()
        share = find_root(lambda s: passes - interpolate(polynomial, s)[at], 0.0, 1.0, 1e-13)[0]
        y = interpolate(polynomial, share)
        y[at] = passes
        sooner = self._replace(end=y)
        return _integral(self.start, y, _NOISE_FACTOR * error)._replace(interpolant=sooner)

    def points(self) -> np.ndarray:
        at, pieces = len(self.start), []
        for step, _ in self.steps:
            count = math.ceil(max(step.h / at / 0.01, 1))
            pieces.append(interpolate(step.polynomial()[: at + 1], np.arange(1, count + 1) / count))
        y = np.column_stack([*map(np.array, pieces), self.end[: at + 1]])
        y = np.minimum(np.maximum.accumulate(np.maximum(y, 0.0), axis=1), y[:, -1:])
        return np.array([y[at], *(np.array(self.start)[:, None] * np.exp(y[:at]))])

    def relative_rates(self) -> tuple[np.ndarray, np.ndarray]:
        at = len(self.start)
        nodes = [(s.y[at], divide(sum(s.k[0][:at]), s.k[0][at])) for s, _ in self.steps]
        passes, rates = np.reshape(nodes, (-1, 2)).T
        return passes, rates
