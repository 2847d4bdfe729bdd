"""The growth in a pass from tables. The geometry and the events are evaluated outside them."""

import copy
import math
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from fcgl._base.elementwise import is_array
from fcgl._base.monitor import Monitor, OutOfTime
from fcgl._engine.block_rate.direct_sum import block_breakpoints
from fcgl._engine.block_rate.profiles import PathRates, Profiles, Runs, profiles_of, runs_of
from fcgl._engine.block_rate.rows import PassRows
from fcgl._engine.block_rate.table import node_of, value_of
from fcgl._engine.block_rate.terms import Term, trace_lookup
from fcgl._engine.phases.base import Phase
from fcgl._engine.phases.growth import Growth
from fcgl._plugin.model import Number

# A profile is that of the nearest node below, in ln u and in the ratios of the terms' factors.
_PROFILE_SPACING = 1 / 16
# It is also that of every so many nodes of a parameter.
_PARAMETER_STRIDE = 4
# Each node of a parameter needs its own pages, which one life repays only for so many.
_MOST_NODES = 3


class TableLookup:
    rtol = 1e-6
    is_cheap = True
    most_calls = math.inf

    def __init__(self, monitor: Monitor, phase: Phase, rows: PassRows) -> None:
        self._check, self.phase, self.rows = monitor.check, phase, rows
        traced = phase.reused(rows.traces, "lookup", lambda: trace_lookup(phase, rows))
        self._program, self.terms, self._spans, self.events = traced
        self._first_margin = self._spans[-1].stop if self._spans else 0
        self.has_parameters = any(term.parameters for term in self.terms)

    def __call__(self, values: Sequence[Number], passes: Number) -> tuple[list[Any], list[Any]]:
        on_arrays = is_array(values[0])
        found = self._program(*values) if on_arrays else self._program.on_floats(*values)
        rates: list[Any] = [0.0] * (len(values) + len(self.phase.tally_keys))
        margins = found[self._first_margin :]
        for term, span in zip(self.terms, self._spans, strict=True):
            growth, margin = (term.table if on_arrays else term.table.on_floats)(
                self._check, *found[span]
            )
            rates[term.target] = rates[term.target] + found[span.start - 1] * growth
            margins.append(margin)
        return rates, margins

    def has_few_nodes(self, values: Sequence[float], room: float) -> bool:
        """Whether each parameter stays near a few nodes while one life grows by `room` in ln a."""
        if not self.has_parameters:
            return True
        ends = [
            self._program.on_floats(*(v * math.exp(x) for v in values)) for x in (0, min(room, 2))
        ]
        codes = (node_of(np.array([each[span][1:] for each in ends]))[0] for span in self._spans)
        return all(np.all(np.abs(last - first) <= 2 * _MOST_NODES) for first, last in codes)

    def along(self, values: list[np.ndarray]) -> PathRates:
        found, shape = self._program(*values), values[0].shape
        growth, error = np.zeros((2, *shape))
        inputs: list[list[tuple[Term, list[np.ndarray]]]] = [[] for _ in values]
        for term, span in zip(self.terms, self._spans, strict=True):
            if term.target < len(values):
                own = [np.broadcast_to(each, shape) for each in found[span.start - 1 : span.stop]]
                rate, _, relative_error = term.table(self._check, *own[1:], with_error=True)
                relative = own[0] * rate / values[term.point]
                growth, error = growth + relative, error + relative * relative_error
                inputs[term.point].append((term, own))
        return PathRates(growth, np.nan_to_num(error / growth), self._profiles(inputs, shape))

    def _profiles(
        self, inputs: list[list[tuple[Term, list[np.ndarray]]]], shape: tuple[int, ...]
    ) -> Profiles:
        runs, neighbours, which = list[Runs](), list[Runs](), []
        for terms in inputs:
            nodes = [_nodes(own, terms[0][1][0]) for _, own in terms]
            keys = np.zeros(shape, np.int64)
            for column in (column for columns in nodes for column in columns):
                keys = keys * 1_000_003 + column
            _, firsts, inverse = np.unique(keys, return_index=True, return_inverse=True)
            which.append(len(runs) + inverse.reshape(shape))
            for first in firsts:
                at = [
                    (term, [int(c.flat[first]) for c in each])
                    for (term, _), each in zip(terms, nodes, strict=True)
                ]
                # Where nothing grows at a node, the next one serves.
                lowest = next((step for step in (-1, 0) if self._runs(at, step).growth.any()), 1)
                runs.append(self._runs(at, max(lowest, 0)))
                neighbours.append(self._runs(at, -1 if lowest < 0 else lowest + 1))
        profiles, nearby = (
            profiles_of(self.rows, Runs(*map(np.array, zip(*each, strict=True))), np.array(which))
            for each in (runs, neighbours)
        )
        steps = np.diff(profiles.cumulative, axis=1)
        shift = (np.abs(profiles.cumulative - nearby.cumulative)[:, 1:] * steps).sum(axis=1)
        shift *= profiles.grows * (2 if self.has_parameters else 1)
        return profiles._replace(resolution=profiles.resolution + shift)

    def _runs(self, at: Sequence[tuple[Term, list[int]]], step: int) -> Runs:
        """For the terms at their nodes, or so many steps of ln u from there."""
        growth, squares = np.zeros(len(self.rows.edges) - 1), 0.0
        for term, (factor, node, *codes) in at:
            known, key = term.table.runs, (node + step, *codes)
            if key not in known:
                u, parameters = np.exp([key[0] * _PROFILE_SPACING]), [value_of(c) for c in codes]
                rates = [
                    each[0] for *_, each in term.table.rates.in_chunks(u, parameters, self._check)
                ]
                known[key] = runs_of(self.rows, np.nan_to_num(np.concatenate(rates)), term.where)
            weight = math.exp(factor * _PROFILE_SPACING)
            growth, squares = (
                growth + weight * known[key].growth,
                squares + weight**2 * known[key].squares,
            )
        return Runs(growth, squares)

    def take(self, samples: Any) -> Self:
        other = copy.copy(self)
        other.phase, other._program = self.phase.take(samples), self._program.take(samples)
        return other

    def breakpoints(self) -> Sequence[Number]:
        return block_breakpoints(self.phase, self.rows)


def _nodes(own: Sequence[np.ndarray], first_factor: np.ndarray) -> list[np.ndarray]:
    """The nodes of a term's factor over the first term's, of its unit K, and of its parameters."""
    factor, u, *parameters = own
    logs = (np.clip(np.nan_to_num(np.log(each)), -300, 300) for each in (factor / first_factor, u))
    codes = (node_of(each)[0] for each in parameters)
    period = 2 * _PARAMETER_STRIDE
    rounded = ((code + _PARAMETER_STRIDE) // period * period + code % 2 for code in codes)
    return [*(np.floor(each / _PROFILE_SPACING).astype(np.int64) for each in logs), *rounded]


def table_lookup(monitor: Monitor, phase: Phase, rows: PassRows) -> TableLookup | None:
    """None where the trace does not show that tables serve. `phase` stands for all the samples."""
    if not (isinstance(phase, Growth) and phase.fronts.geometry and phase.is_traced):
        return None
    try:
        return TableLookup(monitor, phase, rows)
    except OutOfTime:
        raise
    except Exception:
        # A direct sum calls the models as they expect, and so shows any real fault.
        return None
