"""A table of designs, checked and laid out for reading. This runs off the window's thread."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from core.base.errors import InputError
from core.present.rows import LimitRow, VariableRow, presented
from core.present.verdicts import count_verdict
from core.problem.cost import cost_of
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.unrun import awaits_run
from core.problem.wording import reasons, short_verdict, verdict_tone
from core.tables.grid import Grid
from ui.window.tasks import Report, Stop
from ui.window.widgets.design_view import standing_cell
from ui.window.widgets.table import Cell, Column, number_cell

if TYPE_CHECKING:
    from core.designfile.checking import CheckedTable

MOST_CELLS = 60_000  # more would stall the window, and nobody reads them
ORDERS = ("As listed", "Best first", "Infeasible first")
_UNRUN = Cell("not run yet", tone="muted")


@dataclass(frozen=True)
class Listing:
    """`order` gives, for each of the `rows`, its index among the table's designs."""

    problem: Problem
    table: "CheckedTable"
    order: list[int]
    columns: list[Column]
    rows: list[list[Cell]]
    summary: str
    unrun: int = 0  # designs that wait for a run of a simulation


def listed(
    problem: Problem, source: Path | str, order: str, stop: Stop, report: Report
) -> Listing | None:
    """`source` is a file, or pasted text. Gives None when stopped."""
    from core.designfile.checking import check_table

    grid = _grid(problem, source)
    if stop():
        return None
    table = check_table(problem, grid)
    designs, first = table.designs, presented(problem, table.designs[0])
    units = {parameter.name: parameter.unit for parameter in problem.parameters}
    columns = [
        Column("Design"),
        Column("Verdict"),
        *(Column(each.name, numeric=True, tip=each.label) for each in problem.objectives),
        *(Column(r.entry.name, numeric=True, tip=r.entry.label) for r in first.grouped_variables),
        *(Column(name, numeric=True) for name in table.parameters),
        *(Column(r.name, numeric=True, tip=r.label) for r in first.limits),
    ]
    shown = sorted(range(len(designs)), key=_rank(problem, designs, order))
    shown = shown[: max(1, MOST_CELLS // len(columns))]
    rows = []
    for index in shown:
        if stop():
            return None
        design = presented(problem, designs[index])
        limits = [_standing(row) for row in design.limits]
        if awaits_run(designs[index]):
            limits = [_UNRUN if cell.text.startswith("undefined") else cell for cell in limits]
        rows.append(
            [
                Cell(table.labels[index]),
                _verdict(designs[index]),
                *(number_cell(row.value, row.entry.unit) for row in design.objectives),
                *map(_value, design.grouped_variables),
                *(number_cell(each[index], units[name]) for name, each in table.parameters.items()),
                *limits,
            ]
        )
    known = [design for design in designs if not awaits_run(design)]
    summary = count_verdict(known) if known else ""
    if unrun := len(designs) - len(known):
        rest = f" Of the rest: {summary}" * bool(known)
        summary = f"{unrun:,} of {len(designs):,} not run yet.{rest}"
    if len(shown) < len(designs):
        summary += f" The first {len(shown):,} are listed; an export has them all."
    return Listing(problem, table, shown, columns, rows, summary, unrun)


def _grid(problem: Problem, source: Path | str) -> Grid:
    from core.tables.reading import read_table, read_table_text

    expected = [text for v in problem.variables for text in (v.name, v.label) if text]
    if isinstance(source, Path):
        return read_table(source, expected=expected, wide=True)
    grid = read_table_text(source, header=None, expected=expected, wide=True)
    if not grid.has_header:
        raise InputError("The rows have no headings. Copy the variables' names along with them.")
    return grid


def _rank(
    problem: Problem, designs: tuple[Design, ...], order: str
) -> Callable[[int], tuple[bool, float]]:
    def rank(index: int) -> tuple[bool, float]:
        design = designs[index]
        if order == ORDERS[1]:
            return not design.feasible, cost_of(problem, design)
        return order == ORDERS[2] and design.feasible, 0

    return rank


def _verdict(design: Design) -> Cell:
    if awaits_run(design):
        return Cell("Not run yet", tone="muted")
    return Cell(short_verdict(design).capitalize(), tone=verdict_tone(design), tip=reasons(design))


def _standing(row: LimitRow) -> Cell:
    cell = standing_cell(row, "")
    return replace(cell, text=f"{cell.text} ({row.entry.row})") if row.children else cell


def _value(row: VariableRow) -> Cell:
    cell = Cell(row.text) if row.children else number_cell(row.value, row.entry.unit)
    fault = row.fault
    return replace(cell, text=f"⚠ {cell.text}", tip=fault, tone="bad") if fault else cell
