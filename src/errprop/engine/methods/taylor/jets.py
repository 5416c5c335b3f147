"""The Taylor coefficients of a function of one variable, to any order.

They follow from the first derivative in the function's own entry: f = f(x₀) + ∫ f′. A `Jet` is a truncated
power series that can pass through that derivative, so a new function needs nothing here.
"""

import math
from typing import Any

import numpy as np

from errprop.engine.arrays import Floats
from errprop.engine.model.functions import FUNCTIONS, Function

_BY_UFUNC = {"log": "ln", "absolute": "abs"}


def coefficients(function: Function, at: float, order: int) -> Floats:
    return Jet(np.array([at, 1.0, *[0.0] * (order - 1)])[: order + 1]).through(function).terms


def power_coefficients(at: float, exponent: float, order: int) -> Floats:
    """The binomial series, which ends for a whole exponent even at zero."""
    binomials = np.cumprod([1.0, *((exponent - k) / (k + 1) for k in range(order))])
    return np.where(binomials != 0, binomials * np.float64(at) ** (exponent - np.arange(order + 1.0)), 0.0)


class Jet:
    def __init__(self, terms: Floats) -> None:
        self.terms = terms

    def through(self, function: Function) -> "Jet":
        value = float(function.value(np.float64(self.terms[0])))
        if len(self.terms) == 1:
            return Jet(np.array([value]))
        steps = np.arange(1, len(self.terms))
        slope = function.first(Jet(self.terms[:-1]))[0] * Jet(self.terms[1:] * steps)
        return Jet(np.array([value, *(slope.terms / steps)]))

    def __array_ufunc__(self, ufunc: Any, _method: str, *_inputs: object) -> "Jet":
        return self.through(FUNCTIONS[_BY_UFUNC.get(ufunc.__name__, ufunc.__name__)])

    def __add__(self, number: float) -> "Jet":
        return Jet(np.array([self.terms[0] + number, *self.terms[1:]]))

    def __mul__(self, other: "Jet | float") -> "Jet":
        if isinstance(other, Jet):
            return Jet(np.convolve(self.terms, other.terms)[: len(self.terms)])
        return Jet(self.terms * other)

    def __pow__(self, exponent: float) -> "Jet":
        found, change = Jet(0 * self.terms), self - float(self.terms[0])
        for coefficient in power_coefficients(self.terms[0], exponent, len(self.terms) - 1)[::-1]:
            found = found * change + coefficient
        return found

    def __neg__(self) -> "Jet":
        return self * -1

    def __sub__(self, number: float) -> "Jet":
        return self + -number

    def __rsub__(self, number: float) -> "Jet":
        return -self + number

    def __truediv__(self, other: "Jet | float") -> "Jet":
        return self * (other**-1 if isinstance(other, Jet) else math.pow(other, -1))

    def __rtruediv__(self, number: float) -> "Jet":
        return self**-1 * number

    __radd__, __rmul__ = __add__, __mul__
