"""The phases of a life. Each says what one row of the load does, and which events can end it.

Every solver works from these same formulas.
"""

import copy
import math
import operator
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from fcgl._base.elementwise import is_array, minimum, take, where
from fcgl._engine.events import ARREST, VALID_RATE, Event, failure_events, rate_limit, size_events
from fcgl._engine.formulas import Formula, Function, Untraced, trace
from fcgl._engine.front import Front, Fronts
from fcgl._engine.state import LoadPosition, State
from fcgl._plugin.law import Law, overrides
from fcgl._plugin.model import Number
from fcgl._plugin.tip import Cycle


class Rates(NamedTuple):
    """What one cycle, or one hold, adds to each of the phase's values.

    `margins` pairs the index of an event with a margin. `front` gives the tallies and the memory.
    """

    values: Sequence[Number]
    margins: list[tuple[int, Number]]
    front: Front


class RowFormula(NamedTuple):
    """`rates` as a function of numbers, for one kind of row.

    It takes the values, the cycle's columns, the memory and a weight. It gives the rates of the
    values, those of the tallies, a margin for each of `events`, and the memory after that weight.
    """

    function: Formula
    events: list[int]
    is_elementwise: bool


class Phase:
    """The solvers advance a phase's *values*, which are positive and never fall.

    `size_event` is the event that fires when the first value reaches `max_size`. In a batch,
    `samples` holds those that this object stands for, or the index of a single one.
    """

    name: ClassVar[str]
    value_count = 1

    def __init__(self, fronts: Fronts, events: Sequence[Event]) -> None:
        self.fronts = fronts
        self.scenario = scenario = fronts.scenario
        self.schedule = scenario.schedule
        self.events = [*events, ARREST]
        self.arrest = len(events)
        self.tally_keys = [f"law.{name}" for name in fronts.tally_names]
        self.samples: Any = np.arange(scenario.samples) if scenario.samples else None
        self.max_size: Number = math.inf
        self.size_event: Any = 0
        for index, event in enumerate(events):
            if event.size is not None:
                self.size_event = where(event.size < self.max_size, index, self.size_event)
                self.max_size = minimum(self.max_size, event.size)
        self.untraceable_kinds: set[int] = set()
        self._whole: Phase | None = None
        self._cache: dict[Any, Any] = {}

    def rates(
        self, kind: int, values: Sequence[Number], cycle: Cycle, memory: Sequence[Number]
    ) -> Rates:
        raise NotImplementedError

    def values(self, state: State) -> list[Number]:
        raise NotImplementedError

    def sizes(self, values: Sequence[Number]) -> Sequence[Number]:
        raise NotImplementedError

    def _integrals(self, state: State, increments: Sequence[Number]) -> dict[str, Number]:
        return dict(state.integrals)

    def breakpoints(self, kind: int, cycle: Cycle) -> list[Number]:
        """Where the first value is when the rate jumps or bends."""
        return []

    def margins(self, front: Front) -> list[tuple[int, Number]]:
        return [
            (index, margin)
            for index, event in enumerate(self.events)
            if event.margin
            for margin in event.margin(front)
        ]

    def advanced(
        self,
        state: State,
        increments: Sequence[Number],
        elapsed: tuple[Number, Number],
        position: LoadPosition,
        memory: Sequence[Number] = (),
    ) -> State:
        """The state after these increments, and after so many cycles and seconds."""
        values = [value + more for value, more in zip(self.values(state), increments, strict=False)]
        integrals = self._integrals(state, increments)
        for key, more in zip(self.tally_keys, increments[len(values) :], strict=True):
            integrals[key] = integrals[key] + more
        return State(
            self.name,
            dict(zip(state.sizes, self.sizes(values), strict=True)),
            integrals,
            dict(zip(state.memory, memory, strict=True)) if memory else state.memory,
            state.cycles + elapsed[0],
            state.time + elapsed[1],
            position,
        )

    def take(self, samples: Any) -> "Phase":
        """For some of its samples, or for one."""
        other = copy.copy(self)
        other._whole = self.whole
        other.samples = take(self.samples, samples)
        other.max_size, other.size_event = (
            take(v, samples) for v in (self.max_size, self.size_event)
        )
        return other

    def samples_of(self, other: "Phase") -> "Phase":
        """Another phase, for this object's samples."""
        return other.take(self.samples) if self._whole else other

    @property
    def whole(self) -> "Phase":
        """For all the samples."""
        return self._whole or self

    def own(self, value: Any) -> Any:
        """A number of the scenario, for this object's samples."""
        return take(value, self.samples) if self._whole else value

    def cached(self, key: Any, make: Callable[["Phase"], Any]) -> Any:
        """What `make` gives for all the samples. It is made once, whichever of them ask for it."""
        if key not in self._cache:
            self._cache[key] = make(self.whole)
        return self._cache[key]

    def taken(self, formula: Any) -> Any:
        """Something that was made for all the samples, for this object's."""
        return formula.take(self.samples) if self._whole else formula

    def formula(self, kind: int) -> RowFormula:
        """For all the samples. It is traced if it can be."""
        if kind not in self._cache:
            kept = self.schedule.root.cache
            self._cache[kind] = self.reused(kept, kind, lambda: _traced_formula(self.whole, kind))
        found: RowFormula = self._cache[kind]
        return found

    def plain_formula(self, kind: int) -> RowFormula:
        """Not traced, which is quicker for a few calls. Its `events` are known after the first."""
        found: RowFormula = self.cached(("plain", kind), lambda whole: _plain_formula(whole, kind))
        return found

    def distrust_trace(self, kind: int) -> None:
        """From now on, the models of this kind of row are called as they are."""
        self.untraceable_kinds.add(kind)
        self._cache.pop(kind, None)

    def reused(self, kept: dict[Any, Any], key: Any, trace: Callable[[], Any]) -> Any:
        """What `trace` gives, or gave for the last scenario that had the same load and formulas."""
        return trace()

    def afresh(self) -> "Phase":
        """The same phase with nothing traced."""
        other = copy.copy(self)
        other._cache = {}
        return other

    @property
    def is_traced(self) -> bool:
        kinds = self.schedule.used_kinds
        return not any(isinstance(self.formula(kind).function, Untraced) for kind in kinds)

    @property
    def ran_slowly(self) -> bool:
        made = (each.function for each in list(self._cache.values()) if type(each) is RowFormula)
        return any(isinstance(function, Untraced) and function.notes for function in made)


def _row_function(phase: Phase, kind: int, events: list[int]) -> Function:
    """Each call fills in `events`."""
    schedule, first = phase.schedule, phase.value_count
    last = first + len(Cycle._fields)
    # A column that is the same in every row is a constant, and what depends on it alone folds.
    fixed = {
        at: column if is_array(column) else np.float64(column)
        for at, column in enumerate(schedule.all_rows.rows)
        if Cycle._fields[at] != "count" and (schedule.constant or not is_array(column))
    }

    def function(*inputs: Any) -> list[Number]:
        cycle = Cycle._make(map(fixed.get, range(last - first), inputs[first:last]))
        values, margins, front = phase.rates(kind, inputs[:first], cycle, inputs[last:-1])
        events[:], found = zip(*margins, strict=True)
        return [*values, *front.tallies(), *found, *front.memory_after(inputs[-1])]

    return function


def _plain_formula(phase: Phase, kind: int) -> RowFormula:
    events: list[int] = []
    return RowFormula(
        Untraced(_row_function(phase, kind, events), phase.scenario.samples), events, False
    )


def _traced_formula(phase: Phase, kind: int) -> RowFormula:
    fronts, events = phase.fronts, list[int]()
    function, memory = _row_function(phase, kind, events), list(fronts.first_memory.values())
    inputs = phase.value_count + len(Cycle._fields) + len(memory) + 1
    if kind not in phase.untraceable_kinds:
        formula, is_elementwise = trace(function, inputs, phase.scenario.samples)
        if not isinstance(formula, Untraced):
            return RowFormula(formula, events, is_elementwise)
    start = (each + np.float64(0) for each in phase.values(first_state(fronts, phase.name)))
    function(*start, *phase.schedule.first_row(kind), *memory, 1.0)
    return RowFormula(Untraced(function, phase.scenario.samples), events, False)


def _is_traced(made: Any) -> bool:
    """A formula that is not traced holds on to its own scenario."""
    return not (isinstance(made, RowFormula) and isinstance(made.function, Untraced))


def _plain(value: Number) -> Number:
    return value if is_array(value) else float(value)


def first_state(fronts: Fronts, phase: str) -> State:
    return State(
        phase,
        dict(zip(fronts.size_names, map(_plain, fronts.start), strict=True)),
        {"damage": 0.0, "initiation_cycles": 0.0, **{f"law.{n}": 0.0 for n in fronts.tally_names}},
        {key: _plain(value) for key, value in fronts.first_memory.items()},
    )


def share_done(phase: Phase, size: float, cycles: float) -> float:
    """For reports of progress: the share of a Paris life with m = 3, or of `until.cycles`."""
    start, until = phase.fronts.start[0], phase.scenario.until
    if phase.samples is not None or phase.name != Growth.name or not 0 < start < phase.max_size:
        return 0.0
    grown = (1 - (start / size) ** 0.5) / (1 - (start / phase.max_size) ** 0.5)
    return float(min(max(grown, cycles / until.cycles), 0.999))


class Growth(Phase):
    """The values are the crack's sizes."""

    name = "growth"

    def __init__(self, fronts: Fronts) -> None:
        scenario, rate = fronts.scenario, fronts.scenario.until.rate
        self.value_count = len(fronts.start)
        on_rate = [VALID_RATE] if rate is None else [rate_limit(rate), VALID_RATE]
        super().__init__(fronts, [*failure_events(scenario), *on_rate, *size_events(scenario)])

    def rates(
        self, kind: int, values: Sequence[Number], cycle: Cycle, memory: Sequence[Number]
    ) -> Rates:
        front = self.fronts.front(kind, values, cycle, memory)
        return Rates(front.growth, self.margins(front), front)

    def reused(self, kept: dict[Any, Any], key: Any, trace: Callable[[], Any]) -> Any:
        # Studies often change only the initial crack or a limit, which no formula of growth reads
        # unless a model looks at its case.
        scenario, until = self.scenario, self.scenario.until
        if not self.fronts.are_built_in:
            return trace()
        parts = [
            scenario.geometry,
            scenario.samples,
            self.schedule.scale,
            until.rate,
            until.net_yield,
        ]
        for models in scenario.models:
            parts += [*models[:3], *models[4:], models.case._medium, models.case._temperature]
        last_parts, tallies, last = kept.get(key, ((), None, None))
        is_read = any(models.case._was_read for models in scenario.models)
        if tallies == self.tally_keys and not is_read and all(map(operator.is_, parts, last_parts)):
            return last
        found = trace()
        if not any(models.case._was_read for models in scenario.models) and _is_traced(found):
            kept[key] = parts, self.tally_keys, found
        return found

    def values(self, state: State) -> list[Number]:
        return list(state.sizes.values())

    def sizes(self, values: Sequence[Number]) -> Sequence[Number]:
        return values

    def breakpoints(self, kind: int, cycle: Cycle) -> list[Number]:
        law, found = self.scenario.models[kind].law, []
        if overrides(law, Law, "kinks"):
            found = list(law.kinks(self.fronts.tips(kind, self.fronts.start, cycle)[0]))
        if geometry := self.fronts.geometry:
            found += [*geometry.kinks(), *(geometry.residual.corners if geometry.residual else ())]
        return found


class Initiation(Phase):
    """A law's initiation stage, which sums damage by Miner's rule until it reaches one.

    The solvers work in logarithms, so the one value is the damage plus one.
    """

    name = "initiation"

    def __init__(self, fronts: Fronts, kind: int, cycle: Cycle) -> None:
        """`kind` and `cycle` are those of a row whose law has the stage."""
        scenario = fronts.scenario
        self._law, self._tip = scenario.models[kind].law, fronts.tips(kind, fronts.start, cycle)[0]
        events = failure_events(scenario) if scenario.geometry else []
        # The crack may deepen in this phase, and so reach a limit on its size.
        events += [
            Event(status, lambda front, size=size: [1 - front.sizes[0] / size])  # type: ignore[misc]
            for status, _, _, size, _ in size_events(scenario)
            if np.any(self._crack(2.0) > size)
        ]
        self._watches_crack = bool(events)
        initiated = Event("initiated", size=2.0, transition=_start_growth)
        super().__init__(fronts, [*events, VALID_RATE, initiated])

    def _crack_formula(self, _: Phase) -> Formula:
        samples = self.scenario.samples
        formula: Formula = Untraced(lambda value: [self._crack(value)], samples)
        return trace(lambda value: [self._crack(value)], 1, samples)[0] if samples else formula

    def _crack(self, value: Number) -> Number:
        return self._law.initiated_crack(self._tip, np.minimum(value - 1, 1.0))

    def rates(
        self, kind: int, values: Sequence[Number], cycle: Cycle, memory: Sequence[Number]
    ) -> Rates:
        fronts = self.fronts
        tips = fronts.tips(kind, fronts.start, cycle)
        for tip in tips:
            tip.initiated = False
        front = Front(fronts, kind, fronts.start, tips, memory, growth=[0.0] * len(tips))
        damage: Number = 0.0
        if tips[0].cyclic:
            cycles = front.models.law.initiation(front.tips[0])
            damage = 1e9 if cycles is None else np.minimum(np.divide(1.0, cycles), 1e9)
        sizes = fronts.start
        if self._watches_crack:
            sizes = (self._crack(values[0]), *sizes[1:])
            tips = fronts.tips(kind, sizes, cycle)
        deepened = Front(fronts, kind, sizes, tips, memory, growth=[damage])
        return Rates([damage], self.margins(deepened), front)

    def values(self, state: State) -> list[Number]:
        return [1 + state.integrals["damage"]]

    def sizes(self, values: Sequence[Number]) -> Sequence[Number]:
        formula, (value,) = self.taken(self.cached("crack", self._crack_formula)), values
        if is_array(self.samples):
            value = np.broadcast_to(value, self.samples.shape)
        (crack,) = formula(value) if is_array(value) else formula.on_floats(value)
        return [crack, *(_plain(self.own(size)) for size in self.fronts.start[1:])]

    def _integrals(self, state: State, increments: Sequence[Number]) -> dict[str, Number]:
        return {**state.integrals, "damage": state.integrals["damage"] + increments[0]}


def _start_growth(phase: Phase, state: State) -> State:
    sizes = dict(zip(state.sizes, phase.sizes([2.0]), strict=True))
    integrals = {**state.integrals, "damage": 1.0, "initiation_cycles": state.cycles}
    return state._replace(phase=Growth.name, sizes=sizes, integrals=integrals)
