"""The best combinations of the discrete variables, each with the continuous ones solved again."""

from collections.abc import Callable, Sequence
from math import inf

import numpy as np

from core.analysis.alternatives.screening import bounds_of, halves, least_costs
from core.analysis.alternatives.solver import Solver
from core.analysis.batches import batch_size
from core.base.arrays import Floats
from core.compile.goal import free_variables
from core.problem.design import Design
from core.search.algorithms.local.descent import same_cost
from core.search.algorithms.population import Population, best_of
from core.search.algorithms.ranking import Ranking
from core.search.evaluator import StopSearch

_ENUMERATION_WORK = 4e8  # operations, as in Auto
_BOX_WORK = 3e7
_MOVE_WORK = 2e6  # for the moves from one design
_BATCH = 4096
_MOST_WAITING = 30_000  # combinations that are screened together
_SAMPLE = 256
_AMPLE = 100  # solves, with which the best can be polished too
_MORE_STARTS = 4  # once a combination has shown two valleys

Key = tuple[float, ...]


class Combinations:
    """Moves from the best so far set a bar. Branch and bound then looks for all that beat it."""

    def __init__(self, solver: Solver, count: int, changed: Callable[[], None]) -> None:
        self._solver, self._count, self._changed = solver, count, changed
        self._landscape, self._encoding = solver.landscape, solver.encoding
        self._mixed = not self._encoding.discrete.all()
        self._boxes = solver.effort * _BOX_WORK / max(self._landscape.work, 100)
        self._best: dict[Key, tuple[float, Design, Population]] = {}  # best first
        self._solved: set[Key] = set()
        self._left_behind: set[Key] = set()
        self._several_valleys = False
        self._sample = int(np.clip(_MOVE_WORK / self._landscape.work, 2**_MORE_STARTS + 1, _SAMPLE))

    @property
    def designs(self) -> list[Design]:
        return [design for _, design, _ in self._best.values()]

    @property
    def _bar(self) -> float:
        full = len(self._best) >= self._count
        return next(reversed(self._best.values()))[0] if full else inf

    def find(self, known: Sequence[Design]) -> bool:
        """Whether every combination was tried or ruled out."""
        solver, encoding = self._solver, self._encoding
        whole = list(encoding.variables) == free_variables(solver.problem)
        starts, ample = solver.points(known), solver.left >= _AMPLE
        self._keep(solver.search.evaluate(starts))
        if not self._mixed and encoding.combinations <= _ENUMERATION_WORK / self._landscape.work:
            for points in encoding.every_point(batch_size(self._landscape)):
                self._try(points)
            return whole
        self._try(starts)
        self._move(until=solver.left // 3)
        exact = self._branch()
        if not exact:
            self._move(until=0)
        if self._several_valleys and solver.left > 0:  # a solve may have missed the lowest
            again = np.tile(starts[0], (len(self._solved), 1))
            again[:, encoding.discrete], self._solved = sorted(self._solved), set()
            self._try(again, self._boxes)
        if self._mixed and ample:
            for _, _, found in list(self._best.values()):
                self._keep(solver.polish(found))
        return exact and whole

    def _key(self, point: Floats) -> Key:
        return tuple(point[self._encoding.discrete].round().tolist())

    def _keep(self, found: Population) -> None:
        costs, before = np.where(found.violation == 0, found.cost, inf), self.designs
        hopeful = np.flatnonzero((costs <= self._bar) & (costs < inf))
        for index in hopeful[np.argsort(costs[hopeful], kind="stable")].tolist():
            if (cost := float(costs[index])) >= self._bar:
                break
            if (key := self._key(found.points[index])) in self._best and self._best[key][0] <= cost:
                continue
            if (design := self._solver.judge(found.points[index])).feasible:
                self._best[key] = cost, design, found.take([index])
                ranked = sorted(self._best.items(), key=lambda item: item[1][0])
                self._best = dict(ranked[: self._count])
        if list(map(id, before)) != list(map(id, self.designs)):
            self._changed()

    def _try(self, points: Floats, boxes: float = 0) -> bool:
        """Settle these points' combinations, the likeliest first. False if the solves ran out."""
        if self._solver.stop():
            raise StopSearch("user")
        if self._mixed:
            points = points[[self._key(point) not in self._solved for point in points]]
        if not len(points):
            return True
        if not self._mixed:
            costs, misses = self._landscape.evaluate(points)
            self._keep(Population(points, np.where(np.isfinite(costs), costs, inf), misses.sum(0)))
            return True
        bounds = bounds_of(self._landscape, points, self._bar, boxes)
        for index in np.argsort(bounds, kind="stable").tolist():
            if bounds[index] >= self._bar:
                break
            if self._solver.left <= 0:
                return False
            if (key := self._key(points[index])) not in self._solved:
                self._solved.add(key)
                self._keep(self._solve(points[index]))
        return True

    def _solve(self, point: Floats) -> Population:
        """From the point itself and from the best of a sample, and from more if they disagree."""
        solver = self._solver
        sample = np.where(self._encoding.discrete, point, solver.anywhere(self._sample))
        sample = sample[Ranking().order(solver.search.evaluate(sample))]
        one, other = solver.descend(point), solver.descend(sample[0], limits_first=True)
        if not one.violation[0] and not other.violation[0]:
            self._several_valleys |= not same_cost(one.cost[0], other.cost[0], 1e-5)
        more = sample[2 ** np.arange(1, 1 + _MORE_STARTS)] if self._several_valleys else ()
        return best_of(one, other, *map(solver.descend, more))

    def _move(self, until: int) -> None:
        """From each of the best in turn, while more than `until` solves are left."""
        for _ in range(10 * self._count):
            key = next((key for key in self._best if key not in self._left_behind), None)
            if key is None or (self._mixed and self._solver.left <= until):
                return
            self._left_behind.add(key)
            point = self._encoding.snap(self._best[key][2].points[0])
            self._try(point + self._steps(point), self._boxes / 100)

    def _steps(self, point: Floats) -> Floats:
        """Changes of one variable. Where no solve is needed, longer ones and pairs too."""
        encoding, steps = self._encoding, []
        for place in np.flatnonzero(encoding.discrete):
            reach = (1 if self._mixed else 3) if encoding.ordered[place] else inf
            low, high = encoding.first[place] - point[place], encoding.last[place] - point[place]
            sizes = np.arange(max(low, -reach), min(high, reach) + 1)
            steps.append(np.outer(sizes[sizes != 0], np.arange(len(point)) == place))
        single = np.concatenate(steps)
        if self._mixed:
            return single
        most = int(_MOVE_WORK / self._landscape.work)
        if len(single) ** 2 <= 2 * most:
            first, second = np.triu_indices(len(single), 1)
        else:
            first, second = self._solver.rng.integers(len(single), size=(2, most))
        a, b = single[first], single[second]
        return np.vstack((single, (a + b)[~(a * b).any(axis=1)]))

    def _branch(self) -> bool:
        """Halve boxes of choices, dropping those that cannot beat the bar. True if none is left."""
        encoding, boxes = self._encoding, self._boxes
        stack = [(encoding.first[None], encoding.last[None])]
        waiting: list[Floats] = []  # single combinations that need a solve
        while stack and boxes > 0 and sum(map(len, waiting)) < _MOST_WAITING:
            first, last = stack.pop()
            boxes -= max(len(first), _BATCH // 32)
            costs = least_costs(self._landscape, first, last)
            order = np.argsort(-costs, kind="stable")  # the likeliest end on top of the stack
            first, last = (ends[order[costs[order] < self._bar]] for ends in (first, last))
            single = (first == last)[:, encoding.discrete].all(axis=1)
            if self._mixed:
                waiting.append(first[single])
            self._try(first[:0] if self._mixed else first[single])
            first, last = halves(self._landscape, first[~single], last[~single], encoding.discrete)
            for start in range(0, len(first), _BATCH):
                stack.append((first[start : start + _BATCH], last[start : start + _BATCH]))
        if waiting:
            best = next(iter(self._best.values()), None)
            start = best[2].points[0] if best else (encoding.first + encoding.last) / 2
            points = np.where(encoding.discrete, np.concatenate(waiting), start)
            return self._try(points, self._boxes) and not stack
        return not stack
