"""Weighted least squares with errors in any column (the Gauss–Helmert model, which is orthogonal regression).

Each row's misfit is weighted by its variance from all the independent errors in it. After each solution the
data in the formula move to their best-fitting places, where the slopes are taken again.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from errprop.engine.arrays import Floats
from errprop.engine.errors import listing
from errprop.engine.model.row_sets import RowSet
from errprop.engine.model.row_values import RowValues
from errprop.engine.model.variables import Input, Result

_METHODS: tuple[Literal["lm"], Literal["trf"]] = ("lm", "trf")  # the second often recovers from a poor start
_ROUNDS = 200
_INDISTINCT = 1e-11  # the least singular value over the greatest, with each parameter's column scaled to 1
_STARTS = "Give starting values near the answer, as in: for A=5, tau=2"


class FitError(Exception):
    """The cause, and the likely fix."""


@dataclass(frozen=True, eq=False)
class Solution:
    parameters: Floats
    misfits: Floats  # the formula less the left side, at the data as measured
    sigmas: Floats | None  # of each misfit; None if no uncertainty was stated
    response: Floats  # how each parameter moves with each misfit
    own: dict[str, Floats]  # each misfit's change for one sd of an independent error, by source
    shared: dict[str, Floats]
    slopes: Floats  # of the formula, by row and parameter


class Problem:
    def __init__(self, left: RowValues, model: Result, parameters: Sequence[Input], rows: RowSet) -> None:
        self.left, self.model, self.rows = left, model, rows
        self.names = [found.name for found in parameters]
        self.keys = [found.sources[0].identity for found in parameters]
        self.measured = RowValues(model, rows)
        self.steps: dict[str, Floats] = {}  # each datum's move to its best-fitting place, in its sd
        self.offset: Floats | float = 0.0
        self.sigmas: Floats | None = None

    def at(self, parameters: Floats) -> RowValues:
        measured = self.measured
        moved = {key: measured.centres[key] + step * measured.spreads[key] for key, step in self.steps.items()}
        return RowValues(self.model, self.rows, moved | dict(zip(self.keys, parameters, strict=True)))

    def weighted(self, values: Floats) -> Floats:
        return values if self.sigmas is None else (values.T / self.sigmas).T

    def residuals(self, parameters: Floats) -> Floats:
        return self.weighted(self.at(parameters).values - self.left.values - self.offset)

    def jacobian(self, parameters: Floats) -> Floats:
        slopes = self.at(parameters).sensitivities
        return self.weighted(np.nan_to_num(np.array([slopes[key] for key in self.keys]).T, posinf=0, neginf=0))

    def effects(self, values: RowValues, *, own: bool) -> dict[str, Floats]:
        found: dict[str, Floats] = {}
        for side, sign in ((values, 1), (self.left, -1)):
            for source in side.own if own else side.shared:
                if source.identity not in self.keys:
                    found[source.identity] = found.get(source.identity, 0) + sign * side.contributions[source.identity]
        return found

    def reweigh(self, parameters: Floats) -> None:
        values = self.at(parameters)
        sigmas = _lengths(list(self.effects(values, own=True).values()), self.rows.count)
        if not sigmas.any():
            return
        if not (np.isfinite(sigmas) & (sigmas > 0)).all():
            row = self.rows.position(int(np.argmin(np.isfinite(sigmas) & (sigmas > 0)))) + 1
            raise FitError(
                f"row {row} has no uncertainty to weight it by, though others have", "Give it one, or leave it out."
            )
        self.sigmas = sigmas
        self.offset = sum((values.contributions[key] * step for key, step in self.steps.items()), 0.0)

    def adjust(self, parameters: Floats) -> None:
        if self.sigmas is not None:
            effects, pull = self.effects(self.at(parameters), own=True), self.residuals(parameters) / self.sigmas
            self.steps = {source.identity: -effects[source.identity] * pull for source in self.measured.own}


def _lengths(columns: Sequence[Floats], count: int) -> Floats:
    found: Floats = np.hypot.reduce(np.abs([np.zeros(count), *columns]), axis=0)
    return found


def solve(problem: Problem, start: Floats) -> Solution:
    with np.errstate(all="ignore"):
        if not np.isfinite(first := problem.residuals(start)).all():
            row = problem.rows.position(int(np.argmin(np.isfinite(first)))) + 1
            raise FitError(f"at the starting values the formula has no value in row {row}", _STARTS)
        moving = any(np.any(problem.measured.spreads[source.identity]) for source in problem.measured.own)
        if problem.left.uncertainties.all() or not moving:
            problem.reweigh(start)
        parameters = _minimise(problem, start)
        for _ in range(_ROUNDS if moving else 0):
            previous = parameters
            problem.reweigh(parameters)
            problem.adjust(parameters)
            problem.reweigh(parameters)
            parameters = _minimise(problem, parameters)
            if np.linalg.norm(problem.jacobian(parameters) @ (parameters - previous)) < 1e-8:
                break
        else:
            if moving:
                raise FitError("the fit does not converge with these errors in x", _STARTS)
        return _solution(problem, parameters)


def _minimise(problem: Problem, start: Floats) -> Floats:
    from scipy.optimize import least_squares

    scale = float(np.abs(problem.residuals(start)).max()) or 1.0

    def residuals(parameters: Floats) -> Floats:
        return np.nan_to_num(problem.residuals(parameters) / scale, nan=1e100, posinf=1e100, neginf=-1e100)

    def jacobian(parameters: Floats) -> Floats:
        return problem.jacobian(parameters) / scale

    tries = [_polished(problem, start, rounds=3)]  # a linear fit is done already
    for method in _METHODS:
        if _settled(problem, tries[-1]):
            return tries[-1]
        found = least_squares(
            residuals,
            start,
            jacobian,
            method=method,
            x_scale="jac" if method == "lm" else np.where(start, np.abs(start), 1),
            max_nfev=1000,
        )
        tries.append(_polished(problem, found.x, rounds=50))
    return min(tries, key=lambda parameters: float(np.hypot.reduce(residuals(parameters))))


def _inverse(jacobian: Floats) -> tuple[Floats, Floats, Floats]:
    """The pseudo-inverse, by the SVD of the column-scaled matrix; also its singular values and directions."""
    sizes = np.abs(jacobian).max(axis=0)
    sizes = np.where(sizes, sizes, 1)
    left, values, right = np.linalg.svd(jacobian / sizes, full_matrices=False)
    inverted = np.where(values > _INDISTINCT * values[0], 1 / values, 0)
    return (right.T * inverted) @ left.T / sizes[:, None], values, right


def _polished(problem: Problem, parameters: Floats, rounds: int) -> Floats:
    """Gauss–Newton steps while they help. They reach the last digits, which a test on χ² cannot see."""
    residuals = problem.residuals(parameters)
    for _ in range(rounds):
        trial = parameters - _inverse(problem.jacobian(parameters))[0] @ residuals
        after = problem.residuals(trial)
        if not np.hypot.reduce(after) <= np.hypot.reduce(residuals) * (1 + 1e-12):
            break
        done = np.abs(after - residuals).max() <= 1e-11 * np.abs(residuals).max()
        parameters, residuals = trial, after
        if done:
            break
    return parameters


def _settled(problem: Problem, parameters: Floats, within: float = 1e-7) -> bool:
    """Whether one more step would take next to nothing off the residuals."""
    jacobian, residuals = problem.jacobian(parameters), problem.residuals(parameters)
    if not np.isfinite(residuals).all():
        return False
    inverse, values, _ = _inverse(jacobian)
    size = np.abs(problem.weighted(problem.left.values)).max() + np.abs(jacobian * parameters).max()
    gain = np.hypot.reduce(jacobian @ (inverse @ residuals))
    distinct = within > 1e-6 or values[-1] > _INDISTINCT * values[0]
    return bool(distinct and gain <= within * np.hypot.reduce(residuals) + 1e-13 * size)


def _solution(problem: Problem, parameters: Floats) -> Solution:
    jacobian, names = problem.jacobian(parameters), problem.names
    if idle := [name for name, column in zip(names, jacobian.T, strict=True) if not column.any()]:
        raise FitError(f"{listing(idle)} cannot be found: near the fit's last values it changes nothing", _STARTS)
    inverse, values, directions = _inverse(jacobian)
    if values[-1] <= _INDISTINCT * values[0]:
        tied = [name for name, weight in zip(names, directions[-1], strict=True) if abs(weight) > 1e-4]
        fix = "A change in one is undone by another. Drop one, or give starting values if the formula does part them."
        raise FitError(f"these data cannot tell {listing(tied)} apart", fix)
    if not _settled(problem, parameters, within=1e-4):
        raise FitError("the fit does not converge", _STARTS)
    at, sigmas = problem.at(parameters), 1 if problem.sigmas is None else problem.sigmas
    return Solution(
        parameters,
        problem.residuals(parameters) * sigmas,
        problem.sigmas,
        -inverse / sigmas,
        problem.effects(at, own=True),
        problem.effects(at, own=False),
        (jacobian.T * sigmas).T,
    )
