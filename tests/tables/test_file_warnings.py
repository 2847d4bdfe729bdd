"""What a file says about its numbers reaches the user from every model that reads it."""

import json
import re
import zipfile

import numpy as np
import openpyxl
import pytest

import fcgl
from support import PLATE, command, life, paris_life, refusal, run

PSI = 4.4482216152605 / 0.0254**2 / 1e6
WALKER = "walker { C = 1e-11 m/cycle, m = 3, gamma = 0.5, K_ref = K }"
FIT = """
analysis a = fit {{
  law = paris {{ C = 1e-11 m/cycle, m = 3, K_ref = 1 MPa*m^0.5 }}, data = {}, free = ["C"]
}}"""


def write(tmp_path, content):
    (tmp_path / "f.csv").write_text(content.replace("|", "\n"), encoding="utf-8")


def history(tmp_path, content, fields="", **changes):
    write(tmp_path, content)
    return life(folder=tmp_path, load=f'history {{ file = "f.csv", {fields} }}', **changes)


def codes(result):
    return [warning.code for warning in result.warnings]


def advice(text, field):
    """The setting that a message gives for this field."""
    return re.search(f"`({field} = [^`]+)`", text)[1]


def test_a_gauge_pressure_is_read(tmp_path):
    for fields in ("scale = 20", "scale = 20 psi"):
        result = history(tmp_path, "p [psig]|50|750", fields)
        assert result.cycles == pytest.approx(paris_life(stress=20 * 700 * PSI), rel=1e-4)
        assert result.warnings == []


@pytest.mark.parametrize("head", ["p [psig]", "# units: psi|p", "Pressure record in psi|pressure"])
def test_a_scale_in_another_unit_is_kept_with_a_warning_whose_advice_works(tmp_path, head):
    result = history(tmp_path, head + "|0|15000", "scale = 0.01 MPa")
    assert result.cycles == pytest.approx(paris_life(stress=150), rel=1e-4)
    assert codes(result) == ["unit-conflict"]
    mended = history(tmp_path, head + "|0|15000", advice(result.warnings[0], "scale"))
    assert mended.cycles == pytest.approx(paris_life(stress=15000 * PSI), rel=1e-4)
    assert mended.warnings == []


def test_a_conversion_may_use_the_unit_in_a_comment(tmp_path):
    content = "# force in kN|force|0|40"
    assert "in MPa/kN" in history(tmp_path, content, "scale = 1 MPa").warnings[0]
    result = history(tmp_path, content, "scale = 2 MPa/kN")
    assert (result.cycles, result.warnings) == (pytest.approx(paris_life(stress=80), rel=1e-4), [])


def test_the_refusal_of_a_bare_load_names_what_the_file_says(tmp_path):
    assert "`scale = 1 ksi`" in refusal(history, tmp_path, "# units: ksi|s|0|15")
    said = refusal(history, tmp_path, "s [LSB]|0|15")
    assert "`LSB`" in said
    assert "scale = 1 MPa" not in said


def test_a_sampling_rate_in_a_comment_is_not_the_unit(tmp_path):
    result = history(tmp_path, "# stress [ksi], sampled at 10 Hz|0|15", "scale = 1 MPa")
    assert "`scale = 1 ksi`" in result.warnings[0]


def test_a_scale_from_a_sequence_is_checked_in_each_scenario(tmp_path):
    write(tmp_path, "p [psig]|0|15000")
    text = PLATE + 'load record = history { file = "f.csv" }\n'
    for name, scale in (("bad", "10 kPa"), ("good", "1 psi")):
        text += (
            f"scenario {name} = s {{ load = sequence {{ steps = [record], scale = {scale} }} }}\n"
        )
    results = run(text, folder=tmp_path)
    assert (codes(results["bad"]), codes(results["good"])) == (["unit-conflict"], [])


def test_a_warning_goes_only_to_the_model_that_used_the_column(tmp_path):
    write(tmp_path, "a [MPa],b [MPa]|80,80|-9999,100|99,82|81,99")
    text = PLATE + 'scenario a = s { load = history { file = "f.csv", column = "a" } }\n'
    text = text.replace("K_ref = K", 'K_ref = K, compression = "ignore"')
    results = run(text + 'scenario b = a { load.column = "b" }', folder=tmp_path)
    assert (codes(results["a"]), codes(results["b"])) == (["gap-marker"], [])
    assert results["a"].warnings[0].line == len(PLATE.splitlines()) + 1


def test_a_plugin_gets_the_warnings_with_no_code_of_its_own(tmp_path):
    @fcgl.model(source="a test")
    class Logged(fcgl.Load):
        log: fcgl.DataFile = fcgl.parameter(doc="")

        def pattern(self):
            column = self.log.table().column()
            return fcgl.Signal(column.values, unit=column.unit)

    @fcgl.model(source="a test")
    class Mean(fcgl.Analysis):
        log: fcgl.DataFile = fcgl.parameter(doc="")

        def run(self, progress):
            return fcgl.Findings({"mean": float(self.log.table().column().values.mean())})

    write(tmp_path, "p [barg]|800|1000|-9999|990")
    text = PLATE + 'scenario t = s { load = logged { log = "f.csv", scale = 1 kPa } }\n'
    text += 'analysis a = mean { log = "f.csv" }'
    results = run(text, folder=tmp_path, models={"logged": Logged, "mean": Mean})
    assert codes(results["t"])[:2] == ["unit-conflict", "gap-marker"]
    assert "gap-marker" in codes(results["a"])


def test_a_study_passes_the_warning_on(tmp_path):
    write(tmp_path, "# units: ksi|s|0|100")
    text = PLATE + 'scenario t = s { load = history { file = "f.csv", scale = 1 MPa } }\n'
    text += "analysis a = monte_carlo { scenario = t, samples = 200, "
    text += "vary = { load.scale = uniform(0.9 MPa, 1.1 MPa) } }"
    assert "unit-conflict" in codes(run(text, folder=tmp_path)["a"])


def timed(times, header="time"):
    return f"{header},s [MPa]|" + "|".join(f"{t},{100 * (i % 2)}" for i, t in enumerate(times))


@pytest.mark.parametrize("per_second", [10**3, 10**6, 10**9])
def test_unix_time_in_a_finer_unit(tmp_path, per_second):
    content = timed([(1_750_000_000 + 5 * i) * per_second for i in range(40)])
    result = history(tmp_path, content, "time = 1")
    assert result.time == pytest.approx(10 * paris_life(), rel=1e-3)
    assert codes(result) == ["time-unit"]
    mended = history(tmp_path, content, "time = 1, " + advice(result.warnings[0], "time_scale"))
    assert (mended.time, mended.warnings) == (pytest.approx(result.time), [])
    assert codes(history(tmp_path, content, "time = 1, time_scale = 1 s")) == ["time-unit"]


def test_other_times(tmp_path):
    assert history(tmp_path, timed(range(1_750_000_000, 1_750_000_040)), "time = 1").warnings == []
    days = history(tmp_path, timed(range(40), "day"), "time = 1")
    assert (days.time, days.warnings) == (pytest.approx(172_800 * paris_life(), rel=1e-3), [])
    dates = timed(46_000 + np.arange(40) / 24)
    assert codes(history(tmp_path, dates, "time = 1")) == ["time-unit"]
    hours = "# time in hours|" + timed(range(40))
    (warning,) = history(tmp_path, hours, "time = 1").warnings
    mended = history(tmp_path, hours, "time = 1, " + advice(warning, "time_scale"))
    assert (mended.time, mended.warnings) == (pytest.approx(7200 * paris_life(), rel=1e-3), [])


def test_a_time_column_that_disagrees_with_the_frequency(tmp_path):
    content = timed(range(0, 200, 5))
    assert history(tmp_path, content, "frequency = 0.11 Hz").warnings == []
    (warning,) = history(tmp_path, content, "frequency = 2 Hz").warnings
    assert (warning.code, "20 times too short" in warning) == ("unread-input", True)
    inherited = 'sequence {{ frequency = 2 Hz, steps = [history {{ file = "f.csv", {} }}] }}'
    assert codes(life(folder=tmp_path, load=inherited.format(""))) == ["unread-input"]
    followed = inherited.format(advice(warning, "time")).replace("frequency = 2 Hz,", "")
    assert life(folder=tmp_path, load=followed).warnings == []


def test_a_record_of_temperatures(tmp_path):
    # 60 K at 2 MPa/K above a load of 20 MPa.
    expected = paris_life(stress=120 * (120 / 140) ** -0.5)
    for content in ("T [degC]|30|90", "T [degF]|86|194", "T [K]|303.15|363.15"):
        (warning,) = history(tmp_path, content, "scale = 2 MPa/K", law=WALKER).warnings
        assert warning.code == "temperature-zero"
        fields = "scale = 2 MPa/K, " + advice(warning, "reference_temperature")
        result = history(tmp_path, content, fields, law=WALKER)
        assert (result.cycles, result.warnings) == (pytest.approx(expected, rel=1e-4), [])
        assert "scale in MPa/K" in refusal(history, tmp_path, content, "scale = 2 MPa")
    typed = "history {{ values = {}, scale = 2 MPa/K }}"
    assert codes(life(load=typed.format("[30, 90] degC"))) == ["temperature-zero"]
    for values in ("[30, 90] degC - 20 degC", "[10, 70] K"):
        result = life(load=typed.format(values), law=WALKER)
        assert (result.cycles, result.warnings) == (pytest.approx(expected, rel=1e-4), [])
    assert "headed degC" in refusal(history, tmp_path, "s [MPa]|0|9", "reference_temperature = 9 K")


def test_the_advice_for_a_compound_unit_runs(tmp_path):
    said = refusal(history, tmp_path, "M [kN*m]|0|10", "scale = 9 MPa")
    result = history(tmp_path, "M [kN*m]|0|10", "scale = 9 " + said.split()[-1])
    assert result.cycles == pytest.approx(paris_life(stress=90), rel=1e-4)


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("max [MPa],min [psig]|100,0|80,1", "unit-conflict"),
        ("max [MPa],min,count [%]|100,0,5|80,1,95", "unit-conflict"),
        ("max [MPa],min,count (x1000)|100,0,5|80,1,3", "unread-unit"),
        ("max [MPa],min,count,freq [Hz]|100,0,5,1|80,1,3,0.01", "unread-input"),
        ("max [MPa],min,count,freq [Hz],strain [ue]|100,0,9999,1,-9999|80,1,1,1,5", None),
    ],
)
def test_the_columns_of_a_spectrum(tmp_path, content, code):
    write(tmp_path, content)
    result = life(folder=tmp_path, load='spectrum { file = "f.csv", frequency = 1 Hz }')
    assert codes(result) == [code] * bool(code)


def workbook(tmp_path, rows, formats=(), saved=None, flag=True):
    """`saved` gives the values of formulas, which openpyxl does not write."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, number_format in dict(formats).items():
        book.active[cell].number_format = number_format
    book.save(tmp_path / "draft.xlsx")
    values = iter(saved or ())
    with (
        zipfile.ZipFile(tmp_path / "draft.xlsx") as old,
        zipfile.ZipFile(tmp_path / "f.xlsx", "w") as new,
    ):
        for name in old.namelist():
            text = old.read(name).decode()
            if saved:
                text = re.sub(r"</f><v ?(/>|></v>)", lambda _: f"</f><v>{next(values)}</v>", text)
            new.writestr(name, text if flag else text.replace('fullCalcOnLoad="1"', ""))


def sheet_life(tmp_path, fields=""):
    return life(folder=tmp_path, load=f'spectrum {{ file = "f.xlsx", {fields} }}')


def test_the_saved_zero_of_a_formula(tmp_path):
    rows = [["max [MPa]", "min [MPa]"], [90, "=A2*0"], ["=A2*1", 0]]
    workbook(tmp_path, rows, saved=[0, 0])
    assert "the formula `=A2*1` has no saved value" in refusal(sheet_life, tmp_path)
    workbook(tmp_path, rows, saved=[0, 90])
    assert codes(sheet_life(tmp_path)) == ["stale-formula"]
    workbook(tmp_path, rows, saved=[0, 90], flag=False)
    result = sheet_life(tmp_path)
    assert (result.cycles, result.warnings) == (pytest.approx(paris_life(stress=90), rel=1e-4), [])


@pytest.mark.parametrize(
    ("unit", "value", "number_format"),
    [
        (" [%]", 0.75, "0.0%"),
        (" [%]", 75, '0"%"'),
        (" [%]", 75, "General"),
        ("", 0.75, "0%"),
        (" (% of limit)", 0.75, "0%"),
    ],
)
def test_a_percentage_is_divided_once(tmp_path, unit, value, number_format):
    formats = dict.fromkeys(["A2", "B2"], number_format)
    workbook(tmp_path, [[f"max{unit}", f"min{unit}"], [value, 0]], formats)
    result = sheet_life(tmp_path, "scale = 160 MPa")
    assert (result.cycles, result.warnings) == (pytest.approx(paris_life(stress=120), rel=1e-4), [])


@pytest.mark.parametrize(
    ("rows", "formats"),
    [
        ([["max", "min"], [15, 0]], {"A2": '0.0 "ksi"'}),
        ([["Stresses in ksi"], [], ["max", "min"], [15, 0]], {}),
        ([["# in ksi"], ["max", "min"], [15, 0]], {}),
        ([["max [MPa]", "min"], [15, 0]], {"A2": "0.000,"}),
    ],
)
def test_a_unit_elsewhere_on_a_sheet(tmp_path, rows, formats):
    workbook(tmp_path, rows, formats)
    assert codes(sheet_life(tmp_path, "scale = 1 MPa")) == ["unit-conflict"]


def test_a_total_on_a_sheet(tmp_path):
    rows = [["case", "max [MPa]", "min", "n"], ["a", 50, 0, 700], ["b", 90, 5, 20]]
    workbook(tmp_path, [*rows, [None, "=MAX(B2:B3)", 0, "=SUM(D2:D3)"]], saved=[90, 720])
    assert codes(sheet_life(tmp_path)) == ["summary-row"]


@pytest.mark.parametrize(
    ("head", "told"),
    [
        *(
            (f"N,{h} [mm]", True)
            for h in ("L_2a", "crack2c", "size (2a)", "Tip-to-tip", "FullLength")
        ),
        ("# lengths are tip to tip|N,a [mm]", True),
        ("# notch 2a = 10 mm|N,a [mm]", False),
        *((f"N,{h} [mm]", False) for h in ("a2", "plate_12a", "half of 2a", "2a/2", "gauge2")),
    ],
)
def test_a_column_of_whole_lengths(tmp_path, head, told):
    write(tmp_path, head + "".join(f"|{1000 * i},{5 + i / 10}" for i in range(9)))
    data = 'records { file = "f.csv", crack = 2, geometry = infinite_plate, '
    data += "load = constant { max = 80 MPa, R = 0 } }"
    assert ("whole-length" in codes(run(FIT.format(data), folder=tmp_path)["a"])) == told


@pytest.mark.parametrize(
    ("content", "fields", "code"),
    [
        ("2a [mm],Y|0.5,1|20,1", "", "whole-length"),
        ("2a,Y|1,1|40,1", "size_unit = 0.5 mm", None),
        ("# a in inches|a,Y|0.5,1|20,1", "size_unit = 1 mm", "unit-conflict"),
        ("a [mm],Y|0.5,1|20,1|30,9999", "", "gap-marker"),
        ("# a in mm|a,Y (FEA)|0.5,1|20,1", "size_unit = 1 mm", None),
    ],
)
def test_a_tabulated_geometry(tmp_path, content, fields, code):
    write(tmp_path, content)
    result = life(folder=tmp_path, geometry=f'tabulated {{ file = "f.csv", {fields} }}')
    assert codes(result) == [code] * bool(code)


@pytest.mark.parametrize(
    ("head", "code"),
    [
        ("# dK in ksi*in^0.5, rate in m/cycle|dK,rate", "unit-conflict"),
        ("# Units: da/dN (mm), delta_K (MPa m^0.5)|dK,rate", "unit-conflict"),
        ("dK [N/mm3/2],rate", "unread-unit"),
        ("# a in mm; dadn (m), delta_K (MPa m^0.5)|dK,rate", None),
    ],
)
def test_rates_in_a_table_law_and_in_a_fit(tmp_path, head, code):
    write(tmp_path, head + "|2,8e-11|10,1e-8|40,6.4e-7")
    fields = 'file = "f.csv", K_ref = 1 MPa*m^0.5, rate_ref = 1 m/cycle'
    assert codes(life(folder=tmp_path, law=f"table {{ {fields} }}")) == [code] * bool(code)
    fitted = run(FIT.format(f"rates {{ {fields}, R = 0 }}"), folder=tmp_path)["a"]
    assert [each for each in codes(fitted) if "unit" in each] == [code] * bool(code)


@pytest.mark.parametrize("head", ["kcycles,a [mm]", "# cycles in thousands|N,a [mm]"])
def test_cycles_that_are_counted_in_thousands(tmp_path, head):
    write(tmp_path, head + "".join(f"|{i},{5 + i / 10}" for i in range(9)))
    data = 'records { file = "f.csv", cycles = 1, geometry = infinite_plate, '
    data += "load = constant { max = 80 MPa, R = 0 }"
    for ending, told in ((" }", True), (", cycles_ref = 1000 }", False)):
        assert (
            "unread-unit" in codes(run(FIT.format(data + ending), folder=tmp_path)["a"])
        ) == told


def test_a_column_of_rates_that_is_passed_over(tmp_path):
    write(tmp_path, "dK [MPa*m^0.5],rate [m/cycle],R|2,8e-11,0.1|10,1e-8,0.7|40,6.4e-7,0.1")
    fitted = run(FIT.format('rates { file = "f.csv", R = 0.1 }'), folder=tmp_path)["a"]
    (warning,) = (each for each in fitted.warnings if each.code == "unread-input")
    mended = FIT.format(f'rates {{ file = "f.csv", {advice(warning, "R")} }}')
    assert "unread-input" not in codes(run(mended, folder=tmp_path)["a"])


def test_a_table_against_kmax(tmp_path):
    write(tmp_path, "Kmax [MPa*m^0.5],rate [m/cycle]|2,8e-11|40,6.4e-7")
    assert codes(life(folder=tmp_path, law='table { file = "f.csv" }')) == ["other-quantity"]


def test_count_warns_and_hands_the_unit_on(tmp_path):
    write(tmp_path, "p [psig]|100|900|-9999|850|120")
    done = command("count", tmp_path / "f.csv")
    assert "[gap-marker]" in done.stderr
    assert "max[psig]" in done.stdout
    loads = json.loads(command("count", tmp_path / "f.csv", "--json").stdout)["loads"]
    assert max(loads["f.csv"]["max"]) == pytest.approx(900e6 * PSI)
