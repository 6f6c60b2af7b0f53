"""A certificate of order, as docs/format-orders.md has it: its data, decoding and limits."""

from collections.abc import Callable
from math import lcm
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ... import limits
from ...arithmetic.exact import Terms
from ...kinds import KINDS, kind_of
from ...wire import (
    as_array,
    as_fields,
    as_integer,
    as_integers,
    as_polynomial,
    as_version,
    as_word,
    need,
)
from ..ovals.decode import RULES

if TYPE_CHECKING:
    from ..counts.certificate import CountCertificate
    from ..ovals.certificate import Certificate

POWER = 64  # of ε; also the most unknowns in one product
IDENTITY_WORK = 2**34
T = TypeVar("T")


class Monomial(NamedTuple):
    """A power of ε, times a product of unknowns, by their indices in rising order."""

    power: int
    unknowns: tuple[int, ...] = ()


class OrderCertificate(NamedTuple):
    terms: dict[Monomial, tuple[Terms, ...]]  # of the field, besides the unperturbed one
    multiplier: dict[Monomial, Terms]  # besides its 1
    order: int
    negative_eps: str  # what it claims of the stabilities
    proof: "Certificate | CountCertificate"  # about the reduced system

    @property
    def perturbations(self) -> list[tuple[Terms, ...]]:
        """Of the reduced system: the part free of unknowns, then that of each."""
        system = self.proof.base.system
        return [(system.f, system.g), *(unknown.perturbation for unknown in self.proof.unknowns)]


def _power(value: Any) -> int:
    power = as_integer(value, "a power of eps")
    need(0 <= power <= POWER, f"a power of eps is outside the limits 0 to {POWER}")
    return power


def _series(value: Any, what: str, read: Callable[[Any], T], unknowns: int) -> dict[Monomial, T]:
    series = {}
    for entry in as_array(value, what):
        power, product, coefficient = as_array(entry, f"an entry of {what}", 3)
        key = Monomial(_power(power), tuple(sorted(as_integers(product, "a product"))))
        need(len(key.unknowns) <= POWER, f"a product is past the limit of {POWER} unknowns")
        need(all(0 <= k < unknowns for k in key.unknowns), "a product names no unknown")
        need(key not in series, f"an entry of {what} is repeated")
        series[key] = read(coefficient)
    return series


def _pair(value: Any) -> tuple[Terms, ...]:
    return tuple(map(as_polynomial, as_array(value, "a pair of polynomials", 2)))


def decode(top: dict[str, Any]) -> OrderCertificate:
    """`top` is an unpacked file with the rule "order"."""
    as_version(top, "orders", 3, 4)
    keys = "format", "version", "rule", "terms", "multiplier", "order", "negative_eps", "proof"
    *_, terms, multiplier, order, negative_eps, inner = as_fields(top, "a certificate", *keys)
    kind = kind_of(inner, *RULES, "counts")
    proof = kind.load(kind.decode).decode(inner)
    unknowns = len(proof.unknowns)
    terms = _series(terms, "the terms", _pair, unknowns)
    need(all(len(key.unknowns) < 2 for key in terms), "the field must be linear in the unknowns")
    return OrderCertificate(
        terms,
        _series(multiplier, "the multiplier", as_polynomial, unknowns),
        _power(order),
        as_word(negative_eps, "negative_eps", "same", "swapped"),
        proof,
    )


def _words(terms: Terms) -> int:
    numerators = limits.words(*(c.numerator for c in terms.values()))
    return numerators + limits.words(lcm(*(c.denominator for c in terms.values())))


def require_affordable(certificate: OrderCertificate, size: int) -> int:
    """Refuse a certificate that asks for too much work for its `size`; return the work."""
    system, multiplier = certificate.proof.base.system, [*certificate.multiplier.values()]
    field = [system.X, system.Y, *(p for pair in certificate.terms.values() for p in pair)]
    m, n = (sum(len(p) + 1 for p in part) for part in (multiplier, field))
    c = max(map(_words, multiplier + field))
    work = (m + 1) * n * (2**14 + 32 * len(field) * c * c)
    need(work <= IDENTITY_WORK, "past the work limit: the multiplier and the field are too large")
    kind = KINDS[certificate.proof.rule]
    return work + int(kind.load(kind.limits).require_affordable(certificate.proof, size))
