"""A field's value at a point, by mpmath alone."""

from math import isnan, prod

import mpmath

STEPS = {
    "term": lambda u: u,
    "inverse": lambda u: 1 / u,
    "exprel": lambda u: mpmath.expm1(u) / u if u else 1,
    "abs": abs,
    "max": max,
    "min": min,
    "select": lambda s, a, b: a if s > 0 else b,
    "pi": lambda: +mpmath.pi,
}


def rates_at(field, *point):
    """x' and y' at x, y and any parameter, or None outside the domain of a step."""
    values = [mpmath.mpf(v) for v in point]

    def of(p):
        return sum(
            mpmath.mpf(int(c.p)) / int(c.q) * prod(v ** int(n) for v, n in zip(values, powers) if n)
            for powers, c in p.terms()
        )

    with mpmath.workdps(40):
        for function, arguments, _ in field.steps:
            given = [of(p) for p in arguments]
            if function in ("log", "sqrt", "power") and not given[0] > 0:
                values.append(mpmath.nan)  # which a select may pass by
                continue
            values.append((STEPS.get(function) or getattr(mpmath, function))(*given))
        rates = [float(of(p) / of(field.D)) for p in (field.X, field.Y)]
    return None if any(map(isnan, rates)) else rates
