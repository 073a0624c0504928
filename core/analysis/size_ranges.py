"""What a parameter does to a design with whole numbers or stock sizes, found by solving again.

No slope tells when the next size takes over, so slopes alone would call such a design insensitive.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from functools import cached_property
from math import inf
from time import monotonic

import numpy as np

from core.analysis.near_misses import NearMisses
from core.base.errors import InputError
from core.base.wording import figure
from core.compile.model import Model, compile_model
from core.problem.cost import cost_of, sign_of
from core.problem.design import Design
from core.problem.problem import Parameter, Problem
from core.search.run import improve, run
from core.search.settings import Settings
from core.tape.program import Program

REACH = 0.5  # how far a parameter is moved each way, as a share of its value
SECONDS = 30.0
_STEP = 0.01
_QUICK = 0.3  # Auto's thoroughness, where a search only has to beat a known design
_BETTER = 1e-6
_ROUNDS = 12
_HALVINGS = 24


@dataclass(frozen=True)
class SizeRange:
    """The values of a parameter between which the chosen sizes stay the best.

    An end is None if they still are at REACH from its value.
    """

    parameter: Parameter
    low: float | None
    high: float | None

    @property
    def text(self) -> str:
        """A star marks an end at which the search stopped. The others are shortened inwards."""
        value, ends = self.parameter.value, []
        for end, side, way in ((self.low, -1, ROUND_CEILING), (self.high, 1, ROUND_FLOOR)):
            if end is None:
                ends.append(f"{figure(value + side * REACH * abs(value))}*")
                continue
            for digits in range(4, 13):
                shown = float(Context(digits, way).create_decimal(f"{end:.13g}"))
                if abs(shown - end) <= 0.1 * abs(end - value):
                    break
            ends.append(figure(shown, digits=digits))
        return f"{ends[0]} to {ends[1]} {self.parameter.unit}".strip()


@dataclass(frozen=True, kw_only=True)
class SizeEffects:
    """`stepped` has the best design with 1% more of each parameter, or the nearest if none is.

    A parameter is left out of either if it is 0, cannot vary, or was not reached in the time.
    """

    stepped: Mapping[str, Design] = field(default_factory=dict)
    ranges: Mapping[str, SizeRange] = field(default_factory=dict)
    complete: bool = True


def sized(problem: Problem) -> list[str]:
    """The discrete variables that the search is free to choose."""
    return [v.name for v in problem.variables if (v.count or 0) > 1 and not v.fixed]


def same_sizes(problem: Problem, one: Design, other: Design) -> bool:
    return all(one.variables[name] == other.variables[name] for name in sized(problem))


def best_sizes(problem: Problem, design: Design, stop: Callable[[], bool]) -> Design:
    """The design, unless a short search finds better sizes."""
    found = _search(problem, [design], _QUICK, stop)[0]
    return found if _beats(problem, found, design) else design


def find_size_effects(problem: Problem, design: Design, stop: Callable[[], bool]) -> SizeEffects:
    """`design` is the best one, and feasible."""
    deadline = monotonic() + SECONDS

    def over() -> bool:
        return stop() or monotonic() > deadline

    rivals: list[Design] = []
    listed = NearMisses.of(problem, over)
    trials = [
        _Trial(problem, design, p, over, rivals, listed) for p in problem.parameters if p.value
    ]
    stepped, ranges = {}, {}
    with suppress(_UnfinishedError):
        for trial in trials:
            with suppress(InputError):  # such as the end of a sum, which must be whole
                stepped[trial.parameter.name] = trial.step()
        for trial in trials:
            if (name := trial.parameter.name) in stepped:
                with suppress(InputError):
                    ranges[name] = trial.size_range()
        return SizeEffects(stepped=stepped, ranges=ranges)
    return SizeEffects(stepped=stepped, ranges=ranges, complete=False)


class _UnfinishedError(Exception):
    """The time is up, or the user has stopped."""


class _Trial:
    """One parameter, moved by shares of its value."""

    def __init__(
        self,
        problem: Problem,
        design: Design,
        parameter: Parameter,
        over: Callable[[], bool],
        rivals: list[Design],
        listed: NearMisses | None,
    ) -> None:
        self.parameter, self._listed = parameter, listed
        self._problem, self._design, self._over = problem, design, over
        self._all_discrete = all(v.count or v.fixed for v in problem.variables)
        # Other parameters' rivals save searches, where they need no solving again to be compared.
        self._rivals = rivals if self._all_discrete else []

    def step(self) -> Design:
        problem = self._moved(_STEP)
        own = self._refitted(problem, [self._design])
        if own.feasible and not self._challenged(problem, own):
            return own
        found = self._searched(problem, [own, *self._rivals], 1)[0]
        return found if found.feasible or not own.feasible else own

    def size_range(self) -> SizeRange:
        shares = [self._edge(-REACH), self._edge(REACH)]
        ends = [None if share is None else self.parameter.value * (1 + share) for share in shares]
        return SizeRange(self.parameter, *(ends if self.parameter.value > 0 else ends[::-1]))

    def _edge(self, reach: float) -> float | None:
        """Bisect against the known rivals, then search at that edge for a new one."""
        share = _STEP if reach > 0 and not self._stays(_STEP) else reach
        for _ in range(_ROUNDS):
            share = share if self._stays(share) else self._last_staying(share)
            problem = self._moved(share)
            if not share or not self._challenged(problem, self._refitted(problem, [self._design])):
                return None if share == reach else share
        raise InputError("The sizes have too many rivals to tell where they change.")

    def _last_staying(self, outer: float) -> float:
        inner = 0.0
        for _ in range(_HALVINGS):
            if abs(outer - inner) <= 1e-3 * abs(inner):
                break
            middle = (inner + outer) / 2
            inner, outer = (middle, outer) if self._stays(middle) else (inner, middle)
        return inner

    def _stays(self, share: float) -> bool:
        problem = self._moved(share)

        def best(designs: Sequence[Design]) -> Design:
            if self._model is None:
                return self._refitted(problem, designs)
            value = {self.parameter.name: self.parameter.value * (1 + share)}
            found = self._model.designs([design.variables for design in designs], value)
            return min(self._checked(found), key=lambda design: cost_of(problem, design))

        own = best([self._design])
        if not (own.feasible and self._rivals):
            return own.feasible
        rivals = self._hopeful(self.parameter.value * (1 + share)) if self._model else self._rivals
        return not (rivals and _beats(problem, best(rivals), own))

    def _hopeful(self, value: float) -> list[Design]:
        """The rivals, without those that cost more or break a limit. A verdict takes far longer."""
        variables, designs = self._problem.variables, self._rivals
        compared = (self._design, *designs)
        rows = np.array(
            [[*(v.number(x.variables[v.name]) for v in variables), value] for x in compared]
        )
        objective, limits = self._screens
        costs = sign_of(self._problem.objective) * objective(rows)[0]
        if not (kept := costs[1:] < costs[0]).any():
            return []
        gaps, allowed = limits(rows[1:][kept]).reshape(2, -1, kept.sum())
        return [designs[place] for place in np.flatnonzero(kept)[(gaps <= allowed).all(axis=0)]]

    @cached_property
    def _screens(self) -> tuple[Program, Program]:
        """The objective; and the gaps of the limits, followed by what is allowed of each."""
        model, objective = self._model, self._problem.objective
        assert model is not None and objective is not None
        plain = [limit for limit in model.compiled_limits if not limit.branches]
        limits = [*(own.gap for own in plain), *(own.allowance for own in plain)]
        return Program(model.tape, [model.named[objective.name]]), Program(model.tape, limits)

    @cached_property
    def _model(self) -> Model | None:
        """With the parameter as an input, so that a bisection compiles only once."""
        if self._all_discrete:
            names = [each.name for each in (*self._problem.variables, self.parameter)]
            with suppress(InputError):
                return Model(self._problem, names)
        return None

    def _challenged(self, problem: Problem, own: Design) -> bool:
        """Whether a search finds better sizes, which then join the rivals."""
        cost = cost_of(problem, own)
        enough = cost - _BETTER * abs(cost) if own.feasible else -inf
        found = self._searched(problem, [own], _QUICK, enough)
        rivals = [design for design in found if _beats(problem, design, own)]
        known = [design.variables for design in self._rivals]
        new = [design for design in rivals if design.variables not in known]
        self._rivals += new if self._all_discrete else rivals[:1]
        return bool(rivals)

    def _searched(
        self, problem: Problem, starts: Sequence[Design], thoroughness: float, enough: float = -inf
    ) -> Sequence[Design]:
        found = self._listed.best(problem, self._over, enough) if self._listed else []
        return self._checked(found or _search(problem, starts, thoroughness, self._over))

    def _refitted(self, problem: Problem, designs: Sequence[Design]) -> Design:
        """The best of these designs' sizes, with the continuous variables solved again."""
        starts = [design.variables for design in designs]
        if self._all_discrete:
            found = compile_model(problem).designs(starts)
        else:
            found = list(improve(problem, starts, stop=self._over).designs)
        return min(self._checked(found), key=lambda design: cost_of(problem, design))

    def _checked(self, designs: Sequence[Design]) -> Sequence[Design]:
        if self._over():  # a search that was cut short says nothing
            raise _UnfinishedError
        return designs

    def _moved(self, share: float) -> Problem:
        moved = replace(self.parameter, value=self.parameter.value * (1 + share))
        parameters = (moved if p is self.parameter else p for p in self._problem.parameters)
        return replace(self._problem, parameters=tuple(parameters), reference=None)


def _search(
    problem: Problem, starts: Sequence[Design], thoroughness: float, stop: Callable[[], bool]
) -> Sequence[Design]:
    settings = Settings(options={"thoroughness": thoroughness})
    return run(problem, settings, stop=stop, starts=[each.variables for each in starts]).designs


def _beats(problem: Problem, rival: Design, own: Design) -> bool:
    """Whether it is better, and has other sizes."""
    cost = cost_of(problem, rival)
    better = rival.feasible and cost + _BETTER * abs(cost) < cost_of(problem, own)
    return better and not same_sizes(problem, rival, own)


def change_per_cent(before: Design, after: Design) -> float | None:
    if not (after.feasible and before.objective and after.objective is not None):
        return None
    return (after.objective / before.objective - 1) / _STEP
