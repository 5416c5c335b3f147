"""The working of the methods beyond first and second order."""

import math as arithmetic

from errprop.engine.language.syntax import names_in
from errprop.engine.methods.catalogue import METHODS
from errprop.engine.methods.estimates import Worked
from errprop.present.derivation.notation import Notation
from errprop.present.derivation.operands import Formula, Operand, parsed
from errprop.present.document import Block, Equation, Equations, Section, equation, sentence
from errprop.present.typeset import numbers
from errprop.present.typeset.math import bracketed, literal
from errprop.present.typeset.symbols import name_symbol

_FIGURES = 6


def method_step(notation: Notation, method: str) -> Section | None:
    """Nothing for a method that does not apply: Compare gives the reason."""
    explained, result = notation.evaluation.explained(method), notation.result
    found = explained.estimate
    if found.value is None:
        return None
    blocks: list[Block] = []
    for item in explained.working:
        if isinstance(item, str):
            blocks.append(sentence(item))
        elif line := _line(item):
            if isinstance(previous := blocks[-1], Equations):
                blocks[-1] = Equations([*previous.equations, line])
            else:
                blocks.append(Equations([line]))
    if method != "worst-case":
        mean = numbers.number(found.value, numbers.figures_for(found.value, found.uncertainty), result.unit)
        lines = [equation(notation.mean(result), mean)]
        if found.uncertainty is not None:
            lines.append(equation(notation.u(result), numbers.number(found.uncertainty, unit=result.unit.interval)))
        blocks.append(Equations(lines))
    return Section(METHODS[method].title, [*blocks, sentence(found.note)] if found.note else blocks)


def _line(worked: Worked) -> Equation | None:
    left = name_symbol(worked.name)
    if worked.formula and not worked.given:  # an expression, with no value of its own
        expression = parsed(worked.formula)
        symbols = {name.name: Operand(name_symbol(name.name), 0.0) for name in names_in(expression)}
        return equation(left, Formula(expression, dict(symbols.items())).symbols().pieces)
    if not all(map(arithmetic.isfinite, [worked.value, *worked.given.values()])):
        return None
    value = Operand(left, worked.value, figures=_FIGURES)
    if not worked.formula:
        return equation(left, value.shown())
    operands = {name: Operand(name_symbol(name), size, figures=_FIGURES) for name, size in worked.given.items()}
    formula = Formula(parsed(worked.formula), dict(operands.items()))
    extra = formula.extra_figures(value)  # None where even 17 digits would cancel
    return equation(
        left, formula.symbols().pieces, () if extra is None else formula.numbers(extra).pieces, value.shown()
    )


def simulation_step(notation: Notation) -> Section | None:
    evaluation, result = notation.evaluation, notation.result
    headline = evaluation.headline
    if headline.method != "simulation" or headline.uncertainty is None:
        return None
    centre, spread = ("median", "halfwidth") if headline.is_median else ("mean", "sd")
    value = numbers.number(headline.value, numbers.figures_for(headline.value, headline.uncertainty), result.unit)
    u = numbers.number(headline.uncertainty, unit=result.unit.interval)
    lines = [
        equation(literal(rf"\operatorname{{{word}}}", word) + bracketed(notation.symbol(result)), figure)
        for word, figure in ((centre, value), (spread, u))
    ]
    words = f"The formula was evaluated for {evaluation.simulation.draws:,} draws of its inputs (JCGM 101)."
    if headline.is_median:
        words += " The half-width is that of the central 68.27 % of them."
    return Section("Simulation", [sentence(words), Equations(lines)])
