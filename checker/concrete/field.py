"""A vector field, and all that a rule may ask of it: docs/soundness-fields.md."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Protocol, TypeAlias

from ..arithmetic.bernstein import Box, on_grid
from ..arithmetic.exact import Rational, text
from ..statement import Enclosure

Monomials = dict[Any, Rational]  # by the powers of x, y, the parameter and the steps
Formula: TypeAlias = Any  # a function of the plane; formulas have sums, products and multiples
Value: TypeAlias = (
    Any  # of a formula along a curve; values have `times`, `plus`, `minus` and `sign`
)
Span = tuple[Rational, Rational]  # of the parameter


class Along(NamedTuple):
    """Values along a curve, and its tangent."""

    values: list[Value]
    dx: Value
    dy: Value


class Curve(Protocol):
    def tangent(self) -> list[Value]: ...

    def exact(self, field: "Field", polynomials: Sequence[Formula]) -> Along: ...


class OnGrid(Protocol):
    """A formula on the boxes of a grid."""

    def sign(self, box: Box) -> int:
        """The one sign that it has on the box, or 0 if none is shown."""

    def range(self, box: Box) -> Enclosure:
        """A lower and an upper bound."""

    def bounds(self, box: Box) -> Enclosure:
        """A lower and an upper bound of its absolute value."""


class Step(NamedTuple):
    function: str
    arguments: tuple[Monomials, ...]
    name: str | None


@dataclass(frozen=True)
class Field:
    """x' = X/D, y' = Y/D. Without `steps` these are polynomials, and all arithmetic is exact."""

    X: Monomials
    Y: Monomials
    D: Monomials
    parameter: str | None = None
    steps: tuple[Step, ...] = ()
    piecewise: ClassVar[bool] = False

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, each.name) for each in fields(self))

    @property
    def polynomials(self) -> tuple[Monomials, ...]:
        return self.X, self.Y, self.D

    @cached_property
    def degrees(self) -> tuple[int, int]:
        """The greatest in x and y together, and in the parameter."""
        powers = [(0, 0), *self.X, *self.Y, *self.D]
        return max(sum(m[:2]) for m in powers), max(sum(m[2:3]) for m in powers)

    def texts(self) -> tuple[list[str], dict[str, str]]:
        """X, Y and D as Python would read them, and the named terms that they use."""
        return [text(p, ("x", "y", self.parameter or "")) for p in self.polynomials], {}

    @property
    def rationals(self) -> list[Rational]:
        return [c for p in self.polynomials for c in p.values()]

    @cached_property
    def formulas(self) -> tuple[Formula, ...]:
        """X, Y and D."""
        return tuple(map(self.formula, self.polynomials))

    def formula(self, terms: Monomials) -> Formula:
        from ..arithmetic.ring import RING  # decoding needs no sympy

        ring = RING.clone(symbols=("x", "y", "p")) if self.parameter else RING
        return ring.from_dict(terms)

    def work(self, coefficients: int) -> int | None:
        """That on a box or along an arc, unless each kind has its own formula for it."""
        return None

    def derivative(self, formula: Formula, axis: int) -> Formula:
        return formula.diff(formula.ring.gens[axis])

    def branches(self, curve: Curve, margins: tuple[int, ...] = (0, 0)) -> Sequence["Field"]:
        """The smooth fields that it may be on a curve, or within those margins of a graph."""
        return [self]

    def is_crossed(self, box: Box, bits: int, span: Span = (0, 0)) -> bool:
        """Whether orbits are shown to cross each switch that they meet in the box."""
        return True

    def along(self, curve: Curve, formulas: Sequence[Formula]) -> Along:
        return curve.exact(self, formulas)

    def beside(self, value: Value, exact: Any) -> Value:
        """A form as a value of the kind that `along` gave for a net."""
        return exact

    def on_grid(self, formula: Formula, bits: int, span: Span = (0, 0)) -> OnGrid:
        """With a parameter, only for a field with steps: `net.composed` does better for others."""
        return on_grid(formula, bits)
