"""A family's entry in the certificate of docs/format-counts.md."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import count
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly

from ...exact.linear import Vector, coordinates, rows_of
from ...exact.plane import CTX, Point
from ...problem.system import System
from ...wire.encoding import polynomial
from ..cover.oval import NO_COVER, Cover
from ..picard_fuchs.carrier import Carrier, Measure
from .relations import Relations
from .side import Counted, Flag, Side, Way

Pair = tuple[int, int]
NEW_KEYS = "recombined", "scaling", "echelons", "poles", "relations"


def _rationals(numbers: Iterable[fmpq]) -> list[Pair]:
    return [(int(c.p), int(c.q)) for c in numbers]


def _matrix(matrix: fmpq_mat) -> list[list[Pair]]:
    return list(map(_rationals, rows_of(matrix)))


def _point(point: Point) -> list[Pair]:
    return [c.as_integer_ratio() for c in point]


def _disc(counted: Counted, frame: int) -> dict[str, Any]:
    disc, precision, recombined, stretches = counted
    point = disc.step.point
    return {
        "to": disc.step.to.as_integer_ratio(),
        "frame": frame,
        "bits": disc.bits,
        "weights": disc.step.norm.weights,
        "start": disc.start,
        "terms": disc.terms,
        "factor": point.factor if point and point.multiplicity > 1 else (),
        "precision": precision,
        "pieces": [[(s.hi.as_integer_ratio(), s.zeros) for s in own] for own in stretches],
    } | ({"recombined": recombined} if recombined else {})


def _integrands(carrier: Carrier, rows: list[Vector]) -> tuple[list[Any], list[Any]]:
    """The symmetries that some integrand needs, and the integrands in terms of the integrals."""
    reductions, symmetries, used = carrier.equation.integrands, [], []
    mirrored = carrier.equation.denominator.mirrored
    for k, (mirror, point) in enumerate(carrier.symmetries.items()):
        if any(r.odd[k] != mirrored(mirror, r.odd[k]) for r in reductions):
            images = [polynomial(mirror.polynomial(z)) for z in CTX.gens()]
            symmetries.append({"map": images, "point": _point(point)})
            used.append(k)
    return symmetries, [
        {
            "weights": _rationals(coordinates([r.weights], rows).entries()),
            "bracket": polynomial(r.bracket),
            "odd": [polynomial(r.odd[k]) for k in used],
        }
        for r in reductions
    ]


def _null(null: Relations) -> dict[str, Any]:
    entry: dict[str, Any] = {"rows": list(map(_rationals, null.rows))}
    if not null.general:
        return entry | {name: _matrix(null.constant[name]) if null.rows else [] for name in "AB"}
    entry["relations"] = len(null.general["G"])
    for name, rows in null.general.items():
        powers = range(max(1, *(p.length() for row in rows for p in row)))
        entry[name] = [[_rationals(p[k] for p in row) for row in rows] for k in powers]
    return entry


def _denominator(system: System, below: fmpq_mpoly) -> dict[str, Any]:
    base = system.Q * system.V
    power = next(k for k in count(1) if (base**k % below).is_zero())
    cofactor = base**power / below
    return {"polynomial": polynomial(below), "cofactor": polynomial(cofactor), "power": power}


def _poles(carrier: Carrier, measures: Sequence[Measure]) -> dict[str, Any]:
    return {
        "denominator": _denominator(carrier.system, carrier.equation.denominator.below),
        "measures": [
            {
                "form": list(map(polynomial, form)),
                "denominator": _denominator(carrier.system, below),
                "cover": cover.entry(),
            }
            for form, below, cover in measures
        ],
    }


def record(
    carrier: Carrier,
    flag: Flag,
    null: Relations,
    walks: Sequence[tuple[Way, Side]],
    ovals: dict[Fraction, Cover],
    measures: Sequence[Measure],
    at_most: int,
) -> dict[str, Any]:
    """All but the family's name. The first of the `ovals` has the moments."""
    equation, written = carrier.equation, []
    frames = list(dict.fromkeys(c.disc.step.frame for _, side in walks for c in side.counted))
    for way, side in walks:
        end = side.end
        if way.core and side.at_centre:
            end = end | {
                "level": way.core.bound.as_integer_ratio(),
                "oval": list(ovals).index(way.core.oval.level),
                "point": _point(way.core.point),
                "brackets": list(map(polynomial, flag.brackets)),
            }
        elif side.oval:
            end = end | {"scaling": end["scaling"] | {"oval": list(ovals).index(side.oval.level)}}
        if any(rows is not None for rows in side.echelons):
            end = end | {"echelons": [[] if m is None else _matrix(m) for m in side.echelons]}
        discs = [_disc(c, frames.index(c.disc.step.frame)) for c in side.counted]
        written.append({"discs": discs, "end": end})
    symmetries, integrands = _integrands(carrier, rows_of(flag.rows) + null.rows)
    return {
        "equation": {
            "basis": list(map(polynomial, equation.basis)),
            "A": _matrix(equation.A),
            "B": _matrix(equation.B),
            "fields": [list(map(polynomial, field)) for field in equation.fields],
        },
        "symmetries": symmetries,
        "null": _null(null),
        "integrals": _matrix(flag.rows),
        "integrands": integrands,
        "ovals": [{"level": h.as_integer_ratio(), "cover": c.entry()} for h, c in ovals.items()],
        "frames": [_matrix(frame.S) for frame in frames],
        "walks": written,
        "at_most": at_most,
    } | ({"poles": _poles(carrier, measures)} if carrier.has_poles else {})


def is_new(entry: dict[str, Any]) -> bool:
    """Whether format 3 lacks something that a family's entry uses."""
    parts = [part for walk in entry.get("walks", ()) for part in (walk["end"], *walk["discs"])]
    return any(key in part for part in (entry, entry.get("null", {}), *parts) for key in NEW_KEYS)


def skeleton(integrands: int) -> dict[str, Any]:
    """The least entry that is well formed, to stand for a family before it is counted."""
    one, zero = (1, 1), polynomial(CTX.constant(0))
    disc = {"to": one, "frame": 0, "bits": 1, "weights": [1], "start": [1], "terms": 1}
    disc |= {"factor": (), "precision": 1, "pieces": [[(one, 0)]]}
    return {
        "family": "",
        "equation": {"basis": [zero], "A": [[one]], "B": [[one]], "fields": [[zero, zero]]},
        "symmetries": (),
        "null": {"rows": (), "A": (), "B": ()},
        "integrals": [[one]],
        "integrands": [{"weights": [one], "bracket": zero, "odd": ()}] * integrands,
        "ovals": [{"level": one, "cover": NO_COVER}],
        "frames": [[[one]]],
        "walks": [{"discs": [disc], "end": {"kind": "open"}}] * 2,
        "at_most": 0,
    }
