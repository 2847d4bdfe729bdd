"""Limits that a run has passed, for one life and for every sample of a batch."""

import re

import numpy as np
import pytest

from support import PLATE, codes, life, run

PANEL = {"geometry": "centre_crack { width = 40 mm }", "law__compression": '"ignore"'}


def first_yield(warning):
    return float(re.search(r"from a crack of ([\d.]+) mm", warning)[1])


def test_net_yield_tells_from_which_size():
    (warning,) = life(**PANEL, material="{ yield_strength = 160 MPa }").warnings
    assert first_yield(warning) == pytest.approx(20 * (1 - 100 / 160), abs=0.05)


def test_yield_in_compression_tells_where_to_stop():
    changes = PANEL | {"material": "{ yield_strength = 400 MPa }", "load__R": -3}
    (warning,) = life(**changes).warnings
    assert warning.code == "compressive-yield"
    assert first_yield(warning) == pytest.approx(20 * (1 - 300 / 400), abs=0.05)
    assert life(**changes, until__crack=f"{first_yield(warning)} mm").warnings == []


def test_yield_in_compression_is_seen_under_a_force_and_past_the_stop_for_tension():
    result = life(
        geometry="compact_tension { width = 50 mm, thickness = 10 mm }",
        load="constant { max = 5 kN, min = -40 kN }",
        law__compression='"ignore"',
        material="{ yield_strength = 350 MPa }",
        crack="15 mm",
        until="{ net_yield = true }",
    )
    assert result.status == "net_yield"
    assert ["in compression from the start" in each for each in result.warnings] == [True]


def short(peak, material="{ tensile_strength = 700 MPa }", crack="8 um", **changes):
    changes = {"law__threshold": "6 * K", "load__max": f"{peak} MPa", **changes}
    return life(material=material, crack=crack, **changes)


@pytest.mark.parametrize(
    "changes",
    [
        {"peak": 520},
        {"peak": 520, "material": "{ yield_strength = 600 MPa }"},
        {"peak": 520, "material": "{}"},
        {"peak": 520, "until__cycles": 1e7},
        {"peak": 170, "geometry": "hole_crack { radius = 5 mm, width = 1 m }"},
    ],
)
def test_a_short_crack_at_rest_above_the_fatigue_limit_warns(changes):
    assert codes(short(**changes)) == ["short-crack-arrest"]
    assert "short-crack-arrest" not in codes(short(**changes, law__threshold="0 * K"))


@pytest.mark.parametrize(
    "changes", [{"peak": 250}, {"peak": 600, "load__R": 0.8}, {"peak": 40, "crack": "4 mm"}]
)
def test_a_crack_at_rest_below_the_fatigue_limit_is_quiet(changes):
    result = short(**changes)
    assert (result.status, result.warnings) == ("arrest", [])


def study(vary, fields="", samples=20_000):
    text = f"""{PLATE}analysis a = monte_carlo {{
      scenario = s {{ {fields} }}, samples = {samples}, vary = {{ {vary} }} }}"""
    found = run(text)["a"]
    return found, found.to_pandas("samples")


def assert_counted(found, code, expected):
    (warning,) = (each for each in found.warnings if each.code == code)
    assert 0 < expected.sum() < len(expected) == warning.examined
    assert warning.samples.tolist() == np.flatnonzero(expected).tolist()


def test_a_large_study_counts_every_sample_that_yields():
    vary = """load.max = uniform(90 MPa, 110 MPa), until.crack = uniform(8 mm, 12 mm)
      material.yield_strength = uniform(250 MPa, 350 MPa), law.C = lognormal(1e-11 m, 0.5)"""
    found, table = study(vary, "geometry = centre_crack { width = 40 mm }")
    net_stress = table["load.max"] / (1 - table["until.crack"] / 0.02)
    assert_counted(found, "net-yield", net_stress > table["material.yield_strength"])


def test_a_large_study_counts_every_sample_that_passes_K_iscc():
    vary = "load.max = uniform(90 MPa, 110 MPa), environment.K_iscc = uniform(19 * K, 30 * K)"
    found, table = study(vary, "environment = { K_iscc = 25 * K }")
    Kmax = table["load.max"] * np.sqrt(np.pi * 0.01)
    assert_counted(found, "stress-corrosion-ignored", Kmax > table["environment.K_iscc"])


def test_a_warning_that_every_sample_has_does_not_make_them_run_singly():
    found, _ = study("law.C = lognormal(1e-11 m, 0.3)", "load.R = -1", 1000)
    (warning,) = found.warnings
    assert warning.code == "compression-dropped"
    assert len(warning.samples) == warning.examined < 10
