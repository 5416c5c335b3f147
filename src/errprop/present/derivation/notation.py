"""The symbols and units in which one quantity's derivation is written."""

from collections.abc import Sequence
from functools import cached_property

from errprop.engine.language.syntax import Number
from errprop.engine.methods.analysed import Analysed
from errprop.engine.methods.evaluation import Evaluation
from errprop.engine.model.units import RADIAN, Unit
from errprop.engine.model.variables import Input, Result, Variable
from errprop.present.derivation.operands import Formula, Operand, binding_of
from errprop.present.typeset import math, numbers
from errprop.present.typeset.formula import Binding
from errprop.present.typeset.math import Math, bracketed, literal
from errprop.present.typeset.symbols import symbols_for

MOST_INPUTS = 12
MOST_STEPS = 8  # intermediate results


class Notation:
    def __init__(self, evaluation: Evaluation) -> None:
        self.evaluation = evaluation
        self.result = evaluation.variable
        self._symbols = symbols_for(evaluation.ancestry, evaluation.names)
        self._analysed: dict[str, Analysed] = {self.result.identity: evaluation}
        self.formulas = [v for v in evaluation.ancestry if isinstance(v, Result)]

    @cached_property
    def inputs(self) -> list[Input]:
        """The uncertain inputs that are shown: all, or those that contribute most."""
        entries = self.evaluation.budget.entries
        largest = set(sorted(entries, key=lambda found: -(entries[found].contribution or 0))[:MOST_INPUTS])
        return [found for found in entries if found in largest]

    def analysed(self, variable: Variable) -> Analysed:
        if variable.identity not in self._analysed:
            self._analysed[variable.identity] = Analysed(variable, self.evaluation.options)
        return self._analysed[variable.identity]

    def symbol(self, variable: Variable) -> Math:
        return self._symbols[variable.identity]

    def operand(self, variable: Variable) -> Operand:
        if isinstance(variable, Input):
            figures = numbers.figures_for(variable.value, variable.spread) if variable.spread else 10
            return Operand(self.symbol(variable), variable.value, variable.unit, figures, variable.typed)
        u = self.analysed(variable).first_order.uncertainty
        return Operand(self.symbol(variable), variable.value, variable.unit, numbers.figures_for(variable.value, u))

    def formula(self, result: Result) -> Formula:
        operands: dict[str | Number, Operand] = {name: self.operand(v) for name, v in result.references.items()}
        operands.update({n: Operand(Math(), n.value, unit, typed=n) for n, unit in result.literals.items()})
        return Formula(result.expression, operands)

    def working_unit(self, found: Input) -> Unit:
        """The unit of u(x) in the working. It is radians for an angle, unless the result keeps degrees."""
        atoms = [atom for atom, _ in found.unit.factors]
        in_result = any(atom in atoms for atom, _ in self.result.unit.factors)
        is_angle = len(atoms) == 1 and found.unit.power_of("angle") == 1
        return RADIAN if is_angle and not in_result else found.unit.interval

    def uncertainty(self, found: Input, unit: Unit | None = None) -> Operand:
        unit = self.working_unit(found) if unit is None else unit
        spread = found.spread * (found.unit.interval / unit).scale
        working = found.components[0].working
        stated = working.amounts.get("U") if working else None
        typed = stated.typed if stated and (stated.value, stated.unit) == (spread, unit) else None
        return Operand(self.u(found), spread, unit, typed=typed)

    def u(self, *variables: Variable, power: int = 1, mark: str = "") -> Math:
        """u(x), u²(x), or the covariance u(x, y)."""
        return self._of(
            math.raised(literal(rf"u_{{\mathrm{{{mark}}}}}", f"u_{mark}") if mark else literal("u"), power), variables
        )

    def mean(self, variable: Variable) -> Math:
        return literal(r"\langle ", "⟨") + self.symbol(variable) + literal(r"\rangle ", "⟩")

    def r(self, first: Variable, second: Variable) -> Math:
        return self._of(literal("r"), (first, second))

    def _of(self, function: Math, variables: Sequence[Variable]) -> Math:
        return function + bracketed(math.join(map(self.symbol, variables), math.COMMA))

    def partial(self, variable: Variable, *inputs: Variable) -> Math:
        """∂y/∂x, ∂²y/∂x² or ∂²y/∂a∂b."""
        mark = literal(r"\partial ", "∂", 1.2)
        below = [mark + self._whole(found, Binding.POWER) for found in inputs]
        if len(inputs) == 2 and inputs[0] is inputs[1]:
            below = [mark + math.raised(self._whole(inputs[0], Binding.ATOM), 2)]
        above = math.raised(mark, len(inputs)) + self._whole(variable, Binding.POWER)
        return math.fraction(above, math.join(below, literal(r"\,", "")))

    def _whole(self, variable: Variable, binding: Binding) -> Math:
        symbol = self.symbol(variable)
        return symbol if binding_of(symbol) >= binding else bracketed(symbol)
