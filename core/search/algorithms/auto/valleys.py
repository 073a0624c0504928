"""The valleys that local solves have ended in, as evidence of what is still unseen."""

from collections import Counter
from math import inf

from core.search.algorithms.local.descent import same_cost
from core.search.algorithms.population import Population

_ALIKE = 1e-5  # relative, for costs of one valley
_REACHED = 1e-6  # relative, for a solve to have reached the best design


class Valleys:
    """Valleys are told apart by their costs. All infeasible ends count as one."""

    def __init__(self) -> None:
        self._visits: Counter[float] = Counter()  # by solves from scratch
        self._ends: list[float] = []

    def __len__(self) -> int:
        return len(self._visits)

    def add(self, found: Population, noise: float, *, from_scratch: bool) -> None:
        cost = inf if found.violation[0] else float(found.cost[0])
        known = (x for x in self._visits if same_cost(cost, x, _ALIKE) or abs(cost - x) <= noise)
        self._visits[next(known, cost)] += from_scratch
        if from_scratch:
            self._ends.append(cost)

    def reaching(self, best: Population, noise: float) -> int:
        """How many solves from scratch have ended at this design's cost."""
        violation, cost = best.standing()
        bar = cost + max(_REACHED * abs(cost), noise)
        return 0 if violation else sum(end <= bar for end in self._ends)

    @property
    def unseen(self) -> float:
        """The chance that the next solve ends in a new valley, by Good and Turing's estimate."""
        once = sum(visits == 1 for visits in self._visits.values())
        return once / len(self._ends) if self._ends else 1.0
