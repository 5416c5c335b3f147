"""The units that a fit's parameters must have for its formula to balance."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from errprop.engine.language.syntax import (
    Call,
    Expression,
    Name,
    Negation,
    Power,
    Product,
    Sum,
    names_in,
    operands,
    walk,
)
from errprop.engine.model.formulas import Compiler
from errprop.engine.model.functions import FUNCTIONS
from errprop.engine.model.own_factors import power_of_pi
from errprop.engine.model.scope import Scope
from errprop.engine.model.unit_choice import natural_unit
from errprop.engine.model.units import NUMBER, RADIAN, Unit


@dataclass(frozen=True)
class _Open:
    """A known unit, times the parameters' units to these powers."""

    known: Unit
    powers: Mapping[str, Fraction]

    def times(self, other: "_Open", power: Fraction | int = 1) -> "_Open":
        names = {**self.powers, **other.powers}
        powers = {name: self.powers.get(name, Fraction(0)) + power * other.powers.get(name, 0) for name in names}
        return _Open(self.known * other.known**power, {name: p for name, p in powers.items() if p})


_ONE = _Open(NUMBER, {})


def infer_units(left: Expression, right: Expression, given: Mapping[str, Unit | None], scope: Scope) -> dict[str, Unit]:
    """Each sum and each function's argument is a linear equation in the units. What none settles has no unit."""
    equations: list[_Open] = []
    phases = {term for part in walk(right) if _takes_angle(part) for term in _terms(operands(part)[0])}

    def unit_of(part: Expression) -> _Open:
        if not any(name.name in given for name in names_in(part)):
            return _Open(Compiler(scope, lenient=True).term(part).unit, {})
        match part:
            case Name():
                return _Open(NUMBER, {part.name: Fraction(1)})
            case Negation():
                return unit_of(part.operand)
            case Sum():
                return alike([link.operand for link in part.links])
            case Product():
                # In sin(2*pi*f*t) the 2π is the angle, and f counts cycles.
                total = _Open(RADIAN, {}) if part in phases and power_of_pi(part) == 1 else _ONE
                for link in part.links:
                    total = total.times(unit_of(link.operand), 1 if link.operator == "*" else -1)
                return total
            case Power():
                equations.append(unit_of(part.exponent))
                if any(name.name in given for name in names_in(part.exponent)):
                    equations.append(unit_of(part.base))
                    return _ONE
                power = Compiler(scope).term(part.exponent).node.value
                return _ONE.times(unit_of(part.base), Fraction(power).limit_denominator(1000))
        assert isinstance(part, Call)
        rule, inner = FUNCTIONS[part.function].units if part.function in FUNCTIONS else "number", alike(part.arguments)
        if isinstance(rule, Fraction):
            return _ONE.times(inner, rule)
        if not rule.startswith("same"):
            equations.append(inner.times(_Open(RADIAN, {}), -1) if rule == "angle-to-number" else inner)
        return inner if rule == "same" else _Open(RADIAN, {}) if rule.endswith("to-angle") else _ONE

    def alike(parts: "list[Expression] | tuple[Expression, ...]") -> _Open:
        first, *rest = map(unit_of, parts)
        equations.extend(other.times(first, -1) for other in rest)
        return first

    alike([left, right])
    stated = [_Open(unit**-1, {name: Fraction(1)}) for name, unit in given.items() if unit is not None]
    solved: dict[str, _Open] = {}
    for equation in stated + equations:
        for name, known in solved.items():
            equation = _substituted(equation, name, known)
        if equation.powers:
            name, power = next(iter(equation.powers.items()))
            known = _ONE.times(equation.times(_Open(NUMBER, {name: power}), -1), -1 / power)
            solved = {other: _substituted(value, name, known) for other, value in solved.items()} | {name: known}
    found = {name: solved[name].known if name in solved else NUMBER for name in given}
    return {name: given[name] or natural_unit(unit, [unit]) for name, unit in found.items()}


def _takes_angle(part: Expression) -> bool:
    function = FUNCTIONS.get(part.function) if isinstance(part, Call) else None
    return function is not None and function.units == "angle-to-number"


def _terms(part: Expression) -> tuple[Expression, ...]:
    return operands(part) if isinstance(part, Sum) else (part,)


def _substituted(equation: _Open, name: str, known: _Open) -> _Open:
    power = equation.powers.get(name, 0)
    return equation.times(_Open(NUMBER, {name: Fraction(1)}), -power).times(known, power) if power else equation
