"""From a proof about the reduced system to one about the field as given (docs/format-orders.md)."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import msgpack

from ...errors import CannotProve
from ...problem.model import Problem
from ...problem.orders.expansion import Expansion, Monomial
from ...problem.orders.remarks import impasse
from ...wire.encoding import polynomial, readable, require_feasible
from ..errors import Vanishing
from .claims import CountProof, OrderCountProof, OrderProof, Outcome, Proof

VERSION = 3
ADVICE = "try one value of eps, with --epsilon"


def _document(expansion: Expansion, unknowns: Sequence[str], proof: Any) -> dict[str, Any]:
    def series(parts: Mapping[Monomial, Any]) -> list[Any]:
        return [(j, [*map(unknowns.index, names)], p) for (j, names), p in parts.items()]

    return {
        "format": "abelcert",
        "version": max(proof["version"], VERSION),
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
    return any(1 < count == ovals[family] for family, count in zeros.items())


def at_its_order(
    problem: Problem, expansion: Expansion, skeleton: Any, prove: Callable[[], Outcome]
) -> Proof:
    """`prove` is about the system that the expansion reduces to, and so is the skeleton."""
    system, wrapped = problem.unperturbed(), partial(_document, expansion, problem.unknowns)
    require_feasible(skeleton)
    if not expansion.ordinary:
        require_feasible(wrapped(skeleton), ADVICE)
    try:
        proof, vanishes = prove()
    except CannotProve as error:
        if not (expansion.vanished or isinstance(error, Vanishing)):
            raise
        raise CannotProve(f"{error}\n{impasse(system, expansion)}") from None
    if expansion.vanished or vanishes or _has_blind_family(proof):
        proof = replace(proof, notes=(*proof.notes, impasse(system, expansion)))
    if expansion.ordinary:
        return proof
    data = readable(wrapped(msgpack.unpackb(proof.certificate)), ADVICE)
    kind = OrderCountProof if isinstance(proof, CountProof) else OrderProof
    return kind(**vars(replace(proof, certificate=data)), order=expansion.order)
