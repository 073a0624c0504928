"""Our own branch and bound: intervals and a linear relaxation, over a batch of boxes at a time.

It needs no scales and sees right up to a pole, so it suits few variables in awkward formulas.
"""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from core.analysis.proof.linear_bound import LinearBound, linear_bound
from core.analysis.proof.propagation import Propagator
from core.analysis.proof.task import ProofTask
from core.base.arrays import Flags, Floats, Indices

_BATCH_WORK = 3e6  # operations times variables times boxes: about a tenth of a second
_BATCH = 2048
_LEAST_BATCH = 64
_MOST_OPERATIONS = 3000
_MOST_NUMBERS = 4e6  # variables times boxes that wait
_FINEST = 1e-11  # of a variable's size


class Boxes(NamedTuple):
    """The last axis counts the boxes. No feasible design in one costs less than its `bounds`."""

    lows: Floats
    highs: Floats
    bounds: Floats
    urges: Floats  # to split each variable
    points: Floats  # where the relaxation is least

    def only(self, which: Flags | Indices) -> "Boxes":
        return Boxes(*(part[..., which] for part in self))


def suits(task: ProofTask) -> bool:
    count = len(task.tape.needed([task.cost, *task.gaps]))
    if count > _MOST_OPERATIONS:
        return False
    size = count + len(task.gaps) * len(task.variables)
    ends = [(v.low, v.high) for v in task.variables]
    return _LEAST_BATCH * size * len(ends) <= _BATCH_WORK and bool(np.isfinite(ends).all())


class Bisection:
    """Looks for designs that cost less than `bar`, which may be lowered between steps.

    `pause` is called often, and may raise to cut a step short: the bound then still holds.
    """

    def __init__(
        self, task: ProofTask, bar: float, pause: Callable[[], None] = lambda: None
    ) -> None:
        self.bar = bar
        self._task, self._propagator = task, Propagator(task, pause)
        self._lows = np.array([[v.low] for v in task.variables], dtype=float)
        self._highs = np.array([[v.high] for v in task.variables], dtype=float)
        self._point = np.array(task.point, dtype=float)[:, None]
        usual = np.abs(task.usual).max(axis=1, keepdims=True)
        self._sizes = np.where(self._lows > 0, 0, 1e-2 * usual) + 0.1 * np.abs(self._point) + 1e-300
        self._discrete = np.array([[bool(v.count)] for v in task.variables])
        self._spans = self._span(self._lows, self._highs) + 1e-300
        work = len(self._propagator.order) * len(task.variables)
        self._batch = int(np.clip(_BATCH_WORK / work, _LEAST_BATCH, _BATCH))
        self._smallest: list[float] | None = None
        self._unsplit = inf  # the least bound of the boxes that are too small to split
        self._waiting = self._examine(self._lows, self._highs, np.array([-inf]), bar)

    @property
    def bound(self) -> float:
        return min(self.bar, self._unsplit, float(self._waiting.bounds.min(initial=inf)))

    @property
    def is_over(self) -> bool:
        least = self._waiting.bounds.min(initial=inf)
        return least >= min(self.bar, self._unsplit) or self._waiting.lows.size > _MOST_NUMBERS

    def hull(self) -> tuple[Floats, Floats]:
        """The ranges that hold the best design and every design below the bar."""
        if self._unsplit < self.bar:
            return self._lows[:, 0], self._highs[:, 0]
        return (
            np.hstack((self._waiting.lows, self._point)).min(axis=1),
            np.hstack((self._waiting.highs, self._point)).max(axis=1),
        )

    def keeps(self, cost: float) -> bool:
        """A check: that boxes of all sizes around the best design keep it, and admit its cost."""
        shares = np.random.default_rng(0).uniform(size=(2, len(self._point), 48))
        shares *= np.geomspace(1e-12, 1, 48)
        lows = self._point + shares[0] * (self._lows - self._point)
        highs = self._point + shares[1] * (self._highs - self._point)
        bar = cost + 1e-7 * abs(cost)
        left = self._examine(lows, highs, np.full(48, -inf), np.nextafter(bar, inf))
        inside = (left.lows <= self._point) & (self._point <= left.highs)
        return len(left.bounds) == 48 and bool(inside.all())

    def promising(self) -> list[float] | None:
        """A design near which a better one may lie."""
        if self.bound >= min(self.bar, self._unsplit):
            return self._smallest if self._unsplit < self.bar else None
        return list(self._waiting.points[:, self._waiting.bounds.argmin()].tolist())

    def step(self) -> None:
        """Splits the boxes with the least bounds."""
        waiting, count = self._waiting, self._batch // 2
        taken = np.ones(len(waiting.bounds), dtype=bool)
        if len(taken) > count:
            taken[np.argpartition(waiting.bounds, count)[count:]] = False
        worth = waiting.bounds < self.bar
        boxes = waiting.only(taken & worth)
        if (small := boxes.urges.max(axis=0, initial=0) <= 0).any():
            least = np.where(small, boxes.bounds, inf).argmin()
            if boxes.bounds[least] < self._unsplit:
                self._unsplit = float(boxes.bounds[least])
                self._smallest = list(boxes.points[:, least].tolist())
            boxes = boxes.only(~small)
        boxes = self._halves(boxes)
        # A few boxes take nearly as long to examine as a hundred.
        while 0 < len(boxes.bounds) <= self._batch // 16 and boxes.urges.any(axis=0).all():
            boxes = self._halves(boxes)
        if len(boxes.bounds):
            boxes = self._examine(boxes.lows, boxes.highs, boxes.bounds, self.bar)
        rest = waiting.only(~taken & worth)
        self._waiting = Boxes(*(np.concatenate(p, axis=-1) for p in zip(rest, boxes, strict=True)))

    def _span(self, lows: Floats, highs: Floats) -> Floats:
        """By ratio where a range is far wider than the variable's size, and else by difference."""
        return np.asarray(np.arcsinh(highs / self._sizes) - np.arcsinh(lows / self._sizes))

    def _halves(self, boxes: Boxes) -> Boxes:
        places, each = boxes.urges.argmax(axis=0), np.arange(len(boxes.bounds))
        low, high, size = (
            boxes.lows[places, each],
            boxes.highs[places, each],
            self._sizes[places, 0],
        )
        middle = size * np.sinh((np.arcsinh(low / size) + np.arcsinh(high / size)) / 2)
        middle = np.clip(middle, low, np.nextafter(high, -inf))
        boxes.urges[places, each] /= 2
        both = boxes.only(np.tile(each, 2))
        both.highs[places, each] = middle
        both.lows[places, each + len(each)] = np.nextafter(middle, inf)
        lows, highs = self._propagator.snapped(both.lows, both.highs)
        both.urges[~self._is_wide(lows, highs)] = 0
        return both.only(np.flatnonzero((lows <= highs).all(axis=0)))

    def _is_wide(self, lows: Floats, highs: Floats) -> Flags:
        return np.asarray(highs - lows > _FINEST * (abs(lows) + abs(highs) + 1e-9 * self._sizes))

    def _examine(self, lows: Floats, highs: Floats, bounds: Floats, bar: float) -> Boxes:
        """What is left of the boxes, narrowed and bounded."""
        for _ in range(2):
            lows, highs, found, alive = self._propagator.narrow(lows, highs, bar)
            lows, highs, bounds = lows[:, alive], highs[:, alive], bounds[alive]
            if not alive.any():
                return Boxes(lows, highs, bounds, lows, lows)
        for at, ends in found.items():
            if self._task.tape.operations[at].name != "data":
                low, high = (end[alive] if np.ndim(end) else end for end in ends)
                found[at] = low, high
        linear = linear_bound(self._propagator, lows, highs, found, bar)
        lows, highs = self._propagator.snapped(linear.lows, linear.highs)
        bounds = np.fmax(bounds, linear.bounds)
        boxes = Boxes(lows, highs, bounds, self._urges(lows, highs, linear), linear.points)
        return boxes.only((bounds < bar) & (lows <= highs).all(axis=0))

    def _urges(self, lows: Floats, highs: Floats, linear: LinearBound) -> Floats:
        """Each rule alone starves some variable that matters, so they vote."""
        spans = self._span(lows, highs) / self._spans
        # Beside a pole at 0, a range stays as wide by ratio however often it is halved.
        ratios = (highs - lows) / (np.abs(lows) + np.abs(highs) + 1e-300)
        spans = np.where(linear.has_pole, np.maximum(spans, ratios), spans)
        urges = (
            2 * _shares(linear.losses)
            + 0.5 * _shares(linear.doubts)
            + 0.7 * _shares(spans * (self._discrete | (linear.doubts > 0)))
            + 0.3 * _shares(spans * self._discrete)
            + 1e-9 * spans
        )
        return np.where(self._is_wide(lows, highs), np.fmax(urges, 1e-300), 0.0)


def _shares(parts: Floats) -> Floats:
    return np.asarray(np.nan_to_num(parts / (parts.sum(axis=0) + 1e-300)))
