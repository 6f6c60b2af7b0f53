"""One way along a family: its discs in their order, and then its end."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from ...arithmetic.exact import Q, Rational
from ...errors import at, require
from .centre import centre_level, vanishing
from .certificate import Centre, Disc, Family, Limit, Piece, Walk
from .disc import Expansion, alone, carry, evaluated
from .end import family_ends, no_zero, no_zero_in_echelon
from .frame import Eigenframe, Enclosed, Spectrum
from .matrices import cleared, product
from .quotient import Quotient
from .scaling import check_scaling
from .solutions import asymptotics
from .wronskian import Ball, wronskians


class Ground(NamedTuple):
    """What the rules have shown of a family before its walks."""

    H: Quotient
    family: Family
    spanning: list[Quotient]
    outward: int
    moments: Enclosed  # of the basis, on the first oval
    frames: list[Eigenframe]
    spectrum: Spectrum

    def holds(self, *levels: Rational) -> bool:
        """Whether these levels are between two of the family's checked ovals (Lemma 9)."""
        known = [oval.level for oval in self.family.ovals]
        return bool(min(known) <= min(levels) and max(levels) <= max(known))


class Walked(NamedTuple):
    reach: Rational | None  # the last level of the range; None is infinity
    zeros: list[int]  # at most, of each Wronskian
    signs: set[int]  # that the last Wronskian takes between checked ovals


def _pieces(wronskian: Ball, rate: int, pieces: Sequence[Piece]) -> list[tuple[Rational, int]]:
    """Lemma C6. Return the ends of the pieces that have no zero, each with the sign there."""
    derivatives, signs, start = [wronskian], [], Q(-1)
    for to, zeros in pieces:
        require(start < to <= 1, "pieces", "they do not run from -1 to 1 in order")
        while len(derivatives) <= zeros:
            derivatives.append(derivatives[-1].derivative(rate))
        sign = derivatives[zeros].sign(start, to)
        require(sign != 0, "zeros", f"it may have more than {zeros} from z = {start} to {to}")
        signs += [] if zeros else [(start, sign), (to, sign)]
        start = to
    return signs


def _centre(ground: Ground, end: Centre, level: Rational, disc: Disc) -> list[int]:
    """Lemma C7, for the last disc, which starts at `level`. Return the zeros at the centre."""
    middle, radius = (disc.to + level) / 2, (disc.to - level) / 2
    require(radius * ground.outward < 0, "centre", "the walk goes outward")
    levels = centre_level(ground.H, ground.family.ovals[end.oval], ground.outward, end.point)
    near, far, stated = ((h - middle) / radius for h in (*levels, end.level))
    for pieces in disc.pieces:
        start, to = [Q(-1), *(piece.to for piece in pieces)][-2:]
        require(start < near and far < to, "centre", "its level need not be in the last piece")
    # The centre's level is the only singular point of the disc.
    bounds = far <= stated or not evaluated(ground.spectrum.polynomial, end.level)
    require(bounds and abs(stated) <= 1, "centre", "the stated level need not bound the family")
    return vanishing(ground.H, ground.spanning, end, ground.family.below)


def _limit(
    ground: Ground, end: Limit, frame: Eigenframe, last: Disc, u: Enclosed, way: int
) -> None:
    """Lemmas C8 to C10, and C15 and C16."""
    beyond = (end.level - last.to) * way * (-1 if end.infinite else 1) > 0
    require(beyond, "end", "its level is on the wrong side of the last disc")
    if end.scaling:
        require(not ground.family.poles, "scaling", "it is for a family without poles")
        check_scaling(ground.H.top - end.level, ground.family, end, end.scaling)
    integrals = frame.functionals(ground.family.integrals)
    echelons = end.echelons or [()] * len(integrals)
    combined = [row for rows in echelons for row in product(cleared(rows)[0], integrals)]
    rows = [frame.T[end.moment or 0], *integrals, *combined]
    moment, *functions = asymptotics(frame, last.to, u, end, rows)
    others = iter(functions[len(integrals) :])
    for k, echelon in enumerate(echelons, 1):
        with at(f"Wronskian {k}"):
            if echelon:
                no_zero_in_echelon(list(islice(others, k)), end.order)
            else:
                no_zero(functions[:k], end.order)
    if not end.infinite:
        family_ends(moment)


def _disc(ground: Ground, level: Rational, u: Enclosed, disc: Disc, centre: bool) -> Expansion:
    """Lemmas C4 and C5. A disc with a `centre` is the last, and Lemma C7 speaks for it."""
    expansion = carry(ground.frames[disc.frame], level, u, disc)
    alone(ground.spectrum, expansion.singular, disc.factor, (level, disc.to))
    if not centre:
        within = not expansion.singular or ground.holds(level, disc.to)
        require(within, "within", "it holds a singular point, and is not between checked ovals")
        whole = all(pieces[-1].to == 1 for pieces in disc.pieces)
        require(whole, "pieces", "they stop before the disc does")
    return expansion


def check_walk(ground: Ground, walk: Walk, way: int) -> Walked:
    """`way` is 1 for rising levels, and -1 for falling ones."""
    (discs, end), n = walk, len(ground.spanning)
    level, frame = ground.family.ovals[0].level, ground.frames[discs[0].frame]
    u = ground.moments.mapped(frame.S, frame.scale)
    rows = frame.functionals(ground.family.integrals)
    zeros, signs = [0] * n, set()
    for number, disc in enumerate(discs):
        with at(f"disc {number}"):
            require((disc.to - level) * way > 0, "walk", "it does not go on from the disc before")
            if (other := ground.frames[disc.frame]) is not frame:
                u, frame = other.taken(u, frame), other
                rows = frame.functionals(ground.family.integrals)
            centre = end if isinstance(end, Centre) and number + 1 == len(discs) else None
            expansion = _disc(ground, level, u, disc, centre is not None)
            if centre:
                zeros = [z - lost for z, lost in zip(zeros, _centre(ground, centre, level, disc))]
            for k, (W, pieces) in enumerate(zip(wronskians(expansion, disc, rows), disc.pieces)):
                with at(f"Wronskian {k + 1}"):
                    shown = _pieces(W, (k + 1) * expansion.rate, pieces)
                zeros[k] += sum(piece.zeros for piece in pieces)
            for z, sign in shown:  # z falls as h rises in a walk down
                if ground.holds(level + (z + 1) * (disc.to - level) / 2):
                    signs.add(sign * way ** (n * (n - 1) // 2))
        level, u = disc.to, expansion.exit
    if isinstance(end, Limit):
        with at("its end"):
            _limit(ground, end, frame, discs[-1], u, way)
        return Walked(None if end.infinite else end.level, zeros, signs)
    return Walked(end.level if end else level, zeros, signs)
