"""The system that a theorem at small ε is about, at any order and with any unknowns."""

from dataclasses import dataclass
from typing import Any

from flint import fmpq

from ...exact.field import Field
from ...exact.plane import Form, from_terms
from ...problem.darboux import Darboux, Factors
from ...problem.model import Number, Problem
from ...problem.orders.expansion import Monomial
from ...problem.system import ZERO, Ratio, System
from ..compare import Differs, require_equal

Series = dict[Monomial, Form]  # numerators, over the system's D


def _same_darboux(a: Darboux | None, b: Darboux | None) -> bool:
    """As written, but for the order and the signs of the factors."""
    if not a or not b:
        return a is b

    def factors(terms: Factors) -> list[str]:
        return sorted(str((c, f if f.leading_coefficient() > 0 else -f)) for c, f in terms)

    same = a.offset == b.offset and a.S * b.T == b.S * a.T
    return same and factors(a.logs) == factors(b.logs) and factors(a.powers) == factors(b.powers)


@dataclass(frozen=True)
class Given:
    system: System  # its f and g are the part of `reduced` that is free of unknowns
    unknowns: tuple[str, ...]
    reduced: Series  # the system of first order whose integrals the theorem has
    terms: Series  # the perturbation as given
    order: int | None  # None unless the certificate is one of order

    @staticmethod
    def of(system: System, proof: Any, outer: Any) -> "Given":
        """`proof` is a certificate of ovals or of counts, and `outer` one of order, if any."""
        names = tuple(name for name, _ in proof.unknowns)
        reduced = {Monomial(1, ()): (system.f, system.g)}
        for name, (f, g) in proof.unknowns:
            reduced[Monomial(1, (name,))] = from_terms(f), from_terms(g)
        if not outer:
            return Given(system, names, reduced, reduced, None)
        terms = {
            Monomial(power, tuple(names[k] for k in product)): (from_terms(f), from_terms(g))
            for (power, product), (f, g) in outer.terms.items()
        }
        return Given(system, names, reduced, terms, outer.order)

    def at(self, epsilon: fmpq) -> Field:
        """Where there are no unknowns."""
        X, Y = self.system.X, self.system.Y
        for (power, _), (f, g) in self.terms.items():
            X, Y = X + f * epsilon**power, Y + g * epsilon**power
        return Field(X, Y, self.system.D)

    def _label(self, key: Monomial, axis: int) -> str:
        if self.order:
            product = "*".join([f"eps^{key.power}", *key.unknowns])
            return f"the term of {'xy'[axis]}' in {product}"
        return "".join(f"the coefficient of {name} in " for name in key.unknowns) + "fg"[axis]

    def _terms_of(self, problem: Problem) -> Series:
        """Unknowns are paired by their names, or in order if those differ. Values play no part."""
        ours, theirs = self.unknowns, problem.unknowns
        if ours and len(ours) != len(theirs):
            others = ", ".join(theirs) or "none"
            raise Differs(f"it has the unknowns {', '.join(ours)}, and the problem has {others}")
        paired = dict(zip(theirs, theirs if set(ours) == set(theirs) else ours))
        return {
            Monomial(power, tuple(paired[name] for name in product)): form
            for (power, product), form in problem.statement.terms(bool(ours)).items()
        }

    def compare(self, problem: Problem, epsilon: Number | None) -> str:
        if problem.concrete or epsilon is not None:
            raise Differs("it is about small enough eps, and that is concrete")
        terms = self._terms_of(problem) if self.order or problem.linear else None
        if terms is None or (not self.order and any(key.power > 1 for key in terms)):
            raise Differs("eps does not enter it linearly")
        wanted = problem.unperturbed()
        if not _same_darboux(self.system.darboux, wanted.darboux):
            raise Differs("H differs in its logarithms, exponential, powers or constant")

        def ratios(s: System, series: Series) -> dict[str, Ratio]:
            return {"H": (s.P, s.Q), "mu": s.given_factor} | {
                self._label(key, axis): (p, s.D)
                for key in sorted({*self.terms, *terms})
                for axis, p in enumerate(series.get(key, (ZERO, ZERO)))
            }

        require_equal(ratios(self.system, self.terms), ratios(wanted, terms))
        if self.order:
            return "H, mu and the terms at every power of eps are equal"
        return "H, mu, f and g are equal" + " for all values of the unknowns" * bool(self.unknowns)
