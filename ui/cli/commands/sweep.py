"""`trunnion sweep`"""

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING

import core
from core.base.wording import figure
from core.present.explorations import write_sweep
from core.problem.wording import reasons
from core.tables.writing import heading
from ui.cli import arguments as shared
from ui.cli import console, exploring
from ui.cli.progress import progress_bar, stop_on_interrupt

if TYPE_CHECKING:
    from core.analysis.sweep import Sweep

SUMMARY = "Vary a parameter, and find the best design at each step."


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_problem(parser)
    parser.add_argument("name", metavar="NAME", help="The parameter, or variable, to vary.")
    usual = "Without it, {} of a parameter's value, or a variable's {}."
    parser.add_argument(
        "--from",
        dest="first",
        metavar="VALUE",
        help=f"The first value, such as 4kN. {usual.format('half', 'minimum')}",
    )
    parser.add_argument(
        "--to",
        dest="last",
        metavar="VALUE",
        help=f"The last value. {usual.format('150%%', 'maximum')}",
    )
    parser.add_argument(
        "--steps", type=int, metavar="N", help="How many values, with both ends. Default: 21."
    )
    exploring.add_output(parser, "the best design at each step")


def run(arguments: Namespace) -> int:
    problem = exploring.read_problem(arguments)
    span = arguments.name, arguments.first, arguments.last, arguments.steps
    keywords = {"seed": arguments.seed, **exploring.run_keywords(arguments, problem)}
    with stop_on_interrupt() as stop, progress_bar() as advance:
        swept = core.sweep(problem, *span, **keywords, progress=advance, stop=stop)

    found = swept._found
    changed = shared.assignments(arguments.set, "--set")
    write = partial(
        write_sweep, sweep=found, changed=changed, decimal_comma=arguments.decimal_comma
    )
    return exploring.hand_over(
        arguments,
        problem,
        write=write if found.steps else None,
        content=swept.as_json(),
        text=lambda: [found.headline, _table(found), console.paragraphs(found.sentences)],
        feasible=any(step.design.feasible for step in found.steps) if found.steps else None,
        complete=found.complete,
    )


def _table(found: "Sweep") -> str:
    problem = found.problem
    variables = [entry for entry in problem.variables if entry.name != found.entry.name]
    entries = [found.entry, *problem.objectives[:1], *variables]
    rows = [[*(heading(entry.name, entry.unit) for entry in entries), "at their limits"]]
    for step in found.steps:
        design = step.design
        if step.unbounded:
            cells, words = ["-"] * (len(entries) - 1), f"UNBOUNDED. {step.unbounded}"
        elif design.feasible:
            figures = [design.objective] if problem.objective else []
            cells = [*map(figure, figures), *(figure(design.variables[v.name]) for v in variables)]
            words = ", ".join(name for name, limit in design.constraints.items() if limit.active)
        else:
            cells = ["-"] * (len(entries) - 1)
            lead = "ESTIMATED: " * design.estimate
            words = f"{lead}NO FEASIBLE DESIGN. Of the nearest: {reasons(design)}"
        words = f"{words} (beyond the runs)".strip() if design.beyond else words
        rows.append([figure(step.value), *cells, words])
    return console.table(rows, right=range(len(entries))) if found.steps else ""
