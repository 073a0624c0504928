"""`trunnion check`"""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

import core
from core.base.errors import InputError
from core.base.wording import figure
from core.present.designs import parameter_columns, write_checked
from core.present.rows import VariableRow, presented
from core.present.runs import account
from core.present.verdicts import listed_verdict
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.wording import as_read, unrepeated, verdict
from core.scripting.simulating import RunOptions, with_runs
from core.scripting.solving import result_of
from core.tables.writing import heading
from ui.cli import arguments as shared
from ui.cli import console, running
from ui.cli.cad import add_cad, check_cad, export_cad
from ui.cli.design_text import design_text, doubts_text, typed_line
from ui.cli.progress import progress_bar, stop_on_interrupt
from ui.cli.simulating import (
    add_simulating,
    announced,
    failures_of,
    read_simulating,
    runs_json,
    runs_text,
)
from ui.cli.xlsx import add_xlsx, check_xlsx, export_xlsx
from ui.report import check_report, write_composed, write_design_report

if TYPE_CHECKING:
    from core.blocks.simulations.session import Session
    from core.designfile.checking import CheckedTable

T = TypeVar("T")

SUMMARY = "Give the verdict on one design, or on a table of them."


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_problem(parser)
    parser.add_argument(
        "values",
        nargs="*",
        metavar="NAME=VALUE",
        help="A value for each variable, such as d=12mm. Default: the design saved in the file.",
    )
    parser.add_argument(
        "--designs", metavar="FILE", help="A CSV or xlsx table with one design in each row."
    )
    parser.add_argument("--sheet", metavar="NAME", help="The sheet of the workbook to read.")
    shared.add_json(parser)
    shared.add_csv(parser, "the designs and their verdicts")
    parser.add_argument(
        "--report", metavar="FILE", help="Write a calculation report, as .pdf or .html."
    )
    add_cad(parser)
    add_xlsx(parser)
    add_simulating(parser)


def run(arguments: Namespace) -> int:
    values = shared.assignments(arguments.values, "")
    changes = shared.assignments(arguments.set, "--set")
    if both := sorted(values.keys() & changes.keys()):
        raise InputError(f"'{both[0]}' is given twice: as a value, and with --set.")
    problem = shared.read_problem(arguments)
    for source in (*shared.inputs_of(problem), arguments.designs or ""):
        shared.refuse_overwriting(source, csv=arguments.csv, report=arguments.report)
    if arguments.report is not None:
        check_report(arguments.report)
    check_cad(arguments, problem)
    check_xlsx(arguments, problem)
    # A parameter among the values is what --set would make of it. So is a value for every row.
    parameters = {entry.name for entry in problem.parameters}
    moved = {n: v for n, v in values.items() if n in parameters or arguments.designs is not None}
    problem, changes = core.load(problem, set=moved), changes | moved
    options, session = read_simulating(arguments, problem), None

    if arguments.designs is None:
        if arguments.sheet is not None:
            raise InputError("It needs --designs FILE.", entry="--sheet")
        given = {n: v for n, v in values.items() if n not in moved}
        kept = None if given else core.saved_design(problem, journal=options.journal)
        if kept:
            design = kept.design
        else:
            design, session = _judged(
                problem, options, lambda: result_of(problem, given, None, None).design, lambda _: 1
            )
        designs: Sequence[Design] = [design]
        labels: Sequence[str] = ()
        notes: Sequence[str] = [kept.caveat] if kept and kept.caveat else ()
        if kept and any("not been run" in fault for fault in design.faults):
            line = typed_line(design.variables, {})
            notes = [*notes, f"A saved design is never run. To run it, give its values: {line}"]
        varied = {}
        content: Mapping[str, object] = design.as_json() | ({"kept": kept.kept} if kept else {})
        parts = verdict(problem, design), doubts_text(design.doubts), design_text(problem, design)
        text = "\n\n".join(filter(None, (*parts, account(kept) if kept else "")))
    else:
        from core.designfile.checking import check_file

        read = partial(check_file, problem, arguments.designs, sheet=arguments.sheet, keep=changes)
        checked, session = _judged(problem, options, read, lambda table: len(table.designs))
        designs, labels, notes = checked.designs, checked.labels, checked.notes
        varied = checked.parameters
        content = _content(checked) if arguments.json else {}
        text = "" if arguments.json else _table(problem, checked)

    def report(path: str) -> Sequence[str]:
        if arguments.designs is None:
            noted = replace(problem, notes=(*problem.notes, *notes))
            return write_design_report(path, noted, designs[0])
        from core.present.report.checked import compose_checked

        return write_composed(path, compose_checked(problem, checked))

    told, failures = export_cad(arguments, problem, designs[0], notes)
    noted, refused = export_xlsx(arguments, problem, designs[0], notes)
    told, failures = told + noted, failures + refused
    unshown, unwritten = running.export([(arguments.report, report)])
    try:
        if arguments.csv is not None:
            write_checked(
                arguments.csv,
                problem,
                designs,
                labels=labels,
                parameters={**parameter_columns(problem, changes, len(designs)), **varied},
                decimal_comma=arguments.decimal_comma,
            )
    finally:  # a file that cannot be written must not cost the verdict
        warnings = [*problem.warnings, *notes, *told, *unshown]
        warnings += failures_of(session) if arguments.json else []
        if arguments.json:
            console.show_json({**content, **runs_json(problem, session), "warnings": warnings})
        else:
            console.show("\n\n".join(filter(None, [f"{problem.name}\n{text}", runs_text(session)])))
        for warning in warnings if arguments.json else unrepeated(problem, warnings):
            console.warn(warning)
    return running.exit_status(any(design.feasible for design in designs), (), failures + unwritten)


def _judged(
    problem: Problem, options: RunOptions, judge: Callable[[], T], designs: Callable[[T], int]
) -> tuple[T, "Session | None"]:
    """The verdicts, after any runs that they need. A slip in the values is found before those."""
    found = judge()
    if not problem.runs_programs:
        return found, None
    most = designs(found) * len(problem.simulations)
    most = min(most, options.simulations or most)
    with (
        stop_on_interrupt() as stop,
        progress_bar(remaining=False) as advance,
        announced(problem, options, most, advance) as session,
    ):
        with_runs(judge, stop)
    return judge(), session


def _content(checked: "CheckedTable") -> dict[str, object]:
    designs = [
        {"label": label, **design.as_json()}
        for label, design in zip(checked.labels, checked.designs, strict=True)
    ]
    return {"designs": designs, "doubts": designs[0]["doubts"]}


def _chosen(problem: Problem, design: Design | None) -> Sequence[VariableRow]:
    return presented(problem, design).grouped_variables


def _table(problem: Problem, checked: "CheckedTable") -> str:
    varied = [entry for entry in problem.parameters if entry.name in checked.parameters]
    entries = (*varied, *(r.entry for r in _chosen(problem, None)), *problem.objectives)
    header = ["design", *(heading(entry.name, entry.unit) for entry in entries), "verdict"]
    rows = [
        [
            label,
            *(figure(checked.parameters[entry.name][row]) for entry in varied),
            *(
                each.text if each.children else figure(each.value)
                for each in _chosen(problem, design)
            ),
            *map(figure, design.objectives.values()),
            listed_verdict(design),
        ]
        for row, (label, design) in enumerate(zip(checked.labels, checked.designs, strict=True))
    ]
    feasible = sum(design.feasible for design in checked.designs)
    table = console.table([header, *rows], right=range(1, len(entries) + 1))
    doubts = checked.designs[0].doubts  # each row has the same ones, with its own values
    count = f"Feasible designs{as_read(doubts)}: {feasible:,} of {len(rows):,}."
    return "\n\n".join(filter(None, [count, doubts_text(doubts), table]))
