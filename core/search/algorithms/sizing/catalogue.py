"""The choices of each variable in order of size, and which of them are near a design's own."""

import numpy as np

from core.base.arrays import Floats, Indices
from core.search.algorithms.base import Search
from core.search.algorithms.local.logarithms import Logarithms
from core.search.algorithms.sizing.trials import Trials, tried

_FEW = 12  # rows, which are all near each other
_STEP = 0.04  # as a logarithm: finer steps than this are taken several at a time


class Catalogue:
    """A table's rows have no order, so they are ranked by what they cost when all take the same."""

    def __init__(self, search: Search) -> None:
        self._search, self._encoding = search, search.landscape.encoding
        self._scale = Logarithms(self._encoding.low, self._encoding.high)
        self._ranked: dict[int, Indices] = {}
        self._efficient: dict[int, Indices] = {}

    def rank_rows(self, start: Trials) -> Trials:
        """Gives the best design met, with one row of each table throughout."""
        tables: dict[tuple[str, tuple[str, ...]], list[int]] = {}
        for place, variable in enumerate(self._encoding.variables):
            if variable.kind == "row":
                tables.setdefault((variable.table, variable.rows), []).append(place)
        # Twice where there are several, since the first were ranked beside arbitrary others.
        for (_, rows), places in [*tables.items()] * min(len(tables), 2):
            points = np.tile(start.points, (len(rows), 1))
            points[:, places] = np.arange(len(rows))[:, None]
            found = tried(self._search, points)
            order = np.lexsort((found.misses, found.costs))
            misses = found.misses[order]
            efficient = order[misses < np.minimum.accumulate(np.append(np.inf, misses[:-1]))]
            for place in places:
                self._ranked[place], self._efficient[place] = order, efficient
            start = found.leader()
        return start

    def near(self, point: Floats, reach: int, most: int) -> list[Floats]:
        """For each variable, up to `most` other coordinates within about `reach` sizes."""
        encoding, rng = self._encoding, self._search.rng
        steps = np.append(np.arange(-reach, 0), np.arange(1, reach + 1))[:, None]
        widths = np.minimum(self._scale.high - self._scale.low, 1)
        logs = self._scale.of(encoding.decode(point)) + _STEP * widths * steps
        spaced = encoding.snap(encoding.encode(self._scale.values(logs)))
        found = []
        for place, own in enumerate(point):
            if place in self._ranked:
                found.append(self._rows_near(place, int(own), reach, most))
                continue
            others = spaced[:, place]
            if encoding.discrete[place]:
                others = np.append(others, own + steps)
                others = others.clip(encoding.first[place], encoding.last[place])
            others = np.unique(others[others != own])
            if len(others) > most:
                others = others[np.argsort(np.abs(others - own) * rng.random(len(others)))[:most]]
            found.append(others)
        return found

    def _rows_near(self, place: int, row: int, reach: int, most: int) -> Floats:
        order = self._ranked[place]
        apart = np.abs(order.argsort() - order.argsort()[row])
        span = reach * max(2, len(order) // 25) if len(order) > _FEW else _FEW
        rows = np.flatnonzero((apart > 0) & (apart <= span))
        luck = self._search.rng.random(len(rows))
        luck[np.isin(rows, self._efficient[place])] /= 4
        return rows[np.argsort(luck)[:most]].astype(float)

    def shaken(self, point: Floats) -> Floats:
        """With a few discrete variables moved far, towards another way of carrying the loads."""
        rng, point = self._search.rng, point.copy()
        places = rng.permutation(np.flatnonzero(self._encoding.discrete))
        far = self.near(point, 8, 100)
        for place in places[: rng.integers(2, 4 + len(places) // 4)]:
            point[place] = rng.choice(far[place]) if len(far[place]) else point[place]
        return point
