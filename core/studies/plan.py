"""What a study is asked to do: every entry on every problem, once for each seed."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from core.base.errors import InputError
from core.base.options import describe, option
from core.problem.problem import Problem
from core.search.algorithms import find_algorithm
from core.search.settings import DEFAULT_EVALUATIONS, Settings

_SET_BY_THE_STUDY = ("evaluations", "time", "seed")


@dataclass(frozen=True)
class Entry:
    """An algorithm with its settings. The study sets the budget and the seed."""

    label: str
    settings: Settings


class Run(NamedTuple):
    """Names one run: a name of `Study.names`, an entry's label and a seed."""

    problem: str
    entry: str
    seed: int


@dataclass(frozen=True, kw_only=True)
class Study:
    """Checked when made: a bad value raises InputError. Numbers may be given as text.

    `names` are what the results call the problems: by default their own names, made distinct.
    """

    problems: tuple[Problem, ...]
    entries: tuple[Entry, ...]
    runs: int = option(25, "Runs", "How many seeds each algorithm gets.", low=1, high=10_000)
    evaluations: int = option(
        DEFAULT_EVALUATIONS, "Evaluations", "The budget of each run.", low=1, high=10**12
    )
    seed: int = option(1, "First seed", "The runs count up from it.", low=0, high=2**32 - 1)
    names: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        values = {entry.name: entry.read(getattr(self, entry.name)) for entry in describe(Study)}
        values["problems"], values["entries"] = tuple(self.problems), tuple(self.entries)
        values["names"] = tuple(self.names) or _distinct(p.name for p in self.problems)
        for name, value in values.items():
            object.__setattr__(self, name, value)
        if not self.problems or not self.entries:
            raise InputError("A study needs at least one problem and one algorithm.")
        for problem in self.problems:
            if problem.runs_programs:
                raise InputError(
                    f"A study cannot take '{problem.name}': its searches would run the simulation "
                    f"up to {len(self.entries) * self.runs * self.evaluations:,} times. "
                    "Solve it instead.",
                    file=problem.file,
                )
        if len(self.names) != len(self.problems):
            raise InputError("A study needs one name for each problem.")
        for names in (self.names, self.labels):
            if twice := [name for name in names if names.count(name) > 1]:
                raise InputError(f"'{twice[0]}' is in the study twice.")
        if self.seeds[-1] >= 2**32:
            raise InputError(f"The last seed would be above {2**32 - 1:,}.", entry="seed")

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(entry.label for entry in self.entries)

    @property
    def seeds(self) -> range:
        return range(self.seed, self.seed + self.runs)

    @property
    def size(self) -> int:
        """How many runs there are in all."""
        return len(self.problems) * len(self.entries) * self.runs

    @property
    def grid(self) -> tuple[int, ...]:
        return evaluation_grid(self.evaluations)

    def problem(self, name: str) -> Problem:
        return self.problems[self.names.index(name)]

    def schedule(self) -> list[Run]:
        """Every run, seed by seed, so that a study stopped early is still even."""
        return [Run(p, e, seed) for seed in self.seeds for p in self.names for e in self.labels]

    def settings(self, run: Run) -> Settings:
        own = self.entries[self.labels.index(run.entry)].settings
        return replace(own, evaluations=self.evaluations, seed=run.seed, time=None)


def evaluation_grid(budget: int) -> tuple[int, ...]:
    """Where curves are sampled: fine enough for a linear axis and for a logarithmic one."""
    points = np.concatenate([np.geomspace(1, budget, 50), np.linspace(0, budget, 101)[1:]])
    return tuple(sorted({max(1, round(point)) for point in points.tolist()}))


def read_entries(text: str, shared: Mapping[str, Any] | None = None) -> tuple[Entry, ...]:
    """Entries from text such as "de, ofa:penalty=1e3, ofa:penalty=1e6:population=40".

    `shared` holds settings for every entry that does not give its own.
    """
    words = [re.sub(r"\s*([:=])\s*", r"\1", word.strip()) for word in text.split(",")]
    return tuple(_entry(word, shared or {}) for word in words if word)


def _entry(word: str, shared: Mapping[str, Any]) -> Entry:
    name, *pairs = word.split(":")
    if "=" in name:
        raise InputError(f"Join '{word}' to its algorithm with a colon, as in de:{word}.")
    algorithm = find_algorithm(name)
    general = {entry.name for entry in describe(Settings)}
    known = general | {entry.name for entry in algorithm.options}
    own: dict[str, Any] = {}
    for pair in pairs:
        key, _, value = pair.replace("-", "_", pair.partition("=")[0].count("-")).partition("=")
        if not key or not value or key in own:
            raise InputError("Write each setting once, as :KEY=VALUE.", entry=word)
        if key in _SET_BY_THE_STUDY:
            raise InputError("The budget and the seeds are the same for all entries.", entry=word)
        own[key] = value
    given: dict[str, Any] = {key: value for key, value in shared.items() if key in known} | own
    if given.keys() & {"penalty", "exponent"}:
        given.setdefault("constraints", "static")
    try:
        settings = Settings(
            algorithm=algorithm.name,
            options={key: value for key, value in given.items() if key not in general},
            **{key: value for key, value in given.items() if key in general},
        )
    except InputError as error:
        raise InputError(str(error), entry=word) from None
    return Entry(":".join([algorithm.name, *pairs]), settings)


def _distinct(names: Iterable[str]) -> tuple[str, ...]:
    taken: list[str] = []
    for name in names:
        free, number = name, 1
        while free in taken:
            number += 1
            free = f"{name} ({number})"
        taken.append(free)
    return tuple(taken)
