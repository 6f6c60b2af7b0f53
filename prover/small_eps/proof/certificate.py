"""Write the certificate of docs/format.md, in the oldest format that holds the proof."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ...exact.mirror import Mirror
from ...exact.plane import rational
from ...problem.darboux import Darboux
from ...problem.model import Family
from ...problem.system import System
from ...wire.encoding import polynomial, readable
from ..cover.oval import NO_COVER, Cover

VERSION = 2  # the latest for a polynomial field; format 1 if the proof needs nothing new
RATIONAL_VERSION = 3


def _darboux(darboux: Darboux) -> dict[str, Any]:
    factors = darboux.logs or darboux.powers
    return {
        "kind": "sum" if darboux.logs else "product",
        "offset": rational(darboux.offset).as_integer_ratio(),
        "exponent": [polynomial(darboux.S), polynomial(darboux.T)],
        "factors": [(rational(b).as_integer_ratio(), polynomial(f)) for b, f in factors],
    }


def covered(family: str, level: Fraction, cover: Cover) -> dict[str, Any]:
    """An entry of `ovals` with a cover of its own."""
    return {"family": family, "level": level.as_integer_ratio(), "cover": cover.entry()}


def image(family: str, of: int, mirror: Mirror) -> dict[str, Any]:
    """An entry of `ovals` that is the mirror image of another."""
    axes = zip((mirror.sx, mirror.sy), "yx" if mirror.swap else "xy")
    return {"family": family, "of": of, "mirror": ["-" * (s < 0) + axis for s, axis in axes]}


def _is_new(oval: dict[str, Any]) -> bool:
    """Whether format 1 lacks something that the entry uses."""
    if "mirror" in oval:
        return True
    leaves = (node for node in oval["cover"]["tree"] if isinstance(node, dict))
    return any("rounding" in leaf.get("tube", ()) for leaf in leaves)


def _document(
    system: System,
    ovals: Sequence[dict[str, Any]],
    critical_cover: dict[str, Any],
    cycles: list[dict[str, Any]],
) -> dict[str, Any]:
    document = {
        "format": "abelcert",
        "version": VERSION if any(map(_is_new, ovals)) else 1,
        "system": {
            "first_integral": [polynomial(system.P), polynomial(system.Q)],
            "integrating_factor": [polynomial(system.U), polynomial(system.V)],
            "field": [polynomial(system.X), polynomial(system.Y)],
            "perturbation": [polynomial(system.f), polynomial(system.g)],
        },
        "rule": system.rule,
        "ovals": ovals,
        "critical_cover": critical_cover,
        "claim": {"limit_cycles": len(cycles), "cycles": cycles},
    }
    if system.darboux:
        document |= {"version": VERSION, "rule": "darboux", "darboux": _darboux(system.darboux)}
    if not system.D.is_one():
        document |= {"version": RATIONAL_VERSION, "denominator": polynomial(system.D)}
    return document


def encode(
    system: System,
    ovals: Sequence[dict[str, Any]],
    critical_cover: dict[str, Any],
    cycles: list[dict[str, Any]],
) -> bytes:
    advice = "raise --tolerance, lower --order or use fewer ovals"
    return readable(_document(system, ovals, critical_cover, cycles), advice)


def skeleton(system: System, families: Sequence[Family] = ()) -> dict[str, Any]:
    """The document with only what is known before any oval is covered."""
    ovals = [
        {"family": family.name, "level": level.as_integer_ratio(), "cover": NO_COVER}
        for family in families
        for level in family.levels
    ]
    return _document(system, ovals, NO_COVER | {"tree": [{"label": "critical"}]}, [])
