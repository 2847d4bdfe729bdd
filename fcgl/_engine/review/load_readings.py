"""Warnings for a load that can be read in another way, which would shorten the life."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from fcgl._engine.review.estimate import Estimate
from fcgl._engine.review.rows import MANY_PASSES, ends_early, rows_by_step, sampled
from fcgl._loading.record_times import periods, time_at_levels
from fcgl._loading.schedule import Block, Schedule, joined
from fcgl._loading.turning_points import LeftOut
from fcgl._plugin.cautions import Caution
from fcgl._plugin.tip import Cycle, Tip

# A life that is so many times that on the other reading gets a warning.
_NOTICED, _NOTICED_ORDER = 1.1, 1.2
# Straight lines between coarse samples miss much of the time near a peak, so a life that seems too
# short is noticed only from this factor.
_NOTICED_CAUTION = 2.0


def _gained(estimate: Estimate, rows: Block, other: Block) -> np.ndarray:
    """The growth that each of `rows` gains as the same row of `other`, for a few that stand for
    them all."""
    numbered = Block(other.rows, other.kind, other.size, ends=(np.arange(other.size), -1))
    some = sampled(numbered)
    before = rows.part(some.ends[0]).replaced(count=some.rows.count)
    after = estimate.growths(some, change=_as_cycle)
    return np.asarray(np.maximum(after - estimate.growths(before), 0.0))


def _in_context(tip: Tip, **changes: Any) -> Tip:
    other = tip._remembering(tip.memory)
    other._context = tip._context._replace(**changes)
    return other


def _as_cycle(tip: Tip) -> Tip:
    """A row that is given a range may be of a kind that has none, such as a hold."""
    waveform = tip._context.waveform
    return _in_context(tip, cyclic=True, waveform="square" if waveform == "hold" else waveform)


def _reads_time(estimate: Estimate) -> bool:
    return any(models.case._time_was_read for models in estimate.scenario.models)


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
    if _reads_time(estimate):
        slow = rows.replaced(frequency=np.fmin(found.frequency[which], rows.rows.frequency))
        ratio = estimate.ratio(_gained(estimate, rows, slow))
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
    gained = _gained(estimate, rows, other)
    if (ratio := estimate.ratio(gained)) > _NOTICED:
        at = _widest(rows, differs)
        peak, valley = (models[each.row(at)[1]].case._medium for each in (rows, other))
        yield Caution(
            f"a swing between steps is grown in the environment of its peak (`{peak}`), though it "
            f"starts in another (`{valley}`), in which {estimate.effect(ratio)}. To count it "
            "there, add one cycle in that environment from its valley to just above its peak",
            "load",
            code="transition-medium",
        )


def records(estimate: Estimate) -> Iterator[Caution]:
    """What the rows of each record leave out. The steps are taken together."""
    schedule, timed = estimate.schedule, _reads_time(estimate)
    steps = {
        number: step.left_out
        for number, step in enumerate(schedule.steps)
        if step.left_out and (timed or step.left_out.gate)
    }
    if not steps:
        return
    gated, slow, shaped = [], [], []
    for number, left_out in steps.items():
        rows, peaks = rows_by_step(schedule, estimate.met, number)
        cycles = np.flatnonzero(rows.column(_flags(schedule, "counted")[rows.kind]))
        if not len(cycles):
            continue
        rows = rows.part(cycles)
        which = np.searchsorted(left_out.cycles.peak[:-1], peaks[cycles])
        if left_out.gate:
            gated.append(_ungated(rows, left_out, which))
        if timed and left_out.record is None and not left_out.rises_only:
            slow.append(_slowed(rows, left_out, which))
        if timed and left_out.record and len(left_out.record.values) > len(left_out.cycles.points):
            shaped.append((rows, left_out))
    if gated and (ratio := _ratio(estimate, gated)) > _NOTICED:
        gate = next(each.gate for each in steps.values() if each.gate)
        yield Caution(
            f"the cycles under the `gate` of {gate} would do much of the damage: with them "
            f"{estimate.effect(ratio)}. Lower the `gate` to the size of the noise, or remove it",
            "load",
            code="gate-drops-damage",
        )
    if slow and (ratio := _ratio(estimate, slow)) > _NOTICED:
        yield Caution(
            "every cycle of the record is counted at its `frequency`, but its large swings last "
            f"for many smaller cycles; at their own duration {estimate.effect(ratio)}. Give the "
            "record its `time` in place of the `frequency`",
            "load",
            code="transition-frequency",
        )
    if shaped and any(tip._integrals for tip in _tried_tips(estimate)):
        yield from _wave_shape(estimate, shaped)


def _flags(schedule: Schedule, name: str) -> np.ndarray:
    return np.array([getattr(kind, name) for kind in schedule.kinds])


def _ratio(estimate: Estimate, pairs: list[tuple[Block, Block]]) -> float:
    rows, other = (joined([*each]) for each in zip(*pairs, strict=True))
    return estimate.ratio(_gained(estimate, rows, other)) if rows.size else 1.0


def _ungated(rows: Block, left_out: LeftOut, which: np.ndarray) -> tuple[Block, Block]:
    low = left_out.cycles.low[which]
    flat = np.flatnonzero(rows.column(rows.rows.low == rows.rows.high))
    return rows.part(flat), rows.part(flat).replaced(low=low[flat])


def _slowed(rows: Block, left_out: LeftOut, which: np.ndarray) -> tuple[Block, Block]:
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


def _wave_shape(estimate: Estimate, steps: list[tuple[Block, LeftOut]]) -> Iterator[Caution]:
    """The growth from time alone over the samples, against that over the rows' sines and dwells."""
    gained = 0.0
    for rows, left_out in steps:
        assert left_out.record is not None
        levels, shares = time_at_levels(left_out.record)
        levels, time = levels * left_out.factor, np.sum(rows.rows.count * rows.rows.duration)
        cycle = Cycle(levels, levels, levels, 1.0, 1 / time, shares * time, 0.0)
        holds = Block(cycle, rows.row(0)[1], len(levels))
        for sign, block, waveform in ((1, holds, "hold"), (-1, sampled(rows), "sine")):
            in_time_alone = partial(_in_context, cyclic=False, waveform=waveform)
            growths = estimate.growths(block, change=in_time_alone)
            gained += sign * growths.sum(axis=1, keepdims=True)
    if not 1 / _NOTICED_CAUTION < (ratio := estimate.ratio(np.asarray(gained))) < _NOTICED:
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
