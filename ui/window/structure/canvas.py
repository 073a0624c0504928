"""Paints a structure's scene, and lets it be turned, moved and zoomed."""

import sys
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, QSize, Qt, QTimer
from PySide6.QtGui import (
    QColor,
    QFont,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QPixmap,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from core.geometry.lettering import FONT_SIZE, LINE, XY, Label
from core.present.structures.analysed import Analysed
from core.present.structures.marks import Dots, Paths, Scene, Slanted
from core.present.structures.scene import scene, settled
from core.present.structures.view import View
from core.present.structures.words import about_member, about_node
from ui.window.drawing.view import themed_ink
from ui.window.theme import theme
from ui.window.widgets.text import tooltip

_ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_ZOOMS = {Qt.Key.Key_Plus: 1, Qt.Key.Key_Equal: 1, Qt.Key.Key_Minus: -1}
_KEY_STEP = 20  # pixels of dragging
_DEGREES = 0.5  # for each pixel
_ZOOM_STEP, _MOST_ZOOM = 1.25, 200


class Canvas(QWidget):
    """Lays the scene out when it is painted, so designs that are never seen cost nothing."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(200, 130)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Picture of the structure")
        self.structure: Analysed | None = None
        self.view = View()
        self.remark, self.judged = "", True
        self.message = ""  # in place of a structure
        self._made: tuple[object, Scene] | None = None
        self._painted: tuple[Scene, QPixmap] | None = None
        self._grip: QPointF | None = None
        theme().changed.connect(self.update)

    def sizeHint(self) -> QSize:
        return QSize(420, 300)

    def scene(self, size: XY | None = None) -> Scene | None:
        if self.structure is None:
            return None
        size = size or (self.width(), self.height())
        given = self.structure, self.view, size, themed_ink(self), self.remark
        if self._made is None or self._made[0] != (given, self.judged):
            self._made = (given, self.judged), scene(*given, judged=self.judged)
            self.setAccessibleDescription(self._made[1].caption)
        return self._made[1]

    def look(self, view: View) -> None:
        self.view = view
        self.update()

    def fit(self) -> None:
        """Show all of it, from the first direction."""
        first = View()
        turned = replace(self.view, azimuth=first.azimuth, elevation=first.elevation)
        self.look(replace(turned, zoom=first.zoom, pan=first.pan))

    def about(self, x: float, y: float) -> list[str]:
        """The member or node at a point, in words."""
        if not (self.structure and (drawn := self.scene()) and (found := drawn.at(x, y))):
            return []
        view = settled(self.structure, self.view)
        case = view.case if view.showing in ("utilisation", "vibration") else view.case or 0
        return (about_node if found[0] == "node" else about_member)(self.structure, found[1], case)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            lines = self.about(event.x(), event.y())
            QToolTip.showText(event.globalPos(), tooltip(*lines), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = event.position()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grip = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.fit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is not None:
            step, self._grip = event.position() - self._grip, event.position()
            shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._drag(step.x(), step.y(), shifted or event.buttons() != Qt.MouseButton.LeftButton)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom(event.angleDelta().y() / 120, event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        pressed = Qt.Key(event.key())
        if pressed in _ARROWS:
            right, down = _ARROWS[pressed]
            shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._drag(_KEY_STEP * right, _KEY_STEP * down, shifted)
        elif pressed in _ZOOMS:
            self._zoom(_ZOOMS[pressed], None)
        elif pressed in (Qt.Key.Key_Home, Qt.Key.Key_0):
            self.fit()
        else:
            super().keyPressEvent(event)

    def _drag(self, right: float, down: float, moving: bool) -> None:
        view = self.view
        if self.structure and self.structure.topology.dimension == 3 and not moving:
            elevation = min(90.0, max(-90.0, view.elevation + _DEGREES * down))
            self.look(replace(view, azimuth=view.azimuth - _DEGREES * right, elevation=elevation))
        elif view.zoom > 1:
            self.look(replace(view, pan=(view.pan[0] + right, view.pan[1] + down)))

    def _zoom(self, steps: float, about: QPointF | None) -> None:
        """The point under the pointer stays there."""
        if self._made is None:
            return
        view, centre = self.view, QPointF(*self._made[1].centre)
        zoom = min(_MOST_ZOOM, max(1.0, view.zoom * _ZOOM_STEP**steps))
        fixed = QPointF() if about is None else about - centre
        pan = fixed + (QPointF(*view.pan) - fixed) * (zoom / view.zoom)
        self.look(replace(view, zoom=zoom, pan=(pan.x(), pan.y()) if zoom > 1 else (0.0, 0.0)))

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, pixmap = theme().colours, None
        try:
            pixmap = self._pixmap()
        except Exception as error:  # leaving a paint event, it would end the process
            self.structure, self.message = None, f"The structure cannot be drawn. {error}"
            QTimer.singleShot(0, partial(sys.excepthook, type(error), error, error.__traceback__))
        with QPainter(self) as painter:
            if pixmap:
                painter.drawPixmap(0, 0, pixmap)
            else:
                painter.setPen(colours.tone("muted"))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect(), flags, self.message)
            if self.hasFocus():
                painter.setPen(colours.tone("selection"))
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def _pixmap(self) -> QPixmap | None:
        if (drawn := self.scene()) is None:
            return None
        if self._painted is None or self._painted[0] is not drawn:
            pixmap = QPixmap(self.size() * self.devicePixelRatioF())
            pixmap.setDevicePixelRatio(self.devicePixelRatioF())
            pixmap.fill(theme().colours.tone("surface"))
            with QPainter(pixmap) as painter:
                self._paint(painter, drawn)
            self._painted = drawn, pixmap
        return self._painted[1]

    def _paint(self, painter: QPainter, drawn: Scene) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        ink, font = themed_ink(self), QFont(self.font())
        font.setPixelSize(FONT_SIZE)
        bold = QFont(font)
        bold.setBold(True)
        for mark in drawn.marks:
            if isinstance(mark, Slanted):
                painter.save()
                painter.setFont(font)
                painter.translate(mark.x, mark.y)
                painter.rotate(mark.angle)
                _write(painter, Label(mark.text, 0, 0), getattr(ink, mark.tone), ink.paper)
                painter.restore()
            elif isinstance(mark, Label):
                painter.setFont(bold if mark.tone == "bad" else font)
                _write(painter, mark, getattr(ink, mark.tone), ink.paper)
            else:
                _draw(painter, mark)


def _write(painter: QPainter, label: Label, colour: str, paper: str) -> None:
    left, top, right, _ = label.box
    backing = QColor(paper)
    backing.setAlphaF(0.75)
    painter.setPen(QColor(colour))
    for number, line in enumerate(label.text.split("\n")):
        box = QRectF(left, top + number * LINE, right - left, LINE)
        half = painter.fontMetrics().horizontalAdvance(line) / 2
        painter.fillRect(QRectF(label.x - half, box.top() + 2, 2 * half, LINE - 4), backing)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, line)


def _draw(painter: QPainter, mark: Paths | Dots) -> None:
    pen = QPen(Qt.PenStyle.NoPen)
    if mark.stroke:
        pen = QPen(QColor(mark.stroke), mark.width)
        # Round ends take several times as long, and cannot be seen on a thin line.
        pen.setCapStyle(Qt.PenCapStyle.RoundCap if mark.width > 2 else Qt.PenCapStyle.FlatCap)
    fill = QColor(mark.fill or Qt.GlobalColor.transparent)
    if isinstance(mark, Paths):
        if mark.dashed:
            pen.setDashPattern([4, 4])
        fill.setAlphaF(mark.opacity)
    painter.setPen(pen)
    painter.setBrush(fill if mark.fill else Qt.BrushStyle.NoBrush)
    if isinstance(mark, Dots):
        for centre in mark.centres.tolist():
            painter.drawEllipse(QPointF(*centre), mark.radius, mark.radius)
    elif mark.points.shape[1] == 2:
        for line in mark.points.reshape(-1, 4).tolist():
            painter.drawLine(QLineF(*line))
    else:
        draw = painter.drawPolygon if mark.fill else painter.drawPolyline
        for line in mark.points.tolist():
            draw([QPointF(*point) for point in line])
