"""Auto's rounds, and when it stops."""

from dataclasses import dataclass
from math import ceil, inf

from core.base.options import option
from core.search.algorithms.auto.annealing import anneal
from core.search.algorithms.auto.boxes import Boxes
from core.search.algorithms.auto.branching import Tree
from core.search.algorithms.auto.interval_search import interval_search
from core.search.algorithms.auto.sizes import move_sizes, try_all
from core.search.algorithms.auto.starts import around, evolve, fresh, hop, spread
from core.search.algorithms.auto.valleys import Valleys
from core.search.algorithms.base import MAX_POPULATION, Search
from core.search.algorithms.local.descent import descend, improves, polish, same_cost
from core.search.algorithms.population import Population
from core.search.algorithms.ranking import Ranking
from core.search.algorithms.sizing.strategy import size_structure

_ENUMERATION_WORK = 4e8  # operations; under a second
_BOX_WORK = 5e7  # operations in a round
_MOST_ROUNDS = 40
_STARTS = 8  # in a round, for a small problem
_DEAR = 40  # variables, from which a local solve costs more than a population's round
_REPEATED, _CONFIRMED = 3, 6  # solves from scratch that end at the best design
_ANNEALED = 5  # the same for annealing, whose runs agree on a near miss more readily
_OFTEN = 0.3  # of the fresh starts
_MUCH_UNSEEN = 0.4  # the chance of a new valley, from which they count as countless


@dataclass(frozen=True)
class AutoSettings:
    population: int | None = option(
        None,
        "Population",
        "The designs in the first round; later rounds grow. If empty, it follows the problem.",
        low=4,
        high=MAX_POPULATION,
    )
    thoroughness: float = option(
        1.0,
        "Thoroughness",
        "Multiplies how long it goes on looking after the last improvement.",
        low=0.1,
        high=100,
    )


def solve(search: Search, settings: AutoSettings) -> None:
    if search.landscape.specialist is not None:
        search.landscape.specialist(search, settings.thoroughness)
    elif search.landscape.is_sizing:
        size_structure(search, settings.thoroughness)
    else:
        _Rounds(search, settings).run()


class _Rounds:
    """Rounds go on until several in a row bring nothing: the weaker the evidence, the more."""

    def __init__(self, search: Search, settings: AutoSettings) -> None:
        self._search, self._settings = search, settings
        self._encoding = search.landscape.encoding
        width = len(search.lower)
        self._size = settings.population or min(20 + 5 * width, 200)
        self._starts = ceil(_STARTS / (1 + (width / _DEAR) ** 3))
        self._started = 0
        self._valleys = Valleys()
        self._trees: list[Tree] = []
        self._boxes = Boxes(search) if self._encoding.discrete.all() else None
        self._refined: Population | None = None
        self._noise = 0.0  # of the best design's cost

    def run(self) -> None:
        search, encoding = self._search, self._encoding
        if search.evaluations:  # it was given designs to start from
            self._go_down(search.best, relax=True)
        self._go_down(Ranking().leaders(search.evaluate(spread(search, self._size))), relax=True)
        if encoding.discrete.all() and encoding.combinations <= min(
            _ENUMERATION_WORK / search.landscape.work, search.max_evaluations - search.evaluations
        ):
            return try_all(search)
        stale = 0
        for number in range(ceil(_MOST_ROUNDS * max(1, self._settings.thoroughness))):
            before = search.best
            if stale >= self._patience or self._settled:
                break
            (self._discrete_round if encoding.discrete.all() else self._round)(number)
            gain = before.cost[0] - search.best.cost[0] if not before.violation[0] else inf
            stale = 0 if improves(search.best, before, 1e-7) and gain > self._noise else stale + 1
        wary = self._settings.thoroughness >= 1 and self._boxes is None
        if wary and not self._settled and (hidden := interval_search(search)) is not None:
            self._go_down(hidden)
        if search.landscape.roughness and not self._at_bottom:
            generations = 50 if self._reached >= _CONFIRMED else 150
            self._note(evolve(search, around(search, search.best, self._size), generations))
        return None

    @property
    def _patience(self) -> float:
        valleys, reached = len(self._valleys), self._reached
        if self._encoding.discrete.all():
            rounds = 3 if reached >= _ANNEALED else 7
        elif self._trees_suffice:
            rounds = 2 * len(self._trees)
        elif self._starts == 1:
            rounds = min(valleys, 3)
        elif reached < _CONFIRMED:
            rounds = min(3 * valleys, 14)
        else:
            rounds = 8 if self._countless else min(2 + valleys, 5)
        return self._settings.thoroughness * rounds

    @property
    def _reached(self) -> int:
        return self._valleys.reaching(self._search.best, self._noise)

    @property
    def _countless(self) -> bool:
        """Beside a best that is often reached, scattered ends are mostly solves that stalled."""
        return self._valleys.unseen > _MUCH_UNSEEN and self._reached < _OFTEN * self._started

    @property
    def _trees_suffice(self) -> bool:
        """Each size has a minimum of its own, but a few finished trees account for them all."""
        best = self._search.best
        return (
            bool(self._encoding.ordered.all())
            and len(self._trees) <= 4
            and all(tree.finished for tree in self._trees)
            and any(tree.leads_to(best) for tree in self._trees)
            and not best.violation[0]
        )

    @property
    def _settled(self) -> bool:
        """By a bound, or because a convex form has one valley and some solves agree on it."""
        if self._at_bottom:
            return True
        if self._encoding.discrete.any():
            agreed = (
                self._trees_suffice and self._started >= _REPEATED * self._settings.thoroughness
            )
        else:
            agreed = self._reached >= _REPEATED * self._settings.thoroughness
        form = self._search.landscape.form if agreed else None
        return form is not None and (form.is_convex or form.is_geometric)

    @property
    def _at_bottom(self) -> bool:
        """The formulas themselves allow nothing lower, as when a sum of squares is 0."""
        violation, cost = self._search.best.standing()
        if self._boxes is not None and self._boxes.finished:
            return not violation
        return not violation and cost - self._search.landscape.least_cost <= self._noise

    def _round(self, number: int) -> None:
        search = self._search
        for _ in range(self._starts):
            self._started += 1
            self._go_down(fresh(search, self._started), relax=self._started % 3 == 0)
            if self._settled:
                break
        else:
            self._grow_trees(10 * self._starts * (1 + number))
            self._hop()
        if self._at_bottom or (self._starts == 1 and len(self._valleys) == 1):
            return
        level = self._population_level(number)
        size = min(round(self._size * 1.2**level), max(self._size, 400))
        self._go_down(evolve(search, spread(search, size), min(10 + 25 * level, 300)))

    def _hop(self) -> None:
        search, valleys = self._search, len(self._valleys)
        if valleys > 1 and not self._trees_suffice:
            in_doubt = self._countless or self._reached < _CONFIRMED
            for _ in range(self._starts * (min(1 + valleys // 8, 3) if in_doubt else 1)):
                self._go_down(hop(search, search.best), from_scratch=False)

    def _population_level(self, number: int) -> int:
        """Large populations earn their cost only where local solves leave the best in doubt."""
        level = min(number, 2 * len(self._valleys) - 2)
        in_doubt = self._countless or self._reached < _REPEATED
        # A population hardly ever lands on an equality.
        if in_doubt and not self._search.landscape.equalities.any() and not self._trees_suffice:
            return level
        return min(level, number % 2)

    def _discrete_round(self, number: int) -> None:
        search = self._search
        assert self._boxes is not None
        self._grow_trees(5 * self._starts)
        self._boxes.split(round(_BOX_WORK * min(1 + number, 4) / search.landscape.work))
        if self._at_bottom:
            return
        steps = min(40 * len(search.lower), 1000)
        self._note(move_sizes(search, anneal(search, min(128 + 64 * number, 512), steps)))

    def _go_down(
        self, start: Population, *, relax: bool = False, from_scratch: bool = True
    ) -> None:
        search = self._search
        if relax and (self._encoding.discrete & self._encoding.ordered).any():
            tree = Tree(search, start)
            start = tree.best
            if not any(
                same_cost(tree.lower_bound, other.lower_bound, 1e-6) for other in self._trees
            ):
                self._trees.append(tree)
                start = tree.grow(2 * self._starts)
            elif tree.lower_bound < inf:
                return
        self._note(
            descend(search, start, limits_first=self._started % 2 == 1), from_scratch=from_scratch
        )

    def _grow_trees(self, solves: int) -> None:
        if unfinished := [tree for tree in self._trees if not tree.finished]:
            self._note(
                min(unfinished, key=lambda tree: tree.lower_bound).grow(solves), from_scratch=False
            )

    def _note(self, found: Population, *, from_scratch: bool = True) -> None:
        """Count the valley, and take a new best design as far as it goes."""
        search = self._search
        if self._refined is None or improves(search.best, self._refined, 1e-8):
            leading = not improves(search.best, found, 1e-8)
            refined = polish(search, search.best)
            if (moved := move_sizes(search, refined)) is not refined:
                refined = polish(search, moved)
            self._refined = search.best
            self._noise = search.landscape.noise_at(self._encoding.decode(search.best.points[0]))
            found = refined if leading else found
        self._valleys.add(found, self._noise, from_scratch=from_scratch)
