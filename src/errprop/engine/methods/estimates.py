"""What the methods return. A figure that does not exist is None, never NaN, and `note` says why."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

Interval = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """One method's value, standard uncertainty and coverage interval."""

    value: float | None = None
    uncertainty: float | None = None
    interval: Interval | None = None
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class ShapedEstimate(Estimate):
    """An estimate that also knows its shape. A normal distribution has kurtosis 3."""

    skewness: float | None = None
    kurtosis: float | None = None


@dataclass(frozen=True, kw_only=True)
class SimulatedFigures:
    """The figures of a simulation, or their standard errors."""

    value: float | None = None
    uncertainty: float | None = None
    interval: Interval | None = None
    skewness: float | None = None
    kurtosis: float | None = None
    median: float | None = None
    shortest_interval: Interval | None = None
    invalid: float = 0.0  # the fraction of draws outside the formula's domain


@dataclass(frozen=True, kw_only=True)
class Simulation(SimulatedFigures, ShapedEstimate):
    """The simulation's figures. `standard_error` has the same names, for their sampling errors."""

    draws: int = 0
    standard_error: SimulatedFigures = field(default=SimulatedFigures(), repr=False)


def finite(number: float) -> float | None:
    return float(number) if math.isfinite(number) else None


def interval(low: float, high: float) -> Interval | None:
    return (float(low), float(high)) if math.isfinite(low) and math.isfinite(high) else None


@dataclass(frozen=True)
class Worked:
    """One line of a method's working: `name` = a formula in the cell language = `value`."""

    name: str
    formula: str
    given: Mapping[str, float]
    value: float


@dataclass(frozen=True)
class Explained:
    """An estimate, with the words and lines that the derivation shows for it."""

    estimate: Estimate
    working: Sequence[str | Worked] = ()


class NotApplicableError(Exception):
    """A method does not apply. The message is the reason, as a sentence."""
