from math import exp, log, pi, sqrt

import numpy as np
import pytest
from helpers import last, near, pair, within
from scipy import stats

POWER = sqrt(17) - 1  # Winzer's Eq. A14 for a mean four times the sd
PEERS = {
    "normal(3, 2)": stats.norm(3, 2),
    "uniform(1, 4)": stats.uniform(1, 3),
    "uniform(mean=2, sd=1)": stats.uniform(2 - sqrt(3), 2 * sqrt(3)),
    "uniform(-pi, pi)": stats.uniform(-pi, 2 * pi),
    "triangular(0, 3, 1)": stats.triang(1 / 3, 0, 3),
    "triangular(0, 2)": stats.triang(0.5, 0, 2),
    "arcsine(1, 3)": stats.arcsine(1, 2),
    "trapezoid(0, 4, 0.5)": stats.trapezoid(0.25, 0.75, 0, 4),
    "lognormal(mean=2, sd=0.5)": stats.lognorm(sqrt(log(17 / 16)), scale=2 * exp(-log(17 / 16) / 2)),
    "gamma(mean=10, sd=2)": stats.gamma(25, scale=0.4),
    "exponential(0.5)": stats.expon(scale=0.5),
    "poisson(7)": stats.poisson(7),
    "t(1, 2, 12)": stats.t(12, 1, 2),
    "power(mean=4, sd=1)": stats.powerlaw(POWER, scale=4 * (POWER + 1) / POWER),
    "twopoint(0.2, 0.4, 1.5)": stats.bernoulli(0.2),
}


@pytest.mark.parametrize("written", PEERS)
def test_against_scipy(written):
    x, peer = last(f"x ~ {written}"), PEERS[written]
    skewness, excess = peer.stats("sk")
    assert pair(x) == within((peer.mean(), peer.std()), 1e-9)
    assert (x.second_order.skewness, x.second_order.kurtosis) == within((skewness, excess + 3), 1e-6)
    assert pair(x.simulation) == within((peer.mean(), peer.std()), 0.004 * peer.std())
    assert x.simulation.interval == within(tuple(peer.ppf([0.025, 0.975])), 0.01 * peer.std())


@pytest.mark.parametrize("written", PEERS)
def test_a_square_has_each_inputs_own_moments(written):
    y, peer = last(f"x ~ {written}; y = x^2"), PEERS[written]
    mean = peer.moment(2)
    assert pair(y.second_order) == near((mean, sqrt(peer.moment(4) - mean**2)), 1e-6)


def test_split_normal():
    x = last("x ~ splitnormal(5, 0.1, 0.3)")
    grid = np.linspace(4, 8, 400_001)
    density = np.exp(-(((grid - 5) / np.where(grid < 5, 0.1, 0.3)) ** 2) / 2)
    mean = np.average(grid, weights=density)
    assert pair(x) == near((mean, sqrt(np.average((grid - mean) ** 2, weights=density))), 1e-7)
    assert x.probability(below=5) == within(0.25, 1e-3)


def test_counts_are_whole_numbers():
    analysis = last("N ~ poisson(5); y = 1/N"), last("N ~ poisson(5)")
    assert analysis[0].simulation.invalid == within(exp(-5), 2e-4)
    assert analysis[1].probability(below=3) == within(stats.poisson(5).cdf(2), 2e-4)
    assert analysis[1].probability(above=3) == within(stats.poisson(5).sf(3), 2e-4)


def test_readings_drawn_from_students_t():
    readings = [9.79, 9.82, 9.80, 9.84, 9.80]
    expected = stats.t(4, np.mean(readings), stats.sem(readings))
    y = last(f"g = {readings}, t; y = g")
    assert y.simulation.interval == within(expected.interval(0.95), 3e-4)
    assert y.first_order.uncertainty == near(expected.std())
