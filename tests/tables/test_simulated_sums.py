"""The simulation of a sum over rows draws from the real formula."""

import math

import numpy as np
import pytest
from helpers import last, near, pair, within

from errprop import propagate


def test_a_corner_in_the_rows():
    """|x| at 0 is half-normal."""
    found = last("x = rows([1e-9, -1e-9, 1e-9, 1e-9]) ± 1; v = mean(abs(x))")
    assert pair(found) == near((math.sqrt(2 / math.pi), math.sqrt(1 - 2 / math.pi) / 2), 0.01)


def test_a_bend_that_second_order_cannot_see():
    analysis = propagate("x = rows([0, 0, 0]) ± 0.7; s = sin(x); v = mean(s)")
    assert analysis["v"].uncertainty == near(math.sqrt((1 - math.exp(-2 * 0.49)) / 2 / 3), 0.01)
    assert "not enough in 3 of 3 rows" in analysis["s"].verdict.reason


def test_a_sum_of_squares_has_the_interval_of_chi_squared():
    found = last("x = rows([0, 0, 0]) ± 1; v = sum(x^2)")
    assert found.simulation.interval == near((0.2158, 9.348), 0.02) and "exact" not in found.verdict.reason


def test_uniform_rows_add_to_a_triangle():
    found = last("x = rows([1, 2]) ± 1, uniform; v = sum(x)")
    assert found.simulation.interval[1] - 3 == within(2 - 2 * math.sqrt(0.05), 0.005)


def test_shares_of_a_total_add_to_exactly_one():
    found = last("x = rows([1, 2, 3]) ± 0.1; z = x/sum(x); s = sum(z)")
    assert pair(found) == pair(found.second_order) == within((1, 0), 1e-12)


def test_a_shared_denominator_near_zero_leaves_no_moments():
    assert last("x = rows([1, 2, 3]); o = 1 ± 0.4; v = mean(x/o)").simulation.uncertainty is None


def test_a_long_sum_claims_no_check_by_simulation():
    found = last("x = rows($x) ± 0.001; v = mean(x^2)", {"x": np.full(1000, 5.0)})
    assert "agrees" not in found.verdict.reason and "too many rows" in found.verdict.reason


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("a = 9.7 ± 0.01; b = 9.9 ± 0.01; y = wmean(a, b)", "χ²/dof = 200"),
        ("x = rows([9.7, 9.9]); k = 1 ± 0.001; y = mean(k*x)", "write readings"),
        ("x = rows([8, 8.5]) ± 2%; k = 1 ± 10%; y = wmean(k*x)", "outside the values"),
        ("x = 1 ± 0.5; y = 1/x; reference(y) = 5", "interval holds the reference"),
        ("a = 1 ± 0.1; b = 1 ± 0.3; corr(a, b) = 0.9; y = a - b; target(y) = 0.15", "larger than now"),
        ("T = [1.93, 1.94, 1.92] ± 0.002; y = 2*T; target(y) = 0.002", "more readings alone cannot give"),
    ],
)
def test_what_could_mislead_is_said(cell, words):
    assert words in " ".join(repr(propagate(cell)).split())
