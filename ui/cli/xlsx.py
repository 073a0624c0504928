"""`--xlsx`, which `solve` and `check` share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from core.analysis.alternatives.found import Alternatives
from core.base.errors import InputError
from core.problem.design import Design
from core.problem.problem import Problem
from core.scripting.arguments import inputs_of, refuse_overwriting
from ui.cli import running

_FILES = ("csv", "history", "report", "dxf", "schedule", "write_back", "xlsx")


def add_xlsx(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--xlsx", metavar="FILE", help="Write a workbook with live formulas and a Solver model."
    )


def check_xlsx(arguments: Namespace, problem: Problem) -> None:
    """Refuse what cannot be written, before any search."""
    if arguments.xlsx is None:
        return
    from core.present.workbook.writing import check_name, require_formulas

    if getattr(arguments, "designs", None) is not None:
        cause = "It is of one design. Give that design's values, and not --designs."
        raise InputError(cause, entry="--xlsx")
    require_formulas(problem)
    check_name(arguments.xlsx)
    outputs = {name.replace("_", "-"): getattr(arguments, name, None) for name in _FILES}
    outputs |= {f"cad {given}": given.partition("=")[2] for given in arguments.cad}
    refuse_overwriting(*inputs_of(problem), **outputs)


def export_xlsx(
    arguments: Namespace,
    problem: Problem,
    design: Design,
    remarks: Sequence[str],
    found: Alternatives | None = None,
) -> tuple[list[str], list[InputError]]:
    """The notes and the failures."""

    def write(path: str) -> Sequence[str]:
        from core.present.workbook.writing import write_workbook

        listed = [(each, each.note) for each in found.designs] if found else []
        return write_workbook(path, problem, design, remarks, listed)

    return running.export([(arguments.xlsx, write)])
