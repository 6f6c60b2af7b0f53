"""A family's discs as text and as JSON."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from checker.display import counted
from checker.printing import formula, interval_text, number
from checker.small_eps.counts.certificate import Centre, Disc, Walk

from .checked import CountedFamily, function_text

WAYS = "down", "up"


def _discs(family: CountedFamily, walk: Walk) -> Iterator[tuple[Fraction, Disc]]:
    """Each with the level at which it starts."""
    return zip([family.count.oval.level, *(disc.to for disc in walk.discs)], walk.discs)


def _pieces(start: Fraction, disc: Disc, wronskian: int) -> list[tuple[Fraction, Fraction, int]]:
    """The levels of each, the lower first, and at most how many zeros it holds."""
    pieces = disc.pieces[wronskian]
    ends = [start, *(start + (piece.to + 1) * (disc.to - start) / 2 for piece in pieces)]
    return [(min(a, b), max(a, b), piece.zeros) for a, b, piece in zip(ends, ends[1:], pieces)]


def _end(family: CountedFamily, side: int, names: list[str]) -> str:
    end, reach = family.record.walks[side].end, family.count.range[side]
    if reach is None:
        return "infinity, with no zero beyond the last disc"
    if isinstance(end, Centre):
        zeros = ", ".join(f"{n} of {name}" for name, n in zip(names, family.at_centre(end)))
        return f"a centre, at or just short of h = {number(reach)}; zeros there: {zeros}"
    if end:
        return f"the singular level h = {number(reach)}, with no zero beyond the last disc"
    return "open, so nothing is claimed beyond the last disc"


def disc_lines(family: CountedFamily, unknowns: bool, variables: tuple[str, str]) -> Iterator[str]:
    record = family.record
    yield f"Discs of family {family.number}, {family.count.family!r}"
    if family.image:
        yield f"  those of family {family.original}, {record.name!r}, whose mirror image it is"
        return
    basis = ", ".join(function_text(family.function(e)) for e in record.equation.basis)
    yield f"  the equation is for the moments of {formula(basis, variables)}"
    names = [f"W_{j + 1}" for j in range(len(record.integrals))] if unknowns else ["I"]
    if unknowns:
        yield "  I is a combination of these integrals, and W_j is the Wronskian of the first j:"
        for j, p in enumerate(family.integrands, 1):
            yield f"      J_{j}, the moment of {formula(function_text(p), variables)}"
    for side, walk in enumerate(record.walks):
        yield f"  the walk {WAYS[side]}, from h = {number(family.count.oval.level)}"
        for k, (start, disc) in enumerate(_discs(family, walk)):
            yield f"    disc {k}: to h = {number(disc.to)}, {disc.terms} terms, {disc.bits} bits"
            for j, name in enumerate(names):
                for lo, hi, zeros in _pieces(start, disc, j):
                    if zeros:
                        where = interval_text((lo, hi))
                        yield f"        {name} has at most {counted(zeros, 'zero')} within {where}"
        yield f"    end: {_end(family, side, names)}"


def _disc_json(start: Fraction, disc: Disc) -> dict[str, Any]:
    pieces = [
        [{"levels": [str(lo), str(hi)], "zeros": n} for lo, hi, n in _pieces(start, disc, j)]
        for j in range(len(disc.pieces))
    ]
    sizes = {"terms": disc.terms, "bits": disc.bits}
    return {"from": str(start), "to": str(disc.to), **sizes, "pieces": pieces}


def discs_json(family: CountedFamily) -> dict[str, Any]:
    if family.image:
        return {"image_of": family.original}
    walks = {
        way: [_disc_json(start, disc) for start, disc in _discs(family, walk)]
        for way, walk in zip(WAYS, family.record.walks)
    }
    return {"integrals": list(map(function_text, family.integrands)), "discs": walks}
