"""What format 2 adds to the paper's tubes and ovals: how it is read, and Lemma 11's rounding."""

from typing import Any

from ... import limits
from ...arithmetic.chebyshev import Model
from ...wire import as_array, as_denominator, as_integers, as_series, as_word, need
from .certificate import Mirror, Rounding, Tube

AXES = {"x": ("x", 1), "-x": ("x", -1), "y": ("y", 1), "-y": ("y", -1)}


def as_mirror(value: Any) -> Mirror:
    words = (as_word(word, "a mirror's part", *AXES) for word in as_array(value, "a mirror", 2))
    (first, sx), (second, sy) = (AXES[word] for word in words)
    need(first != second, "a mirror must name both x and y")
    return Mirror(first == "y", sx, sy)


def _weight(value: Any) -> tuple[tuple[int, ...], int]:
    series, denominator = as_array(value, "a weight", 2)
    return as_series(series, "a weight"), as_denominator(denominator)


def _rounding(value: Any) -> Rounding:
    length, precision = as_integers(value, "a rounding", 2)
    within = 0 < length <= limits.ROUNDED_LENGTH and 0 <= precision <= limits.INTEGER_BITS
    need(within, "a rounding's length or precision is outside the limits")
    return Rounding(length, precision)


def extended(tube: Tube, value: dict[str, Any]) -> Tube:
    return tube._replace(
        rounding=_rounding(value["rounding"]) if "rounding" in value else None,
        weight=_weight(value["weight"]) if "weight" in value else tube.weight,
    )


def rounded(model: Model, rounding: Rounding) -> Model:
    """Drop the tail, round the rest down to multiples of 2**-precision, and widen the radius."""
    (length, precision), (c, denominator, radius) = rounding, model
    length = min(length, len(c))
    while length > 1 and abs(c[length - 1]) << precision < denominator:
        length -= 1
    kept = [(a << precision) // denominator for a in c[:length]]
    rest = radius + sum(map(abs, c[length:]))
    return Model(kept, 1 << precision, (rest << precision) // denominator + 1 + length)
