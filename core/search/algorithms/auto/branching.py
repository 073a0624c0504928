"""Relax and branch: solve as if sizes were continuous, then split on one that is not a size."""

from dataclasses import dataclass, field
from heapq import heappop, heappush

import numpy as np

from core.base.arrays import Floats
from core.search.algorithms.base import Search
from core.search.algorithms.local.descent import descend, improves, same_cost
from core.search.algorithms.local.scaled import ScaledProblem
from core.search.algorithms.local.sqp import solve_scaled
from core.search.algorithms.population import Population, best_of

_WHOLE = 1e-6  # of a step between sizes
_HOLDS = 1e-6  # of a limit's typical size


@dataclass(order=True)
class _Branch:
    bound: float  # the relaxed cost of its parent
    values: Floats = field(compare=False)
    low: Floats = field(compare=False)
    high: Floats = field(compare=False)


class Tree:
    """The branches from one start. Its bounds are local, so it guides and proves nothing."""

    def __init__(self, search: Search, start: Population) -> None:
        self._search = search
        encoding = search.landscape.encoding
        values = encoding.decode(start.points[0])
        low, high = (
            np.where(encoding.ordered, end, values) for end in (encoding.low, encoding.high)
        )
        self._open: list[_Branch] = []
        self._next: _Branch | None = None  # where a dive goes on
        self.best = start
        self._least_cut = np.inf  # of the branches that could not beat the search's best
        self.lower_bound = self._split(_Branch(-np.inf, values, low, high))  # of the root node

    @property
    def finished(self) -> bool:
        return not self._open

    def leads_to(self, best: Population) -> bool:
        """Whether a branch has come down to this design's cost."""
        cut_there = same_cost(self._least_cut, float(best.cost[0]), 1e-6)
        return cut_there or not improves(best, self.best, 1e-6)

    def grow(self, solves: int) -> Population:
        """Dive from the most promising branch to a design, again and again."""
        while self._open and solves > 0:
            self._next = heappop(self._open)
            while self._next is not None and not self._beaten(self._next.bound):
                self._split(self._next, dive=True)
                solves -= 1
        return self.best

    def _beaten(self, bound: float) -> bool:
        violation, cost = self._search.best.standing()
        return not violation and (bound >= cost or same_cost(bound, cost, 1e-8))

    def _split(self, branch: _Branch, *, dive: bool = False) -> float:
        """Solve a branch, and give its relaxed cost: infinite if it has no design."""
        search, landscape = self._search, self._search.landscape
        encoding = landscape.encoding
        self._next = None
        scaled = ScaledProblem(search, landscape.surface, branch.values, branch.low, branch.high)
        unit = solve_scaled(scaled, 1e-10)
        gaps, values = scaled.gaps(unit), scaled.values(unit)
        misses = np.where(landscape.equalities, np.abs(gaps[1:]), gaps[1:])
        if not (np.isfinite(gaps[0]) and (misses <= _HOLDS * landscape.scales).all()):
            return np.inf
        cost = float(gaps[0])
        if self._beaten(cost):
            self._least_cut = min(self._least_cut, cost)
            return cost
        point = encoding.encode(values)
        off = np.abs(point - encoding.snap(point))
        if off.max() <= _WHOLE:
            found = descend(search, search.evaluate(encoding.snap(point)[None, :]))
            self.best = best_of(self.best, found)
            return cost
        below, above = encoding.decode(np.floor(point)), encoding.decode(np.ceil(point))
        # The size that matters most to the cost is settled first.
        weight = np.zeros(len(point))
        weight[scaled.free] = (
            np.abs(scaled.slopes(unit)[0]) / (branch.high - branch.low)[scaled.free]
        )
        weight = weight * (above - below)
        weight += 0.1 * weight.max() or 1
        place = int((np.where(off > _WHOLE, off, 0) * weight).argmax())
        high, low = branch.high.copy(), branch.low.copy()
        high[place], low[place] = below[place], above[place]
        sides = [_Branch(cost, values, branch.low, high), _Branch(cost, values, low, branch.high)]
        nearer, farther = sides if point[place] % 1 < 0.5 else sides[::-1]
        heappush(self._open, farther)
        if dive:
            self._next = nearer
        else:
            heappush(self._open, nearer)
        return cost
