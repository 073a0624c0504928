"""Single solves that each land on the front, and the designs that they have found."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import permutations

import numpy as np

from core.analysis.batches import batch_size
from core.base.arrays import Flags, Floats, Indices
from core.base.errors import InputError
from core.compile.encoding import Encoding
from core.compile.formula_landscape import FormulaLandscape
from core.compile.goal import Goal, goal_of
from core.compile.working_range import around
from core.problem.changes import with_objective
from core.problem.cost import sign_of
from core.problem.design import Design
from core.problem.problem import Problem
from core.search.run import improve, run
from core.search.settings import Settings
from core.search.unbounded import unbounded
from core.tape.program import Program

_SAME = 1e-9  # of an objective's span
_TIE_BREAK = 1e-4  # the weight of the other objectives, so that no flat stretch is taken for front
_ROUNDING = 0.02  # of the corner of a maximum
_TRUST = 8  # searches that a local solve must match before it is used alone
_AUDIT = 6  # and even then, every so many solves is a search
_ENUMERATION_WORK = 1e9


class Stopped(Exception):
    pass


@dataclass(frozen=True, eq=False)
class Point:
    """A feasible design, with its objectives signed so that less is better."""

    design: Design
    costs: Floats


class Probes:
    """`points` dominate none of each other. Places are costs scaled to run from 0 to 1."""

    def __init__(
        self, problem: Problem, seed: int, stop: Callable[[], bool], on_solve: Callable[[], None]
    ) -> None:
        self._problem, self._seed, self._stop, self._on_solve = problem, seed, stop, on_solve
        self._goal = goal_of(problem)
        self._landscape = FormulaLandscape(problem, goal=self._goal)
        self._signs = np.array([sign_of(entry) for entry in problem.objectives])
        self._origin, self._span = np.zeros(len(self._signs)), np.ones(len(self._signs))
        self._matched = 0
        self._misled = bool(self._landscape.encoding.discrete.any())
        self.solves = 0
        self.points: list[Point] = []
        self.nearest: Design | None = None

    def places(self, points: Sequence[Point] | None = None) -> Floats:
        costs = [point.costs for point in (self.points if points is None else points)]
        return (np.reshape(costs, (-1, len(self._span))) - self._origin) / self._span

    def enumerate(self) -> bool:
        """Find the whole front by trying every design, if they are few enough."""
        landscape, encoding = self._landscape, self._landscape.encoding
        if (
            not encoding.discrete.all()
            or any(v.is_open for v in landscape.free)
            or encoding.combinations * landscape.work > _ENUMERATION_WORK
        ):
            return False
        program = Program(self._goal.tape, self._goal.objectives)
        kept, costs = np.empty((0, len(encoding.lower))), np.empty((0, len(self._signs)))
        for batch in encoding.every_point(batch_size(landscape)):
            self._check_stop()
            cost, misses = landscape.evaluate(batch)
            sound = batch[np.isfinite(cost) & ~misses.any(axis=0)]
            kept = np.concatenate((kept, sound))
            costs = np.concatenate((costs, program(encoding.decode(sound)).T))
            best = _undominated(costs)
            kept, costs = kept[best], costs[best]
        self.points = [self._point(design) for design in landscape.designs(kept)]
        self._rescale()
        return bool(self.points)

    def find_ends(self) -> None:
        """The best design for each objective alone, and of several such the best for the rest."""
        for entry, cost in zip(self._problem.objectives, self._goal.objectives, strict=True):
            end = self._solve(self._goal.copy().minimising(cost), self.points, thoroughness=1)
            if not self.points:
                return
            if end and (how := unbounded(with_objective(self._problem, entry.name), end.design)):
                cause = f"The trade-off has no end: {how} Add a limit or a bound."
                raise InputError(cause, file=self._problem.file)
        self._rescale()
        for own, other in permutations(range(len(self._signs)), 2):
            end = min(self.points, key=lambda point: point.costs[own])
            goal, places = self._scaled()
            cap = self._cap(goal, places[own], float(self.places([end])[0, own]) + 1e-12)
            self._solve(cap.minimising(_foremost(goal, places[other], places)), [end], 0.5)
            # Where the front ends upright, rounding alone gives a twin just beside its end.
            twins = np.abs(self.places() - self.places([end])).max(axis=1) < 1e-4
            for index in np.flatnonzero(twins)[:0:-1]:
                del self.points[index]
        self._rescale()

    def capped(self, axis: int, cap: float, starts: Sequence[Point]) -> Point | None:
        """Of two objectives, the best in one while the place on `axis` is at most `cap`."""
        goal, places = self._scaled()
        cost = _foremost(goal, places[1 - axis], places)
        return self._probe(self._cap(goal, places[axis], cap).minimising(cost), starts)

    def along(self, direction: Floats, starts: Sequence[Point]) -> Point | None:
        """Where a ray from the ideal meets the front. A rounded maximum rises with every place."""
        goal, places = self._scaled()
        apply, constant = goal.tape.apply, goal.tape.constant

        def larger(a: int, b: int) -> int:
            apart = apply("hypot", apply("sub", a, b), constant(_ROUNDING))
            return apply("mul", _total(goal, (a, b, apart)), constant(0.5))

        weights = np.maximum(direction / np.linalg.norm(direction), 0.01).tolist()
        shares = [apply("div", at, constant(w)) for at, w in zip(places, weights, strict=True)]
        return self._probe(goal.minimising(_foremost(goal, reduce(larger, shares), places)), starts)

    def _scaled(self) -> tuple[Goal, list[int]]:
        goal = self._goal.copy()
        apply, constant = goal.tape.apply, goal.tape.constant
        return goal, [
            apply("div", apply("sub", at, constant(origin)), constant(span))
            for at, origin, span in zip(goal.objectives, self._origin, self._span, strict=True)
        ]

    def _cap(self, goal: Goal, place: int, cap: float) -> Goal:
        tape = goal.tape
        return goal.holding(tape.apply("sub", place, tape.constant(cap)), tape.constant(1))

    def _probe(self, goal: Goal, starts: Sequence[Point]) -> Point | None:
        """A local solve where that has proved enough, and else a search."""
        if self._misled:
            return self._solve(goal, starts, thoroughness=0.3)
        near = self._solve(goal, starts, thoroughness=0)
        if near and self._matched >= _TRUST and self.solves % _AUDIT:
            return near
        found = self._solve(goal, [near] if near else starts, thoroughness=0.3)
        self._matched += 1
        self._misled = not near or not found or np.ptp(self.places([near, found]), 0).max() > 1e-3
        return found

    def _solve(self, goal: Goal, starts: Sequence[Point], thoroughness: float) -> Point | None:
        given = [point.design.variables for point in starts]
        self.solves += 1
        if thoroughness:
            seed = (self._seed + self.solves) % 2**32
            settings = Settings(seed=seed, options={"thoroughness": thoroughness})
            design = run(self._problem, settings, stop=self._stop, starts=given, goal=goal).design
        else:
            design = improve(self._problem, given, stop=self._stop, goal=goal).design
        self._check_stop()
        if not design.feasible:
            self.nearest = self.nearest or design
            return None
        point = self._keep(self._point(design))
        self._on_solve()
        return point

    def _check_stop(self) -> None:
        if self._stop():
            raise Stopped

    def _point(self, design: Design) -> Point:
        return Point(design, self._signs * np.array(list(design.objectives.values()), dtype=float))

    def _keep(self, point: Point) -> Point:
        """The point, or else a known one that is as good in every objective."""
        if self.points:
            costs = np.array([other.costs for other in self.points])
            noise = _SAME * np.ptp([*costs, point.costs], axis=0) + 1e-13 * np.abs(point.costs)
            if (matching := (costs <= point.costs + noise).all(axis=1)).any():
                return self.points[int(matching.argmax())]
            beaten: Flags = (point.costs <= costs + noise).all(axis=1)
            self.points = [p for p, lost in zip(self.points, beaten, strict=True) if not lost]
        self.points.append(point)
        return point

    def _rescale(self) -> None:
        if self.points:
            costs = np.array([point.costs for point in self.points])
            self._origin, span = costs.min(axis=0), np.ptp(costs, axis=0)
            usual = self._usual_spans()
            self._span = np.where(span > _SAME * usual, span, usual)

    def _usual_spans(self) -> Floats:
        """Over the whole box, for an objective in which the designs found do not differ yet."""
        at, rng = self.points[0].design.variables, np.random.default_rng(0)
        encoding = Encoding([around(v, at[v.name]) for v in self._landscape.free])
        sample = rng.uniform(encoding.lower, encoding.upper, (64, len(encoding.lower)))
        costs = Program(self._goal.tape, self._goal.objectives)(encoding.decode(sample))
        rows = [np.sort(row[np.isfinite(row)]) for row in costs]
        return np.array([(row[len(row) // 2] - row[0] if len(row) else 0) or 1.0 for row in rows])


def _total(goal: Goal, terms: Iterable[int]) -> int:
    return reduce(lambda a, b: goal.tape.apply("add", a, b), terms)


def _foremost(goal: Goal, cost: int, places: Iterable[int]) -> int:
    slight = goal.tape.apply("mul", _total(goal, places), goal.tape.constant(_TIE_BREAK))
    return goal.tape.apply("add", cost, slight)


def _undominated(costs: Floats) -> Indices:
    waiting, kept = np.lexsort(costs.T[::-1]), []
    if costs.shape[1] == 2:
        second = costs[waiting, 1]
        lowest_before = np.minimum.accumulate(np.append(np.inf, second))[:-1]
        return np.asarray(waiting[second < lowest_before])
    while len(waiting):
        kept.append(waiting[0])
        waiting = waiting[(costs[waiting] < costs[waiting[0]]).any(axis=1)]
    return np.array(kept, dtype=np.intp)
