"""Auto beside its peers: the share solved, the time to the optimum, and Auto's time to stop.

Run with: python -m tests.benchmarks.peers [--seeds 3] [--seconds 5] [--plot FILE] [PROBLEM...]
It needs the `benchmarks` extra. The practice problems are used where `../shared` has them.
"""

import argparse
import json
import multiprocessing
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np
from threadpoolctl import threadpool_limits

import core
from tests.benchmarks.peers_solvers import SOLVERS, Judge, Over, auto_to_its_stop
from tests.benchmarks.suite import sources, target_of

COLUMNS = (
    "Problems solved",
    "Runs solved",
    "Mean time",
    "Against Auto",
    "Where both solve",
    "Faster than Auto on",
)


def attempts(source, solver, seeds, seconds, sender):
    warnings.simplefilter("ignore")
    problem = core.load(source)
    judge = Judge(replace(problem, reference=None), target_of(problem))
    with threadpool_limits(1), np.errstate(all="ignore"):
        for seed in range(-1, seeds):  # the first, cut short, only warms the libraries up
            judge.start(seconds if seed >= 0 else 0.1)
            with suppress(Over):
                SOLVERS[solver](judge, seed + 2)
            if seed >= 0:
                sender.send(judge.solved_after)


def times_of(source, solver, seeds, seconds):
    """In a process of its own, since a peer may abort. None stands for a miss."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    context = multiprocessing.get_context(multiprocessing.get_all_start_methods()[-1])
    process = context.Process(target=attempts, args=(source, solver, seeds, seconds, sender))
    process.start()
    sender.close()
    found = []
    with suppress(EOFError):
        while len(found) < seeds and receiver.poll(3 * seconds + 30):
            found.append(receiver.recv())
    process.kill()
    process.join()
    return [t if t and t <= seconds else None for t in found] + [None] * (seeds - len(found))


def stop_of(source, seeds):
    """Auto's median seconds and evaluations to its own stop, and the runs that end solved."""
    problem = core.load(source)
    blind, target = replace(problem, reference=None), target_of(problem)
    with threadpool_limits(1), np.errstate(all="ignore"):
        runs = [auto_to_its_stop(blind, target, seed + 2) for seed in range(seeds)]
    seconds, evaluations, solved = zip(*runs, strict=True)
    return median(seconds), median(evaluations), sum(solved)


def print_stops(results, stops, seeds):
    """The peers are restarted until they are told to stop, so they have no such figure."""
    print("\n| Auto on | To the optimum, ms | To its stop, ms | Evaluations to its stop |")
    print("|---|--:|--:|--:|")
    for name, (seconds, evaluations, _) in stops.items():
        first = typical(results["Auto"][name])
        print(f"| {name} | {1e3 * first:.0f} | {1e3 * seconds:.0f} | {evaluations:,.0f} |")
    seconds, evaluations, solved = zip(*stops.values(), strict=True)
    print(
        f"\nAuto stops after a mean of {1e3 * geometric_mean(seconds):.0f} ms and a median of"
        f" {median(evaluations):,.0f} evaluations, at the optimum in {sum(solved)} of"
        f" {seeds * len(stops)} runs."
    )


def typical(times):
    """The median over the seeds, which is infinite unless most of them solve it."""
    return median(time or np.inf for time in times)


def print_tables(results, seconds):
    names = list(results["Auto"])
    medians = {s: {name: typical(row[name]) for name in names} for s, row in results.items()}
    print("| Problem |", " | ".join(results), "|\n|---|" + "--:|" * len(results))
    for name in names:
        cells = (f"{1e3 * m[name]:.0f}" if m[name] < np.inf else "–" for m in medians.values())
        print(f"| {name} |", " | ".join(cells), "|")
    print(f"\n| Solver | {' | '.join(COLUMNS)} |\n|---|" + "--:|" * len(COLUMNS))

    def mean(solver, among):
        return geometric_mean([min(medians[solver][name], seconds) for name in among] or [1])

    for solver, own in medians.items():
        solved = [name for name in names if own[name] < np.inf]
        both = [name for name in solved if medians["Auto"][name] < np.inf]
        runs = [time is not None for times in results[solver].values() for time in times]
        print(
            f"| {solver} | {len(solved)} of {len(names)} | {np.mean(runs):.0%} |"
            f" {1e3 * mean(solver, names):.1f} ms |"
            f" {mean(solver, names) / mean('Auto', names):.1f}× |"
            f" {mean(solver, both) / mean('Auto', both):.1f}× |"
            f" {sum(own[name] < medians['Auto'][name] for name in names)} |"
        )


def plot(results, seconds, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.2), dpi=110, layout="constrained")
    axes = figure.subplots()
    dashes = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3)), (0, (1, 3)))
    for (solver, row), dash in zip(results.items(), dashes, strict=False):
        runs = [time for times in row.values() for time in times]
        solved = sorted(filter(None, runs))
        shares = 100 * np.append(np.arange(len(solved) + 1), len(solved)) / len(runs)
        axes.step([1e-4, *solved, seconds], shares, where="post", label=solver, linestyle=dash)
    axes.set(xscale="log", xlim=(3e-4, seconds), ylim=(0, 100))
    axes.set(xlabel="Time (s)", ylabel="Runs solved (%)")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    figure.savefig(path)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*")
    parser.add_argument("--solvers", default=",".join(SOLVERS))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--plot")
    parser.add_argument("--json")
    given = parser.parse_args()
    multiprocessing.set_forkserver_preload(["tests.benchmarks.peers_solvers"])
    jobs = [(p, s) for p in given.problems or sources() for s in given.solvers.split(",")]
    results = {solver: {} for _, solver in jobs}
    with ThreadPoolExecutor(given.workers) as pool:
        found = pool.map(lambda job: times_of(*job, given.seeds, given.seconds), jobs)
        for (source, solver), times in zip(jobs, found, strict=True):
            results[solver][Path(source).stem] = times
    if given.json:
        Path(given.json).write_text(json.dumps(results), encoding="utf-8")
    print_tables(results, given.seconds)
    core.solve("spring")  # imports are not solving
    stops = {Path(p).stem: stop_of(p, given.seeds) for p in given.problems or sources()}
    print_stops(results, stops, given.seeds)
    if given.plot:
        plot(results, given.seconds, given.plot)


if __name__ == "__main__":
    main()
