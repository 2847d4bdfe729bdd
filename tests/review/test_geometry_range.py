"""A K that runs to zero gets a warning, and one that only falls gets none."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import codes, life


@settings(max_examples=15)
@given(st.floats(4, 10), st.sampled_from([1, 2, 4]), st.floats(1, 3))
def test_a_fit_that_runs_to_zero_warns_with_the_size_of_its_root(root, power, threshold):
    geometry = f"custom {{ Y = fn(a) => 1.12 * (1 - (a / ({root} mm))^{power}) }}"
    result = life(geometry=geometry, law__threshold=f"{threshold} * K")
    assert (result.status, codes(result)) == ("arrest", ["vanishing-k"])
    told = float(re.search(r"zero at ([\d.]+) mm", result.warnings[0])[1])
    assert told == pytest.approx(root, rel=0.01)


@pytest.mark.parametrize("remedy", [{"geometry__max_crack": "3 mm"}, {"until__crack": "3 mm"}])
def test_ending_the_run_before_the_fall_is_a_remedy(remedy):
    geometry = "custom { Y = fn(a) => 1.12 - a / (8 mm) }"
    assert codes(life(geometry=geometry, until="{ cycles = 1e7 }")) == ["vanishing-k"]
    assert "vanishing-k" not in codes(life(geometry=geometry, **remedy))


@pytest.mark.parametrize(
    "Y",
    [
        "fn(a) => 1 mm / a",
        "fn(a) => 1.12 + 2 * exp(-a / (0.5 mm))",
        "interpolate([0.5, 5, 11] mm, [1.1, 1.1, 0.3])",
        "fn(a) => 1.12",
    ],
)
def test_a_K_that_only_falls_gives_no_warning(Y):
    assert life(geometry=f"custom {{ Y = {Y} }}").warnings == []
