"""Time the proofs of concrete systems: python -m tests.benchmark_concrete [--against CHECKOUT].

With --exact, time the commands that prove and check periods instead.
"""

import argparse
import os
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmark import in_checkout
from tests.support import CASES, ROOT, run

NAMES = "van_der_pol", "selkov", "rychkov", "relaxation", "four_cycles", "chen_wang"
RUNS = 3
EXACT = (
    *(f"concrete/{name}" for name in ("van_der_pol", "relaxation", "rychkov")),
    *(f"models/{name}" for name in ("holling_tanner", "lengyel_epstein")),
    "concrete/van_der_pol --tolerance 1e-25",
    *(f"concrete/{name}" for name in ("four_cycles", "chen_wang", "songling")),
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


def _seconds(*command):
    """Of the processor, with start-up."""
    start = os.times()
    run(*command, "--jobs", 1).check_returncode()
    end = os.times()
    return end.children_user + end.children_system - start.children_user - start.children_system


def periods():
    with TemporaryDirectory() as folder:
        file = Path(folder) / "cert.msgpack"
        for case in EXACT:
            name, *options = case.split()
            proved = _seconds("prove", CASES / f"{name}.toml", "--exact", *options, "-o", file)
            checked, size = _seconds("check", file), file.stat().st_size / 1000
            print(
                f"{case:<40} prove {proved:.1f} s, check {checked:.1f} s, {size:.0f} kB", flush=True
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="another release")
    parser.add_argument("--exact", action="store_true", help="time the periods")
    arguments = parser.parse_args()
    if arguments.exact:
        periods()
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
