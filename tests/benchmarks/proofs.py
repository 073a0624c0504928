"""How many of Auto's results are proven, how soon, and whether a reference contradicts a bound.

Run with: python -m tests.benchmarks.proofs [--further] [--seconds S] [PROBLEM...]
"""

import argparse
import os
from dataclasses import replace
from pathlib import Path

import core
from core.analysis.proof.prover import prove_result
from tests.benchmarks.suite import sources

FURTHER = Path(__file__).parent / "proof_problems"


def cpu_seconds():
    """With that of the proof's own processes, except on Windows."""
    return sum(os.times()[:4])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", help="files, or names of built-in or further ones")
    parser.add_argument("--further", action="store_true", help="those in proof_problems/")
    parser.add_argument("--seconds", type=float, default=15, help="for each proof")
    given, further = parser.parse_args(), {path.stem: path for path in FURTHER.glob("*.toml")}
    chosen = given.problems or (sorted(further) if given.further else sources())
    proven = 0
    for source in chosen:
        problem = core.load(further.get(source, source))
        result = core.solve(replace(problem, reference=None))
        started = cpu_seconds()
        proof = prove_result(result, seconds=given.seconds)
        best, sign = problem.reference.objective, -1 if problem.objective.maximize else 1
        beyond = proof.bound is not None and sign * (proof.bound - best) > 1e-9 * abs(best)
        note = proof.method if proof.status == "optimal" else proof.headline(problem)
        note = "CONTRADICTED" if beyond or proof.status == "infeasible" else note
        times = f"{proof.seconds:6.2f} s {cpu_seconds() - started:6.2f} s of CPU"
        print(f"{Path(source).stem:24}{proof.status:12}{times}  {note}", flush=True)
        proven += proof.status == "optimal"
    print(f"{proven} of {len(chosen)} proven")


if __name__ == "__main__":
    main()
