"""What holds a design back: the price of each limit, and the objective's sensitivities.

At an optimum, the slopes of the cost and of the binding limits balance. Each limit's weight in
that balance is its price.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from math import isclose

import numpy as np

from core.analysis.balance import Balance, with_other_sides
from core.base.arrays import Flags, Floats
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
        slopes, binding, signed, abrupt, nearby = _slopes(model, design, held, len(variables))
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
        rows = np.vstack((slopes[1:], rows))
        binding = np.concatenate((binding, np.ones(len(stops), dtype=bool)))
        signed = np.concatenate((signed, np.zeros(len(stops), dtype=bool)))
        level = abs(design.objective or 0)
        balance = Balance(slopes[0], rows, np.arange(len(rows)), binding, signed, sizes, level)
        if not balance.found and problem.structure:
            rows, owners = with_other_sides(rows, (binding & ~signed)[: len(held)], nearby, sizes)
            balance = Balance(
                slopes[0], rows, owners, binding[owners], signed[owners], sizes, level
            )
        sign = sign_of(problem.objective)

        def scaled(number: float | None, factor: float) -> float | None:
            return None if number is None else sign * number * factor + 0.0

        governing = [limit for limit, _ in held.values()]

        def price(*rows: int, eased: bool = False) -> float | None:
            own, weight = governing[rows[0]], balance.weight(*rows)
            if weight is None and eased and own.relation != "==":
                weight = balance.least_weight(*rows)
            return scaled(weight, own.output.factor * (1 if own.relation == ">=" else -1))

        limits: dict[str, float | None] = {limit.name: 0.0 for limit in model.limits}
        limits |= {name: price(row) for row, name in enumerate(held)}
        lists: dict[tuple[str, int], list[int]] = {}
        for place, name in enumerate(held):
            if (state := design.constraints[name]).row and state.active:
                lists.setdefault((state.group, state.branch), []).append(place)
        together = {key: price(*places, eased=True) for key, places in lists.items()}
        bounds = tuple(
            Bound(variable=v, upper=up, price=scaled(balance.weight(row), -1 if up else 1))
            for row, (v, up) in enumerate(stops, len(slopes) - 1)
        )
        sensitivities = {
            p.name: scaled(
                balance.effect(model.inputs.index(p.name), p.value), p.value / design.objective
            )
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
) -> tuple[Floats, Flags, Flags, set[str], Callable[[Floats], Floats]]:
    """Slopes of the cost, the limits and any kinks' guards; which bind; which are equalities.

    Then come the parameters whose least change has an effect that no slope tells, and a function
    for the limits' slopes after a move of the variables.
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

    def nearby(move: Floats) -> Floats:
        return piece.slopes(values + np.pad(move, (0, len(values) - width)))[1:]

    return slopes, binding, piece.equalities, _abrupt(model, piece, values, binding, width), nearby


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
