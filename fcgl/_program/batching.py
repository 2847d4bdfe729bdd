"""Finds whether the samples of a study can go through the engine together, as arrays."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from fcgl._base.monitor import OutOfTime
from fcgl._binding.scenario import problem_of, study_problem
from fcgl._binding.shared_rows import SharedRows, is_factor
from fcgl._engine.driver import solve
from fcgl._engine.load_parts import integrates_batch
from fcgl._evaluation.same_model import same_model
from fcgl._plugin.model import Measure
from fcgl._program.variants import Variants

Samples = Mapping[str, Measure]


class Batching(NamedTuple):
    """`is_integrated` is False if the solvers take a batch's samples one by one. `is_light` tells
    of one size under a constant load, where a single run takes under a millisecond.

    Under any other load the samples share its rows. `factor` names the field that scales them.
    """

    is_integrated: bool
    is_light: bool
    shares_rows: bool
    factor: str | None
    pass_cycles: float

    def shared_rows(self, variants: Variants) -> SharedRows | None:
        """They are kept with the load, and so are their tables."""
        if not self.shares_rows:
            return None
        load = variants.subject.checked["load"]
        shared: SharedRows = load.cached(("shared", self.factor), lambda: SharedRows(self.factor))
        return shared


def chosen(samples: Samples, which: Any) -> dict[str, Measure]:
    return {key: Measure(values.si[which], values.unit) for key, values in samples.items()}


def batching_of(variants: Variants, samples: Samples) -> Batching | None:
    """To judge by a typical sample, alone and three times over. None if they must run singly."""
    typical = {key: Measure(np.median(m.si[:101]), m.unit) for key, m in samples.items()}
    thrice = {key: Measure(np.full(3, m.si), m.unit) for key, m in typical.items()}
    try:
        with np.errstate(all="ignore"):
            return _batching(variants, typical, thrice)
    except OutOfTime:
        raise
    except Exception:
        # A model that takes no arrays fails in its own way; a real fault shows again in a run.
        return None


def _batching(variants: Variants, typical: Samples, thrice: Samples) -> Batching | None:
    one, three = (variants.with_inputs(each) for each in (typical, thrice))
    schedule, factor = problem_of(one, variants.evaluation).scenario.schedule, None
    if not schedule.constant:
        load, other = three.checked["load"], variants.subject.checked["load"]
        varied = [
            key
            for key, value in load.checked.items()
            if not same_model(value, other.checked.get(key))
        ]
        if varied:
            factor, *more = varied
            if more or schedule.has_fixed_levels or not is_factor(load, factor):
                return None
    pass_cycles = schedule.pass_length(schedule.root)[0] if schedule.root.repeats > 1 else 1.0
    batching = Batching(False, False, not schedule.constant, factor, pass_cycles)
    problem = study_problem(three, variants.evaluation, batching.shared_rows(variants), 3)
    is_integrated = all(
        integrates_batch(each, variants.monitor) for each in problem.phases.values()
    )
    # A model that cannot be traced may still take arrays, which only a run can show.
    is_traced = all(phase.is_traced for phase in problem.phases.values())
    if not (is_traced or (is_integrated and solve(problem, variants.monitor.silent()))):
        return None
    is_light = is_integrated and schedule.constant and problem.growth.value_count == 1
    return batching._replace(is_integrated=is_integrated, is_light=is_light)
