"""A field with switches, as the smooth fields that it may be: Lemmas S1 and S2."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from operator import add, mul, sub
from typing import Any, NamedTuple

from ...arithmetic.bernstein import Box
from ...arithmetic.exact import Rational
from ...errors import TooCostly
from ..elementary.field import ElementaryField
from ..elementary.formula import Formula, linear
from ..field import Along, Curve, Monomials, Span, Step

CASES = 64  # branches and conditions that are met on one arc or box
ARC_SIZES = 5  # on an arc, their sizes add up to at most so many times that of the field
IDLE = Step("term", ({},), None)  # in the place of a step that a branch does not reach

Switch = frozenset[tuple[tuple[int, ...], Rational]]  # the terms of its function s
Choices = tuple[tuple[Switch, bool], ...]  # whether s > 0, in the order in which they were made


def _difference(a: Monomials, b: Monomials) -> Monomials:
    return {powers: c for powers in a | b if (c := a.get(powers, 0) - b.get(powers, 0))}


# Each as (s, a, b), which is a where s > 0, and b elsewhere.
SELECTS: dict[str, Callable[..., tuple[Monomials, ...]]] = {
    "abs": lambda u: (u, u, _difference({}, u)),
    "max": lambda a, b: (_difference(a, b), a, b),
    "min": lambda a, b: (_difference(a, b), b, a),
    "select": lambda s, a, b: (s, a, b),
}


def _switch(s: Monomials, length: int) -> Switch:
    """The same for all positive multiples of s, in whichever step it stands."""
    scale = abs(s[max(s)]) if s else 1
    return frozenset((powers + (0,) * (length - len(powers)), c / scale) for powers, c in s.items())


def _used(polynomials: Iterable[Monomials]) -> set[int]:
    return {k for p in polynomials for powers in p for k, n in enumerate(powers[3:]) if n}


@dataclass(frozen=True)
class Branch(ElementaryField):
    """The field under these `choices`; or, if it is `asking` about a switch, X is its function."""

    choices: Choices = ()
    asking: Switch | None = None

    def rate(self, s: Formula) -> Formula:
        """The derivative of s along this branch."""
        along_x, along_y = (self.derivative(s, axis) * self.formulas[axis] for axis in (0, 1))
        return linear([(1, along_x), (1, along_y)])


def parting(first: Branch, second: Branch) -> Monomials:
    """The function of the first switch on which two branches differ."""
    return next(dict(a[0]) for a, b in zip(first.choices, second.choices) if a != b)


class Branchwise:
    """A formula of a piecewise field is one for each of its branches."""

    def __init__(self, on: Callable[[Branch], Formula]) -> None:
        self.on = on

    def _with(self, operation: Callable[[Any, Any], Formula], other: Any) -> "Branchwise":
        if isinstance(other, Branchwise):
            return Branchwise(lambda branch: operation(self.on(branch), other.on(branch)))
        return Branchwise(lambda branch: operation(self.on(branch), other))

    def __add__(self, other: "Branchwise") -> "Branchwise":
        return self._with(add, other)

    def __sub__(self, other: "Branchwise") -> "Branchwise":
        return self._with(sub, other)

    def __mul__(self, other: "Branchwise | Rational") -> "Branchwise":
        return self._with(mul, other)


@dataclass(frozen=True)
class PiecewiseField(ElementaryField):
    """D is 1. A test holds for it if it holds for each branch that cannot be excluded."""

    piecewise = True

    def work(self, coefficients: int) -> int:
        cases = 2 << sum(step.function in SELECTS for step in self.steps)
        return super().work(max(min(cases, CASES), coefficients))

    def _reduced(self, choices: Choices, asking: Switch | None = None) -> Branch:
        """The branch, or else the outermost switch that can be asked about next."""
        X, Y = (self.X, self.Y) if asking is None else (dict(asking), {})
        chosen, steps = dict(choices), [IDLE] * len(self.steps)
        reached = _used([X, Y, *map(dict, chosen)])
        for k, step in reversed(list(enumerate(self.steps))):
            if k not in reached:
                continue
            if step.function in SELECTS:
                s, a, b = SELECTS[step.function](*step.arguments)
                if (switch := _switch(s, 3 + len(steps))) not in chosen:
                    return self._reduced(choices, switch)
                step = Step("term", (a if chosen[switch] else b,), None)
            steps[k] = step
            reached |= _used(step.arguments)
        return Branch(X, Y, self.D, self.parameter, tuple(steps), self.precision, choices, asking)

    @cached_property
    def _branch(self) -> Callable[[Choices], Branch]:
        return lru_cache(CASES)(self._reduced)

    def _possible(self, sign_of: Callable[[Branch], int], sizes: int = CASES) -> list[Branch]:
        found: list[Branch] = []
        pending: list[Choices] = [()]
        room = sizes * self.size
        for _ in range(CASES):
            branch = self._branch(pending.pop())
            if (room := room - branch.size) < 0:
                raise TooCostly(
                    f"the branches that are met are past {sizes} times the field's size"
                )
            if branch.asking is None:
                found.append(branch)
            else:
                sign = sign_of(branch)
                sides = [sign > 0] if sign else [False, True]
                pending += [(*branch.choices, (branch.asking, side)) for side in sides]
            if not pending:
                return found
        raise TooCostly(f"past the limit of {CASES} branches and conditions on one arc or box")

    def branches(self, curve: Curve, margins: tuple[int, ...] = (0, 0)) -> list[Branch]:
        return self._possible(
            lambda b: b.models(curve, b.formulas[:1], margins)[0].sign(), ARC_SIZES
        )

    def branches_on(self, box: Box, bits: int, span: Span = (0, 0)) -> list[Branch]:
        return self._possible(lambda b: b.on_grid(b.formulas[0], bits, span).sign(box))

    def is_crossed(self, box: Box, bits: int, span: Span = (0, 0)) -> bool:
        """Lemma S2: the box meets one switch at most, and both branches cross that the same way."""
        branches = self.branches_on(box, bits, span)
        if len(branches) != 2:
            return len(branches) == 1
        s = parting(*branches)
        a, b = (each.on_grid(each.rate(each.formula(s)), bits, span).sign(box) for each in branches)
        return a == b != 0

    @cached_property
    def formulas(self) -> tuple[Branchwise, ...]:
        def part(k: int) -> Branchwise:
            return Branchwise(lambda branch: branch.formulas[k])

        return part(0), part(1), part(2)

    def derivative(self, formula: Any, axis: int) -> Any:
        return Branchwise(lambda branch: branch.derivative(formula.on(branch), axis))

    def along(self, curve: Curve, formulas: Sequence[Any]) -> Along:
        raise TypeError("a piecewise field has values along a curve only for each of its branches")

    def on_grid(self, formula: Any, bits: int, span: Span = (0, 0)) -> Any:
        return GridBranches(self, formula, bits, span)


class GridBranches(NamedTuple):
    field: PiecewiseField
    formula: Branchwise
    bits: int
    span: Span

    def sign(self, box: Box) -> int:
        field, formula, bits, span = self
        branches = field.branches_on(box, bits, span)
        signs = {each.on_grid(formula.on(each), bits, span).sign(box) for each in branches}
        return signs.pop() if len(signs) == 1 else 0
