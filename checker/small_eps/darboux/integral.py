"""A Darboux integral as polynomials: its field, its singular set and its formula.

With Φ = S/T + Σ b log|f|, a sum is H = c + P/Q + Φ and W = 1, and a product is H = c + W·P/Q and
W = exp Φ. In both, μ = W·U/V.
"""

from ...arithmetic.exact import Polynomial, quotient, text
from ...arithmetic.ring import RING, X, Y
from ...errors import require
from ..ovals.certificate import System
from .certificate import Darboux


def guards(darboux: Darboux) -> list[Polynomial]:
    """The polynomials that must not vanish, beside Q, U and V."""
    return [RING.from_dict(terms) for terms in (darboux.T, *(f for _, f in darboux.factors))]


def slopes(darboux: Darboux) -> tuple[Polynomial, Polynomial, Polynomial]:
    """(E, G, D), where the gradient of Φ is (E, G)/D, and D is T² times the product of the f."""
    s, t = RING.from_dict(darboux.S), RING.from_dict(darboux.T)
    above, d = [s.diff(z) * t - s * t.diff(z) for z in (X, Y)], t * t
    for b, terms in darboux.factors:
        f = RING.from_dict(terms)
        above, d = [e * f + f.diff(z) * d * b for e, z in zip(above, (X, Y))], d * f
    return above[0], above[1], d


def vector_field(system: System[Polynomial], darboux: Darboux) -> None:
    """The stated field is (-H_y, H_x)/μ, in which W cancels."""
    p, q, (*above, d) = system.P, system.Q, slopes(darboux)
    times = q * (p if darboux.product else q)
    h_x, h_y = (
        ((p.diff(z) * q - p * q.diff(z)) * d + times * e) * system.V for e, z in zip(above, (X, Y))
    )
    divisor = q * q * d * system.U
    matches = system.X * divisor == -h_y and system.Y * divisor == h_x
    require(matches, "field", "the stated polynomial field is not (-H_y, H_x)/mu")


def formulas(system: System[Polynomial], darboux: Darboux) -> tuple[str, str]:
    """H and μ, as sympy would read them."""
    ratio, mu = quotient(system.P, system.Q), quotient(system.U, system.V)
    exponent = [quotient(*map(RING.from_dict, (darboux.S, darboux.T)))] * bool(darboux.S)
    factors = [(b, f"abs({text(RING.from_dict(f))})") for b, f in darboux.factors]
    if darboux.product:
        weight = [f"exp({e})" for e in exponent] + [f"{f}**({b})" for b, f in factors]
        ratio, mu = (
            "*".join(weight + [f"({rest})"] * (rest != "1")) or "1" for rest in (ratio, mu)
        )
        terms = [ratio]
    else:
        logs = [f"{b}*log({f})" if abs(b) != 1 else f"{'-' * (b < 0)}log({f})" for b, f in factors]
        terms = [ratio, *exponent, *logs]
    terms = [term for term in (str(darboux.offset), *terms) if term != "0"]
    return " + ".join(terms).replace("+ -", "- ") or "0", mu
