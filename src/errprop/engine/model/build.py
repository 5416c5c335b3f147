"""From the text of a cell to its model."""

import graphlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from errprop.engine import limits
from errprop.engine.errors import PropagateError
from errprop.engine.language.cell import parse
from errprop.engine.language.syntax import Correlation, Definition, Expression, Measurement, Name, Question, names_in
from errprop.engine.model.correlations import correlate
from errprop.engine.model.families import FAMILIES
from errprop.engine.model.inputs import build_input
from errprop.engine.model.questions import Questions, read_questions
from errprop.engine.model.results import build_result
from errprop.engine.model.scope import Scope
from errprop.engine.model.variables import Input, Variable, ancestry


@dataclass(frozen=True, eq=False)
class Model:
    declared: Mapping[str, Variable]  # in the order typed, then those from earlier cells that are asked about
    borrowed: Mapping[str, Variable]  # from earlier cells, Python and the constants
    remarks: tuple[str, ...]
    questions: Mapping[str, Questions]


def build_model(cell: str, namespace: Mapping[str, object]) -> Model:
    statements, remarks = parse(cell, FAMILIES)
    definitions = _by_name([s for s in statements if isinstance(s, Definition)])
    scope = Scope(definitions, namespace)
    formulas: dict[str, Expression] = {}
    count = 0
    for name, definition in definitions.items():
        body = definition.body
        if not isinstance(body, Measurement):
            formulas[name] = body
        elif alias := _earlier_quantity(body, scope):
            formulas[name] = alias
        else:
            count += max(len(body.uncertainties), 1)
            _check_count(count, definition)
            scope.variables[name] = build_input(definition, body, scope)
    correlate([s for s in statements if isinstance(s, Correlation)], scope)
    for name in _in_order(formulas, definitions):
        scope.variables[name] = build_result(definitions[name], formulas[name], scope)
    questions = read_questions([s for s in statements if isinstance(s, Question)], scope)
    declared = {name: scope.variables[name] for name in (*definitions, *questions)}
    everything = ancestry(*declared.values())
    if definitions:
        _check_count(sum(isinstance(v, Input) for v in everything), next(reversed(definitions.values())))
    remarks += scope.remarks
    remarks.sort(key=lambda remark: remark.span.start)
    return Model(
        declared,
        {name.removeprefix("$"): v for name, v in scope.variables.items() if name not in declared},
        tuple(dict.fromkeys([*map(str, remarks), *_stale(everything, scope)])),
        questions,
    )


def _by_name(definitions: Sequence[Definition]) -> dict[str, Definition]:
    found: dict[str, Definition] = {}
    for definition in definitions:
        name = definition.name
        if name.name in found:
            cause = f"{name.name} is already defined on line {found[name.name].name.span.line}"
            raise PropagateError(cause, name.span, "Give one of the two another name.")
        found[name.name] = definition
    return found


def _earlier_quantity(body: Measurement, scope: Scope) -> Name | None:
    """`x = $q` with q from an earlier cell is a formula."""
    bare = not (body.unit or body.uncertainties or any(q.name != "symbol" for q in body.qualifiers))
    value = body.value
    return value if bare and isinstance(value, Name) and value.name[0] == "$" and scope.holds_quantity(value) else None


def _check_count(count: int, definition: Definition) -> None:
    if count > limits.INPUTS:
        raise PropagateError(f"the cell has more than the limit of {limits.INPUTS:,} inputs", definition.name.span)


def _in_order(formulas: Mapping[str, Expression], definitions: Mapping[str, Definition]) -> list[str]:
    needs = {name: [n.name for n in names_in(body) if n.name in formulas] for name, body in formulas.items()}
    try:
        return list(graphlib.TopologicalSorter(needs).static_order())
    except graphlib.CycleError as error:
        cycle: list[str] = error.args[1][::-1]
        path = " → ".join(cycle if len(cycle) < 10 else [*cycle[:4], "…", *cycle[-4:]])
        raise PropagateError(
            f"{cycle[0]} is defined through itself: {path}",
            definitions[cycle[0]].name.span,
            "A line is a definition, not an update or an equation to solve. Give the new value a new name.",
        ) from None


def _stale(everything: Sequence[Variable], scope: Scope) -> list[str]:
    """Warn of a quantity that was computed from a name that has been defined anew since."""
    found = []
    for variable in everything:
        current = scope.variables[variable.name] if variable.name in scope.declared else scope.earlier(variable.name)
        if current and current.identity != variable.identity and variable not in scope.variables.values():
            found.append(
                f"This cell uses a result that was computed from an earlier {variable.name}, which is "
                f"independent of the present {variable.name}. If they are the same, run the cells again in order."
            )
    return found
