"""A sum written four times: symbols, numbers with units, the value of each term, and the total."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from errprop.engine.model.units import Unit
from errprop.present.derivation.operands import Operand
from errprop.present.document import Equation, equation
from errprop.present.typeset import math as typeset
from errprop.present.typeset import numbers
from errprop.present.typeset.formula import Binding, Printed, in_brackets
from errprop.present.typeset.math import Math
from errprop.present.typeset.symbols import unit_symbol


@dataclass(frozen=True)
class Term:
    symbols: Math
    numbers: Callable[[int], Sequence[Math]] | None  # its factors, given the extra figures wanted
    value: float


def factor(operand: Operand, extra: int, power: int = 1) -> Math:
    """A number with its unit, as a factor of a product."""
    printed = operand.printed(extra)
    needed = Binding.PRODUCT if power == 1 else Binding.ATOM
    return typeset.raised((printed if printed.binding >= needed else in_brackets(printed)).whole, power)


def written_sum(
    left: Math, terms: Sequence[Term], total: float, unit: Unit, figures: int = numbers.FIGURES
) -> Equation:
    """Terms that nearly cancel are given more figures, so that they still add up to the total."""
    size = sum(abs(term.value) for term in terms)
    extra = min(math.floor(math.log10(size / abs(total)) + 0.7), 11) if size > abs(total) > 0 else 0
    extra += figures - numbers.FIGURES
    symbols = _added([[term.symbols] for term in terms])
    values = [numbers.number(abs(term.value), numbers.FIGURES + extra) for term in terms]
    substituted = _added(
        [term.numbers(extra) if term.numbers else [factor(Operand(Math(), term.value, unit), extra)] for term in terms]
    )
    signs = [typeset.MINUS if term.value < 0 else typeset.PLUS for term in terms]
    signs[0] = typeset.NEGATIVE if terms[0].value < 0 else Math()
    added = Printed(tuple(sign + value for sign, value in zip(signs, values, strict=True)))
    each = in_brackets(added).before(unit_symbol(unit)) if unit else added.pieces
    shown = substituted if any(term.numbers for term in terms) else ()
    return equation(left, symbols, shown, each if len(terms) > 1 else (), numbers.number(total, figures, unit))


def _added(products: Sequence[Sequence[Math]]) -> list[Math]:
    """Pieces that break between terms, and inside a term only when it is too wide for a line."""
    pieces = []
    for i, factors in enumerate(products):
        parts = [(typeset.TIMES if k else typeset.PLUS if i else Math()) + f for k, f in enumerate(factors)]
        whole, half = typeset.join(parts), (len(parts) + 1) // 2
        pieces += [whole] if whole.width <= 62 or half == 1 else [typeset.join(parts[:half]), *parts[half:]]
    return pieces
