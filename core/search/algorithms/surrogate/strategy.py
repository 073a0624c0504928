"""Descents in trust regions on models of the programs, from one start after another."""

from dataclasses import dataclass

import numpy as np

from core.base.arrays import Floats
from core.compile.dear import Split
from core.search.algorithms.base import Search
from core.search.algorithms.surrogate.recall import earlier_designs
from core.search.algorithms.surrogate.record import Record
from core.search.algorithms.surrogate.space import Space
from core.search.algorithms.surrogate.step import Region

_FIRST_RADIUS, _LARGEST_RADIUS = 0.3, 0.6
_LEAST_RADIUS = 1e-3  # about a feasible design; an equality may need far smaller steps
_WORTH_A_RUN, _NOTABLE = 1e-4, 2e-3  # gains, as shares of the cost
# In runs for each variable and one more: the least in all, and since the last notable gain.
_PATIENCE, _PATIENCE_IF_MISLED, _PATIENCE_IF_INFEASIBLE = (8, 2), (15, 4), (15, 10)
_MISLED = 0.1  # the models' usual error far from the runs, as a share of a row's spread


@dataclass
class _Descent:
    """`centre` is a design of the record. `errors` are the rows' at the latest step."""

    centre: int
    radius: float
    errors: Floats
    least_gain: float = _WORTH_A_RUN
    setbacks: int = 0  # steps in a row that brought nothing
    failures: int = 0  # runs in a row that failed
    checks: int = 0  # runs in a row spent on the models' slopes


class Strategy:
    def __init__(self, search: Search, split: Split, thoroughness: float, workers: int) -> None:
        self._search, self._split, self._thoroughness = search, split, thoroughness
        self._space = space = Space(split.landscape.free)
        self._record, self._workers = Record(search, split, space), workers
        self._middle = np.full(space.width, 0.5)
        self._most_setbacks = 8 + space.width // 2
        self._ends: list[int] = []  # where descents have ended

    def run(self, starts: Floats) -> None:
        """`starts` are the values of designs to try first."""
        record, space = self._record, self._space
        if len(earlier := earlier_designs(self._split, space)):
            earlier = earlier[self._split.cheap_misses(earlier) == 0]
        for values in (earlier, starts):
            if len(values):
                record.run(space.encoding.encode(values))
        if not self._begin():
            return
        if len(earlier):
            self._move_unread()
        descent = self._descent(record.best, _FIRST_RADIUS)
        if len(earlier) and self._has_evidence():
            descent = self._second_look()
        while True:
            self._descend(descent)
            if record.best not in self._ends and not record.violations[record.best]:
                self._descend(self._second_look())
            if not self._has_evidence():  # a region may have shrunk by noise or a poor model
                radius = _FIRST_RADIUS * self._search.rng.uniform(0.2, 1)
                wider = self._descent(record.best, radius)
                wider.least_gain, wider.setbacks = _NOTABLE, self._most_setbacks - 2
                self._descend(wider)
            if self._has_evidence() or (start := self._explore()) is None:
                return
            descent = self._descent(start, _FIRST_RADIUS)

    def _descent(self, centre: int, radius: float) -> _Descent:
        return _Descent(centre, radius, np.zeros(len(self._split.cheap)))

    def _second_look(self) -> _Descent:
        """From the best design, no farther than its neighbours, and only for a notable gain."""
        record = self._record
        apart = np.sort(record.distances(record.places[[record.best]])[0])
        radius = np.clip(2 * apart[: self._space.width + 1][-1], 0.01, _FIRST_RADIUS)
        descent = self._descent(record.best, float(radius))
        descent.least_gain = _NOTABLE
        return descent

    def _move_unread(self) -> None:
        """Set the variables that no program reads, of which the journal knows nothing."""
        record, space = self._record, self._space
        read = np.zeros(space.width, dtype=bool)
        for feed in self._split.feeds:
            read |= feed.moved_by.any(axis=0)
        for _ in range(0 if read.all() else 3):
            record.fit(record.best)
            region = self._region(self._descent(record.best, 1.0))
            for design, place in region.varied(record.places, ~read, self._search.rng):
                if record.defined[design] and len(allowed := record.allowed(place[None])):
                    own = space.encoding.encode(record.values[[design]])
                    record.run(np.where(read, own, space.points(allowed)))

    def _begin(self) -> bool:
        """Run the fewest designs that give slopes, and one more. False if none can be run."""
        record, space, rng = self._record, self._space, self._search.rng
        while (lacking := space.width + 2 - int(record.defined.sum())) > 0:
            lost = len(record) > 2 * record.defined.sum()
            chosen = record.places[:0]
            if not len(record):
                guess = np.where(
                    np.isnan(space.typed), rng.uniform(0.4, 0.6, space.width), space.typed
                )
                chosen = record.allowed(space.snapped(guess[None]))
            pool = record.pool(self._middle, 0.5 if lost else 0.35)
            if len(pool) < lacking:
                pool = record.pool(self._middle, 0.5 + 0.1 * len(record))
            count = -(-lacking // self._workers) * self._workers
            if not len(chosen := self._spread(pool, chosen, count, None if lost else np.inf)):
                if not len(record):  # for the verdict, which names the limits in the way
                    places = space.sample(rng, self._middle, 0.5, 1000)
                    nearest = self._split.cheap_misses(space.values(places)).argmin()
                    record.run(space.points(places[[nearest]]))
                break
            record.run(space.points(chosen))
        return bool(record.defined.any())

    def _spread(
        self,
        pool: Floats,
        chosen: Floats,
        count: int,
        reach: float | None,
        centre: int | None = None,
    ) -> Floats:
        """`chosen`, made up to `count` with the designs of `pool` that teach the most.

        Those lie the way that the runs within `reach` of `centre` say least about; or with no
        `reach`, farthest from every run.
        """
        record = self._record
        near = record.places[record.defined]
        if centre is not None and reach is not None:
            near = near[np.abs(near - record.places[centre]).max(axis=1) <= reach]
        while len(chosen) < count and len(pool):
            others = np.vstack((record.places, chosen))
            room = np.sqrt(((pool[:, None] - others) ** 2).sum(axis=2).min(axis=1, initial=1e9))
            worth = room
            if reach is not None and len(known := np.vstack((near, chosen))):
                origin = known[0] if centre is None else record.places[centre]
                moments = (known - origin).T @ (known - origin)
                moments += 1e-3 * np.abs(pool - origin).max() ** 2 * np.eye(len(origin))
                worth = room * ((pool - origin) @ np.linalg.inv(moments) * (pool - origin)).sum(
                    axis=1
                )
            if room[pick := int(worth.argmax())] < 1e-9:
                break
            chosen = np.vstack((chosen, pool[pick]))
        return chosen

    def _region(self, descent: _Descent, stretch: float = 1.0, caution: float = 0.5) -> Region:
        record, split = self._record, self._split
        return Region(
            self._space,
            record.estimates,
            (split.equalities, split.cheap),
            record.places[descent.centre],
            min(stretch * descent.radius, 1.0),
            caution * descent.errors,
            record.sizes,
        )

    def _descend(self, descent: _Descent) -> None:
        record = self._record
        while descent.setbacks < self._most_setbacks:
            self._search.spend(0)  # hears Stop
            if self._has_lasted(_PATIENCE):
                descent.least_gain = _NOTABLE
            record.fit(descent.centre)
            feasible = not record.violations[descent.centre]
            if descent.radius < (_LEAST_RADIUS if feasible else 1e-8) or self._retraces(descent):
                break
            region = self._region(descent)
            if (step := self._step(descent, region)) is not None:
                self._take(descent, region, step)
            elif feasible and descent.errors.any():  # the margins may be all that is in the way
                descent.errors = np.zeros_like(descent.errors)
            elif self._is_behind(descent) or not self._check_slopes(descent, 0.1):
                break
        self._ends.append(descent.centre)

    def _is_behind(self, descent: _Descent) -> bool:
        return bool(self._ends) and descent.centre != self._record.best

    def _retraces(self, descent: _Descent) -> bool:
        """Whether it has come to where an earlier descent ended."""
        record = self._record
        apart = record.distances(record.places[[descent.centre]])[0, self._ends]
        return self._is_behind(descent) and bool(apart.min() < 0.03)

    def _step(self, descent: _Descent, region: Region) -> Floats | None:
        """The next design, if the models promise enough of any."""
        record, rng = self._record, self._search.rng
        here, feasible = record.rows[:, [descent.centre]], not record.violations[descent.centre]
        places = region.best(rng)
        cost, gain = here[0, 0], here[0, 0] - record.estimates(places[:1])[0, 0]
        size = self._size(cost)
        if not feasible and region.reachable and gain < _NOTABLE * size:
            # Little is left to gain, and the shortest step is the surest to meet the limits.
            restored = region.restored(region.centre[None])
            merits = region.merit(record.estimates(np.vstack((restored, places[:1]))), strict=True)
            if merits[0] < merits[1] + 0.1 or abs(gain) < _NOTABLE * size:
                places, region.prices = np.vstack((restored, places)), region.prices + 10
        if descent.failures:  # a run that fails by chance may not fail a little way off
            places = self._space.snapped(places + 0.03 * rng.random() * (region.centre - places))
        if not len(places := record.allowed(places)):
            return None
        expected = record.estimates(places[:1])
        gain, behind = cost - expected[0, 0], expected[0, 0] - record.least_cost
        if feasible and gain < descent.least_gain * size:
            return None
        if region.merit(expected)[0] > region.merit(here)[0] - (0 if region.reachable else 1e-2):
            return None
        hopeless = self._split.cheap[0] or (region.reachable and gain < 0.1 * behind)
        if self._is_behind(descent) and behind > -_NOTABLE * size and hopeless:
            return None
        return np.asarray(places[0])

    def _size(self, cost: float) -> float:
        """What a gain is measured against. Near 0, the cost itself is no measure."""
        costs = self._record.rows[0, self._record.defined]
        return max(abs(cost), 1e-3 * float(np.median(np.abs(costs - cost))), 1e-300)

    def _take(self, descent: _Descent, region: Region, step: Floats) -> None:
        record, first = self._record, len(self._record)
        places = self._with_company(descent, step)
        expected = record.estimates(places)
        record.run(self._space.points(places))
        before = region.merit(record.rows[:, [descent.centre]])[0]
        merits = region.merit(record.rows[:, first:])
        lengths = np.abs(places - region.centre)[:, self._space.ordered].max(axis=1, initial=0)
        if not record.defined[first:].any():
            descent.failures += 1
            if descent.failures > 1:
                descent.radius = 0.5 * min(descent.radius, lengths[0])
                descent.setbacks += 1
            return
        leader = int(merits.argmin())
        if record.best >= first and not record.violations[record.best] and merits[leader] >= before:
            leader = record.best - first
            merits[leader] = before - 1e-12
        gained, hoped = before - merits[leader], before - region.merit(expected[:, :1])[0]
        judged = leader if gained > 0 or not record.defined[first] else 0
        descent.errors = np.nan_to_num(np.abs(record.rows[:, first + judged] - expected[:, judged]))
        descent.failures, length = 0, float(lengths[judged]) or descent.radius
        if gained > 0:
            descent.centre, descent.checks = first + leader, 0
        if gained > 0.1 * hoped:
            grown = (2 if gained > 0.6 * hoped else 1) * length
            descent.radius = min(max(grown, 0.7 * descent.radius), _LARGEST_RADIUS)
            descent.setbacks = 0
            return
        descent.setbacks += 1
        descent.radius = max(0.5 * min(descent.radius, length), 0.2 * descent.radius)
        if descent.setbacks > 1 and not self._is_behind(descent):
            descent.checks = 0
            if self._check_slopes(descent, descent.radius):
                descent.radius *= 1.4

    def _with_company(self, descent: _Descent, step: Floats) -> Floats:
        """The step, and for the other workers bolder and safer ones, then some that teach."""
        record, chosen = self._record, step[None]
        if self._workers == 1:
            return chosen
        length = max(float(np.abs(step - record.places[descent.centre]).max()), 1e-7)
        shorter = 0.4 * min(1, length / descent.radius)
        for stretch, caution in ((2.5, 0.5), (shorter, 2.0))[: self._workers - 1]:
            other = record.allowed(self._region(descent, stretch, caution).best(self._search.rng))[
                :1
            ]
            if (
                record.promising(other).any()
                and np.abs(chosen - other).max(axis=1).min() > length / 5
            ):
                chosen = np.vstack((chosen, other))
        pool = record.pool(step, max(0.5 * length, 0.01))
        return self._spread(pool, chosen, self._workers, 3 * length, descent.centre)

    def _check_slopes(self, descent: _Descent, radius: float) -> bool:
        """Run a design in a direction that the runs nearby say nothing of, if there is one."""
        record, space = self._record, self._space
        centre, radius = record.places[descent.centre], max(radius, _LEAST_RADIUS)
        if descent.checks >= space.width or descent.least_gain >= _NOTABLE:
            return False
        moves = record.places[record.defined] - centre
        moves = moves[np.abs(moves).max(axis=1) <= 3 * radius] / radius
        sizes, ways = np.linalg.eigh(moves.T @ moves)
        if not (unknown := ways[:, sizes < 0.01]).size:
            return False
        pool = record.pool(centre, radius)
        pool = pool[np.linalg.norm((pool - centre) @ unknown, axis=1) > 0.3 * radius]
        chosen = self._spread(pool, pool[:0], self._workers, 3 * radius, descent.centre)
        if len(chosen):
            descent.checks += len(chosen)
            record.run(space.points(chosen))
            if record.best >= len(record) - len(chosen) and not record.violations[record.best]:
                descent.centre = record.best
        return bool(len(chosen))

    def _explore(self) -> int | None:
        """Run designs far from the others, and give the best. None if none is worth a run."""
        record, rng = self._record, self._search.rng
        while True:
            first, best = len(record), record.places[record.best]
            pool = record.pool(
                self._middle, 0.5 + float(np.maximum(-best, best - 1).max(initial=0))
            )
            for radius in (0.3, 0.1):
                if not record.promising(pool).any():
                    pool = record.pool(best, radius)
            if not len(pool := pool[record.promising(pool)]):
                return None
            if rng.random() < 0.7:  # else the models have no say, in case they are wrong
                record.fit(record.best)
                if not self._split.cheap[0]:
                    pool = self._likely_better(pool)
                pool = pool[np.argsort(-record.distances(pool).min(axis=1))[: len(pool) // 2 + 1]]
                merits = self._region(self._descent(record.best, 1.0)).merit(
                    record.estimates(pool), strict=True
                )
                pool = pool[np.argsort(merits)[: max(3 * self._workers, len(pool) // 10)]]
            record.run(self._space.points(self._spread(pool, pool[:0], self._workers, None)))
            if record.defined[first:].any():
                return first + int(
                    np.lexsort((record.rows[0, first:], record.violations[first:]))[0]
                )
            if self._has_evidence():
                return None

    def _likely_better(self, pool: Floats) -> Floats:
        """Designs whose estimated cost beats the best, whatever the limits; or else the pool."""
        record = self._record
        near = record.pool(record.places[record.best], 0.2)
        wider = np.vstack((pool, near))
        better = record.estimates(wider)[0] < record.least_cost
        return wider[better] if better.any() and np.isfinite(record.least_cost) else pool

    def _has_evidence(self) -> bool:
        """Whether to stop. It rests on the runs alone, so a finished search stays finished."""
        record = self._record
        if not np.isfinite(record.least_cost):
            return self._has_lasted(_PATIENCE_IF_INFEASIBLE)
        if self._has_lasted(_PATIENCE_IF_MISLED):
            return True
        if not self._has_lasted(_PATIENCE):
            return False
        record.fit(record.best)
        return record.far_error <= _MISLED

    def _has_lasted(self, patience: tuple[int, int]) -> bool:
        record = self._record
        if np.isfinite(least := record.least_cost):
            bar = least + _NOTABLE * self._size(least)
            close = (record.violations == 0) & (record.rows[0] <= bar)
        else:
            close = record.violations <= 1.05 * record.violations.min()
        since, unit = len(record) - close.argmax(), (self._space.width + 1) * self._thoroughness
        return bool(len(record) >= patience[0] * unit and since >= patience[1] * unit)
