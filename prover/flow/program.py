"""Polynomials and steps as a straight-line program, which every numerical method here runs."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpq_mpoly

from ..exact.field import SELECTIONS, Step, terms
from . import tables
from .compiled import Floats
from .tables import ATAN, COS, COSH, EXP, EXPREL, INVERSE, LOG, PRODUCT, SIN, SINH, SUM, TAN, TANH

# In the order of the kinds, from INVERSE on.
FUNCTIONS = "inverse", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "sqrt"
ONE = fmpq(1)
Combination = tuple[tuple[int, fmpq], ...]  # of nodes, each with its weight


class Node(NamedTuple):
    """A product of nodes a and b, the sum of `terms`, or a function of node a with derivative b.

    So one recurrence, that of u' = b·a', gives the series of every function. Only a derivative
    may be a later node.
    """

    kind: int
    a: int = 0
    b: int = 0
    terms: Combination = ()


class Program:
    """Nodes 0, 1 and 2 are 1, x and y. The `rows` are the polynomials, in x, y and the steps.

    Its series are right up to the `order`. With `quotients`, exprel is (exp a - 1)/a, which takes
    far fewer nodes and fails near a = 0; the nodes a are then its `divisors`.
    """

    def __init__(
        self,
        polynomials: Iterable[fmpq_mpoly],
        steps: Sequence[Step] = (),
        order: int = 1,
        quotients: bool = False,
    ) -> None:
        self.nodes, self.order = [Node(PRODUCT)] * 3, order
        self._quotients, self.divisors = quotients, list[int]()
        self._numbers: dict[Node, int] = {}
        self._slopes: dict[tuple[int, int], int] = {}
        self._variables = [1, 2]
        for function, given, _ in steps:
            if function in SELECTIONS:
                self._variables.append(self._chosen(*map(self.node, SELECTIONS[function](*given))))
            else:
                self._variables.append(self.step(function, *map(self.node, given)))
        self.rows = [self._combination(p) for p in polynomials]

    def _number(self, node: Node) -> int:
        if node not in self._numbers:
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
        return self._numbers[node]

    def sum(self, *terms: tuple[int, fmpq]) -> int:
        return self._number(Node(SUM, terms=terms))

    def product(self, a: int, b: int) -> int:
        return self._number(Node(PRODUCT, a, b)) if a and b else a or b

    def _power(self, a: int, n: int) -> int:
        return a if n == 1 else self.product(self._power(a, n // 2), self._power(a, n - n // 2))

    def _combination(self, polynomial: fmpq_mpoly) -> Combination:
        found = []
        for powers, c in terms(polynomial).items():
            monomial = 0
            for variable, n in zip(self._variables, powers):
                monomial = self.product(monomial, self._power(variable, n)) if n else monomial
            found.append((monomial, c))
        return tuple(found)

    def node(self, polynomial: fmpq_mpoly) -> int:
        return self.sum(*self._combination(polynomial))

    def slope(self, m: int, axis: int) -> int:
        """A partial derivative of a node that uses no switch."""
        if (m, axis) not in self._slopes:
            kind, a, b, terms = self.nodes[m]
            if m < 3:
                parts = [(0, ONE)] * (m == 1 + axis)
            elif kind == SUM:
                parts = [(self.slope(n, axis), c) for n, c in terms]
            else:
                pairs = [(a, b), (b, a)] if kind == PRODUCT else [(a, b)]
                parts = [(self.product(self.slope(p, axis), q), ONE) for p, q in pairs]
            self._slopes[m, axis] = self.sum(*parts)
        return self._slopes[m, axis]

    def _chosen(self, s: int, a: int, b: int) -> int:
        gates = Node(tables.ABOVE, s, a), Node(tables.BELOW, s, b)
        return self.sum(*((self._number(gate), ONE) for gate in gates))

    def step(self, function: str, a: int = 0, b: int = 0) -> int:
        if function == "term":
            return a
        if function == "pi":
            return self.sum((self._function(ATAN, 0), 4 * ONE))
        if function == "power":
            return self._function(EXP, self.product(b, self._function(LOG, a)))
        if function == "exprel" and self._quotients:
            self.divisors.append(a)
            top = self.sum((self._function(EXP, a), ONE), (0, -ONE))
            return self.product(top, self._function(INVERSE, a))
        kind = EXPREL if function == "exprel" else INVERSE + FUNCTIONS.index(function)
        return self._function(kind, a)

    def _function(self, kind: int, a: int) -> int:
        if (node := Node(kind, a)) not in self._numbers:
            u = self._number(node)
            self.nodes[u] = Node(kind, a, self._derivative(kind, a, u))
        return self._numbers[node]

    def _derivative(self, kind: int, a: int, u: int) -> int:
        """Of the function whose value at node a is node u."""
        if kind >= EXPREL:  # no formula in u and a is free of a pole at 0
            return self._function(kind + 1, a) if kind - EXPREL < self.order else 0
        if kind == EXP:
            return u
        if other := {LOG: INVERSE, SIN: COS, SINH: COSH, COSH: SINH}.get(kind):
            return self._function(other, a)
        if kind == COS:
            return self.sum((self._function(SIN, a), -ONE))
        if kind == INVERSE:
            return self.sum((self.product(u, u), -ONE))
        if kind in (TAN, TANH):
            return self.sum((0, ONE), (self.product(u, u), ONE if kind == TAN else -ONE))
        if kind == ATAN:
            return self._function(INVERSE, self.sum((0, ONE), (self.product(a, a), ONE)))
        return self.sum((self._function(INVERSE, u), ONE / 2))  # of a square root

    @cached_property
    def tables(self) -> tables.Tables:
        """Raises OverflowError if a coefficient is too large."""
        rows = np.zeros((len(self.rows), len(self.nodes)))
        for row, combination in zip(rows, self.rows):
            for m, c in combination:
                row[m] = int(c.p) / int(c.q)
        operands, sources, weights = [], list[int](), []
        for kind, a, b, summed in self.nodes:
            operands.append((len(sources), len(sources) + len(summed)) if kind == SUM else (a, b))
            sources += [m for m, _ in summed]
            weights += [int(c.p) / int(c.q) for _, c in summed]
        kinds = np.array([node.kind for node in self.nodes], np.int64)
        functions = tables.Functions(kinds, np.array(sources, np.int64), np.array(weights))
        return tables.Tables(np.array(operands, np.int64), rows, functions if kinds.any() else None)

    def values(self, x: Floats, y: Floats) -> Floats:
        """Of each polynomial, in the shape of x and y. Where it is not defined, that is nan."""
        return np.asarray(tables.evaluate(self.tables, x, y, 1)[0])

    def gradients(self, x: Floats, y: Floats) -> Floats:
        """The derivatives of each polynomial in x, and then those in y."""
        return tables.evaluate(self.tables, x, y, 3)[1:]
