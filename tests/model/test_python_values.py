from fractions import Fraction
from math import hypot, sqrt

import numpy as np
import pint
import pytest
import uncertainties
from helpers import last, near, pair, refusal, within
from scipy import stats

from errprop import propagate

UNITS = pint.UnitRegistry()


@pytest.mark.parametrize("times", [[1.9, 2.0, 2.1], (1.9, 2, Fraction(21, 10)), np.array([1.9, 2.0, 2.1])])
def test_numbers_and_sequences(times):
    v = last("L = $a ± $da m; T = $times s; v = L/T", {"a": 2, "da": np.float64(0.1), "times": times})
    assert (pair(v.first_order), v.unit) == (near((1, hypot(0.05, 0.05 / sqrt(3)))), "m/s")


@pytest.mark.parametrize(
    ("line", "value", "u", "unit"),
    [
        ("$a ± $da", 2, 0.005, "m"),
        ("$a cm ± 1 mm", 200, 0.1, "cm"),
        ("$list", 2, 1 / sqrt(3), "s"),
        ("$warm ± 1 K", 25, 1, "°C"),
        ("2*$a -> cm", 400, 0, "cm"),
    ],
)
def test_pint_quantities(line, value, u, unit):
    namespace = {"a": 2 * UNITS.m, "da": 5 * UNITS.mm, "list": [1, 2, 3] * UNITS.s, "warm": UNITS.Quantity(25, "degC")}
    x = last(f"x = {line}", namespace)
    assert (pair(x), x.unit) == (near((value, u)), unit)


def test_ufloats_keep_their_correlations_across_cells_and_back():
    p, q = uncertainties.correlated_values([1, 2], [[0.04, 0.03], [0.03, 0.09]])
    first = propagate("a = $p m", {"p": p})
    y = last("b = $q m; y = a*b", {**first, "q": q})
    assert y.first_order.uncertainty == near((p * q).std_dev)
    assert (y.to_ufloat() - p * q).std_dev < 1e-12


def test_ufloats_of_two_quantities_are_correlated():
    analysis = propagate("a = 1 ± 0.1; b = 2 ± 0.2; corr(a, b) = -0.3; y = a + b")
    a, b, y = (analysis[name].to_ufloat() for name in "aby")
    assert uncertainties.correlation_matrix([a, b])[0, 1] == near(-0.3)
    assert (y - a - b).std_dev < 1e-12


@pytest.mark.parametrize("peer", [stats.weibull_min(2, scale=3), stats.norm(1, 2), stats.binom(10, 0.3)])
def test_scipy_distributions(peer):
    y = last("x ~ $d s; y = x^2", {"d": peer})
    expected = peer.moment(2), sqrt(peer.moment(4) - peer.moment(2) ** 2)
    assert (pair(y.second_order), pair(y.simulation)) == (near(expected, 1e-6), near(expected, 5e-3))


def test_a_scipy_distribution_with_no_moments():
    x = last("x ~ $d", {"d": stats.cauchy(3, 2)})
    assert x.first_order.uncertainty is x.simulation.uncertainty is None
    assert pair(x) == within((3, stats.cauchy(0, 2).ppf(0.841345)), 0.01)


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("2.5", "text"),
        (True, "bool"),
        ({"a": 1}, "dict"),
        (1j, "complex"),
        (None, "None"),
        (float("nan"), "missing or infinite"),
        ([1, float("inf")], "item 2"),
        ([1, "2"], "item 2"),
        ([[1, 2], [3, 4]], "table"),
        (np.ma.masked_array([1, 2, 3], [0, 1, 0]), "masked"),
        ([1 * UNITS.m, 1 * UNITS.s], "kinds of unit"),
        (stats.gamma, "frozen"),
    ],
)
def test_what_is_not_a_value(value, words):
    error = refusal("\nx = $v", {"v": value})
    assert (error.line, error.column, words in str(error)) == (2, 5, True)
