"""Searches of one problem under only some of its limits."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from core.compile.limits import PartialConstraint
from core.compile.model import compile_model
from core.compile.resolving import Resolver
from core.problem.design import Design, LimitState
from core.problem.problem import Objective, Problem
from core.problem.variable import Variable
from core.search.run import run
from core.search.settings import Settings
from core.tape.blocks import Stopped

_SECONDS = 10.0  # for any one trial


class Trials:
    """Each starts from the designs seen so far. A limit over a list is named whole, or by row."""

    def __init__(self, problem: Problem, start: Design, stop: Callable[[], bool]) -> None:
        self.problem, self._stop, self._model = problem, stop, compile_model(problem)
        self._optional = {f.symbol for f in problem.formulas} & Resolver(problem).used
        self._owners = {
            name: limit.constraint.name
            for limit in self._model.limits
            for name in (limit.name, limit.group)
        }
        self._starts = [start.variables]
        self._known: dict[frozenset[str], Design] = {}

    def attempt(self, limits: Sequence[str], thoroughness: float = 0.3) -> Design:
        """A design that holds these limits, or else the nearest."""
        if (names := frozenset(limits)) not in self._known:
            self._known[names] = self.best(limits, None, thoroughness=thoroughness)
        return self._known[names]

    def states(self, design: Design) -> list[LimitState]:
        """How all the problem's limits stand at a trial's design."""
        return list(self._model.designs([design.variables])[0].constraints.values())

    def best(
        self,
        limits: Sequence[str],
        objective: Objective | None,
        changed: Sequence[Variable] = (),
        thoroughness: float = 0.3,
        eased: tuple[str, str] = ("", ""),
    ) -> Design:
        """`changed` variables replace or join the problem's. `eased` is a constraint's new text.

        Raises Stopped once the user has asked, since a search that was cut short says nothing.
        """
        problem = self.problem
        kept = {
            own: frozenset(name for name in limits if self._owners[name] == own.name)
            for own in problem.constraints
        }
        trial = replace(
            problem,
            variables=tuple({v.name: v for v in (*problem.variables, *changed)}.values()),
            # The problem's own objectives stay, since a design needs them to be defined.
            formulas=(*problem.formulas, *problem.objectives),
            objectives=(objective,) if objective else (),
            constraints=tuple(
                PartialConstraint(
                    name=own.name,
                    unit=own.unit,
                    text=eased[1] if own.name == eased[0] else own.text,
                    kept=names,
                )
                for own, names in kept.items()
                if names
            ),
            doubts=(),
        )
        while spare := self._spare(trial):
            trial = replace(
                trial, formulas=tuple(f for f in trial.formulas if f.symbol not in spare)
            )
        settings = Settings(options={"thoroughness": thoroughness}, time=_SECONDS)
        design = run(trial, settings, stop=self._stop, starts=self._starts).design
        if self._stop():
            raise Stopped
        if not changed:
            self._starts.append(design.variables)
        return design

    def _spare(self, trial: Problem) -> set[str]:
        """Formulas that only dropped limits used. Left unused, they would have to be defined."""
        optional = self._optional.intersection(f.symbol for f in trial.formulas)
        return optional and optional.difference(Resolver(trial).used)
