"""Constant amplitude lives against closed forms and scipy's quadrature."""

import math

import numpy as np
import pytest
from engine.by_hand import intensity, loop, paris, quad_life
from hypothesis import given
from hypothesis import strategies as st

from support import life, paris_life


def exactly(value):
    return pytest.approx(value, rel=1e-8, abs=0)


@pytest.mark.parametrize("m", [0.5, 1, 1.5, 1.999, 2.001, 2.5, 3, 3.14159, 4, 6, 8])
def test_paris_life_for_any_exponent(m):
    result = life(law__m=m, law__C="1e-15 m/cycle")
    assert (result.status, result.method) == ("crack_limit", "integrate")
    assert result.cycles == exactly(paris_life(m=m, C=1e-15))
    assert result.crack == exactly(0.01)
    assert result.error < 1e-8
    assert {warning.code for warning in result.warnings} <= {"unlike-metals"}


def test_an_exponent_of_two_gives_a_logarithm():
    assert life(law__m=2).cycles == exactly(math.log(10) / (1e-11 * 100**2 * math.pi))


@given(
    first=st.floats(-7, -2),
    ratio=st.floats(1.001, 100),
    stress=st.floats(5, 500),
    m=st.floats(0.5, 1.9) | st.floats(2.1, 10),
    pace=st.floats(-14, -5),
)
def test_paris_life_for_any_sizes_and_constants(first, ratio, stress, m, pace):
    first = 10**first
    C = first * 10**pace / intensity(first, stress) ** m
    result = life(
        crack=f"{first!r} m",
        until__crack=f"{first * ratio!r} m",
        load__max=f"{stress!r} MPa",
        law__m=m,
        law__C=f"{C!r} m/cycle",
    )
    assert result.cycles == exactly(paris_life(first, first * ratio, stress, C, m))


def test_a_life_of_over_1e12_cycles():
    result = life(load__max="0.5 MPa")
    assert result.cycles > 1e12
    assert result.cycles == exactly(paris_life(stress=0.5))


def test_a_crack_that_grows_through_nine_decades():
    result = life(crack="1e-9 m", until__crack="1 m")
    assert result.cycles == exactly(paris_life(1e-9, 1.0))


@pytest.mark.parametrize("last", [0.01, 0.04, 0.0474])
def test_centre_crack(last):
    def rate(a):
        return 1e-11 * (intensity(a) / math.sqrt(math.cos(math.pi * a / 0.1))) ** 3

    result = life(geometry="centre_crack { width = 100 mm }", until__crack=f"{last} m")
    assert result.cycles == exactly(quad_life(rate, 1e-3, last))


def test_k_control_grows_at_a_steady_rate():
    result = life(geometry="k_control", load="constant { max = 20 MPa*m^0.5, R = 0.25 }")
    assert result.cycles == exactly(9e-3 / (1e-11 * 15**3))


@pytest.mark.parametrize(
    ("sizes", "factors"),
    [
        ([0.5, 2, 3, 7, 12], [1.0, 1.4, 0.7, 2.0, 1.1]),
        ([0.5, 4, 4.1, 4.2, 12], [1.0, 1.0, 0.05, 1.0, 1.0]),
    ],
    ids=["zigzag", "dip"],
)
def test_a_table_of_Y_with_kinks(sizes, factors):
    def rate(a):
        return 1e-11 * (np.interp(a * 1e3, sizes, factors) * intensity(a)) ** 3

    result = life(geometry=f"custom {{ Y = interpolate({sizes} mm, {factors}) }}")
    assert result.cycles == exactly(quad_life(rate, 1e-3, *np.array(sizes[1:-1]) / 1e3, 1e-2))


@pytest.mark.parametrize("at", [1.001, 2.5, 3.1623, 7, 9.99])
def test_a_jump_in_Y_that_is_not_declared(at):
    result = life(geometry=f"custom {{ Y = fn(a) => where(a < {at} mm, 1, 1.5) }}")
    expected = paris_life(last=at / 1e3) + paris_life(first=at / 1e3, stress=150)
    assert result.cycles == exactly(expected)


def test_a_rate_that_starts_just_above_a_threshold():
    threshold = intensity(1e-3) * (1 - 1e-4)
    law = f"formula {{ rate = fn(dK) => 1e-10 m * max(dK / K - {threshold!r}, 0)^2 }}"
    expected = quad_life(
        lambda a: 1e-10 * (intensity(a) - threshold) ** 2, 1e-3, 1.001e-3, 1.1e-3, 1e-2
    )
    assert life(law=law).cycles == exactly(expected)


def test_stepping_is_a_plain_loop():
    cycles, crack = loop([(100, 0)] * 7000, paris(C=1e-9))
    result = life(law__C="1e-9 m/cycle", until__cycles=7000, method='"cycles"')
    assert (result.method, result.cycles) == ("step", cycles)
    assert result.crack == pytest.approx(crack, rel=1e-12)
