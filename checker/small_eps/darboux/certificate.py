"""What a certificate adds for a Darboux integral, and how it is read. Nothing here is trusted."""

from typing import Any, NamedTuple

from ... import limits
from ...arithmetic.exact import Rational, Terms
from ...wire import as_array, as_fields, as_polynomial, as_rational, as_version, as_word, need
from ..ovals.certificate import Certificate
from ..ovals.decode import decode as decode_ovals


class Darboux(NamedTuple):
    """What makes H and μ more than rational; see docs/format-darboux.md."""

    product: bool  # otherwise a sum
    offset: Rational
    S: Terms
    T: Terms
    factors: tuple[tuple[Rational, Terms], ...]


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


def decode(top: dict[str, Any]) -> Certificate:
    """`top` is an unpacked file with the rule "darboux"."""
    as_version(top, "Darboux integrals", 2, 3, 4)
    darboux = _darboux(top.get("darboux"))
    rest = {key: value for key, value in top.items() if key != "darboux"}
    return decode_ovals(rest, weighted=darboux.product)._replace(darboux=darboux)
