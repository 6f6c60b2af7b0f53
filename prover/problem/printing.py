"""The one printer of a system's formulas. As it stands it writes text that reads back the same."""

from collections.abc import Iterable

from flint import fmpq, fmpq_mpoly

from .darboux import Darboux
from .system import Ratio


class Style:
    """Another notation replaces the first group of methods, and keeps the formulas' structure."""

    times = "*"
    exp, log, size, power = "exp({})", "log({})", "abs({})", "^({})"

    def name(self, text: str) -> str:
        return text

    def term(self, c: fmpq, factor: str) -> str:
        """With its sign set off, for `sum`."""
        size = [] if abs(c) == 1 and factor else [str(abs(c))]
        return f" {'-' if c < 0 else '+'} {'*'.join(filter(None, [*size, factor]))}"

    def terms(self, p: fmpq_mpoly) -> list[str]:
        return [] if p.is_zero() else [_signed(str(p))]

    def lines(self, terms: Iterable[str]) -> str:
        return "".join(terms)

    def bracketed(self, p: fmpq_mpoly) -> str:
        return str(p) if str(p).isalnum() else f"({p})"

    def fraction(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> str:
        return f"{self.bracketed(top)}/{self.bracketed(bottom)}"

    def over(self, text: str, bottom: fmpq_mpoly) -> str:
        return f"{text}/{self.bracketed(bottom)}"

    def sum(self, terms: Iterable[str], broken: bool = True) -> str:
        """If `broken`, a long one may go over several lines."""
        text = self.lines(terms) if broken else "".join(terms)
        return ("-" * text.startswith(" -") + text[3:]).strip() or "0"

    def polynomial(self, p: fmpq_mpoly, broken: bool = True) -> str:
        return self.sum(self.terms(p), broken)

    def ratio(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> str:
        return self.polynomial(top) if bottom.is_one() else self.fraction(top, bottom)

    def times_weight(self, ratio: Ratio, darboux: Darboux | None) -> str:
        """The ratio times W: for U/V, that is mu."""
        if not darboux or darboux.logs:
            return self.ratio(*ratio)
        top, bottom = ratio
        factors = [] if darboux.S.is_zero() else [self.exp.format(self.ratio(darboux.S, darboux.T))]
        for b, f in darboux.powers:
            factors.append(self.size.format(self.polynomial(f)) + self.power.format(b) * (b != 1))
        if top.is_constant():
            text = self.sum([self.term(top(0, 0), self.times.join(factors))], broken=False)
        else:
            text = self.times.join([*factors, self.bracketed(top)])
        return text if bottom.is_one() else self.over(text, bottom)

    def first_integral(self, ratio: Ratio, darboux: Darboux | None) -> str:
        main = self.times_weight(ratio, darboux)
        if not darboux:
            return main
        terms = [self.term(darboux.offset, "")] if darboux.offset else []
        terms += [] if ratio[0].is_zero() else [_signed(main)]
        for a, f in darboux.logs:
            terms.append(self.term(a, self.log.format(self.size.format(self.polynomial(f)))))
        return self.sum(terms, broken=bool(darboux.logs))

    def combination(
        self, parts: Iterable[fmpq_mpoly], unknowns: Iterable[str], below: fmpq_mpoly
    ) -> str:
        """The first part, plus each unknown times its own; all over `below`."""
        constant, *coefficients = parts
        terms = self.terms(constant)
        for unknown, p in zip(map(self.name, unknowns), coefficients):
            if len(p) == 1:
                c = p.leading_coefficient()
                monomial = "" if p == c else self.times + self.polynomial(p / c)
                terms.append(self.term(c, unknown + monomial))
            elif len(p):
                terms.append(_signed(unknown + self.times + self.bracketed(p)))
        if below.is_one() or not terms:
            return self.sum(terms)
        if not any(map(len, coefficients)):
            return self.fraction(constant, below)
        return self.over(f"({self.sum(terms)})", below)


def _signed(text: str) -> str:
    return f" - {text[1:]}" if text.startswith("-") else f" + {text}"


TEXT = Style()
