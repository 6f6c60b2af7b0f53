"""The radius and the angle of polar coordinates, as functions of x and y.

The radius is a variable of its own until `cartesian` removes it. The angle is a symbol, which only
cos and its like can remove.
"""

from flint import fmpq_mpoly

from ...errors import BadInput
from ..messages import NotRational
from ..system import DEGREE_LIMIT
from .arithmetic import ANGLE, ONLY_TRIGONOMETRIC, Arithmetic
from .value import PLAIN, RADIUS, RING, UNIT, Value, X, Y

_x, _y, _, _r = RING.gens()
SQUARE = Value({PLAIN: _x**2 + _y**2})
TRIGONOMETRIC = ("cos", "sin", "tan", "cot", "sec", "csc")


def trigonometric(function: str, angle: Value) -> Value | None:
    """Of a whole multiple of the angle: r^n cos(n theta) + i r^n sin(n theta) is (x + iy)^n."""
    multiple = Value({PLAIN: angle.top(ANGLE)}, angle.below).number()
    others = any(not p.is_zero() for name, p in angle.parts.items() if name != ANGLE)
    if others or multiple is None or multiple.denominator != 1:
        return None
    if abs(multiple) > DEGREE_LIMIT:
        raise BadInput(f"past the degree limit of {DEGREE_LIMIT}")
    cos, sin, y = UNIT, UNIT * 0, _y if multiple > 0 else -_y
    for _ in range(n := abs(multiple.numerator)):
        cos, sin = cos * _x - sin * y, sin * _x + cos * y
    ratios = (cos, _r**n), (sin, _r**n), (sin, cos), (cos, sin), (_r**n, cos), (_r**n, sin)
    top, below = ratios[TRIGONOMETRIC.index(function)]
    return Value.reduced({PLAIN: top}, below)


def _halves(p: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """a and b, free of r, with p = a + b*r."""
    halves = [UNIT * 0, UNIT * 0]
    for k in range(int(p.degrees()[3]) + 1):
        p, coefficient = divmod(p, _r)
        halves[k % 2] += coefficient * SQUARE.top() ** (k // 2)
    return halves[0], halves[1]


def cartesian(value: Value) -> Value:
    """Without the radius, if it is a rational function of x and y."""
    if ANGLE in value.parts:
        raise BadInput(ONLY_TRIGONOMETRIC)
    if all(p.degrees()[3] <= 0 for p in value.polynomials):
        return value
    c, d = _halves(value.below)
    parts = {}
    for key, p in value.parts.items():
        a, b = _halves(p)
        if a * d != b * c:
            raise NotRational("in x and y this is not rational: r = sqrt(x^2 + y^2) is left in it")
        parts[key] = b if c.is_zero() else a
    return Value.reduced(parts, d if c.is_zero() else c)


def cartesian_field(radial: Value, angular: Value) -> tuple[Value, Value]:
    """x' and y', from the rates of the radius and of the angle."""
    arithmetic = Arithmetic()
    growth = cartesian(arithmetic.multiply(radial, arithmetic.invert(RADIUS)))
    turn = cartesian(angular)
    first, second = (
        arithmetic.add(arithmetic.multiply(growth, a), arithmetic.multiply(turn, b))
        for a, b in ((X, -Y), (Y, X))
    )
    return first, second
