"""Print a formula from its tree, in the order typed, with every bracket that its meaning needs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum

from errprop.engine.language.syntax import Call, Expression, Link, Name, Negation, Number, Power, Product, Sum
from errprop.engine.model.functions import FUNCTIONS
from errprop.present.typeset import math
from errprop.present.typeset.math import Math, join, literal

_UNBROKEN = 56  # the widest piece, in digits, that is kept on one line


class Binding(IntEnum):
    """How tightly something printed holds together."""

    SUM = 1
    NEGATIVE = 2
    PRODUCT = 3
    POWER = 4
    ATOM = 5


@dataclass(frozen=True)
class Printed:
    pieces: tuple[Math, ...]  # a line may break between any two
    binding: Binding = Binding.ATOM

    @property
    def whole(self) -> Math:
        return join(self.pieces)

    def after(self, prefix: Math) -> tuple[Math, ...]:
        return prefix + self.pieces[0], *self.pieces[1:]

    def before(self, suffix: Math) -> tuple[Math, ...]:
        return *self.pieces[:-1], self.pieces[-1] + suffix


def _printed(pieces: Sequence[Math], binding: Binding) -> Printed:
    whole = join(pieces)
    return Printed((whole,) if whole.width <= _UNBROKEN and binding != Binding.SUM else tuple(pieces), binding)


def _between(inner: Printed, left: Math, right: Math) -> Printed:
    """Delimiters of a fixed size, which unlike stretchy ones can stand on different lines."""
    return Printed(Printed(inner.after(left)).before(right))


def in_brackets(inner: Printed) -> Printed:
    if inner.whole.width <= _UNBROKEN:
        return Printed((math.bracketed(inner.whole),))
    return _between(inner, literal(r"\Bigl(", "(", 1.3), literal(r"\Bigr)", ")", 1.3))


def _at_least(binding: Binding, inner: Printed) -> Printed:
    return inner if inner.binding >= binding else in_brackets(inner)


@dataclass(frozen=True)
class Printer:
    leaf: Callable[[Name | Number], Printed]
    numeric: bool = False  # numbers stand for the symbols, so each product needs its sign
    in_script: bool = False  # fractions take a slash

    def print(self, expression: Expression) -> Printed:
        match expression:
            case Name() | Number():
                return self.leaf(expression)
            case Negation():
                return self._negative(self.print(expression.operand))
            case Sum():
                return self._sum(expression.links)
            case Product():
                return self._product(expression.links)
            case Power():
                return self._power(expression)
            case Call():
                return self._call(expression)

    def _negative(self, inner: Printed) -> Printed:
        return _printed(_at_least(Binding.PRODUCT, inner).after(math.NEGATIVE), Binding.NEGATIVE)

    def _sum(self, links: Sequence[Link]) -> Printed:
        pieces = list(_at_least(Binding.NEGATIVE, self.print(links[0].operand)).pieces)
        for link in links[1:]:
            term = _at_least(Binding.PRODUCT, self.print(link.operand))
            pieces += term.after(math.PLUS if link.operator == "+" else math.MINUS)
        return Printed(tuple(pieces), Binding.SUM)

    def _product(self, links: Sequence[Link]) -> Printed:
        first = links[0]
        if isinstance(first.operand, Negation):
            return self._negative(self._product([Link("*", first.span, first.operand.operand), *links[1:]]))
        # a*b/c/d*e is one fraction, then e.
        factors: list[Printed] = []
        above: list[Printed] = []
        below: list[Printed] = []
        for link in links:
            if link.operator == "*" and below:
                factors.append(self._quotient(self._times(above), self._times(below)))
                above, below = [], []
            (above if link.operator == "*" else below).append(self.print(link.operand))
        if below:
            above = [self._quotient(self._times(above), self._times(below))]
        return self._times(factors + above)

    def _times(self, factors: Sequence[Printed]) -> Printed:
        if len(factors) == 1:
            return factors[0]
        factors = [_at_least(Binding.PRODUCT, factor) for factor in factors]
        wide = sum(factor.whole.width + 0.4 for factor in factors) > _UNBROKEN
        pieces = list(factors[0].pieces)
        for factor in factors[1:]:
            start = factor.pieces[0].latex
            unclear = wide or start[0].isdigit() or start.startswith(r"\frac") or "/" in pieces[-1].latex
            unclear = unclear or r"\mathit" in start or r"\mathit" in pieces[-1].latex  # words would run together
            pieces += factor.after(math.TIMES if self.numeric else math.DOT if unclear else math.BESIDE)
        return _printed(pieces, Binding.PRODUCT)

    def _quotient(self, top: Printed, bottom: Printed) -> Printed:
        left, right = _at_least(Binding.PRODUCT, top), _at_least(Binding.POWER, bottom)
        if self.in_script or max(top.whole.width, bottom.whole.width) > _UNBROKEN:
            return _printed([*left.pieces, *right.after(literal("/"))], Binding.PRODUCT)
        stacked = math.fraction(top.whole, bottom.whole, f"{left.whole}/{right.whole}")
        return Printed((stacked,), Binding.PRODUCT)

    def _power(self, power: Power) -> Printed:
        exponent = Printer(self.leaf, self.numeric, in_script=True).print(power.exponent)
        whole = exponent.whole
        if whole.text.replace("−", "", 1).isdecimal() and whole.text.rfind("−") <= 0 and len(whole.text) < 5:
            script = math.raised(Math(), int(whole.text.replace("−", "-"))) or literal("^{1}", "¹")
        else:
            script = Math(f"^{{{whole.latex}}}", f"^{_at_least(Binding.ATOM, exponent).whole}", 0.75 * whole.width)
        base = power.base
        if isinstance(base, Call) and base.function in ("sin", "cos", "tan") and whole.text in ("2", "3", "4"):
            return self._call(base, script)
        return Printed(_at_least(Binding.ATOM, self.print(base)).before(script), Binding.POWER)

    def _call(self, call: Call, script: Math | None = None) -> Printed:
        function = FUNCTIONS[call.function]
        arguments = [self.print(argument) for argument in call.arguments]
        inner = arguments[0]
        narrow = inner.whole.width <= _UNBROKEN
        if function.name == "abs":
            left, right = (r"\left|", r"\right|") if narrow else (r"\Bigl|", r"\Bigr|")
            bars = _between(inner, literal(left, "|"), literal(right, "|"))
            return _printed(bars.pieces, Binding.ATOM)
        if function.latex.startswith(r"\sqrt"):
            square = function.name == "sqrt"
            if not narrow:
                degree = "1/2" if square else "1/3"
                return Printed(in_brackets(inner).before(literal(f"^{{{degree}}}", f"^({degree})")), Binding.POWER)
            text = math.root(inner.whole).text if square else f"cbrt({inner.whole})"
            radical = Math(f"{function.latex}{{{inner.whole.latex}}}", text, inner.whole.width + 2)
            return Printed((radical,), Binding.POWER)
        pieces = [piece for argument in arguments[:-1] for piece in argument.before(math.COMMA)]
        listed = in_brackets(Printed((*pieces, *arguments[-1].pieces)))
        name = Math(function.latex, function.name, len(function.name) + 1) + (script or Math())
        return Printed(listed.after(name), Binding.POWER)
