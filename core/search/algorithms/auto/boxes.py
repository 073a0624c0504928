"""All-discrete problems too large to enumerate: halve boxes of choices, and drop a box when the
ranges of the formulas show that it holds nothing feasible and better.
"""

import numpy as np

from core.base.arrays import Floats
from core.search.algorithms.base import Search

_BATCH = 4096
_SLACK = 1e-9  # of a limit's size, for rounding


def promising(
    search: Search, first: Floats, last: Floats, bar: float | None = None
) -> tuple[Floats, Floats]:
    """The boxes that may hold a feasible design under `bar` or the best, the likeliest last."""
    landscape = search.landscape
    search.spend(len(first))
    low, high = landscape.ranges_over(first, last)
    slack = _SLACK * landscape.scales[:, None]
    broken = (low[1:] > slack) | (landscape.equalities[:, None] & (high[1:] < -slack))
    violation, cost = search.best.standing()
    if bar is None:
        bar = np.inf if violation else cost - 1e-12 * abs(cost)
    kept = np.flatnonzero(~broken.any(axis=0) & (low[0] < bar))
    kept = kept[np.argsort(-low[0, kept], kind="stable")]
    return first[kept], last[kept]


class Boxes:
    """Once `finished`, no design is better than the search's best.

    With `runners_up`, that many of the next best designs have been evaluated too.
    """

    def __init__(self, search: Search, *, runners_up: int = 0, batch: int = _BATCH) -> None:
        self._search, self._batch = search, batch
        self._leaders = np.full(1 + runners_up, np.inf)  # their costs, ascending
        encoding = search.landscape.encoding
        self._stack: list[tuple[Floats, Floats]] = [(encoding.first[None], encoding.last[None])]
        # The cost's own variables go first, since it prunes once there is a good design.
        self._urgency = np.where(search.landscape.surface.dependencies[0], 1000.0, 1.0)

    @property
    def finished(self) -> bool:
        return not self._stack

    def split(self, boxes: int) -> None:
        """Examine about this many boxes."""
        while self._stack and boxes > 0:
            first, last = self._stack.pop()
            while self._stack and len(first) < self._batch // 2:
                more = self._stack.pop()
                first, last = np.vstack((first, more[0])), np.vstack((last, more[1]))
            boxes -= max(len(first), self._batch // 8)
            self._halve(*self._promising(first, last))

    def _promising(self, first: Floats, last: Floats) -> tuple[Floats, Floats]:
        single = (first == last).all(axis=1)
        if single.any():
            found = self._search.evaluate(first[single])
            costs = np.append(self._leaders, found.cost[found.violation == 0])
            self._leaders = np.sort(costs)[: len(self._leaders)]
        bar = float(self._leaders[-1]) if len(self._leaders) > 1 else None
        return promising(self._search, first[~single], last[~single], bar)

    def _halve(self, first: Floats, last: Floats) -> None:
        encoding = self._search.landscape.encoding
        widths = (last - first) / (encoding.last - encoding.first) * self._urgency
        rows, places = np.arange(len(first)), widths.argmax(axis=1)
        middle = np.floor((first[rows, places] + last[rows, places]) / 2)
        first, last = first.repeat(2, axis=0), last.repeat(2, axis=0)
        last[2 * rows, places], first[2 * rows + 1, places] = middle, middle + 1
        for start in range(0, len(first), self._batch):
            self._stack.append(
                (first[start : start + self._batch], last[start : start + self._batch])
            )
