"""What is displayed is read back from its LaTeX, and must give the number displayed."""

import math

import pytest
from generated import formulas, values
from helpers import GUM_H2, PENDULUM, last, working
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from latex_reader import UnknownSymbolError, equations, evaluate

from errprop import PropagateError, propagate
from errprop._quantity import evaluation_of
from errprop.present.derivation.steps import derive
from errprop.present.document import LINE_WIDTH, Equations

ARITHMETIC = ("Formula", "Partial derivatives", "Combined uncertainty", "Relative form", "Second-order terms")


def steps(quantity):
    return {step.title: step for step in quantity.derivation}


def check_arithmetic(quantity, titles=ARITHMETIC):
    """Compare each side that is all numbers with the last side. Returns how many there were."""
    checked = 0
    for step in quantity.derivation:
        for _, *sides in equations(step.latex) if step.title in titles and "&" in step.latex else ():
            for side in sides[:-1]:
                try:
                    got = evaluate(side)
                except UnknownSymbolError:
                    continue
                wanted = evaluate(sides[-1])
                # Four figures are shown, and a term holds up to six rounded factors.
                assert got == pytest.approx(wanted, rel=5e-3, abs=0 if wanted else 1e-6), (side, sides[-1])
                checked += 1
    return checked


def generated(formula, at, extra=""):
    inputs = "".join(f"{name} = {value} ± 0.0{i}\n" for i, (name, value) in enumerate(at.items(), 1))
    try:
        y = last(f"{inputs}{extra}\ny = {formula.text}", method="first-order", draws=100)
    except PropagateError:
        assume(False)
    assume(y.first_order.uncertainty and 1e-6 < y.first_order.uncertainty < 1e4)
    return y


@settings(max_examples=120)
@given(formulas, values, st.sampled_from(["", "corr(a, b) = -0.6", "corr(a, b, c) = 0.99"]))
def test_what_is_displayed_evaluates_to_the_number_displayed(formula, at, correlation):
    y = generated(formula, at, correlation)
    assert check_arithmetic(y) >= 1
    [[_, symbols, *_]] = equations(steps(y)["Formula"].latex)
    assert evaluate(symbols, at) == pytest.approx(formula.compute(math, at), rel=1e-9, abs=1e-12)


@settings(max_examples=120)
@given(formulas, values)
def test_shown_and_computed_derivatives_agree(formula, at):
    y = generated(formula, at)
    shown = equations(steps(y)["Partial derivatives"].latex)
    for (name, entry), (left, symbols, *rest) in zip(y.budget.items(), shown, strict=True):
        assert left == rf"\frac{{\partial y}}{{\partial {name}}}"
        exact = pytest.approx(entry.sensitivity, rel=1e-8, abs=1e-10)
        if rest:
            assert evaluate(symbols, at) == exact
        else:  # one side only: the derivative is a plain number, or is too long to show
            assert evaluate(symbols) == exact or len(formula.text) > 50


@pytest.mark.parametrize(
    "cell",
    [
        PENDULUM,
        GUM_H2,
        "θ = 30 ± 2°; r = 2.5 ± 0.1 cm; F = -3 ± 0.2 N; y = r*F*sin(θ) -> J",
        "a = 1.000001 ± 1e-7 m; b = 999.999 ± 0.001 mm; s = a*b; y = s/a - a",
        "a = 1 ± 0.1; b = 2 ± 0.1; corr(a, b) = 0.99999; y = a - b",
        "x = 2 ± 0.2 ± 0.3, uniform; z ~ gamma(3, 1); y = x^2*z^3/15",
        "x = 2e-5 ± 1e-6 s; y = 1/x^2 + 3e8 [1/s^2]",
        "a = 2 ± 0.1; b = -3 ± 0.1; y = abs(b)*cbrt(b) + max(a, b)*hypot(a, b) + atan2(a, b) + log2(a)^2 + a^b",
        "p = (40 ± 1) %; y = (1 - p)^2",
    ],
)
def test_the_arithmetic_holds_with_units(cell):
    assert check_arithmetic(last(cell), (*ARITHMETIC, "Inputs")) >= 3


def test_the_pendulum_is_worked_in_order():
    found = steps(last(PENDULUM))
    assert list(found) == ["Inputs", *ARITHMETIC, "Result", "Expanded uncertainty"]
    assert equations(found["Partial derivatives"].latex)[1] == [
        r"\frac{\partial g}{\partial T}",
        r"-\frac{8\,\pi ^{2}\,L}{T^{3}}",
        r"-\frac{8 \times \pi ^{2} \times 92.95\,\mathrm{cm}}{(1.936\,\mathrm{s})^{3}}",
        r"-10.11\,\mathrm{m/s^{3}}",
    ]
    assert r"\frac{s}{\sqrt{n}}" in found["Inputs"].latex


@pytest.mark.parametrize(
    ("formula", "latex"),
    [
        ("b + a", "b + a"),
        ("b*a*2", r"b\,a \cdot 2"),
        ("a - (b - a)", "a - (b - a)"),
        ("-(a + b)", "-(a + b)"),
        ("(-a)^2", "(-a)^{2}"),
        ("(a^b)^2", "(a^{b})^{2}"),
        ("a/b/a*b", r"\frac{a}{b\,a}\,b"),
        ("2*(1/a)", r"2 \cdot \frac{1}{a}"),
        ("a^(1/(2*b))", r"a^{1/(2\,b)}"),
        ("log(a)", r"\ln(a)"),
    ],
)
def test_a_formula_is_printed_as_typed(formula, latex):
    assert equations(steps(last(f"a = 2 ± 0.1; b = 3 ± 0.1; y = {formula}"))["Formula"].latex)[0][1] == latex


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("theta_max", r"\theta_{\mathrm{max}}"),
        ("v0", "v_{0}"),
        ("v_max_1", r"v_{\mathrm{max},1}"),
        ("DeltaT", r"\Delta T"),
        ("λ", r"\lambda"),
        ("mass", r"\mathit{mass}"),
        ("lambda_", r"\mathit{lambda\_}"),
    ],
)
def test_symbols(name, latex):
    assert equations(steps(last(f"{name} = 1 ± 0.1"))["Result"].latex)[0][0] == latex


def test_two_names_never_share_a_symbol():
    symbols = equations(steps(last("v1 = 1 ± 0.1; v_1 = 2 ± 0.1; y = v1 + v_1"))["Formula"].latex)[0][1]
    assert len(set(symbols.split(" + "))) == 2


@pytest.mark.parametrize(
    ("cell", "shown"),
    [
        ("x = 10 ± 0.1 mL, uniform", r"\frac{0.1\,\mathrm{mL}}{\sqrt{3}}"),
        ("x = 10 ± 0.2, k=2", r"\frac{0.2}{2}"),
        ("x = 100 ± 2%", r"2\,\mathrm{\%} \times 100"),
        ("x ~ uniform(1, 4)", r"\frac{4 - 1}{2 \times \sqrt{3}}"),
        ("g = 9.81; x = 1 ± 0.1; y = g*x", "exact"),
        ('x = 1 ± 0.1, symbol="\\bar{v}_0"; y = 2*x', r"\partial \bar{v}_0"),
        (GUM_H2, r"u(V)\,u(I)\,r(V,\ I)"),
        ("a = 3 ± 0.1; b = 5 ± 0.1; s = a + b; f = a/s", "a reaches f by more than one path"),
        ("T = 25 ± 1 °C; k = 2 J/K; y = k*T", r"298.15\,\mathrm{K}"),
        ("x = 0 ± 1; y = abs(x)", "abs(x) has no derivative"),
    ],
)
def test_the_working_shows(cell, shown):
    assert shown in working(last(cell))


def test_an_intermediate_result_keeps_its_name_where_that_is_shorter():
    inputs = "a = 3 ± 0.1; b = 5 ± 0.1; "
    long = last(inputs + "s = sqrt(a^2 + b^2 + a*b); y = exp(-s)*sin(s)/s")
    assert r"\frac{\partial s}{\partial a}" in working(long) and check_arithmetic(long)
    assert "chain rule" not in working(last(inputs + "s = a*b; y = 2*s"))


def test_long_lines_break_between_terms():
    inputs = "".join(f"x{i} = {i}.125 ± 0.01 m\n" for i in range(12))
    y = propagate(inputs + f"y = sqrt({' + '.join(f'x{i}^2' for i in range(12))})/(x0 + x1)")["y"]
    blocks = [block for step in derive(evaluation_of(y)) for block in step.blocks if isinstance(block, Equations)]
    lines = [line for block in blocks for line in block.lines()]
    assert max(line.left.width + line.right.width for line in lines) <= LINE_WIDTH
    assert all(line.right.text.strip()[0] in "+−×/·" for line in lines if line.continues)
    assert check_arithmetic(y) > 20


@pytest.mark.parametrize(
    "cell",
    [
        "x ~ gamma(5, 1); y ~ gamma(6, 1); z = x/y",
        "x = 5 ± 1; y ~ power(6, 1); z = x/y",
        "y ~ uniform(1, 2); z = 3/y",
        "y ~ twopoint(-6, 1, 1.5); z = 3/y",
        "x = 0.5 ± 0.05; z = acos(cos(2*sqrt(x^2 + 1)))",
        "x = 0.5 ± 0.2; z = sin(x)",
        "x = 0.5 ± 0.2; z = exp(x)",
        "a = [1, 2, 4] m; b = 2 ± 0.5 m, dof=3; z = a*b; reference(z) = 4 ± 1 m^2",
        "a = 3 ± 1; b = 8 ± 2; c = 1 ± 1; corr(a, b) = unknown; corr(b, c) = 0.2; z = a*b - c",
    ],
)
def test_the_arithmetic_of_the_further_methods(cell):
    z = last(cell, compare="all")
    titles = [step.title for step in z.derivation if not step.title.startswith(("Inputs", "Result", "Meeting"))]
    assert "Worst case" in titles and check_arithmetic(z, [t for t in titles if t not in ARITHMETIC]) >= 5


def test_further_methods_stay_out_of_the_default_view():
    assert "Winzer" not in propagate(PENDULUM)._repr_mimebundle_()["text/html"]
    assert "Rode's rules" in steps(last("x = 3 ± 1; y = x^2", compare="rode"))
