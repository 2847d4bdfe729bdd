"""Features so narrow or brief that a quick method could pass over them."""

import math

import numpy as np
import pytest
from engine.by_hand import METHODS, intensity, loop, paris, paris_rate, quad_life, sequence, size_at
from engine.problems import history, record
from engine.test_initiation import Pitting, waited
from engine.test_loads import ramp

import fcgl
from support import life


def table(Y):
    return f"custom {{ Y = interpolate([0.5, 4, 4.001, 4.002, 12] mm, [1, 1, {Y}, 1, 1]) }}"


def test_kinks_of_a_table_are_integrated():
    sizes = [0.5e-3, 4e-3, 4.001e-3, 4.002e-3, 12e-3]

    def rate(a):
        return 1e-11 * (np.interp(a, sizes, [1, 1, 0.05, 1, 1]) * intensity(a)) ** 3

    expected = quad_life(rate, 1e-3, *sizes[1:-1], 1e-2)
    assert life(geometry=table(0.05)).cycles == pytest.approx(expected, rel=1e-8)


def test_fracture_at_a_narrow_hump_in_K():
    assert life(geometry=table(3), material="{ toughness = 30 MPa*m^0.5 }").status == "fracture"


def test_arrest_in_a_narrow_dip_of_K():
    assert life(geometry=table(0.1), law__threshold="2 MPa*m^0.5").status == "arrest"


@pytest.mark.parametrize("method", METHODS)
def test_a_negative_Y_is_an_error(method):
    with pytest.raises(fcgl.RunError):
        life(geometry="custom { Y = fn(a) => where(a < 4 mm, 5, -5) }", method=method)


@fcgl.model(source="")
class Periodic(fcgl.Law):
    """Every P-th cycle is a burst."""

    P: float = fcgl.parameter(doc="The period.")

    def memory(self, case):
        return {"n": 0.0}

    def rate(self, tip):
        return paris_rate(tip, np.where(tip.memory["n"] < 1, 1e-10 * self.P, 1e-11))

    def remember(self, tip, growth):
        return {"n": np.where(tip.memory["n"] + 1 >= self.P, 0.0, tip.memory["n"] + 1)}


@pytest.mark.parametrize("P", [2, 3, 10, 1000])
def test_jumping_with_a_memory_that_cycles(P):
    auto, stepped = (
        life(models={"own": Periodic}, law=f"own {{ P = {P} }}", method=m) for m in METHODS
    )
    assert auto.cycles == pytest.approx(stepped.cycles, rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_fracture_while_the_crack_deepens_in_initiation(method):
    material = "{ toughness = 4 MPa*m^0.5 }"
    result = waited(model=Pitting, crack="0 mm", material=material, method=method)
    assert result.cycles == pytest.approx(2000 * size_at(4) / 1e-3, abs=1)


def test_net_yield_during_initiation():
    result = waited(
        geometry="centre_crack { width = 20 mm }",
        material="{ yield_strength = 90 MPa }",
        until="{ net_yield = true }",
    )
    assert (result.status, result.cycles) == ("net_yield", 0)


def test_a_ramp_that_is_briefly_above_the_threshold():
    cycles = np.linspace((0, -100), (200, 198), 10**6)[300_000:400_000].tolist()
    whole_swing = (200, -100)
    crack = loop([*cycles, whole_swing], paris(threshold=3.755))[1]
    result = life(load=ramp((0, -100), (200, 198), 1e6), law__threshold="3.755 MPa*m^0.5")
    assert result.crack - 1e-3 == pytest.approx(crack - 1e-3, rel=1e-4)


def test_a_narrow_band_of_negative_rate():
    with pytest.raises(fcgl.RunError):
        life(law="formula { rate = fn(a) => where(a > 4 mm and a < 4.01 mm, -1, 1) * 1e-6 m }")


@pytest.mark.parametrize("shape", ["(1 - a / 5 mm)^2", "abs(1 - a / 5 mm)"])
def test_a_rate_that_only_touches_zero_gives_no_life_in_silence(shape):
    result = life(law=f"formula {{ rate = fn(a) => 1e-6 m * {shape} }}")
    assert result.cycles == math.inf or "numerical error" in result.warnings[0]


@pytest.mark.parametrize("changes", [{}, {"load": ramp((50, 0), (150, 0), 2e6)}])
def test_the_curve_never_falls(changes):
    assert np.all(np.diff(life(**changes).curve.a) >= 0)


def test_time_is_nan_without_a_frequency():
    assert np.isnan(life().curve.t).all()


HUMP = "fn(a) => 12 * K * exp(-((a - 4 mm) / 0.3 mm)^2)"
BLOCK = sequence((100, 0, 1), (60, 0, 4))


def surface(more=""):
    return f"surface_crack {{ thickness = 25 mm, width = 300 mm, aspect = 0.5, {more} }}"


@pytest.mark.parametrize(
    "load", ["constant { max = 100 MPa, R = 0 }", BLOCK], ids=["constant", "block"]
)
@pytest.mark.parametrize("toughness", [18, 20])
def test_a_surface_crack_breaks_at_a_hump_in_K_that_its_rate_does_not_show(load, toughness):
    changes = {
        "geometry": surface(f"residual = {HUMP}"),
        "material": f"{{ toughness = {toughness} * K }}",
    }
    auto, stepped = (life(**changes, load=load, law__C="1e-10 m", method=m) for m in METHODS)
    assert auto.status == stepped.status == "fracture"
    assert auto.cycles == pytest.approx(stepped.cycles, abs=6)


@pytest.mark.parametrize(
    "load", ["constant { max = 100 MPa, R = 0 }", BLOCK], ids=["constant", "block"]
)
def test_a_rate_that_drops_ten_decades_is_no_arrest(load):
    shielded = surface("residual = fn(a) => where(a < 2 mm, 0, -1) * K")
    slowed = (
        "formula { rate = fn(dK, Kmin) => 1e-11 m * (dK / K)^3 * where(Kmin < 0 * K, 1e-10, 1) }"
    )
    plain = "formula { rate = fn(dK) => 1e-11 m * (dK / K)^3 }"
    whole, first = (
        life(geometry=shielded, law=plain, load=load, until__crack=a) for a in ("10 mm", "2 mm")
    )
    result = life(geometry=shielded, law=slowed, load=load)
    assert result.status == "crack_limit"
    assert result.cycles == pytest.approx(1e10 * (whole.cycles - first.cycles), rel=1e-4)
    assert np.all(np.diff(result.curve.N) >= 0)


@pytest.mark.parametrize("load", [BLOCK, history(record(300))], ids=["block", "record"])
def test_a_surface_crack_that_a_residual_K_shuts_arrests_with_a_rising_curve(load):
    geometry = surface("residual = fn(a) => -3 * K * a / 1 mm")
    result = life(geometry=geometry, law__threshold="2 * K", law__C="1e-12 m", load=load)
    assert result.status == "arrest"
    assert result.curve.N[0] == 0 < result.curve.N[-1] < 1e15
    assert np.all(np.diff(result.curve.N) >= 0)


def test_a_crack_that_never_grows_arrests_however_near_the_limit_is():
    changes = {"geometry": surface(), "law__threshold": "20 * K", "load": history(record(300))}
    assert life(**changes, until__cycles=20_000).status == "arrest"
