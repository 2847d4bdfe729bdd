"""One run of a study's scenario or analysis, with its inputs named in the result and in errors."""

from typing import Any

import attrs

from fcgl._base.diagnostics import Error, RunError, diagnose
from fcgl._binding.locations import heading
from fcgl._binding.shared_rows import SharedRows
from fcgl._plugin.model import Measure
from fcgl._program.inputs import PlainInputs, label, naming
from fcgl._program.lives import run_scenario
from fcgl._program.variants import Outer, Variants


def run_with(variants: Variants, inputs: PlainInputs, shared: SharedRows | None = None) -> Any:
    try:
        result = _run(variants, inputs, shared)
    except Error as found:
        if not inputs:
            raise
        name = variants.analysis.name
        about_analysis = f"in the analysis `{name}`" if name else "in this analysis"
        note = diagnose(heading(variants.analysis), about_analysis, severity="note")
        about = [
            attrs.evolve(naming(inputs, problem), notes=(*problem.notes, note))
            for problem in found.diagnostics
        ]
        raise (RunError if isinstance(found, RunError) else Error)(about) from found
    result._inputs = {key: label(value) for key, value in inputs.items()}
    if result.kind == "scenario":
        given = result._inputs.items()
        result.inputs = {key: float(v.si) if isinstance(v, Measure) else v for key, v in given}
    return result


def _run(variants: Variants, inputs: PlainInputs, shared: SharedRows | None) -> Any:
    spec, evaluation = variants.evaluated(inputs)
    if spec.kind == "analysis":
        return variants.runner.inner().study(spec, evaluation, Outer(variants, inputs))
    return run_scenario(spec, variants.evaluation, variants.monitor.silent(), shared)
