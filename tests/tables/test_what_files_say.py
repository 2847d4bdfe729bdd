"""What the reader notices in a column: units in other places, gap markers and totals."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fcgl

LEVELS = "\n0\n100\n10\n90\n"


def column(content, key=None, field="column"):
    table = fcgl.DataFile("f.csv", content.replace("|", "\n").encode()).table()
    return table.column(key, field=field)


def codes(found):
    return [remark.code for remark in found._notes.all_remarks()]


def told_of_stress(content, key=None):
    """By a model that takes the numbers to be in MPa."""
    found = column(content, key)
    found.in_si("MPa", 1e6, field="ref")
    return codes(found)


@pytest.mark.parametrize(
    ("header", "size"),
    [
        *((h, 6894.757) for h in ("p [psig]", "P (PSIA)", "p_psig", "p|psig", "p [psi g]")),
        *((h, 1e5) for h in ("p (barg)", "p bar(a)", "p [bar (gauge)]")),
        *((h, 1e3) for h in ("p [kPa(g)]", "p kPa(g)", '"p, kPag"')),
        *((h, 6894757) for h in ("s [ksi] raw", "s (ksi, raw)", '"s, ksi (gauge 2)"')),
    ],
)
def test_a_unit_in_another_form_is_used_and_checked(header, size):
    found = column(header + LEVELS)
    assert found.in_si("MPa", None, field="ref")[1] == pytest.approx(100 * size)
    assert codes(found) == []
    assert told_of_stress(header + LEVELS) == ["unit-conflict"]


UNKNOWN = (
    "[microstrain];(µε);(tonnes);(t);[kp];(mbar);(inH2O);(mm Hg);(lbs/in2);(kN-m);[LSB];(counts);"
    "[10 MPa];(x1000);x1000 [MPa];[% of limit];(furlongs);(megapascals);lbs;(psi x 1000);(deg C)"
)
REMARKS = (
    "(filtered);[filtered];(gauge 3);(SG1);(2);[front left];(RMS);(LH wing);(von Mises);(R=0.1);"
    "(at 20 degC);(10 Hz filter);(S/N 1001);(tie bar);[CH1];(45°);[MPa] (top);(second run);(x);"
    "(in air);(strain gauge);[longitudinal];(PWHT);(A-A);(10 min avg);(min)"
)


@pytest.mark.parametrize("ending", UNKNOWN.split(";"))
def test_an_unknown_unit_is_named(ending):
    assert told_of_stress(f"s {ending}{LEVELS}") == ["unread-unit"]


@pytest.mark.parametrize("ending", REMARKS.split(";"))
def test_a_remark_in_brackets_is_no_unit(ending):
    assert told_of_stress(f"stress {ending}{LEVELS}") == []


@pytest.mark.parametrize(
    "line",
    [
        "# units: ksi",
        "# All values are in ksi.",
        "% stresses (ksi)",
        "// UNITS=PSI",
        "# converted from MPa to ksi",
        "# time history in ksi",
        "# Units: ksi, 100 Hz sampling",
        "# column 1: psig",
        "# force in kN, S in bar",
    ],
)
def test_a_unit_in_a_comment_is_checked_but_not_used(line):
    assert told_of_stress(f"{line}|S{LEVELS}") == ["unit-conflict"]
    with pytest.raises(fcgl.ModelError) as caught:
        column(f"{line}|S{LEVELS}").in_si("MPa", None, field="ref")
    assert "f.csv, line 1 says" in caught.value.hint


@pytest.mark.parametrize(
    "line",
    [
        "# stress in N/mm2",
        "# width 50 mm, yield 50 ksi",
        "# Yield stress (ksi): 50",
        "# converted from ksi to MPa",
        "# recorded in 2019 in a lab in Harrisburg, PA",
        "# 1 ksi = 6.895 MPa",
        "# E in GPa",
        "# Tie bar 3",
        "# Operator: Pa Kettle",
        "# Business unit: Offshore",
    ],
)
def test_other_comments_are_quiet(line):
    assert told_of_stress(f"{line}|stress{LEVELS}") == []


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("# Units: s, MPa, ksi|t,p,S|0,0,0|1,5,100", True),
        ("# Units: s, ksi, MPa|t,p,S|0,0,0|1,5,100", False),
        ("# p in bar|t,p,S|0,0,0|1,5,100", False),
        ("t,p,S|0,0,0|1,5,100|# S is in ksi", True),
        ("# S in ksi|t,p,S [MPa]|0,0,0|1,5,100", True),
        ("# logged in ksi|t,p,S [MPa]|0,0,0|1,5,100", False),
    ],
)
def test_a_comment_goes_with_its_own_column(content, told):
    assert told_of_stress(content, 3) == ["unit-conflict"] * told


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        *((h, 86_400) for h in ("day", "DAYS", "elapsed_days", "time (d)", "Tage")),
        *((h, 3600) for h in ("h", "TimeHours", "Hours_run")),
        ("min", 60),
        ("week", 604_800),
        ("time [ns]", 1e-9),
        ("time", 1),
    ],
)
def test_a_time_column_may_be_named_for_its_unit(header, seconds):
    found = column(f"{header},s|1,5|2,6", 1)
    assert found.in_si("s", None, field="ref", default=1.0)[0] == pytest.approx(seconds)
    assert codes(found) == []


MARKERS = "-9999 9999 -999.9 999 99999 9.9e37 -32768 65535 -7999 -999.25 -3.4028235e38 -99 -1000"


@pytest.mark.parametrize("marker", MARKERS.split())
def test_a_gap_marker_is_named_with_its_line(marker):
    found = column(f"s|80|100|82|{marker}|{marker}|99|81|101|80|99|83|100")
    ((message, code),) = found._notes.all_remarks()
    assert code == "gap-marker"
    assert f"line 5: column `s` holds {float(marker):.10g} in 2 rows" in message
    assert "from 80 to 101" in message


def test_two_kinds_of_marker_do_not_hide_each_other():
    (remark,) = column("5|-9999|7|-7999|6|9999|4")._notes.all_remarks()
    assert "-9999 and -7999 and 9999" in remark.message


@pytest.mark.parametrize(
    "values",
    ["0|999|0|999", "-999|999|100|-100", "-999|500|-800|0", "990|999|980", "0|0|-1000", "0|99|30"],
)
def test_a_real_level_is_no_marker(values):
    assert codes(column(values)) == []


def test_9999_is_an_ordinary_count():
    assert codes(column("100;9999|180;1", 2, field="count")) == []
    assert codes(column("max;cycles|100;9999|180;1", 2)) == []


@given(st.integers(0, 10_000), st.sampled_from([99, 999, 9999, 32767]))
def test_a_record_that_is_scaled_to_a_run_of_nines_is_quiet(seed, peak):
    values = np.random.default_rng(seed).normal(size=300)
    values = np.round(values * peak / np.abs(values).max())
    assert codes(column("|".join(map(str, values)))) == []


BLOCKS = "name,max,min,count|idle,35,5,900|turn,110,20,42|stop,140,-10,3|"


@pytest.mark.parametrize(
    "row",
    [
        *(f"{label},140,-10,945" for label in ("Total", "Σ", "All blocks", "Razem", "")),
        "Sum per flight:,285,15,945",
        "Grand total,140,0,900",
        ",0,0,945",
        "max,140,20,900",
        "Subtotal,140,-10,945|park,20,0,7",
    ],
)
def test_a_row_of_totals_is_named(row):
    ((message, code),) = column(BLOCKS + row, "max")._notes.all_remarks()
    assert (code, message[:13]) == ("summary-row", "f.csv, line 5")


@pytest.mark.parametrize(
    "content",
    [
        BLOCKS + "Max gust,160,0,1",
        BLOCKS + "total loss of lift,160,0,1",
        BLOCKS + "stop,140,-10,3",
        BLOCKS + "roll,60,0,945",
        "n,max,min|5,100,0|5,80,0|10,100,0",
        "time,max|0,0|10,100|30,100|40,0",
    ],
)
def test_a_last_row_of_data_is_quiet(content):
    assert codes(column(content, "max")) == []


@given(st.lists(st.tuples(st.integers(50, 400), st.integers(1, 5000)), min_size=3, max_size=8))
def test_an_unlabelled_total_is_never_read_in_silence(blocks):
    rows = [(high, high // 3 - 40, count) for high, count in blocks]
    high, low, count = zip(*rows, strict=True)
    lines = [",".join(map(str, row)) for row in (*rows, (max(high), min(low), sum(count)))]
    assert codes(column("max,min,count|" + "|".join(lines), "max")) == ["summary-row"]


@given(st.text(alphabet="aMPksi Nm/^().,:=[]0129%unt-_#µ²x", max_size=40), st.booleans())
def test_no_header_or_comment_breaks_the_reader(text, as_comment):
    content = f"# {text}\nx\ty\n" if as_comment else f"x\ty {text}\n"
    try:
        found = column(content + "1\t2\n3\t5\n", 2)
        values = found.in_si("MPa", 1e6, field="ref")
    except fcgl.ModelError:
        return
    assert values.tolist() == [2e6, 5e6]
