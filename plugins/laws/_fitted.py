"""The base of the laws that can be told the range of their tests."""

import fcgl


@fcgl.model(source="")
class FittedLaw(fcgl.Law):
    """fcgl tests every run against `fitted`."""

    fitted: fcgl.Fitted | None = fcgl.parameter(
        default=None, doc="The ranges in which the constants hold; a run outside one warns."
    )
