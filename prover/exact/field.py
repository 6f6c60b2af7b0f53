"""A vector field of the plane, exactly: polynomials, and the steps that they may use."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .plane import CTX, Point, exact

PARAMETER = "p"
ONE = CTX.constant(1)
Terms = Mapping[Any, fmpq]  # by the powers of the variables
# The steps that switch, each as (s, a, b): it is a where s > 0, and b elsewhere.
SELECTIONS: dict[str, Callable[..., tuple[fmpq_mpoly, ...]]] = {
    "abs": lambda u: (u, u, -u),
    "max": lambda a, b: (a - b, a, b),
    "min": lambda a, b: (a - b, b, a),
    "select": lambda s, a, b: (s, a, b),
}


def ring(steps: int = 0, parameter: bool = False) -> fmpq_mpoly_ctx:
    """Of x, y, perhaps the parameter p, and the values u0, u1, ... of that many steps."""
    names = "x", "y", *[PARAMETER] * parameter, *(f"u{k}" for k in range(steps))
    return fmpq_mpoly_ctx.get(names, "lex")


def terms(polynomial: fmpq_mpoly) -> Terms:
    return {tuple(map(int, powers)): c for powers, c in polynomial.terms()}


class Step(NamedTuple):
    """A function of docs/format-barriers.md, of polynomials that use only earlier steps."""

    function: str
    arguments: tuple[fmpq_mpoly, ...]
    name: str | None = None  # the user's, if it is a named term


@dataclass(frozen=True)
class Field:
    """x' = X/D, y' = Y/D. Where D is not 0 it has the orbits of (X, Y).

    Its polynomials may be given in any ring that has their variables under the names of `ring`,
    and are kept in its own. Without steps or a parameter, that is `CTX`.
    """

    X: fmpq_mpoly
    Y: fmpq_mpoly
    D: fmpq_mpoly = field(default_factory=lambda: ONE)
    steps: tuple[Step, ...] = ()
    parameter: str | None = None  # the user's name for p

    def __post_init__(self) -> None:
        X, Y, D, steps = self._each(self._own)
        vars(self).update(X=X, Y=Y, D=D, steps=steps)

    def __iter__(self) -> Iterator[fmpq_mpoly]:
        return iter((self.X, self.Y, self.D))

    def __reduce__(self) -> tuple[Any, ...]:
        return from_terms, (*self._each(terms), self.parameter)

    def _own(self, p: fmpq_mpoly) -> fmpq_mpoly:
        if p.context() is self.ring:
            return p
        # FLINT would silently take these for 0.
        if foreign := {*p.context().names()} - {*p.unused_gens(), *self.ring.names()}:
            raise ValueError(f"the field has no variable {min(foreign)}")
        return p.project_to_context(self.ring)

    def _each(self, change: Callable[[fmpq_mpoly], Any]) -> tuple[Any, Any, Any, tuple[Step, ...]]:
        steps = (s._replace(arguments=tuple(map(change, s.arguments))) for s in self.steps)
        return change(self.X), change(self.Y), change(self.D), tuple(steps)

    @property
    def ring(self) -> fmpq_mpoly_ctx:
        return ring(len(self.steps), self.parameter is not None)

    @property
    def piecewise(self) -> bool:
        return any(step.function in SELECTIONS for step in self.steps)

    @property
    def continuous(self) -> bool:
        """By its form: its only switches are those of abs, max and min."""
        return all(step.function != "select" for step in self.steps)

    def at(self, value: Fraction) -> "Field":
        """With that value for its parameter."""
        return Field(*self._each(lambda p: p.subs({PARAMETER: exact(value)})))

    def about(self, origin: Point, units: Point = (Fraction(1), Fraction(1))) -> "Field":
        """In coordinates that count these units from an origin.

        Done exactly, this spares the small orbits of a polynomial field all cancellation.
        """
        x, y, *others = self.ring.gens()
        (a, b), (w, h) = map(exact, origin), map(exact, units)
        X, Y, D, steps = self._each(lambda p: p.compose(a + w * x, b + h * y, *others))
        return Field(X / w, Y / h, D, steps, self.parameter)

    def divergence(self) -> fmpq_mpoly:
        """Of (X, Y), for a field without steps. `flow.program` differentiates any, numerically."""
        return self.X.derivative(0) + self.Y.derivative(1)


def from_terms(
    X: Terms, Y: Terms, D: Terms, steps: tuple[Any, ...] = (), parameter: str | None = None
) -> Field:
    """With each polynomial, also in the steps, as its coefficients by the powers of `ring`."""
    build = ring(len(steps), parameter is not None).from_dict
    built = (Step(function, tuple(map(build, given)), name) for function, given, name in steps)
    return Field(build(X), build(Y), build(D), tuple(built), parameter)
