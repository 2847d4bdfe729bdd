"""Tables of the growth in a pass, against plain sums and loops, with their error estimates.

The constants are illustrations.
"""

import itertools
import math

import numpy as np
import pytest
from engine.by_hand import METHODS, intensity, loop, sequence
from engine.problems import SURFACE, history, problem, record
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import fcgl
from fcgl._base.monitor import Monitor
from fcgl._engine.block_rate.lookup import table_lookup
from fcgl._engine.block_rate.rows import rows_of
from fcgl._loading.rainflow import count
from support import life, paris_life

pytestmark = pytest.mark.usefixtures("quick_methods")

C = 1e-11
# Each law as a file has it, and as a function of the crack, Kmax and Kmin in MPa√m.
LAWS = {
    "paris": (
        "paris {{ C = {C} m, m = 3, K_ref = K, threshold = {th} * K }}",
        lambda a, high, low, th: np.where((dK := high.clip(0) - low.clip(0)) > th, dK**3, 0),
    ),
    "threshold by R": (
        "formula {{ rate = fn(dK, R) => {C} m * where(dK > {th} * K * (1 - max(R, 0) / 2), "
        "(dK / K)^3, 0) }}",
        lambda a, high, low, th: np.where(
            high - low > th * (1 - (low / high).clip(0) / 2), (high - low) ** 3, 0
        ),
    ),
    "short crack": (
        "formula {{ rate = fn(a, dK) => {C} m * max(dK / K - {th} * sqrt(a / (a + 40 um)), 0)^3 }}",
        lambda a, high, low, th: (high - low - th * math.sqrt(a / (a + 40e-6))).clip(0) ** 3,
    ),
}


def law_text(name, threshold, C=C):
    return LAWS[name][0].format(C=C, th=threshold)


def counted(values):
    cycles = count(values, "loop")
    return cycles.high, cycles.low


def lookup_of(fields):
    made = problem(fields)
    schedule = made.scenario.schedule
    with np.errstate(all="ignore"):
        return table_lookup(Monitor(), made.growth, rows_of(schedule, schedule.root))


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize("rows", [90, 3000])
def test_a_table_gives_the_plain_sum_on_floats_and_on_arrays(name, rows):
    values = record(rows, spread=10)
    (high, low), sizes = counted(values), np.geomspace(2e-3, 0.05, 40)
    lookup = lookup_of(f"law = {law_text(name, 2)}, load = {history(values)}")
    sums = [C * LAWS[name][1](a, intensity(a, high), intensity(a, low), 2).sum() for a in sizes]
    with np.errstate(all="ignore"):
        found = lookup([sizes], 0.0)[0][0]
        np.testing.assert_allclose(
            [lookup([a], 0.0)[0][0] for a in sizes.tolist()], found, rtol=1e-12
        )
    np.testing.assert_allclose(found, sums, rtol=3e-4)


@pytest.mark.parametrize(
    ("law", "mean", "is_binned"),
    [
        (law_text("paris", 2), 60, True),
        ("walker { C = 1e-11 m, m = 3, K_ref = K, gamma = 0.6, threshold = 2 * K }", 60, True),
        (law_text("threshold by R", 2), 60, False),
        (law_text("threshold by R", 2), None, True),
    ],
    ids=["reads the range", "reads one mix of both", "reads both", "reads both, but one R"],
)
def test_rows_are_binned_only_where_one_number_tells_them_apart(law, mean, is_binned):
    values = record(800, spread=10)
    values = values if mean else np.column_stack([np.zeros(800), np.diff(values)[::2]]).ravel()
    (term,) = lookup_of(f"law = {law}, load = {history(values)}").terms
    with np.errstate(all="ignore"):
        assert bool(term.table._bins) == is_binned


def test_a_law_that_reads_the_stress_gets_no_table_and_is_right():
    law = "formula { rate = fn(dK, stress_max) => 1e-11 m * (dK / K)^3 * stress_max / 100 MPa }"
    values = record(300)
    assert lookup_of(f"law = {law}, load = {history(values)}") is None
    high, low = counted(values)
    stress = np.mean((high - low) ** 3 * high / 100) ** (1 / 3)
    assert life(law=law, load=history(values)).cycles == pytest.approx(
        paris_life(stress=stress), rel=1e-4
    )


def exact_passes(high, low, threshold):
    """For Paris's law in a plate, from a closed form between the sizes at which each row joins."""
    ranges = np.sort(high.clip(0) - low.clip(0))[::-1]
    edges = np.append(np.clip((threshold / ranges[ranges > 0]) ** 2 / math.pi, 1e-3, 1e-2), 1e-2)
    return paris_life(
        edges[:-1], edges[1:], np.cumsum(ranges[ranges > 0] ** 3) ** (1 / 3), C=1e-14
    ).sum()


@settings(max_examples=25)
@given(rows=st.integers(70, 4000), threshold=st.floats(0.5, 6), seed=st.integers(0, 999))
def test_the_error_estimate_covers_the_error_under_a_threshold(rows, threshold, seed):
    values = record(rows, seed, spread=10)
    high, low = counted(values)
    result = life(law=law_text("paris", threshold, 1e-14), load=history(values))
    if intensity(1e-3, np.max(high.clip(0) - low.clip(0))) <= threshold:
        assert result.status == "arrest"
        return
    error = abs(result.cycles / (len(high) * exact_passes(high, low, threshold)) - 1)
    assert error <= min(result.error, 1e-4)
    assert result.method == "integrate"
    assert "numerical-error" not in [warning.code for warning in result.warnings]


@pytest.mark.parametrize("name", LAWS)
def test_a_surface_crack_under_a_record_matches_scipy_on_plain_sums(name):
    values = record(2000, spread=10)
    (high, low), fields = counted(values), f"law = {law_text(name, 1.5, 1e-13)}, {SURFACE}"
    geometry = problem(fields).scenario.geometry

    def slopes(a, y):
        points = zip((a, y[0]), geometry.unit_K(a, y[0]), strict=True)
        deep, side = (1e-13 * LAWS[name][1](x, u * high, u * low, 1.5).sum() for x, u in points)
        return side / deep, len(high) / deep

    length, cycles = solve_ivp(slopes, (1e-3, 1e-2), [2e-3, 0], max_step=4e-5, atol=[1e-9, 1e4]).y[
        :, -1
    ]
    result = life(
        law=law_text(name, 1.5, 1e-13), geometry=SURFACE.partition("=")[2], load=history(values)
    )
    assert result.cycles == pytest.approx(cycles, rel=min(result.error, 1e-4))
    assert result.details["half_length"] == pytest.approx(length, rel=1e-4)


FAST = 3e-10


def looped(values, toughness=math.inf, cycles=None):
    rows = itertools.islice(itertools.cycle(np.transpose(counted(values)).tolist()), cycles)

    def growth(a, high, low):
        dK = intensity(a, max(high, 0) - max(low, 0))
        return FAST * dK**3 if dK > 1 else 0.0

    return loop(rows, growth, toughness=toughness)


@settings(max_examples=8)
@example(seed=116, toughness=24.0)
@given(seed=st.integers(0, 999), toughness=st.floats(12, 30))
def test_the_end_is_placed_within_the_last_pass(seed, toughness):
    values = record(120, seed, spread=10)
    cycles, crack = looped(values, toughness)
    result = life(
        law=law_text("paris", 1, FAST),
        load=history(values),
        material=f"{{ toughness = {toughness} * K }}",
    )
    assert result.status == ("crack_limit" if crack >= 0.01 else "fracture")
    assert result.cycles == round(result.cycles)
    assert abs(result.cycles - cycles) <= result.error * cycles + 1
    assert result.crack == pytest.approx(min(crack, 0.01), rel=2e-3)


@pytest.mark.parametrize("until", ["cycles = 20_037", "time = 5009.25 s"])
def test_a_limit_falls_on_its_cycle(until):
    values = record(120, spread=10)
    result = life(
        law=law_text("paris", 1, FAST),
        load=history(values, "frequency = 4 Hz"),
        until=f"{{ {until} }}",
    )
    assert (result.method, result.cycles, result.time) == ("integrate", 20_037, 5009.25)
    assert result.crack == pytest.approx(looped(values, cycles=20_037)[1], rel=1e-4)


def test_a_block_whose_order_matters_is_not_averaged_blindly():
    """Its low half joins in as the crack grows, and always comes last."""
    rows = [(140 - step, 0, 20) for step in range(100)]
    changes = {"load": sequence(*rows), "law__threshold": "6 * K", "law__C": "1e-10 m"}
    auto, stepped = life(**changes), life(**changes, method='"cycles"')
    assert auto.cycles == pytest.approx(stepped.cycles, rel=1e-4)


def test_a_crack_that_arrests_under_a_record_rests_where_its_widest_cycle_stops():
    values = record(700)
    high, low = counted(values)
    widest = np.max(high.clip(0) - low.clip(0))
    result = life(
        geometry="custom { Y = fn(a) => 1 mm / a }", law__threshold="4 * K", load=history(values)
    )
    rest = brentq(lambda a: intensity(a, widest) * 1e-3 / a - 4, 1e-3, 1e-2, xtol=1e-15)
    assert (result.status, result.crack) == ("arrest", pytest.approx(rest, rel=1e-5))


def test_a_bad_rate_in_one_middling_row_is_not_lost_in_the_table():
    law = "formula { rate = fn(dK, Kmin) => 1e-14 m * where(Kmin > 9 * K, -1, 1) * (dK / K)^3 }"
    with pytest.raises(fcgl.RunError, match="negative"):
        life(law=law, load=history(record(700, spread=10)))


def test_a_rate_limit_that_a_middling_row_reaches_first_ends_the_run():
    law = "formula { rate = fn(Kmin) => 1e-13 m * max(Kmin / K, 0)^3 }"
    values = record(700, spread=10)
    result = life(law=law, load=history(values), until__rate="1e-10 m")
    assert result.status == "rate_limit"
    assert intensity(result.crack, counted(values)[1].max()) == pytest.approx(10, rel=1e-4)


def test_a_residual_K_that_changes_with_the_crack_is_summed_directly():
    geometry = "custom { Y = fn(a) => 1, residual = fn(a) => -20 * K * a / 10 mm }"
    changes = {
        "geometry": geometry,
        "load": history(record(300, spread=10)),
        "law__C": "3e-10 m",
        "until__crack": "4 mm",
    }
    auto, stepped = life(**changes), life(**changes, method='"cycles"')
    assert auto.method == "integrate"
    assert auto.cycles == pytest.approx(stepped.cycles, rel=1e-4)


def test_the_error_estimate_holds_where_the_depth_waits_for_the_length():
    geometry = "surface_crack { thickness = 10 mm, width = 2 m, aspect = 0.5, bending = 1 }"
    changes = {
        "geometry": geometry,
        "crack": "2 mm",
        "law__threshold": "4 * K",
        "law__C": "1e-10 m",
    }
    auto, stepped = (
        life(**changes, load=history(record(150, spread=10)), method=m) for m in METHODS
    )
    assert (auto.method, auto.status) == ("integrate", "geometry_limit")
    assert auto.cycles == pytest.approx(stepped.cycles, rel=auto.error)
