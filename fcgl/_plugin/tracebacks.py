"""Words for an exception in a plugin's own code."""

import traceback

from attrs.exceptions import FrozenInstanceError

from fcgl._base.diagnostics import suggest

_NOT_A_PLUGIN = ("fcgl", "numpy", "scipy", "attr", "importlib", "functools")


def describe_exception(fault: BaseException) -> str:
    """Such as "raised KeyError at law.py:12: 'peak'", with the last line that was the plugin's."""
    frames = list(traceback.walk_tb(fault.__traceback__))
    own = [
        (frame, line)
        for frame, line in frames
        if frame.f_globals.get("__name__", "").partition(".")[0] not in _NOT_A_PLUGIN
    ]
    place = "".join(f" at {frame.f_code.co_filename}:{line}" for frame, line in own[-1:])
    return f"raised {type(fault).__name__}{place}: {_reason(fault)}"


def _reason(fault: BaseException) -> str:
    if isinstance(fault, FrozenInstanceError):
        return "a model cannot be changed; use `memory` and `remember`, or a cached_property"
    if (
        isinstance(fault, AttributeError)
        and fault.name
        and type(fault.obj).__module__ != "builtins"
    ):
        hint = suggest(fault.name, [name for name in dir(fault.obj) if not name.startswith("_")])
        return f"{fault}; {hint}" if hint else str(fault)
    return str(fault)
