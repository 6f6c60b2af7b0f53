"""The field that a certificate of order is about, as the prover has it."""

from dataclasses import dataclass, replace

from flint import fmpq

from checker.small_eps.orders.certificate import OrderCertificate

from ...exact.plane import Form, from_terms
from ...problem.model import Number, Problem
from ...problem.orders.expansion import Monomial
from ...problem.system import ZERO, Ratio, System
from ..compare import Differs, require_equal, require_small_eps
from ..ovals.compare import require_same_system


@dataclass(frozen=True)
class GivenField:
    unperturbed: System
    terms: dict[Monomial, Form]  # numerators, over the system's D
    unknowns: tuple[str, ...]
    reduced: list[Form]  # the part free of unknowns, then the coefficient of each

    @staticmethod
    def of(certificate: OrderCertificate, reduced: System) -> "GivenField":
        proof = certificate.proof
        names = tuple(unknown.name for unknown in proof.unknowns)
        terms = {
            Monomial(power, tuple(names[k] for k in product)): (from_terms(f), from_terms(g))
            for (power, product), (f, g) in certificate.terms.items()
        }
        forms = [(from_terms(f), from_terms(g)) for f, g in certificate.perturbations]
        return GivenField(replace(reduced, f=ZERO, g=ZERO), terms, names, forms)

    def at(self, epsilon: fmpq) -> Form:
        """The numerators of a field without unknowns."""
        X, Y = self.unperturbed.X, self.unperturbed.Y
        for (power, _), (f, g) in self.terms.items():
            X, Y = X + f * epsilon**power, Y + g * epsilon**power
        return X, Y

    def compare(self, problem: Problem, epsilon: Number | None) -> None:
        """Unknowns are matched by their places, since a certificate may have to rename one."""
        require_small_eps(problem, epsilon)
        require_same_system(self.unperturbed, system := problem.unperturbed())
        if self.unknowns and len(self.unknowns) != len(problem.unknowns):
            raise Differs(f"it has {len(problem.unknowns)} unknowns, not {len(self.unknowns)}")
        ours = dict(zip(problem.unknowns, self.unknowns))
        wanted = {
            Monomial(power, tuple(ours[u] for u in product)): form
            for (power, product), form in problem.statement.terms(bool(self.unknowns)).items()
        }

        def ratios(terms: dict[Monomial, Form], s: System) -> dict[str, Ratio]:
            return {
                f"the term of {z}' in {'*'.join([f'eps^{key.power}', *key.unknowns])}": (p, s.D)
                for key in sorted({*self.terms, *wanted})
                for z, p in zip("xy", terms.get(key, (ZERO, ZERO)))
            }

        require_equal(ratios(self.terms, self.unperturbed), ratios(wanted, system))
