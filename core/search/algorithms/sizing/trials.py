"""Designs evaluated with the gaps to all their limits, in batches between which Stop is heard."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.base.arrays import Floats, Indices
from core.search.algorithms.base import Search

_BATCH_WORK = 3e7  # operations
_BATCH_NUMBERS = 500_000  # gaps


@dataclass(frozen=True)
class Trials:
    """`misses` are the worst of each design, as shares of their limits' sizes; 0 if feasible.

    An undefined design has an infinite cost and miss.
    """

    points: Floats
    costs: Floats
    misses: Floats

    def take(self, which: Indices | list[int]) -> "Trials":
        return Trials(self.points[which], self.costs[which], self.misses[which])

    def standing(self) -> tuple[float, float]:
        return float(self.misses[0]), float(self.costs[0])

    def leader(self) -> "Trials":
        return self.take(np.lexsort((self.costs, self.misses))[:1])


def joined(*groups: Trials) -> Trials:
    return Trials(
        np.concatenate([group.points for group in groups]),
        np.concatenate([group.costs for group in groups]),
        np.concatenate([group.misses for group in groups]),
    )


def batch_size(search: Search) -> int:
    landscape = search.landscape
    most = min(_BATCH_WORK / landscape.work, _BATCH_NUMBERS / (1 + len(landscape.equalities)))
    return max(4, int(most))


def batches(search: Search, points: Floats) -> Iterator[tuple[Trials, Floats, Floats]]:
    """Each with its limits' gaps and sizes, both (limits, designs)."""
    size = batch_size(search)
    for first in range(0, len(points), size):
        found = search.evaluate(points[first : first + size])
        _, gaps, sizes = search.landscape.latest
        sizes = np.where(sizes > 0, sizes, 1.0)
        shares = np.minimum(search.misses / sizes, 1 - 1e-6).max(axis=0, initial=0)
        # Back from 1 - allowed/needed to needed/allowed - 1, which tells large misses apart.
        misses = np.where(found.cost < np.inf, shares / (1 - shares), np.inf)
        # The costs are a view, which would keep every result of the batch in memory.
        yield Trials(found.points, found.cost.copy(), misses), gaps, sizes


def tried(search: Search, points: Floats) -> Trials:
    return joined(*(trials for trials, _, _ in batches(search, points)))
