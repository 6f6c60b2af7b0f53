"""An unpacked file to a `Certificate`, within every limit but the one on work."""

from functools import partial
from typing import Any, NamedTuple

from ... import limits
from ...arithmetic.exact import Terms
from ...topology.boxes import Arc, Crossing
from ...topology.decode import as_cover, as_critical_leaf
from ...wire import (
    VERSIONS,
    as_array,
    as_claim,
    as_fields,
    as_integer,
    as_integers,
    as_polynomial,
    as_rational,
    as_series,
    as_version,
    as_word,
    need,
)
from .certificate import LABELS, Certificate, Image, Leaf, Oval, System, Tube

RULES = "area", "line", "darboux"


class Shape(NamedTuple):
    """What the parts of a certificate may hold, by its version and rule."""

    tube: tuple[str, ...]  # the keys that it must have
    shortcuts: bool  # rounded products and mirror images


def _system(value: Any) -> System[Terms]:
    keys = ("first_integral", "integrating_factor", "field", "perturbation")
    pairs = [as_array(pair, key, 2) for key, pair in zip(keys, as_fields(value, "system", *keys))]
    return System(*(as_polynomial(polynomial) for pair in pairs for polynomial in pair))


def _crossing(value: Any) -> Crossing:
    side, lo, hi = as_array(value, "a crossing", 3)
    side = as_word(side, "a crossing's side", "left", "right", "bottom", "top")
    return Crossing(side, as_integer(lo, "a crossing"), as_integer(hi, "a crossing"))


def _tube(value: Any, shape: Shape) -> Tube:
    rounded = shape.shortcuts and type(value) is dict and "rounding" in value
    as_fields(value, "a tube", *shape.tube, *["rounding"] * rounded)
    tube = Tube(
        as_series(value["centre"], "a centre line"),
        as_integer(value["half_width"], "a half-width"),
        as_series(value["quotient"], "a quotient") if "quotient" in value else (),
    )
    if rounded or "weight" in value:
        from .shortcuts import extended

        return extended(tube, value)
    return tube


def _leaf(value: dict[str, Any], shape: Shape) -> Leaf:
    label = as_word(value.get("label"), "a box's label", *LABELS)
    extra = {"on": ("over", "crossings", "tube"), "fail": ("over", "crossings")}.get(label, ())
    as_fields(value, f"a box labelled {label}", "label", "contribution", *extra)
    stated = as_array(value["contribution"], "a contribution")
    pairs = (as_integers(pair, "a contribution's interval", 2) for pair in stated)
    arc = None
    if extra:
        crossings = tuple(map(_crossing, as_array(value["crossings"], "crossings", 2)))
        arc = Arc(as_word(value["over"], "over", "x", "y"), crossings)
    tube = _tube(value["tube"], shape) if label == "on" else None
    return Leaf(label, tuple((lo, hi) for lo, hi in pairs), arc, tube)


def as_name(value: Any) -> str:
    need(
        type(value) is str and len(value) <= limits.NAME_LENGTH,
        f"a family's name must be text within the limit of {limits.NAME_LENGTH} characters",
    )
    return str(value)


def as_oval(value: Any, shape: Shape) -> Oval | Image:
    if shape.shortcuts and type(value) is dict and "mirror" in value:
        from .shortcuts import as_mirror

        family, of, mirror = as_fields(value, "a mirror image", "family", "of", "mirror")
        return Image(as_name(family), as_integer(of, "an image's original"), as_mirror(mirror))
    family, level, cover = as_fields(value, "an oval", "family", "level", "cover")
    leaf = partial(_leaf, shape=shape)
    return Oval(as_name(family), as_rational(level, "a level"), as_cover(cover, leaf))


def decode(top: dict[str, Any], weighted: bool = False) -> Certificate:
    """`top` is an unpacked file with one of the `RULES`. A `weighted` tube states a weight too."""
    rule, version = top["rule"], as_version(top, "proofs by ovals", *VERSIONS)
    keys = ["format", "version", "rule", "system", "ovals", "critical_cover", "claim"]
    keys += ["denominator"] * (version > 2 and "denominator" in top)
    as_fields(top, "a certificate", *keys)
    tube = ("centre", "half_width") + ("quotient",) * (rule != "area")
    shape = Shape(tube + ("weight",) * weighted, version > 1)
    return Certificate(
        _system(top["system"]),
        rule,
        tuple(as_oval(oval, shape) for oval in as_array(top["ovals"], "ovals")),
        as_cover(top["critical_cover"], as_critical_leaf),
        as_claim(top["claim"]),
        denominator=as_polynomial(top["denominator"]) if "denominator" in top else None,
    )
