"""A formula as a tree."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from .text import Place


class Node:
    """A number, a name, pi, or an operation on `operands`: + * - / ^, a function or a condition.

    - and / have one operand, which they negate and invert. A "call" has the name of the user's
    function as its first. Once those are written out, a "term" or a "result" of a call holds its
    formula, and has its name as the `label`. "if" has a condition and two branches. What is
    "outside" has the reason as its label, and is no fault unless the field depends on it.
    """

    __slots__ = ("kind", "start", "operands", "number", "label", "names", "memo")

    def __init__(
        self,
        kind: str,
        start: Place,
        operands: Iterable["Node"] = (),
        number: Fraction | int = 0,
        label: str = "",
    ) -> None:
        self.kind, self.start, self.number, self.label = kind, start, Fraction(number), label
        self.operands = tuple(operands)
        used = (name for operand in self.operands for name in operand.names)
        self.names: tuple[str, ...] = (label,) if kind == "name" else (*dict.fromkeys(used),)
        # The evaluator's: values of `names`, each with the value that the node then has.
        self.memo: tuple[Any, ...] = ()

    def root(self, index: int) -> "Node":
        exponent = Node("number", self.start, number=Fraction(1, index))
        return Node("^", self.start, [self, exponent])


class Applied(NamedTuple):
    """A name that is no function, with brackets after it. It is read as a product."""

    name: str
    start: int
    brackets: str  # as typed, with any power before them
    inside: tuple[str, ...]  # the names within them
    lone: bool  # whether they hold one name and nothing else


class Formula(NamedTuple):
    typed: str
    root: Node
    key: str
    applied: tuple[Applied, ...] = ()
