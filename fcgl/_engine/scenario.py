"""What the engine is given, and how a run can end."""

import math
from enum import IntEnum
from typing import Any, NamedTuple

from fcgl._loading.schedule import Schedule
from fcgl._plugin.geometry import Geometry
from fcgl._plugin.law import Interaction, Law
from fcgl._plugin.tip import Case


class Until(NamedTuple):
    crack: Any = math.inf
    cycles: Any = math.inf
    time: Any = math.inf
    rate: Any = None
    net_yield: bool = False


class Setting(NamedTuple):
    """The models and strengths that apply in one environment."""

    law: Law
    law_name: str
    interaction: Interaction | None
    case: Case
    toughness: Any
    yield_strength: Any


class Scenario(NamedTuple):
    """`settings` has an entry for each style of the schedule."""

    schedule: Schedule
    settings: list[Setting]
    geometry: Geometry | None
    crack: Any
    until: Until
    every_cycle: bool


class Stop(IntEnum):
    """Those that end a run with a result have the name of their `Status`."""

    FRACTURE = 1
    CRACK_LIMIT = 2
    CYCLE_LIMIT = 3
    TIME_LIMIT = 4
    RATE_LIMIT = 5
    NET_YIELD = 6
    ARREST = 7
    LOAD_END = 8
    GEOMETRY_LIMIT = 9
    BAD_RATE = 10
    RUNAWAY = 11
    INITIATED = 12
    # These hand the run from one method to another.
    PAUSE = 13
    LONG_ROW = 14
    COARSE = 15


class Stopped(Exception):
    def __init__(self, stop: Stop, style: int = 0) -> None:
        super().__init__(stop)
        self.stop = stop
        self.style = style


class RunFailure(Exception):
    """A run that can give no life."""

    def __init__(self, message: str, hint: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.hint = hint
