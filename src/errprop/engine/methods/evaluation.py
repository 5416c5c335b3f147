"""What is said about a quantity: the verdict, the figure to quote, and the warnings."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from errprop.engine.errors import listing
from errprop.engine.methods import causes
from errprop.engine.methods.analysed import Analysed
from errprop.engine.methods.estimates import Estimate, Simulation
from errprop.engine.methods.verdict import Verdict, trusted_method, verdict
from errprop.engine.model import shapes
from errprop.engine.model.variables import Input

_FEW_DOF = 10


@dataclass(frozen=True)
class Headline:
    method: str
    value: float
    uncertainty: float | None
    is_median: bool = False


class Evaluation(Analysed):
    def estimate(self, method: str) -> Estimate:
        return METHODS[method].estimate(self)

    @cached_property
    def simulation(self) -> Simulation:
        found = self.simulated.estimate
        notes = [found.note] if found.note else []
        if found.median is not None and found.uncertainty is None:
            notes.append(f"There is no mean or standard deviation: {causes.why_no_moments(self)}.")
        elif found.uncertainty and found.kurtosis is None:
            notes.append("The tails are too heavy for a kurtosis, so the standard deviation settles slowly.")
        return replace(found, note=" ".join(notes + self._simulation_warnings))

    @cached_property
    def verdict(self) -> Verdict:
        return verdict(self)

    @cached_property
    def headline(self) -> Headline:
        """An input is quoted as declared. A method that was asked for is used if it gives a figure."""
        asked = "auto" if isinstance(self.variable, Input) else self.options.method
        if asked != "auto" and (found := self._quote(asked)).uncertainty is not None:
            return found
        return self._quote(trusted_method(self))

    def _quote(self, method: str) -> Headline:
        found = self.estimate(method)
        if isinstance(found, Simulation) and found.uncertainty is None and found.median is not None:
            low, high = self.simulated.one_sigma
            return Headline(method, found.median, (high - low) / 2, is_median=True)
        return Headline(method, self.variable.value if found.value is None else found.value, found.uncertainty)

    @cached_property
    def warnings(self) -> list[str]:
        found = list(self._simulation_warnings)
        asked, trusted = self.options.method, self.verdict.method
        if asked not in ("auto", self.headline.method) and not isinstance(self.variable, Input):
            found.append(f"{METHODS[asked].title} was asked for, but gives no uncertainty here.")
        elif asked in ("first-order", "second-order", "worst-case") and trusted not in (asked, "first-order"):
            found.append(f"{METHODS[asked].title} is quoted because it was asked for, but it is not reliable here.")
        if angle := causes.wraps_round(self):
            found.append(
                f"Draws of {angle} fall on both sides of ±180°, so the simulation averages across that jump. "
                "Measure the angle from another direction, or quote first order."
            )
        if 0 < (self.headline.uncertainty or 0) < 100 * math.ulp(self.headline.value):
            found.append("u is near the limit of 16-digit arithmetic, so the value's last digit may be off.")
        if "jointly normal" in self.second_order.note:
            found.append(self.second_order.note)
        if (trusted != "first-order" or not self.verdict.interval_valid) and (few := self._few_readings()):
            found.append(
                f"The simulation's interval takes u({listing(few, most=4)}) as well known, though it rests on few "
                "readings. Add , t to that line to allow for this."
            )
        return found

    def _few_readings(self) -> list[str]:
        return [
            self.name(found)
            for found, entry in self.budget.entries.items()
            for source in found.sources
            if source.dof < _FEW_DOF
            and source.shape == shapes.NORMAL
            and (1 if entry.share is None else entry.share) * (source.spread / found.spread) ** 2 > 0.1
        ]

    @cached_property
    def _simulation_warnings(self) -> list[str]:
        simulation, run = self.simulated.changes, self.simulated.run
        found = []
        if run and simulation.invalid:
            found.append(
                f"{causes.percent(simulation.invalid)} of the draws fall where {causes.where_invalid(self)} is "
                "undefined. The simulation's figures are for the rest."
            )
        if run and not run.settled:
            found.append(f"The simulation stopped at {simulation.draws:,} draws, short of its usual accuracy.")
        error = simulation.standard_error.uncertainty
        if self.options.draws and error and simulation.uncertainty and error > 0.02 * simulation.uncertainty:
            share = causes.percent(error / simulation.uncertainty, 1)
            found.append(f"With {simulation.draws:,} draws the simulation's u is itself uncertain by {share}.")
        return found


@dataclass(frozen=True)
class Method:
    title: str
    estimate: Callable[[Evaluation], Estimate]


METHODS: Mapping[str, Method] = {
    "first-order": Method("First order", lambda e: e.first_order),
    "second-order": Method("Second order", lambda e: e.second_order),
    "simulation": Method("Simulation", lambda e: e.simulation),
    "worst-case": Method("Worst case", lambda e: e.worst_case),
}
