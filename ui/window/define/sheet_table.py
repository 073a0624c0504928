"""The sheet's cells, and how the keyboard and the mouse move among them."""

import re

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QInputMethodEvent, QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QTableView, QWidget

from core.designfile.sections import groups
from core.designfile.sheet.notes import faults_of
from core.designfile.sheet.rows import Row
from core.designfile.sheet.sheet import Sheet
from ui.window.define.editor import CellEditor, Key
from ui.window.define.lines import COLUMNS, Line, Lines
from ui.window.define.list_table import ListTable
from ui.window.define.note_painting import NoteView
from ui.window.define.painting import PADDING, CellPainter
from ui.window.define.pictures import Pictures
from ui.window.define.wrapping import wrapped

# In widths of a digit: the least for each column, and its share of what is left.
_WIDTHS = ((12, 0), (16, 5), (7, 0), (12, 1), (17, 6), (16, 0), (9, 0))
_PLOT_LINES = 18  # of text, as the height of a plot
_MOST_MEASURED = 300  # rows; measuring the text of more would hold up the window
_MOST_LINES = 5  # to which a row grows for its text
_TO_FIT = {"name": 22, "unit": 14, "label": 28}  # these first grow with their text, up to this


def _lines_of_text(row: Row) -> int:
    """Judged from the text, so that rows do not jump as their pictures arrive."""
    if not (row.section and row.has_formula):
        return 1
    text = row.cells["definition"]
    fractions = re.sub(r"\[[^\]]*\]", "", text).count("/")
    return 4 if fractions > 2 else 3 if fractions > 1 else 2


class SheetTable(QTableView):
    switch_wanted = Signal()
    clear_wanted = Signal()
    rows_wanted = Signal()  # the list's rows are to be shown or hidden
    note_wanted = Signal(str)  # the note is to be edited, with this typed after its text
    moved = Signal()

    def __init__(self, pictures: Pictures) -> None:
        super().__init__()
        self.lines = Lines(self)
        self.plots: dict[str, QWidget] = {}  # by formula, what stands on its plot's line
        self.editor = CellEditor(self.viewport())
        self.editing: tuple[int, str] | None = None
        self._left_by_click = False
        self.setModel(self.lines)
        self._painter = CellPainter(self, self.lines, pictures)
        self.setItemDelegate(self._painter)
        self.setAccessibleName("Calculation sheet")
        self.setShowGrid(False)
        self.setTabKeyNavigation(True)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalScrollBar().setSingleStep(16)
        self.horizontalHeader().hide()
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.clicked.connect(self._click)
        self.doubleClicked.connect(self._double_click)
        self.selectionModel().currentChanged.connect(self.moved)
        pictures.arrived.connect(self.viewport().update)

    @property
    def number(self) -> int:
        return max(self.currentIndex().row(), 0)

    @property
    def line(self) -> Line:
        return self.lines.lines[self.number]

    @property
    def cell(self) -> str:
        about = self.line.row.group == "about"
        return "definition" if about else COLUMNS[max(self.currentIndex().column(), 0)]

    def selection(self) -> dict[int, list[str]]:
        """The selected cells of each line, in order."""
        chosen: dict[int, list[str]] = {}
        for number, column in sorted((i.row(), i.column()) for i in self.selectedIndexes()):
            chosen.setdefault(number, []).append(COLUMNS[column])
        return chosen

    def fill(self, sheet: Sheet, inserted: Row | None = None) -> None:
        """The cursor and the scroll stay where they are."""
        self.end_edit()
        number, column = self.number, max(self.currentIndex().column(), 0)
        scroll = self.verticalScrollBar().value()
        self.lines.fill(sheet, inserted)
        self._painter.notes = {
            name: NoteView(note, faults_of(sheet, note), sheet.file, self.font())
            for name, note in self.lines.notes.items()
        }
        self.clearSpans()
        for i, line in enumerate(self.lines.lines):
            if line.row.group == "about":
                self.setSpan(i, 1, 1, len(COLUMNS) - 1)
            elif line.detail or line.is_note:
                self.setSpan(i, 0, 1, len(COLUMNS))
        number = min(number, len(self.lines.lines) - 1)
        while not self.lines.lines[number].takes_cursor:
            number -= 1
        self.setCurrentIndex(self.lines.index(number, column))
        self._share_width()
        self.updateGeometries()
        self.verticalScrollBar().setValue(scroll)
        self._place_plots()

    def _place_plots(self) -> None:
        """Not as index widgets, which every edit would destroy."""
        for number, line in enumerate(self.lines.lines):
            if line.detail == "plot" and (plot := self.plots.get(line.row.name)):
                top, height = self.rowViewportPosition(number), self.rowHeight(number)
                plot.setGeometry(0, top, self.viewport().width(), height - 1)
                plot.lower()  # beneath the cell being typed, and its completions
                plot.show()

    def show_details(self) -> None:
        """Scroll to what stands under the current row, as far as the row itself stays on view."""
        row, lines = self.line.row, self.lines.lines
        last = max(number for number, line in enumerate(lines) if line.row == row)
        self.scrollTo(self.lines.index(last, 0))
        self.scrollTo(self.currentIndex())

    def update_line(self, number: int) -> None:
        top, height = self.rowViewportPosition(number), self.rowHeight(number)
        self.viewport().update(0, top, self.viewport().width(), height)

    def go_to(self, row: Row, cell: str) -> None:
        if Line(row) in self.lines.lines:
            self._go(self.lines.lines.index(Line(row)), cell)

    def _go(self, number: int, cell: str) -> None:
        index = self.lines.index(number, COLUMNS.index(cell))
        selection = self.selectionModel()
        selection.setCurrentIndex(index, selection.SelectionFlag.ClearAndSelect)
        self.scrollTo(index)

    def step(self, key: int) -> None:
        """Tab goes along the cells that take text. Enter goes down, or on through a new entry."""
        line, cell, lines = self.line, self.cell, self.lines.lines
        by = -1 if key in (Key.Key_Up, Key.Key_Backtab) else 1
        number = self.number + by
        while 0 <= number < len(lines) and not lines[number].takes_typing:
            number += by
        number = min(max(number, 0), len(lines) - 1)
        cells, beyond = line.row.editable, lines[number].row.editable
        if key in (Key.Key_Tab, Key.Key_Backtab):
            along = [c for c in cells[::by] if by * (COLUMNS.index(c) - COLUMNS.index(cell)) > 0]
            self._go(*((self.number, along[0]) if along else (number, beyond[::by][0])))
        elif key in (Key.Key_Up, Key.Key_Down):
            self._go(number, cell)
        elif cell == "name" and line.row.section and not line.row.cells["definition"]:
            self._go(self.number, "definition")
        else:
            self._go(number, "name" if lines[number].blank else cell)

    def begin_edit(self, text: str | None = None) -> None:
        """With the cell's own text, or with this in its place."""
        row, cell = self.line.row, self.cell
        if self.line.is_note:
            self.note_wanted.emit(text or "")
            return
        if cell == "understood" or (cell == "value" and row.group == "parameters"):
            cell = "definition"
        if cell not in row.editable:
            return
        self._go(self.number, cell)
        self.editing = (self.number, cell)
        editor = self.editor
        group = groups().get(row.group)
        editor.setPlaceholderText(group.example if group and cell == "definition" else "")
        editor.setText(row.cells.get(cell, "") if text is None else "")
        self.place_editor()
        editor.show()
        editor.setFocus()
        editor.insert(text or "")

    def place_editor(self) -> None:
        """Long text spreads over the cells to its right."""
        if self.editing:
            area = self.visualRect(
                self.lines.index(self.editing[0], COLUMNS.index(self.editing[1]))
            )
            text = self.editor.text() or self.editor.placeholderText()
            needed = self.fontMetrics().horizontalAdvance(text) + 24
            if self.editing[1] == "name" and self.lines.lines[self.editing[0]].blank:
                area.setWidth(area.width() + self.columnWidth(1))  # it may be a whole line
            area.setWidth(min(max(area.width(), needed), self.viewport().width() - area.left()))
            self.editor.setGeometry(area)

    def end_edit(self) -> None:
        if self.editing:
            self.editing = self.lines.draft = None
            if self.focusWidget() is self.editor and self.window().focusWidget() is self.editor:
                self.setFocus()
            self.editor.close_cell()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, text, modifiers = event.key(), event.text(), Qt.KeyboardModifier
        # AltGr, which types [ and ^ on many keyboards, arrives as Ctrl and Alt together.
        command = event.modifiers() & (modifiers.ControlModifier | modifiers.AltModifier)
        if any(plot.isAncestorOf(self.focusWidget()) for plot in self.plots.values()):
            event.ignore()  # a key that the plot's range has passed on
        elif self.editing and not self.editor.hasFocus():  # after a click on the scroll bar
            self.editor.setFocus()
            self.editor.event(event)
        elif self.editing:
            event.ignore()
        elif key == Key.Key_F2:
            self.begin_edit()
        elif key == Key.Key_Space and not command:
            (self.switch_wanted if self.line.has_switch else self.rows_wanted).emit()
        elif key in (Key.Key_Delete, Key.Key_Backspace):
            self.clear_wanted.emit()
        elif key in (Key.Key_Tab, Key.Key_Backtab) and command:
            self.setTabKeyNavigation(False)
            self.focusNextPrevChild(key == Key.Key_Tab)
            self.setTabKeyNavigation(True)
        elif key in (Key.Key_Return, Key.Key_Enter, Key.Key_Tab, Key.Key_Backtab):
            self.step(key)
        elif text and text.isprintable() and command != modifiers.ControlModifier:
            self.begin_edit(text)
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        self._left_by_click = self.editing is not None
        if not self.editing:
            super().mousePressEvent(event)
            return
        line = self.lines.lines[index.row()]
        self.editor.left.emit(0)
        if index.isValid() and line.takes_cursor and line in self.lines.lines:
            self.go_to(line.row, COLUMNS[index.column()])
            if event.button() == Qt.MouseButton.LeftButton:
                self._click(self.currentIndex())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self._left_by_click:
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self._left_by_click:
            super().mouseReleaseEvent(event)

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        if event.commitString() and not self.editing:
            self.begin_edit(event.commitString())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        bottom = self.visualRect(self.currentIndex()).bottom()
        if event.size().height() <= bottom < event.oldSize().height():
            self.scrollTo(self.currentIndex())  # a doubt's panel has come up over it
        if event.size().width() != event.oldSize().width():
            self._share_width()
        self.place_editor()
        self._place_plots()

    def _share_width(self) -> None:
        measure, room = self.fontMetrics().horizontalAdvance, self.viewport().width()
        widths = [measure("0") * least for least, _ in _WIDTHS]
        for cell, most in _TO_FIT.items():
            texts = (line.row.cells.get(cell, "") for line in self.lines.lines)
            needed = max(map(measure, texts), default=0) + 2 * PADDING + 2
            column = COLUMNS.index(cell)
            more = min(needed, measure("0") * most) - widths[column]
            widths[column] += max(0, min(more, room - sum(widths)))
        spare, shares = max(0, room - sum(widths)), sum(share for _, share in _WIDTHS)
        for column, (_, share) in enumerate(_WIDTHS):
            self.setColumnWidth(column, widths[column] + spare * share // shares)
        room = sum(map(self.columnWidth, range(1, len(COLUMNS)))) - PADDING
        for number, line in enumerate(self.lines.lines):
            if line.detail == "list":
                table = ListTable(self.lines.finding(number).elements, self.fontMetrics(), room)
                self.setRowHeight(number, table.height)
            elif line.is_note and (note := self._painter.notes.get(line.row.name)):
                self.setRowHeight(number, note.height(room - PADDING))
            else:
                tall = _PLOT_LINES if line.detail == "plot" else self._lines_needed(number)
                self.setRowHeight(number, tall * self.fontMetrics().height() + 8)

    def _lines_needed(self, number: int) -> int:
        """For a row's text to be read in full."""
        lines, row = self.lines, self.lines.lines[number].row
        if len(lines.lines) > _MOST_MEASURED or not (row.section or row.group == "about"):
            return _lines_of_text(row)
        widths = {cell: self.columnWidth(column) for column, cell in enumerate(COLUMNS)}
        room = {cell: widths[cell] for cell in ("definition", "label")}
        if row.group == "about":
            room["definition"] = sum(widths.values()) - widths["name"]
        elif lines.label_runs_on(number):
            room["label"] += widths["understood"]
        elif lines.finding(number).error:
            room["understood"] = widths["understood"]
            room["understood"] += 0 if lines.text(number, "value") else widths["value"]
        elif not row.has_formula:
            room["understood"] = widths["understood"] + PADDING * 4  # it is in smaller type
        metrics = self.fontMetrics()
        needed = (
            len(wrapped(lines.text(number, cell), metrics, width - 2 * PADDING, _MOST_LINES))
            for cell, width in room.items()
        )
        return max(_lines_of_text(row), *needed)

    def _click(self, index: QModelIndex) -> None:
        if COLUMNS[index.column()] == "switch" and index == self.currentIndex():
            self.switch_wanted.emit()
        elif COLUMNS[index.column()] == "understood" and index == self.currentIndex():
            self.rows_wanted.emit()

    def _double_click(self, index: QModelIndex) -> None:
        opens = self.cell == "understood" and self.lines.finding(self.number).elements
        if index == self.currentIndex() and not opens:
            self.begin_edit()
