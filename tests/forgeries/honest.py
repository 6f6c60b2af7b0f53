"""True certificates, from which the forgeries are made."""

from .builder import certificate, critical_cover, oval, system
from .formulas import x, y

CIRCLE = x**2 + y**2
# I = πr²(1 - r²/4) on the circle of radius r: orbits tend to r = 2.
VAN_DER_POL = x - x**3 / 3
PLAIN = system(CIRCLE, VAN_DER_POL)
LINE = system(CIRCLE, VAN_DER_POL, V=x + 20, rule="line")
# Centres at x = ±1 and a saddle at 0. I > 0 in the wells, and I < 0 around both.
WELLS = system(y**2 + x**4 - 2 * x**2, 0, y - 2 * y**3 / 3)

# The boxes of `circle`, numbered as the checker does.
BOTTOM, LEFT, CENTRE, TOP, TOP_RIGHT = 1, 3, 4, 7, 8
FINE = (-1.125, -0.75, -0.3, 0.3, 0.75, 1.125)


def circle(system, radius=1, cuts=(-1.5, -0.5, 0.5, 1.5), **options):
    """By default three rows of three boxes, of which only the middle one has no arc."""
    cuts = [radius * c for c in cuts]
    return oval(system, system.P(radius, 0) / system.Q(radius, 0), cuts, cuts, **options)


def one_circle(system=PLAIN, critical=None, **options):
    return certificate(system, [circle(system, **options)], critical=critical)


def two_circles(system=PLAIN):
    return certificate(system, [circle(system), circle(system, 3)], [(0, 1, "attracting")])


def well(system=WELLS, level=-0.5, side=1, **options):
    xs = sorted(side * c for c in (0.3, 0.85, 1.15, 1.6))
    return oval(system, level, xs, [-1, -0.35, 0.35, 1], **options)


def wells(ovals, cycles=(), system=WELLS):
    return certificate(system, ovals, cycles, critical_cover(system, (-1, 0, 1)))


def either_side_of_saddle():
    xs, ys = [-2.2, -1.3, -0.5, 0.5, 1.3, 2.2], [-2.5, -1.2, 1.2, 2.5]
    return wells([well(), oval(WELLS, 3, xs, ys)])


def with_margin():
    """Box 0 is outside."""
    cuts = [-2, -1.5, -0.5, 0.5, 1.5, 2]
    return certificate(PLAIN, [oval(PLAIN, 1, cuts, cuts)])


def beside_another_oval():
    """The left well's oval lies in `outside` boxes: H < h there, yet they are not inside."""
    result = wells([well()])
    cover = result["ovals"][0]["cover"]
    left = {"label": "outside", "contribution": [[0, 0], [0, 0]]}
    cover["tree"][:0] = [["x", cover["root"][0]], left]
    cover["root"][0] = -cover["root"][1]
    return result


HONEST = {
    "one_circle": one_circle,
    "straight_tubes": lambda: one_circle(order=1),
    "fail_boxes": lambda: one_circle(order=None),
    "two_circles": two_circles,
    "line_rule": lambda: two_circles(LINE),
    "with_margin": with_margin,
    "either_side_of_saddle": either_side_of_saddle,
    "beside_another_oval": beside_another_oval,
}
