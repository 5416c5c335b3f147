"""A result depends on what was measured, not on how the cell is written."""

import re

import pytest
from generated import formulas, values
from helpers import pair
from hypothesis import given, reject
from hypothesis import strategies as st

from errprop import PropagateError, propagate

NAMES = ["lambda", "I", "E", "S", "theta_max", "v0", "Δx", "ρ", "m", "kg", "e", "pi", "x_1", "None"]
# Each unit's size in metres or seconds, by definition.
LENGTHS = {"m": 1, "mm": 1e-3, "km": 1e3, "nm": 1e-9, "inch": 0.0254, "ft": 0.3048}
TIMES = {"s": 1, "ms": 1e-3, "ns": 1e-9, "min": 60, "hour": 3600}


def lines_of(formula, at):
    inputs = [f"a = {at['a']} ± 0.01", f"b = {at['b']} ± 0.02", f"c = {at['c']} ± 0.03, uniform"]
    return [*inputs, "corr(a, b) = -0.6", f"w = {formula.text}", "y = w + a*b"]


def figures(lines, name="y"):
    found = propagate("\n".join(lines))[name]
    return pair(found.first_order) + pair(found.second_order)


def expected(lines):
    try:
        return pytest.approx(figures(lines), rel=1e-8, abs=1e-9)
    except PropagateError:  # such as 1/(a - a)
        reject()


@given(formulas, values, st.permutations(range(6)))
def test_the_order_of_lines(formula, at, order):
    lines = lines_of(formula, at)
    assert expected(lines) == figures([lines[i] for i in order])


@given(formulas, values, st.permutations(NAMES))
def test_the_names(formula, at, names):
    lines, new = lines_of(formula, at), dict(zip("abcwy", names, strict=False))
    renamed = [re.sub(r"\b[abcwy]\b", lambda name: new[name[0]], line) for line in lines]
    assert expected(lines) == figures(renamed, new["y"])


@given(formulas, values, st.tuples(*[st.sampled_from(list(sizes)) for sizes in (LENGTHS, LENGTHS, TIMES)]))
def test_the_choice_of_units(formula, at, units):
    def lines(units):
        sizes = LENGTHS | TIMES
        inputs = [
            f"{name}0 = {at[name] / sizes[unit]:.17e} ± {0.01 / sizes[unit]:.17e} {unit}"
            for name, unit in zip("abc", units, strict=True)
        ]
        ratios = ["L = 1 m", "T = 1 s", "a = a0/L", "b = b0/L", "c = c0/T"]
        return [*inputs, *ratios, "corr(a0, c0) = 0.4", f"y = (({formula.text})*a0 + b0)/c0 -> m/s"]

    assert expected(lines(["m", "m", "s"])) == figures(lines(units))
