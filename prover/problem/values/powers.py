"""Products of rational powers |f|^b of polynomials, and when they are rational functions."""

from collections.abc import Iterable
from math import gcd, prod

from flint import fmpq, fmpq_mpoly, fmpz

from ...errors import BadInput
from ...exact.plane import CTX, rational
from ..darboux import Factors
from ..system import ONE
from .arithmetic import BITS, Arithmetic
from .value import TOO_LARGE, Value

_FACTORING = 20  # the least that it costs, in coefficients
Pairs = Iterable[tuple[fmpq, fmpq_mpoly]]


def _coprime(numbers: list[int]) -> list[int]:
    """Pairwise coprime numbers, of whose powers each of these is a product."""
    basis: list[int] = []
    while numbers:
        n = numbers.pop()
        if shared := next((m for m in basis if gcd(m, n) > 1), None):
            basis.remove(shared)
            common = gcd(shared, n)
            numbers += common, shared // common, n // common
        elif n > 1:
            basis.append(n)
    return basis


def _multiplicity(n: int, factor: int) -> int:
    count = 0
    while n % factor == 0:
        n, count = n // factor, count + 1
    return count


def number_power(pairs: Iterable[tuple[fmpq, fmpq]]) -> fmpq | None:
    """The product of |c|^b over (b, c), if it is rational and within the limit of digits."""
    whole = [(sign * b, abs(int(n))) for b, c in pairs for sign, n in ((1, c.p), (-1, c.q))]
    result = fmpq(1)
    for m in _coprime([n for _, n in whole]):
        b = sum((b * _multiplicity(n, m) for b, n in whole), fmpq(0))
        if b.q > m.bit_length() or (root := fmpz(m).root(int(b.q))) ** b.q != m:
            return None
        if abs(b.p) * (root.bit_length() - 1) > int(BITS):
            return None
        result *= fmpq(root) ** int(b.p)
    return result


def merged(pairs: Pairs) -> Factors:
    """With the exponents of equal bases added up, and without those that come to 0."""
    found: dict[str, tuple[fmpq, fmpq_mpoly]] = {}
    for b, f in pairs:
        found[str(f)] = (b + found.get(str(f), (0,))[0], f)
        if found[str(f)][0].height_bits() > BITS:
            raise BadInput(TOO_LARGE)
    return tuple((b, f) for b, f in found.values() if b and not f.is_one())


def scaled(pairs: Pairs, k: fmpq) -> Factors:
    return merged((b * k, f) for b, f in pairs)


def absorbed(pairs: Pairs) -> tuple[Factors, Factors]:
    """The same product with its constant bases moved into others; and those that are left."""
    factors = merged(pairs)
    bases = [(b, f) for b, f in factors if not f.is_constant()]
    constants = [(b, f) for b, f in factors if f.is_constant()]
    for group in (constants[:], *([pair] for pair in constants)):
        if not group or group[0] not in constants:
            continue
        options = [(number_power((c / b, k(0, 0)) for c, k in group), b) for b, _ in bases]
        usable = [(k.height_bits(), i, k) for i, (k, _) in enumerate(options) if k is not None]
        if usable:
            _, i, k = min(usable)
            bases[i] = bases[i][0], bases[i][1] * k
            constants = [pair for pair in constants if pair not in group]
    return merged(bases), tuple(constants)


class Powers:
    """Factors polynomials, and knows which are positive wherever a formula is defined."""

    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic = arithmetic

    def _factor(self, f: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
        self.arithmetic.spend(len(f) * int(f.total_degree()) + _FACTORING)
        content, factors = f.factor()
        return content, [(g, int(m)) for g, m in factors]

    def of(self, value: Value) -> Factors:
        """|value| as powers of irreducible polynomials and of a constant."""
        pairs, constant = [], fmpq(1)
        for sign, f in (1, value.part()), (-1, value.denominator):
            content, factors = self._factor(f)
            constant *= abs(content) ** sign
            pairs += [(fmpq(sign * m), -g if g(0, 0) < 0 else g) for g, m in factors]
        return merged([*pairs, (fmpq(1), CTX.constant(constant))])

    def _odd(self, f: fmpq_mpoly) -> tuple[set[str], bool]:
        """The factors that can change the sign of f, and whether it is against their product's."""
        content, factors = self._factor(f)
        return {str(g) for g, m in factors if m % 2 and not _never_negative(g)}, content < 0

    def sign(self, f: fmpq_mpoly, positive: Iterable[fmpq_mpoly]) -> int | None:
        """The sign of f where those are positive, if it is that of a product of them."""
        rows: list[tuple[set[str], bool]] = []

        def eliminated(g: fmpq_mpoly) -> tuple[set[str], bool]:
            odd, negative = self._odd(g)
            for row, flips in rows:
                if min(row) in odd:
                    odd, negative = odd ^ row, negative ^ flips
            return odd, negative

        for g in positive:
            odd, negative = eliminated(g)
            if odd:
                rows.append((odd, negative))
            elif negative:
                raise BadInput(
                    "the roots and logarithms are nowhere all real; put their arguments in abs()"
                )
        odd, negative = eliminated(f)
        return None if odd else -1 if negative else 1

    def up_to_sign(self, pairs: Pairs) -> tuple[Value, fmpq_mpoly] | None:
        """R and s such that the product of |f|^b is R*sign(s), if there are such."""
        irreducible, constants = [], []
        for b, f in pairs:
            content, factors = self._factor(f)
            constants.append((b, content))
            irreducible += [(b * m, g) for g, m in factors]
        powers, constant = merged(irreducible), number_power(constants)
        if constant is None or any(b.q != 1 for b, _ in powers):
            return None
        value = Value.of(rational(constant))
        for b, g in powers:
            power = self.arithmetic.raised(Value.polynomial(g), int(b.p))
            value = self.arithmetic.multiply(value, power)
        return value, prod((g for b, g in powers if b.p % 2), start=ONE)

    def rational(self, pairs: Pairs, positive: Iterable[fmpq_mpoly]) -> Value | None:
        """The product of |f|^b, if it is one rational function where those are positive."""
        found = self.up_to_sign(pairs)
        if not found or not (sign := self.sign(found[1], positive)):
            return None
        return found[0] if sign > 0 else -found[0]


def _never_negative(f: fmpq_mpoly) -> bool:
    return all(c > 0 and i % 2 == j % 2 == 0 for (i, j), c in f.terms())
