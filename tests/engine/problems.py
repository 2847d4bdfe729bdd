"""Short ways into the engine, for tests of its parts."""

import numpy as np

import fcgl
from fcgl._base.monitor import Monitor
from fcgl._binding.scenario import problem_of, study_problem
from fcgl._engine.driver import solve
from fcgl._program import batching
from support import PLATE

SURFACE = "geometry = surface_crack { thickness = 25 mm, width = 1 m, aspect = 0.5 }"
WHEELER = "interaction = wheeler { exponent = 1, yield_strength = 400 MPa }"


def record(count, seed=0, *, mean=60.0, spread=0.0):
    """Valleys and peaks in MPa, about a mean that may itself scatter."""
    random = np.random.default_rng(seed)
    middle, half = random.normal(mean, spread, count), random.rayleigh(22, count)
    return np.column_stack([middle - half, middle + half]).ravel().round(3)


def history(values, more=""):
    return f"history {{ values = {list(map(float, values))}, scale = 1 MPa, {more} }}"


def problem(fields="", models=None):
    """The plate's scenario with these fields, as the engine gets it."""
    program = fcgl.loads(f"{PLATE}scenario t = s {{ {fields} }}", models=models)
    return problem_of(program._scenarios()["t"], program._base)


def solved(given, **options):
    return solve(given, Monitor(), **options)


def batch_problem(fields, samples):
    """The same for arrays of samples, which are given as measures by their keys."""
    made = []

    @fcgl.model(source="a test")
    class Bind(fcgl.Analysis):
        """Makes the batch."""

        scenario: fcgl.Scenario = fcgl.parameter(doc="What to run.")

        def run(self, progress):
            variants = self.scenario._variants
            shared = batching.batching_of(variants, samples).shared_rows(variants)
            count = len(next(iter(samples.values())).si)
            spec = variants.with_inputs(samples)
            made.append(study_problem(spec, variants.evaluation, shared, count))
            return fcgl.Findings({})

    text = f"{PLATE}analysis a = bind {{ scenario = s {{ {fields} }} }}"
    fcgl.loads(text, models={"bind": Bind}).run(only="a")
    return made[0]
