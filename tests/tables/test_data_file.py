"""A model's field that names a data file."""

import pickle

import fcgl
from support import refusal

TEXT = """
scenario s {
  geometry = infinite_plate
  law      = paris { C = 1e-11 m/cycle, m = 3, K_ref = 1 MPa*m^0.5 }
  load     = history { file = "loads.csv", scale = 1 MPa }
  crack    = 1 mm
  until    = { crack = 10 mm }
}
"""


def test_a_data_file_pickles_after_it_is_read():
    file = fcgl.DataFile("loads.csv", b"1\n2\n")
    assert file.table() is file.table()
    assert pickle.loads(pickle.dumps(file)).table().column().values.tolist() == [1, 2]


def test_a_file_is_parsed_once_for_all_runs(tmp_path, monkeypatch):
    from fcgl._tables import reader

    calls, read = [], reader.read_table
    monkeypatch.setattr(reader, "read_table", lambda *given: calls.append(1) or read(*given))
    (tmp_path / "loads.csv").write_text("0\n100\n")
    program = fcgl.loads(TEXT, folder=tmp_path)
    program.run()
    program.run(set={"s.load.file": '"./loads.csv"', "s.crack": "2 mm"})
    assert len(calls) == 1


def test_a_file_outside_the_granted_folder_is_refused(tmp_path):
    text = TEXT.replace("loads.csv", "../loads.csv")
    assert "outside the folder" in refusal(fcgl.loads, text, folder=tmp_path)
