"""What there is to draw of a slice: contours, boundaries and shaded regions, as plain arrays."""

from dataclasses import dataclass
from itertools import product
from math import ceil, floor, log10
from typing import cast

import numpy as np
from contourpy import ContourGenerator, contour_generator

from core.analysis.estimates import estimate_sentence
from core.analysis.space.framing import feasible_places
from core.analysis.space.poles import beside_poles
from core.analysis.space.slices import Samples, Slice, Span, Window, extent
from core.base.arrays import Floats, Indices
from core.base.wording import listing
from core.problem.variable import Variable

Lines = tuple[Floats, ...]  # each of shape (points, 2); as a region, rings filled by even and odd

_LEVELS = 9
_ROWS_APART = 4
_MOST_FIGURED = (16, 10)  # sizes across and up
_LARGEST = 1e300
_COARSE = "Only some of the sizes in view were analysed. Zoom in for the others."


@dataclass(frozen=True)
class Boundary:
    """Where a limit is just met. An inequality is broken to the left of each line."""

    index: int  # among the problem's limits
    name: str
    title: str
    equality: bool
    lines: Lines


@dataclass(frozen=True)
class Chart:
    """For a slice along one variable, the vertical axis is the objective."""

    cut: Slice
    window: Window
    grid: Samples
    contours: dict[float, Lines]
    figured: bool  # so few designs that each shows its own objective, in place of contours
    boundaries: tuple[Boundary, ...]
    infeasible: tuple[Lines, ...]  # a region for each limit, so that no sliver is lost between
    undefined: Lines
    remark: str


def chart_of(cut: Slice, window: Window) -> Chart:
    """`window` is cut down to the variables' ranges. A curve gets a height if it has none."""
    inside = tuple(_within(span, whole) for span, whole in zip(window, cut.extent, strict=False))
    grid = cut.grid_in(inside, cut.resolution)
    cells = [_cells(*each) for each in zip(cut.variables, grid.axes, inside, strict=True)]
    if len(cells) == 1:
        inside = (*inside, window[1] if window[1:] else _heights(cut, grid))
        cells.append((np.array(inside[1]), np.zeros(2, dtype=np.intp)))

    together = _drawn_together(cut)
    lines, poles = cut.lines(grid), beside_poles(cut, grid, together)
    boundaries, infeasible = [], []
    for rows in together:
        if grid.holds[rows].all():
            continue
        index, gaps = rows[0], grid.gaps[rows].max(axis=0)
        name, title = (limit := cut.limits[index]).name, limit.title
        if len(rows) > 1:
            name, title = limit.group, title.removesuffix(f" ({limit.row})")
        if cut.equalities[index] and not lines[index]:  # it is met at some sizes, or nowhere
            gaps = np.where(grid.holds[index], -1.0, 1.0) + 0 * gaps
        # A pole ends the shading, but the limit is not just met there.
        edges = _tracer(cells, np.where(poles[rows].any(axis=0), np.nan, gaps))
        if found := _lines(edges, 0):
            boundaries.append(Boundary(index, name, title, bool(lines[index]), found))
        if not lines[index] and (region := _above(_tracer(cells, gaps), 0)):
            infeasible.append(region)
    # Right up to the defined nodes, since the other regions end there.
    missing = grid.undefined.astype(float)
    undefined = _above(_tracer(cells, missing), 1e-3) if missing.any() else ()

    figured = len(cut.variables) == 2 and all(v.count for v in cut.variables)
    figured &= all(len(at) <= most for at, most in zip(grid.axes, _MOST_FIGURED, strict=False))
    contours = {} if figured or len(cut.variables) == 1 else _contours(cut, grid, cells)
    shown = (tuple(boundaries), tuple(infeasible), undefined)
    remark = f"{_remark(cut, grid)} {_COARSE * cut.skips_sizes(grid)}".strip()
    if cut.problem.is_estimate:
        corners = [cut.design_at(place) for place in product(*inside[: len(cut.variables)])]
        outside = listing(list(dict.fromkeys(key for each in corners for key in each.beyond)))
        beyond = outside and f"Part of this view lies beyond the runs, in {outside}."
        remark = " ".join(filter(None, (estimate_sentence(cut.problem), beyond, remark)))
    return Chart(cut, inside, grid, contours, figured, *shown, remark)


def _drawn_together(cut: Slice) -> list[list[int]]:
    """The places of the limits for each line. An inequality over many rows has one: its worst."""
    groups: dict[str, list[int]] = {}
    for index, limit in enumerate(cut.limits):
        groups.setdefault(limit.group, []).append(index)
    found = []
    for rows in groups.values():
        apart = len(rows) <= _ROWS_APART or cut.equalities[rows[0]]
        found += [[index] for index in rows] if apart else [rows]
    return found


def levels(values: Floats) -> list[float]:
    """Round figures for contours: evenly spaced, unless that would crowd them into a corner."""
    values = values[np.isfinite(values)]
    if not values.size:
        return []
    marks = np.quantile(values, np.linspace(0, 1, _LEVELS + 2)).tolist()
    low, high = marks[0], marks[-1]
    if not 1e-12 * max(-low, high, 1 / _LARGEST) < high - low < _LARGEST:
        return []
    middle = (marks[len(marks) // 2] - low) / (high - low)
    if marks[-2] - marks[1] > 0.45 * (high - low) and 0.3 < middle < 0.7:
        rough = (high - low) / (_LEVELS + 3)
        decade = 10.0 ** floor(log10(rough))
        step = next(n * decade for n in (1, 2, 5, 10) if n * decade >= rough)
        return [k * step for k in range(floor(low / step) + 1, ceil(high / step))]
    rounded = {
        round(mark, -floor(log10(room)))
        for before, mark, after in zip(marks, marks[1:], marks[2:], strict=False)
        if (room := min(mark - before, after - mark)) > 1e-12 * (high - low)
    }
    return sorted(rounded) or [(low + high) / 2]


def _within(span: Span, whole: Span) -> Span:
    low, high = max(span[0], whole[0]), min(span[1], whole[1])
    return (low, high) if low < high else whole


def _cells(variable: Variable, values: Floats, span: Span) -> tuple[Floats, Indices]:
    """Places along an axis, and the node that each takes. A size fills its whole stretch."""
    if variable.count is None:
        return values, np.arange(len(values))
    low, high = _within(span, extent(variable))
    edges = np.concatenate([[low], (values[1:] + values[:-1]) / 2, [high]])
    inset = 1e-6 * np.diff(edges)
    places = np.column_stack([edges[:-1] + inset, edges[1:] - inset]).ravel()
    return places, np.arange(len(values)).repeat(2)


def _tracer(cells: list[tuple[Floats, Indices]], values: Floats) -> ContourGenerator:
    (x, columns), (y, rows) = cells
    heights = np.clip(values[np.ix_(rows, columns)], -_LARGEST, _LARGEST)
    return contour_generator(
        x, y, heights, line_type="Separate", fill_type="OuterOffset", corner_mask=False
    )


def _lines(tracer: ContourGenerator, level: float) -> Lines:
    return tuple(cast(list[Floats], tracer.lines(level)))


def _above(tracer: ContourGenerator, level: float) -> Lines:
    shapes, offsets = cast(tuple[list[Floats], list[Indices]], tracer.filled(level, np.inf))
    pairs = zip(shapes, offsets, strict=True)
    return tuple(ring for points, starts in pairs for ring in np.split(points, starts[1:-1]))


def _contours(cut: Slice, grid: Samples, cells: list[tuple[Floats, Indices]]) -> dict[float, Lines]:
    """They run smoothly from size to size, but in steps between rows, which have no order."""
    through = [
        cell if v.kind == "row" or len(values) < 2 else (values, np.arange(len(values)))
        for v, values, cell in zip(cut.variables, grid.axes, cells, strict=True)
    ]
    tracer = _tracer(through, grid.objective)
    return {level: found for level in levels(grid.objective) if (found := _lines(tracer, level))}


def _heights(cut: Slice, grid: Samples) -> Span:
    """The span of a curve: all of its feasible part, and the rest but for a pole."""
    defined = grid.objective[np.isfinite(grid.objective)]
    if not defined.size:
        return 0.0, 1.0
    feasible = grid.objective[cut.open_nodes(grid)]
    low, high = float(defined.min()), float(defined.max())
    bulk = np.quantile(defined, [0.05, 0.95])
    if high - low > 10 * np.ptp(bulk) > 0:
        at = cut.design_at(cut.anchor).objective
        better = np.max if cut.problem.objectives[0].maximize else np.min
        kept = [
            *bulk,
            *([] if at is None else [at]),
            *([better(feasible)] if feasible.size else []),
        ]
        low, high = float(min(kept)), float(max(kept))
    margin = 0.08 * (high - low) if high - low > 1e-9 * abs(high) else 0.1 * abs(high) or 1.0
    return low - margin, high + margin


def _remark(cut: Slice, grid: Samples) -> str:
    """What the picture alone does not tell."""
    if cut.has_area(cut.open_nodes(grid)):
        if equalities := [cut.limits[i].title for i in np.flatnonzero(cut.lines(grid))]:
            where = "on the dashed line" if len(equalities) == 1 else "on every dashed line"
            return f"No feasible area: to hold {listing(equalities)}, a design must lie {where}."
        return ""
    if len(places := feasible_places(cut)):
        low, high = np.array([(at[0], at[-1]) for at in grid.axes]).T
        if ((low <= places) & (places <= high)).all(axis=1).any():
            return "The feasible area is a sliver between the lines. Zoom in on it to see more."
        return "The feasible area lies outside this view. Fit goes to it."
    if cut.design_at(cut.anchor).feasible:
        return "No feasible area was found in this slice: the limits close in on one point or line."
    if grid.undefined.all():
        return "No feasible area was found in this slice. A formula is undefined all over the view."
    never = [
        each.title for each, held in zip(cut.limits, grid.holds, strict=True) if not held.any()
    ]
    lines = {cut.limits[i].title for i in np.flatnonzero(cut.lines(grid))}
    never = [title for title in never if title not in lines]
    cause = f" Broken all over the view: {listing(never)}." if never else ""
    return f"No feasible area was found in this slice.{cause}"
