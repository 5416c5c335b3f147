"""The named distributions of `x ~ name(…)`: their parameters, conditions, mean, sd and shape."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from errprop.engine.model import shapes
from errprop.engine.model.shapes import Shape

Distribution = tuple[float, float, Shape]  # mean, spread, shape


@dataclass(frozen=True)
class Family:
    """`build` takes the parameters by name, and raises ValueError with the condition that they break.

    `mean` and `sd` are formulas in the cell language, for the derivation.
    """

    parameters: tuple[str, ...]
    build: Callable[..., Distribution]
    mean: str = "mean"
    sd: str = "sd"
    standard: Shape | None = None  # its shape when given as mean=, sd=
    defaults: Mapping[str, Callable[..., float]] = field(default_factory=dict)


PLAIN_PARAMETERS = ("beta", "dof", "skew")  # all others are in the input's unit


def _need(condition: bool, words: str) -> None:
    if not condition:
        raise ValueError(words)


def with_mean_and_sd(shape: Shape, mean: float, sd: float) -> Distribution:
    _need(sd >= 0, "an sd that is not negative")
    return mean, sd, shape


def _between(low: float, high: float, divisor: float, shape: Shape) -> Distribution:
    _need(low < high, "low to be less than high")
    return low / 2 + high / 2, (high - low) / 2 / divisor, shape


def _triangular(low: float, high: float, mode: float) -> Distribution:
    _need(low < high and low <= mode <= high, "low < high, with the mode between them")
    peak = (mode - low) / (high - low)
    sd = (high - low) * math.sqrt((1 - peak + peak * peak) / 18)
    return (low + high + mode) / 3, sd, shapes.Triangular(peak)


def _trapezoid(low: float, high: float, beta: float) -> Distribution:
    _need(0 <= beta <= 1, "beta, the width of its top over that of its base, to be from 0 to 1")
    return _between(low, high, math.sqrt(6 / (1 + beta * beta)), shapes.Trapezoid(beta))


def _positive(mean: float, sd: float, shape: Callable[[float], Shape]) -> Distribution:
    _need(mean > 0 and sd > 0, "a positive mean and a positive sd")
    return mean, sd, shape(mean / sd)


def _poisson(mean: float) -> Distribution:
    _need(1e-12 < mean < 1e18, "a mean between 1e-12 and 1e18")
    return mean, math.sqrt(mean), shapes.Poisson(mean)


def student(mean: float, scale: float, dof: float) -> Distribution:
    _need(scale >= 0 and dof >= 1, "a scale that is not negative, and a dof of 1 or more")
    shape = shapes.Student(dof)
    return mean, scale * shape.sd_over_scale, shape


def _twopoint(mean: float, sd: float, skew: float) -> Distribution:
    _need(abs(skew) <= 1000, "a skew between −1000 and 1000")
    return with_mean_and_sd(shapes.TwoPoint(skew), mean, sd)


def _splitnormal(mode: float, below: float, above: float) -> Distribution:
    _need(below > 0 and above > 0, "below and above to be positive")
    _need(1e-9 < below / above < 1e9, "below and above to be within a factor of 1e9")
    sd = math.hypot(math.sqrt(1 - 2 / math.pi) * (above - below), math.sqrt(above) * math.sqrt(below))
    return mode + math.sqrt(2 / math.pi) * (above - below), sd, shapes.SplitNormal(below / (below + above))


# With ± as its limits, a shape's sd is the half-width over the root of this number.
LIMITS = {
    "uniform": (shapes.Uniform(), 3),
    "triangular": (shapes.Triangular(), 6),
    "arcsine": (shapes.Arcsine(), 2),
}


def _limited(name: str) -> Family:
    shape, square = LIMITS[name]
    return Family(
        ("low", "high"),
        lambda low, high: _between(low, high, math.sqrt(square), shape),
        "(low + high)/2",
        f"(high - low)/(2*sqrt({square}))",
        shape,
    )


_MEAN_SD = ("mean", "sd")
FAMILIES = {
    "normal": Family(_MEAN_SD, lambda mean, sd: with_mean_and_sd(shapes.NORMAL, mean, sd)),
    "uniform": _limited("uniform"),
    "rectangular": _limited("uniform"),
    "arcsine": _limited("arcsine"),
    "triangular": Family(
        ("low", "high", "mode"),
        _triangular,
        "(low + high + mode)/3",
        "sqrt(((high - low)^2 - (mode - low)*(high - mode))/18)",
        shapes.Triangular(),
        {"mode": lambda low, high: (low + high) / 2},
    ),
    "trapezoid": Family(("low", "high", "beta"), _trapezoid, "(low + high)/2", "(high - low)*sqrt((1 + beta^2)/24)"),
    "lognormal": Family(_MEAN_SD, lambda mean, sd: _positive(mean, sd, shapes.Lognormal.with_ratio)),
    "gamma": Family(_MEAN_SD, lambda mean, sd: _positive(mean, sd, shapes.Gamma.with_ratio)),
    "exponential": Family(("mean",), lambda mean: _positive(mean, mean, shapes.Gamma), sd="mean"),
    "poisson": Family(("mean",), _poisson, sd="sqrt(mean)"),
    "t": Family(("mean", "scale", "dof"), student, sd="scale*sqrt(dof/(dof - 2))"),
    "power": Family(
        _MEAN_SD,
        lambda mean, sd: _positive(mean, sd, shapes.PowerLaw.with_ratio),
    ),
    "twopoint": Family(("mean", "sd", "skew"), _twopoint, defaults={"skew": lambda mean, sd: 0.0}),
    "splitnormal": Family(
        ("mode", "below", "above"),
        _splitnormal,
        "mode + sqrt(2/pi)*(above - below)",
        "sqrt((1 - 2/pi)*(above - below)^2 + above*below)",
    ),
}
