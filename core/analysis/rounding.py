"""Numbers for a drawing: the best design on a grid that still holds every limit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from math import ceil, floor, log10
from typing import Any

from core.analysis.estimates import estimate_json, estimate_sentence, estimated
from core.base.errors import InputError, suggestion
from core.base.wording import figure, listing, percent
from core.compile.model import compile_model
from core.compile.working_range import around
from core.problem.cost import sign_of
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.values import by_row
from core.problem.variable import Value, Variable
from core.problem.wording import reasons
from core.search.run import never, run
from core.search.settings import Settings

MOST_DIGITS = 12
_NEARBY = 200_000  # designs around the optimum that are all tried
_SECONDS = 20.0


@dataclass(frozen=True, kw_only=True)
class Precision:
    """A variable follows its own step, in its own unit; the others follow `decimals` or `figures`.

    Discrete variables keep their sizes. With no rule, a variable is not rounded.
    """

    decimals: int | None = None
    figures: int | None = None
    steps: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.decimals is not None and self.figures is not None:
            raise InputError("Round to decimals or to significant figures, not to both.")
        if self.decimals is not None and not 0 <= self.decimals <= MOST_DIGITS:
            raise InputError(f"Decimals go from 0 to {MOST_DIGITS}.")
        if self.figures is not None and not 1 <= self.figures <= MOST_DIGITS:
            raise InputError(f"Significant figures go from 1 to {MOST_DIGITS}.")
        for name, step in self.steps.items():
            if not step > 0:
                raise InputError("A step must be above 0.", entry=name)


@dataclass(frozen=True, kw_only=True)
class Rounded:
    """`design` is None when none was found. `printed` has its values as they are to be typed.

    One that a simulation has not run is no `design`, but only an `estimate`, by that `model`.
    """

    design: Design | None
    printed: Mapping[str, str] = field(default_factory=dict)
    loss: float | None = None  # of objective, against the design before rounding
    sentence: str
    estimate: Design | None = None
    model: Problem | None = field(default=None, repr=False)

    def as_json(self) -> dict[str, Any] | None:
        if (design := self.design or self.estimate) is None:
            return None
        marks = estimate_json(self.model) if self.model else {}
        return design.as_json() | {"printed": dict(self.printed), "loss": self.loss} | marks


def round_design(
    problem: Problem, design: Design, grid: Precision, *, stop: Callable[[], bool] = never
) -> Rounded:
    if not problem.capabilities.formulas or not design.feasible:
        return Rounded(design=None, sentence="Rounding needs a feasible design with formulas.")
    if problem.runs_programs:
        return _by_model(problem, design, grid, stop)
    names = [v.name for v in problem.variables]
    grid = replace(grid, steps={n: float(x) for n, x in by_row(problem, grid.steps).items()})
    for name in grid.steps.keys() - names:
        raise InputError(f"There is no variable '{name}'.{suggestion(name, names)}")
    variables = [_on_grid(v, design.variables[v.name], grid) for v in problem.variables]
    if empty := [v.name for v in variables if v.low > v.high]:
        return Rounded(
            design=None, sentence=f"This grid has no value in the range of {listing(empty)}."
        )

    best = design
    reach = floor((_NEARBY ** (1 / len(variables)) - 1) / 2)
    windows = [_window(v, design.variables[v.name], reach) for v in variables]
    for chosen in (windows, variables) if reach else (variables,):
        trial = replace(problem, variables=tuple(chosen))
        settings = Settings(options={"thoroughness": 0.3}, time=_SECONDS)
        best = run(trial, settings, stop=stop, starts=[design.variables, best.variables]).design
        if stop():
            break
    printed = {name: _printed(value) for name, value in best.variables.items()}
    typed = compile_model(problem).check(printed)
    if not typed.feasible:
        sentence = "Rounding was stopped." if stop() else _none_found(design)
        return Rounded(design=None, sentence=sentence)
    return _priced(problem, design, typed, printed)


def _by_model(
    problem: Problem, design: Design, grid: Precision, stop: Callable[[], bool]
) -> Rounded:
    """The model chooses the figures. They are a design only once they have been run."""
    try:
        model = estimated(problem, design)
    except InputError as error:
        return Rounded(design=None, sentence=f"Rounding needs a model of the runs. {error.cause}")
    found = round_design(model, design, grid, stop=stop)
    if found.design is None:
        return replace(found, sentence=f"{found.sentence} {estimate_sentence(model)}")
    if not compile_model(problem).check(found.printed).faults:
        return verified(problem, design, found.printed)
    basis = estimate_sentence(model, [found.design])
    sentence = f"{found.sentence} {basis} Verify it with one run before you use it."
    return replace(found, design=None, estimate=found.design, model=model, sentence=sentence)


def verified(problem: Problem, design: Design, printed: Mapping[str, str]) -> Rounded:
    """What a run says of the figures that a model chose. Within a session, that run is made."""
    real = compile_model(problem).check(printed)
    if real.feasible:
        known = _priced(problem, design, real, printed)
        return replace(known, sentence=f"{known.sentence} This design was run.")
    sentence = f"The model's best design on this grid was run, and {reasons(real)}."
    return Rounded(design=None, sentence=f"{sentence} Try a finer grid.")


def _priced(problem: Problem, design: Design, typed: Design, printed: Mapping[str, str]) -> Rounded:
    holds = f"Rounded, it {'is estimated to hold' if typed.estimate else 'holds'} every limit"
    if problem.objective is None or design.objective is None or typed.objective is None:
        return Rounded(design=typed, printed=printed, sentence=f"{holds}.")
    loss = (typed.objective - design.objective) * sign_of(problem.objective)
    unit = problem.objective.unit
    # Beside an objective that is nearly 0, a share says nothing.
    size = abs(design.objective)
    share = f" ({percent(loss / size)})" if 0 < loss < 10 * size else ""
    price = f"{figure(loss, unit, 3)}{share} worse than" if loss > 0 else "no worse than"
    sentence = f"{holds} at {figure(typed.objective, unit)}: {price} before."
    return Rounded(design=typed, printed=printed, loss=loss, sentence=sentence)


def _on_grid(variable: Variable, value: Value, grid: Precision) -> Variable:
    if variable.count or variable.fixed or variable.low == variable.high:
        return variable
    if variable.name not in grid.steps and grid.decimals is None and grid.figures is None:
        return variable
    variable = around(variable, value)
    low, high = Decimal(repr(variable.low)), Decimal(repr(variable.high))
    if variable.name in grid.steps:
        step = Decimal(repr(grid.steps[variable.name]))
        if step <= (least := max(-low, high) / 10**MOST_DIGITS):
            cause = f"A step must be above {figure(float(least), variable.unit)}."
            raise InputError(cause, entry=variable.name)
    elif grid.decimals is not None:
        step = Decimal(10) ** -grid.decimals
    else:
        assert grid.figures is not None
        widest = max(-variable.low, variable.high)
        size = abs(float(value)) if abs(float(value)) > 1e-9 * widest else widest
        step = Decimal(10) ** (floor(log10(size)) + 1 - grid.figures)
        top = step * 10**grid.figures  # beyond it, the same step would take one more figure
        low, high = max(low, -top), min(high, top)
    low, high = ceil(low / step) * step, floor(high / step) * step
    return replace(
        variable, kind="stepped", low=float(low), high=float(high), step=float(step), value=None
    )


def _window(variable: Variable, value: Value, reach: int) -> Variable:
    """Only the `reach` choices either side of the value."""
    if variable.fixed or variable.count is None or isinstance(value, str):
        return variable
    middle = variable.nearest(value)
    choices = range(max(0, middle - reach), min(variable.count, middle + reach + 1))
    values = tuple(float(variable.choice(index)) for index in choices)
    return replace(variable, kind="list", values=values, low=values[0], high=values[-1], value=None)


def _printed(value: Value) -> str:
    return value if isinstance(value, str) else f"{Decimal(repr(value)).normalize():f}"


def _none_found(design: Design) -> str:
    equalities = [name for name, limit in design.constraints.items() if limit.relation == "=="]
    if equalities:
        return (
            f"No design on this grid was found: {listing(equalities)} must hold exactly, which "
            "rounded values seldom allow. Leave a variable unrounded for each equality, or write "
            "it as a band."
        )
    return "No design on this grid was found that holds every limit. Try a finer one."
