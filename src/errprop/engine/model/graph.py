"""The immutable graph of a model, and the order in which to evaluate it."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from errprop.engine.arrays import Floats
from errprop.engine.errors import Span
from errprop.engine.model.functions import ADD, MULTIPLY, Function
from errprop.engine.model.sources import Source

T = TypeVar("T")


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class Node:
    """A constant, a source about `value`, or a function of other nodes."""

    value: float  # at the inputs' means
    function: Function | None = None
    arguments: tuple["Node", ...] = ()
    source: Source | None = None
    span: Span | None = None  # the words that it came from

    @property
    def varies(self) -> bool:
        return self.function is not None or self.source is not None


def apply(function: Function, *arguments: Node, span: Span | None = None) -> Node:
    """A new node. One with exact arguments is a constant, so nothing asks for the slope of √0."""
    with np.errstate(all="ignore"):
        value = float(function.value(*(np.float64(argument.value) for argument in arguments)))
    if any(argument.varies for argument in arguments):
        return Node(value, function, arguments, span=span)
    return Node(value)


def rescale(node: Node, factor: float = 1.0, shift: float = 0.0) -> Node:
    if factor != 1:
        node = apply(MULTIPLY, node, Node(factor), span=node.span)
    return apply(ADD, node, Node(shift), span=node.span) if shift else node


def in_order(roots: Iterable[T], parts: Callable[[T], Iterable[T]]) -> list[T]:
    """All that the roots are made of, each after its parts. No depth overflows the stack."""
    order: list[T] = []
    seen: set[T] = set()
    for root in roots:
        stack = [] if root in seen else [(root, iter(parts(root)))]
        seen.add(root)
        while stack:
            item, rest = stack[-1]
            part = next((part for part in rest if part not in seen), None)
            if part is None:
                order.append(item)
                stack.pop()
            else:
                seen.add(part)
                stack.append((part, iter(parts(part))))
    return order


class Tape:
    """The nodes behind one result, in order.

    Sources are numbered as the formula meets them, so no name or order of lines changes a figure.
    """

    def __init__(self, root: Node) -> None:
        # The nodes come before the root, so that pickle, which goes in this order, never recurses far.
        self.nodes = [node for node in in_order([root], lambda node: node.arguments) if node.varies]
        self.root = root
        self.sources = list({n.source.identity: n.source for n in self.nodes if n.source}.values())
        self.column = {source.identity: i for i, source in enumerate(self.sources)}

    @cached_property
    def last_use(self) -> dict[Node, Node]:
        return {argument: node for node in self.nodes for argument in node.arguments}

    @cached_property
    def linear(self) -> bool:
        return all(is_linear(node) for node in self.nodes)

    def run(self, draws: Floats, watched: Sequence[Node] = ()) -> list[Floats]:
        """The watched nodes, then the result, where each source is at its row of standardised draws."""
        values: dict[Node, Any] = {}
        kept = set(watched)
        with np.errstate(all="ignore"):
            for node in self.nodes:
                if node.source:
                    values[node] = _drawn(node.value, node.source, draws[self.column[node.source.identity]])
                elif node.function:
                    values[node] = node.function.value(*(values.get(a, a.value) for a in node.arguments))
                    for argument in node.arguments:
                        if self.last_use[argument] is node and argument not in kept:
                            values.pop(argument, None)
        return [values[n] if n.varies else np.full(draws.shape[1], n.value) for n in (*watched, self.root)]


def _drawn(mean: float, source: Source, standardised: Floats) -> Floats:
    values = standardised * source.spread + mean
    if source.shape.discrete:  # a count of 0 must be 0, not 1e-16
        return np.round(values, min(13 - math.ceil(math.log10(abs(mean) + source.spread)), 300))
    return values


def is_linear(node: Node) -> bool:
    name = node.function.name if node.function else "+"
    varying = [argument.varies for argument in node.arguments]
    return name in "+-" or (name == "*" and not all(varying)) or (name == "/" and not varying[1])
