import pickle
from math import sqrt

import pytest
from helpers import last, near, pair, refusal

from errprop import propagate
from errprop._analysis import document_of
from errprop.present.writers import text


def inputs(count):
    return "".join(f"x{i} = 1 ± 0.01\n" for i in range(count))


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        pytest.param("x = 1 ± 1 #" + "a" * 1_000_000, "1 MB", id="text"),
        pytest.param(inputs(2001), "2,000 inputs", id="inputs"),
        pytest.param("x = 1" + " ± 1" * 2001, "2,000 inputs", id="components"),
        pytest.param("y = " + "(" * 101 + "1" + ")" * 101, "100", id="brackets"),
        pytest.param("y = " + "-" * 5000 + "pi", "100", id="signs"),
        pytest.param("y = " + "1^" * 5000 + "1", "100", id="powers"),
        pytest.param("y = 1 m^9^9^9", "expected|product", id="unit"),
        pytest.param("y = " + "9" * 5000, "too large", id="digits"),
    ],
)
def test_past_a_limit(cell, words):
    message = str(refusal(cell))
    assert any(word in message for word in words.split("|")) and len(message) < 500


def test_a_sum_of_a_thousand_terms():
    analysis = propagate(inputs(1000) + "y = " + " + ".join(f"x{i}" for i in range(1000)), draws=1000)
    assert pair(analysis["y"].second_order) == near((1000, 0.01 * sqrt(1000)))
    shown = text.write(document_of(analysis))
    assert "largest terms" in shown and len(shown) < 10_000


def test_a_chain_of_five_hundred_lines():
    analysis = propagate("y0 = 1 ± 0.001\n" + "".join(f"y{i + 1} = y{i}^1.001\n" for i in range(500)))
    assert pair(pickle.loads(pickle.dumps(analysis["y500"]))) == near((1, 0.001 * 1.001**500))
    shown = text.write(document_of(analysis))
    assert "1 of 500 quantities shown" in shown and "too long to list" in shown


@pytest.mark.parametrize(("opener", "closer"), [("(", ")"), ("sin(", ")"), ("1/(1 + ", ")"), ("(1 + x*", ")")])
def test_brackets_a_hundred_deep(opener, closer):
    analysis = propagate("x = 0.5 ± 0.001\ny = " + opener * 100 + "x" + closer * 100, draws=1000)
    assert "Result" in text.write(document_of(analysis))


def test_a_formula_that_doubles_at_every_line():
    y = last("y0 = 1 ± 1e-3\n" + "".join(f"y{i + 1} = (y{i} + y{i})/2\n" for i in range(200)))
    assert pair(y) == near((1, 1e-3)) and y.derivation


def test_huge_powers_do_not_reach_sympy():
    assert last("x = 0.5 ± 1e-12; y = (((2*x)^1000)^1000)^1000").derivation[2].title == "Partial derivatives"
