"""Lemmas N1 to N3 of docs/soundness-plane.md, which hold for any field."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise

from ...errors import at, require
from ..field import Field
from ..flux import flux_sign
from ..net import Net
from .certificate import Chain, Point

Node = Point | None  # None is ∞
Edge = tuple[Node, Node]  # the winding number at the first is at most that at the second


def corner(net: Net, along: int = 0, across: int = 0) -> Point:
    x, y = (Fraction(z[along][across], 1 << net.bits) for z in (net.x, net.y))
    return x, y


def corners(sheet: Chain) -> list[Point]:
    return [corner(net, 0, across) for net in sheet for across in (0, -1)]


def linked(nodes: list[Node]) -> list[Edge]:
    return list(pairwise([*nodes, nodes[0]]))


def one_sign(signs: Iterable[int], rule: str, detail: str) -> int:
    found = set(signs)
    require(found in ({1}, {-1}), rule, detail)
    return found.pop()


def crossing(field: Field, chain: Chain) -> int:
    """The one sign of the flux along it."""
    signs = []
    for number, net in enumerate(chain):
        with at(f"arc {number}"):
            signs.append(flux_sign(field, net))
            require(signs[-1] != 0, "tangency", "the flow may be tangent to it")
    return one_sign(signs, "flux", "the flow crosses its arcs different ways")


def path(field: Field, chain: Chain) -> list[Edge]:
    """Lemma N1."""
    forward = crossing(field, chain) > 0
    ends = [(corner(net), corner(net, -1)) for net in chain]
    return [(start, end) if forward else (end, start) for start, end in ends]


def closed(sheet: Chain) -> None:
    for a, b in pairwise([*sheet, sheet[0]]):
        require((a.x[-1], a.y[-1]) == (b.x[0], b.y[0]), "closed", "its arcs do not join")


def sweep(field: Field, sheet: Chain) -> list[Edge]:
    """Lemma N2."""
    closed(sheet)
    crossing(field, sheet)
    return linked([*corners(sheet)])


def rim(net: Net, across: int) -> Net:
    x, y = (tuple((row[across],) for row in z) for z in (net.x, net.y))
    return Net(x, y, net.bits)


def contraction(field: Field, patch: Net) -> tuple[int, int]:
    """Lemma N3: the sign that g ± g_s have, and that which f_s ± f have; 0 where there is none."""
    signs = zip(*(_contraction(branch, patch) for branch in field.branches(patch)))
    across, rate = (each[0] if len(set(each)) == 1 else 0 for each in signs)
    return across, rate


def _contraction(field: Field, patch: Net) -> tuple[int, int]:
    V = field.formulas[:2]
    jacobian = [field.derivative(component, axis) for component in V for axis in (0, 1)]
    (X, Y, Xx, Xy, Yx, Yy), dx, dy = field.along(patch, [*V, *jacobian])
    moving = patch.velocity()
    forms = *moving.coordinates(), *moving.tangent(), *moving.velocity().coordinates()
    u, v, du, dv, us, vs = (field.beside(X, form) for form in forms)
    Xs, Ys = Xx.times(u).plus(Xy.times(v)), Yx.times(u).plus(Yy.times(v))
    f, g = X.times(dy).minus(Y.times(dx)), X.times(v).minus(Y.times(u))
    fs = Xs.times(dy).minus(Ys.times(dx)).plus(X.times(dv).minus(Y.times(du)))
    gs = Xs.times(v).minus(Ys.times(u)).plus(X.times(vs).minus(Y.times(us)))
    across, rate = (a.plus(b).sign() + a.minus(b).sign() for a, b in ((g, gs), (fs, f)))
    return (across == 2) - (across == -2), (rate == 2) - (rate == -2)


def collar(field: Field, sheet: Chain) -> list[Edge]:
    """Lemma N3. The edges hold for every closed orbit but one."""
    closed(sheet)
    for across, name in (0, "first rim"), (-1, "second rim"):
        with at(name):
            crossing(field, tuple(rim(patch, across) for patch in sheet))
    crossings, rates = zip(*(contraction(field, patch) for patch in sheet))
    one_sign(crossings, "across", "the flow may not cross the curves between its rims")
    one_sign(rates, "contraction", "orbits in it may not all draw together, or all apart")
    return linked([*corners(sheet)])
