"""Exact moments, and Rode's rules."""

from math import cos, exp, hypot, log, pi, sqrt

import numpy as np
import pytest
from helpers import last, near, pair, within, working
from scipy import special, stats

from errprop import propagate

A, B, Q = 5, 6, sqrt(37)
LOWER, UPPER, CHANCE = 5.5, 8, 0.8  # the two-point variable with mean 6, sd 1 and skewness 1.5
INVERSE_MOMENTS = {
    "uniform(mean={}, sd=1)": (log((B + sqrt(3)) / (B - sqrt(3))) / sqrt(12), 1 / (B**2 - 3)),
    "gamma(mean={}, sd=1)": (B / (B**2 - 1), special.beta(3, B**2 - 2) / special.beta(1, B**2) * B**2 / 2),
    "power(mean={}, sd=1)": ((Q - 1) ** 2 / Q / (Q - 2) / B, (Q - 1) ** 3 / Q**2 / (Q - 3) / B**2),
    "twopoint(mean={}, sd=1, skew=1.5)": tuple(CHANCE / LOWER**n + (1 - CHANCE) / UPPER**n for n in (1, 2)),
}


def moments_of(function, peer, **limits):
    mean = peer.expect(function, **limits)
    return mean, sqrt(peer.expect(lambda x: (function(x) - mean) ** 2, **limits))


@pytest.mark.parametrize("family", INVERSE_MOMENTS)
def test_the_four_ratios_of_winzers_appendix(family):
    first, second = INVERSE_MOMENTS[family]
    expected = A * first, sqrt((A**2 + 1) * second - (A * first) ** 2)
    cell = f"x ~ {family.format(A)}; y ~ {family.format(B)}; z = x/y"
    z = last(cell, method="exact")
    assert (pair(z), z.estimate("exact").note) == (near(expected), "By a closed form.")
    assert pair(z.simulation) == within(expected, 0.005)
    assert "Winzer's appendix" in working(z)
    disguised = last(cell.replace("x/y", "x*exp(-ln(y))")).estimate("exact")
    assert (pair(disguised), "quadrature" in disguised.note) == (near(expected, 1e-6), True)


@pytest.mark.parametrize(
    ("formula", "function"),
    [
        ("cos(x)", np.cos),
        ("3 - 2*sin(2*x + 1)", lambda x: 3 - 2 * np.sin(2 * x + 1)),
        ("exp(-x)/4", lambda x: np.exp(-x) / 4),
        ("10^x", lambda x: 10**x),
        ("(x - 2)^3*x/7", lambda x: (x - 2) ** 3 * x / 7),
    ],
)
def test_closed_forms_of_a_normal(formula, function):
    found = last(f"x = 1 ± 0.3; y = {formula}").estimate("exact")
    assert pair(found) == near(moments_of(function, stats.norm(1, 0.3), lb=-3, ub=5), 1e-7)
    assert found.note == "By a closed form."


def test_a_closed_form_reaches_where_simulation_cannot():
    y = last("x = 0 ± 3; y = exp(x)")
    assert (pair(y.estimate("exact")), y.simulation.value) == (near((exp(4.5), sqrt(exp(18) - exp(9)))), None)


@pytest.mark.parametrize(
    ("cell", "expected", "rel"),
    [
        ("x = 8 ± 1; y = 1/x", moments_of(lambda x: 1 / x, stats.norm(8), lb=1, ub=16), 1e-6),
        ("x = 10 ± 2; y = sqrt(x)", moments_of(np.sqrt, stats.norm(10, 2), lb=0, ub=26, conditional=True), 1e-6),
        ("x = 0 ± 3 ± 4; y = abs(x)", (5 * sqrt(2 / pi), 5 * sqrt(1 - 2 / pi)), 1e-6),
        ("a = 0 ± 1; b = 0 ± 1; y = hypot(a, b)", (sqrt(pi / 2), sqrt(2 - pi / 2)), 1e-5),
        ("a = 0 ± 1; b = 0 ± 1; c = 0 ± 1; y = hypot(a, b, c)", (sqrt(8 / pi), sqrt(3 - 8 / pi)), 1e-4),
        (
            "a = 0 ± 0.3; b = 0 ± 0.4; corr(a, b) = -0.5; y = exp(a)*exp(b)",
            (exp(0.065), sqrt(exp(0.26) - exp(0.13))),
            1e-8,
        ),
        ("N ~ poisson(4); y = sqrt(N)", moments_of(np.sqrt, stats.poisson(4)), 1e-8),
    ],
)
def test_quadrature(cell, expected, rel):
    assert pair(last(cell).estimate("exact")) == near(expected, rel)


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("x = 3 ± 1; y = 1/x", "no mean"),
        ("x ~ uniform(mean=1.5, sd=1); y = 1/x", "β above √3"),
        ("x ~ power(2.5, 1); y = 1/x", "β above 2√2"),
        ("a = 9 ± 1; b = 9 ± 1; c = 9 ± 1; d = 9 ± 1; y = ln(a*b*c*d)", "three inputs"),
    ],
)
def test_no_exact_figure(cell, words):
    found = last(cell).estimate("exact")
    assert (pair(found), words in found.note) == ((None, None), True)


LATTICE = (
    "9.75 9.778 9.792 9.841 9.841 9.848 9.848 9.855 9.855 9.862 9.722 9.708 9.659 9.659 9.652 9.652 9.645 9.645 "
    "9.638 9.75"
)
SQUARED = (
    "40.45 40.895 40.984 41.518 41.518 41.607 41.607 41.696 41.785 41.785 40.45 40.005 39.916 39.382 39.382 39.293 "
    "39.293 39.204 39.115 39.115"
)


@pytest.mark.parametrize(
    ("readings", "formula", "u", "expected"),
    [
        (f"[{LATTICE}] Å", "x^2", 0.07328, (95.06787, 1.42899)),
        (f"[{SQUARED}] Å^2", "sqrt(x)", 0.89357, (6.35964, 0.07025)),
    ],
)
def test_rodes_crystal_data(readings, formula, u, expected):
    analysis = propagate(f"x = {readings}, gaussian_weights; y = {formula}")
    assert analysis["x"].uncertainty == within(u, 1e-5)
    assert pair(analysis["y"].estimate("rode")) == within(expected, 5e-5)
    assert "half the true sd" in analysis.warnings[0]


def test_gaussian_weights_halve_the_sd_of_normal_data():
    readings = stats.norm.ppf((np.arange(2000) + 0.5) / 2000)
    assert last("x = $r, gaussian_weights", {"r": readings}).uncertainty == within(0.5, 1e-3)


def test_the_cosine_rule_is_exact_and_arccos_inverts_it():
    mean, sd = moments_of(np.cos, stats.norm(1, 0.3))
    assert pair(last("x = 1 ± 0.3; y = cos(x)").estimate("rode")) == near((mean, sd), 1e-7)
    assert pair(last(f"y = {mean} ± {sd}; x = acos(y)").estimate("rode")) == near((1, 0.3), 1e-6)


def test_the_root_rule_is_not_exact_for_a_normal_input():
    y = last("x = 10 ± 2; y = sqrt(x)")
    assert (y.estimate("rode").uncertainty ** 2, y.estimate("exact").uncertainty ** 2) == within((0.1005, 0.1040), 1e-4)
    assert "normal result" in y.estimate("rode").note


def test_a_chain_with_units_and_linear_steps():
    y = last("x = 60 ± 3 ± 4°; c = 2*cos(x) + 1; y = sqrt(c*c) -> %", method="rode")
    d = (5 * pi / 180) ** 2
    mean, sd = 2 * exp(-d / 2) * cos(pi / 3) + 1, sqrt(2 * (1 - exp(-d)) * (1 + exp(-d) / 2))
    assert pair(y) == near((100 * mean, 100 * sd))
    assert working(y).count("The rule for") == 3 and "E² ≥ D/2, which holds" in working(y)


def test_a_tiny_variance_keeps_its_digits():
    assert last("x = 0.5 ± 1e-12; y = acos(sqrt(x))").estimate("rode").uncertainty == near(1e-12, 1e-6)


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("x = 1 ± 2; y = sqrt(x)", "E² ≥ D/2"),
        ("x = 0.9 ± 0.2; y = acos(x)", "(1 − E²)² > 2D"),
        ("x = 1 ± 0.1; y = exp(x)^2", "none for exp(x)"),
        ("x = 1 ± 0.1; y = x^2 + x", "none for"),
        (f"a = 1 ± 0.1; b = 1 ± {hypot(3, 4)}; y = (a + b)^2", "one uncertain input"),
    ],
)
def test_where_rodes_rules_do_not_apply(cell, words):
    found = last(cell).estimate("rode")
    assert (pair(found), words in found.note) == ((None, None), True)
