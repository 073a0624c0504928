"""Define, for a drilling job: its holes, rules of travel and machine, with a preview."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QWidget

from core.base.errors import InputError
from core.kinds.drilling.holes import Holes
from core.kinds.drilling.job import Job
from core.kinds.drilling.kind import job_in
from core.kinds.drilling.merging import merged_tools, same_drills
from core.kinds.drilling.readers import Reading, read_holes_text
from core.kinds.drilling.readers.reading import counted, holes_of, remarks
from ui.window.define.note_dialogs import TitleBlockDialog
from ui.window.drafts import DraftKeeper
from ui.window.drilling import edits
from ui.window.drilling.commands import HoleCommands
from ui.window.drilling.holes_table import HolesTable
from ui.window.drilling.path_plot import PathPlot
from ui.window.drilling.rules_form import RulesForm
from ui.window.drilling.wording import summary
from ui.window.session import Session
from ui.window.tasks import Report, Stop, Task
from ui.window.widgets.actions import button_for
from ui.window.widgets.layout import Card, column, row
from ui.window.widgets.text import plain_label, set_tone

_INVITATION = "Type the holes, paste them from a spreadsheet, or drop a hole file on the window."

if TYPE_CHECKING:
    from core.designfile.sheet.sheet import Sheet


class DrillingPage(QWidget):
    def __init__(self, session: Session, commands: HoleCommands) -> None:
        super().__init__()
        self._session, self._document, self._commands = session, session.document, commands
        self.table = HolesTable("Holes", editable=True)
        self.table.addActions(commands.all)
        self.summary = plain_label("", "heading", wrap=True)
        self.message = plain_label(wrap=True)
        self.plot = PathPlot()
        self.rules = RulesForm()
        self.merge_button = button_for(commands.merge, "Merge tools")
        self.pasting = Task(self)
        self._lay_out()

        commands.copy.triggered.connect(self.table.copy)
        commands.paste.triggered.connect(self._paste)
        commands.delete.triggered.connect(self._delete)
        commands.merge.triggered.connect(self._merge)
        commands.title_block.triggered.connect(
            lambda: TitleBlockDialog(self, self._document).open()
        )
        commands.title_block.setEnabled(True)
        DraftKeeper(self.table, self._document, self._with_cell)
        self.table.typed.connect(self._type)
        self.table.selectionModel().selectionChanged.connect(self._show_chosen)
        self.rules.edited.connect(self._take_rules)
        self.pasting.finished.connect(self._add)
        self.pasting.failed.connect(lambda error: self._say(f"Nothing was pasted. {error}", "bad"))
        self._document.replaced.connect(self._begin)
        session.problem_changed.connect(self._show)

    def commit_edit(self) -> None:
        self.table.finish_typing()
        self.rules.finish_typing()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not event.spontaneous():
            self._show()

    def _lay_out(self) -> None:
        holes, preview = Card(), Card()
        holes.setLayout(column(self.table, margin=2))
        preview.setLayout(column(self.plot, margin=10))
        paste = button_for(self._commands.paste, "Paste holes")
        delete = button_for(self._commands.delete, "Delete holes")
        buttons = row(paste, delete, self.merge_button, None)
        left = column(self.summary, (holes, 1), self.message, buttons, spacing=6)
        self.setLayout(row((left, 2), (column((preview, 1), self.rules), 3), spacing=12))
        self.setFocusProxy(self.table)

    @property
    def _job(self) -> Job | None:
        return job_in(self._session.problem)

    def _begin(self) -> None:
        self.pasting.abandon()
        self.table.reset()
        self.table.scrollToTop()

    def _show(self) -> None:
        if not self.isVisible() or self._session.problem is None:
            return
        job = self._job or Job(holes_of((), (), ()))
        for part in (self.table, self.rules, self._commands.paste):
            part.setEnabled(self._job is not None)
        holes, order = job.holes, job.holes.file_order
        twice = bool(same_drills(holes))
        self._commands.merge.setEnabled(twice)
        self.merge_button.setVisible(twice)
        self.table.fill(holes)
        if not self.table.currentIndex().isValid():
            self.table.go_to(0, edits.X)
        self.summary.setText(summary(holes))
        self.rules.show_job(job, self._session.problem.name)
        caption = f"File's order: {job.length(order):,.2f} mm." if len(holes) else "No holes yet."
        self.plot.show_path(holes, job.travel, order, caption)
        self._show_chosen()
        if mistake := next(iter(self._session.mistakes.values()), None):
            self._say(f"{mistake} Mend it in a text editor, and it is read again.", "bad")
        elif len(holes):
            cuts = f"Slots and routed cuts, kept but no part of the path: {len(holes.cuts):,}."
            self._say(" ".join([*remarks(holes), *[cuts] * bool(holes.cuts)]), "warning")
        else:
            self._say(_INVITATION, "")

    def _show_chosen(self) -> None:
        chosen = self.table.chosen()
        self.plot.ring(chosen)
        for command in (self._commands.copy, self._commands.delete):
            command.setEnabled(bool(len(chosen)))

    def _say(self, words: str, tone: str) -> None:
        self.message.setText(words[:600])
        self.message.setVisible(bool(words))
        set_tone(self.message, tone)

    def _change(self, edit: Callable[[Holes], Holes], words: str) -> bool:
        """Whether the edit could be made."""
        if (job := self._job) is None:
            return False
        try:
            changed = replace(job, holes=edit(job.holes))
        except InputError as error:
            self._say(f"Nothing was changed. {error.cause}", "bad")
            return False
        self._document.apply(edits.with_job(self._document.sheet, job, changed), words)
        return True

    def _with_cell(self, line: int, place: int, text: str) -> "Sheet":
        if (job := self._job) is None:
            return self._document.sheet
        holes = edits.typed(job.holes, rows=np.array([line]), column=place, text=text)
        return edits.with_job(self._document.sheet, job, replace(job, holes=holes))

    def _type(self, line: int, place: int, text: str) -> None:
        """What is typed goes into every selected cell of its column."""
        rows = self.table.chosen(place)
        rows = rows if line in rows else np.array([line])
        words = f"edit hole {line + 1}" if len(rows) == 1 else f"edit {len(rows):,} holes"
        self._change(partial(edits.typed, rows=rows, column=place, text=text), words)

    def _delete(self) -> None:
        self.table.finish_typing()
        if len(rows := self.table.chosen()):
            self._change(partial(edits.without, rows=rows), f"delete {counted(len(rows), 'hole')}")
            self.table.go_to(int(rows[0]), self.table.currentIndex().column())

    def _merge(self) -> None:
        self.table.finish_typing()
        if (job := self._job) is not None:
            holes, notes = merged_tools(job.holes)
            if self._change(lambda _: holes, "merge tools"):
                self._say(" ".join([*notes, *remarks(holes)]), "")

    def _paste(self) -> None:
        self.table.finish_typing()
        text, current = QApplication.clipboard().text(), self.table.currentIndex()
        if not text.strip():
            self._say("The clipboard holds no holes.", "warning")
        elif len(text.split()) == 1 and not set(text) & set(",;") and current.isValid():
            self._type(current.row(), current.column(), text)
        else:
            self._say("Pasting…", "")
            self.pasting.start(partial(_read_pasted, text))

    def _add(self, reading: Reading) -> None:
        first, count = self.table.model().rowCount() - 1, counted(len(reading.holes), "hole")
        if self._change(partial(edits.joined, more=reading.holes), f"paste {count}"):
            self.table.go_to(first, edits.X)
            own = remarks(reading.holes)  # the page already says these of all the holes
            notes = [note for note in reading.notes if note not in own]
            standing = self.message.text() if len(reading.holes) else ""
            tone = "warning" if notes or standing else ""
            self._say(" ".join([f"Added {count}.", *notes, standing]), tone)

    def _take_rules(self, label: str) -> None:
        job, problem = self._job, self._session.problem
        if job is None or problem is None:
            return
        try:
            sheet = edits.with_job(self._document.sheet, job, self.rules.applied_to(job))
        except InputError as error:
            self.rules.show_job(job, problem.name)  # what is on view is what will be run
            self._say(f"{label} was not changed. {error.cause}", "bad")
            self._session.announced.emit(self.message.text())
            return
        if (name := self.rules.about.value("name")) != problem.name.strip():
            sheet = sheet.with_value(("name",), name or None)
        self._document.apply(sheet, f"change “{label}”")
        self._show()


def _read_pasted(text: str, stop: Stop, report: Report) -> Reading:
    """A table's bare numbers are in mm, as the headings say. Other kinds have their own rules."""
    reading = read_holes_text(text)
    bare = reading.kind == "table" and reading.alternatives
    return read_holes_text(text, units="mm") if bare else reading
