import pickle
import subprocess
import sys

import pytest
from helpers import PENDULUM, last, near, refusal

import errprop


def public(kind):
    return {name for name in vars(kind) if not name.startswith("_")}


def test_the_public_surface_grows_only_on_purpose():
    assert errprop.__all__ == ["Analysis", "PropagateError", "Quantity", "propagate"]
    assert public(errprop.Analysis) == {"correlation", "export", "warnings"}
    assert public(errprop.Quantity) == {
        *("value", "uncertainty", "unit", "verdict", "budget", "worst_case", "derivation", "probability"),
        *("first_order", "second_order", "simulation", "estimate", "to_pint", "to_ufloat"),
        *(
            "taylor",
            "accuracy",
            "expanded",
            "reference",
            "needed",
            "plot",
            "plot_sweep",
            "plot_validity",
            "fit",
            "to_frame",
        ),
    }


def test_an_analysis_is_a_mapping():
    analysis = errprop.propagate(PENDULUM)
    assert list(analysis) == ["L", "T", "g"] and "x" not in analysis
    assert str(pickle.loads(pickle.dumps(analysis))["g"]) == str(analysis["g"])
    with pytest.raises(KeyError, match="Did you mean g"):
        analysis["G"]


def test_a_correlation_with_an_exact_quantity_does_not_exist():
    assert errprop.propagate("a = 1; b = 1 ± 1").correlation("a", "b") is None


def test_estimates_by_name():
    g = last(PENDULUM)
    assert g.estimate("second-order") is g.second_order
    with pytest.raises(errprop.PropagateError, match="Did you mean second-order"):
        g.estimate("second order")


@pytest.mark.parametrize(
    ("written", "unit", "size"), [("9.8 m/s^2", "cm/s^2", 980), ("25 °C", "K", 298.15), ("5 G", "T", 5e-4)]
)
def test_to_pint(written, unit, size):
    assert last(f"x = {written} ± 1").to_pint().m_as(unit) == near(size)


def test_an_error_survives_pickling():
    error = refusal("x = 1 ± -1")
    again = pickle.loads(pickle.dumps(error))
    assert (str(again), again.line, again.column) == (str(error), 1, 9)


def test_slow_imports_wait_until_they_are_needed():
    script = """if True:
        import sys, errprop
        def loaded(): return [m for m in ("sympy", "matplotlib", "pint", "scipy", "IPython") if m in sys.modules]
        y = errprop.propagate("a = 1 +- 0.1; b = 2 +- 0.1; y = a/b")["y"]
        y.first_order; print(loaded())
        y.second_order, y.verdict, str(y); print(loaded())
    """
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["[]", "['scipy']"]
