"""Second order with a dense Hessian, against OpenTURNS."""

import numpy as np
import openturns
from timing import seconds

import errprop

COUNT = 50
NAMES = [f"x{i}" for i in range(COUNT)]
MEANS, SPREAD = 1 + np.arange(COUNT) / COUNT, 0.02
MATRIX = 0.5 ** np.abs(np.subtract.outer(np.arange(COUNT), np.arange(COUNT)))
FORMULA = f"sqrt({' + '.join(f'{name}^2' for name in NAMES)})/({' + '.join(NAMES)})"
CELL = "\n".join(
    [*(f"{name} = {mean:.2f} ± {SPREAD}" for name, mean in zip(NAMES, MEANS, strict=True)), f"y = {FORMULA}"]
)


def ours():
    y = errprop.propagate(f"{CELL}\ncorr({', '.join(NAMES)}) = $matrix", {"matrix": MATRIX})["y"]
    return y.second_order.value, y.first_order.uncertainty


def theirs():
    inputs = openturns.Normal(MEANS, [SPREAD] * COUNT, openturns.CorrelationMatrix(MATRIX))
    y = openturns.CompositeRandomVector(openturns.SymbolicFunction(NAMES, [FORMULA]), openturns.RandomVector(inputs))
    moments = openturns.TaylorExpansionMoments(y)
    return moments.getMeanSecondOrder()[0], moments.getCovariance()[0, 0] ** 0.5


def run():
    np.testing.assert_allclose(ours(), theirs(), rtol=1e-8)
    a, b = seconds(ours, theirs, rounds=5)
    yield f"Second order, {COUNT} correlated inputs", "OpenTURNS", f"{b / a:.0f}× faster", "20×", a, b
