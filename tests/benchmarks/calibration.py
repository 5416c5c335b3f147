"""How often the verdict is wrong about first order: `python tests/benchmarks/calibration.py [models]`.

Models are generated, and the truth for each comes from Gauss quadrature written here, with no code from the
product. The true error is the larger of first order's misses in value and in u, over the true sd.
"""

import itertools
import math
import random
import sys
from collections import Counter

import numpy as np
from scipy import special

import errprop

TOLERANCE = 0.05
FORMULAS = {
    "a*b": lambda a, b, c: a * b,
    "a/b": lambda a, b, c: a / b,
    "a*b/c": lambda a, b, c: a * b / c,
    "a/b^2": lambda a, b, c: a / b**2,
    "a^3*b": lambda a, b, c: a**3 * b,
    "sqrt(a/b)": lambda a, b, c: np.sqrt(a / b),
    "ln(a/b)/c": lambda a, b, c: np.log(a / b) / c,
    "a*exp(-b/c)": lambda a, b, c: a * np.exp(-b / c),
    "exp(a) - b": lambda a, b, c: np.exp(a) - b,
    "a*sin(b)": lambda a, b, c: a * np.sin(b),
    "cos(a*b)": lambda a, b, c: np.cos(a * b),
    "sin(3*a)": lambda a, b, c: np.sin(3 * a),
    "(a - b)^2": lambda a, b, c: (a - b) ** 2,
    "(a - b)^3 + c": lambda a, b, c: (a - b) ** 3 + c,
    "(a - b)*(a - c)": lambda a, b, c: (a - b) * (a - c),
    "(a - b)/(a + b)": lambda a, b, c: (a - b) / (a + b),
    "a*b/(a + b)": lambda a, b, c: a * b / (a + b),
    "hypot(a, b)": lambda a, b, c: np.hypot(a, b),
    "atan(a/b)": lambda a, b, c: np.arctan(a / b),
    "tanh(4*(a - b))": lambda a, b, c: np.tanh(4 * (a - b)),
    "exp(-(a - b)^2)": lambda a, b, c: np.exp(-((a - b) ** 2)),
    "a^b": lambda a, b, c: a**b,
}


def rule(family, mean, sd, count):
    """Nodes and weights. The normal's stop at 7 σ, which changes no moment in the first six digits."""
    if family == "uniform":
        nodes, weights = special.roots_legendre(count)
        return mean + sd * math.sqrt(3) * nodes, weights
    z, weights = special.roots_hermitenorm(count)
    z, weights = z[abs(z) < 7], weights[abs(z) < 7]
    if family == "normal":
        return mean + sd * z, weights
    variance = math.log1p((sd / mean) ** 2)
    return mean * np.exp(math.sqrt(variance) * z - variance / 2), weights


def truth(function, inputs, rho, count):
    rules = [rule(*each, count) for each in inputs]
    a, b, c = np.meshgrid(*(nodes for nodes, _ in rules), indexing="ij")
    weights = np.einsum("i,j,k", *(w for _, w in rules))
    (_, mean_a, sd_a), (_, mean_b, sd_b), _ = inputs
    b = mean_b + rho * sd_b * (a - mean_a) / sd_a + math.sqrt(1 - rho**2) * (b - mean_b)
    with np.errstate(all="ignore"):
        values = function(a, b, c)
    weights = np.where(np.isfinite(values), weights, 0)
    values = np.nan_to_num(values)
    mean = np.average(values, weights=weights)
    return np.array([mean, math.sqrt(np.average((values - mean) ** 2, weights=weights))])


def models(seed=0):
    """Each cell whose truth two rules agree on, with first order's true error."""
    chance = random.Random(seed)
    while True:
        formula, function = chance.choice(list(FORMULAS.items()))
        inputs = []
        for _ in "abc":
            family, mean = chance.choice(["normal", "normal", "uniform", "lognormal"]), chance.uniform(0.5, 3)
            inputs.append((family, mean, mean * 10 ** chance.uniform(-2.3, -0.9 if family == "normal" else -0.5)))
        rho = chance.choice([0, -0.7, 0.5, 0.9]) if inputs[0][0] == inputs[1][0] == "normal" else 0
        rough, fine = (truth(function, inputs, rho, count) for count in (24, 40))
        if np.abs(rough - fine).max() > 1e-4 * fine[1]:
            continue
        means, sds = (np.array([each[i] for each in inputs]) for i in (1, 2))
        parts = np.array([function(*(means + 1e-5 * step)) - function(*(means - 1e-5 * step)) for step in np.diag(sds)])
        u = math.sqrt(parts @ parts + 2 * rho * parts[0] * parts[1]) / 2e-5
        lines = [f"{name} ~ {f}(mean={m}, sd={s})" for name, (f, m, s) in zip("abc", inputs, strict=True)]
        cell = "\n".join([*lines, f"corr(a, b) = {rho}", f"y = {formula}"])
        yield cell, np.abs([function(*means), u] - fine).max() / fine[1]


def calibrate(count):
    tally = Counter()
    for cell, error in itertools.islice(models(), count):
        band = "over twice" if error > 2 * TOLERANCE else "under half" if error < TOLERANCE / 2 else "between"
        enough = errprop.propagate(cell)["y"].verdict.method == "first-order"
        tally[band] += 1
        tally[band, "wrong"] += enough != (error <= TOLERANCE)
    return tally


if __name__ == "__main__":
    found = calibrate(int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
    print("True error against the tolerance | Models | Wrong verdicts")
    for band in ("over twice", "between", "under half"):
        print(f"{band} | {found[band]} | {found[band, 'wrong']}")
