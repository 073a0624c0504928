"""The worst place in the tolerance box for each limit. It need not be a corner."""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from core.analysis.tolerance.scatter import Scatter
from core.base.arrays import Floats
from core.tape.program import Program

_CORNERS = 10  # entries, up to which every corner is tried
_SAMPLES = 2048
_STEP = 1e-6
_CLEAR = 3.0  # times the spread of a limit's samples
_MOST_STEPS = 12  # along the slopes, for one row
_SETTLED = 1e-9  # of a row's swing: what a further step must promise
_ROUNDS = 10  # of as many analyses as a batch has
_REMEMBERED = 8  # places


class WorstCases:
    def __init__(self, scatter: Scatter, stop: Callable[[], bool]) -> None:
        self._scatter, self._stop = scatter, stop
        self._moved = scatter.moved_by()
        self._program = cache(lambda row: Program(scatter.tape, [scatter.misses[row]]))
        width, rng = len(scatter.entries), np.random.default_rng(0)
        if width <= _CORNERS:
            corners = 2.0 * np.indices((2,) * width).reshape(width, -1).T - 1
        else:
            corners = rng.choice((-1.0, 1.0), (2**_CORNERS, width))
        # Stretched and clipped, samples fall on the faces and edges too.
        inside = rng.uniform(-1.3, 1.3, (_SAMPLES, width)).clip(-1, 1)
        if len(corners) > (most := scatter.affordable(_SAMPLES)):
            corners = rng.permutation(corners)[:most]
        self._samples = np.concatenate((np.zeros((1, width)), corners, inside[:most]))
        self._corners = 1 + len(corners)

    def find(self, nominal: Floats, reach: Floats | float = 1.0) -> Floats:
        """The deviations for each row of the scatter, in a box `reach` tolerances out."""
        reach = np.broadcast_to(reach, self._samples.shape[1])
        excess = self._scatter.excess(nominal, self._samples * reach)
        found = self._samples[excess.argmax(axis=1)] * self._moved
        if self._scatter.by_slopes:
            self._follow_slopes(nominal, reach, excess, found)
            return np.asarray(found * reach)
        for row, own in enumerate(excess[:-1]):
            if self._scatter.model.limits[row].row and own.max() < -_CLEAR * np.ptp(own):
                continue  # one of many rows, and far from its limit all over the box
            if self._moved[row].any() and own.max() < np.inf and not self._stop():
                inner = self._corners + own[self._corners :].argsort()[-2:]
                starts = self._samples[[own[: self._corners].argmax(), *inner]]
                found[row] = self._climb(row, nominal, reach, starts, float(np.ptp(own)))
        return np.asarray(found * reach)

    def _follow_slopes(self, nominal: Floats, reach: Floats, excess: Floats, found: Floats) -> None:
        """Better `found` for the rows near their limits, by steps towards where the slopes point.

        One analysis gives the slopes of every row, so rows at one place share it.
        """
        scatter, highest = self._scatter, excess.max(axis=1)
        slopes = scatter.slopes(nominal, 0 * reach) * reach
        swing = np.maximum(np.abs(slopes).sum(axis=1), highest - excess[:, 0])
        nearness = excess[:, 0] / swing
        near = np.flatnonzero((nearness > -_CLEAR) & (highest < np.inf) & (swing > 0))
        near = near[np.argsort(-nearness[near], kind="stable")]

        @lru_cache(_REMEMBERED)
        def at(place: tuple[float, ...]) -> tuple[Floats, Floats]:
            own = np.array(place) * reach
            return scatter.excess(nominal, own[None, :])[:, 0], scatter.slopes(nominal, own)

        most = _ROUNDS * scatter.affordable(_SAMPLES)
        for count, row in enumerate(near):
            # Where analyses are few, a broken row is not made worse at the cost of the others.
            if self._stop() or (at.cache_info().misses > most and highest[near[:count]].max() > 0):
                return
            aim, share = np.sign(slopes[row]), 1.0
            for _ in range(_MOST_STEPS):
                place = found[row] + share * (aim - found[row])
                there, onward = at(tuple(place))
                if there[row] > highest[row]:
                    found[row], highest[row] = place, there[row]
                    share = 1.0
                elif (place != found[row]).any():
                    onward, share = at(tuple(found[row]))[1], share / 2
                aim = np.where(onward[row], np.sign(onward[row]), found[row])
                if not (onward[row] * reach) @ (aim - found[row]) > _SETTLED * swing[row]:
                    break

    def _climb(
        self, row: int, nominal: Floats, reach: Floats, starts: Floats, spread: float
    ) -> Floats:
        from scipy.optimize import Bounds, minimize

        moving = np.flatnonzero(self._moved[row])
        steps = _STEP * np.eye(len(moving))
        best, highest = starts[0], -np.inf

        def depth(own: Floats) -> tuple[float, Floats]:
            nonlocal best, highest
            near = np.concatenate((own[None], own + steps, own - steps)).clip(-1, 1)
            deviations = np.zeros((len(near), len(reach)))
            deviations[:, moving] = near
            misses = self._program(row)(self._scatter.values(nominal, deviations * reach))[0]
            misses = np.where(np.isfinite(misses), misses, np.inf)
            if misses.max() > highest:
                best, highest = deviations[misses.argmax()], misses.max()
            if highest == np.inf:
                return 0.0, np.zeros(len(own))
            ahead, behind = np.split(misses[1:], 2)
            slopes = (ahead - behind) / np.diagonal(np.subtract(*np.split(near[1:], 2)))
            return float(-misses[0] / (spread or 1)), -slopes / (spread or 1)

        options = {"ftol": 1e-15, "gtol": 1e-8, "maxfun": 100}
        for start in starts:
            if highest > -np.inf and self._stop():
                break
            minimize(  # type: ignore[call-overload]
                depth, start[moving], jac=True, bounds=Bounds(-1, 1), options=options
            )
        return np.asarray(best)
