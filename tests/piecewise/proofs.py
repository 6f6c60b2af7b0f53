"""Proofs of piecewise fields, made once for all the tests."""

from functools import cache

from checker import check
from prover import Problem, load, prove
from tests.support import ROOT

CASES = ROOT / "tests" / "cases" / "piecewise"


def problem(source, **keys):
    """From a case's name, or from the text of a system."""
    return Problem(system=source, **keys) if "=" in source else load(CASES / f"{source}.toml")


@cache
def proved(source, **options):
    """The proof and its theorem, which agree."""
    proof = prove(problem(source), **options)
    theorem = check(proof.certificate)
    assert (proof.limit_cycles, proof.closed_orbits) == (
        theorem.limit_cycles,
        theorem.closed_orbits,
    )
    return proof, theorem
