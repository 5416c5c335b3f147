"""Each input's part in the first-order uncertainty, and the worst-case bound Σ|c|u."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from errprop.engine.arrays import Floats
from errprop.engine.model.expansion import Expansion
from errprop.engine.model.sources import Correlations
from errprop.engine.model.variables import Input


@dataclass(frozen=True)
class BudgetEntry:
    """An input, or one of its components. `sensitivity` is in the result's unit per the input's."""

    uncertainty: float | None
    sensitivity: float | None
    contribution: float | None  # |c| u
    share: float | None  # contribution² over the variance
    components: Mapping[str, "BudgetEntry"] = field(default_factory=dict)


@dataclass(frozen=True)
class Covariance:
    """The term 2 c₁ c₂ u₁ u₂ r of two inputs."""

    first: Input
    second: Input
    correlation: float
    share: float | None


@dataclass(frozen=True)
class Budget:
    entries: Mapping[Input, BudgetEntry]
    covariances: Sequence[Covariance]  # the largest few
    other_covariances: int = 0
    other_share: float = 0.0

    @property
    def worst_case(self) -> float | None:
        """The uncertainty if every error pulled the same way. No correlations can exceed it."""
        parts = [entry.contribution for entry in self.entries.values()]
        total = sum(part for part in parts if part is not None)
        return None if None in parts or not math.isfinite(total) else float(total)


_COVARIANCES_KEPT = 15


def budget(inputs: Sequence[Input], between: Correlations, expansion: Expansion, u: float | None) -> Budget:
    def entry(spread: float | None, c: float, parts: Mapping[str, BudgetEntry]) -> BudgetEntry:
        if spread is None or not math.isfinite(c * spread):
            return BudgetEntry(spread, c if math.isfinite(c) else None, None, None, parts)
        return BudgetEntry(spread, c, abs(c) * spread, (c * spread / u) ** 2 if u else None, parts)

    entries = {}
    for found in inputs:
        c = float(expansion.sensitivities[expansion.tape.column[found.sources[0].identity]])
        parts = {
            part.label: entry(part.source.spread if part.source.shape.has_variance else None, c, {})
            for part in found.components
        }
        entries[found] = entry(found.uncertainty, c, parts if len(parts) > 1 else {})
    return _with_covariances(entries, [inputs[i] for i in between.indices], between.matrix, u)


def input_correlations(inputs: Sequence[Input], expansion: Expansion) -> Correlations:
    """The correlations of the inputs as wholes, from those of their components."""
    row = {expansion.tape.sources[i].identity: k for k, i in enumerate(expansion.correlations.indices)}
    linked = [i for i, found in enumerate(inputs) if any(source.identity in row for source in found.sources)]
    weights = np.zeros((len(linked), len(row)))
    for weight, i in zip(weights, linked, strict=True):
        for source in inputs[i].sources:
            if source.identity in row:
                weight[row[source.identity]] = source.spread / inputs[i].spread
    matrix = weights @ expansion.correlations.matrix @ weights.T
    np.fill_diagonal(matrix, 1)
    return Correlations(linked, matrix)


def _with_covariances(
    entries: Mapping[Input, BudgetEntry], linked: Sequence[Input], matrix: Floats, u: float | None
) -> Budget:
    r = np.triu(matrix, 1)
    first, second = np.nonzero(r)
    parts = np.array([(entries[found].sensitivity or 0) * found.spread / u if u else 1.0 for found in linked])
    shares = 2 * r[first, second] * parts[first] * parts[second]
    ranked = np.argsort(-np.abs(shares), kind="stable")
    kept = [
        Covariance(
            linked[first[k]],
            linked[second[k]],
            float(r[first[k], second[k]]),
            float(shares[k]) if u else None,
        )
        for k in sorted(ranked[:_COVARIANCES_KEPT])
    ]
    rest = ranked[_COVARIANCES_KEPT:]
    return Budget(entries, kept, len(rest), float(shares[rest].sum()) if u else 0.0)
