"""The lives of many samples: in batches where the models take arrays, and otherwise one at a time.

A batch tests every sample for the warnings in `conditions`. For their words, and for all other
warnings, its extreme samples are also run singly.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from fcgl._base.diagnostics import Error, RunError
from fcgl._base.elementwise import is_array
from fcgl._base.monitor import OutOfTime
from fcgl._binding.locations import placed_as
from fcgl._binding.scenario import study_problem
from fcgl._engine.driver import solve
from fcgl._engine.problem import Problem
from fcgl._engine.review import conditions
from fcgl._engine.solution import STATUSES, Solution
from fcgl._evaluation.overrides import SamplesOutOfBounds
from fcgl._plugin.cautions import Caution, WarningIndex
from fcgl._plugin.study_inputs import Lives
from fcgl._program.batching import Batching, Samples, batching_of, chosen
from fcgl._program.runs import run_with
from fcgl._program.variants import Variants
from fcgl._program.workers import Workers, map_tasks

# So many samples keep a solver's arrays in the processor's cache.
_BATCH = 8192
# The samples in one task, where they are integrated together. Otherwise a study has so many tasks.
_LIGHT_TASK, _HEAVY_TASK, _TASKS = 2**17, 2**15, 200
# Once an extreme sample has a warning, a study of up to so many samples runs them all singly to
# find which have it. That takes about a second.
_MOST_EXAMINED, _MOST_HEAVY_EXAMINED = 1000, 100
_DISAGREEMENT = Caution(
    "a model gives other lives for samples in an array than for each alone, so every sample was "
    "run alone, which is slow; in its formulas treat each element alone, with no np.max or np.any",
    "scenario",
    code="slow-model",
)


class _Found:
    """What is known of some samples. A `status` of zero is that of one that was refused."""

    def __init__(self, count: int) -> None:
        self.status = np.zeros(count, dtype=np.uint8)
        self.cycles, self.time, self.error = np.full((3, count), np.nan)
        self.examined = np.zeros(count, dtype=bool)
        self.warnings, self.refusals = WarningIndex(), WarningIndex()
        # For each measure that warnings depend on, and each sign: its largest, and the sample.
        self.largest: dict[tuple[int | str, int], tuple[float, int]] = {}
        # For the code of each condition: the samples of a batch that meet it.
        self.meeting: dict[str, list[np.ndarray]] = {}

    def note_batch(self, samples: np.ndarray, problem: Problem, solution: Solution) -> None:
        ratios, measures = conditions.in_batch(problem, solution)
        solved = slice(None) if solution.status.all() else solution.status > 0
        own = samples[solved]
        tested: dict[Any, Any] = ratios | dict(enumerate(measures))
        for key, values in tested.items() if len(own) else ():
            if isinstance(key, str):
                values = np.broadcast_to(values, samples.shape)
                self.meeting.setdefault(key, []).append(own[values[solved] > 1])
            if is_array(values):
                values = values[solved]
                for sign, at in ((1, values.argmax()), (-1, values.argmin())):
                    self.note_extreme((key, sign), sign * values[at], int(own[at]))

    def note_extreme(self, key: tuple[int | str, int], value: float, sample: int) -> None:
        if value > self.largest.get(key, (-math.inf,))[0]:
            self.largest[key] = value, sample

    def set_lives(self, samples: Any, other: "_Found") -> None:
        for name in ("status", "cycles", "time", "error"):
            getattr(self, name)[samples] = getattr(other, name)

    def add_warnings(self, samples: np.ndarray, other: "_Found") -> None:
        self.examined[samples] = other.examined
        for key, (value, sample) in other.largest.items():
            self.note_extreme(key, value, int(samples[sample]))
        for code, parts in other.meeting.items():
            self.meeting.setdefault(code, []).extend(samples[part] for part in parts)
        for own, more in ((self.warnings, other.warnings), (self.refusals, other.refusals)):
            for warning in more.merged(0):
                own.add(warning, samples[warning.samples])

    def refuse(self, samples: Any, found: Error) -> None:
        for reason in found.diagnostics[:1]:
            message = f"a sample was refused: {reason.message.partition(' (with ')[0]}"
            self.refusals.add(placed_as(Caution(message, code="sample-refused"), reason), samples)

    def lives(self) -> Lives:
        """Every sample is checked against its bounds and the conditions. Only those that were run
        singly give the other warnings."""
        merged = self.refusals.merged(len(self.status))
        met: dict[str, Caution] = {}
        for warning in self.warnings.merged(int(self.examined.sum())):
            if warning.code not in self.meeting:
                merged.append(warning)
                continue
            first = met.setdefault(warning.code, warning)
            parts: Any = [first.samples, warning.samples, *self.meeting[warning.code]]
            first.samples, first.examined = (
                np.unique(np.hstack(parts)),
                int(np.sum(self.status > 0)),
            )
        merged += met.values()
        found = self.status, STATUSES, self.cycles, self.time
        return Lives(*found, merged, examined=self.examined | (self.status == 0))


def lives(variants: Variants, samples: Samples, workers: Workers | None) -> Lives:
    everyone = np.arange(len(next(iter(samples.values())).si))

    def mapped(work: Callable[..., _Found], which: np.ndarray, size: int = 0) -> _Found:
        size = size or min(math.ceil(len(which) / _TASKS), 500)
        parts = [np.arange(at, min(at + size, len(which))) for at in range(0, len(which), size)]
        tasks = [chosen(samples, which[part]) for part in parts]
        found = _Found(len(which))
        for part, own in zip(parts, map_tasks(work, tasks, variants, workers), strict=True):
            found.set_lives(part, own)
            found.add_warnings(part, own)
        return found

    batching = batching_of(variants, samples)
    singly = partial(_singly, batching)
    # Samples that the solvers take one by one gain little in a batch, and lose their warnings.
    if batching is None or (not batching.is_integrated and len(everyone) <= _MOST_EXAMINED):
        return mapped(singly, everyone).lives()
    size = (_LIGHT_TASK if batching.is_light else _HEAVY_TASK) * batching.is_integrated
    found = mapped(partial(_in_batches, batching), everyone, size)
    extremes = _extremes(found, samples)
    alone = singly(variants, chosen(samples, extremes))
    if not _agree(found, extremes, alone, batching.pass_cycles * batching.is_integrated):
        found = mapped(partial(_singly, None), everyone)
        found.warnings.add(_DISAGREEMENT, everyone)
        return found.lives()
    found.add_warnings(extremes, alone)
    others = np.flatnonzero(~found.examined & (found.status > 0))
    is_small = len(everyone) <= (_MOST_EXAMINED if batching.is_light else _MOST_HEAVY_EXAMINED)
    # A warning that all the extremes have is most likely about the scenario, and not its samples.
    pairs = zip(alone.warnings.merged(0), alone.warnings.samples(), strict=True)
    differ = (len(own) < len(extremes) for each, own in pairs if each.code not in found.meeting)
    if is_small and len(others) and any(differ):
        found.add_warnings(others, mapped(singly, others))
    return found.lives()


def _extremes(found: _Found, samples: Samples) -> np.ndarray:
    """A sample of each status, and those with the least and the most of the life, of each
    input, and of each measure that warnings depend on."""
    solved = np.flatnonzero((found.status > 0) & ~found.examined)
    if not len(solved):
        return solved
    status = found.status[solved]
    picks = {int((status == code).argmax()) for code in np.flatnonzero(np.bincount(status))}
    for values in (found.cycles, *(measure.si for measure in samples.values())):
        own = values[solved]
        picks |= {int(own.argmin()), int(own.argmax())}
    noted = np.array([sample for _, sample in found.largest.values()], dtype=int)
    return np.union1d(solved[sorted(picks)], noted)


def _agree(found: _Found, samples: np.ndarray, alone: _Found, pass_cycles: float) -> bool:
    """A model that mixes its samples, as np.max would, is off by far more than the solvers are."""
    rtol = 1e-3 + 10 * np.nan_to_num(found.error[samples] + alone.error)
    # A hair's difference can delay a fracture by a pass, and stepping lags by a few cycles.
    atol = np.fmin(pass_cycles, 0.1 * alone.cycles) + 10
    cycles = found.cycles[samples]
    is_close = np.isfinite(alone.cycles) & (
        np.abs(cycles - alone.cycles) <= rtol * alone.cycles + atol
    )
    return bool(np.all(is_close | (cycles == alone.cycles)))


def _singly(batching: Batching | None, variants: Variants, samples: Samples) -> _Found:
    found = _Found(len(next(iter(samples.values())).si))
    shared = batching.shared_rows(variants) if batching else None
    for index in range(len(found.status)):
        variants.monitor.check()
        try:
            result = run_with(variants, chosen(samples, index), shared)
        except RunError:
            raise
        except Error as refusal:
            found.refuse(index, refusal)
            continue
        found.status[index], found.cycles[index] = STATUSES.index(result.status), result.cycles
        found.time[index] = np.nan if result.time is None else result.time
        found.error[index], found.examined[index] = result.error, True
        for warning in result.warnings:
            found.warnings.add(warning, index)
    return found


def _in_batches(batching: Batching, variants: Variants, samples: Samples) -> _Found:
    count, shared = len(next(iter(samples.values())).si), batching.shared_rows(variants)
    found, pending = _Found(count), list[Sequence[int] | np.ndarray]()

    def run(which: np.ndarray) -> None:
        if not len(which):
            return
        try:
            with np.errstate(all="ignore"):
                spec = variants.with_inputs(chosen(samples, which))
            is_scaled = np.greater(shared.factor(spec.checked["load"]) if shared else 1.0, 0)
            if not is_scaled.all():
                pending.append(which[~is_scaled])
                return run(which[is_scaled])
            problem = study_problem(spec, variants.evaluation, shared, len(which))
            solution = solve(problem, variants.monitor.silent())
            found.note_batch(which, problem, solution)
        except SamplesOutOfBounds as refusal:
            found.refuse(which[refusal.samples], refusal)
            return run(which[~refusal.samples])
        except OutOfTime:
            raise
        except Exception:
            # Some sample is at fault. Alone, it will say how.
            if len(which) == 1:
                return pending.append(which)
            for half in np.array_split(which, 2):
                run(half)
            return None
        found.status[which], found.error[which] = solution.status, solution.error
        found.cycles[which], found.time[which] = solution.life
        return pending.append(which[solution.status == 0])

    for first in range(0, count, _BATCH):
        run(np.arange(first, min(first + _BATCH, count)))
    if len(left := np.sort(np.concatenate([np.empty(0, int), *pending]))):
        alone = _singly(batching, variants, chosen(samples, left))
        found.set_lives(left, alone)
        found.add_warnings(left, alone)
    return found
