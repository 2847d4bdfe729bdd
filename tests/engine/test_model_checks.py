"""No earlier run, and no trace that is kept, may change what a model gives."""

import numpy as np
import pytest
from engine.by_hand import METHODS, paris_rate
from engine.problems import SURFACE, history, record

import fcgl
from support import PLATE, life, paris_life, refusal


@fcgl.model(source="a test")
class Flagged(fcgl.Law):
    """Its floor on the range is wrong for arrays."""

    floored: bool = fcgl.parameter(doc="Whether the faulty line runs.")
    start: float = fcgl.parameter(default=1.0, doc="A factor on the rate below 8 MPa√m.")

    def rate(self, tip):
        dK = np.max(tip.dK) if self.floored else tip.dK
        return np.where(dK > 8e6, 1e-11, 1e-11 * self.start) * (dK / 1e6) ** 3


@pytest.mark.parametrize("start", [1, 0], ids=["growing", "below its threshold"])
def test_a_faulty_line_is_refused_after_a_run_in_which_it_was_off(start):
    models = {"own": Flagged}
    assert life(models=models, law="own { floored = false }").cycles == pytest.approx(paris_life())
    message = refusal(life, models=models, law=f"own {{ floored = true, start = {start} }}")
    assert "other values for cycles in an array" in message


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "fields",
    ["crack = 1 mm", SURFACE, f"load = {history(record(300))}"],
    ids=["plate", "surface", "record"],
)
def test_a_value_that_the_host_changes_between_runs_is_read_again(fields, method, quick_methods):
    constants = {"C": 1e-9}

    @fcgl.model(source="a test")
    class Tuned(fcgl.Law):
        """Reads its constant from the host."""

        def rate(self, tip):
            return paris_rate(tip, constants["C"])

    text = f"{PLATE}scenario t = s {{ law = tuned, method = {method}, {fields} }}"
    program = fcgl.loads(text, models={"tuned": Tuned})
    first = program.run(only="t")["t"].cycles
    constants["C"] = 2e-9
    assert program.run(only="t")["t"].cycles == pytest.approx(first / 2, rel=2e-3)


@pytest.mark.parametrize(
    "change",
    [
        {"t.crack": "2 mm"},
        {"t.law.m": 3.2},
        {"t.material.toughness": "11 * K"},
        {"t.until.rate": "1e-8 m"},
        {"t.geometry.bending": 0.5},
    ],
    ids=str,
)
@pytest.mark.parametrize("load", ["s.load", history(record(300))], ids=["constant", "record"])
def test_a_run_after_another_is_that_of_a_new_program(change, load):
    text = (
        f"{PLATE}scenario t = s {{ {SURFACE}, load = {load}, material = {{ toughness = 50 * K }} }}"
    )
    program = fcgl.loads(text)
    program.run(only="t")
    again, fresh = (
        each.run(change, only="t")["t"].to_dict() for each in (program, fcgl.loads(text))
    )
    assert again == fresh
