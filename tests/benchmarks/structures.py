"""Sizing structures with Auto's default settings: how often it reaches the weight, and how fast.

Run with: python -m tests.benchmarks.structures [--seeds 10] [NAME ...]
A name is a problem's, or one of the groups `reference`, `others` and `large`. Times are CPU times.
"""

import argparse
import tomllib
from functools import partial
from statistics import median
from time import process_time

import psutil

import core
from tests.structures import sizing_problems as made

WITHIN = 1e-4
STOCK = {"values": [round(0.5 * 1.15**i, 2) for i in range(39)]}


def _references():
    for path in sorted(made.TRUSSES.glob("*.toml")):
        weight = tomllib.loads(path.read_text(encoding="utf-8"))["reference"]["objective"]
        yield path.stem, partial(core.load, path)
        WEIGHTS[path.stem] = weight


# The others are compared with the best of their own seeds.
WEIGHTS = {}
GROUPS = {
    "reference": dict(_references()),
    "others": {
        "17-bar": made.seventeen_bar,
        "18-bar": made.eighteen_bar,
        "18-bar-shape": partial(made.eighteen_bar, shape=True),
        "18-bar-mixed": partial(
            made.eighteen_bar, shape=True, area={"min": 2, "max": 21.75, "step": 0.25}
        ),
        "52-bar-discrete": made.fifty_two_bar,
        "72-bar-frequency": made.seventy_two_bar_frequency,
        "200-bar-discrete": made.two_hundred_bar_discrete,
        "200-bar-frequency": made.two_hundred_bar_frequency,
        "girder": partial(made.girder, 12, 3, ["shs", "rhs", "chs"], crossed=True),
        "girder-height": partial(made.girder, height="H"),
        "frame": made.storey_frame,
    },
    "large": {"2000-bar": made.tower, "2000-bar-discrete": partial(made.tower, area=STOCK)},
}


def peak_megabytes():
    try:
        from resource import RUSAGE_SELF, getrusage
    except ImportError:
        return psutil.Process().memory_info().peak_wset / 1e6
    return getrusage(RUSAGE_SELF).ru_maxrss / (1e6 if psutil.MACOS else 1e3)


def measure(name, make, seeds):
    started = process_time()
    problem = make()
    reading, seconds, results = process_time() - started, [], []
    for seed in range(1, seeds + 1):
        started = process_time()
        results.append(core.solve(problem, seed=seed))
        seconds.append(process_time() - started)
    weights = [result.objective if result.feasible else float("inf") for result in results]
    wanted = WEIGHTS.get(name, min(weights))
    reached = sum(weight <= wanted * (1 + WITHIN) for weight in weights)
    print(
        f"| {name} | {wanted if name in WEIGHTS else ''} | {min(weights):.7g} | {max(weights):.7g} "
        f"| {reached} of {seeds} | {median(result.evaluations for result in results):,.0f} "
        f"| {reading:.1f} | {median(seconds):.1f} | {max(seconds):.1f} | {peak_megabytes():.0f} |",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(GROUPS))
    parser.add_argument("--seeds", type=int, default=10)
    arguments = parser.parse_args()
    print("| Problem | Reference | Best | Worst | Within 0.01% | Evaluations ", end="")
    print("| Reading, s | Median, s | Longest, s | Peak so far, MB |\n|---" + "|--:" * 9 + "|")
    for group, problems in GROUPS.items():
        for name, make in problems.items():
            if {name, group} & set(arguments.names):
                measure(name, make, arguments.seeds)


if __name__ == "__main__":
    main()
