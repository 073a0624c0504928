"""`trunnion tradeoff`"""

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING

import core
from core.base.wording import figure
from core.present.explorations import write_front
from core.tables.writing import heading
from ui.cli import arguments as shared
from ui.cli import console, exploring
from ui.cli.progress import progress_bar, stop_on_interrupt

if TYPE_CHECKING:
    from core.analysis.tradeoff.front import Front

SUMMARY = "Find the designs that trade two or three objectives against each other."

_KEYWORDS = ("minimize", "maximize", "points", "objective", "seed")


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_problem(parser)
    for sense in ("minimi", "maximi"):
        parser.add_argument(
            f"--{sense}ze",
            f"--{sense}se",
            action="append",
            default=[],
            metavar="NAME",
            help=f"Also {sense}se this formula or variable. May be repeated.",
        )
    parser.add_argument(
        "--points", type=int, metavar="N", help="The most designs to give. Default: 40."
    )
    exploring.add_output(parser, "the designs of the front")


def run(arguments: Namespace) -> int:
    # --objective may name one that is added, so the trade-off applies it.
    problem = exploring.read_problem(Namespace(**vars(arguments) | {"objective": None}))
    keywords = {name: getattr(arguments, name) for name in _KEYWORDS}
    keywords |= exploring.run_keywords(arguments, problem)
    with stop_on_interrupt() as stop, progress_bar() as advance:
        traded = core.tradeoff(problem, **keywords, progress=advance, stop=stop)

    front = traded._found
    changed = shared.assignments(arguments.set, "--set")
    write = partial(
        write_front, front=front, changed=changed, decimal_comma=arguments.decimal_comma
    )
    return exploring.hand_over(
        arguments,
        problem,
        write=write if front.designs else None,
        content=traded.as_json(),
        text=lambda: [front.sentence, _table(front)],
        feasible=bool(front.designs) if front.designs or front.complete else None,
        complete=front.complete,
    )


def _table(front: "Front") -> str:
    entries = (*front.problem.objectives, *front.problem.variables)
    rows = [[*(heading(entry.name, entry.unit) for entry in entries), ""]]
    rows += [
        [
            *map(figure, (*design.objectives.values(), *design.variables.values())),
            ", ".join(
                ["after a gap"] * (index in front.gaps) + ["beyond the runs"] * bool(design.beyond)
            ),
        ]
        for index, design in enumerate(front.designs)
    ]
    return console.table(rows, right=range(len(entries))) if front.designs else ""
