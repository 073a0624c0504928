"""Optima at the edge of the region where the formulas are defined."""

from typing import TYPE_CHECKING

import numpy as np

from core.base.arrays import Floats
from core.compile.pieces import Pieces
from core.search.algorithms.base import Search
from core.search.algorithms.local.scaled import ScaledProblem, box_of, scaled_at
from core.search.algorithms.local.sqp import solve_scaled
from core.search.algorithms.population import Population, best_of

if TYPE_CHECKING:
    from core.compile.lifting import Lifted  # loads sympy


def along_the_edge(search: Search, pieces: Pieces, best: Population, within: float) -> Population:
    """A root is vertical at the edge of its domain, which hides the slope along that edge."""
    if not pieces.edges:
        return best
    piece = pieces.at(search.landscape.encoding.decode(best.points[0]))
    scaled = scaled_at(search, piece, best)
    rows = [row for row in guards(pieces, scaled, scaled.start, within) if row in pieces.edges]
    if not rows:
        return best
    scaled = scaled_at(search, pieces.along(piece, rows), best)
    unit = solve_scaled(scaled)
    return best_of(best, _just_inside(search, scaled, unit, scaled.slopes(unit)[rows]))


def with_roots_free(search: Search, lifted: "Lifted", best: Population) -> Population:
    values = search.landscape.encoding.decode(best.points[0])
    search.spend()
    roots, least, most = lifted.roots_at(values)
    if not np.isfinite(roots).all():  # in a branch that is not taken
        return best
    low, high = box_of(search, values)
    ends = np.append(low, least), np.append(high, most)
    scaled = ScaledProblem(search, lifted.surface, np.append(values, roots), *ends)
    unit = solve_scaled(scaled)
    normals = scaled.slopes(unit)[-len(roots) :] * (scaled.free < len(values))
    return best_of(best, _just_inside(search, scaled, unit, normals))


def to_the_edge(search: Search, best: Population) -> Population:
    """Beside an undefined region a root is so steep that even SQP's safe distance costs much."""
    scaled = scaled_at(search, search.landscape.surface, best)
    downhill = -scaled.slopes(scaled.start)[0]
    downhill /= np.abs(downhill).max() or 1
    steps = np.geomspace(1e-16, 1e-6, 32)
    for _ in range(3):
        found, index = _best_on_line(search, scaled, scaled.start, downhill, steps)
        best = best_of(best, found)
        steps = np.linspace(steps[index], steps[min(index + 1, len(steps) - 1)], len(steps))
    return best


def guards(pieces: Pieces, scaled: ScaledProblem, unit: Floats, within: float) -> list[int]:
    """The rows of the guards that lie within this distance."""
    tight = np.flatnonzero(scaled.gaps(unit) > -within * np.abs(scaled.slopes(unit)).sum(axis=1))
    return [int(row) for row in tight if row >= pieces.limits]


def _just_inside(
    search: Search, scaled: ScaledProblem, unit: Floats, normals: Floats
) -> Population:
    """Rounding may have left a solve just outside, where nothing is defined."""
    inward = np.linalg.lstsq(normals, -np.abs(normals).sum(axis=1))[0]
    steps = np.geomspace(1e-17, 1e-9, 32)
    return _best_on_line(search, scaled, unit, inward, np.append(-steps, steps))[0]


def _best_on_line(
    search: Search, scaled: ScaledProblem, unit: Floats, direction: Floats, steps: Floats
) -> tuple[Population, int]:
    values = np.array([scaled.values(unit + step * direction) for step in steps])
    line = search.evaluate(search.landscape.encoding.encode(values[:, : len(search.lower)]))
    index = int(np.where(line.violation, np.inf, line.cost).argmin())
    return line.take([index]), index
