"""The picture of the Compare tab. It is transparent and mid-toned, so one image suits both themes."""

import io
import math
import warnings
from dataclasses import dataclass

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from errprop.engine.arrays import Floats
from errprop.engine.methods import causes
from errprop.engine.methods.catalogue import METHODS
from errprop.engine.methods.evaluation import Evaluation
from errprop.engine.methods.second_order import skewed_density
from errprop.engine.model.units import superscript
from errprop.present.document import Picture
from errprop.present.typeset import numbers, rounding

_INK = "#7d7d7d"
_STYLES = {"first-order": ("#2a8fd8", "-"), "second-order": ("#dd6b20", "--"), "simulation": ("#8c8c8c", "-")}
_SIZE = (6.4, 3.0)  # inches, at 100 CSS pixels each
_BINS = 64


@dataclass(frozen=True)
class _Axis:
    """x = (change from the first-order value + offset) / factor. Ticks stay short at any size."""

    offset: float
    factor: float
    label: str

    def __call__(self, changes: Floats) -> Floats:
        return (changes + self.offset) / self.factor


def comparison_picture(evaluation: Evaluation) -> Picture | None:
    if evaluation.simulated.run is None or (bins := _bins(evaluation)) is None:
        return None
    image = io.BytesIO()
    with matplotlib.style.context("default"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=_SIZE)
        _draw(figure.add_axes((0.02, 0.16, 0.96, 0.82)), evaluation, bins)
        figure.savefig(image, format="png", dpi=200, transparent=True, metadata={"Software": None})
    description = (
        f"Histogram of the simulated values of {evaluation.variable.name}, with the curves of first and second "
        f"order and each method's interval. {evaluation.verdict.reason}"
    )
    return Picture(image.getvalue(), round(100 * _SIZE[0]), description)


def _bins(evaluation: Evaluation) -> Floats | None:
    """Their edges, as changes from the first-order value."""
    simulated = evaluation.simulated
    tail = (1 - evaluation.options.coverage) / 2
    far_low, low, a, b, high, far_high = simulated.quantile_changes([5e-4, tail, 0.16, 0.84, 1 - tail, 1 - 5e-4])
    reach = (b - a) or (far_high - far_low)
    low, high = min(max(far_low, a - 2 * reach), low), max(min(far_high, b + 2 * reach), high)
    if (u := evaluation.first_order.uncertainty) and u < high - low:
        low, high = min(low, -3 * u), max(high, 3 * u)
    if not 0 < high - low < math.inf:
        return None
    low, high = low - 0.04 * (high - low), high + 0.04 * (high - low)
    # Counts fall on a lattice. Bins that ignored it would show a comb.
    atoms = np.unique(np.round(np.clip(simulated.pilot.values, low, high) / (high - low), 10))[1:-1] * (high - low)
    if 2 < len(atoms) < len(simulated.pilot.values) / 8 and (step := float(np.diff(atoms).min())) > (high - low) / 1000:
        width = step * math.ceil((high - low) / step / _BINS)
        start = float(atoms[0]) - step / 2
        first, last = math.floor((low - start) / width), math.ceil((high - start) / width)
        return np.linspace(start + first * width, start + last * width, last - first + 1)
    return np.linspace(low, high, _BINS + 1)


def _axis(evaluation: Evaluation, bins: Floats) -> _Axis:
    variable, span = evaluation.variable, float(bins[-1] - bins[0])
    name, offset = variable.name, variable.value
    if span < 1e-4 * abs(offset):
        origin = rounding.at_place(offset, rounding.decimal(span).adjusted() + 1)
        name += f" {'−' if origin > 0 else '+'} {numbers.from_decimal(abs(origin))}"
        offset -= float(origin)
    lead = math.floor(math.log10(max(abs(offset), span)))
    lead = lead if not -3 <= lead < 5 else 0
    unit = " ".join(filter(None, [f"10{superscript(lead)}" if lead else "", str(variable.unit)]))
    return _Axis(offset, 10.0**lead, f"{name} ({unit})" if unit else name)


def _draw(ax: Axes, evaluation: Evaluation, bins: Floats) -> None:
    axis, value = _axis(evaluation, bins), evaluation.variable.value
    heights = np.diff(evaluation.simulated.below(bins))
    ax.stairs(heights, axis(bins), fill=True, color=_STYLES["simulation"][0], alpha=0.4, label="Simulation")
    peak = float(heights.max())
    grid = np.linspace(bins[0], bins[-1], 400)
    for method in ("first-order", "second-order"):
        found = evaluation.estimate(method)
        if found.value is not None and found.uncertainty:
            z = (grid - (found.value - value)) / found.uncertainty
            curve = skewed_density(z, getattr(found, "skewness", 0) or 0) * (bins[1] - bins[0]) / found.uncertainty
            colour, dashes = _STYLES[method]
            ax.plot(axis(grid), curve, dashes, color=colour, linewidth=1.6, label=METHODS[method].title)
            peak = max(peak, min(float(curve.max()), 1.4 * float(heights.max())))
    for row, (method, (colour, dashes)) in enumerate(_STYLES.items(), 1):
        if bounds := evaluation.estimate(method).interval:
            ends, level = axis(np.array(bounds) - value), [-0.075 * row * peak] * 2
            ax.plot(
                ends,
                level,
                dashes,
                color=colour,
                linewidth=1.6,
                marker="|",
                markersize=7,
                markeredgewidth=1.6,
            )
    ax.set(xlim=tuple(axis(bins[[0, -1]])), ylim=(-0.3 * peak, 1.2 * peak), yticks=[])
    ax.axhline(0, color=_INK, linewidth=0.6, alpha=0.5)
    ax.set_xlabel(axis.label, color=_INK, fontsize=9, parse_math=False)
    ax.ticklabel_format(axis="x", style="plain", useOffset=False)
    ax.tick_params(colors=_INK, labelsize=9)
    ax.spines[["left", "right", "top"]].set_visible(False)
    ax.spines["bottom"].set_color(_INK)
    coverage = causes.percent(evaluation.options.coverage, 6)
    ax.plot([], [], color=_INK, linewidth=0.8, marker="|", label=f"{coverage} intervals (below)")
    ax.legend(loc="upper center", ncols=4, frameon=False, fontsize=8.5, labelcolor=_INK, borderaxespad=0)
