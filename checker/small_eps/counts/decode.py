"""An unpacked file to a `CountCertificate`, within every limit but the one on work."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from ...arithmetic.exact import Rational
from ...kinds import kind_of
from ...variables import SMALL_EPS, as_symbol
from ...wire import (
    as_array,
    as_fields,
    as_integer,
    as_integers,
    as_polynomial,
    as_rational,
    as_version,
    as_word,
    need,
)
from ..ovals.certificate import Image, Oval
from ..ovals.decode import RULES, Shape, as_name, as_oval
from . import limits
from .certificate import (
    Centre,
    CountCertificate,
    Denominator,
    Disc,
    Equation,
    Family,
    Limit,
    Measure,
    Null,
    Pair,
    Piece,
    Poles,
    Rationals,
    Recombined,
    Reduction,
    Scaling,
    Symmetry,
    Term,
    Unknown,
    Walk,
)
from .matrices import Vector, scaled

AREA = Shape(("centre", "half_width"), True)
LINE = Shape((*AREA.tube, "quotient"), True)
TAKEN = "x", "y", *SMALL_EPS
T = TypeVar("T")


def _each(read: Callable[[Any], T], value: Any, what: str, length: int | range) -> tuple[T, ...]:
    if isinstance(length, int):
        return tuple(map(read, as_array(value, what, length)))
    within = len(as_array(value, what)) in length
    need(within, f"the number of {what} is outside the limits {length[0]} to {length[-1]}")
    return tuple(map(read, value))


def _without(value: Any, *optional: str) -> Any:
    """A map less the keys that it need not have."""
    return {k: v for k, v in value.items() if k not in optional} if type(value) is dict else value


def _within(value: Any, what: str, allowed: range) -> int:
    number = as_integer(value, what)
    need(number in allowed, f"{what} is outside the limits {allowed[0]} to {allowed[-1]}")
    return number


def _rationals(value: Any, what: str, length: int) -> tuple[Rational, ...]:
    return _each(lambda c: as_rational(c, what), value, what, length)


def _matrix(value: Any, what: str, rows: int | range, columns: int) -> Rationals:
    return _each(lambda row: _rationals(row, what, columns), value, what, rows)


def _pair(value: Any) -> Pair:
    return _each(as_polynomial, value, "a pair of polynomials", 2)


def _weights(value: Any, n: int) -> Vector:
    weights = as_integers(value, "weights", n)
    need(min(weights) > 0, "a weight must be positive")
    return weights


def _exponent(value: Any) -> Rational:
    exponent = as_rational(value, "an exponent")
    within = abs(exponent) <= limits.EXPONENT and exponent.denominator <= limits.EXPONENT_PARTS
    need(within, "an exponent or its denominator is past the limit")
    return exponent


def _unknown(value: Any) -> Unknown:
    name, perturbation = as_fields(value, "an unknown", "name", "perturbation")
    return Unknown(as_symbol(name, "an unknown", *TAKEN), _pair(perturbation))


def _equation(value: Any) -> Equation:
    basis, a, b, fields = as_fields(value, "an equation", "basis", "A", "B", "fields")
    basis = _each(as_polynomial, basis, "polynomials in a basis", limits.DIMENSION)
    n = len(basis)
    fields = _each(_pair, fields, "fields", n)
    return Equation(basis, _matrix(a, "A", n, n), _matrix(b, "B", n, n), fields)


def _symmetry(value: Any) -> Symmetry:
    pair, point = as_fields(value, "a symmetry", "map", "point")
    pair = _pair(pair)
    need(all(i + j <= 1 for terms in pair for i, j in terms), "a symmetry must be affine")
    return Symmetry(pair, _rationals(point, "a point", 2))


def _null(value: Any, n: int) -> Null:
    if type(value) is not dict or "G" not in value:
        rows, a, b = as_fields(value, "null", "rows", "A", "B")
        rows = _matrix(rows, "null rows", range(n), n)
        a, b = (_matrix(m, "null", len(rows), len(rows)) for m in (a, b))
        constant, unit = (tuple(map(tuple, m)) for m in (scaled(a, -1), scaled(a, 0, 1)))
        return Null(rows, (rows,), (rows,), (constant, unit), (b,), False)
    rows, relations, *given = as_fields(value, "null", "rows", "relations", "G", "K", "M", "C")
    rows = _matrix(rows, "null rows", range(1, n), n)
    r = _within(relations, "the number of relations", range(len(rows), n))
    G, K, M, C = (
        _each(partial(_matrix, what="null", rows=r, columns=width), m, "powers", limits.NULL_TERMS)
        for m, width in zip(given, (n, n, r, r))
    )
    return Null(rows, G, K, M, C, True)


def _integrand(value: Any, k: int, symmetries: int) -> Reduction:
    weights, bracket, odd = as_fields(value, "an integrand", "weights", "bracket", "odd")
    odd = _each(as_polynomial, odd, "odd", symmetries)
    return Reduction(_rationals(weights, "weights", k), as_polynomial(bracket), odd)


def _oval(value: Any, shape: Shape = AREA) -> Oval:
    as_fields(value, "an oval of a family", "level", "cover")
    oval = as_oval(value | {"family": ""}, shape)
    assert isinstance(oval, Oval)
    return oval


def _denominator(value: Any) -> Denominator:
    polynomial, cofactor, power = as_fields(value, "a denominator", *Denominator._fields)
    power = _within(power, "a denominator's power", limits.POWERS)
    return Denominator(as_polynomial(polynomial), as_polynomial(cofactor), power)


def _measure(value: Any) -> Measure:
    form, denominator, cover = as_fields(value, "a measure", *Measure._fields)
    oval = _oval({"level": (0, 1), "cover": cover}, LINE)
    return Measure(_pair(form), _denominator(denominator), oval.cover)


def _poles(value: Any, n: int) -> Poles:
    denominator, measures = as_fields(value, "poles", *Poles._fields)
    return Poles(_denominator(denominator), _each(_measure, measures, "measures", n))


def _piece(value: Any) -> Piece:
    to, zeros = as_array(value, "a piece", 2)
    return Piece(as_rational(to, "a piece's end"), _within(zeros, "zeros", limits.ZEROS))


def _recombined(value: Any, k: int) -> Recombined:
    rows, length = as_fields(value, "recombined", *Recombined._fields)
    rows = [as_integers(row, "a row", j) for j, row in enumerate(as_array(rows, "rows", k), 1)]
    need(all(row[-1] > 0 for row in rows), "a recombined row must end in a positive number")
    return Recombined(tuple(rows), _within(length, "a length", limits.TERMS))


def _disc(value: Any, n: int, k: int, frames: int) -> Disc:
    to, frame, bits, weights, start, terms, factor, precision, pieces = as_fields(
        _without(value, "recombined"), "a disc", *Disc._fields[:-1]
    )
    need(len(as_array(factor, "a factor")) <= n + 1, "a factor is longer than its multiple")
    return Disc(
        as_rational(to, "a disc's end"),
        _within(frame, "a disc's frame", range(frames)),
        _within(bits, "bits", limits.BITS),
        _weights(weights, n),
        as_integers(start, "a start", n),
        _within(terms, "terms", limits.TERMS),
        as_integers(factor, "a factor"),
        _within(precision, "precision", limits.BITS),
        _each(lambda each: _each(_piece, each, "pieces", limits.PIECES), pieces, "pieces", k),
        _recombined(value["recombined"], k) if "recombined" in value else None,
    )


def _solution(value: Any, n: int) -> dict[Term, Vector]:
    def term(value: Any) -> tuple[Term, Vector]:
        exponent, logarithm, vector = as_array(value, "a term of a solution", 3)
        key = _exponent(exponent), _within(logarithm, "a power of log", range(2))
        return key, as_integers(vector, "a term of a solution", n)

    terms = _each(term, value, "terms of a solution", limits.FORMAL_TERMS)
    need(len(dict(terms)) == len(terms), "a term of a solution is repeated")
    return dict(terms)


def _scaling(value: Any, infinite: bool, ovals: int) -> Scaling:
    keys = ["weights", "degree", "pieces"] + ["oval", "point"] * (not infinite)
    weights, degree, pieces, *at = as_fields(value, "a scaling", *keys)
    return Scaling(
        _each(lambda w: _within(w, "a weight of x or y", limits.WEIGHTS), weights, "weights", 2),
        _within(degree, "a weighted degree", limits.WEIGHTED_DEGREES),
        _within(pieces, "the pieces of a side", limits.SIDE_PIECES),
        (_within(at[0], "an oval", range(ovals)), _rationals(at[1], "a point", 2)) if at else None,
    )


def _echelons(value: Any, k: int) -> tuple[Rationals, ...]:
    given = enumerate(as_array(value, "echelons", k), 1)
    return tuple(() if rows == () else _matrix(rows, "an echelon", j, j) for j, rows in given)


def _end(value: Any, n: int, k: int, ovals: int) -> Centre | Limit | None:
    need(type(value) is dict, "an end must be a map")
    kind = as_word(value.get("kind"), "an end's kind", "open", "centre", "singular", "infinity")
    if kind == "open":
        as_fields(value, "an open end", "kind")
        return None
    if kind == "centre":
        _, level, oval, point, brackets = as_fields(value, "a centre", "kind", *Centre._fields)
        return Centre(
            as_rational(level, "a level"),
            _within(oval, "a centre's oval", range(ovals)),
            _rationals(point, "a point", 2),
            _each(as_polynomial, brackets, "brackets", k),
        )
    keys = "kind", "level", "bits", "weights", "order", "solutions"
    required = _without(value, "scaling", "echelons", *["moment"] * (kind == "singular"))
    _, level, bits, weights, order, solutions = as_fields(required, "an end", *keys)
    return Limit(
        kind == "infinity",
        as_rational(level, "a level"),
        _within(bits, "bits", limits.BITS),
        _weights(weights, n),
        _exponent(order),
        _each(lambda each: _solution(each, n), solutions, "solutions", n),
        _scaling(value["scaling"], kind == "infinity", ovals) if "scaling" in value else None,
        _echelons(value["echelons"], k) if "echelons" in value else None,
        _within(value["moment"], "an end's moment", range(n)) if "moment" in value else None,
    )


def _family(value: Any, integrands: int) -> Family | Image:
    if type(value) is dict and "mirror" in value:
        image = as_oval(value, AREA)
        assert isinstance(image, Image)
        return image
    keys = "family", *Family._fields[1:-1]
    name, equation, symmetries, null, integrals, reductions, ovals, frames, walks, at_most = (
        as_fields(_without(value, "poles"), "a family", *keys)
    )
    equation = _equation(equation)
    n = len(equation.basis)
    symmetries = _each(_symmetry, symmetries, "symmetries", limits.SYMMETRIES)
    null = _null(null, n)
    integrals = _matrix(integrals, "integrals", limits.INTEGRALS, n)
    k = len(integrals)
    ovals = _each(_oval, ovals, "ovals of a family", limits.OVALS)

    frames = _each(lambda rows: _matrix(rows, "a frame", n, n), frames, "frames", limits.FRAMES)

    def walk(value: Any) -> Walk:
        discs, end = as_fields(value, "a walk", "discs", "end")
        discs = _each(lambda disc: _disc(disc, n, k, len(frames)), discs, "discs", limits.DISCS)
        return Walk(discs, _end(end, n, k, len(ovals)))

    return Family(
        as_name(name),
        equation,
        symmetries,
        null,
        integrals,
        _each(
            lambda r: _integrand(r, k + len(null.rows), len(symmetries)),
            reductions,
            "integrands",
            integrands,
        ),
        ovals,
        frames,
        _each(walk, walks, "walks", 2),
        as_integer(at_most, "at_most"),
        _poles(value["poles"], n) if "poles" in value else None,
    )


def decode(top: dict[str, Any]) -> CountCertificate:
    """`top` is an unpacked file with the rule "counts"."""
    version = as_version(top, "counts", 3, 4)
    keys = "format", "version", "rule", "proof", "unknowns", "families"
    *_, proof, unknowns, families = as_fields(top, "a certificate", *keys)
    unknowns = _each(_unknown, unknowns, "unknowns", limits.UNKNOWNS)
    need(len({name for name, _ in unknowns}) == len(unknowns), "two unknowns have one name")
    families = _each(lambda f: _family(f, len(unknowns) + 1), families, "families", limits.FAMILIES)
    new = any(isinstance(family, Family) and family.is_new for family in families)
    need(version > 3 or not new, "a family has a key, or a ninth integral, of version 4")
    kind = kind_of(proof, *RULES)
    return CountCertificate(kind.load(kind.decode).decode(proof), unknowns, families)
