"""A report's blocks as strips of marks for a painter. Sizes are CSS pixels."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QBuffer, QByteArray, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QImageReader,
    QPainter,
    QTextLayout,
    QTextOption,
)
from PySide6.QtSvg import QSvgRenderer

from core.present.report import blocks as look
from core.present.report.blocks import (
    WIDTH,
    Block,
    Cell,
    Drawing,
    Figure,
    Heading,
    Signatures,
    Table,
    Text,
    Title,
    printable,
)
from core.present.verdicts import Statement
from ui.report.fonts import MONO, SANS
from ui.report.outlines import without_false_outlines
from ui.report.pages import Mark, Strip, lowered

# Size, whether bold, and colour.
_STYLES = {
    "plain": (11, False, look.INK),
    "note": (10, False, look.MUTED),
    "strong": (11, True, look.INK),
    "alarm": (11, True, look.BAD),
    "code": (11, False, look.INK),
    "h1": (24, True, look.INK),
    "h2": (15, True, look.INK),
    "h3": (12, True, look.INK),
    "feasible": (16, True, look.GOOD),
    "infeasible": (16, True, look.BAD),
    "doubted": (16, True, look.DOUBT),
}
_SHADES = {"feasible": look.GOOD_SHADE, "infeasible": look.BAD_SHADE, "doubted": look.DOUBT_SHADE}
_ACROSS, _DOWN = 6, 3  # a cell's padding
_SHORT_TABLE = 190  # one that is no taller stays on one page


def _font(style: str) -> QFont:
    font = QFont(MONO if style == "code" else SANS)
    font.setPixelSize(_STYLES[style][0])
    font.setBold(_STYLES[style][1])
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def box(left: float, top: float, width: float, height: float, colour: str) -> Mark:
    return Mark(
        top,
        height,
        lambda painter, y: painter.fillRect(QRectF(left, y, width, height), QColor(colour)),
    )


def _drawn(drawing: Drawing, left: float, top: float, scale: float = 1) -> Mark:
    width, height = drawing.width * scale, drawing.height * scale

    def paint(painter: QPainter, y: float) -> None:
        room = QRectF(left, y, width, height)
        if drawing.picture is None:
            QSvgRenderer(QByteArray(without_false_outlines(drawing.svg))).render(painter, room)
            return
        source = QBuffer()
        source.setData(drawing.picture.data)
        reader = QImageReader(source)
        reader.setAutoTransform(True)  # a camera's picture may lie on its side
        if (image := reader.read()).isNull():
            painter.drawText(room, Qt.TextFlag.TextWordWrap, "This picture cannot be read.")
            return
        size = QSizeF(image.size()).scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio)
        painter.drawImage(QRectF(room.topLeft(), size), image)

    return Mark(top, height, paint)


def _paint_line(layout: QTextLayout, number: int, colour: str, painter: QPainter, y: float) -> None:
    painter.setPen(QColor(colour))
    layout.lineAt(number).draw(painter, QPointF(0, y))


def _bottom(marks: Sequence[Mark]) -> float:
    return max((mark.top + mark.height for mark in marks), default=0)


class Layout:
    """`lacks_letters` becomes true once a text has a character that no font has."""

    def __init__(self) -> None:
        self._fonts = {style: _font(style) for style in _STYLES}
        self.lacks_letters = False

    def lines(
        self, text: str, style: str, left: float = 0, width: float = WIDTH, right: bool = False
    ) -> list[Mark]:
        layout = QTextLayout(printable(text).replace("\n", "\u2028"), self._fonts[style])
        side = Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft
        option = QTextOption(side | Qt.AlignmentFlag.AlignAbsolute)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        option.setUseDesignMetrics(True)
        layout.setTextOption(option)
        layout.setCacheEnabled(True)
        size, _, colour = _STYLES[style]
        marks: list[Mark] = []
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            height = max(line.height(), 1.36 * size)
            line.setPosition(QPointF(left, (height - line.height()) / 2))
            paint = partial(_paint_line, layout, len(marks), colour)
            marks.append(Mark(_bottom(marks[-1:]), height, paint))
        layout.endLayout()
        if not text.isascii() and any(0 in run.glyphIndexes() for run in layout.glyphRuns()):
            self.lacks_letters = True
        return marks

    def shortened(self, text: str, style: str, width: float) -> str:
        metrics = QFontMetricsF(self._fonts[style])
        return metrics.elidedText(
            " ".join(printable(text).split()), Qt.TextElideMode.ElideRight, width
        )

    def strips(self, block: Block) -> list[Strip]:
        match block:
            case Title(text, logo):
                marks = self.lines(text, "h1", width=WIDTH - (logo.width + 12 if logo else 0))
                marks += [_drawn(logo, WIDTH - logo.width, 0)] if logo else []
                return [Strip(_bottom(marks), marks, with_next=True)]
            case Heading(text, level):
                marks = self.lines(text, f"h{level}")
                return [Strip(_bottom(marks), marks, 20 if level == 2 else 12, with_next=True)]
            case Text(text, style):
                marks = self.lines(text, style)
                return [
                    Strip(_bottom(marks), marks, 6, with_next=text.endswith(":"), paragraph=True)
                ]
            case Statement():
                return [self._verdict(block)]
            case Figure(drawing, caption):
                marks = [_drawn(drawing, (WIDTH - drawing.width) / 2, 0)]
                marks += lowered(self.lines(caption, "note"), drawing.height + 4)
                return [Strip(_bottom(marks), marks, 8)]
            case Signatures():
                return [self._signatures(block)]
            case Table():
                return self._table(block)

    def _verdict(self, verdict: Statement) -> Strip:
        style = look.VERDICT_STYLES[verdict.tone]
        words = lowered(self.lines(verdict.headline, style, 18, WIDTH - 30), 10)
        words += lowered(self.lines(verdict.detail, "plain", 18, WIDTH - 30), _bottom(words) + 3)
        height = _bottom(words) + 10
        shade = _SHADES[style]
        ground = [box(0, 0, WIDTH, height, shade), box(0, 0, 5, height, _STYLES[style][2])]
        return Strip(height, ground + words, 12)

    def _signatures(self, signatures: Signatures) -> Strip:
        marks: list[Mark] = []
        pitch = (WIDTH - 80) / len(signatures.fields)
        for role, name in zip(signatures.roles, signatures.names, strict=True):
            written = self.lines(name, "plain", 96, pitch - 16)
            level = _bottom(marks) + max(28, _bottom(written) + 6)
            marks += lowered(written, level - _bottom(written) - 1)
            marks += lowered(self.lines(role, "strong"), level - 14)
            for place, field in enumerate(signatures.fields):
                left = 96 + place * pitch
                marks.append(box(left, level, pitch - 16, 0.8, look.INK))
                marks += lowered(self.lines(field, "note", left, pitch), level + 2)
        return Strip(_bottom(marks), marks)

    def _table(self, table: Table) -> list[Strip]:
        titles = [Text(title, "strong") for title in table.header]
        widths = [share * WIDTH for share in table.shares]
        widths = widths or self._widths([*table.rows, titles] if titles else table.rows)
        rows = [self._row(row, widths, table) for row in table.rows]
        short = sum(row.height for row in rows) <= _SHORT_TABLE
        header = None
        if titles:
            header = self._row(titles, widths, table)
            ground = box(0, 0, WIDTH, header.height, look.SHADE)
            header = replace(header, marks=[ground, *header.marks], with_next=True)
        last = len(rows) - 1
        strips = [
            replace(
                row, header=header, with_next=place < last and (short or place in (0, last - 1))
            )
            for place, row in enumerate(rows)
        ]
        first, *rest = [header, *strips] if header else strips
        return [replace(first, space=8), *rest]

    def _widths(self, rows: Sequence[Sequence[Cell]]) -> list[float]:
        """Narrow columns get all that they need, and the wide ones share the rest."""
        columns = list(zip(*rows, strict=True))
        needs = [max(map(self._width, column)) + 2 * _ACROSS + 2 for column in columns]
        if sum(needs) <= WIDTH:
            return [need + (WIDTH - sum(needs)) / len(needs) for need in needs]
        # A drawing cannot wrap, so it has a larger claim.
        claims = [4 if any(isinstance(c, Drawing | tuple) for c in col) else 1 for col in columns]
        widths, room, open_claims = list(needs), float(WIDTH), sum(claims)
        for place in sorted(range(len(needs)), key=lambda place: needs[place] / claims[place]):
            widths[place] = min(needs[place], room * claims[place] / open_claims)
            room -= widths[place]
            open_claims -= claims[place]
        return widths

    def _width(self, cell: Cell) -> float:
        if isinstance(cell, tuple):
            return max(map(self._width, cell))
        if isinstance(cell, Drawing):
            return cell.width
        cell = Text(cell) if isinstance(cell, str) else cell
        return QFontMetricsF(self._fonts[cell.style]).horizontalAdvance(printable(cell.text))

    def _row(self, row: Sequence[Cell], widths: Sequence[float], table: Table) -> Strip:
        cells = [
            self._cell(cell, sum(widths[:i]) + _ACROSS, widths[i] - 2 * _ACROSS, i in table.numbers)
            for i, cell in enumerate(row)
        ]
        height = max(map(_bottom, cells)) + 2 * _DOWN
        marks = [mark for cell in cells for mark in lowered(cell, (height - _bottom(cell)) / 2)]
        return Strip(height, [*marks, box(0, height - 0.6, WIDTH, 0.6, look.RULE)])

    def _cell(self, cell: Cell, left: float, width: float, right: bool) -> list[Mark]:
        if isinstance(cell, str):
            return self.lines(cell, "plain", left, width, right)
        if isinstance(cell, Text):
            return self.lines(cell.text, cell.style, left, width, right)
        parts = cell if isinstance(cell, tuple) else (cell,)
        marks: list[Mark] = []
        for part in parts:
            top = _bottom(marks)
            if isinstance(part, Text):
                marks += lowered(self._cell(part, left, width, right), top + 2 * bool(marks))
            else:
                marks.append(_drawn(part, left, top + 5 * bool(marks), min(1, width / part.width)))
        return marks
