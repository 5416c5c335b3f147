"""Sobol points, from any place in the sequence.

SciPy scrambles the generating matrices, once. A seed then picks a digital shift, which makes each point uniform
and keeps the set as even as it was. That costs one XOR, where a new scrambling costs more than a small run.
"""

import functools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from errprop.engine.arrays import Floats

_CHUNK_NUMBERS = 2**20  # drawn at a time, to bound the memory of a model with many inputs
_CHUNK_POINTS = 2**14  # and few enough to stay in the cache
_BITS = 32


def chunk_size(dimensions: int) -> int:
    return 1 << int(math.log2(max(min(_CHUNK_POINTS, _CHUNK_NUMBERS // dimensions), 1)))


def sobol_points(dimensions: int, start: int, stop: int, seed: Sequence[int]) -> Iterator[Floats]:
    """Strictly inside the unit cube, a chunk at a time, with a row for each dimension."""
    first = _first_chunk(dimensions)
    size = first.shape[1]
    shift = np.random.SeedSequence(list(seed)).generate_state(dimensions)
    for origin in range(start - start % size, stop, size):
        moved = shift.copy()
        for bit in range(origin.bit_length()):
            if origin >> bit & 1:
                moved ^= _generators(dimensions, max(origin.bit_length(), 14))[bit]
        points = (first[:, max(start - origin, 0) : stop - origin] ^ moved[:, None]).astype(float)
        points += 0.5
        points *= 2.0**-_BITS
        yield points


@functools.lru_cache(maxsize=64)
def _generators(dimensions: int, count: int) -> NDArray[np.uint32]:
    """Point i is the XOR of the rows at the set bits of i."""
    from scipy.stats.qmc import Sobol

    engine = Sobol(dimensions, bits=_BITS, rng=np.random.default_rng(0))
    found = [engine.random(1)[0]]
    for bit in range(count):
        if skipped := 2**bit - engine.num_generated:
            engine.fast_forward(skipped)
        found.append(engine.random(1)[0])
    whole = (np.array(found) * 2.0**_BITS).astype(np.uint32)
    rows: NDArray[np.uint32] = whole[1:] ^ whole[0]
    return rows


@functools.lru_cache(maxsize=8)
def _first_chunk(dimensions: int) -> NDArray[np.uint32]:
    points = np.zeros((dimensions, 1), np.uint32)
    for row in _generators(dimensions, 14)[: chunk_size(dimensions).bit_length() - 1]:
        points = np.hstack([points, points ^ row[:, None]])
    return points
