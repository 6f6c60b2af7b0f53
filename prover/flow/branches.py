"""A piecewise field as the smooth fields that it chooses between.

A switch is known by the number of the first step that has it. Its sides are True where that step's
switching function is positive.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpq_mpoly

from ..errors import CannotProve
from ..exact.field import SELECTIONS, Field, Step, ring
from . import taylor
from .compiled import Flags, Floats
from .program import Program
from .tables import Tables, evaluate

INLINE = 4  # a term of at most this degree is written out, so that most branches need no step
BRANCH_LIMIT = 256
FAR = fmpq(2) ** 500  # beyond the reach of any search

Choices = tuple[tuple[int, bool], ...]  # switches and their sides, in the order of asking
Polygon = list[tuple[fmpq, fmpq]]


class _Undecided(Exception):
    """With a switch that has no side yet, and its function."""


class _Resolver:
    """It writes polynomials without switches, in steps that two branches can share."""

    def __init__(self, field: Field, switches: Mapping[int, tuple[int, bool]]) -> None:
        self._given, self._switches = field.steps, switches
        self._ring = ring(2 * len(field.steps))
        self.steps: list[Step] = []

    def _applied(self, function: str, *arguments: fmpq_mpoly) -> fmpq_mpoly:
        if function == "term" and arguments[0].total_degree() <= INLINE:
            return arguments[0]
        if (step := Step(function, arguments)) not in self.steps:
            self.steps.append(step)
        return self._ring.gens()[2 + self.steps.index(step)]

    def rows(self, field: Field, choices: Choices) -> list[fmpq_mpoly]:
        """X, Y, and the function of each switch that is chosen. Raises `_Undecided`."""
        sides, plane, zero = dict(choices), self._ring.gens()[:2], self._ring.constant(0)

        def value(p: fmpq_mpoly) -> fmpq_mpoly:
            used = (step(k) if n > 0 else zero for k, n in enumerate(p.degrees()[2:]))
            return p.compose(*plane, *used, ctx=self._ring)

        def switching(switch: int) -> fmpq_mpoly:
            function, arguments, _ = self._given[switch]
            return value(SELECTIONS[function](*arguments)[0])

        @cache
        def step(k: int) -> fmpq_mpoly:
            function, arguments, _ = self._given[k]
            if function not in SELECTIONS:
                return self._applied(function, *map(value, arguments))
            (_, a, b), (switch, alike) = SELECTIONS[function](*arguments), self._switches[k]
            if switch not in sides:
                raise _Undecided(switch, switching(switch))
            return self._applied("term", value(a if sides[switch] == alike else b))

        return [value(field.X), value(field.Y), *map(switching, sides)]


class Smooth(ABC):
    """What a solution follows for a while. Its rows start with the velocity."""

    switches: list[int]  # whose functions are the next rows

    @abstractmethod
    def program(self, order: int, quotients: bool = False) -> Program: ...

    def turned(self, matrix: Floats) -> Floats:
        """What multiplies its velocity, when this matrix multiplies the field."""
        return matrix

    @cached_property
    def tables(self) -> Tables:
        return self.program(taylor.ORDER).tables

    def at(self, point: Floats, parts: int = 3) -> Floats:
        """As `evaluate`."""
        return evaluate(self.tables, point[0], point[1], parts)


class Branch(Smooth):
    def __init__(self, choices: Choices, rows: list[fmpq_mpoly], steps: Sequence[Step]) -> None:
        self.choices, self.rows, self.steps = choices, rows, tuple(steps)
        self.switches = [switch for switch, _ in choices]

    def program(self, order: int, quotients: bool = False) -> Program:
        return Program(self.rows, self.steps, order, quotients)

    def holds(self, points: Floats, but: int | None = None) -> Flags:
        """Whether each point is in its zone, as far as the switches `but` one tell."""
        inside = np.ones(points.shape[1:], bool)
        for values, (switch, side) in zip(self.at(points, 1)[0, 2:], self.choices):
            inside &= ((values > 0) == side) | (switch == but)
        return inside


class Sliding(Smooth):
    """Filippov's mean of two branches, which keeps the function s of their `switch` constant.

    Its last rows are s_x X, s_x Y, s_y X and s_y Y, for the first branch and then for the second.
    """

    def __init__(
        self, pair: tuple[Branch, Branch], switch: int, rows: list[fmpq_mpoly], steps: list[Step]
    ) -> None:
        """The `rows` are those of both branches."""
        self.switches, self.steps = pair[0].switches + pair[1].switches, tuple(steps)
        n = len(pair[0].rows)
        self._functions = rows[2:n] + rows[n + 2 :]
        self.s, self.rates = (
            self._functions[self.switches.index(switch)],
            rows[:2] + rows[n : n + 2],
        )

    @property
    def determinant(self) -> fmpq_mpoly:
        """Of the two branches. The mean stands still where it is 0."""
        a, b, c, d = self.rates
        return a * d - b * c

    def program(self, order: int, quotients: bool = False) -> Program:
        program = Program(self._functions, self.steps, order, quotients)
        s, a, b, c, d = map(program.node, [self.s, *self.rates])
        gradient, one = [program.slope(s, axis) for axis in (0, 1)], fmpq(1)
        terms = [program.product(g, z) for F in ((a, b), (c, d)) for g in gradient for z in F]
        gap = program.sum((terms[4], one), (terms[7], one), (terms[0], -one), (terms[3], -one))
        turn = program.sum((program.product(a, d), one), (program.product(b, c), -one))
        pace = program.product(turn, program.step("inverse", gap))
        u, v = (program.product(pace, g) for g in gradient)
        program.rows = [((v, one),), ((u, -one),), *program.rows, *(((m, one),) for m in terms)]
        return program

    def turned(self, matrix: Floats) -> Floats:
        """A rotation would only change its pace."""
        return np.asarray(np.sign(matrix.trace()) * np.eye(2))


class _Question(NamedTuple):
    switch: int
    function: fmpq_mpoly
    tables: Tables


def _clipped(polygon: Polygon, s: fmpq_mpoly) -> Polygon:
    """Its part where s > 0, if that is a line, and otherwise all of it."""
    if s.total_degree() > 1 or any(n > 0 for n in s.degrees()[2:]):
        return polygon
    values = [s(*point, *[fmpq(0)] * (s.context().nvars() - 2)) for point in polygon]
    kept = []
    for k, (q, v) in enumerate(zip(polygon, values)):
        p, u = polygon[k - 1], values[k - 1]
        if u * v < 0:
            kept.append(((p[0] * v - q[0] * u) / (v - u), (p[1] * v - q[1] * u) / (v - u)))
        kept += [q] * (v >= 0)
    return kept if max(values) > 0 else []


class Branches:
    """Those of a field with no parameter. Each is made when it is first met."""

    def __init__(self, field: Field) -> None:
        self._field, first = field, dict[str, tuple[int, bool]]()
        self._switches: dict[int, tuple[int, bool]] = {}  # by step; and whether it has their sign
        self.plain = set[int]()  # the switches whose functions use no other
        switched: list[bool] = []
        for k, (function, arguments, _) in enumerate(field.steps):
            switched.append(function in SELECTIONS or any(_uses(p, switched) for p in arguments))
            if function in SELECTIONS:
                s = SELECTIONS[function](*arguments)[0]
                scale = fmpq(1) if s.is_zero() else s.leading_coefficient()
                switch, positive = first.setdefault(str(s / scale), (k, scale > 0))
                self._switches[k] = switch, positive == (scale > 0)
                self.plain |= set() if _uses(s, switched) else {switch}
        self._under, self.sliding = cache(self._resolved), cache(self._sliding)

    def _resolved(self, choices: Choices) -> Branch | _Question:
        resolver = _Resolver(self._field, self._switches)
        try:
            return Branch(choices, resolver.rows(self._field, choices), resolver.steps)
        except _Undecided as asked:
            switch, s = asked.args
            return _Question(switch, s, Program([s], resolver.steps).tables)

    def _sliding(self, first: Branch, second: Branch, switch: int) -> Sliding:
        resolver = _Resolver(self._field, self._switches)
        rows = [p for each in (first, second) for p in resolver.rows(self._field, each.choices)]
        return Sliding((first, second), switch, rows, resolver.steps)

    def at(self, point: Floats, given: Mapping[int, bool]) -> Branch:
        """The one in force at a point, if some switches have these sides."""
        choices: Choices = ()
        while isinstance(found := self._under(choices), _Question):
            if (side := given.get(found.switch)) is None:
                side = bool(evaluate(found.tables, point[0], point[1], 1)[0, 0] > 0)
            choices += ((found.switch, side),)
        return found

    def _within(self, choices: Choices, polygon: Polygon) -> Iterator[Branch]:
        if isinstance(found := self._under(choices), Branch):
            yield found
            return
        for side, s in (True, found.function), (False, -found.function):
            if part := _clipped(polygon, s) if side or not s.is_zero() else polygon:
                yield from self._within((*choices, (found.switch, side)), part)

    @cached_property
    def all(self) -> list[Branch]:
        """But for those that straight switches leave no room for."""
        found = []
        for branch in self._within((), [(-FAR, -FAR), (FAR, -FAR), (FAR, FAR), (-FAR, FAR)]):
            found.append(branch)
            if len(found) > BRANCH_LIMIT:
                raise CannotProve(
                    f"the field is past the search's limit of {BRANCH_LIMIT} branches"
                )
        return found

    def neighbours(self) -> Iterator[tuple[Branch, Branch, int]]:
        """Each two that differ on one switch alone, with the first on its positive side."""
        for first in self.all:
            for second in self.all:
                parting = [k for k, side in first.choices if (k, not side) in second.choices]
                if len(parting) == 1 and (parting[0], True) in first.choices:
                    yield first, second, parting[0]


def _uses(p: fmpq_mpoly, marked: Sequence[bool]) -> bool:
    return any(n > 0 and mark for n, mark in zip(p.degrees()[2:], marked))
