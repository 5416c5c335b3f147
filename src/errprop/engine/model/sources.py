"""The elementary random variables of a model, and their correlations.

A source is a weighted sum of independent unit errors, each known by a unique name. The correlation of
two sources is the dot product of their weights. So it lasts from cell to cell, and through pickling,
with no table kept anywhere.
"""

import math
import uuid
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from errprop.engine.arrays import Floats
from errprop.engine.model.shapes import NORMAL, Shape


def new_identity() -> str:
    return uuid.uuid4().hex


@dataclass(frozen=True, eq=False)
class Loading:
    errors: tuple[str, ...] = field(default_factory=lambda: (new_identity(),))
    weights: Floats = field(default_factory=lambda: np.ones(1))  # of unit length


@dataclass(frozen=True, eq=False)
class Source:
    """One independent-or-correlated error of an input: `spread` times a draw from `shape`."""

    spread: float  # the sd, or a scale if the shape has none
    shape: Shape = NORMAL
    dof: float = math.inf
    loading: Loading = field(default_factory=Loading)
    identity: str = field(default_factory=new_identity)
    sample: str = ""  # shared by readings that were taken together, which count as one for dof
    unknown: str = ""  # shared by sources whose correlations with each other are unknown


@dataclass(frozen=True, eq=False)
class Correlations:
    """A correlation matrix, held as the rows that differ from the identity's."""

    indices: list[int]
    matrix: Floats

    def full(self, size: int) -> Floats:
        matrix = np.eye(size)
        matrix[np.ix_(self.indices, self.indices)] = self.matrix
        return matrix

    def times(self, vector: Floats) -> Floats:
        product = vector.copy()
        product[self.indices] = self.matrix @ vector[self.indices]
        return product


def correlations(sources: Sequence[Source]) -> Correlations:
    # The sources of one declared block share one tuple of errors, which is therefore counted once.
    blocks = {id(source.loading.errors): source.loading.errors for source in sources}
    members = Counter(id(source.loading.errors) for source in sources)
    users: Counter[str] = Counter()
    for key, errors in blocks.items():
        users.update(dict.fromkeys(errors, members[key]))
    shared = {key for key, errors in blocks.items() if any(users[error] > 1 for error in errors)}
    indices = [i for i, source in enumerate(sources) if id(source.loading.errors) in shared]
    columns: dict[str, int] = {}
    places = {key: [columns.setdefault(e, len(columns)) for e in blocks[key]] for key in blocks if key in shared}
    weights = np.zeros((len(indices), len(columns)))
    for row, i in zip(weights, indices, strict=True):
        row[places[id(sources[i].loading.errors)]] = sources[i].loading.weights
    matrix = np.round(weights @ weights.T, 14)  # so that a declared 0 or 1 comes back as 0 or 1
    np.fill_diagonal(matrix, 1.0)
    linked = np.flatnonzero(np.count_nonzero(matrix, axis=0) > 1)
    return Correlations([indices[i] for i in linked], matrix[np.ix_(linked, linked)])


def square_root(matrix: Floats) -> Floats:
    """The symmetric root of a correlation matrix. Unlike Cholesky's, it exists for ρ = ±1."""
    values, vectors = np.linalg.eigh(matrix)
    values[values < 4e-16 * len(values) * values.max(initial=0)] = 0
    root: Floats = (vectors * np.sqrt(values)) @ vectors.T
    return root


def completed(matrix: Floats, free: NDArray[np.bool_]) -> Floats:
    """Move the free entries from zero only as far as the fixed ones demand, by alternating projections."""
    for _ in range(2000 if len(matrix) <= 100 else 20):
        values, vectors = np.linalg.eigh(matrix)
        if values[0] > -1e-13:
            break
        # Overshooting a little reaches the inside of the possible set, and not just its edge.
        matrix = np.where(free, (vectors * np.maximum(values, -0.9 * values)) @ vectors.T, matrix)
    return matrix


def linked_groups(linked: NDArray[np.bool_]) -> list[list[int]]:
    """The groups of two or more rows that some chain of links joins."""
    left = np.ones(len(linked), dtype=bool)
    found = []
    for first in range(len(linked)):
        group = [first] if left[first] else []
        left[first] = False
        for member in group:
            reached = np.flatnonzero(linked[member] & left)
            left[reached] = False
            group += reached.tolist()
        found.append(sorted(group))
    return [group for group in found if len(group) > 1]


def impossible_rows(matrix: Floats) -> list[int]:
    """The rows that keep a symmetric matrix from being a correlation matrix; none if it is one."""
    values, vectors = np.linalg.eigh(matrix)
    if not len(values) or values[0] > -1e-12 * len(values):
        return []
    weights = np.abs(vectors[:, 0])
    return [int(i) for i in np.flatnonzero(weights > 1e-6 * weights.max())]
