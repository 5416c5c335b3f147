"""The Taylor polynomial of a tape, less its constant term."""

import math
from collections.abc import Callable

import numpy as np

from errprop.engine.arrays import Floats
from errprop.engine.methods.estimates import NotApplicableError
from errprop.engine.methods.taylor import jets
from errprop.engine.methods.taylor.polynomials import Polynomial, TooManyTermsError
from errprop.engine.model.expansion import values_of
from errprop.engine.model.functions import FUNCTIONS
from errprop.engine.model.graph import Node, Tape

_MOST_WORK = 40_000_000  # terms handled, over the whole tape: a few seconds


def expand(tape: Tape, mixing: Floats, order: int, *, pairs_only: bool = False) -> Polynomial:
    """In variables z such that the standardised sources are `mixing` @ z.

    `pairs_only` drops the terms in more than two variables, which no term in fewer depends on.
    """
    expander = _Expander(order, pairs_only)
    zero = Polynomial.linear(np.zeros(mixing.shape[1]))
    found: dict[Node, Polynomial] = {}
    with np.errstate(all="ignore"):
        for node in tape.nodes:
            if node.source:
                found[node] = Polynomial.linear(mixing[tape.column[node.source.identity]] * node.source.spread)
                continue
            found[node] = expander.apply(node, [found.get(argument, zero) for argument in node.arguments])
            expander.spend(len(found[node]) * (1 + mixing.shape[1] // 100))
            if not np.isfinite(found[node].coefficients).all():
                part = node.span.text if node.span else "The formula"
                raise NotApplicableError(f"{part} has no usable derivatives up to order {order} at these values.")
            for argument in node.arguments:
                if tape.last_use[argument] is node:
                    found.pop(argument, None)
    return found.get(tape.root, zero)


class _Expander:
    def __init__(self, order: int, pairs_only: bool) -> None:
        self.order, self.pairs_only = order, pairs_only
        self.work = 0

    def spend(self, terms: int) -> None:
        self.work += terms + 100
        if self.work > _MOST_WORK:
            raise TooManyTermsError

    def times(self, a: Polynomial, b: Polynomial) -> Polynomial:
        found = a.times(b, self.order)
        self.spend(10 * len(found))
        return found.where(np.count_nonzero(found.powers, axis=1) <= 2) if self.pairs_only else found

    def product(self, x: float, dx: Polynomial, y: float, dy: Polynomial) -> Polynomial:
        """The change in (x + dx)(y + dy)."""
        linear = dx.scaled(y) + dy.scaled(x)
        return linear + self.times(dx, dy) if len(dx) and len(dy) else linear

    def compose(self, series: Floats, change: Polynomial) -> Polynomial:
        """Σ series[k]·change^k from k = 1."""
        total, power = change.scaled(series[1]), change
        for coefficient in np.trim_zeros(series[2:], "b"):
            power = self.times(power, change)
            total += power.scaled(coefficient)
        return total

    def power(self, x: float, dx: Polynomial, exponent: float) -> Polynomial:
        if x:  # in units of x, so that no high power of a tiny x overflows
            return self.compose(jets.power_coefficients(1, exponent, self.order), dx.scaled(1 / x)).scaled(x**exponent)
        return self.compose(jets.power_coefficients(x, exponent, self.order), dx)

    def call(self, name: str, x: float, dx: Polynomial) -> Polynomial:
        return self.compose(jets.coefficients(FUNCTIONS[name], x, self.order), dx)

    def apply(self, node: Node, changes: list[Polynomial]) -> Polynomial:
        function, at = node.function, values_of(node)
        assert function is not None
        if function.second is None:  # piecewise linear
            first, *rest = (change.scaled(slope) for change, slope in zip(changes, function.first(*at), strict=True))
            return first + rest[0] if rest else first
        if function.name == "sqrt":
            return self.power(at[0], changes[0], 0.5)
        if function.arity == 1:
            return self.call(function.name, at[0], changes[0])
        return _BINARY[function.name](self, at[0], changes[0], at[1], changes[1])

    def divide(self, x: float, dx: Polynomial, y: float, dy: Polynomial) -> Polynomial:
        return self.product(x, dx, 1 / y, self.power(y, dy, -1))

    def raise_to(self, x: float, dx: Polynomial, y: float, dy: Polynomial) -> Polynomial:
        if not len(dy):
            return self.power(x, dx, y)
        if not x and not len(dx):
            return dx
        exponent = self.product(np.log(x), self.call("ln", 1, dx.scaled(1 / x)), y, dy)
        return self.call("exp", 0, exponent).scaled(x**y)

    def hypot(self, x: float, dx: Polynomial, y: float, dy: Polynomial) -> Polynomial:
        return self.power(x * x + y * y, self.product(x, dx, x, dx) + self.product(y, dy, y, dy), 0.5)

    def atan2(self, y: float, dy: Polynomial, x: float, dx: Polynomial) -> Polynomial:
        """The turn from (x, y) is the arctangent of a cross product over a dot product."""
        r = np.float64(math.hypot(x, y))
        cross, dot = dy.scaled(x / r) + dx.scaled(-y / r), dx.scaled(x / r) + dy.scaled(y / r)
        return self.call("atan", 0, self.divide(0, cross, r, dot))


_BINARY: dict[str, Callable[[_Expander, float, Polynomial, float, Polynomial], Polynomial]] = {
    "*": _Expander.product,
    "/": _Expander.divide,
    "^": _Expander.raise_to,
    "hypot": _Expander.hypot,
    "atan2": _Expander.atan2,
}
