"""First and second derivatives of a tape at the inputs' means, by automatic differentiation."""

import math
import sys
from functools import cached_property

import numpy as np

from errprop.engine.arrays import Floats
from errprop.engine.model.graph import Node, Tape
from errprop.engine.model.sources import Correlations, correlations

# What is left when terms cancel to this fraction of their size is rounding, as in a/a, and counts as zero.
CANCELLED = 4e-15
_BATCH = 512


def values_of(node: Node) -> list[np.float64]:
    """A node's arguments as NumPy floats, which overflow and divide by zero without raising."""
    return [np.float64(argument.value) for argument in node.arguments]


class Expansion:
    """`gradient` and `hessian` are with respect to the standardised sources, so in the result's unit."""

    def __init__(self, tape: Tape) -> None:
        self.tape = tape
        self.value = tape.root.value
        self.spreads = np.array([source.spread for source in tape.sources])
        with np.errstate(all="ignore"):
            self._slopes = {
                node: [
                    (argument, float(slope))
                    for argument, slope in zip(node.arguments, node.function.first(*values_of(node)), strict=True)
                    if argument.varies
                ]
                for node in tape.nodes
                if node.function
            }
            self._sweep_back()
            self.gradient: Floats = self.sensitivities * self.spreads

    def _sweep_back(self) -> None:
        """Each node's ∂result/∂node, and the same sum with no sign, which shows what has cancelled."""
        self._adjoint = adjoint = dict.fromkeys(self.tape.nodes, 0.0) | {self.tape.root: 1.0}
        self._unsigned = unsigned = adjoint.copy()
        totals = np.zeros((2, len(self.spreads)))
        for node in reversed(self.tape.nodes):
            if node.source:
                totals[:, self.tape.column[node.source.identity]] += adjoint[node], unsigned[node]
            for argument, slope in self._slopes.get(node, ()):
                adjoint[argument] += adjoint[node] * slope
                unsigned[argument] += unsigned[node] * abs(slope)
        self.sensitivities: Floats = np.where(np.abs(totals[0]) < CANCELLED * totals[1], 0.0, totals[0])

    @cached_property
    def correlations(self) -> Correlations:
        return correlations(self.tape.sources)

    @property
    def differentiable(self) -> bool:
        return bool(np.isfinite(self.gradient).all())

    @property
    def kink(self) -> Node | None:
        """The first place where the formula has no slope."""
        return next((n for n, slopes in self._slopes.items() if not all(math.isfinite(s) for _, s in slopes)), None)

    @cached_property
    def roundoff(self) -> float:
        """A bound on the floating-point error of one simulated value."""
        spread: dict[Node, float] = {}
        total = 0.0
        for node in self.tape.nodes:
            slopes = self._slopes.get(node, ())
            spread[node] = node.source.spread if node.source else sum(abs(s) * spread[a] for a, s in slopes)
            part = self._unsigned[node] * (abs(node.value) + 4 * spread[node])
            total += part * sys.float_info.epsilon if math.isfinite(part) else 0.0
        return total

    @cached_property
    def hessian(self) -> Floats:
        """The sum over nodes of ∂result/∂node × f_ab ∇a ∇bᵀ."""
        n = len(self.spreads)
        total, unsigned = np.zeros((n, n)), np.zeros((n, n))
        if self.tape.linear:
            return total
        gradients: dict[Node, Floats] = {}
        pairs: list[tuple[Floats, Floats]] = []
        with np.errstate(all="ignore"):
            for node in self.tape.nodes:
                gradients[node] = self._forward(node, gradients)
                pairs += self._curvature(node, gradients)
                for argument in node.arguments:
                    if self.tape.last_use[argument] is node:
                        gradients.pop(argument, None)
                if pairs and (len(pairs) >= _BATCH or node is self.tape.root):
                    left, right = (np.array(side) for side in zip(*pairs, strict=True))
                    total += left.T @ right
                    unsigned += np.abs(left.T) @ np.abs(right)
                    pairs.clear()
            total, unsigned = total + total.T, unsigned + unsigned.T
            return np.where(np.abs(total) < CANCELLED * unsigned, 0.0, total)

    def _forward(self, node: Node, gradients: dict[Node, Floats]) -> Floats:
        if node.source:
            gradient = np.zeros(len(self.spreads))
            gradient[self.tape.column[node.source.identity]] = node.source.spread
            return gradient
        first, *rest = (slope * gradients[argument] for argument, slope in self._slopes[node])
        if not rest:
            return first
        both = first + rest[0]
        return np.where(np.abs(both) < CANCELLED * np.abs(first), 0.0, both)

    def _curvature(self, node: Node, gradients: dict[Node, Floats]) -> list[tuple[Floats, Floats]]:
        """Pairs (l, r) such that the node adds l rᵀ + r lᵀ to the Hessian."""
        if node.function is None or node.function.second is None:
            return []
        pairs = []
        for (i, j), second in zip(((0, 0), (0, 1), (1, 1)), node.function.second(*values_of(node)), strict=False):
            a, b = node.arguments[i], node.arguments[j]
            if second and a.varies and b.varies:
                pairs.append((gradients[a] * second * (self._adjoint[node] / (2 if i == j else 1)), gradients[b]))
        return pairs
