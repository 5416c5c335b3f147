from math import exp, log, pi, sqrt
from statistics import NormalDist

import numpy as np
import pytest
from helpers import last, near, pair, within
from scipy import stats

from errprop import propagate

NORMAL = NormalDist()


def test_the_length_of_a_vector_at_zero_is_rayleigh():
    y = last("a = 0 ± 0.1; b = 0 ± 0.1; y = sqrt(a^2 + b^2)").simulation
    assert pair(y) == within((0.1 * sqrt(pi / 2), 0.1 * sqrt(2 - pi / 2)), 2e-4)
    assert (y.median, *y.interval) == within(stats.rayleigh(scale=0.1).ppf([0.5, 0.025, 0.975]), 5e-4)


@pytest.mark.parametrize("sampler", ["sobol", "random"])
def test_each_figure_is_within_its_standard_errors(sampler):
    peer = stats.lognorm(0.3)
    y = last("a = 0 ± 0.18; b = 0 ± 0.24; y = exp(a)*exp(b)", sampler=sampler).simulation
    skewness, excess = peer.stats("sk")
    truth = {"value": peer.mean(), "uncertainty": peer.std(), "median": 1, "skewness": skewness, "kurtosis": excess + 3}
    for name, expected in (truth | {"interval": peer.interval(0.95)}).items():
        error = np.abs(np.subtract(getattr(y, name), expected))
        assert np.all(error < 6 * np.array(getattr(y.standard_error, name)) + 2e-5), name


def test_the_default_is_as_accurate_as_a_million_plain_draws():
    peer = stats.chi2(3)
    runs = [last("a = 0 ± 1; b = 0 ± 1; c = 0 ± 1; y = a^2 + b^2 + c^2", seed=s).simulation for s in range(6)]
    ends = np.array(peer.interval(0.95))
    errors = np.array([[y.value, y.uncertainty, *y.interval] for y in runs]) - [3, sqrt(6), *ends]
    plain = np.array([sqrt(6), sqrt(6 * 6 / 4), *(sqrt(0.025 * 0.975) / peer.pdf(ends))]) / 1000
    assert np.all(np.sqrt(np.mean(errors**2, axis=0)) < plain)


def test_the_random_sampler_stops_at_the_numerical_tolerance():
    y = last("x = 0 ± 0.9; y = x", sampler="random").simulation
    assert y.draws % 10_000 == 0
    assert 0.002 < 2 * max(y.standard_error.interval) < 0.008  # δ is 0.005


@pytest.mark.parametrize(
    ("distribution", "expected"),
    [("exponential(1)", (0, -log(0.05))), ("normal(0, 1)", (-1.96, 1.96)), ("power(mean=3^0.5, sd=1)", None)],
)
def test_shortest_intervals(distribution, expected):
    low, high = last(f"x ~ {distribution}").simulation.shortest_interval
    if expected:
        assert (low, high) == within(expected, 0.01)
    else:  # uniform from 0 to √12, where every such interval is as short
        assert high - low == within(0.95 * sqrt(12), 0.005)


def test_seeds_and_draws():
    cell = "a = 1 ± 0.1; b ~ uniform(1, 2); y = a/b"
    assert last(cell).simulation == last(cell).simulation != last(cell, seed=1).simulation
    assert [last(cell, draws=n).simulation.draws for n in (100, 12_345, 1e5)] == [100, 12_345, 100_000]


def test_names_order_and_units_change_no_figure():
    one = last("a = 1 ± 0.1 m; b ~ uniform(1, 2) s; y = a/b -> m/s").simulation
    other = propagate("v = z/t -> m/s; t ~ uniform(1000, 2000) ms; z = 100 ± 10 cm")["v"].simulation
    assert (*pair(one), *one.interval) == near((*pair(other), *other.interval))


def test_draws_outside_the_domain():
    analysis = propagate("x = 1 ± 0.5; y = sqrt(x)")
    y = analysis["y"].simulation
    assert y.invalid == within(NORMAL.cdf(-2), 2e-4)
    assert y.value == within(stats.truncnorm(-2, 50, 1, 0.5).expect(np.sqrt), 5e-4)
    assert "2.3 % of the draws fall where sqrt(x) is undefined" in analysis.warnings[0]


def test_no_valid_draw():
    y = last("x = 0 ± 1; y = sqrt(-x^2)")
    assert (y.uncertainty, y.simulation.invalid, y.probability(below=0)) == (None, 1, None)
    assert "nan" not in str(y)


def test_probabilities():
    x = last("x = 10 ± 2")
    assert (x.probability(above=12), x.probability(above=8, below=12)) == within((0.158655, 0.682689), 2e-4)
    assert (x.probability(below=-1e9), x.probability(below=float("inf"))) == (0, 1)


def test_an_uncertainty_near_the_spacing_of_floats():
    y = last("f = 429228004229873.0 ± 0.1 Hz; g = 518295836590863.6 ± 0.3 Hz; y = f/g")
    assert y.simulation.uncertainty == near(y.first_order.uncertainty, 1e-3)
    assert y.verdict.method == "first-order"


@pytest.mark.parametrize("seed", [1, 2])
def test_a_reciprocal_with_no_moments_quotes_its_median(seed):
    y = last("x = 1 ± 0.5; y = 1/x", seed=seed)

    def quantile(p):
        return 1 / (1 + 0.5 * NORMAL.inv_cdf(1 - p + NORMAL.cdf(-2)))

    assert y.simulation.value is y.simulation.uncertainty is y.simulation.kurtosis is None
    assert pair(y) == within((quantile(0.5), (quantile(0.841345) - quantile(0.158655)) / 2), 0.002)
    assert (y.verdict.method, "only 2 σ from zero" in y.verdict.reason) == ("simulation", True)


@pytest.mark.parametrize("seed", [0, 7])
@pytest.mark.parametrize(
    "cell",
    [
        "x = 4 ± 1; y = 1/x",
        "x = -4 ± 1; y = x^-2",
        "x = 4 ± 1; y = 1/sqrt(x)",
        "x = 4 ± 1; y = exp(1/x)",
        "x = 4 ± 1; a = 0 ± 1; y = a/x",
        "x = 4 ± 1; a = 0 ± 1; y = 100*a + 1/x",
        "a = 10 ± 0.1; b = 9.5 ± 0.1; y = 1/(a - b)",
        "a = 10 ± 1; b = 8 ± 1; corr(a, b) = 0.85; y = 1/(a - b)",
        "a = 1 ± 1; b = 1 ± 1; y = 1/(a^2 + b^2)",
        "x = 1 ± 0.3; y = 1/(1 - cos(x))",
        "x = 2 ± 0.3; y = 1/ln(x)",
        "x = 80 ± 3°; y = tan(x)",
        "x ~ uniform(-0.1, 2); y = 1/x",
        "x ~ uniform(0, 1); y = 1/x",
        "x ~ exponential(1); y = 1/x",
        "x ~ gamma(mean=2^0.5, sd=1); y = 1/x",
        "x = [1, 2, 3], t; y = 2*x",
        "x ~ t(0, 1, 4); y = x^2",
        "x ~ t(0, 1, 5); y = exp(x)",
        "x = 0 ± 0.6; y = exp(x^2)",
        "a = 0 ± 1; b = 0 ± 1; y = exp(a*b)",
    ],
)
def test_moments_that_do_not_exist(cell, seed):
    y = last(cell, seed=seed, draws=1000).simulation
    assert (y.value, y.uncertainty) == (None, None)
    assert y.median is not None and "no mean or standard deviation" in y.note.lower()


@pytest.mark.parametrize(
    "cell",
    [
        "x = 8 ± 1; y = 1/x",
        "a = 10 ± 1; b = 8 ± 1; corr(a, b) = 0.99; y = 1/(a - b)",
        "x = 2 ± 1; y = sin(x)/x",
        "x = 2 ± 1; y = (1 - cos(x))/x^2",
        "x = 2 ± 1; y = atan(1/x)",
        "x = 2 ± 1; y = exp(-1/x^2)",
        "x = 2 ± 1; y = ln(abs(x))",
        "x = 1 ± 1; y = 1/(1 + x^2)",
        "a = 10 ± 2; b = 10 ± 2; y = 1/(1/a + 1/b)",
        "a = 1 ± 1; b = 1 ± 1; y = a/hypot(a, b)",
        "a = 1 ± 1; b = 1 ± 1; c = 1 ± 1; y = 1/sqrt(a^2 + b^2 + c^2)",
        "x ~ twopoint(0.5, 1, 0); y = 1/x",
        "x ~ t(0, 1, 3); y = 2*x",
        "x ~ t(0, 1, 1); y = sin(x)",
    ],
)
def test_a_singularity_that_spoils_nothing(cell):
    assert last(cell, draws=1000).simulation.uncertainty > 0


@pytest.mark.parametrize(
    ("cell", "mean", "square"),
    [
        ("x ~ gamma(mean=3, sd=1); y = 1/x", 3 / 8, 9 / 56),
        ("x ~ uniform(0.01, 1); y = 1/x", log(100) / 0.99, 100),
        ("x ~ uniform(0, 1); y = ln(x)", -1, 2),
        ("x = 0 ± 1; y = exp(x)", exp(0.5), exp(2)),
    ],
)
def test_long_tails_that_have_moments(cell, mean, square):
    assert pair(last(cell).simulation) == near((mean, sqrt(square - mean**2)), 0.01)
