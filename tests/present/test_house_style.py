import re

import pytest

import errprop
from errprop._analysis import document_of
from errprop.present.writers import text

EXPANDED, COMMA = {"uncertainty": "expanded"}, {"decimal": "comma"}


@pytest.mark.parametrize(
    ("declared", "options", "expected"),
    [
        ("9.7903 ± 0.0281 m", {"notation": "concise"}, "9.790(28) m"),
        ("9.7903 ± 0.0281 m", {"notation": "concise"} | COMMA, "9,790(28) m"),
        ("47312 ± 120", {"exponents": "scientific"}, "(4.731 ± 0.012)×10⁴"),
        ("47312 ± 120", {"exponents": "engineering"}, "(47.31 ± 0.12)×10³"),
        ("0.000473 ± 0.000012", {"exponents": "engineering", "notation": "concise"}, "473(12)×10⁻⁶"),
        ("470000 ± 20000", {"exponents": "engineering", "rounding": 1}, "(470 ± 20)×10³"),
        ("9.7903 ± 0.0281", {"exponents": "scientific"}, "9.790 ± 0.028"),
        ("10 ± 1 m", EXPANDED | {"notation": "concise"}, "(10.0 ± 2.0) m, k = 1.96"),
        ("10 ± 1 m", EXPANDED | COMMA | {"coverage": 0.99}, "(10,0 ± 2,6) m; k = 2,58"),
        ("[1, 2, 3]", EXPANDED, "2.0 ± 2.5, k = 4.30"),  # 4.303/√3
        ("rows([1.5, 2.5]) ± 0.25", COMMA, "[1,50 ± 0,25; 2,50 ± 0,25]"),
    ],
)
def test_a_result_in_each_style(declared, options, expected):
    y = errprop.propagate(f"x = {declared}\ny = x", **options)["y"]
    assert str(y) == f"{y}" == expected


def test_the_standard_uncertainty_stays_in_python_and_an_expanded_result_reads_back():
    y = errprop.propagate("x = 10 ± 1 m\ny = x", rounding=5, **EXPANDED)["y"]
    assert y.uncertainty == 1
    assert errprop.propagate(f"z = {y}")["z"].uncertainty == pytest.approx(1, rel=1e-3)


def test_no_uncertainty_is_expanded_where_first_order_fails():
    analysis = errprop.propagate("x = 0 ± 1\ny = x^2", **EXPANDED)
    assert str(analysis["y"]) == "1.0 ± 1.4" and "is not expanded" in analysis.warnings[0]


@pytest.mark.parametrize(
    "cell",
    [
        "a = [1.1, 1.3, 1.2] ± 0.05, uniform\nb = 2.5 ± 0.2\ny = atan2(a, b)*1.5\nreference(y) = 0.6\ntarget(y) = 2%",
        "x = rows([1.5, 2.5, 3.5])\nv = rows([3.1, 4.9, 7.2]) ± 0.1\nfit v = a*x + b for a, b\nz = v^2\nm = mean(z)",
        "x = 1.0 ± 0.5\ny = 1/x",
    ],
)
def test_no_decimal_point_is_left_with_a_decimal_comma(cell):
    written = text.write(document_of(errprop.propagate(cell, compare="all", draws=20_000, **COMMA)))
    assert not re.findall(r".{20}[0-9]\.[0-9].{5}", re.sub(r"(GUM\s|§)[0-9.]+", "", written))
    assert "20,000" not in written


def test_the_users_own_words_keep_their_points():
    analysis = errprop.propagate('x = 1.5 ± 0.1, "class 0.5" ± 0.2 # lot 3.5', **COMMA)
    written = text.write(document_of(analysis))
    assert "lot 3.5" in written and "class 0.5" in written and "1,50 ± 0,22" in written
