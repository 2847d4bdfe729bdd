"""`Table.text` gives cells as they were written."""

import csv
import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fcgl
from support import refusal, run


@fcgl.model(source="a test")
class Read(fcgl.Analysis):
    file: fcgl.DataFile = fcgl.parameter(doc="")
    column: str = fcgl.parameter(doc="")

    def run(self, progress):
        return fcgl.Findings({"cells": list(self.file.table(labelled=True).text(self.column))})


def cells(path, column='"part"'):
    text = f'analysis a = read {{ file = "{path.name}", column = {column} }}'
    return run(text, folder=path.parent, models={"read": Read})["a"].cells


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("mark", [",", ";", "\t"])
def test_text_beside_numbers(tmp_path, encoding, mark):
    rows = [
        ["part", "size"],
        ["007", "1"],
        ["Öse 1", "2"],
        ["", "3"],
        ['"a, b"', "4"],
        ["1e3", "5"],
    ]
    text = "".join(mark.join(row) + "\r\n" for row in rows)
    (path := tmp_path / "t.csv").write_bytes(text.encode(encoding))
    assert cells(path) == ["007", "Öse 1", "", "a, b", "1e3"]


def test_a_table_with_no_numbers_at_all(tmp_path):
    (path := tmp_path / "t.csv").write_text("part,duty\nrib,light\nspar,heavy\n")
    assert cells(path, '"duty"') == ["light", "heavy"]
    assert 'did you mean "duty"' in refusal(cells, path, '"dutty"')


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [["part", "size"], ["007", 1], [12, 2], [None, 3], ["#2", 4]]:
        book.active.append(row)
    book.save(path := tmp_path / "t.xlsx")
    assert cells(path) == ["007", "12", "", "#2"]


def test_an_array(tmp_path):
    np.save(
        path := tmp_path / "t.npy", np.array([("007", 1.0)], dtype=[("part", "U3"), ("a", float)])
    )
    assert cells(path) == ["007"]


def table(text):
    return fcgl.DataFile("t.csv", text.replace("|", "\n").encode()).table(labelled=True)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("part,duty,size|P-101,heavy,-|P-102,light,2", "P-101|P-102"),
        ("part,duty|A,heavy|007,light|012,medium", "A|007|012"),
        ("part,duty|P1,heavy|P2,heavy|007,light", "P1|P2|007"),
        ("part,size|P1,TBD|P2,|P3,3", "P1|P2|P3"),
        ('part,duty|1,light|"#2",heavy|# 3,medium', "1|#2"),
        ("part;duty|Pump 1;heavy, wet|Pump 2;light, dry", "Pump 1|Pump 2"),
        ('part,duty|"A, left",x|"6"" pipe",y|6" pipe,z', 'A, left|6" pipe|6" pipe'),
        ("Fleet,,|,,|part,duty,note|rib,light,|spar,heavy,", "rib|spar"),
        ("part|rib 1|spar, left", "rib 1|spar, left"),
    ],
)
def test_no_row_is_taken_for_a_title_a_header_units_or_a_comment(text, parts):
    assert table(text).text("part") == tuple(parts.split("|"))


@pytest.mark.parametrize("head", ["part;size [mm]", "part;size|;mm", "part;size|-;[mm]"])
def test_numbers_have_their_units_and_the_same_rows(head):
    found = table(head + "|A;1,5|007;2,25")
    assert (found.text("part"), len(found)) == (("A", "007"), 2)
    assert (list(found.column("size").values), found.column("size").unit) == ([1.5, 2.25], "mm")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("part,duty|1,light|#2,heavy", "line 3: it could be a comment"),
        ("part,duty|1,light|2,heavy|3,heavy,wet", "line 4: it has 3 cells"),
        ('part,duty|1,"light|2,heavy', "line 2: its quotes do not pair"),
        ("part,size|rib,1|spar,2|Total,3", "line 4: `Total` looks like a summary"),
        ("part|A|007", "could be a unit or data"),
        ("1,light|2,heavy", "needs a header"),
        ("", "needs a header"),
    ],
)
def test_a_doubtful_file_is_refused(text, said):
    with pytest.raises(fcgl.ModelError, match=said):
        table(text).text("part")


def test_a_table_that_was_read_for_its_numbers_gives_no_text():
    with pytest.raises(fcgl.ModelError, match="numbers alone"):
        fcgl.DataFile("t.csv", b"part,size\nrib,1").table().text("part")


CELL = st.from_regex(r"[A-Za-z0-9]([A-Za-z0-9,;\"#/ -]{0,6}[a-z0-9])?", fullmatch=True)


@given(st.lists(CELL, min_size=1), st.sampled_from(",;\t"))
def test_what_the_csv_module_writes_is_read_back(names, mark):
    rows = [("part", "duty"), *((name, "heavy") for name in names)]
    csv.writer(text := io.StringIO(), delimiter=mark).writerows(rows)
    assert table(text.getvalue()).text("part") == tuple(names)
