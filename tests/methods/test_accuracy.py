"""Winzer's accuracy estimate."""

from math import log, pi, sqrt

import numpy as np
import pytest
from helpers import last, near, within
from scipy import integrate, optimize, stats

FIGURES = ("mean_first", "mean_second", "sd_first", "sd_second")


def ratio(a, b, rho=0):
    return last(f"x = {a} ± 1; y = {b} ± 1; corr(x, y) = {rho}; z = x/y")


@pytest.mark.parametrize(("b", "rho"), [(4, 0), (12, 0.5)])
def test_a_ratio_against_scipys_integral_over_the_ellipse(b, rho):
    radius = sqrt(-2 * log(0.1))

    def moments(g):
        def average(power):
            def integrand(r, angle):
                dx = r * np.cos(angle)
                return r * g(dx, rho * dx + sqrt(1 - rho**2) * r * np.sin(angle)) ** power

            return integrate.dblquad(integrand, 0, 2 * pi, 0, radius, epsabs=1e-11)[0] / (pi * radius**2)

        return np.array([average(1), sqrt(average(2) - average(1) ** 2)])

    truth = moments(lambda dx, dy: (b + dx) / (b + dy))
    first = abs(1 - moments(lambda dx, dy: 1 + (dx - dy) / b) / truth)
    second = abs(1 - moments(lambda dx, dy: 1 + (dx - dy) / b + (dy - dx) * dy / b**2) / truth)
    found = ratio(b, b, rho).accuracy
    assert [getattr(found, name) for name in FIGURES] == near([first[0], second[0], first[1], second[1]], 1e-5)


@pytest.mark.parametrize(("figure", "beta"), list(zip(FIGURES, [10.78, 4.15, 14.24, 12.48], strict=True)))
def test_the_one_percent_thresholds(figure, beta):
    """The paper reads about 10, 4 and 12 from its plots; these are its integrals, by independent quadrature."""
    found = optimize.brentq(lambda b: getattr(ratio(b, b).accuracy, figure) - 0.01, 3, 30, xtol=1e-3)
    assert found == within(beta, 0.006)


@pytest.mark.parametrize("n", [1, 2, 3, 6])
def test_any_number_of_inputs(n):
    """On a ball of radius R in n dimensions each coordinate has variance R²/(n + 2)."""
    cell = "".join(f"x{i} = 3 ± 1\n" for i in range(n)) + "y = " + " + ".join(f"x{i}^2" for i in range(n))
    variance = stats.chi2(n).ppf(0.9) / (n + 2)
    found = last(cell).accuracy
    assert found.mean_first == near(variance / (9 + variance), 1e-6)
    assert (found.mean_second, found.sd_second) == within((0, 0), 1e-12)


def test_perfectly_correlated_inputs_count_once():
    joined = last("a = 5 ± 1; b = 5 ± 1; c = 7; corr(a, b) = 1; y = c/(a*b)").accuracy
    assert joined.sd_first == near(last("a = 5 ± 1; y = a^-2").accuracy.sd_first)


def test_higher_orders_do_better():
    found = ratio(6, 6).accuracy
    assert found.taylor(2) == (found.mean_second, found.sd_second)
    assert found.taylor(8).sd < found.taylor(4).sd / 10 < found.sd_second / 100


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("x = 2 ± 1; y = 2 ± 1; z = x/y", "pole"),
        ("x ~ gamma(1.5, 1); z = 1/x", "pole"),
        ("x = 1 ± 1; z = sqrt(x)", "undefined"),
        ("x = 0 ± 1; z = abs(x)", "no derivative"),
    ],
)
def test_no_estimate(cell, words):
    found = last(cell).accuracy
    assert ([getattr(found, name) for name in FIGURES], words in found.note) == ([None] * 4, True)


def test_a_caution_for_skewed_inputs():
    assert "skew" in last("x ~ power(6, 1); z = 1/x").accuracy.note
    assert last("x ~ gamma(6, 1); z = 1/x").accuracy.note == ""


def test_the_verdict_on_a_ratio_gives_alpha_and_beta():
    assert "α = 5 times its u, and the denominator β = 12" in ratio(5, 12).verdict.reason


def test_winzers_correlated_uniform_experiment():
    """Eqs. A17 to A21, with α = 1, β = 6 and ρ = 0.5. His Fig. 9 has the estimate close to the simulation."""
    z = last(
        """
        alpha = 1; beta = 6; rho = 0.5
        U ~ uniform(-0.5, 0.5)
        V ~ uniform(-0.5, 0.5)
        X = alpha/(2*sqrt(3)) + U
        Y = beta/(2*sqrt(3)*sqrt(1 - rho^2)) + rho/sqrt(1 - rho^2)*U + V
        Z = X/Y
        """
    )

    def average(power):
        return integrate.dblquad(lambda u, v: ((12**-0.5 + u) / (2 + u / sqrt(3) + v)) ** power, -0.5, 0.5, -0.5, 0.5)[
            0
        ]

    truth = average(1), sqrt(average(2) - average(1) ** 2)
    assert (z.estimate("exact").value, z.estimate("exact").uncertainty) == near(truth, 1e-7)
    assert (z.simulation.value, z.simulation.uncertainty) == near(truth, 1e-3)
    assert z.estimate("winzer-second-order").value == near(z.first_order.value * (1 + 1 / 36 - 0.5 / 6))
    assert z.accuracy.mean_first == near(abs(1 - z.first_order.value / truth[0]), 0.25)
    assert "α = 1 times its u, and the denominator β = 6" in z.verdict.reason
