"""The best design that holds over a whole box of deviations.

It is solved with each limit held at the worst cases met so far, until it has no new one
(Mutapcic and Boyd 2009).
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from core.analysis.tolerance.scatter import Scatter
from core.analysis.tolerance.worst import WorstCases
from core.base.arrays import Floats
from core.compile.goal import Goal, free_variables, goal_of
from core.problem.design import Design
from core.search.run import run
from core.search.settings import Settings

_MOST_ROUNDS = 30
_BRIEF = 0.1  # for a structure, whose valley is known, and each worst case of which is an analysis
_SPARE = 1e-8  # of a limit's scale, so that a worst case that moves with the design is caught up


class Scenarios:
    def __init__(self, scatter: Scatter, seed: int, stop: Callable[[], bool]) -> None:
        self._scatter, self._seed, self._stop = scatter, seed, stop
        self._worst = WorstCases(scatter, stop)
        self._known: list[tuple[int, Floats]] = []  # a row, and deviations as shares of the box

    def solve(
        self, start: Design, reach: Floats | float = 1.0, thoroughness: float = 1.0
    ) -> Design | None:
        """The box goes `reach` tolerances out. None if no design was found that holds over it."""
        scatter, design = self._scatter, start
        if scatter.by_slopes and not any(v.count for v in free_variables(scatter.problem)):
            thoroughness = _BRIEF
        settings = Settings(seed=self._seed, options={"thoroughness": thoroughness})
        if not self._known and not self._add_broken(design, reach):
            return design
        for _ in range(_MOST_ROUNDS):
            goal = self._goal([(row, deviations * reach) for row, deviations in self._known])
            starts = [design.variables, start.variables]
            design = run(
                scatter.problem, settings, stop=self._stop, starts=starts, goal=goal
            ).design
            if self._stop() or not design.feasible or self._breaks_known(design, reach):
                return None
            if not self._add_broken(design, reach):
                return None if self._stop() else design
        return None

    def _breaks_known(self, design: Design, reach: Floats | float) -> bool:
        rows, deviations = zip(*self._known, strict=True)
        excess = self._scatter.excess(self._scatter.nominal(design), np.array(deviations) * reach)
        return bool((np.diagonal(excess[list(rows)]) > 0).any())

    def _add_broken(self, design: Design, reach: Floats | float) -> bool:
        nominal = self._scatter.nominal(design)
        worst = self._worst.find(nominal, reach)
        broken = np.flatnonzero(self._scatter.own_excess(nominal, worst) > 0)
        self._known += [(int(row), worst[row] / reach) for row in broken]
        return bool(len(broken))

    def _goal(self, cases: Sequence[tuple[int, Floats]]) -> Goal:
        scatter, goal = self._scatter, goal_of(self._scatter.problem)
        tape, limits = goal.tape, scatter.model.compiled_limits
        for row, deviations in cases:
            inputs = self._deviated(goal, deviations)
            if row == len(limits):
                (defined,) = tape.replay(scatter.tape, inputs, [scatter.defined])
                goal = replace(goal, cost=tape.apply("needs", goal.cost, defined))
                continue
            miss, *sizes = tape.replay(
                scatter.tape, inputs, [scatter.misses[row], *limits[row].sizes]
            )
            size = tape.apply("max", *(tape.apply("abs", at) for at in sizes))
            spare = tape.apply("mul", size, tape.constant(_SPARE))
            goal = goal.holding(tape.apply("add", miss, spare), size)
        return goal

    def _deviated(self, goal: Goal, deviations: Floats) -> list[int]:
        """The scatter's inputs on the goal's tape."""
        scatter, tape, problem = self._scatter, goal.tape, self._scatter.problem
        given = {v.name: tape.constant(v.number(v.current)) for v in problem.variables}
        given |= {p.name: tape.constant(p.value) for p in problem.parameters}
        given |= zip((v.name for v in free_variables(problem)), tape.inputs, strict=True)
        shifts = zip(deviations * scatter.absolute, deviations * scatter.relative, strict=True)
        for entry, (shift, share) in zip(scatter.entries, shifts, strict=True):
            own, step = given[entry.name], tape.constant(shift)
            if share:
                step = tape.apply("mul", tape.apply("abs", own), tape.constant(share))
            given[entry.name] = tape.apply("add", own, step)
        return [given[name] for name in scatter.model.inputs]
