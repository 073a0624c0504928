"""Typeset formulas, drawn off the window's thread when they are first looked at."""

from functools import partial
from threading import Lock

from PySide6.QtCore import QObject, QRectF, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtSvg import QSvgRenderer

from core.base.errors import InputError
from core.language.parser import names_for
from core.language.typeset import Typeset, typeset
from ui.window.tasks import Report, Stop, Task
from ui.window.theme import theme

_KEPT = 512
_BATCH = 6
_SMALLEST = 0.7  # of its usual size; a formula too wide for this is cut short instead
_AT_THE_END = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter

_Wanted = tuple[str, str, str, frozenset[str]]  # text, name, colour, the sheet's names
Drawn = dict[_Wanted, Typeset | None]

_typesetting = Lock()  # ziamath shares its font and settings


class Pictures(QObject):
    arrived = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._drawn: dict[_Wanted, tuple[Typeset, QSvgRenderer] | None] = {}
        self._wanted: dict[_Wanted, None] = {}
        self.names: frozenset[str] = frozenset()
        self.task = Task(self)
        self.task.finished.connect(self._arrive)

    def paint(self, painter: QPainter, area: QRectF, text: str, name: str, zoom: float = 1) -> None:
        """Shrunk to fit. What is not ready is asked for, and `arrived` says when to paint again."""
        key = (text, name, theme().colours.text, names_for(text, self.names))
        if key not in self._drawn:
            self._wanted[key] = None
            self._start()
        elif found := self._drawn[key]:
            (_, width, height), renderer = found
            across = max(area.width() / max(width, 1), _SMALLEST)
            zoom = min(zoom, across, area.height() / max(height, 1))
            top = area.center().y() - zoom * height / 2
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if zoom * width > area.width() + 1:
                painter.setPen(theme().colours.tone("text"))
                painter.drawText(area, _AT_THE_END, "…")
                shown = area.adjusted(0, 0, -painter.fontMetrics().horizontalAdvance(" …"), 0)
                painter.setClipRect(shown, Qt.ClipOperation.IntersectClip)
            renderer.render(painter, QRectF(area.left(), top, zoom * width, zoom * height))
            painter.restore()

    def _start(self) -> None:
        if not self.task.running:
            self.task.start(partial(_draw, self._wanted))

    def _arrive(self, drawn: Drawn) -> None:
        self._wanted = {}  # the next painting asks again for what is still on view
        self.keep(drawn)
        self.arrived.emit()

    def keep(self, drawn: Drawn) -> None:
        for key, picture in drawn.items():
            self._drawn[key] = picture and (picture, QSvgRenderer(picture.svg))
        for key in list(self._drawn)[:-_KEPT]:
            del self._drawn[key]


def _draw(wanted: dict[_Wanted, None], stop: Stop, report: Report) -> Drawn:
    drawn: Drawn = {}
    # One painting adds to `wanted` while this works on its first.
    while len(drawn) < min(len(wanted), _BATCH) and not stop():
        key = list(wanted)[len(drawn)]
        drawn |= picture_of(*key)
    return drawn


def picture_of(text: str, name: str, colour: str, names: frozenset[str]) -> Drawn:
    """For any thread to call, and for `Pictures.keep` to take."""
    key = (text, name, colour, names_for(text, names))
    try:
        with _typesetting:
            return {key: typeset(text, name, colour=colour, size=15, names=names)}
    except InputError:
        return {key: None}
