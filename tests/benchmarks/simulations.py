"""Runs of an outside program until a feasible design within 1% of the optimum.

    python tests/benchmarks/simulations.py FOLDER... [--seeds 10] [--cases sides gaps noise failing]

Each problem of up to 12 variables is hidden whole in a program, which gives the objective and
either each limit's two sides or its gap. A function in this process stands in for the program.
With noise, each output is off by 0.3% (one deviation); a design then counts if it is feasible as
the program reports it and its true objective is within 1%. Every method has 15(n + 1) runs.
"""

import argparse
import json
import time
import tomllib
import warnings
import zlib
from contextlib import suppress
from math import inf
from pathlib import Path
from statistics import median
from unittest.mock import patch

import numpy as np
from scipy.optimize import Bounds, NonlinearConstraint, minimize

from core.blocks.simulations import journal
from core.blocks.simulations.session import Session, Spent
from core.blocks.simulations.simulator import as_written, source
from core.compile.encoding import Encoding
from core.compile.goal import goal_of
from core.designfile.reading import read_design_file, read_design_text
from core.problem.cost import sign_of
from core.problem.runs import Counts
from core.search.run import run
from core.search.settings import Settings
from core.tape.program import Program

CASES = {
    "sides": {},
    "gaps": {"gaps": True},
    "noise": {"noise": 0.003},
    "failing": {"failing": 1 / 6},
}
PEER_TOLERANCE = 1e-6  # COBYLA and COBYQA come at a limit from outside, and are forgiven this much


class Reached(Exception):
    pass


class Hidden:
    """A problem as a program, and the design file that calls it."""

    def __init__(self, path, gaps=False, noise=0.0, failing=0.0):
        self.problem = problem = read_design_file(path)
        self.noise, self.failing, self.gaps = noise, failing, gaps
        source_file = tomllib.loads(path.read_text(encoding="utf-8"))
        best = sign_of(problem.objective) * source_file["reference"]["objective"]
        self.target = best + 0.01 * abs(best)
        self.encoding, goal = Encoding(problem.variables), goal_of(problem)
        self.budget, self.equalities = 15 * (len(problem.variables) + 1), np.array(goal.equalities)
        tape, outputs, limits = goal.tape, [goal.cost], []
        for limit, equality in zip(goal.limits, goal.equalities, strict=True):
            sides = (limit.left, limit.right)
            if tape.operations[limit.gap].args == sides[::-1] or self._reversed(goal, limit):
                sides = sides[::-1]
            texts = []
            for side in (limit.gap, tape.constant(0)) if gaps else sides:
                number = tape.number(side)
                texts.append(f"p.y{len(outputs)}" if number is None else repr(float(number)))
                outputs += [side] * (number is None)
            limits.append((" == " if equality else " <= ").join(texts))
        self.outputs = Program(tape, outputs)
        self.rows = Program(tape, [goal.cost, *(limit.gap for limit in goal.limits)])
        self.allowances = Program(tape, [limit.allowance for limit in goal.limits])
        self.sizes = Program(tape, [size for limit in goal.limits for size in limit.sizes])
        lines = ["format = 1", "[variables]"]
        for name, entry in source_file["variables"].items():
            kept = (
                f"{k} = {json.dumps(v)}" for k, v in entry.items() if k not in ("value", "unit")
            )
            lines.append(f"{name} = {{ {', '.join(kept)} }}")
        lines += ["[simulations.p]", 'command = ["program"]', "[simulations.p.inputs]"]
        lines += [f'{name} = {{ formula = "{name}" }}' for name in source_file["variables"]]
        lines += ["[simulations.p.outputs]", *(f"y{i} = {{}}" for i in range(len(outputs)))]
        lines += ["[minimize]", 'cost = "p.y0"', "[constraints]"]
        lines += [f'limit{i} = "{text}"' for i, text in enumerate(limits)]
        self.hidden = read_design_text("\n".join(lines))

    def _reversed(self, goal, limit):
        """Whether the gap is the right side less the left."""
        low, high = self.encoding.low, self.encoding.high
        trial = np.random.default_rng(0).uniform(low, high, (8, len(low)))
        left, right, gap = Program(goal.tape, [limit.left, limit.right, limit.gap])(trial)
        return np.nansum(np.sign((left - right) * gap)) < 0

    def __call__(self, values, seed):
        """The same design always gives the same outputs, or always fails."""
        rng = np.random.default_rng([seed, zlib.crc32(values.tobytes())])
        outputs = self.outputs.single(values)
        if self.gaps:  # so that rounding alone breaks no limit
            outputs[1:] *= np.abs(outputs[1:]) > self.allowances.single(values)
        outputs = outputs * (1 + self.noise * rng.standard_normal(len(outputs)))
        failed = rng.random() < self.failing or not np.isfinite(outputs).all()
        return outputs * np.nan if failed else outputs


class InProcess(Session):
    """A session and its journal, with a function for the program."""

    def __init__(self, problem, function, most=None, workers=1):
        super().__init__(problem, most=most, workers=workers)
        self.function, self.known, self.rounds = function, {}, 0

    def __enter__(self):
        self._patch = patch.multiple(
            journal, known_results=self._known_results, known_runs=self._known_runs
        )
        self._patch.start()
        self._token = source.set(self)
        return self

    def __exit__(self, *_):
        source.reset(self._token)
        self._patch.stop()

    def _known_results(self, simulator, given):
        unknown = np.full(simulator.outputs, np.nan)
        return np.array([self.known.get(tuple(row), unknown) for row in given.tolist()])

    def _known_runs(self, simulator):
        given = np.reshape(list(self.known), (-1, len(simulator.slots)))
        return given, np.reshape(list(self.known.values()), (-1, simulator.outputs))

    def results(self, simulator, values, context):
        given = as_written(values)
        self.rounds += any(tuple(row) not in self.known for row in given.tolist())
        for row in given:
            if (key := tuple(row.tolist())) not in self.known:
                if self.most is not None and self.counts.runs >= self.most:
                    raise Spent
                self.known[key] = self.function(row)
                self.counts = Counts(self.counts.runs + 1)
        return self._known_results(simulator, given)


def auto(hidden, seed):
    reached = []

    def watch(snapshot):
        if snapshot.design.feasible and not reached:
            values = np.array([snapshot.design.variables[v.name] for v in hidden.problem.variables])
            if hidden.rows.single(values.astype(float))[0] <= hidden.target:
                reached.append(session.counts.runs)

    settings = Settings(seed=seed, simulations=hidden.budget)
    with InProcess(hidden.hidden, lambda values: hidden(values, seed)) as session:
        if hidden.noise:
            run(hidden.hidden, settings, on_snapshot=watch, stop=lambda: bool(reached))
            return reached[0] if reached else inf
        result = run(hidden.hidden, Settings(**{**vars(settings), "target": hidden.target}))
    return result.simulations.runs if result.stopped_by == "target" else inf


def peer(method):
    """In the unit box, with rows scaled by their first sizes, and afresh whenever it stops."""

    def search(hidden, seed):
        encoding, rng, known = hidden.encoding, np.random.default_rng(seed), {}
        width, scale, calls = len(encoding.lower), [], iter(range(20 * hidden.budget))

        def rows(unit):
            point = encoding.lower + np.clip(unit, 0, 1) * (encoding.upper - encoding.lower)
            values = encoding.decode(point)
            if next(calls, None) is None:
                raise Spent
            if (key := values.tobytes()) not in known:
                if len(known) >= hidden.budget:
                    raise Spent
                known[key] = found = hidden.rows.single(values)
                sizes = np.abs(hidden.sizes.single(values)).reshape(-1, 2).max(axis=1)
                misses = np.where(hidden.equalities, np.abs(found[1:]), found[1:])
                if found[0] <= hidden.target and (misses <= PEER_TOLERANCE * sizes).all():
                    raise Reached
                if not scale and np.isfinite(found).all():
                    scale.append(np.append(abs(found[0]), sizes) + 1e-12)
            return np.nan_to_num(known[key] / (scale[0] if scale else 1), nan=1e6, posinf=1e6)

        least = np.where(hidden.equalities, 0, -inf)
        limits = [NonlinearConstraint(lambda u: rows(u)[1:], least, 0)] if len(least) else []
        options = {"rhobeg": 0.25} if method == "COBYLA" else {"initial_tr_radius": 0.25}
        try:
            with suppress(Spent), warnings.catch_warnings(action="ignore"):
                start = rng.uniform(0.4, 0.6, width)
                while True:
                    bounds = Bounds(np.zeros(width), np.ones(width))
                    given = {"bounds": bounds, "constraints": limits, "options": options}
                    minimize(lambda u: rows(u)[0], start, method=method, **given)
                    start = rng.random(width)
        except Reached:
            return len(known)
        return inf

    return search


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--cases", nargs="+", default=[*CASES, "COBYLA", "COBYQA"])
    parser.add_argument("--only", nargs="+", default=[], help="names of problems")
    arguments = parser.parse_args()
    paths = [path for folder in arguments.folders for path in sorted(folder.glob("*.toml"))]
    paths = [path for path in paths if not arguments.only or path.stem in arguments.only]
    paths = [path for path in paths if len(read_design_file(path).variables) <= 12]
    print("Problem | n | " + " | ".join(arguments.cases))
    solved = dict.fromkeys(arguments.cases, 0)
    for path in paths:
        cells, began = [], time.process_time()
        for case in arguments.cases:
            hidden, method = (
                Hidden(path, **CASES.get(case, {})),
                auto if case in CASES else peer(case),
            )
            runs = []
            for seed in range(1, arguments.seeds + 1):
                if 2 * runs.count(inf) < arguments.seeds:  # else the median is a miss already
                    with np.errstate(all="ignore"):
                        runs.append(method(hidden, seed))
            solved[case] += median(runs) < inf
            cells.append(f"{median(runs):g} ({len(runs) - runs.count(inf)}/{len(runs)})")
        width, seconds = len(hidden.problem.variables), time.process_time() - began
        print(f"{path.stem} | {width} | {' | '.join(cells)} | {seconds:.1f} s", flush=True)
    print(f"Solved, of {len(paths)} | | " + " | ".join(map(str, solved.values())))


if __name__ == "__main__":
    main()
