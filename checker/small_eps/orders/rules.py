"""Lemmas O1 and O2: from one identity and a theorem of first order to a theorem of order k."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...arithmetic.exact import Polynomial, Terms, degree, quotient, text
from ...arithmetic.ring import RING, X, Y
from ...errors import require
from ...kinds import KINDS
from ...statement import Each
from ..ovals.statement import Theorem
from .certificate import Monomial, OrderCertificate
from .statement import OrderTheorem


def powers(certificate: OrderCertificate) -> None:
    """At ε = 0 the field is the unperturbed one, and the multiplier is 1."""
    order = certificate.order
    require(order >= 1, "powers", "the order must be at least 1")
    perturbed = all(key.power >= 1 for key in certificate.terms)
    require(perturbed, "powers", "a term of the field lacks eps")
    within = all(1 <= key.power <= order for key in certificate.multiplier)
    require(within, "powers", "the multiplier has a power of eps outside 1 to the order")


def remainders(certificate: OrderCertificate) -> dict[Monomial, list[Polynomial]]:
    """The coefficients of mF - (X, Y) - ε^k (f, g), up to the power k of ε."""
    system, order = certificate.proof.base.system, certificate.order
    stated = {Monomial(0): (system.X, system.Y), **certificate.terms}
    field = {key: [RING.from_dict(p) for p in pair] for key, pair in stated.items()}
    multiplier = {key: RING.from_dict(q) for key, q in certificate.multiplier.items()}
    sums: dict[Monomial, list[Polynomial]] = defaultdict(lambda: [RING.zero, RING.zero])
    for a, q in [(Monomial(0), RING.one), *multiplier.items()]:
        for b, pair in field.items():
            key = Monomial(a.power + b.power, tuple(sorted(a.unknowns + b.unknowns)))
            if 1 <= key.power <= order:
                sums[key] = [s + q * p for s, p in zip(sums[key], pair)]
    for number, reduced in enumerate(certificate.perturbations):
        key = Monomial(order, (number - 1,) if number else ())
        sums[key] = [s - RING.from_dict(p) for s, p in zip(sums[key], reduced)]
    return sums


def identity(certificate: OrderCertificate) -> None:
    """Lemma O1: μ times each remainder is a polynomial Hamiltonian field."""
    base = certificate.proof.base
    constant = base.darboux is None and [*base.system.U] == [*base.system.V] == [(0, 0)]
    for (power, _), (u, v) in sorted(remainders(certificate).items()):
        if power < certificate.order:
            rule, fault = "multiplier", f"it does not remove order {power}"
        else:
            rule, fault = "reduced", f"order {power} is not the perturbation of the inner proof"
        require(u.diff(X) + v.diff(Y) == 0, rule, fault)
        fault = f"mu is not constant, and the multiplier leaves a remainder at order {power}"
        require(constant or not (u or v), "constant factor", fault)


def negative_eps(certificate: OrderCertificate) -> None:
    """Lemma O2: the stabilities depend on the sign of ε^k."""
    true = "swapped" if certificate.order % 2 else "same"
    fault = f"at order {certificate.order}, the stabilities for eps < 0 are the {true} ones"
    require(certificate.negative_eps == true, "claim", fault)


def _series(parts: Mapping[Monomial, str], names: Sequence[str]) -> str:
    """As Python would read it, by rising powers of eps."""
    terms = []
    for (power, unknowns), part in sorted(parts.items()):
        factors = ["eps" if power == 1 else f"eps**{power}"] * (power > 0)
        factors += (names[k] for k in unknowns)
        terms += ["*".join([*factors, f"({part})"]) if factors else part] * (part != "0")
    return " + ".join(terms) or "0"


def _as_given(certificate: OrderCertificate, reduced: Theorem) -> dict[str, Any]:
    """The parts of the theorem that state the system."""
    system, below = certificate.proof.base.system, certificate.proof.base.denominator
    d = RING.one if below is None else RING.from_dict(below)
    names = [unknown.name for unknown in certificate.proof.unknowns]

    def shown(p: Terms) -> str:
        return quotient(RING.from_dict(p), d) if p else "0"

    x, y = ({key: shown(pair[k]) for key, pair in certificate.terms.items()} for k in (0, 1))

    def over_eps(product: tuple[int, ...]) -> tuple[str, ...]:
        parts = ({Monomial(j - 1): p for (j, u), p in z.items() if u == product} for z in (x, y))
        return tuple(_series(part, names) for part in parts)

    m = {key: text(RING.from_dict(q)) for key, q in certificate.multiplier.items()}
    stated = [system.X, system.Y, d, *(p for pair in certificate.terms.values() for p in pair)]
    return {
        **dict(zip("fg", over_eps(()))),
        **({"unknowns": {name: over_eps((k,)) for k, name in enumerate(names)}} if names else {}),
        "rates": tuple(
            _series({Monomial(0): p, **z}, names) for p, z in zip(reduced.field, (x, y))
        ),
        "multiplier": _series({Monomial(0): "1", **m}, names),
        "degree": max(map(degree, stated)),
    }


def verify(certificate: OrderCertificate, each: Each = map) -> OrderTheorem:
    """The only source of an `OrderTheorem`."""
    powers(certificate)
    identity(certificate)
    negative_eps(certificate)
    inner = KINDS[certificate.proof.rule]
    reduced = inner.load(inner.rules).verify(certificate.proof, each)
    kind = OrderTheorem
    if reduced.rule == "counts":
        from .counted import OrderCountTheorem

        kind = OrderCountTheorem
    stated = vars(reduced) | _as_given(certificate, reduced)
    return kind(
        **stated, order=certificate.order, reduced=replace(reduced, evidence=certificate.proof)
    )
