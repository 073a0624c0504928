"""`trunnion tolerance`"""

from argparse import ArgumentParser, Namespace
from functools import partial

import core
from core.present.explorations import write_assessment
from ui.cli import arguments as shared
from ui.cli import exploring
from ui.cli.progress import progress_bar, stop_on_interrupt
from ui.cli.tolerance_text import assessment_text

SUMMARY = "Give a design's yield and worst case under tolerances, or find a robust design."

_KEYWORDS = ("distribution", "samples", "robust", "yield_", "seed")


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_problem(parser)
    parser.add_argument(
        "values",
        nargs="*",
        metavar="NAME=VALUE",
        help="A value for each variable. Without them, the best design is found first.",
    )
    parser.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar="NAME=PLUS_MINUS",
        help="A tolerance, such as d=0.1mm or F=5%%, beside those in the file. May be repeated.",
    )
    parser.add_argument(
        "--distribution",
        choices=("normal", "uniform"),
        help="For every tolerance. Normal takes it as three standard deviations, and is the "
        "default where the file names none.",
    )
    parser.add_argument(
        "--samples",
        metavar="N",
        help="How many parts to try. Default: 200000, or fewer for a structure.",
    )
    parser.add_argument(
        "--robust",
        action="store_true",
        help="Find the best design that holds over the whole tolerance box.",
    )
    parser.add_argument(
        "--yield",
        dest="yield_",
        metavar="SHARE",
        help="Find the best design with this yield instead, such as 0.99 or 99%%.",
    )
    exploring.add_output(parser, "each limit's chance of failing and worst case")


def run(arguments: Namespace) -> int:
    problem, values = exploring.read_problem(arguments), shared.assignments(arguments.values, "")
    keywords = {name: getattr(arguments, name) for name in _KEYWORDS}
    keywords |= {
        name: shared.assignments(getattr(arguments, name), f"--{name}") for name in ("set", "vary")
    }
    keywords |= exploring.run_keywords(arguments, problem)
    with stop_on_interrupt() as stop, progress_bar() as advance:
        analysis = core.tolerance(problem, values, **keywords, progress=advance, stop=stop)

    found, typed = analysis._found, keywords["set"] | values
    changes = {p.name: typed[p.name] for p in problem.parameters if p.name in typed}
    remark, comma = analysis._robust.sentence if analysis._robust else "", arguments.decimal_comma
    return exploring.hand_over(
        arguments,
        analysis._problem,
        write=partial(write_assessment, found=found, decimal_comma=comma) if found else None,
        content=analysis.as_json(),
        text=lambda: assessment_text(found, remark, changes) if found else analysis.sentences,
        feasible=found.design.feasible if found else False if analysis.complete else None,
        complete=analysis.complete,
        design=analysis.design,
    )
