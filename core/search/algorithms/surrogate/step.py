"""The best design within a trust region, by the models of the programs and the exact formulas."""

import numpy as np

from core.base.arrays import Flags, Floats
from core.search.algorithms.surrogate.space import Rows, Space, mended, slopes_of

_PRICE = 100.0  # of breaking a limit, where the region holds no design that meets them all
_CHEAP_SLACK = 0.01  # a cheap limit gives way this much less than one that is only estimated
_MOST_MARGIN = 0.05  # of what a row changes by across the region
_MOST_ROWS = 80  # that one solve holds at first
_ROUNDINGS = 2  # that get a solve of their own


class Region:
    """Each row is scaled by what it changes across the region, and held `margins` inside.

    The merit of a design is its cost plus its misses at `prices`, which follow the multipliers.
    """

    def __init__(
        self,
        space: Space,
        rows: Rows,
        kinds: tuple[Flags, Flags],
        centre: Floats,
        radius: float,
        margins: Floats,
        sizes: Floats,
    ) -> None:
        self._space, self._rows, (self._equalities, cheap) = space, rows, kinds
        self.centre, self.radius = centre, radius
        self._step = max(1e-4 * radius, 1e-7)
        (here,), (slopes,) = slopes_of(rows, centre[None], space.ordered, self._step)
        change = radius * np.sqrt((slopes * slopes).sum(axis=1))
        if space.discrete.any():
            others = rows(space.sample(np.random.default_rng(0), centre, radius, 16))
            spread = np.nan_to_num(np.abs(others - here[:, None]), posinf=0)
            change = np.maximum(change, np.median(spread, axis=1))
        missed = np.where(self._equalities, np.abs(here), np.maximum(here, -1e-3 * here))
        missed[0] = 1e-9 * abs(here[0])
        self._scales = np.nan_to_num(change + missed + 1e-6 * radius * sizes) + 1e-150
        self._levels = -np.minimum(margins, _MOST_MARGIN * change) * ~cheap - 1e-8 * change / radius
        self._levels[self._equalities], self._levels[0] = 0, here[0]
        self._slack = np.where(cheap, _CHEAP_SLACK, 1.0)
        self.prices = np.full(len(here), _PRICE)
        self.reachable = True  # whether the latest solve met every limit

    def _scaled(self, rows: Floats) -> Floats:
        # The arcsinh keeps a row that grows as a high power from drowning the others.
        return np.asarray(np.arcsinh((rows - self._levels[:, None]) / self._scales[:, None]))

    def _misses(self, scaled: Floats) -> Floats:
        return np.where(self._equalities[:, None], np.abs(scaled), np.maximum(scaled, 0))[1:]

    def merit(self, rows: Floats, *, strict: bool = False) -> Floats:
        """For rows of shape (rows, designs). With `strict`, the limits come first."""
        scaled = self._scaled(rows)
        prices = _PRICE / self._slack if strict else self.prices
        merit = scaled[0] + prices[1:] @ self._misses(scaled)
        return np.where(np.isfinite(merit), merit, np.inf)

    def restored(self, places: Floats, passes: int = 6) -> Floats:
        """The nearest designs that meet the limits, whatever they cost."""
        levels = self._levels[:, None]
        return mended(
            self._space, lambda at: self._rows(at) - levels, self._equalities, places, passes
        )

    def best(self, rng: np.random.Generator) -> Floats:
        """Designs worth a run, the best first."""
        space = self._space
        relaxed = self._solved(self.centre, space.ordered)
        if not space.discrete.any():
            return relaxed[None]
        free, count = ~space.discrete, 60 if (~space.discrete).any() else 300
        roundings = space.snapped(
            np.tile(relaxed, (count, 1)), rng.uniform(-0.9, 0.9, (count, space.width))
        )
        others = space.sample(rng, self.centre, self.radius, count)
        found = np.vstack((space.snapped(relaxed[None]), self.centre, roundings, others))
        found[:, free] = relaxed[free]
        if not free.any():
            for _ in range(3):
                found = self._ranked(found)[:count]
                found = np.vstack((found, *(space.sample(rng, at, 0, 60) for at in found[:3])))
            self.prices[:] = _PRICE
            return self._ranked(found)[:count]
        found = self.restored(np.unique(found, axis=0), 3)
        found = self._ranked(found)[:_ROUNDINGS]
        if not (found == self.centre)[:, space.discrete].all(axis=1).any():
            found = np.vstack((found, self.centre))
        solved = []
        for start in found:
            place = self._solved(start, free)
            merit = self.merit(self._rows(place[None]), strict=True)[0]
            solved.append((merit, place, self.prices, self.reachable))
        solved.sort(key=lambda each: each[0])
        self.prices, self.reachable = solved[0][2:]
        if (solved[0][1] != self.centre)[space.discrete].any():  # multipliers know nothing of sizes
            self.prices = np.maximum(self.prices, _PRICE / 10)
        return np.array([place for _, place, *_ in solved])

    def varied(
        self, designs: Floats, free: Flags, rng: np.random.Generator
    ) -> list[tuple[int, Floats]]:
        """The few designs that do best when only these variables move, each with where to."""
        sample = self._space.sample(rng, np.full(len(free), 0.5), 0.5, 30)
        trials = np.where(free, np.vstack((self.centre, sample)), designs[:, None])
        merits = self.merit(self._rows(trials.reshape(-1, len(free))), strict=True)
        merits = merits.reshape(trials.shape[:2])
        return [
            (at, self._solved(trials[at, merits[at].argmin()], free & ~self._space.discrete))
            for at in np.argsort(merits.min(axis=1))[:_ROUNDINGS].tolist()
        ]

    def _ranked(self, places: Floats) -> Floats:
        places = np.unique(places, axis=0)
        return places[np.argsort(self.merit(self._rows(places), strict=True), kind="stable")]

    def _solved(self, start: Floats, free: Flags) -> Floats:
        if not free.any():
            return start
        scaled = self._scaled(self._rows(start[None]))[:, 0]
        held = self._equalities.copy()
        held[1 + np.argsort(-scaled[1:])[:_MOST_ROWS]] = True
        for _ in range(4):
            place = self._solved_holding(start, free, held)
            if held[1:].all():
                break
            scaled = np.where(held, -np.inf, self._scaled(self._rows(place[None]))[:, 0])
            if not (scaled[1:] > 0).any():
                break
            held[1 + np.argsort(-scaled[1:])[: _MOST_ROWS // 2]] = True
        return place

    def _solved_holding(self, start: Floats, free: Flags, held: Flags) -> Floats:
        """By SLSQP, with one more unknown: how far the limits give way."""
        from scipy.optimize import Bounds, minimize

        space, radius, centre = self._space, self.radius, self.centre[free]
        rows = np.concatenate((np.flatnonzero(held), np.flatnonzero(self._equalities)))
        signs = np.where(np.arange(len(rows)) < held.sum(), -1.0, 1.0)
        slack = self._slack[rows]
        latest: dict[bytes, tuple[Floats, Floats]] = {}

        def place(x: Floats) -> Floats:
            moved = start.copy()
            moved[free] = centre + radius * x[:-1]
            return moved

        def at(x: Floats) -> tuple[Floats, Floats]:
            if (key := x[:-1].tobytes()) not in latest:
                (here,), (slopes,) = slopes_of(
                    lambda p: self._scaled(self._rows(p)), place(x)[None], free, self._step
                )
                latest[key] = np.where(np.isfinite(here), here, 1e3), radius * slopes
            return latest[key]

        lower = np.append(np.maximum((space.lower[free] - centre) / radius, -1), 0)
        upper = np.append(np.minimum((space.upper[free] - centre) / radius, 1), np.inf)
        x = np.clip(np.append((start[free] - centre) / radius, 0), lower, upper)
        # The last unknown is in units of its price, which keeps the problem well scaled.
        x[-1] = 10 * (-signs * at(x)[0][rows] / slack).max(initial=0)
        limits = {
            "type": "ineq",
            "fun": lambda x: signs * at(x)[0][rows] + slack * x[-1] / 10,
            "jac": lambda x: np.column_stack((signs[:, None] * at(x)[1][rows], slack / 10)),
        }
        found = minimize(  # type: ignore[call-overload]
            lambda x: at(x)[0][0] + _PRICE / 10 * x[-1],
            x,
            jac=lambda x: np.append(at(x)[1][0], _PRICE / 10),
            method="SLSQP",
            bounds=Bounds(lower, upper),
            constraints=[limits] if len(rows) else [],
            options={"ftol": 1e-5, "maxiter": 25},
        )
        if not np.isfinite(found.x).all():
            return start
        multipliers = np.zeros(len(held))
        np.add.at(multipliers, rows, np.nan_to_num(np.abs(found.multipliers[: len(rows)])))
        self.prices = 1.5 * np.minimum(multipliers, _PRICE) + 0.3
        self.reachable = bool(found.x[-1] < 1e-3)
        return np.clip(place(np.clip(found.x, lower, upper)), space.lower, space.upper)
