"""Finding the size of the answer where the ranges do not tell it.

A box that is open or vast resolves nothing. So local solves are made in boxes of many sizes, and
each design is followed through boxes fitted to it. The algorithm then gets a box of the right size.
"""

from collections.abc import Sequence
from contextlib import suppress
from math import inf

import numpy as np

from core.base.arrays import Flags, Floats
from core.compile.formula_landscape import FormulaLandscape
from core.compile.working_range import ROOM, is_wide, origin, within
from core.problem.variable import Variable
from core.search.algorithms.auto.branching import Tree
from core.search.algorithms.auto.starts import spread
from core.search.algorithms.local.descent import descend, same_cost
from core.search.algorithms.ranking import Ranking
from core.search.evaluator import Evaluator, StopSearch

_DISTANCES = (10, 1e3, 0.1, 1e5, 1e-3, 1e7, 1e-6, 1e10, 1e15)  # of the boxes tried, in turn
_MANY = 40  # variables, from which two boxes that agree are enough
_MOST_MOVES = 45  # enough to reach the horizon, a decade at a time
_NOTICED = 1e-3  # of a formula's size


class ScaleFinder:
    """Local solves that are charged to a run, but kept out of its record. Designs are values."""

    def __init__(
        self, evaluator: Evaluator, landscape: FormulaLandscape, share: float = 1.0
    ) -> None:
        self._evaluator, self._landscape, self._free = evaluator, landscape, landscape.free
        self._origins = np.array([origin(v) for v in self._free], dtype=float)
        self.best = self._origins
        self._standings: dict[bytes, tuple[float, float]] = {}
        self._most = share * evaluator.max_evaluations, share * evaluator.max_seconds

    def wide(self, values: Floats | None = None) -> Flags:
        """Which ranges are vast, by themselves or beside these values."""
        sizes = self._origins if values is None else values
        sizes = np.where(sizes == self._origins, 0, sizes).tolist()
        return np.array([is_wide(v, x) for v, x in zip(self._free, sizes, strict=True)], bool)

    def locate(self, start: Floats) -> Floats:
        """The best design that boxes of every size lead to, as far as the budget goes."""
        self.best, wide = start, self.wide()
        with suppress(StopSearch):
            self.follow(start)
            dear = len(wide) > _MANY or self._landscape.is_sizing
            alike = 0.1 if self._landscape.is_sizing else 1e-6  # its restarts come later
            tried: list[list[Variable]] = []
            for distance in _DISTANCES:
                if (box := self.box(np.where(wide, distance, inf))) in tried:
                    continue
                tried.append(box)
                before = self.standing(self.best)
                after = self.standing(self.follow(self._solve(box, None)))
                if dear and not after[0] and same_cost(before[1], after[1], alike):
                    break
        return self.best

    def refine(self, start: Floats) -> Floats:
        """The end of `follow`, or as far as the budget goes."""
        self.best = start
        with suppress(StopSearch):
            self.best = self._simplified(start, self._widths())
            if self.wide(self.best).any():
                self.follow(self.best)
        return self.best

    def follow(self, values: Floats) -> Floats:
        """Solve in a box fitted to the design, again and again, until the box stays as it is."""
        distances = self.distances(values)
        for _ in range(_MOST_MOVES):
            before, box = self.standing(values), self.box(distances)
            values = self._simplified(self._solve(box, values), distances)
            after = self.standing(values)
            if _better(after, self.standing(self.best)):
                self.best = values
            distances, last = self.distances(values), distances
            moved = (distances > 0.9 * ROOM * last) | (distances < last / ROOM)
            if not (moved.any() or _better(after, before, 1e-6)) or after[1] == inf:
                break
        return values

    def standing(self, values: Floats) -> tuple[float, float]:
        """Violation and cost. Misses are shares of the design's own sizes, to compare any boxes."""
        if (key := values.tobytes()) not in self._standings:
            if not self._afford(1):
                raise StopSearch("evaluations")
            self._standings[key] = self._measured(values)
        return self._standings[key]

    def _measured(self, values: Floats) -> tuple[float, float]:
        cost, misses = self._landscape.evaluate_values(values[None, :])
        if not np.isfinite(cost[0] + misses.sum()):
            return inf, inf
        if not misses.any():
            return 0.0, float(cost[0])
        sizes = np.maximum(self._landscape.measure(values[None, :])[2], misses)
        return float((misses[misses > 0] / sizes[misses > 0]).sum()), float(cost[0])

    def box(self, distances: Floats) -> list[Variable]:
        pairs = zip(self._free, distances.tolist(), strict=True)
        return [v if d == inf and not v.is_open else within(v, d) for v, d in pairs]

    def distances(self, values: Floats) -> Floats:
        """How far from its origin each variable's working range should reach."""
        wide = self.wide(values)
        distances = np.where(wide, ROOM * np.abs(values - self._origins), inf)
        for place in np.flatnonzero(wide & (values == self._origins)):
            distances[place] = self._natural_size(values, int(place))
        return distances

    def _natural_size(self, values: Floats, place: int) -> float:
        """For a variable at its origin: about how far it must go to change some formula fully."""
        if not self._afford(8):
            return ROOM
        variable, measure = self._free[place], self._landscape.measure
        way = 1 if variable.high > values[place] else -1
        cost, gaps, sizes, _ = measure(values[None, :])
        rows, sizes = np.append(cost, gaps), np.append(np.abs(cost), sizes)
        low, high, moved = -30.0, 30.0, values.copy()
        for _ in range(7):
            moved[place] = values[place] + way * 10 ** (middle := (low + high) / 2)
            cost, gaps, *_ = measure(moved[None, :])
            same = np.abs(np.append(cost, gaps) - rows) <= _NOTICED * sizes
            low, high = (middle, high) if same[sizes > 0].all() else (low, middle)
        return 10**high / _NOTICED if -29 < high < 29 else ROOM

    def _widths(self) -> Floats:
        encoding = self._evaluator.landscape.encoding
        return np.asarray(encoding.high - encoding.low)

    def _simplified(self, values: Floats, distances: Floats) -> Floats:
        """With each variable at its origin if that is no worse: a speck, or one that is idle."""
        away = self.wide(values) & (values != self._origins)
        specks = away & (np.abs(values - self._origins) < 1e-7 * distances) & (distances < inf)
        standing = self.standing(values)
        singly = [[place] for place in np.flatnonzero(away)]
        for places in ([np.flatnonzero(specks).tolist()] if specks.sum() > 1 else []) + singly:
            trial = values.copy()
            trial[places] = self._origins[places]
            if (found := self.standing(trial)) <= standing and not found[0] and self._made(trial):
                values, standing = trial, found
        return values

    def _made(self, values: Floats) -> bool:
        """An origin need not be one of the steps."""
        return not any(
            v.fault(x) for v, x in zip(self._free, values.tolist(), strict=True) if v.count
        )

    def _afford(self, evaluations: int) -> bool:
        """Count evaluations against the run, if they are within this finder's share."""
        evaluator = self._evaluator
        within_share = evaluator.evaluations + evaluations <= self._most[0]
        return within_share and evaluator.afford(evaluations)

    def _solve(self, box: Sequence[Variable], start: Floats | None) -> Floats:
        landscape = self._landscape.over(box)
        search = self._evaluator.aside(landscape, *self._most)
        encoding = landscape.encoding
        try:
            points = spread(search, 24) if start is None else encoding.encode(start)[None, :]
            best = Ranking().leaders(search.evaluate(points))
            if (encoding.discrete & encoding.ordered).any():
                best = Tree(search, best).grow(8)
            return encoding.decode(descend(search, best).points[0])
        finally:
            self._evaluator.evaluations += search.evaluations


def _better(new: tuple[float, float], old: tuple[float, float], by: float = 1e-12) -> bool:
    if new[0] or old[0]:
        return new[0] < 0.999 * old[0]
    return new[1] < old[1] and not same_cost(new[1], old[1], by)
