"""`mean`, `sum` and `wmean`, of rows or of several quantities.

Over rows, the result is a small graph that agrees with the true sum up to second order. Each shared input
stays itself. The independent errors of each column become one input, whose weights on those errors keep it
correlated with the rows and with other sums. So the cost is linear in the rows.
"""

import functools
import math
from typing import Any

import numpy as np

from errprop.engine.arrays import Floats
from errprop.engine.errors import PropagateError, Span
from errprop.engine.language.syntax import (
    Call,
    Definition,
    Expression,
    Link,
    Name,
    Number,
    Product,
    Sum,
    operands,
    with_operands,
)
from errprop.engine.model import shapes
from errprop.engine.model.expansion import Expansion
from errprop.engine.model.formulas import Compiler
from errprop.engine.model.functions import ADD, MULTIPLY
from errprop.engine.model.graph import Node, Tape, apply, rescale
from errprop.engine.model.row_results import build_formula, rows_in, values_of
from errprop.engine.model.row_values import RowValues
from errprop.engine.model.scope import Scope
from errprop.engine.model.sources import Loading, Source, correlations, square_root
from errprop.engine.model.units import NUMBER, describe
from errprop.engine.model.variables import Component, Input, Reduction, Result, Variable

REDUCTIONS = ("mean", "sum", "wmean")


def without_reductions(expression: Expression, scope: Scope) -> Expression:
    """Each reduction over rows becomes a name in the scope, and each of several quantities a plain formula."""
    parts = operands(expression)
    lifted = [without_reductions(part, scope) for part in parts]
    if any(new is not old for new, old in zip(lifted, parts, strict=True)):
        expression = with_operands(expression, lifted)
    if not isinstance(expression, Call) or expression.function not in REDUCTIONS:
        return expression
    if len(lifted) > 1:
        return _of_several(expression, scope)
    key = expression.span.cell[expression.span.start : expression.span.end]
    if key not in scope.variables:
        scope.variables[key] = _over_rows(expression, scope)
    return Name(expression.span, key)


def _of_several(call: Call, scope: Scope) -> Expression:
    span, terms = call.span, list(call.arguments)
    if call.function == "wmean":
        for i, (term, weight) in enumerate(zip(call.arguments, _weights(call, scope), strict=True)):
            name = Name(span, f"{span.start}:{i}")
            words = f"weight of {term.span.text}, from the covariances"
            scope.variables[name.name] = Input(
                name=f"w_{i + 1}", unit=NUMBER, span=span, value=weight, description=words, role="weight"
            )
            terms[i] = Product(term.span, (Link("*", span, name), Link("*", span, term)))
    total = Sum(span, tuple(Link("+", term.span, term) for term in terms))
    if call.function != "mean":
        return total
    return Product(span, (Link("*", span, total), Link("/", span, Number(span, str(len(terms))))))


def _weights(call: Call, scope: Scope) -> list[float]:
    """Σ⁻¹1 / 1ᵀΣ⁻¹1, which give the least variance."""
    if any(rows_in(argument, scope) for argument in call.arguments):
        raise PropagateError("wmean takes one set of rows, or several single quantities", call.span)
    compiler = Compiler(scope)
    terms = [compiler.term(argument) for argument in call.arguments]
    for term in terms:
        if term.unit.dimension != terms[0].unit.dimension:
            raise PropagateError(f"cannot average {terms[0]} and {term}", term.span)
    expansions = [Expansion(Tape(compiler.convert(term, terms[0].unit))) for term in terms]
    sources = {source.identity: source for each in expansions for source in each.tape.sources}
    column = {identity: i for i, identity in enumerate(sources)}
    c = np.zeros((len(terms), len(sources)))
    for row, each, term in zip(c, expansions, terms, strict=True):
        row[[column[source.identity] for source in each.tape.sources]] = each.gradient
        if not row.any() or not each.differentiable:
            raise PropagateError(f"{term.span.text} has no uncertainty to weight it by", term.span, "Use mean(…).")
    if any(source.unknown for source in sources.values()):
        raise PropagateError("weights cannot be found while a correlation is unknown", call.span, "Use mean(…).")
    sizes = np.abs(c).max(axis=1)
    c, linked = c / sizes[:, None], correlations(list(sources.values()))
    covariance = c @ np.array([linked.times(row) for row in c]).T
    if np.linalg.cond(covariance) > 1e12:
        raise PropagateError("these are fully correlated, so they have no best weights", call.span, "Use one of them.")
    weights = np.linalg.solve(covariance, sizes.min() / sizes) * (sizes.min() / sizes)
    weights /= weights.sum()
    values = np.array([each.value for each in expansions])
    gaps = (values - weights @ values) / sizes
    _check_agreement(float(gaps @ np.linalg.solve(covariance, gaps)), len(terms) - 1, "values", call, scope)
    _check_range(weights, values, call, scope)
    return [float(weight) for weight in weights]


def _over_rows(call: Call, scope: Scope) -> Result:
    (argument,), kind = call.arguments, call.function
    if rows_in(argument, scope) is None:
        fix = f"Readings are averaged already. For several quantities write {kind}(a, b)."
        raise PropagateError(f"{kind} needs rows, and {argument.span.text} is a single value", argument.span, fix)
    found = scope.find(argument) if isinstance(argument, Name) else None
    if not isinstance(found, Input | Result):
        found = build_formula(Definition(Name(argument.span, "…"), argument, argument.span), argument, scope)
    if kind == "sum" and found.unit.zero:
        raise PropagateError(f"cannot sum {describe(found.unit, found.name)}", call.span, "Convert it to K first.")
    values = values_of(found)
    if np.isnan(values.uncertainties).any():
        row = values.rows.position(int(np.argmax(np.isnan(values.uncertainties)))) + 1
        raise PropagateError(f"{argument.span.text} has no derivative in row {row}", argument.span)
    count = values.rows.count
    weights = _row_weights(values, call.span) if kind == "wmean" else np.full(count, 1 if kind == "sum" else 1 / count)
    if not any(values.spread(source).any() for source in values.own) and kind == "mean" and count > 1:
        words = "these rows have no uncertainty of their own, so their scatter is not in their mean's."
        scope.remark(call.span, f"{words} To use it, write readings(…).")
    elif kind != "sum":
        _check_scatter(values, call, scope)
    name = call.span.text
    _check_range(weights, values.values, call, scope)
    node, inputs = _graph(values, weights, found, call.span, name)
    if not math.isfinite(node.value):
        raise PropagateError(f"{name} is too large to compute with", call.span)
    return Result(
        name=name,
        unit=found.unit,
        span=call.span,
        node=node,
        expression=call,
        written=call.span,
        target=None,
        references={each.identity: each for each in inputs},
        literals={},
        is_difference=isinstance(found, Result) and found.is_difference,
        reduction=Reduction(kind, found, weights),
    )


def _own_spreads(values: RowValues) -> Floats:
    found: Floats = functools.reduce(
        np.hypot, (values.contributions[s.identity] for s in values.own), 0 * values.values
    )
    return found


def _row_weights(values: RowValues, span: Span) -> Floats:
    """Σ⁻¹1 for Σ = D + S·Sᵀ, by Woodbury's identity, so that no rows-by-rows matrix is formed."""
    own = _own_spreads(values)
    if not own.all():
        row = values.rows.position(int(np.argmin(own))) + 1
        raise PropagateError(f"row {row} has no uncertainty of its own to weight it by", span, "Use mean(…).")
    ones = own.min() / own
    if values.shared:
        root = square_root(correlations(values.shared).full(len(values.shared)))
        shared = np.array([values.contributions[s.identity] / own for s in values.shared]).T @ root
        if not np.isfinite(shared).all():
            raise PropagateError("the rows' own errors are too small to weight them by", span, "Use mean(…).")
        ones = _solved(shared, ones)
    weights: Floats = ones * (own.min() / own)
    return weights / float(weights.sum())


def _solved(shared: Floats, vector: Floats) -> Floats:
    """A multiple of (I + S·Sᵀ)⁻¹v. Parts of v that are only rounding are dropped: a large S would leave no others."""
    left, sizes, _ = np.linalg.svd(shared, full_matrices=False)
    along = left * (left.T @ vector)
    parts, roots = np.column_stack([along, vector - along.sum(axis=1)]), np.append(np.hypot(1, sizes), 1)
    real = np.linalg.norm(parts, axis=0) > 1e-12 * np.linalg.norm(vector)
    found: Floats = parts[:, real] @ (roots[real].min() / roots[real]) ** 2
    return found


def _check_scatter(values: RowValues, call: Call, scope: Scope) -> None:
    own, dof = _own_spreads(values), values.rows.count - 1
    if dof and own.all():
        with np.errstate(all="ignore"):
            best = (own.min() / own) ** 2
            chi = float((((values.values - best @ values.values / best.sum()) / own) ** 2).sum())
        _check_agreement(chi, dof, "rows", call, scope)


def _check_agreement(chi: float, dof: int, what: str, call: Call, scope: Scope) -> None:
    if shapes.special().chdtrc(dof, chi) < 0.001 and math.isfinite(chi):
        ratio = float(f"{chi / dof:.3g}")
        scope.remark(
            call.span,
            f"the {what} scatter more than their uncertainties allow (χ²/dof = {ratio:,.10g}). If they "
            "measure one quantity, the uncertainty of their mean is understated.",
        )


def _check_range(weights: Floats, values: Floats, call: Call, scope: Scope) -> None:
    """Peelle's puzzle."""
    slack = 1e-9 * np.abs(values).max()
    if call.function == "wmean" and not values.min() - slack <= weights @ values <= values.max() + slack:
        words = "a shared error makes some weights negative, so this mean lies outside the values."
        scope.remark(call.span, f"{words} If that error is a common factor, take the mean first and apply it after.")


def _graph(values: RowValues, weights: Floats, rows: Variable, span: Span, name: str) -> tuple[Node, list[Input]]:
    def new_input(title: str, role: str, *parts: Component) -> Input:
        return Input(name=title, unit=rows.unit.interval, span=span, value=0.0, components=parts, role=role)

    inputs = [each for each in values.inputs if each.column is None and each.sources]
    leaves = {node.source.identity: node for node in values.tape.nodes if node.source}
    errors = {
        source.identity: rescale(
            rescale(leaves[source.identity], shift=-leaves[source.identity].value), 1 / source.spread
        )
        for source in values.shared
    }
    terms = [rescale(error, float(weights @ values.contributions[key])) for key, error in errors.items()]
    for each in values.inputs:
        parts = {s.identity: weights * values.contributions[s.identity] for s in each.sources if each.column}
        if size := math.hypot(*(_length(part) for part in parts.values())):
            loading = Loading(
                (), np.zeros(0), {key: values.rows.spread_out(part / size) for key, part in parts.items()}
            )
            basis = f"the independent errors of {each.name} in {values.rows.count:,} rows, as they reach {name}"
            inputs.append(new_input(each.name, "rows", Component(Source(size, loading=loading), "", basis)))
            terms.append(inputs[-1].node)
    if not values.tape.linear:
        shared, shift, spread = _second_order(values, weights)
        keys = list(errors)
        for i, j in np.argwhere(np.triu(shared)).tolist():
            terms.append(
                rescale(apply(MULTIPLY, errors[keys[i]], errors[keys[j]]), shared[i, j] / (2 if i == j else 1))
            )
        # With t = ±1 and z normal, shift·t² + spread·t·z has no slope, and exactly that mean and sd.
        t, z = Source(1.0, shapes.TwoPoint(0.0)), Source(1.0)
        inputs.append(new_input("the rows", "curvature", Component(t, "t", ""), Component(z, "z", "")))
        sign, noise = Node(0.0, source=t), Node(0.0, source=z)
        terms += [rescale(apply(MULTIPLY, sign, sign), shift), rescale(apply(MULTIPLY, sign, noise), spread)]
    total = Node(float(weights @ values.values))
    return functools.reduce(lambda a, b: apply(ADD, a, b, span=span), terms, total), inputs


def _length(vector: Floats) -> float:
    largest = float(np.abs(vector).max())
    return largest and largest * float(np.linalg.norm(vector / largest))


def _second_order(values: RowValues, weights: Floats) -> tuple[Floats, float, float]:
    """The sum's Hessian in the shared sources, and the mean and sd of its terms that involve a row's own error."""
    shared = [values.tape.column[source.identity] for source in values.shared]
    place: Any = (slice(None), *np.ix_(shared, shared))
    total, shift, spread = np.zeros((len(shared), len(shared))), 0.0, 0.0
    for part, hessians, between in values.curvatures():
        hessians = np.nan_to_num(hessians, posinf=0, neginf=0) * weights[part, None, None]
        total += hessians[place].sum(axis=0)
        hessians[place] = 0
        shift += float((hessians * between).sum()) / 2
        if scale := float(np.abs(hessians).max()):
            product = hessians / scale @ between
            spread = math.hypot(spread, scale * math.sqrt(abs(np.einsum("nij,nji->", product, product)) / 2))
    return total, shift, spread
