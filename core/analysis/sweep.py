"""The best design as one parameter, or one variable, goes through a range."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from core.analysis.estimates import estimate_sentence, held_sentence, require_varied
from core.base.errors import InputError, suggestion
from core.base.wording import figure, listing
from core.compile.model import compile_model
from core.compile.working_range import around
from core.problem.changes import with_values
from core.problem.cost import cost_of
from core.problem.design import Design, LimitState
from core.problem.problem import Parameter, Problem
from core.problem.values import read_value, solved_for, whole_entry
from core.problem.variable import Value, Variable, grouped
from core.problem.wording import as_read, beside, limit_words
from core.search.run import improve, never, run
from core.search.settings import Settings
from core.units.unit import tidy

DEFAULT_STEPS = 21
MOST_STEPS = 2000
_ROWS_NAMED = 3
_THOROUGHNESS = 0.33  # neighbours correct each other, so a step may search less than a solve


@dataclass(frozen=True)
class SweepStep:
    """`design` is the best at `value`, or the nearest where none is feasible.

    `unbounded` says how the objective improves without end there, if it does.
    """

    value: Value
    design: Design
    unbounded: str = ""

    @property
    def has_best(self) -> bool:
        return self.design.feasible and not self.unbounded


@dataclass(frozen=True)
class Change:
    """Something that changes between the step at `index` and the one before it."""

    index: int
    words: str


@dataclass(frozen=True, kw_only=True)
class Sweep:
    problem: Problem
    entry: Parameter | Variable
    steps: tuple[SweepStep, ...]
    complete: bool

    @property
    def changes(self) -> tuple[Change, ...]:
        pairs = enumerate(pairwise(self.steps), start=1)
        return tuple(Change(i, words) for i, pair in pairs if (words := self._change(*pair)))

    @property
    def headline(self) -> str:
        basis = estimate_sentence(self.problem, [step.design for step in self.steps])
        return " ".join(filter(None, (self._outline, basis, held_sentence(self.problem))))

    @property
    def _without_end(self) -> str:
        if not (steps := [step for step in self.steps if step.unbounded]):
            return ""
        at = f"{self.entry.name} = {figure(steps[0].value, self.entry.unit)}"
        return (
            f"Unbounded at {len(steps)} of {len(self.steps)} steps{as_read(self.problem.doubts)}, "
            f"where no design is the best. At {at}: {steps[0].unbounded}"
        )

    @property
    def _outline(self) -> str:
        if self._without_end:
            return self._without_end
        feasible = [step for step in self.steps if step.design.feasible]
        count, objective = len(self.steps), self.problem.objective
        read = as_read(self.problem.doubts)
        if not feasible:
            return (
                f"No feasible design was found at any step{read}." if count else "No step was done."
            )
        share = f"{len(feasible)} of {count} steps" if len(feasible) < count else "every step"
        lead = "Estimated feasible" if self.problem.is_estimate else "Feasible"
        words = f"{lead} at {share}{'' if self.complete else ' so far'}{read}"
        if objective is None or len(feasible) < 2:
            return f"{words}."
        between = min(feasible, key=lambda step: cost_of(self.problem, step.design))
        first, best, last = (
            f"{figure(step.design.objective, objective.unit)} at "
            f"{self.entry.name} = {figure(step.value, self.entry.unit)}"
            for step in (feasible[0], between, feasible[-1])
        )
        words = f"{words}, with {objective.title} from {first} to {last}."
        at_ends = {figure(step.design.objective) for step in (feasible[0], feasible[-1])}
        dips = figure(between.design.objective) not in at_ends
        return f"{words} The best is {best}." if dips else words

    @property
    def sentences(self) -> tuple[str, ...]:
        at = [figure(step.value, self.entry.unit) for step in self.steps]
        return tuple(
            f"From {self.entry.name} = {at[c.index - 1]} to {at[c.index]}: {c.words}."
            for c in self.changes
        )

    @property
    def _others(self) -> list[Variable]:
        return [v for v in self.problem.variables if self.entry.name not in (v.name, v.stem)]

    def _change(self, first: SweepStep, second: SweepStep) -> str:
        before, after = first.design, second.design
        if not (before.feasible and after.feasible):
            if before.feasible == after.feasible:
                return ""
            return "feasible designs begin" if after.feasible else "feasible designs end"
        if first.unbounded or second.unbounded:
            if first.unbounded and second.unbounded:
                return ""
            return f"the objective {'becomes' if second.unbounded else 'ceases to be'} unbounded"
        was, now = self._binding(before), self._binding(after)
        words = []
        for stem, rows in grouped(v for v in self._others if v.count).items():
            moved = [v for v in rows if before.variables[v.name] != after.variables[v.name]]
            each = [
                f"{v.label or v.name} becomes {figure(after.variables[v.name], v.unit)}"
                for v in moved
            ]
            words += [f"{stem} changes in {len(moved)} rows"] if len(moved) > _ROWS_NAMED else each
        for verb, these, others in (("start", now, was), ("cease", was, now)):
            if names := [name for name in these if name not in others]:
                words.append(f"{listing(names)} {verb}{'s' * (len(names) == 1)} to bind")
        return "; ".join(words)

    def _binding(self, design: Design) -> list[str]:
        ends = [
            f"the {end} of {beside(v.label, v.name)}"
            for v in self._others
            if not v.count and not v.fixed
            for end, share in (("minimum", 0), ("maximum", 1))
            if abs(around(v, design.variables[v.name]).share(design.variables[v.name]) - share)
            < 1e-9
        ]
        return [
            self._limit(design, state) for state in design.constraints.values() if state.active
        ] + ends

    def _limit(self, design: Design, state: LimitState) -> str:
        """With `or`, a leap to another branch is a change too."""
        words = limit_words(design, state.name)
        return f"branch {state.branch + 1} of {words}" if state.name in self._either else words

    @cached_property
    def _either(self) -> set[str]:
        return {limit.name for limit in compile_model(self.problem).limits if limit.branches}

    def as_json(self) -> dict[str, Any]:
        return {
            "designs": [
                {"value": step.value, **step.design.as_json()}
                | ({"unbounded": step.unbounded} if step.unbounded else {})
                for step in self.steps
            ],
            "changes": list(self.sentences),
        }


def sweepable(problem: Problem) -> list[Parameter | Variable]:
    """A variable with `each` can be swept in all its rows at once, or in one."""
    entries: list[Parameter | Variable] = [*problem.parameters]
    for rows in grouped(problem.variables).values():
        entries += [whole_entry(rows[0]), *rows] if rows[0].each else rows
    return entries


def swept_entry(problem: Problem, name: str) -> Parameter | Variable:
    problem.require_formulas("A sweep needs")
    entries = sweepable(problem)
    for entry in entries:
        if entry.name == name:
            return entry
    hint = solved_for(problem, name) or suggestion(name, [entry.name for entry in entries])
    raise InputError(f"There is no parameter or variable '{name}'.{hint}", file=problem.file)


def require_sweepable(problem: Problem, name: str) -> None:
    """Refuses what a model of a simulation's runs knows nothing of."""
    names = [name, *(v.name for v in problem.variables if v.stem == name)]
    require_varied(problem, names, "Solve at each value that matters instead.")


def near_best(problem: Problem, entry: Parameter | Variable) -> Parameter | Variable:
    """A variable with an open side and no typed value takes its value in a good design."""
    if not isinstance(entry, Variable) or not entry.is_open or entry.value is not None:
        return entry
    found = run(problem, Settings(options={"thoroughness": 0.1}, evaluations=5000))
    name = next(v.name for v in problem.variables if entry.name in (v.name, v.stem))
    return replace(entry, value=found.variables[name]) if found.feasible else entry


def usual_range(entry: Parameter | Variable) -> tuple[float, float]:
    """A variable's range (if open, a part of it), or half a parameter's value either side."""
    if isinstance(entry, Variable):
        return around(entry).low, around(entry).high
    reach = abs(entry.value) / 2 or 1.0
    return entry.value - reach, entry.value + reach


def sweep_values(
    entry: Parameter | Variable,
    first: Value | None = None,
    last: Value | None = None,
    steps: int = DEFAULT_STEPS,
) -> list[Value]:
    """`steps` values, both ends among them. A discrete variable takes its own sizes."""
    if not 2 <= steps <= MOST_STEPS:
        raise InputError(f"A sweep takes from 2 to {MOST_STEPS:,} steps.")
    ends = [
        usual if given is None else read_value(entry, given)
        for given, usual in zip((first, last), usual_range(entry), strict=True)
    ]
    if isinstance(entry, Variable) and entry.count:
        start, end = (entry.nearest(entry.number(value)) for value in ends)
        count = abs(end - start) + 1
        places = np.linspace(start, end, count if entry.kind == "row" else min(steps, count))
        return [entry.choice(round(place)) for place in places.tolist()]
    if ends[0] == ends[1]:
        raise InputError("A sweep needs two different ends.", entry=entry.name)
    spaced = np.linspace(float(ends[0]), float(ends[1]), steps)
    return [tidy(value, 1e-15) for value in spaced.tolist()]


def sweep(
    problem: Problem,
    name: str,
    values: Sequence[Value],
    *,
    seed: int = 1,
    stop: Callable[[], bool] = never,
    on_progress: Callable[[Sweep, float], None] | None = None,
) -> Sweep:
    """Each step is searched afresh as well as from its neighbours. Stopping keeps those done."""
    found = Sweep(problem=problem, entry=swept_entry(problem, name), steps=(), complete=False)
    require_sweepable(problem, name)
    problems = [with_values(problem, {name: value}) for value in values]
    designs: list[Design] = []
    unbounded: list[str] = []

    def so_far() -> Sweep:
        return replace(found, steps=tuple(map(SweepStep, values, designs, unbounded)))

    for number, each in enumerate(problems):
        effort = {"thoroughness": _THOROUGHNESS if designs else 1}
        settings = Settings(seed=(seed + number) % 2**32, options=effort)
        starts = [designs[-1].variables] if designs and not unbounded[-1] else []
        result = run(each, settings, stop=stop, starts=starts)
        if stop():
            return so_far()
        designs.append(result.design)
        unbounded.append(result.unbounded)
        if on_progress:
            on_progress(so_far(), len(designs) / len(values))
    # A valley that was first found at a later step may be the better one earlier too.
    for number in reversed(range(len(designs) - 1)):
        if stop():
            break
        if unbounded[number] or unbounded[number + 1]:
            continue
        again = improve(problems[number], [designs[number + 1].variables], stop=stop).design
        own, other = cost_of(problem, designs[number]), cost_of(problem, again)
        if other < own and own - other > 1e-9 * abs(other):
            designs[number] = again
    return replace(so_far(), complete=True)
