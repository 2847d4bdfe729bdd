"""Finds the number that a logger writes where it has no reading."""

import re

import numpy as np

_MOST_KINDS = 6
# The ends of whole numbers of 16, 24 and 32 bits.
_LIMITS = {2**bits - less for bits in (15, 16, 23, 24, 31, 32) for less in (0, 1)}
# No measurement is so large, and instruments write 9.9e37, 3.4e38 and the like.
_HUGE = 1e19
_DIGITS = re.compile(r"[67]?9{3,}|8{4,}|7{4,}|9{3,}(7|8|25)")
_FEWEST_LEVELS = 5


def gap_markers(values: np.ndarray, *, are_counts: bool) -> list[float]:
    """Those at either end of the values' range. 9999 is an ordinary number of cycles."""
    rest, suspects = values, list[float]()
    while rest.size and len(suspects) < _MOST_KINDS:
        ends = {float(rest.min()), float(rest.max())}
        found = [x for x in ends if (_is_usual(x) or _is_round(x)) and not (are_counts and x > 0)]
        if not found:
            break
        suspects += found
        rest = rest[~np.isin(rest, found)]
    # A reading of 99 may have been set aside with a marker of 9999.
    for value in sorted(suspects, key=abs):
        if not rest.size or not _is_far(value, rest):
            rest = np.append(rest, value)
    far = [value for value in sorted(suspects) if _is_far(value, rest)]
    return [x for x in far if abs(x) > 1000 or not _could_be_level(x, values, rest, suspects)]


def _digits(value: float) -> str:
    """Seven are all that a 32-bit float keeps of 999.9."""
    text = f"{abs(value):.0f}" if value.is_integer() else f"{abs(value):.7g}"
    return text.replace(".", "").rstrip("0")


def _is_usual(value: float) -> bool:
    if abs(value) >= _HUGE or abs(value) in _LIMITS:
        return True
    return (value > 100 or value < -99) and bool(_DIGITS.fullmatch(_digits(value)))


def _is_round(value: float) -> bool:
    """Loggers use these too, but so do people who make up a load."""
    if _digits(value) == "1":
        return value <= -1000 or value >= 1e6
    return abs(value) >= 99 and set(_digits(value)) == {"9"}


def _is_far(value: float, rest: np.ndarray) -> bool:
    low, high = float(rest.min()), float(rest.max())
    distance = max(low - value, value - high)
    is_record = len(np.unique(rest[:10_000])) >= _FEWEST_LEVELS
    stands_out = is_record and distance > 5 * (high - low)
    if _is_usual(value):
        return distance > abs(value) / 2 or (stands_out and distance > abs(value) / 10)
    return stands_out and distance > 0.9 * abs(value)


def _could_be_level(
    value: float, values: np.ndarray, rest: np.ndarray, suspects: list[float]
) -> bool:
    """Standard records are scaled to ±999, and a test may return to one level again and again."""
    if -value in suspects or (value > 0 and rest.min() == rest.max()):
        return True
    is_there = values == value
    visits = np.count_nonzero(is_there[1:] & ~is_there[:-1]) + int(is_there[0])
    return bool(visits > max(1, len(values) / 5))
