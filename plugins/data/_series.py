"""Rates that know which test of their file each point comes from."""

import unicodedata
from collections.abc import Sequence

import fcgl
from fcgl_plugins._columns import FREQUENCY_HEADERS, is_headed

_CONDITION_HEADERS = (
    f"{FREQUENCY_HEADERS}|t|temp(eratur(e)?)?|env(ironment)?|medium|condition|atmosphere|"
    "orientation|material|(specimen|test|series)(id|no|name)?"
)


class RatesInSeries(fcgl.Rates):
    """`series` has the name of each point's test, so that a fit can compare the tests."""

    series: Sequence[str] = ()


def in_series(rates: fcgl.Rates, series: Sequence[str]) -> fcgl.Rates:
    named = RatesInSeries(*rates)
    named.series = series
    return named


def series_in(file: fcgl.DataFile, sheet: str | None, count: int) -> list[str]:
    """Names the rows of a file of `count` points by its columns of conditions, if it has any."""
    names = file.table(sheet).names
    names = tuple(name for name in names if is_headed(name, _CONDITION_HEADERS))
    try:
        columns = {name: file.table(sheet, labelled=True).text(name) for name in names}
    except fcgl.ModelError:
        return []
    labels = []
    for name, texts in columns.items():
        # A row of units that holds words may have been taken for the first row.
        cells = [f"{name} {_plain(text)}" for text in texts[-count:]]
        # A column that differs in most rows holds readings, and parts no tests.
        if len(texts) - count in (0, 1) and 1 < len(set(cells)) <= count / 2:
            labels.append(cells)
    return [", ".join(row) for row in zip(*labels, strict=True)]


def _plain(text: str) -> str:
    """So that `Air.` and `air` are one medium."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".")
