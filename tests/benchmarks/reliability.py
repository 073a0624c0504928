"""Auto with its default settings and its own stopping rule, over many seeds.

Run with: python -m tests.benchmarks.reliability [--seeds 30] [--set multimodal] [PROBLEM...]
"""

import argparse
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean, mean, median
from time import process_time

import core
from core.problem.cost import sign_of
from tests.benchmarks.multimodal import PROBLEMS
from tests.benchmarks.suite import sources, target_of

SETS = {
    "all": sources,
    "practice": lambda: [source for source in sources() if source.endswith(".toml")],
    "multimodal": lambda: PROBLEMS,
}


def reached(result, target):
    sign = sign_of(result.problem.objective)
    return result.feasible and sign * result.objective <= sign * target


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*")
    parser.add_argument("--seeds", type=int, default=30)
    parser.add_argument("--algorithm", default="auto")
    parser.add_argument("--set", choices=SETS, default="all")
    given = parser.parse_args()
    core.solve("spring")  # imports are not solving
    times, evaluations = [], []
    for source in given.problems or SETS[given.set]():
        problem = PROBLEMS[source]() if source in PROBLEMS else core.load(source)
        blind = replace(problem, reference=None)
        started = process_time()
        results = [core.solve(blind, given.algorithm, seed=seed) for seed in range(given.seeds)]
        exact, near = (
            sum(reached(result, target_of(problem, within)) for result in results)
            for within in (1e-6, 1e-2)
        )
        times.append((process_time() - started) / given.seeds)
        evaluations.append(median(result.evaluations for result in results))
        found = [result.objective for result in results if result.feasible] or [float("nan")]
        print(
            f"{Path(source).stem:24}{exact:3}/{given.seeds} within 1e-6, {near:3} within 1%,"
            f" mean {mean(found):<13.8g} median {median(r.seconds for r in results):6.2f} s,"
            f" {evaluations[-1]:9,.0f} evaluations",
            flush=True,
        )
    print(f"CPU time to finish, geometric mean: {geometric_mean(times):.3f} s")
    print(f"Evaluations to finish, median: {median(evaluations):,.0f}")


if __name__ == "__main__":
    main()
