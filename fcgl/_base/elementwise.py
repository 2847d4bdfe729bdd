"""Operations on a number that is a float for one life, and an array over the samples of a batch.

On floats they avoid numpy, whose overhead would be most of the cost of a life.
"""

import math
from typing import Any

import numpy as np

Number = Any


def is_array(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim > 0


def plain(value: Number) -> Number:
    """A single number as a Python float, whose arithmetic is quicker than numpy's."""
    return value if is_array(value) else float(value)


def where(condition: Any, chosen: Any, other: Any) -> Any:
    if isinstance(condition, np.ndarray):
        return np.where(condition, chosen, other)
    return chosen if condition else other


def minimum(first: Number, second: Number) -> Any:
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return np.minimum(first, second)
    return second if second < first else first


def maximum(first: Number, second: Number) -> Any:
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return np.maximum(first, second)
    return second if second > first else first


def negation(condition: Any) -> Any:
    return ~condition if isinstance(condition, np.ndarray) else not condition


def any_of(condition: Any) -> bool:
    return bool(condition.any() if isinstance(condition, np.ndarray) else condition)


def all_of(condition: Any) -> bool:
    return bool(condition.all() if isinstance(condition, np.ndarray) else condition)


def divide(numerator: Number, denominator: Number) -> Any:
    """With numpy's infinity or NaN where the denominator is zero."""
    try:
        return numerator / denominator
    except ZeroDivisionError:
        return numerator * math.inf


def exp(value: Number) -> Any:
    if isinstance(value, np.ndarray):
        return np.exp(value)
    return math.inf if value > 700 else math.exp(value)


def take(value: Any, samples: Any) -> Any:
    """The value for some of the samples: an array for an array of them, and a float for one."""
    if samples is None or not is_array(value):
        return value
    return value[samples] if isinstance(samples, np.ndarray) else value[samples].item()
