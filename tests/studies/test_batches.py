"""Batches under records and with two sizes, against one stepped run for each sample.

The constants are illustrations.
"""

import numpy as np
import pytest
from engine.by_hand import paris_rate, sequence
from engine.problems import SURFACE, WHEELER, batch_problem, history, record, solved
from engine.test_initiation import Pitting
from scipy.special import erf

import fcgl
from fcgl import Measure
from fcgl._engine import load_parts
from fcgl._loading.rainflow import count
from fcgl._program import sampling
from support import PLATE, paris_life

RECORD = f"load = {history(record(700, spread=10), 'frequency = 2 Hz')}"
PASS_CYCLES = len(count(record(700, spread=10), "loop").peak)
WALKER = "law = walker { C = 5e-11 m, m = 3, K_ref = K, gamma = 0.6, threshold = 2 * K }"
OFFSHORE = (
    "load = weibull_spectrum { shape = 0.9, range = 250 MPa, reference_cycles = 1e8, R = 0.5 }"
)


def spread(middle, factor, unit="", seed=0):
    shares = np.random.default_rng(seed).permutation(np.linspace(-1, 1, 12))
    return Measure(middle * factor**shares, unit)


CRACK = {"crack": spread(1e-3, 1.5, "mm")}
SCALE = {"load.scale": spread(1e6, 1.3, "MPa", 1)}


def lives(fields, samples, *, lets="", models=None, reference=None):
    """The batch, and a run for each sample, with the `reference` inputs; False for no runs."""
    found = []

    @fcgl.model(source="a test")
    class Both(fcgl.Analysis):
        """Lives both ways."""

        scenario: fcgl.Scenario = fcgl.parameter(doc="What to run.")

        def run(self, progress):
            found.append(self.scenario.lives(samples))
            each = (sampling.chosen(samples, index) for index in range(len(found[0].cycles)))
            if reference is not False:
                found.append(self.scenario.run_each([one | (reference or {}) for one in each]))
            return fcgl.Findings({})

    text = f"{PLATE}{lets}\nanalysis a = both {{ scenario = s {{ {fields} }} }}"
    fcgl.loads(text, models={"both": Both, **(models or {})}).run(only="a")
    return found


@pytest.fixture
def taken_alone(monkeypatch):
    """The samples of batches that no integrator finished."""
    found, advance = set(), load_parts.LoadParts.advance

    def watched(self, phase, *arguments, **options):
        found.update({phase.samples} - {None})
        return advance(self, phase, *arguments, **options)

    monkeypatch.setattr(load_parts.LoadParts, "advance", watched)
    return found


@np.errstate(invalid="ignore")
def assert_same(batch, each, rtol, pass_cycles=0):
    assert [batch.statuses[code] for code in batch.status] == [result.status for result in each]
    expected = np.array([result.cycles for result in each])
    # A peak that is just about critical may break the part in this pass or in the next.
    is_fracture = np.array([result.status == "fracture" for result in each])
    late = (is_fracture & (np.abs(batch.cycles - expected) == pass_cycles)) * (
        batch.cycles - expected
    )
    np.testing.assert_allclose(batch.cycles, expected + np.nan_to_num(late), rtol=rtol)
    times = np.array([np.nan if result.time is None else result.time for result in each])
    np.testing.assert_allclose(batch.time, times * (1 + np.nan_to_num(late / expected)), rtol=rtol)
    assert "slow-model" not in [warning.code for warning in batch.warnings]


@pytest.mark.parametrize(
    "samples",
    [
        CRACK | SCALE | {"law.C": spread(5e-11, 2, "m", 2)},
        SCALE | {"material.toughness": spread(19e6, 1.3, "MPa*m^0.5", 2)},
        CRACK
        | {"geometry.aspect": spread(0.7, 1.8, "", 2), "until.crack": spread(8e-3, 1.5, "mm", 3)},
        CRACK | {"until.cycles": Measure(spread(1e6, 2, "", 2).si.round())},
        CRACK | {"law.m": spread(3, 1.05, "", 2)},
        {"law.threshold": spread(2e6, 1.3, "MPa*m^0.5"), "law.m": spread(3, 1.02, "", 2)},
    ],
    ids=lambda samples: ", ".join(samples),
)
def test_a_surface_crack_under_a_record_is_integrated_as_stepping_has_it(samples, taken_alone):
    fields = f"{SURFACE}, {RECORD}, {WALKER}, material = {{ toughness = 60 * K }}"
    assert_same(*lives(fields, samples, reference={"method": "cycles"}), 1e-3, PASS_CYCLES)
    assert not taken_alone


@pytest.mark.parametrize(
    ("fields", "samples", "rtol"),
    [
        (SURFACE, CRACK | {"load.max": spread(1e8, 1.5, "MPa", 1)}, 1e-5),
        (f"{SURFACE}, law.threshold = 4 * K", {"load.max": spread(8e7, 1.4, "MPa")}, 2e-4),
        (f"{RECORD}, law.threshold = 2 * K", CRACK | SCALE, 1e-4),
        (f"{RECORD}, law.threshold = 9 * K, law.C = 1e-12 m", CRACK | SCALE, 1e-3),
        (f"{RECORD}, load.repeat = 9000", CRACK | SCALE, 1e-4),
        (f"{OFFSHORE}, law.threshold = 2 * K", {"load.range": spread(2.5e8, 1.5, "MPa")}, 2e-4),
        (f"load = {sequence((60, 0, 6), (150, 0, 1))}", {"law.m": spread(3, 1.1)}, 1e-4),
    ],
    ids=[
        "two sizes",
        "two sizes that arrest",
        "record",
        "few rows grow",
        "load ends",
        "range",
        "few rows",
    ],
)
def test_other_batches_are_integrated_as_single_runs_are(fields, samples, rtol, taken_alone):
    assert_same(*lives(fields, samples), rtol=rtol)
    assert not taken_alone


@pytest.mark.parametrize(
    ("fields", "samples"),
    [
        (f"{RECORD}, load.gate = 30 MPa", SCALE),
        (f"{RECORD}, load.clip_max = 90 MPa", SCALE),
        (RECORD, {"load.scale": Measure(np.linspace(-1.1e6, 1.1e6, 12), "MPa")}),
        (RECORD, {"load.frequency": spread(2, 3, "Hz")}),
        (OFFSHORE.replace("R = 0.5", "mean = 20 MPa"), {"load.range": spread(2.5e8, 1.5, "MPa")}),
        (f"load = {sequence(('x * 60', 0, 6), (150, 0, 1))}", {"x": spread(1, 1.5)}),
    ],
    ids=["gate", "clip", "negative", "frequency", "range about a mean", "one step"],
)
def test_what_changes_the_count_is_not_taken_for_a_factor(fields, samples):
    assert_same(*lives(fields, samples, lets="let x = 1"), rtol=1e-4)


def test_a_sample_has_the_same_life_in_any_batch():
    fields = f"{SURFACE}, {RECORD}, {WALKER}, material = {{ toughness = 19 * K }}"
    samples = CRACK | SCALE | {"law.m": spread(3, 1.03, "", 2)}
    whole = solved(batch_problem(fields, samples)).final.cycles
    for some in ([4], [9, 2, 4]):
        part = solved(batch_problem(fields, sampling.chosen(samples, some))).final.cycles
        np.testing.assert_array_equal(part, whole[some])


def test_a_batch_with_memory_steps_each_sample_with_its_own_constants():
    fields = f"load = {sequence((150, 0, 1), (100, 0, 19))}, law.C = 1e-8 m, {WHEELER}"
    samples = CRACK | {
        "interaction.exponent": spread(1, 1.5, "", 1),
        "load.scale": spread(1, 1.2, "", 2),
    }
    batch = solved(batch_problem(fields, samples))
    assert list(batch.final.cycles) == [result.cycles for result in lives(fields, samples)[1]]


def test_samples_pass_through_initiation_and_may_end_in_it(taken_alone):
    fields = "law = pitting { N = 2000 }, crack = 0 mm, until.cycles = 9000"
    samples = {"law.N": spread(2000, 8), "until.crack": spread(2e-3, 4, "mm", 1)}
    batch, each = lives(fields, samples, models={"pitting": Pitting})
    assert_same(batch, each, rtol=1e-7)
    assert {result.status for result in each} == {"crack_limit", "cycle_limit"}
    assert not taken_alone


@fcgl.model(source="a test")
class Untraceable(fcgl.Law):
    """It takes arrays, but cannot be traced."""

    C: float = fcgl.parameter("m", doc="The rate at 1 MPa√m.")

    def rate(self, tip):
        return (
            paris_rate(tip, self.C) * (1 + erf(tip.a / 1e-3 - 4) / 2) * np.where(tip.a > 7e-3, 2, 1)
        )


@pytest.mark.parametrize("fields", ["", SURFACE], ids=["one size", "two sizes"])
def test_a_law_that_takes_arrays_needs_no_trace(fields):
    samples = CRACK | {"law.C": spread(1e-11, 2, "m", 1)}
    batch, each = lives(
        f"law = own {{ C = 1e-11 m }}, {fields}", samples, models={"own": Untraceable}
    )
    assert_same(batch, each, rtol=2e-4)
    assert not batch.examined.all()


@fcgl.model(source="a test")
class Mixing(fcgl.Law):
    """Takes the least C of all the samples."""

    C: float = fcgl.parameter("m", doc="The rate at 1 MPa√m.")

    def rate(self, tip):
        return paris_rate(tip, np.min(self.C))


def test_a_law_that_mixes_its_samples_is_run_singly_and_said_to_be():
    C = spread(1e-11, 2, "m")
    batch, _ = lives("law = own { C = 1e-11 m }", {"law.C": C}, models={"own": Mixing})
    np.testing.assert_allclose(batch.cycles, paris_life(C=C.si), rtol=1e-8)
    assert [warning.code for warning in batch.warnings] == ["slow-model"]


def medians(text, *names):
    """Of these studies, run in turn on one program."""
    program = fcgl.loads(f'use "environments"\n{PLATE}{text}')
    return [program.run(only=name)[name].cycles["p50"] for name in names]


def test_a_study_gives_its_scale_in_its_own_unit():
    study = (
        "analysis {} = monte_carlo {{ scenario = t, samples = 20, vary = {{ load.scale = {} }} }}\n"
    )
    text = f"scenario t = s {{ {RECORD} }}\n" + study.format("a", "lognormal(6.894757 MPa, 0.1)")
    first, second = medians(text + study.format("b", "lognormal(1 ksi, 0.1)"), "a", "b")
    assert second == pytest.approx(first, rel=1e-4)


def test_a_step_keeps_its_own_environment_after_a_study_in_that_one():
    wet = "constant { max = 100 MPa, R = 0, cycles = 9, environment = seawater }"
    text = f"""
    material both {{ laws = {{ air = s.law, seawater = s.law {{ C = 1e-10 m }} }} }}
    scenario t {{
      material = both, geometry = s.geometry, crack = s.crack, until = s.until
      load = {sequence(wet, (100, 0, 1))}, environment = seawater
    }}
    analysis a = monte_carlo {{ scenario = t, samples = 9, vary.crack = normal(1 mm, 1 nm) }}
    analysis b = a {{ scenario.environment = air }}"""
    expected = paris_life(C=1e-10), paris_life(C=9.1e-11)
    assert medians(text, "a", "b") == pytest.approx(expected, rel=2e-4)


@fcgl.model(source="a test")
class Capped(fcgl.Load):
    """Its one level is not a factor on its cycles."""

    peak: float = fcgl.parameter("level", doc="Half the highest level, up to a cap.")

    def pattern(self):
        high = np.array([min(2 * float(np.max(self.peak)), 120e6), 50e6])
        return fcgl.Repeat([fcgl.Cycles(high, 0 * high, np.array([1.0, 5.0]))])


def test_the_only_level_of_a_plugin_load_is_not_taken_for_a_factor():
    samples = {"load.peak": spread(6e7, 1.4, "MPa")}
    assert_same(*lives("load = own { peak = 50 MPa }", samples, models={"own": Capped}), rtol=1e-9)


@pytest.mark.parametrize("until", ["until.cycles = 1e9", "until.cycles = 300"])
def test_a_crack_that_is_critical_at_once_breaks_at_the_first_critical_cycle(until):
    fields = (
        f"load = {history(record(9000, spread=10))}, material = {{ toughness = 7 * K }}, {until}"
    )
    samples = {"material.toughness": spread(6.5e6, 1.3, "MPa*m^0.5")}
    assert_same(*lives(fields, samples, reference={"method": "cycles"}), rtol=1e-9)


def test_a_warning_that_only_two_inputs_together_give_is_found():
    scale, strength = np.linspace(0.8e6, 1.2e6, 400), np.linspace(250e6, 400e6, 400)
    strength[300], C = 260e6, np.random.default_rng(0).permutation(np.geomspace(1e-12, 1e-10, 400))
    load = "spectrum { max = [240, 90], min = [0, 0], count = [1, 50], scale = 1 MPa }"
    samples = {
        "load.scale": Measure(scale, "MPa"),
        "material.yield_strength": Measure(strength, "MPa"),
        "law.C": Measure(C, "m"),
    }
    fields = f"load = {load}, material = {{ yield_strength = 300 MPa }}"
    (warning,) = lives(fields, samples, reference=False)[0].warnings
    assert (warning.code, list(warning.samples)) == ("beyond-yield", [300])
