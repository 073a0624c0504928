"""Command lines for the user to run."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from core.base.errors import InputError
from core.base.wording import quoted
from core.present.rows import exact
from core.problem.changes import with_objective, with_values
from core.problem.problem import Problem

if TYPE_CHECKING:
    from core.analysis.rounding import Rounded


def verifying_command(problem: Problem, rounded: "Rounded", *, in_folder: bool = False) -> str:
    """The `check` that runs a rounded design, if that is only an estimate.

    With `in_folder`, it is to be typed in the design file's folder.
    """
    if rounded.estimate is None:
        return ""
    source = source_words(problem)
    start = [source[0] if in_folder else problem.file, *source[1:]] if source else ["FILE"]
    free = (v.name for v in problem.variables if not v.fixed)
    values = (f"{name}={rounded.printed[name]}" for name in free)
    words = ["trunnion", "check", start[0], *values, *start[1:], *running_words(problem)]
    return " ".join(map(quoted, words))


def running_words(problem: Problem) -> list[str]:
    """Those that let a command run the problem's programs, and find their earlier runs."""
    if not problem.runs_programs:
        return []
    from core.blocks.simulations.journal import journal_in_use
    from core.compile.model import compile_model

    placed = compile_model(problem).simulations.values()
    journal = journal_in_use(problem, (each.simulator for each in placed))
    return [*(["--journal", str(journal)] if journal else []), "--allow-run"]


def source_words(problem: Problem) -> list[str] | None:
    """The words that load this very problem. They are tried, since a sheet may be unsaved."""
    with suppress(InputError):
        for words, saved in _originals(problem):
            before = {p.name: p.value for p in saved.parameters}
            changes = {p.name: p.value for p in problem.parameters if p.value != before.get(p.name)}
            fixed = {
                v.name: v.current for v in problem.variables if v.fixed and v not in saved.variables
            }
            objective = (
                problem.objective.name
                if problem.objective and problem.objective != saved.objective
                else None
            )
            again = with_values(saved, changes | fixed) if changes or fixed else saved
            again = with_objective(again, objective) if objective else again
            if replace(again, reference=None) == replace(problem, reference=None):
                for name, value in {**changes, **fixed}.items():
                    words += ["--set", f"{name}={exact(value)}"]
                return words + (["--objective", objective] if objective else [])
    return None


def _originals(problem: Problem) -> Iterator[tuple[list[str], Problem]]:
    from core.designfile.library import FOLDER, load_problem
    from core.kinds.registry import kind_named

    if os.path.isfile(problem.file):
        path = Path(problem.file)
        by_name = path.resolve().parent in (FOLDER.resolve(), FOLDER.resolve() / "templates")
        name = path.stem if by_name else path.name
        name = "./" * name.startswith("-") + name
        yield [name], load_problem(path)
        if problem.display:
            system = problem.display.system
            yield [name, "--units", system], load_problem(path, system)
    elif problem.objective and (kind := kind_named(name := problem.objective.text)):
        count = len(problem.variables)
        for centred in (False, True):
            words = [name, "--dimension", str(count), *["--centred"] * centred]
            yield words, kind.find(name, count, centred=centred)
