"""Time Arb's integrator, the prover and the checker: python -m tests.benchmark [--scaling]."""

import argparse
import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from checker import check
from prover import Family, load, prove
from prover.exact.bernstein import _conversion
from prover.problem.file import built_in

EIGHT = replace(load("figure_eight"), cycles=None)


def arb_moments(family, level, digits):
    """The four moments for H = y²/2 + V(x), by acb.integral fitted by hand to that shape."""
    lam = fmpq(19, 20)
    gap = fmpq_poly([fmpq(*level.as_integer_ratio()), 0, lam / 2, (lam - 1) / 3, fmpq(-1, 4)])
    with ctx.workprec(int(digits * 3.33) + 24):
        roots = [root for root, _ in gap.complex_roots()]
        real = [root for root in roots if root.imag.is_zero()]
        a, b = {"left": real[:2], "right": real[2:], "outer": real}[family]
        # y² = 2(h - V) = (x - a)(b - x) rest(x)
        rest = acb_poly.from_roots([r for r in roots if r is not a and r is not b]) * acb(0.5)
        middle, half, goal = (a + b) / 2, (b - a) / 2, arb(10) ** -digits / 32

        def moment(i, j):
            def integrand(t, analytic):
                sin, cos = t.sin_cos()
                x, dx = middle - half * cos, half * sin
                y = dx * rest(x).sqrt(analytic=analytic)
                return x**i * y ** (j + 1) * dx

            value = acb.integral(integrand, 0, arb.pi(), abs_tol=goal, rel_tol=goal)
            return value.real * 2 / (j + 1)

        return {key: moment(*key) for key in ((0, 0), (0, 2), (1, 0), (2, 0))}


def timed(function, *args, **kwargs):
    start = time.process_time()
    result = function(*args, **kwargs)
    return time.process_time() - start, result


def compare(digits, repeats):
    def baseline():
        return [arb_moments(f.name, h, digits) for f in EIGHT.families for h in f.levels]

    runs = []
    for _ in range(repeats):
        _conversion.cache_clear()  # a repeat must not reuse the matrices of the same boxes
        peer, balls = timed(baseline)
        proving, proof = timed(prove, EIGHT, tolerance=f"1e-{digits}")
        checking, theorem = timed(check, proof.certificate)
        runs.append((peer, proving, checking))
    with ctx.workprec(400):
        for oval, moments in zip(theorem.ovals, balls, strict=True):
            for key, ball in moments.items():
                lo, hi = (arb(fmpq(*end.as_integer_ratio())) for end in oval.moments[key])
                assert lo.union(hi).overlaps(ball) and 2 * ball.rad() < arb(10) ** -digits
    peer, proving, checking = map(min, zip(*runs))
    print(
        f"1e-{digits}: Arb {peer:.3f} s, prover {proving:.3f} s ({proving / peer:.1f}x), "
        f"checker {checking:.3f} s ({checking / peer:.1f}x), "
        f"{sum(o.boxes['on'] for o in theorem.ovals)} on boxes, {len(proof.certificate)} bytes"
    )


def peak_megabytes():
    """Linux only. ru_maxrss would not do: a new process inherits its parent's."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def measured(function, argument, options):
    """Seconds, MB of growth in peak memory, and the result; for a process of its own."""
    check(prove(load("van_der_pol")).certificate)  # imports
    before = peak_megabytes()
    seconds, result = timed(function, argument, **options)
    return seconds, peak_megabytes() - before, result


def row(name, levels=None, problem=EIGHT, **options):
    problem = replace(EIGHT, families=[Family("left", [(-1, 0)], levels)]) if levels else problem
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
        proving, prover_mb, proof = pool.submit(measured, prove, problem, options).result()
        checking, checker_mb, theorem = pool.submit(measured, check, proof.certificate, {}).result()
    print(
        f"| {name} | {sum(o.boxes['on'] for o in theorem.ovals)} | "
        f"{len(proof.certificate) / 1000:.0f} | {proving:.2f} | {prover_mb:.0f} | "
        f"{checking:.2f} | {checker_mb:.0f} |",
        flush=True,
    )


def scaling():
    print("| Work | `on` boxes | kB | prover s | MB | checker s | MB |")
    for name in built_in():
        row(f"`{name}`", problem=load(name))
    row("`figure_eight --order 1 --minsize 0.01`", order=1, minsize="0.01")
    for width in ("1e-2", "1e-4"):
        row(f"one oval, order 1, width {width}", ["-0.0846"], order=1, tolerance=width)
    for count in (30, 300):
        row(f"{count} ovals", [Fraction(-k, 5 * count) for k in range(1, count + 1)])
    for digits in (12, 30, 60, 100):
        row(f"one oval, width 1e-{digits}", ["-0.0846"], tolerance=f"1e-{digits}")
    for digits in (2, 5, 10, 20):
        row(f"one oval, 1e-{digits} below the saddle", [f"-1e-{digits}"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scaling", action="store_true")
    parser.add_argument("--repeats", type=int, default=7)
    arguments = parser.parse_args()
    for digits in (12, 30):
        compare(digits, arguments.repeats)
    if arguments.scaling:
        scaling()
