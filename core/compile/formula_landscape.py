"""The landscape of a problem's formulas, with exact derivatives."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property

import numpy as np

from core.base.arrays import Flags, Floats, Indices
from core.compile.encoding import Encoding
from core.compile.goal import Goal, free_variables, goal_of
from core.compile.landscape import Landscape
from core.compile.lifting import Lifted, roots_among
from core.compile.model import compile_model
from core.compile.peaks import row_by_row
from core.compile.pieces import Pieces
from core.compile.surface import TapeSurface
from core.compile.working_range import around
from core.compile.working_set import MANY_LIMITS, families_of, governing, widened
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.variable import Variable
from core.tape.blocks import DEAR
from core.tape.form import Form
from core.tape.operations import PRIMITIVES
from core.tape.program import Program
from core.tape.ranges import ranges
from core.tape.tape import TooLargeError

# The search is stricter than the verdict, so that no rounding can part the two.
_INEQUALITY_SHARE = 1e-3
_EQUALITY_SHARE = 0.5
_SAMPLE = 64
_MOST_FOR_FORM = 20_000  # operations
_MOST_LIFTED = 20  # roots
_PROBES = 8  # designs whose governing limits make the first working set
_OF_THE_LIMITS = (
    "_sample",
    "scales",
    "surface",
    "_moving",
    "pieces",
    "roughness",
    "form",
    "lifted",
    "has_edges",
)


class FormulaLandscape(Landscape):
    """`lenient` holds limits to the verdict's own tolerance.

    `goal` takes the place of the problem's own in the search, but never in the verdict.
    With `searched`, the rows need not be the goal's: a limit on a list's maximum becomes many.
    `free` are the variables with their whole ranges, of which the box may be only a part.
    """

    def __init__(
        self,
        problem: Problem,
        *,
        lenient: bool = False,
        goal: Goal | None = None,
        searched: bool = False,
    ) -> None:
        self.free = free = free_variables(problem)
        super().__init__(problem, Encoding([around(v) for v in free]))
        self._judge = compile_model(problem)
        goal = goal.copy() if goal else goal_of(problem)
        self._peaks: list[int] = []
        if searched:
            goal, self._peaks = row_by_row(goal, self._whole_ranges)
        self.tape, self._goal, self._lenient = goal.tape, goal, lenient
        self._working_set: tuple[FormulaLandscape, Flags] | None = None
        self._hold(range(len(goal.limits)))
        self._sizing = any(block.sizing for block in self.tape.blocks(self.outputs))

    @property
    def is_sizing(self) -> bool:
        return self._sizing

    @property
    def has_peaks(self) -> bool:
        return bool(self._peaks)

    def _hold(self, rows: Sequence[int]) -> None:
        tape, cost, limits = self.tape, self._goal.cost, [self._goal.limits[row] for row in rows]
        self.equalities = np.array([self._goal.equalities[row] for row in rows], dtype=bool)
        misses = [
            tape.apply("abs", limit.gap) if equality else limit.gap
            for limit, equality in zip(limits, self.equalities, strict=True)
        ]
        sizes = [limit.sizes[side] for side in (0, 1) for limit in limits]
        allowances = [limit.allowance for limit in limits]
        self._batch = Program(tape, [cost, *misses, *sizes, *allowances])
        self.outputs = [cost, *(limit.gap for limit in limits)]
        shares = np.where(self.equalities, _EQUALITY_SHARE, _INEQUALITY_SHARE)
        self._tolerances = (shares * [limit.tolerance for limit in limits])[:, None]
        self.work = Program(tape, [cost, *misses, *sizes]).work + len(self.free) + 6 * len(limits)
        self._first: tuple[Floats, Floats] | None = None

    @cached_property
    def _sample(self) -> tuple[Floats, Floats]:
        """Costs and sizes across the box; if those are too dear, at the designs measured first."""
        if self.work >= DEAR or not self.afford(_SAMPLE):
            return self._first or (np.zeros(1), np.ones((len(self.equalities), 1)))
        lower, upper = self.encoding.lower, self.encoding.upper
        sample = lower + (upper - lower) * np.random.default_rng(0).random((_SAMPLE, len(lower)))
        costs, _, sizes, _ = self.measure(self.encoding.decode(sample))
        return costs, sizes

    @cached_property
    def scales(self) -> Floats:
        if not len(self.equalities):
            return np.ones(0)
        return np.maximum(_typical(self._sample[1]), 1e-300)  # searches divide by them

    def over(self, variables: Sequence[Variable]) -> "FormulaLandscape":
        """The same formulas in another box, given as the free variables with other ranges."""
        other = copy(self)
        other.encoding, other.surface, other._first = Encoding(variables), self.surface, None
        for of_the_box in ("_sample", "scales", "form"):
            vars(other).pop(of_the_box, None)
        return other

    def narrowed(self) -> "FormulaLandscape":
        """With only a working set of the limits, if they are very many."""
        if self.is_sizing:  # its methods choose among the limits at every step
            return self
        if len(self.equalities) < MANY_LIMITS or self.work >= DEAR or not self._families:
            return self
        lower, upper = self.encoding.lower, self.encoding.upper
        sample = lower + (upper - lower) * np.random.default_rng(0).random((_PROBES, len(lower)))
        _, gaps, sizes, _ = self.measure(self.encoding.decode(sample))
        return self._holding(self, self.equalities | governing(self._families, gaps, sizes))

    def widened(self, points: Floats) -> "FormulaLandscape | None":
        if self._working_set is None:
            return None
        whole, held = self._working_set
        for values in self.encoding.decode(points)[:, None]:
            misses = whole.evaluate_values(values)[1][:, 0]
            if misses[~held].any():
                sizes = whole.measure(values)[2][:, 0]
                return self._holding(whole, widened(whole._families, held, misses, sizes))
        return None

    @property
    def whole(self) -> "FormulaLandscape":
        """With every limit, for what is claimed of designs."""
        return self._working_set[0] if self._working_set else self

    @property
    def is_partial(self) -> bool:
        return self._working_set is not None

    @cached_property
    def _families(self) -> list[Indices]:
        return families_of(self.tape.forms(self.outputs[1:]))

    def _holding(self, whole: "FormulaLandscape", held: Flags) -> "FormulaLandscape":
        other = copy(self)
        for cached in _OF_THE_LIMITS:
            vars(other).pop(cached, None)
        other._working_set = whole, held
        other._hold(np.flatnonzero(held).tolist())
        return other

    def measure(self, values: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Costs, and the limits' gaps, scales and allowances, at designs given by their values."""
        single = len(values) == 1
        out = self._batch.single(values[0])[:, None] if single else self._batch(values)
        gaps, left, right, allowances = out[1:].reshape(4, len(self._tolerances), len(values))
        sizes = np.maximum(np.abs(left), np.abs(right))
        self._first = self._first or (out[0].copy(), sizes)
        return out[0], gaps, sizes, allowances

    def noise_at(self, values: Floats) -> float:
        """For a search of this box to stop by. A claim must rest on `rounding_at` instead."""
        if not self.afford(1 + 2 * len(values)):
            return 0.0
        width = self.encoding.high - self.encoding.low
        return self._noise(values, 1e-7 * np.abs(values) + 1e-10 * width, self._sample[0])

    def rounding_at(self, values: Floats) -> float:
        """What the design's last figures are worth, whatever the ranges."""
        factors = np.random.default_rng(0).uniform(0, 2, (_SAMPLE, len(values)))
        nearby = np.where(self.encoding.discrete, values, values * factors)
        return self._noise(values, 1e-7 * np.abs(values), self.measure(nearby)[0])

    def _noise(self, values: Floats, steps: Floats, usual_costs: Floats) -> float:
        """What these steps are worth, and at most a speck of the usual cost."""
        moves = np.diag(steps * self.encoding.ordered)
        costs = self.measure(np.vstack((values, values + moves, values - moves)))[0]
        up, down = np.abs(costs[1:] - costs[0]).reshape(2, -1)
        usual = float(_typical(np.abs(usual_costs)[None, :], missing=0.0)[0])
        # The smaller side, because the other may be a jump.
        return min(float(np.nansum(np.fmin(up, down))), 1e-15 * usual)

    def evaluate(self, points: Floats) -> tuple[Floats, Floats]:
        return self.evaluate_values(self.encoding.decode(points))

    def evaluate_values(self, values: Floats) -> tuple[Floats, Floats]:
        """As `evaluate`, for values that need not lie in the box."""
        cost, gaps, sizes, allowed = self.measure(values)
        if self._sizing:
            self.latest = cost, gaps, sizes
        if not self._lenient:
            allowed = np.minimum(self._tolerances * sizes, _EQUALITY_SHARE * allowed)
        # Multiplying, unlike choosing, keeps an undefined gap undefined.
        return cost, gaps * (gaps > allowed)

    @cached_property
    def least_cost(self) -> float:
        """Over the whole ranges, whatever the box."""
        cost = self.outputs[0]
        return float(np.min(ranges(self.tape, [cost], self._whole_ranges)[cost][0]))

    @property
    def _whole_ranges(self) -> list[tuple[float, float]]:
        return [(v.low, v.high) if v.is_open else v.ends for v in self.free]

    def designs(self, points: Floats) -> list[Design]:
        held = {v.name: v.current for v in self.problem.variables}
        return self._judge.designs([held | self.encoding.named(point) for point in points])

    @cached_property
    def surface(self) -> TapeSurface:
        width = len(self.encoding.lower)
        surface = TapeSurface(self.tape, self.outputs, width, self.equalities)
        if self._peaks:
            kinds = np.zeros(len(self._peaks) - 1, dtype=bool)
            surface.peaks = TapeSurface(self.tape, self._peaks, width, kinds)
        return surface

    @cached_property
    def _moving(self) -> set[int]:
        """The operations that depend on a continuous variable."""
        inputs = zip(self.tape.inputs, self.encoding.discrete, strict=True)
        outputs = [*(self._peaks or self.outputs[:1]), *self.outputs[1:]]
        return self.tape.following([at for at, held in inputs if not held], outputs)

    @cached_property
    def pieces(self) -> Pieces | None:
        try:
            return Pieces(self.tape, self.outputs, self.equalities, self._moving)
        except TooLargeError:
            return None

    @cached_property
    def lifted(self) -> Lifted | None:
        roots = roots_among(self.tape, self._moving)
        if not roots or len(roots) > _MOST_LIFTED or self._peaks:
            return None
        try:
            return Lifted(self.tape, self.outputs, self.equalities, roots)
        except TooLargeError:
            return None

    @cached_property
    def has_edges(self) -> bool:
        return self.lifted is not None or bool(self.pieces and self.pieces.edges)

    @cached_property
    def form(self) -> Form | None:
        if self.is_partial or self.work > _MOST_FOR_FORM:
            return None
        box = list(zip(self.encoding.low, self.encoding.high, strict=True))
        return Form(self.tape, self.outputs, self.equalities, box)

    @cached_property
    def roughness(self) -> frozenset[str]:
        moving = [self.tape.operations[at] for at in self._moving]
        rough = {op.name for op in moving if op.name in PRIMITIVES and PRIMITIVES[op.name].rough}
        kinked = any(op.name == "block" and not op.value.block.smooth for op in moving)
        return frozenset(rough | ({"block"} if kinked else set()))

    def ranges_over(self, first: Floats, last: Floats) -> tuple[Floats, Floats]:
        ends = (np.ascontiguousarray(self.encoding.decode(end).T) for end in (first, last))
        found = ranges(self.tape, self.outputs, list(zip(*ends, strict=True)))
        low, high = super().ranges_over(first, last)
        for row, at in enumerate(self.outputs):
            low[row], high[row] = found[at]
        return low, high


def landscape_of(problem: Problem, *, searched: bool = False) -> Landscape:
    own: Landscape | None = problem.coded.landscape(problem) if problem.coded else None
    return own or FormulaLandscape(problem, searched=searched)


def _typical(sizes: Floats, missing: float = 1.0) -> Floats:
    """A low quantile of each row, which for `stress <= allowed` is what is allowed."""
    usable = np.isfinite(sizes) & (sizes > 0)
    ascending = np.sort(np.where(usable, sizes, np.inf), axis=1)
    typical = ascending[np.arange(len(sizes)), usable.sum(axis=1) // 8]
    return np.where(np.isfinite(typical), typical, missing)
