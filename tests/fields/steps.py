"""Certificates of fields with steps, made without the prover."""

from contextlib import suppress
from math import lcm

import sympy

from checker import Rejected
from checker.arithmetic.bernstein import Box
from checker.concrete.decode import as_field
from checker.wire import unpack
from tests.barrier.octagons import BITS
from tests.forgeries.builder import pack

x, y, a, *U = sympy.symbols("x y a u:12")
u0, u1, u2, u3 = U[:4]
R2 = x**2 + y**2


def formula(expression, steps):
    terms = sympy.Poly(expression, x, y, a, *U[:steps]).as_dict()
    denominator = lcm(*(c.q for c in terms.values()))
    return {
        "denominator": denominator,
        "terms": [[*m, int(c * denominator)] for m, c in terms.items()],
    }


def with_steps(top, rates, *steps, precision=40):
    """A step is a function and its arguments. A name may follow the function after a space."""
    listed = [
        {
            "function": label.partition(" ")[0],
            "name": label.partition(" ")[2] or None,
            "arguments": [formula(p, k) for p in arguments],
        }
        for k, (label, *arguments) in enumerate(steps)
    ]
    top = {key: value for key, value in top.items() if key != "denominator"}
    field = [formula(rate, len(steps)) for rate in rates]
    return top | {"version": 4, "field": field, "steps": listed, "precision": precision}


def turning(growth, speed=1):
    """r' = r·growth, θ' = 1/2."""
    return (x * growth - y / 2) * speed, (y * growth + x / 2) * speed


def field_of(top):
    return as_field(unpack(pack(top)))


def cover(leaf):
    """Boxes are halved until `leaf` gives one for them, or they are small and `critical`."""

    def tree(box):
        with suppress(Rejected):
            if found := leaf(box):
                return [found]
        x0, x1, y0, y1 = box
        if max(x1 - x0, y1 - y0) <= 2:
            return [{"label": "critical"}]
        z, at = ("x", (x0 + x1) // 2) if x1 - x0 >= y1 - y0 else ("y", (y0 + y1) // 2)
        return [[z, at], *tree(box._replace(**{z + "1": at})), *tree(box._replace(**{z + "0": at}))]

    root = Box(-127, 127, -127, 127)
    return {"bits": BITS, "root": list(root), "tree": tree(root)}


def covered(top):
    """With a true critical cover."""
    field = field_of(top)
    X, Y, _ = field.formulas

    def leaf(box):
        for direction in (1, 0), (0, 1), (1, 1), (1, -1):
            if field.on_grid(X * direction[0] + Y * direction[1], BITS).sign(box):
                return {"label": "regular", "direction": direction}
        return None

    return top | {"critical_cover": cover(leaf)}
