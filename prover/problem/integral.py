"""From H and mu to the field, and from the field to whichever of them is not given."""

from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from ..errors import BadInput
from ..exact.plane import Form, exact
from . import potential
from .darboux import Darboux, Factors
from .messages import IRRATIONAL, brief
from .printing import TEXT
from .system import ONE, Ratio, System, common_denominator, gradient, primitive, unperturbed_system
from .values.arithmetic import Arithmetic
from .values.elementary import OUTSIDE, Sum, SumArithmetic, Term
from .values.powers import Powers, absorbed, merged, scaled
from .values.value import Value

_SHOWN = 300  # characters of a formula in a message


class NeedsIntegral(BadInput):
    """The unperturbed field is not one whose first integral can be derived."""


class FirstIntegral(NamedTuple):
    ratio: Ratio
    darboux: Darboux | None = None
    positive: tuple[fmpq_mpoly, ...] = ()  # wherever H as typed is real


def _logs(logs: Factors) -> Factors:
    """With the logarithms of numbers moved into the others."""
    kept, constants = absorbed(logs)
    if constants and not kept:
        if Powers(Arithmetic()).rational(constants, ()) != Value.polynomial(ONE):
            raise BadInput(f"the logarithm of a number {IRRATIONAL}")
        return ()
    for c, k in constants:  # log k is log|k*f| - log|f|
        kept += (c, k * kept[0][1]), (-c, kept[0][1])
    return merged(kept)


def first_integral(value: Sum) -> FirstIntegral:
    logs, darboux, rational = _logs(value.logs), None, value.rational
    if value.terms:
        offset = value.rational.number()
        if logs or offset is None or len(value.terms) > 1:
            raise BadInput(f"this sum {OUTSIDE}")
        [(rational, exponent, powers)] = value.terms
        darboux = Darboux((), powers, *primitive(*exponent.ratio), exact(offset))
    elif logs:
        darboux = potential.logarithms(logs)
    if all(p.is_zero() for p in gradient(rational.ratio, darboux)[:2]):
        raise BadInput("it is constant; it must depend on x and y")
    return FirstIntegral(rational.ratio, darboux, value.positive)


def _least_factor(H: FirstIntegral) -> str:
    """The mu that leaves a polynomial field of the least degree."""
    A, B, D = gradient(H.ratio, H.darboux)
    return brief(TEXT.times_weight(primitive(A.gcd(B), D), H.darboux), _SHOWN)


def _rational_part(mu: Sum, H: FirstIntegral) -> Ratio | None:
    """U and V with mu = W*U/V, if there are such."""
    if not H.darboux and (rational := mu.as_rational()):
        return rational.ratio
    terms = [*mu.terms, *([] if mu.rational.is_zero() and mu.terms else [Term(mu.rational)])]
    if mu.logs or len(terms) > 1:
        return None
    weight = Term(Value.polynomial(ONE))
    if H.darboux:
        S, T = (Value.polynomial(p) for p in (H.darboux.S, H.darboux.T))
        exponent = Value.reduced(S.parts, T.top())
        weight = Term(weight.factor, exponent, H.darboux.powers)
    elementary = SumArithmetic(Arithmetic())
    if ratio := elementary.ratio(terms[0], weight, H.positive + mu.positive):
        return ratio.ratio
    found = elementary.powers.up_to_sign(terms[0].powers + scaled(weight.powers, fmpq(-1)))
    if found and not found[1].is_constant():
        raise BadInput(
            f"the field (-H_y, H_x)/mu has the factor sign({brief(str(found[1]), _SHOWN)}), so "
            "it is not polynomial or rational; multiply H or mu by that"
        )
    return None


def from_integral(H: FirstIntegral, mu: Sum | None, others: fmpq_mpoly) -> System:
    """The system x' = -H_y/mu, y' = H_x/mu. `others` is the perturbation's denominator."""
    if mu is None and H.darboux:
        raise BadInput(
            "a first integral that is not rational does not settle the field: give the equations "
            f'as `system`, or give mu, such as integrating_factor = "{_least_factor(H)}"'
        )
    factor = (ONE, ONE) if mu is None else _rational_part(mu, H)
    if factor is None:
        raise BadInput(
            "the field (-H_y, H_x)/mu is not polynomial or rational: `integrating_factor` must be "
            f"a rational function times {_least_factor(H)}"
        )
    return unperturbed_system(H.ratio, factor, H.darboux, others)


def _textbook_sign(H: fmpq_mpoly) -> int:
    """That of the lowest even power of y alone, or else of x: y^2/2 + V(x) is positive in y."""
    pure = [(i > 0, i + j, c) for (i, j), c in H.terms() if not (i and j) and (i + j) % 2 == 0]
    return -1 if pure and min(pure)[2] < 0 else 1


def _derived_integral(field: Form, below: fmpq_mpoly, mu: Sum | None) -> FirstIntegral:
    X, Y = field
    if mu is None:
        if (H := potential.of_polynomial(X, Y)) is not None:
            return FirstIntegral((H * _textbook_sign(H), ONE))
        if found := potential.of_rational(field, below):
            (P, Q), logs = found
            sign = _textbook_sign(P)
            return FirstIntegral((P * sign, Q), potential.logarithms(scaled(logs, fmpq(sign))))
        divergence = brief(str(X.derivative("x") + Y.derivative("y")), _SHOWN)
        fault = f"the field is not Hamiltonian: its divergence is {divergence}"
        if not below.is_one():
            fault = "neither the field nor its numerators have a Hamiltonian of a supported form"
        raise NeedsIntegral(
            f"system: at eps = 0 {fault}. Give its `first_integral`; or give eps a value, as with "
            "--epsilon 0.1 or --set eps=0.1, to prove the cycles of that one system"
        )
    U, V = mu.rational.part(), mu.rational.denominator * below
    if mu.as_rational() and not U.is_zero() and (X * U % V).is_zero() and (Y * U % V).is_zero():
        H = potential.of_polynomial(X * U / V, Y * U / V)
        if H is not None:
            return FirstIntegral((H, ONE))
    raise BadInput(
        "integrating_factor: it does not make the field that of a polynomial H; give "
        "`first_integral` instead, from which mu follows"
    )


def from_field(
    field: tuple[Value, Value], H: FirstIntegral | None, mu: Sum | None, others: fmpq_mpoly
) -> System:
    """The system with this unperturbed field. What is given of H and mu must fit it."""
    below = common_denominator(v.denominator for v in field)
    X, Y = (v.part() * below / v.denominator for v in field)
    if X.is_zero() and Y.is_zero():
        raise NeedsIntegral("system: at eps = 0 the field is zero, so it has no closed orbits")
    H = H or _derived_integral((X, Y), below, mu)
    A, B, D = gradient(H.ratio, H.darboux)
    if not (change := A * X + B * Y).is_zero():
        rate = brief(TEXT.times_weight(primitive(change, D * below), H.darboux), _SHOWN)
        raise BadInput(
            f"the first integral is not constant along the orbits at eps = 0: dH/dt = {rate}"
        )
    factor = primitive(-B * below, D * X) if Y.is_zero() else primitive(A * below, D * Y)
    if mu is not None and ((given := _rational_part(mu, H)) is None or primitive(*given) != factor):
        raise BadInput(
            "integrating_factor: for x' = -H_y/mu and y' = H_x/mu it must be "
            f"{brief(TEXT.times_weight(factor, H.darboux), _SHOWN)}; or leave it out"
        )
    return unperturbed_system(H.ratio, factor, H.darboux, others)
