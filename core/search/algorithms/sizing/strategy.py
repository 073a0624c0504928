"""Where the sizing of a structure starts, how often it starts again, and when it stops."""

from math import ceil

import numpy as np

from core.base.arrays import Floats
from core.search.algorithms.base import Search, uniform
from core.search.algorithms.local.descent import descend, polish, same_cost, suits_screening
from core.search.algorithms.local.logarithms import Logarithms
from core.search.algorithms.local.screened import Iterate, ScreenedSqp
from core.search.algorithms.sizing.catalogue import Catalogue
from core.search.algorithms.sizing.enumeration import try_cheapest_first
from core.search.algorithms.sizing.trials import Trials, joined, tried
from core.search.algorithms.sizing.walk import Walk, better
from core.search.shortlist import LENGTH

_ENUMERATION_WORK = 5e8  # operations
_ALWAYS_ENUMERATED = 300  # designs, about as many as a search would take
_RESTART_WORK = 5e9  # operations after the last gain, at which restarts end early
_MOST_WORK = 1.2e10  # and in all, after which they end even while they gain
_MOST_RESTARTS = 100
_SIZE_RATIO = 3  # a positive range as wide as this is taken for a size, not a position


def size_structure(search: Search, thoroughness: float) -> None:
    encoding = search.landscape.encoding
    affordable = max(_ENUMERATION_WORK * thoroughness / search.landscape.work, _ALWAYS_ENUMERATED)
    room = search.max_evaluations - search.evaluations
    if encoding.discrete.all() and encoding.combinations <= min(affordable, room):
        try_cheapest_first(search, ceil(LENGTH * min(thoroughness, 1)))
    else:
        _Sizing(search, thoroughness).run()


class _Sizing:
    def __init__(self, search: Search, thoroughness: float) -> None:
        self._search, self._thoroughness = search, thoroughness
        self._encoding = encoding = search.landscape.encoding
        self._scale = Logarithms(encoding.low, encoding.high)
        self._sizes = (
            encoding.ordered & (encoding.low >= 0) & (encoding.high >= _SIZE_RATIO * encoding.low)
        )
        self._catalogue = Catalogue(search)
        self._walk = Walk(search, self._catalogue, _MOST_WORK * thoroughness)

    def run(self) -> None:
        search, encoding = self._search, self._encoding
        given = [encoding.decode(search.best.points[0])] if search.evaluations else []
        first = self._first()
        starts = [*given, encoding.decode(first.points[0])]
        if first.costs[0] == np.inf and not given:
            return
        minima = self._minima(starts) if encoding.ordered.any() else []
        if encoding.discrete.any():
            self._choose([own.values for own in minima[:3]] + (given if minima else starts))
        if not encoding.discrete.all():
            polish(search, search.best)

    def _first(self) -> Trials:
        """The best design whose sizes are all alike. Positions are as typed."""
        search, encoding, scale = self._search, self._encoding, self._scale
        typed = np.array([v.number(v.current) for v in encoding.variables])
        typed = typed.clip(encoding.low, encoding.high)
        shares = np.linspace(1, 0.1, 10 if self._sizes.any() else 1)[:, None]
        values = scale.values(scale.low + shares * (scale.high - scale.low))
        points = encoding.snap(encoding.encode(np.where(self._sizes, values, typed)))
        best = tried(search, points).leader()
        for _ in range(ceil(20 * self._thoroughness)):
            if best.costs[0] < np.inf:
                break
            best = tried(search, encoding.snap(uniform(search, 32))).leader()
        return joined(best, self._catalogue.rank_rows(best)).leader()

    def _minima(self, starts: list[Floats]) -> list[Iterate]:
        """The distinct optima with stock sizes taken as continuous, best first."""
        search, minima = self._search, list[Iterate]()
        discrete = self._encoding.discrete.any()
        stale, gained_at = 0, search.evaluations
        for number in range(len(starts) + ceil(_MOST_RESTARTS * self._thoroughness)):
            if number >= len(starts):
                patience = min(6 + 6 * len(minima), 30) * (0.4 if discrete else 1)
                work = search.evaluations * self._step_work
                if self._enough(
                    stale / patience, work, gained_at * self._step_work
                ) or self._hurried(discrete):
                    break
            start = starts[number] if number < len(starts) else self._restart(number, minima[0])
            found = self._solved(start, number)
            leading = not minima or _standing(found) < _standing(minima[0])
            if not any(_alike(found, other) for other in minima):
                minima = sorted([*minima, found], key=_standing)
                if leading:
                    stale, gained_at = 0, search.evaluations
                    continue
            stale += 1
        return [own for own in minima if own.defined]

    def _solved(self, start: Floats, number: int) -> Iterate:
        search, encoding = self._search, self._encoding
        if encoding.discrete.any():
            return ScreenedSqp(search, start, encoding.ordered).solve(1e-6)
        if suits_screening(search.landscape):
            return ScreenedSqp(search, start).solve(1e-8)
        if number % 3 == 0:  # otherwise it keeps to its own side of a jump
            start = ScreenedSqp(search, start).solve(1e-6).values
        point = descend(search, search.evaluate(encoding.encode(start)[None, :])).points[0]
        return ScreenedSqp(search, encoding.decode(point)).start()

    @property
    def _step_work(self) -> float:
        """Of an evaluation in SQP, of which half have slopes and a subproblem."""
        width = len(self._sizes)
        return (2 + width / 25) * self._search.landscape.work + min(width, 400) ** 3

    def _enough(self, share_of_patience: float, work: float, at_gain: float) -> bool:
        shares = share_of_patience, (work - at_gain) / _RESTART_WORK, work / _MOST_WORK
        return max(shares) >= self._thoroughness

    def _hurried(self, discrete: bool | np.bool_) -> bool:
        """Most of a budget is kept for the catalogue."""
        budget = self._search.budget
        return bool(discrete) and budget is not None and self._search.evaluations > budget / 8

    def _restart(self, number: int, best: Iterate) -> Floats:
        """By turns anywhere, and at the best design with some of its variables drawn anew."""
        rng, scale, ordered = self._search.rng, self._scale, self._encoding.ordered
        logs = scale.of(best.values)
        drawn = rng.uniform(scale.low, scale.high)
        if number % 2:
            changed = rng.random(len(logs)) < rng.uniform(0.1, 0.5)
            changed[rng.choice(np.flatnonzero(ordered))] = True
            drawn = np.where(changed, drawn, logs)
        elif number % 4 and self._sizes.any():
            level = logs[self._sizes].mean() if np.ptp(scale.high[self._sizes]) < 1 else logs
            drawn = np.where(self._sizes, level + rng.normal(0.5, 0.7, len(logs)), drawn)
        return np.where(ordered, scale.values(drawn), best.values)

    def _choose(self, starts: list[Floats]) -> None:
        """Walks from the rounded optima, and then from the best design shaken."""
        encoding = self._encoding
        points = [encoding.snap(encoding.encode(values)) for values in starts]
        best = self._walk.run(points[0], ceil(5 * min(self._thoroughness, 1)))
        stale, gained_at, patience = 0, self._walk.work, np.clip(len(self._sizes) / 2, 8, 16)
        for number in range(1, ceil(_MOST_RESTARTS * self._thoroughness)):
            if self._enough(stale / patience, self._walk.work, gained_at):
                break
            if number < len(points):
                point = points[number]
            elif number % 2 == 0 and (encoding.discrete & encoding.ordered).any():
                rows = encoding.decode(best.points[0])
                point = self._dived(
                    np.where(encoding.ordered, starts[number // 2 % len(starts)], rows)
                )
            else:
                point = self._shaken(best)
            stale += 1
            if better(found := self._walk.run(point, 4), best):
                best, stale, gained_at = found, 0, self._walk.work

    def _dived(self, values: Floats) -> Floats:
        """A random branch: the coarsest sizes are rounded first, and the rest solved again."""
        encoding, rng = self._encoding, self._search.rng
        point, free = encoding.encode(values), encoding.ordered.copy()
        steps = encoding.decode(np.floor(point) + 1) - encoding.decode(np.ceil(point) - 1)
        order = np.argsort(-steps * rng.lognormal(0, 0.5, len(steps)), kind="stable")
        order = order[(encoding.discrete & encoding.ordered)[order]]
        for places in np.array_split(order, 6)[:4]:
            drawn = encoding.encode(values) + rng.normal(0.1, 0.5, len(values))
            values[places], free[places] = encoding.decode(drawn)[places], False
            values = ScreenedSqp(self._search, values, free).solve(1e-4).values
        return encoding.snap(encoding.encode(values))

    def _shaken(self, best: Trials) -> Floats:
        encoding, luck = self._encoding, self._search.rng.random()
        point = self._catalogue.shaken(best.points[0])
        if luck < 0.5 and not encoding.discrete.all():  # positions too may have another valley
            drawn = uniform(self._search, 1)[0]
            return np.where(encoding.discrete, point, (point + drawn) / 2)
        # The other sizes adapt to those that moved, or the walk would only undo the change.
        free = encoding.ordered & (point == best.points[0])
        if luck > 0.25 and free.any():
            values = ScreenedSqp(self._search, encoding.decode(point), free).solve(1e-4).values
            return encoding.snap(encoding.encode(values))
        return point


def _standing(found: Iterate) -> tuple[float, float]:
    return (found.miss if found.miss > 1e-5 else 0.0), found.cost


def _alike(one: Iterate, other: Iterate) -> bool:
    (miss, cost), (other_miss, other_cost) = _standing(one), _standing(other)
    if miss or other_miss:
        return same_cost(miss, other_miss, 1e-2)
    return same_cost(cost, other_cost, 1e-5)
