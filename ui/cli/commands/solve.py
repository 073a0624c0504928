"""`trunnion solve`"""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from core.analysis.findings import Findings
from core.base.errors import InputError
from core.kinds.registry import kind_of
from core.present.cad.files import remarks_on
from core.present.designs import write_designs, write_history
from core.present.runs import account
from core.problem.wording import unrepeated
from core.scripting import solving
from core.scripting.simulating import most_runs
from core.search.result import Result
from ui.cli import arguments as shared
from ui.cli import console, running
from ui.cli.alternatives import add_alternatives, alternatives_text, is_listed, read_columns, seek
from ui.cli.cad import add_cad, check_cad, export_cad
from ui.cli.design_text import design_text, doubts_text, typed_line
from ui.cli.findings import Questions, add_questions, find, read_questions
from ui.cli.findings_text import findings_text
from ui.cli.progress import progress_bar, stop_on_interrupt
from ui.cli.simulating import add_simulating, announced, failures_of, read_simulating, runs_text
from ui.cli.workbooks import add_model, imported
from ui.cli.write_back import add_write_back, check_write_back, export_copy
from ui.cli.xlsx import add_xlsx, check_xlsx, export_xlsx
from ui.kinds import view_of
from ui.report import check_report, write_report

SUMMARY = "Search for the best design. Ctrl+C stops, and keeps the best so far."


def add_arguments(parser: ArgumentParser) -> None:
    shared.add_problem(parser)
    shared.add_settings(parser)
    add_simulating(parser)
    add_questions(parser)
    add_alternatives(parser)
    parser.add_argument(
        "--exact", action="store_true", help="Also print the variables with every digit."
    )
    shared.add_json(parser)
    shared.add_csv(parser, "the answer and its alternatives")
    parser.add_argument("--history", metavar="FILE", help="Write the convergence history as CSV.")
    parser.add_argument(
        "--report",
        metavar="FILE",
        help="Write a calculation report, as .pdf or .html. Implies --explain and --prove.",
    )
    add_cad(parser)
    add_xlsx(parser)
    add_write_back(parser)
    add_model(parser)


def run(arguments: Namespace) -> int:
    settings = shared.read_settings(arguments)
    book = imported(arguments)
    problem = shared.read_problem(arguments, book.problem if book else None)
    if arguments.report is not None:
        check_report(arguments.report)
        arguments.explain = arguments.prove = True
    options = read_simulating(arguments, problem)
    questions = read_questions(arguments, problem)
    changes, comma = shared.assignments(arguments.set, "--set"), arguments.decimal_comma
    for source in shared.inputs_of(problem):
        shared.refuse_overwriting(
            source, csv=arguments.csv, history=arguments.history, report=arguments.report
        )
    check_cad(arguments, problem)
    check_xlsx(arguments, problem)
    check_write_back(arguments, book)
    columns = read_columns(arguments, problem, changes)

    def write_tables(result: Result) -> tuple[list[str], list[InputError]]:
        designs = partial(write_designs, result=result, changed=changes, decimal_comma=comma)
        designs = partial(designs, columns=columns, figures=arguments.csv_figures)
        history = partial(write_history, result=result, decimal_comma=comma)
        return running.export([(arguments.csv, designs), (arguments.history, history)])

    with stop_on_interrupt() as stop:
        most = most_runs(problem, settings)
        with (
            progress_bar(remaining=not most) as advance,
            announced(problem, options, most, advance) as session,
        ):
            result = solving.search(problem, settings, advance, stop)
        if questions != Questions() or arguments.distinct is not None:
            write_tables(replace(result, designs=result.designs[:1]))  # lest long work cost them
        findings = find(result, questions, stop)
        result = findings.result
        report = partial(write_report, findings=findings)
        notes, unwritten = running.export([(arguments.report, report)])
        # What goes to CAD is what the report is of.
        reported = (findings.rounded and findings.rounded.design) or result.design
        told, refused = export_cad(arguments, result.problem, reported, remarks_on(result))
        notes, unwritten = notes + told, unwritten + refused
        told, refused = export_copy(arguments, book, reported)
        notes, unwritten = notes + told, unwritten + refused
        try:
            if not arguments.json:
                checked = f"{book.summary}\n\n" if book and book.checked else ""
                console.show(
                    checked + _text(findings, changes, arguments.exact, runs_text(session))
                )
        finally:  # a closed screen must not cost the files
            found = seek(arguments, result, stop)
            rounded, failures = write_tables(found.result if found else result)
            told, refused = export_xlsx(
                arguments, result.problem, reported, remarks_on(result), found
            )
            notes, unwritten = notes + told, unwritten + refused

    if found and arguments.json:
        own_json = view_of(kind_of(problem), "json")
        path = own_json(problem.coded, result) if own_json else {}
        cells = book.as_json() if book else {}
        console.show_json(result.as_json() | path | findings.as_json() | found.as_json() | cells)
        if findings.rounded and findings.rounded.design is None:
            console.warn(findings.rounded.sentence)
    elif found and is_listed(arguments):
        console.show(f"\n{alternatives_text(found)}")
    elif found and found.remark and arguments.csv is not None:
        console.show(f"\nThe CSV's alternatives\n{console.paragraphs([found.remark])}")
    warnings = unrepeated(problem, result.warnings)
    if arguments.json:
        warnings = [*result.warnings, *failures_of(session)]
    return running.conclude(result, [*warnings, *notes, *rounded], failures + unwritten)


def _text(findings: Findings, changes: Mapping[str, str], exact: bool, runs: str) -> str:
    result, problem = findings.result, findings.result.problem
    if own_text := view_of(kind_of(problem), "text"):
        sections = [own_text(problem.coded, result)]
    else:
        headline = f"{result.verdict} {findings.claim}".strip()
        sections = [f"{problem.name}\n{headline}", doubts_text(result.design.doubts)]
        sections.append(design_text(problem, result.design))
    if exact:
        title = "Exact values" if result.feasible else "Exact values (infeasible design)"
        sections.append(f"{title}\n  {typed_line(result.variables, changes)}")
    sections += findings_text(findings, changes)
    return "\n\n".join(filter(None, [*sections, runs, account(result)]))
