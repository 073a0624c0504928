"""A structure's catalogue analysed once, so that a moved parameter needs few analyses more."""

from collections.abc import Callable

import numpy as np

from core.base.arrays import Flags, Floats
from core.compile.formula_landscape import FormulaLandscape
from core.problem.design import Design
from core.problem.problem import Problem

_FEWEST = 2000  # designs; a search of fewer is as quick
_MOST_WORK = 1e9  # operations
_BATCH = 250
_BEYOND = 1.25
_KEPT = 5


class NearMisses:
    """Every design, in order of its overload: the worst ratio of demand to capacity."""

    def __init__(self, points: Floats, overloads: Floats) -> None:
        order = np.argsort(overloads, kind="stable")
        self._points, self._overloads = points[order], overloads[order]

    @classmethod
    def of(cls, problem: Problem, over: Callable[[], bool]) -> "NearMisses | None":
        """None unless it is a structure with a catalogue of middling size."""
        if problem.structure is None:
            return None
        landscape = FormulaLandscape(problem)
        encoding = landscape.encoding
        if not (landscape.is_sizing and encoding.discrete.all()):
            return None
        if not _FEWEST <= encoding.combinations <= _MOST_WORK / landscape.work:
            return None
        batches, overloads = list(encoding.every_point(4 * _BATCH)), []
        for points in batches:
            if over():
                return None
            overloads.append(_measured(landscape, points)[2])
        return cls(np.concatenate(batches), np.concatenate(overloads))

    def best(
        self, moved: Problem, over: Callable[[], bool], enough: float = -np.inf
    ) -> list[Design]:
        """The best feasible designs found once a parameter has moved. There may be none.

        It ends at designs that are overloaded by well more than the move has relieved any, or
        as soon as it has a cost below `enough`. Those are the rivals that take over first.
        """
        landscape, costs, relief = FormulaLandscape(moved), [], 1.0
        for start in range(0, len(self._points), _BATCH):
            before = self._overloads[start : start + _BATCH]
            if start and (before[0] > _BEYOND * relief or over()):
                break
            cost, feasible, after = _measured(landscape, self._points[start : start + _BATCH])
            costs.append(np.where(feasible, cost, np.inf))
            relief = max(relief, (before / after).max())
            if (below := np.flatnonzero(costs[-1] < enough)).size:
                return landscape.designs(self._points[start + below[:_KEPT]])
        found = np.concatenate(costs)
        best = np.argsort(found, kind="stable")[:_KEPT]
        best = best[found[best] < np.inf]
        return landscape.designs(self._points[best]) if len(best) else []


def _measured(landscape: FormulaLandscape, points: Floats) -> tuple[Floats, Flags, Floats]:
    """Costs, which are feasible, and overloads: 1 for those, and a million if undefined."""
    with np.errstate(all="ignore"):
        cost, misses = landscape.evaluate(points)
        sizes = landscape.latest[2]
        share = (misses / np.where(sizes > 0, sizes, 1)).max(axis=0, initial=0)
    return cost, (share == 0) & np.isfinite(cost), 1 / (1 - np.fmin(share, 1 - 1e-6))
