"""The second-order terms: the shift of the mean, and what they add to the variance."""

import math as arithmetic
from collections.abc import Sequence

import numpy as np

from errprop.engine.methods.curvature import curvature
from errprop.engine.model.variables import Input
from errprop.present.derivation.derivatives import Derivatives
from errprop.present.derivation.notation import Notation
from errprop.present.derivation.operands import Operand
from errprop.present.derivation.sums import Term, factor, written_sum
from errprop.present.derivation.variance import REST, can_square
from errprop.present.document import Block, Equations, Section, equation, sentence
from errprop.present.typeset import math, numbers
from errprop.present.typeset.math import Math, bracketed, join, literal, raised

_MOST_DERIVATIVES = 6
_HALF = Operand(math.HALF, 0.5)
_SHIFT = literal(r"\delta ", "δ")
_TRACE = math.HALF + literal(r"\operatorname{tr}(H \Sigma H \Sigma)", "·tr(HΣHΣ)")


def second_order_step(notation: Notation, derivatives: Derivatives) -> Section | None:
    evaluation = notation.evaluation
    first, second = evaluation.first_order, evaluation.second_order
    if first.uncertainty is None or second.value is None or second.uncertainty is None:
        return None
    if not evaluation.expansion.hessian.any() or not can_square(second.uncertainty):
        return None
    if evaluation.summed:
        figures, unit = numbers.figures_for(second.value, second.uncertainty), notation.result.unit
        lines = [
            equation(notation.mean(notation.result), numbers.number(second.value, figures, unit)),
            equation(notation.u(notation.result, mark="II"), numbers.number(second.uncertainty, unit=unit.interval)),
        ]
        return Section("Second-order terms", [sentence("With those of every row added up:"), Equations(lines)])
    work = _Terms(notation, derivatives)
    if not all(arithmetic.isfinite(operand.value) for operand in work.second.values()):
        return None
    result, unit = notation.result, notation.result.unit.interval
    blocks: list[Block] = [
        Equations([derivatives.second(work.inputs(pair), operand) for pair, operand in work.second.items()])
    ]
    shift = float((work.at.hessian * work.at.correlation).sum() / 2)
    value = notation.operand(result)
    figures = numbers.figures_for(second.value, second.uncertainty)
    mean = equation(
        notation.mean(result),
        value.symbol + math.PLUS + _SHIFT,
        numbers.number(second.value, figures, result.unit),
    )
    shifts = work.with_rest(work.shifts(), shift)
    moved = written_sum(_SHIFT, shifts, shift, unit) if shifts else equation(_SHIFT, literal("0"))
    blocks += [sentence("Curvature shifts the mean:"), Equations([moved, mean])]
    terms = [Term(notation.u(result, power=2), None, first.uncertainty**2), *work.variances()]
    variance = second.uncertainty**2
    total = written_sum(notation.u(result, power=2, mark="II"), work.with_rest(terms, variance), variance, unit**2)
    root = equation(notation.u(result, mark="II"), numbers.number(second.uncertainty, unit=unit))
    blocks += [sentence(work.legend(terms)), Equations([total, root])]
    if not work.complete:
        blocks.append(sentence("Only the largest second derivatives are written out; the rest are added as one."))
    return Section("Second-order terms", blocks)


class _Terms:
    def __init__(self, notation: Notation, derivatives: Derivatives) -> None:
        self.notation, self.derivatives = notation, derivatives
        self.all = notation.evaluation.inputs
        self.at = curvature(notation.evaluation)
        sizes = np.abs(np.triu(self.at.hessian))
        count = np.count_nonzero(sizes)
        largest = np.argsort(-sizes, axis=None, kind="stable")[: min(count, _MOST_DERIVATIVES)]
        self.complete = count <= _MOST_DERIVATIVES
        self.correlated = bool(notation.evaluation.input_correlations.indices)
        self.second = {
            (i, j): derivatives.operand(notation.result, self.inputs((i, j)), float(self.at.hessian[i, j]))
            for i, j in sorted(divmod(int(k), len(sizes)) for k in largest)
        }

    def inputs(self, pair: tuple[int, int]) -> list[Input]:
        return [self.all[i] for i in pair]

    def u(self, i: int) -> Operand:
        return self.notation.uncertainty(self.all[i])

    def with_rest(self, terms: list[Term], total: float) -> list[Term]:
        rest = total - sum(term.value for term in terms)
        return terms if self.complete or abs(rest) <= 1e-12 * abs(total) else [*terms, Term(REST, None, rest)]

    def shifts(self) -> list[Term]:
        """½ Σ H_ij u(x_i, x_j)"""
        terms = []
        for (i, j), h in self.second.items():
            size = float(self.at.hessian[i, j] * self.at.correlation[i, j])
            if i == j:
                terms.append(_product([(_HALF, 1), (h, 1), (self.u(i), 2)], size / 2))
            elif size:
                r = Operand(self.notation.r(self.all[i], self.all[j]), float(self.at.correlation[i, j]))
                terms.append(_product([(h, 1), (self.u(i), 1), (self.u(j), 1), (r, 1)], size))
        return terms

    def variances(self) -> list[Term]:
        at = self.at
        terms = []
        if self.correlated:
            product = at.hessian @ at.correlation
            terms.append(Term(_TRACE, None, float((product * product.T).sum() / 2)))
        for (i, j), h in self.second.items():
            size = float(at.hessian[i, j])
            if i != j:
                terms += [] if self.correlated else [_product([(h, 2), (self.u(i), 2), (self.u(j), 2)], size**2)]
                continue
            symbol = self.notation.symbol(self.all[i])
            normal = 3 if self.correlated else 1  # the part of the kurtosis that the trace holds already
            weight = (float(at.kurtosis[i]) - normal) / 4
            if abs(weight) > 1e-12:
                above = literal(r"\kappa ", "κ") + bracketed(symbol) + math.MINUS + literal(str(normal))
                quarter = Operand(math.fraction(above, literal("4"), f"({above})/4"), weight)
                terms.append(
                    _product([(_HALF if weight == 0.5 else quarter, 1), (h, 2), (self.u(i), 4)], weight * size**2)
                )
            slope = self.derivatives.sensitivity(self.notation.result, self.all[i])
            if abs(at.skewness[i]) > 1e-12 and slope and slope.value:
                skew = Operand(literal(r"\gamma ", "γ") + bracketed(symbol), float(at.skewness[i]))
                value = skew.value * float(at.gradient[i]) * size
                terms.append(_product([(skew, 1), (slope, 1), (h, 1), (self.u(i), 3)], value))
        return terms

    def legend(self, terms: Sequence[Term]) -> str:
        meanings = {
            "tr(": "H holds the second derivatives and Σ the covariances",
            "κ(": "κ is an input's kurtosis",
            "γ(": "γ is an input's skewness",
        }
        used = [words for mark, words in meanings.items() if any(mark in term.symbols.text for term in terms)]
        return "It also changes the variance" + (f" ({'; '.join(used)}):" if used else ":")


def _product(factors: Sequence[tuple[Operand, int]], value: float) -> Term:
    def symbol(operand: Operand, power: int) -> Math:
        if power > 1 and operand.symbol.latex.startswith("u("):
            return raised(literal("u"), power) + Math(
                operand.symbol.latex[1:], operand.symbol.text[1:], operand.symbol.width
            )
        return raised(bracketed(operand.symbol), power) if power > 1 else operand.symbol

    return Term(
        join([symbol(*part) for part in factors], math.BESIDE),
        lambda extra: [math.HALF if operand is _HALF else factor(operand, extra, power) for operand, power in factors],
        value,
    )
