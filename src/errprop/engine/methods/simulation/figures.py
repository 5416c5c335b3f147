"""The figures of a run, in the result's own unit."""

import math
from dataclasses import dataclass, replace

import numpy as np

from errprop.engine.arrays import Floats
from errprop.engine.methods.estimates import Interval, SimulatedFigures, Simulation, finite, interval
from errprop.engine.methods.simulation.pilot import Pilot
from errprop.engine.methods.simulation.runs import ONE_SIGMA, Run, run_draws, standard_error
from errprop.engine.methods.simulation.summary import Summary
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
    run = run_draws(pilot, options, tails.has_variance) if len(pilot.values) else None
    if run is None or run.total.valid < 2:
        return Simulated(origin, Simulation(invalid=1.0, note="Almost no draw lies in the formula's domain."), pilot)
    total, centre, scale = run.total, pilot.centre, pilot.scale
    p = [(1 - options.coverage) / 2, 0.5, (1 + options.coverage) / 2]
    exists = np.where(np.array([2, 2, 3, 4]) < tails.order, 1, math.nan) * [scale, scale, 1, 1]
    invalid = [1 - replicate.valid / replicate.draws for replicate in run.replicates]
    errors = _figures(
        _moment_errors(run, tails) * exists,
        run.quantile_errors(p) * scale,
        standard_error([_shortest(r, options.coverage) if r.valid else [math.nan] * 2 for r in run.replicates]) * scale,
        float(standard_error([[share] for share in invalid])[0]),
    )
    # Evenly spread points need no n − 1, which would be a bias larger than their error.
    bessel = math.sqrt(total.valid / (total.valid - 1)) if options.sampler == "random" else 1
    found = _figures(
        total.moments * exists * [1, bessel, 1, 1] + [centre, 0, 0, 0],
        total.quantile(p) * scale + centre,
        _shortest(total, options.coverage) * scale + centre,
        1 - total.valid / total.draws,
    )
    return Simulated(origin, Simulation(**vars(found), draws=total.draws, standard_error=errors), pilot, run)


def _moment_errors(run: Run, tails: Tails) -> Floats:
    draws, sd = run.total.draws, float(run.total.moments[1])
    least = [tails.unseen(draws, 1), tails.unseen(draws, 2) / (2 * sd) if sd else 0, 0, 0]
    return np.maximum(run.moment_errors(), least)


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


def _shortest(summary: Summary, coverage: float) -> Floats:
    """JCGM 101 7.7.2. The width is nearly flat about its least, so a parabola through it finds the place."""
    starts = np.linspace(0, 1 - coverage, 201)
    lows, highs = summary.quantile(np.array([starts, starts + coverage]))
    widths = highs - lows
    best = int(np.argmin(widths))
    start = starts[best]
    if (side := min(best, len(starts) - 1 - best) // 2) >= 3:
        near = np.arange(-side, side + 1)
        bowl = near**2 - side * (side + 1) / 3  # orthogonal to 1 and to `near`
        curve, slope = (widths[best + near] @ term / (term @ term) for term in (bowl, near))
        if curve > 0 and abs(offset := -slope / (2 * curve)) < side:
            smoothed = start + offset * starts[1]
            if np.ptp(summary.quantile([smoothed, smoothed + coverage])) <= 1.002 * widths[best]:
                start = smoothed
    return summary.quantile([start, start + coverage])
