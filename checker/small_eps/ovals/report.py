"""A `Theorem` as text and as JSON. Every printed enclosure contains the proved one."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ...display import aligned, brief, counted, dotted, latex
from ...printing import LISTED, formula, interval_text, legend, number, outward
from .statement import OvalResult, Theorem


class Wording(NamedTuple):
    """The lines that depend on how eps enters. The defaults are for a first order."""

    equations: Sequence[str]
    meaning: Sequence[str] = ()  # of f and g
    signs: str = "eps > 0 (the stabilities swap for eps < 0)"
    closing: Sequence[str] = ()


def crosses_json(oval: OvalResult) -> list[list[str]]:
    return [list(map(str, point)) for point in oval.crosses]


def as_json(theorem: Theorem) -> dict[str, Any]:
    ovals = theorem.ovals
    return {
        "verdict": "verified",
        "system": {
            "hamiltonian": theorem.hamiltonian,
            "integrating_factor": theorem.integrating_factor,
            "f": theorem.f,
            "g": theorem.g,
            "field": list(theorem.field),
            "degree": theorem.degree,
            **({} if theorem.denominator == "1" else {"denominator": theorem.denominator}),
        },
        "limit_cycles": theorem.limit_cycles,
        "ovals": [
            {
                "family": oval.family,
                "level": str(oval.level),
                "bounds": [str(bound) for bound in oval.bounds],
                "integral": outward(oval.integral),
                "moments": {f"{i},{j}": outward(m) for (i, j), m in oval.moments.items()},
                "boxes": oval.boxes,
                "crosses": crosses_json(oval),
            }
            for oval in ovals
        ],
        "cycles": [
            {
                "family": ovals[cycle.inner].family,
                "between": [
                    str(h) for h in sorted((ovals[cycle.inner].level, ovals[cycle.outer].level))
                ],
                "stability": cycle.stability,
                "inner": cycle.inner,
                "outer": cycle.outer,
            }
            for cycle in theorem.cycles
        ],
    }


def bounds_text(oval: OvalResult) -> str:
    return " x ".join(interval_text(side) for side in (oval.bounds[:2], oval.bounds[2:]))


def crossing(
    oval: OvalResult, names: Sequence[str], show: Callable[[Fraction], str] = number
) -> str:
    """The segment that it crosses, as x = 1, 0.5 < y < 0.6."""
    return ", ".join(
        f"{name} = {show(lo)}" if lo == hi else f"{show(lo)} < {name} < {show(hi)}"
        for name, lo, hi in zip(names, *oval.crosses)
    )


def exponents(names: Sequence[str]) -> tuple[str, str]:
    """Two letters that are not among these variables."""
    return next(pair for pair in zip("imk", "jnl") if set(pair).isdisjoint(names))


def details(theorem: Theorem, wording: Wording) -> Iterator[str]:
    x, y = names = theorem.variables
    yield f"H = {formula(theorem.hamiltonian, names)}"
    yield f"mu = {formula(theorem.integrating_factor, names)}"
    yield f"I is the counterclockwise integral of mu (f d{y} - g d{x}) along an oval H = h,"
    yield from wording.meaning or [
        f"where eps*f and eps*g are the terms with eps in {x}' and {y}' in the theorem below."
    ]
    if any(oval.moments for oval in theorem.ovals):
        m, n = exponents(names)
        yield f"I_{m},{n} is the integral of {x}^{m} {y}^{n} over its inside."
    for index, oval in enumerate(theorem.ovals):
        where = bounds_text(oval)
        yield f"\nOval {index}, {oval.family!r}, h = {number(oval.level)}, within {where}"
        yield f"    crosses {crossing(oval, names)}"
        sign = {1: "positive", -1: "negative", 0: "sign undecided"}[oval.sign]
        if not any(oval.integral):
            sign = "zero"
        yield f"    I      in {interval_text(oval.integral)}  {sign}"
        for (i, j), moment in oval.moments.items():
            yield f"    {f'I_{i},{j}':<6} in {interval_text(moment)}"
        yield "    boxes: " + ", ".join(f"{n} {label}" for label, n in oval.boxes.items())
    yield ""
    yield legend(names)
    yield "No other oval of the same level meets the segment that an oval crosses."
    yield "Names in quotes are unchecked labels. A cycle is within the bounds of its outer oval."


def cycle_lines(theorem: Theorem) -> Iterator[str]:
    for cycle in theorem.cycles:
        inner, outer = theorem.ovals[cycle.inner], theorem.ovals[cycle.outer]
        yield (
            f"    {cycle.stability:<10}  {inner.family!r}, between h = {number(inner.level)} "
            f"and h = {number(outer.level)} (ovals {cycle.inner} and {cycle.outer})"
        )


def perturbation(theorem: Theorem) -> tuple[str, ...]:
    return theorem.f, theorem.g


def equations(theorem: Theorem, form: Sequence[str]) -> list[str]:
    """With `form` as f and g."""
    names = theorem.variables
    return [
        f"    {name}' = {formula(rate, names)}" + f" + eps*({formula(p, names)})" * (p != "0")
        for name, rate, p in zip(names, theorem.field, form)
    ]


def _statement(theorem: Theorem, wording: Wording) -> Iterator[str]:
    count, signs = theorem.limit_cycles, wording.signs
    if count > LISTED:
        yield from (f"The cycles, for {signs}:", *cycle_lines(theorem), "")
    kind = "polynomial" if theorem.denominator == "1" else "rational"
    yield f"Theorem. The {kind} system of degree {theorem.degree}"
    yield from wording.equations
    if not count:
        yield "has the Abelian integrals above. They show 0 limit cycles, and rule out none."
        return
    yield f"has at least {counted(count, 'limit cycle')} for all small enough eps != 0."
    if count > LISTED:
        attracting = sum(cycle.stability == "attracting" for cycle in theorem.cycles)
        yield f"For {signs}: {attracting} attracting, {count - attracting} repelling."
    else:
        yield from (f"For {signs}:", *cycle_lines(theorem))


def as_text(theorem: Theorem, wording: Wording | None = None) -> str:
    """The theorem comes last, so that it is what stays on the screen."""
    wording = wording or Wording(equations(theorem, perturbation(theorem)))
    lines = *details(theorem, wording), "", *_statement(theorem, wording), *wording.closing
    return "\n".join(lines)


def as_repr(theorem: Theorem) -> str:
    return (
        f"a {'rational ' * (theorem.denominator != '1')}system of degree {theorem.degree} has at "
        f"least {counted(theorem.limit_cycles, 'limit cycle')} for all small eps != 0, "
        f"by {counted(len(theorem.ovals), 'oval')}"
    )


def as_latex(theorem: Theorem) -> str:
    names, count = theorem.variables, counted(theorem.limit_cycles, "limit cycle")
    rows = [
        rf"{dotted(name)} &= {latex(rate, names)}"
        + rf" + \varepsilon \left({latex(p, names)}\right)" * (p != "0")
        for name, rate, p in zip(names, theorem.field, perturbation(theorem))
    ]
    return aligned([*rows, rf"&\text{{has at least {count} for all small }} \varepsilon \neq 0."])


def oval_repr(oval: OvalResult) -> str:
    value = f": I in {brief(oval.integral)}" if oval.integral else ""
    return f"{oval.family!r}, h = {oval.level}{value}"


def oval_latex(oval: OvalResult) -> str | None:
    if not oval.integral:
        return None
    return rf"$I\left({latex(str(oval.level))}\right) \in {latex(brief(oval.integral))}$"
