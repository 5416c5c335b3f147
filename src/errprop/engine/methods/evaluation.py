"""What is said about a quantity: each method's estimate, the verdict, the figure to quote, and the warnings."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from errprop.engine.errors import listing
from errprop.engine.methods import bias, causes, expanded, planning
from errprop.engine.methods.analysed import Analysed
from errprop.engine.methods.catalogue import BASIC, METHODS
from errprop.engine.methods.estimates import Estimate, Explained, NotApplicableError, ShapedEstimate, Simulation
from errprop.engine.methods.rows import RowsEvaluation
from errprop.engine.methods.second_order import JOINTLY_NORMAL
from errprop.engine.methods.taylor.accuracy import Accuracy, accuracy, too_many_terms
from errprop.engine.methods.taylor.polynomials import TooManyTermsError
from errprop.engine.methods.verdict import Verdict, agrees, interval_valid, reason, trusted_method
from errprop.engine.model import shapes
from errprop.engine.model.questions import Questions
from errprop.engine.model.row_results import variable_at
from errprop.engine.model.variables import Input, Variable
from errprop.engine.options import Options

_FEW_DOF = 10
_TOO_LARGE = "The formula has too many terms at this order."
_SUMMED = "A sum over rows has first order, second order and the simulation only."
ASSUMED = "This takes the unknown correlations as zero, or as near zero as is possible."


@dataclass(frozen=True)
class Headline:
    method: str
    value: float
    uncertainty: float | None
    is_median: bool = False


class Evaluation(Analysed):
    def __init__(self, variable: Variable, options: Options, questions: Questions) -> None:
        super().__init__(variable, options)
        self.questions = questions
        self._explained: dict[str, Explained] = {}

    def explained(self, method: str) -> Explained:
        if method not in self._explained:
            try:
                if self.summed and method not in (*BASIC, "worst-case"):
                    raise NotApplicableError(_SUMMED)
                with np.errstate(all="ignore"):  # each method checks its own figures
                    found = METHODS[method].run(self)
            except NotApplicableError as why:
                found = Explained(ShapedEstimate(note=str(why)))
            except OverflowError:
                found = Explained(ShapedEstimate(note="The figures are too large to compute with."))
            except TooManyTermsError:
                found = Explained(ShapedEstimate(note=_TOO_LARGE))
            notes = [found.estimate.note, *(self._simulation_notes() if method == "simulation" else ())]
            if self.unknown_groups and method != "worst-case" and found.estimate.value is not None:
                notes.append(ASSUMED)
            self._explained[method] = replace(
                found, estimate=replace(found.estimate, note=" ".join(filter(None, notes)))
            )
        return self._explained[method]

    def estimate(self, method: str) -> Estimate:
        return self.explained(method).estimate

    def taylor(self, order: int) -> Estimate:
        found = self.estimate(BASIC[order - 1] if order <= 2 else f"taylor-{order}")
        if found.note == _TOO_LARGE:
            raise too_many_terms(order)
        return found

    def compared(self, *, everything: bool = False) -> list[str]:
        """The methods to show beyond the basic three."""
        asked = {*self.options.compare, self.options.method, self.headline.method}
        everything |= "all" in asked
        return [
            name for name, m in METHODS.items() if name not in BASIC and (name in asked or (everything and m.in_all))
        ]

    @property
    def simulation(self) -> Simulation:
        found = self.estimate("simulation")
        assert isinstance(found, Simulation)
        return found

    @cached_property
    def trusted(self) -> str:
        return trusted_method(self)

    @cached_property
    def reason(self) -> str:
        return reason(self, self.trusted)

    @cached_property
    def verdict(self) -> Verdict:
        return Verdict(self.trusted, interval_valid(self), self.reason)

    @cached_property
    def accuracy(self) -> Accuracy:
        found = Accuracy(note=_SUMMED) if self.summed else accuracy(self)
        return replace(found, note=f"{found.note} {ASSUMED}".strip()) if self.unknown_groups else found

    @cached_property
    def expanded(self) -> tuple[expanded.Expanded, list[expanded.Part]]:
        return expanded.expand(self)

    @cached_property
    def reference(self) -> bias.Reference | None:
        given, headline = self.questions.reference, self.headline
        if given is None:
            return None
        return bias.against(self, headline.value, headline.uncertainty, Analysed(given, self.options))

    @cached_property
    def needs(self) -> dict[Input, planning.Need]:
        return planning.needs(self, self.questions.target) if self.questions.target else {}

    @cached_property
    def headline(self) -> Headline:
        """An input is quoted as declared. A method that was asked for is used if it gives a figure."""
        asked = "auto" if isinstance(self.variable, Input) else self.options.method
        if asked != "auto" and (found := self._quote(asked)).uncertainty is not None:
            return found
        return self._quote(self.trusted)

    @property
    def quoted_factor(self) -> float | None:
        """k, if the expanded uncertainty is to be quoted. It rests on first order, so no other figure has one."""
        wanted = self.options.uncertainty == "expanded" and self.headline.uncertainty
        return self.expanded[0].k if wanted and self.headline.method == "first-order" else None

    @property
    def quoted_spread(self) -> float | None:
        return self.expanded[0].uncertainty if self.quoted_factor else self.headline.uncertainty

    @property
    def headline_is_reliable(self) -> bool:
        method = self.headline.method
        if any(len(rows.flagged) for rows in self._long_sums.values()):
            return False
        if self.unknown_groups:
            return method == "worst-case" and agrees(self, self.first_order)
        if method in (self.trusted, "simulation", "exact"):
            return True
        return agrees(self, self.first_order if method == "worst-case" else self.estimate(method))

    def _quote(self, method: str) -> Headline:
        found = self.estimate(method)
        if isinstance(found, Simulation) and found.uncertainty is None and found.median is not None:
            low, high = self.simulated.one_sigma
            return Headline(method, found.median, (high - low) / 2, is_median=True)
        return Headline(method, self.variable.value if found.value is None else found.value, found.uncertainty)

    @cached_property
    def warnings(self) -> list[str]:
        found = list(self.simulation_warnings)
        asked, quoted = self.options.method, self.headline.method
        if asked not in ("auto", quoted) and not isinstance(self.variable, Input):
            found.append(f"{METHODS[asked].title} gives no uncertainty here. {self.estimate(asked).note}")
        elif self.unknown_groups and quoted != "worst-case":
            found.append(f"This is no upper bound. {ASSUMED}")
        elif asked == quoted and not self.headline_is_reliable:
            found.append(f"The figure by {METHODS[asked].phrase} is quoted as asked, but it is not reliable here.")
        if self.options.uncertainty == "expanded" and self.headline.uncertainty and not self.quoted_factor:
            why = self.expanded[0].note or "k·u gives a coverage only where first order holds."
            found.append(f"The uncertainty is not expanded. {why}")
        for name, rows in self._long_sums.items():
            if len(flagged := rows.flagged):
                found.append(
                    f"First order fails in {len(flagged):,} of the rows of {name}, and so long a sum is held to "
                    "second order only. Check those rows."
                )
        if angle := causes.wraps_round(self):
            found.append(
                f"Draws of {angle} fall on both sides of ±180°, so the simulation averages across that jump. "
                "Measure the angle from another direction, or quote first order."
            )
        if 0 < (self.headline.uncertainty or 0) < 20 * self.expansion.roundoff:
            found.append("u is near the limit of 16-digit arithmetic, so the value's last digit may be off.")
        if JOINTLY_NORMAL in self.estimate(quoted).note:
            found.append(JOINTLY_NORMAL)
        interval_needed = self.trusted != "worst-case" and not self.verdict.interval_valid
        if interval_needed and (few := self._few_readings()):
            found.append(
                f"The simulation's interval takes u({listing(dict.fromkeys(few), most=4)}) as well known, "
                "though it rests on few readings. The qualifier t on that input allows for this."
            )
        return found

    @staticmethod
    def of_row(rows: RowsEvaluation, row: int) -> "Evaluation":
        return Evaluation(variable_at(rows.variable, rows.rows.position(row)), rows.options, Questions())

    @cached_property
    def _long_sums(self) -> dict[str, RowsEvaluation]:
        return {s.name: RowsEvaluation(s.reduction.of, self.options) for s in self.in_full.summed if s.reduction}

    def _few_readings(self) -> list[str]:
        return [
            self.name(found)
            for found, entry in self.budget.entries.items()
            for source in found.sources
            if source.dof < _FEW_DOF
            and not found.fit
            and source.shape == shapes.NORMAL
            and (1 if entry.share is None else entry.share) * (source.spread / found.spread) ** 2 > 0.1
        ]

    def _simulation_notes(self) -> list[str]:
        found = self.simulated.changes
        notes = []
        if found.median is not None and found.uncertainty is None:
            notes.append(causes.no_moments(self))
        elif found.uncertainty and found.kurtosis is None:
            notes.append("The tails are too heavy for a kurtosis, so the standard deviation settles slowly.")
        if self.simulates_short_form:
            notes.append("It draws from the sum's second-order form, so it cannot check the orders beyond.")
        return notes + self.simulation_warnings

    @cached_property
    def simulation_warnings(self) -> list[str]:
        simulation, run = self.simulated.changes, self.simulated.run
        found = []
        if run and simulation.invalid:
            found.append(
                f"{causes.percent(simulation.invalid)} of the draws fall where {causes.where_invalid(self)} is "
                "undefined. The simulation's figures are for the rest."
            )
        if run and run.fault:
            found.append(f"The executor failed ({run.fault}), so the draws were made locally, with the same figures.")
        if run and not run.settled:
            found.append(f"The simulation stopped at {simulation.draws:,} draws, short of its usual accuracy.")
        error = simulation.standard_error.uncertainty
        if self.options.draws and error and simulation.uncertainty and error > 0.02 * simulation.uncertainty:
            share = causes.percent(error / simulation.uncertainty, 1)
            found.append(f"With {simulation.draws:,} draws the simulation's u is itself uncertain by {share}.")
        return found
