"""One page of a structure, in the grid that tables are typed into."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, QTimer
from PySide6.QtWidgets import (
    QCompleter,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from ui.window.theme import theme
from ui.window.widgets.cell_grid import CellModel, TableGrid
from ui.window.widgets.table import Index
from ui.window.widgets.text import tooltip

_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_NARROWEST, _WIDEST, _FOR_TYPING = 5, 28, 30  # digits

Place = tuple[int, int]


class _Model(CellModel):
    """Its columns are given. Unless its rows are too, a spare line waits to be typed into."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.headings: list[str] = []
        self.prompts: Mapping[int, str] = {}  # by place: what an empty cell stands for
        self.editable = self.grows = True

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.lines) + self.grows

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.headings)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if self.grows or index.column() else flags

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == _Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        across = orientation == Qt.Orientation.Horizontal and section < len(self.headings)
        return self.headings[section] if across and role == _Role.DisplayRole else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        place = index.row(), index.column()
        if role == _Role.ToolTipRole:
            return tooltip(self.text(*place), self.mistakes.get(place, ""))
        if role == _Role.BackgroundRole:
            return None if self.grows or index.column() else theme().colours.tone("window")
        return (
            None if role in (_Role.FontRole, _Role.TextAlignmentRole) else super().data(index, role)
        )

    def _prompt(self, line: int, place: int) -> str:
        return self.prompts.get(place, "") if line < len(self.lines) else "+ row" * (not place)

    def show_page(self, headings: list[str], lines: list[list[str]], grows: bool) -> None:
        """Growing is announced as such, since a reset would end the typing that caused it."""
        before = len(self.lines)
        if headings != self.headings or len(lines) < before:
            self.beginResetModel()
            self.headings, self.lines, self.grows = headings, lines, grows
            self.endResetModel()
        elif len(lines) > before:
            self.beginInsertRows(_ROOT, self.rowCount(), len(lines) + grows - 1)
            self.lines = lines
            self.endInsertRows()
        else:
            self.lines = lines


class _Editors(QStyledItemDelegate):
    def __init__(self, parent: QWidget, choices: Callable[[int, int], list[str]]) -> None:
        super().__init__(parent)
        self._choices = choices

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        """Names are offered in a list, and never filled in: N1 must not become N10."""
        line = QLineEdit(parent)
        if choices := self._choices(index.row(), index.column()):
            line.setCompleter(QCompleter(choices, line))
            line.textEdited.connect(
                lambda: QTimer.singleShot(0, line, partial(_settle, line, choices))
            )
        return line

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        """A formula needs more room than its column has."""
        super().updateEditorGeometry(editor, option, index)
        if (parent := editor.parentWidget()) and isinstance(editor, QLineEdit):
            digits = _FOR_TYPING * bool(index.column() and not editor.completer())
            wanted = digits * editor.fontMetrics().horizontalAdvance("0")
            editor.resize(
                max(editor.width(), min(wanted, parent.width() - editor.x())), editor.height()
            )


def _settle(line: QLineEdit, choices: list[str]) -> None:
    """Once a name is whole the list closes, or it would take the Enter that is for the cell."""
    if line.text() in choices and (popup := line.completer().popup()):
        popup.hide()


class StructureGrid(TableGrid):
    _model: _Model

    def __init__(self, choices: Callable[[int, int], list[str]]) -> None:
        super().__init__(_Model)
        self.setItemDelegate(_Editors(self, choices))
        self.setAccessibleName("Rows of the structure")
        self.horizontalHeader().show()
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setStretchLastSection(True)

    def show_page(
        self,
        headings: list[str],
        lines: list[list[str]],
        mistakes: Mapping[Place, str],
        prompts: Mapping[int, str],
        *,
        grows: bool,
    ) -> None:
        current, model = self.current, self._model
        model.mistakes, model.prompts = mistakes, prompts
        model.show_page(headings, lines, grows)
        if not self.currentIndex().isValid():
            self.go_to(*current)
        measure = self.fontMetrics().horizontalAdvance
        for place, heading in enumerate(headings):
            longest = max((heading, prompts.get(place, ""), *(x[place] for x in lines)), key=len)
            marked = any(at == place for _, at in mistakes)
            width = max(measure("⚠ " * marked + longest), _NARROWEST * measure("0"))
            self.setColumnWidth(place, min(width, _WIDEST * measure("0")) + 16)
        self.viewport().update()
