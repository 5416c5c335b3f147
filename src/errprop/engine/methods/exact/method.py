"""`exact`: the first of the closed forms that fits, and otherwise quadrature."""

import contextlib
import math
from dataclasses import replace

from errprop.engine.methods.analysed import Analysed
from errprop.engine.methods.estimates import Estimate, Explained, NotApplicableError
from errprop.engine.methods.exact import closed_forms, quadrature
from errprop.engine.methods.taylor.moments import taylor
from errprop.engine.methods.taylor.polynomials import TooManyTermsError
from errprop.engine.model import shapes

_HIGHEST_DEGREE = 16


def exact(analysed: Analysed) -> Explained:
    if found := _polynomial(analysed):
        return found
    if solved := closed_forms.of_a_normal(analysed) or closed_forms.of_a_ratio(analysed):
        mean, sd, working = solved
        note = "By a closed form."
    else:
        mean, sd, note = quadrature.integrate(analysed)
        working = ["No closed form fits, so the formula is integrated numerically over the inputs' distributions."]
    if not math.isfinite(mean + sd):
        raise NotApplicableError("The figures are too large to compute with.")
    return Explained(Estimate(value=mean, uncertainty=sd, note=note), working)


def _polynomial(analysed: Analysed) -> Explained | None:
    degree, expansion = closed_forms.polynomial_degree(analysed), analysed.expansion
    jointly_normal = all(expansion.tape.sources[i].shape == shapes.NORMAL for i in expansion.correlations.indices)
    if degree > _HIGHEST_DEGREE or not (jointly_normal or degree <= 1):
        return None
    with contextlib.suppress(TooManyTermsError):
        found = taylor(analysed, max(int(degree), 1))
        words = f"The formula is a polynomial of degree {int(degree)}, so its Taylor series ends, and is exact."
        known = found.estimate.uncertainty is not None
        estimate = replace(found.estimate, interval=None, note="By a closed form." if known else found.estimate.note)
        return Explained(estimate, [words, *found.working])
    return None
