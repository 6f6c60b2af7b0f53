"""From a proof about the reduced system to one about the field as given (docs/format-orders.md)."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import msgpack

from ...errors import CannotProve
from ...problem.model import Problem
from ...problem.orders.expansion import Expansion, Monomial
from ...problem.orders.remarks import impasse
from ...wire.encoding import polynomial, readable
from .assemble import Proof
from .claims import CountProof

VERSION = 3
ADVICE = "try one value of eps, with --epsilon"
# How the search for levels and the count report a family on which I is 0.
_VANISHING = re.compile(r"vanish(es)? identically")


@dataclass(frozen=True, repr=False, kw_only=True)
class OrderProof(Proof):
    """A `Proof` whose integrals are of this `order` in ε. If it is even, no stability swaps."""

    order: int

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} at order {self.order},{super().__repr__().partition(',')[2]}"
        )


@dataclass(frozen=True, repr=False, kw_only=True)
class OrderCountProof(OrderProof, CountProof):
    """An `OrderProof` with the `counts` of a `CountProof`."""


def _document(expansion: Expansion, unknowns: Sequence[str], proof: Any) -> dict[str, Any]:
    def series(parts: Mapping[Monomial, Any]) -> list[Any]:
        return [(j, [*map(unknowns.index, names)], p) for (j, names), p in parts.items()]

    return {
        "format": "abelcert",
        "version": VERSION,
        "rule": "order",
        "terms": series({key: [*map(polynomial, p)] for key, p in expansion.terms.items()}),
        "multiplier": series({key: polynomial(q) for key, q in expansion.multiplier.items()}),
        "order": expansion.order,
        "negative_eps": "swapped" if expansion.order % 2 else "same",
        "proof": proof,
    }


def _has_blind_family(proof: Proof) -> bool:
    """One oval may lie on a zero of I, and a coarse one may show no sign where I has one."""
    ovals = Counter(oval.family for oval in proof.ovals)
    zeros = Counter(
        oval.family
        for oval in proof.ovals
        if not oval.sign and oval.integral[1] - oval.integral[0] <= oval.tolerance
    )
    unsigned = any(1 < count == ovals[family] for family, count in zeros.items())
    return unsigned or any(map(_VANISHING.search, proof.notes))


def at_its_order(problem: Problem, prove: Callable[[], Proof], general: bool = False) -> Proof:
    """`prove` is about the reduced system: if `general`, that for all values of the unknowns."""
    system, statement = problem.unperturbed(), problem.statement
    expansion = statement.general_expansion if general else statement.expansion
    try:
        proof = prove()
    except CannotProve as error:
        if expansion.nonlinear or not (expansion.vanished or _VANISHING.search(str(error))):
            raise
        raise CannotProve(f"{error}\n{impasse(system, expansion)}") from None
    if expansion.vanished or _has_blind_family(proof):
        proof = replace(proof, notes=(*proof.notes, impasse(system, expansion)))
    if expansion.ordinary:
        return proof
    data = readable(
        _document(expansion, problem.unknowns, msgpack.unpackb(proof.certificate)), ADVICE
    )
    kind = OrderCountProof if isinstance(proof, CountProof) else OrderProof
    return kind(**vars(replace(proof, certificate=data)), order=expansion.order)
