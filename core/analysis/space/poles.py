"""Where a limit changes sides by way of infinity, as a stress does when a wall vanishes."""

from collections.abc import Sequence

import numpy as np

from core.analysis.space.slices import Samples, Slice
from core.base.arrays import Flags, Indices

_HALVINGS = 8


def beside_poles(cut: Slice, grid: Samples, together: Sequence[list[int]]) -> Flags:
    """For each limit, the nodes with a gap of 0 or less that lie across a pole from a neighbour.

    Halving the step between two such nodes shrinks the gap at a root, and swells it at a pole.
    Of limits that are drawn `together`, only the worst is followed, and only across their line.
    """
    beside = np.zeros(grid.gaps.shape, dtype=bool)
    for axis, variable in zip((2, 1), cut.variables, strict=False):
        if variable.count is not None:
            continue
        found = [_crossings(grid, rows, axis) for rows in together]
        if not sum(map(len, found)):
            continue
        first = np.concatenate(found)
        ends = np.stack([first, first + np.eye(3, dtype=int)[axis]])
        falling = grid.gaps[tuple(first.T)] > 0
        ends[:, falling] = ends[::-1, falling]  # so that the second end is above 0
        places = np.stack([at[ends[..., 2 - i]] for i, at in enumerate(grid.axes)], axis=-1)
        start = np.abs(grid.gaps[ends[..., 0], ends[..., 1], ends[..., 2]])
        sizes, each = start.copy(), np.arange(len(first))
        for _ in range(_HALVINGS):
            middle = places.mean(axis=0)
            gaps = np.nan_to_num(cut.outputs_at(middle)[first[:, 0], each], nan=np.inf)
            side = (gaps > 0).astype(int)
            places[side, each], sizes[side, each] = middle, np.abs(gaps)
        swollen = (sizes > 0.99 * start).all(axis=0) & (sizes / 4 > start).any(axis=0)
        beside[tuple(ends[0, swollen].T)] = True
    return beside


def _crossings(grid: Samples, rows: list[int], axis: int) -> Indices:
    """The limit, y and x of the first of each two nodes between which the worst changes sides."""
    gaps = grid.gaps[rows]
    worst = gaps.max(axis=0)
    change = np.diff(np.where(np.isnan(worst), np.nan, worst > 0), axis=axis - 1)
    y, x = np.nonzero(np.abs(change) == 1)
    rising = change[y, x] > 0
    broken = gaps[:, y + rising * (axis == 1), x + rising * (axis == 2)].argmax(axis=0)
    return np.column_stack((np.array(rows)[broken], y, x))
