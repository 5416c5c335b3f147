"""Taylor polynomials of any order, and the published higher-order formulas."""

import itertools
from math import factorial, sqrt

import numpy as np
import pytest
import sympy
from helpers import last, near, pair, within
from scipy import special, stats

from errprop import PropagateError
from errprop.engine.methods.taylor import jets
from errprop.engine.model.functions import FUNCTIONS

X, Y = sympy.symbols("x y")


@pytest.mark.parametrize("name", sorted({f.name for f in FUNCTIONS.values() if f.arity == 1} - {"abs"}))
def test_each_functions_series_equals_sympys(name):
    own = {"ln": sympy.log(X), "log10": sympy.log(X, 10), "log2": sympy.log(X, 2)}
    peer, at = own[name] if name in own else getattr(sympy, name)(X), 1.7 if name == "acosh" else 0.4
    expected = [float(peer.diff(X, k).subs(X, at)) / factorial(k) for k in range(7)]
    assert list(jets.coefficients(FUNCTIONS[name], at, 6)) == near(expected)


@pytest.mark.parametrize(
    ("formula", "peer", "order", "rho"),
    [
        ("x/y", X / Y, 8, 0.5),
        ("x^y*sin(x)", X**Y * sympy.sin(X), 4, -0.7),
        ("atan2(x, y) + hypot(x, y)", sympy.atan2(X, Y) + sympy.sqrt(X**2 + Y**2), 3, 1),
        ("abs(-x)*max(x, y)^3 + sqrt(x)", X * Y**3 + sympy.sqrt(X), 5, 0),
    ],
)
def test_any_order_with_correlated_inputs(formula, peer, order, rho):
    nodes, weights = special.roots_hermitenorm(20)
    a, b = np.meshgrid(nodes, nodes)
    dx, dy = 0.3 * a, 0.4 * (rho * a + sqrt(1 - rho**2) * b)
    values = sum(
        float(peer.diff(X, i, Y, j).subs({X: 2, Y: 3})) / factorial(i) / factorial(j) * dx**i * dy**j
        for i, j in itertools.product(range(order + 1), repeat=2)
        if i + j <= order
    )
    w = np.outer(weights, weights)
    mean = np.average(values, weights=w)
    second, third, fourth = (np.average((values - mean) ** k, weights=w) for k in (2, 3, 4))
    found = last(f"x = 2 ± 0.3; y = 3 ± 0.4; corr(x, y) = {rho}; z = {formula}").taylor(order)
    assert pair(found) == near((mean, sqrt(second)))
    assert (found.skewness, found.kurtosis) == near((third / second**1.5, fourth / second**2), 1e-6)


@pytest.mark.parametrize(
    ("written", "peer"),
    [
        ("normal(0, 1)", stats.norm()),
        ("gamma(4, 2)", stats.gamma(4)),
        ("twopoint(0.2, 0.4, 1.5)", stats.bernoulli(0.2)),
    ],
)
def test_fourth_order_is_exact_for_a_quartic(written, peer):
    y = last(f"x ~ {written}; y = x^4")
    expected = near((peer.moment(4), sqrt(peer.moment(8) - peer.moment(4) ** 2)), 1e-7)
    assert (pair(y.taylor(4)), pair(y.estimate("exact"))) == (expected, expected)


def test_the_low_orders_are_the_usual_ones():
    y = last("x = 2 ± 0.3; y = 1/x")
    assert (y.taylor(1), y.taylor(2)) == (y.first_order, y.second_order)


def test_many_correlated_inputs():
    names = [f"x{i}" for i in range(12)]
    cell = "".join(f"{name} = 0 ± 1\n" for name in names) + f"corr({', '.join(names)}) = 0.3\n"
    variance = 12 + 12 * 11 * 0.3
    assert pair(last(cell + f"y = ({' + '.join(names)})^3").taylor(3)) == (0, near(sqrt(15 * variance**3)))


@pytest.mark.parametrize("order", [0, 9, 2.5, "3"])
def test_the_order_has_a_limit(order):
    with pytest.raises(PropagateError, match="limit of 8"):
        last("x = 1 ± 0.1").taylor(order)


def test_too_many_terms():
    cell = "".join(f"x{i} = 1 ± 0.1\n" for i in range(40)) + f"y = 1/({' + '.join(f'x{i}' for i in range(40))})"
    with pytest.raises(PropagateError, match="too many terms"):
        last(cell).taylor(8)
    assert "too many terms" in last(cell).estimate("taylor-8").note


@pytest.mark.parametrize(("a", "b", "rho"), [(5, 6, 0), (5, 6, 0.5), (2, 12, -0.3), (0.1, 4, 0)])
def test_winzers_equations_11_to_16(a, b, rho):
    z = last(f"x = {a} ± 1; y = {b} ± 1; corr(x, y) = {rho}; z = x/y")
    first = a**-2 + b**-2 - 2 * rho / a / b
    mean = a / b * (1 + b**-2 - rho / a / b)
    assert pair(z.first_order) == near((a / b, a / b * sqrt(first)))
    assert pair(z.estimate("winzer-second-order")) == near((mean, a / b * sqrt(first - (rho * b / a - 1) ** 2 / b**4)))
    fourth, gum = z.estimate("winzer-fourth-order"), z.estimate("gum-higher-order")
    if rho:
        assert pair(fourth) == pair(gum) == (None, None) and "uncorrelated" in fourth.note
    else:
        assert pair(fourth) == near((mean, a / b * sqrt(first - b**-4 + 3 / (a * b) ** 2)))
        assert pair(gum) == near((mean, a / b * sqrt(first + 8 * b**-4 + 3 / (a * b) ** 2)))


def test_winzers_fourth_order_of_any_function():
    """x²y² at zero has only the g_xxyy term."""
    assert last("x = 0 ± 2; y = 0 ± 3; z = x^2*y^2 + 7*x").estimate("winzer-fourth-order").value == near(36)
    assert pair(last("x = 1 ± 2; y = 1 ± 3; z = x*y").estimate("winzer-fourth-order")) == near((1, 7))


@pytest.mark.parametrize(
    ("cell", "method", "words"),
    [
        ("x = 0 ± 0.2; y = x^2", "winzer-second-order", "negative"),
        ("x = 0 ± 2; y = sin(x)", "gum-higher-order", "negative"),
        ("a = 0 ± 1; b = 0 ± 1; y = a*b", "winzer-second-order", "drops every term"),
        ("x = 0 ± 1; y = x^3", "gum-higher-order", "drops every term"),
        ("x = 0 ± 1; y = x^2.5", "taylor-3", "no usable derivatives"),
        ("x ~ t(0, 1, 5); y = x^3", "taylor-3", "too heavy"),
    ],
)
def test_a_method_that_fails_says_why(cell, method, words):
    found = last(cell).estimate(method)
    assert (found.uncertainty, words in found.note) == (None, True), found


def test_gum_h1_with_its_higher_order_terms():
    found = last(
        "ls = 50000623 ± 25 nm; d = 215 ± 9.7 nm; da = 0 ± 5.8e-7 1/K; theta = -0.1 ± 0.41 K;"
        "als = 11.5e-6 ± 1.2e-6 K^-1; dth = 0 ± 0.029 K; l = ls + d - ls*(da*theta + als*dth)"
    )
    added = (50000623 * 5.8e-7 * 0.41) ** 2 + (50000623 * 1.2e-6 * 0.029) ** 2  # H.1.7
    assert found.estimate("gum-higher-order").uncertainty == within(sqrt(31.71**2 + added), 0.005)
