"""Importing an Excel workbook."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from core.base.errors import InputError
from core.base.files import write_atomically
from core.scripting.arguments import refuse_overwriting

if TYPE_CHECKING:
    from core.importers.importing import Imported


def is_workbook(source: object) -> bool:
    """By its name. The kinds that cannot be read count too, to be refused as what they are."""
    suffixes = ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"
    return isinstance(source, str | os.PathLike) and str(source).lower().endswith(suffixes)


def import_workbook(
    book: str | os.PathLike[str],
    *,
    variable: Sequence[str] = (),
    minimize: str | None = None,
    maximize: str | None = None,
    limit: Sequence[str] = (),
    sheet: str | None = None,
    save: str | os.PathLike[str] | None = None,
) -> "Imported":
    """Translate the model in an .xlsx or .xlsm workbook, and check it against the saved values.

    Variables with an objective replace a stored Solver model. Less than that amends it.

    Args:
        book: The workbook's path.
        variable: Cells or ranges, each perhaps with its range, such as "B2=1:5".
        minimize, maximize: The objective's cell.
        limit: Comparisons, such as "B9<=B10", or cells that say OK when one holds.
        sheet: Whose Solver model to take, and where cells with no sheet's name are.
        save: Where to write the design file.

    Raises:
        InputError: There is no model, or it depends on cells that cannot be translated.

    Example:
        >>> notes = core.write_xlsx("welded-beam", "beam.xlsx")
        >>> book = core.import_workbook("beam.xlsx")
        >>> book.differences, round(core.solve(book.problem).objective, 5)
        ((), 1.72485)
    """
    from core.importers import importing
    from core.importers.model import Choices
    from core.importers.reading import read_workbook

    if not isinstance(book, str | os.PathLike):
        raise InputError(f"Give a workbook's path, not a {type(book).__name__}.")
    refuse_overwriting(os.fspath(book), save=save)
    if is_workbook(save):
        raise InputError("A design file's name ends in .toml.", file=str(save), entry="--save")
    choices = Choices(_texts(variable), minimize or "", maximize or "", _texts(limit), sheet or "")
    imported = importing.import_workbook(read_workbook(book), choices)
    if save is not None:
        write_atomically(save, imported.text.encode())
    return imported


def _texts(given: Sequence[str]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(map(str, given))
