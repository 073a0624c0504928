"""What `sweep`, `tradeoff` and `tolerance` share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.wording import unrepeated
from core.scripting.estimating import search_ahead
from core.search.settings import Settings
from ui.cli import arguments as shared
from ui.cli import console, running, status
from ui.cli.design_text import doubts_text
from ui.cli.simulating import add_simulating, read_simulating

STOPPED = "Stopped early. What is shown is what was done by then."


def add_output(parser: ArgumentParser, contents: str) -> None:
    parser.add_argument(
        "--seed",
        default=Settings.seed,
        metavar="N",
        help=f"The same seed gives the same result. Default: {Settings.seed}.",
    )
    shared.add_json(parser)
    shared.add_csv(parser, contents)
    add_simulating(parser)


def read_problem(arguments: Namespace) -> Problem:
    problem = shared.read_problem(arguments)
    shared.refuse_overwriting(*shared.inputs_of(problem), csv=arguments.csv)
    return problem


def run_keywords(arguments: Namespace, problem: Problem) -> dict[str, Any]:
    """The options of outside programs. It says so if runs are about to be spent."""
    options = read_simulating(arguments, problem)
    if problem.runs_programs:
        from core.blocks.simulations.consent import Request, is_granted

        allowed = options.allow_run or is_granted(Request(problem.simulations))
        if allowed and (ahead := search_ahead(problem, options)):  # or else the refusal says it
            console.note(ahead)
    return vars(options)


def hand_over(
    arguments: Namespace,
    problem: Problem,
    *,
    write: running.Writer | None,
    content: Mapping[str, object],
    text: Callable[[], Sequence[str]],
    feasible: bool | None,
    complete: bool,
    design: Design | None = None,
) -> int:
    """Write, print and give the exit status. `feasible` is None if it stopped with nothing done.

    If it is all about one `design`, the doubts give their values there.
    """
    _, failures = running.export([(arguments.csv, write)] if write else [])
    if arguments.json:
        console.show_json(content)
    else:
        headline, *rest = text()
        sections = filter(None, [headline, doubts_text((design or problem).doubts), *rest])
        console.show(f"{problem.name}\n" + "\n\n".join(sections))
    told = problem.warnings if arguments.json else unrepeated(problem, problem.warnings)
    warnings = [*told, *([] if complete else [STOPPED])]
    if arguments.csv and not write:
        warnings.append(f"There is no design to write, so {arguments.csv} was left as it is.")
    code = running.exit_status(bool(feasible), warnings, failures)
    return status.INTERRUPTED if feasible is None and not failures else code
