"""Warnings for a cycle that may be slower than it is counted, or in another medium."""

import math
from collections.abc import Iterator

import numpy as np

from fcgl._engine.review.estimate import Estimate
from fcgl._engine.review.pairs import NOTICED, Pair, ratio_of, sampled_pair
from fcgl._loading.schedule import Block, joined
from fcgl._plugin.cautions import Caution
from fcgl._plugin.wrapper import sustaining_laws

_SETTLE = "add one {} between those steps, from the valley to just above the peak"


def _met_swings(estimate: Estimate) -> tuple[Block, np.ndarray, np.ndarray] | None:
    """Their rows, and for each the kind of row at its valley and its lower frequency."""
    found, met = estimate.schedule.swings, estimate.met
    assert found is not None
    points = sum(step.size for step in estimate.schedule.steps)
    keys, order = np.unique(found.valley.astype(np.int64) * points + found.peak, return_index=True)
    own = met.column(met.ends[0]).astype(np.int64) * points + met.ends[1]
    chosen = np.flatnonzero(np.isin(own, keys) & (met.rows.low < met.rows.high))
    rows, which = met.part(chosen), order[np.searchsorted(keys, own[chosen])]
    slower = np.fmin(found.frequency[which], rows.rows.frequency)
    return (rows, found.kind[which], slower) if len(chosen) else None


def _slow_swings(estimate: Estimate) -> Pair | None:
    if not (estimate.schedule.swings and (found := _met_swings(estimate))):
        return None
    return sampled_pair(found[0], found[0].replaced(frequency=found[2]))


def _with_stays(estimate: Estimate) -> Pair | None:
    """Cycles with a dwell, and the widest for each hold in its upper half, at their whole time."""
    schedule, pairs = estimate.schedule, []
    has_holds = any(schedule.kinds[kind].held for kind in schedule.used_kinds)
    if not schedule.timed or not (has_holds or np.any(schedule.all_rows.rows.dwell)):
        return None
    rows = estimate.rows
    if len(dwells := np.flatnonzero(rows.column(rows.rows.dwell))):
        own = rows.part(dwells)
        pairs.append(
            (own, own.replaced(frequency=np.fmin(own.rows.frequency, 1 / own.rows.duration)))
        )
    (cycle, kind), met = schedule.largest_cycle, estimate.met
    is_held = np.array([each.held for each in schedule.kinds])[met.kind]
    counts = met.column(met.rows.count * is_held * (met.rows.high > (cycle.high + cycle.low) / 2))
    if schedule.kinds[kind].cyclic and (time := np.sum(counts * met.rows.duration)):
        count = np.sum(counts * (met.rows.duration > 0))
        own = Block(cycle._replace(count=count), kind)
        pairs.append((own, own.replaced(frequency=min(cycle.frequency, count / time))))
    return (
        (joined([each[0] for each in pairs]), joined([each[1] for each in pairs]))
        if pairs
        else None
    )


def slow_readings(estimate: Estimate) -> list[Pair]:
    """The cycles that may be slower than their frequency says."""
    return [pair for pair in (_slow_swings(estimate), _with_stays(estimate)) if pair]


def swings(estimate: Estimate) -> Iterator[Caution]:
    """Transition cycles, at their own time and in the environment of their valley."""
    if not (estimate.schedule.swings and (found := _met_swings(estimate))):
        return
    rows, valley_kinds, slower = found
    ranges = rows.column(rows.rows.high - rows.rows.low)
    if estimate.reads_time and (ratio := ratio_of(estimate, _slow_swings(estimate))) > NOTICED:
        at = int(np.argmax(ranges * (slower < rows.rows.frequency)))
        yield Caution(
            f"a swing between steps is counted at the {rows.row(at)[0].frequency:.3g} Hz of the "
            f"step that holds its peak, but it may be as slow as {slower[at]:.3g} Hz; at that "
            f"frequency {estimate.effect(ratio)}. If it is, {_SETTLE.format('slow cycle')}",
            "load",
            code="transition-frequency",
        )
    models = estimate.scenario.models
    identities = np.array([id(each) for each in models])
    differs = identities[valley_kinds] != identities[rows.kind]
    other = rows.replaced(np.where(differs, valley_kinds, rows.kind))
    if differs.any() and (ratio := ratio_of(estimate, sampled_pair(rows, other))) > NOTICED:
        at = int(np.argmax(ranges * differs))
        peak, valley = (models[each.row(at)[1]].case._medium for each in (rows, other))
        yield Caution(
            f"a swing between steps is grown in the environment of its peak (`{peak}`), though it "
            f"starts in another (`{valley}`), in which {estimate.effect(ratio)}. To count it "
            f"there, {_SETTLE.format('cycle in that environment')}",
            "load",
            code="transition-medium",
        )


def stays(estimate: Estimate) -> Iterator[Caution]:
    """For a law that reads the frequency, and takes no other account of time."""
    if not estimate.reads_time or estimate.problem.fronts.timed_kinds:
        return
    if not (pair := _with_stays(estimate)) or (ratio := ratio_of(estimate, pair)) <= NOTICED:
        return
    own = pair[0]
    longer = own.replaced(duration=2 * own.rows.duration, dwell=own.rows.dwell + own.rows.duration)
    laws = (models.law for models in estimate.cyclic_models.values())
    ignores_time = math.isclose(ratio_of(estimate, (own, longer)), 1.0)
    if ignores_time and not any(map(sustaining_laws, laws)):
        yield Caution(
            "the law reads the frequency, which leaves out the time of a `dwell`, and of a `hold` "
            f"near the peak; with that time in the period {estimate.effect(ratio)}. If the crack "
            "grows in that time, give those cycles the `frequency` of their whole period instead",
            "load",
            code="dwell-ignored",
        )
