"""The cumulants of Q = cᵀz + ½ zᵀHz, for independent z with mean 0, variance 1 and any higher moments.

Write Q − E[Q] = Σ f_i + Σ_{i<j} A_ij z_i z_j, with f_i = c_i z_i + ½ H_ii (z_i² − 1) and A the
off-diagonal part of H. A cumulant of Q is then a sum over connected graphs. An edge is an A_ij, and a
vertex with p factors f and q edge ends weighs k_pq, the joint cumulant of p f's and q z's.
"""

import math

import numpy as np

from errprop.engine.arrays import Floats


def cumulants(c: Floats, hessian: Floats, moments: Floats) -> tuple[float, float, float, float]:
    """The first four. Row i of `moments` is E[z_i^k] up to k = 8; NaN there gives NaN where it matters."""
    known = np.nan_to_num(moments)
    a = hessian - np.diag(np.diag(hessian))
    h = np.diag(hessian) / 2
    f = np.stack([-h, c, h], axis=1)
    powers: list[Floats] = [np.ones((len(c), 1))]
    for _ in range(4):
        powers.append(np.sum([np.pad(powers[-1] * f[:, [k]], ((0, 0), (k, 2 - k))) for k in range(3)], axis=0))

    def mean(p: int, q: int) -> Floats:
        """E[f^p z^q]"""
        found: Floats = (powers[p] * known[:, q : q + 2 * p + 1]).sum(axis=1)
        return found

    k20, k11, k03 = mean(2, 0), mean(1, 1), known[:, 3]
    k30, k21, k12 = mean(3, 0), mean(2, 1), mean(1, 2)
    k40, k22 = mean(4, 0) - 3 * k20**2, mean(2, 2) - k20 - 2 * k11**2
    k13, k04 = mean(1, 3) - 3 * k11, known[:, 4] - 3

    double, paths = a * a, a @ a
    degree, pendant, triangles = double.sum(axis=1), a @ k11, (paths * a).sum(axis=1)
    triple = (double * a) @ k03
    second = k20.sum() + degree.sum() / 2
    third = k30.sum() + 3 * (k11 @ pendant + k12 @ degree) + triangles.sum() + k03 @ triple / 2
    fourth = (
        k40.sum()
        + 12 * k21 @ pendant
        + 6 * (k22 @ degree + k12 @ double @ k12 + 2 * pendant @ pendant)
        + 4 * (3 * k12 @ triangles + k13 @ triple + 3 * k03 @ (degree * pendant))
        + 3 * (paths * paths).sum()
        + k04 @ (double * double) @ k04 / 2
        + 3 * k04 @ degree**2
        + 6 * k03 @ (double * paths) @ k03
    )
    degree_of = np.where(h != 0, 2, (c != 0) | (degree != 0))  # of Q, in each z
    exists = [np.isfinite(moments[np.arange(len(c)), order * degree_of]).all() for order in range(1, 5)]
    found = [float(k) if ok else math.nan for k, ok in zip((h.sum(), second, third, fourth), exists, strict=True)]
    return found[0], found[1], found[2], found[3]
