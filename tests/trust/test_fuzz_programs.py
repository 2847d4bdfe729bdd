"""Any text ends in a result or an `fcgl.Error`. FCGL_FUZZ multiplies the number of tries."""

import random
import re
import shutil
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.lark import from_lark
from lark import Lark
from trust import mutation, seeds
from trust.oracle import EFFORT, outcome

import fcgl
from fcgl._engine.solvers import cycles as stepping
from fcgl._evaluation.builtins import BUILTINS
from support import PLATE, ROOT, refusal, run

EXAMPLES = ROOT / "docs/examples"
UNITS = ["mm", "MPa", "MPa*m^0.5", "s", "Hz", "K", "degC", "%", "m^-999", "m^(1/3)", "kN"]
NAMES = ["x", "s", "K", "law", "load", "result", "crack", "let", "paris", *BUILTINS]
OPERATORS = ["+", "-", "*", "/", "^", "<", "==", "!=", "and", "or"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = shutil.copytree(EXAMPLES, tmp_path_factory.mktemp("fuzz"), dirs_exist_ok=True)
    for name, content in seeds.FILES.items():
        (folder / name).write_text(content)
    return folder


@pytest.fixture(autouse=True)
def no_compiling(monkeypatch):
    """The same loop runs in Python; compiling each new one would take all the time."""
    monkeypatch.setattr(stepping, "_WORTH_COMPILING", float("inf"))


def test_the_seeds_name_every_model():
    words = set(re.findall(r"(\w+) \{", str(vars(seeds)))) | set(mutation.LIBRARY_LAWS.values())
    assert set(mutation.REGISTRY.kinds()) <= words


def test_damaged_programs(folder):
    examples = [path.read_text(encoding="utf-8") for path in sorted(EXAMPLES.glob("*.fcg"))]
    endings = Counter()
    for seed in range(100 * EFFORT):
        rng = random.Random(seed)
        text = rng.choice(examples) if rng.random() < 0.05 else seeds.program(rng)
        for _ in range(rng.choice([1, 1, 2, 3])):
            text = mutation.mutated(text, rng)
        try:
            endings[outcome(text, folder, html=rng.random() < 0.03)] += 1
        except Exception as fault:
            fault.add_note(f"seed {seed}: {text!a}")
            raise
    assert endings["result"], endings
    assert endings["refused"], endings


def from_the_grammar():
    grammar = (ROOT / "grammar/fcg.lark").read_text(encoding="utf-8")
    words = {
        "NAME": [*NAMES, "scenario", "material", "analysis"],
        "NUMBER": [number for number in mutation.NUMBERS if number[0] != "-"],
        "UNIT": UNITS,
        "STRING": ['""', '"environments"', '"./x"', '"\\n"', '"\\u"'],
        "AND": ["and"],
        "OR": ["or"],
        "COMMENT": [""],
    }
    explicit = {name: st.sampled_from(each).map(" {} ".format) for name, each in words.items()}
    return from_lark(Lark(grammar, start="file", parser="lalr"), explicit=explicit)


@settings(max_examples=20 * EFFORT)
@given(from_the_grammar() | st.text())
def test_text_from_the_grammar(text):
    outcome(text)


def compound(parts):
    some = st.lists(parts, max_size=4).map(", ".join)
    return st.one_of(
        st.builds("({}) {} ({})".format, parts, st.sampled_from(OPERATORS), parts),
        st.builds("{}({})".format, st.sampled_from(list(BUILTINS)), some),
        st.builds("({}).{}".format, parts, st.sampled_from(NAMES)),
        st.builds("({})[{}]".format, parts, parts),
        st.builds("({})({})".format, parts, some),
        st.builds("({}) {{ {} = {} }}".format, parts, st.sampled_from(NAMES), parts),
        st.builds(
            str.format, st.sampled_from(["[{}]", "[{}] mm", "not ({})", "fn(x) => {}"]), some
        ),
    )


NUMBERS = st.sampled_from(mutation.NUMBERS)
ATOMS = st.one_of(
    NUMBERS,
    st.builds("{} {}".format, NUMBERS, st.sampled_from(UNITS)),
    st.sampled_from([*mutation.VALUES, *10 * ["x"]]),
)
#: Places for an expression: as a constant, as a list, and traced inside a run.
PLACES = [
    "let x = 2\ncheck @",
    "let x = [1, 2, 3]\nlet y = @\ncheck y == y",
    "let x = 1 mm\nscenario t = s { material = { note = @ } }",
    "scenario t = s { law = formula { rate = fn(dK) => 1 um * (fn(x) => @)(dK / K) } }",
    "scenario t = s { geometry = custom { Y = fn(a) => (fn(x) => @)(a / 1 mm) } }",
]


@settings(max_examples=150 * EFFORT)
@given(st.recursive(ATOMS, compound, max_leaves=5), st.sampled_from(PLACES))
def test_expressions_of_every_kind(expression, place):
    outcome(PLATE + place.replace("@", expression))


LONG_TABLE = "tabulated { sizes = linspace(0 m, 1 m, 2e5), Y = linspace(1, 2, 2e5) }"
WU = seeds.LETS + seeds.ON_STRESS[3]


@pytest.mark.parametrize(
    ("text", "changes", "words"),
    [
        (WU, {"s.law.pit_size": "1e300 um"}, "its numbers overflow"),
        (PLATE, {"s.until.cycles": "1e-320"}, "too close to zero"),
        (PLATE, {"s.crack": "1e-320 mm"}, "too close to zero"),
        (PLATE, {"s.load": "sequence { steps = linspace(0, 1, 2e6) }"}, "at most 1,000,000"),
        (
            PLATE,
            {"s.geometry": LONG_TABLE},
            "at most 100,000 rows",
        ),
        (
            f"{seeds.LETS}analysis a = {seeds.ON_DATA[3]}",
            {"a.data.cycles": "linspace(0, 1e6, 3e5)", "a.data.crack": "linspace(1 m, 2 m, 3e5)"},
            "at most 200,000 readings",
        ),
    ],
    ids=["overflow", "cycles", "crack", "items", "rows", "readings"],
)
def test_extremes_that_gave_no_clear_answer(text, changes, words):
    assert words in refusal(run, text, changes)


def test_a_rate_that_overflows_in_the_unit_shown_gives_no_warning():
    assert outcome(PLATE.replace("1e-11", "1e300"), budget=60) == "result"


def test_a_plot_over_hundreds_of_decades_can_be_drawn():
    study = "analysis a = sweep { scenario = s, vary = { law.C = [1e-11, 1e290] m } }"
    assert outcome(PLATE + study, html=True, budget=60) == "result"


def test_half_a_surrogate_pair_can_be_written_out():
    with pytest.raises(fcgl.Error) as caught:
        fcgl.loads("let a = \ud800")
    assert caught.value.diagnostics[0].message.encode()
    assert run('check "\ud800" == "a"').checks[0].text.encode()
