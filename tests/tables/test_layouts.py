"""What stands above, beside and under the data is not read as data, and no data is lost in silence."""

from pathlib import Path

import openpyxl
import pytest
from helpers import last, near, refusal

from errprop import propagate

PERIODS = [1.93, 1.94, 1.92]
TRIALS = "Trial,T (s)\n1,1.93\n2,1.94\n3,1.92\n"
ALONE = "T (s)\n1.93\n1.94\n1.92\n"
NAMED = "Who,T (s)\nAnn,1.93\nBo,1.94\nCy,1.92\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(text, name="f.csv"):
    Path(name).write_bytes(text.encode())


def read(column, name="f.csv", after=""):
    analysis = propagate(f'x = rows("{name}", {column!r}) {after}')
    return list(analysis["x"].value), analysis["x"].unit, " ".join(analysis.warnings)


def workbook(rows, merged=(), formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for cell, code in (formats or {}).items():
        book.active[cell].number_format = code
    book.save("f.xlsx")


@pytest.mark.parametrize("label", ["SEM", "Uncertainty", "Range", "N", "Standardabweichung", "Écart-type", "平均"])
@pytest.mark.parametrize("before", ["", "Average,1.93\n", "\n"])
def test_a_word_under_the_trial_numbers_heads_a_summary(label, before):
    save(f"{TRIALS}{before}{label},0.5\n")
    values, _, notes = read("T")
    assert (values, label in notes) == (PERIODS, True)
    assert (read("Trial")[0], read(2)[0]) == ([1, 2, 3], PERIODS)


@pytest.mark.parametrize(
    "text",
    [
        TRIALS + "Mean value,1.93\nStandard error,0.006",
        TRIALS + ",\n,1.93\n,0.01",
        TRIALS + ",1.93\n,0.5",
        TRIALS + ",5.79",
        TRIALS + ",Mean\n,1.93\n",
        TRIALS + "\nMeasured by Ann\n",
        TRIALS + ",1.93,mean\n,0.01,sd",
        (TRIALS + "Mean value,1.93\nStandard error,0.006").replace(",", " "),
        (TRIALS + ",\n,1.93\n,0.01").replace(",", ";").replace(".", ","),
        ALONE + "1.93,mean\n0.01,sd",
        ALONE + "\n1.93\n0.01",
        ALONE + "1.93\n0.0058",
        ALONE + "\nMean\n1.93\nSD\n0.01\n",
        "T (s),Note\n1.93,\n1.94,late\n1.92,\n1.93,mean\n0.01,sd",
        NAMED + "Mean (s):,1.93\nSEM,0.006\nN,3",
        NAMED + "SD,0.01\nMax,1.94",
        "L,T (s)\n20,1.93\n35,1.94\n40,1.92\nKeskiarvo,1.93\nHajonta,0.01",
        "Trial,T (s)\n1,1.93\n2,1.94\nMean,1.935\nSD,0.007\n3,1.92\n",
    ],
)
def test_a_footer_is_left_out_with_a_note(text):
    save(text)
    values, _, notes = read("T")
    assert (values, "left out" in notes) == (PERIODS, True)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (ALONE + "5.79", 5.79),
        (ALONE + "1.9300", 1.93),
        (ALONE + "0.01", 0.01),
        (TRIALS + "\n,1.5", 1.5),
        (NAMED + "Max,1.99", 1.99),
        (NAMED + "Mean,1.93\nDi,1.99", 1.99),
        ("L,T\n20,1.93\n35,1.94\n40,1.92\nspare,1.99", 1.99),
    ],
)
def test_a_row_in_doubt_is_used_with_a_note(text, value):
    save(text)
    values, _, notes = read("T")
    assert (values, "used as data" in notes) == ([*PERIODS, value], True)


@pytest.mark.parametrize(
    "text",
    [
        ALONE + "1.93",
        TRIALS + "\n4,1.93",
        TRIALS + "3b,1.93",
        NAMED + "Di,1.93",
        "Element,T\nH,1.93\nC,1.94\nN,1.92\nO,1.93",
        "L,T\n20,1.93\n35,1.94\n40,1.92\nn/a,1.93",
        "S,T\n1.8,1.93\n1.7,1.94\n1.9,1.92\n,1.93",
        "Trial,T,Note\n1,1.93,\n2,1.94,max\n3,1.92,min\n4,1.93,average",
        "T,Unit\n1.93,min\n1.94,min\n1.92,min\n1.93,min",
        "Trial,T,,,\n1,1.93,,,\n2,1.94,,,\n3,1.92,,Mean,1.93\n4,1.93,,SD,0.01",
        "T\n\n1.93\n\n1.94\n\n1.92\n\n1.93\n\n\n",
        "T\n1.93\n\n1.94\n\n1.92\n\n1.93",
        "T\r\r\n1.93\r\r\n1.94\r\r\n1.92\r\r\n1.93\r\r\n",
    ],
)
def test_ordinary_rows_are_not_taken_for_a_footer(text):
    save(text)
    values, _, notes = read("T")
    assert (values, notes) == ([*PERIODS, 1.93], "")


def test_summaries_in_a_long_table():
    rows = [f"{i},{i % 7}" for i in range(12_000)]
    save("\n".join(["i,T", *rows[:10], "Mean,3", *rows[10:], "SEM,0.02", ",9"]))
    assert read("T")[0] == [i % 7 for i in range(12_000)]


@pytest.mark.parametrize("line_end", ["\n", "\n\n"])
def test_a_blank_line_in_one_column_keeps_its_place(line_end):
    save("x\n1\n2\n3\n\n5\n".replace("\n", line_end), "x.csv")
    save("y\n2\n4\n\n8\n10\n".replace("\n", line_end), "y.csv")
    analysis = propagate('x = rows("x.csv", "x"); y = rows("y.csv"); r = y/x')
    assert (list(analysis["r"].value), "x is empty in row" in analysis.warnings[0]) == ([2, 2, 2], True)


def test_settings_above_a_table_with_no_header():
    save("Mass,0.5\nTemp,21\n1,1.93\n2,1.94")
    values, _, notes = read(2)
    assert (values, read(1)[0], "rows 1 and 2 are left out" in notes) == ([1.93, 1.94], [1, 2], True)


def test_a_column_by_number_starts_where_the_others_do():
    save("x,y (s)\n1,\n2,4\n3,6")
    y = last('x = rows("f.csv", 1); y = rows("f.csv", 2); r = y/x')
    assert (list(y.value), y.unit) == ([2, 2], "s")
    save("x,y\n1,oops\n2,4\n3,6")
    assert "row 2, column y" in str(refusal('y = rows("f.csv", 2)'))


@pytest.mark.parametrize("above", ["Pendulum\n", "Name,Ann\n", ""])
def test_a_header_is_not_taken_for_a_row_of_units(above):
    save(above + "L,T\n20,1.9\n30,2.0")
    assert read(2)[:2] == ([1.9, 2], "")


def test_a_row_of_units_is_not_taken_for_the_header():
    save("m,L\ng,m\n20,1.9\n30,2.0")
    assert (read("m"), read(2)) == (([20, 30], "g", ""), ([1.9, 2], "m", ""))


@pytest.mark.parametrize(
    ("top", "name", "unit"),
    [
        ("X,CH1,Start,Increment,\nSequence,Volt,-6.0e-03,1.0e-05\n", "CH1", "V"),
        ("x-axis,1\nsecond,Volt\n", "1", "V"),
        ("Model,MSO2024\nRecord Length,1250\nGain,10\n\nTIME,CH1\n", "CH1", ""),
        ("Model,MSO2024\nChannel,CH1\nRecord Length,1250\nLabel,\nTIME,CH1\n", "CH1", ""),
    ],
)
def test_an_oscilloscopes_file(top, name, unit):
    save(top + "0,1.2e-01,\n1,1.4e-01,\n2,-2.0e-02,\n")
    assert read(name) == read(2) == ([0.12, 0.14, -0.02], unit, "")
    assert read(1)[0] == [0, 1, 2]


@pytest.mark.parametrize("subheaders", [[1, 2, 3], [10, 20, 30], ["Trial 1", "Trial 2", "Trial 3"]])
@pytest.mark.parametrize("name", ["f.xlsx", "f.csv"])
def test_one_header_over_several_columns(subheaders, name):
    rows = [["L (cm)", "T (s)", "", ""], ["", *subheaders], [20, 0.9, 0.8, 0.7], [40, 1.3, 1.2, 1.1]]
    workbook(rows, merged=["B1:D1"])
    save("\n".join(",".join(map(str, row)) for row in rows))
    assert "row 1, column T (s): this header stands over the columns 2 to 4" in str(refusal(f'x = rows("{name}", "T")'))
    assert read("L", name) == read(1, name) == ([20, 40], "cm", "")
    assert (read(2, name), read(3, name)) == (([0.9, 1.3], "s", ""), ([0.8, 1.2], "s", ""))
    if "Trial 2" in subheaders:
        assert read("Trial 2", name) == read(3, name)


@pytest.mark.parametrize(("code", "stored"), [("0%", 0.45), ("0.0 %", 0.45), ('0" %"', 45), ("0\\%", 45)])
@pytest.mark.parametrize("header", ["T (%)", "T"])
def test_a_cell_shown_as_45_percent(code, stored, header):
    workbook([[header], [stored], [2 * stored]], formats={"A2": code, "A3": code})
    assert read("T", "f.xlsx", "%") == (near([45, 90]), "%", "")


@pytest.mark.parametrize(
    ("header", "formats", "words"),
    [("T (%)", {"A2": "0%"}, "row 3, column T (%): only some"), ("T (s)", {"A2": "0%", "A3": "0%"}, "header says s")],
)
def test_percent_formats_that_clash(header, formats, words):
    workbook([[header], [0.45], [0.5]], formats=formats)
    assert words in str(refusal('x = rows("f.xlsx", "T")'))


@pytest.mark.parametrize("top", ["t,V\ns,V\n", "Zeit,Signal\n(s),(V)\n\n", "t (s),V (V)\n"])
def test_whole_numbers_in_two_columns_are_not_one_with_a_decimal_comma(top):
    save(top + "1,2\n,3\n4,5")
    assert (read(1)[:2], read(2)[:2]) == (([1, 4], "s"), ([2, 3, 5], "V"))


def test_an_unlabelled_mean_and_sd_under_wide_scatter():
    save("T\n10\n14\n12\n16\n13\n2.58")
    assert read("T")[0] == [10, 14, 12, 16]
    save("T\n20\n30\n40\n30\n10")
    values, _, notes = read("T")
    assert (values, "row 5 of f.csv equals the mean" in notes) == ([20, 30, 40, 30, 10], True)


def test_a_labelled_first_row_is_not_lost_in_silence():
    save("c,A (mV),Note\nblank,0.01,ok\n1,0.2,\n2,0.4,")
    assert read("A") == ([0.01, 0.2, 0.4], "mV", "")
    assert "row 2 is left out" in read(2)[2]


def test_an_unnamed_column_beside_a_named_one():
    save("L (m),,T\n1,2,3\n4,5,6")
    values, _, notes = read("L")
    assert (values, "Only the first is read" in notes) == ([1, 4], True)
