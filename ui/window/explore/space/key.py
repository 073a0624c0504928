"""The key under the plot. It is part of the plot, so that a saved picture explains itself."""

from collections.abc import Callable
from functools import partial

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QFontMetrics, QPainter, QPen

from core.analysis.space.chart import Chart
from core.base.wording import figure
from core.tables.writing import heading
from ui.window.explore.space import painting
from ui.window.explore.space.painting import Mark
from ui.window.theme import theme

Swatch = Callable[[QPainter, QRectF], None]

_SWATCH = 20
_INDENT = 8


class Key(pg.GraphicsWidget):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.entries: list[tuple[str, Swatch]] = []
        self.held = ""  # the variables that are not on an axis
        self._line = QFontMetrics(self.font()).height() + 5
        self.setFixedHeight(2 * self._line)

    def show_chart(self, chart: Chart | None, marks: list[Mark]) -> None:
        self.entries, self.held = [], ""
        if chart is not None:
            cut = chart.cut
            self.entries = [(m.words, partial(_mark, m)) for m in marks if m.words]
            only_lines = any(each.equality for each in chart.boundaries)
            holding = "Estimated feasible" if cut.problem.is_estimate else "Feasible"
            self.entries.append(("Other limits hold" if only_lines else holding, _patch([])))
            self.entries.append(("Infeasible", _patch(painting.infeasible_brushes())))
            if chart.undefined:
                self.entries.append(("Undefined", _patch(painting.undefined_brushes())))
            if chart.figured and (aim := cut.problem.objective):
                self.entries.append((f"Sizes, with {heading(aim.title, aim.unit)}", _sizes))
            elif len(cut.variables) == 2 and any(v.count for v in cut.variables):
                self.entries.append(("Sizes", _sizes))
            if chart.contours and cut.problem.objective:
                self.entries.append((cut.problem.objective.title, _contour))
            held = [v for v in cut.problem.variables if v not in cut.variables]
            values = (f"{v.name} = {figure(cut.point[v.name], v.unit, 5)}" for v in held)
            self.held = f"At {', '.join(values)}" if held else ""
        self._fit()
        self.update()

    def resizeEvent(self, event: object) -> None:
        self._fit()

    def _fit(self) -> None:
        long = QFontMetrics(self.font()).horizontalAdvance(self.held) > self.width() - _INDENT
        self.setFixedHeight((1 + bool(self.held) + long) * self._line)

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        left = float(_INDENT)
        for words, swatch in self.entries:
            swatch(painter, QRectF(left, self._line / 2 - 6, _SWATCH, 12))
            left += _SWATCH + 5
            left += self._write(painter, words, left, 0) + 14
        values, metrics = self.held.split(", "), painter.fontMetrics()
        count = len(values)
        while count > 1 and (
            metrics.horizontalAdvance(", ".join(values[:count])) > self.width() - _INDENT
        ):
            count -= 1
        for line, part in enumerate((values[:count], values[count:]), 1):
            self._write(painter, ", ".join(part), _INDENT, line * self._line)

    def _write(self, painter: QPainter, words: str, left: float, top: float) -> int:
        room = int(self.width() - left)
        words = painter.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, room)
        painter.setPen(theme().colours.tone("muted"))
        painter.drawText(QRectF(left, top, room, self._line), Qt.AlignmentFlag.AlignVCenter, words)
        return painter.fontMetrics().horizontalAdvance(words)


def _mark(mark: Mark, painter: QPainter, box: QRectF) -> None:
    painting.draw_mark(painter, box.center(), mark.shape)


def _patch(brushes: list[QBrush]) -> Swatch:
    def draw(painter: QPainter, box: QRectF) -> None:
        painter.setPen(painting.contour_pen())
        for brush in brushes or [QBrush()]:
            painter.setBrush(brush)
            painter.drawRect(box)

    return draw


def _sizes(painter: QPainter, box: QRectF) -> None:
    painter.setPen(QPen(theme().colours.tone("muted"), 3, c=Qt.PenCapStyle.RoundCap))
    for offset in (-6, 0, 6):
        painter.drawPoint(box.center() + QPointF(offset, 0))


def _contour(painter: QPainter, box: QRectF) -> None:
    painter.setPen(painting.contour_pen())
    middle = box.center().y()
    painter.drawLine(QPointF(box.left(), middle), QPointF(box.right(), middle))
