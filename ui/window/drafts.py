"""Keeps what is being typed into a table against a crash."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import (
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from core.base.errors import InputError
from ui.window.document import Document
from ui.window.widgets.table import Index

if TYPE_CHECKING:
    from core.designfile.sheet.sheet import Sheet

_WITHIN_MS = 200


class DraftKeeper(QStyledItemDelegate):
    """`entered` gives the sheet as it would be with a text at a row and a column."""

    def __init__(
        self, table: QTableView, document: Document, entered: Callable[[int, int, str], "Sheet"]
    ) -> None:
        super().__init__(table)
        self._document, self._entered = document, entered
        self._cell: tuple[int, int, str] | None = None
        self._timer = QTimer(self, singleShot=True, interval=_WITHIN_MS)
        self._timer.timeout.connect(self._keep)
        table.setItemDelegate(self)

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = super().createEditor(parent, option, index)
        if isinstance(editor, QLineEdit):
            editor.textEdited.connect(partial(self._note, index.row(), index.column()))
        return editor

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        if self._cell is not None:
            self._cell = None
            self._document.draft(None)
        super().destroyEditor(editor, index)

    def _note(self, row: int, column: int, text: str) -> None:
        self._cell = row, column, text
        if not self._timer.isActive():
            self._timer.start()

    def _keep(self) -> None:
        if self._cell is not None:
            try:
                self._document.draft(self._entered(*self._cell))
            except InputError:
                self._document.draft(self._document.sheet, refused=self._cell[2])
