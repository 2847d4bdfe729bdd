"""Warnings for a load that can be read in another way, which would shorten the life."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from fcgl._engine.review.estimate import Estimate
from fcgl._engine.review.rows import MANY_PASSES, ends_early, rows_by_step, sampled
from fcgl._loading.record_times import periods, time_at_levels
from fcgl._loading.schedule import Block, joined
from fcgl._loading.turning_points import LeftOut
from fcgl._plugin.cautions import Caution
from fcgl._plugin.tip import Cycle, Tip

# A life that is so many times that on the other reading gets a warning.
_NOTICED, _NOTICED_ORDER = 1.1, 1.2
# Straight lines between coarse samples miss much of the time near a peak, so a life that seems too
# short is noticed only from this factor.
_NOTICED_CAUTION = 2.0

Pair = tuple[Block, Block]


def _sampled_pair(rows: Block, other: Block) -> Pair:
    """A few rows that stand for all, as they are counted and on the other reading."""
    numbered = Block(other.rows, other.kind, other.size, ends=(np.arange(other.size), -1))
    some = sampled(numbered)
    return rows.part(some.ends[0]).replaced(count=some.rows.count), some


def _ratio(estimate: Estimate, pair: Pair | None) -> float:
    """Each row is taken on whichever reading grows the crack more."""
    if pair is None:
        return 1.0
    before, after = estimate.growths(pair[0]), estimate.growths(pair[1], change=_as_cycle)
    return estimate.ratio(np.maximum(after - before, 0.0))


def _in_context(tip: Tip, **changes: Any) -> Tip:
    other = tip._remembering(tip.memory)
    other._context = tip._context._replace(**changes)
    return other


def _as_cycle(tip: Tip) -> Tip:
    """A row that is given a range may be of a kind that has none, such as a hold."""
    waveform = tip._context.waveform
    return _in_context(tip, cyclic=True, waveform="square" if waveform == "hold" else waveform)


def swings(estimate: Estimate) -> Iterator[Caution]:
    """Transition cycles, with the frequency and the environment of their other end."""
    found, schedule = estimate.schedule.swings, estimate.schedule
    if found is None:
        return
    met, points = estimate.met, sum(step.size for step in schedule.steps)
    keys, order = np.unique(found.valley.astype(np.int64) * points + found.peak, return_index=True)
    own = met.column(met.ends[0]).astype(np.int64) * points + met.ends[1]
    chosen = np.flatnonzero(np.isin(own, keys) & (met.rows.low < met.rows.high))
    if not len(chosen):
        return
    rows, which = met.part(chosen), order[np.searchsorted(keys, own[chosen])]
    if estimate.reads_time:
        slow = rows.replaced(frequency=np.fmin(found.frequency[which], rows.rows.frequency))
        ratio = _ratio(estimate, _sampled_pair(rows, slow))
        if ratio > _NOTICED:
            cycle = rows.row(at := _widest(rows, slow.rows.frequency < rows.rows.frequency))[0]
            yield Caution(
                f"a swing between steps is counted at the {cycle.frequency:.3g} Hz of the step "
                f"that holds its peak, though a step at one end is as slow as "
                f"{slow.rows.frequency[at]:.3g} Hz; at that frequency {estimate.effect(ratio)}. If "
                "the swing is slow, add one slow cycle from its valley to just above its peak",
                "load",
                code="transition-frequency",
            )
    yield from _swings_between_media(estimate, rows, found.kind[which])


def _widest(rows: Block, chosen: Any) -> int:
    return int(np.argmax(rows.column((rows.rows.high - rows.rows.low) * chosen)))


def _swings_between_media(
    estimate: Estimate, rows: Block, valley_kinds: np.ndarray
) -> Iterator[Caution]:
    models = estimate.scenario.models
    identities = np.array([id(each) for each in models])
    differs = identities[valley_kinds] != identities[rows.kind]
    if not differs.any():
        return
    other = rows.replaced(np.where(differs, valley_kinds, rows.kind))
    if (ratio := _ratio(estimate, _sampled_pair(rows, other))) > _NOTICED:
        at = _widest(rows, differs)
        peak, valley = (models[each.row(at)[1]].case._medium for each in (rows, other))
        yield Caution(
            f"a swing between steps is grown in the environment of its peak (`{peak}`), though it "
            f"starts in another (`{valley}`), in which {estimate.effect(ratio)}. To count it "
            "there, add one cycle in that environment from its valley to just above its peak",
            "load",
            code="transition-medium",
        )


def _record_rows(estimate: Estimate) -> Iterator[tuple[Block, LeftOut, np.ndarray]]:
    """The cycles that the run met in each record, and the index of each among that record's."""
    is_counted = np.array([kind.counted for kind in estimate.schedule.kinds])
    for number, step in enumerate(estimate.schedule.steps):
        if step.left_out:
            rows, peaks = rows_by_step(estimate.schedule, estimate.met, number)
            if len(cycles := np.flatnonzero(rows.column(is_counted[rows.kind]))):
                which = np.searchsorted(step.left_out.cycles.peak[:-1], peaks[cycles])
                yield rows.part(cycles), step.left_out, which


def _other_reading(estimate: Estimate, read: Callable[..., Pair | None]) -> Pair | None:
    """Of all the records together. It is kept with the rows, which runs of one load share."""
    kept = estimate.met.cache
    if read not in kept:
        found = (read(*each) for each in _record_rows(estimate))
        pairs = [pair for pair in found if pair and pair[0].size]
        whole = [joined([*each]) for each in zip(*pairs, strict=True)]
        kept[read] = _sampled_pair(*whole) if whole else None
    pair: Pair | None = kept[read]
    return pair


def records(estimate: Estimate) -> Iterator[Caution]:
    """What the rows of the records leave out."""
    steps = [step.left_out for step in estimate.schedule.steps if step.left_out]
    gate = next((each.gate for each in steps if each.gate), None)
    if gate and (ratio := _ratio(estimate, _other_reading(estimate, _ungated))) > _NOTICED:
        yield Caution(
            f"the cycles under the `gate` of {gate} would do much of the damage: with them "
            f"{estimate.effect(ratio)}. Lower the `gate` to the size of the noise, or remove it",
            "load",
            code="gate-drops-damage",
        )
    if not (steps and estimate.reads_time):
        return
    if (ratio := _ratio(estimate, _other_reading(estimate, _slowed))) > _NOTICED:
        yield Caution(
            "every cycle of the record is counted at its `frequency`, but its large swings last "
            f"for many smaller cycles; at their own duration {estimate.effect(ratio)}. Give the "
            "record its `time` in place of the `frequency`",
            "load",
            code="transition-frequency",
        )
    if any(map(_has_shape, steps)) and any(tip._integrals for tip in _tried_tips(estimate)):
        yield from _wave_shape(estimate)


def _ungated(rows: Block, left_out: LeftOut, which: np.ndarray) -> Pair | None:
    if left_out.gate is None:
        return None
    flat = np.flatnonzero(rows.column(rows.rows.low == rows.rows.high))
    return rows.part(flat), rows.part(flat).replaced(low=left_out.cycles.low[which[flat]])


def _slowed(rows: Block, left_out: LeftOut, which: np.ndarray) -> Pair | None:
    """A record that has its times is counted in this way already."""
    if left_out.record or left_out.rises_only:
        return None
    cycles = left_out.cycles
    longer = np.broadcast_to(periods(cycles, 1.0, left_out.is_loop), cycles.peak.shape)[which]
    slow = np.flatnonzero((longer > 1) & (rows.rows.low < rows.rows.high))
    rows = rows.part(slow)
    return rows, rows.replaced(frequency=rows.rows.frequency / longer[slow])


def _tried_tips(estimate: Estimate) -> Iterator[Tip]:
    """After its law has seen it, a tip holds the integrals over time that the law asked for."""
    for kind in estimate.schedule.used_kinds:
        front = estimate.problem.fronts.first_front(kind)
        yield from front.tips if front.growth else ()


def _has_shape(left_out: LeftOut) -> bool:
    """Whether the record has times, and samples between its turning points."""
    return bool(left_out.record and len(left_out.record.values) > len(left_out.cycles.points))


def _wave_shape(estimate: Estimate) -> Iterator[Caution]:
    """The growth from time alone over the samples, against that over the rows' sines and dwells."""
    gained = np.zeros((estimate.shape[0], 1))
    for rows, left_out, _ in _record_rows(estimate):
        if not (left_out.record and _has_shape(left_out)):
            continue
        levels, shares = time_at_levels(left_out.record)
        levels, time = levels * left_out.factor, np.sum(rows.rows.count * rows.rows.duration)
        cycle = Cycle(levels, levels, levels, 1.0, 1 / time, shares * time, 0.0)
        holds = Block(cycle, rows.row(0)[1], len(levels))
        for sign, block, waveform in ((1, holds, "hold"), (-1, sampled(rows), "sine")):
            in_time_alone = partial(_in_context, cyclic=False, waveform=waveform)
            growths = estimate.growths(block, change=in_time_alone)
            gained += sign * growths.sum(axis=1, keepdims=True)
    if not 1 / _NOTICED_CAUTION < (ratio := estimate.ratio(gained)) < _NOTICED:
        yield Caution(
            "the law integrates over time, and each cycle of the record is taken as a sine with a "
            f"dwell at its peak; over the samples themselves {estimate.effect(ratio)}. Write the "
            "stays of the record as `hold`s in a `sequence`",
            "load",
            code="wave-shape",
        )


def histograms(estimate: Estimate) -> Iterator[Caution]:
    """The cycles that the run met in each table, spread over all its rows by their counts."""
    schedule, solution = estimate.schedule, estimate.solution
    if not ends_early(solution, MANY_PASSES):
        return
    gained = []
    for number in (at for at, step in enumerate(schedule.steps) if step.is_histogram):
        met, whole = (
            rows_by_step(schedule, each, number)[0] for each in (estimate.met, schedule.all_rows)
        )
        if met.size:
            counts = [np.sum(each.column(each.rows.count)) for each in (met, whole)]
            gained.append(estimate.growths(sampled(whole)) * counts[0] / counts[1])
            gained.append(-estimate.growths(sampled(met)))
    if gained and (ratio := estimate.ratio(np.hstack(gained))) > _NOTICED_ORDER:
        yield Caution(
            "the run ends part of the way through one of the first passes of the spectrum, so the "
            f"order of its rows decides the life: with them mixed {estimate.effect(ratio)}. To mix "
            "them, divide each count by 1,000, and multiply any `repeat` by as much",
            "load",
            code="spectrum-order",
        )
