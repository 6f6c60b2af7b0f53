"""The contents of a certificate of counts, as docs/format-counts.md names them. None is trusted."""

from typing import NamedTuple

from ...arithmetic.exact import Rational, Terms
from ..ovals.certificate import Certificate, Image, Oval
from .matrices import Vector

Pair = tuple[Terms, ...]
Point = tuple[Rational, ...]
Rationals = tuple[tuple[Rational, ...], ...]
Term = tuple[Rational, int]  # (λ, j) stands for τ^λ log^j τ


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
    """Combinations of the basis whose moments have an equation of their own."""

    rows: Rationals
    A: Rationals
    B: Rationals


class Reduction(NamedTuple):
    weights: tuple[Rational, ...]  # of the integrals, and then of the null rows
    bracket: Terms
    odd: tuple[Terms, ...]


class Piece(NamedTuple):
    to: Rational
    zeros: int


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

    @property
    def length(self) -> int:
        """How many terms the Wronskians use, which bounds their cost."""
        return min(self.terms, 4 * self.precision + 64)


class Centre(NamedTuple):
    level: Rational
    oval: int
    point: Point
    brackets: tuple[Terms, ...]


class Limit(NamedTuple):
    infinite: bool
    level: Rational
    bits: int
    weights: Vector
    order: Rational
    solutions: tuple[dict[Term, Vector], ...]


class Walk(NamedTuple):
    discs: tuple[Disc, ...]
    end: Centre | Limit | None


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
