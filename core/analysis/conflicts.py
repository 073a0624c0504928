"""When nothing is feasible: which limits conflict, and the least change that gives a design."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import comb
from typing import Any

from core.analysis.relaxations import Relaxation, relax_bound, relax_limit
from core.analysis.trials import Trials
from core.base.wording import listing
from core.compile.model import compile_model
from core.compile.working_range import around
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.variable import Value, Variable
from core.problem.wording import beside
from core.search.run import never
from core.tape.blocks import Stopped

_MOST_SUBSETS = 60  # tried in the hope of a still smaller conflict
_MOST_BOUNDS, _MOST_OF_A_STRUCTURE = 8, 3
_MOST_ROWS = 5  # of one limit that are named


@dataclass(frozen=True, kw_only=True)
class Conflict:
    """No design was found that holds all of `limits`, and one was without any one of them.

    That is a search's finding, not a proof. `found` is a feasible design, if one turned up after
    all. `complete` is false if the search was stopped. A limit over a list is named by its rows,
    unless the conflict takes many of them.
    """

    limits: tuple[str, ...] = ()
    relaxations: tuple[Relaxation, ...] = ()
    found: Design | None = None
    complete: bool = True
    titles: tuple[str, ...] = ()  # `limits` with their labels

    @property
    def sentences(self) -> tuple[str, ...]:
        if self.found is not None:
            return ("The limits do not conflict: a longer search finds a design. Run Auto.",)
        if not self.complete:
            return ("The search for the conflict was stopped.",)
        if not self.limits:
            return ("No design was found within the ranges for which every formula is defined.",)
        titles = self.titles or self.limits
        if len(titles) == 1:
            lead = f"No design was found within the ranges that holds {titles[0]}, even alone."
        else:
            lead = (
                f"No design was found that holds {listing(titles)} together. "
                "Without any one of them, the rest of them can be held."
            )
        return (lead, *(relaxation.sentence for relaxation in self.relaxations))

    def as_json(self) -> dict[str, Any]:
        return {
            "conflict": list(self.limits),
            "relaxations": [relaxation.as_json() for relaxation in self.relaxations],
        }


def find_conflict(
    problem: Problem, nearest: Design, *, stop: Callable[[], bool] = never
) -> Conflict:
    try:
        return _conflict(problem, nearest, stop)
    except Stopped:
        return Conflict(complete=False)


def _conflict(problem: Problem, nearest: Design, stop: Callable[[], bool]) -> Conflict:
    whole = {limit.group: limit for limit in compile_model(problem).limits}
    limits, trials = list(whole), Trials(problem, nearest, stop)
    nearest = trials.attempt(limits, thoroughness=1)
    if nearest.feasible:
        return Conflict(found=compile_model(problem).check(nearest.variables))
    named = guilty = _smallest(trials, limits, nearest)
    relaxations = [
        way for name in guilty for way in relax_limit(trials, whole[name], limits, guilty)
    ]
    if guilty:
        relaxations += filter(None, _bounds(trials, limits, guilty))
    for name in guilty:
        if whole[name].row:
            place = named.index(name)
            before, after = named[:place], named[place + 1 :]
            named = [*before, *_governing(trials, name, before + after), *after]
    labels = {entry.name: entry.label for entry in problem.constraints}
    titles = tuple(beside(labels.get(name.partition(".")[0], ""), name) for name in named)
    return Conflict(limits=tuple(named), relaxations=tuple(relaxations), titles=titles)


def conflicting_limits(problem: Problem, nearest: Design, *, stop: Callable[[], bool]) -> Conflict:
    """The limits alone, each list as a whole, without the search for what would resolve it."""
    limits = list(dict.fromkeys(limit.group for limit in compile_model(problem).limits))
    trials = Trials(problem, nearest, stop)
    try:
        if (nearest := trials.attempt(limits)).feasible:
            return Conflict(found=compile_model(problem).check(nearest.variables))
        return Conflict(limits=tuple(_smallest(trials, limits, nearest)))
    except Stopped:
        return Conflict(complete=False)


def _smallest(trials: Trials, limits: list[str], nearest: Design) -> list[str]:
    """Grow a set until it conflicts, then drop each member that the conflict does not need."""
    guilty = _broken(trials, nearest)
    while (design := trials.attempt(guilty)).feasible:
        more = _broken(trials, design)
        guilty = (
            [x for x in limits if x in guilty or x in more] if set(more) - set(guilty) else limits
        )
        if guilty is limits:
            break
    suspects, guilty = guilty, _needed(trials, guilty)
    # Several conflicts may overlap, and dropping in order need not end at the smallest.
    for size in range(1, len(guilty)):
        if size > 1 and comb(len(suspects), size) > _MOST_SUBSETS:
            break
        for subset in combinations(suspects, size):
            if not set(subset) <= set(guilty) and not trials.attempt(subset).feasible:
                return list(subset)
    return guilty


def _needed(trials: Trials, suspects: list[str], others: Sequence[str] = ()) -> list[str]:
    guilty = suspects
    for limit in suspects:
        rest = [other for other in guilty if other != limit]
        if not trials.attempt([*others, *rest]).feasible:
            guilty = rest
    return guilty


def _broken(trials: Trials, design: Design) -> list[str]:
    return list(dict.fromkeys(state.group for state in trials.states(design) if not state.holds))


def _governing(trials: Trials, group: str, others: list[str]) -> list[str]:
    """The few rows of a limit that conflict with the others, or else the limit as a whole."""
    rows: list[str] = []
    while (design := trials.attempt([*others, *rows])).feasible:
        states = [state for state in trials.states(design) if state.group == group]
        worst = min(states, key=lambda state: state.room)
        if worst.holds or len(rows) == _MOST_ROWS:
            return [group]
        rows = [state.name for state in states if state is worst or state.name in rows]
    return _needed(trials, rows, others) or [group]


def _bounds(trials: Trials, limits: list[str], guilty: list[str]) -> list[Relaxation | None]:
    """For the ends of the ranges against which the conflict presses."""
    problem, design, model = trials.problem, trials.attempt(guilty), compile_model(trials.problem)
    pairs = zip(model.limits, model.compiled_limits, strict=True)
    gaps = [compiled.gap for limit, compiled in pairs if limit.group in guilty]
    involved = frozenset().union(*model.tape.dependencies(gaps))
    pressed = {
        (variable.stem, upper): (variable, upper)
        for place, variable in enumerate(problem.variables)
        if place in involved and variable.kind not in ("list", "row") and not variable.fixed
        for upper in (False, True)
        if _presses(variable, design.variables[variable.name], upper)
    }
    ends = list(pressed.values())
    if problem.structure:  # many members are at their least size, and a trial is dear
        ends = sorted(ends, key=lambda end: not end[1])[:_MOST_OF_A_STRUCTURE]
    return [relax_bound(trials, *end, limits, guilty) for end in ends[:_MOST_BOUNDS]]


def _presses(variable: Variable, value: Value, upper: bool) -> bool:
    part = around(variable, value)
    own_end = part.high == variable.high if upper else part.low == variable.low
    return own_end and abs(part.share(value) - upper) < 0.02
