"""A header gives the same column and the same unit in a file and in a DataFrame."""

import numpy as np
import pandas as pd
import pytest
from helpers import last, near, refusal

from errprop import propagate


@pytest.fixture(params=["file", "frame"])
def table(request, tmp_path):
    """A namespace whose `d` has these headers. Column k, from 1, holds 10k and 10k + 5."""

    def make(*headers):
        frame = pd.DataFrame([[10.0 * (k + 1) + step for k in range(len(headers))] for step in (0, 5)], columns=headers)
        frame.to_csv(tmp_path / "f.csv", index=False)
        return {"d": frame if request.param == "frame" else tmp_path / "f.csv"}

    return make


def first(line, namespace):
    analysis = propagate(f"x = {line}", namespace)
    return analysis["x"].value[0], analysis["x"].unit, " ".join(analysis.warnings)


@pytest.mark.parametrize(
    ("header", "value", "unit"),
    [
        ("T (°C) ±0.1", 20, "°C"),
        ("T ± 0.1 (°C)", 20, "°C"),
        ("T (°C +/- 0.1)", 20, "°C"),
        ("T (±0.1 °C)", 20, "°C"),
        ("T / K ± 1%", 20, "K"),
        ("T (s) ± 1 ms", 20, "s"),
        ("T (s) Run #1", 20, "s"),
        ("T / 10⁻³ s", 0.02, "s"),
    ],
)
def test_a_symbol_does_not_lose_to_its_other_case(table, header, value, unit):
    assert first('rows($d, "T")', table("t (s)", header))[:2] == (near(value), unit)


@pytest.mark.parametrize("header", ["T water", "Temp (K)", "T²"])
def test_a_symbol_that_could_be_either_of_two_columns(table, header):
    assert "columns 1 and 2" in str(refusal('x = rows($d, "T")', table("t (s)", header)))


def test_a_symbol_found_in_its_other_case_is_noted(table):
    assert "no column T, so t (s) is read" in first('rows($d, "T")', table("t (s)", "x"))[2]


@pytest.mark.parametrize(
    "header",
    [
        "1/T",
        "1000 / T",
        "ln(k)",
        "ln (V)",
        "log10(V/mV)",
        "F/m",
        "F / m",
        "u(L)",
        "u(m)",
        "x(t)",
        "dV/dt",
        "T²/L",
        "E/kT",
    ],
)
def test_part_of_a_formula_is_no_unit(table, header):
    namespace = table("L (cm)", "m (g)", header)
    assert first(f'rows($d, "{header}")', namespace)[:2] == first("rows($d, 3)", namespace)[:2] == (30, "")
    assert first(f'rows($d, "{header}") mol', namespace) == (30, "mol", "")


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("L/m", "m"),
        ("t(s)", "s"),
        ("I/A", "A"),
        ("u (cm)", "cm"),
        ("Length/cm", "cm"),
        ("Extension/m", "m"),
        ("v/m/s", "m/s"),
        ("1/T (1/K)", "K⁻¹"),
        ("1/T / K^-1", "K⁻¹"),
        ("F/m (N/kg)", "N/kg"),
        ("u(m) (g)", "g"),
        ("c (J/(kg K))", "J/(kg·K)"),
        ("Q (C)", "C"),
        ("Capacitance (F)", "F"),
        ("U (mV DC)", "mV"),
        ("U (mVrms)", "mV"),
        ("T (ºC)", "°C"),
        ("Humidity (%RH)", "%"),
    ],
)
def test_a_unit_that_is_one(table, header, unit):
    assert first(f'rows($d, "{header}")', table("m (g)", header)) == (20, unit, "")


def test_the_line_confirms_a_unit_in_doubt(table):
    assert "add m on this line" in first("rows($d, 1)", table("F/m"))[2]
    assert first("rows($d, 1) cm", table("F/m")) == (near(1000), "cm", "")


@pytest.mark.parametrize(("letter", "kelvin"), [("C", 283.15), ("F", (10 + 459.67) / 1.8)])
def test_degrees_without_their_sign(table, letter, kelvin):
    _, unit, notes = first('rows($d, "Temp")', table(f"Temp ({letter})"))
    assert (unit, f"read as °{letter}" in notes) == (f"°{letter}", True)
    water = table(f"Water ({letter})")
    assert f"add °{letter}" in first("rows($d, 1)", water)[2]
    assert first("rows($d, 1) K", water) == (near(kelvin), "K", "")
    assert last(f"x = readings($d, 1) °{letter}", water).value == 12.5


@pytest.mark.parametrize("unit", ["(10^-3 s)", "(x10^-3 s)", "[×10⁻³ s]", "/ 10^(-3) s", "(1e-3 s)", "/(10^3 µs)"])
def test_a_power_of_ten_in_the_unit(table, unit):
    assert first('rows($d, "T") s', table(f"T {unit}")) == (near(0.01), "s", "")


@pytest.mark.parametrize("unit", ["(ms by hand)", "(1/100 s)", "(x1000)", "(10-3 s)", "± 1 ms"])
def test_a_unit_that_may_not_be_the_lines(table, unit):
    assert f"column T {unit}: " in str(refusal('x = rows($d, "T") s', table(f"T {unit}")))


@pytest.mark.parametrize("header", ["T (by hand)", "T_ms"])
def test_an_unread_unit_is_noted(table, header):
    assert "in s as they stand" in first("rows($d, 1) s", table(header))[2]


@pytest.mark.parametrize("column", ['"U"', "1"])
def test_a_row_of_units_with_more_words(tmp_path, column):
    (tmp_path / "f.csv").write_text("U\n(mV DC)\n10\n15\n")
    assert first(f"rows($d, {column}) V", {"d": tmp_path / "f.csv"}) == (near(0.01), "V", "")


@pytest.mark.parametrize("errors", ["dL", "u(L)"])
def test_a_column_of_uncertainties_with_no_unit(table, errors):
    namespace, column = table("L (cm)", errors), f'rows($d, "{errors}")'
    assert f"± {column} cm" in str(refusal(f'L = rows($d, "L") m ± {column}', namespace))
    for line in (f'rows($d, "L") m ± {column} cm', f'rows($d, "L") ± {column} -> m'):
        assert list(last(f"L = {line}", namespace).uncertainty) == near([0.2, 0.25])
    assert "factor 0.001" in str(refusal("L = rows($d, 1) ± rows($d, 2)", table("L (10^-3 m)", errors)))


def test_the_columns_of_a_frame_count_from_one():
    namespace = {"d": pd.DataFrame([[1, 2], [3, 4]])}
    value, _, notes = first("rows($d, 1)", namespace)
    assert (value, "count from 1" in notes) == (1, True)
    assert first("rows($d, 2)", namespace) == first('rows($d, "1")', namespace) == (2, "", "")
    assert "no column 3" in str(refusal("x = rows($d, 3)", namespace))


def test_a_summary_in_a_frame_is_noted():
    assert 'row "mean"' in first("rows($s)", {"s": pd.Series({0: 1, 1: 3, "mean": 2})})[2]


@pytest.mark.parametrize("kind", [list, np.array, pd.Series])
def test_an_array_after_the_sign(kind):
    assert list(last("x = rows([1, 2]) m ± $e cm", {"e": kind([1, 3])}).uncertainty) == near([0.01, 0.03])
