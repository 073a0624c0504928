"""From one catalogue design to better ones, through separable models of its neighbourhood."""

from itertools import cycle

import numpy as np

from core.base.arrays import Floats, Indices
from core.search.algorithms.base import Search
from core.search.algorithms.local.screened import ScreenedSqp
from core.search.algorithms.sizing.beam import Separable, solutions
from core.search.algorithms.sizing.catalogue import Catalogue
from core.search.algorithms.sizing.trials import Trials, batches, joined, tried

_STEP_WORK = 1e9  # operations for the designs of one model, and as many for its solutions
_REACHES = (3, 1, 2, 6)
_LEAST_STEPS, _MOST_STEPS = 12, 80
_WIDTHS = 24, 200  # of the beam, which is narrower where variables and limits are many
_BEAM_WORK = 60  # operations, for each of its places, variables and limits
_SOLVES = 3  # of the continuous variables, in a step
_FAR = 5.0  # a gap of this many times its limit's size is as bad as any


class Walk:
    """A step changes each variable alone, and tries what adding those changes up predicts best.

    It goes on from the best new design even if that is worse, or slightly outside the limits.
    """

    def __init__(self, search: Search, catalogue: Catalogue, most_work: float) -> None:
        self._search, self._catalogue, self._most_work = search, catalogue, most_work
        self._encoding = search.landscape.encoding
        self._designs = _STEP_WORK / search.landscape.work
        self._visited: set[bytes] = set()
        self._branching = 0.0  # operations spent in the beam

    @property
    def work(self) -> float:
        """The operations of the search so far. Hundreds of variables make each design dearer."""
        each = self._search.landscape.work + 4 * len(self._encoding.variables) ** 2
        return self._search.evaluations * each + self._branching

    def run(self, point: Floats, patience: int) -> Trials:
        """The best design met, until `patience` steps in a row have brought nothing."""
        rng = self._search.rng
        if (here := tried(self._search, point[None, :])).costs[0] == np.inf:
            vanished = self._encoding.discrete & (self._encoding.decode(point) == 0)
            here = tried(self._search, self._encoding.snap(point + vanished)[None, :])
        best = here = self._completed(here)
        reaches, stale = cycle(_REACHES), 0
        reach = next(reaches)
        for number in range(_MOST_STEPS):
            if stale >= patience or here.costs[0] == np.inf:
                break
            if self.work > self._most_work and (
                number >= _LEAST_STEPS or (stale and self._has_answer)
            ):
                break
            self._visited.add(self._key(here.points[0]))
            # Until a design is feasible, the limits count for more and more.
            penalty = 10 ** rng.uniform(0.2, 1.3) * (4**stale if best.misses[0] else 1)
            found, unit = self._step(here, reach, min(penalty, 1e3))
            merits = found.costs / unit + min(penalty, 1e3) / 2 * found.misses
            if not self._encoding.discrete.all():
                solved = [
                    self._completed(found.take([i])) for i in self._new(found, merits, _SOLVES)
                ]
                leader = joined(found, *solved).leader()
                found = joined(*solved) if solved else found
                merits = found.costs / unit + penalty * found.misses
            else:
                leader = found.leader()
            if better(leader, best):
                best, stale = leader, 0
            else:
                stale, reach = stale + 1, next(reaches)
            if not (onward := self._new(found, merits, 1)):
                break
            here = found.take(onward)
        return best

    @property
    def _has_answer(self) -> bool:
        return not self._search.best.violation[0]

    def _key(self, point: Floats) -> bytes:
        return bytes(point[self._encoding.discrete].astype(np.int64))

    def _new(self, found: Trials, merits: Floats, count: int) -> list[int]:
        """The best designs whose discrete choices have not been a step's start."""
        chosen: dict[bytes, int] = {}
        for index in np.argsort(merits, kind="stable").tolist():
            if len(chosen) == count or merits[index] == np.inf:
                break
            if (key := self._key(found.points[index])) not in self._visited:
                chosen.setdefault(key, index)
        return list(chosen.values())

    def _completed(self, design: Trials) -> Trials:
        """With its continuous variables solved."""
        encoding = self._encoding
        if encoding.discrete.all():
            return design
        values = ScreenedSqp(self._search, encoding.decode(design.points[0])).solve(1e-7).values
        return joined(design, tried(self._search, encoding.encode(values)[None, :])).leader()

    def _step(self, here: Trials, reach: int, penalty: float) -> tuple[Trials, float]:
        """The designs tried, and the size of cost that `penalty` is a multiple of."""
        search, point = self._search, here.points[0]
        designs = min(self._designs, (search.max_evaluations - search.evaluations) / 8)
        others = self._catalogue.near(point, reach, int(np.clip(designs / len(point), 4, 60)))
        owners = np.repeat(np.arange(len(point)), [len(own) for own in others])
        points = np.tile(point, (1 + len(owners), 1))
        points[1 + np.arange(len(owners)), owners] = np.concatenate(others)
        singles, gaps = self._measured(points)
        defined = singles.costs < np.inf
        defined[0] = True
        members = [
            np.append(0, 1 + np.flatnonzero((owners == place) & defined[1:]))
            for place in range(len(point))
        ]
        costs = [singles.costs[own] - singles.costs[0] for own in members]
        unit = max(abs(float(singles.costs[0])), sum(np.ptp(own) for own in costs) / 10) or 1.0
        gaps = gaps[:, _critical(gaps, members)].astype(float)
        model = Separable(
            gaps[0], [own / unit for own in costs], [gaps[own] - gaps[0] for own in members]
        )
        work = _BEAM_WORK * len(point) * (1 + len(model.gaps))
        width = int(np.clip(_STEP_WORK / 4 / work, *_WIDTHS))
        self._branching += width * work
        chosen = solutions(model, penalty, width, search.rng, lambda: search.spend(0))
        # Where few can be tried they are spread out, since the first are much alike.
        count = int(np.clip(designs, 24, len(chosen)))
        chosen = chosen[np.unique(np.linspace(0, len(chosen) - 1, count).astype(np.intp))]
        columns = [points[own[chosen[:, place]], place] for place, own in enumerate(members)]
        return joined(singles, tried(search, np.column_stack(columns))), unit

    def _measured(self, points: Floats) -> tuple[Trials, Floats]:
        """With the gaps (designs, limits), as shares of the limits' sizes at the first design."""
        groups, shares, scale = [], [], None
        landscape = self._search.landscape
        # Continuous variables will meet the equalities, which no grid can.
        rows = ~landscape.equalities | self._encoding.discrete.all()
        for trials, gaps, sizes in batches(self._search, points):
            scale = sizes[rows, :1] if scale is None else scale
            groups.append(trials)
            shares.append((gaps[rows] / scale).clip(-_FAR, _FAR).T.astype(np.float32))
        return joined(*groups), np.concatenate(shares)


def _critical(gaps: Floats, members: list[Indices]) -> list[int]:
    """The limits that the model keeps: those that changes break first, and each only once."""
    if not gaps.shape[1]:
        return []
    worst = np.array([gaps[own].max(axis=0) for own in members])
    reachable = gaps[0] + (worst - gaps[0]).sum(axis=0) > 0
    alone = np.concatenate([gaps[own].argmax(axis=1) for own in members])
    nearest = np.argsort(-(2 * gaps[0] + worst.max(axis=0)), kind="stable")
    # What breaks first under each single change, since a variable's own limit may be far off.
    rises = [(gaps[own] - 0.9 * gaps[0].clip(-0.1)).argmax(axis=1) for own in members]
    rows = np.concatenate((alone, *rises, nearest[reachable[nearest]][: 40 * len(members)]))
    defined, kept = np.concatenate(members), dict[bytes, int]()
    for row in dict.fromkeys(rows[reachable[rows]].tolist()):
        if len(kept) < 30 + 4 * len(members):
            kept.setdefault((gaps[defined, row].round(4) + 0.0).tobytes(), row)
    return list(kept.values())


def better(new: Trials, old: Trials, by: float = 1e-7) -> bool:
    (miss, cost), (old_miss, old_cost) = new.standing(), old.standing()
    return miss < 0.99 * old_miss if miss or old_miss else cost < old_cost - by * abs(old_cost)
