"""A host rewrites a data file between the runs of one program."""

import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from hashlib import sha256

import pytest

import fcgl
from fcgl._base import limits
from support import PLATE, paris_life

DAILY = 'spectrum { file = "day.csv" }'
NAMED = PLATE.replace("constant { max = 100 MPa, R = 0 }", "spectrum { file = path }")
NAMED += 'let path = "day.csv"\n'


def write(folder, peak, name="day.csv"):
    content = f"max [MPa],min [MPa],count\n{peak},0,10\n".encode()
    (folder / name).write_bytes(content)
    return sha256(content).hexdigest()


def life_at(peak):
    return pytest.approx(paris_life(stress=peak), rel=1e-4)


@pytest.mark.parametrize(
    ("text", "change"),
    [
        (PLATE, {"s.load": DAILY}),
        (NAMED, {"s.load": DAILY}),
        (NAMED, {"s.load.file": '"./day.csv"'}),
        (NAMED, {"path": '"day.csv"'}),
    ],
    ids=["new", "also in the text", "spelt otherwise", "through a let"],
)
def test_a_file_named_in_set_is_read_for_each_run(tmp_path, text, change):
    write(tmp_path, 110)
    program = fcgl.loads(text, folder=tmp_path)
    for peak in (110, 130, 170):
        digest = write(tmp_path, peak)
        results = program.run(change)
        assert (results["s"].cycles, results["s"].warnings) == (life_at(peak), [])
    assert digest in results.to_html()


def test_such_files_neither_pile_up_nor_reach_a_later_report(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "ALL_FILES_BYTES", 100)
    program = fcgl.loads(PLATE, folder=tmp_path)
    for day in range(6):
        write(tmp_path, 100 + day, f"day{day}.csv")
        results = program.run({"s.load": f'spectrum {{ file = "day{day}.csv" }}'})
    assert [file.real.name for file in results._origin.files] == ["day5.csv"]
    assert not program.run()._origin.files


def test_workers_get_the_contents_of_each_run(tmp_path):
    write(tmp_path, 110)
    study = "analysis a = sweep { scenario = s, vary = { crack = [1, 2] mm } }"
    program = fcgl.loads(NAMED + study, folder=tmp_path)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for peak in (130, 170):
            write(tmp_path, peak)
            assert program.run({"s.load": DAILY}, executor=pool)["a"].rows[0].cycles == life_at(
                peak
            )
        assert program.run(executor=pool)["a"].rows[0].cycles == life_at(110)


def test_a_file_of_the_programs_own_text_is_kept_and_a_change_is_told(tmp_path):
    write(tmp_path, 110)
    os.utime(tmp_path / "day.csv", (1e9, 1e9))
    text = f"""{NAMED}
    scenario other = s {{ load = constant {{ max = 90 MPa, R = 0 }} }}
    scenario later = other {{ crack = s.result.crack / 2 }}
    analysis a = sweep {{ scenario = other, vary = {{ load = [s.load, other.load] }} }}
    """
    program = fcgl.loads(text, folder=tmp_path)
    assert program.run().unaccepted == []
    write(tmp_path, 170)
    results = program.run()
    assert results["s"].cycles == life_at(110)
    told = {
        name for name, result in results.items() if "day.csv` has changed" in str(result.warnings)
    }
    assert (told, results["s"].warnings[0].line) == ({"s", "later", "a"}, 6)
    assert fcgl.loads(text, folder=tmp_path).run()["s"].cycles == life_at(170)
    write(tmp_path, 110)
    assert program.run().unaccepted == []
    (tmp_path / "day.csv").unlink()
    assert program.run().unaccepted == []


def test_a_link_that_is_pointed_at_another_file_is_told(tmp_path):
    write(tmp_path, 110, "monday.csv")
    write(tmp_path, 170, "tuesday.csv")
    (tmp_path / "day.csv").symlink_to("monday.csv")
    program = fcgl.loads(NAMED, folder=tmp_path)
    assert program.run().unaccepted == []
    (tmp_path / "day.csv").unlink()
    (tmp_path / "day.csv").symlink_to("tuesday.csv")
    assert ["`day.csv` has changed" in each for each in program.run()["s"].warnings] == [True]
    again = program.run({"path": '"day.csv"'})["s"]
    assert (again.cycles, again.warnings) == (life_at(170), [])


def test_an_empty_folder_name_grants_the_working_folder_with_a_warning(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, 110)
    program = fcgl.loads(NAMED, folder="")
    assert [warning.code for warning in program.warnings] == ["empty-folder"]
    assert program.run()["s"].cycles == life_at(110)
    assert fcgl.loads(NAMED, folder=".").warnings == ()
