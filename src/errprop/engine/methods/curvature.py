"""The first two derivatives input by input, where `Expansion` has them source by source."""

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


def curvature(analysed: Analysed, *, own_shapes: bool = False) -> Curvature:
    """Correlated sources count as normal, as they do in second order, unless `own_shapes` is set."""
    expansion, inputs = analysed.expansion, analysed.inputs
    mixing = carriers(analysed)
    columns, stretch = np.argmax(mixing, axis=0) if inputs else [], mixing.sum(axis=0)
    linked = set() if own_shapes else set(expansion.correlations.indices)
    higher = np.zeros((len(inputs), 2))
    for row, found in zip(higher, inputs, strict=True):
        for source in found.sources:
            if expansion.tape.column[source.identity] not in linked:
                row += (shapes.moments(source.shape)[3:5] - [0, 3]) * (source.spread / found.spread) ** np.array([3, 4])
    return Curvature(
        expansion.gradient[columns] * stretch,
        expansion.hessian[np.ix_(columns, columns)] * np.outer(stretch, stretch),
        analysed.input_correlations.full(len(inputs)),
        higher[:, 0],
        higher[:, 1] + 3,
    )


def carriers(analysed: Analysed) -> Floats:
    """The standardised sources for a move of one u in each input. Its largest source carries it all."""
    tape = analysed.expansion.tape
    mixing = np.zeros((len(tape.sources), len(analysed.inputs)))
    for i, found in enumerate(analysed.inputs):
        largest = max(found.sources, key=lambda source: source.spread)
        mixing[tape.column[largest.identity], i] = found.spread / largest.spread
    return mixing
