"""Small certificates of counts, as documents that a test may alter."""

from functools import cache

import msgpack

from prover import Family, Problem, prove
from tests.support import CASES

DUFFING = "y^2/2 + x^4/4 - x^2/2"
WELL = "y^2/2 + x^2/2 - x^3/3"


def bound(hamiltonian, g, around=None):
    families = [Family("asked", around)] if around else []
    unknowns = [name for name in "abcde" if name in g]
    return Problem(hamiltonian, g=g, unknowns=unknowns, families=families)


PROBLEMS = {
    # One zero, from a centre to a loop.
    "well": lambda: Problem(WELL, g="(0.1 - x)y"),
    # Mirror images, a double singular point at the centres, and infinity.
    "duffing": lambda: Problem(DUFFING, g="(0.9 - x^2)y"),
    # The same H, with an integral that differs between the wells.
    "wells": lambda: Problem(DUFFING, g="(0.9 + x/10 - x^2)y"),
    # The left well passes the level of the right centre. The saddle's level is irrational.
    "tilted": lambda: CASES / "exact" / "tilted_well.toml",
    # Two zeros on circles.
    "pair": lambda: Problem("(x^2 + y^2)/2", g="(1.001 - 8.004x^2 + 8x^4)y"),
    # Complex singular points 1e-6 from the real axis.
    "narrow": lambda: Problem("y^2/2 + x^4/4 + x^3/3 + 0.12505x^2", g="(x + 0.2)y"),
    # The moment of x is 0 by symmetry, and the last Wronskian has a zero.
    "outer": lambda: bound(DUFFING, "(a + b x + c x^2)y", [(-1, 0), (1, 0)]),
    # A logarithm in the last row at the saddle.
    "two": lambda: bound(WELL, "(a + b x)y"),
    # The orders at the centre are 1 and 3.
    "flat": lambda: bound("y^2/2 + x^2/2 - x^4/4", "(a + b x^4)y"),
    # A third of a turn makes the moment of x vanish.
    "triangle": lambda: bound("(x^2 + y^2)/2 - x^3/3 + x y^2", "(a + b x + c x^2)y"),
    "open_question": lambda: CASES / "bounds" / "open_question.toml",
    # The rest are of format 4. Both ends need a scaling, and the second Wronskian an echelon.
    "nilpotent": lambda: bound("y^2/2 + x^4/4 + x^6/6", "(a + b x^4)y"),
    # The family ends where the circles meet the pole, and the area is analytic there.
    "pole": lambda: bound("x^2 + y^2", "(a y + b x y + c y^2)/(x + 2)"),
    # A rational H. Its three integrals are dependent by no relation with constant coefficients.
    "isochrone": lambda: Problem(
        "(x^2 + y^2)/(1 + 2y)",
        integrating_factor="2/(1 + 2y)^2",
        f="a x",
        g="b y + c x^2 + d y^2 + e",
        unknowns=list("abcde"),
        families=[Family("asked", [(0, 0)])],
    ),
}
BOUNDS = "outer", "two", "flat", "triangle", "open_question", "nilpotent", "pole", "isochrone"


@cache
def certificate(name):
    return prove(PROBLEMS[name](), exact=name not in BOUNDS, bound=name in BOUNDS).certificate


def _plain(value):
    if isinstance(value, bytes):
        return int.from_bytes(value, signed=True)
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list) else value


def document(name):
    return _plain(msgpack.unpackb(certificate(name)))
