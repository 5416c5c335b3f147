"""Closed forms for cos, sin and exp of a normal, and for the four ratios of Winzer's appendix."""

import math

from errprop.engine.methods import patterns
from errprop.engine.methods.analysed import Analysed
from errprop.engine.methods.estimates import NotApplicableError, Worked
from errprop.engine.methods.rode import RULES
from errprop.engine.model import shapes
from errprop.engine.model.functions import POWER
from errprop.engine.model.graph import Node

Solved = tuple[float, float, list[str | Worked]]  # the mean, the sd and the working


def of_a_normal(analysed: Analysed) -> Solved | None:
    a, b, node = patterns.peel(analysed.variable.node)
    name, argument, stretch = node.function.name if node.function else "", (node.arguments or [node])[0], 1.0
    if node.function is POWER and not argument.varies and argument.value > 0:
        name, argument, stretch = "exp", node.arguments[1], math.log(argument.value)
    inner = patterns.as_linear(argument) if name in ("cos", "sin", "exp") else None
    if inner is None or any(source.shape != shapes.NORMAL for source in inner.expansion.tape.sources):
        return None
    e, d = stretch * inner.mean, (stretch * inner.sd) * (stretch * inner.sd)
    if not 1e-150 < d < (700 if name == "exp" else 1e150):
        return None
    if name == "exp":
        formulas = "exp(E + D/2)", "exp(2*E + D)*(exp(D) - 1)"
        mean = node.value * math.exp(d / 2)
        sd = mean * math.sqrt(math.expm1(d))
    else:
        cosine = RULES["cos"]
        formulas = cosine.mean, cosine.variance
        if name == "sin":
            formulas = "exp(-D/2)*sin(E)", "(1 - exp(-D))*(1 + exp(-D)*cos(2*E))/2"
        mean = node.value * math.exp(-d / 2)
        sd = math.sqrt(cosine.apply(e - math.pi / 2 * (name == "sin"), d)[2])
    given = {"E": e, "D": d}
    working: list[str | Worked] = [
        f"The argument of {name} is normal, with mean E and variance D, so the moments have a closed form:",
        Worked("E_new", formulas[0], given, mean),
        Worked("D_new", formulas[1], given, sd * sd),
    ]
    return _mapped(a, b, mean, sd, working)


def of_a_ratio(analysed: Analysed) -> Solved | None:
    """For independent X and Y, E[(X/Y)^n] = E[X^n] E[Y^-n]. With Y over its mean, m_n is E[Y^-n]."""
    ratio = patterns.as_ratio(analysed.variable.node)
    if ratio is None or len(ratio.bottom.expansion.tape.sources) != 1:
        return None
    (source,), tape = ratio.bottom.expansion.tape.sources, analysed.expansion.tape
    shared = source.identity in ratio.top.expansion.tape.column
    if shared or tape.column[source.identity] in analysed.expansion.correlations.indices or ratio.beta > 1e3:
        return None  # past that β these forms lose their digits, and quadrature has no trouble
    sign = math.copysign(1, ratio.bottom.expansion.gradient[0] * ratio.bottom.mean)
    inverse = _inverse_moments(source.shape, ratio.beta, sign)
    if inverse is None:
        return None
    title, formulas, (m1, m2), extra = inverse
    x, y, u = ratio.top.mean, ratio.bottom.mean, ratio.top.sd
    given = {"X": x, "Y": y, "u_X": u, "beta": ratio.beta, "m_1": m1, "m_2": m2} | extra
    mean, sd = x / y * m1, math.hypot(x / y * math.sqrt(m2 - m1 * m1), u / y * math.sqrt(m2))
    working: list[str | Worked] = [
        f"This is a ratio X/Y of independent quantities with a {title} denominator, as in Winzer's appendix. "
        "β is Y over its sd, and m₁ and m₂ are the averages of 1/Y and 1/Y² over their values at the mean.",
        Worked("beta", "", {}, ratio.beta),
        *(Worked(name, "", {}, value) for name, value in extra.items()),
        Worked("m_1", formulas[0], given, m1),
        Worked("m_2", formulas[1], given, m2),
        Worked("E", "X/Y*m_1", given, mean),
        Worked("D", "(X^2 + u_X^2)/Y^2*m_2 - E^2", given | {"E": mean}, sd * sd),
    ]
    return _mapped(ratio.a, ratio.b, mean, sd, working)


def _inverse_moments(
    shape: shapes.Shape, beta: float, sign: float
) -> tuple[str, tuple[str, str], tuple[float, float], dict[str, float]] | None:
    """`sign` is negative if the denominator's size falls as the source rises."""
    b2 = beta * beta
    if isinstance(shape, shapes.Uniform):
        _need(b2 > 3 * (1 + 1e-9), "√3", beta)
        formulas = "beta/(2*sqrt(3))*ln((beta + sqrt(3))/(beta - sqrt(3)))", "1/(1 - 3/beta^2)"
        return "uniform", formulas, (math.atanh(math.sqrt(3) / beta) * beta / math.sqrt(3), 1 / (1 - 3 / b2)), {}
    if isinstance(shape, shapes.TwoPoint):
        lower, upper, p = shape.points
        y1, y2 = 1 + sign * lower / beta, 1 + sign * upper / beta
        if min(abs(y1), abs(y2)) < 1e-12:
            raise NotApplicableError("One of the denominator's two values is zero.")
        moments = p / y1 + (1 - p) / y2, p / y1**2 + (1 - p) / y2**2
        return "two-point", ("p/y_1 + (1 - p)/y_2", "p/y_1^2 + (1 - p)/y_2^2"), moments, {"p": p, "y_1": y1, "y_2": y2}
    # The next two must start at zero, which a shifted denominator does not.
    if isinstance(shape, shapes.Gamma) and sign > 0 and math.isclose(shape.k, b2):
        _need(b2 > 2 * (1 + 1e-9), "√2", beta)
        formulas = "beta^2/(beta^2 - 1)", "beta^4/((beta^2 - 1)*(beta^2 - 2))"
        return "gamma", formulas, (b2 / (b2 - 1), b2 * b2 / (b2 - 1) / (b2 - 2)), {}
    q = math.hypot(1, beta)
    if isinstance(shape, shapes.PowerLaw) and sign > 0 and math.isclose(shape.a, q - 1):
        _need(b2 > 8 * (1 + 1e-9), "2√2", beta)
        formulas = "(q - 1)^2/(q*(q - 2))", "(q - 1)^3/(q^2*(q - 3))"
        return "power (q² = 1 + β²)", formulas, ((q - 1) ** 2 / q / (q - 2), (q - 1) ** 3 / q**2 / (q - 3)), {"q": q}
    return None


def _need(condition: bool, least: str, beta: float) -> None:
    if not condition:
        raise NotApplicableError(f"This ratio has a variance only for β above {least}, and β is {beta:.3g}.")


def _mapped(a: float, b: float, mean: float, sd: float, working: list[str | Worked]) -> Solved:
    if (a, b) != (1, 0):
        working.append(f"The result is this times {a:.6g}" + (f", plus {b:.6g}." if b else "."))
    return a * mean + b, abs(a) * sd, working


def polynomial_degree(analysed: Analysed) -> float:
    """Infinite if the formula is no polynomial."""
    degrees: dict[Node, float] = {}
    for node in analysed.expansion.tape.nodes:
        own = [degrees.get(argument, 0) for argument in node.arguments]
        name = node.function.name if node.function else ""
        degrees[node] = math.inf
        if node.source:
            degrees[node] = 1
        elif name in ("+", "-") or (name == "/" and not own[1]):
            degrees[node] = max(own)
        elif name == "*":
            degrees[node] = sum(own)
        elif name == "^" and not own[1] and (power := node.arguments[1].value) > 0 and power.is_integer():
            degrees[node] = own[0] * power
    return degrees.get(analysed.variable.node, 0)
