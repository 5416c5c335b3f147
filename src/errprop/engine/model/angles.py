"""Where a formula does its own conversion of an angle, or mixes an angle with a plain number."""

from collections.abc import Sequence

from errprop.engine.errors import PropagateError
from errprop.engine.language.syntax import Call, Expression, Name, Negation, Number, Power, Product, names_in
from errprop.engine.model.scope import Scope
from errprop.engine.model.units import DEGREE, NUMBER, RADIAN, SECOND, Unit

_PI = ("pi", "π")


def after_own_conversion(product: Product, unit: Unit, scope: Scope) -> tuple[float, Unit]:
    """The factor and unit of a product that holds its own π, so that no conversion happens twice.

    θ·π/180 is in radians; 2π·f is per second, and no longer in hertz; ω/2π is no longer in radians.
    """
    angle, turns, hertz = (unit.power_of(kind) for kind in ("angle", "turn", "hertz"))
    if not (angle or turns or hertz):
        return 1.0, unit
    pi, half_turn = _power_of(product, "pi"), _power_of(product, "180")
    if turns and _power_of(product, "60"):
        scope.remark(product.span, "units are converted for you, so the 60 in this formula may be one too many.")
    if not pi:
        return 1.0, unit
    given, made = (DEGREE, RADIAN) if pi > 0 else (RADIAN, DEGREE)
    if abs(pi) == 1 and half_turn == -pi and given.factors[0] in unit.factors:
        scope.remark(product.span, f"your own factor takes {given} to {made}, so it is not applied again.")
        return 1.0, unit / given * made
    if turns or hertz:
        rates = Unit(tuple(factor for factor in unit.factors if factor[0].kind in ("turn", "hertz")))
        counted = SECOND ** dict(rates.dimension).get("time", 0)
        if turns:
            scope.remark(product.span, "the formula has its own π, so a revolution counts as 1, not as 2π rad.")
        return rates.scale, unit / rates * counted
    if angle * pi < 0:
        return (unit / unit.without("angle")).scale, unit.without("angle")
    return 1.0, unit


def _power_of(expression: Expression, factor: str) -> float:
    """How many times π, or a number with these digits, is a factor of the expression."""
    match expression:
        case Name():
            return float(factor == "pi" and expression.name in _PI)
        case Number():
            return float(f"{expression.value:g}" == factor and expression.unit is None)
        case Negation():
            return _power_of(expression.operand, factor)
        case Product():
            links = expression.links
            return sum(_power_of(link.operand, factor) * (1 if link.operator == "*" else -1) for link in links)
        case Power(exponent=Number() as exponent):
            return _power_of(expression.base, factor) * exponent.value
    return 0.0


def with_plain_numbers(terms: Sequence[tuple[Unit, Expression]], scope: Scope) -> Unit:
    """The unit of a sum in which some terms are plain numbers, and the rest angles or percentages."""
    unit, part = next(term for term in terms if term[0])
    plain = [other for other_unit, other in terms if not other_unit]
    if unit.power_of("angle") == 1:
        if unit.scale == 1:
            return unit
        for other in plain:
            if isinstance(other, Number):
                text = other.span.text
                fix = f"Write {text} [deg] or {text} [rad]."
                raise PropagateError(f"{text} could be in degrees or in radians", other.span, fix)
            if not any(name.name in _PI for name in names_in(other)):
                scope.remark(other.span, f"{other.span.text} has no unit, so it is taken as radians.")
        return RADIAN
    if unit.power_of("ratio") == 1 and any(isinstance(other, Number) and other.value > 1 for other in plain):
        scope.remark(part.span, f"{part.span.text} is in {unit}, and counts here as a fraction of 1.")
    return NUMBER


def check_bare_angle(call: Call, unit: Unit, value: float, scope: Scope) -> None:
    argument = call.arguments[0]
    if not unit and isinstance(argument, Name | Number) and abs(value) > 6.3:
        text = f"{argument.span.text} has no unit, so it is taken as {value:.4g} radians. For degrees add a °."
        scope.remark(argument.span, text)
