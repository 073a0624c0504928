"""Local solves, counted so that one seed gives one list."""

from collections.abc import Callable, Sequence
from math import inf

import numpy as np

from core.base.arrays import Floats
from core.compile.formula_landscape import FormulaLandscape, landscape_of
from core.compile.goal import Goal
from core.compile.landscape import Landscape, points_of
from core.problem.design import Design
from core.search.algorithms.local.descent import descend, polish
from core.search.algorithms.population import Population
from core.search.evaluator import Evaluator
from core.search.result import Result
from core.search.settings import Settings
from core.search.stages import covering

_SOLVES = 80  # of a small problem, for each design that is asked for
_POLISH = 4  # solves that a polish counts as
_OVERHEAD, _CHEAP_STEP = 3e5, 4e5  # operations, in a step of sizing a structure


class Solver:
    """`left` is how many more solves may be made: the dearer each is, the fewer."""

    def __init__(self, result: Result, count: int, stop: Callable[[], bool]) -> None:
        self.problem, self.stop, self._result = result.problem, stop, result
        self.rng = np.random.default_rng(result.settings.seed)
        self.search = self.searching()
        self.landscape = landscape = self.search.landscape
        self.encoding = landscape.encoding
        width, limits = int((~self.encoding.discrete).sum()), len(landscape.equalities)
        effort = 1 + landscape.work / 1500 + (width / 8) ** 2 * (1 + limits / 50)
        self.effort = max(count, 10) / 10
        if landscape.is_sizing:  # a few dozen analyses make a solve
            step = (landscape.work + _OVERHEAD) * (1 + width / 10) + 100 * width * limits
            effort = min(effort, max(1.0, step / _CHEAP_STEP))
        self.left = int(10 * _SOLVES * self.effort / effort)

    def searching(self, goal: Goal | None = None) -> Evaluator:
        """A search of the problem, or of another goal, in a box that holds the run's designs."""
        landscape: Landscape = landscape_of(self.problem) if self.problem.coded else self._box(goal)
        # As a side search, it does not end at the first feasible design if there is no objective.
        search = Evaluator(landscape, Settings(), self.stop, None).aside(landscape, inf, inf)
        search.rng = self.rng
        return search

    def _box(self, goal: Goal | None) -> FormulaLandscape:
        discrete = all(v.count or v.fixed or v.low == v.high for v in self.problem.variables)
        landscape = FormulaLandscape(self.problem, lenient=discrete, goal=goal, searched=True)
        free, designs = landscape.free, self._result.designs
        values = [[v.number(design.variables[v.name]) for v in free] for design in designs]
        return covering(landscape, np.array(values))

    def points(self, designs: Sequence[Design]) -> Floats:
        return self.encoding.snap(points_of(self.landscape, [d.variables for d in designs]))

    def anywhere(self, count: int) -> Floats:
        first, last = self.encoding.first, self.encoding.last
        return self.rng.uniform(first, last, (count, len(first)))

    def descend(self, point: Floats, *, limits_first: bool = False) -> Population:
        self.left -= 1
        return descend(self.search, self.search.evaluate(point[None]), limits_first=limits_first)

    def polish(self, found: Population) -> Population:
        self.left -= _POLISH
        return polish(self.search, found)

    def judge(self, point: Floats) -> Design:
        return self.landscape.designs(point[None])[0]
