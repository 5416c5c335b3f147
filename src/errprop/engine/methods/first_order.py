"""The law of propagation of uncertainty (GUM 5.2.2): y = g(means), u² = cᵀΣc."""

import math
from statistics import NormalDist

import numpy as np

from errprop.engine.methods.estimates import Estimate, interval
from errprop.engine.model.expansion import CANCELLED, Expansion


def normal_factor(coverage: float) -> float:
    return NormalDist().inv_cdf((1 + coverage) / 2)


def first_order(expansion: Expansion, coverage: float) -> Estimate:
    value = expansion.value
    if fault := obstacle(expansion):
        return Estimate(value=value, note=fault)
    scale = float(np.abs(expansion.gradient).max(initial=0)) or 1.0  # so that no square underflows
    c = expansion.gradient / scale
    variance = c @ expansion.correlations.times(c)
    u = scale * math.sqrt(variance) if variance > CANCELLED * (c @ c) else 0.0
    if not math.isfinite(u):
        return Estimate(value=value, note="The uncertainty is too large to compute with.")
    half_width = normal_factor(coverage) * u
    return Estimate(value=value, uncertainty=u, interval=interval(value - half_width, value + half_width))


def obstacle(expansion: Expansion) -> str:
    """Why no Taylor series gives an uncertainty here, or "" if one does."""
    if not expansion.differentiable:
        kink = expansion.kink
        if kink is None or kink.span is None:
            return "The derivatives are too large to compute with."
        return f"{kink.span.text} has no derivative at these values."
    pairs = zip(expansion.tape.sources, expansion.gradient, strict=True)
    if any(slope and not source.shape.has_variance for source, slope in pairs):
        return "An input has tails too heavy for a standard deviation, as Student's t has with 2 dof or fewer."
    return ""


def from_variance(value: float, variance: float, scale: float, coverage: float, note: str = "") -> Estimate:
    """The estimate of a method that gives two moments and no shape. `variance` is in units of scale²."""
    if not math.isfinite(value + variance * scale):
        return Estimate(note="The figures are too large to compute with.")
    if variance < 0:
        return Estimate(value=value, note="Its variance comes out negative here, because of the terms that it drops.")
    u = scale * math.sqrt(variance)
    half_width = normal_factor(coverage) * u
    return Estimate(value=value, uncertainty=u, interval=interval(value - half_width, value + half_width), note=note)
