"""A problem as a search sees it: a box of points, each with a cost to minimise and misses."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from core.base.arrays import Flags, Floats
from core.compile.encoding import Encoding
from core.problem.cost import sign_of
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.variable import Value

if TYPE_CHECKING:  # these load sympy
    from core.compile.lifting import Lifted
    from core.compile.pieces import Pieces
    from core.compile.surface import Surface
    from core.tape.form import Form


class Landscape(ABC):
    """`encoding` turns points of the box into the values of the free variables.

    `equalities` says which limits are. `work` is roughly how many operations one design takes.
    `afford` is asked before evaluations that the search did not ask for. A run sets it, to count.
    """

    def __init__(self, problem: Problem, encoding: Encoding) -> None:
        self.problem = problem
        self.encoding = encoding
        self.sign = sign_of(problem.objective)
        self.equalities: Flags = np.zeros(0, dtype=bool)
        # A search made for this kind of problem, which Auto hands the run and its thoroughness to.
        self.specialist: Callable[[Any, float], None] | None = None
        self.baseline: Floats | None = None  # points that every run tries first
        self.bound = -np.inf  # no design costs less; a specialist that proves more raises it
        self.work = 10 * len(encoding.lower)
        # If `is_sizing`: the costs, and the limits' gaps and sizes, of the latest evaluation.
        self.latest: tuple[Floats, Floats, Floats] = np.zeros(0), np.zeros(0), np.zeros(0)
        self.afford: Callable[[int], bool] = lambda _: True

    @cached_property
    def scales(self) -> Floats:
        """Each limit's typical size."""
        return np.ones(len(self.equalities))

    @abstractmethod
    def evaluate(self, points: Floats) -> tuple[Floats, Floats]:
        """Costs (n,) and misses (limits, n). A miss is 0 where its limit holds.

        Where a design is undefined, its cost or a miss is not finite.
        """

    def evaluate_values(self, values: Floats) -> tuple[Floats, Floats]:
        """As `evaluate`, for the variables' values."""
        return self.evaluate(self.encoding.encode(values))

    @abstractmethod
    def designs(self, points: Floats) -> list[Design]:
        """The verdict on each point, from the problem's own formulas."""

    @property
    def is_sizing(self) -> bool:
        """Whether it rests on the analysis of a structure, which has methods of its own."""
        return False

    @property
    def has_peaks(self) -> bool:
        """Whether the cost is the largest of several smooth ones."""
        return False

    @property
    def is_partial(self) -> bool:
        """Whether it holds only a working set of the problem's limits."""
        return False

    def widened(self, points: Floats) -> "Landscape | None":
        """With more limits in the working set, if one of these points breaks any outside it."""
        return None

    @cached_property
    def surface(self) -> "Surface":
        """The landscape over the variables' values. Here, with slopes by differences."""
        return _Differences(self)

    @property
    def pieces(self) -> "Pieces | None":
        return None

    @property
    def lifted(self) -> "Lifted | None":
        return None

    @property
    def has_edges(self) -> bool:
        """Whether `pieces` or `lifted` can follow the edge of an undefined region."""
        return False

    @property
    def form(self) -> "Form | None":
        return None

    @property
    def roughness(self) -> frozenset[str]:
        """The operations that may put a jump or a kink along a continuous variable."""
        return frozenset(("unknown",))

    def ranges_over(self, first: Floats, last: Floats) -> tuple[Floats, Floats]:
        """The least and most that the surface's rows can be in boxes, each (rows, boxes)."""
        unknown = np.full((1 + len(self.equalities), len(first)), np.inf)
        return -unknown, unknown

    @cached_property
    def least_cost(self) -> float:
        """No design costs less, by the form of the formulas alone."""
        return float(self.ranges_over(self.encoding.first[None], self.encoding.last[None])[0][0, 0])

    def noise_at(self, values: Floats) -> float:
        """Near an optimum of 0, costs this close differ by rounding alone, whatever their ratio."""
        return 0.0


class _Differences:
    """The Surface of a landscape without limits, whose points are its values."""

    def __init__(self, landscape: Landscape) -> None:
        self._landscape = landscape
        width = len(landscape.encoding.lower)
        self.equalities = landscape.equalities
        self.dependencies = np.ones((1, width), dtype=bool)
        self.slope_evaluations = 2 * width

    def gaps(self, values: Floats) -> Floats:
        return self._landscape.evaluate(values[None, :])[0]

    def slopes(self, values: Floats) -> Floats:
        evaluate, encoding = self._landscape.evaluate, self._landscape.encoding
        step = np.diag(1e-7 * (encoding.high - encoding.low))
        ahead = np.minimum(values + step, encoding.high)
        behind = np.maximum(values - step, encoding.low)
        change = evaluate(ahead)[0] - evaluate(behind)[0]
        return np.asarray(change / np.diagonal(ahead - behind))[None, :]


def points_of(landscape: Landscape, designs: Sequence[Mapping[str, Value]]) -> Floats:
    """Designs' values as points of the box; a value outside it goes to the nearest inside."""
    encoding = landscape.encoding
    values = [[v.number(d.get(v.name, v.current)) for v in encoding.variables] for d in designs]
    return encoding.encode(np.array(values).reshape(len(designs), len(encoding.variables)))
