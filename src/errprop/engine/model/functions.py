"""Every operator and function: its value, derivatives, domain, unit rule and LaTeX, in one entry."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

import numpy as np

# What a function takes and gives: a plain number, an angle, any unit ("same"), or that unit to a power.
UnitRule = Literal["number", "angle-to-number", "number-to-angle", "same", "same-to-angle"] | Fraction


@dataclass(frozen=True)
class Function:
    """`value` takes floats or arrays. A derivative that does not exist is NaN or infinite."""

    name: str
    value: Callable[..., Any]
    first: Callable[..., tuple[Any, ...]]  # f_x, or (f_x, f_y)
    second: Callable[..., tuple[Any, ...]] | None  # f_xx, or (f_xx, f_xy, f_yy); None if piecewise linear
    latex: str = ""
    units: UnitRule = "number"
    arity: int = 1
    domain: str = ""  # completes "… needs"
    pole: int | None = None  # the argument that can make the value unbounded
    keeps_zero: bool = False  # zero only where its first argument is
    repeats: bool = False  # takes any number of arguments, two at a time

    def __reduce__(self) -> tuple[Callable[[str], "Function"], tuple[str]]:
        return _by_name, (self.name,)


def _by_name(name: str) -> Function:
    return _ALL[name]


def _times(factor: Any, value: Any) -> Any:
    """A product in which zero wins, so that x^1 has a second derivative at x = 0."""
    return np.where(factor == 0, 0.0, factor * value)[()]


def _power_first(x: Any, y: Any) -> tuple[Any, ...]:
    return _times(y, x ** (y - 1)), _times(x**y, np.log(x))


def _power_second(x: Any, y: Any) -> tuple[Any, ...]:
    log = np.log(x)
    return _times(y * (y - 1), x ** (y - 2)), _times(x ** (y - 1), 1 + y * log), _times(x**y, log**2)


def _atan2_second(y: Any, x: Any) -> tuple[Any, ...]:
    r = np.hypot(x, y)
    c, s = x / r, y / r
    return -2 * c * s / r**2, (s * s - c * c) / r**2, 2 * c * s / r**2


def _hypot_second(x: Any, y: Any) -> tuple[Any, ...]:
    r = np.hypot(x, y)
    return (y / r) ** 2 / r, -(x / r) * (y / r) / r, (x / r) ** 2 / r


def _choose(first: Any, second: Any) -> tuple[Any, Any]:
    """The slopes of min or max, which has none at a tie."""
    one = np.where(first | second, 1.0, math.nan)[()]
    return first * one, second * one


def _snapped(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Make cos(90°) zero and not 6e-17, the rounding of π/2."""

    def value(x: Any) -> Any:
        result = function(x)
        return 0 * result if isinstance(x, float) and abs(result) < 4e-16 * min(abs(x), 1e3) else result

    return value


def _erf(x: Any) -> Any:
    from scipy.special import erf

    return erf(x)


def _tan(x: Any) -> Any:
    return _sin(x) / _cos(x) if isinstance(x, float) else np.tan(x)


def _logarithm(name: str, value: Callable[[Any], Any], base: float, latex: str) -> Function:
    k = 1 / math.log(base)
    return Function(name, value, lambda x: (k / x,), lambda x: (-k / x / x,), latex, domain="a positive number")


_sin, _cos = _snapped(np.sin), _snapped(np.cos)
_ERF_SLOPE = 2 / math.sqrt(math.pi)
_UNIT_RANGE = "a number from −1 to 1"

ADD = Function("+", np.add, lambda x, y: (1.0, 1.0), None, arity=2)
SUBTRACT = Function("-", np.subtract, lambda x, y: (1.0, -1.0), None, arity=2)
MULTIPLY = Function("*", np.multiply, lambda x, y: (y, x), lambda x, y: (0.0, 1.0, 0.0), arity=2)
DIVIDE = Function(
    "/",
    np.divide,
    lambda x, y: (1 / y, -x / y / y),
    lambda x, y: (0.0, -1 / y / y, 2 * x / y / y / y),
    arity=2,
    pole=1,
    keeps_zero=True,
)
POWER = Function("^", lambda x, y: x**y, _power_first, _power_second, arity=2, pole=0)

_NAMED = [
    Function(
        "sqrt",
        np.sqrt,
        lambda x: (0.5 / np.sqrt(x),),
        lambda x: (-0.25 / x / np.sqrt(x),),
        r"\sqrt",
        Fraction(1, 2),
        domain="a number that is not negative",
        keeps_zero=True,
    ),
    Function(
        "cbrt",
        np.cbrt,
        lambda x: (np.cbrt(x) / x / 3,),
        lambda x: (-2 * np.cbrt(x) / x / x / 9,),
        r"\sqrt[3]",
        Fraction(1, 3),
        keeps_zero=True,
    ),
    Function("exp", np.exp, lambda x: (np.exp(x),), lambda x: (np.exp(x),), r"\exp"),
    _logarithm("ln", np.log, math.e, r"\ln"),
    _logarithm("log10", np.log10, 10, r"\log_{10}"),
    _logarithm("log2", np.log2, 2, r"\log_{2}"),
    Function("sin", _sin, lambda x: (_cos(x),), lambda x: (-_sin(x),), r"\sin", "angle-to-number"),
    Function("cos", _cos, lambda x: (-_sin(x),), lambda x: (-_cos(x),), r"\cos", "angle-to-number"),
    Function(
        "tan",
        _tan,
        lambda x: (1 / np.cos(x) ** 2,),
        lambda x: (2 * _tan(x) / np.cos(x) ** 2,),
        r"\tan",
        "angle-to-number",
        domain="an angle other than 90°, where it is infinite",
        pole=0,
    ),
    Function(
        "asin",
        np.arcsin,
        lambda x: ((1 - x * x) ** -0.5,),
        lambda x: (x * (1 - x * x) ** -1.5,),
        r"\arcsin",
        "number-to-angle",
        domain=_UNIT_RANGE,
    ),
    Function(
        "acos",
        np.arccos,
        lambda x: (-((1 - x * x) ** -0.5),),
        lambda x: (-x * (1 - x * x) ** -1.5,),
        r"\arccos",
        "number-to-angle",
        domain=_UNIT_RANGE,
    ),
    Function(
        "atan",
        np.arctan,
        lambda x: (1 / (1 + x * x),),
        lambda x: (-2 * x / (1 + x * x) ** 2,),
        r"\arctan",
        "number-to-angle",
    ),
    Function(
        "atan2",
        np.arctan2,
        lambda y, x: (x / np.hypot(x, y) / np.hypot(x, y), -y / np.hypot(x, y) / np.hypot(x, y)),
        _atan2_second,
        r"\operatorname{atan2}",
        "same-to-angle",
        arity=2,
    ),
    Function("sinh", np.sinh, lambda x: (np.cosh(x),), lambda x: (np.sinh(x),), r"\sinh", keeps_zero=True),
    Function("cosh", np.cosh, lambda x: (np.sinh(x),), lambda x: (np.cosh(x),), r"\cosh"),
    Function(
        "tanh",
        np.tanh,
        lambda x: (np.cosh(x) ** -2,),
        lambda x: (-2 * np.tanh(x) * np.cosh(x) ** -2,),
        r"\tanh",
        keeps_zero=True,
    ),
    Function(
        "asinh",
        np.arcsinh,
        lambda x: ((x * x + 1) ** -0.5,),
        lambda x: (-x * (x * x + 1) ** -1.5,),
        r"\operatorname{arsinh}",
    ),
    Function(
        "acosh",
        np.arccosh,
        lambda x: ((x * x - 1) ** -0.5,),
        lambda x: (-x * (x * x - 1) ** -1.5,),
        r"\operatorname{arcosh}",
        domain="a number of 1 or more",
    ),
    Function(
        "atanh",
        np.arctanh,
        lambda x: (1 / (1 - x * x),),
        lambda x: (2 * x / (1 - x * x) ** 2,),
        r"\operatorname{artanh}",
        domain="a number between −1 and 1",
    ),
    Function(
        "erf",
        _erf,
        lambda x: (_ERF_SLOPE * np.exp(-x * x),),
        lambda x: (-2 * x * _ERF_SLOPE * np.exp(-x * x),),
        r"\operatorname{erf}",
    ),
    Function("abs", np.abs, lambda x: (x / np.abs(x),), None, "|", "same", keeps_zero=True),
    Function(
        "hypot",
        np.hypot,
        lambda x, y: (x / np.hypot(x, y), y / np.hypot(x, y)),
        _hypot_second,
        r"\operatorname{hypot}",
        "same",
        arity=2,
        repeats=True,
    ),
    Function("min", np.minimum, lambda x, y: _choose(x < y, y < x), None, r"\min", "same", 2, repeats=True),
    Function("max", np.maximum, lambda x, y: _choose(x > y, y > x), None, r"\max", "same", 2, repeats=True),
]

_ALL = {function.name: function for function in (ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, *_NAMED)}
_SPELLINGS = (
    {"log": "ln"}
    | {f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")}
    | {f"ar{name}": f"a{name}" for name in ("sinh", "cosh", "tanh")}
)
FUNCTIONS = {f.name: f for f in _NAMED} | {spelling: _ALL[name] for spelling, name in _SPELLINGS.items()}
