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
    as_denominator,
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
from .certificate import (
    LABELS,
    Certificate,
    Darboux,
    Image,
    Leaf,
    Mirror,
    Oval,
    Rounding,
    System,
    Tube,
)

RULES = "area", "line", "darboux"
AXES = {"x": ("x", 1), "-x": ("x", -1), "y": ("y", 1), "-y": ("y", -1)}


class Shape(NamedTuple):
    """What the parts of a certificate may hold, by its version and rule."""

    tube: tuple[str, ...]  # the keys that it must have
    shortcuts: bool  # rounded products and mirror images


def _darboux(value: Any) -> Darboux:
    keys = ("kind", "offset", "exponent", "factors")
    kind, offset, exponent, factors = as_fields(value, "darboux", *keys)
    s, t = map(as_polynomial, as_array(exponent, "exponent", 2))
    pairs = [as_array(factor, "a factor", 2) for factor in as_array(factors, "factors")]
    need(len(pairs) <= limits.FACTORS, f"past the limit of {limits.FACTORS} factors")
    return Darboux(
        as_word(kind, "a first integral's kind", "sum", "product") == "product",
        as_rational(offset, "the offset"),
        s,
        t,
        tuple((as_rational(b, "a factor's power"), as_polynomial(f)) for b, f in pairs),
    )


def _system(value: Any) -> System[Terms]:
    keys = ("first_integral", "integrating_factor", "field", "perturbation")
    pairs = [as_array(pair, key, 2) for key, pair in zip(keys, as_fields(value, "system", *keys))]
    return System(*(as_polynomial(polynomial) for pair in pairs for polynomial in pair))


def _crossing(value: Any) -> Crossing:
    side, lo, hi = as_array(value, "a crossing", 3)
    side = as_word(side, "a crossing's side", "left", "right", "bottom", "top")
    return Crossing(side, as_integer(lo, "a crossing"), as_integer(hi, "a crossing"))


def _rounding(value: Any) -> Rounding:
    length, precision = as_integers(value, "a rounding", 2)
    within = 0 < length <= limits.ROUNDED_LENGTH and 0 <= precision <= limits.INTEGER_BITS
    need(within, "a rounding's length or precision is outside the limits")
    return Rounding(length, precision)


def _weight(value: Any) -> tuple[tuple[int, ...], int]:
    series, denominator = as_array(value, "a weight", 2)
    return as_series(series, "a weight"), as_denominator(denominator)


def _tube(value: Any, shape: Shape) -> Tube:
    rounded = shape.shortcuts and type(value) is dict and "rounding" in value
    keys = shape.tube + ("rounding",) * rounded
    as_fields(value, "a tube", *keys)
    return Tube(
        as_series(value["centre"], "a centre line"),
        as_integer(value["half_width"], "a half-width"),
        as_series(value["quotient"], "a quotient") if "quotient" in keys else (),
        _rounding(value["rounding"]) if rounded else None,
        _weight(value["weight"]) if "weight" in keys else ((), 1),
    )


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


def _mirror(value: Any) -> Mirror:
    words = (as_word(word, "a mirror's part", *AXES) for word in as_array(value, "a mirror", 2))
    (first, sx), (second, sy) = (AXES[word] for word in words)
    need(first != second, "a mirror must name both x and y")
    return Mirror(first == "y", sx, sy)


def as_oval(value: Any, shape: Shape) -> Oval | Image:
    if shape.shortcuts and type(value) is dict and "mirror" in value:
        family, of, mirror = as_fields(value, "a mirror image", "family", "of", "mirror")
        return Image(as_name(family), as_integer(of, "an image's original"), _mirror(mirror))
    family, level, cover = as_fields(value, "an oval", "family", "level", "cover")
    leaf = partial(_leaf, shape=shape)
    return Oval(as_name(family), as_rational(level, "a level"), as_cover(cover, leaf))


def decode(top: dict[str, Any]) -> Certificate:
    """`top` is an unpacked file with one of the `RULES`."""
    rule = top["rule"]
    version = as_version(top, f"proofs by the {rule} rule", *VERSIONS[rule == "darboux" :])
    keys = ["format", "version", "rule", "system", "ovals", "critical_cover", "claim"]
    keys += ["darboux"] * (rule == "darboux")
    keys += ["denominator"] * (version > 2 and "denominator" in top)
    as_fields(top, "a certificate", *keys)
    darboux = _darboux(top["darboux"]) if rule == "darboux" else None
    tube = ("centre", "half_width") + ("quotient",) * (rule != "area")
    shape = Shape(tube + ("weight",) * bool(darboux and darboux.product), version > 1)
    return Certificate(
        _system(top["system"]),
        rule,
        tuple(as_oval(oval, shape) for oval in as_array(top["ovals"], "ovals")),
        as_cover(top["critical_cover"], as_critical_leaf),
        as_claim(top["claim"]),
        darboux,
        as_polynomial(top["denominator"]) if "denominator" in top else None,
    )
