"""Reading a problem, solving it, and checking a design."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from core.base.errors import InputError
from core.base.files import FilePath
from core.base.options import read_options
from core.base.wording import figure
from core.problem.changes import with_objective, with_values
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.values import Given, by_row, read_design
from core.scripting.arguments import Progress, Source, Stop, Values, given
from core.scripting.importing import import_workbook, is_workbook
from core.scripting.simulating import (
    RunOptions,
    most_runs,
    recall_runs,
    simulating,
    with_runs,
)
from core.search.result import Result, Snapshot
from core.search.settings import Settings


def load(
    problem: Source,
    *,
    set: Values | None = None,
    objective: str | None = None,
    dimension: int | None = None,
    centred: bool = False,
    units: str | None = None,
) -> Problem:
    """Read a design file or a workbook, or a built-in problem or a test function by its name.

    Args:
        problem: A path, a name from `trunnion list`, or a `Problem` to change.
        set: Values that change parameters or fix variables. Text may carry a unit.
        objective: Which of several objectives to optimise. Default: the first.
        dimension: How many variables a test function has. Other problems ignore it.
        centred: Take a classic test function as published, unshifted.
        units: "si" or "us": the units of all that goes in and comes out, `set` included.
            Default: as the file has them.

    Raises:
        InputError: The file cannot be read or has a mistake, or a name is unknown.

    Example:
        >>> core.load("welded-beam", set={"P": 8000}).name
        'Welded beam'
    """
    from core.designfile.library import load_problem
    from core.kinds.registry import kind_named
    from core.units.systems import check_system

    system = "" if units is None else check_system(units)
    if isinstance(problem, Problem):
        loaded = problem
    elif not isinstance(problem, str | os.PathLike):
        raise InputError(f"Give a problem, its name or its path, not a {type(problem).__name__}.")
    elif isinstance(problem, str) and (kind := kind_named(problem)):
        loaded = kind.find(problem, dimension, centred=centred)
    elif is_workbook(problem):
        loaded = import_workbook(problem).problem
    else:
        loaded = load_problem(problem, system)
    if system and not (loaded.display and loaded.display.system == system):
        from core.compile.resolving import Resolver
        from core.designfile.display import in_system

        loaded.require_formulas("Showing other units needs")
        loaded = in_system(loaded, Resolver(loaded), system)[0]
    if set:
        loaded = with_values(loaded, set)
    return with_objective(loaded, objective) if objective else loaded


def loads(
    text: str, *, set: Values | None = None, objective: str | None = None, units: str | None = None
) -> Problem:
    """Read a problem from the text of a design file.

    Args:
        text: What the file would hold.
        set, objective, units: As for `load`.

    Raises:
        InputError: The text has a mistake. The error gives its place.

    Example:
        >>> text = 'format = 1\\nname = "Bar"\\n[variables]\\nd = { min = 1, max = 9 }'
        >>> core.loads(text).variables[0].name
        'd'
    """
    from core.designfile.reading import read_design_text

    if not isinstance(text, str):
        raise InputError(f"Give a design file's text, not a {type(text).__name__}.")
    problem = read_design_text(text.removeprefix("\ufeff"), display=units or "")
    return load(problem, set=set, objective=objective)


def solve(
    problem: Source,
    algorithm: str = "auto",
    *,
    set: Values | None = None,
    objective: str | None = None,
    population: int | None = None,
    options: Mapping[str, Any] | None = None,
    seed: int | None = None,
    evaluations: int | None = None,
    time: float | None = None,
    target: float | None = None,
    constraints: str | None = None,
    penalty: float | None = None,
    exponent: float | None = None,
    raw_violations: bool = False,
    polish: bool = False,
    allow_run: bool = False,
    simulations: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: FilePath | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
    **settings: Any,
) -> Result:
    """Search for the best design. Finding nothing feasible is a result too: test `feasible`.

    Args:
        problem, set, objective: As for `load`.
        algorithm: A name from `trunnion list`.
        population, options: The algorithm's own settings.
        seed: The same seed gives the same run. Default: 1.
        evaluations, time: The most designs to try, and the most seconds.
        target: Stop at a feasible design whose objective is this good.
        constraints: How the search ranks designs that break a limit. Default: "feasibility".
        penalty, exponent: The penalty's weight and power. Alone, either selects "static".
        raw_violations: Take violations as they are, not as a share of each limit's size.
        polish: Refine the best design with SQP at the end.
        allow_run: Let the commands in the file's [simulations] run.
        simulations, workers: The most new runs of them, and how many go side by side.
        scheduler: The address of a dask cluster to run them on.
        journal: Where finished runs are kept. Default: beside the design file.
        progress: Called with the share done (None if unknown) and a few words.
        stop: Asked between steps. Once it is true, the best so far is returned.
        **settings: Those above, spelt with hyphens as on the command line.

    Raises:
        InputError: The problem or a setting has a mistake, or a program may not be run.

    Example:
        >>> result = core.solve("welded-beam")
        >>> result.feasible, round(result.objective, 5)
        (True, 1.72485)
    """
    named = given(seed=seed, evaluations=evaluations, time=time, target=target, polish=polish)
    named |= given(constraints=constraints, penalty=penalty, exponent=exponent)
    named |= given(simulations=simulations)
    read = read_options(Settings, {**named, "raw_violations": raw_violations, **settings}, "solve")
    if read.keys() & {"penalty", "exponent"}:
        read.setdefault("constraints", "static")
    own = {**(options or {}), **given(population=population)}
    chosen = Settings(algorithm=algorithm, options=own, **read)
    running = RunOptions(allow_run=allow_run, workers=workers, scheduler=scheduler, journal=journal)
    loaded = load(problem, set=set, objective=objective)
    with simulating(loaded, running, most_runs(loaded, chosen), progress):
        return search(loaded, chosen, progress, stop)


def search(
    problem: Problem, settings: Settings, progress: Progress | None, stop: Stop | None
) -> Result:
    from core.search.run import run

    def report(snapshot: Snapshot) -> None:
        assert progress
        if problem.runs_programs:
            return  # its session reports, in runs
        best, goal = snapshot.design, problem.objective
        found = f"best {figure(best.objective, goal.unit)}" if goal else "feasible"
        words = found if best.feasible else "nothing feasible yet"
        words = snapshot.activity or f"{snapshot.evaluations:,} evaluations, {words}"
        progress(snapshot.progress, words)

    return run(problem, settings, stop=stop, on_snapshot=report if progress else None)


def check(
    problem: Source,
    design: Design | Values | None = None,
    /,
    *,
    allow_run: bool = False,
    simulations: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: FilePath | None = None,
    **values: Given,
) -> Design:
    """Give the verdict on one design.

    Args:
        problem: As for `load`.
        design: A value for each variable that is not fixed, or a `Design` to check afresh.
            With no values at all, the design that was saved in the file. That runs no program.
        allow_run, simulations, workers, scheduler, journal: As for `solve`. Where a variable
            has one of these names, the keyword is its value.
        **values: The same by keyword. They override `design`. A variable with `each` takes a list,
            or one value for every row; `h.1` names one row.

    Raises:
        InputError: A variable is missing or unknown, a value cannot be read, or a program may
            not be run.

    Example:
        >>> core.check("welded-beam", h=0.3, l=3.5, t="230 mm", b=0.3).feasible
        True
    """
    loaded = load(problem)
    named = given(simulations=simulations, workers=workers, scheduler=scheduler, journal=journal)
    named |= {} if allow_run is False else {"allow_run": allow_run}
    values |= {v.stem: named.pop(v.stem) for v in loaded.variables if v.stem in named}
    running = RunOptions(**named)
    if design is None and not values and (kept := saved_design(loaded, journal=running.journal)):
        return kept.design
    verdict = _judging(loaded, design, values)
    with simulating(loaded, running, running.simulations) as session:
        if session is not None:
            with_runs(verdict)
    return verdict()


def _judging(
    problem: Problem, design: Design | Values | None, values: Values
) -> Callable[[], Design]:
    """Reads the values at once, and gives what judges them."""
    from core.compile.judging import judge

    own = design.variables if isinstance(design, Design) else design
    point = read_design(problem, by_row(problem, own or {}) | by_row(problem, values))
    return lambda: judge(problem, [point])[0]


def saved_design(problem: Source, *, journal: FilePath | None = None) -> Result | None:
    """The design that Save kept in the file, under a fresh verdict, or None if there is none.

    The result's `kept` is "stale" if an input has changed since, and otherwise "current".

    Args:
        problem: As for `load`.
        journal: As for `solve`. A program's results come from it, and nothing is run.

    Raises:
        InputError: The saved values no longer fit the variables.

    Example:
        >>> core.saved_design("welded-beam") is None
        True
    """
    from core.designfile.kept import kept_result

    recall_runs(loaded := load(problem), journal)
    return kept_result(loaded)


def result_of(
    subject: Result | Source,
    design: Design | Values | None,
    progress: Progress | None,
    stop: Stop | None,
) -> Result:
    """A result as it is, a design as a result with no search or run, or else a fresh search."""
    if design is None:
        if isinstance(subject, Result):
            return subject
        return solve(subject, progress=progress, stop=stop)
    recall_runs(problem := problem_of(subject))
    return Result(
        problem=problem,
        settings=Settings(),
        designs=(_judging(problem, design, {})(),),
        history=(),
        evaluations=0,
        seconds=0.0,
        stopped_by="user",
    )


def problem_of(
    subject: Result | Source, set: Values | None = None, objective: str | None = None
) -> Problem:
    source = subject.problem if isinstance(subject, Result) else subject
    return load(source, set=set, objective=objective)
