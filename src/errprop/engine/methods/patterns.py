"""Shapes of formula that a method has a special rule for."""

from dataclasses import dataclass

from errprop.engine.methods.first_order import first_order
from errprop.engine.model.expansion import Expansion, values_of
from errprop.engine.model.functions import DIVIDE, POWER
from errprop.engine.model.graph import Node, Tape, is_linear


def peel(node: Node) -> tuple[float, float, Node]:
    """Write a node as a·inner + b, with as much as possible in a and b."""
    a, b = 1.0, 0.0
    while node.function and is_linear(node) and sum(argument.varies for argument in node.arguments) == 1:
        at = [0.0 if argument.varies else x for argument, x in zip(node.arguments, values_of(node), strict=True)]
        which = next(i for i, argument in enumerate(node.arguments) if argument.varies)
        a, b = a * float(node.function.first(*at)[which]), b + a * float(node.function.value(*at))
        node = node.arguments[which]
    return a, b, node


@dataclass(frozen=True, eq=False)
class Linear:
    """A part of the formula that is linear in the sources."""

    expansion: Expansion
    mean: float
    sd: float


def as_linear(node: Node) -> Linear | None:
    tape = Tape(node)
    if not tape.linear:
        return None
    expansion = Expansion(tape)
    sd = first_order(expansion, 0.95).uncertainty
    return None if sd is None else Linear(expansion, node.value, sd)


@dataclass(frozen=True, eq=False)
class Ratio:
    """a·X/Y + b, with X and Y linear in the sources."""

    a: float
    b: float
    top: Linear
    bottom: Linear

    @property
    def beta(self) -> float:
        return abs(self.bottom.mean) / self.bottom.sd


def as_ratio(root: Node) -> Ratio | None:
    a, b, node = peel(root)
    if node.function is DIVIDE:
        top, bottom = map(as_linear, node.arguments)
    elif node.function is POWER and not node.arguments[1].varies and node.arguments[1].value == -1:
        top, bottom = as_linear(Node(1.0)), as_linear(node.arguments[0])
    else:
        return None
    return Ratio(a, b, top, bottom) if top and bottom and bottom.sd else None
