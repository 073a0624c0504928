"""The alternatives to a run's answer: which kinds are sought, which are listed, and why."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from core.analysis.alternatives.combinations import Combinations
from core.analysis.alternatives.distinct import distinct_names, distinct_variable, each_value
from core.analysis.alternatives.found import Alternative, Alternatives, Rejected, noted
from core.analysis.alternatives.margins import Margins, affordable
from core.analysis.alternatives.runs import ONLY_RUNS, other_runs
from core.analysis.alternatives.solver import Solver
from core.analysis.alternatives.valleys import APART, apart, is_noisy, other_valleys
from core.analysis.figures import to_figures
from core.analysis.rounding import Precision, round_design
from core.base.wording import figure, listing, percent
from core.compile.goal import free_variables
from core.problem.cost import cost_of
from core.problem.design import Design
from core.problem.variable import Variable
from core.search.algorithms.local.descent import same_cost
from core.search.evaluator import StopSearch
from core.search.result import Result
from core.search.run import never
from core.tape.blocks import Context, Stopped, within

__all__ = ["USUAL_COUNT", "distinct_names", "find_alternatives"]

USUAL_COUNT = 10
_LEAST_GAIN = 1e-5  # for which the answer is listed again, refined
_MOST_FIGURES = 4
_ROUNDING_SOLVES = 400  # that must be left for a search on a grid to be worth its time

_STOPPED = "The search for alternatives was stopped, so the list may lack some."
_INEXACT = (
    "There are too many combinations to try them all, so these are the best that were found, and "
    "others may lie between them."
)
_LOCAL = (
    "Every combination was solved or ruled out. The continuous variables were found by a search, "
    "so the order is not proven."
)
_DEAR = "Each solve of this problem takes long, so the search for alternatives was kept short."


def find_alternatives(
    result: Result,
    count: int | None = USUAL_COUNT,
    *,
    distinct: str | None = None,
    stop: Callable[[], bool] = never,
    on_list: Callable[[Alternatives], None] | None = None,
) -> Alternatives:
    """At most `count` designs, led by the answer. None is ten, or with `distinct`, every value.

    `on_list` gets the list so far whenever it changes. Once `stop` is true, that list is returned.
    """
    variable = None if distinct is None else distinct_variable(result.problem, distinct)
    count = count or (variable.count if variable else None) or USUAL_COUNT
    found = _Listing(result, count, distinct or "", on_list)
    found.show([])
    if result.problem.simulations:
        found.show(other_runs(result, variable))
        unlisted = f" A value of {distinct} that is not listed may still have a design."
        return replace(found.latest, complete=True, remark=ONLY_RUNS + unlisted * bool(variable))
    with np.errstate(all="ignore"), within(Context(stop)), suppress(StopSearch, Stopped):
        if variable and not result.unbounded:
            _for_each_value(found, variable, stop)
        elif result.feasible and not result.unbounded and count > 1:
            _beside_the_answer(found, stop)
        if not stop():
            return replace(found.latest, complete=True)
    return replace(found.latest, exact=False, remark=_STOPPED)


class _Listing:
    """The list as it grows."""

    def __init__(
        self,
        result: Result,
        count: int,
        distinct: str,
        on_list: Callable[[Alternatives], None] | None,
    ) -> None:
        self.result, self.problem, self.count, self._on_list = (
            result,
            result.problem,
            count,
            on_list,
        )
        self.latest = Alternatives(designs=(), distinct=distinct, complete=False, _run=result)

    def cost(self, design: Design) -> float:
        return cost_of(self.problem, design)

    def beats_the_answer(self, design: Design) -> bool:
        own, cost = self.cost(self.result.design), self.cost(design)
        return cost < own - 1e-12 and not same_cost(cost, own, _LEAST_GAIN)

    def show(self, others: Sequence[tuple[Design, str]]) -> None:
        """The answer, and as many of the first of these as there is room for, best first."""
        result = self.result
        answer = [noted(result.design, self._lead(others))] if result.feasible else []
        kept = sorted(others[: self.count - len(answer)], key=lambda each: self.cost(each[0]))
        designs = (*answer, *(self._noted(*each) for each in kept))
        self.latest = replace(self.latest, designs=designs)
        if self._on_list:
            self._on_list(self.latest)

    def _lead(self, others: Sequence[tuple[Design, str]]) -> str:
        if self.result.unbounded:
            return self.result.verdict
        if any(self.beats_the_answer(design) for design, _ in others):
            return "What the run found. A better design is listed below."
        return "The best design found." if self.problem.objective else "The design found."

    def _noted(self, design: Design, reason: str) -> Alternative:
        return noted(design, f"{reason}{self._price(design)}.", "alternatives")

    def _price(self, design: Design) -> str:
        objective, answer = self.problem.objective, self.result.design
        if objective is None or not answer.feasible:
            return ""
        own, cost = self.cost(answer), self.cost(design)
        level = same_cost(own, cost, 1e-8) or abs(cost - own) < 1e-14
        if level or (cost < own and not self.beats_the_answer(design)):
            return ": as good as the answer"
        # Beside an objective that is nearly 0, a share says nothing.
        change = abs(cost - own)
        size = figure(change, objective.unit, 3)
        size = percent(change / abs(own)) if change < 10 * abs(own) else size
        return f": {size} {'worse' if cost > own else 'better'} than the answer"


def _given(variable: Variable, design: Design) -> str:
    return f"{variable.name} = {figure(design.variables[variable.name], variable.unit, 12)}"


def _for_each_value(found: _Listing, variable: Variable, stop: Callable[[], bool]) -> None:
    answer, name = found.result.design, variable.name
    others: list[tuple[Design, str]] = []
    for each in each_value(found.result, variable, stop):
        if isinstance(each, Rejected):
            found.latest = replace(found.latest, rejected=(*found.latest.rejected, each))
        elif each.variables[name] != answer.variables[name] or found.beats_the_answer(each):
            others.append((each, f"The best found with {_given(variable, each)}"))
            others.sort(key=lambda other: found.cost(other[0]))
        found.show(others)
    if left_out := len(others) + answer.feasible - len(found.latest.designs):
        remark = f"Only the best are listed. Values of {name} that also have a design: {left_out}."
        found.latest = replace(found.latest, remark=remark)


def _beside_the_answer(found: _Listing, stop: Callable[[], bool]) -> None:
    if not (free := free_variables(found.problem)):
        return
    solver = Solver(found.result, found.count, stop)
    if solver.landscape.specialist is not None:  # a path, whose variables are only keys
        return
    if sizes := [v for v in free if v.count]:
        _next_best(found, solver, sizes)
    elif found.problem.capabilities.formulas or not is_noisy(solver):
        _continuous(found, solver)


def _next_best(found: _Listing, solver: Solver, sizes: Sequence[Variable]) -> None:
    answer, mixed = found.result.design, not solver.encoding.discrete.all()

    def show() -> None:
        others = []
        for design in combinations.designs:
            changed = [v for v in sizes if design.variables[v.name] != answer.variables[v.name]]
            if changed:
                lead = "The best found with" if mixed else "With"
                others.append((design, f"{lead} {listing([_given(v, design) for v in changed])}"))
            elif found.beats_the_answer(design):
                others.append((design, "The answer's sizes, with the rest solved again"))
        found.show(others)

    combinations = Combinations(solver, found.count, show)
    exact = combinations.find(found.result.designs)
    remark = _INEXACT if not exact else _LOCAL if mixed else ""
    found.latest = replace(found.latest, exact=exact and not mixed, remark=remark)


def _continuous(found: _Listing, solver: Solver) -> None:
    problem, best, solves = found.problem, found.result.design, solver.left
    first: list[tuple[Design, str]] = []
    if solves > 0:
        refined = solver.judge(
            solver.polish(solver.search.evaluate(solver.points([best]))).points[0]
        )
        if found.beats_the_answer(refined):
            best, first = refined, [(refined, "The answer, refined by a local solve")]
    valleys: list[tuple[Design, str]] = []
    for design in other_valleys(solver, [best, *found.result.designs[1:]], solves // 2):
        level = same_cost(found.cost(design), found.cost(best), 1e-7)
        valleys.append((design, "Other proportions" if level else "The best of another valley"))
        valleys.sort(key=lambda each: found.cost(each[0]))
        found.show(first + valleys)
    best = min(
        [best, *(design for design, _ in valleys if found.beats_the_answer(design))], key=found.cost
    )
    # Valleys that compete get up to half of the list, and the others whatever room is left.
    near = sum(affordable(problem, design, best) for design, _ in valleys[: found.count // 2])
    near = max(near, bool(valleys))
    rounded = _rounded(solver, best)
    chosen, spare = [*first, *valleys[:near], *rounded], valleys[near:]
    found.show(chosen + spare)
    margins = Margins(solver, best).designs() if problem.capabilities.formulas else iter(())
    close: list[tuple[Design, str]] = []

    def differs(design: Design, others: Sequence[tuple[Design, str]], by: float) -> bool:
        points = solver.points([design, found.result.design, *(other for other, _ in others)])
        return apart(solver, points[0], points[1:], by)

    while len(chosen) + 1 < found.count and (each := next(margins, None)):
        optimised = [other for other in chosen if other not in rounded]
        if differs(each[0], optimised, APART) and differs(each[0], rounded, APART / 2):
            chosen.append(each)
            found.show(chosen + spare)
        else:
            close.append(each)
    for each in close:  # where room is left, smaller differences will do
        if len(chosen + spare) + 1 < found.count and differs(each[0], chosen, APART / 2):
            chosen.append(each)
            found.show(chosen + spare)
    if solver.left <= 0 and len(found.latest.designs) < found.count:
        found.latest = replace(found.latest, remark=_DEAR)


def _rounded(solver: Solver, best: Design) -> list[tuple[Design, str]]:
    """With the fewest figures, from two on, that are affordable."""
    problem = solver.problem
    for figures in range(2, _MOST_FIGURES + 1) if problem.capabilities.formulas else ():
        [(design, needed)] = to_figures(problem, [best], figures)
        if needed != figures:  # no neighbour on that grid holds, but a search may find a design
            if solver.left < _ROUNDING_SOLVES:
                continue
            solver.left -= _ROUNDING_SOLVES // 4
            searched = round_design(problem, best, Precision(figures=figures), stop=solver.stop)
            if searched.design is None:
                continue
            design = searched.design
        after, before = solver.points([design, best])
        if np.allclose(after, before, rtol=1e-7, atol=0):
            break
        if affordable(problem, design, best):
            return [(design, f"Rounded to {figures} significant figures")]
    return []
