"""Reads the channels of an RPC III time history.

The header is 512-byte blocks of records, each a 32-byte key and a 96-byte value. The data follow
in groups, each holding PTS_PER_GROUP points of one channel after another; the last is padded.
"""

import math

import numpy as np

from fcgl._base.diagnostics import ModelError
from fcgl._tables.body import require_size
from fcgl._tables.headings import read_heading
from fcgl._tables.layout import MOST_COLUMNS
from fcgl._tables.table import Table

_BLOCK, _RECORD, _KEY = 512, 128, 32
_BYTE_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_DATA_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}


def is_rpc(content: bytes) -> bool:
    return content.startswith(b"FORMAT") and content.startswith(b"NUM_HEADER_BLOCKS", _RECORD)


def read_rpc(name: str, content: bytes) -> Table:
    header = _Header(name, content)
    header.choice("FILE_TYPE", {"TIME_HISTORY": ""}, "TIME_HISTORY")
    # Both move the points about, and other readers do not agree on how.
    if "PARTITIONS" in header.values and header.number("PARTITIONS") > 1:
        raise header.fault("its channels are split into PARTITIONS")
    if "HALF_FRAMES" in header.values and header.number("HALF_FRAMES"):
        raise header.fault("it has HALF_FRAMES added to its ends")
    kind = header.choice("DATA_TYPE", _DATA_TYPES, "SHORT_INTEGER")
    dtype = np.dtype(header.choice("FORMAT", _BYTE_ORDERS, "") + kind)
    channels, group = header.count("CHANNELS"), header.count("PTS_PER_GROUP")
    points = header.count("FRAMES") * header.count("PTS_PER_FRAME")
    groups = -(-points // group)
    spare = len(content) - header.size - groups * channels * group * dtype.itemsize
    if spare < 0:
        raise header.fault("the file is shorter than its header says")
    if spare >= _BLOCK:
        # Floats taken for integers, or a stale count of frames, would pass for a valid record.
        raise header.fault("the file is longer than its DATA_TYPE and FRAMES say")
    if channels > MOST_COLUMNS:
        raise header.fault(f"it has more than {MOST_COLUMNS:,} channels")
    require_size(name, points, channels)
    if "SAMPLES" in header.values:
        points = min(points, header.count("SAMPLES"))
    stored = np.frombuffer(content, dtype, groups * channels * group, header.size)
    stored = stored.reshape(groups, channels, group)
    headings, columns = [], []
    with np.errstate(all="ignore"):
        for channel in range(1, channels + 1):
            label, unit = (header.values.get(f"{k}.CHAN_{channel}", "") for k in ("DESC", "UNITS"))
            headings.append(read_heading(label.strip('"'), unit))
            # Floating-point data are stored in their unit already.
            scale = header.number(f"SCALE.CHAN_{channel}") if dtype.kind == "i" else 1.0
            columns.append(stored[:, channel - 1].ravel()[:points].astype(np.float64) * scale)
    step = header.number("DELTA_T")
    if not 0 < step * points < math.inf:
        raise header.fault("DELTA_T must be a time above zero")
    return Table(name, headings, columns, row_word="point", times=np.arange(points) * step)


class _Header:
    def __init__(self, name: str, content: bytes) -> None:
        self._name = name
        self.values = _records(content[: 3 * _RECORD])
        self.size = self.count("NUM_HEADER_BLOCKS") * _BLOCK
        self.values = _records(content[: min(self.size, self.count("NUM_PARAMS") * _RECORD)])

    def fault(self, problem: str) -> ModelError:
        message = f"cannot read {self._name} as RPC III: {problem}"
        return ModelError(message, "file", hint="export it again, as a binary time history or CSV")

    def choice(self, key: str, options: dict[str, str], default: str) -> str:
        value = self.values.get(key, default).upper()
        if value not in options:
            raise self.fault(f"{key} is {value!r}, not {' or '.join(options)}")
        return options[value]

    def number(self, key: str) -> float:
        try:
            value = float(self.values.get(key, ""))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self.fault(f"its header gives no number for {key}")
        return value

    def count(self, key: str) -> int:
        value = self.number(key)
        if value < 1 or not value.is_integer():
            raise self.fault(f"{key} must be a whole number above zero")
        return int(value)


def _records(header: bytes) -> dict[str, str]:
    def text(start: int, end: int) -> str:
        return header[start:end].partition(b"\0")[0].decode("latin-1").strip()

    starts = range(0, len(header), _RECORD)
    return {text(at, at + _KEY): text(at + _KEY, at + _RECORD) for at in starts}
