"""Repeat the papers' experiments, and print each figure beside the paper's and its band.

Run with: python -m tests.benchmarks.papers [PATTERN...]
"""

import argparse
import json
import re
import sys
from collections import defaultdict
from fnmatch import fnmatchcase
from hashlib import sha256
from math import inf, isfinite
from pathlib import Path
from statistics import mean
from time import process_time

import core
from core.search.algorithms import ALGORITHMS
from tests.benchmarks.papers_figures import ROWS

ROOT = Path(__file__).resolve().parents[2]
LEAST_RUNS = 5


class Store:
    """Finished runs, a line each. A row whose settings have changed starts again."""

    def __init__(self, path):
        self._path, self._runs = path, defaultdict(dict)
        for line in path.read_text("utf-8").splitlines() if path.exists() else ():
            try:
                key, seed, value, seconds = json.loads(line)
            except ValueError:  # cut short by a kill
                continue
            self._runs[key][seed] = value, seconds

    @staticmethod
    def _key(row):
        case = row.case
        settings = row.options, case.problem, case.shape, case.handling, case.evaluations
        return f"{row.name} {sha256(repr((settings, case.error)).encode()).hexdigest()[:12]}"

    def values(self, row):
        return [value for value, _ in self._runs[self._key(row)].values()]

    def seconds_left(self, row):
        runs = self._runs[self._key(row)].values()
        return (row.case.runs - len(runs)) * mean(s for _, s in runs) if runs else inf

    def add(self, row, seed, value, seconds):
        self._runs[self._key(row)][seed] = value, seconds
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with self._path.open("a", encoding="utf-8") as file:
            file.write("\n" + json.dumps([self._key(row), seed, value, seconds]))


def load(rows):
    """Each row's problem, by name, leaving out what this installation does not have."""
    problems = {}
    for row in rows:
        try:
            problems[row.name] = row.case.load()
        except core.InputError as error:
            print(f"Skipped {row.name}: {error}", file=sys.stderr)
    return problems


def measure(rows, problems, store, most_runs, seconds):
    """A few runs of every row, cheap rows first; then the rest, for as long as time allows."""
    deadline = process_time() + seconds
    for runs, cost in (
        (min(LEAST_RUNS, most_runs), lambda row: row.case.evaluations),
        (most_runs, store.seconds_left),
    ):
        for row in sorted(rows, key=cost):
            for seed in range(len(store.values(row)), min(runs, row.case.runs)):
                started = process_time()
                if started >= deadline:
                    return
                value = row.measure(problems[row.name], seed)
                store.add(row, seed, value, process_time() - started)
                print(f"{row.name}, seed {seed}: {value:.9g}", file=sys.stderr)


def number(value, digits=7):
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.{digits}g}")


def band_text(band):
    low, high = number(band.low, 3 if band.low < 1 else 7), number(band.high)
    if isfinite(band.low):
        return f"{low} to {high}" if isfinite(band.high) else f"≥ {low}"
    return f"≤ {high}" if isfinite(band.high) else ""


def figure_text(row, band, values):
    """With at least the paper's digits, unless the power of ten is what counts."""
    value = band.of(values)
    if value == inf:
        return f"{band.statistic} infeasible"
    digits = max(4, len(re.sub(r"e.*|\D", "", row.paper).lstrip("0")))
    return f"{band.statistic} {number(value, digits if 0.01 <= value < 1e4 else 2)}"


def verdict(row, values, problems):
    if not values:
        return "not run" if row.name in problems else "skipped"
    if not any(map(band_text, row.bands)):
        return ""
    return "yes" if all(band.holds(values) for band in row.bands) else "**no**"


def table(rows, problems, store):
    lines = ["| Algorithm | Problem | Paper | Ours | Runs | Band | Met |", "|---" * 7 + "|"]
    for row in rows:
        values = store.values(row)
        ours = [figure_text(row, band, values) for band in row.bands if values]
        cells = (
            ", ".join((ALGORITHMS[row.algorithm].title, *row.variant)),
            row.case.title,
            row.paper,
            "; ".join(ours + [f"{values.count(inf)} infeasible"] * (inf in values)),
            len(values) if len(values) >= row.case.runs else f"{len(values)} of {row.case.runs}",
            "; ".join(map(band_text, row.bands)),
            verdict(row, values, problems),
        )
        lines.append(f"| {' | '.join(map(str, cells))} |")
    return "\n".join(lines)


def main(arguments=None):
    """The exit status is 1 if a band is missed."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("patterns", nargs="*", help="starts of row names, such as qana or '*/spring'")
    add("--list", action="store_true", help="show the rows' names and stop")
    add("--runs", type=int, default=inf, help="the most runs of a row")
    add("--minutes", type=float, default=inf, help="start no run after this much CPU time")
    add("--store", type=Path, default=ROOT / "build" / "papers.jsonl", help="finished runs")
    given = parser.parse_args(arguments)
    for pattern in given.patterns:
        if not any(fnmatchcase(name, f"{pattern}*") for name in ROWS):
            parser.error(f"no row matches '{pattern}'; --list shows their names")
    wanted = given.patterns or [""]
    rows = [row for name, row in ROWS.items() if any(fnmatchcase(name, f"{p}*") for p in wanted)]
    if given.list:
        print("\n".join(row.name for row in rows))
        return 0
    store, problems = Store(given.store), load(rows)
    runnable = [row for row in rows if row.name in problems]
    measure(runnable, problems, store, given.runs, 60 * given.minutes)
    print(table(rows, problems, store))
    return int(any(verdict(row, store.values(row), problems) == "**no**" for row in rows))


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")
    sys.exit(main())
