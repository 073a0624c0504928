"""Writing the workbook: its head and live verdict, the design's sheet, and the alternatives."""

import os
from collections.abc import Sequence

from core.base.errors import InputError
from core.base.files import FilePath, write_atomically
from core.base.wording import listing
from core.present.workbook.book import ALTERNATIVES, DESIGN, Book, address
from core.present.workbook.rows import AS_SAVED, FAULTS, NOTE, STATUS, UNIT
from core.present.workbook.sheet import DesignSheet
from core.present.workbook.terms import Term
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.wording import reasons
from core.tables.writing import heading

_VERDICT_ROW = 2
_INFEASIBLE = "INFEASIBLE: not an answer. See the column Status."
_CHANGED = "NOT CHECKED: an input has changed, and the values in yellow do not follow changes."


def require_formulas(problem: Problem) -> None:
    problem.require_formulas("A workbook needs")


def check_name(path: FilePath) -> None:
    if not os.fspath(path).lower().endswith(".xlsx"):
        raise InputError(
            "Excel opens this workbook only if it ends in .xlsx.", file=os.fspath(path)
        )


def write_workbook(
    path: FilePath,
    problem: Problem,
    design: Design,
    remarks: Sequence[str] = (),
    alternatives: Sequence[tuple[Design, str]] = (),
) -> list[str]:
    """Gives notes on what the user should know. Each alternative comes with why it is listed."""
    require_formulas(problem)
    check_name(path)
    book = Book()
    book.line(DESIGN, [problem.name], "title")
    book.next_row(DESIGN)
    _head(book, problem, design, remarks)
    note_row = book.next_row(DESIGN)
    sheet = DesignSheet(book, problem, design)
    sheet.write()
    if any(sheet.frozen.values()):
        solver = "No Solver model is stored: it would take the values in yellow for constants."
    else:
        maximize = problem.objective is not None and problem.objective.maximize
        solver = sheet.solver.store(book, maximize=maximize)
    book.put(DESIGN, note_row, 0, solver or "Solver's model is stored: see Data, Solver.", "note")
    _verdict(book, sheet, design, note_row + 1)
    _alternatives(book, problem, alternatives)
    page = book.sheet(DESIGN)
    page.hide_gridlines(2)
    page.freeze_panes(_VERDICT_ROW, 0)
    page.set_column(0, 0, 56)
    page.set_column(UNIT, UNIT, 10)
    page.set_column(NOTE, NOTE, 60)
    write_atomically(path, book.saved())
    notes = ["The workbook is of an infeasible design, and says so."] * (not design.feasible)
    if sheet.frozen:
        names = listing(list(sheet.frozen))
        notes.append(f"The workbook has values for what Excel cannot compute, in {names}.")
    return [*notes, *_simulated(problem), *filter(None, [solver])]


def _simulated(problem: Problem) -> list[str]:
    return [
        f"The outputs of the simulation {entry.name} are values from its run at this design. "
        "The workbook runs no program, so they do not follow changes."
        for entry in problem.simulations
    ]


def _head(book: Book, problem: Problem, design: Design, remarks: Sequence[str]) -> None:
    for text in filter(None, (problem.description, problem.source and f"Source: {problem.source}")):
        book.paragraph(text.strip())
    warnings = [f"Infeasible as saved: {reasons(design)}."] if not design.feasible else []
    warnings += [*remarks, *(f"Open doubt on {d.entry}: {d.message}" for d in design.doubts)]
    warnings += _simulated(problem)
    for text in (*warnings, *problem.warnings):
        book.paragraph(text, "warning")
    units = "Each value is in the unit beside it: a formula converts to SI, and back."
    if problem.units == "labels":
        units = "Units are only labels here, and convert nothing."
    book.paragraph(f"Change the blue cells. A size or a row goes by its choice number. {units}")


def _verdict(book: Book, sheet: DesignSheet, design: Design, first: int) -> None:
    last = book.next_row(DESIGN)
    statuses = f"{address(first, STATUS)}:{address(last, STATUS)}"
    feasible = f"Feasible{' as read, with doubts open' * bool(design.doubts)}: every limit holds."
    if sheet.frozen:
        feasible += " The values in yellow do not follow changes, so nor does this verdict."
    faults = "+".join(f'COUNTIF({statuses},"{fault}")' for fault in FAULTS)
    formula = f'IF({faults}=0,"{feasible}","{_INFEASIBLE}")'
    if sheet.frozen and sheet.inputs:
        for row, column, value in sheet.inputs:
            changed = Term(f"IF({address(row, column)}={address(row, AS_SAVED)},0,1)")
            book.put(DESIGN, row, AS_SAVED, value)
            book.put(DESIGN, row, AS_SAVED + 1, 0, formula=changed)
        book.sheet(DESIGN).set_column(AS_SAVED, AS_SAVED, None, None, {"hidden": True})
        book.sheet(DESIGN).set_column(AS_SAVED + 1, AS_SAVED + 1, None, None, {"hidden": True})
        changes = f"{address(first, AS_SAVED + 1)}:{address(last, AS_SAVED + 1)}"
        formula = f'IF(SUM({changes})>0,"{_CHANGED}",{formula})'
    saved = feasible if design.feasible else _INFEASIBLE
    book.put(DESIGN, _VERDICT_ROW, 0, saved, "bold", Term(formula))
    book.alarm(statuses.replace("$", ""), FAULTS)
    book.alarm(f"A{_VERDICT_ROW}", ("INFEASIBLE", "NOT CHECKED"))


def _alternatives(book: Book, problem: Problem, designs: Sequence[tuple[Design, str]]) -> None:
    if not designs:
        return
    book.line(ALTERNATIVES, ["These are values, which do not follow changes."], "note")
    entries = (*problem.variables, *problem.objectives)
    titles = ["Design", *(heading(e.name, e.unit) for e in entries), "Verdict", "Why it is listed"]
    book.heading(ALTERNATIVES, titles, range(len(entries) + 1))
    for count, (design, note) in enumerate(designs, start=1):
        values = [design.variables[variable.name] for variable in problem.variables]
        verdict = "Feasible" if design.feasible else "INFEASIBLE"
        book.line(ALTERNATIVES, [count, *values, *design.objectives.values(), verdict, note])
