"""The designs of earlier runs. A journal keeps only what the programs were given."""

import numpy as np

from core.base.arrays import Flags, Floats
from core.blocks.simulations import journal
from core.compile.dear import Feed, Split
from core.search.algorithms.surrogate.space import Space, shortened, slopes_of

_SAMPLE = 256
_MOST_CHOICES = 2000  # of a variable, that are all tried
_PASSES = 25


def earlier_designs(split: Split, space: Space) -> Floats:
    """Values that give the inputs of known runs exactly, oldest first.

    A run that no design within today's ranges gives is left out; it still informs the models.
    """
    start = space.snapped(np.nan_to_num(space.typed, nan=0.5)[None])
    designs, settled = space.values(start), np.zeros(space.width, dtype=bool)
    for feed in split.feeds:
        wanted = journal.known_runs(feed.simulator)[0]
        if not len(wanted) or not len(designs):
            return designs[:0]
        free = feed.moved_by.any(axis=0) & ~settled
        # Each run belongs with the earlier program's design that agrees with it, or is as old.
        fixed = ~feed.moved_by[:, free].any(axis=1)
        apart = (feed.given(designs)[:, fixed] != wanted[:, None, fixed]).sum(axis=2)
        age = np.abs(np.linspace(0, 0.5, len(designs)) - np.linspace(0, 0.5, len(wanted))[:, None])
        designs = _solved(feed, space, wanted, designs[(apart + age).argmin(axis=1)], free)
        settled |= free
    return designs


def _solved(feed: Feed, space: Space, wanted: Floats, starts: Floats, free: Flags) -> Floats:
    size = np.abs(wanted) + 1e-3 * np.abs(wanted).max(axis=0) + 1e-300
    encoding, count = space.encoding, len(wanted)

    def misfit(places: Floats) -> Floats:
        """(slots, designs), for as many designs to each run."""
        given = feed.exact(space.relaxed(places)).reshape(count, -1, wanted.shape[1])
        return np.asarray(
            np.arcsinh((given - wanted[:, None]) / size[:, None]).reshape(len(places), -1).T
        )

    def nearest(trials: Floats) -> Floats:
        misses = (misfit(trials.reshape(-1, space.width)) ** 2).sum(axis=0).reshape(count, -1)
        return np.asarray(
            trials[np.arange(count), np.nan_to_num(misses, nan=np.inf).argmin(axis=1)]
        )

    def descended(places: Floats, moving: Flags) -> Floats:
        for _ in range(_PASSES if moving.any() else 0):
            misses, slopes = slopes_of(misfit, places, moving, 1e-6)
            move = (np.linalg.pinv(slopes, 1e-9) @ np.nan_to_num(misses)[:, :, None])[:, :, 0]
            places[:, moving] -= np.clip(move, -0.3, 0.3)
            places = np.clip(places, space.lower, space.upper)
            if np.abs(move).max() < 1e-14:
                break
        return places

    places = space.at(starts)
    if free.any():
        sample = space.sample(np.random.default_rng(0), np.full(space.width, 0.5), 0.5, _SAMPLE)
        places = nearest(np.where(free, sample, places[:, None]))
    for _ in range(3 if (free & space.discrete).any() else 0):
        places = space.snapped(descended(places, free & space.ordered))
        for place in np.flatnonzero(free & ~space.ordered):
            choices = min(encoding.variables[place].count or 1, _MOST_CHOICES)
            trials = np.repeat(places[:, None], choices, axis=1)
            trials[:, :, place] = np.arange(choices) / encoding.high[place]
            places = nearest(trials)
    places = descended(places, free & ~space.discrete)
    found = np.full(starts.shape, np.nan)
    exact = encoding.decode(encoding.encode(space.relaxed(places)))
    for values in (exact, shortened(exact), space.values(places)):
        values = np.where(free, np.clip(values, encoding.low, encoding.high), starts)
        same = (feed.given(values) == wanted).all(axis=1)
        found[same] = values[same]
    return np.asarray(found[np.isfinite(found).all(axis=1)])
