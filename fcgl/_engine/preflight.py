"""Tries the models once at the starting crack, so that what they lack shows before any run."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from fcgl._base.diagnostics import ModelError
from fcgl._engine.scenario import Scenario
from fcgl._engine.stages import Fronts, Growth
from fcgl._engine.vetting import vet
from fcgl._plugin.cautions import Caution
from fcgl._plugin.tip import Cycle


class Plan(NamedTuple):
    """`initiating` holds the style and a cycle of the first law that starts with initiation."""

    scenario: Scenario
    fronts: Fronts
    growth: Growth
    initiating: tuple[int, Cycle] | None
    can_fail: bool
    warnings: list[str]


def preflight(scenario: Scenario) -> Plan:
    """Raises `ModelError`."""
    schedule = scenario.schedule
    for setting in scenario.settings:
        for model in filter(None, (setting.law, setting.interaction)):
            model.check(setting.case)
    fronts = Fronts(scenario)
    growth = Growth(fronts)
    _check_crack(fronts)
    initiating, can_fail, retards_corrosion, staged = None, False, False, set()
    tally_names: dict[str, None] = {}
    for style, _, rows in schedule.by_kind(schedule.all_rows):
        cycle = rows.rows if rows.size == 1 and schedule.constant else rows.row(0)[0]
        law = scenario.settings[style].law
        vet(growth, style, cycle)
        step = growth.step(style, fronts.start, cycle, fronts.first_memory)
        tip = step.tips[0]
        can_fail |= law.fails(tip) is not None
        tally_names |= dict.fromkeys(law.tallies(tip, step.rates[0]))
        if tip.cyclic:
            retards_corrosion |= bool(scenario.settings[style].interaction and tip._integrals)
            cycles = law.initiation(tip)
            has_stage = cycles is not None and bool(np.any(np.not_equal(cycles, 0)))
            staged.add(has_stage)
            initiating = initiating or ((style, cycle) if has_stage else None)
    fronts.tally_names = list(tally_names)
    warnings: list[str] = []
    if len(staged) > 1:
        warnings.append(
            Caution(
                "only some of this load's laws have an initiation stage, so it is taken to be over "
                "at the first cycle under one that has none; that shortens the life",
                "load",
                code="mixed-initiation",
            )
        )
    if retards_corrosion and not schedule.constant:
        warnings.append(
            Caution(
                "the `interaction` also retards the stress corrosion in each cycle and its "
                "dwell, though not in a `hold`; the life may be far too long, so run the case "
                "without it too",
                "interaction",
                code="retarded-corrosion",
            )
        )
    warnings += [*_about_order(fronts), *_about_hurry(growth)]
    return Plan(scenario, fronts, growth, initiating, can_fail, warnings)


def _about_order(fronts: Fronts) -> Iterator[str]:
    """Warnings for models that depend on the order of the cycles."""
    scenario, schedule = fronts.scenario, fronts.scenario.schedule
    interacts = any(setting.interaction for setting in scenario.settings)
    if schedule.constant or not (interacts or schedule.has_fractions):
        return
    law_interacts = _law_reads_other_cycles(fronts)
    if interacts and law_interacts:
        yield Caution(
            "the law already lets one cycle affect another, so with an `interaction` that is "
            "counted twice, and the life may be too long",
            "interaction",
            code="double-retardation",
        )
    if schedule.has_fractions and (interacts or law_interacts):
        yield Caution(
            "this load has cycles that come less than once a pass, but they retard the others "
            "as if they came in every pass; the life may be far too long",
            "load",
            code="rare-overload",
        )


def _about_hurry(growth: Growth) -> Iterator[str]:
    swing, fronts = growth.scenario.schedule.frequency_mismatch, growth.fronts
    if swing is None:
        return
    levels = swing.high, swing.low, swing.low
    both = [Cycle(*levels, 1.0, f, 1 / f, 0.0) for f in (swing.frequency, swing.slower)]
    # The environment may begin to act only once the crack has grown.
    for factor in (1.0, 3.0, 10.0):
        sizes = [np.minimum(size * factor, growth.ceiling) for size in growth.start]
        fast, slow = (growth.step(swing.kind, sizes, c, fronts.first_memory).rates[0] for c in both)
        if slow > 1.1 * fast:
            yield Caution(
                f"a swing from a step at {swing.slower:.3g} Hz is counted at the "
                f"{swing.frequency:.3g} Hz of the step that holds its peak, so the life may "
                "be too long; if the swing is slow, add one slow cycle that reaches just "
                "above that peak",
                "load",
                code="transition-frequency",
            )
            return


def _law_reads_other_cycles(fronts: Fronts) -> bool:
    schedule = fronts.scenario.schedule
    for style, _, rows in schedule.by_kind(schedule.all_rows):
        law, case = fronts.scenario.settings[style].law, fronts.scenario.settings[style].case
        if law.memory(case):
            return True
        tip = fronts.tips(style, fronts.start, rows.row(0)[0])[0]
        if tip.cyclic:
            case._block_was_read = False
            law.rate(tip)
            if case._block_was_read:
                return True
    return False


def _check_crack(fronts: Fronts) -> None:
    geometry, crack = fronts.geometry, fronts.start[0]
    if geometry is None:
        return
    smallest, largest = geometry.crack_range()
    # The margin lets in a size that is on the limit but for rounding.
    inside: Any = (crack >= smallest * (1 - 1e-12)) & (crack <= largest * (1 + 1e-12))
    if np.all(inside) and np.all(geometry.holds(*fronts.start)):
        return
    hint = f"it holds for {geometry._description.validity}"
    if not np.ndim(inside) and not inside:
        upper = f"to {largest * 1e3:.6g} mm" if largest < math.inf else "upward"
        hint = f"here it holds for a `crack` from {smallest * 1e3:.6g} mm {upper}"
    message = "the initial crack is outside the range of this geometry's K solution"
    raise ModelError(message, "crack", "geometry", hint=hint)
