"""The functions that a formula may name, and what is said of those that it may not."""

import re

from ..values.polar import TRIGONOMETRIC

# Those that are no step of a field, in terms of those that are.
DERIVED = {
    "cot": "cos(u)/sin(u)",
    "sec": "1/cos(u)",
    "csc": "1/sin(u)",
    "coth": "1/tanh(u)",
    "sech": "1/cosh(u)",
    "csch": "1/sinh(u)",
    "asin": "2*atan(u/(1 + sqrt(1 - u^2)))",
    "acos": "pi/2 - asin(u)",
    "asec": "acos(1/u)",
    "acsc": "asin(1/u)",
    "asinh": "log(u + sqrt(u^2 + 1))",
    "acosh": "log(u + sqrt(u^2 - 1))",
    "atanh": "log((1 + u)/(1 - u))/2",
    "acoth": "log((u + 1)/(u - 1))/2",
    "asech": "acosh(1/u)",
    "acsch": "asinh(1/u)",
    "atan2": "2*atan(u/(v + sqrt(u^2 + v^2)))",
    "hypot": "sqrt(u^2 + v^2)",
    "log10": "log(u)/log(10)",
    "log2": "log(u)/log(2)",
    "log1p": "log(1 + u)",
    "expm1": "exp(u) - 1",
    "expit": "1/(1 + exp(-u))",
    "square": "u^2",
    "relu": "max(u, 0)",
    "sat": "clip(u, -1, 1)",
    "clip": "min(max(u, v), w)",
}
CIRCULAR = (*TRIGONOMETRIC, *(f"{name}h" for name in TRIGONOMETRIC))  # or hyperbolic
INVERSES = tuple(f"a{name}" for name in CIRCULAR if name != "cot")
OF_INTEGRALS = ("exp", "log", "sqrt", "cbrt", "abs", "sign")
# How many arguments each of these takes, in brackets; 0 for two or more.
ARITIES = {"atan2": 2, "hypot": 2, "pow": 2, "clip": 3, "ifelse": 3, "boole": 1, "not": 1}
ARITIES |= dict.fromkeys(["min", "max", "and", "or"], 0)

_OWN = (*OF_INTEGRALS, *CIRCULAR, *INVERSES, *DERIVED, "exprel", "heav", "heaviside")
_OWN += "pow", "min", "max", "ifelse", "piecewise"
FUNCTIONS = {name: name for name in _OWN}
FUNCTIONS |= {f"arc{name[1:]}": name for name in (*INVERSES, "atan2")}
FUNCTIONS |= {f"ar{name[1:]}": name for name in INVERSES if name.endswith("h")}
FUNCTIONS |= {"ln": "log", "sgn": "sign", "signum": "sign", "fabs": "abs", "power": "pow"}
FUNCTIONS |= {"cosec": "csc", "cosech": "csch", "log_10": "log10", "log_2": "log2"}
FUNCTIONS |= {"minimum": "min", "maximum": "max", "fmin": "min", "fmax": "max", "clamp": "clip"}
FUNCTIONS |= {name.title(): FUNCTIONS[name] for name in _OWN}
FUNCTIONS |= {f"Arc{name[1:].title()}": name for name in INVERSES}
FUNCTIONS |= {"If": "ifelse", "Which": "piecewise", "Boole": "boole", "CubeRoot": "cbrt"}
FUNCTIONS |= {"And": "and", "Or": "or", "Not": "not", "Ramp": "relu"}
FUNCTIONS |= {"Power": "pow", "RealAbs": "abs", "RealSign": "sign", "LogisticSigmoid": "expit"}
FUNCTIONS |= {"UnitStep": "heav", "HeavisideTheta": "heaviside"}

OTHERS = re.compile(
    r"a(?:rc)?cot|erfc?|lambertw|sinc|bessel[ijky]|(?:unit_?)?step|f?mod|floor|ceil(?:ing)?|round"
    r"|dirac(?:delta)?",
    re.I,
)
_ANOTHER = "in its place, the theorem would be about another system, whose cycles may differ"
PART = "a raised or lowered sign is not read; for the positive part of u, write max(u, 0)"
TIME = (
    "the field depends on time, which is outside what can be proved: a forced or delayed system is "
    "not planar. Give that term the coefficient 0, or put a constant in its place, to prove the "
    "cycles of the autonomous system"
)


def unsupported(function: str) -> str:
    if re.fullmatch("a(?:rc)?cot", function, re.I):
        return f"{function} has two definitions; write arctan(1/u), or pi/2 - arctan(u)"
    return (
        f"the function {function} is outside what can be proved: a field may use exp, log, powers, "
        "the trigonometric and hyperbolic functions and their inverses, abs, sign, min, max, heav "
        f"and conditions. With an approximation {_ANOTHER}"
    )


def not_rational(what: str) -> str:
    return (
        f"{what} is outside: it may stand in a field, but not in a number that must be rational, "
        "and a first integral may hold only log, exp, abs and rational powers. With a Taylor "
        f"polynomial {_ANOTHER}"
    )
