"""The outcome of `check` statements."""

import numpy as np

from fcgl._base.diagnostics import Error
from fcgl._binding.display import Units
from fcgl._evaluation.bindings import Binding
from fcgl._evaluation.evaluation import Evaluation
from fcgl._evaluation.values import Quantity, Scope
from fcgl._output.records import Check
from fcgl._syntax import nodes
from fcgl._units import Unit


def outcome(check: Binding, evaluation: Evaluation) -> Check:
    passed = bool(evaluation.require(check).value)
    text = " ".join(check.node.span.text.split())
    return Check(check.span.line, text, passed, _sides(check, evaluation))


def _sides(check: Binding, evaluation: Evaluation) -> str:
    """The values of the two things compared, but for one that is written out."""
    node = check.node
    is_call = isinstance(node, nodes.Call)
    parts = list(nodes.children(node))[1:3] if is_call else list(nodes.children(node))
    try:
        with np.errstate(all="ignore"):
            sides = {part: evaluation.evaluate(part, Scope({}, check)) for part in parts}
    except Error:
        return ""
    amounts = {part: value for part, value in sides.items() if type(value) is Quantity}
    shown = []
    for part, value in sides.items():
        if isinstance(part, nodes.Number | nodes.Literal):
            continue
        if isinstance(value, str):
            shown.append(f'{part.span.text} is "{value}"')
        elif part in amounts:
            unit = _common_unit(value, amounts)
            shown.append(f"{part.span.text} is {unit.from_si(value.value):.7g} {unit.text}")
    return " and ".join(" ".join(line.split()) for line in shown)


def _common_unit(value: Quantity, amounts: dict[nodes.Node, Quantity]) -> Unit:
    """Sides of one dimension share a unit: that of a number written out, or else the first's."""
    peers = {part: each for part, each in amounts.items() if each.dimension == value.dimension}
    written = (each.unit for part, each in peers.items() if isinstance(part, nodes.Number))
    return next(written, None) or Units().of(next(iter(peers.values())).measure())
