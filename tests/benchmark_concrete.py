"""Time the proofs of concrete systems: python -m tests.benchmark_concrete [--against CHECKOUT]."""

import argparse
import time
from pathlib import Path

from tests.benchmark import in_checkout
from tests.support import CASES, ROOT

NAMES = "van_der_pol", "selkov", "rychkov", "relaxation", "four_cycles", "chen_wang"
RUNS = 3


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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="another release")
    other = parser.parse_args().against
    columns = [in_checkout(path.resolve(), measure) for path in (ROOT, other) if path]
    for name, (cycles, seconds), *others in zip(NAMES, *columns):
        line = f"{name:<12} {cycles} in {seconds:.3f} s"
        for count, before in others:
            line += f"; there, {count} in {before:.3f} s, or {before / seconds:.1f} times as long"
        print(line)


if __name__ == "__main__":
    main()
