"""Rode's rules for x², √x, cos and arccos (Ukr. J. Phys. 62, 184, Eqs. 20 and 21), along a chain.

Each takes a mean E and a variance D to new ones. Those for x² and cos are exact for a normal argument.
Those for √x and arccos invert them, so they are exact when the result is normal.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from errprop.engine.methods import first_order, patterns
from errprop.engine.methods.analysed import Analysed
from errprop.engine.methods.estimates import Explained, NotApplicableError, Worked
from errprop.engine.model import shapes
from errprop.engine.model.functions import MULTIPLY, POWER
from errprop.engine.model.graph import Node

_LONGEST_CHAIN = 50


@dataclass(frozen=True)
class Rule:
    """The formulas are as shown; `apply` is the same, rearranged so that a small D keeps its digits."""

    plain: str  # the function of E
    mean: str
    variance: str
    apply: Callable[[float, float], tuple[float, float, float]]  # the function's value, the mean, the variance
    condition: str = ""
    holds: Callable[[float, float], bool] = lambda e, d: True
    inverted: bool = False


def _square(e: float, d: float) -> tuple[float, float, float]:
    return e * e, e * e + d, 2 * d * d + 4 * e * e * d


def _root(e: float, d: float) -> tuple[float, float, float]:
    inner = math.sqrt(e * e - d / 2)
    return math.sqrt(e), math.sqrt(inner), d / 2 / (e + inner)


def _cosine(e: float, d: float) -> tuple[float, float, float]:
    lost = -math.expm1(-d)
    return math.cos(e), math.exp(-d / 2) * math.cos(e), lost / 2 * (2 * math.sin(e) ** 2 + lost * math.cos(2 * e))


def _arccosine(e: float, d: float) -> tuple[float, float, float]:
    room = 1 - e * e
    lost = 2 * d / (room + math.sqrt(room * room - 2 * d))
    return math.acos(e), math.acos(max(min(e / math.sqrt(1 - lost), 1), -1)), -math.log1p(-lost)


_S = "(E^2 + sqrt((1 - E^2)^2 - 2*D))"
RULES = {
    "square": Rule("E^2", "E^2 + D", "2*D^2 + 4*E^2*D", _square),
    "sqrt": Rule(
        "sqrt(E)",
        "(E^2 - D/2)^(1/4)",
        "E - sqrt(E^2 - D/2)",
        _root,
        "E > 0 and E² ≥ D/2",
        lambda e, d: e > 0 and e * e >= d / 2,
        inverted=True,
    ),
    "cos": Rule("cos(E)", "exp(-D/2)*cos(E)", "(1 - exp(-D))*(1 - exp(-D)*cos(2*E))/2", _cosine),
    "acos": Rule(
        "acos(E)",
        f"acos(E/sqrt({_S}))",
        f"-ln({_S})",
        _arccosine,
        "|E| < 1 and (1 − E²)² > 2D",
        lambda e, d: abs(e) < 1 and (1 - e * e) ** 2 > 2 * d,
        inverted=True,
    ),
}


def rode(analysed: Analysed) -> Explained:
    if len(analysed.inputs) != 1:
        raise NotApplicableError("Its rules are for one uncertain input.")
    links, start = _chain(analysed.variable.node)
    e, d = start.mean, start.sd * start.sd
    if start.sd and not 1e-150 < start.sd < 1e150:
        raise NotApplicableError("The variance is beyond the range of floats.")
    first = links[0][0].arguments[0].span if links else None
    working: list[str | Worked] = [
        f"E is a mean and D a variance. They start as those of {first.text if first else analysed.variable.name}, "
        "with any angle in radians, and each step replaces them.",
        Worked("E", "", {}, e),
        Worked("D", "", {}, d),
    ]
    for node, rule, a, b in links:
        text, given = node.span.text if node.span else "", {"E": e, "D": d}
        if not rule.holds(e, d):
            raise NotApplicableError(f"The rule for {text} needs {rule.condition}, but E = {e:.4g} and D = {d:.4g}.")
        plain, e, d = rule.apply(e, d)
        if not math.isfinite(e + d):
            raise NotApplicableError("The figures are too large to compute with.")
        working += [
            f"The rule for {text} "
            + (f"needs {rule.condition}, which holds:" if rule.condition else "always applies:"),
            Worked("E_new", rule.mean, given, e),
            Worked("D_new", rule.variance, given, d),
            Worked("shift", f"E_new - {rule.plain}", given | {"E_new": e}, e - plain),
        ]
        if (a, b) != (1, 0):
            given = {"E": e, "D": d, "a": a, "b": b}
            e, d = a * e + b, a * a * d
            working += ["A linear step:", Worked("E_new", "a*E + b", given, e), Worked("D_new", "a^2*D", given, d)]
    note = _caveat(analysed, [rule for _, rule, _, _ in links])
    return Explained(first_order.from_variance(e, d, 1.0, analysed.options.coverage, note), working)


def _chain(root: Node) -> tuple[list[tuple[Node, Rule, float, float]], patterns.Linear]:
    """From the input outward: each function's node, its rule, and the a·x + b that follows it."""
    links: list[tuple[Node, Rule, float, float]] = []
    while not (start := patterns.as_linear(root)):
        a, b, node = patterns.peel(root)
        name = node.function.name if node.function else ""
        if node.function is MULTIPLY and node.arguments[0] is node.arguments[1]:
            name = "square"
        elif node.function is POWER and not node.arguments[1].varies:
            name = {2.0: "square", 0.5: "sqrt"}.get(node.arguments[1].value, "")
        if node.source:
            raise NotApplicableError("The input has no standard deviation.")
        if name not in RULES or len(links) >= _LONGEST_CHAIN:
            part = node.span.text if node.span else "this formula"
            raise NotApplicableError(f"It has rules only for x², √x, cos and arccos, and none for {part}.")
        links.append((node, RULES[name], a, b))
        root = node.arguments[0]
    return links[::-1], start


def _caveat(analysed: Analysed, rules: list[Rule]) -> str:
    notes = []
    if rules and any(source.shape != shapes.NORMAL for source in analysed.expansion.tape.sources):
        notes.append("The rules assume a normal input, which this is not.")
    if any(rule.inverted for rule in rules):
        notes.append("The rules for √x and arccos assume a normal result, so they are not exact for a normal input.")
    if len(rules) > 1:
        notes.append("Each step takes its argument as normal again, so a chain is not exact.")
    return " ".join(notes)
