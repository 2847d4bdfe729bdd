"""`fit` on data from several conditions. All constants here are illustrations."""

import re

import numpy as np
import pytest

import fcgl
from fcgl_plugins.analyses._pooled import pooled_conditions
from fcgl_plugins.analyses._rate_points import RatePoints

PARIS = "paris { C = 1e-11 m/cycle, m = 3, K_ref = 1 MPa*m^0.5 }"
WALKER = "walker { C = 1e-11 m/cycle, m = 3, gamma = 0.8, K_ref = 1 MPa*m^0.5 }"
RANGES = np.geomspace(7, 30, 8)


def rates(factor=1.0, fields="R = 0.1", dK=RANGES, noise=0.0, seed=0):
    rate = factor * 2e-11 * dK**3 * np.random.default_rng(seed).lognormal(0, noise, len(dK))
    return f"rates {{ dK = {dK.tolist()} MPa*m^0.5, rate = {rate.tolist()} m/cycle, {fields} }}"


def warnings(*data, law=PARIS, free='"C", "m"'):
    text = f"analysis a = fit {{ law = {law}, data = [{', '.join(data)}], free = [{free}] }}"
    return fcgl.loads(text).run()["a"].warnings


@pytest.mark.parametrize(
    ("slow", "fast", "words"),
    [
        ("R = 0.1", "R = 0.6", "stress ratios .* 2 times too long for R = 0.6, set 2"),
        ("R = 0, frequency = 5 Hz", "R = 0, frequency = 0.1 Hz", "frequencies .* long for 0.1 Hz"),
        ("R = 0, temperature = 20 degC", "R = 0, temperature = 300 degC", "long for 300 °C"),
        ("R = 0.1", "R = 0.1", "data sets .* 2 times too long for set 2, and 2 times too short"),
        ("R = 0, frequency = 5 Hz", "R = 0", "2 times too long for set 2"),
    ],
)
def test_groups_four_times_apart_are_each_twice_off(slow, fast, words):
    [warning] = warnings(rates(1, slow), rates(4, fast))
    assert warning.code == "pooled-conditions"
    assert re.search(words, warning)


def test_the_remedies_quieten_it():
    low, high = rates(0.9**-1.5, noise=0.1), rates(0.3**-1.5, "R = 0.7", noise=0.1, seed=1)
    assert "`gamma` of `walker`" in warnings(low, high)[0]
    assert warnings(low, high, law=WALKER, free='"C", "m", "gamma"') == []
    assert warnings(high) == []


def test_a_small_group_is_off_by_nearly_the_whole_factor():
    many = np.repeat(RANGES, 9)
    [warning] = warnings(rates(dK=many), rates(3))
    assert f"{3**0.9:.3g} times too long for set 2" in warning


def test_a_difference_that_the_exponent_takes_up_is_still_found():
    low, high = np.geomspace(5, 12, 10), np.geomspace(13, 30, 10)
    [warning] = warnings(rates(4, "R = 0.7", low, 0.05), rates(1, "R = 0.1", high, 0.05))
    assert "too long for R = 0.7" in warning


def test_a_stress_ratio_for_each_point_is_tested_too():
    R = np.random.default_rng(2).permutation(np.linspace(0, 0.8, 16))
    dK = np.geomspace(7, 30, 16)
    [warning] = warnings(rates((1 - R) ** -1.5, f"R = {R.tolist()}", dK))
    assert "pools stress ratios" in warning


@pytest.mark.parametrize(("points", "noise"), [(3, 0.3), (10, 0.3), (200, 0.5)])
@pytest.mark.parametrize("sets", [2, 6])
def test_scatter_alone_seldom_warns(sets, points, noise):
    random, dK = np.random.default_rng(5), np.geomspace(7e6, 30e6, points)
    data = [fcgl.Rates(np.ones(points), fcgl.tip_at(dK, 0 * dK)) for _ in range(sets)]
    slopes = np.column_stack([np.ones(sets * points), np.log(np.tile(dK, sets))])
    warned = 0
    for _ in range(200):
        measured = random.normal(0, noise, sets * points) + np.repeat(
            random.normal(0, 0.08, sets), points
        )
        residuals = measured - slopes @ np.linalg.lstsq(slopes, measured, rcond=None)[0]
        warned += len(list(pooled_conditions(RatePoints(data), residuals, slopes)))
    assert warned <= 4


def test_each_set_keeps_its_own_warning():
    @fcgl.model(source="a test")
    class Doubtful(fcgl.Data):
        """Three points, with a warning."""

        def rates(self):
            dK = np.array([10e6, 15e6, 20e6])
            return fcgl.Rates(1e-29 * dK**3, fcgl.tip_at(dK, 0 * dK), ["the gauge drifted"])

    text = f'analysis a = fit {{ law = {PARIS}, data = [own {{}}, own {{}}], free = ["C"] }}'
    found = fcgl.loads(text, models={"own": Doubtful}).run()["a"].warnings
    assert found == ["set 1: the gauge drifted", "set 2: the gauge drifted"]


def test_many_specimens_are_judged_by_their_own_scatter():
    factors = np.random.default_rng(3).lognormal(0, 0.2, 12)
    assert warnings(*map(rates, factors)) == []
    [warning] = warnings(*map(rates, factors**0.3 * np.tile([1, 3], 6)))
    assert "pools data sets" in warning


def fitted_to_file(tmp_path, rows, data):
    (tmp_path / "f.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    text = f'analysis a = fit {{ law = {PARIS}, data = {data}, free = ["C", "m"] }}'
    return fcgl.loads(text, folder=tmp_path).run()["a"].warnings


@pytest.mark.parametrize(("factor", "count"), [(4, 1), (1.5, 0)])
@pytest.mark.parametrize(
    ("header", "slow", "fast"),
    [("f [Hz]", 10, 0.1), ("Temperature [degC]", 20, 300), ("medium", "air", "brine")],
)
def test_tests_that_a_column_of_one_file_tells_apart(tmp_path, header, slow, fast, factor, count):
    rows = [("dK [MPa*m^0.5]", "da/dN [m/cycle]", header)]
    rows += [(dK, f * 2e-11 * dK**3, at) for dK in RANGES for f, at in ((1, slow), (factor, fast))]
    found = fitted_to_file(tmp_path, rows, 'rates { file = "f.csv", R = 0 }')
    words = f"2 times too long for {header.split()[0]} {fast}"
    assert [words in each for each in found] == [True] * count


@pytest.mark.parametrize(("factor", "count"), [(4, 1), (1.5, 0)])
def test_specimens_of_one_record(tmp_path, factor, count):
    sizes = np.linspace(5, 12, 15)
    cycles = 1e6 * (sizes[0] ** -0.5 - sizes**-0.5)
    rows = [("a [mm]", "N1", "N2"), *zip(sizes, cycles, factor * cycles, strict=True)]
    load = "constant { max = 100 MPa, R = 0 }"
    data = f'records {{ file = "f.csv", geometry = infinite_plate, load = {load} }}'
    found = [w for w in fitted_to_file(tmp_path, rows, data) if w.code == "pooled-conditions"]
    assert ["2 times too long for `N1`" in each for each in found] == [True] * count


@pytest.mark.parametrize("units", [[], [("MPa*m^0.5", "m/cycle", "text")]])
def test_a_medium_that_is_written_in_several_ways(tmp_path, units):
    head = ("dK", "da/dN") if units else ("dK [MPa*m^0.5]", "da/dN [m/cycle]")
    media = ["air", "Air", "air.", "AIR", "brine", "Brine", "brine", "brine "]
    rows = [
        (dK, (1 + 4 * (at > 3)) * 2e-11 * dK**3, media[at])
        for at, dK in enumerate([*RANGES[::2], *RANGES[1::2]])
    ]
    data = 'rates { file = "f.csv", R = 0 }'
    (warning,) = fitted_to_file(tmp_path, [(*head, "medium"), *units, *rows], data)
    assert "too long for medium brine" in warning
