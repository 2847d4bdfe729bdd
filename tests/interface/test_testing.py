"""`fcgl.testing` catches each kind of broken law. The constants are illustrations."""

import itertools
import math
import re
import subprocess
import sys

import numpy as np
import pytest

import fcgl
from fcgl.testing import check_laws
from support import PLATE, ROOT

TEXT = """
scenario s {
  environment = { temperature = 300 K }
  geometry    = infinite_plate
  law         = mine {}
  load        = constant { max = 100 MPa, R = 0, frequency = 2 Hz }
  crack       = 1 mm
  until       = { crack = 10 mm }
}
"""


def program(rate, text=TEXT, **methods):
    @fcgl.model(source="a test")
    class Base(fcgl.Law):
        C: float = fcgl.parameter("m/cycle", default=1e-8, doc="")
        K: float = fcgl.parameter("MPa*m^0.5", default=1.0, doc="")
        speed: float = fcgl.parameter("m/s", default=1e-7, doc="")
        Q: float = fcgl.parameter("kJ/mol", default=1.0, doc="")

    mine = fcgl.model(source="a test")(type("Mine", (Base,), {"rate": rate, **methods}))
    return fcgl.loads(text, models={"mine": mine})


def complaint(rate, text=TEXT, **methods):
    with pytest.raises(AssertionError) as caught:
        check_laws(program(rate, text, **methods))
    assert "help: " in str(caught.value)
    return str(caught.value)


def sound(law, tip):
    return law.C * (tip.dK / law.K) ** 2


def test_a_sound_law_passes_with_the_gas_constant_written_out():
    def rate(law, tip):
        return sound(law, tip) + law.speed / tip.f * np.exp(-law.Q / (8.314 * tip.T))

    assert check_laws(program(rate)) is None


@pytest.mark.parametrize(
    ("rate", "quantity"),
    [
        (lambda law, tip: law.C * (tip.dK / 1e6) ** 2, "force"),
        (lambda law, tip: law.C * tip.dK**2, "force"),
        (lambda law, tip: np.where(tip.dK > 3e6, sound(law, tip), 0.0), "force"),
        (lambda law, tip: 1e-8 * (tip.dK / law.K) ** 2, "length"),
        (lambda law, tip: sound(law, tip) * tip.a / (tip.a + 1e-5), "length"),
        (lambda law, tip: sound(law, tip) + law.speed * tip.f, "time"),
        (lambda law, tip: sound(law, tip) * tip.T / 293, "temperature"),
    ],
)
def test_a_hidden_unit_is_found_and_named(rate, quantity):
    said = complaint(rate)
    assert "hides a unit in `rate`" in said
    assert f"unit of {quantity}" in said


def test_a_hidden_unit_is_found_in_the_other_methods():
    assert "in `fails`" in complaint(sound, fails=lambda law, tip: tip.Kmax > 30e6)
    assert "in `kinks`" in complaint(sound, kinks=lambda law, tip: [2e-3])
    held = TEXT.replace("constant { max = 100 MPa, R = 0,", "hold { level = 1 MPa, duration = 1 s,")
    assert "in `sustained`" in complaint(sound, held, sustained=lambda law, tip: law.speed)


@pytest.mark.parametrize(
    ("rate", "value"),
    [
        (lambda law, tip: law.C * (tip.dK / law.K - 3), "gives -"),
        (lambda law, tip: law.C * (tip.dK / law.K - 3) ** 1.5, "gives nan"),
        (lambda law, tip: law.C * (tip.Kmax / law.K) ** 2.5, "gives nan"),
        (lambda law, tip: sound(law, tip) * (1 - tip.R), "gives inf"),
    ],
)
def test_a_rate_that_goes_wrong_only_outside_the_scenario_is_found(rate, value):
    assert math.isfinite(program(rate).run()["s"].cycles)
    said = complaint(rate)
    assert value in said
    assert "Kmax = " in said


def test_a_formula_that_cannot_be_compiled_is_found_with_its_line():
    def rate(law, tip):
        return sound(law, tip) if tip.f > law.speed / law.C else 2 * sound(law, tip)

    said = complaint(rate)
    assert "cannot be compiled" in said
    assert f"test_testing.py:{rate.__code__.co_firstlineno + 1}" in said


def test_a_crash_outside_the_scenario_is_found():
    said = complaint(lambda law, tip: law.C * math.sqrt(np.min(tip.Kmin) / law.K + 1))
    assert "raised ValueError" in said


def test_a_law_that_traces_to_another_rate_is_found_and_run_as_it_is():
    def rate(law, tip):
        return sound(law, tip) * (1 if isinstance(tip.a, float | np.ndarray) else 1.01)

    assert "tracing gives another rate" in complaint(rate)
    assert program(rate).run()["s"].cycles == pytest.approx(program(sound).run()["s"].cycles)


def test_a_law_that_steps_to_another_life_is_found():
    def rate(law, tip):
        # The slow band is far narrower than the nodes of an integral are apart.
        return sound(law, tip) * np.where(np.abs(tip.a - 2.0005e-3) < 5e-7, 0.01, 1.0)

    assert "stepping every cycle gives" in complaint(rate)


def test_state_kept_outside_the_memory_is_found():
    calls = itertools.count(10**7)
    assert "`mine`" in complaint(lambda law, tip: sound(law, tip) * next(calls) / 1e7)


def test_nothing_passes_unchecked():
    assert "too long to step" in complaint(lambda law, tip: 0 * law.C)
    with pytest.raises(AssertionError, match="nothing to check"):
        check_laws(fcgl.loads("let x = 1"))
    with pytest.raises(TypeError, match=r"fcgl\.load"):
        check_laws(fcgl.Law)


def test_it_is_imported_only_on_request_and_needs_no_test_runner():
    code = (
        "import sys, fcgl; assert 'fcgl.testing' not in sys.modules\n"
        "import fcgl.testing; assert 'pytest' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_api_page_lists_every_public_name():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    public = [*fcgl.__all__, *(f"testing.{name}" for name in fcgl.testing.__all__)]
    assert sorted(re.findall(r":: fcgl\.([\w.]+)", page)) == sorted(public)


@pytest.mark.parametrize(
    ("formula", "words"),
    [(lambda a: 1.12 + 0 * a, "wrong dimension"), (math.sqrt, "the geometry cannot be compiled")],
)
def test_a_broken_geometry_is_named(formula, words):
    @fcgl.model(source="")
    class Broken(fcgl.Geometry):
        """A slip."""

        def unit_K(self, a):
            return formula(a)

    program = fcgl.loads(PLATE.replace("infinite_plate", "broken"), models={"broken": Broken})
    with pytest.raises(AssertionError, match=words):
        check_laws(program)
