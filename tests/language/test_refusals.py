import contextlib

import pytest
from helpers import refusal
from hypothesis import given, settings
from hypothesis import strategies as st

from errprop import PropagateError, propagate

DECLARED = "x = 1 ± 0.1\ny = 2 ± 0.1\nL = 1 ± 0.1 cm\nT = 2 ± 0.1 s\nmass = 1 ± 0.1\n"


# The ‸ marks where the caret must stand.
@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("z = ‸xy", "x*y"),
        ("z = 2*‸mas", "Did you mean mass?"),
        ("z = 2‸x", "2*x"),
        ("z = 2‸x + 1", "2*x"),
        ("z = x ‸y", "x*y"),
        ("z = 2 ‸pi", "2*pi"),
        ("z = 2‸L", "two meanings"),
        ("z = x/2‸y", "/(2*y)"),
        ("z = ‸x(y + 1)", "x*(…)"),
        ("z = sin ‸x", "sin(x)"),
        ("z = ‸sin^-1(x)", "asin"),
        ("z = ‸sqr(x)", "Did you mean sqrt?"),
        ("z = ‸log(x, 10)", "log10"),
        ("z = L ‸+ T", "cannot add a length (L, in cm) to a time (T, in s)"),
        ("z = L ‸- 1", "1 [cm]"),
        ("z = L -> ‸s", "a length"),
        ("z = ln(‸L)", "plain number"),
        ("z = L^‸x", "exact"),
        ("z = ‸sqrt(-x)", "not negative"),
        ("z = ‸tan(90°)", "infinite"),
        ("z = y‸/(x - 1)", "divides by zero"),
        ("z = 9^‸9^9^9", "too large"),
        ("z = ‸1e999", "too large"),
        ("z = 1 ± ‸-0.1", "negative"),
        ("z = 5.0 ‸+0.3 -0.1", "splitnormal"),
        ("z = 5.0 ‸-0.1/+0.3 m", "asymmetric"),
        ("z = 5 ‸+ - 0.1", "two meanings"),
        ("z = ‸1,234 ± 5", "comma"),
        ("z = [‸1,93, 1,94]", "semicolons"),
        ("z = ‸[1.5]", "reading"),
        ("z = 50 % ± ‸2 %", "(50 ± 2) %"),
        ("z = x ‸+- y", "line of its own"),
        ("z = 2*(3 ‸± 1)", "line of its own"),
        ("z = ‸(x + y", "never closed"),
        ("z = x + y‸)", "closes nothing"),
        ("z = x +‸", "the line ends"),
        ("z = 5 ± 1 ‸Kg", "Did you mean kg?"),
        ("z = 300 ± 1 ‸k", "Did you mean K?"),
        ("z = 5 ± 1 J/kg ‸K", "J/(kg*K)"),
        ("z = 5 ± 1 ‸dB", "formula"),
        ("z = 5 m ± ‸1 s", "does not fit"),
        ("z = 5 ± 1 ‸uniform", "comma"),
        ("z = 5 ± 1, ‸unifrom", "Did you mean uniform?"),
        ("z = 5 ± 1, uniform, ‸k=2", "Keep one"),
        ("z = 5 ± 1, ‸k=0", "positive"),
        ("z = 5 ± 1, ‸p=100%", "below 100"),
        ("z = 5 ± 1, ‸t", "degrees of freedom"),
        ("z = x, ‸uniform", "does not apply"),
        (r'z = x, symbol=‸"\input{a}"', r"\input is not allowed"),
        ('z = x, symbol=‸"a$ b"', "$ is not allowed"),
        ('z = x, symbol=‸"a}{"', "braces"),
        ('z = x, symbol=‸"a_b_c"', "braces"),
        ("z ~ ‸gama(1, 2)", "Did you mean gamma?"),
        ("z ~ ‸uniform(2, 1)", "low to be less than high"),
        ("z ~ ‸lognormal(mu=0, sigma=1)", "lognormal(mean, sd)"),
        ("z = ‸const.hbarr", "const.hbar"),
        ("z = ‸$nothing", "no Python variable"),
        ("z = ‸__import__(x)", "not a known function"),
        ("z = __import__(‸'math').pi", "expected"),
        ("‸x = 3", "already defined on line 1"),
        ("‸z = z + 1", "through itself"),
        ("corr(x, y) = ‸1.5", "from −1 to 1"),
        ("corr(x, ‸x) = 0.5", "twice"),
        ("corr(‸x, y) = paired", "no readings"),
        ("cov(x, y) = ‸1", "larger than"),
        ("cov(L, T) = ‸0.001 kg", "cm·s"),
    ],
)
def test_the_place_and_the_cause(line, words):
    error = refusal(DECLARED + line.replace("‸", ""))
    assert (error.line, error.column) == (6, line.index("‸") + 1)
    assert words in str(error)


def test_the_form_of_a_message():
    assert str(refusal(DECLARED + "z = L + T")).splitlines()[:3] == [
        "Line 6: cannot add a length (L, in cm) to a time (T, in s).",
        "    z = L + T",
        "          ^",
    ]


def test_a_fault_on_a_continued_line():
    error = refusal("x = [1, 2,  # first\n     3, four]")
    assert (error.line, error.column) == (2, 9)


def test_a_cycle_names_its_members():
    assert "p1 → p2 → p1" in str(refusal("p1 = p2 + 1\np2 = 2*p1"))


def test_a_python_variable_needs_its_dollar():
    assert "Write $k" in str(refusal("y = 2*k", {"k": 3}))


@pytest.mark.parametrize(
    "options",
    [{"coverage": 95}, {"draws": 1}, {"seed": -1}, {"sampler": "halton"}, {"rounding": "0"}, {"colour": "red"}],
)
def test_bad_options(options):
    error = refusal("x = 1 ± 0.1", **options)
    assert (error.line, next(iter(options)) in str(error)) == (None, True)


PIECES = [*'xyL=~±()[]{},;+-*/^%°$"#|√²e.\n ', "1", "2.5", "0", "1e300", "->", "cm", "°C", "rpm", "sqrt(", "uniform"]


@settings(max_examples=600)
@given(st.sampled_from(["", "z = ", "z = 2 ± ", "z ~ ", "corr("]), st.lists(st.sampled_from(PIECES), max_size=10))
def test_any_text_gives_a_result_or_a_refusal(start, pieces):
    with contextlib.suppress(PropagateError):
        for quantity in propagate(DECLARED + start + "".join(pieces)).values():
            assert "nan" not in repr(quantity.first_order)
