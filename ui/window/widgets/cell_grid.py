"""The cells of one table, typed into like a spreadsheet's."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QLineEdit, QTableView, QWidget

from core.designfile.sheet.table_cells import FIRST_ROW, NAMES, UNITS
from core.tables.writing import guarded
from ui.window.theme import theme
from ui.window.widgets.table import Cell, Index
from ui.window.widgets.text import tooltip

_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_Hint = QAbstractItemDelegate.EndEditHint
_NARROWEST, _WIDEST = 96, 260


class CellModel(QAbstractTableModel):
    """Unless it is read-only, a spare line and a spare column wait to be typed into."""

    typed = Signal(object)

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.lines: list[list[str]] = []
        self.mistakes: Mapping[tuple[int, int], str] = {}
        self.editable = False

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.lines) + self.editable

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.lines[0]) + self.editable if self.lines else 0

    def text(self, line: int, place: int) -> str:
        inside = line < len(self.lines) and place < len(self.lines[0])
        return self.lines[line][place] if inside else ""

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        corner = index.row() < FIRST_ROW and not index.column()
        return flags | Qt.ItemFlag.ItemIsEditable if self.editable and not corner else flags

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        line, place = index.row(), index.column()
        text, mistake = self.text(line, place), self.mistakes.get((line, place), "")
        match role:
            case _Role.EditRole:
                return text
            case _Role.DisplayRole:
                return f"⚠ {text}" if mistake else text or self._prompt(line, place)
            case _Role.ToolTipRole:
                return tooltip(mistake)
            case _Role.ForegroundRole:
                return theme().colours.tone("bad" if mistake else "text" if text else "muted")
            case _Role.BackgroundRole if line < FIRST_ROW:
                return theme().colours.tone("window")
            case _Role.TextAlignmentRole:
                side = Qt.AlignmentFlag.AlignRight if place else Qt.AlignmentFlag.AlignLeft
                return side | Qt.AlignmentFlag.AlignVCenter
            case _Role.FontRole if text and (line == NAMES or not place):
                font = QFont()
                font.setWeight(QFont.Weight.DemiBold)
                return font
        return None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if value != self.text(index.row(), index.column()):
            self.typed.emit({(index.row(), index.column()): value})
        return True

    def _prompt(self, line: int, place: int) -> str:
        prompts = {
            (NAMES, 0): "Column",
            (UNITS, 0): "Unit",
            (NAMES, len(self.lines[0])): "+ column",
            (len(self.lines), 0): "+ row",
        }
        return prompts.get((line, place), "")

    def show(self, lines: list[list[str]], editable: bool) -> None:
        """Growing is announced as such, since a reset would end the typing that caused it."""
        rows, columns = len(lines) + editable, len(lines[0]) + editable if lines else 0
        old_rows, old_columns = self.rowCount(), self.columnCount()
        if rows < old_rows or columns < old_columns or editable != self.editable or not self.lines:
            self.beginResetModel()
            self.lines, self.editable = lines, editable
            self.endResetModel()
            return
        if columns > old_columns:
            self.beginInsertColumns(_ROOT, old_columns, columns - 1)
            self.lines = lines[: len(self.lines)]
            self.endInsertColumns()
        if rows > old_rows:
            self.beginInsertRows(_ROOT, old_rows, rows - 1)
        self.lines = lines
        if rows > old_rows:
            self.endInsertRows()


def _as_text(text: str, place: int) -> str:
    """A row's name stays text in a spreadsheet, even one such as MAR-10."""
    copied = Cell(text).copied
    return copied if place or copied != text or text.isdigit() else guarded(text)


class TableGrid(QTableView):
    typed = Signal(object)  # text by (line, place)
    paste_wanted = Signal()

    def __init__(self, model: type[CellModel] = CellModel) -> None:
        super().__init__()
        self._model = model(self)
        self._model.typed.connect(self.typed)
        self.setModel(self._model)
        self.setAccessibleName("Cells of the table")
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.horizontalHeader().hide()
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)

    @property
    def lines(self) -> list[list[str]]:
        return self._model.lines

    @property
    def current(self) -> tuple[int, int]:
        return max(0, self.currentIndex().row()), max(0, self.currentIndex().column())

    @property
    def chosen(self) -> list[tuple[int, int]]:
        return sorted((index.row(), index.column()) for index in self.selectedIndexes())

    def go_to(self, line: int, place: int) -> None:
        model = self._model
        last = model.rowCount() - 1, model.columnCount() - 1
        index = model.index(min(line, last[0]), min(place, last[1]))
        # The view's own method would extend the selection while Ctrl is still held from a paste.
        alone = QItemSelectionModel.SelectionFlag.ClearAndSelect
        self.selectionModel().setCurrentIndex(index, alone)

    def fill(
        self, lines: list[list[str]], mistakes: Mapping[tuple[int, int], str], *, editable: bool
    ) -> None:
        current = self.current
        self._model.mistakes = mistakes
        self._model.show(lines, editable)
        if not self.currentIndex().isValid():
            self.go_to(*current)
        for place, texts in enumerate(zip(*lines, strict=True)):
            width = self.fontMetrics().horizontalAdvance(f"⚠ {max(texts, key=len)}") + 24
            self.setColumnWidth(place, min(max(width, _NARROWEST), _WIDEST))
        self.viewport().update()

    def finish_typing(self) -> None:
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, _Hint.NoHint)

    def copy(self) -> None:
        lines: dict[int, list[str]] = {}
        for line, place in self.chosen:
            text = self._model.text(line, place)
            figure = text.lstrip("-")[:1].isdigit() and not text.strip("0123456789.e+-")
            lines.setdefault(line, []).append(text if figure and place else _as_text(text, place))
        QApplication.clipboard().setText("\n".join(map("\t".join, lines.values())))

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == _Hint.SubmitModelCache and isinstance(editor, QLineEdit):  # Enter
            self.go_to(self.current[0] + 1, self.current[1])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = QKeySequence.StandardKey
        if event.matches(keys.Copy) or event.matches(keys.Cut):
            self.copy()
        if event.matches(keys.Paste):
            self.paste_wanted.emit()
        elif event.matches(keys.Cut) or event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            if self._model.editable:
                self.typed.emit(dict.fromkeys(self.chosen, ""))
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self.state() != QTableView.State.EditingState:
                self.go_to(self.current[0] + 1, self.current[1])
        elif not event.matches(keys.Copy):
            super().keyPressEvent(event)
