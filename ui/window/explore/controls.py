"""The small controls above a view's plot."""

from collections.abc import Iterable

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QSpinBox,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
)

from ui.window.widgets.text import tooltip


class Choice(QComboBox):
    """It keeps to its width, however long a user's label is."""

    def __init__(self, name: str, letters: int, tip: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(tooltip(tip))
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt would cut a long label off in the middle of a letter."""
        option, box = QStyleOptionComboBox(), QStyle.ComplexControl.CC_ComboBox
        self.initStyleOption(option)
        room = self.style().subControlRect(
            box, option, QStyle.SubControl.SC_ComboBoxEditField, self
        )
        option.currentText = self.fontMetrics().elidedText(
            self.currentText(), Qt.TextElideMode.ElideRight, room.width() - 2
        )
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(box, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)

    def offer(self, choices: Iterable[tuple[str, str]], *preferred: str | None) -> None:
        """Keys with their words. The first of `preferred` that is among them is chosen."""
        with QSignalBlocker(self):
            self.clear()
            for key, words in choices:
                self.addItem(words, key)
            places = (self.findData(key) for key in preferred if key is not None)
            self.setCurrentIndex(next((place for place in places if place >= 0), 0))
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, 500))


def field(name: str, placeholder: str = "", tip: str = "") -> QLineEdit:
    made = QLineEdit(placeholderText=placeholder)
    made.setAccessibleName(name)
    made.setToolTip(tooltip(tip))
    made.setMinimumWidth(60)
    return made


def counter(name: str, usual: int, most: int, tip: str) -> QSpinBox:
    made = QSpinBox(minimum=2, maximum=most, value=usual)
    made.setAccessibleName(name)
    made.setToolTip(tooltip(tip))
    made.setMinimumHeight(26)
    return made
