"""Every built-in law passes `fcgl.testing`. Constants that are not the library's are made up."""

from importlib import metadata

import pytest

import fcgl
from fcgl.testing import check_laws

BASES = """
use "materials/q2n"
use "materials/aa2024"
use "materials/aluminium"
use "materials/mild_steel"
use "materials/ss41"
use "environments"
let K = 1 MPa*m^0.5
let dry = paris { C = 1e-10 m/cycle, m = 3, K_ref = K, threshold = 3 * K }
let plate = {
  geometry = centre_crack { width = 200 mm }
  load     = constant { max = 200 MPa, R = 0.1, frequency = 1 Hz }
}
"""
PLATE = "geometry = plate.geometry, load = plate.load, crack = 1 mm, until = { crack = 20 mm }, "
SCENARIOS = {
    "endo": """material = mild_steel, crack = 1.1 mm
        load = sequence { steps = [
          constant { amplitude = 20 kgf/mm^2, mean = 0 MPa, cycles = 100_000 },
          constant { amplitude = 18 kgf/mm^2, mean = 0 MPa },
        ] }""",
    "forman": PLATE + "law = forman { C = 1e-8 m/cycle, n = 3, K_ref = K, toughness = 45 * K }",
    "formula": PLATE + "law = formula { rate = fn(dK, f) => 1 nm * (dK / K)^2 * (1 + 1 Hz / f) }",
    "hartman_schijve": PLATE + "material = AA7050_T7451",
    "ishihara": """material = SS41, environment = saline
        load = constant { amplitude = 147 MPa, mean = 0 MPa }""",
    "kikukawa": PLATE + "law = kikukawa { C = 1 nm, m = 3, K_ref = K, opening = 2 * K }",
    "mcevily": PLATE + "material = AA2024_T3 { toughness = 60 * K }, law = AA2024_T3.short_crack",
    "nasgro": PLATE + "material = AA2024_T3_sheet",
    "paris": PLATE + "law = dry",
    "table": PLATE
    + """law = table {
        R = [0, 0.5], rate = [1e-8, 1e-6, 1e-4] m/cycle
        dK_at_R = [[5, 20, 60] MPa*m^0.5, [4, 15, 40] MPa*m^0.5]
    }""",
    "walker": PLATE + "law = walker { C = 1e-10 m/cycle, m = 3, K_ref = K, gamma = 0.6 }",
    "wei_landes": PLATE
    + "law = wei_landes { inert = dry, K_iscc = 20 * K, velocity = fn(K) => 1 um/s }",
    "wu": """material = Q2N, crack = 1 um, until = { crack = 1 mm }
        load = constant { range = 1400 MPa, R = 0.02 }""",
    "wu_corrosion": """material = Q2N, environment = seawater, crack = 0 um
        load = constant { range = 1200 MPa, R = 0.02, frequency = 0.1 Hz }
        until = { crack = 4 mm }""",
}
BUILT_IN = metadata.distribution("fcgl").entry_points.select(group="fcgl.laws")


@pytest.mark.parametrize("entry", BUILT_IN, ids=lambda entry: entry.name)
def test_a_built_in_law_passes_the_shared_checks(entry):
    program = fcgl.loads(f"{BASES}scenario s {{ {SCENARIOS[entry.name]} }}")
    assert type(program.run()["s"]._problem.scenario.models[0].law) is entry.load()
    check_laws(program)


@fcgl.model(source="a test")
class Same(fcgl.Wrapper):
    law: fcgl.Law = fcgl.parameter(doc="")


LAWS_OF_MATERIALS = dict.fromkeys(
    ("endo", "hartman_schijve", "nasgro", "wu"), "s.material.laws.air"
) | {"ishihara": "SS41.laws.saline", "wu_corrosion": "Q2N.laws.seawater"}


@pytest.mark.parametrize("method", ["auto", "cycles"])
@pytest.mark.parametrize("name", [entry.name for entry in BUILT_IN])
def test_a_wrapper_that_changes_nothing_keeps_the_result(name, method):
    law = LAWS_OF_MATERIALS.get(name, "s.law")
    text = f"""{BASES}
    scenario s {{ {SCENARIOS[name]}, method = "{method}" }}
    scenario bare = s {{ law = {law} }}
    scenario wrapped = s {{ law = same {{ law = same {{ law = {law} }} }} }}
    """
    bare, wrapped = fcgl.loads(text, models={"same": Same}).run(only=["bare", "wrapped"]).values()
    assert (wrapped.status, wrapped.method) == (bare.status, bare.method)
    assert (wrapped.cycles, wrapped.crack) == pytest.approx((bare.cycles, bare.crack), rel=1e-12)
    assert wrapped.details == pytest.approx(bare.details, rel=1e-12)
    assert [each.replace("`same`", f"`{name}`") for each in wrapped.warnings] == bare.warnings
    assert wrapped._detail_units == bare._detail_units
