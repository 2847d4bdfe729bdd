"""Workbooks, NumPy files and RPC III time histories."""

import io
import struct
import sys
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import openpyxl
import pytest

import fcgl
from fcgl._base.quiet import ignoring_warnings
from fcgl._tables import workbook


def table(content, sheet=None):
    return fcgl.DataFile("data", content).table(sheet)


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def zipped(entries):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return stream.getvalue()


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


def rpc(code="<h", **changes):
    """Two channels of three frames of 4 points, in groups of 8: point i is i and -i."""
    keys = {"FORMAT": "BINARY", "NUM_HEADER_BLOCKS": 5, "NUM_PARAMS": 20, "DELTA_T": 0.25}
    keys |= {"CHANNELS": 2, "PTS_PER_FRAME": 4, "PTS_PER_GROUP": 8, "FRAMES": 3}
    keys |= {"DESC.CHAN_2": "Axle", "UNITS.CHAN_2": "KN", "SCALE.CHAN_1": 1, "SCALE.CHAN_2": 0.5}
    records = (
        struct.pack("32s96s", k.encode(), str(v).encode()) for k, v in (keys | changes).items()
    )
    points = [
        s * i * (i < 12) for start in (0, 8) for s in (1, -1) for i in range(start, start + 8)
    ]
    return b"".join(records).ljust(5 * 512, b"\0") + b"".join(struct.pack(code, p) for p in points)


def test_a_sheet_may_have_a_title_a_margin_and_numbers_as_text():
    rows = [["Test 4"], [], [None, "t", "Stress"], [None, "s", "MPa"], [None, 0, 1.234]]
    read = table(xlsx(notes=[["by hand"]], loads=[*rows, [], [None, 1, "2,5"]]))
    assert read.names == ("t", "Stress")
    assert (read.column(2).values.tolist(), read.column(2).unit) == ([1.234, 2.5], "MPa")
    assert read.place(1) == 'data, sheet "loads", row 7'


def test_one_of_several_sheets_must_be_chosen():
    content = xlsx(one=[[1], [2]], two=[[3], [4]])
    assert table(content, "TWO").column().values.tolist() == [3, 4]
    with pytest.raises(fcgl.ModelError, match="several sheets"):
        table(content)


def test_a_formula_needs_its_saved_value():
    content = xlsx(loads=[["stress"], ["=1+1"], [5]])
    with pytest.raises(fcgl.ModelError, match=r"row 2, column 1.*no saved value"):
        table(content).column()
    archive = zipfile.ZipFile(io.BytesIO(content))
    entries = {name: archive.read(name) for name in archive.namelist()}
    saved = {name: data.replace(b"</f>", b"</f><v>2</v>") for name, data in entries.items()}
    assert table(zipped(saved)).column().values.tolist() == [2, 5]


def test_a_workbook_that_unpacks_too_far_is_refused(monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(fcgl.ModelError, match="unpacks to more"):
        table(xlsx(loads=[[1]]))


def test_arrays_of_each_shape():
    assert table(npy(np.array([1, 2], ">i2"))).column().values.tolist() == [1, 2]
    assert table(npy(np.asfortranarray([[1, 2], [3, 4]]))).column(2).values.tolist() == [2, 4]
    records = np.array([("a", 1.5), ("b", 2)], [("note", "U1"), ("stress [MPa]", "f4")])
    column = table(npy(records)).column()
    assert (column.values.tolist(), column.unit) == ([1.5, 2], "MPa")


@pytest.mark.parametrize(
    ("code", "keys", "scale"),
    [
        ("<h", {}, 0.5),
        ("<h", {"PARTITIONS": 1, "HALF_FRAMES": 0, "INT_FULL_SCALE": 32752}, 0.5),
        (">h", {"FORMAT": "BINARY_IEEE_BIG_END", "DATA_TYPE": "SHORT_INTEGER"}, 0.5),
        ("<f", {"DATA_TYPE": "FLOATING_POINT"}, 1),
    ],
)
def test_rpc_channels_cross_groups_and_lose_their_padding(code, keys, scale):
    read = table(rpc(code, **keys))
    assert read.column("axle").values.tolist() == [-scale * i for i in range(12)]
    assert read.column("axle").unit == "kN"
    assert read.times.tolist() == [i / 4 for i in range(12)]


def test_rpc_may_be_padded_to_a_whole_block():
    assert table(rpc().ljust(6 * 512, b"\0")).column(1).values.tolist() == list(range(12))


def test_rpc_ends_at_its_count_of_samples():
    assert table(rpc(SAMPLES=10)).column(1).values.tolist() == list(range(10))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(100), r"\.xls workbook"),
        (zipped({"content.xml": ""}), r"\.ods workbook"),
        (xlsx(loads=[[1]])[:-50], "damaged"),
        (xlsx(loads=[["stress"], [1], [True], [2]]), "row 3, column 1"),
        (npy(np.array([1, np.nan])), "row 2, column 1"),
        (npy(np.array([{}])), "Python objects"),
        (npy(np.array([1j])), "complex128"),
        (npy(np.zeros((2, 2, 2))), "shape"),
        (npy(np.zeros(100))[:-8], "cut short"),
        (rpc()[:-2], "shorter than its header"),
        (rpc() + bytes(512), "longer than its DATA_TYPE and FRAMES"),
        (rpc(PARTITIONS=2), "PARTITIONS"),
        (rpc(HALF_FRAMES=1), "HALF_FRAMES"),
        (rpc(FORMAT="ASCII"), "FORMAT is 'ASCII'"),
        (rpc(CHANNELS=0), "CHANNELS"),
        (rpc(DELTA_T="x"), "DELTA_T"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_file_says_why(content, words):
    with pytest.raises(fcgl.ModelError, match=words):
        table(content).column(1)


def test_a_workbook_may_give_its_main_part_any_name():
    archive = zipfile.ZipFile(io.BytesIO(xlsx(loads=[["stress"], [1], [2]])))
    renamed = {
        name.replace("workbook.xml", "workbook2.xml"): archive.read(name).replace(
            b"xl/workbook.xml", b"xl/workbook2.xml"
        )
        for name in archive.namelist()
    }
    assert table(zipped(renamed)).column().values.tolist() == [1, 2]


def test_reading_in_threads_leaves_the_hosts_warnings_as_they_were():
    files = [xlsx(loads=[[1], [2]]), npy(np.arange(3.0)), b"1\n2\n" * 5000] * 30
    before, interval = list(warnings.filters), sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(3) as pool:
            assert all(pool.map(table, files))
    finally:
        sys.setswitchinterval(interval)
    assert warnings.filters == before


def test_only_the_reading_thread_is_silenced():
    with warnings.catch_warnings(record=True) as seen, ThreadPoolExecutor(1) as pool:
        warnings.simplefilter("always")
        with ignoring_warnings():
            warnings.warn("the library's", stacklevel=1)
            pool.submit(warnings.warn, "the host's").result()
        warnings.warn("later", stacklevel=1)
    assert [str(each.message) for each in seen] == ["the host's", "later"]
