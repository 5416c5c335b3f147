"""First order against `uncertainties`, and second order against soerp and against quadrature."""

import itertools
import math
import warnings

import numpy as np
import pytest
import sympy
import uncertainties
from generated import formulas, values
from helpers import last, near, pair, within
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import special, stats
from uncertainties import umath

from errprop.engine.model.functions import FUNCTIONS

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    import soerp
    from soerp import umath as soerp_math


@settings(max_examples=200)
@given(formulas, values, st.sampled_from([(0, 0, 0), (0.5, -0.3, 0.2), (1, 0.4, 0.4), (-0.8, 0.1, 0)]))
def test_first_order_equals_uncertainties(formula, at, r):
    spreads = np.array([0.01, 0.02, 0.03])
    matrix = np.array([[1, r[0], r[1]], [r[0], 1, r[2]], [r[1], r[2], 1]]) * np.outer(spreads, spreads)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            inputs = dict(zip(at, uncertainties.correlated_values(list(at.values()), matrix), strict=True))
            peer = formula.compute(umath, inputs)
    except (ZeroDivisionError, OverflowError):
        assume(False)
    expected = uncertainties.nominal_value(peer), uncertainties.std_dev(peer)
    assume(abs(expected[0]) < 1e6)
    lines = [f"{name} = {at[name]} ± {u}" for name, u in zip(at, spreads, strict=True)]
    lines += [f"corr({a}, {b}) = {rho}" for (a, b), rho in zip(itertools.combinations("abc", 2), r, strict=True)]
    y = last("\n".join([*lines, f"y = {formula.text}"]))
    assert pair(y.first_order) == pytest.approx(expected, rel=1e-7, abs=2e-9)


@pytest.mark.parametrize("name", sorted({function.name for function in FUNCTIONS.values()} - {"min", "max", "abs"}))
def test_each_functions_derivatives_equal_sympys(name):
    x, y = sympy.symbols("x y")
    own = {"ln": sympy.log(x), "log10": sympy.log(x, 10), "log2": sympy.log(x, 2), "hypot": sympy.sqrt(x**2 + y**2)}
    function = FUNCTIONS[name]
    symbols = (x, y)[: function.arity]
    peer = own[name] if name in own else getattr(sympy, name)(*symbols)
    point = {x: 1.7 if name == "acosh" else 0.4, y: -1.3}
    arguments = [np.float64(point[symbol]) for symbol in symbols]
    orders = [(), *((s,) for s in symbols), *itertools.combinations_with_replacement(symbols, 2)]
    expected = [float((peer.diff(*order) if order else peer).subs(point)) for order in orders]
    assert [function.value(*arguments), *function.first(*arguments), *function.second(*arguments)] == near(expected)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("formula", "compute"),
    [
        ("a*b/c", lambda a, b, c: a * b / c),
        ("a^2*b + b*c^3 - a*c", lambda a, b, c: a**2 * b + b * c**3 - a * c),
        ("exp(a/4)*sin(b) + ln(c)*a", lambda a, b, c: soerp_math.exp(a / 4) * soerp_math.sin(b) + soerp_math.ln(c) * a),
        ("sqrt(a + b)/(1 + c)", lambda a, b, c: soerp_math.sqrt(a + b) / (1 + c)),
    ],
)
def test_second_order_equals_soerp(formula, compute):
    peer = compute(soerp.N(3, 0.4), soerp.U(1, 3), soerp.Gamma(4, 0.5))
    y = last(f"a = 3 ± 0.4; b ~ uniform(1, 3); c ~ gamma(mean=2, sd=1); y = {formula}").second_order
    assert (y.value, y.uncertainty**2, y.skewness, y.kurtosis) == near(tuple(peer.moments()), 1e-5)


def _moments(samples, weights):
    mean = np.average(samples, weights=weights)
    second, third, fourth = (np.average((samples - mean) ** k, weights=weights) for k in (2, 3, 4))
    return mean, math.sqrt(second), third / second**1.5, fourth / second**2


@pytest.mark.parametrize("seed", range(4))
def test_the_four_moments_of_a_dense_quadratic_are_exact(seed):
    """Gauss rules of five points integrate its fourth power exactly."""
    rules = [special.roots_genlaguerre(5, 0), special.roots_genlaguerre(5, 3), special.roots_legendre(5)]
    rules += [special.roots_hermitenorm(5)] * 2
    x = np.array(list(itertools.product(*(nodes for nodes, _ in rules)))).T
    weights = np.prod(list(itertools.product(*(w for _, w in rules))), axis=1)
    x[4] = -0.6 * x[3] + 0.8 * x[4]
    random = np.random.default_rng(seed)
    linear, square = random.integers(-4, 5, 5), random.integers(-4, 5, (5, 5))
    terms = [f"({c})*x{i}" for i, c in enumerate(linear)] + [f"({c})*x{i}*x{j}" for (i, j), c in np.ndenumerate(square)]
    inputs = "x0 ~ exponential(1); x1 ~ gamma(4, 2); x2 ~ uniform(-1, 1); x3 = 0 ± 1; x4 = 0 ± 1; corr(x3, x4) = -0.6"
    y = last(f"{inputs}; y = {' + '.join(terms)}").second_order
    expected = _moments(linear @ x + np.einsum("ik,ij,jk->k", x, square, x), weights)
    assert (y.value, y.uncertainty, y.skewness, y.kurtosis) == near(expected)


def test_a_square_at_zero_is_chi_squared():
    y = last("x = 0 ± 1; y = x^2").second_order
    assert (y.value, y.uncertainty, y.skewness, y.kurtosis) == near((1, math.sqrt(2), math.sqrt(8), 15))
    assert y.interval == near(stats.chi2(1).interval(0.95), 1e-7)
    assert last("x = 0 ± 1; y = -x^2").second_order.interval == near((-y.interval[1], -y.interval[0]), 1e-7)


def test_second_order_needs_a_fourth_moment():
    y = last("x ~ t(1, 1, 4); y = x^2").second_order
    assert (y.value, y.uncertainty, "heavy" in y.note) == (near(3), None, True)


@pytest.mark.parametrize("formula", ["sqrt(a^2 + b^2)", "abs(a)", "max(a, b)", "hypot(a, b)", "cbrt(a)"])
def test_no_derivative(formula):
    y = last(f"a = 0 ± 0.1; b = 0 ± 0.1; y = {formula}")
    assert y.first_order.uncertainty is y.second_order.uncertainty is y.worst_case is y.budget["a"].share is None
    assert (y.verdict.method, formula in y.first_order.note) == ("simulation", True)


def test_an_exact_zero_under_a_root():
    assert pair(last("a = 0 ± 0; b = 4.0 ± 0.2; y = sqrt(a) + b").first_order) == (4, 0.2)


def test_the_budget_has_a_row_for_each_component():
    y = last('x = [1, 2, 3] ± 1, "offset"; z = 0 ± 2; y = -3*x + z')
    parts = y.budget["x"].components
    assert (y.budget["x"].sensitivity, y.budget["x"].contribution) == near((-3, math.sqrt(12)))
    assert [parts["readings"].share, parts["offset"].share, y.budget["z"].share] == within(
        [3 / 16, 9 / 16, 1 / 4], 1e-12
    )
    assert y.worst_case == near(math.sqrt(12) + 2)


@pytest.mark.parametrize("size", [1e-250, 1e250])
def test_extreme_sizes(size):
    y = last(f"a = {size} ± 1%; b = 1 ± 0.01; y = a*b")
    assert y.first_order.uncertainty == near(size * 0.01 * math.sqrt(2))
    exact = size * math.sqrt(2e-4 + 1e-8)
    assert (y.second_order.uncertainty, y.simulation.uncertainty) == (near(exact), near(exact, 2e-3))
