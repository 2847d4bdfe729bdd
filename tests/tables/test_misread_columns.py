"""A file that is read in another sense than it was written in, and the correct files near it."""

import openpyxl
import pytest
from tables.test_file_warnings import FIT, advice, codes, history, timed, write

from support import PLATE, life, paris_life, refusal, run

BLOCKS = "case,max [MPa],min [MPa],count|idle,30,0,400|{}|cruise,30,0,700"


def spectrum(tmp_path, content, fields=""):
    write(tmp_path, content)
    return life(folder=tmp_path, load=f'spectrum {{ file = "f.csv", {fields} }}')


def tabulated(tmp_path, content, fields=""):
    write(tmp_path, content)
    return life(folder=tmp_path, geometry=f'tabulated {{ file = "f.csv", {fields} }}')


@pytest.mark.parametrize("label", ["#3 fan", '"#3, fan"', "# of trips", "!trip", "% overspeed"])
def test_a_label_that_starts_like_a_comment(tmp_path, label):
    row = f"{label},90,0,50"
    skipped = spectrum(tmp_path, BLOCKS.format(row))
    assert skipped.cycles == pytest.approx(paris_life(stress=30), rel=1e-4)
    assert codes(skipped) == ["skipped-row"]
    assert "line 3" in skipped.warnings[0]
    assert spectrum(tmp_path, BLOCKS.format("//" + row)).warnings == []
    mended = spectrum(tmp_path, BLOCKS.format(row.translate(dict.fromkeys(b"#!%"))))
    mean = ((1100 * 30**3 + 50 * 90**3) / 1150) ** (1 / 3)
    assert (mended.cycles, mended.warnings) == (
        pytest.approx(paris_life(stress=mean), rel=1e-2),
        [],
    )


@pytest.mark.parametrize(
    "content",
    [
        *map(BLOCKS.format, ("#gust,90,0,50", "# 3 fan,90,0,50", "%idle,35,0,400", "#3 is gone")),
        "% from the log|" + BLOCKS.format("% gust,90,0,50"),
        "max [MPa],min [MPa],count|30,0,400|#90,0,50|%80,0,50|30,0,700",
        "case,max [MPa],min [MPa],count|1g,30,0,400|#3g,90,0,50|2g,60,0,700",
    ],
)
def test_a_row_that_is_commented_out_is_quiet(tmp_path, content):
    assert spectrum(tmp_path, content).warnings == []


def test_a_name_among_numbered_rows(tmp_path):
    content = "case,max [MPa],min [MPa],count|1,30,0,400|{},90,0,50|3,30,0,700"
    assert codes(spectrum(tmp_path, content.format("#2b"))) == ["skipped-row"]
    assert codes(spectrum(tmp_path, content.format("#2"))) == []


def test_a_skipped_row_of_a_workbook_or_far_down_a_file(tmp_path):
    book = openpyxl.Workbook()
    for row in (["case", "max [MPa]", "min", "count"], ["#1", 90, 0, 5], ["idle", 30, 0, 9]):
        book.active.append(row)
    book.save(tmp_path / "f.xlsx")
    assert codes(life(folder=tmp_path, load='spectrum { file = "f.xlsx" }')) == ["skipped-row"]
    (warning,) = spectrum(tmp_path, BLOCKS.format("a,30,0,1|" * 1500 + "#1,90,0,5")).warnings
    assert "line 1503" in warning


@pytest.mark.parametrize(
    ("content", "scale"),
    [
        ("strain [µm/m]|0|1000", "70 GPa * 1e-6"),
        ("gauge [mm/m]|0|1", "70 MPa"),
        ("strain [%]|0|0.1", "700 MPa"),
        ("load [%]|0|70", "1 MPa"),
        ("s [kPa]|0|70000", "0.001"),
        ("s [kPa]|0|70000", "0.001 kPa"),
        ("s [Pa]|0|70e6", "1e-6"),
        ("s [bar]|0|700", "0.1"),
        ("s [psi]|0|10152.64", "0.0069"),
        ("s [psig]|0|10152.64", "1 / 145"),
        ("s [ksi]|0|10.15264", "6.895"),
    ],
)
def test_a_unit_that_is_converted_twice(tmp_path, content, scale):
    found = history(tmp_path, content, f"scale = {scale}").warnings
    (warning,) = (each for each in found if each.code == "converted-twice")
    mended = history(tmp_path, content, advice(warning, "scale") if "`scale =" in warning else "")
    assert (mended.cycles, mended.warnings) == (pytest.approx(paris_life(stress=70), rel=1e-4), [])


def test_a_second_conversion_under_another_scale(tmp_path):
    write(tmp_path, "s [kPa]|0|70000")
    load = 'sequence {{ scale = {}, steps = [history {{ file = "f.csv", scale = {} }}] }}'
    for scales in ((1.3, 0.001), (0.001, 1)):
        assert "converted-twice" in codes(life(folder=tmp_path, load=load.format(*scales)))


@pytest.mark.parametrize(
    ("content", "scale"),
    [
        ("p [MPa]|0|7", "10"),
        ("p [bar]|0|7", "100"),
        ("s [MPa]|0|0.07", "1000"),
        ("load [%]|0|10", "700 MPa"),
        *((f"e [{u}]|0|1000", "70 GPa * 1e-6") for u in ("microstrain", "ue", "µε", "µstrain")),
        ("e_microstrain|0|1000", "0.07 MPa"),
        ("e [millistrain]|0|1", "70 MPa"),
        ("e [% strain]|0|0.1", "700 MPa"),
        *((f"load [{u}]|0|50", "140 MPa / 100") for u in ("%DLL", "% of limit")),
        ("# Units: kN|force|0|70", "1 kN / 1000 mm^2"),
        ("# Units: kN|force|0|35", "2 MPa"),
        ("# force in kN, strain in microstrain|stress|0|70", "1 MPa"),
        ("# load in kN, stroke in mm|stress|0|70", "1 MPa"),
    ],
)
def test_a_correct_scale_is_quiet(tmp_path, content, scale):
    result = history(tmp_path, content, f"scale = {scale}")
    assert (result.cycles, result.warnings) == (pytest.approx(paris_life(stress=70), rel=1e-4), [])


@pytest.mark.parametrize(
    ("head", "scale", "code"),
    [
        *(("e [ue]", scale, "unread-unit") for scale in ("1 MPa", "70 GPa", "70 MPa")),
        *(("load [%DLL]", scale, "unread-unit") for scale in ("1 MPa", "140 MPa")),
        ("# Units: kN|stress", "1 MPa", "unit-conflict"),
        ("# Units: N|stress", "1 N/mm^2", "unit-conflict"),
        ("# load in ksi|stress", "1 MPa", "unit-conflict"),
    ],
)
def test_a_scale_that_is_no_conversion_is_told(tmp_path, head, scale, code):
    assert code in codes(history(tmp_path, head + "|0|60", f"scale = {scale}"))


def test_a_conversion_by_hand_is_judged_in_each_scenario(tmp_path):
    write(tmp_path, "e [ue]|0|400")
    text = 'load record = history { file = "f.csv" }\n'
    for name, scale in (("a", "0.2 MPa"), ("b", "1 MPa"), ("c", "0.21 MPa")):
        text += (
            f"scenario {name} = s {{ load = sequence {{ steps = [record], scale = {scale} }} }}\n"
        )
    results = run(PLATE + text, folder=tmp_path)
    assert [codes(results[name]) for name in "abc"] == [[], ["unread-unit"], []]


NOT_RECORDS = "stress range;StressRange;Δσ;delta_S;amplitude;S_a;Smax;max stress;stress (min);s_rms"
RECORDS = (
    "stress;dP;delta T;max principal stress;S, Max. Principal;peak "
    "stress;peak/valley;max_min;variable amplitude;s (range 2);s (10 min avg);s_1min;max von "
    "Mises;Sample;clamp;orange;main;SG_A;stress_avg;mid-range gauge;share of max"
)


@pytest.mark.parametrize("name", f"{NOT_RECORDS};{RECORDS}".split(";"))
def test_the_header_of_a_history(tmp_path, name):
    result = history(tmp_path, f'"{name}"|20|90', "scale = 1 MPa")
    assert result.cycles == pytest.approx(paris_life(stress=70), rel=1e-4)
    assert codes(result) == ["other-quantity"] * (name in NOT_RECORDS.split(";"))


def test_the_rest_of_the_file_tells_a_record_from_cycles(tmp_path):
    assert history(tmp_path, "time,Amplitude [MPa]|0,20|1,90").warnings == []
    assert history(tmp_path, "amplitude [MPa]|-5|90").warnings == []
    peaks = history(tmp_path, "peak [MPa],valley [MPa]|90,0|20,0", "column = 1")
    assert codes(peaks) == ["other-quantity"]


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("range,mean,n|90,50,3|70,40,8", 2),
        ("S_mean,S_amp,n|90,50,3|70,40,8", 2),
        ("max,R,n|90,0.1,3|70,0.5,8", 1),
        ("amplitude,min,n|90,0,3|70,0,8", 1),
        ("half range,min,n|90,0,3|70,0,8", 1),
        *((f"max,min,{h}|90,0,3|70,0,8", 1) for h in ("Exceedances", "cum_N", "N (running total)")),
        ("range,min,n|90,0,3|70,0,8", 0),
        ("mean+amp,mean-amp,n|90,10,3|70,20,8", 0),
        ("range max,range min,non-cumulative count|90,10,3|70,20,8", 0),
    ],
)
def test_the_headers_of_a_spectrum(tmp_path, content, told):
    result = spectrum(tmp_path, content, "max = 1, min = 2, count = 3, scale = 1 MPa")
    assert codes(result).count("other-quantity") == told


NOT_FACTORS = (
    "K;Keq;K1_avg;ΔK;K_I;K_FE;Kmax;SIF;K/S;K per MPa;stress intensity;Y*sqrt(pi*a);K/(S*sqrt(a))"
)
FACTORS = (
    "Y;beta;F;K/K0;Mk;K_t;K/σ√(πa);normalised SIF;K_norm;SIF correction;K/(S*sqrt(pi*a));f(a/W)"
)


@pytest.mark.parametrize("name", f"{NOT_FACTORS};{FACTORS}".split(";"))
def test_the_header_of_a_geometry_factor(tmp_path, name):
    result = tabulated(tmp_path, f"a [mm],{name}|0.5,1|20,1")
    assert result.cycles == pytest.approx(paris_life(), rel=1e-4)
    assert ("other-quantity" in codes(result)) == (name in NOT_FACTORS.split(";"))


@pytest.mark.parametrize("name", ["a/t", "a/W", "a / B", "a_over_t", "relative depth"])
def test_a_ratio_is_no_size(tmp_path, name):
    content = f"{name},Y|0,1|0.5,1"
    (warning,) = tabulated(tmp_path, content, "size_unit = 1 m").warnings
    assert (warning.code, "`size_unit`" in warning) == ("other-quantity", True)
    assert tabulated(tmp_path, content, "size_unit = 30 mm").warnings == []


@pytest.mark.parametrize(("R", "told"), [(0, False), (0.5, True)])
def test_rates_against_kmax(tmp_path, R, told):
    write(tmp_path, "Kmax [MPa*m^0.5],rate [m/cycle]|2,8e-11|10,1e-8|40,6.4e-7")
    fitted = run(FIT.format(f'rates {{ file = "f.csv", dK = 1, R = {R} }}'), folder=tmp_path)
    assert ("other-quantity" in codes(fitted["a"])) == told


@pytest.mark.parametrize(
    ("name", "cells", "told"),
    [
        *(
            (name, ("ksi", "ksi"), True)
            for name in ("unit", "Units", "stress_unit", "UOM", "EngUnits")
        ),
        ("unit", ("MPa", "ksi"), True),
        ("unit", ("[psi]", "[psi]"), True),
        ("unit", ("MPa", "N/mm2"), False),
        ("unit", ("A", "B"), False),
        ("unit", ("pump", "fan"), False),
        ("original unit", ("ksi", "ksi"), False),
    ],
)
def test_a_column_of_units(tmp_path, name, cells, told):
    content = "max,min,count,{}|12,0,5,{}|12,0,9,{}".format(name, *cells)
    assert codes(spectrum(tmp_path, content, "scale = 1 MPa")) == ["unit-conflict"] * told


def test_a_column_of_units_for_the_times_or_against_a_header(tmp_path):
    timed_in_hours = history(tmp_path, "t,t_unit,s [MPa]|0,h,0|1,h,90", "time = 1, column = 3")
    assert advice(timed_in_hours.warnings[0], "time_scale") == "time_scale = 1 h"
    assert set(codes(spectrum(tmp_path, "max [MPa],min [MPa],n,unit|90,0,5,ksi"))) == {
        "unit-conflict"
    }


def test_the_advice_for_a_column_of_units(tmp_path):
    content = "max,min,count,unit|12,0,5,ksi|12,0,9,ksi"
    mended = spectrum(tmp_path, content, advice(refusal(spectrum, tmp_path, content), "scale"))
    assert mended.cycles == pytest.approx(paris_life(stress=12 * 6.894757), rel=1e-4)
    assert mended.warnings == []


@pytest.mark.parametrize(
    ("name", "value", "told"),
    [
        *(
            (name, 30, True)
            for name in ("dwell [s]", "hold_time [min]", "Dwell at max", "period [s]")
        ),
        ("dwell [s]", 0, False),
        ("period [ms]", 500, False),
        ("T [degC]", 30, False),
    ],
)
def test_a_column_of_dwells_or_periods(tmp_path, name, value, told):
    result = spectrum(tmp_path, f"max [MPa],min,count,{name}|90,0,5,{value}", "frequency = 2 Hz")
    assert codes(result) == ["unread-input"] * told


@pytest.mark.parametrize(
    "name",
    [
        "time_of_day",
        "TimeOfDay",
        "time since start of day",
        "seconds_of_day",
        "time of week",
        "DayTime",
        "day_time",
        "time day 2",
        "time within the hour",
        "week_seconds",
    ],
)
def test_a_day_that_is_no_unit(tmp_path, name):
    result = history(tmp_path, timed(range(40), name), "time = 1")
    assert (result.time, result.warnings) == (pytest.approx(2 * paris_life(), rel=1e-3), [])


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("hour_of_day", "hour"),
        ("day_of_year", "day"),
        ("time_of_day_min", "min"),
        ("no of days", "days"),
    ],
)
def test_a_unit_beside_such_a_day(tmp_path, name, unit):
    (warning,) = history(tmp_path, timed(range(40), name), "time = 1").warnings
    assert advice(warning, "time_scale") == f"time_scale = 1 {unit}"


@pytest.mark.parametrize(
    ("row", "told"), [("GAG,110,0,30", False), ("Total,110,0,30", True), (",110,0,30", True)]
)
def test_a_named_row_needs_more_than_a_round_sum(tmp_path, row, told):
    rows = "case,max [MPa],min [MPa],count|taxi,20,0,8|gust,90,50,12|turn,110,50,10|"
    found = [each for each in spectrum(tmp_path, rows + row).warnings if each.code == "summary-row"]
    assert ["if it is one" in each for each in found] == [True] * told


@pytest.mark.parametrize(
    ("comment", "name", "told"),
    [
        ("From Fig. 2a", "size", False),
        ("Table 2c, case 2a", "size", False),
        ("through crack of total length 2a", "a", False),
        ("through crack of length 2a", "size", True),
        ("the values are 2a", "a", True),
        ("Figure 2a, tip to tip", "size", True),
        ("Figure 2a, tip to tip", "a", True),
    ],
)
def test_a_comment_that_mentions_2a(tmp_path, comment, name, told):
    result = tabulated(tmp_path, f"# {comment}|{name} [mm],Y|0.5,1|20,1")
    assert codes(result) == ["whole-length"] * told


@pytest.mark.parametrize("head", ["time,stress|s,MPa", "s,MPa", "index,MPa", "t, MPa", "x,MPa"])
@pytest.mark.parametrize("low", [0, -0.5])
def test_two_columns_of_whole_numbers_under_a_unit_are_no_decimals(tmp_path, head, low):
    rows = "|".join(f"{at},{90 if at % 2 else low}" for at in range(12))
    result = history(tmp_path, f"{head}|{rows}", "column = 2")
    assert result.cycles == pytest.approx(paris_life(stress=90), rel=1e-4)


def test_a_row_of_like_units_over_a_spectrum(tmp_path):
    result = spectrum(tmp_path, "max,min|MPa,MPa|90,0|100,10")
    assert result.cycles == pytest.approx(paris_life(stress=90), rel=1e-4)


def test_a_name_and_its_unit_head_one_column_of_decimals(tmp_path):
    result = history(tmp_path, "stress,MPa|10,5|100,5|10,5|100,5")
    assert result.cycles == pytest.approx(paris_life(stress=90), rel=1e-4)


@pytest.mark.parametrize(
    ("header", "found"),
    [
        ("dK_MPa_sqrt_m,dadN_m_per_cycle", []),
        ("dK_ksi_sqrt_in,dadN_m_per_cycle", ["unit-conflict"]),
        ("dK MPa root m,growth in per cycle", ["unit-conflict"]),
        ("dK,da/dt", ["other-quantity"]),
        ("Kpeak,rate", ["other-quantity"]),
        ("MaxK,rate", ["other-quantity"]),
    ],
)
def test_the_headers_of_rates(tmp_path, header, found):
    write(tmp_path, f"{header}|2,8e-11|10,1e-8|40,6.4e-7")
    fields = "dK = 1, rate = 2, R = 0.5, K_ref = 1 MPa*m^0.5, rate_ref = 1 m/cycle"
    fitted = run(FIT.format(f'rates {{ file = "f.csv", {fields} }}'), folder=tmp_path)
    assert codes(fitted["a"]) == found


def test_reversals_are_half_cycles(tmp_path):
    rows = (f"{2 * paris_life(last=a / 1e3):.1f},{a}" for a in (1, 1.01, 1.02, 1.03))
    write(tmp_path, "|".join(["reversals,a [mm]", *rows]))

    def fitted(more):
        test = "geometry = infinite_plate, load = constant { max = 100 MPa, R = 0 }"
        data = f'records {{ file = "f.csv", cycles = 1, method = "secant", {test}, {more} }}'
        return run(FIT.format(data), folder=tmp_path)["a"]

    mended = fitted(advice(fitted("").warnings[0], "cycles_ref"))
    assert (mended.parameters.C, mended.warnings) == (pytest.approx(1e-11, rel=1e-3), [])


@pytest.mark.parametrize(("name", "count"), [("rate [Hz]", 1), ("soak (h)", 1), ("rate", 0)])
def test_other_headers_of_a_frequency_or_a_dwell(tmp_path, name, count):
    content = f"max [MPa],min [MPa],count,{name}|90,0,3,0.01|70,0,8,0.01"
    assert codes(spectrum(tmp_path, content, "frequency = 1 Hz")) == ["unread-input"] * count


def test_the_length_of_the_part_is_not_that_of_the_crack(tmp_path):
    assert tabulated(tmp_path, "# total length of plate 300 mm|a [mm],Y|0.5,1|20,1").warnings == []


@pytest.mark.parametrize("decimals", [7, 10])
@pytest.mark.parametrize("step", [1, 2, 10])
def test_a_spreadsheets_dates_that_are_rounded(tmp_path, step, decimals):
    rows = (f"{45_000 + at * step / 86_400:.{decimals}f},{90 * (at % 2)}" for at in range(50))
    result = history(tmp_path, "|".join(["time,stress [MPa]", *rows]), "column = 2, time = 1")
    assert codes(result) == ["time-unit"]


@pytest.mark.parametrize("row", [1, 2, 3])
@pytest.mark.parametrize(("note", "count"), [("Units: ksi", 1), ("in ksi", 1), ("rig 2", 0)])
def test_a_note_beside_the_table_of_a_workbook(tmp_path, row, note, count):
    book = openpyxl.Workbook()
    for cells in (["t", "stress"], [0, 0], [1, 90], [2, 0]):
        book.active.append(cells)
    book.active.cell(row, 4, note)
    book.save(tmp_path / "f.xlsx")
    result = life(folder=tmp_path, load='history { file = "f.xlsx", column = 2, scale = 1 MPa }')
    assert codes(result) == ["unit-conflict"] * count
