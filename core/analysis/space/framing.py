"""Where to look first, so that the feasible region can be seen however thin it is."""

from collections.abc import Callable, Mapping
from itertools import combinations, islice
from math import ceil

import numpy as np

from core.analysis.space.slices import Samples, Slice, Span, Window, extent, nodes
from core.base.arrays import Floats
from core.compile.goal import free_variables
from core.problem.problem import Problem
from core.problem.variable import Value, Variable

_NEAR = np.geomspace(1e-5, 0.5, 28)  # distances from the anchor, as shares of the range
_ZOOMS = 0.5 ** np.arange(14)
_FAIR_SHARE = (0.12, 0.8)  # of the view; with more, the limits are squeezed against its edge
_MARGIN = 0.3  # of the region, on each side
_AROUND_A_POINT = 0.15  # of the range, on each side
_SIZES_ON_VIEW = 36
_PAIRS_TRIED = 15
_DEAR_PAIRS_TRIED, _DEAR_BELOW = 3, 100  # where an axis can have fewer nodes than this
_THINNEST = 1e-7  # of the range; less is only the tolerance on a limit
_CHECKED_AT_MOST = 24


def first_axes(
    problem: Problem, point: Mapping[str, Value], stop: Callable[[], bool] = lambda: False
) -> tuple[str, ...]:
    """The first two variables that have a feasible area between them, numbers before rows."""
    names = [v.name for v in sorted(free_variables(problem), key=lambda v: v.kind == "row")]
    for tried, pair in enumerate(islice(combinations(names, 2), _PAIRS_TRIED), start=1):
        cut = Slice(problem, pair, point)
        cut.stop = stop
        if len(feasible_places(cut)):
            return pair
        if cut.most_nodes < _DEAR_BELOW and tried >= _DEAR_PAIRS_TRIED:
            break
    return tuple(names[:2])


def feasible_places(cut: Slice) -> Floats:
    """A row for each place found in the slice's feasible area, and none if it has no area.

    The grid crowds towards the anchor, since an optimum lies at the tip of any sliver.
    """
    axes = [
        _crowded(v, at, cut.most_nodes) for v, at in zip(cut.variables, cut.anchor, strict=True)
    ]
    grid = cut.grid(axes)
    found = cut.open_nodes(grid)
    if not cut.has_area(found):
        return _between_nodes(cut, grid)
    return np.column_stack([mesh.ravel()[found.ravel()] for mesh in np.meshgrid(*axes)])


def first_window(cut: Slice) -> Window:
    """The widest view of the anchor in which the feasible area takes a fair share."""
    places, anchor = feasible_places(cut), np.array(cut.anchor)
    widths = np.array([high - low for low, high in cut.extent])
    if not len(places):
        if not cut.design_at(cut.anchor).feasible:
            return cut.extent
        reach = _AROUND_A_POINT * widths / (1 + 2 * _MARGIN)
        return _around(cut, np.array([anchor - reach, anchor + reach]))
    distances = (np.abs(places - anchor) / widths).max(axis=1)
    shares: dict[Window, float] = {}
    for zoom in _ZOOMS:
        near = places[distances <= zoom]
        if len(near) and (window := _around(cut, np.vstack([near, anchor]))) not in shares:
            shares[window] = float(cut.open_nodes(cut.grid_in(window, 41)).mean())
            if _FAIR_SHARE[0] <= shares[window] <= _FAIR_SHARE[1] and _countable(cut, window):
                return window
    # A wedge looks the same at every zoom, so a little more of the view is not worth the context.
    enough = min(_FAIR_SHARE[0], 0.7 * max(shares.values()))
    return next(window for window, share in shares.items() if share >= enough)


def _between_nodes(cut: Slice, grid: Samples) -> Floats:
    """Places in a sliver that no node hits, from where the limits cross the grid's lines."""
    places = np.stack([np.atleast_2d(mesh) for mesh in np.meshgrid(*grid.axes)])
    gaps, found = grid.gaps[~cut.equalities], []
    for k, variable in enumerate(cut.variables):
        if variable.count is not None:
            continue
        along, at = (np.swapaxes(each, 2 - k, 2) for each in (gaps, places))
        before, after, steps = along[..., :-1], along[..., 1:], np.diff(at)
        with np.errstate(all="ignore"):
            crossing = before / (before - after)
            enters = np.where(before <= 0, 0, np.where(after <= 0, crossing, np.inf))
            leaves = np.where((before <= 0) & (after > 0), crossing, 1)
            first, last = enters.max(axis=0, initial=0), leaves.min(axis=0, initial=1)
            room = (last - first) * steps[k] / (variable.high - variable.low)
            middles = (at[..., :-1] + steps * (first + last) / 2)[:, room > _THINNEST].T
        # The crossings are estimates, so the formulas have the last word.
        tried = middles[:: 1 + len(middles) // _CHECKED_AT_MOST]
        found.append([place for place in tried if cut.design_at(place.tolist()).feasible])
    everywhere = [place for each in found for place in each] if all(found) else []
    return np.array(everywhere).reshape(-1, len(cut.variables))


def _countable(cut: Slice, window: Window) -> bool:
    """Whether sizes stand apart. A variable with very many of them may pass for continuous."""
    return all(
        v.kind == "row" or v.nearest(high) - v.nearest(low) <= _SIZES_ON_VIEW
        for v, (low, high) in zip(cut.variables, window, strict=True)
        if v.count and v.count <= 5 * _SIZES_ON_VIEW
    )


def _crowded(variable: Variable, anchor: float, most: int) -> Floats:
    low, high = extent(variable)
    offsets = (high - low) * _NEAR[:: ceil(4 * len(_NEAR) / most)]
    near = np.concatenate([anchor - offsets, [anchor], anchor + offsets])
    near = near[(low <= near) & (near <= high)]
    if variable.count is not None:
        near = np.array([variable.number(variable.choice(variable.nearest(x))) for x in near])
    places = np.unique(np.concatenate([near, nodes(variable, (low, high), min(61, most // 2))]))
    # Two nodes that all but coincide would pass for an area.
    apart = np.diff(places, prepend=-np.inf) > (0 if variable.count else offsets[0] / 10)
    return np.asarray(places[apart])


def _around(cut: Slice, places: Floats) -> Window:
    ends = zip(cut.variables, places.min(axis=0).tolist(), places.max(axis=0).tolist(), strict=True)
    return tuple(_padded(*each) for each in ends)


def _padded(variable: Variable, low: float, high: float) -> Span:
    least, most = extent(variable)
    if variable.kind == "row":
        return least, most
    margin = _MARGIN * (high - low) or _NEAR[0] * (most - least)
    if variable.count is not None:
        margin = max(margin, 3.5 * (most - least) / variable.count)
    return max(least, low - margin), min(most, high + margin)
