"""Time Arb's integrator, the prover and the checker: python -m tests.benchmark."""

import argparse
import multiprocessing
import os
import re
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from tests.support import CASES, ROOT

# The prover and the checker are imported only in workers, each from the checkout that it measures.


def in_checkout(checkout, function, *args):
    """Call a function in a fresh process."""
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, _enter, (str(checkout),)) as pool:
        return pool.submit(function, *args).result()


def _enter(checkout):
    sys.path.insert(0, checkout)
    import checker
    import prover

    for package in (checker, prover):
        assert Path(package.__file__).parent.parent.samefile(checkout)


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


def against_arb(digits, repeats):
    from checker import check
    from prover import load, prove

    eight, runs = load("figure_eight"), []

    def baseline():
        return [arb_moments(f.name, h, digits) for f in eight.families for h in f.levels]

    for _ in range(repeats):
        for name, module in list(sys.modules.items()):
            if name.startswith("prover.") and name.endswith(".bernstein"):
                module._conversion.cache_clear()  # a repeat must not reuse the boxes' matrices
        peer, balls = timed(baseline)
        prover, proof = timed(prove, eight, tolerance=f"1e-{digits}")
        checker, theorem = timed(check, proof.certificate)
        runs.append((peer, prover, checker))
    with ctx.workprec(400):
        for oval, moments in zip(theorem.ovals, balls, strict=True):
            for key, ball in moments.items():
                lo, hi = (arb(fmpq(*end.as_integer_ratio())) for end in oval.moments[key])
                assert lo.union(hi).overlaps(ball) and 2 * ball.rad() < arb(10) ** -digits
    peer, prover, checker = map(min, zip(*runs))
    return (
        f"{peer:.3f} s | {prover:.3f} s ({prover / peer:.1f}×) | "
        f"{checker:.3f} s ({checker / peer:.1f}×) | "
        f"{sum(o.boxes['on'] for o in theorem.ovals)} | {len(proof.certificate) / 1000:.0f} kB"
    )


def sampling(repeats):
    """A table of 900 ovals to 1e-30, with its text, against Arb on the same ovals."""
    from prover import sample

    def table():
        rows = sample("figure_eight", count=300, tolerance="1e-30")
        return rows, str(rows)

    runs = [timed(table) for _ in range(repeats)]
    ours, (rows, _) = min(runs, key=lambda run: run[0])
    peer, balls = timed(lambda: [arb_moments(row.family, row.level, 30) for row in rows.rows])
    with ctx.workprec(400):
        for row, moments in zip(rows.rows, balls, strict=True):
            for key, ball in moments.items():
                lo, hi = (arb(fmpq(*end.as_integer_ratio())) for end in row.values[key])
                assert lo.union(hi).overlaps(ball) and hi - lo < arb(10) ** -30
    return f"{peer:.2f} s | {ours:.2f} s ({peer / ours:.1f} times faster)"


def command(checkout, cache, *arguments):
    """The processor seconds of `prove`, with start-up, and with numba's cache in that folder."""
    environment = {**os.environ, "PYTHONPATH": str(checkout), "NUMBA_CACHE_DIR": str(cache)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    line, before = [sys.executable, "-m", "prover", *map(str, arguments), "--jobs", "1"], os.times()
    subprocess.run(line, cwd=cache, env=environment, capture_output=True, check=True)
    return sum(os.times()[2:4]) - sum(before[2:4])


def first_minute(checkout, repeats):
    with TemporaryDirectory() as cache:
        quickest = min(command(checkout, cache, "figure_eight") for _ in range(repeats))
        figures = [f"{quickest:.2f} s"]
    for problem in ("typed/second_order_equation.toml", "concrete/van_der_pol.toml"):
        with TemporaryDirectory() as cache:
            try:
                cold, warm = (command(checkout, cache, CASES / problem) for _ in range(2))
                figures.append(f"{cold:.1f} s, then {warm:.1f} s")
            except subprocess.CalledProcessError:
                figures.append("refused")
    return " | ".join(figures)


def peak_megabytes():
    """Linux only. ru_maxrss would not do: a new process inherits its parent's."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def measured(function, argument, **options):
    """Seconds, MB of growth in peak memory, and the result."""
    from checker import check
    from prover import load, prove

    check(prove(load("van_der_pol")).certificate)  # imports
    before = peak_megabytes()
    seconds, result = timed(function, argument, **options)
    return seconds, peak_megabytes() - before, result


def proving(source, levels, options):
    from prover import BadInput, CannotProve, Family, load, prove

    try:
        problem = load(str(source))
        if levels:
            problem = replace(problem, families=[Family("left", [(-1, 0)], levels)], cycles=None)
        seconds, megabytes, proof = measured(prove, problem, **options)
    except (BadInput, CannotProve):
        return None
    return seconds, megabytes, proof.certificate


def checking(data):
    from checker import check

    seconds, megabytes, theorem = measured(check, data)
    return seconds, megabytes, sum(oval.boxes["on"] for oval in theorem.ovals)


def rows(checkouts, name, source="figure_eight", levels=None, **options):
    for label, checkout in checkouts.items():
        figures = "refused | | | | |"
        if proved := in_checkout(checkout, proving, source, levels, options):
            seconds, megabytes, data = proved
            checker_seconds, checker_megabytes, boxes = in_checkout(checkout, checking, data)
            figures = (
                f"{boxes} | {len(data) / 1000:.0f} | {seconds:.2f} | {megabytes:.0f} | "
                f"{checker_seconds:.2f} | {checker_megabytes:.0f}"
            )
        print(f"| {name}{label} | {figures} |", flush=True)


def large(checkouts):
    rows(checkouts, "degree 7, 101 cycles", CASES / "limits" / "septic_101.toml")
    line_rule = CASES / "limits" / "line_rule_12.toml"
    for width in ("1e-12", "1e-50"):
        rows(checkouts, f"degree 12, line rule, width {width}", line_rule, tolerance=width)


def counts(checkouts):
    for name in ("figure_eight", "cubic_16", "quintic_42", "septic_102"):
        rows({"": ROOT}, f"`{name} --exact`", name, exact=True)
    for folder, option in (("exact", "exact"), ("bounds", "bound"), ("poles", "bound")):
        for path in sorted((CASES / folder).glob("*.toml")):
            rows({"": ROOT}, f"`{path.stem} --{option}`", path, **{option: True})


def scaling(checkouts):
    for path in sorted((ROOT / "prover" / "problem" / "built_in").glob("*.toml")):
        rows(checkouts, f"`{path.stem}`", path)
    rows(checkouts, "`figure_eight --order 1 --minsize 0.01`", order=1, minsize="0.01")
    for width in ("1e-2", "1e-4"):
        name = f"one oval, order 1, width {width}"
        rows(checkouts, name, levels=["-0.0846"], order=1, tolerance=width)
    for count in (30, 300):
        levels = [Fraction(-k, 5 * count) for k in range(1, count + 1)]
        rows(checkouts, f"{count} ovals", levels=levels)
    for width in ("1e-12", "1e-30", "1e-60", "1e-100"):
        rows(checkouts, f"one oval, width {width}", levels=["-0.0846"], tolerance=width)
    for digits in (2, 5, 10, 20):
        rows(checkouts, f"one oval, 1e-{digits} below the saddle", levels=[f"-1e-{digits}"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="measure it as well")
    parser.add_argument("--large", action="store_true", help="add the large proofs")
    parser.add_argument("--counts", action="store_true", help="add exact counts and bounds")
    parser.add_argument("--scaling", action="store_true", help="add the table of scaling")
    parser.add_argument("--repeats", type=int, default=7)
    arguments = parser.parse_args()
    checkouts = {"": ROOT}
    if arguments.against:
        if not (arguments.against / "prover").is_dir():
            parser.error(f"{arguments.against} is not a checkout of this project")
        checkouts[f", {arguments.against.resolve().name}"] = arguments.against.resolve()
    print("| Width | Arb | Prover | Checker | `on` boxes | Certificate |")
    for digits in (12, 30):
        for label, checkout in checkouts.items():
            figures = in_checkout(checkout, against_arb, digits, arguments.repeats)
            print(f"| 1e-{digits}{label} | {figures} |", flush=True)
    print("\n| Work | Arb | `sample` |")
    print(f"| 900 ovals, 1e-30 | {in_checkout(ROOT, sampling, arguments.repeats)} |", flush=True)
    print(
        "\n| Commands | `prove figure_eight` | A first search, small ε | A first search, concrete |"
    )
    for label, checkout in checkouts.items():
        print(f"| Time{label} | {first_minute(checkout, arguments.repeats)} |", flush=True)
    for table in (large, counts, scaling):
        if getattr(arguments, table.__name__):
            print("\n| Work | `on` boxes | kB | prover s | MB | checker s | MB |")
            table(checkouts)
