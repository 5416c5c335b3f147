"""The worst case: the first-order bound when correlations are unknown (Korthauer)."""

import math

import numpy as np

from errprop.engine.arrays import Floats
from errprop.engine.methods import first_order
from errprop.engine.methods.analysed import Analysed
from errprop.engine.methods.estimates import Estimate, Explained, Worked

_MOST_WRITTEN = 12


def worst_correlations(analysed: Analysed) -> tuple[Floats, Floats]:
    """Each input's c·u, and the inputs' correlations, with ±1 wherever they are unknown."""
    entries = analysed.budget.entries
    parts = np.array([(entries[found].sensitivity or 0) * found.spread for found in analysed.inputs])
    matrix = analysed.input_correlations.full(len(parts))
    position = {found: i for i, found in enumerate(analysed.inputs)}
    for group in analysed.unknown_groups:
        rows = [position[found] for found in group]
        signs = np.where(parts[rows] < 0, -1.0, 1.0)
        matrix[np.ix_(rows, rows)] = np.outer(signs, signs)
    return parts, matrix


def worst_case(analysed: Analysed) -> Explained:
    """Inputs of unknown dependence add linearly and the rest in quadrature. With none named, all add linearly."""
    value, total, coverage = analysed.variable.value, analysed.budget.worst_case, analysed.options.coverage
    if total is None:
        return Explained(Estimate(value=value, note=analysed.first_order.note))
    variance = float(bool(total))
    if analysed.unknown_groups and total:
        parts, matrix = worst_correlations(analysed)
        variance = max(float(parts / total @ matrix @ (parts / total)), 0)
    scope = "the unknown correlations are" if analysed.unknown_groups else "the correlations are"
    estimate = first_order.from_variance(value, variance, total, coverage, f"An upper bound, whatever {scope}.")
    return Explained(estimate, _working(analysed, total * math.sqrt(variance)))


def _working(analysed: Analysed, bound: float) -> list[str | Worked]:
    words = "Contributions |c|·u that may pull together are added linearly"
    names = {found: f"v_{i}" for i, found in enumerate(analysed.inputs, 1)}
    if len(names) > _MOST_WRITTEN or not 1e-150 < bound < 1e150:
        return [f"{words}.", Worked("u_max", "", {}, bound)]
    given = {name: analysed.budget.entries[found].contribution or 0 for found, name in names.items()}
    groups = analysed.unknown_groups or [analysed.inputs]
    groups = groups + [[found] for found in names if not any(found in group for group in groups)]
    sums = [" + ".join(names[found] for found in group) for group in groups]
    legend = ", ".join(f"v{i} for {analysed.name(found)}" for i, found in enumerate(names, 1))
    if len(groups) == 1:
        return [f"{words} ({legend}):", Worked("u_max", sums[0], given, bound)]
    terms = [f"({total})^2" for total in sums]
    known = bound**2 - sum(sum(given[names[found]] for found in group) ** 2 for group in groups)
    if abs(known) > 1e-12 * bound**2:
        terms.append("C")
        legend += "; C for the covariance terms that are known"
    formula = f"sqrt({' + '.join(terms)})"
    return [f"{words}, and the rest in quadrature ({legend}):", Worked("u_max", formula, given | {"C": known}, bound)]
