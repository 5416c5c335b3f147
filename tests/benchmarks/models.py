"""The benchmark's models, as cells and for metrolopy. NumPy draws them too, through the same formulas."""

from dataclasses import dataclass

import numpy as np

H2 = np.array(
    [
        [5.007, 4.994, 5.005, 4.990, 4.999],
        [19.663e-3, 19.639e-3, 19.640e-3, 19.685e-3, 19.678e-3],
        [1.0456, 1.0438, 1.0468, 1.0428, 1.0433],
    ]
)


@dataclass(frozen=True)
class Model:
    """`formula` takes a module for its functions, then the normal inputs, then the `others`."""

    title: str
    cell: str
    means: list
    covariance: np.ndarray
    formula: object
    others: tuple = ()  # (shape, centre, half-width)

    def with_metrolopy(self, draws):
        import metrolopy

        if np.count_nonzero(self.covariance) > len(self.means):
            inputs = metrolopy.gummy.create(metrolopy.MultiNormalDist(self.means, self.covariance))
        else:
            inputs = list(map(metrolopy.gummy, self.means, np.sqrt(np.diag(self.covariance))))
        shapes = {"uniform": metrolopy.UniformDist, "arcsine": metrolopy.ArcSinDist}
        others = [metrolopy.gummy(shapes[shape](center=centre, half_width=a)) for shape, centre, a in self.others]
        y = self.formula(metrolopy, *inputs, *others)
        y.p, y.cimethod = 0.95, "symmetric"
        y.sim(draws)
        return [y.xsim, y.usim, *y.cisim]

    def with_numpy(self, draws, generator):
        root = np.linalg.cholesky(self.covariance)
        inputs = np.array(self.means)[:, None] + root @ generator.standard_normal((len(self.means), draws))
        shapes = {"uniform": lambda v: v, "arcsine": lambda v: np.sin(v * np.pi / 2)}
        others = [centre + a * shapes[shape](generator.uniform(-1, 1, draws)) for shape, centre, a in self.others]
        y = self.formula(np, *inputs, *others)
        return [y.mean(), y.std(ddof=1), *np.quantile(y, [0.025, 0.975])]


RATIO = Model(
    "a correlated ratio",
    "a = 10 ± 0.5\nb = 5 ± 0.4\ncorr(a, b) = 0.5\ny = a/b",
    [10, 5],
    np.array([[0.25, 0.1], [0.1, 0.16]]),
    lambda _, a, b: a / b,
)
RESISTANCE = Model(
    "R of GUM H.2",
    f"V = {H2[0].tolist()} V\nI = {H2[1].tolist()} A\nphi = {H2[2].tolist()} rad\ncorr(V, I, phi) = paired\n"
    "y = V/I*cos(phi) -> ohm",
    list(H2.mean(axis=1)),
    np.cov(H2) / 5,
    lambda module, v, i, phi: v / i * module.cos(phi),
)
GAUGE = Model(
    "the nine inputs of GUM H.1",
    """
    ls = 50000623 ± 25 nm
    d0 = 215 ± 5.8 nm
    d1 = 0 ± 3.9 nm
    d2 = 0 ± 6.7 nm
    theta = -0.1 ± 0.2 K
    cycle = 0 ± 0.5 K, arcsine
    als = 11.5e-6 ± 2e-6 1/K, uniform
    da = 0 ± 1e-6 1/K, uniform
    dth = 0 ± 0.05 K, uniform
    y = ls + d0 + d1 + d2 - ls*(da*(theta + cycle) + als*dth) -> nm
    """,
    [50000623, 215, 0, 0, -0.1],
    np.diag(np.square([25, 5.8, 3.9, 6.7, 0.2])),
    lambda _, ls, d0, d1, d2, theta, cycle, als, da, dth: ls + d0 + d1 + d2 - ls * (da * (theta + cycle) + als * dth),
    (("arcsine", 0, 0.5), ("uniform", 11.5e-6, 2e-6), ("uniform", 0, 1e-6), ("uniform", 0, 0.05)),
)
