"""The contents of a certificate of the plane, read within its limits. Nothing here is trusted."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from ... import limits
from ...arithmetic.exact import Terms
from ...kinds import kind_of
from ...topology.boxes import Cover, CriticalLeaf
from ...topology.decode import as_cover, as_critical_leaf
from ...wire import (
    as_array,
    as_fields,
    as_integer,
    as_integers,
    as_polynomial,
    as_rational,
    as_version,
    need,
)
from ..decode import as_field, with_field
from ..field import Field
from ..net import NET_DEGREE, Net, as_net
from ..periods import certificate as periods
from .statement import Region

VERSION = 4
WEIGHT = 8  # of a fan
TAIL_LENGTH = 17

T = TypeVar("T")
Point = tuple[Fraction, Fraction]
Chain = tuple[Net, ...]  # of arcs, or of patches; it is not empty, and they share one grid


class Tail(NamedTuple):
    """x(t) = Σ x[k] t^(k - shift), and y(t) likewise."""

    x: tuple[Fraction, ...]
    y: tuple[Fraction, ...]
    shift: int


class Fan(NamedTuple):
    weights: tuple[int, ...]
    loop: Chain


class Dulac(NamedTuple):
    """The function is numerator/denominator."""

    numerator: Terms
    denominator: Terms
    square: Terms
    centre: Point


class Core(NamedTuple):
    loop: Chain
    kernel: Region
    dulac: Dulac | None


class Isolated(NamedTuple):
    point: Point
    box: Region


class Links(NamedTuple):
    paths: tuple[Chain, ...]
    sweeps: tuple[Chain, ...]
    collars: tuple[Chain, ...]
    tails: tuple[Tail, ...]
    fans: tuple[Fan, ...]
    cores: tuple[Core, ...]
    points: tuple[Isolated, ...]
    eliminants: tuple[tuple[Terms, ...], ...] | None
    cover: Cover[CriticalLeaf]


class PlaneCertificate(NamedTuple):
    field: Field
    proof: periods.PeriodCertificate | None
    region: Region
    factor: Terms | None
    bound: Links | Dulac


def _optional(value: Any, read: Callable[[Any], T]) -> T | None:
    return None if value is None else read(value)


def _point(value: Any) -> Point:
    x, y = (as_rational(z, "a point") for z in as_array(value, "a point", 2))
    return x, y


def _rectangle(value: Any) -> Region:
    x0, x1, y0, y1 = (
        None if end is None else as_rational(end, "a rectangle")
        for end in as_array(value, "a rectangle", 4)
    )
    return Region((x0, x1), (y0, y1))


def _bounded(value: Any) -> Region:
    need((rectangle := _rectangle(value)).bounded, "only the region may be unbounded")
    return rectangle


def _sheet(value: Any, most: int = NET_DEGREE) -> Chain:
    bits, degree, arcs = as_fields(value, "a chain", "bits", "degree", "arcs")
    bits, degree = as_integer(bits, "bits"), as_integer(degree, "a chain's degree")
    need(0 <= bits <= limits.GRID_BITS, f"bits is outside the limits 0 to {limits.GRID_BITS}")
    need(0 <= degree <= most, f"a chain's degree is outside the limits 0 to {most}")
    need(bool(as_array(arcs, "a chain's arcs")), "a chain has no arc")
    return tuple(as_net(arc, degree, bits) for arc in arcs)


def _curve(value: Any) -> Chain:
    return _sheet(value, 0)


def _tail(value: Any) -> Tail:
    xs, ys, shift = as_fields(value, "a tail", *Tail._fields)
    length, shift = len(as_array(xs, "a tail")), as_integer(shift, "a tail's shift")
    need(length <= TAIL_LENGTH, f"a tail is past the limit of {TAIL_LENGTH} coefficients")
    need(0 <= shift < length, "a tail's shift must be the index of a coefficient")
    x, y = (
        tuple(as_rational(c, "a tail") for c in as_array(z, "a tail", length)) for z in (xs, ys)
    )
    return Tail(x, y, shift)


def _fan(value: Any) -> Fan:
    weights, loop = as_fields(value, "a fan", *Fan._fields)
    weights = as_integers(weights, "a fan's weights", 2)
    need(all(1 <= k <= WEIGHT for k in weights), f"a weight is outside the limits 1 to {WEIGHT}")
    return Fan(weights, _curve(loop))


def _dulac(value: Any) -> Dulac:
    *polynomials, centre = as_fields(value, "a Dulac function", *Dulac._fields)
    numerator, denominator, square = map(as_polynomial, polynomials)
    return Dulac(numerator, denominator, square, _point(centre))


def _core(value: Any) -> Core:
    loop, kernel, dulac = as_fields(value, "a core", *Core._fields)
    return Core(_curve(loop), _bounded(kernel), _optional(dulac, _dulac))


def _isolated(value: Any) -> Isolated:
    point, box = as_fields(value, "an isolated point", *Isolated._fields)
    return Isolated(_point(point), _bounded(box))


def _eliminants(value: Any) -> tuple[tuple[Terms, ...], ...]:
    pairs = (as_array(pair, "an eliminant", 2) for pair in as_array(value, "eliminants", 2))
    return tuple(tuple(map(as_polynomial, pair)) for pair in pairs)


def _links(value: Any) -> Links:
    *_, eliminants, cover = as_fields(value, "the links", *Links._fields)

    def listed(key: str, read: Callable[[Any], T]) -> tuple[T, ...]:
        return tuple(map(read, as_array(value[key], key)))

    return Links(
        listed("paths", _curve),
        listed("sweeps", _sheet),
        listed("collars", _sheet),
        listed("tails", _tail),
        listed("fans", _fan),
        listed("cores", _core),
        listed("points", _isolated),
        _optional(eliminants, _eliminants),
        as_cover(cover, as_critical_leaf),
    )


def decode(top: dict[str, Any]) -> PlaneCertificate:
    version = as_version(top, "certificates of the plane", VERSION)
    keys = "region", "factor", "dulac" if "dulac" in top else "links"
    if "proof" in top:
        kind_of(top["proof"], "periods")
        proof = periods.decode(top["proof"])
        # The field is the proof's, but its models need less precision here.
        own = ("precision",) * bool(proof.proof.field.steps)
        others = "format", "version", "rule", "proof", *own
        region, factor, bound = as_fields(top, "a certificate", *keys, *others)[:3]
        field = as_field(top["proof"]["proof"] | {key: top[key] for key in own})
    else:
        region, factor, bound = with_field(top, version, *keys)
        field, proof = as_field(top), None
    continuous = all(step.function != "select" for step in field.steps)
    need(continuous, "a certificate of the plane must not have a `select` step")
    bound = _dulac(bound) if "dulac" in top else _links(bound)
    return PlaneCertificate(
        field, proof, _rectangle(region), _optional(factor, as_polynomial), bound
    )
