"""A `fit` line: its parameters become inputs that are correlated with each other and with their data."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from errprop.engine.arrays import Floats
from errprop.engine.errors import PropagateError
from errprop.engine.language.syntax import Definition, FitStatement, Link, Name, Parameter, Sum, names_in
from errprop.engine.model import shapes
from errprop.engine.model.fitting.parameter_units import infer_units
from errprop.engine.model.fitting.record import Axis, FitRecord
from errprop.engine.model.fitting.solver import FitError, Problem, Solution, solve
from errprop.engine.model.formulas import exact_number
from errprop.engine.model.graph import rescale
from errprop.engine.model.inputs import checked_factor, converted, labelled
from errprop.engine.model.reductions import without_reductions
from errprop.engine.model.results import build_result, rebuilt
from errprop.engine.model.row_results import build_formula, rows_in
from errprop.engine.model.row_sets import RowSet
from errprop.engine.model.row_values import RowValues
from errprop.engine.model.scope import Scope
from errprop.engine.model.sources import Loading, Source, combined, correlations, new_identity
from errprop.engine.model.units import KELVIN, NUMBER, Unit
from errprop.engine.model.variables import Column, Component, Input, Result, Variable

_UNLIKELY = 0.01  # of a χ², on either side
_CURVE_POINTS = 300


def build_fit(statement: FitStatement, scope: Scope) -> list[Input]:
    names = {parameter.name.name: parameter for parameter in statement.parameters}
    _check_names(statement, names)
    left, right = (without_reductions(side, scope) for side in (statement.left, statement.right))
    units = infer_units(left, right, {name: _stated_unit(p, scope) for name, p in names.items()}, scope)
    starts = [_start(parameter, units[name], scope) for name, parameter in names.items()]
    scope.variables |= {start.name: start for start in starts}
    if rows_in(left, scope) is None:
        raise PropagateError(
            f"{left.span.text} is a single value, and a fit needs rows", left.span, "Declare it with rows(…)."
        )
    rows = rows_in(Sum(statement.span, (Link("+", left.span, left), Link("+", right.span, right))), scope)
    assert rows is not None
    data = build_formula(Definition(Name(left.span, left.span.text), left, left.span), left, scope)
    model = _in_unit_of(
        data, build_result(Definition(Name(right.span, "…"), right, right.span), right, scope, lenient=True), scope
    )
    problem = Problem(RowValues(data, rows), model, starts, rows)
    if np.isnan(problem.left.uncertainties).any():
        raise PropagateError(f"{left.span.text} has no derivative in one of its rows", left.span)
    if rows.count < len(starts):
        raise PropagateError(f"{rows.count} rows cannot settle {len(starts)} parameters", statement.span)
    try:
        solution = solve(problem, np.array([start.value for start in starts]))
    except FitError as error:
        raise PropagateError(error.args[0], statement.span, error.args[1]) from None
    if solution.sigmas is None and rows.count == len(starts):
        fix = "Add rows, or state the uncertainty of the data."
        raise PropagateError("there are no more rows than parameters, so there is no scatter", statement.span, fix)
    record = _record(replace(statement, left=left, right=right), problem, solution, data)
    _check_scatter(record, scope)
    sample = new_identity()
    return [_parameter(k, start, problem, solution, record, sample, scope) for k, start in enumerate(starts)]


def _check_names(statement: FitStatement, names: Mapping[str, Parameter]) -> None:
    for name in names_in(statement.left):
        if name.name in names:
            raise PropagateError(f"the parameter {name.name} is on the left", name.span, "Move it to the right side.")
    used = {name.name for name in names_in(statement.right)}
    for key, parameter in names.items():
        if key not in used:
            raise PropagateError(f"{key} is not in the formula", parameter.name.span)


def _stated_unit(parameter: Parameter, scope: Scope) -> Unit | None:
    return scope.unit(parameter.unit) or (exact_number(parameter.start, scope)[1] if parameter.start else None) or None


def _start(parameter: Parameter, unit: Unit, scope: Scope) -> Input:
    value = exact_number(parameter.start, scope)[0] if parameter.start else 1.0
    varying = (Component(Source(1.0), "", ""),)
    return Input(name=parameter.name.name, unit=unit, span=parameter.name.span, value=value, components=varying)


def _in_unit_of(data: Result, model: Result, scope: Scope) -> Result:
    """A formula in kelvin for data in °C gives an absolute temperature."""
    factor = checked_factor(model.unit, data.unit, model.span, "the formula", data.name, scope)
    return replace(model, node=rescale(model.node, factor, model.unit.zero * factor - data.unit.zero), unit=data.unit)


def _sd_of_rows(record: FitRecord) -> Floats | float:
    return (record.residual_sd or 0.0) if record.sigmas is None else record.sigmas


def _parameter(
    k: int, start: Input, problem: Problem, solution: Solution, record: FitRecord, sample: str, scope: Scope
) -> Input:
    response, rows = solution.response[k], problem.rows
    if record.sigmas is None:
        effects, dof, basis = (
            {sample: response * _sd_of_rows(record)},
            float(record.dof),
            "from the scatter about the fit",
        )
    else:
        effects = {key: response * effect for key, effect in solution.own.items()}
        dof, basis = math.inf, "from the fit, by the stated uncertainties"
    spread = float(np.hypot.reduce(np.concatenate([[0], *effects.values()])))
    loading = Loading(
        (), np.zeros(0), {key: rows.spread_out(effect / (spread or 1)) for key, effect in effects.items()}
    )
    parts = [Component(Source(spread, dof=dof, loading=loading, sample=sample), "fit", basis)]
    for owner in {v.identity: v for side in (problem.left, problem.measured) for v in side.inputs}.values():
        for source in owner.sources if owner.column is None else ():
            effect = solution.shared.get(source.identity)
            if effect is not None and abs(size := float(response @ effect)) > 1e-9 * float(
                np.abs(response) @ np.abs(effect)
            ):
                parts.append(Component(source.times(size), owner.name, f"from {owner.name}, which all rows share"))
    if correlations([part.source for part in parts if part.source.spread]).indices:
        whole = combined([part.source for part in parts if part.source.spread])
        parts = [Component(replace(whole, sample=sample), "fit", f"{basis}, with the errors that all rows share")]
    found = replace(
        start,
        value=float(solution.parameters[k]),
        components=labelled(tuple(parts)),
        fit=record,
        identity=new_identity(),
    )
    if record.y.unit.zero and found.unit == KELVIN:
        # A constant term is a temperature, and any other a difference.
        constant = np.allclose(solution.slopes[:, k] * record.y.unit.scale, 1)
        return converted(found, record.y.unit if constant else record.y.unit.interval, found.span, scope, worked=False)
    return found


def _record(statement: FitStatement, problem: Problem, solution: Solution, data: Result) -> FitRecord:
    model, rows = problem.model, problem.rows
    columns = list({v.identity: v for v in model.references.values() if v.rows}.values())
    dof = rows.count - len(problem.names)
    symbols = {name: v.symbol for side in (data, model) for name, v in side.references.items()}
    numbers = np.array([rows.position(i) + 1.0 for i in range(rows.count)]) if len(columns) != 1 else np.zeros(0)
    x = (
        _axis(columns[0].name, RowValues(columns[0], rows))
        if len(columns) == 1
        else Axis("Row", NUMBER, numbers, 0 * numbers)
    )
    moving = any(np.any(problem.measured.spreads[source.identity]) for source in problem.measured.own)
    empty = np.zeros(0)
    record = FitRecord(
        statement,
        symbols,
        {**data.literals, **model.literals},
        x,
        _axis(data.name, problem.left),
        -solution.misfits,
        solution.sigmas,
        moving,
        dof,
        (empty, empty, empty),
    )
    spread = solution.response * _sd_of_rows(record)
    grid, heights, slopes = x.values, problem.left.values + solution.misfits, solution.slopes
    if len(columns) == 1:
        grid = np.linspace(x.values.min(), x.values.max(), _CURVE_POINTS)
        heights, slopes = _curve(problem, solution, columns[0], grid)
    with np.errstate(all="ignore"):
        band = np.hypot.reduce(np.abs(slopes @ np.linalg.qr(spread.T).R.T), axis=1)
    return replace(record, curve=(grid, heights, band))


def _axis(name: str, values: RowValues) -> Axis:
    own = [np.zeros(values.rows.count), *(np.abs(values.contributions[source.identity]) for source in values.own)]
    return Axis(name, values.variable.unit, values.values, np.hypot.reduce(own, axis=0))


def _curve(problem: Problem, solution: Solution, column: Variable, grid: Floats) -> tuple[Floats, Floats]:
    """The formula, and its slopes in the parameters, with a grid in place of its one column."""
    rows, model = RowSet.of(grid, None, column.name), problem.model
    stand_in = Input(
        name=column.name,
        unit=column.unit,
        span=column.span,
        value=float(grid[0]),
        components=(Component(Source(1.0), "", ""),),
        rows=rows,
        column=Column(grid, (0 * grid,)),
    )
    made = {v.identity: v for v in model.references.values()} | {column.identity: stand_in}
    along = rebuilt(model, made, lenient=True)
    along = _in_unit_of(replace(model, name=column.name), along, Scope((), {}))
    values = RowValues(along, rows, dict(zip(problem.keys, solution.parameters, strict=True)))
    return values.values, np.array([values.sensitivities[key] for key in problem.keys]).T


def _check_scatter(record: FitRecord, scope: Scope) -> None:
    chi, span = record.chi_squared, record.statement.span
    if chi is None or not record.dof:
        if chi is None and (record.residual_sd or 0) <= 1e-13 * np.abs(record.y.values).max():
            scope.remark(span, "the rows lie exactly on the curve, so their scatter gives no uncertainty.")
        return
    larger = float(shapes.special().chdtrc(record.dof, chi))
    figure = f"χ²/dof = {chi / record.dof:.3g} with {record.dof:,} dof"
    if larger < _UNLIKELY:
        scope.remark(
            span,
            f"the scatter is larger than the stated uncertainties allow ({figure}). They are too small, or the formula "
            "does not describe the data; either way the parameters are less certain than shown.",
        )
    elif larger > 1 - _UNLIKELY:
        scope.remark(
            span,
            f"the scatter is smaller than the stated uncertainties suggest ({figure}). They may be too large, or be an "
            "error that all rows share.",
        )
