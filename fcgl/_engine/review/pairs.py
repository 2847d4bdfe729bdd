"""The same rows as they are counted, and on another reading."""

from typing import Any

import numpy as np

from fcgl._engine.review.estimate import Estimate
from fcgl._engine.review.rows import sampled
from fcgl._loading.schedule import Block
from fcgl._plugin.tip import Tip

#: A life that is so many times that on the other reading gets a warning.
NOTICED = 1.1

Pair = tuple[Block, Block]


def sampled_pair(rows: Block, other: Block) -> Pair:
    """A few rows that stand for all, as they are counted and on the other reading."""
    numbered = Block(other.rows, other.kind, other.size, ends=(np.arange(other.size), -1))
    some = sampled(numbered)
    return rows.part(some.ends[0]).replaced(count=some.rows.count), some


def ratio_of(estimate: Estimate, pair: Pair | None) -> float:
    """Each row is taken on whichever reading grows the crack more."""
    if pair is None:
        return 1.0
    before, after = estimate.growths(pair[0]), estimate.growths(pair[1], change=_as_cycle)
    return estimate.ratio(np.maximum(after - before, 0.0))


def in_context(tip: Tip, **changes: Any) -> Tip:
    other = tip._remembering(tip.memory)
    other._context = tip._context._replace(**changes)
    return other


def _as_cycle(tip: Tip) -> Tip:
    """A row that is given a range may be of a kind that has none, such as a hold."""
    waveform = tip._context.waveform
    return in_context(tip, cyclic=True, waveform="square" if waveform == "hold" else waveform)
