"""The quick methods give the life that stepping every cycle gives, and know their own error.

All constants here are illustrations.
"""

import math
from random import Random

import numpy as np
import pytest
from engine.by_hand import constant, sequence
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import fcgl
from fcgl._engine.solvers import costs
from fcgl._engine.solvers import cycles as stepping
from support import PLATE

# Strides over cycles are no part of the error estimate; each grows the crack by 1e-5 at most.
STRIDES = 3e-5
TRIAL_SPEED = 300
TOLERANCE = {"step": 1e-4, "integrate": 1e-4, "jump": 1e-3}

# `speed` scales every rate, so that a life can be made a few blocks or many.
LAWS = {
    "paris": "paris {{ C = speed * 1e-11 m, m = {m}, K_ref = K, threshold = {threshold} * K }}",
    "walker": "walker {{ C = speed * 1e-11 m, m = {m}, K_ref = K, gamma = {share}, "
    "threshold = {threshold} * K }}",
    "forman": "forman {{ C = speed * 1e-9 m, n = {m}, K_ref = K }}",
    "nasgro": "nasgro {{ C = speed * 1e-10 m, n = {m}, p = {share}, q = {q}, K_ref = K, "
    "threshold = {threshold} * K }}",
    "hartman_schijve": "hartman_schijve {{ D = speed * 1e-10 m, p = {m} - 0.5, K_ref = K, "
    "A = {toughness} * K, dKthr = {threshold} * K }}",
    "kikukawa": "kikukawa {{ C = speed * 1e-10 m, m = {m}, K_ref = K, "
    "opening = fn(Kmax) => {share} * Kmax / 2, threshold_eff = {threshold} * K / 2 }}",
    "two_slopes": "formula {{ rate = fn(dK) => speed * 1e-11 m * (dK / K)^{m} "
    "* where(dK > {knee} * K, {factor}, 1) }}",
    "wei_landes": "wei_landes {{ inert = paris {{ C = speed * 1e-11 m, m = {m}, K_ref = K }}, "
    "velocity = speed * {factor} * 1e-7 m/s, K_iscc = {knee} * K }}",
}
GEOMETRIES = {
    "plate": "infinite_plate",
    "centre": "centre_crack {{ width = 2 * {width} mm }}",
    "edge": "edge_crack {{ width = {width} mm }}",
    "hole": "hole_crack {{ radius = {width} mm / 10 }}",
    "surface": "surface_crack {{ thickness = {width} mm, width = 300 mm, aspect = {aspect} }}",
    "corner": "corner_crack {{ thickness = {width} mm, width = 300 mm, aspect = {aspect} }}",
    "wavy": "tabulated {{ sizes = [0.5 mm, 2 mm, 3 mm, 5 mm, 60 mm], Y = {factors} }}",
}
INTERACTIONS = {
    "none": "",
    "wheeler": "interaction = wheeler {{ exponent = 2 * {share} }}",
    "willenborg": "interaction = willenborg {{ shutoff = 2 + {q} }}",
    "closure": "interaction = spectrum_closure",
}


def spread(random, low, high):
    """Evenly on a logarithmic scale."""
    return float(f"{low * (high / low) ** random.random():.5g}")


def rows(random, most, longest):
    found = []
    for _ in range(random.randint(2, most)):
        high = spread(random, 40, 160)
        low = round(high * random.uniform(-0.5, 0.7), 2)
        found.append((high, low, round(spread(random, 1, longest))))
    return found


def steady(random):
    return f"constant {{ max = {spread(random, 60, 160)} MPa, R = {random.uniform(-1, 0.6):.3f} }}"


def block(random):
    return sequence(*rows(random, 6, random.choice([3, 100, 10_000])))


def nested(random):
    inner = sequence(*rows(random, 3, 30), more=f"repeat = {round(spread(random, 2, 3000))}")
    return sequence(inner, *rows(random, 3, 300))


def record(random):
    length = round(spread(random, 4, 3000))
    values = np.random.default_rng(random.randint(0, 9999)).normal(60, 35, length).round(1)
    return f"history {{ values = {values.tolist()}, scale = 1 MPa }}"


def ramps(random):
    ends = [f"constant {{ max = {spread(random, 40, 160)} MPa, R = 0 }}" for _ in range(2)]
    cycles = round(spread(random, 5, 1e5))
    ramp = f"ramp {{ start = {ends[0]}, end = {ends[1]}, cycles = {cycles} }}"
    return sequence(ramp, *rows(random, 2, 100))


def overload(random):
    first = constant(100, 0, round(spread(random, 1, 1e5)))
    return sequence(first, (spread(random, 110, 190), 0, 1), "constant { max = 100 MPa, R = 0 }")


LOADS = {load.__name__: load for load in (steady, block, nested, record, ramps, overload)}


def scenario(random, law, geometry, load, interaction):
    """K starts near 6 MPa√m, so thresholds, knees and the toughness are met along the way."""
    numbers = {
        "m": spread(random, 2, 4.5),
        "q": spread(random, 0.25, 2),
        "share": spread(random, 0.2, 0.95),
        "threshold": spread(random, 1, 7),
        "knee": spread(random, 4, 20),
        "factor": spread(random, 0.2, 10),
        "toughness": spread(random, 12, 60),
        "width": spread(random, 8, 50),
        "aspect": spread(random, 0.3, 1),
        "factors": [spread(random, 0.6, 1.6) for _ in range(5)],
    }
    until = random.choice(
        [
            "crack = 40 mm",
            f"crack = {spread(random, 1.02, 20)} mm",
            f"crack = 40 mm, rate = speed * {spread(random, 1e-8, 1e-6)} m",
        ]
    )
    return f"""
    let K = 1 MPa*m^0.5
    let speed = 1
    material metal {{
      toughness = {numbers["toughness"]} * K, yield_strength = {spread(random, 250, 900)} MPa
    }}
    scenario s {{
      material = metal, crack = 1 mm, until = {{ {until} }}
      law = {LAWS[law].format(**numbers)}
      geometry = {GEOMETRIES[geometry].format(**numbers)}
      load = ({LOADS[load](random)}) {{ frequency = 2 Hz }}
      {INTERACTIONS[interaction].format(**numbers)}
    }}"""


def both_ways(text, changes):
    program = fcgl.loads(text)
    return [
        program.run(set={**changes, "s.method": f'"{method}"'})["s"]
        for method in ("auto", "cycles")
    ]


def lasting_about(cycles, text, random, fixed=()):
    """Changes that give about such a life, and sometimes cut it short."""
    changes = dict(fixed) | {"speed": TRIAL_SPEED, "s.until.cycles": 1e12}
    trial = fcgl.loads(text).run(set=changes)["s"].cycles
    speed = TRIAL_SPEED * trial / cycles if 0 < trial < 1e12 else 1e6 / cycles
    limit = round(cycles * spread(random, 0.7, 5))
    return changes | {"speed": float(f"{speed:.4g}"), "s.until.cycles": limit}


def whole_steps(*results):
    """The cycles by which stepping lags the integral.

    It takes each cycle at the rate of its start, which costs half a cycle for each factor of e in
    the rate. It also completes the cycle that crosses a limit, and fractures in the next.
    """
    rates = np.concatenate([result.curve.rate for result in results])
    rates = rates[np.isfinite(rates) & (rates > 0)]
    return 2 + (np.ptp(np.log(rates)) / 2 if len(rates) else 0)


def assert_agreement(auto, stepped):
    assert stepped.method == "step" or stepped.status == "arrest"
    if auto.status == "arrest":
        # Stepping may reach its limit of cycles before it looks into the stall.
        assert stepped.status in ("arrest", "cycle_limit")
        assert auto.crack == pytest.approx(stepped.crack, rel=1e-2)
        return
    assert auto.status == stepped.status
    miss = abs(auto.cycles - stepped.cycles) - whole_steps(auto, stepped)
    assert miss <= TOLERANCE[auto.method] * stepped.cycles
    assert miss <= (auto.error + STRIDES) * stepped.cycles
    if auto.status == "cycle_limit":
        cycles = whole_steps(auto, stepped) + TOLERANCE[auto.method] * stepped.cycles
        fastest = np.nanmax([auto.curve.rate.max(), stepped.curve.rate.max()])
        assert abs(auto.crack - stepped.crack) <= cycles * fastest


def one_of(names):
    return st.sampled_from(list(names))


SEEDS = st.integers(0, 10**6)


@settings(max_examples=40)
@given(one_of(LAWS), one_of(GEOMETRIES), one_of(LOADS), one_of(INTERACTIONS), SEEDS)
def test_short_lives_of_any_make(law, geometry, load, interaction, seed):
    assume((load, interaction) != ("overload", "closure"))
    random = Random(seed)
    text = scenario(random, law, geometry, load, interaction)
    with pytest.MonkeyPatch.context() as patch:
        # Nearly every example has a kernel of its own, which is quicker interpreted than compiled.
        patch.setattr(stepping, "_WORTH_COMPILING", math.inf)
        patch.setattr(costs, "_FACTOR", 0.0)
        assert_agreement(*both_ways(text, lasting_about(spread(random, 30, 2e4), text, random)))


@pytest.mark.parametrize(
    ("law", "geometry", "interaction", "method"),
    [("nasgro", "centre", "none", "integrate"), ("walker", "edge", "wheeler", "jump")],
)
def test_long_lives_under_a_record(law, geometry, interaction, method, quick_methods):
    methods = []
    for seed in range(5):
        random = Random(seed)
        text = scenario(random, law, geometry, "record", interaction)
        # With a rate limit in all of them, the examples share one compiled kernel.
        changes = lasting_about(1e6, text, random, {"s.until.rate": "0.1 mm"})
        auto, stepped = both_ways(text, changes)
        assert_agreement(auto, stepped)
        methods.append(auto.method)
    assert method in methods


def test_a_fracture_within_a_short_row_does_not_wait_for_the_next_pass():
    """The crack grows so slowly that a row is one stride, and some toughness falls inside it."""
    text = f"""{PLATE}
    scenario t = s {{ load = {sequence((100, 0, 8), (30, 0, 200))}, material = {{}} }}"""
    program = fcgl.loads(text)
    start = 100 * math.sqrt(math.pi * 1e-3)
    for more in np.linspace(1e-3, 1.01e-3, 5):
        changes = {"t.material.toughness": f"{start * (1 + more)} * K", "t.law.C": "5e-12 m"}
        auto, stepped = (
            program.run({**changes, "t.method": f'"{method}"'}, only="t")["t"].cycles
            for method in ("auto", "cycles")
        )
        assert abs(auto - stepped) < 8


def test_a_ramp_that_wakes_a_resting_crack_with_memory(quick_methods):
    ends = "start = constant { max = 30 MPa, R = 0 }, end = constant { max = 100 MPa, R = 0 }"
    changes = {
        "s.load": sequence((105, 0, 1), f"ramp {{ {ends}, cycles = 20_000 }}", more="repeat = 1"),
        "s.law.threshold": "4 * K",
        "s.interaction": "wheeler { exponent = 1, yield_strength = 400 MPa }",
    }
    auto, stepped = both_ways(PLATE, changes)
    assert (auto.method, auto.status) == ("jump", "load_end")
    assert auto.crack - 1e-3 == pytest.approx(stepped.crack - 1e-3, rel=1e-3)


@pytest.mark.parametrize(
    ("geometry", "Y"),
    [("infinite_plate", 1), ("surface_crack { thickness = 20 mm, width = 1 m, aspect = 1 }", 0.73)],
    ids=["one size", "two sizes"],
)
def test_a_long_row_that_crosses_its_threshold_within_a_pass(geometry, Y, quick_methods):
    changes = {
        "s.geometry": geometry,
        "s.load": sequence((56, 0, 60), (110, 0, 1)),
        "s.law.threshold": f"{3.5 * Y} * K",
        "s.law.C": f"{2e-9 / Y**3} m",
        "s.until.crack": "2 mm",
    }
    auto, stepped = both_ways(PLATE, changes)
    assert auto.method == "integrate"
    assert_agreement(auto, stepped)
