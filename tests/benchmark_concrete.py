"""Time the proofs of concrete systems: python -m tests.benchmark_concrete [--against CHECKOUT].

With --commands, time whole commands of every concrete kind instead. With --scipy, time the period
of a neuron model beside an estimate by scipy, which proves nothing.
"""

import argparse
import json
import os
import time
from math import cosh, tanh
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmark import in_checkout
from tests.support import CASES, ROOT, run

NAMES = "van_der_pol", "selkov", "rychkov", "relaxation", "four_cycles", "chen_wang"
RUNS = 3
COMMANDS = (
    *(f"concrete/{name}" for name in ("van_der_pol", "four_cycles", "songling")),
    "concrete/van_der_pol --locate 1e-50",
    *(f"models/{name}" for name in ("degree_39", "nine")),
    *(f"elementary/{name}" for name in ("reactor", "morris_lecar", "hodgkin_huxley")),
    *(f"piecewise/{name}" for name in ("huan_yang", "dry_friction")),
    *(f"concrete/{name} --exact" for name in ("van_der_pol", "relaxation", "rychkov")),
    "concrete/van_der_pol --exact --tolerance 1e-25",
    *(f"concrete/{name} --exact" for name in ("four_cycles", "chen_wang", "songling")),
    *(f"plane/{name} --exact" for name in ("excitable", "odani", "graphic", "cherkas")),
    *(f"elementary/{name} --exact" for name in ("morris_lecar", "hodgkin_huxley")),
    "piecewise/huan_yang --exact",
    "ranges/van_der_pol --range mu=0.1:10",
    "ranges/duffing --range eps=0.001:0.1",
    "ranges/rychkov --range m=0.1:0.2249",
    "elementary/morris_lecar --range I=89:93",
)


def measure():
    """For each case: its cycles, and the least processor seconds to find and prove them."""
    import prover

    results = []
    for name in NAMES:
        problem, seconds = prover.load(CASES / "concrete" / f"{name}.toml"), []
        for _ in range(RUNS):
            start = time.process_time()
            proof = prover.prove(problem)
            seconds.append(time.process_time() - start)
        results.append((proof.limit_cycles, min(seconds)))
    return results


def _timed(*command):
    """Its output, and its seconds of the processor, with start-up."""
    start = os.times()
    result = run(*command, "--jobs", 1)
    result.check_returncode()
    end = os.times()
    spent = end.children_user + end.children_system - start.children_user - start.children_system
    return result.stdout, spent


def commands():
    with TemporaryDirectory() as folder:
        file = Path(folder) / "cert.msgpack"
        for case in COMMANDS:
            name, *options = case.split()
            _, proved = _timed("prove", CASES / f"{name}.toml", *options, "-o", file)
            output, checked = _timed("check", file, "--json")
            theorem, size = json.loads(output), file.stat().st_size / 1000
            count = f"{'exactly' if 'region' in theorem else 'at least'} {theorem['closed_orbits']}"
            print(f"| `{case}` | {count} | {proved:.1f} | {checked:.1f} | {size:.0f} |", flush=True)


def _morris_lecar(_, point):
    V, w = point
    m, n = (1 + tanh((V + 1.2) / 18)) / 2, (1 + tanh((V - 2) / 30)) / 2
    current = 90 - 4.4 * m * (V - 120) - 8 * w * (V + 84) - 2 * (V + 60)
    return current / 20, 0.04 * cosh((V - 2) / 60) * (n - w)


def _estimated_periods():
    """By the return map to a ray from the equilibrium, given a bracket of each cycle."""
    from scipy.integrate import solve_ivp
    from scipy.optimize import brentq, fsolve

    level = fsolve(lambda point: _morris_lecar(0, point), (-25, 0.1))[1]

    def first_return(V, sense):
        def section(t, point):
            return sense * (point[1] - level) if t else 1

        section.terminal, section.direction = True, 1
        settings = {"events": section, "rtol": 1e-11, "atol": 1e-13}
        orbit = solve_ivp(_morris_lecar, (0, sense * 1000), (V, level), "DOP853", **settings)
        return abs(orbit.t[-1]), orbit.y[0, -1]

    def period(sense, *bracket):
        V = brentq(lambda V: first_return(V, sense)[1] - V, *bracket, xtol=1e-10)
        return first_return(V, sense)[0]

    return period(-1, -24, -21), period(1, -21, -15)


def against_scipy():
    """The least processor seconds of each, without start-up."""
    import checker
    import prover

    def timed(label, function, *arguments, **options):
        seconds = []
        for _ in range(RUNS):
            start = time.process_time()
            result = function(*arguments, **options)
            seconds.append(time.process_time() - start)
        print(f"{label:<44} {min(seconds):.2f} s", flush=True)
        return result

    problem = prover.load(CASES / "elementary" / "morris_lecar.toml")
    estimates = timed("scipy: two periods, from given brackets", _estimated_periods)
    timed("check", checker.check, timed("prove: finds both cycles", prover.prove, problem))
    proof = timed("prove --exact: periods, and no other cycle", prover.prove, problem, exact=True)
    for estimate, cycle in zip(estimates, timed("check", checker.check, proof).cycles, strict=True):
        lo, hi = map(float, cycle.period)
        print(f"scipy's period is {estimate:.9f}; it is proved to lie in [{lo}, {hi}]")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="another release")
    parser.add_argument("--commands", action="store_true", help="time whole commands")
    parser.add_argument("--scipy", action="store_true", help="time Morris and Lecar's model")
    arguments = parser.parse_args()
    if arguments.commands or arguments.scipy:
        (commands if arguments.commands else against_scipy)()
        return
    other = arguments.against
    columns = [in_checkout(path.resolve(), measure) for path in (ROOT, other) if path]
    for name, (cycles, seconds), *others in zip(NAMES, *columns):
        line = f"{name:<12} {cycles} in {seconds:.3f} s"
        for count, before in others:
            line += f"; there, {count} in {before:.3f} s, or {before / seconds:.1f} times as long"
        print(line)


if __name__ == "__main__":
    main()
