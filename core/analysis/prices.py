"""What holds a design back: the price of each limit, and the objective's sensitivities.

At an optimum, the slopes of the cost and of the binding limits balance. Each limit's weight in
that balance is its price.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from math import isclose, isfinite

import numpy as np

from core.base.arrays import Flags, Floats, Indices
from core.base.errors import InputError
from core.compile.goal import cost_on
from core.compile.limits import ACTIVE_WITHIN, CompiledLimit, Limit
from core.compile.model import Model
from core.compile.pieces import JUMPS, Piece, Pieces
from core.compile.working_range import width_at
from core.problem.changes import at_design
from core.problem.cost import sign_of
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.variable import Variable
from core.search.run import improve, never

_BALANCED = 1e-4  # of the cost's slopes, over the variables' own sizes
_DEPENDENT = 1e-7
_EDGED = JUMPS | {"sqrt", "asin", "acos"}

_Held = dict[str, tuple[Limit, CompiledLimit]]

REDUNDANT = "it binds together with another limit, a bound or a kink, so no single price applies"
UNBALANCED = "the design sits on a kink or a jump, where slopes give no price"


@dataclass(frozen=True, kw_only=True)
class Bound:
    """A variable that stops at an end of its range. `price` is per unit added to that end."""

    variable: Variable
    upper: bool
    price: float | None


@dataclass(frozen=True, kw_only=True)
class Prices:
    """A limit's price is the change of the best objective per unit added to its right side.

    Sensitivities are in per cent per per cent. None stands for undefined, and `undefined` says why.
    `design` is where they hold, which is the floor of the given design's valley. `together` has
    the price of easing all rows of a limit at once, by its name and the branch that binds.
    """

    design: Design
    limits: Mapping[str, float | None] = field(default_factory=dict)
    together: Mapping[tuple[str, int], float | None] = field(default_factory=dict)
    sensitivities: Mapping[str, float | None] = field(default_factory=dict)
    bounds: tuple[Bound, ...] = ()
    undefined: str = ""


def find_prices(problem: Problem, design: Design, *, stop: Callable[[], bool] = never) -> Prices:
    """For a feasible design of a problem that has an objective and formulas."""
    assert problem.objective is not None
    floor = improve(problem, [design.variables], stop=stop).design
    design = floor if floor.feasible else design
    variables = [v for v in problem.variables if v.count is None and not v.fixed and v.low < v.high]
    model = _with_parameters(at_design(problem, design), [v.name for v in variables])
    with np.errstate(all="ignore"):
        held = _holding_back(model, design)
        slopes, binding, signed, abrupt = _slopes(model, design, held, len(variables))
        values = np.array([float(design.variables[v.name]) for v in variables])
        stops = [
            (v, upper) for v in variables for upper in (False, True) if _stops(v, design, upper)
        ]
        rows = np.zeros((len(stops), slopes.shape[1]))
        for row, (variable, upper) in zip(rows, stops, strict=True):
            row[variables.index(variable)] = 1 if upper else -1
        sizes = np.maximum(
            np.abs(values), [1e-3 * width_at(v, x) for v, x in zip(variables, values, strict=True)]
        )
        balance = _Balance(
            slopes[0],
            np.vstack((slopes[1:], rows)),
            np.concatenate((binding, np.ones(len(stops), dtype=bool))),
            np.concatenate((signed, np.zeros(len(stops), dtype=bool))),
            sizes,
            abs(design.objective or 0),
        )
        sign = sign_of(problem.objective)

        def scaled(number: float | None, factor: float) -> float | None:
            return None if number is None else sign * number * factor + 0.0

        governing = [limit for limit, _ in held.values()]

        def price(*rows: int) -> float | None:
            own = governing[rows[0]]
            return scaled(
                balance.weight(*rows), own.output.factor * (1 if own.relation == ">=" else -1)
            )

        limits: dict[str, float | None] = {limit.name: 0.0 for limit in model.limits}
        limits |= {name: price(row) for row, name in enumerate(held)}
        lists: dict[tuple[str, int], list[int]] = {}
        for place, name in enumerate(held):
            if (state := design.constraints[name]).row and state.active:
                lists.setdefault((state.group, state.branch), []).append(place)
        together = {key: price(*places) for key, places in lists.items()}
        bounds = tuple(
            Bound(variable=v, upper=up, price=scaled(balance.weight(row), -1 if up else 1))
            for row, (v, up) in enumerate(stops, len(slopes) - 1)
        )
        sensitivities = {
            p.name: scaled(balance.effect(model.inputs.index(p.name)), p.value / design.objective)
            if design.objective and p.name in model.inputs and p.name not in abrupt
            else None
            for p in problem.parameters
        }
    ends = tuple(
        Bound(variable=v, upper=upper, price=None)
        for v in problem.variables
        if v.kind not in ("continuous", "row") and not v.fixed and (v.count or 0) > 2
        for upper in (False, True)
        if design.variables[v.name] == v.choice(((v.count or 1) - 1) * upper)
    )
    return Prices(
        design=design,
        limits=limits,
        together=together,
        sensitivities=sensitivities,
        bounds=bounds + ends,
        undefined=REDUNDANT if balance.found else UNBALANCED,
    )


def _governing(model: Model, design: Design) -> Iterator[tuple[Limit, CompiledLimit]]:
    """Each limit, or for one with `or` the branch that holds the design."""
    for limit, compiled in zip(model.limits, model.compiled_limits, strict=True):
        branch = design.constraints[limit.name].branch
        yield (
            (limit.branches[branch], compiled.branches[branch])
            if limit.branches
            else (limit, compiled)
        )


def _holding_back(model: Model, design: Design) -> _Held:
    """The limits that bind, and those with a jump or an edge at which the design might stand.

    A kink in any other holds nothing back, as where an unloaded member's stress is 0.
    """
    tape = model.tape
    every = dict(zip((own.name for own in model.limits), _governing(model, design), strict=True))
    gaps = [compiled.gap for _, compiled in every.values()]

    def has_edge(at: int) -> bool:
        name, args, *_ = tape.operations[at]
        return name in _EDGED or (name == "pow" and bool((tape.number(args[1]) or 0) % 1))

    edged = tape.following(filter(has_edge, tape.needed(gaps)), gaps)
    return {
        name: own
        for name, own in every.items()
        if design.constraints[name].active or own[1].gap in edged
    }


def _stops(variable: Variable, design: Design, upper: bool) -> bool:
    end = variable.high if upper else variable.low
    value = float(design.variables[variable.name])
    return isclose(value, end, rel_tol=1e-7, abs_tol=1e-10 * width_at(variable, value))


def _with_parameters(problem: Problem, names: list[str]) -> Model:
    """Parameters become inputs, but for one that must be constant, such as the end of a sum."""

    def can_vary(name: str) -> bool:
        try:
            Model(problem, [name])
        except InputError:
            return False
        return True

    parameters = [p.name for p in problem.parameters]
    try:
        return Model(problem, [*names, *parameters])
    except InputError:
        return Model(problem, [*names, *filter(can_vary, parameters)])


def _slopes(
    model: Model, design: Design, held: _Held, width: int
) -> tuple[Floats, Flags, Flags, set[str]]:
    """Slopes of the cost, the limits and any kinks' guards; which bind; which are equalities.

    Last come the parameters whose least change has an effect that no slope tells.
    """
    problem = model.problem
    assert problem.objective is not None
    given = {p.name: p.value for p in problem.parameters}
    given |= {v.name: v.number(design.variables[v.name]) for v in problem.variables}
    values = np.array([given[name] for name in model.inputs])
    tape = model.tape.copy()
    cost = cost_on(tape, model, problem.objective)
    governing = held.values()
    outputs = [cost, *(compiled.gap for _, compiled in governing)]
    equalities = np.array([limit.relation == "==" for limit, _ in governing], dtype=bool)
    piece = Pieces(tape, outputs, equalities, tape.following(tape.inputs[:width], outputs)).at(
        values
    )
    slopes = piece.slopes(values)
    reach = np.abs(np.nan_to_num(slopes[:, :width])) @ np.maximum(np.abs(values[:width]), 1e-3)
    binding = (piece.gaps(values) >= -ACTIVE_WITHIN * reach)[1:]
    binding[: len(held)] = [design.constraints[name].active for name in held]
    return slopes, binding, piece.equalities, _abrupt(model, piece, values, binding, width)


def _abrupt(model: Model, piece: Piece, values: Floats, binding: Flags, width: int) -> set[str]:
    """Those that sit on a jump, or in a limit that the chosen sizes meet exactly."""
    gaps, slopes = piece.gaps(values), piece.slopes(values)
    counted = np.concatenate(([True], binding))
    dependencies = piece.dependencies[:, : len(values)]
    rigid = np.concatenate(([False], binding)) & ~dependencies[:, :width].any(axis=1)
    sizes = np.abs(gaps) + np.nansum(np.abs(slopes[:, : len(values)] * values), axis=1)
    found = set()
    for column, step in enumerate(np.diag(1e-10 * values)[width:], width):
        moves = np.fmax(*(np.abs(piece.gaps(values + s) - gaps) for s in (step, -step)))
        if (moves > 1e-7 * sizes)[counted].any() or moves[rigid].any():
            found.add(model.inputs[column])
    return found


def _directions(columns: Floats, signed: Flags) -> tuple[Indices, Indices]:
    """The first of each set of equal columns, and each column's set. An equality stands alone."""
    first: list[int] = []
    sets = np.zeros(len(signed), dtype=np.intp)
    for place, column in enumerate(columns.T):
        same = np.abs(columns[:, first] - column[:, None]).max(axis=0, initial=0) < 0.1 * _DEPENDENT
        same &= ~signed[first] & ~signed[place]
        sets[place] = same.argmax() if same.any() else len(first)
        first += [place] * (not same.any())
    return np.array(first, dtype=np.intp), sets


class _Balance:
    """Weights w, at least 0 unless `signed`, with cost + w @ rows = 0 along the variables.

    The variables are the first columns, one for each of `sizes`. The rest are parameters.
    """

    def __init__(
        self, cost: Floats, rows: Floats, binding: Flags, signed: Flags, sizes: Floats, level: float
    ) -> None:
        from scipy.linalg import null_space
        from scipy.optimize import lsq_linear

        self._cost, self._rows = cost, rows
        width = len(sizes)
        # A slope is infinite in a cusp at a bound, and that bound then holds the variable alone.
        usable = np.isfinite(np.vstack((cost, rows[binding]))[:, :width]).all(axis=0)
        along, wanted = (rows[:, :width] * sizes)[:, usable], -(cost[:width] * sizes)[usable]
        norms = np.linalg.norm(along, axis=1)
        self._used = np.flatnonzero(binding & (norms > 0))
        self._in_cusp = binding & (norms == 0) & rows[:, :width][:, ~usable].any(axis=1)
        size = max(float(np.linalg.norm(wanted)), 1e-2 * level) or 1.0
        self._factors = size / norms[self._used]
        matrix = (along[self._used] / norms[self._used, None]).T
        # Limits with one direction, as in the two halves of a symmetric truss, share one weight.
        first, self._shared = _directions(matrix, signed[self._used])
        matrix, self._signed = matrix[:, first], signed[self._used][first]
        self._first = first
        self._weights, self._freedom = np.zeros(0), np.zeros((0, 0))
        if len(self._used):
            least = np.where(self._signed, -np.inf, 0)
            self._weights = lsq_linear(matrix, wanted / size, (least, np.inf), method="bvls").x
            self._freedom = null_space(matrix, _DEPENDENT)
        miss = np.linalg.norm(matrix @ self._weights - wanted / size)
        self.found = bool(miss <= _BALANCED) or (not level and not len(self._used))
        self._weights[np.abs(self._weights) < 1e-9] = 0

    def weight(self, *rows: int) -> float | None:
        """Their sum may be known where each alone is not."""
        if self._in_cusp[list(rows)].any():
            return None
        chosen = np.isin(self._used, rows)
        return self._total(chosen.astype(float)) if chosen.any() else 0.0

    def effect(self, column: int) -> float | None:
        """The slope of the best cost along a parameter."""
        through_limits = self._total(self._rows[self._used, column])
        total = np.nan if through_limits is None else self._cost[column] + through_limits
        return float(total) if isfinite(total) else None

    def _total(self, shares: Floats) -> float | None:
        """shares @ w, if that is the same for all the weights that balance."""
        shares = shares * self._factors
        if not (self.found and np.isfinite(shares).all()):
            return None
        apart = np.abs(shares - shares[self._first][self._shared]) > 1e-6 * np.abs(shares).max(
            initial=0
        )
        # It matters how a weight is divided among those that share it, unless it must be 0.
        if (
            apart.any()
            and self._settled(np.isin(range(len(self._first)), self._shared[apart]) * 1.0) != 0
        ):
            return None
        return self._settled(shares[self._first])

    def _settled(self, shares: Floats) -> float | None:
        """The same, with a share for each direction."""
        from scipy.optimize import linprog

        drift = shares @ self._freedom / (np.abs(shares).max(initial=0) or 1)
        if np.abs(drift).max(initial=0) > 1e-6:
            held = ~self._signed
            for direction in (drift, -drift):
                far = linprog(
                    direction, -self._freedom[held], self._weights[held], bounds=(None, None)
                )
                if far.status or far.fun is None or far.fun < -1e-6:
                    return None
        return float(shares @ self._weights)
