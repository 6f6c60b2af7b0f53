"""Lemma 12: the mirror image of a checked oval is an oval, with integrals that follow from its."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ..arithmetic.bernstein import Box
from ..arithmetic.exact import Polynomial, Rational
from ..arithmetic.ring import RING
from ..errors import at, require
from ..statement import Enclosure
from ..topology.critical import signature
from .ovals.area import AreaRule, weighted_sum
from .ovals.certificate import Certificate, Image, Leaf, Mirror, Oval
from .ovals.oval import CheckedOval, Setting
from .ovals.system import in_ring

if TYPE_CHECKING:
    from .darboux.certificate import Darboux

Sides = tuple[Rational, Rational, Rational, Rational]  # x0, x1, y0, y1


def _signed(lo: Rational, hi: Rational, by: int) -> tuple[Rational, Rational]:
    return (lo, hi) if by > 0 else (-hi, -lo)


def _image(mirror: Mirror, sides: Sides) -> Sides:
    x0, x1, y0, y1 = sides[2:] + sides[:2] if mirror.swap else sides
    return *_signed(x0, x1, mirror.sx), *_signed(y0, y1, mirror.sy)


def _monomial(mirror: Mirror, i: int, j: int) -> tuple[tuple[int, int], int]:
    """x^i y^j at the image of a point is this monomial at the point, with this sign."""
    return (j, i) if mirror.swap else (i, j), mirror.sx**i * mirror.sy**j


def _composed(mirror: Mirror, p: Polynomial) -> Polynomial:
    terms = ((_monomial(mirror, *monomial), c) for monomial, c in p.items())
    return RING.from_dict({monomial: c * by for (monomial, by), c in terms})


def _parity(before: tuple[Polynomial, ...], after: tuple[Polynomial, ...]) -> int:
    """1 if they are all kept, -1 if they are all negated, and otherwise 0."""
    return 1 if after == before else -1 if after == tuple(-p for p in before) else 0


def check_image(setting: Setting, image: Image, oval: Oval, checked: CheckedOval) -> CheckedOval:
    """`image` is the mirror image of `oval`, of which the rules made `checked`."""
    mirror, system, result = image.mirror, in_ring(setting.system), checked.result
    p, q, u, v, _, _, f, g = (_composed(mirror, polynomial) for polynomial in system)
    require((p, q) == (system.P, system.Q), "mirror", "the mirror does not keep P and Q")
    factor = _parity((system.U,), (u,)) * _parity((system.V,), (v,))
    require(factor != 0, "mirror", "the mirror keeps or negates U and V only in part")
    d = RING.one if setting.denominator is None else RING.from_dict(setting.denominator)
    time = _parity((d,), (_composed(mirror, d),))
    require(time != 0, "mirror", "the mirror neither keeps nor negates the denominator")

    moments: dict[tuple[int, int], Enclosure] = {}
    if setting.method.by_area:
        for monomial in result.moments:
            source, by = _monomial(mirror, *monomial)
            require(source in result.moments, "mirror", "the original lacks a moment")
            moments[monomial] = _signed(*result.moments[source], by)
        integral = weighted_sum(AreaRule(system.f, system.g, 0).weights, list(moments.values()))
    else:
        form = f * mirror.sx, g * mirror.sy
        by = _parity((system.f, system.g), form[::-1] if mirror.swap else form)
        require(by != 0, "mirror", "the mirror neither keeps nor negates f dy - g dx")
        integral = weighted_sum([by * factor], [result.integral])

    # A box meets the image where its preimage meets the original.
    inverse = Mirror(True, mirror.sy, mirror.sx) if mirror.swap else mirror
    region, *critical = (Box(*_image(inverse, box)) for box in (setting.region, *setting.critical))
    leaves = [node for node in oval.cover.tree if isinstance(node, Leaf)]
    (x0, y0), (x1, y1) = result.crosses
    x0, x1, y0, y1 = _image(mirror, (x0, x1, y0, y1))
    result = replace(
        result,
        family=image.family,
        bounds=_image(mirror, result.bounds),
        integral=integral,
        moments=moments,
        crosses=((x0, y0), (x1, y1)),
        boxes=dict(result.boxes),
    )
    inner = signature(oval.cover, leaves, region, critical, setting.bits)
    return CheckedOval(result, inner, checked.outward, checked.factor_sign * factor * time)


def _keeps(mirror: Mirror, darboux: "Darboux") -> None:
    s, t, *factors = map(RING.from_dict, (darboux.S, darboux.T, *(f for _, f in darboux.factors)))
    kept = (_composed(mirror, s), _composed(mirror, t)) == (s, t)
    require(kept, "mirror", "the mirror does not keep S and T")
    kept = all(_parity((base,), (_composed(mirror, base),)) for base in factors)
    require(kept, "mirror", "the mirror neither keeps nor negates a factor")


def check_images(
    certificate: Certificate, setting: Setting, checked: dict[int, CheckedOval]
) -> dict[int, CheckedOval]:
    """`checked` are the ovals with a cover of their own."""
    covered, images = certificate.covered(), {}
    for number, image in enumerate(certificate.ovals):
        if isinstance(image, Image):
            with at(f"oval {number} ({image.family!r})"):
                require(image.of in covered, "mirror", "its original is no oval with a cover")
                if certificate.darboux:
                    _keeps(image.mirror, certificate.darboux)
                images[number] = check_image(setting, image, covered[image.of], checked[image.of])
    return images
