"""A block of draws. Its summary depends on nothing but the block, so it can be made anywhere."""

import functools
import operator
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass

import numpy as np

from errprop.engine.arrays import Floats
from errprop.engine.methods.simulation.points import chunk_size, sobol_points
from errprop.engine.methods.simulation.sampler import Sampler
from errprop.engine.methods.simulation.summary import Summary

_SORTED_AT_ONCE = 2**16


@dataclass(frozen=True)
class Block:
    """A stretch of one replicate's draws."""

    replicate: int
    start: int
    stop: int


@dataclass(frozen=True, eq=False)
class Job:
    """All that a worker is sent."""

    sampler: Sampler
    centre: float
    scale: float
    edges: Floats
    kind: str
    seed: int

    def summarise(self, block: Block, stopped: threading.Event | None = None) -> Summary:
        with np.errstate(all="ignore"):
            return functools.reduce(operator.add, self._summaries(block, stopped))

    def _summaries(self, block: Block, stopped: threading.Event | None) -> Iterator[Summary]:
        held: list[Floats] = []
        left = block.stop - block.start
        for draws in self._draws(block):
            if stopped and stopped.is_set():
                raise CancelledError
            held.append(self.sampler.deviations(draws))
            left -= draws.shape[1]
            if not left or len(held) * draws.shape[1] >= _SORTED_AT_ONCE:
                yield Summary.of((np.concatenate(held) - self.centre) / self.scale, self.edges)
                held.clear()

    def _draws(self, block: Block) -> Iterator[Floats]:
        size, seed = self.sampler.size, (self.seed, block.replicate)
        if self.kind == "sobol":
            return map(self.sampler.from_cube, sobol_points(size, block.start, block.stop, seed))
        generator, step = np.random.Generator(np.random.SFC64([*seed, block.start])), chunk_size(size)
        starts = range(block.start, block.stop, step)
        return (self.sampler.at_random(generator, min(step, block.stop - start)) for start in starts)
