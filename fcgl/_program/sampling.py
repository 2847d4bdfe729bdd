"""The lives of many samples: as arrays where that is valid, and otherwise one at a time."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fcgl._base.diagnostics import Error, RunError
from fcgl._base.monitor import OutOfTime
from fcgl._binding.locations import placed_as
from fcgl._binding.scenario import plan_of
from fcgl._engine.batch import UNSETTLED, Batch, can_batch
from fcgl._engine.scenario import Stop
from fcgl._evaluation.overrides import SamplesOutOfBounds
from fcgl._plugin.cautions import Caution, WarningIndex
from fcgl._plugin.model import Measure
from fcgl._plugin.statuses import Status
from fcgl._plugin.study_inputs import Lives
from fcgl._program.runs import run_with
from fcgl._program.variants import Variants

Samples = Mapping[str, Measure]

STATUSES = tuple(status.value for status in Status)
_STATUS_OF_STOP = np.zeros(max(Stop) + 1, dtype=np.uint8)
for _index, _status in enumerate(Status):
    if _status.name in Stop.__members__:
        _STATUS_OF_STOP[Stop[_status.name]] = _index
# So many samples keep a panel's arrays in the processor's cache.
_BATCH = 8192
_FEWEST_IN_A_BATCH = 16
_AGREEMENT = 1e-4
# Arrays give no warnings. Once an extreme sample has one, a study of up to so many samples runs
# them all singly, which takes about a second, to find which of them have it.
MOST_EXAMINED = 1000
_REFUSED_CODE = "sample-refused"


def chosen(samples: Samples, which: Any) -> dict[str, Measure]:
    return {key: Measure(values.si[which], values.unit) for key, values in samples.items()}


def can_go_as_arrays(variants: Variants, samples: Samples) -> bool:
    """Whether these samples can go through as arrays, to judge by a typical one."""
    typical = {key: Measure(np.median(m.si[:101]), m.unit) for key, m in samples.items()}
    thrice = {key: Measure(np.full(3, m.si), m.unit) for key, m in typical.items()}
    try:
        with np.errstate(all="ignore"):
            plans = [
                plan_of(variants.with_inputs(v), variants.evaluation) for v in (typical, thrice)
            ]
            return all(map(can_batch, plans)) and bool(Batch(plans[1], 3, variants.monitor).run())
    except OutOfTime:
        raise
    except Exception:
        # A model that takes no arrays fails in its own way; a real fault shows again in a run.
        return False


class Sampler:
    def __init__(self, variants: Variants, samples: Samples) -> None:
        self.variants = variants
        self.samples = samples
        size = len(next(iter(samples.values())).si)
        self.status = np.zeros(size, dtype=np.uint8)
        self.cycles, self.time = np.full((2, size), np.nan)
        self.pending = np.ones(size, dtype=bool)
        self.examined = np.zeros(size, dtype=bool)
        self.warnings, self.refusals = WarningIndex(), WarningIndex()

    def run(self, as_arrays: bool, is_small: bool) -> Lives:
        if as_arrays:
            for first in range(0, len(self.status), _BATCH):
                self._batch(np.arange(first, min(first + _BATCH, len(self.status))))
            if not self._agrees_with_the_engine():
                self.pending[:] = True
        for index in np.flatnonzero(self.pending):
            self._one(index)
        if is_small and self.warnings.merged(0):
            for index in np.flatnonzero(~self.examined & (self.status > 0)):
                self._one(index)
        found = self.status, self.cycles, self.time
        return _lives(*found, self.examined | (self.status == 0), self.refusals, self.warnings)

    def _batch(self, which: np.ndarray) -> None:
        if len(which) < _FEWEST_IN_A_BATCH:
            return
        try:
            with np.errstate(all="ignore"):
                spec = self.variants.with_inputs(chosen(self.samples, which))
                plan = plan_of(spec, self.variants.evaluation)
                stop, cycles, time = Batch(plan, len(which), self.variants.monitor).run()
        except SamplesOutOfBounds as found:
            self.pending[which[found.samples]] = False
            self._refused(found, which[found.samples])
            self._batch(which[~found.samples])
        except OutOfTime:
            raise
        except Exception:
            # Some sample is at fault. Alone, it will say how.
            for half in np.array_split(which, 2):
                self._batch(half)
        else:
            self.status[which] = _STATUS_OF_STOP[stop]
            self.cycles[which], self.time[which] = cycles, time
            self.pending[which] = stop == UNSETTLED

    def _agrees_with_the_engine(self) -> bool:
        """Runs the extreme samples in full, which also gathers the warnings of the models."""
        solved = np.flatnonzero(~self.pending & (self.status > 0))
        if not len(solved):
            return True
        status = self.status[solved]
        extremes = {int((status == code).argmax()) for code in np.flatnonzero(np.bincount(status))}
        for values in (self.cycles, *(measure.si for measure in self.samples.values())):
            own = values[solved]
            extremes |= {int(own.argmin()), int(own.argmax())}
        for index in solved[sorted(extremes)]:
            before = self.status[index], self.cycles[index]
            self._one(index)
            close = np.isclose(self.cycles[index], before[1], rtol=_AGREEMENT, atol=0)
            if self.status[index] != before[0] or not close:
                return False
        return True

    def _one(self, index: Any) -> None:
        self.variants.monitor.check()
        try:
            result = run_with(self.variants, chosen(self.samples, index))
        except RunError:
            raise
        except Error as found:
            self.status[index], self.cycles[index], self.time[index] = 0, np.nan, np.nan
            self._refused(found, index)
            return
        self.status[index], self.cycles[index] = STATUSES.index(result.status), result.cycles
        self.time[index] = np.nan if result.time is None else result.time
        self.examined[index] = True
        for warning in result.warnings:
            self.warnings.add(warning, index)

    def _refused(self, found: Error, which: Any) -> None:
        for reason in found.diagnostics[:1]:
            message = f"a sample was refused: {reason.message.partition(' (with ')[0]}"
            self.refusals.add(placed_as(Caution(message, code=_REFUSED_CODE), reason), which)


def _lives(
    status: np.ndarray,
    cycles: np.ndarray,
    time: np.ndarray,
    examined: np.ndarray,
    refusals: WarningIndex,
    warnings: WarningIndex,
) -> Lives:
    """Every sample is checked against its bounds, but only those run singly give warnings."""
    merged = [*refusals.merged(len(status)), *warnings.merged(int(examined[status > 0].sum()))]
    return Lives(status, STATUSES, cycles, time, merged, examined=examined)


def together(parts: Sequence[Lives]) -> Lives:
    status, cycles, time, examined = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("status", "cycles", "time", "examined")
    )
    refusals, warnings, first = WarningIndex(), WarningIndex(), 0
    for part in parts:
        for each in part.warnings:
            (refusals if each.code == _REFUSED_CODE else warnings).add(each, each.samples + first)
        first += len(part.status)
    return _lives(status, cycles, time, examined, refusals, warnings)
