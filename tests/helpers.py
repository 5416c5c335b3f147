"""Short ways to run a cell. The language parts statements at a semicolon too."""

import pytest

from errprop import PropagateError, propagate

PENDULUM = """\
L = 92.95 ± 0.10 cm                     # pendulum length
T = [1.936, 1.941, 1.929, 1.938] s      # period
g = 4*π^2*L/T^2 -> m/s^2
"""

GUM_H2 = """\
V = [5.007, 4.994, 5.005, 4.990, 4.999] V
I = [19.663, 19.639, 19.640, 19.685, 19.678] mA
phi = [1.0456, 1.0438, 1.0468, 1.0428, 1.0433] rad
corr(V, I, phi) = paired
R = V/I*cos(phi) -> ohm
X = V/I*sin(phi) -> ohm
Z = V/I -> ohm
"""


def last(cell, namespace=None, **options):
    """The quantity that the cell declares last."""
    analysis = propagate(cell, namespace, **options)
    return analysis[list(analysis)[-1]]


def pair(estimate):
    return estimate.value, estimate.uncertainty


def near(expected, rel=1e-9):
    """Relative only, so that 1e-34 is not near 0."""
    return pytest.approx(expected, rel=rel, abs=0)


def within(expected, tolerance):
    return pytest.approx(expected, rel=0, abs=tolerance)


def refusal(cell, namespace=None, **options):
    with pytest.raises(PropagateError) as caught:
        propagate(cell, namespace, **options)
    return caught.value


def working(quantity):
    """The whole derivation, words and LaTeX."""
    return "\n".join(f"{step.title}\n{step.note}\n{step.latex}" for step in quantity.derivation)
