"""Consent to run a problem's programs, and how they are run: what scripts and commands share."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from math import isfinite
from typing import TYPE_CHECKING

import numpy as np

from core.base.errors import InputError
from core.base.files import FilePath
from core.base.wording import rough_time
from core.problem.design import Design
from core.problem.problem import Output, Problem
from core.scripting.arguments import Progress, Stop, flag, inputs_of, refuse_overwriting, whole
from core.search.settings import Settings

if TYPE_CHECKING:
    from core.blocks.simulations.session import Session


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    """The keywords and flags of the same names. Checked when made: raises InputError."""

    allow_run: bool = False
    simulations: int | None = None  # the most new runs
    workers: int | None = None
    scheduler: str | None = None
    journal: FilePath | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.allow_run, bool):  # the text "no" must not count as consent
            raise InputError("Give True or False.", entry="allow_run")
        for name in ("simulations", "workers"):
            if (given := getattr(self, name)) is not None:
                if (count := whole(given, name)) < 1:
                    raise InputError("This must be at least 1.", entry=flag(name))
                object.__setattr__(self, name, count)
        for name in ("scheduler", "journal"):
            given = getattr(self, name)
            if given is not None and not (isinstance(given, str | os.PathLike) and given):
                wanted = "a file's name" if name == "journal" else "an address"
                raise InputError(f"It needs {wanted}.", entry=flag(name))


def recall_runs(problem: Problem, journal: FilePath | None = None) -> None:
    """Read the earlier runs of the problem's programs, if it has any. Nothing is run."""
    if problem.runs_programs:
        from core.blocks.simulations.journal import recall

        recall(problem, journal)


@contextmanager
def simulating(
    problem: Problem, options: RunOptions, most: int | None, progress: Progress | None = None
) -> Iterator["Session | None"]:
    """Let the problem's programs run, `most` times at most. Raises InputError without consent.

    It gives None for a problem that has none, and joins a session that is already open.
    """
    if not problem.runs_programs:
        yield None
        return
    from core.blocks.simulations.session import Session, current

    if (outer := current()) is not None:
        yield outer
        return

    def report(session: Session) -> None:
        if progress:
            progress(*run_progress(session))

    refuse_overwriting(*inputs_of(problem, journal=False), journal=options.journal)
    with Session(
        problem,
        allow_run=options.allow_run,
        most=most,
        workers=options.workers or 1,
        scheduler=options.scheduler,
        journal=options.journal,
        on_change=report,
    ) as session:
        report(session)
        yield session


def most_runs(problem: Problem, settings: Settings) -> int | None:
    """Of a search. None for a problem that runs no program."""
    from core.search.settings import default_runs

    return (settings.simulations or default_runs(problem)) if problem.runs_programs else None


def with_runs(work: Callable[[], object], stop: Stop | None = None) -> None:
    """Do the runs that `work` asks for within a session, until they are spent or stopped.

    Doing it again after the session then gives a verdict on every design, run or not.
    """
    from core.blocks.simulations.session import Spent
    from core.tape.blocks import Context, Stopped, within

    with suppress(Spent, Stopped), within(Context(stop) if stop else Context()):
        work()


def run_progress(session: "Session") -> tuple[float | None, str]:
    """The share of the runs that is spent, and the same in words."""
    counts, most, left = session.counts, session.most, session.seconds_left
    words = [f"{counts.runs:,} of at most {most:,} runs" if most else f"{counts.runs:,} runs"]
    words += [f"{counts.failed:,} failed"] * bool(counts.failed)
    words += [f"{counts.reused:,} reused"] * bool(counts.reused)
    words += [f"about {rough_time(left)} left"] if left else []
    return counts.runs / most if most else None, ", ".join(words)


def outputs_of(problem: Problem, design: Design) -> dict[str, tuple[Output, list[float | None]]]:
    """Each output by its name in formulas, with its numbers in a known run. Nothing is run."""
    from core.blocks.simulations.journal import known_results
    from core.compile.model import compile_model

    point = np.array([[v.number(design.variables[v.name]) for v in problem.variables]])
    found = {}
    for placed in compile_model(problem).simulations.values():
        entry, row = placed.simulator.entry, known_results(placed.simulator, placed.given(point))[0]
        numbers = (number if isfinite(number) else None for number in row.tolist())
        for name, output in zip(entry.results, entry.outputs, strict=True):
            found[name] = output, list(islice(numbers, output.count))
    return found
