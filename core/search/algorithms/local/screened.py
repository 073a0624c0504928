"""SQP for sizing: in logarithms, within move limits, and on only the limits that a step meets."""

from dataclasses import dataclass, replace

import numpy as np

from core.base.arrays import Flags, Floats
from core.search.algorithms.base import Search
from core.search.algorithms.local.logarithms import Logarithms
from core.search.algorithms.local.quadratic import Subproblem

_MOVE = 1.0  # the longest step, as a logarithm
_INSIDE = 1e-11  # of a limit's size: where steps aim, so that rounding leaves them inside
_HALVINGS = 7
_FUNNEL, _NARROWING = 0.2, 0.95  # the miss that a whole step may leave, and its fall in each step
_STALLED = 6  # steps in a row that gain next to nothing


@dataclass(frozen=True)
class Iterate:
    """`gaps` has a second row, of the other sign, for each equality."""

    logs: Floats
    values: Floats
    cost: float
    gaps: Floats
    sizes: Floats

    @property
    def defined(self) -> bool:
        return bool(np.isfinite(self.cost + self.gaps.sum()))

    @property
    def miss(self) -> float:
        """The worst, as a share of its limit's size."""
        return float((self.gaps / self.sizes).max(initial=0)) if self.defined else np.inf


class ScreenedSqp:
    """The continuous variables move, or those that are `free`: stock sizes as if continuous."""

    def __init__(self, search: Search, values: Floats, free: Flags | None = None) -> None:
        self._search, self._landscape, self._values = search, search.landscape, values
        encoding = search.landscape.encoding
        self._free = np.flatnonzero(~encoding.discrete if free is None else free)
        self._relaxed = bool(encoding.discrete[self._free].any())
        self._scale = Logarithms(encoding.low[self._free], encoding.high[self._free])
        self._low, self._high = self._scale.low.copy(), self._scale.high
        self.met_undefined = False
        equalities = search.landscape.equalities
        self._twice = np.flatnonzero(equalities)
        self._inequalities = np.append(~equalities, np.zeros(len(self._twice), dtype=bool))

    def start(self) -> Iterate:
        return self._at(self._scale.of(self._values[self._free]))

    def solve(self, tolerance: float = 1e-11) -> Iterate:
        """The local optimum; where the limits cannot be met, the design that misses them least."""
        here = self.start()
        if not here.defined or not len(self._free):
            return here
        self._keep_off_zero(here)
        gradient, slopes = self._slopes(here)
        unit = max(float(np.abs(gradient).sum()), 1e-6 * abs(here.cost)) or 1.0
        curvature = _first_curvature(gradient / unit)
        move, penalty, idle = _MOVE, 0.0, 0
        for number in range(100 + min(3 * len(self._free), 200)):
            # No step mends a limit that these variables have no part in.
            weights = slopes.any(axis=1) / here.sizes
            problem = Subproblem(
                gradient / unit,
                curvature,
                slopes * weights[:, None],
                np.maximum(self._low - here.logs, -move),
                np.minimum(self._high - here.logs, move),
                lambda: self._search.spend(0),
            )
            step, prices = problem.solve(self._aim(here, weights, _INSIDE))
            penalty = max(1.5 * prices.sum(), (penalty + 1.5 * prices.sum()) / 2, 1e-3)
            miss = (here.gaps * weights).max(initial=0)
            left = (here.gaps * weights + problem.slopes @ step).max(initial=0)
            promise = penalty * (miss - left) - problem.gradient @ step
            if promise <= tolerance * (1 + penalty * (left > 1e-6)):
                break
            there = self._at(here.logs + step)
            self.met_undefined |= not there.defined
            # With many active limits nearly every step misses one a little, and may all the same.
            priced = (there.cost - here.cost) / unit + (prices * weights) @ there.gaps
            if not (there.miss < _FUNNEL * _NARROWING**number and priced < -0.1 * promise):
                there = self._along(here, there, problem, weights, unit, penalty, promise)
            if there is here:
                if move < 1e-4 or promise < 1e3 * tolerance:
                    break
                move, curvature = 0.03 * np.abs(step).max(), _first_curvature(gradient / unit)
                continue
            taken = there.logs - here.logs
            whole = np.abs(taken).max() > 0.7 * np.abs(step).max()
            move = min(_MOVE, 2 * move if whole else max(2 * np.abs(taken).max(), move / 4))
            gain = (here.cost - there.cost) / unit
            gain = max(gain, gain + penalty * (miss - (there.gaps * weights).max(initial=0)))
            slight = max(1e2 * tolerance, 1e-5 * penalty * left)
            idle = idle + 1 if gain < slight else 0
            if number % 8 == 7:
                self._offer(there, problem, weights)
            here, before = there, (gradient + (prices * weights * unit) @ slopes)
            gradient, slopes = self._slopes(here)
            change = (gradient + (prices * weights * unit) @ slopes - before) / unit
            old, unit = unit, max(float(np.abs(gradient).sum()), 1e-6 * abs(here.cost), 0.3 * unit)
            curvature = _updated(curvature, taken, change) * (old / unit)
            if idle >= _STALLED:
                break
        return self._settled(here, replace(problem, slopes=slopes * weights[:, None]), weights)

    def nearest(self) -> Iterate:
        """Where nothing is feasible: the least squares of the misses, as a run ranks them."""
        from scipy.optimize import least_squares

        here = self.start()
        if not here.defined or not len(self._free):
            return here
        scales = self._landscape.scales
        scales = np.append(scales, scales[self._twice])
        start = here.logs

        def misses(logs: Floats) -> Floats:
            nonlocal here
            here = self._at(logs)
            return np.maximum(here.gaps, 0) / scales

        def slopes(logs: Floats) -> Floats:
            own = here if np.array_equal(logs, here.logs) else self._at(logs)
            return np.asarray(self._slopes(own)[1] * ((own.gaps > 0) / scales)[:, None])

        self._keep_off_zero(here)
        start, bounds = np.clip(start, self._low, self._high), (self._low, self._high)
        return self._at(least_squares(misses, start, slopes, bounds, ftol=1e-5, max_nfev=30).x)

    def _at(self, logs: Floats) -> Iterate:
        search, landscape, values = self._search, self._landscape, self._values.copy()
        logs = np.clip(logs, self._low, self._high)
        values[self._free] = self._scale.values(logs)
        if self._relaxed:
            search.spend()
            landscape.evaluate_values(values[None, :])
        else:
            search.evaluate(landscape.encoding.encode(values)[None, :])
        cost, gaps, sizes = (part[..., 0] for part in landscape.latest)
        if len(self._twice):  # which side it lies on
            search.spend()
            gaps = landscape.surface.gaps(values)[1:]
            gaps, sizes = np.append(gaps, -gaps[self._twice]), np.append(sizes, sizes[self._twice])
        return Iterate(logs, values, float(cost), gaps, np.where(sizes > 0, sizes, 1.0))

    def _slopes(self, here: Iterate) -> tuple[Floats, Floats]:
        surface = self._landscape.surface
        self._search.spend(surface.slope_evaluations)
        slopes = surface.slopes(here.values)[:, self._free] * np.exp(here.logs)
        slopes[~np.isfinite(slopes)] = 0
        return slopes[0], np.vstack((slopes[1:], -slopes[1 + self._twice]))

    def _keep_off_zero(self, here: Iterate) -> None:
        """A member may be allowed to vanish, though a structure without it has no analysis."""
        vanishing = self._landscape.encoding.low[self._free] == 0
        if vanishing.any() and not self._at(np.where(vanishing, self._low, here.logs)).defined:
            self._low[vanishing] = np.minimum(self._low + 1e-4, here.logs)[vanishing]

    def _aim(self, at: Iterate, weights: Floats, margin: float) -> Floats:
        return np.where(weights, at.gaps * weights + margin * self._inequalities, -1.0)

    def _along(
        self,
        here: Iterate,
        there: Iterate,
        problem: Subproblem,
        weights: Floats,
        unit: float,
        penalty: float,
        promise: float,
    ) -> Iterate:
        """A line search on an arc that follows the limits' curvature. Gives `here` if it fails."""

        def merit(at: Iterate) -> float:
            miss = (at.gaps * weights).max(initial=0)
            return float(at.cost / unit + penalty * miss) if at.defined else np.inf

        step = there.logs - here.logs
        level, bend = merit(here), 0 * step
        if merit(there) <= level - 0.05 * promise:
            return there
        if there.defined:
            bend = (
                problem.solve(self._aim(there, weights, _INSIDE) - problem.slopes @ step)[0] - step
            )
            bend *= np.abs(bend).max() <= np.abs(step).max()
        for share in 0.5 ** np.arange(0 if bend.any() else 1, _HALVINGS):
            there = self._at(here.logs + share * step + share**2 * bend)
            if merit(there) <= level - 0.05 * share * promise:
                return there
        return here

    def _inward(self, at: Iterate, problem: Subproblem, weights: Floats, margin: float) -> Iterate:
        """The shortest step to this far inside the limits."""
        low, high = self._low - at.logs, self._high - at.logs
        shortest = replace(
            problem, gradient=0 * low, low=low.clip(-_MOVE), high=high.clip(0, _MOVE)
        )
        return self._at(at.logs + shortest.solve(self._aim(at, weights, margin))[0])

    def _offer(self, at: Iterate, problem: Subproblem, weights: Floats) -> None:
        """A run that is cut short should have a design near this one to show."""
        encoding, (violation, cost) = self._landscape.encoding, self._search.best.standing()
        if not violation and at.cost > cost - 1e-3 * abs(cost):
            return
        if self._relaxed:
            point = encoding.encode(self._inward(at, problem, weights, 0.05).values)
            self._search.evaluate(np.where(encoding.discrete, np.ceil(point), point)[None, :])
        elif at.miss > 0:
            self._inward(at, problem, weights, at.miss)

    def _settled(self, here: Iterate, problem: Subproblem, weights: Floats) -> Iterate:
        for number in range(0 if self._relaxed else 8):
            misses = here.gaps / here.sizes - 1e-12 * ~self._inequalities
            if not 0 < misses.max(initial=0) < 0.02:
                break
            margin = max(_INSIDE * 4**number, 0.3 * here.miss * (number > 2))
            if (there := self._inward(here, problem, weights, margin)).miss < here.miss:
                here = there
        return here


def _first_curvature(gradient: Floats) -> Floats:
    """In logarithms, a mass curves as much as it slopes; the limits add about as much again."""
    return np.diag(2 * np.maximum(np.abs(gradient), 1e-2 / len(gradient)))


def _updated(curvature: Floats, step: Floats, change: Floats) -> Floats:
    """BFGS with Powell's damping. A variable's curvature also grows and shrinks with its size."""
    half = np.exp(step / 4)
    curvature = curvature * np.outer(half, half)
    pushed = curvature @ step
    expected, met = step @ pushed, step @ change
    if expected > 1e-24:
        if met < 0.2 * expected:
            change = pushed + 0.8 * expected / (expected - met) * (change - pushed)
        curvature += (
            np.outer(change, change) / (step @ change) - np.outer(pushed, pushed) / expected
        )
    curvature *= np.outer(half, half)
    return np.asarray(curvature + 1e-9 * np.diagonal(curvature).mean() * np.eye(len(step)))
