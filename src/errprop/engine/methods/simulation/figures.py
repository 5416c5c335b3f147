"""The figures of a run, in the result's own unit."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from errprop.engine.arrays import Floats
from errprop.engine.methods.estimates import Interval, SimulatedFigures, Simulation, finite, interval
from errprop.engine.methods.simulation.pilot import Pilot
from errprop.engine.methods.simulation.runs import ONE_SIGMA, Run, run_draws, standard_error
from errprop.engine.methods.simulation.tails import Tails
from errprop.engine.options import Options


@dataclass(frozen=True, eq=False)
class Simulated:
    """A finished simulation. `changes` are its figures less the first-order value, which keeps their digits."""

    origin: float
    changes: Simulation
    pilot: Pilot
    run: Run | None = None

    @property
    def estimate(self) -> Simulation:
        found = self.changes

        def moved(bounds: Interval | None) -> Interval | None:
            return bounds and interval(self.origin + bounds[0], self.origin + bounds[1])

        return replace(
            found,
            value=None if found.value is None else finite(self.origin + found.value),
            median=None if found.median is None else finite(self.origin + found.median),
            interval=moved(found.interval),
            shortest_interval=moved(found.shortest_interval),
        )

    def quantile_changes(self, p: list[float]) -> Floats:
        return self.pilot.centre + self.pilot.scale * self.run.total.quantile(p) if self.run else np.zeros(len(p))

    @property
    def one_sigma(self) -> Interval:
        """The central 68.27 % interval, as changes."""
        low, high = self.quantile_changes([(1 - ONE_SIGMA) / 2, (1 + ONE_SIGMA) / 2])
        return float(low), float(high)

    def below(self, changes: Floats, *, or_equal: bool = False) -> Floats:
        if self.run is None:
            return np.asarray(changes >= 0 if or_equal else changes > 0, float)
        # The nudge keeps a count of exactly 3 on the right side of 3, whatever the rounding.
        with np.errstate(over="ignore"):
            x = (changes - self.pilot.centre) / self.pilot.scale + (1e-10 if or_equal else -1e-10)
        return self.run.total.below(x, or_equal=or_equal)

    def probability(self, below: float | None, above: float | None) -> float | None:
        if self.changes.median is None:
            return None
        upper = 1.0 if below is None else self.below(np.array([below - self.origin]))[0]
        lower = 0.0 if above is None else self.below(np.array([above - self.origin]), or_equal=True)[0]
        return max(float(upper - lower), 0.0)


def simulate(pilot: Pilot, tails: Tails, options: Options) -> Simulated:
    origin = pilot.sampler.tape.root.value
    if len(pilot.values) and not pilot.scale:
        errors = SimulatedFigures(
            value=0.0, uncertainty=0.0, median=0.0, interval=(0.0, 0.0), shortest_interval=(0.0, 0.0)
        )
        return Simulated(origin, Simulation(**vars(errors), standard_error=errors), pilot)
    run = run_draws(pilot, options, tails) if len(pilot.values) else None
    if run is None or run.total.valid < 2:
        return Simulated(origin, Simulation(invalid=1.0, note="Almost no draw lies in the formula's domain."), pilot)
    total, centre, scale = run.total, pilot.centre, pilot.scale
    p = np.array([1 - options.coverage, 1, 1 + options.coverage]) / 2
    exists = np.where(np.array([2, 2, 3, 4]) < tails.order, 1, math.nan) * [scale, scale, 1, 1]
    invalid = [1 - replicate.valid / replicate.draws for replicate in run.replicates]
    errors = _figures(
        run.moment_errors(tails) * exists,
        run.quantile_errors(p) * scale,
        standard_error(_shortest(lambda p: np.array([r.rough_quantile(p) for r in run.replicates]), options.coverage))
        * scale,
        float(standard_error([[share] for share in invalid])[0]),
    )
    # Evenly spread points need no n − 1, which would be a bias larger than their error.
    bessel = math.sqrt(total.valid / (total.valid - 1)) if options.sampler == "random" else 1
    found = _figures(
        total.moments * exists * [1, bessel, 1, 1] + [centre, 0, 0, 0],
        run.quantiles(p) * scale + centre,
        _shortest(lambda p: total.quantile(p)[None], options.coverage)[0] * scale + centre,
        1 - total.valid / total.draws,
    )
    return Simulated(origin, Simulation(**vars(found), draws=total.draws, standard_error=errors), pilot, run)


def _figures(moments: Floats, quantiles: Floats, shortest: Floats, invalid: float) -> SimulatedFigures:
    return SimulatedFigures(
        value=finite(moments[0]),
        uncertainty=finite(moments[1]),
        skewness=finite(moments[2]),
        kurtosis=finite(moments[3]),
        median=finite(quantiles[1]),
        interval=interval(quantiles[0], quantiles[2]),
        shortest_interval=interval(*shortest),
        invalid=invalid,
    )


def _shortest(quantiles: Callable[[Floats], Floats], coverage: float) -> Floats:
    """JCGM 101 7.7.2, for each row. The width is nearly flat about its least, so a parabola finds the place."""
    steps = np.arange(201)
    starts = steps * (1 - coverage) / steps[-1]
    with np.errstate(all="ignore"):
        lows, highs = quantiles(np.array([starts, starts + coverage])).transpose(1, 0, 2)
        widths, rows = highs - lows, np.arange(len(lows))
        best = widths.argmin(axis=1)
        side = np.minimum(best, steps[-1] - best)[:, None] // 2
        near = steps - best[:, None]
        terms = np.where(np.abs(near) <= side, [near**2 - side * (side + 1) / 3, near], 0)  # orthogonal, also to 1
        curve, slope = (terms * widths).sum(axis=2) / (terms * terms).sum(axis=2)
        offset = -slope / (2 * curve)
        place = best + np.where((side[:, 0] >= 3) & (curve > 0) & (np.abs(offset) < side[:, 0]), offset, 0)
        left = np.floor(place).astype(int)
        ends = np.stack([lows, highs], axis=2)
        below, above = ends[rows, left], ends[rows, np.minimum(left + 1, steps[-1])]
        fitted = below + (place - left)[:, None] * (above - below)
        found: Floats = np.where(np.diff(fitted) <= 1.002 * widths[rows, best, None], fitted, ends[rows, best])
    return found
