"""Finds a row of totals, whose numbers would pass for one more row of data."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from fcgl._base.monitor import check_deadline
from fcgl._tables.unit_search import COUNTS

_SUM = (
    r"(grand|sub)?total(s|e|es|i)?|tot|ttl|totaa?l|totalt|sum(s|me|ma|mary)?|somm[ae]|suma|soma|σ|∑|"
    r"overall|(ins)?gesamt\w*|zwischensumme|cumulative|aggregate|итого|всего|合計|合计|总计|計|합계"
)
_STATISTIC = (
    r"all|envelope|extremes?|max(imum|ima)?|min(imum|ima)?|mean|average|avg|median|std|stdev|rms|"
    r"combined|whole|result"
)
_FILLER = (
    r"grand|sub|of|per|for|in|the|and|one|no|number|counts?|cycles?|blocks?|rows?|flights?|pass|"
    r"spectrum|year|day|loads?|cases?|events?|above|values?|général|general|\d+"
)
_LAST_ROWS = 4
_ROUNDING = 1e-4


def summary_row(
    columns: Sequence[np.ndarray], names: Sequence[str], labels: Mapping[int, Sequence[str]]
) -> tuple[int, str] | None:
    """Its index, and what gives it away. `labels` holds the cells of text of some rows."""
    length = len(columns[0])
    for row, cells in labels.items() if length > 1 else ():
        for text in cells:
            # Where every row has the word, it is a kind of load.
            if _is_label(text, _SUM) and sum(text in each for each in labels.values()) < length / 2:
                return row, f"it is labelled `{text[:40]}`"
    for row in range(max(2, length - _LAST_ROWS), length):
        if why := _sums_up(columns, names, row, labels):
            return row, why
    return None


def _is_label(text: str, kind: str) -> bool:
    check_deadline()
    words = re.findall(r"[^\W_]+|∑", text[:80].casefold())
    return any(re.fullmatch(kind, word) for word in words) and all(
        re.fullmatch(f"{_SUM}|{_STATISTIC}|{_FILLER}", word) for word in words
    )


def _sums_up(
    columns: Sequence[np.ndarray],
    names: Sequence[str],
    row: int,
    labels: Mapping[int, Sequence[str]],
) -> str | None:
    """Each number of such a row is the sum, the mean or an extreme of those above it."""
    sums, figures, lacks_cell = [], 0, row - 1 in labels and row not in labels
    for index, column in enumerate(columns):
        above, value = column[:row], float(column[row])
        if not np.isfinite(value):
            lacks_cell |= bool(np.isfinite(above[-1]))
        elif not np.isfinite(above[-1]):
            continue
        elif row > 2 and np.all(np.diff(column[row - 3 : row + 1]) == 1):
            # The rows are numbered.
            continue
        elif _is_sum(above, value):
            sums.append(index)
        elif any(_is_close(find(above), value) for find in (np.max, np.min, np.mean)):
            figures += 1
        elif value != 0:
            return None
    label = next((text for text in labels.get(row, ()) if _is_label(text, _STATISTIC)), None)
    if label and figures + len(sums) > 1 and row > 2:
        return f"it is labelled `{label[:40]}`, and repeats figures of the rows above"
    # A row that is named like the others may be the cycle that spans them, with a round count.
    is_named = len(labels.get(row, ())) == len(labels.get(row - 1, ())) > 0
    for index in sums:
        column, is_count = columns[index][: row + 1], bool(COUNTS.search(names[index]))
        is_round = is_named and _digits(float(column[-1])) <= 2
        if label or lacks_cell or (not is_round and _is_beyond_chance(column, figures, is_count)):
            return f"its {columns[index][row]:,.12g} is the sum of column {index + 1} above it"
    return None


def _is_close(figure: float, value: float) -> bool:
    return abs(figure - value) <= _ROUNDING * abs(value)


def _is_sum(above: np.ndarray, value: float) -> bool:
    with np.errstate(all="ignore"):
        is_sum = _is_close(float(above.sum()), value)
    return is_sum and value != 0 and bool(np.count_nonzero(above) > 1)


def _digits(value: float) -> int:
    return len(f"{abs(value):.6e}"[:8].replace(".", "").rstrip("0"))


def _is_beyond_chance(column: np.ndarray, figures: int, is_count: bool) -> bool:
    """A short list of round numbers can end in its own sum, as the times 0, 10, 30, 40 do."""
    above, total = column[:-1], float(column[-1])
    rises = bool(np.all(np.diff(column) > 0))
    if abs(total) <= np.abs(above).max() or (rises and column[0] == 0):
        return False
    digits = _digits(total)
    if figures >= 2:
        if len(above) == 2:
            return digits > 2 or (is_count and digits > 1 and above[0] != above[1])
        return digits > 2 or is_count or not rises
    return len(above) > 3 and digits > 2 and bool(figures or np.count_nonzero(above) > 3)
