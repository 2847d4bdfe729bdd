"""A life that rests on a benefit or an order warns with the life that a run without it gives."""

import re
from collections.abc import Iterator

import numpy as np
import pytest
from engine.by_hand import sequence
from hypothesis import given, settings
from hypothesis import strategies as st

import fcgl
from support import PLATE, codes, life, other_life, paris_life

STRONG = {"material": "{ yield_strength = 600 MPa }"}
GEOMETRIES = (
    "infinite_plate",
    "edge_crack { width = 25 mm }",
    "surface_crack { thickness = 20 mm, width = 1 m, aspect = 0.4 }",
)
LIBRARY = 'use "materials/bs7910"\nuse "materials/mild_steel"\n'


def history(values, more=""):
    return f"history {{ values = {np.round(values, 2).tolist()} MPa, {more} }}"


@pytest.mark.parametrize(
    "law", ["s.law", "wei_landes { inert = s.law, velocity = 0 m/s, K_iscc = K }"]
)
def test_dropped_compression_warns_with_the_life_on_the_whole_range(law):
    result = life(load="constant { max = 70 MPa, R = -1, frequency = 1 Hz }", law=law)
    assert result.cycles == pytest.approx(paris_life(stress=70))
    assert other_life(result, "compression-dropped") == pytest.approx(
        paris_life(stress=140), rel=0.04
    )


@pytest.mark.parametrize(
    ("R", "changes"),
    [(-0.2, {}), (-4, {"law__compression": '"ignore"'}), (-4, {"law__compression": '"full"'})],
)
def test_little_compression_or_a_choice_is_quiet(R, changes):
    assert life(load__R=R, **changes).warnings == []


def test_an_arrest_that_rests_on_dropped_compression_says_when_the_crack_would_fail():
    result = life(load="constant { max = 60 MPa, R = -1 }", law__threshold="5 * K")
    assert result.status == "arrest"
    assert other_life(result, "compression-dropped") == pytest.approx(
        paris_life(stress=120), rel=0.04
    )


def test_compression_that_the_run_never_meets_is_quiet():
    assert life(load=sequence((100, 0, 1e6), (100, -300, 1e7), more="repeat = 1")).warnings == []


@pytest.mark.parametrize(
    ("material", "low", "found"),
    [
        ("bs7910_mean", -290, ["compression-dropped"]),
        ("bs7910_mean", -135, []),
        ("bs7910_mean_welded", -290, []),
    ],
)
def test_dominant_compression_warns_under_any_law_that_leaves_it_out(material, low, found):
    load = history([100, low, 60, 0, 90, low / 2])
    assert codes(life(LIBRARY + PLATE, law=f"{material}.laws.air", load=load)) == found


@settings(max_examples=15)
@given(st.sampled_from(GEOMETRIES), st.integers(0, 99), st.floats(0, 3), st.integers(20, 6000))
def test_the_estimate_is_within_a_fifth_of_a_second_run(geometry, seed, threshold, points):
    values = np.random.default_rng(seed).normal(0, 60, points)
    changes = {"geometry": geometry, "load": history(values), "law__threshold": f"{threshold} * K"}
    full = life(**changes, law__compression='"full"')
    assert other_life(life(**changes), "compression-dropped") == pytest.approx(full.cycles, rel=0.2)


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_a_gate_warns_with_the_life_without_it(geometry):
    values = np.append([0, 150], 75 + np.random.default_rng(3).normal(0, 14, 3000))
    whole, wide, narrow = (
        life(geometry=geometry, load=history(values, more))
        for more in ("", "gate = 70 MPa", "gate = 10 MPa")
    )
    assert other_life(wide, "gate-drops-damage") == pytest.approx(whole.cycles, rel=0.1)
    assert "gate-drops-damage" not in codes(narrow)


@pytest.mark.parametrize("geometry", GEOMETRIES)
@pytest.mark.parametrize("clip", ["clip_max = 20 MPa", "clip_max = 80 MPa", "clip_min = 70 MPa"])
def test_a_clip_that_cuts_many_cycles_warns_with_the_life_without_it(geometry, clip):
    values = np.random.default_rng(4).uniform(0, 140, 2000)
    times = f"time = {list(range(len(values)))} s, "
    whole, clipped = (
        life(geometry=geometry, load=history(values, times + more)) for more in ("", clip)
    )
    assert codes(clipped) == ["clip-drops-damage"]
    told = float(re.search(r"about ([\d.]+) times", clipped.warnings[0])[1])
    assert told == pytest.approx(clipped.time / whole.time, rel=0.1)


@pytest.mark.parametrize("clip", ["clip_max = 120 MPa", "clip_min = 0 MPa, clip_max = 150 MPa"])
def test_clipping_rare_peaks_a_spike_or_unread_compression_gives_no_warning(clip):
    values = np.append(np.random.default_rng(4).normal(40, 30, 2000), 3000)
    assert life(load=history(values, clip)).warnings == []


def test_counting_by_rises_warns_with_the_life_by_rainflow():
    values = 60 - 50 * np.cos(np.arange(100) * np.pi / 50) + 3 * (-1.0) ** np.arange(100)
    by_rises, by_rainflow = (life(load=history(values, each)) for each in ('counting = "rise"', ""))
    assert other_life(by_rises, "swings-not-counted") == pytest.approx(by_rainflow.cycles, rel=0.05)
    assert life(load=history([0, 100, 10, 80], 'counting = "rise"')).warnings == []


def test_a_distribution_that_is_cut_off_early_says_how_to_state_its_tail():
    load = "weibull_spectrum {{ shape = 0.8, range = {} MPa, reference_cycles = {}, R = 0 }}".format
    short = life(load=load(100, 1e4), law__threshold="5 * K")
    assert codes(short) == ["tail-cut-off"]
    factor = float(short.warnings[0].partition("meets one ")[2].split()[0])
    whole = life(load=load(100 * factor, 1e8), law__threshold="5 * K")
    assert (factor, whole.warnings) == (pytest.approx(2**1.25, rel=1e-3), [])
    assert whole.cycles < short.cycles / 1.1
    assert codes(life(load=load(100, 1e4), material="{ toughness = 15 * K }")) == ["tail-cut-off"]
    short, whole = life(load=load(100, 1e4)), life(load=load(100 * factor, 1e8))
    assert (whole.cycles, short.warnings) == (pytest.approx(short.cycles, rel=0.05), [])


def test_the_advice_on_a_tail_keeps_the_length_of_a_step():
    def seasons(more):
        sea = f"weibull_spectrum {{ shape = 2, mean = 80 MPa, {more} }}"
        return life(load=sequence(sea, (90, 0, 1e4)), material="{ toughness = 20 * K }")

    stated = seasons("range = 100 MPa, reference_cycles = 1e4")
    assert "`cycles = 10000`" in stated.warnings[0]
    mended = seasons("range = 141.4 MPa, reference_cycles = 1e8, cycles = 10000")
    assert (0.8 < mended.cycles / stated.cycles < 1, mended.warnings) == (True, [])


@pytest.mark.parametrize("R", [-0.1, 0.1, 0.5, 0.9])
def test_a_distribution_at_one_R_lacks_no_swing(R):
    load = f"weibull_spectrum {{ shape = 1, range = 150 MPa, reference_cycles = 1e8, R = {R} }}"
    assert life(load=load).warnings == []
    rows = "spectrum { max = [100, 10] MPa, min = [50, 5] MPa, count = [5, 50] }"
    assert codes(life(load=rows)) == ["missing-largest-cycle"]


def test_the_advice_on_the_order_keeps_the_time_of_a_sequence():
    def seasons(rows):
        rest = "hold { level = 0 MPa, duration = 30 day }"
        return life(load=sequence(rows, rest, more="frequency = 1 Hz"))

    assert "in a `sequence` it is 1" in seasons(histogram([0, 1, 2])).warnings[0]
    mixed = seasons(histogram([0, 1, 2], 1e-3) + " { repeat = 1000 }")
    assert (mixed.time, mixed.warnings) == (pytest.approx(mixed.cycles), [])


def test_the_order_matters_under_a_threshold_even_if_every_row_is_met():
    load = "spectrum {{ max = [30, 120] MPa, min = [0, 0] MPa, count = [{}, {}] }}".format
    listed, mixed = (life(load=load(2e7 * f, 4.5e5 * f), law__threshold="2 * K") for f in (1, 1e-3))
    assert other_life(listed, "spectrum-order") == pytest.approx(mixed.cycles, rel=0.1)


def histogram(order, factor=1.0):
    peaks, counts = np.array([[40, 70, 150], [2e7 * factor, 5e6 * factor, 5e5 * factor]])[:, order]
    return (
        f"spectrum {{ max = {peaks.tolist()} MPa, min = [0, 0, 0] MPa, count = {counts.tolist()} }}"
    )


@pytest.mark.parametrize("wrap", ["{}", "sequence {{ steps = [{}] }}"])
def test_a_histogram_that_is_not_passed_through_warns_with_the_mixed_life(wrap):
    listed, mixed = (life(load=wrap.format(histogram([0, 1, 2], f))) for f in (1, 1e-3))
    assert other_life(listed, "spectrum-order") == pytest.approx(mixed.cycles, rel=0.04)
    assert mixed.warnings == []


def test_a_histogram_with_its_large_cycles_first_is_on_the_safe_side():
    assert life(load=histogram([2, 1, 0])).warnings == []


@pytest.mark.parametrize(
    ("interaction", "load"),
    [
        ("willenborg { shutoff = 2 }", sequence((210, 0, 1), "constant { max = 100 MPa, R = 0 }")),
        ("wheeler { exponent = 3 }", sequence((250, 0, 1), (100, 0, 20_000))),
        ("spectrum_closure", sequence((300, 0, 1), (100, 0, 1e6))),
    ],
)
def test_much_retardation_warns_with_the_life_without_it(interaction, load):
    result = life(**STRONG, load=load, interaction=interaction)
    assert other_life(result, "rests-on-retardation") == pytest.approx(paris_life(), rel=0.04)


@pytest.mark.parametrize("geometry", GEOMETRIES)
@pytest.mark.parametrize("count", [1000, 20_000])
def test_retardation_with_no_memory_needs_no_second_run(geometry, count, monkeypatch):
    changes = {**STRONG, "geometry": geometry, "load": sequence((300, 0, 1), (100, 0, count))}
    bare = life(**changes)
    monkeypatch.delattr("fcgl._engine.review.benefits.solve")
    result = life(**changes, interaction="spectrum_closure")
    assert other_life(result, "rests-on-retardation") == pytest.approx(bare.cycles, rel=0.1)


def test_a_run_out_under_much_retardation_warns_too():
    load = sequence((300, 0, 1), (100, 0, 1e6))
    result = life(**STRONG, load=load, interaction="spectrum_closure", until__cycles=1e7)
    assert (result.status, codes(result)[0]) == ("cycle_limit", "rests-on-retardation")


def test_moderate_retardation_is_quiet():
    load = sequence((150, 0, 1), (100, 0, 1000))
    assert life(**STRONG, load=load, interaction="wheeler { exponent = 1 }").warnings == []


def endo(high, low, law="endo_delayed"):
    steps = ", ".join(
        f"constant {{ amplitude = {amplitude} kgf/mm^2, R = -1, cycles = {count} }}"
        for amplitude, count in ((17, high), (12, low))
    )
    load = f"sequence {{ steps = [{steps}] }}"
    return life(LIBRARY + f"scenario s {{ law = {law}, load = {load}, crack = 1.6 mm }}")


def test_the_delay_after_short_blocks_warns_and_after_long_ones_does_not():
    linear = endo(20, 500, "endo_linear")
    assert other_life(endo(20, 500), "rests-on-retardation") == pytest.approx(
        linear.cycles, rel=0.04
    )
    assert linear.warnings == endo(20_000, 500_000).warnings == []


@fcgl.model(source="a test")
class Peened(fcgl.Law):
    """It takes no arrays."""

    gain: float = fcgl.parameter(doc="")

    def rate(self, tip):
        return 1e-11 * (float(tip.dK) / 1e6) ** 3 / self.gain

    def life_assumptions(self, tip) -> Iterator[fcgl.Assumption]:
        yield fcgl.Assumption("gain", 1.0, "if the peening relaxes,", "Test it", factor=3)


@pytest.mark.parametrize(("gain", "count"), [(2.9, 0), (3.1, 1)])
def test_a_plugin_states_an_assumption(gain, count):
    result = life(models={"peened": Peened}, law=f"peened {{ gain = {gain} }}")
    assert codes(result).count("peened") == count
    if count:
        assert other_life(result, "peened") == pytest.approx(paris_life(), rel=0.01)
