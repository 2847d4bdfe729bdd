"""Models with memory: stepping is a plain loop, and jumping stays close to it."""

import itertools
import math

import numpy as np
import pytest
from engine.by_hand import METHODS, expanded, intensity, loop, paris, paris_rate, sequence

import fcgl
from support import MPA, life, paris_life

pytestmark = pytest.mark.usefixtures("quick_methods")

ROWS = [(150, 0, 1), (100, 0, 19)]


@fcgl.model(source="")
class Shielding(fcgl.Interaction):
    """Slows growth until the crack's own zone reaches the edge of an earlier, larger one."""

    def memory(self, case):
        return {"edge": 0.0}

    def rate(self, tip, law_rate):
        zone = 1e-6 * (tip.Kmax / MPA) ** 2
        return law_rate(tip) * zone / np.maximum(tip.memory["edge"] - tip.a, zone)

    def remember(self, tip, growth):
        return {"edge": np.maximum(tip.memory["edge"], tip.a + 1e-6 * (tip.Kmax / MPA) ** 2)}


def shielded(C):
    edge, bare = 0.0, paris(C)

    def growth(a, high, low):
        nonlocal edge
        zone = 1e-6 * intensity(a, high) ** 2
        share = zone / max(edge - a, zone)
        edge = max(edge, a + zone)
        return share * bare(a, high, low)

    return growth


@fcgl.model(source="")
class Ageing(fcgl.Law):
    """Counts its cycles, and changes its rate by a factor after N of them."""

    N: float = fcgl.parameter(doc="When the rate changes.")
    before: float = fcgl.parameter(doc="The factor until then.")
    after: float = fcgl.parameter(doc="The factor from then on.")

    def memory(self, case):
        return {"age": 0.0}

    def rate(self, tip):
        factor = np.where(tip.memory["age"] < self.N, self.before, self.after)
        return factor * paris_rate(tip, 1e-11)

    def remember(self, tip, growth):
        return {"age": tip.memory["age"] + tip.count}


def with_shielding(C, **changes):
    models = {"shielding": Shielding}
    return life(models=models, interaction="shielding", law__C=f"{C} m/cycle", **changes)


def aged(N, before, after, **changes):
    law = f"ageing {{ N = {N}, before = {before}, after = {after} }}"
    return life(models={"ageing": Ageing}, law=law, **changes)


def test_stepping_carries_the_memory_as_a_plain_loop_does():
    cycles, crack = loop(expanded(ROWS) * 300, shielded(2e-9))
    result = with_shielding(2e-9, load=sequence(*ROWS, more="repeat = 300"), method='"cycles"')
    assert (result.method, result.cycles) == ("step", cycles)
    assert result.crack == pytest.approx(crack, rel=1e-10)
    assert cycles > 1.5 * paris_life(C=2e-9)


def test_jumping_over_blocks_is_within_its_own_error_estimate():
    cycles, _ = loop(itertools.cycle(expanded(ROWS)), shielded(4e-11))
    result = with_shielding(4e-11, load=sequence(*ROWS))
    assert result.method == "jump"
    assert result.error < 1e-3
    assert result.cycles == pytest.approx(cycles, rel=result.error, abs=20)
    assert np.all(np.diff(result.curve.a) >= 0)


def test_jumping_through_the_delay_after_one_overload():
    cycles, _ = loop(itertools.chain([(300, 0)], itertools.repeat((100, 0))), shielded(4e-11))
    result = with_shielding(4e-11, load=sequence((300, 0, 1), "constant { max = 100 MPa, R = 0 }"))
    assert cycles > 1.1 * paris_life(C=4e-11)
    assert result.cycles == pytest.approx(cycles, rel=1e-4)


def test_jumping_through_1e12_cycles():
    result = with_shielding(1e-18)
    assert result.method == "jump"
    assert result.cycles == pytest.approx(paris_life(C=1e-18), rel=1e-4)


@pytest.mark.parametrize(
    ("status", "changes"),
    [
        ("cycle_limit", {"until__cycles": 400_001}),
        ("time_limit", {"until__time": "400001 s"}),
        ("load_end", {"load__cycles": 400_001}),
    ],
)
def test_a_jump_never_passes_a_limit(status, changes):
    result = with_shielding(1e-11, load__frequency="1 Hz", **changes)
    assert (result.status, result.cycles, result.time) == (status, 400_001, 400_001)
    assert paris_life(last=result.crack) == pytest.approx(400_001, rel=1e-4)


@pytest.mark.parametrize(("N", "before", "after"), [(3e5, 1, 4), (3e5, 1, 0.1), (1e10, 0, 1)])
def test_a_change_that_only_the_memory_foretells(N, before, after):
    result = aged(N, before, after)
    assert result.status == "crack_limit"
    assert result.cycles - N == pytest.approx((paris_life() - before * N) / after, rel=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_an_arrest_that_the_memory_causes(method):
    result = aged(2000, 100, 0, method=method)
    assert (result.status, result.cycles) == ("arrest", math.inf)
    assert result.crack == pytest.approx(loop([(100, 0)] * 2000, paris(1e-9))[1], rel=1e-5)
