"""The options that choose a model in a workbook."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

import core
from core.base.errors import InputError
from core.scripting.importing import is_workbook

if TYPE_CHECKING:
    from core.importers.importing import Imported


def add_model(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("a workbook's model, if not as Solver stored it")
    group.add_argument(
        "--variable",
        action="append",
        default=[],
        metavar="CELL=MIN:MAX",
        help="A cell or range to choose. Either end may be left out. May be repeated.",
    )
    group.add_argument("--minimize", metavar="CELL", help="The cell to make least.")
    group.add_argument("--maximize", metavar="CELL", help="The cell to make greatest.")
    group.add_argument(
        "--limit",
        action="append",
        default=[],
        metavar="LIMIT",
        help='Such as "B9<=B10", "B2=integer", or a cell that says OK. May be repeated.',
    )
    group.add_argument("--sheet", metavar="NAME", help="The sheet that the model is on.")


def import_book(arguments: Namespace, book: str, save: str | None = None) -> "Imported":
    return core.import_workbook(
        book,
        variable=arguments.variable,
        minimize=arguments.minimize,
        maximize=arguments.maximize,
        limit=arguments.limit,
        sheet=arguments.sheet,
        save=save,
    )


def imported(arguments: Namespace) -> "Imported | None":
    """The problem's workbook, if it is one."""
    if is_workbook(arguments.problem):
        return import_book(arguments, arguments.problem)
    for option in ("variable", "minimize", "maximize", "limit", "sheet"):
        if getattr(arguments, option):
            raise InputError("This is only for an .xlsx or .xlsm workbook.", entry=f"--{option}")
    return None
