"""Runs scenarios and analyses, each once, as they are asked for."""

from typing import Any

import numpy as np

from fcgl._base.diagnostics import Error, ModelError
from fcgl._base.monitor import Monitor, OutOfTime
from fcgl._binding.locations import BindingError, located, located_warning
from fcgl._binding.models import build_uncached
from fcgl._evaluation.declarations import fields_of
from fcgl._evaluation.evaluation import Evaluation
from fcgl._evaluation.host import from_python
from fcgl._evaluation.values import Spec
from fcgl._output.results import AnalysisResult
from fcgl._plugin.analysis import Analysis, findings_of
from fcgl._plugin.study_inputs import VariableLaw
from fcgl._plugin.tracebacks import describe_exception
from fcgl._program.lives import failure, run_scenario
from fcgl._program.study_fields import Scenario
from fcgl._program.study_law import StudyLaw
from fcgl._program.study_scenario import StudyScenario
from fcgl._program.variants import Run, Variants
from fcgl._program.workers import Workers


class Runner:
    """What `outer` has run already is not run again."""

    def __init__(
        self, monitor: Monitor, workers: Workers | None = None, outer: "Runner | None" = None
    ) -> None:
        self.monitor = monitor
        self.workers = workers
        self._done: dict[Spec, Any] = {}
        self._known = outer._done if outer else self._done

    def result(self, spec: Spec, evaluation: Evaluation) -> Any:
        if spec not in self._done and spec not in self._known:
            outer, self.monitor.job = self.monitor.job, spec.name
            try:
                if spec.kind == "scenario":
                    self._done[spec] = run_scenario(spec, evaluation, self.monitor)
                else:
                    self._done[spec] = self._study(spec, evaluation)
            except Error as found:
                self._done[spec] = found
            self.monitor.check(1.0)
            self.monitor.job = outer
        result = self._done.get(spec) or self._known[spec]
        if isinstance(result, Error):
            raise result
        return result

    def as_value(self, spec: Spec, evaluation: Evaluation) -> Any:
        """The result as `.result` gives it to an expression."""
        result = self.result(spec, evaluation)
        if "_value" not in vars(result):
            result._value = from_python(result._tree, spec.span)
        return result._value

    def variants(self, spec: Spec, field: str, evaluation: Evaluation) -> Variants:
        def new_run() -> Run | None:
            return evaluation.run and Runner(self.monitor.silent(), outer=self).as_value

        return Variants(spec, field, evaluation, self.monitor, new_run)

    def analysis(self, spec: Spec, evaluation: Evaluation) -> Analysis:
        """Makes and checks it. Raises `Error`."""
        subjects: dict[str, Any] = {}
        for name, parameter in fields_of(spec).items():
            if name in spec.checked and Scenario in parameter.types:
                subjects[name] = StudyScenario(self.variants(spec, name, evaluation), self.workers)
            elif name in spec.checked and VariableLaw in parameter.types:
                subjects[name] = StudyLaw(self.variants(spec, name, evaluation))
        try:
            with np.errstate(all="ignore"):
                made: Analysis = build_uncached(spec, (), subjects)
        except BindingError as binding_error:
            raise located(
                binding_error, spec, evaluation.files.in_library
            ) from binding_error.__cause__
        return made

    def _study(self, spec: Spec, evaluation: Evaluation) -> AnalysisResult:
        analysis = self.analysis(spec, evaluation)
        try:
            with np.errstate(all="ignore"):
                found = findings_of(analysis, self.monitor.check)
            in_library = evaluation.files.in_library
            warnings = [located_warning(warning, spec, in_library) for warning in found.warnings]
            return AnalysisResult(found._replace(warnings=warnings), spec)
        except (ModelError, BindingError) as fault:
            raise failure(spec, fault.message, fault.hint) from None
        except (Error, OutOfTime, MemoryError):
            raise
        except Exception as fault:
            raise failure(
                spec, f"it {describe_exception(fault)}", "report it to the model's author"
            ) from fault
