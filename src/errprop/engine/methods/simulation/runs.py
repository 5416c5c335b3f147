"""How many draws to make. They come in blocks, each with its own seed, so blocks are independent."""

import functools
import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from errprop.engine.arrays import Floats
from errprop.engine.methods.simulation.pilot import Pilot
from errprop.engine.methods.simulation.sampler import cube_points
from errprop.engine.methods.simulation.summary import Summary, edges_for
from errprop.engine.options import Options

REPLICATES = 16
_LARGEST_BLOCK = 2**17
_PLAIN_DRAWS = 10**6  # the accuracy that a default run must match
_NANOSECONDS = 4e9  # an adaptive run stops growing past this much work, by the sampler's estimate


@dataclass(frozen=True, eq=False)
class Run:
    """Independent replicates. Their scatter gives each figure its standard error."""

    replicates: Sequence[Summary]
    settled: bool = True

    @cached_property
    def total(self) -> Summary:
        return functools.reduce(operator.add, self.replicates)

    def moment_errors(self) -> Floats:
        return standard_error([replicate.moments for replicate in self.replicates])

    def probability_errors(self, p: list[float]) -> Floats:
        at = self.total.quantile(p)
        return standard_error([replicate.below(at) for replicate in self.replicates])

    def quantile_errors(self, p: list[float]) -> Floats:
        error = np.nan_to_num(self.probability_errors(p))
        return (self.total.quantile(p + error) - self.total.quantile(p - error)) / 2


def standard_error(figures: Sequence[Floats | Sequence[float]]) -> Floats:
    with np.errstate(all="ignore"):
        found: Floats = np.std(np.array(figures), axis=0, ddof=1) / math.sqrt(len(figures))
    return found


class Runner:
    def __init__(self, pilot: Pilot, options: Options, has_moments: bool) -> None:
        self.pilot, self.options, self.has_moments = pilot, options, has_moments
        self.edges = edges_for(pilot)
        self.affordable = max(_NANOSECONDS / pilot.sampler.cost, 2**13)
        self.tails = [(1 - options.coverage) / 2, (1 + options.coverage) / 2]

    def run(self) -> Run:
        if self.options.draws:
            return self.fixed(self.options.draws)
        return self._until_stable() if self.options.sampler == "random" else self._until_accurate()

    def block(self, index: int, count: int) -> Summary:
        sampler = self.pilot.sampler
        points = cube_points(sampler.size, count, self.options.sampler, (self.options.seed, index, count))
        values = np.concatenate([sampler.deviations(sampler.from_cube(chunk)) for chunk in points])
        with np.errstate(all="ignore"):
            return Summary.of((values - self.pilot.centre) / self.pilot.scale, self.edges)

    def fixed(self, draws: int) -> Run:
        blocks = REPLICATES * math.ceil(draws / (REPLICATES * _LARGEST_BLOCK))
        size, extra = divmod(draws, blocks)
        replicates = [self.block(i, size + (i < extra)) for i in range(REPLICATES)]
        for i in range(REPLICATES, blocks):
            replicates[i % REPLICATES] += self.block(i, size + (i < extra))
        return Run(replicates)

    def _until_accurate(self) -> Run:
        """Grow until the mean, the sd and the interval are as accurate as with 10⁶ plain draws."""
        most = 2 ** int(math.log2(min(self.affordable, 2**20)))
        draws = min(2**16, most)
        while (shortfall := self._shortfall(run := self.fixed(draws))) > 1 and draws < most:
            # The error of these points falls about as draws^(-3/4).
            draws = min(draws * 2 ** math.ceil(math.log2(min(shortfall, 99)) / 0.75), most)
        return Run(run.replicates, settled=shortfall <= 1 or draws >= _PLAIN_DRAWS)

    def _shortfall(self, run: Run) -> float:
        """The worst ratio of a standard error to its target, with a margin for the error's own noise."""
        p = np.array(self.tails if self.has_moments else [*self.tails, 0.15865, 0.5, 0.84135])
        errors, targets = run.probability_errors(list(p)), np.sqrt(p * (1 - p))
        if self.has_moments:
            _, sd, _, kurtosis = run.total.moments
            errors = np.append(errors, run.moment_errors()[:2])
            targets = np.append(targets, [sd, sd * math.sqrt(max(kurtosis - 1, 0.1)) / 2])
        with np.errstate(all="ignore"):
            return float(np.nan_to_num(errors / targets).max()) * math.sqrt(_PLAIN_DRAWS) / 0.8

    def _until_stable(self) -> Run:
        """JCGM 101 7.9.4: add blocks until twice each standard error is within the numerical tolerance."""
        size = max(math.ceil(round(100 / (1 - self.options.coverage), 6)), 10_000)
        replicates: list[Summary] = []
        figures: list[list[float]] = []
        total = None
        while True:
            block = self.block(len(figures), size)
            total = total + block if total else block
            if len(replicates) < REPLICATES:
                replicates.append(block)
            else:
                replicates[len(figures) % REPLICATES] += block
            figures.append([*self._centre_and_spread(block), *block.quantile(self.tails)])
            # The standard allows a stop after two blocks, but two give no usable standard error.
            if len(figures) % REPLICATES == 0:
                delta = numerical_tolerance(self._centre_and_spread(total)[1] * self.pilot.scale)
                stable = bool(np.all(2 * standard_error(figures) * self.pilot.scale <= delta))
                if stable or total.draws > self.affordable:
                    return Run(replicates, settled=stable)

    def _centre_and_spread(self, summary: Summary) -> tuple[float, float]:
        if self.has_moments:
            return float(summary.moments[0]), float(summary.moments[1])
        return median_and_half_width(summary)


ONE_SIGMA = math.erf(math.sqrt(0.5))  # 68.27 %


def median_and_half_width(summary: Summary) -> tuple[float, float]:
    """What stands in for the mean and the sd when they do not exist."""
    low, median, high = summary.quantile([(1 - ONE_SIGMA) / 2, 0.5, (1 + ONE_SIGMA) / 2])
    return float(median), float(high - low) / 2


def numerical_tolerance(u: float) -> float:
    """δ of JCGM 101 7.9.2: half a unit in the last place of u, written to two significant digits."""
    return 0.5 * 10.0 ** (int(f"{u:.1e}".partition("e")[2]) - 1) if 0 < u < math.inf else 0.0
