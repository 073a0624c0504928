"""Where local solves begin."""

import numpy as np

from core.base.arrays import Floats
from core.search.algorithms.base import Search, clip, uniform
from core.search.algorithms.lshade import LshadeSettings, Shade
from core.search.algorithms.population import Population
from core.search.algorithms.ranking import Ranking

_RULES = Ranking()
_SCAN = 24


def spread(search: Search, size: int) -> Floats:
    """Points over the box. Half give each decade of a wide range the same share."""
    encoding, points = search.landscape.encoding, uniform(search, size)
    low, high = search.lower, search.upper
    wide = ~encoding.discrete & (low >= 0) & (high > 100 * low)
    if wide.any():
        least = np.where(low > 0, low, 1e-4 * high)[wide]
        shares = search.rng.random((size // 2, len(least)))
        points[: size // 2, wide] = least * (high[wide] / least) ** shares
    return clip(search, points)


def fresh(search: Search, number: int) -> Population:
    """A new start. By turns it is the best of many points, or of few, which is more varied."""
    draws = (32, 1, 4, 1)[number % 4]
    points = search.rng.permutation(spread(search, 32))
    group = search.evaluate(points[:draws])
    if draws < len(points) and not (group.cost < np.inf).all():
        group = group.joined(search.evaluate(points[draws:]))
    defined = np.flatnonzero(group.cost < np.inf)
    return _RULES.leaders(group.take(defined[:draws]) if len(defined) else group)


def hop(search: Search, best: Population) -> Population:
    """The best design with a few variables changed, towards a valley beside its own."""
    encoding, rng = search.landscape.encoding, search.rng
    point = encoding.snap(best.points[0]).copy()
    width = search.upper - search.lower
    places = rng.permutation(len(point))[: rng.integers(1, 4)]
    kind = rng.integers(4)
    if kind == 0:  # along a line, whose best point is often in a better valley
        points = np.tile(point, (_SCAN, 1))
        place = places[0]
        points[:, place] = (
            search.lower[place] + width[place] * (np.arange(_SCAN) + rng.random()) / _SCAN
        )
        away = np.abs(points[:, place] - point[place]) > width[place] / _SCAN
        return _RULES.leaders(search.evaluate(points[away]))
    if kind == 1 and encoding.discrete.any():
        places = rng.permutation(np.flatnonzero(encoding.discrete))[: rng.integers(2, 4)]
        point[places] += rng.choice((-1, 1), len(places))
    elif kind == 1:
        point += width * rng.standard_normal(len(point)) * 10 ** rng.uniform(-1.7, -0.7)
    elif kind == 2 and len(places) > 1:  # like parts change places
        shares = (point - search.lower) / width
        point[places] = search.lower[places] + width[places] * shares[np.roll(places, 1)]
    else:
        point[places] = rng.permutation(spread(search, 2))[0, places]
    return search.evaluate(clip(search, point)[None, :])


def evolve(search: Search, points: Floats, generations: int) -> Population:
    """The leader of a population after some generations of self-adapting DE."""
    ranking, size = search.ranking, len(points)
    ranking.restart()
    shade = Shade(search, ranking, search.evaluate(points), LshadeSettings())
    for generation in range(generations):
        done = generation / generations
        search.observe(shade.group, done)
        shade.advance(max(4, round(size * (1 - 0.8 * done))))
    return ranking.leaders(shade.group)


def around(search: Search, best: Population, size: int) -> Floats:
    """The design, and points at every small distance from it."""
    width = (search.upper - search.lower) * ~search.landscape.encoding.discrete
    radii = 10 ** search.rng.uniform(-7, -2, (size, 1))
    radii[0] = 0
    return clip(
        search, best.points + width * radii * search.rng.standard_normal((size, len(width)))
    )
