"""Bytes to `Certificate`, within every limit but the one on work."""

from typing import Any

from . import limits
from .certificate import (
    LABELS,
    Arc,
    Certificate,
    Claim,
    Crossing,
    Leaf,
    Oval,
    System,
    Terms,
    Tube,
)
from .exact import Q, Rational
from .statement import Cycle
from .wire import (
    as_array,
    as_cover,
    as_critical_leaf,
    as_denominator,
    as_fields,
    as_integer,
    as_integers,
    as_polynomial,
    as_series,
    as_word,
    need,
    unpack,
)

VERSION = 1


def _level(value: Any) -> Rational:
    numerator, denominator = as_array(value, "a level", 2)
    return Q(as_integer(numerator, "a level"), as_denominator(denominator))


def _system(value: Any) -> System[Terms]:
    keys = ("first_integral", "integrating_factor", "field", "perturbation")
    pairs = [as_array(pair, key, 2) for key, pair in zip(keys, as_fields(value, "system", *keys))]
    return System(*(as_polynomial(polynomial) for pair in pairs for polynomial in pair))


def _crossing(value: Any) -> Crossing:
    side, lo, hi = as_array(value, "a crossing", 3)
    side = as_word(side, "a crossing's side", "left", "right", "bottom", "top")
    return Crossing(side, as_integer(lo, "a crossing"), as_integer(hi, "a crossing"))


def _tube(value: Any, rule: str) -> Tube:
    keys = ("centre", "half_width") + (("quotient",) if rule == "line" else ())
    centre, half_width, *quotient = as_fields(value, "a tube", *keys)
    return Tube(
        as_series(centre, "a centre line"),
        as_integer(half_width, "a half-width"),
        as_series(quotient[0], "a quotient") if quotient else (),
    )


def _leaf(value: dict[str, Any], rule: str) -> Leaf:
    label = as_word(value.get("label"), "a box's label", *LABELS)
    extra = {"on": ("over", "crossings", "tube"), "fail": ("over", "crossings")}.get(label, ())
    as_fields(value, f"a box labelled {label}", "label", "contribution", *extra)
    stated = as_array(value["contribution"], "a contribution")
    pairs = (as_integers(pair, "a contribution's interval", 2) for pair in stated)
    arc = None
    if extra:
        crossings = tuple(map(_crossing, as_array(value["crossings"], "crossings", 2)))
        arc = Arc(as_word(value["over"], "over", "x", "y"), crossings)
    tube = _tube(value["tube"], rule) if label == "on" else None
    return Leaf(label, tuple((lo, hi) for lo, hi in pairs), arc, tube)


def _oval(value: Any, rule: str) -> Oval:
    family, level, cover = as_fields(value, "an oval", "family", "level", "cover")
    need(
        type(family) is str and len(family) <= limits.NAME_LENGTH,
        f"a family's name must be text within the limit of {limits.NAME_LENGTH} characters",
    )
    return Oval(family, _level(level), as_cover(cover, lambda node: _leaf(node, rule)))


def _cycle(value: Any) -> Cycle:
    inner, outer, stability = as_fields(value, "a cycle", "inner", "outer", "stability")
    stability = as_word(stability, "a stability", "attracting", "repelling")
    return Cycle(as_integer(inner, "inner"), as_integer(outer, "outer"), stability)


def _claim(value: Any) -> Claim:
    count, cycles = as_fields(value, "the claim", "limit_cycles", "cycles")
    return Claim(as_integer(count, "limit_cycles"), tuple(map(_cycle, as_array(cycles, "cycles"))))


def decode(data: bytes) -> Certificate:
    top = unpack(data)
    need(type(top) is dict and top.get("format") == "abelcert", "not an abelcert certificate")
    version = as_integer(top.get("version"), "the format version")
    need(version == VERSION, f"unknown format version {version}; this checker reads {VERSION}")
    keys = ("format", "version", "system", "rule", "ovals", "critical_cover", "claim")
    _, _, system, rule, ovals, critical_cover, claim = as_fields(top, "a certificate", *keys)
    rule = as_word(rule, "the rule", "area", "line")
    return Certificate(
        _system(system),
        rule,
        tuple(_oval(oval, rule) for oval in as_array(ovals, "ovals")),
        as_cover(critical_cover, as_critical_leaf),
        _claim(claim),
    )
