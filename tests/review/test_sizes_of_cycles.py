"""Cycles that are too small to be meant, or so large that stepping them is inexact."""

import pytest

from support import codes, life, other_life, paris_life

SHARES = "share [%]\n0\n100\n25\n75\n"


def test_a_column_in_percent_under_the_load_at_one_percent(tmp_path):
    (tmp_path / "f.csv").write_text(SHARES)

    def scaled(scale, **changes):
        return life(
            folder=tmp_path, load=f'history {{ file = "f.csv", scale = {scale} }}', **changes
        )

    assert codes(scaled("1.4 MPa")) == ["small-load"]
    assert codes(scaled("1.4 MPa", law__threshold="2 * K")) == ["small-load"]
    mended = scaled("140 MPa")
    exact = paris_life(stress=((140**3 + 70**3) / 2) ** (1 / 3))
    assert (mended.cycles, mended.warnings) == (pytest.approx(exact, rel=1e-4), [])


@pytest.mark.parametrize(
    ("changes", "count"),
    [
        ({"load__max": "20 psi"}, 1),
        ({"load__max": "100 kPa"}, 1),
        (
            {
                "geometry": "compact_tension { width = 50 mm, thickness = 12 mm }",
                "crack": "12 mm",
                "until__crack": "30 mm",
                "load__max": "8 N",
            },
            1,
        ),
        ({"load__max": "2 MPa"}, 0),
        ({"load__max": "0.5 MPa", "until__cycles": "1e6"}, 0),
        ({"load": "constant { max = 100 MPa, min = 99.5 MPa }"}, 0),
    ],
)
def test_a_tiny_load_with_an_endless_life_warns(changes, count):
    assert codes(life(**changes)) == ["small-load"] * count


def test_stepping_cycles_that_each_grow_the_crack_much_warns_with_the_integral():
    creep = "1e-13 m/s * (Kmax / K)^4"
    slow = {"load__max": "150 MPa", "load__frequency": "1 / 1 week", "method": '"cycles"'}
    law = f"formula {{ rate = fn(Kmax, f) => 1e-11 m * (Kmax / K)^3 + {creep} / f }}"
    exact = paris_life(stress=150, C=1e-13 * 604_800, m=4)
    stepped = life(law=law, **slow)
    assert stepped.cycles > 1.5 * exact
    assert other_life(stepped, "numerical-error") == pytest.approx(exact, rel=0.03)
    velocity = "fn(K) => 1e-13 m/s * (K / 1 MPa*m^0.5)^4"
    law = f"wei_landes {{ inert = s.law, velocity = {velocity}, K_iscc = 0 * K }}"
    mended = life(law=law, **slow)
    # The mean of the fourth power of a sine from zero is 35/128.
    assert (mended.cycles, mended.warnings) == (pytest.approx(exact * 128 / 35, rel=0.01), [])
