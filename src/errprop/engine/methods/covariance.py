"""The first-order correlations between quantities (GUM H.2.3)."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from errprop.engine.methods.analysed import Analysed
from errprop.engine.model.sources import correlations


def correlation_matrix(quantities: Sequence[Analysed]) -> list[list[float | None]]:
    """None for a quantity that has no first-order uncertainty, and where an unknown correlation has a part in it."""
    sources = {s.identity: s for quantity in quantities for s in quantity.expansion.tape.sources}
    column = {identity: i for i, identity in enumerate(sources)}
    c = np.zeros((len(quantities), len(sources)))
    for row, quantity in zip(c, quantities, strict=True):
        places = [column[source.identity] for source in quantity.expansion.tape.sources]
        if u := quantity.first_order.uncertainty:
            row[places] = quantity.expansion.gradient / u
    linked = correlations(list(sources.values()))
    matrix = np.clip(c @ np.array([linked.times(row) for row in c]).T, -1, 1)
    np.fill_diagonal(matrix, 1)
    missing = [not quantity.first_order.uncertainty for quantity in quantities]
    matrix[missing], matrix[:, missing] = math.nan, math.nan
    unknown = [{(s.unknown, q.owner(s).identity) for s in q.expansion.tape.sources if s.unknown} for q in quantities]
    for i, j in itertools.combinations(range(len(quantities)), 2):
        both = unknown[i] | unknown[j]
        if len({group for group, _ in both}) < len(both) and matrix[i, j]:
            matrix[i, j] = matrix[j, i] = math.nan
        if any(a[0] == b[0] and a != b for a in unknown[i] for b in unknown[j]):
            matrix[i, j] = matrix[j, i] = math.nan
    return [[None if math.isnan(r) else r for r in row] for row in matrix.tolist()]
