"""How often ±2 standard errors hold the exact value, over many seeds."""

import math

import numpy as np
from scipy import stats

import errprop

TAILS = [0.025, 0.975]


def exact(distribution):
    return [distribution.mean(), distribution.std(), *distribution.ppf(TAILS)]


MODELS = {
    "a = 1 ± 0.3; b = 2 ± 0.4; y = a + b": exact(stats.norm(3, 0.5)),
    "a = 0 ± 1, uniform; b = 0 ± 1, uniform; y = a + b": exact(stats.triang(0.5, -2, 4)),
    "a = 0 ± 1; b = 0 ± 1; c = 0 ± 1; y = a^2 + b^2 + c^2": exact(stats.chi2(3)),
    "a = 0 ± 0.3; b = 0 ± 0.4; y = exp(a)*exp(b)": exact(stats.lognorm(0.5)),
    "a = 3 ± 1; b = 0 ± 1; y = hypot(a, b)": exact(stats.rice(3)),
    "x = 0 ± 1; y = exp(x)": exact(stats.lognorm(1)),
    "x = 0 ± 1.5; y = exp(x)": exact(stats.lognorm(1.5)),
}


def figures(found):
    return np.array([found.value, found.uncertainty, *found.interval], float)


def covered(cell, seeds, **options):
    """The share of seeds, for each of the mean, the sd and the two interval ends."""
    runs = (errprop.propagate(cell, seed=seed, **options)["y"].simulation for seed in range(seeds))
    return np.mean([abs(figures(y) - MODELS[cell]) <= 2 * figures(y.standard_error) for y in runs], axis=0)


def run():
    for words, options in (("default", {}), ("10⁵ plain", {"sampler": "random", "draws": 10**5})):
        shares = 100 * np.array([covered(cell, 200, **options) for cell in MODELS])
        result = f"{shares.mean():.0f} %; the lowest {math.floor(shares.min())} %"
        yield f"±2 standard errors cover, {words} draws", "closed forms", result, "about 95 %", 0, 0
