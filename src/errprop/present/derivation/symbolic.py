"""The derivatives that are shown, by SymPy. No number that is reported comes from here.

Trees go in and trees come out, so SymPy never sees the user's text.
"""

import functools
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import sympy

from errprop.engine.errors import Span
from errprop.engine.language.syntax import Call, Expression, Link, Name, Negation, Number, Power, Product, Sum
from errprop.engine.model.functions import FUNCTIONS

_NOWHERE = Span("", 0, 0)
_HIGHEST_POWER = 200  # through all nested exponents; past it SymPy would compute huge whole numbers


class NotShownError(Exception):
    """A derivative has a form that the printer does not know."""


def _with_slope(name: str, slope: Callable[[Any], Any]) -> Any:
    """A function that SymPy keeps whole, where its own would be rewritten or complex."""
    return type(name, (sympy.Function,), {"fdiff": lambda self, argindex=1: slope(self.args[0])})


_BRACKETS = _with_slope("brackets", lambda x: sympy.S.One)  # or SymPy multiplies 2·(a + b) out
_OWN: dict[str, Any] = {
    "ln": sympy.log,
    "cbrt": _with_slope("cbrt", lambda x: 1 / (3 * _OWN["cbrt"](x) ** 2)),
    "log10": _with_slope("log10", lambda x: 1 / (x * sympy.log(10))),
    "log2": _with_slope("log2", lambda x: 1 / (x * sympy.log(2))),
    "tan": _with_slope("tan", lambda x: sympy.cos(x) ** -2),
    "abs": _with_slope("abs", lambda x: x / _OWN["abs"](x)),
    "hypot": lambda *sides: sympy.sqrt(sympy.Add(*(side**2 for side in sides))),
}


class Algebra:
    """Converts between our trees and SymPy's, and remembers the order in which names were typed."""

    def __init__(self) -> None:
        self.leaves: dict[Any, Name | Number] = {}
        self._symbols: dict[object, Any] = {}
        self._rank: dict[Any, int] = {}

    def symbol(self, key: object, leaf: Name | Number | None = None) -> Any:
        if key not in self._symbols:
            symbol = self._symbols[key] = sympy.Symbol(f"x{len(self._symbols)}")
            self.leaves[symbol] = leaf or Name(_NOWHERE, str(key))
            self._rank[symbol] = len(self._rank)
        return self._symbols[key]

    def read(
        self,
        part: Expression,
        names: Mapping[str, Any],
        value: Callable[[Expression], float],
        room: float = _HIGHEST_POWER,
    ) -> Any:
        """`names` says what each name becomes. `value` picks the side of a min or max that holds here."""
        read = functools.partial(self.read, names=names, value=value, room=room)
        match part:
            case Name():
                return names.get(part.name, sympy.E if part.name == "e" else sympy.pi)
            case Number():
                if part.unit is None and part.exponent is None and part.digits.isdigit() and part.value < 1e4:
                    return sympy.Integer(int(part.digits))
                return self.symbol(part if part.unit else (part.digits, part.exponent), part)
            case Negation():
                return -read(part.operand)
            case Sum():
                total = sympy.Add(*(read(k.operand) * (1 if k.operator == "+" else -1) for k in part.links))
                return _BRACKETS(total) if total.is_Add else total
            case Product():
                return sympy.Mul(*(read(k.operand) ** (1 if k.operator == "*" else -1) for k in part.links))
            case Power():
                exponent = read(part.exponent)
                if isinstance(leaf := self.leaves.get(exponent), Number) and not leaf.unit and leaf.decimals < 4:
                    exponent = exponent if leaf.exponent else sympy.Rational(Fraction(leaf.digits))
                if exponent.is_Rational and (abs(exponent) > room or exponent.q > 1000):
                    raise NotShownError
                size = max(abs(float(exponent)), 1) if exponent.is_Rational else 1
                return read(part.base, room=room / size) ** exponent
        name = FUNCTIONS[part.function].name
        if name in ("min", "max"):
            return read((min if name == "min" else max)(part.arguments, key=value))
        return (_OWN.get(name) or getattr(sympy, name))(*map(read, part.arguments))

    def tree(self, work: Callable[[], Any]) -> Expression | None:
        """What `work` computes, or None if it cannot be shown."""
        try:
            return self.write(work())
        except NotShownError:
            return None

    def write(self, found: Any) -> Expression:
        if found.is_Symbol:
            return self.leaves[found]
        if found in (sympy.pi, sympy.E):
            return Name(_NOWHERE, "pi" if found == sympy.pi else "e")
        if found.func is _BRACKETS:
            return self.write(found.args[0])
        if found.is_Add:
            return self._sum(found)
        if found.is_Integer and found >= 0:
            return Number(_NOWHERE, str(found))
        if found.is_Mul or found.is_Rational or (found.is_Pow and _is_negative(found.exp)):
            return self._product(found)
        if found.is_Pow:
            if found.exp == sympy.S.Half:
                return Call(_NOWHERE, "sqrt", (self.write(found.base),))
            exponent = found.exp
            if exponent.is_Rational and exponent.q > 4 and 1000 % exponent.q == 0:
                return Power(_NOWHERE, self.write(found.base), Number(_NOWHERE, f"{float(exponent):g}"))
            return Power(_NOWHERE, self.write(found.base), self.write(exponent))
        if (name := type(found).__name__) in FUNCTIONS:
            return Call(_NOWHERE, name, tuple(map(self.write, found.args)))
        raise NotShownError

    def _place(self, found: Any) -> tuple[int, int]:
        """Numbers, then names in the order typed, then brackets, then functions."""
        base = found.base if found.is_Pow else found
        ranks = [self._rank[s] for s in found.free_symbols if isinstance(self.leaves[s], Name)]
        if not ranks:
            return (1 if base == sympy.pi else 0 if base.is_Atom else 2), 0
        return (3 if base.is_Symbol else 5 if base.is_Function and base.func is not _BRACKETS else 4), min(ranks)

    def _sum(self, found: Any) -> Expression:
        terms = sorted(
            found.args, key=lambda term: (_is_negative(term), self._place(term)[0] < 3, self._place(term)[1])
        )
        links = [Link("+", _NOWHERE, self.write(terms[0]))]
        for term in terms[1:]:
            minus = _is_negative(term)
            links.append(Link("-" if minus else "+", _NOWHERE, self.write(-term if minus else term)))
        return Sum(_NOWHERE, tuple(links))

    def _product(self, found: Any) -> Expression:
        coefficient, factors = found.as_coeff_mul()
        if not coefficient.is_Rational:
            raise NotShownError
        above = [sympy.Integer(abs(coefficient.p))] * (abs(coefficient.p) != 1)
        below = [sympy.Integer(coefficient.q)] * (coefficient.q != 1)
        for factor in sorted(factors, key=self._place):
            if factor.is_Pow and _is_negative(factor.exp):
                below.append(sympy.Pow(factor.base, -factor.exp, evaluate=factor.exp == -1))
            elif factor == found and not factor.is_Pow:
                raise NotShownError
            else:
                above.append(factor)
        links = self._links("*", above or [sympy.S.One]) + self._links("/", below)
        whole = Product(_NOWHERE, tuple(links)) if len(links) > 1 else links[0].operand
        return Negation(_NOWHERE, whole) if coefficient < 0 else whole

    def _links(self, operator: str, factors: Sequence[Any]) -> list[Link]:
        return [Link(operator, _NOWHERE, self.write(factor)) for factor in factors]


def _is_negative(found: Any) -> bool:
    return bool(found.as_coeff_Mul()[0].is_extended_negative)


def derivative(found: Any, *symbols: Any) -> Any:
    for symbol in symbols:
        found = found.diff(symbol)
    return found


def add(terms: Sequence[Any]) -> Any:
    return sympy.Add(*terms)
