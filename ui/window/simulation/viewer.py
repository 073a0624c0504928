"""A file of a run, in which a number is picked with the mouse or the keyboard."""

import re
from collections.abc import Callable, Collection

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFontDatabase, QKeyEvent, QMouseEvent, QTextCursor
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from core.base.errors import InputError
from core.designfile.sheet.simulation_picking import (
    Pick,
    Span,
    number_after,
    number_at,
    number_before,
)
from ui.window.widgets.text import plain_label, set_tone

Key = Qt.Key


class NumberView(QPlainTextEdit):
    """Left and Right go from number to number, and Enter or a click picks one."""

    picked = Signal(object)  # its span in `source`

    def __init__(self) -> None:
        super().__init__(readOnly=True, tabChangesFocus=True)
        self.source = ""
        self.setAccessibleName("Text of the file")
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        flags = Qt.TextInteractionFlag
        self.setTextInteractionFlags(flags.TextSelectableByMouse | flags.TextSelectableByKeyboard)
        self.viewport().setMouseTracking(True)

    def show_text(self, text: str) -> None:
        """Each character keeps its place, though Qt counts some as two and joins others."""
        self.source = text
        self.setPlainText(re.sub("[\U00010000-\U0010ffff]", "\ufffd", text).replace("\r", " "))

    def select(self, span: Span | None) -> None:
        if span:
            cursor = self.textCursor()
            cursor.setPosition(span[0])
            cursor.setPosition(span[1], QTextCursor.MoveMode.KeepAnchor)
            self.setTextCursor(cursor)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        shapes = Qt.CursorShape
        over = self._under(event) is not None
        self.viewport().setCursor(shapes.PointingHandCursor if over else shapes.IBeamCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if event.button() == Qt.MouseButton.LeftButton and not self.textCursor().hasSelection():
            self._pick(self._under(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        cursor, key = self.textCursor(), event.key()
        plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        if key in (Key.Key_Return, Key.Key_Enter, Key.Key_Space):
            self._pick(number_at(self.source, cursor.selectionStart()))
        elif plain and key == Key.Key_Right:
            self.select(number_after(self.source, cursor.selectionEnd()))
        elif plain and key == Key.Key_Left:
            self.select(number_before(self.source, cursor.selectionStart()))
        else:
            super().keyPressEvent(event)

    def _under(self, event: QMouseEvent) -> Span | None:
        """The room past the end of a line is no part of its last number."""
        point = event.position().toPoint()
        cursor, metrics = self.cursorForPosition(point), self.fontMetrics()
        away = self.cursorRect(cursor).center() - point
        near = abs(away.x()) <= metrics.horizontalAdvance("0") and abs(away.y()) <= metrics.height()
        return number_at(self.source, cursor.position()) if near else None

    def _pick(self, span: Span | None) -> None:
        if span:
            self.select(span)
            self.picked.emit(span)


class OutputDialog(QDialog):
    """Asks for a picked number's name and unit. It stays open while `add` refuses them."""

    def __init__(
        self, parent: QWidget, pick: Pick, taken: Collection[str], add: Callable[[str, str], None]
    ) -> None:
        super().__init__(parent)
        self._add, self._taken = add, taken
        self.setWindowTitle("Make this number an output")
        self.name, self.unit = QLineEdit(pick.name), QLineEdit(pick.unit, placeholderText="none")
        self.mistake = plain_label(wrap=True)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow(
            plain_label(f"{pick.text[slice(*pick.span)]} in {pick.file}", "heading", wrap=True)
        )
        form.addRow("&Name", self.name)
        form.addRow("&Unit that the program uses", self.unit)
        form.addRow(self.mistake)
        form.addRow(buttons)
        self.setMinimumWidth(420)
        self.name.selectAll()
        self.name.textChanged.connect(self._warn)
        self._warn()

    def _warn(self) -> None:
        name = self.name.text().strip()
        self.mistake.setText(f"This replaces the output {name}." * (name in self._taken))
        set_tone(self.mistake, "warning")

    def accept(self) -> None:
        try:
            self._add(self.name.text().strip(), self.unit.text().strip())
        except InputError as error:
            self.mistake.setText(error.cause)
            set_tone(self.mistake, "bad")
        else:
            super().accept()
