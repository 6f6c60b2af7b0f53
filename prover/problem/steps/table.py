"""The steps met while a field is read. Each is one more variable of the polynomials."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from math import prod

from flint import arb, fmpq, fmpq_mpoly

from ...errors import BadInput
from ...exact.field import ring
from ...exact.precision import precision

ATOM_LIMIT = 250
RING = ring(ATOM_LIMIT, parameter=True)
X, Y, PARAMETER, *_UNUSED = RING.gens()
ZERO, ONE = RING.constant(0), RING.constant(1)

SWITCHES = ("abs", "max", "min", "select")

_OPENED = 100  # terms, beyond which a polynomial keeps its named terms
_BITS = 128
_POSITIVE = ("exp", "cosh", "exprel", "pi", "power")


@dataclass(eq=False)
class Atom:
    """A step of `exact.field`, or one of two things that no field holds.

    A "symbol" is an unknown, a rate or the polar angle. What is "outside", such as time, is refused
    only if the field depends on it, and `refusal` then says why.
    """

    function: str
    arguments: tuple[fmpq_mpoly, ...]
    value: fmpq_mpoly  # its variable
    index: int
    moves: bool  # whether it depends on more than the parameter
    ball: arb | None  # its value, if it is a constant
    opened: fmpq_mpoly  # for a term, what it comes to
    label: str = ""
    refusal: str = ""
    sign: int | None = None  # 1 if it is positive, 0 if it is at least not negative


def coefficients(p: fmpq_mpoly, variable: fmpq_mpoly) -> list[fmpq_mpoly]:
    """Those of the variable's powers, from the lowest."""
    found: list[fmpq_mpoly] = []
    while not found or len(p):
        p, lowest = divmod(p, variable)
        found.append(lowest)
    return found


def _ball(function: str, arguments: list[arb]) -> arb:
    match function, arguments:
        case "pi", _:
            return arb.pi()
        case "term", [u]:
            return u
        case "inverse", [u]:
            return 1 / u
        case "power", [u, v]:
            return u**v
        case "exprel", [u]:
            return u.hypgeom_1f1(1, 2)
    ball: arb = getattr(arguments[0], function)()
    return ball


class Table:
    def __init__(self) -> None:
        self.atoms: list[Atom] = []
        self._known: dict[tuple[str, ...], Atom] = {}

    def add(
        self, function: str, *arguments: fmpq_mpoly, label: str = "", refusal: str = ""
    ) -> Atom:
        """The one atom that is this function of these values."""
        opened = [self.opened(p) for p in arguments]
        key = function, *(map(str, opened) if arguments else [label])
        if key in self._known and function != "outside":  # two draws of noise do not cancel
            return self._known[key]
        if (index := len(self.atoms)) == ATOM_LIMIT:
            raise BadInput(f"past the limit of {ATOM_LIMIT} functions, divisions and named terms")
        value, free = _UNUSED[index], function in ("symbol", "outside")
        balls = [ball for p in arguments if (ball := self.ball(p)) is not None]
        ball = None
        if not free and function not in SWITCHES and len(balls) == len(arguments):
            with precision(_BITS):
                ball = _ball(function, balls)
        moves = free or any(map(self.moves, arguments))
        whole = opened[0] if function == "term" else value
        atom = Atom(function, arguments, value, index, moves, ball, whole, label, refusal)
        if function in _POSITIVE:
            atom.sign = 1
        elif function in ("term", "inverse", "sqrt"):
            atom.sign = self.least_sign(arguments[0]) or (0 if function == "sqrt" else None)
        elif function == "abs":
            atom.sign = 0
        elif function == "max":
            atom.sign = max(
                (s for s in map(self.least_sign, arguments) if s is not None), default=None
            )
        self._known[key] = atom
        self.atoms.append(atom)
        return atom

    def within(self, p: fmpq_mpoly, *functions: str) -> list[Atom]:
        """The atoms that are variables of p, or those of them with these functions."""
        found = (atom for atom, n in zip(self.atoms, p.degrees()[3:]) if n > 0)
        return [atom for atom in found if not functions or atom.function in functions]

    def lone(self, p: fmpq_mpoly) -> Atom | None:
        return next((a for a in self.within(p) if a.value == p), None) if len(p) == 1 else None

    def needed(self, *polynomials: fmpq_mpoly) -> list[Atom]:
        """All that these depend on, in order."""
        found = {atom for p in polynomials for atom in self.within(p)}
        for atom in reversed(self.atoms):
            if atom in found:
                found.update(each for p in atom.arguments for each in self.within(p))
        return [atom for atom in self.atoms if atom in found]

    def terms(self, p: fmpq_mpoly) -> Iterator[tuple[fmpq, list[tuple[int, int]]]]:
        """Each coefficient, with the index in the ring and the power of each of its variables."""
        used = [k for k, n in enumerate(p.degrees()) if n > 0]
        for powers, c in p.terms():
            yield c, [(k, int(powers[k])) for k in used if powers[k]]

    def moves(self, p: fmpq_mpoly) -> bool:
        return max(p.degrees()[:2]) > 0 or any(atom.moves for atom in self.within(p))

    def opened(self, p: fmpq_mpoly) -> fmpq_mpoly:
        """With its terms written out, as far as it stays small."""
        for atom in self.within(p, "term"):
            parts = coefficients(p, atom.value)
            if sum(len(c) * len(atom.opened) ** n for n, c in enumerate(parts)) <= _OPENED:
                written = sum((c * atom.opened**n for n, c in enumerate(parts) if len(c)), ZERO)
                p = written if written.total_degree() <= _OPENED else p
        return p

    def ball(self, p: fmpq_mpoly) -> arb | None:
        """The value of a constant."""
        balls = {atom.index + 3: atom.ball for atom in self.within(p) if atom.ball is not None}
        if any(n > 0 and k not in balls for k, n in enumerate(p.degrees())):
            return None
        return self._evaluated(p, balls)

    def _evaluated(self, p: fmpq_mpoly, balls: Mapping[int, arb]) -> arb:
        with precision(_BITS):
            terms = (
                prod((balls[k] for k, n in powers for _ in range(n)), start=arb(c))
                for c, powers in self.terms(p)
            )
            return sum(terms, arb(0))

    def ball_at(
        self, p: fmpq_mpoly, point: Iterable[float], taken: Mapping[Atom, fmpq_mpoly]
    ) -> arb:
        """At x, y and the parameter, with the branch that is `taken` of each switch."""
        balls = dict(enumerate(map(arb, point)))
        with precision(_BITS):
            for atom in self.needed(p):
                if atom in taken:
                    ball = self._evaluated(taken[atom], balls)
                else:
                    ball = _ball(atom.function, [self._evaluated(q, balls) for q in atom.arguments])
                balls[atom.index + 3] = ball
        return self._evaluated(p, balls)

    def restricts(self, atom: Atom) -> bool:
        """Whether it may be undefined somewhere."""
        if atom.ball is not None or atom.function not in ("inverse", "log", "sqrt", "power", "tan"):
            return False
        sign = self.least_sign(self.opened(atom.arguments[0]))
        return atom.function == "tan" or sign is None or not (sign or atom.function == "sqrt")

    def least_sign(self, p: fmpq_mpoly) -> int | None:
        """1 if p is plainly positive everywhere, and 0 if it is plainly never negative."""
        if (ball := self.ball(p)) is not None:
            return 1 if ball > 0 else 0 if p.is_zero() else None
        signs = [None] * 3 + [atom.sign for atom in self.atoms]
        terms = list(self.terms(p))
        if all(c > 0 and all(n % 2 == 0 or signs[k] is not None for k, n in ks) for c, ks in terms):
            return int(any(all(signs[k] for k, _ in powers) for _, powers in terms))
        for variable in X, Y:
            match coefficients(p, variable):
                case [c, b, a] if a.is_constant() and a.leading_coefficient() > 0:
                    return self.least_sign(c - b * b / (4 * a))  # less a completed square
        return None
