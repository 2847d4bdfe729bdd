"""A plugin kind, a statement or a distribution is declared once, and every tool follows."""

import subprocess
import sys

import pytest
from scipy import stats

import fcgl
from fcgl._plugin.distribution import FAMILIES
from fcgl._syntax.statements import STATEMENTS
from support import PLATE, run

# Each row goes in before the modules that read its table are imported.
WITH_NEW_ROWS = """
import sys
import numpy as np
from fcgl._plugin import distribution, kinds
from fcgl._plugin.model import Model

class Coating(Model):
    kind = "coating"

kinds.KINDS["coating"] = kinds.Kind(Coating, "coatings", "a coating", "A layer.", "finish")

class Rayleigh(distribution.Family):
    arguments = {"scale": "value"}

    def quantile(self, probability, scale):
        return scale * np.sqrt(-2 * np.log1p(-probability))

import fcgl
from fcgl._base.diagnostics import Source
from fcgl._editor.completion import complete
from fcgl._editor.formatter import format_text
from fcgl._editor.symbols import Symbols
from fcgl._output.catalogue import overview
from fcgl._plugin.registry import GROUPS, Registry

@fcgl.model(source="a test")
class Paint(Coating):
    depth: float = fcgl.parameter("mm", doc="")

def offered(text):
    return [each.text for each in complete(Source("x", text), None, len(text), Symbols({}))[1]]

text = sys.stdin.read() + '''
coating red = paint { depth = 1 mm }
scenario painted = s { finish = red }
check painted.finish.depth == 1 mm
analysis scatter = monte_carlo { scenario = s, vary = { crack = rayleigh(1 mm) }, samples = 20 }
'''
results = fcgl.loads(text, models={"paint": Paint}).run()
assert results.passed and "rayleigh(1 mm)" in results.to_html()
assert GROUPS["fcgl.coatings"] == "coating"
assert "coatings" in overview(Registry({"paint": Paint}))
assert "coating" in offered("") and "finish" in offered("scenario s { ")
assert format_text("x", "coating  red=paint") == "coating red = paint\\n"
try:
    fcgl.loads("scenario t { finish = 3 }")
except fcgl.Error as error:
    print(error)
"""


def test_one_row_adds_a_kind_and_one_class_a_distribution():
    line = [sys.executable, "-c", WITH_NEW_ROWS]
    done = subprocess.run(line, input=PLATE, capture_output=True, text=True, check=False)
    assert done.stderr == ""
    assert "`finish` must be a coating" in done.stdout


@pytest.mark.parametrize("word", STATEMENTS)
def test_the_first_word_of_a_statement_is_also_a_name_and_a_key(word):
    text = f"""
    let {word} = 2
    let r = {{
      first = 1
      {word} = [
        {word},
      ]
    }}
    check r.{word}[0] == 2
    """
    assert run(text).passed


@pytest.mark.parametrize("word", ["fn", "not", "true", "false", "and", "or"])
def test_a_word_of_expressions_is_also_a_key(word):
    assert run(f"let r = {{\n  {word} = 2\n}}\ncheck r.{word} == 2").passed


def test_an_override_may_have_blank_lines_around_it():
    assert run("let x = 1\ncheck x == 2", {"x": "\n # a note\n 1 + 1\n\n"}).passed


IN_SCIPY = {
    "normal": stats.norm(2, 3),
    "lognormal": stats.lognorm(3, scale=2),
    "uniform": stats.uniform(2, 1),
    "weibull": stats.weibull_min(2, scale=3),
}


@pytest.mark.parametrize("name", FAMILIES)
def test_each_distribution_has_the_quantiles_of_scipys(name):
    ours = fcgl.Distribution(name, (2.0, 3.0), "")
    assert ours.quantile(0.3) == pytest.approx(IN_SCIPY[name].ppf(0.3), rel=1e-12)
