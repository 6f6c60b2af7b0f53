"""Lemma C17: the moments of rational functions whose poles the inside of the ovals avoids."""

from collections.abc import Sequence

from ...arithmetic.bernstein import on_grid
from ...arithmetic.exact import Terms
from ...arithmetic.ring import RING
from ...errors import at, require
from ...topology.tiling import tiling
from ..line import LineMethod
from ..ovals.certificate import Oval, System
from ..ovals.oval import CheckedOval, Setting, check_oval
from ..ovals.system import in_ring
from .certificate import Family, Poles, along
from .frame import Enclosed
from .quotient import Quotient, divergence, over


def denominators(system: System[Terms], poles: Poles) -> None:
    """Each vanishes only where Q or V does."""
    s = in_ring(system)
    for each in poles.denominator, *(measure.denominator for measure in poles.measures):
        product = RING.from_dict(each.polynomial) * RING.from_dict(each.cofactor)
        require(product == (s.Q * s.V) ** each.power, "poles", "a denominator has other zeros")


def _none_inside(system: System[Terms], oval: Oval) -> None:
    """The oval has been checked, so the boxes of its arcs have no pole."""
    guards = [on_grid(p, oval.cover.bits) for p in (system.Q, system.V)]
    for box, leaf in tiling(oval.cover):
        clear = leaf.label != "inside" or all(guard.one_sign(box) for guard in guards)
        require(clear, "poles", "there may be one inside the first oval")


def measured(
    setting: Setting, family: Family, basis: Sequence[Quotient], first: CheckedOval
) -> Enclosed:
    """The moments of the basis on the first oval, each as a line integral."""
    assert family.poles
    _none_inside(setting.system, family.ovals[0])
    enclosures = []
    for k, (measure, e) in enumerate(zip(family.poles.measures, basis)):
        with at(f"measure {k}"):
            form = (over(p, measure.denominator.polynomial) for p in measure.form)
            require(divergence(*form) == e, "measure", "its form has another divergence")
            own = setting._replace(system=along(setting.system, measure), method=LineMethod())
            oval = check_oval(own, 0, Oval("", first.result.level, measure.cover))
            require(oval.signature == first.signature, "measure", "it is not of the first oval")
        enclosures.append(oval.result.integral)
    return Enclosed.of(enclosures)
