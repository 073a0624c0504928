"""The table in which tolerances are typed. They are kept in the sheet."""

from PySide6.QtCore import QAbstractItemModel, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from core.base.errors import InputError
from core.designfile.sheet.edits import typed
from core.designfile.sheet.ranges import number_and_unit
from core.designfile.sheet.rows import Row, rows_of
from core.designfile.sheet.sheet import Sheet
from core.designfile.sheet.tolerances import bare
from core.problem.problem import Parameter, Problem
from core.problem.values import whole_entry
from core.problem.variable import Variable, grouped
from ui.window.document import Document
from ui.window.drafts import DraftKeeper
from ui.window.theme import theme
from ui.window.widgets.table import Index
from ui.window.widgets.text import symbol_and_label, tooltip

NAME, TOLERANCE, DISTRIBUTION = range(3)
_HEADINGS = {
    "Quantity": "",
    "Tolerance": "Either way from the value: 0.1 in its own unit, 0.1 mm, or 5%.",
    "Scatter": "Normal takes the tolerance as three standard deviations.",
}


class _Distributions(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QComboBox(parent)
        editor.addItems(["normal", "uniform"])
        editor.activated.connect(lambda _: self.commitData.emit(editor))
        return editor

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QComboBox)
        model.setData(index, editor.currentText())


class ToleranceTable(QTableWidget):
    """Text that cannot be read stays in its cell, and out of the sheet, until it is mended."""

    mistakes_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(0, len(_HEADINGS))
        self._document = document
        self._entries: list[Variable | Parameter] = []
        self._refused: dict[str, tuple[str, str]] = {}  # by name: the text, and why
        self.setAccessibleName("Tolerances")
        for number, (title, tip) in enumerate(_HEADINGS.items()):
            item = QTableWidgetItem(title)
            item.setToolTip(tip)
            item.setTextAlignment(Qt.AlignmentFlag.AlignLeft)
            self.setHorizontalHeaderItem(number, item)
        letter = self.fontMetrics().horizontalAdvance("x")
        self.horizontalHeader().setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.setColumnWidth(TOLERANCE, 12 * letter)
        self.setColumnWidth(DISTRIBUTION, 10 * letter)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 10)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setItemDelegateForColumn(DISTRIBUTION, _Distributions(self))
        DraftKeeper(self, document, self._with_cell)
        self.itemChanged.connect(self._store)
        self.itemClicked.connect(self._begin_edit)
        document.replaced.connect(self._refused.clear)
        theme().changed.connect(self._fill)

    @property
    def mistake(self) -> str:
        return next((f"{name}: {cause}" for name, (_, cause) in self._refused.items()), "")

    def show_problem(self, problem: Problem) -> None:
        sizes = (whole_entry(v) for v, *_ in grouped(problem.variables).values() if v.kind != "row")
        self._entries = [*sizes, *problem.parameters]
        for name in self._refused.keys() - {entry.name for entry in self._entries}:
            del self._refused[name]
        self._fill()

    def finish_typing(self) -> None:
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)

    def closeEditor(self, editor: QWidget, hint: QStyledItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QStyledItemDelegate.EndEditHint.SubmitModelCache:  # Enter
            self.setCurrentCell(min(self.currentRow() + 1, self.rowCount() - 1), TOLERANCE)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        item, editing = self.currentItem(), self.state() == QTableWidget.State.EditingState
        if item is None or editing:
            super().keyPressEvent(event)
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._cell(item.row(), TOLERANCE).setText("")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._begin_edit(item)
        else:
            if item.column() == NAME and event.text().strip():
                self.setCurrentCell(item.row(), TOLERANCE)
            super().keyPressEvent(event)

    def _begin_edit(self, item: QTableWidgetItem) -> None:
        if not item.flags() & Qt.ItemFlag.ItemIsEditable:
            item = self._cell(item.row(), TOLERANCE)
        self.setCurrentItem(item)
        if self.indexWidget(self.currentIndex()) is None:
            self.editItem(item)
        if isinstance(editor := self.indexWidget(self.currentIndex()), QComboBox):
            editor.showPopup()

    def _cell(self, number: int, place: int) -> QTableWidgetItem:
        if (item := self.item(number, place)) is None:
            self.setItem(number, place, item := QTableWidgetItem())
        return item

    def _rows(self) -> dict[str, Row]:
        groups = (rows_of(self._document.sheet, group) for group in ("variables", "parameters"))
        return {row.name: row for rows in groups for row in rows}

    def _fill(self) -> None:
        self.setStyleSheet(f"QTableView {{ gridline-color: {theme().colours.line}; }}")
        self.setRowCount(len(self._entries))
        rows = self._rows()
        with QSignalBlocker(self):
            for number, entry in enumerate(self._entries):
                text, cause = self._refused.get(
                    entry.name, (_text(entry, rows.get(entry.name)), "")
                )
                kind = entry.tolerance.distribution if entry.tolerance else ""
                for place, words in enumerate((symbol_and_label(entry), text, kind)):
                    item, flags = self._cell(number, place), Qt.ItemFlag.ItemIsSelectable
                    if place == TOLERANCE or (place == DISTRIBUTION and kind):
                        flags |= Qt.ItemFlag.ItemIsEditable
                    item.setFlags(flags | Qt.ItemFlag.ItemIsEnabled)
                    item.setText(words)
                    item.setToolTip(tooltip(words, cause))
                    item.setForeground(theme().colours.tone("bad" if cause else "text"))
        self.mistakes_changed.emit()

    def _with_cell(self, number: int, place: int, text: str) -> Sheet:
        cell = "tolerance" if place == TOLERANCE else "distribution"
        row = self._rows()[self._entries[number].name.partition(".")[0]]  # one for all its rows
        return typed(self._document.sheet, row, {cell: text})[0]

    def _store(self, item: QTableWidgetItem) -> None:
        entry, sheet = self._entries[item.row()], self._document.sheet
        self._refused.pop(entry.name, None)
        try:
            sheet = self._with_cell(item.row(), item.column(), item.text())
        except InputError as error:
            self._refused[entry.name] = item.text(), error.cause
        self._document.apply(sheet, f"tolerance of {entry.name}")
        self._fill()


def _text(entry: Variable | Parameter, row: Row | None) -> str:
    """The tolerance as it was typed, with the unit that a bare number is in."""
    text = bare(row.cells.get("tolerance", "")) if row else ""
    unit = "" if number_and_unit(text)[1] else entry.unit
    return text and f"±{text} {unit}".strip()
