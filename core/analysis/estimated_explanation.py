"""Why the answer is what it is, as far as a model of a simulation's runs can tell."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from core.analysis.conflicts import Conflict, find_conflict
from core.analysis.estimates import (
    estimate_json,
    estimate_sentence,
    estimated,
    unvaried,
    unvaried_sentence,
)
from core.analysis.explanation import Explanation, Sensitivity, explain
from core.base.errors import InputError
from core.base.wording import figure, listing
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.variable import Variable
from core.search.run import improve

_WORTH_SAYING = 1e-3  # of the objective


@dataclass(frozen=True, kw_only=True)
class EstimatedExplanation(Explanation):
    """`model` is the problem with its models. The `unknown` parameters have no sensitivity."""

    model: Problem
    unknown: tuple[str, ...] = ()

    def sensitivity_rows(self, problem: Problem) -> list[Sensitivity]:
        rows = super().sensitivity_rows(problem)
        return [
            r._replace(text="not known") if r.parameter.name in self.unknown else r for r in rows
        ]

    def as_json(self) -> dict[str, Any]:
        # These keys join the answer's, which was run, so the mark has a name of its own.
        basis = estimate_json(self.model) | {"unvaried": list(self.unknown)}
        return super().as_json() | {"explanation_basis": basis}


def explain_by_model(problem: Problem, design: Design, stop: Callable[[], bool]) -> Explanation:
    """It gives no better design, since the model's were not run."""
    if design.feasible and problem.objective is None:
        return explain(problem, design, stop=stop)
    try:
        model = estimated(problem, design)
    except InputError as error:
        return Explanation(sentences=(f"Nothing can be estimated yet. {error.cause}",))
    blind = unvaried(model)
    unknown = tuple(p.name for p in model.parameters if p.name in blind)
    held = _holding(model, unknown)
    values = {**{v.name: v.current for v in held.variables}, **design.variables}
    start = improve(held, [values], stop=stop).design
    if not design.feasible:
        found = _conflict(held, start, stop)
    elif start.feasible:
        found = _prices(held, design, start, stop)
    else:
        found = Explanation(sentences=("The model is too rough here to say what binds.",))
    prices = found.prices
    if prices:
        prices = replace(prices, sensitivities={**prices.sensitivities, **dict.fromkeys(unknown)})
    lead = estimate_sentence(model, [prices.design] if prices else [])
    return EstimatedExplanation(
        sentences=tuple(filter(None, (lead, *found.sentences, unvaried_sentence(model, blind)))),
        prices=prices,
        conflict=found.conflict,
        sizes=found.sizes,
        model=model,
        unknown=unknown,
    )


def _holding(problem: Problem, names: tuple[str, ...]) -> Problem:
    """With these parameters as fixed variables, which no analysis moves."""
    held = (
        Variable(name=p.name, unit=p.unit, low=p.value, high=p.value, value=p.value, fixed=True)
        for p in problem.parameters
        if p.name in names
    )
    others = tuple(p for p in problem.parameters if p.name not in names)
    return replace(problem, variables=(*problem.variables, *held), parameters=others)


def _prices(model: Problem, design: Design, start: Design, stop: Callable[[], bool]) -> Explanation:
    assert model.objective is not None
    found = explain(model, start, stop=stop)
    if found.prices and found.sizes and found.prices.design.objective != start.objective:
        found = explain(model, found.prices.design, stop=stop)  # lest other sizes read as better
    best, own = (found.prices.design.objective if found.prices else None), design.objective or 0
    if best is None or abs(best - own) <= _WORTH_SAYING * abs(own):
        return found
    where = (
        f"These figures hold at the model's own optimum, estimated at "
        f"{figure(best, model.objective.unit, 4)}. That design was not run, and is no answer."
    )
    return replace(found, sentences=(*found.sentences, where))


def _conflict(model: Problem, start: Design, stop: Callable[[], bool]) -> Explanation:
    conflict = Conflict(found=start) if start.feasible else find_conflict(model, start, stop=stop)
    if conflict.found:
        words = "The model suggests that a feasible design exists. Search again, with more runs."
        return Explanation(sentences=(words,))
    if not conflict.limits:
        return Explanation(sentences=conflict.sentences)
    titles = conflict.titles or conflict.limits
    suspect = (
        f"{listing(titles)} may conflict" if titles[1:] else f"{titles[0]} may be out of reach"
    )
    lead = f"By the model, {suspect}. That is not certain: more runs may find a design."
    ways = (f"Estimated: {way.sentence}" for way in conflict.relaxations)
    return Explanation(sentences=(lead, *ways), conflict=replace(conflict, relaxations=()))
