"""Reads displayed LaTeX as a person with a calculator would. It shares no code with the product."""

import functools
import math
import re

import pint

_TOKEN = re.compile(r"\\mathrm\{(?:[^{}]|\{[^{}]*\})*\}|\\operatorname\{\w+\}|\\[A-Za-z]+|\\.|\d+\.?\d*|\S")
_FUNCTIONS = {
    name: getattr(math, re.sub("^arc(?!osh)|^ar", "a", name))
    for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh", "arcsin", "arccos", "arctan", "arsinh", "arcosh"]
} | {"artanh": math.atanh, "exp": math.exp, "ln": math.log, "erf": math.erf, "atan2": math.atan2}
_FUNCTIONS |= {"hypot": math.hypot, "min": min, "max": max}
_registry = functools.cache(pint.UnitRegistry)


class UnknownSymbolError(Exception):
    pass


def equations(latex):
    """Each equation of an aligned block, as its list of sides."""
    found = []
    for row in latex.removeprefix(r"\begin{aligned}{}").removesuffix(r"\end{aligned}").split(r" \\[3pt] {}"):
        left, right = row.split("&")
        if left.strip():
            found.append(left)
        found[-1] += " " + right.removeprefix(r"\quad {}")
    return [[side.strip() for side in whole.split("= ")] for whole in found]


def evaluate(latex, symbols=()):
    """The value in SI units. `symbols` gives values to pieces of LaTeX."""
    symbols = dict(symbols)
    latex = re.sub(r"\\(?:left|Bigl)\|", r"\\abs(", re.sub(r"\\(?:right|Bigr)\|", ")", latex))
    latex = re.sub(r"\\(?:left|right|Bigl|Bigr)\b", "", latex).replace(r"\tfrac", r"\frac")
    latex = latex.replace(r"{}^{\circ}", r"\mathrm{deg}").replace(r"\mathrm{\%}", r"\%")
    latex = re.sub(r"\\%(?=\s*(?:[)}]|$|\\times))", r"\\mathrm{percent}", latex).replace(r"\%", "percent")
    for i, piece in enumerate(sorted(symbols, key=len, reverse=True)):
        if len(piece) > 1:
            latex = latex.replace(piece, chr(0x4E00 + i))
            symbols[chr(0x4E00 + i)] = symbols[piece]
    reader = _Reader([token for token in _TOKEN.findall(latex) if token not in (r"\,", "\\ ")], symbols)
    value = reader.sum()
    assert not reader.tokens, f"unread: {reader.tokens} in {latex}"
    return value


class _Reader:
    def __init__(self, tokens, symbols):
        self.tokens, self.symbols = tokens, symbols

    def take(self, *wanted):
        return self.tokens.pop(0) if self.tokens and self.tokens[0] in wanted else None

    def sum(self):
        total = -self.product() if self.take("-") else self.product()
        while sign := self.take("+", "-"):
            total += self.product() if sign == "+" else -self.product()
        return total

    def product(self):
        total = self.power()
        while self.tokens and self.tokens[0] not in ("+", "-", ")", "}", ","):
            total = total / self.power() if self.take(r"\times", r"\cdot", "/") == "/" else total * self.power()
        return total

    def power(self):
        base = self.atom()
        return base ** self.group() if self.take("^") else base

    def group(self, opener="{", closer="}"):
        assert self.take(opener), self.tokens
        value = self.sum()
        assert self.take(closer), self.tokens
        return value

    def atom(self):
        if self.tokens[0] == "(":
            return self.group("(", ")")
        token = self.tokens.pop(0)
        name = token.removeprefix(r"\operatorname{").strip("\\}")
        if token[0].isdigit():
            return float(token)
        if token == r"\frac":
            return self.group() / self.group()
        if token == r"\sqrt":
            return (
                math.cbrt(self.group()) if self.take("[") and self.take("3") and self.take("]") else self.group() ** 0.5
            )
        if token == r"\log" and self.take("_"):
            base = self.group()
            return math.log(self.group("(", ")"), base)
        if token[0] == "\\" and (name in _FUNCTIONS or name == "abs"):
            return self.call(_FUNCTIONS.get(name, abs))
        if token in (r"\pi", r"\mathrm{e}"):
            return math.pi if token == r"\pi" else math.e
        if token.startswith(r"\mathrm") and token not in (r"\mathrm{bias}", r"\mathrm{reference}"):
            return _in_si(token[8:-1])
        if token not in self.symbols:
            raise UnknownSymbolError(token)
        return self.symbols[token]

    def call(self, function):
        exponent = self.group() if self.take("^") else 1
        assert self.take("(")
        arguments = [self.sum()]
        while self.take(","):
            arguments.append(self.sum())
        assert self.take(")")
        return function(*arguments) ** exponent


@functools.cache
def _in_si(unit):
    text = unit.replace(r"\,", "*").replace(r"\Omega ", "ohm").replace(r"\mu ", "u").replace("{", "(").replace("}", ")")
    return _registry()(text).to_base_units().magnitude
