"""A slice through a problem, and its formulas on a grid.

Along an axis a variable stands at its value, and a table's row at its index. Each size of a
discrete variable owns the stretch that is nearer to it than to any other.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from core.base.arrays import Flags, Floats
from core.compile.encoding import Encoding
from core.compile.model import Model, compile_model
from core.compile.working_range import around
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.variable import Value, Variable
from core.tape.program import Program

Span = tuple[float, float]
Window = tuple[Span, ...]  # a span for each axis

_WORK_AT_A_TIME = 5_000_000  # operations between two chances to stop
_WORK_PER_GRID = 20_000_000
_NODES = (41, 141)  # along an axis, for the longest formulas and for most
# A structure's analysis, or thousands of limits, allow fewer still.
_MOST_WORK, _MOST_NUMBERS, _FEWEST_NODES = 1.5e9, 4e6, 9


class Stopped(Exception):
    """The user asked for the work to end."""


def extent(variable: Variable) -> Span:
    """The stretch of an axis that a variable's values own."""
    if variable.count is None:
        return variable.low, variable.high
    first, second, before, last = (
        variable.number(variable.choice(i % variable.count)) for i in (0, 1, -2, -1)
    )
    return first - (second - first) / 2, last + (last - before) / 2


def value_at(variable: Variable, place: float) -> Value:
    """The value that can be made nearest to a place on its axis."""
    if variable.count is None:
        return min(max(float(place), variable.low), variable.high)
    return variable.choice(variable.nearest(float(place)))


def nodes(variable: Variable, span: Span, most: int) -> Floats:
    """At most this many values that can be made, ascending and evenly through a span."""
    if variable.count is None:
        return np.linspace(*span, most)
    encoding = Encoding([variable])
    first, last = (variable.nearest(end) for end in span)
    chosen = np.unique(np.rint(np.linspace(first, last, most)))
    return encoding.decode(encoding.first + chosen[:, None])[:, 0]


@dataclass(frozen=True)
class Samples:
    """Arrays end in the shape (y, x), with a single y for a slice along one variable.

    `gaps` is above 0 where an inequality is broken, and changes sign across an equality.
    `holds` has the verdict on each limit. An undefined number is NaN.
    """

    axes: tuple[Floats, ...]
    objective: Floats
    gaps: Floats
    holds: Flags
    undefined: Flags


class Slice:
    """One or two variables run through their ranges, and the rest stay as in `point`.

    A range that is open or vast is cut down to one near the point.
    """

    def __init__(self, problem: Problem, names: Sequence[str], point: Mapping[str, Value]) -> None:
        self.problem, self.point = problem, dict(point)
        by_name = {v.name: v for v in problem.variables}
        self.variables = tuple(around(by_name[name], point[name]) for name in names)
        self._model = model = compile_model(problem)
        self.limits = model.limits
        self.equalities = np.array([each.relation == "==" for each in self.limits], dtype=bool)
        self._program = _program(model)
        self.stop: Callable[[], bool] = lambda: False

    @property
    def extent(self) -> Window:
        return tuple(extent(v) for v in self.variables)

    @property
    def anchor(self) -> tuple[float, ...]:
        """Where `point` stands along the axes."""
        return tuple(v.number(self.point[v.name]) for v in self.variables)

    @property
    def resolution(self) -> int:
        """How many nodes an axis can have while a grid stays quick."""
        affordable = (_WORK_PER_GRID / max(1, self._program.work)) ** (1 / len(self.variables))
        usual = int(np.clip(affordable, _NODES[0], _NODES[1] * (1 if self.variables[1:] else 5)))
        return min(usual, self.most_nodes)

    @property
    def most_nodes(self) -> int:
        """How many an axis can have at all, for the time and the memory that a grid takes."""
        designs = min(
            _MOST_WORK / max(1, self._program.work), _MOST_NUMBERS / max(1, len(self.limits))
        )
        return max(_FEWEST_NODES, int(designs ** (1 / len(self.variables))))

    def skips_sizes(self, grid: Samples) -> bool:
        """Whether designs are so dear that the grid leaves out sizes that it would usually have."""
        return self.most_nodes < _NODES[1] and any(
            v.count and v.nearest(at[-1]) - v.nearest(at[0]) >= len(at)
            for v, at in zip(self.variables, grid.axes, strict=True)
        )

    def point_at(self, places: Sequence[float]) -> dict[str, Value]:
        pairs = zip(self.variables, places, strict=False)
        return self.point | {v.name: value_at(v, place) for v, place in pairs}

    def design_at(self, places: Sequence[float]) -> Design:
        """The verdict on the design nearest to a place, from the problem's own formulas."""
        return self._model.designs([self.point_at(places)])[0]

    def designs_in(self, window: Window, most: int) -> list[Design]:
        """Designs on a grid, with the last axis running fastest."""
        axes = self._nodes(window, most)
        return self._model.designs([self.point_at(places) for places in product(*axes)])

    def grid_in(self, window: Window, most: int) -> Samples:
        return self.grid(self._nodes(window, most))

    def outputs_at(self, places: Floats) -> Floats:
        """A column for each row of places, the limits' gaps first. Raises Stopped if asked to."""
        held = [v.number(self.point[v.name]) for v in self.problem.variables]
        columns = [self._model.inputs.index(v.name) for v in self.variables]
        batch = max(1, _WORK_AT_A_TIME // (self._program.work + len(held)))
        parts = []
        for start in range(0, len(places), batch):
            if self.stop():
                raise Stopped
            part = places[start : start + batch]
            values = np.tile(held, (len(part), 1))
            values[:, columns] = part
            parts.append(self._program(values))
        return np.concatenate(parts, axis=1)

    def grid(self, axes: Sequence[Floats]) -> Samples:
        meshes = np.meshgrid(*axes)
        shape = np.atleast_2d(meshes[0]).shape
        places = np.column_stack([mesh.ravel() for mesh in meshes])
        out = self.outputs_at(places).reshape(-1, *shape)
        finite = np.isfinite(out)
        out[~finite] = np.nan
        count = len(self.limits)
        gaps, allowed = out[:count], out[count : 2 * count]
        equal = self.equalities[:, None, None]
        holds = np.where(equal, np.abs(gaps), gaps) <= allowed
        objective = out[-1].copy() if self.problem.objective else np.full(shape, np.nan)
        gaps = np.where(equal, gaps, gaps - allowed)
        return Samples(tuple(axes), objective, gaps, holds, np.asarray(~finite.all(axis=0)))

    def lines(self, grid: Samples) -> Flags:
        """Which limits are equalities that hold along a line, between the grid's nodes."""
        crossed = np.zeros(len(self.limits), dtype=bool)
        if not self.equalities.any():
            return crossed
        for axis, variable in zip((2, 1), self.variables, strict=False):
            if variable.count is None:
                both = (grid.gaps >= 0).any(axis) & (grid.gaps <= 0).any(axis)
                crossed |= np.any(both, axis=1)
        return np.asarray(crossed & self.equalities & ~grid.holds.all(axis=(1, 2)))

    def open_nodes(self, grid: Samples) -> Flags:
        """Where every limit holds, but for those in `lines`."""
        return np.asarray(grid.holds[~self.lines(grid)].all(axis=0) & ~grid.undefined)

    def has_area(self, nodes: Flags) -> bool:
        """Whether these nodes are more than a point or a line, where the variables can move."""
        pairs = (nodes[:, 1:] & nodes[:, :-1], nodes[1:] & nodes[:-1])
        moving = (pair for pair, v in zip(pairs, self.variables, strict=False) if v.count is None)
        return bool(nodes.any()) and all(pair.any() for pair in moving)

    def _nodes(self, window: Window, most: int) -> list[Floats]:
        most = min(most, self.most_nodes)
        return [nodes(v, span, most) for v, span in zip(self.variables, window, strict=False)]


@lru_cache(maxsize=1)  # a slider makes a new slice at every move
def _program(model: Model) -> Program:
    """The gaps, their allowances, whatever must be defined, and last the objective."""
    outputs = [each.gap for each in model.compiled_limits]
    outputs += [each.allowance for each in model.compiled_limits]
    outputs += [model.named[name] for name in model.required]
    outputs += [model.named[each.name] for each in model.problem.objectives[:1]]
    return Program(model.tape, outputs)
