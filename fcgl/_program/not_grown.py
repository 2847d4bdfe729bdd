"""Finds the scenarios that have no law because an analysis takes them without growing them."""

from collections.abc import Collection
from typing import Any

from fcgl._base.diagnostics import Error
from fcgl._evaluation.bindings import Binding
from fcgl._evaluation.declarations import fields_of, inner_values
from fcgl._evaluation.evaluation import Evaluation
from fcgl._evaluation.values import Spec
from fcgl._plugin.study_inputs import CrackedPart


def not_grown(runs: Collection[Binding], evaluation: Evaluation) -> set[Binding]:
    """Such a scenario is not run. Any other that has no law is an error."""
    lawless = {run for run in runs if lacks_law(run, evaluation)}
    users = [run for run in runs if lawless and _takes_a_part(_value(run, evaluation))]
    return lawless & evaluation.all_needs(users)


def lacks_law(run: Binding, evaluation: Evaluation) -> bool:
    spec = _value(run, evaluation) if run.kind == "scenario" else None
    if not isinstance(spec, Spec) or "law" in spec.checked or spec.law_edits:
        return False
    material = spec.checked.get("material")
    return material is None or (isinstance(material, Spec) and "laws" not in material.checked)


def _value(binding: Binding, evaluation: Evaluation) -> Any:
    """None for one with an error, which is reported where it was found."""
    try:
        return evaluation.value_of(binding)
    except Error as found:
        if type(found) is not Error:
            raise
        return None


def _takes_a_part(analysis: Any) -> bool:
    if not isinstance(analysis, Spec) or analysis.kind != "analysis":
        return False
    records = (value for _, _, value in inner_values(analysis) if isinstance(value, Spec))
    return any(each.takes(CrackedPart) for spec in records for each in fields_of(spec).values())
