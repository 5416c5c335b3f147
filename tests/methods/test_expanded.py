"""Degrees of freedom and expanded uncertainty, against GTC and the GUM."""

import math

import GTC
import pytest
from helpers import GUM_H2, last, near, within, working
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from errprop import propagate

GUM_H1 = """
ls = 50000623 ± 25 nm, dof=18
d = 215 ± 9.7 nm, dof=25.6
da = 0 ± 5.8e-7 1/K, dof=50
theta = -0.1 ± 0.41 K
als = 11.5e-6 ± 1.2e-6 K^-1
dth = 0 ± 0.029 K, dof=2
l = ls + d - ls*(da*theta + als*dth) -> nm
"""


def test_gum_h1_end_gauge():
    analysis = propagate(GUM_H1, coverage=0.99)
    found = analysis["l"].expanded
    assert analysis["l"].first_order.uncertainty == within(31.71, 0.005)
    assert (found.dof, found.k, found.uncertainty) == (within(16.7, 0.06), within(2.92, 0.005), within(93, 0.6))
    assert "93 nm (99 % coverage, k = 2.92, 16 degrees of freedom" in repr(analysis)
    assert r"\nu_{\mathrm{eff}}" in working(analysis["l"])


@given(
    st.lists(st.tuples(st.floats(0.01, 1), st.sampled_from([1, 2, 4.5, 9, 50, math.inf])), min_size=3, max_size=3),
    st.sampled_from([68, 95, 99]),
)
def test_against_gtc(inputs, percent):
    a, b, c = (GTC.ureal(i + 2, u, dof) for i, (u, dof) in enumerate(inputs))
    peer = a * GTC.sqrt(b) / c + a
    lines = [
        f"{name} = {i + 2} ± {u}" + (f", dof={dof}" if dof < math.inf else "")
        for i, (name, (u, dof)) in enumerate(zip("abc", inputs, strict=True))
    ]
    found = last("\n".join([*lines, "y = a*sqrt(b)/c + a"]), coverage=percent / 100).expanded
    whole = math.floor(peer.df + 1e-9) if peer.df < 1e9 else math.inf
    k = GTC.reporting.k_factor(whole, percent) if whole < 1e5 else stats.t(whole).ppf(0.5 + percent / 200)
    assert (found.dof, found.k, found.uncertainty) == near((peer.df, k, k * peer.u), 1e-7)


def test_paired_readings_count_as_one_component_as_in_gtc():
    readings = [[5.007, 4.994, 5.005, 4.990, 4.999], [19.663, 19.639, 19.640, 19.685, 19.678]]
    v, i = GTC.type_a.multi_estimate_real(readings)
    peer = 1000 * v / i + GTC.ureal(0, 0.2, 7)
    y = last(GUM_H2 + "offset = 0 ± 0.2 ohm, dof=7; y = Z + offset")
    assert (y.first_order.uncertainty, y.expanded.dof) == near((peer.u, peer.df))
    assert propagate(GUM_H2)["R"].expanded.dof == near(4)


def test_one_input_twice_keeps_its_dof():
    assert last("x = 1.0 ± 0.1, dof=4; y = x + x").expanded.dof == near(4)


def test_each_component_has_its_own_dof():
    peer = GTC.type_a.estimate([1, 2, 4]) + GTC.ureal(0, GTC.type_b.uniform(1))
    assert last("x = [1, 2, 4] ± 1, uniform").expanded.dof == near(peer.df)


@pytest.mark.parametrize("readings", [[9.79, 9.82, 9.80, 9.84, 9.80], [1.0, 2.0]])
@pytest.mark.parametrize("qualifier", ["", ", t"])
def test_students_t_is_allowed_for_once(readings, qualifier):
    expected = stats.t(len(readings) - 1).ppf(0.975) * stats.sem(readings)
    assert last(f"x = {readings}{qualifier}; y = x").expanded.uncertainty == near(expected)


def test_a_certificate_comes_back():
    assert last("x = 10 ± 0.2, p=95%, dof=6; y = x").expanded.uncertainty == near(0.2)


def test_declared_correlations_with_finite_dof():
    analysis = propagate("a = 1 ± 1, dof=5; b = 1 ± 1; corr(a, b) = 0.5; y = a + b; z = 2*a")
    found = analysis["y"].expanded
    assert (found.k, found.dof, found.uncertainty) == (None, None, None)
    assert "does not apply" in found.note and found.note in " ".join(repr(analysis).split())
    assert analysis["z"].expanded.dof == near(5)
    assert last("a = 1 ± 1; b = 1 ± 1; corr(a, b) = 0.5; y = a + b").expanded.dof == math.inf
