"""The annotations of an analysis's fields that can be run under other inputs."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from fcgl._output.results import Result
from fcgl._plugin.distribution import Distribution
from fcgl._plugin.model import Measure
from fcgl._plugin.study_inputs import Inputs, Lives, Option


class Scenario:
    """A scenario to run under other inputs. Its methods raise `fcgl.Error`, already located."""

    kind: ClassVar[str] = "scenario"

    def check(self, vary: Mapping[str, Measure | Distribution | tuple[Option, ...]]) -> None:
        """Refuse a key that is unknown, ambiguous, of the wrong kind or without effect."""
        raise NotImplementedError

    def run(self, inputs: Inputs | None = None) -> Result:
        """One run, in this process."""
        raise NotImplementedError

    def run_each(self, inputs: Sequence[Inputs]) -> list[Result]:
        """A run for each, on the workers if there are any, with progress reported."""
        raise NotImplementedError

    def lives(self, samples: Mapping[str, Measure]) -> Lives:
        """The same for arrays of equal length, giving lives alone, and far faster where it can."""
        raise NotImplementedError
