"""An input that a run does not read gets a warning, and one that it reads gets none."""

import pytest

from support import codes, life, paris_life, run

STEEL = """
let K = 1 MPa*m^0.5
law dry = walker { C = 1e-11 m, m = 3, gamma = 0.8, K_ref = K }
material steel { laws = { air = dry, brine = dry { C = 5e-11 m }, oil = dry } }
material tested { laws = { air = dry { threshold = 5 * K }, brine = dry { threshold = 5 * K } } }
environment brine {}
environment oil = brine {}
environment hot { medium = "air", temperature = 250 degC }
let base = {
  material = steel, geometry = infinite_plate, crack = 1 mm, until.crack = 10 mm
  load = constant { max = 100 MPa, R = 0 }
}
load duty = sequence { steps = [
  constant { max = 100 MPa, R = 0, cycles = 3, frequency = 2 Hz, environment = brine },
  constant { max = 50 MPa, R = 0, cycles = 9, frequency = 2 Hz, environment = brine },
] }
scenario first = base
"""


def warnings_of(fields):
    return run(f"{STEEL}scenario s = first {{ {fields} }}")["s"].warnings


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ("material.gamma = 0.4", "`gamma` of the material `steel`"),
        ("material.m = 3.3", "if it is something else, rename it"),
        ("environment = brine { C = 1e-10 m }", "`C` of the environment `brine`"),
        ('material.compression = "full"', "`compression`"),
        ("material.law = dry { C = 1e-10 m }", "belongs in the material, as `laws.air`"),
        ("environment = brine { laws.brine = dry }", "belongs in the material, as `laws.brine`"),
        ("material.environment = brine", "belongs in the scenario"),
        ('material.medium = "brine"', "belongs in an environment"),
        ("material.residual = 5 * K", "belongs in the geometry"),
        ("environment = oil", 'give the environment `medium = "oil"`'),
        ("environment = hot", "250 degC"),
        ("material.temperature = -60 degC", "-60 degC"),
        ("material = tested, environment = brine { threshold = 1 * K }", "is hidden by the 5"),
        ("material = tested { threshold = 1 * K }", "is hidden by the 5"),
        ("material.toughness = 20 * K, environment = brine { toughness = 90 * K }", "hidden by"),
        ("material.temperature = 300 degC, environment = hot { temperature = 290 K }", "hidden by"),
        ("law = dry, environment = brine { toughness = 90 * K }", "is the material's for `air`"),
        (
            'environment = { medium = "oil" }, '
            "load = sequence { steps = [duty, hold { level = 0 MPa, duration = 9 s }] }",
            "reaches only holds",
        ),
        ("load = duty { frequency = 0.1 Hz }", "`frequency` changes nothing"),
        ('load = duty { environment = { medium = "oil" } }', "`environment` changes nothing"),
        (
            "load = sequence { frequency = 1 Hz, "
            "steps = [history { values = [0, 99, 0] MPa, time = [0, 5, 9] s }] }",
            "a record's times",
        ),
    ],
)
def test_an_unread_input_is_named(fields, words):
    (warning,) = warnings_of(fields)
    assert warning.code == "unread-input"
    assert words in warning
    assert warning.line >= STEEL.splitlines().index("environment brine {}")


@pytest.mark.parametrize(
    "fields",
    [
        "material.gamma = 0.8",
        "material.density = 7850 kg/m^3, material.m = 12 kg",
        "material = steel { gamma = 0.4 }, law.gamma = 0.4",
        "environment = hot { temperature = 4 degC }",
        "environment = hot { temperature = -20 degC }",
        "material.toughness = 90 * K, environment = brine { toughness = 40 * K }",
        "law = dry { C = 7e-11 m }, environment = brine { toughness = 90 * K }",
        "load = sequence { steps = [duty, hold { level = 0 MPa, duration = 9 s }] }",
        "environment = hot, law.fitted.T = [200, 300] degC",
        "environment = hot, law.C = 1e-11 m * hot.temperature / 293 K",
        "material = tested, environment = brine { threshold = 7 * K }",
        "material.threshold = 2 * K, law.threshold = 3 * K",
        "material.K_iscc = 10 * K",
        'material.K_iscc = 10 * K, material.laws.lab_air = dry, environment.medium = "lab_air"',
        'material.environment = "as received", material.medium = "air"',
        'environment = oil { medium = "oil" }',
        "environment = brine { K_iscc = 18 * K }",
        "load = duty { frequency = 2 Hz }",
        "load = sequence { frequency = 1 Hz, steps = [duty, first.load { cycles = 5 }] }, "
        "environment = brine",
    ],
)
def test_an_input_that_is_read_or_harmless_is_quiet(fields):
    assert warnings_of(fields) == []


def test_a_setting_that_the_laws_own_value_hides_is_named():
    result = life(STEEL + "scenario s = first { law.threshold = 3 * K }", material__threshold="K")
    assert ["is hidden by the 3" in each for each in result.warnings] == [True]


@pytest.mark.parametrize(
    ("change", "count"),
    [
        ("material = steel { threshold = 2 * K }", 1),
        ("material.threshold = 2 * K", 1),
        ("material.threshold = 9 * K", 0),
        ("crack = 0.5 mm", 0),
    ],
)
def test_a_later_threshold_that_the_scenarios_own_law_hides_is_named(change, count):
    own = "scenario own = first { material.threshold = 4 * K, law = dry { threshold = 7 * K } }"
    found = life(f"{STEEL}{own}\nscenario s = own {{ {change} }}").warnings
    assert ["is hidden by the 7" in each for each in found] == [True] * count


@pytest.mark.parametrize(
    ("medium", "count"),
    [
        *((medium, 1) for medium in ("salt_air", "humid_air", "dry_hydrogen", "seaside_air")),
        *((medium, 0) for medium in ("dry", "dry_air", "research_lab", "sealed_argon")),
    ],
)
def test_a_materials_K_iscc_is_for_every_medium_that_is_not_dry(medium, count):
    fields = (
        f'material.K_iscc = 9 * K, material.laws.{medium} = dry, environment.medium = "{medium}"'
    )
    assert [each.code for each in warnings_of(fields)] == ["stress-corrosion-ignored"] * count


def test_a_misspelt_medium_beside_the_librarys_law_is_named():
    def warned(key):
        fields = f'material = bs7910_mean {{ laws.{key} = dry }}, environment.medium = "seawater"'
        return life(f'use "materials/bs7910"{STEEL}scenario s = first {{ {fields} }}').warnings

    assert ["did you mean `laws.seawater`?" in each for each in warned("sea_water")] == [True]
    assert warned("seawater_cp900") == []


def test_a_key_that_an_expression_reads_is_read():
    text = STEEL + "material lot { gamma = 0.4 }\nlet doubled = 2 * lot.gamma\n"
    text += "scenario s = first { material = lot, law = dry { gamma = doubled } }"
    assert life(text).warnings == []


@pytest.mark.parametrize("owner", ["environment", "material"])
def test_a_K_iscc_that_K_passes_warns_and_both_remedies_settle_it(owner):
    fields = f"environment = brine, {owner}.K_iscc = 15 * K, load.frequency = 1 Hz"
    (warning,) = warnings_of(fields)
    assert warning.code == "stress-corrosion-ignored"
    assert "17.7 MPa√m" in warning
    assert warnings_of(f"{fields}, material.toughness = 14.99 * K") == []
    wrapped = "law = wei_landes { inert = dry, velocity = 1e-8 m/s }"
    assert "stress-corrosion-ignored" not in [w.code for w in warnings_of(f"{fields}, {wrapped}")]


@pytest.mark.parametrize(
    ("edit", "change", "found"),
    [
        ("law.C = 2e-11 m", "environment = brine", ["override-follows"]),
        ("law.threshold = 4 * K", "environment = brine", ["override-follows"]),
        ("law.C = 2e-11 m", "load.environment = brine", ["override-follows"]),
        ("law.C = 2e-11 m", "material = tested", ["override-follows"]),
        ("law.C = 2e-11 m", "environment = brine, law.C = 6e-11 m", []),
        ("law.C = 2e-11 m", 'environment = { medium = "oil" }', []),
        ("law.C = 2e-11 m", "material.yield_strength = 500 MPa, crack = 2 mm", []),
        ('law.compression = "full"', "environment = brine", []),
        ("environment = brine, law.C = 2e-11 m", "crack = 2 mm", []),
    ],
)
def test_an_edit_of_the_law_warns_where_it_lands_on_another(edit, change, found):
    results = run(f"{STEEL}scenario tuned = first {{ {edit} }}\nscenario s = tuned {{ {change} }}")
    assert (codes(results["tuned"]), codes(results["s"])) == ([], found)


def test_an_edit_of_one_medium_leaves_the_other_alone():
    text = STEEL + "scenario tuned = first { material.laws.air.C = 2e-11 m }\n"
    result = life(text + "scenario s = tuned { environment = brine }")
    assert (result.cycles, result.warnings) == (pytest.approx(paris_life(C=5e-11)), [])


@pytest.mark.parametrize(
    ("change", "found"),
    [
        ("material = tested", ["override-follows"]),
        ("material = tested, law = tested.laws.air", []),
        ("material = tested, law = own.law", []),
        ("material = steel { yield_strength = 500 MPa }, law.m = 3.1", []),
        ("material = { yield_strength = 500 MPa }", []),
    ],
)
def test_an_inherited_law_that_hides_a_new_materials_warns(change, found):
    text = STEEL + "scenario own = first { law = dry { C = 2e-11 m } }\n"
    results = run(text + f"scenario s = own {{ {change} }}")
    assert (codes(results["own"]), codes(results["s"])) == ([], found)
