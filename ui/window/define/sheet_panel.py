"""Connects the grid to the document: what is typed is reviewed at once, and applied on leaving."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from core.base.errors import InputError
from core.designfile.sheet.completion import completions
from core.designfile.sheet.edits import typed
from core.designfile.sheet.findings import Findings, findings
from core.designfile.sheet.rows import Row, names_of
from core.designfile.sheet.systems import shown_in, system_of
from core.kinds.registry import kind_in
from core.units.systems import SYSTEMS
from ui.kinds import has_view
from ui.window.define.commands import Commands
from ui.window.define.feedback import Feedback
from ui.window.define.mends import mend_for
from ui.window.define.pictures import Pictures
from ui.window.define.plots import Plots
from ui.window.define.reading import Reader, Reading
from ui.window.define.row_actions import RowActions
from ui.window.define.sheet_table import SheetTable
from ui.window.session import Session
from ui.window.theme import theme
from ui.window.widgets.actions import button_for
from ui.window.widgets.layout import Card, column, row
from ui.window.widgets.text import plain_label, set_tone, tooltip

_UNITS = {"checked": "Units are checked", "labels": "Units are only labels"}


class SheetPanel(QWidget):
    evaluated = Signal(object)  # the Sheet whose values are on view, with any typing in it
    entry_shown = Signal()  # the cursor may be on another row

    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__()
        self._session, self._document, self._commands = session, session.document, commands
        self._refusal: InputError | None = None
        self.pictures = Pictures(self)
        self.reader = Reader(self)
        self.grid = grid = SheetTable(self.pictures)
        self.plots = Plots(session, grid)
        self.feedback = Feedback(self.pictures, commands)
        self.basis = plain_label("At the values below:", "muted")
        self.basis.setToolTip(tooltip("The sheet is a calculator. A grey value is assumed."))
        self.verdict = plain_label("", "heading", wrap=True)
        self.take_button = button_for(commands.take_result, "Take the result's values")
        self.units = QComboBox()
        self.units.setAccessibleName("Units")
        self.units.setToolTip("Labels suit fitted formulas, whose constants hide units.")
        for mode, words in _UNITS.items():
            self.units.addItem(words, mode)
        self.system = QComboBox()
        self.system.setAccessibleName("Units shown")
        self.system.setToolTip("Shows the same problem in other units. What you typed is kept.")
        for system, words in {"": "As typed", **SYSTEMS}.items():
            self.system.addItem(words, system)
        card = Card()
        card.setLayout(column(grid, margin=2))
        top = row(self.basis, (self.verdict, 1), self.take_button, self.system, self.units)
        self.setLayout(column(top, (card, 1), self.feedback, spacing=6))
        self.setFocusProxy(grid)

        RowActions(session, grid, commands, self.commit)
        self.evaluated.connect(self.plots.follow)
        grid.moved.connect(self._show_row)
        grid.editor.textEdited.connect(self._typing)
        grid.editor.left.connect(self._leave)
        grid.editor.cancelled.connect(self._cancel)
        self.reader.row_read.connect(self._show_draft)
        self.reader.sheet_read.connect(self._show_findings)
        self.reader.failed.connect(session.failed)
        self.pictures.task.failed.connect(session.failed)
        self.units.activated.connect(self._choose_units)
        self.system.activated.connect(lambda: self._show_in(self.system.currentData()))
        commands.switch_units.triggered.connect(self._switch_units)
        self._document.changed.connect(self._show_sheet)
        self._document.replaced.connect(self._start_afresh)
        session.result_changed.connect(self._show_row)
        theme().changed.connect(grid.viewport().update)
        self._show_sheet()

    def show_entry(self, key: str) -> None:
        """An entry such as "formulas.sigma"; with none, where a new sheet is begun."""
        lines = self.grid.lines.lines
        rows = (line.row for line in lines if key and key == (line.row.key or line.row.group))
        found = next(rows, None)
        self.grid.go_to(found or Row("variables"), "definition" if found else "name")
        self.grid.setFocus()

    def commit(self) -> bool:
        """Apply the cell being typed. If that is refused, the cell stays open and says why."""
        if not self.grid.editing:
            return True
        (entry, cell), before = self._edited(), self._document.sheet
        try:
            sheet, made = typed(before, entry, {cell: self.grid.editor.text()})
        except InputError as error:
            self._refusal = error
            self._show_row()
            return False
        if sheet.text == before.text:
            self._cancel()
            return True
        if self.reader.latest and self.reader.latest == sheet and not self.reader.busy:
            sheet = self.reader.latest  # already reviewed
        self.grid.end_edit()
        verb = (
            "add" if made.section and not entry.section else "rename" if cell == "name" else "edit"
        )
        self._document.apply(sheet, f"{verb} {entry.name or made.name}")
        self.grid.go_to(made, cell)
        return True

    def commit_or_drop(self) -> None:
        if not self.commit() and self._refusal:
            text = self.grid.editor.text()
            self._session.announced.emit(f"'{text}' was not entered. {self._refusal.cause}")
            self._cancel()

    def _edited(self) -> tuple[Row, str]:
        assert self.grid.editing is not None
        return self.grid.lines.lines[self.grid.editing[0]].row, self.grid.editing[1]

    def _leave(self, key: int) -> None:
        if not key:
            self.commit_or_drop()
        elif self.commit():
            self.grid.step(key)

    def _cancel(self) -> None:
        self.grid.end_edit()
        self._document.draft(None)
        self._show_committed()

    def _typing(self) -> None:
        if not self.grid.editing:
            return
        (entry, cell), sheet, editor = self._edited(), self._document.sheet, self.grid.editor
        self.grid.place_editor()
        editor.offer(completions(sheet, sheet.reviewed.problem, entry, cell, editor.before_cursor))
        self.reader.ask(sheet, entry, {cell: editor.text()})

    def _show_draft(self, reading: Reading) -> None:
        if self.grid.editing:
            self._refusal = reading.refusal
            self.grid.lines.draft = (self.grid.editing[0], reading.row)
            refused = self.grid.editor.text() if reading.refusal else ""
            self._document.draft(reading.sheet, refused=refused)
            found = self.grid.lines.findings
            if found and not reading.refusal:
                rows = {**found.rows, reading.row.key: reading.finding}
                self.grid.lines.findings = replace(found, rows=rows)
            self.pictures.keep(reading.picture)
            self.grid.update_line(self.grid.editing[0])
            self._show_row()

    def _start_afresh(self) -> None:
        self.grid.lines.opened, self.grid.lines.show_optional = {}, False
        self.grid.scrollToTop()

    def _show_sheet(self) -> None:
        sheet = self._document.sheet
        if has_view(kind_in(sheet.content), "page"):
            return
        self.pictures.names = names_of(sheet)
        self.grid.lines.findings = found = findings(sheet)  # they say which rows are lists
        self.plots.lay_out(sheet)
        self.grid.fill(sheet)
        self.units.setCurrentIndex(self.units.findData(sheet.reviewed.problem.units))
        self._name_system()
        self._show_committed(found)

    def _show_committed(self, found: Findings | None = None) -> None:
        self.reader.forget()
        self._refusal = None
        self._show_findings(found or findings(self._document.sheet))

    def _show_findings(self, found: Findings) -> None:
        self.grid.lines.findings = found
        self.grid.viewport().update()
        self.verdict.setText(
            self.fontMetrics().elidedText(found.verdict, self.grid.textElideMode(), 1000)
        )
        self.verdict.setToolTip(tooltip(found.verdict))
        self.basis.setVisible(found.judged)
        set_tone(self.verdict, found.tone)
        self.evaluated.emit(self.reader.latest or self._document.sheet)
        self._show_row()

    def _show_row(self) -> None:
        grid, lines, commands = self.grid, self.grid.lines, self._commands
        number = grid.editing[0] if grid.editing else lines.in_question(grid.number)
        finding = lines.finding(number)
        if self._refusal:
            finding = replace(finding, error=self._refusal)
        grid.editor.mark(finding.error)
        shown = lines.shown(number)
        mend = None if self._refusal else mend_for(self._document.sheet, shown, finding)
        self.feedback.show_row(shown.group, shown.formula, finding, mend)
        for command in commands.all:
            if command not in commands.of_doubts:
                command.setEnabled(True)
        for command in (commands.insert, commands.up, commands.down):
            command.setEnabled(bool(grid.line.row.section))
        for command in (commands.as_variable, commands.as_parameter, commands.as_unknown):
            command.setEnabled(bool(finding.error and finding.error.unknown))
        own, listed = grid.line.row, bool(lines.finding(grid.number).elements)
        plotted = own.section == "formulas" and own.name in self.plots.lines
        function = own.section == "formulas" and "(" in own.name
        commands.open_rows.setEnabled(listed)
        plottable = plotted or function or (listed and own.group != "constraints")
        commands.plot.setEnabled(plottable)
        self.feedback.plot.setVisible(plottable and not (plotted or finding.error))
        commands.mend.setEnabled(mend is not None)
        commands.next_mistake.setEnabled(bool(self._session.mistakes))
        commands.take_result.setEnabled(self._session.result is not None)
        self.take_button.setVisible(self._session.result is not None)
        self.entry_shown.emit()

    def _choose_units(self) -> None:
        mode = self.units.currentData()
        self.commit_or_drop()
        sheet = self._document.sheet.with_value(("units",), None if mode == "checked" else mode)
        sheet = sheet if mode == "checked" else shown_in(sheet, "")
        self._document.apply(sheet, "change how units are read")

    def _name_system(self) -> None:
        self.system.setCurrentIndex(max(0, self.system.findData(system_of(self._document.sheet))))

    def _switch_units(self) -> None:
        self._show_in("si" if self.system.currentData() == "us" else "us")

    def _show_in(self, system: str) -> None:
        self.commit_or_drop()
        with self._session.showing_errors():
            words = f"show {SYSTEMS.get(system, 'units as typed')}"
            self._document.apply(shown_in(self._document.sheet, system), words)
        self._name_system()
