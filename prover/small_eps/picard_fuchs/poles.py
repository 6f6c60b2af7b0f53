"""Rational functions as numerators, over denominators that vanish only at a system's poles."""

from math import prod
from typing import NamedTuple

from flint import fmpq_mpoly

from ...exact.mirror import Mirror
from ...exact.plane import Form
from ...problem.system import ONE, System


def hamiltonian(system: System) -> fmpq_mpoly | None:
    """H, if it is a polynomial and the integrating factor a constant."""
    constants = system.Q, system.U, system.V, system.D
    if system.darboux or not all(p.is_constant() for p in constants):
        return None
    return system.P / system.Q


def parity(mirror: Mirror, p: fmpq_mpoly) -> int:
    """1 if the mirror keeps p, -1 if it negates it, and otherwise 0."""
    image = mirror.polynomial(p)
    return 1 if image == p else -1 if image == -p else 0


def pole_factors(system: System) -> list[fmpq_mpoly]:
    """The irreducible ones of Q and V."""
    return [factor for factor, _ in (system.Q * system.V).factor()[1]]


class Denominator(NamedTuple):
    """Each factor of `below` is one of `radical`, so a derivative is over their product."""

    below: fmpq_mpoly = ONE
    radical: fmpq_mpoly = ONE

    @staticmethod
    def of(system: System, below: fmpq_mpoly) -> "Denominator":
        return Denominator(below, prod(pole_factors(system), start=ONE))

    def raised(self) -> "Denominator":
        return Denominator(self.below * self.radical, self.radical)

    def derivative(self, top: fmpq_mpoly, axis: int) -> fmpq_mpoly:
        slope = self.below.derivative(axis) * self.radical / self.below
        return top.derivative(axis) * self.radical - top * slope

    def divergence(self, form: Form) -> fmpq_mpoly:
        return self.derivative(form[0], 0) + self.derivative(form[1], 1)

    def mirrored(self, mirror: Mirror, top: fmpq_mpoly) -> fmpq_mpoly:
        """The mirror keeps or negates the denominator."""
        return mirror.polynomial(top) * parity(mirror, self.below)


def integrand(system: System) -> fmpq_mpoly:
    """The divergence of μ(f, g), over V raised. If H is a polynomial, a constant μ is left out."""
    if hamiltonian(system) is not None:
        return Denominator().divergence((system.f, system.g))
    return Denominator.of(system, system.V).divergence((system.U * system.f, system.U * system.g))


def lowest_terms(tops: list[fmpq_mpoly], below: fmpq_mpoly) -> tuple[list[fmpq_mpoly], fmpq_mpoly]:
    common = below
    for top in tops:
        common = common.gcd(top)
    return [top / common for top in tops], below / common
