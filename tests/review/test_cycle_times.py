"""A counted cycle keeps its own time and medium, or the run says what the other reading gives."""

import numpy as np
import pytest
from engine.by_hand import sequence
from hypothesis import given
from hypothesis import strategies as st

from fcgl._loading import rainflow
from support import PLATE, codes, life, other_life, paris_life

SLOW_IS_WORSE = "formula { rate = fn(dK, f) => 1e-11 m * (dK / K)^3 * (f / 1 Hz)^-0.5 }"
CORRODING = """wei_landes {
  inert = paris { C = 1e-11 m, m = 3, K_ref = K }, velocity = 2e-8 m/s, K_iscc = 22 * K }"""
MEDIA = (
    PLATE.replace("  law      = paris", "  material = steel # ")
    + """
law dry = paris { C = 1e-11 m, m = 3, K_ref = K }
material steel { laws = { air = dry, brine = dry { C = 8e-11 m } } }
environment brine {}
"""
)


def record(values, times, unit="MPa", more=""):
    listed = (np.asarray(each, dtype=float).tolist() for each in (values, times))
    return "history {{ values = {} {unit}, time = {} s, {more} }}".format(
        *listed, unit=unit, more=more
    )


def corroded(values, times, more=""):
    load = record(values, times, "MPa*m^0.5", more)
    return life(geometry="k_control", law=CORRODING, load=load)


@pytest.mark.parametrize(
    ("values", "span"), [([5, 105, 5], 14), ([105, 5, 105], 14), ([5, 105], 14)]
)
def test_a_record_that_ends_at_its_first_level_needs_no_step_back(values, span):
    result = life(load=record(values, 7 * np.arange(len(values))))
    assert result.time == pytest.approx(span * paris_life(), rel=1e-5)


@pytest.mark.parametrize("shift", [0, 37, 150, 333])
@pytest.mark.parametrize("ripple", [3, 12])
def test_a_slow_swing_under_a_ripple_lasts_its_own_time(shift, ripple):
    times = np.arange(600) / 2
    values = 60 - 40 * np.cos(2 * np.pi * times / 300) + ripple / 2 * (-1.0) ** np.arange(600)
    result = life(law=SLOW_IS_WORSE, load=record(np.roll(values, shift), times))
    per_pass = np.ptp(values) ** 3 * 300**0.5 + 299 * ripple**3
    assert result.time == pytest.approx(300 * paris_life(stress=per_pass ** (1 / 3)), rel=0.01)
    assert result.warnings == []


@pytest.mark.parametrize("more", ["", "repeat = 1"])
@pytest.mark.parametrize(("below", "shift"), [(10, 0), (40, 0), (40, 130), (48, 0)])
def test_a_ripple_on_the_lower_half_leaves_a_swing_its_own_time(below, shift, more):
    times = np.arange(801) / 2
    values = 50 - 50 * np.cos(2 * np.pi * times / 400)
    values = np.roll(values + (values < below) * (-1.0) ** np.arange(801), shift * (not more))
    result = life(law=SLOW_IS_WORSE, load=record(values, times, more=more))
    growth = (np.ptp(values) * 400 ** (1 / 6)) ** 3
    if more:
        grown = 1e-11 * growth * (np.pi * 1e-3) ** 1.5
        assert result.crack - 1e-3 == pytest.approx(grown, rel=0.05)
    else:
        assert result.time == pytest.approx(400 * paris_life(stress=growth ** (1 / 3)), rel=0.03)


def test_noisy_plateaus_last_as_long_as_smooth_ones():
    one = np.append(0, 100 + 0.5 * (-1.0) ** np.arange(199))
    result = life(law=SLOW_IS_WORSE, load=record(np.tile(one, 5), np.arange(1000)))
    per_plateau = 100.5**3 * 200**0.5
    assert result.time == pytest.approx(200 * paris_life(stress=per_plateau ** (1 / 3)), rel=0.01)


def test_waves_of_changing_height_keep_their_frequency():
    times = np.arange(4000) / 2
    values = 60 + (30 + 20 * np.sin(2 * np.pi * times / 200)) * np.sin(2 * np.pi * times / 10)
    timed = life(law=SLOW_IS_WORSE, load=record(values, times))
    stated = f"history {{ values = {values.tolist()} MPa, frequency = 0.1 Hz }}"
    assert timed.cycles == pytest.approx(life(load=stated).cycles * 0.1**0.5, rel=1e-3)
    assert timed.warnings == life(law=SLOW_IS_WORSE, load=stated).warnings == []


def test_a_ripple_with_a_frequency_for_its_times_warns_and_its_times_settle_it():
    times = np.arange(400) / 2
    values = 60 - 40 * np.cos(2 * np.pi * times / 200) + (-1.0) ** np.arange(400)
    load = f"history {{ values = {values.tolist()} MPa, frequency = 1 Hz }}"
    timed = life(law=SLOW_IS_WORSE, load=record(values, times))
    stated = life(law=SLOW_IS_WORSE, load=load)
    assert other_life(stated, "transition-frequency") == pytest.approx(timed.cycles, rel=0.06)


@given(st.lists(st.integers(0, 9), min_size=3, max_size=40))
def test_the_stretch_of_a_cycle_is_where_a_plain_walk_ends(values):
    cycles = rainflow.count(np.array([-1.0, *values]), "loop")
    valleys = np.append(cycles.levels[::2], -1.0)
    for peak, (low, *found) in enumerate(
        zip(cycles.low, *rainflow.enclosing_valleys(valleys, cycles.low), strict=True)
    ):
        left = max(at for at in range(peak + 1) if valleys[at] <= low)
        right = min(at for at in range(peak + 1, len(valleys)) if valleys[at] <= low)
        assert found == [left, right]


@given(
    st.lists(st.tuples(st.integers(0, 4), st.integers(1, 50)), min_size=4, max_size=30),
    st.sampled_from(["repeat = 1", "repeat = 3", 'repeat = 3, counting = "rise"']),
)
def test_plateaus_and_slow_swings_lose_no_time(samples, more):
    values, steps = np.array([(0, 1), *samples, (5, 1), (0, 1)]).T
    times = np.cumsum(steps)
    result = life(law=SLOW_IS_WORSE, load=record(values, times, more=more))
    assert result.time == pytest.approx(int(more[9]) * np.ptp(times))


@pytest.mark.parametrize("more", ["", "repeat = 1_000_000"])
@pytest.mark.parametrize("shift", [0, 5])
def test_a_plateau_corrodes_for_its_whole_time(shift, more):
    values = np.roll([0, *[25] * 24], shift)
    result = corroded(values, 20 * np.arange(25), more)
    # Once shifted, the record ends at its first level, and so has one step fewer.
    above = (22 if shift else 23) * 20 + 2 * 20 * 3 / 25
    assert result.cycles == pytest.approx(9e-3 / (2e-8 * above + 1e-11 * 25**3), rel=0.02)
    assert result.warnings == []


def test_a_long_plateau_does_not_share_its_time_with_a_short_one():
    result = corroded([0, 25, 25, 0, 10, 10, 0], [0, 1, 901, 902, 903, 913, 914])
    per_pass = 2e-8 * 900 + 1e-11 * (25**3 + 10**3)
    assert result.time == pytest.approx(914 * 9e-3 / per_pass, rel=0.02)


def test_a_stay_below_the_peak_warns_with_the_life_of_the_samples():
    result = corroded([0, 23, 23, 40, 0], [0, 1, 501, 502, 503])
    exact = 9e-3 / (2e-8 * 501.5 + 1e-11 * 40**3)
    assert result.cycles > 1.5 * exact
    assert other_life(result, "wave-shape") == pytest.approx(exact, rel=0.06)


@pytest.mark.parametrize(
    "load",
    [
        sequence(
            "constant { max = 150 MPa, R = 0, cycles = 1, dwell = 9 day }",
            (9, 0, 5),
            more="frequency = 1 Hz, repeat = 1",
        ),
        record([0, 150, 150], [0, 1, 8e5], more="repeat = 1"),
        record([0, 150, 149.99], [0, 1, 8e5], more="repeat = 1"),
    ],
)
def test_a_part_fails_within_a_long_dwell(load):
    velocity = "fn(K) => 1e-12 m/s * (K / 1 MPa*m^0.5)^4"
    law = f"wei_landes {{ inert = s.law, velocity = {velocity}, K_iscc = K }}"
    result = life(law=law, load=load)
    assert result.status == "crack_limit"
    assert result.time == pytest.approx(paris_life(stress=150, C=1e-12, m=4), rel=0.005)


@pytest.mark.parametrize("values", [[50, 100, 0, 50], [100, 0, 100], [60, 0, 100, 60], [0, 100, 0]])
@pytest.mark.parametrize("timing", ["frequency = 2 Hz", "time = linspace(0 s, 0.5 s, {})"])
def test_the_end_of_a_record_in_a_sequence_is_no_cycle(values, timing):
    result = life(
        load=sequence(f"history {{ values = {values} MPa, {timing.format(len(values))} }}")
    )
    assert (result.cycles, result.time) == pytest.approx((paris_life(), paris_life() / 2), rel=1e-5)


def test_a_record_in_a_sequence_keeps_the_rise_to_its_first_peak():
    load = sequence('history { values = [100, 0, 40, 0] MPa, counting = "rise" }')
    exact = 2 * paris_life(stress=(100**3 + 40**3) ** (1 / 3))
    assert life(load=load).cycles == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize(
    "load",
    [
        "constant { max = 100 MPa, R = 0, frequency = 1 Hz, dwell = 399 s }",
        sequence(
            (100, 0, 1), "hold { level = 100 MPa, duration = 400 s }", more="frequency = 1 Hz"
        ),
    ],
)
def test_a_law_that_reads_the_frequency_tells_of_the_time_at_the_peak(load):
    found = other_life(life(law=SLOW_IS_WORSE, load=load), "dwell-ignored")
    assert found == pytest.approx(paris_life() / 20, rel=0.02)
    assert life(law=CORRODING, load=load).warnings == life(load=load).warnings == []


def test_a_rest_at_the_valley_is_quiet():
    load = sequence(
        (100, 0, 1), "hold { level = 0 MPa, duration = 400 s }", more="frequency = 1 Hz"
    )
    assert life(law=SLOW_IS_WORSE, load=load).warnings == []


def test_a_swing_between_steps_of_ripples_is_tried_at_its_own_time():
    result = life(
        law=SLOW_IS_WORSE, load=sequence((1, 0, 200), (100, 99, 200), more="frequency = 1 Hz")
    )
    assert other_life(result, "transition-frequency") == pytest.approx(20 * paris_life(), rel=0.04)


def step(high, low, cycles, more=""):
    return f"constant {{ max = {high} MPa, min = {low} MPa, cycles = {cycles}, {more} }}"


@pytest.mark.parametrize("outer", ["", "frequency = 5 Hz"])
def test_a_hold_at_the_valley_is_slow_wherever_the_frequency_stands(outer):
    steps = ["hold { level = 0 MPa, duration = 2 h }", step(90, 88, 5000, "frequency = 5 Hz")]
    result = life(law=SLOW_IS_WORSE, load=sequence(*steps, more=outer))
    per_pass = 90**3 * 7200**0.5 + 4999 * 2**3 * 5**-0.5
    exact = 5000 * paris_life(stress=per_pass ** (1 / 3))
    assert other_life(result, "transition-frequency") == pytest.approx(exact, rel=0.06)
    steps.insert(1, step(90.01, 0, 1, "frequency = 1 / 2 h"))
    followed = life(law=SLOW_IS_WORSE, load=sequence(*steps, more=outer))
    assert (followed.cycles, followed.warnings) == (pytest.approx(exact, rel=0.01), [])


def test_a_swing_that_pairing_hardly_widens_warns_too():
    load = sequence(step(80, 0, 1, "frequency = 0.01 Hz"), step(81, 10, 1, "frequency = 20 Hz"))
    assert codes(life(law=SLOW_IS_WORSE, load=load)) == ["transition-frequency"]
    assert codes(life(load=load)) == []


def test_a_swing_is_tried_in_the_medium_of_its_valley():
    wet, dry = step(90, 0, 1, "environment = brine"), step(92, 88, 3)
    result = life(MEDIA, load=sequence(wet, dry))
    exact = 4 * paris_life(stress=92, C=8e-11)
    assert other_life(result, "transition-medium") == pytest.approx(exact, rel=0.06)
    followed = life(MEDIA, load=sequence(step(92.01, 0, 1, "environment = brine"), dry))
    assert (followed.cycles, followed.warnings) == (pytest.approx(exact, rel=0.01), [])


def test_a_swing_that_does_little_of_the_damage_is_quiet():
    load = sequence(step(60, 0, 2000, "environment = brine"), step(100, 30, 2000))
    assert life(MEDIA, load=load).warnings == []


@pytest.mark.parametrize(("medium", "is_warned"), [("seawater", True), ("air", False)])
def test_a_corrosion_law_tells_of_the_holds_in_its_medium(medium, is_warned):
    text = f"""
    use "materials/q2n"
    use "environments"
    scenario s {{
      material = Q2N, environment = seawater, crack = 20 um, until.crack = 2 mm
      load = sequence {{ steps = [
        constant {{ max = 900 MPa, R = 0, cycles = 360, frequency = 0.1 Hz }},
        hold {{ level = 0 MPa, duration = 9 h, environment = {medium} }},
      ] }}
    }}"""
    found = [each for each in life(text).warnings if each.code == "dwell-ignored"]
    shares = [float(each.partition("holds take ")[2].split()[0]) for each in found]
    assert shares == pytest.approx([90] * is_warned, abs=0.5)
