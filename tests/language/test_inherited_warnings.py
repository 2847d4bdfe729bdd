"""A warning about a value, or about a run, reaches the results that rest on it and no others."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fcgl
from fcgl._base.monitor import Monitor
from fcgl._evaluation.cautions import statement_warnings
from fcgl._program.runner import Runner
from support import PLATE, paris_life, run

SLIP = "absolute-temperature"
# The slip is on line 1. Its value is close to 97 MPa.
TEXT = "let bad = 0.3 MPa/K * 50 degC\nlet good = 90 MPa" + PLATE
LAW = "formula { rate = fn(dK, T) => 1e-11 m * (T / 1 degC) * (dK / K)^3 }"
YIELDING = (
    PLATE
    + """
material soft { yield_strength = 250 MPa }
let proof = s { material = soft, load.max = 260 MPa, until = { cycles = 10 } }
"""
)


def codes(result):
    return [warning.code for warning in result.warnings]


def places(result, code=SLIP):
    return [(each.file, each.line) for each in result.warnings if each.code == code]


@pytest.mark.parametrize(
    "lines",
    [
        "scenario t = s { load.max = bad }",
        "let twice = 2 * bad\nscenario t = s { load = constant { max = twice / 2, R = 0 } }",
        "let r = { x = bad, y = good }\nscenario t = s { load.max = r.x }",
        "let f = fn(x, y) => s { load.max = x }\nscenario t = f(bad, good)",
        "let f = fn(x) => fn(y) => x * y\nlet g = f(bad)\nscenario t = s { load.max = g(1) }",
        "scenario t = where(bad > good, s, s { crack = 2 mm })",
        "scenario t = s { load.max = max([bad, good]) }",
        "scenario u = s { load.max = bad }\nscenario t = u { load.R = 0.1 }",
        "load l = constant { max = bad, R = 0 }\n"
        "scenario t = s { load = sequence { steps = [l { cycles = 10 }] } }",
        "scenario t = s { law = formula { rate = fn(dK) => 1e-11 m * (dK / K)^3 * bad / good } }",
        "scenario t = s { material = { yield_strength = 9 * bad } }",
        "scenario u = s { load.max = bad }\nscenario t = s { until.cycles = u.result.cycles }",
    ],
)
def test_a_warning_follows_its_value(lines):
    results = run(TEXT + lines)
    assert places(results["t"]) == [("<text>", 1)]
    assert not results["s"].warnings


@pytest.mark.parametrize(
    "lines",
    [
        "scenario u = s { load.max = bad }\nscenario t = u { load.max = good }",
        "scenario u = s { load.max = bad }\nscenario t = u { load = s.load }",
        "let r = { x = bad, y = good }\nscenario t = s { load.max = r.y }",
        "let f = fn(x, y) => s { load.max = y }\nscenario t = f(bad, good)",
        "let f = fn(x) => s { load.max = x }\nscenario t = f(bad) { load.max = good }",
        "scenario t = s { load.max = where(true, good, bad) }",
        "scenario t = s { material = { thermal_stress = bad } }",
    ],
)
def test_a_result_that_does_not_rest_on_the_value_is_quiet(lines):
    assert not run(TEXT + lines)["t"].warnings


@given(st.lists(st.tuples(st.integers(0, 99), st.integers(0, 99)), min_size=1, max_size=6))
def test_exactly_the_results_downstream_of_a_slip_warn(pairs):
    names, rests, lines = ["bad", "good"], [True, False], []
    for first, second in pairs:
        a, b, name = first % len(names), second % len(names), f"x{len(names)}"
        lines.append(f"let {name} = ({names[a]} + {names[b]}) / 2")
        lines.append(f"scenario of_{name} = s {{ load.max = {name} }}")
        names.append(name)
        rests.append(rests[a] or rests[b])
    results = run(TEXT + "\n".join(lines))
    assert [bool(results[f"of_{name}"].warnings) for name in names[2:]] == rests[2:]


def test_only_the_law_of_the_medium_in_use_warns():
    results = run(
        f"""material steel {{ temperature = 300 K, laws = {{ air = s.law, brine = {LAW} }} }}
        environment brine {{ }}
        scenario dry {{ material = steel, geometry = s.geometry, load = s.load, crack = 1 mm
          until = s.until }}
        scenario wet = dry {{ environment = brine }}
        scenario edited = wet {{ law.rate = fn(dK) => 1e-11 m * (dK / K)^3 }}{PLATE}"""
    )
    assert places(results["wet"]) == [("<text>", 1)]
    assert not places(results["dry"])
    assert not places(results["edited"])


def test_a_used_file_is_named(tmp_path):
    (tmp_path / "heat.fcg").write_text("\n\nlet hot = 0.3 MPa/K * 50 degC", encoding="utf-8")
    text = f'use "./heat.fcg"{PLATE}scenario t = s {{ load.max = hot }}'
    assert places(run(text, folder=tmp_path)["t"]) == [(str(tmp_path / "heat.fcg"), 3)]


def test_a_setting_brings_a_warning_or_takes_it_away():
    program = fcgl.loads(TEXT + "scenario t = s { load.max = bad }")
    for settings in ({"bad": "90 MPa"}, {"t.load.max": "good"}):
        assert not program.run(set=settings)["t"].warnings
    for settings in ({"bad": "bad * 0.9"}, {"t.crack": "2 mm"}, {}):
        assert places(program.run(set=settings)["t"]) == [("<text>", 1)]
    assert places(program.run(set={"s.load.max": "1 MPa/K * 9 degC"})["s"]) == [("<set>", 1)]


def test_the_file_lists_a_slip_once_without_a_run():
    (found,) = fcgl.loads(TEXT + "scenario t = s { load.max = bad }").warnings
    assert (found.severity, found.code, found.line) == ("warning", SLIP, 1)


@pytest.mark.parametrize(
    ("study", "warns"),
    [
        ("sweep { scenario = t, vary = { crack = [1, 2] mm } }", True),
        ("sweep { scenario = t, vary = { bad = [80, 90] MPa } }", False),
        ("sweep { scenario = t, vary = { load.max = [80, 90] MPa } }", False),
        ("sweep { scenario = s, vary = { load.max = [good, bad] } }", True),
        ("monte_carlo { scenario = t, samples = 2000, vary = { crack = flaw } }", True),
        ("monte_carlo { scenario = t, samples = 2000, vary = { bad = stress } }", False),
        ("solve { scenario = t, cycles = 3e5, vary = { crack = [0.5, 9] mm } }", True),
        ("solve { scenario = s, cycles = 3e5 * bad / good, vary = { crack = [0.5, 9] mm } }", True),
        ("inspection { scenario = t, detectable = 3 mm }", True),
    ],
)
def test_a_study_warns_once_unless_it_replaces_the_value(study, warns):
    text = f"""{TEXT}
    let flaw = uniform(1 mm, 2 mm)
    let stress = uniform(80 MPa, 90 MPa)
    scenario t = s {{ load.max = bad }}
    analysis a = {study}"""
    assert places(fcgl.loads(text).run(only="a")["a"]) == [("<text>", 1)] * warns


def test_only_the_row_that_rests_on_the_value_warns():
    vary = "vary = { load = [s.load, s.load { max = bad }] }"
    result = run(f"{TEXT}analysis a = sweep {{ scenario = s, {vary} }}")["a"]
    assert [codes(row) for row in result.rows] == [[], [SLIP]]
    assert codes(result) == [SLIP]


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_workers_find_a_slip_that_only_the_varied_value_brings(pool):
    text = f"""let stress = 0.3 MPa/K * rise
    let rise = 300 K{PLATE}
    let heated = s {{ load.max = stress }}
    analysis a = sweep {{ scenario = heated, vary = {{ rise = [20, 50] degC }} }}"""
    with pool(1) as executor:
        result = fcgl.loads(text).run(only="a", executor=executor)["a"]
    assert [places(each) for each in (result, *result.rows)] == [[("<text>", 1)]] * 3


@pytest.mark.parametrize(
    ("crack", "name"),
    [
        ("proof.result.crack", "`proof`"),
        ("end_of(proof)", "`proof`"),
        ("named.result.crack", "`named`"),
        ("proof { crack = 2 mm }.result.crack", "`proof { crack = 2 mm }`"),
        ("middle.result.crack", "`proof`"),
        ("study.result.rows[0].crack", "`study`"),
    ],
)
def test_a_result_carries_the_warnings_of_a_run_that_it_uses(crack, name):
    text = f"""{YIELDING}
    let end_of = fn(run) => run.result.crack
    scenario named = proof
    scenario middle = s {{ crack = proof.result.crack, until.crack = 2 mm }}
    analysis study = sweep {{ scenario = proof, vary = {{ until.cycles = [5, 9] }} }}
    scenario t = s {{ crack = {crack} }}"""
    (warning,) = fcgl.loads(text).run(only="t")["t"].warnings
    assert warning.code == "beyond-yield"
    assert warning.count("rests on") == 1
    assert name in warning
    assert warning.samples is None


def test_a_warning_that_both_runs_give_is_not_repeated():
    text = f"""{PLATE}
    scenario first = s {{ material = {{ toughnes = 50 MPa*m^0.5 }}, until.crack = 2 mm }}
    scenario t = first {{ crack = first.result.crack, until.crack = 10 mm }}"""
    result = run(text)["t"]
    assert codes(result) == ["misspelt-property"]
    assert result.cycles == pytest.approx(paris_life(first=2e-3), rel=1e-6)


def test_a_check_has_the_warnings_of_its_values_and_of_runs_that_are_not_printed():
    checks = 'check proof.result.status != "fracture"\ncheck 1 MPa/K * 5 degC > 1 MPa\ncheck 1 < 2'
    program, runner = fcgl.loads(YIELDING + checks), Runner(Monitor())
    evaluation = program._base.variant([], runner.monitor, runner.as_value)
    statements = program._module.statements("check")
    found = [[each.code for each in statement_warnings(check, evaluation)] for check in statements]
    assert found == [["beyond-yield"], [SLIP], []]
    proof = evaluation.require(program._module.own["proof"])
    assert not statement_warnings(statements[0], evaluation, printed=[proof])
