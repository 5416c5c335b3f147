"""`reference(x) = …`: bias against a true or accepted value (Korthauer)."""

import math
from dataclasses import dataclass

from errprop.engine.methods.analysed import Analysed
from errprop.engine.methods.covariance import correlation_matrix
from errprop.engine.methods.estimates import finite


@dataclass(frozen=True)
class Reference:
    """`bias` is the value less the reference. `uncertainty` is the bias's own, and z is their ratio."""

    value: float
    bias: float
    uncertainty: float | None
    z: float | None


def against(measured: Analysed, value: float, u: float | None, reference: Analysed) -> Reference:
    bias, own = value - reference.variable.value, reference.first_order.uncertainty
    spread = None
    if u is not None and own is not None:
        r = (correlation_matrix([measured, reference])[0][1] or 0) if own else 0  # they may share a constant
        scale = max(u, own) or 1
        spread = scale * math.sqrt(max((u / scale) ** 2 + (own / scale) ** 2 - 2 * r * (u / scale) * (own / scale), 0))
    return Reference(reference.variable.value, bias, spread, finite(bias / spread) if spread else None)
