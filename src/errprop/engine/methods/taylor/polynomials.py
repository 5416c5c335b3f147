"""Sparse polynomials in many variables, and their moments when the variables are independent."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from errprop.engine import limits
from errprop.engine.arrays import Floats

_MOST_PAIRS = 6_000_000  # in one product
_MOST_CELLS = 60_000_000  # terms times variables


class TooManyTermsError(Exception):
    pass


@functools.cache
def _salts(size: int) -> NDArray[np.uint64]:
    return np.random.default_rng(0).integers(0, 2**63, size, dtype=np.uint64)


@dataclass(frozen=True, eq=False)
class Polynomial:
    """A row of `powers` and a coefficient for each term.

    A term's key is a random linear hash of its powers, so the key of a product is the sum of two keys.
    """

    powers: NDArray[np.uint8]
    coefficients: Floats
    keys: NDArray[np.uint64]

    @staticmethod
    def linear(slopes: Floats) -> "Polynomial":
        used = np.flatnonzero(slopes)
        powers = np.zeros((len(used), len(slopes)), np.uint8)
        powers[np.arange(len(used)), used] = 1
        return Polynomial(powers, slopes[used], _salts(len(slopes))[used])

    def __len__(self) -> int:
        return len(self.keys)

    @cached_property
    def degrees(self) -> NDArray[np.int64]:
        found: NDArray[np.int64] = self.powers.sum(axis=1, dtype=np.int64)
        return found

    def where(self, keep: NDArray[np.bool_]) -> "Polynomial":
        return Polynomial(self.powers[keep], self.coefficients[keep], self.keys[keep])

    def scaled(self, factor: float) -> "Polynomial":
        scaled = Polynomial(self.powers, self.coefficients * factor, self.keys)
        return scaled if factor else self.where(np.zeros(len(self), bool))

    def __add__(self, other: "Polynomial") -> "Polynomial":
        if not (len(self) and len(other)):
            return self if len(self) else other
        keys = np.concatenate([self.keys, other.keys])
        kept, sums = _collect(keys, np.concatenate([self.coefficients, other.coefficients]), self.powers.shape[1])
        return Polynomial(np.concatenate([self.powers, other.powers])[kept], sums, keys[kept])

    def times(self, other: "Polynomial", order: int) -> "Polynomial":
        """The product, less its terms above this degree."""
        blocks = [
            (np.flatnonzero(self.degrees == degree), np.flatnonzero(other.degrees <= order - degree))
            for degree in range(int(self.degrees.max(initial=0)) + 1)
        ]
        if sum(len(left) * len(right) for left, right in blocks) > _MOST_PAIRS:
            raise TooManyTermsError
        i = np.concatenate([np.repeat(left, len(right)) for left, right in blocks])
        j = np.concatenate([np.tile(right, len(left)) for left, right in blocks])
        keys = self.keys[i] + other.keys[j]
        kept, sums = _collect(keys, self.coefficients[i] * other.coefficients[j], self.powers.shape[1])
        return Polynomial(self.powers[i[kept]] + other.powers[j[kept]], sums, keys[kept])

    def at(self, points: Floats) -> Floats:
        total = np.zeros(points.shape[1])
        for powers, coefficient in zip(self.powers, self.coefficients, strict=True):
            total += coefficient * math.prod(points[i] ** int(powers[i]) for i in np.flatnonzero(powers))
        return total

    def mean(self, moments: Sequence[Floats]) -> float:
        """`moments[i][k]` is E[z_i^k]."""
        terms = self.coefficients.copy()
        for column, table in zip(self.powers.T, moments, strict=True):
            terms *= table[column]
        return float(terms.sum())

    def variance(self, moments: Sequence[Floats]) -> float:
        """Rewritten in orthonormal polynomials, it is a sum of squares, with no product of two terms to form."""
        found = self
        for i, (degree, table) in enumerate(zip(self.powers.max(axis=0, initial=0).tolist(), moments, strict=True)):
            if not np.isfinite(table[: 2 * degree + 1]).all():
                return math.nan
            if degree > 1:
                found = found._orthonormal(i, _gram_factor(table, degree))
        return float((found.coefficients[found.degrees > 0] ** 2).sum())

    def _orthonormal(self, i: int, factor: Floats) -> "Polynomial":
        """Replace z_i^k by Σ factor[k, j] ψ_j, and write ψ_j as the power j."""
        column = self.powers[:, i]
        found = self.where(column < 2)
        for j in range(len(factor)):
            part = self.where((column >= 2) & (factor[column, j] != 0))
            old, powers = part.powers[:, i], part.powers.copy()
            powers[:, i] = j
            keys = part.keys - (old - np.uint8(j)) * _salts(powers.shape[1])[i]
            kept, sums = _collect(keys, part.coefficients * factor[old, j], powers.shape[1])
            found += Polynomial(powers[kept], sums, keys[kept])
        return found


def _collect(keys: NDArray[np.uint64], values: Floats, variables: int) -> tuple[NDArray[np.intp], Floats]:
    """Add like terms, and drop those that cancel. Gives one position in `keys` for each sum."""
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    if len(first) > limits.TAYLOR_TERMS or len(first) * variables > _MOST_CELLS:
        raise TooManyTermsError
    sums = np.bincount(group, values, len(first)).astype(float)
    keep = ~(np.abs(sums) <= 1e-14 * np.bincount(group, np.abs(values), len(first))) | np.isinf(sums)
    return first[keep], sums[keep]


def _gram_factor(moments: Floats, degree: int) -> Floats:
    """Cholesky's factor of E[z^(j+k)]. A two-point variable has only two polynomials, so a pivot may be zero."""
    gram = np.array([moments[k : k + degree + 1] for k in range(degree + 1)])
    factor = np.zeros_like(gram)
    for j in range(degree + 1):
        rest = gram[j:, j] - factor[j:, :j] @ factor[j, :j]
        if rest[0] > 1e-13 * gram[j, j]:
            factor[j:, j] = rest / math.sqrt(rest[0])
    return factor
