"""The rows of the design's sheet, and what its sections share."""

from collections.abc import Sequence

import numpy as np

from core.compile.model import Model
from core.compile.resolving import Resolver
from core.language.tree import Node, references
from core.present.workbook.book import DESIGN, Book, Content, address
from core.present.workbook.solver import SolverModel
from core.present.workbook.tables import Tables
from core.present.workbook.terms import Term, legal_names, to_si
from core.present.workbook.translation import Listed, Translation
from core.problem.design import Design
from core.problem.problem import Formula, Problem
from core.problem.variable import Entry, Variable
from core.tape.program import Program
from core.units.unit import Unit

LABEL, NAME, VALUE, UNIT, LOW, HIGH, CHOICE, STATUS, NOTE, AS_SAVED = range(10)
RELATION, BOUND, USED = LOW, HIGH, CHOICE
FAULTS = ("BROKEN", "UNDEFINED", "NOT ALLOWED")
FROZEN = "Value only: Excel cannot compute this, so it does not follow changes."
_PARTLY = "Partly a value only, which does not follow changes: see the sheet Working."


def cell_at(row: int, column: int) -> str:
    return address(row, column).replace("$", "")


def reference_to(row: int, column: int) -> str:
    return f"{DESIGN}!{address(row, column)}"


def picked_name(symbol: str, variable: Variable) -> str:
    return f"{variable.name}.{symbol.partition('.')[2]}"


class Sheet:
    def __init__(self, book: Book, problem: Problem, design: Design) -> None:
        self._book, self._problem, self._design = book, problem, design
        self._resolver = resolver = Resolver(problem)
        self._model = model = Model(problem, resolver=resolver)  # its own, since its tape grows
        self._tables = Tables(book, problem, resolver)
        self._excel = Translation(book, model, self._tables, converts=resolver.converts)
        self._point = np.array([[v.number(design.variables[v.name]) for v in problem.variables]])
        givens = (*problem.variables, *problem.parameters)
        self._picks = {
            symbol: [v for v in problem.variables if v.stem == chooser]
            for symbol, (chooser, _) in resolver.columns.picks.items()
        }
        picked = (picked_name(symbol, v) for symbol, own in self._picks.items() for v in own)
        choices = (f"{v.name} choice" for v in problem.variables)
        results = (each for placed in model.simulations.values() for each in placed.results.items())
        outputs = (name for symbol, at in results for name in model.tape.elements(symbol, at))
        self._names = legal_names(
            [*(entry.name for entry in givens), *model.named, *picked, *choices, *outputs]
        )
        self.solver = SolverModel()
        self._roots: list[tuple[Formula, int]] = []  # with their rows
        self._numbers: dict[int, float] = {}  # of the limits, by their place on the tape
        self.inputs: list[tuple[int, int, float]] = []  # row, column and value
        self.frozen: dict[str, bool] = {}  # by entry, whether its value depends on a variable

    def _values(self, operations: Sequence[int]) -> list[float]:
        if not operations:
            return []
        return list(Program(self._model.tape, operations)(self._point)[:, 0].tolist())

    def _put(
        self, row: int, column: int, value: Content, look: str = "", formula: Term | None = None
    ) -> None:
        self._book.put(DESIGN, row, column, value, look, formula)

    def _input(self, row: int, column: int, value: float) -> None:
        self._put(row, column, value, "input")
        self.inputs.append((row, column, value))

    def _row(self, entry: Entry, note: str = "", *, named: bool = True) -> int:
        row = self._book.line(DESIGN, [entry.label, entry.name], "label")
        self._put(row, UNIT, entry.unit, "beside")
        if named:
            self._book.define(self._names[entry.name], reference_to(row, VALUE))
            if self._names[entry.name] != entry.name.replace(".", "_"):
                note = f"{note}  (Named {self._names[entry.name]} here.)".strip()
        self._put(row, NOTE, note, "remark")
        return row

    def _heading(self, title: str, *more: str, last: str = "Notes") -> None:
        titles = [title, "Name", "Value", "Unit", *more, *[""] * (4 - len(more)), last]
        row = self._book.heading(DESIGN, titles, (VALUE, LOW, HIGH, CHOICE, STATUS))
        for column in (UNIT, NOTE):
            self._put(row, column, titles[column], "heading beside")

    def _give(self, stem: str, tables: Sequence[str], names: Sequence[str], unit: Unit) -> None:
        terms = [to_si(Term(self._names[name]), unit) for name in names]
        self._excel.given[stem] = self._excel.listed(tables, terms)

    def _varies(self, names: Sequence[str]) -> bool:
        free = {v.stem for v in self._problem.variables if not v.fixed}
        return not free.isdisjoint({*names, *self._resolver.needed_by(names)})

    def _translated(self, name: str, tree: Node) -> tuple[Listed | None, str]:
        """With what must be said of it."""
        self._excel.entry, before = name, len(self._excel.frozen)
        found = self._excel.live(tree)
        if found and any(len(term.text) > 8000 for term in found.terms.values()):
            found = None
        if found and len(self._excel.frozen) == before:
            return found, ""
        varies = self._varies([used.name for used in references(tree)])
        self.frozen[name] = varies or self.frozen.get(name, False)
        return found, _PARTLY if found else FROZEN
