"""The steps of a derivation, in order."""

from errprop.engine.errors import listing
from errprop.engine.methods.evaluation import METHODS, Evaluation
from errprop.engine.model.variables import Result
from errprop.present.derivation.derivatives import Derivatives, paths
from errprop.present.derivation.inputs import inputs_step
from errprop.present.derivation.notation import MOST_STEPS, Notation
from errprop.present.derivation.operands import LARGEST_SHOWN
from errprop.present.derivation.second_order import second_order_step
from errprop.present.derivation.variance import relative_step, variance_step
from errprop.present.document import Block, Equations, Section, equation, sentence
from errprop.present.summary import quoted
from errprop.present.typeset import math, numbers
from errprop.present.typeset.math import Math, bracketed, literal


def derive(evaluation: Evaluation) -> list[Section]:
    notation = Notation(evaluation)
    steps: list[Section | None] = [inputs_step(notation)]
    if isinstance(notation.result, Result):
        steps.append(_formula_step(notation))
        u = evaluation.first_order.uncertainty
        if evaluation.inputs and u is not None:
            derivatives = Derivatives(notation)
            steps += [
                _derivatives_step(notation, derivatives),
                variance_step(notation, derivatives, u),
                relative_step(notation, u),
                second_order_step(notation, derivatives),
            ]
    steps += [_method_step(notation), _result_step(notation)]
    return [step for step in steps if step and step.blocks]


def _formula_step(notation: Notation) -> Section:
    shown = notation.formulas[-MOST_STEPS - 1 :]
    blocks: list[Block] = []
    if left_out := len(notation.formulas) - len(shown):
        blocks.append(sentence(f"The chain is too long to list: its first {left_out:,} formulas are left out."))
    notes: dict[str, None] = {}
    for step in shown:
        formula, value = notation.formula(step), notation.operand(step)
        notes |= dict.fromkeys(step.notes)
        substituted: tuple[Math, ...] = ()
        if formula.size > LARGEST_SHOWN:
            notes["A formula is too long to write out, and is shortened."] = None
        elif step.references:
            substituted = formula.numbers(formula.extra_figures(value) or 0).pieces
        line = equation(value.symbol, formula.symbols().pieces, substituted, value.shown())
        blocks.append(Equations([line], step.description))
    if notation.evaluation.first_order.uncertainty is None:
        notes[f"First order stops here. {notation.evaluation.first_order.note}"] = None
    return Section("Formula", blocks + [sentence(note) for note in notes])


def _derivatives_step(notation: Notation, derivatives: Derivatives) -> Section:
    equations, by_chain = derivatives.first
    blocks: list[Block] = []
    if repeated := [notation.evaluation.name(found) for found in paths(notation)]:
        verb, whose = ("reach", "their") if len(repeated) > 1 else ("reaches", "its")
        blocks.append(
            sentence(
                f"{listing(repeated)} {verb} {notation.result.name} by more than one path. The paths share one "
                f"error, so {whose} derivatives along them are added before squaring."
            )
        )
    if by_chain:
        blocks.append(sentence("By the chain rule, through the intermediate results:"))
    blocks += [Equations([line]) for line in equations]
    if not derivatives.possible:
        blocks.append(sentence("The formula is too large for its derivatives to be written in symbols."))
    return Section("Partial derivatives", blocks)


def _method_step(notation: Notation) -> Section | None:
    """The working of a quoted method that the steps so far do not show."""
    evaluation, result = notation.evaluation, notation.result
    headline, unit = evaluation.headline, result.unit.interval
    if headline.uncertainty is None:
        return None
    u = numbers.number(headline.uncertainty, unit=unit)
    if headline.method == "worst-case":
        bound = literal(r"\sum_{i} \left|c_{i}\right|\,u(x_{i})", "Σ|cᵢ|·u(xᵢ)")
        parts = [numbers.number(e.contribution or 0, unit=unit) for e in evaluation.budget.entries.values()]
        added = [math.PLUS + part if i else part for i, part in enumerate(parts)] if len(parts) <= 12 else []
        return Section("Worst case", [Equations([equation(notation.u(result, mark="max"), bound, added, u)])])
    if headline.method != "simulation":
        return None
    centre, spread = ("median", "halfwidth") if headline.is_median else ("mean", "sd")
    of_result = bracketed(notation.symbol(result))
    value = numbers.number(headline.value, numbers.figures_for(headline.value, headline.uncertainty), result.unit)
    lines = [
        equation(literal(rf"\operatorname{{{word}}}", word) + of_result, figure)
        for word, figure in ((centre, value), (spread, u))
    ]
    words = f"The formula was evaluated for {evaluation.simulation.draws:,} draws of its inputs (JCGM 101)."
    if headline.is_median:
        words += " The half-width is that of the central 68.27 % of them."
    return Section("Simulation", [sentence(words), Equations(lines)])


def _result_step(notation: Notation) -> Section:
    evaluation = notation.evaluation
    headline = evaluation.headline
    words = "exact"
    if headline.uncertainty != 0:
        kind = "median and half of the 68.27 % interval" if headline.is_median else "standard uncertainty"
        kind = "upper bound" if headline.method == "worst-case" else kind
        by = f", by {METHODS[headline.method].title.lower()}" if isinstance(notation.result, Result) else ""
        words = kind + by
    elif evaluation.inputs:
        words = f"no uncertainty at {METHODS[headline.method].title.lower()}"
    return Section("Result", [Equations([equation(notation.symbol(notation.result), quoted(evaluation))], words)])
