"""What an analysis of a problem with a simulation works from: its known runs, or else a search."""

from dataclasses import replace
from typing import NamedTuple

from core.base.errors import InputError
from core.problem.design import Design
from core.problem.problem import Problem
from core.scripting.arguments import Progress, Source, Stop, Values
from core.scripting.simulating import RunOptions, recall_runs, simulating
from core.scripting.solving import problem_of, result_of, search
from core.search.result import Result
from core.search.settings import Settings, default_runs


class Basis(NamedTuple):
    """A problem with models for its programs, and the best design that was run, if known."""

    problem: Problem
    design: Design | None


def basis_of(
    subject: Result | Source,
    problem: Problem,
    options: RunOptions,
    seed: int,
    progress: Progress | None,
    stop: Stop | None,
) -> Basis:
    """`problem` is the subject's, with any changes. It searches only if `search_ahead` says so."""
    if not problem.runs_programs:
        return Basis(problem, None)
    from core.analysis.estimates import estimated

    recall_runs(problem, options.journal)
    design = _as_run(problem, subject.design) if isinstance(subject, Result) else None
    if design is not None and options.simulations is None:
        return Basis(estimated(problem, design), design)
    if not (ahead := search_ahead(problem, options)):
        return _known(problem)
    if progress:
        progress(None, ahead)
    most = options.simulations or default_runs(problem)
    try:
        with simulating(problem, options, most, progress):
            design = search(problem, Settings(seed=seed, simulations=most), progress, stop).design
    except InputError as error:
        raise InputError(f"{ahead} {error.cause}", file=error.file, entry=error.entry) from None
    return Basis(estimated(problem, design), design)


def search_ahead(problem: Problem, options: RunOptions) -> str:
    """Why runs would be spent before an estimate, and how many. Empty if none would."""
    why = ""
    if options.simulations is None:
        try:
            _known(problem)
        except InputError as error:
            why = f"{error.cause.partition(' Solve first')[0]} "
        else:
            return ""
    most = options.simulations or default_runs(problem)
    return f"{why}A search comes first, with at most {most:,} new run{'s' * (most != 1)}."


def _known(problem: Problem) -> Basis:
    from core.analysis.estimates import estimated
    from core.analysis.known_runs import designs_run

    designs = designs_run(problem)
    if designs == []:
        raise InputError("No design of this problem has been run yet.")
    design = designs[0] if designs else None
    return Basis(estimated(problem, design), design)


def _as_run(problem: Problem, design: Design) -> Design | None:
    """Judged afresh, since the problem may have changed. None if it then has not been run."""
    from core.compile.judging import judge

    point = {v.name: v.current if v.fixed else design.variables[v.name] for v in problem.variables}
    judged = judge(problem, [point])[0]
    return None if judged.faults else judged


def known_result(
    subject: Result | Source,
    design: Design | Values | None,
    progress: Progress | None,
    stop: Stop | None,
) -> Result:
    """As `result_of`, but with a simulation the journal's best runs stand in for a search."""
    if design is not None or isinstance(subject, Result):
        return result_of(subject, design, progress, stop)
    if not (problem := problem_of(subject)).runs_programs:
        return result_of(problem, None, progress, stop)
    from core.analysis.known_runs import designs_run

    recall_runs(problem)
    if not (designs := designs_run(problem)):
        raise InputError(
            f"This needs a search, of at most {default_runs(problem):,} runs of the simulation. "
            "Call solve(problem, allow_run=True), and give its result.",
            file=problem.file,
        )
    feasible = tuple(each for each in designs if each.feasible)
    result = result_of(problem, designs[0], progress, stop)
    return replace(result, designs=feasible or result.designs)
