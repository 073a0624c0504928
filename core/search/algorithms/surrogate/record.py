"""The designs that have been run, the models fitted to them, and where a run may be spent."""

import numpy as np

from core.base.arrays import Flags, Floats
from core.blocks.simulations.simulator import Simulator
from core.blocks.simulations.surrogate import finished_runs
from core.blocks.simulations.surrogate_fit import Fit
from core.compile.dear import Split, drawing_on
from core.search.algorithms.base import Search
from core.search.algorithms.surrogate.space import Space, mended
from core.tape.blocks import Context

_SAME = 1e-10  # designs this close are one
_POOL = 100


class Record:
    """For each design: its `places`, `values`, `rows` (rows, designs) and `violations`.

    It is also the source from which the formulas take the models' results.
    """

    def __init__(self, search: Search, split: Split, space: Space) -> None:
        self._search, self._split, self._space = search, split, space
        self.places: Floats = np.zeros((0, space.width))
        self.rows: Floats = np.zeros((len(split.cheap), 0))
        self.violations: Floats = np.zeros(0)  # infinite for a design that failed
        self.values: Floats = self.places
        self._fits: dict[Simulator, Fit] = {}
        self._fitted = -1, -1
        self.sizes: Floats = np.zeros(len(split.cheap))  # of the rows, where the models are best

    def __len__(self) -> int:
        return len(self.places)

    @property
    def defined(self) -> Flags:
        return np.isfinite(self.violations)

    @property
    def best(self) -> int:
        return int(np.lexsort((self.rows[0], self.violations))[0])

    @property
    def least_cost(self) -> float:
        """Of the feasible designs."""
        return float(self.rows[0, self.violations == 0].min(initial=np.inf))

    def run(self, points: Floats) -> None:
        """Run points of the encoding, or take their results if they are known."""
        values = self._space.encoding.decode(points)
        violations = self._search.evaluate(points).violation
        rows = self._split.rows(values)
        self.places = np.vstack((self.places, self._space.at(values)))
        self.values = np.vstack((self.values, values))
        self.rows = np.hstack((self.rows, rows))
        defined = np.isfinite(rows).all(axis=0)
        self.violations = np.append(self.violations, np.where(defined, violations, np.inf))

    def fit(self, near: int) -> None:
        """Fit the models to every known run, best about this design."""
        if self._fitted == (near, len(self)):
            return
        self._fitted, values = (near, len(self)), self.values[near][None]
        for feed in self._split.feeds:
            self._fits[feed.simulator] = Fit(*finished_runs(feed.simulator), feed.given(values)[0])
        self.sizes = np.append(0, self._split.landscape.measure(values)[2][:, 0])

    @property
    def far_error(self) -> float:
        """The worst output's usual error at the remoter runs, as a share of its spread."""
        return max((fit.far_error for fit in self._fits.values()), default=0.0)

    def results(self, simulator: Simulator, values: Floats, context: Context) -> Floats:
        return self._fits[simulator](values)

    def estimates(self, places: Floats) -> Floats:
        with drawing_on(self):
            return self._split.rows(self._space.relaxed(places))

    def distances(self, places: Floats) -> Floats:
        """(places, designs of the record), by the coordinate that differs most."""
        return np.asarray(np.abs(places[:, None] - self.places).max(axis=2))

    def allowed(self, places: Floats) -> Floats:
        """Those of these designs that are new and meet the cheap limits, mended if need be."""
        space, split = self._space, self._split
        if split.cheap[1:].any() and (broken := split.cheap_misses(space.values(places)) > 0).any():
            places, equalities = places.copy(), split.equalities & split.cheap
            places[broken] = mended(space, self._cheap_rows, equalities, places[broken])
            places = places[split.cheap_misses(space.values(places)) == 0]
        return np.asarray(places[self.distances(places).min(axis=1, initial=1) > _SAME])

    def _cheap_rows(self, places: Floats) -> Floats:
        return self._split.cheap_rows(self._space.relaxed(places))

    def promising(self, places: Floats) -> Flags:
        """False where a cheap objective is no better than that of a feasible design."""
        if not self._split.cheap[0] or not len(places):
            return np.ones(len(places), dtype=bool)
        return np.asarray(self._cheap_rows(places)[0] < self.least_cost)

    def pool(self, centre: Floats, radius: float) -> Floats:
        """Random designs that a run may be spent on: the promising ones, if there are any."""
        found = self.places[:0]
        for count in (_POOL, 10 * _POOL):
            places = self._space.sample(self._search.rng, centre, radius, count)
            if (promising := self.promising(places)).sum() >= _POOL // 10:
                places = places[promising]
            if self._split.cheap[1:].any() and count > _POOL:
                misses = self._split.cheap_misses(self._space.relaxed(places))
                places = places[np.argsort(misses, kind="stable")]
            found = np.vstack((found, self.allowed(places[:_POOL])))
            if (promising := self.promising(found)).sum() >= _POOL // 10:
                break
        return found[promising] if promising.any() else found
