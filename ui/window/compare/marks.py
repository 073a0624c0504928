"""What tells the entries apart, on every plot alike."""

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QWidget

from ui.window.theme import theme
from ui.window.widgets.plot import Plot

# Ten markers and three dashes: thirty entries differ even in grey.
_SYMBOLS = ("o", "s", "t1", "d", "star", "+", "t", "t2", "x", "t3")
_STYLES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine)


def ink(number: int, alpha: int = 255) -> QColor:
    colour = QColor(theme().colours.curve(number))
    colour.setAlpha(alpha)
    return colour


def symbol(number: int) -> str:
    return _SYMBOLS[number % len(_SYMBOLS)]


def line_style(number: int) -> Qt.PenStyle:
    return _STYLES[number // len(_SYMBOLS) % len(_STYLES)]


def shortened(widget: QWidget, label: str) -> str:
    """Cut in the middle, since entries of one algorithm differ at the end."""
    metrics = widget.fontMetrics()
    return metrics.elidedText(
        label, Qt.TextElideMode.ElideMiddle, 34 * metrics.horizontalAdvance("x")
    )


class StudyPlot(Plot):
    """Its caption is drawn on the canvas, so that a saved picture explains itself."""

    def __init__(self, name: str, *stretches: int) -> None:
        super().__init__(name)
        self._stretches = stretches
        self.caption = pg.TextItem()
        self.caption.setParentItem(self.canvas.ci)
        self.caption_height = 2 * self.fontMetrics().height() + 16
        self.canvas.ci.setContentsMargins(0, self.caption_height, 12, 0)

    def begin(self, caption: str) -> None:
        """Empty the panes for a new drawing."""
        if not self.panes:
            self._add_panes()
        self.caption.setText(caption, color=theme().colours.muted)
        self.setAccessibleDescription(caption)
        for pane in self.panes:
            pane.clear()

    def _add_panes(self) -> None:
        """Not until the first drawing: those of all the pages would hold the window up."""
        for stretch in self._stretches:
            self.add_pane(stretch)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.caption.setTextWidth(self.width() - 8)
