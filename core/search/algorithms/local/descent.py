"""Taking one design down to the floor of its valley. Its discrete variables stay as they are."""

import numpy as np

from core.base.arrays import Floats
from core.compile.landscape import Landscape
from core.compile.pieces import JUMPS, SWITCHES, Piece, Pieces
from core.compile.working_set import MANY_LIMITS
from core.search.algorithms.base import Search
from core.search.algorithms.local.edges import along_the_edge, guards, to_the_edge, with_roots_free
from core.search.algorithms.local.newton import settle
from core.search.algorithms.local.scaled import ScaledProblem, box_of, scaled_at
from core.search.algorithms.local.screened import ScreenedSqp
from core.search.algorithms.local.sqp import solve_scaled
from core.search.algorithms.population import Population, best_of

_NEAR_BOUND = 2e-3  # of the range
_CROSSINGS = 30
_AT_AN_EDGE = 8  # undefined steps, after which SQP would only creep along the edge


def same_cost(a: float, b: float, within: float = 1e-9) -> bool:
    return a == b or abs(a - b) <= within * min(abs(a), abs(b))


def improves(new: Population, old: Population, by: float = 1e-9) -> bool:
    """Better by more than rounding."""
    (violation, cost), (old_violation, old_cost) = new.standing(), old.standing()
    if violation or old_violation:
        return violation < 0.99 * old_violation
    return cost < old_cost and not same_cost(cost, old_cost, by)


def descend(search: Search, start: Population, *, limits_first: bool = False) -> Population:
    """One quick solve. With `limits_first`, the design is moved onto the limits before it."""
    landscape = search.landscape
    if landscape.encoding.discrete.all() or not np.isfinite(start.cost[0]):
        return start
    if suits_screening(landscape):
        return _screened(search, start, 1e-9)[0]
    surface = landscape.surface
    if landscape.roughness & JUMPS and landscape.pieces and search.rng.random() < 0.7:
        # Slopes know nothing of a jump, and would carry the design over one for the worse.
        surface = landscape.pieces.at(landscape.encoding.decode(start.points[0]))
    scaled = scaled_at(search, surface, start)
    if landscape.has_edges:
        scaled.most_undefined = _AT_AN_EDGE
    if limits_first:
        scaled.start = settle(scaled, scaled.start, steps=25)
    found = _solved(search, scaled, 1e-11)
    at_an_edge = bool(scaled.met_undefined)
    if at_an_edge and landscape.lifted:
        found = with_roots_free(search, landscape.lifted, best_of(found, start))
        at_an_edge = bool(landscape.pieces and landscape.pieces.edges)
    if (landscape.roughness & SWITCHES or at_an_edge) and landscape.pieces:
        nearer = found if np.isfinite(found.cost[0]) else start
        piece = landscape.pieces.at(landscape.encoding.decode(nearer.points[0]))
        locked = scaled_at(search, piece, nearer)
        if (
            at_an_edge
            or nearer.violation[0]
            or guards(landscape.pieces, locked, locked.start, 1e-3)
        ):
            found = best_of(found, _solved(search, locked))
        if at_an_edge:
            found = along_the_edge(search, landscape.pieces, best_of(found, start), 1e-2)
    if found.violation[0]:
        found = best_of(found, _on_bounds(search, found))
    if search.landscape is not landscape:  # it broke limits that were not yet being held
        return descend(search, search.evaluate(found.points))
    return best_of(found, start)


def polish(search: Search, best: Population, passes: int = 6) -> Population:
    """As low as the design's valley goes. Each pass scales the problem anew."""
    landscape = search.landscape
    if landscape.encoding.discrete.all() or not np.isfinite(best.cost[0]):
        return best
    if suits_screening(landscape):
        best, at_an_edge = _screened(search, best, 1e-12)
        if not at_an_edge or len(landscape.equalities) >= MANY_LIMITS:
            return best
    for _ in range(passes):
        before = best
        scaled = scaled_at(search, landscape.surface, best)
        found = _solved(search, scaled)
        if improves(best, found, 1e-6):  # a long step carried it out of its own valley
            found = _solved(search, scaled_at(search, landscape.surface, best, zoom=0.02))
        best = best_of(best, found)
        best = best_of(best, _on_bounds(search, best))
        if (landscape.roughness & SWITCHES or scaled.met_undefined) and landscape.pieces:
            best = _across_pieces(search, landscape.pieces, best)
        if not improves(best, before):
            best = best_of(
                best, _solved(search, scaled_at(search, landscape.surface, best, zoom=0.5))
            )
        if not improves(best, before):
            break
    if search.landscape is not landscape:
        return polish(search, search.evaluate(best.points), passes)
    if scaled.met_undefined and landscape.lifted:
        best = with_roots_free(search, landscape.lifted, best)
    if landscape.pieces:
        best = along_the_edge(search, landscape.pieces, best, 1e-6)
    return to_the_edge(search, best) if scaled.met_undefined else best


def suits_screening(landscape: Landscape) -> bool:
    """A structure's kinks, as of `abs(force)`, mostly lie far from where a limit is reached."""
    return landscape.is_sizing and not (landscape.has_peaks or landscape.roughness & JUMPS)


def _screened(search: Search, start: Population, tolerance: float) -> tuple[Population, bool]:
    """And whether an undefined region was in the way."""
    solver = ScreenedSqp(search, search.landscape.encoding.decode(start.points[0]))
    values = solver.solve(tolerance).values
    if (found := _judged(search, values)).violation[0] and start.violation[0]:
        found = best_of(found, _judged(search, ScreenedSqp(search, values).nearest().values))
    return best_of(found, start), solver.met_undefined


def _solved(search: Search, scaled: ScaledProblem, tolerance: float = 1e-13) -> Population:
    return _judged(search, scaled.values(solve_scaled(scaled, tolerance)))


def _judged(search: Search, values: Floats) -> Population:
    return search.evaluate(search.landscape.encoding.encode(values)[None, :])


def _on_bounds(search: Search, start: Population) -> Population:
    """Hold the variables that are almost on a bound there: SQP only creeps into a cusp."""
    surface = search.landscape.surface
    scaled = scaled_at(search, surface, start)
    near = np.minimum(scaled.start, 1 - scaled.start) < _NEAR_BOUND
    if not near.any():
        return start
    values = scaled.values(np.where(near, scaled.start.round(), scaled.start))
    low, high = box_of(search, values)
    held = scaled.free[near]
    low[held] = high[held] = values[held]
    return _solved(search, ScaledProblem(search, surface, values, low, high))


def _across_pieces(search: Search, pieces: Pieces, best: Population) -> Population:
    """Solve the design's own smooth piece, then go on through each guard that holds it back."""
    waiting: list[Piece | None] = [pieces.at(search.landscape.encoding.decode(best.points[0]))]
    for number in range(_CROSSINGS):
        if not waiting:
            break
        if (piece := waiting.pop()) is None:
            continue
        scaled = scaled_at(search, piece, best)
        unit = solve_scaled(scaled)
        found = _judged(search, scaled.values(unit))
        if not number or improves(found, best):
            rows = guards(pieces, scaled, unit, 1e-7)
            groups = [[row] for row in rows] + ([rows] if len(rows) > 1 else [])
            waiting = [pieces.across(piece, group) for group in groups]
        best = best_of(best, found)
    return best
