"""What a hurried student types."""

import pytest
from helpers import last, near

from errprop import PropagateError, propagate


@pytest.mark.parametrize(
    ("cell", "advice"),
    [
        ("u = 15 ± 1; v = 30 ± 1; 1/f = 1/u + 1/v", "Solve for the quantity first"),
        ("a = 3 ± 1; c^2 = a", "Solve for the quantity first"),
        ("l = 1 ± 0.1; w = 2; A = l x w", "x is not a sign for times"),
        ("F = 1 ± 0.1; y = F cos(2)", "Write F*cos(…)"),
        ("T = 300 ± 1 K; y = R*T", "The molar gas constant is const.R"),
    ],
)
def test_the_advice_fits_the_slip(cell, advice):
    with pytest.raises(PropagateError) as caught:
        propagate(cell)
    assert advice in str(caught.value)


def test_an_uncertainty_on_a_line_of_its_own_is_noticed():
    assert "dx is not used" in propagate("x = 5.0; dx = 0.1; y = x^2").warnings[0]
    assert not propagate("x = 5.0; dx = 0.1; y = x + dx").warnings


def test_units_that_cancel_only_together():
    n = last("P = 100 ± 0.5 kPa; V = 2 m^3; T = 300 K; n = P*V/(const.R*T)")
    assert (n.first_order.value, n.unit) == (near(2e5 / 8.314462618 / 300), "mol")
