import numpy as np
import pytest
from helpers import last
from scipy import stats

from errprop._quantity import evaluation_of

ENDS = np.array([0.025, 0.975])


def ratio_cdf(t):
    """a/b < t when a − t·b < 0, as b is 12.5 σ from zero."""
    return stats.norm.cdf((5 * t - 10) / np.sqrt(0.25 - 0.2 * t + 0.16 * t * t))


def normal_plus_uniform_cdf(t):
    def integral(z):
        return z * stats.norm.cdf(z) + stats.norm.pdf(z)

    return (integral(t + 1.5) - integral(t - 1.5)) / 3


@pytest.mark.parametrize(
    ("cell", "cdf"),
    [
        ("a = 10 ± 0.5; b = 5 ± 0.4; corr(a, b) = 0.5; y = a/b", ratio_cdf),
        ("a = 0 ± 1; b = 0 ± 1.5, uniform; y = a + b", normal_plus_uniform_cdf),
        ("a = 0 ± 0.1; b = 0 ± 0.1; y = exp(a + b)", stats.lognorm(0.02**0.5).cdf),
    ],
)
def test_few_draws_give_the_interval_as_well_as_a_million_plain_ones(cell, cdf):
    runs = [last(cell, seed=seed).simulation for seed in range(20)]
    errors = cdf(np.array([run.interval for run in runs])) - ENDS
    assert np.all(np.sqrt((errors**2).mean(axis=0)) < np.sqrt(0.025 * 0.975 / 1e6))
    assert np.median([run.draws for run in runs]) <= 2**16


@pytest.mark.parametrize(
    "cell",
    [
        "a = 0 ± 1; y = max(a, 1.5)",
        "a = 2.5 ± 1; y = a^2",
        "a = 0 ± 0.01; b = 0 ± 1, uniform; y = a + b",
        "a = 0 ± 0.01; n ~ poisson(3); y = a + n",
    ],
)
def test_corners_folds_edges_and_steps_are_not_smoothed(cell):
    assert not evaluation_of(last(cell)).simulated.run.smooth
