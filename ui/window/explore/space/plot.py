"""The design space's plot: its axes, and what the mouse and the keys do in it."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter

from core.analysis.space.chart import Chart
from core.analysis.space.slices import Window, nodes
from core.problem.variable import Entry, Variable
from core.tables.writing import heading
from ui.window.explore.space.key import Key
from ui.window.explore.space.painting import Mark, Picture
from ui.window.theme import theme
from ui.window.widgets.plot import Axis, Plot
from ui.window.widgets.text import symbol_and_label

_BORDER = 0.025  # beyond a variable's range, so that a design on its bound shows whole
_ESTIMATE = "Estimate, from a model of the runs"
_DEEPEST_ZOOM = 1e-7
_LONGEST = 18  # letters of a row's name on an axis
_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
_ZOOMS: dict[int, float] = {Qt.Key.Key_Plus: 0.7, Qt.Key.Key_Equal: 0.7, Qt.Key.Key_Minus: 1 / 0.7}


class _SizeAxis(Axis):
    """A discrete variable has its figures only at sizes that it can take."""

    variable: Variable | None = None

    @property
    def names(self) -> list[str]:
        return [_short(name, _LONGEST) for name in self.variable.rows] if self.variable else []

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        usual, variable = super().tickValues(low, high, size), self.variable
        if variable is None or variable.count is None or not usual:
            return usual
        most = max(2, int(1.3 * size / self.room))
        places = nodes(variable, (low, high), most + 1).tolist()
        if len(places) > most:
            near = {variable.choice(variable.nearest(place)) for place in usual[0][1]}
            places = sorted(map(variable.number, near))
            if variable.kind == "row":  # wide names, which the ends of the axis would cut off
                places = [round(low + (high - low) * (at + 0.5) / most) for at in range(most)]
                places = sorted({at for at in places if 0 <= at < len(variable.rows)})
        return [(1.0, [place for place in places if low <= place <= high])]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self.variable is not None and self.variable.kind == "row":
            return [_short(self.variable.rows[round(place)], _LONGEST) for place in values]
        return super().tickStrings(values, scale, spacing)


class _Layer(pg.GraphicsObject):  # type: ignore[misc]
    """Covers the view box, in its pixels."""

    def __init__(self, box: Any) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.painted: Chart | None = None
        self.marks: list[Mark] = []
        self._area = QRectF()
        self._view: Window = ((0, 1), (0, 1))
        self.setParentItem(box)
        self.setZValue(-50)
        box.sigResized.connect(self.follow)
        box.sigRangeChanged.connect(self.follow)

    def follow(self, box: Any, *_: object) -> None:
        self.prepareGeometryChange()
        self._area, self._view = box.rect(), tuple(map(tuple, box.viewRange()))
        self.update()

    def boundingRect(self) -> QRectF:
        return self._area

    def paint(self, painter: QPainter, *_: object) -> None:
        if self.chart is not None and not self._area.isEmpty():
            Picture(painter, self._area, self._view, self.chart).paint(self.marks)
        self.painted = self.chart


class SpacePlot(Plot):
    hovered = Signal(object)  # a place as (x, y), or None
    clicked = Signal(object)
    nudged = Signal(int, int)  # steps across and up
    moved = Signal()  # by panning or zooming

    def __init__(self) -> None:
        super().__init__("Design space")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleDescription("The arrow keys move the checked design. + and - zoom.")
        self.axes = _SizeAxis("bottom"), _SizeAxis("left")
        sides = dict(zip(("bottom", "left"), self.axes, strict=True))
        pane = self.canvas.addPlot(0, 0, axisItems=sides, enableMenu=False)
        pane.hideButtons()
        self.panes.append(pane)
        for axis in self.axes:
            axis.restyle()
        self.axes[1].room = 40
        self.box = pane.getViewBox()
        self.box.disableAutoRange()
        self.box.setCursor(Qt.CursorShape.CrossCursor)
        self.layer = _Layer(self.box)
        self.key = Key()
        self.canvas.addItem(self.key, 1, 0)
        self.box.sigRangeChangedManually.connect(self.moved)
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self.canvas.scene().sigMouseClicked.connect(self._click)
        self.restyled.connect(self._recolour)

    @property
    def view(self) -> Window:
        return tuple((low, high) for low, high in self.box.viewRange())

    def frame(self, chart: Chart) -> None:
        """Take on a chart's axes, and go to its window."""
        cut = chart.cut
        entries: list[Entry | None] = [*cut.variables, cut.problem.objective]
        for axis, entry in zip(self.axes, entries, strict=False):
            axis.variable = entry if isinstance(entry, Variable) else None
            axis.set_title(
                heading(_short(symbol_and_label(entry), 30), entry.unit) if entry else ""
            )
            axis.setStyle(showValues=entry is not None)
        across, up = (
            max(map(self.fontMetrics().horizontalAdvance, axis.names), default=0)
            for axis in self.axes
        )
        self.axes[0].room = max(75, int(1.3 * (across + 16)))
        self.axes[1].setWidth(max(76, up + 34))
        limits: dict[str, float | None] = dict.fromkeys(("yMin", "yMax", "minYRange"))
        for letter, (low, high) in zip("xy", cut.extent, strict=False):
            border = _BORDER * (high - low)
            limits |= {f"{letter}Min": low - border, f"{letter}Max": high + border}
            finest = max(_DEEPEST_ZOOM * (high - low), 1e-11 * max(abs(low), abs(high)))
            limits[f"min{letter.upper()}Range"] = finest
        self.box.setLimits(**limits)
        self.box.setRange(xRange=chart.window[0], yRange=chart.window[1], padding=0)
        spans = [
            (
                low - _BORDER * (high - low) * (low <= least),
                high + _BORDER * (high - low) * (high >= most),
            )
            for (low, high), (least, most) in zip(chart.window, cut.extent, strict=False)
        ]
        self.box.setRange(**dict(zip(("xRange", "yRange"), spans, strict=False)), padding=0)

    def show_chart(self, chart: Chart | None, marks: list[Mark]) -> None:
        self.layer.chart, self.layer.marks = chart, marks
        self.panes[0].setOpacity(float(chart is not None))  # hidden, it would lose its room
        estimate = chart is not None and chart.cut.problem.is_estimate
        # On the canvas, so that a saved picture says it too.
        self.panes[0].setTitle(_ESTIMATE if estimate else None, color=theme().colours.text)
        self.layer.follow(self.box)
        self.key.show_chart(chart, marks)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ARROWS:
            self.nudged.emit(*_ARROWS[event.key()])
        elif event.key() in _ZOOMS and self.layer.chart:
            centre = next((QPointF(m.x, m.y) for m in reversed(self.layer.marks)), None)
            self.box.scaleBy((_ZOOMS[event.key()],) * 2, centre)
            self.moved.emit()
        else:
            super().keyPressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit(None)
        super().leaveEvent(event)

    def _recolour(self) -> None:
        self.show_chart(self.layer.chart, self.layer.marks)

    def _place(self, position: QPointF) -> tuple[float, float] | None:
        if self.layer.chart is None or not self.box.sceneBoundingRect().contains(position):
            return None
        place = self.box.mapSceneToView(position)
        return place.x(), place.y()

    def _hover(self, position: QPointF) -> None:
        self.hovered.emit(self._place(position))

    def _click(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (at := self._place(event.scenePos())):
            self.setFocus()
            self.clicked.emit(at)


def _short(words: str, most: int) -> str:
    return words if len(words) <= most else f"{words[: most - 1]}…"
