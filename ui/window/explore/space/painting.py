"""Painting a chart. It is done in pixels, so that words and hatching keep their size."""

from dataclasses import dataclass
from math import isfinite
from textwrap import fill
from typing import Literal

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPainterPath, QPen, QPolygonF

from core.analysis.space.chart import Boundary, Chart, Lines
from core.analysis.space.slices import Window
from core.base.arrays import Floats
from core.base.wording import figure
from ui.window.explore.space.labels import Placer, along, leftwards, lengths
from ui.window.theme import theme

Shape = Literal["best", "elsewhere", "checked", "doubted", "infeasible"]

_HATCH_STEP, _HATCH_LENGTH = 11, 5
_LABEL_WIDTH = 32  # letters; a longer label takes more lines
_LEAST_PITCH = 5  # sizes closer than this would merge into a tint
_NEAR = 8  # pixels
_FAR = 1e5  # pixels; Qt draws nothing of a line that goes much further


@dataclass(frozen=True)
class Mark:
    x: float
    y: float
    shape: Shape
    words: str = ""  # for the key


def tint(name: str, share: float) -> QColor:
    """Opaque, so that regions that overlap are no darker."""
    colours = theme().colours
    paper, ink = (np.array(colours.tone(each).getRgbF()) for each in ("surface", name))
    return QColor.fromRgbF(*(paper + share * (ink - paper)))


def infeasible_brushes() -> list[QBrush]:
    return [QBrush(tint("muted", 0.2))]


def undefined_brushes() -> list[QBrush]:
    hatch = QBrush(tint("warning", 0.45), Qt.BrushStyle.DiagCrossPattern)
    return [QBrush(tint("warning", 0.12)), hatch]


def contour_pen() -> QPen:
    return QPen(tint("muted", 0.8), 1)


def draw_mark(painter: QPainter, at: QPointF, shape: Shape) -> None:
    colours = theme().colours
    painter.setPen(QPen(colours.tone("surface"), 1.5))
    if shape == "infeasible":
        for pen in (QPen(colours.tone("surface"), 6), QPen(colours.tone("bad"), 2.5)):
            painter.setPen(pen)
            for arm in (QPointF(5, 5), QPointF(5, -5)):
                painter.drawLine(at - arm, at + arm)
    elif shape in ("checked", "doubted"):
        painter.setBrush(colours.tone("good" if shape == "checked" else "warning"))
        painter.drawEllipse(at, 6, 6)
    else:
        turns, radii = np.arange(10) * np.pi / 5, np.tile([11, 4.8], 5)
        star = np.column_stack([radii * np.sin(turns), -radii * np.cos(turns)])
        painter.setBrush(colours.tone("text" if shape == "best" else "surface"))
        if shape == "elsewhere":
            painter.setPen(QPen(colours.tone("text"), 1.2))
        painter.drawPolygon(_polygon(star + np.array([at.x(), at.y()])))


class Picture:
    """One painting of a chart into `area`, which shows `view`."""

    def __init__(self, painter: QPainter, area: QRectF, view: Window, chart: Chart) -> None:
        self._painter, self._area, self._chart = painter, area, chart
        (left, right), (bottom, top) = view
        self._origin = np.array([left, top])
        self._scale = np.array([area.width() / (right - left), area.height() / (bottom - top)])
        self._metrics = painter.fontMetrics()
        self._placer = Placer(area.width(), area.height(), self._metrics.height())
        self._colours = theme().colours

    def paint(self, marks: list[Mark]) -> None:
        chart, painter = self._chart, self._painter
        corners = self._pixels(np.array(chart.window).T)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.fillRect(self._area, self._colours.tone("window"))
        inside = _polygon(corners).boundingRect()
        painter.fillRect(inside, self._colours.tone("surface"))
        for region in chart.infeasible:
            self._fill(region, infeasible_brushes())
        self._fill(chart.undefined, undefined_brushes())
        painter.setPen(QPen(self._colours.tone("line"), 1))
        painter.drawRect(inside)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if len(chart.cut.variables) == 1:
            self._draw_curve()
        else:
            self._draw_sizes(inside)
        contours = {level: self._all(lines) for level, lines in chart.contours.items()}
        for lines in contours.values():
            self._stroke(lines, contour_pen())
        limits = [(each, self._all(each.lines)) for each in chart.boundaries]
        for boundary, lines in limits:
            self._draw_boundary(boundary, lines)
        places = [(mark, self._pixels(np.array([mark.x, mark.y]))) for mark in marks]
        for _, at in places:
            self._placer.reserve((at[0] - 6, at[1]), 12)
        self._label(limits, contours, [at for _, at in places])
        for mark, at in places:
            draw_mark(painter, QPointF(*at), mark.shape)

    def _pixels(self, points: Floats) -> Floats:
        return np.asarray(np.clip((points - self._origin) * self._scale, -_FAR, _FAR))

    def _all(self, lines: Lines) -> list[Floats]:
        return [self._pixels(line) for line in lines]

    def _fill(self, region: Lines, brushes: list[QBrush]) -> None:
        path = QPainterPath()
        for ring in self._all(region):
            path.addPolygon(_polygon(ring))
        for brush in brushes if region else ():
            self._painter.fillPath(path, brush)

    def _stroke(self, lines: list[Floats], pen: QPen) -> None:
        self._painter.setPen(pen)
        for line in lines:
            self._painter.drawPolyline(_polygon(line))

    def _dots(self, points: Floats, colour: QColor, size: float) -> None:
        self._painter.setPen(QPen(colour, size, c=Qt.PenCapStyle.RoundCap))
        self._painter.drawPoints(_polygon(points))

    def _draw_curve(self) -> None:
        grid = self._chart.grid
        points = self._pixels(np.column_stack([grid.axes[0], grid.objective[0]]))
        defined = np.isfinite(points[:, 1])
        if self._chart.cut.variables[0].count:
            self._dots(points[defined], self._colours.tone("text"), 6)
        else:
            pieces = np.split(points, np.flatnonzero(np.diff(defined)) + 1)
            whole = [piece for piece in pieces if np.isfinite(piece).all()]
            self._stroke(whole, QPen(self._colours.tone("text"), 1.8))

    def _draw_sizes(self, inside: QRectF) -> None:
        """A dot for each design that can be made, or a line for each size of one variable."""
        chart, painter = self._chart, self._painter
        x, y = (
            (values - self._origin[k]) * self._scale[k] for k, values in enumerate(chart.grid.axes)
        )
        pitches = [np.median(np.abs(np.diff(at))) if len(at) > 1 else _FAR for at in (x, y)]
        across, up = (
            bool(v.count) and pitch >= _LEAST_PITCH
            for v, pitch in zip(chart.cut.variables, pitches, strict=True)
        )
        points = np.stack(np.meshgrid(x, y), axis=-1)
        feasible = chart.cut.open_nodes(chart.grid)
        if (across and up) or chart.figured:
            size = float(np.clip(min(pitches) / 3, 2, 6))
            self._dots(points[~feasible], tint("muted", 0.6), max(1.5, size / 2))
            tone = "warning" if chart.cut.problem.doubts else "good"
            self._dots(points[feasible], tint(tone, 0.8), size)
        elif across or up:
            painter.setPen(QPen(tint("muted", 0.5), 1, Qt.PenStyle.DotLine))
            for at in x if across else ():
                painter.drawLine(QPointF(at, inside.top()), QPointF(at, inside.bottom()))
            for at in y if up else ():
                painter.drawLine(QPointF(inside.left(), at), QPointF(inside.right(), at))
        if chart.figured:
            self._draw_figures(points.reshape(-1, 2), pitches[0])

    def _draw_figures(self, points: Floats, room: float) -> None:
        """Under each dot, its objective. The key gives the unit."""
        self._painter.setPen(self._colours.tone("muted"))
        values = self._chart.grid.objective.ravel().tolist()
        for (x, y), value in zip(points.tolist(), values, strict=True):
            for words in (figure(value, digits=digits) for digits in (4, 3, 2) if isfinite(value)):
                if (width := self._metrics.horizontalAdvance(words)) < room - 3:
                    below = y + 5 + self._metrics.ascent()
                    self._painter.drawText(QPointF(x - width / 2, below), words)
                    break

    def _draw_boundary(self, boundary: Boundary, lines: list[Floats]) -> None:
        colour = QColor(self._colours.curve(boundary.index))
        style = Qt.PenStyle.DashLine if boundary.equality else Qt.PenStyle.SolidLine
        self._stroke(lines, QPen(colour, 2, style))
        self._placer.avoid(lines)
        if boundary.equality:
            return
        self._painter.setPen(QPen(colour, 1))
        for line in lines:
            at, ahead = along(line, np.arange(3, min(lengths(line)[-1], _FAR), _HATCH_STEP), 1)
            ends = at + _HATCH_LENGTH * (leftwards(ahead) + 0.6 * ahead)
            self._painter.drawLines([QLineF(*each) for each in np.hstack([at, ends]).tolist()])

    def _label(
        self,
        limits: list[tuple[Boundary, list[Floats]]],
        contours: dict[float, list[Floats]],
        designs: list[Floats],
    ) -> None:
        def claim(limit: tuple[Boundary, list[Floats]]) -> tuple[float, int]:
            """Those nearest the design matter most. Then, short lines have the least choice."""
            points = np.vstack(limit[1])
            away = np.hypot(*(points - designs[0]).T).min() if designs else 0.0
            return away // _NEAR, len(points)

        aside = _HATCH_LENGTH + self._metrics.height() / 2 + 2
        for boundary, lines in sorted(limits, key=claim):
            words = fill(boundary.title, _LABEL_WIDTH)
            further = words.count("\n") * self._metrics.height() / 2
            self._write(words, lines, QColor(self._colours.curve(boundary.index)), aside + further)
        objective = self._chart.cut.problem.objective
        for level, lines in contours.items():
            words = figure(level, objective.unit if objective else "", 12)
            self._write(words, lines, self._colours.tone("muted"))

    def _write(self, words: str, lines: list[Floats], colour: QColor, aside: float = 0) -> None:
        parts = words.split("\n")
        width = max(map(self._metrics.horizontalAdvance, parts)) + 6
        height = len(parts) * self._metrics.height()
        spot = self._placer.place(lines, width, aside, len(parts))
        if spot is None:
            return
        painter, box = self._painter, QRectF(-width / 2, -height / 2, width, height)
        painter.save()
        painter.translate(spot.x, spot.y)
        painter.rotate(spot.angle)
        paper = self._colours.tone("surface")
        paper.setAlphaF(0.88)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(paper)
        painter.drawRoundedRect(box, 3, 3)
        painter.setPen(colour)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, words)
        painter.restore()


def _polygon(points: Floats) -> QPolygonF:
    polygon: QPolygonF = pg.functions.create_qpolygonf(len(points))
    if len(points):
        pg.functions.ndarray_from_qpolygonf(polygon)[:] = points
    return polygon
