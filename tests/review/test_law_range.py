"""A law is tested against the range that it states, and against what metals do."""

import pytest

import fcgl
from fcgl._output.catalogue import library_names
from support import PLATE, codes, life, other_life, refusal

LIBRARY = "".join(f'use "{module}"\n' for module in library_names()) + PLATE
STEEL, ALUMINIUM = "{ E = 205 GPa }", "{ E = 70 GPa }"


@pytest.mark.parametrize(
    ("C", "K_ref", "material", "words"),
    [
        ("7e-12 mm", "K", STEEL, "1,000 times slower"),
        ("7e-12 mm", "K", "{}", "990 times slower"),
        ("2e-10 mm", "K", ALUMINIUM, "890 times slower"),
        ("2.2e-13 mm", "K", STEEL, "32,000 times slower"),
        ("7e-12 m", "1 N/mm^1.5", STEEL, "31,000 times faster"),
        ("7e-12 m", "1 N/mm^1.5", "{}", "32,000 times faster"),
    ],
)
@pytest.mark.parametrize("peak", [5, 150])
def test_a_slip_in_the_units_of_a_law_warns_at_any_load(C, K_ref, material, words, peak):
    result = life(law__C=C, law__K_ref=K_ref, material=material, load__max=f"{peak} MPa")
    (warning,) = (each for each in result.warnings if each.code == "unlike-metals")
    assert words in warning


@pytest.mark.parametrize(
    ("material", "law"),
    [
        *((STEEL, f"bs7910_{m}.laws.{e}") for m in ("mean", "upper") for e in ("air", "seawater")),
        (STEEL, "bs7910_upper_welded.laws.seawater_cp1100"),
        ("Q2N", "Q2N.long_crack"),
        ("Q2N", "q2n_paris"),
        ("AA2024_T3", "AA2024_T3.laws.air"),
        *(
            (name + more, f"{name}.laws.air")
            for name in library_names()["materials/aluminium"]
            for more in ("", ALUMINIUM)
        ),
        (STEEL, "s.law { threshold = 25 * K }"),
        (STEEL, "wei_landes { inert = s.law, velocity = 1e-6 m/s, K_iscc = K }"),
    ],
)
def test_real_constants_are_like_metals(material, law):
    result = life(LIBRARY, material=material, law=law, load__frequency="1e-4 Hz")
    assert "unlike-metals" not in codes(result)


@pytest.mark.parametrize(
    ("toughness", "last", "warns"),
    [
        ("1900 * K", "200 mm", True),
        ("1900 * K", "50 mm", False),
        ("1900 N/mm^1.5", "200 mm", False),
        ("250 * K", "200 mm", False),
        ("1000 * K", "200 mm", False),
        ("9999 * K", "9 m", False),
    ],
)
@pytest.mark.parametrize("place", ["material", "law"])
def test_a_toughness_in_the_wrong_unit_warns_where_the_right_one_ends_the_run(
    toughness, last, warns, place
):
    model = {"material": "", "law": "forman { C = 6e-10 m, n = 3, K_ref = K } "}[place]
    result = life(until__crack=last, **{place: f"{model}{{ toughness = {toughness} }}"})
    assert any("is 60.1 MPa√m" in each or "above that" in each for each in result.warnings) == warns


@pytest.mark.parametrize(
    ("fitted", "words"),
    [
        ("dK = [8, 40] MPa*m^0.5", "`dK` is below 8 MPa*m^0.5"),
        ("a = [0.1, 3] mm", "`a` is above 3 mm"),
        ('R = [0.1, 0.5], note = "Ask the laboratory"', "100 % of the growth. Ask the laboratory"),
        ("f = [1, 10] Hz", "cycles at about 20 Hz"),
        ("stress_range = [150, 300] MPa", "`stress_range`"),
        ("T = [0, 10] degC", "`T` is above"),
        ("dK = [5, 17] MPa*m^0.5, R = [0, 0], f = [20, 30] Hz, T = [0, 30] degC", None),
    ],
)
def test_a_run_outside_a_stated_range_names_it(fitted, words):
    result = life(
        law__fitted=f"{{ {fitted} }}", load__frequency="20 Hz", material="{ temperature = 20 degC }"
    )
    assert [(each.code, words in each) for each in result.warnings] == [
        ("fitted-range", True)
    ] * bool(words)


def test_a_range_of_what_the_scenario_does_not_give_is_passed_over():
    assert life(law__fitted="{ f = [1, 10] Hz, T = [0, 10] degC }").warnings == []


@pytest.mark.parametrize("ends", ["[1] Hz", "[10, 1] Hz"])
def test_a_range_has_two_rising_ends(ends):
    assert "the lowest and then the highest" in refusal(life, law__fitted=f"{{ f = {ends} }}")


@pytest.mark.parametrize(
    ("medium", "frequency", "count"),
    [("seawater_cp850", "1 / 1 min", 1), ("seawater", "0.08 Hz", 0), ("air", "1 / 1 day", 0)],
)
def test_the_seawater_curves_warn_of_slow_cycles(medium, frequency, count):
    result = life(LIBRARY, law=f"bs7910_upper.laws.{medium}", load__frequency=frequency)
    assert codes(result) == ["fitted-range"] * count


@pytest.mark.parametrize(("frequency", "count"), [(60, 0), (0.5, 1)])
def test_ishiharas_constants_warn_of_slow_cycles(frequency, count):
    load = f"constant {{ amplitude = 120 MPa, R = -1, frequency = {frequency} Hz }}"
    text = LIBRARY + f"scenario bar {{ material = SS41, environment = saline, load = {load} }}"
    assert codes(fcgl.loads(text).run(only="bar")["bar"]).count("fitted-range") == count


def test_a_stated_range_is_tested_only_on_the_cycles_that_the_run_meets():
    def rising(cycles):
        ends = [f"constant {{ amplitude = {each} kgf/mm^2, R = -1 }}" for each in (12, 30)]
        load = f"ramp {{ start = {ends[0]}, end = {ends[1]}, cycles = {cycles} }}"
        text = LIBRARY + f"scenario bar {{ material = mild_steel, load = {load}, crack = 1.1 mm }}"
        return codes(fcgl.loads(text).run(only="bar")["bar"])

    assert (rising(10_000_000), rising(100_000)) == ([], ["fitted-range"])


def by_R(material, R):
    return life(LIBRARY, law=f"{material}.laws.air", load=f"constant {{ range = 60 MPa, R = {R} }}")


def test_a_life_that_hangs_on_a_step_in_R_warns_with_the_life_across_it():
    across = by_R("bs7910_upper_welded", 0.497)
    found = other_life(by_R("bs7910_upper", 0.497), "step-in-law")
    assert (found, across.warnings) == (pytest.approx(across.cycles, rel=0.1), [])


@pytest.mark.parametrize("R", [0.1, 0.4, 0.5, 0.7])
def test_away_from_the_step_there_is_no_warning(R):
    assert by_R("bs7910_upper", R).warnings == []


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"law__threshold": "63 * K"}, "unlike-metals"),
        (
            {"law": "formula { rate = fn(dK) => where(dK < 16 * K, 1e-11 m * (dK / K)^3, 0 m) }"},
            "unbounded-rate",
        ),
    ],
)
def test_an_arrest_above_any_threshold_warns(changes, code):
    result = life(**changes)
    assert (result.status, codes(result)) == ("arrest", [code])


@pytest.mark.parametrize("crack", ["1 mm", "9 mm"])
def test_an_arrest_past_the_pole_of_a_formula_warns_and_a_toughness_settles_it(crack):
    law = (
        "formula { rate = fn(dK, Kmax) => max(1e-11 m * (dK / K)^3 / (1 - Kmax / (15 * K)), 0 m) }"
    )
    changes = {"law": law, "crack": crack, "load__R": "0.7"}
    assert codes(life(**changes)) == ["unbounded-rate"]
    mended = life(**changes, material="{ toughness = 15 * K }")
    critical = max(0.15**2 / 3.141592653589793, float(crack[0]) / 1e3)
    assert (mended.status, mended.crack) == ("fracture", pytest.approx(critical, rel=1e-3))


@pytest.mark.parametrize(
    "load",
    [
        "constant { max = 100 MPa, R = 0, frequency = 0.2 Hz, dwell = 1 h }",
        "sequence { frequency = 0.2 Hz, steps = [s.load { cycles = 1 }, "
        "hold { level = 100 MPa, duration = 1 day }] }",
    ],
)
def test_a_stay_at_the_peak_counts_against_a_stated_frequency(load):
    assert codes(life(LIBRARY, law="bs7910_mean.laws.seawater", load=load)) == ["fitted-range"]
