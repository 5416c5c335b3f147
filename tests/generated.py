"""Formulas in a, b and c for property tests, each with a Python function that computes the same."""

import operator
from dataclasses import dataclass

from hypothesis import strategies as st

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
# Each keeps its argument inside the function's domain.
FUNCTIONS = {
    "sin({})": lambda m, x: m.sin(x),
    "cos({})": lambda m, x: m.cos(x),
    "tan(sin({}))": lambda m, x: m.tan(m.sin(x)),
    "atan({})": lambda m, x: m.atan(x),
    "asin(sin({})/2)": lambda m, x: m.asin(m.sin(x) / 2),
    "acos(cos({})/2)": lambda m, x: m.acos(m.cos(x) / 2),
    "exp(-({})^2/9)": lambda m, x: m.exp(-(x**2) / 9),
    "ln(1 + ({})^2)": lambda m, x: m.log(1 + x**2),
    "log10(2 + sin({}))": lambda m, x: m.log10(2 + m.sin(x)),
    "sqrt(1 + ({})^2)": lambda m, x: m.sqrt(1 + x**2),
    "sinh(cos({}))": lambda m, x: m.sinh(m.cos(x)),
    "cosh(sin({}))": lambda m, x: m.cosh(m.sin(x)),
    "tanh(({})/4)": lambda m, x: m.tanh(x / 4),
    "asinh({})": lambda m, x: m.asinh(x),
    "erf(sin({}))": lambda m, x: m.erf(m.sin(x)),
    "2^sin({})": lambda m, x: 2 ** m.sin(x),
    "(2 + cos({}))^1.5": lambda m, x: (2 + m.cos(x)) ** 1.5,
    "(-({}))": lambda m, x: -x,
    "({})^2": lambda m, x: x**2,
    "({})^3": lambda m, x: x**3,
    "({})^-1": lambda m, x: x**-1,
}


@dataclass(frozen=True)
class Formula:
    text: str
    compute: object  # takes a maths module and the values by name
    loose: bool = False  # needs brackets to be an operand

    def __repr__(self):
        return self.text

    @property
    def operand(self):
        return f"({self.text})" if self.loose else self.text


def _chain(first, rest, signs):
    """a - b + c or a/b*c, with no brackets of its own."""
    links = [(signs[choice], other) for choice, other in rest]

    def compute(m, values):
        total = first.compute(m, values)
        for sign, other in links:
            total = OPERATORS[sign](total, other.compute(m, values))
        return total

    return Formula(first.operand + "".join(f" {sign} {other.operand}" for sign, other in links), compute, True)


def _call(template, inner):
    return Formula(template.format(inner.text), lambda m, v: FUNCTIONS[template](m, inner.compute(m, v)))


def _grow(smaller):
    rest = st.lists(st.tuples(st.booleans(), smaller), min_size=1, max_size=3)
    return st.builds(_chain, smaller, rest, st.sampled_from(["+-", "*/"])) | st.builds(
        _call, st.sampled_from(list(FUNCTIONS)), smaller
    )


_names = st.sampled_from("abc").map(lambda name: Formula(name, lambda m, v: v[name]))
_numbers = st.sampled_from(["2", "3", "0.5", "1.25"]).map(lambda text: Formula(text, lambda m, v: float(text)))
formulas = _grow(st.recursive(st.one_of(_names, _names, _numbers), _grow, max_leaves=4))
values = st.tuples(*[st.sampled_from(choices) for choices in ([1.3, -0.7, 2.9], [0.43, -1.9, 3.1], [2.3, -0.37])]).map(
    lambda found: dict(zip("abc", found, strict=True))
)
