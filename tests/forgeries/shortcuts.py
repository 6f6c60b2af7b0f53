"""Forgeries of the two shortcuts of format 2: rounded products and mirror images."""

from .builder import claim, critical_cover, system
from .catalogue import forgery, honest, leaves, widened
from .formulas import x, y
from .honest import HONEST, TOP, WELLS, well, wells

FLIP = ["-x", "y"]
EVEN = y**2 + x**4 - 2 * x**2


def with_image(document, of=0, mirror=FLIP):
    document["ovals"].append({"family": "image", "of": of, "mirror": mirror})
    return document | {"version": 2}


def both_wells(system=WELLS, mirror=FLIP, of=0):
    return with_image(wells([well(system)], system=system), of, mirror)


def rounded(document, length, precision):
    for leaf in leaves(document):
        if "tube" in leaf:
            leaf["tube"]["rounding"] = [length, precision]
    return document | {"version": 2}


HONEST["mirror_image"] = both_wells
HONEST["mirror_image_by_lines"] = lambda: both_wells(system(EVEN, 0, y, V=x**2 + 1, rule="line"))
HONEST["rounded"] = lambda: rounded(widened("one_circle"), 7, 24)


@forgery("Condition 2", "may meet the upper wall")
def rounding_too_short():
    return rounded(widened("one_circle"), 2, 60)


@forgery("Condition 2", "may meet the upper wall")
def rounding_hides_a_wiggle():
    """The wall cuts the curve, by a term whose products are dropped."""
    document = widened("one_circle") | {"version": 2}
    tube = leaves(document)[TOP]["tube"]
    tube["centre"] += [0] * 20 + [2 * tube["half_width"]]
    tube["rounding"] = [9, 40]
    return document


@forgery("contribution", "does not contain")
def rounding_error_left_out():
    """The products of the walls are kept whole, and those of the moment x² are not."""
    return rounded(honest("one_circle"), 9, 18)


@forgery("mirror", "no oval with a cover", None, itself=(1,), missing=(2,), negative=(-2,))
def image_of(number):
    return both_wells(of=number)


@forgery("mirror", "does not keep P and Q")
def image_on_another_level():
    return both_wells(system(EVEN + x / 64, WELLS.f, WELLS.g))


@forgery("mirror", "does not keep P and Q")
def image_with_another_denominator():
    q = 1 + x / 64
    return both_wells(system(EVEN, 0, y, Q=q, V=q**2, rule="line"))


@forgery("mirror", "U and V")
def image_with_another_factor():
    return both_wells(system(EVEN, 0, y, V=x + 20, rule="line"))


@forgery("mirror", "f dy - g dx", mixed=(0, y + x * y), opposed=(x**2, y))
def image_with_another_form(f, g):
    return both_wells(system(EVEN, f, g, rule="line"))


@forgery("mirror", "lacks a moment", None)
def image_needs_another_moment():
    return with_image(honest("one_circle"), mirror=["y", "x"])


@forgery("signature", "misses part")
def image_outside_the_critical_cover():
    document = both_wells()
    document["critical_cover"] = critical_cover(WELLS, (0, 1), root=(-0.5, 8, -8, 8))
    return document


@forgery("signature", "touches box")
def image_touches_a_critical_leaf():
    document = both_wells()
    document["critical_cover"] = critical_cover(WELLS, (-1.375, -1, 0, 1))
    return document


@forgery("sign changes", "the same oval", identity=(["x", "y"],), flipped=(["x", "-y"],))
def image_is_the_original(mirror):
    return both_wells(mirror=mirror)


@forgery("claim", "the ovals show 0")
def cycle_between_an_oval_and_its_image():
    """I is negated on the image, which is in another annulus."""
    return both_wells(system(EVEN, 0, x * y)) | {"claim": claim((0, 1, "attracting"))}


@forgery(None, "exactly the keys", image=("mirror_image",), rounding=("rounded",))
def format_1_with(name):
    return honest(name) | {"version": 1}


@forgery(None, "both x and y")
def mirror_onto_a_line():
    return both_wells(mirror=["x", "-x"])


@forgery(None, "outside the limits", empty=(0, 9), long=(1601, 9), negative=(9, -1), fine=(9, 4097))
def rounding(length, precision):
    return rounded(honest("one_circle"), length, precision)


@forgery(None, "7 mirror images")
def too_many_images():
    document = both_wells()
    document["ovals"] += document["ovals"][1:] * 7
    return document
