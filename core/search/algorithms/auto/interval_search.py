"""A valley too narrow to stumble on, such as a resonance, still shows in the formulas' ranges."""

from core.base.arrays import Floats
from core.search.algorithms.auto.boxes import promising
from core.search.algorithms.base import Search
from core.search.algorithms.population import Population
from core.search.algorithms.ranking import Ranking

_MOST_VARIABLES = 6  # among more, boxes this few stay too wide to tell anything
_MOST_WORK = 3000  # operations for one design
_KEPT = 64
_FIRST_HALVINGS, _HALVINGS, _LEVELS = 8, 2, 12


def interval_search(search: Search) -> Population | None:
    """Halve the boxes that might hold the lowest cost, and give the best of the last middles."""
    landscape, width = search.landscape, len(search.lower)
    if width > _MOST_VARIABLES or landscape.work > _MOST_WORK or "unknown" in landscape.roughness:
        return None
    if landscape.form and landscape.form.is_gentle:
        return None
    first, last = landscape.encoding.first[None], landscape.encoding.last[None]
    found, halved = None, 0
    for level in range(_LEVELS):
        for _ in range(_HALVINGS if level else _FIRST_HALVINGS):
            first, last = _halves(first, last, halved % width)
            halved += 1
        first, last = (ends[-_KEPT:] for ends in promising(search, first, last))
        if not len(first):
            break
        if level % 2:
            found = Ranking().leaders(search.evaluate((first + last) / 2))
    return found


def _halves(first: Floats, last: Floats, place: int) -> tuple[Floats, Floats]:
    middle = (first[:, place] + last[:, place]) / 2
    first, last = first.repeat(2, axis=0), last.repeat(2, axis=0)
    last[::2, place] = first[1::2, place] = middle
    return first, last
