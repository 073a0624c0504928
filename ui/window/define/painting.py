"""How the grid's cells look."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from core.base.errors import InputError
from core.designfile.sections import groups
from ui.window.define.lines import COLUMNS, Lines
from ui.window.define.list_table import ListTable
from ui.window.define.note_painting import NoteView
from ui.window.define.pictures import Pictures
from ui.window.define.wrapping import wrapped
from ui.window.theme import theme
from ui.window.widgets.table import Index

PADDING = 6

_LEFT, _RIGHT = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight
_MIDDLE = Qt.AlignmentFlag.AlignHCenter
_AMBER = QColor(255, 176, 0, 46)  # faint enough for a light surface and for a dark one


def fault_span(error: InputError, text: str) -> tuple[int, int] | None:
    """The characters of `text` to underline, if the error is about this text."""
    start = text.rfind(error.text) if error.text else -1
    if start < 0 or error.position is None:
        return None
    return start + error.position, start + error.position + error.length


def underline(painter: QPainter, left: float, right: float, level: float) -> None:
    steps = range(max(4, int((right - left) / 2) + 1))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(theme().colours.tone("bad"), 1.3))
    painter.drawPolyline(QPolygonF([QPointF(left + 2 * i, level + 2 * (i % 2)) for i in steps]))


class CellPainter(QStyledItemDelegate):
    def __init__(self, view: QTableView, lines: Lines, pictures: Pictures) -> None:
        super().__init__(view)
        self._view, self._lines, self._pictures = view, lines, pictures
        self.notes: dict[str, NoteView] = {}  # by name

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours, cell = theme().colours, QRectF(option.rect)
        number, column = index.row(), COLUMNS[index.column()]
        heading = self._lines.lines[number].heading
        painter.save()
        painter.setClipRect(cell)
        if heading or option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(cell, colours.tone("window" if heading else "selection"))
        elif self._lines.finding(number).doubts:
            painter.fillRect(cell, _AMBER)
        rule = colours.tone("line")
        rule.setAlpha(130)
        painter.fillRect(QRectF(cell.left(), cell.bottom() - 1, cell.width(), 1), rule)
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(colours.tone("accent"))
            painter.drawRect(cell.adjusted(0, 0, -1, -1))
        area = cell.adjusted(PADDING, 1, -PADDING, -2)
        if heading:
            _restyle(painter, bold=column == "name", scale=1 if column == "name" else 0.9)
            side = {"value": _RIGHT, "switch": _MIDDLE}.get(column, _LEFT)
            tone = "text" if column == "name" else "muted"
            _write(painter, area, self._lines.text(number, column), tone, side)
        elif self._lines.lines[number].is_note:
            if note := self.notes.get(self._lines.lines[number].row.name):
                note.paint(painter, area, self._view.columnWidth(0))
        elif self._lines.lines[number].detail == "list":
            area = cell.adjusted(self._view.columnWidth(0) + PADDING, 0, 0, 0)
            elements = self._lines.finding(number).elements
            ListTable(elements, self._view.fontMetrics(), area.width()).paint(painter, area)
        elif not self._lines.lines[number].detail:
            self._content(painter, area, number, column)
        painter.restore()

    def _content(self, painter: QPainter, area: QRectF, number: int, column: str) -> None:
        lines = self._lines
        line, finding, text = lines.lines[number], lines.finding(number), lines.text(number, column)
        row, error = line.row, finding.error
        off = bool(row.section == "constraints" and not row.switch)
        if column == "name" and (row.group == "about" or not text):
            _write(painter, area, text or f"+ {groups()[row.group].noun}", "muted")
        elif error and line.blank and column != "name" and not lines.shown(number).section:
            self._group_cause(painter, area, error)
        elif column == "unit" and not text:
            _write(painter, area, finding.unit, "muted")
        elif error and (column == "understood" or (column == "value" and not text)):
            self._cause(painter, area, number, column)
        elif column in ("label", "understood") and lines.label_runs_on(number):
            _write(
                painter, self._across(area, column, "label"), lines.text(number, "label"), "muted"
            )
        elif column == "understood":
            painter.setOpacity(0.45 if off else 1)
            self._understood(painter, area, number, text)
        elif column == "value":
            self._value(painter, area, number, text)
        elif column == "switch" and row.group == "objectives":
            _write(painter, area.adjusted(-PADDING, 0, PADDING, 0), text, "accent", _MIDDLE)
        elif column == "switch" and line.has_switch:
            _tick_box(painter, area.center(), row.switch)
        else:
            _write(painter, area, text, "muted" if off or column == "label" else "text")
        if error and column == "definition" and lines.shown(number).section:
            _underline_text(painter, area, text, *fault_span(error, text) or (0, len(text)))

    def _across(self, area: QRectF, column: str, first: str) -> QRectF:
        """The area of `first` and the cell after it, of which each paints its own part."""
        left = COLUMNS.index(first)
        if column == first:
            return area.adjusted(0, 0, self._view.columnWidth(left + 1), 0)
        return area.adjusted(-self._view.columnWidth(left), 0, 0, 0)

    def _group_cause(self, painter: QPainter, area: QRectF, error: InputError) -> None:
        """It runs along the group's blank line. Each cell paints its own part."""
        area.setLeft(self._view.columnViewportPosition(1) + PADDING)
        area.setRight(self._view.viewport().width() - PADDING)
        _restyle(painter, scale=0.9)
        _write(painter, area, error.cause, "bad")

    def _cause(self, painter: QPainter, area: QRectF, number: int, column: str) -> None:
        """It runs on into the value's cell, if that is empty."""
        if not self._lines.text(number, "value"):
            area = self._across(area, column, "understood")
        _restyle(painter, scale=0.9)
        _write(painter, area, self._lines.text(number, "understood"), "bad")

    def _understood(self, painter: QPainter, area: QRectF, number: int, text: str) -> None:
        finding, formula = self._lines.finding(number), self._lines.shown(number).formula
        if remark := self._lines.remark(number):
            room = min(painter.fontMetrics().horizontalAdvance(remark) + 2, area.width() * 0.55)
            own = QRectF(area.right() - room, area.top(), room, area.height())
            _write(painter, own, remark, "accent" if finding.elements else "muted", _RIGHT)
            area = area.adjusted(0, 0, -room - PADDING, 0)
        if finding.doubts or finding.as_written:
            mark, tone = ("in doubt", "warning") if finding.doubts else ("as written", "muted")
            painter.save()
            _restyle(painter, scale=0.85, bold=bool(finding.doubts))
            _write(painter, area, mark, tone, _RIGHT)
            area = area.adjusted(0, 0, -painter.fontMetrics().horizontalAdvance(mark) - PADDING, 0)
            painter.restore()
        if finding.notes:
            _write(painter, area, "⚠", "warning", _RIGHT)
            area = area.adjusted(0, 0, -16, 0)
        if formula:
            self._pictures.paint(painter, area.adjusted(0, 1, 0, -1), *formula)
        else:
            _restyle(painter, scale=0.9)
            _write(painter, area, text, "muted")

    def _value(self, painter: QPainter, area: QRectF, number: int, text: str) -> None:
        row, finding = self._lines.lines[number].row, self._lines.finding(number)
        if not finding.standing:
            assumed = row.group == "variables" and not row.cells.get("value")
            _write(painter, area, text, finding.tone or ("muted" if assumed else "text"), _RIGHT)
            return
        half = area.height() / 2
        tone = finding.tone or "text"
        _write(painter, area.adjusted(0, 1, 0, 1 - half), finding.standing, tone, _RIGHT)
        _restyle(painter, scale=0.85)
        _write(painter, area.adjusted(0, half, 0, 0), text, "muted", _RIGHT)


def _restyle(painter: QPainter, *, scale: float, bold: bool = False) -> None:
    font = painter.font()
    font.setPointSizeF(font.pointSizeF() * scale)
    font.setWeight(font.Weight.DemiBold if bold else font.Weight.Normal)
    painter.setFont(font)


def _write(
    painter: QPainter, area: QRectF, text: str, tone: str, side: Qt.AlignmentFlag = _LEFT
) -> None:
    painter.setPen(theme().colours.tone(tone))
    for line, box in _laid_out(painter, area, text):
        painter.drawText(box, side | Qt.AlignmentFlag.AlignVCenter, line.rstrip())


def _laid_out(painter: QPainter, area: QRectF, text: str) -> list[tuple[str, QRectF]]:
    """On as many lines as it needs and the area has room for."""
    height = painter.fontMetrics().height()
    lines = wrapped(text, painter.fontMetrics(), area.width(), int(area.height() // height))
    top = area.center().y() - height * len(lines) / 2
    return [
        (line, QRectF(area.left(), top + i * height, area.width(), height))
        for i, line in enumerate(lines)
    ]


def _underline_text(painter: QPainter, area: QRectF, text: str, start: int, end: int) -> None:
    """What lies beyond the text on view is marked at its end."""
    measure, lines = painter.fontMetrics().horizontalAdvance, _laid_out(painter, area, text)
    end = max(end, start + 1)
    for number, (line, box) in enumerate(lines, 1):
        if end > 0 and (start < len(line) or number == len(lines)):
            left, right = (box.left() + measure(line[: max(i, 0)]) for i in (start, end))
            underline(painter, min(left, box.right() - 10), right, box.bottom())
        start, end = start - len(line), end - len(line)


def _tick_box(painter: QPainter, centre: QPointF, ticked: bool) -> None:
    colours = theme().colours
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(round(centre.x()), round(centre.y()))
    painter.setPen(colours.tone("accent" if ticked else "muted"))
    painter.setBrush(colours.tone("accent" if ticked else "surface"))
    painter.drawRoundedRect(QRectF(-6.5, -6.5, 13, 13), 2, 2)
    if ticked:
        painter.setPen(QPen(colours.tone("on_accent"), 1.8))
        painter.drawPolyline(QPolygonF([QPointF(-3.5, 0), QPointF(-1, 3), QPointF(3.5, -3)]))
