"""Find the first order in eps that no multiplier removes (docs/soundness-orders.md)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from flint import fmpq_mpoly

from ...exact.plane import Form
from ..system import DEGREE_LIMIT, ONE, ZERO, System
from .brackets import Brackets, Budget, Exhausted

ORDER_LIMIT = 40
MULTIPLIER_DEGREE = 64  # the checker's limit on any polynomial

Product = tuple[str, ...]  # of unknowns, sorted


class Monomial(NamedTuple):
    """A power of eps, times a product of unknowns."""

    power: int
    unknowns: Product = ()


@dataclass(frozen=True)
class Expansion:
    """The field's `terms` with eps, and the first-order perturbation that has its I at `order`.

    `forms` is that perturbation, by the unknown that multiplies each part. Where the search ends
    without one, `order` is 1, and `vanished` counts the orders that it removed. It ended at a
    limit, or else at an I with the product of unknowns `nonlinear`.
    """

    terms: Mapping[Monomial, Form]
    forms: Mapping[Product, Form]
    order: int = 1
    multiplier: Mapping[Monomial, fmpq_mpoly] = field(default_factory=dict)
    vanished: int = 0
    nonlinear: Product = ()

    @property
    def linear(self) -> bool:
        return all(power == 1 for power, _ in self.terms)

    @property
    def ordinary(self) -> bool:
        """Whether a proof of first order is about the whole field."""
        return self.order == 1 and self.linear


def has_constant_factor(system: System) -> bool:
    return system.U.is_constant() and system.V.is_constant() and not system.darboux


def terms_of(terms: Mapping[Monomial, Form], power: int) -> dict[Product, Form]:
    return {key.unknowns: form for key, form in terms.items() if key.power == power}


def listed(forms: Mapping[Product, Form], unknowns: Sequence[str]) -> list[Form]:
    """The part free of unknowns, then the coefficient of each."""
    return [forms.get(key, (ZERO, ZERO)) for key in [(), *zip(unknowns)]]


class _Search:
    def __init__(self, system: System, terms: Mapping[Monomial, Form]) -> None:
        self.system, self.terms, self.budget = system, terms, Budget()
        self.multiplier: dict[Monomial, fmpq_mpoly] = {}
        constant = has_constant_factor(system)
        self.brackets = Brackets(system.X, system.Y, self.budget) if constant else None

    def _coefficient(self, order: int) -> dict[Product, Form]:
        """That of eps^order in the field times the multiplier so far."""
        sums: dict[Product, Form] = defaultdict(lambda: (ZERO, ZERO))
        by_power = [terms_of(self.terms, power) for power in range(order + 1)]
        for (power, own), q in [(Monomial(0), ONE), *self.multiplier.items()]:
            for other, (f, g) in by_power[order - power].items():
                self.budget.spend(q, len(f) + len(g))
                key = tuple(sorted(own + other))
                sums[key] = sums[key][0] + q * f, sums[key][1] + q * g
        return sums

    def _reduced(self, form: Form) -> tuple[Form | None, fmpq_mpoly]:
        """What is left of it, if anything, once q times the unperturbed field is added; and q."""
        (f, g), X, Y = form, self.system.X, self.system.Y
        if self.brackets:
            D, q = self.brackets.reduced(f.derivative("x") + g.derivative("y"))
            return None if D.is_zero() else (ZERO, D.integral("y")), q
        if f * Y == g * X:  # with any other integrating factor, only a change of time is removed
            q, rest = divmod(g, Y) if X.is_zero() else divmod(f, X)
            if rest.is_zero():
                return None, -q
        return form, ZERO

    def orders(self) -> Iterator[dict[Product, Form]]:
        """What is left at each order in turn, up to the limits."""
        for order in range(1, ORDER_LIMIT + 1):
            left, found = {}, {}
            for key, form in self._coefficient(order).items():
                if max(p.total_degree() for p in form) > DEGREE_LIMIT:
                    return
                rest, q = self._reduced(form)
                if rest and not self.multiplier:  # the terms as given are the plainest answer
                    yield terms_of(self.terms, order)
                    return
                if q.total_degree() > MULTIPLIER_DEGREE:
                    return
                if rest:
                    left[key] = rest
                if not q.is_zero():
                    found[Monomial(order, key)] = q
            self.multiplier |= found
            yield left


def expand(system: System, terms: Mapping[Monomial, Form]) -> Expansion:
    """`system` is the unperturbed one. An order vanishes if it does for all the unknowns."""
    first, search = Expansion(terms, terms_of(terms, 1)), _Search(system, terms)
    with suppress(Exhausted):
        for order, left in enumerate(search.orders(), 1):
            if products := [key for key in left if len(key) > 1]:
                return replace(first, nonlinear=min(products))
            if left:
                return Expansion(terms, left, order, search.multiplier)
            first = replace(first, vanished=order)
    return first
