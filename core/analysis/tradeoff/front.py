"""An evenly spread Pareto front."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np

from core.analysis.estimates import estimate_sentence, held_sentence
from core.analysis.tradeoff.curve import Curve
from core.analysis.tradeoff.probes import Point, Probes, Stopped
from core.analysis.tradeoff.spread import cover_surface, spread_out
from core.base.errors import InputError
from core.base.wording import figure, listing
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.wording import as_read, conditions, reasons
from core.search.run import never

DEFAULT_POINTS = 40
MOST_POINTS = 1000


@dataclass(frozen=True, kw_only=True)
class Front:
    """Feasible designs, none better than another in every objective, best first in the first.

    With two objectives the front runs on between neighbours, except before those in `breaks`.
    `nearest` is an infeasible design to show when there are no others.
    """

    problem: Problem
    designs: tuple[Design, ...]
    breaks: tuple[int, ...] = ()
    nearest: Design | None = None
    complete: bool = False

    @property
    def gaps(self) -> tuple[int, ...]:
        """The breaks in a curve. There are none where every design stands alone."""
        return self.breaks if len(self.breaks) < len(self.designs) - 1 else ()

    @property
    def sentence(self) -> str:
        basis = estimate_sentence(self.problem, self.designs)
        return " ".join(filter(None, (self._outline, basis, held_sentence(self.problem))))

    @property
    def _outline(self) -> str:
        scope = conditions(self.problem) + as_read(self.problem.doubts)
        if not self.designs:
            why = f" The nearest is infeasible: {reasons(self.nearest)}." if self.nearest else ""
            return f"No feasible design found{scope}.{why}"
        if len(self.designs) == 1 and self.complete:
            return f"The objectives do not conflict{scope}: one design is best in all of them."
        spans = []
        for entry in self.problem.objectives:
            values = [design.objectives[entry.name] or 0.0 for design in self.designs]
            ends = (figure(end(values), entry.unit, 4) for end in (min, max))
            spans.append(f"{entry.title} from {' to '.join(ends)}")
        so_far = "" if self.complete else " so far"
        kind = "estimated feasible" if self.problem.is_estimate else "feasible"
        return f"{len(self.designs)} {kind} designs{so_far}{scope}, with {listing(spans)}."

    def as_json(self) -> dict[str, Any]:
        return {"designs": [d.as_json() | {"objectives": dict(d.objectives)} for d in self.designs]}


def find_front(
    problem: Problem,
    points: int = DEFAULT_POINTS,
    *,
    seed: int = 1,
    stop: Callable[[], bool] = never,
    on_progress: Callable[[Front, float], None] | None = None,
) -> Front:
    """At most `points` designs. Stopping keeps those found so far."""
    if not problem.capabilities.formulas or not 2 <= len(problem.objectives) <= 3:
        raise InputError(
            f"A trade-off needs two or three objectives, and this has {len(problem.objectives)}.",
            file=problem.file,
        )
    if not 2 <= points <= MOST_POINTS:
        raise InputError(f"A front has from 2 to {MOST_POINTS:,} points.")

    def loose() -> list[list[Point]]:
        chosen = spread_out(probes.places(), points) if probes.points else []
        return [[probes.points[index]] for index in chosen]

    def front(pieces: list[list[Point]]) -> Front:
        designs = tuple(point.design for piece in pieces for point in piece)
        breaks = tuple(accumulate(map(len, pieces)))[:-1]
        nearest = None if designs else probes.nearest
        return Front(problem=problem, designs=designs, breaks=breaks, nearest=nearest)

    def report() -> None:
        if on_progress:
            on_progress(front(loose()), probes.solves / (probes.solves + 0.5 * points + 10))

    probes = Probes(problem, seed, stop, report)
    try:
        with np.errstate(all="ignore"):
            if probes.enumerate():
                return replace(front(loose()), complete=True)
            probes.find_ends()
            if len(problem.objectives) == 2 and probes.points:
                return replace(front(Curve(probes, points).trace()), complete=True)
            if len(probes.points) > 1:
                cover_surface(probes, points)
    except Stopped:
        return front(loose())
    return replace(front(loose()), complete=True)
