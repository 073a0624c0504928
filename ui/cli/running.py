"""A search with a progress bar, and handing over a result."""

from collections.abc import Callable, Iterable, Sequence

from core.base.errors import InputError
from core.problem.problem import Problem
from core.scripting import solving
from core.search.result import Result
from core.search.settings import Settings
from ui.cli import console, status
from ui.cli.progress import progress_bar

# Takes a path, and may return sentences about what it left out.
Writer = Callable[[str], Sequence[str] | None]


def search(problem: Problem, settings: Settings, stop: Callable[[], bool]) -> Result:
    with progress_bar() as advance:
        return solving.search(problem, settings, advance, stop)


def export(writers: Iterable[tuple[str | None, Writer]]) -> tuple[list[str], list[InputError]]:
    """Write each file that has a path, and give the notes and the failures.

    Call it before printing, so that neither a failed file nor a closed screen costs the other.
    """
    notes: list[str] = []
    failures = []
    for path, write in writers:
        if path is not None:
            try:
                notes += write(path) or ()
            except InputError as error:
                failures.append(error.within(file=path))
    return list(dict.fromkeys(notes)), failures


def conclude(result: Result, warnings: Iterable[str], failures: Sequence[InputError]) -> int:
    return exit_status(result.feasible, warnings, failures)


def exit_status(feasible: bool, warnings: Iterable[str], failures: Sequence[InputError]) -> int:
    """Say what went wrong, below the result, and give the exit status."""
    for warning in warnings:
        console.warn(warning)
    for failure in failures:
        console.refuse(failure)
    if failures:
        return status.BAD_INPUT
    return status.ANSWER if feasible else status.INFEASIBLE
