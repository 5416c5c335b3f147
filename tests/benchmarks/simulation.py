"""The default simulation against 10⁶ plain draws in metrolopy: its speed, and its error over 40 seeds."""

import itertools

import numpy as np
from models import GAUGE, RATIO, RESISTANCE
from timing import seconds

import errprop

SEEDS = 40


def ours(model, **options):
    found = errprop.propagate(model.cell, **options)["y"].simulation
    return [found.value, found.uncertainty, *found.interval]


def error_ratio(model):
    """The worst of the four figures' RMS errors, over that of plain draws."""
    generator = np.random.default_rng(0)
    plain = np.array([model.with_numpy(10**6, generator) for _ in range(SEEDS)])
    spread = plain.std(axis=0, ddof=1)
    truth = np.array(ours(model, draws=2**25, seed=SEEDS))
    assert np.all(np.abs(truth - plain.mean(axis=0)) < 4 * spread / np.sqrt(SEEDS))  # NumPy vouches for it
    errors = np.array([ours(model, seed=seed) for seed in range(SEEDS)]) - truth
    return float((np.sqrt((errors**2).mean(axis=0)) / spread).max())


def run():
    seeds = itertools.count()
    for model, target in ((RATIO, "10×"), (RESISTANCE, "5×"), (GAUGE, "2×")):
        np.testing.assert_allclose(ours(model), model.with_metrolopy(10**6), atol=0.02 * ours(model)[1])
        a, b = seconds(lambda m=model: ours(m, seed=next(seeds)), lambda m=model: m.with_metrolopy(10**6), rounds=25)
        result = f"{b / a:.1f}× faster, {error_ratio(model):.2f}× the error"
        yield f"Default simulation of {model.title}", "metrolopy, 10⁶ draws", result, target, a, b
