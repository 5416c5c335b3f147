"""Second order, input by input, for the derivation. The totals are those of `second_order`."""

from dataclasses import dataclass

import numpy as np

from errprop.engine.arrays import Floats
from errprop.engine.methods.analysed import Analysed
from errprop.engine.model import shapes


@dataclass(frozen=True, eq=False)
class Curvature:
    """Each array runs over the inputs. Derivatives are per u of each input, in the result's unit."""

    gradient: Floats
    hessian: Floats
    correlation: Floats
    skewness: Floats
    kurtosis: Floats


def curvature(analysed: Analysed) -> Curvature:
    expansion, inputs = analysed.expansion, analysed.inputs
    largest = [max(found.sources, key=lambda source: source.spread) for found in inputs]
    columns = [expansion.tape.column[source.identity] for source in largest]
    stretch = np.array([found.spread / source.spread for found, source in zip(inputs, largest, strict=True)])
    correlation = np.eye(len(inputs))
    between = analysed.input_correlations
    correlation[np.ix_(between.indices, between.indices)] = between.matrix
    linked = set(expansion.correlations.indices)  # these count as normal
    higher = np.zeros((len(inputs), 2))
    for row, found in zip(higher, inputs, strict=True):
        for source in found.sources:
            if expansion.tape.column[source.identity] not in linked:
                row += (shapes.moments(source.shape)[3:5] - [0, 3]) * (source.spread / found.spread) ** np.array([3, 4])
    return Curvature(
        expansion.gradient[columns] * stretch,
        expansion.hessian[np.ix_(columns, columns)] * np.outer(stretch, stretch),
        correlation,
        higher[:, 0],
        higher[:, 1] + 3,
    )
