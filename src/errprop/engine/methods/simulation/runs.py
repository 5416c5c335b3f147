"""How many draws to make. They come in independent replicates, which grow by blocks."""

import contextlib
import functools
import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from errprop.engine.arrays import Floats
from errprop.engine.methods.simulation import smoothing
from errprop.engine.methods.simulation.blocks import Block, Job
from errprop.engine.methods.simulation.pilot import Pilot
from errprop.engine.methods.simulation.summary import Summary, edges_for, moments_of, shares_below
from errprop.engine.methods.simulation.tails import Tails
from errprop.engine.methods.simulation.workers import Workers
from errprop.engine.options import Options
from errprop.engine.progress import progress

REPLICATES = 16
_BLOCK_NANOSECONDS = 2e8  # by the sampler's estimate: long beside a cluster's overhead, short beside an interrupt
_INTERPOLATION = 3e-7  # the error of a summary's quantile, as a probability
_PLAIN_DRAWS = 10**6  # the accuracy that a default run must match
_NANOSECONDS = 4e9  # an adaptive run stops growing past this much work, by the sampler's estimate


@dataclass(frozen=True, eq=False)
class Run:
    """Independent replicates. Their scatter gives each figure its standard error."""

    replicates: Sequence[Summary]
    total: Summary
    smooth: bool = False  # whether quantiles are smoothed
    settled: bool = True
    fault: str = ""  # why the executor was given up

    def moment_errors(self, tails: Tails) -> Floats:
        """No less than what the tails may hide."""
        draws, sd = self.total.draws, float(self.total.moments[1])
        least = [tails.unseen(draws, 1), tails.unseen(draws, 2) / (2 * sd) if sd else 0, 0, 0]
        return np.maximum(standard_error(moments_of(np.array([each.powers for each in self.replicates]).T).T), least)

    def probability_errors(self, p: Floats) -> Floats:
        """The standard error of each quantile, as a probability."""
        if not self.smooth:
            return standard_error(shares_below(self.replicates, self.total, self.total.quantile(p)))
        around = smoothing.window(p)
        shares = shares_below(self.replicates, self.total, self.total.quantile(around))
        densities = np.gradient(around, axis=1)  # per step of the score
        return standard_error(shares / densities @ smoothing.WEIGHTS) * densities[:, around.shape[1] // 2]

    def quantiles(self, p: Floats) -> Floats:
        return self.total.quantile(smoothing.window(p)) @ smoothing.WEIGHTS if self.smooth else self.total.quantile(p)

    def quantile_errors(self, p: Floats) -> Floats:
        error = np.hypot(np.nan_to_num(self.probability_errors(p)), _INTERPOLATION)
        low, high = self.quantiles(np.concatenate([p - error, p + error])).reshape(2, -1)
        found: Floats = (high - low) / 2
        return found


def standard_error(figures: Floats | Sequence[Floats | Sequence[float]]) -> Floats:
    """With n − 3, it is the sd of Student's t, so that ±2 of them cover 95 % though the replicates are few."""
    with np.errstate(all="ignore"):
        found: Floats = np.std(np.array(figures), axis=0, ddof=3) / math.sqrt(len(figures))
    return found


def run_draws(pilot: Pilot, options: Options, tails: Tails) -> Run:
    with progress("Simulating") as report:
        runner = _Runner(pilot, options, tails, report)
        if options.draws:
            found = runner.grow_to(options.draws)
        else:
            found = runner.until_stable() if options.sampler == "random" else runner.until_accurate()
    return replace(found, fault=runner.workers.fault)


class _Runner:
    def __init__(self, pilot: Pilot, options: Options, tails: Tails, report: Callable[[int, int], None]) -> None:
        self.pilot, self.options, self.tails, self.report = pilot, options, tails, report
        self.has_moments = tails.has_variance
        job = Job(
            pilot.sampler, pilot.centre, pilot.scale, edges_for(pilot, options.draws), options.sampler, options.seed
        )
        self.workers = Workers(job, options.executor)
        self.affordable = max(_NANOSECONDS / pilot.sampler.cost, 2**13)
        self.ends = [(1 - options.coverage) / 2, (1 + options.coverage) / 2]
        self.replicates: dict[int, Summary] = {}
        self.done = 0

    def grow_to(self, draws: int) -> Run:
        """Carry each replicate on from where it stands."""
        size = 2 ** int(math.log2(max(_BLOCK_NANOSECONDS / self.pilot.sampler.cost, 256)))
        blocks = []
        for i in range(REPLICATES):
            first, last = (total // REPLICATES + (i < total % REPLICATES) for total in (self.done, draws))
            blocks += [Block(i, start, min(start + size, last)) for start in range(first, last, size)]
        self._add(blocks, draws)
        return self._so_far()

    def _so_far(self) -> Run:
        replicates = list(self.replicates.values())
        return Run(replicates, functools.reduce(operator.add, replicates))

    def _add(self, blocks: Sequence[Block], total: int, each: Callable[[Summary], None] | None = None) -> None:
        with contextlib.closing(self.workers.summaries(blocks)) as summaries:
            for block, summary in zip(blocks, summaries, strict=True):
                earlier = self.replicates.get(block.replicate)
                self.replicates[block.replicate] = earlier + summary if earlier else summary
                self.done += summary.draws
                self.report(self.done, total)
                if each:
                    each(summary)

    def until_accurate(self) -> Run:
        """Double until the mean, the sd and the interval are as accurate as with 10⁶ plain draws."""
        most = 2 ** int(math.log2(min(self.affordable, 2**20)))
        smooth = self.has_moments and smoothing.is_smooth(self.pilot, self.options.coverage)
        draws = min(2**14 if smooth else 2**16, most)
        while True:
            run = self.grow_to(draws)
            run = replace(run, smooth=smooth and run.total.valid == draws)
            if (shortfall := self._shortfall(run)) <= 1 or draws == most:
                return replace(run, settled=shortfall <= 1 or draws >= _PLAIN_DRAWS)
            draws = min(draws * (4 if shortfall > 2 else 2), most)

    def _shortfall(self, run: Run) -> float:
        """The worst ratio of a standard error to its target, with a margin for the error's own noise."""
        p = np.array(self.ends if self.has_moments else [*self.ends, 0.15865, 0.5, 0.84135])
        errors, targets = run.probability_errors(p), np.sqrt(p * (1 - p))
        if self.has_moments:
            _, sd, _, kurtosis = run.total.moments
            errors = np.append(errors, run.moment_errors(self.tails)[:2])
            targets = np.append(targets, [sd, sd * math.sqrt(max(kurtosis - 1, 0.1)) / 2])
        with np.errstate(all="ignore"):
            return float(np.nan_to_num(errors / targets).max()) * math.sqrt(_PLAIN_DRAWS) / 0.86

    def until_stable(self) -> Run:
        """JCGM 101 7.9.4: add blocks until twice each standard error is within the numerical tolerance.

        The standard allows a stop after two blocks, but two give no usable standard error.
        """
        size = max(math.ceil(round(100 / (1 - self.options.coverage), 6)), 10_000)
        figures: list[list[float]] = []
        while True:
            start = self.done // REPLICATES
            blocks = [Block(i, start, start + size) for i in range(REPLICATES)]
            self._add(
                blocks,
                int(max(self.affordable, self.done + size * REPLICATES)),
                lambda block: figures.append([*self._centre_and_spread(block), *block.quantile(self.ends)]),
            )
            run = self._so_far()
            delta = numerical_tolerance(self._centre_and_spread(run.total)[1] * self.pilot.scale)
            stable = bool(np.all(2 * standard_error(figures) * self.pilot.scale <= delta))
            if stable or self.done > self.affordable:
                return replace(run, settled=stable)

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
