"""`Scenario.lives`, whose array path must agree with one run for each sample."""

import numpy as np
import pytest

import fcgl
from fcgl._program import sampling
from support import PLATE, refusal

LIBRARY = 'use "materials/q2n"\nuse "materials/mild_steel"\nuse "materials/bs7910"\n'


@fcgl.model(source="a test")
class Both(fcgl.Analysis):
    """Lives at even quantiles, both ways."""

    scenario: fcgl.Scenario = fcgl.parameter(doc="What to run.")
    vary: fcgl.Vary = fcgl.parameter(doc="Distributions.")

    def validate(self):
        self.scenario.check(self.vary)

    def run(self, progress):
        random = np.random.default_rng(0)
        shares = {key: random.permutation(np.linspace(0.01, 0.99, 40)) for key in self.vary}
        samples = {k: fcgl.Measure(d.quantile(shares[k]), d.unit) for k, d in self.vary.items()}
        lives = self.scenario.lives(samples)
        kept = np.flatnonzero(lives.status)
        each = self.scenario.run_each([sampling.chosen(samples, index) for index in kept])
        statuses = [lives.statuses[code] for code in lives.status[kept]]
        found = {"statuses": statuses, "cycles": lives.cycles[kept], "time": lives.time[kept]}
        return fcgl.Findings({**found, "each": each}, lives.warnings)


def both(fields, vary, lets=""):
    text = f"analysis a = both {{ scenario = s {{ {fields} }}, vary = {{ {vary} }} }}"
    return fcgl.loads(f"{LIBRARY}{PLATE}{lets}\n{text}", models={"both": Both}).run(only="a")["a"]


@pytest.fixture
def batches(monkeypatch):
    """The number of samples that each batch gave a result for."""
    counts, solve = [], sampling.solve

    def counted(*arguments):
        solution = solve(*arguments)
        counts.append(np.count_nonzero(solution.status))
        return solution

    monkeypatch.setattr(sampling, "solve", counted)
    return counts


STRESS = "load.max = uniform(40 MPa, 300 MPa)"


@pytest.mark.parametrize(
    ("fields", "vary", "statuses"),
    [
        ("", "law.m = normal(3, 0.3), crack = lognormal(0.1 mm, 1)", {"crack_limit"}),
        ("material = { toughness = 30 * K }", STRESS, {"fracture", "crack_limit"}),
        ("law.threshold = 5 * K, until.cycles = 3e5", STRESS, {"arrest", "cycle_limit"}),
        ("law.threshold = 5 * K, load.cycles = 3e5", STRESS, {"load_end", "crack_limit"}),
        ("load.frequency = 1 Hz, until.time = 5 day", STRESS, {"time_limit", "crack_limit"}),
        ("until.rate = 1e-7 m", STRESS, {"rate_limit", "crack_limit"}),
        ("law = bs7910_mean.laws.air", STRESS, {"crack_limit"}),
        ("geometry = edge_crack { width = 1 m }", "geometry.width = uniform(5 mm, 20 mm)", set()),
        ("law = forman { C = 1e-9 m, n = 3, K_ref = K, toughness = 25 * K }", STRESS, {"fracture"}),
        ("geometry = custom { Y = fn(a) => max(1.5 - a / 5 mm, 0.1) }", STRESS, {"crack_limit"}),
    ],
)
def test_arrays_agree_with_single_runs(fields, vary, statuses, batches):
    found = both(fields, vary)
    assert batches == [40]
    assert found.statuses == [result.status for result in found.each]
    assert statuses <= set(found.statuses)
    assert found.cycles == pytest.approx([result.cycles for result in found.each], rel=1e-5)
    times = [np.nan if result.time is None else result.time for result in found.each]
    assert found.time == pytest.approx(times, rel=1e-5, nan_ok=True)


@pytest.mark.parametrize(
    "fields",
    [
        "material = mild_steel, load = constant { amplitude = x * 15 kgf/mm^2, R = -1 }, "
        "crack = 1.1 mm",
        "material = Q2N, load = constant { range = x * 1000 MPa, R = 0 }, crack = 1 um, "
        "until.crack = 4 mm",
        "material = Q2N, law = Q2N.laws.seawater, crack = 0 mm, until.crack = 4 mm, "
        "load = constant { range = x * 1000 MPa, R = 0, frequency = 0.1 Hz }",
        "geometry = infinite_plate, law = s.law, crack = 1 mm, until = s.until, load = sequence "
        "{ steps = [s.load { cycles = 5 }, s.load { max = x * 150 MPa, cycles = 1 }] }",
        "geometry = infinite_plate, law = s.law, load = s.load, until.crack = 30 mm, "
        "crack = (s { until = { cycles = x * 1e5 } }).result.crack",
    ],
)
def test_a_let_reaches_any_scenario_and_its_own_distribution(fields):
    text = f"""{LIBRARY}{PLATE}let x = 1
    analysis a = both {{ scenario = {{ {fields} }}, vary = {{ x = normal(x, 0.1 * x) }} }}"""
    found = fcgl.loads(text, models={"both": Both}).run(only="a")["a"]
    assert found.cycles == pytest.approx([result.cycles for result in found.each], rel=1e-5)
    assert len(set(found.cycles)) > 30


def test_samples_out_of_bounds_are_set_aside_and_reported():
    found = both("", "crack = normal(1 mm, 1 mm)")
    assert len(found.each) == np.sum(np.linspace(0.01, 0.99, 40) > 0.158655)
    assert found.warnings == ["a sample was refused: `crack` must be at least 0"]


def test_a_failed_run_fails_the_study_and_names_the_sample():
    law = "law = formula { rate = fn(dK) => 1e-8 m * sqrt(40 - dK / K) }"
    with pytest.raises(fcgl.RunError, match=r"with load\.max = \d"):
        both(law, STRESS)


@pytest.mark.parametrize(
    ("fields", "vary", "lets", "words"),
    [
        ("", "crack = normal(1 mm, 1 um)", "let crack = 1 mm", "could be the `let`"),
        ("", "x = normal(1, 0.1)", "let x = 1", "does not reach"),
        ("", "material.thickness = normal(1 mm, 1 um)", "", "does not reach"),
        ("", "s.crack = normal(1 mm, 1 um)", "", "write `crack`"),
        ("", "crak = normal(1 mm, 1 um)", "", "did you mean `crack`?"),
        ("", "crack = normal(1 s, 1 ms)", "", "must be a length"),
    ],
)
def test_bad_keys(fields, vary, lets, words):
    assert words in refusal(both, fields, vary, lets)
