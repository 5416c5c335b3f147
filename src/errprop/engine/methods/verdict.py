"""Which method to trust: the lowest order whose value and u agree with the simulation's mean and sd."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from errprop.engine.methods import causes
from errprop.engine.methods.analysed import Analysed
from errprop.engine.methods.estimates import Estimate, Simulation
from errprop.engine.methods.first_order import normal_factor
from errprop.engine.methods.simulation.runs import numerical_tolerance

_SURE = 5  # standard errors; a nearer call goes to the referee, so that the seed decides nothing
_ENOUGH_DRAWS = 2**13  # for the standard errors themselves to be trusted

# How far a simulation is from an estimate, and the standard error of that; None if they cannot be compared.
_Gap = Callable[[Simulation], tuple[float, float] | None]


@dataclass(frozen=True)
class Verdict:
    """The method to quote, and why. `interval_valid` is the test of JCGM 101 §8 on value ± z·u."""

    method: str
    interval_valid: bool
    reason: str


def is_exact_at_first_order(analysed: Analysed) -> bool:
    return analysed.expansion.tape.linear and analysed.first_order.uncertainty is not None


def trusted_method(analysed: Analysed) -> str:
    if is_exact_at_first_order(analysed):
        return "first-order"
    tolerance = analysed.options.tolerance
    if _within(analysed, _moment_gap(analysed, analysed.first_order), tolerance):
        return "first-order"
    return (
        "second-order" if _within(analysed, _moment_gap(analysed, analysed.second_order), tolerance) else "simulation"
    )


def verdict(analysed: Analysed) -> Verdict:
    method = trusted_method(analysed)
    return Verdict(method, _interval_valid(analysed), _reason(analysed, method))


def _within(analysed: Analysed, gap: _Gap, limit: float) -> bool:
    own = analysed.simulated.changes
    found = gap(own)
    few = 0 < own.draws < _ENOUGH_DRAWS
    if few or (found and own.draws and abs(found[0] - limit) < _SURE * found[1]):
        found = gap(analysed.referee.changes)
    return found is not None and found[0] <= limit


def _moment_gap(analysed: Analysed, estimate: Estimate) -> _Gap:
    """In units of the simulation's sd."""

    def gap(simulation: Simulation) -> tuple[float, float] | None:
        mean, sd, errors = simulation.value, simulation.uncertainty, simulation.standard_error
        if mean is None or sd is None or estimate.value is None or estimate.uncertainty is None:
            return None
        # A shift below the spacing of floats cannot show in any value.
        shift = max(abs(estimate.value - analysed.variable.value - mean) - math.ulp(estimate.value), 0)
        size = max(shift, abs(estimate.uncertainty - sd))
        if not sd:
            return math.inf if size else 0.0, 0.0
        return size / sd, max(errors.value or 0, (errors.uncertainty or 0) * max(estimate.uncertainty / sd, 1)) / sd

    return gap


def _interval_valid(analysed: Analysed) -> bool:
    u = analysed.first_order.uncertainty
    if u is None:
        return False
    if is_exact_at_first_order(analysed) and all(s.shape.name == "normal" for s in analysed.expansion.tape.sources):
        return True
    half_width = normal_factor(analysed.options.coverage) * u

    def gap(simulation: Simulation) -> tuple[float, float] | None:
        if simulation.interval is None:
            return None
        low, high = simulation.interval
        return max(abs(low + half_width), abs(high - half_width)), max(simulation.standard_error.interval or [0])

    return _within(analysed, gap, numerical_tolerance(u))


def _agreement(analysed: Analysed, estimate: Estimate) -> str:
    """The gap, rounded up to one digit."""
    gap = _moment_gap(analysed, estimate)
    found = gap(analysed.simulated.changes)
    if not found or found[0] > analysed.options.tolerance:
        found = gap(analysed.referee.changes)
    size = max(found[0] if found else 0, 1e-3)
    step = 10.0 ** math.floor(math.log10(size))
    return f"agrees within {causes.percent(min(math.ceil(size / step) * step, analysed.options.tolerance))} of u"


def _reason(analysed: Analysed, method: str) -> str:
    simulation = analysed.simulated.changes if not is_exact_at_first_order(analysed) else None
    if not analysed.inputs:
        return "This is exact: nothing uncertain goes into it."
    if method == "first-order" and not analysed.first_order.uncertainty:
        return "This has no uncertainty: the errors of its inputs cancel exactly."
    if simulation is None:
        return "First order is exact here, because the formula is linear."
    if method == "first-order":
        return f"First order is enough: the simulation {_agreement(analysed, analysed.first_order)}."
    if method == "second-order":
        return (
            f"First order is not enough: {causes.why_not_linear(analysed)}. "
            f"This is second order, with which the simulation {_agreement(analysed, analysed.second_order)}."
        )
    if simulation.median is None:
        return "No method gives an uncertainty: the formula is undefined for almost all values of its inputs."
    if simulation.uncertainty is None:
        return (
            f"There is no mean or standard deviation to quote: {causes.why_no_moments(analysed)}. "
            "This is the simulation's median, with half the width of its 68.27 % interval."
        )
    return f"Neither first nor second order is enough: {causes.why_not_linear(analysed)}. This is the simulation."
