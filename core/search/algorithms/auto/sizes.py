"""The discrete part of a design: trying every choice, or moving between choices."""

import numpy as np

from core.base.arrays import Floats
from core.search.algorithms.auto.boxes import Boxes
from core.search.algorithms.base import Search
from core.search.algorithms.local.descent import descend, improves
from core.search.algorithms.population import Population
from core.search.algorithms.ranking import Ranking

_RULES = Ranking()
_BATCH = 16_384
_FEW = 100_000  # designs, which are quicker tried than ruled out
_BOX_SHARE = 0.05  # of the designs, in boxes, since a box takes several times as long
_BOXES_AT_ONCE = 1024
_RUNNERS_UP = 9
_REACH = 30  # choices either side that a move may jump to
_PAIRS = 8000
_SOLVES = 60  # at most, for one move among mixed variables


def try_all(search: Search) -> None:
    """The best designs of an all-discrete problem: by ruling out boxes, or else by trying each."""
    combinations = search.landscape.encoding.combinations
    spare = search.max_evaluations - search.evaluations - combinations
    # Ranges know nothing of the tolerance within which an equality holds.
    worthwhile = combinations > _FEW and not search.landscape.equalities.any()
    if worthwhile and spare > combinations * _BOX_SHARE + _FEW:
        boxes = Boxes(search, runners_up=_RUNNERS_UP, batch=_BOXES_AT_ONCE)
        boxes.split(round(combinations * _BOX_SHARE))
        if boxes.finished and not search.best.violation[0]:  # else the nearest design is wanted
            return
    for points in search.landscape.encoding.every_point(_BATCH):
        search.evaluate(points)


def move_sizes(search: Search, best: Population) -> Population:
    """Change discrete variables for as long as that helps."""
    encoding = search.landscape.encoding
    if encoding.discrete.any():
        move = _move_all if encoding.discrete.all() else _move_and_solve
        while improves(moved := move(search, best), best, 0.0):
            best = moved
    return best


def _move_all(search: Search, best: Population) -> Population:
    """The best change of one variable, or else of two at once."""
    point = search.landscape.encoding.snap(best.points[0])
    found = _RULES.leaders(search.evaluate(_neighbours(search, point, _REACH)))
    if improves(found, best, 0.0):
        return found
    steps = _neighbours(search, point, 3) - point
    first, second = np.triu_indices(len(steps), 1)
    chosen = search.rng.permutation(len(first))[: _PAIRS // (1 + len(point) // 100)]
    a, b = steps[first[chosen]], steps[second[chosen]]
    pairs = (point + a + b)[~(a * b).any(axis=1)]
    return _RULES.leaders(search.evaluate(pairs)) if len(pairs) else found


def _move_and_solve(search: Search, best: Population) -> Population:
    """The first change that helps once the continuous variables are solved again."""
    nearby = search.evaluate(_neighbours(search, search.landscape.encoding.snap(best.points[0]), 1))
    for index in _RULES.order(nearby)[:_SOLVES]:
        if improves(found := descend(search, nearby.take([index])), best):
            return found
    return best


def _neighbours(search: Search, point: Floats, reach: int) -> Floats:
    """Points that differ in one discrete variable. Rows have no order, so all are neighbours."""
    encoding = search.landscape.encoding
    found = []
    for place in np.flatnonzero(encoding.discrete):
        span = reach if encoding.ordered[place] or reach == 3 else np.inf
        first = max(encoding.first[place], point[place] - span)
        choices = np.arange(first, min(encoding.last[place], point[place] + span) + 1)
        moved = np.tile(point, (len(choices), 1))
        moved[:, place] = choices
        found.append(moved[choices != point[place]])
    return np.concatenate(found)
