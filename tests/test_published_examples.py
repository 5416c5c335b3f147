"""Worked examples from standards, papers and lectures. Each figure is the source's, or a closed form."""

from math import hypot, pi, sqrt
from statistics import NormalDist, stdev

import pytest
from helpers import GUM_H2, PENDULUM, last, near, pair, within

from errprop import propagate


def test_pendulum():
    g = last(PENDULUM)
    length, period = 0.10 / 92.95, 2 * stdev([1.936, 1.941, 1.929, 1.938]) / 2 / 1.936
    value = 4 * pi**2 * 0.9295 / 1.936**2
    assert pair(g.first_order) == near((value, value * hypot(length, period)))
    assert g.budget["T"].share == near(period**2 / (length**2 + period**2))
    assert (g.verdict.method, str(g)) == ("first-order", "(9.790 ± 0.028) m/s²")


def test_prediction_from_correlated_fit_parameters():
    f = last("a = 2.30526 ± 0.00312; b = 5.21632 ± 0.0357; corr(a, b) = 0.7326; f = 10*a + b", rounding="1")
    assert (f.value, f.uncertainty, str(f)) == (near(28.26892), within(0.0623, 5e-5), "28.27 ± 0.06")


def test_power_in_a_resistor():
    p = last("I = 1.0 ± 0.1 A; R = 10 ± 1 Ω; P = I^2*R -> W")
    assert pair(p.first_order) == near((10, sqrt(5)))
    assert pair(p.second_order) == near((10.1, sqrt(5.06)))
    assert pair(p.simulation) == within((10.1, sqrt(1.0603 * 101 - 10.1**2)), 0.005)
    assert (p.budget["I"].share, p.budget["I"].sensitivity) == near((0.8, 20))


def test_cylinder_of_negative_volume():
    v = last("R = 1 cm; L = 1.0 ± 0.5 cm; V = pi*R^2*L -> cm^3")
    assert pair(v.first_order) == near((pi, pi / 2))
    assert v.probability(below=0) == within(NormalDist().cdf(-2), 3e-4)


@pytest.mark.parametrize("formula", ["2*X + 2*Y", "X + X + Y + Y"])
def test_korthauer_perimeter(formula):
    p = last(f"X = 50.11 ± 0.05 m; Y = 75.21 ± 0.08 m; P = {formula}")
    assert pair(p.first_order) == near((250.64, 2 * hypot(0.05, 0.08)))


def test_korthauer_pizza():
    assert pair(last("D = 11.5 ± 0.1 in; A = pi*D^2/4 -> in^2")) == within((103.87, 1.81), 0.005)


def test_korthauer_rock():
    density = last("m = 674.0 ± 1.0 g; V = 261.0 ± 0.1 mL; D = m/V")
    assert pair(density) == within((2.582, 0.004), 5e-4)
    assert (density.worst_case, density.unit) == (within(0.0048, 5e-5), "g/mL")


def test_gum_h2_resistance_and_reactance():
    analysis = propagate(GUM_H2)
    assert pair(analysis["R"]) == within((127.732, 0.071), 6e-4)
    assert pair(analysis["X"]) == within((219.847, 0.295), 1e-3)
    assert pair(analysis["Z"]) == within((254.260, 0.236), 6e-4)
    found = [analysis.correlation(*names) for names in ("RX", "RZ", "XZ")]
    assert found == within([-0.588, -0.485, 0.993], 1e-3)


def test_jcgm_101_9_2_4_one_dominant_rectangular_input():
    inputs = "".join(f"X{i} ~ uniform(mean=0, sd={sd})\n" for i, sd in enumerate([1, 1, 1, 10]))
    y = last(inputs + "Y = X0 + X1 + X2 + X3")
    assert pair(y.first_order) == (0, near(sqrt(103)))
    assert y.simulation.interval == within((-17.0, 17.0), 0.08)
    assert (y.verdict.method, y.verdict.interval_valid) == ("first-order", False)


def test_jcgm_101_9_3_mass_calibration():
    dm = last(
        """
        mR = 100000 ± 0.050 mg
        dmR = 1.234 ± 0.020 mg
        rho_a = 1.20 ± 0.10 kg/m^3, uniform
        rho_W = 8000 ± 1000 kg/m^3, uniform
        rho_R = 8000 ± 50 kg/m^3, uniform
        dm = (mR + dmR)*(1 + (rho_a - 1.2 [kg/m^3])*(1/rho_W - 1/rho_R)) - 100 [g] -> mg
        """
    )
    assert pair(dm.first_order) == (within(1.234, 1e-8), within(0.0539, 5e-5))
    assert dm.second_order.uncertainty == within(0.0750, 5e-5)
    assert dm.simulation.uncertainty == within(0.0755, 4e-4)
    assert dm.simulation.shortest_interval == within((1.0834, 1.3825), 0.005)
    assert (dm.verdict.method, dm.verdict.interval_valid) == ("second-order", False)


@pytest.mark.parametrize(("x1", "r"), [(0, 0), (0.01, 0.9)])
def test_jcgm_101_9_4_comparison_loss(x1, r):
    y = last(f"X1 = {x1} ± 0.005; X2 = 0 ± 0.005; corr(X1, X2) = {r}; Y = 1e6*(X1^2 + X2^2)")
    exact = 1e6 * (x1**2 + 2 * 0.005**2), 2e6 * 0.005 * sqrt(x1**2 + (1 + r * r) * 0.005**2)  # its annex F
    assert pair(y.first_order) == near((1e6 * x1**2, 1e4 * x1))
    assert pair(y.second_order) == near(exact)
    assert pair(y.simulation) == near(exact, 0.005)
    assert y.verdict.method == "second-order"


def test_soerp_assembly():
    z = last("x1 = 24 ± 1; x2 = 37 ± 4; x3 ~ exponential(mean=0.5); Z = x1*x2^2/(15*(1.5 + x3))")
    assert pair(z.second_order) == near((1176.45, 315.7525645), 1e-8)
    assert z.verdict.method == "simulation"
    assert "x3, which is skewed" in z.verdict.reason
