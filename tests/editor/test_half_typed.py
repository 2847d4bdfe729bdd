"""Help never fails, whatever state the text is in."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fcgl._base.diagnostics import Source
from fcgl._base.monitor import Monitor
from fcgl._editor.completion import complete
from fcgl._editor.hover import explain
from fcgl._editor.outline import Outline
from fcgl._editor.problems import check
from fcgl._editor.symbols import Symbols
from support import PLATE, ROOT

FOLDER = ROOT / "docs/examples"
TEXTS = [path.read_text(encoding="utf-8") for path in sorted(FOLDER.glob("*.fcg"))]


def help_at(text, offset, folder=FOLDER):
    source = Source("x.fcg", text)
    start, offers = complete(source, folder, offset, Symbols({}))
    assert 0 <= start <= offset
    assert "\n" not in text[start:offset]
    outline = Outline(source, folder)
    if token := outline.token_at(offset):
        span = explain(token, outline, Symbols({})).definition
        assert span is None or span.text in ("", token.text)
    return [offer.text for offer in offers]


@settings(max_examples=200)
@given(
    st.sampled_from(TEXTS),
    st.randoms(use_true_random=True),
    st.text('{}()[]."=,\n\\ a1', max_size=4),
)
def test_an_example_with_a_piece_replaced(text, random, typed):
    start = random.randrange(len(text))
    text = text[:start] + typed + text[start + random.choice([0, 1, 10, 10_000]) :]
    help_at(text, start + len(typed))
    help_at(text, random.randrange(len(text) + 1))


@pytest.mark.parametrize(
    "text",
    [
        "law a = b {}\nlaw b = a { ",
        "".join(f"law a{n + 1} = a{n} {{}}\n" for n in range(2000)) + "law b = a2000 { ",
        "let a = " + "{ b = " * 2000 + "{ ",
    ],
    ids=["cycle", "chain", "nest"],
)
def test_cycles_and_depth_end(text):
    assert set(help_at(text, len(text))) <= {"b"}


def test_files_that_use_each_other(tmp_path):
    (tmp_path / "a.fcg").write_text('use "./b"\nlet one = 1')
    (tmp_path / "b.fcg").write_text('use "./a"\nlet two = 2')
    text = 'use "./a"\nlet c = '
    assert {"one", "two"} <= set(help_at(text, len(text), tmp_path))
    [problem] = check(Source("x.fcg", text + "1"), tmp_path, {}, Monitor()).problems
    assert (problem.line, "cycle" in problem.message) == (1, True)


def test_a_spent_budget_is_a_warning_and_not_silence():
    [problem] = check(Source("x.fcg", PLATE), None, {}, Monitor(-1)).problems
    assert (problem.severity, problem.hint) == ("warning", "run `fcgl check` on it")


def test_a_mistake_in_a_data_file_shows_where_the_file_is_named(tmp_path):
    (tmp_path / "loads.csv").write_text("stress\n1\n2\nbroken\n3\n")
    text = PLATE + 'scenario t = s {\n  load = history { file = "loads.csv", scale = 1 MPa }\n}'
    [problem] = check(Source("x.fcg", text), tmp_path, {}, Monitor()).problems
    assert (problem.file, "loads.csv" in problem.excerpt) == ("x.fcg", True)
    assert "broken" in problem.message
