from math import hypot, pi, sqrt

import pytest
from helpers import last, near, pair

from errprop import propagate

SAME_INPUT = [
    "2.50 ± 0.05",
    "2.50 +- 0.05",
    "2.50+/-0.05",
    r"2.50 \pm 0.05",
    "2.50 ± 2%",
    "2.50(5)",
    "2.50(0.05)",
    "(250 ± 5)E-2",
    "(250 ± 2%)e-2",
    "(25.0 ± 0.5) x 10^(-1)",
    "(25.0 ± 0.5)·10⁻¹",
    "250(5)e-2",
    "25e-1 ± 5e-2",
    "2,50 ± 0,05",
    "2,500 ± 0,05",
    "2.50 ± 0.10, k=2",
    "2.50 ± 0.05, dof=9",
    "2.50 ± 0.03 ± 0.04",
    "5/2 ± 0.05",
    "2.50\u00a0±\u2009.05  # pasted spaces",
    "(2.50\n ± 0.05)",
]


@pytest.mark.parametrize("written", SAME_INPUT)
def test_ways_to_write_one_input(written):
    analysis = propagate(f"x = {written}\ny = x")
    assert pair(analysis["y"].first_order) == near((2.5, 0.05))
    assert analysis.warnings == []


@pytest.mark.parametrize(
    ("written", "value", "u", "unit"),
    [
        ("47.3(12)", 47.3, 1.2, ""),
        ("6.674 30(15)e-11", 6.6743e-11, 1.5e-15, ""),
        ("6.674 30(15)", 6.6743, 1.5e-4, ""),
        ("6.022 x 10^23 /mol", 6.022e23, 0, "mol⁻¹"),
        ("100 ± sqrt(100)", 100, 10, ""),
        ("1 ± 0.1 AU -> km", 149597870.7, 14959787.07, "km"),
        ("47.3(1.2)", 47.3, 1.2, ""),
        ("(−2.50 ± 0.05)×10^-3", -0.0025, 5e-5, ""),
        ("1,234.5 ± 0.5", 1234.5, 0.5, ""),
        ("1.234,5 ± 0,5", 1234.5, 0.5, ""),
        ("50 000 623 ± 25 nm", 50000623, 25, "nm"),
        ("1.20 ± 0.02 m", 1.2, 0.02, "m"),
        ("(1.20 ± 0.02) m", 1.2, 0.02, "m"),
        ("1.20 m ± 2 mm", 1.2, 0.002, "m"),
        ("1.20 m ± 2 mm -> mm", 1200, 2, "mm"),
        ("5.0 ± 0.1 µm -> nm", 5000, 100, "nm"),
        ("100 Ω ± 2%", 100, 2, "Ω"),
        ("-100 ± 2% ohm", -100, 2, "Ω"),
        ("10 V ± 15 ppm", 10, 1.5e-4, "V"),
        ("(50 ± 2) %", 50, 2, "%"),
        ("30° ± 30′", 30, 0.5, "°"),
        ("0 ± 5.8e-7 1/K", 0, 5.8e-7, "K⁻¹"),
        ("9.81 m/s^2", 9.81, 0, "m/s²"),
        ("3×10^8 m s-1", 3e8, 0, "m/s"),
        ("10 ± 0.1 mL, uniform", 10, 0.1 / sqrt(3), "mL"),
        ("10 ± 0.1, rectangular", 10, 0.1 / sqrt(3), ""),
        ("10 ± 0.05, triangular", 10, 0.05 / sqrt(6), ""),
        ("10 ± 0.1, arcsine", 10, 0.1 / sqrt(2), ""),
        ("10 ± 1.959963985, p=95%", 10, 1, ""),
        ("10 ± 2.776445105, p=0.95, dof=4", 10, 1, ""),
        ("10 ± 1, dof=4, t", 10, sqrt(2), ""),
        ("[1.9, 2.0, 2.1] s", 2, 0.1 / sqrt(3), "s"),
        ("[1,9; 2,0; 2,1]", 2, 0.1 / sqrt(3), ""),
        ("[1.9 2.0\n 2.1,]", 2, 0.1 / sqrt(3), ""),
        ("[1,2,3]", 2, 1 / sqrt(3), ""),
        ("[1.9, 2.0, 2.1], single", 2, 0.1, ""),
        ('[1.9, 2.0, 2.1] V ± 50 mV, uniform, "resolution" ± 1%', 2, hypot(0.1 / sqrt(3), 0.05 / sqrt(3), 0.02), "V"),
    ],
)
def test_inputs(written, value, u, unit):
    x = last(f"x = {written}")
    assert (pair(x), x.unit) == (near((value, u)), unit)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("-x^2 - 2*(x + 1) + 2^3^2", 507),
        ("2^-1*x", -1.5),
        ("12/x/2*3", -6),
        ("x - (x - 1) - -2", 3),
        ("x**2", 9),
        ("x² + x³ + x⁻¹", 9 - 27 - 1 / 3),
        ("−x × 2 · 2 ÷ 4", 3),
        ("√(x² + 16) + √4*2", 9),
        ("|x - |x||", 6),
        ("2,5*x", -7.5),
        ("max(1,5, x) + min(x, 0)", 2),
        ("sin²(x) + cos^2(x)", 1),
        ("np.sqrt(-3*x)*math.pi", 3 * pi),
        ("log(e^x)", -3),
        ("(x +  # goes on\n 1)", -2),
    ],
)
def test_formulas(formula, value):
    assert last(f"x = -3.0 ± 0.1\ny = {formula}").first_order.value == near(value)


def test_precedence_reaches_the_uncertainty():
    y = last("x = -3.0 ± 0.1; b = 2.0 ± 0.1; y = -x^2 - b*(x + 1) + 2^3^2")
    assert pair(y.first_order) == near((507, hypot(0.4, 0.2)))


@pytest.mark.parametrize("name", ["I", "E", "S", "N", "O", "Q", "e", "pi", "gamma", "lambda", "θ", "v_max_1", "min"])
def test_every_name_is_the_users(name):
    y = last(f"{name} = 12.0 ± 0.1; other = 2.00 ± 0.02; y = {name}*other")
    assert pair(y.first_order) == near((24, hypot(0.2, 0.24)))


def test_a_python_keyword_in_a_formula():
    assert pair(last("lambda = 500 ± 2; N = 2*pi/lambda").first_order) == near((2 * pi / 500, 4 * pi / 500**2))


def test_look_alike_characters_are_one():
    analysis = propagate("\u00b5 = 2 ± 0.1 \u2126\ny = 2*\u03bc -> \u03a9")
    assert analysis["\u00b5"] is analysis["\u03bc"]
    assert analysis["y"].value == 4


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_lines_in_any_order_with_any_ending(line_end):
    assert propagate(line_end.join(["\ufeffy = 2*x", "", "# a remark", "x = 1 ± 0.1"]))["y"].value == 2


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("x = 2.50 ± 0.05e3", "(2.50 ± 0.05)e3"),
        ("x = 2.50e-3 ± 0.05", "(2.50 ± 0.05)e-3"),
        ("m = 3 ± 0.1 kg; h = 2 m", "m is read as a unit"),
        ("x = [2, 2, 2]", "all equal"),
        ("c = 400 ± 5 ppm", "(400 ± 5) ppm"),
        ("c = 12.5 ± 0.3 %", "(12.5 ± 0.3) %"),
        ("V = 100 ± 1 V; E = e*V", "const.e"),
        ("c = 1e-3 ± 5e-5; pH = -log(c)", "log10"),
        ("x = [1,93,1,94,1,92]", "6 whole numbers"),
        ("a = 100 ± 1 cm; b = a/100 -> m", "one too many"),
        ("dT = 5 ± 1 K; y = dT -> °F", "Δ°F"),
        ("x = 0 ± 2%", "of zero is zero"),
        ("x = 30 ± 1; y = sin(x)", "radians"),
    ],
)
def test_a_doubtful_reading_is_said(cell, words):
    assert words in " ".join(propagate(cell).warnings)


def test_an_exponent_on_one_number_is_read_literally():
    assert pair(last("x = 2.50 ± 0.05e3")) == (2.5, 50)
