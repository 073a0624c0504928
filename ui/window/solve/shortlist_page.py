"""Best designs: the answer and its alternatives, each with why it is listed."""

import re
from collections.abc import Sequence
from textwrap import wrap

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QHideEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QPushButton, QWidget

from core.analysis.alternatives.found import Alternative, Alternatives
from core.kinds.registry import kind_of
from core.present.rows import presented
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.variable import Entry
from core.problem.wording import reasons, short_verdict, verdict_tone
from core.search.result import Result
from core.tables.writing import heading
from ui.kinds import has_view
from ui.window.engine import load
from ui.window.session import Session
from ui.window.solve.shortlist import Shortlist
from ui.window.solve.side_by_side import SideBySide
from ui.window.widgets.actions import action, button_for
from ui.window.widgets.layout import column, row
from ui.window.widgets.table import Cell, Column, FigureTable, number_cell
from ui.window.widgets.text import plain_label

_GAP = "  "  # between figures, which are set right, and the note
_HEADING_WIDTH = 13  # characters
_FEW_VARIABLES = 5  # with more, the note comes before them, so that it is on view


class ShortlistPage(QWidget):
    picked = Signal()  # another design is the one on view, or it has another rank

    def __init__(self, session: Session, shortlist: Shortlist, export: QAction) -> None:
        super().__init__()
        self._session, self._shortlist = session, shortlist
        self._run: Result | None = None
        self._offered: Result | None = None  # the run that `kind` has the choices of
        self._designs: Sequence[Design] = ()
        self._filling = False
        self.table = FigureTable("Best designs")
        self.table.setSelectionBehavior(FigureTable.SelectionBehavior.SelectRows)
        self.kind = QComboBox()
        self.kind.setAccessibleName("Which designs to list")
        self.kind.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.status = plain_label("", "muted", wrap=True)
        self.button = QPushButton()
        self.compare_action = action(self, "Compare two designs side by side", self._compare)
        self.pair: SideBySide | None = None
        buttons = button_for(self.compare_action, "Compare two…"), button_for(export, "CSV…")
        bar = row(self.kind, (self.status, 1), self.button, *buttons)
        self.setLayout(column((self.table, 1), bar, spacing=4))

        self.table.selectionModel().currentRowChanged.connect(self._pick)
        self.kind.currentIndexChanged.connect(self._choose)
        self.button.clicked.connect(self._press)
        shortlist.changed.connect(self.refresh)

    @property
    def rank(self) -> int:
        """The place in the list of the design on view."""
        place = self.table.currentIndex().row()
        return place if 0 < place < len(self._designs) else 0

    @property
    def ruled_out(self) -> str:
        """Why there is no design, if the selected row is of a value that has none."""
        found, place = self._shortlist.found, self.table.currentIndex().row() - len(self._designs)
        return found.rejected[place].sentence if found and 0 <= place < len(found.rejected) else ""

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._shortlist.want(True)
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._shortlist.want(False)

    def refresh(self) -> None:
        """The design that is picked stays so while others are put in around it."""
        run, listed, found = self._session.result, self._shortlist.result, self._shortlist.found
        before = self._designs[self.rank].variables if self.rank and run is self._run else None
        had_pick, self._filling = self.table.currentIndex().row() > 0, True
        if run is None or listed is None or has_view(kind_of(run.problem), "result"):
            listed = None
        self._designs = listed.designs if listed else ()
        self.table.fill(*(_table(listed, found) if listed else ((), ())))
        # A column that says "feasible" all the way down would take the notes' room.
        self.table.setColumnHidden(1, all(verdict_tone(d) == "good" for d in self._designs))
        place = next((i for i, d in enumerate(self._designs) if d.variables == before), 0)
        if place != max(self.table.currentIndex().row(), 0):
            self.table.selectionModel().clear()
            if place:
                self.table.selectRow(place)
        if run is not self._offered and self.isVisible():
            self._offered = run
            self._offer_kinds(listed)
        self._run, self._filling = run, False
        self._show_status(listed, found)
        if had_pick:
            self.picked.emit()

    def _offer_kinds(self, listed: Result | None) -> None:
        self.kind.clear()
        self.kind.addItem("Next best", "")
        if listed and listed.feasible and any(v.count for v in listed.problem.variables):
            load("core.analysis.alternatives.finding")
            from core.analysis.alternatives.finding import distinct_names

            for name in distinct_names(listed.problem):
                self.kind.addItem(f"Best for each {name}", name)
        self.kind.setCurrentIndex(self.kind.findData(self._shortlist.distinct))
        self.kind.setVisible(self.kind.count() > 1)

    def _show_status(self, listed: Result | None, found: Alternatives | None) -> None:
        pending, feasible = self._shortlist.pending, bool(listed and listed.feasible)
        stopped = feasible and not pending and not (found and found.complete)
        if pending:
            words = "Looking for alternatives…"
        elif stopped:
            words = "Stopped, so better alternatives may be missing."
        else:
            words = found.remark if found else ""
        self.status.setText(words)
        self.button.setText("Stop" if pending else "Look again")
        self.button.setVisible(pending or stopped)
        self.compare_action.setEnabled(len(self._designs) > 1)

    def _pick(self) -> None:
        if not self._filling:
            self.picked.emit()

    def _choose(self) -> None:
        if not self._filling:
            self._shortlist.choose(self.kind.currentData())

    def _press(self) -> None:
        (self._shortlist.stop if self._shortlist.pending else self._shortlist.start)()

    def _compare(self) -> None:
        """The two that are selected, or else the answer and the selected or the next one."""
        assert self._run is not None
        places = sorted({index.row() for index in self.table.selectedIndexes()})
        places = [place for place in places if place < len(self._designs)]
        first, second = places[:2] if places[1:] else (0, self.rank or 1)
        if self.pair:
            self.pair.deleteLater()
        self.pair = SideBySide(self, self._run.problem, self._designs, stale=self._session.stale)
        self.pair.choose(first, second)
        self.pair.open()


def _table(listed: Result, found: Alternatives | None) -> tuple[list[Column], list[list[Cell]]]:
    problem = listed.problem
    entries = (*problem.objectives[:1], *problem.variables)
    columns = [Column("Rank", numeric=True), Column("Verdict")]
    columns += [Column(_heading(e), numeric=True, tip=e.title) for e in entries]
    rows = [_row(problem, rank, design) for rank, design in enumerate(listed.designs, 1)]
    notes = [Cell(d.note if isinstance(d, Alternative) else "", lead=_GAP) for d in listed.designs]
    for rejected in found.rejected if found else ():
        assert found is not None
        value = Cell(number_cell(rejected.value).text, tone="bad")
        own = (value if entry.name == found.distinct else Cell() for entry in entries)
        rows.append([Cell("none", tone="bad"), Cell("ruled out", tone="bad"), *own])
        notes.append(Cell(rejected.sentence, tone="bad", lead=_GAP))
    at = len(columns) - len(problem.variables) * (len(problem.variables) > _FEW_VARIABLES)
    columns.insert(at, Column(f"{_GAP}Why it is listed", stretch=1, whole=len(entries) > 3))
    return columns, [[*r[:at], note, *r[at:]] for r, note in zip(rows, notes, strict=True)]


def _heading(entry: Entry) -> str:
    """The label's first clause, in two short lines at most, over the symbol that the notes use."""
    clause = re.split("[,:;] | [(]", entry.label)[0]
    label = wrap(clause, _HEADING_WIDTH, max_lines=2, placeholder="…")
    return "\n".join([*label, heading(entry.name, entry.unit)])


def _row(problem: Problem, rank: int, design: Design) -> list[Cell]:
    shown, tone = presented(problem, design), verdict_tone(design).replace("good", "")
    values = [number_cell(each.value) for each in (*shown.objectives[:1], *shown.variables)]
    return [number_cell(rank), Cell(short_verdict(design), tone=tone, tip=reasons(design)), *values]
