"""The contents of a certificate of counts, as docs/format-counts.md names them. None is trusted."""

from typing import NamedTuple

from ...arithmetic.exact import Rational, Terms
from ...topology.boxes import Cover
from ..ovals.certificate import Certificate, Image, Leaf, Oval, System
from .matrices import Vector

Pair = tuple[Terms, ...]
Point = tuple[Rational, ...]
Rationals = tuple[tuple[Rational, ...], ...]
Term = tuple[Rational, int]  # (λ, j) stands for τ^λ log^j τ
ONE: Terms = {(0, 0): 1}


class Unknown(NamedTuple):
    name: str
    perturbation: Pair


class Equation(NamedTuple):
    basis: tuple[Terms, ...]  # the first is 1
    A: Rationals
    B: Rationals
    fields: tuple[Pair, ...]


class Symmetry(NamedTuple):
    map: Pair
    point: Point


class Null(NamedTuple):
    """Combinations of the basis, which are the first rows of a G with M(Gm)' = C(Gm).

    Each of the four is a polynomial in h, given by its matrices of coefficients, constant first.
    """

    rows: Rationals
    G: tuple[Rationals, ...]
    K: tuple[Rationals, ...]
    M: tuple[Rationals, ...]
    C: tuple[Rationals, ...]
    general: bool  # whether the file states all four


class Reduction(NamedTuple):
    weights: tuple[Rational, ...]  # of the integrals, and then of the null rows
    bracket: Terms
    odd: tuple[Terms, ...]


class Piece(NamedTuple):
    to: Rational
    zeros: int


class Recombined(NamedTuple):
    """For one disc: each integral's positive multiple, plus multiples of those before it."""

    rows: tuple[Vector, ...]
    length: int


class Disc(NamedTuple):
    to: Rational
    frame: int
    bits: int
    weights: Vector
    start: Vector
    terms: int
    factor: Vector
    precision: int
    pieces: tuple[tuple[Piece, ...], ...]  # for each Wronskian
    recombined: Recombined | None = None

    @property
    def length(self) -> int:
        """How many terms the Wronskians use, which bounds their cost."""
        most = self.recombined.length if self.recombined else 4 * self.precision + 64
        return min(self.terms, most)


class Centre(NamedTuple):
    level: Rational
    oval: int
    point: Point
    brackets: tuple[Terms, ...]


class Scaling(NamedTuple):
    """With x and y of these weights, H leads with a definite part of this degree."""

    weights: Vector
    degree: int
    pieces: int  # of each side of a rectangle
    centre: tuple[int, Point] | None  # the number of a small oval, and the point in it

    def allows(self, term: Term) -> bool:
        """Whether a moment can have this term."""
        exponent, logarithm = term
        steps = (exponent * self.degree * (1 if self.centre else -1) - sum(self.weights)) / 2
        return not logarithm and steps.denominator == 1 and (steps >= 0 or not self.centre)


class Limit(NamedTuple):
    infinite: bool
    level: Rational
    bits: int
    weights: Vector
    order: Rational
    solutions: tuple[dict[Term, Vector], ...]
    scaling: Scaling | None = None
    echelons: tuple[Rationals, ...] | None = None  # for each Wronskian; one may be empty
    moment: int | None = None  # the one that is singular there, if that is not the area


class Walk(NamedTuple):
    discs: tuple[Disc, ...]
    end: Centre | Limit | None


class Denominator(NamedTuple):
    """Times the cofactor, it is this power of QV."""

    polynomial: Terms
    cofactor: Terms
    power: int


class Measure(NamedTuple):
    """The first oval again, with the line integral of (f dy - g dx)/denominator."""

    form: Pair
    denominator: Denominator
    cover: Cover[Leaf]


class Poles(NamedTuple):
    denominator: Denominator  # of the basis, the fields, and every bracket and odd
    measures: tuple[Measure, ...]  # one for each of the basis


class Family(NamedTuple):
    name: str
    equation: Equation
    symmetries: tuple[Symmetry, ...]
    null: Null
    integrals: Rationals
    integrands: tuple[Reduction, ...]
    ovals: tuple[Oval, ...]
    frames: tuple[Rationals, ...]
    walks: tuple[Walk, ...]  # down, then up
    at_most: int
    poles: Poles | None = None

    @property
    def below(self) -> Terms:
        return self.poles.denominator.polynomial if self.poles else ONE

    @property
    def is_new(self) -> bool:
        """Whether it has anything that version 3 lacks."""
        ends = [walk.end for walk in self.walks if isinstance(walk.end, Limit)]
        parts: list[object] = [disc.recombined for walk in self.walks for disc in walk.discs]
        parts += [part for end in ends for part in (end.scaling, end.echelons, end.moment)]
        stated = any(part is not None for part in [*parts, self.poles])
        return stated or self.null.general or len(self.integrals) > 8


class CountCertificate(NamedTuple):
    proof: Certificate
    unknowns: tuple[Unknown, ...]
    families: tuple[Family | Image, ...]

    @property
    def rule(self) -> str:
        return "counts"

    @property
    def base(self) -> Certificate:
        return self.proof


def measuring(proof: Certificate, basis: tuple[Terms, ...]) -> Certificate:
    """The same H under the area rule, with a perturbation whose moments are those of the basis."""
    f = {(i + 1, j): 1 for terms in basis for i, j in terms}
    return proof._replace(system=proof.system._replace(f=f, g={}), rule="area")


def along(system: System[Terms], measure: Measure) -> System[Terms]:
    """The same H, with the measure's form in the place of μ(f dy - g dx)."""
    f, g = measure.form
    return system._replace(U=ONE, V=measure.denominator.polynomial, f=f, g=g)
